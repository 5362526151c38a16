superio_ss.add(files('ide.c'))
