superio_ss.add(files('game-port.c', 'runtime.c', 'select.c'))
