# The base classes of the chips.
superio_ss.add(files(
  'backends.c',
  'chip-list.c',
  'chip.c',
  'conflicts.c',
  'firmware.c',
  'inspect.c',
  'properties.c',
  'routing.c',
  'slots.c',
  'standalone.c',
  'superio.c',
  'unclaimed.c',
))
