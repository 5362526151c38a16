superio_ss.add(files(
  'backend.c',
  'bus.c',
  'disk.c',
  'floppy.c',
  'mechanism.c',
  'vmstate.c',
))
