qtests += {'uart': files(
  'backends.c',
  'bench.c',
  'diagnostics.c',
  'infrared.c',
  'interrupts.c',
  'lenient.c',
  'migration.c',
  'power.c',
  'registers.c',
  'timing.c',
)}
