qtests += {'uart': files(
  'backends.c',
  'bench.c',
  'diagnostics.c',
  'infrared.c',
  'interrupts.c',
  'migration.c',
  'power.c',
  'registers.c',
  'timing.c',
)}
