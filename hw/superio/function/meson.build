# The base class of a chip's functions, and what they share.
superio_ss.add(files(
  'busy-host.c',
  'dead-end.c',
  'fault.c',
  'function.c',
  'lenient.c',
  'misuse.c',
  'output.c',
  'ports.c',
  'write-watch.c',
))
