qtests += {'state': files('fixtures.c', 'host.c', 'main.c', 'refusals.c',
                          'script.c', 'snapshots.c', '../floppy/files.c',
                          '../floppy/samples.c', '../floppy/samples-lzhuf.c')}
