qtests += {'state': files('fixtures.c', 'host.c', 'main.c', 'refusals.c',
                          'script.c', 'snapshots.c', '../floppy/samples.c',
                          '../floppy/samples-lzhuf.c')}
