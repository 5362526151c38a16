qtests += {'floppy': files(
  'bench.c', 'change.c', 'edits.c', 'files.c', 'host.c', 'images.c', 'main.c',
  'mechanism.c', 'options.c', 'permissions.c', 'samples.c', 'snapshot.c',
)}
