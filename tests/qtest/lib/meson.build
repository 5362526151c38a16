# The drivers that the qtests share, which are also installed for others.
superio_qtest_lib_files = files(
  'chip-info.c',
  'config.c',
  'fdc.c',
  'isa.c',
  'machine.c',
  'parallel.c',
  'uart.c',
  'zip.c',
)
