superio_ss.add(files('dma.c', 'fault.c', 'function.c', 'irq-latch.c',
                     'misuse.c', 'output.c', 'ports.c'))
