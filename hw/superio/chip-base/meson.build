# The base classes of the chips.
superio_ss.add(files(
  'backends.c',
  'chip.c',
  'conflicts.c',
  'inspect.c',
  'routing.c',
  'standalone.c',
  'superio.c',
))
