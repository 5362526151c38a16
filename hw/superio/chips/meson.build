superio_ss.add(files('backends.c', 'chip.c', 'conflicts.c', 'inspect.c',
                     'routing.c', 'smsc.c', 'standalone.c', 'superio.c'))
superio_ss.add(when: 'CONFIG_PC87334', if_true: files('pc87334.c'))
superio_ss.add(when: 'CONFIG_FDC37C669', if_true: files('fdc37c669.c'))
superio_ss.add(when: 'CONFIG_LPC47N227', if_true: files('lpc47n227.c'))
superio_ss.add(when: 'CONFIG_PC8477B', if_true: files('pc8477b.c'))
superio_ss.add(when: 'CONFIG_I82078', if_true: files('i82078.c'))
