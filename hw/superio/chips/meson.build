superio_ss.add(files('smsc.c', 'smsc-key.c', 'smsc-obstacles.c'))
superio_ss.add(when: 'CONFIG_PC87334',
               if_true: files('pc87334.c', 'pc87334-obstacles.c'))
superio_ss.add(when: 'CONFIG_FDC37C669',
               if_true: files('fdc37c669.c', 'fdc37c669-obstacles.c'))
superio_ss.add(when: 'CONFIG_LPC47N227',
               if_true: files('lpc47n227.c', 'lpc47n227-obstacles.c'))
superio_ss.add(when: 'CONFIG_PC8477B', if_true: files('pc8477b.c'))
superio_ss.add(when: 'CONFIG_I82078', if_true: files('i82078.c'))
