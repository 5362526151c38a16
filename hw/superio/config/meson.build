superio_ss.add(files('config.c', 'settings.c'))
