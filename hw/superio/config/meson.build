superio_ss.add(files('blame.c', 'config.c', 'other-ports.c', 'settings.c'))
