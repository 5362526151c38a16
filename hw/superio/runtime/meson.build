# The LPC47N227's runtime registers.
superio_ss.add(files(
  'runtime.c',
))
