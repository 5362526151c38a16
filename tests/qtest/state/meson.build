qtests += {'state': files(
  'fixture-file.c',
  'fixtures.c',
  'host.c',
  'main.c',
  'peripherals.c',
  'refusals.c',
  'script.c',
  'snapshots.c',
  'subsections.c',
  '../floppy/files.c',
  '../floppy/samples.c',
  '../floppy/samples-lzhuf.c',
)}
