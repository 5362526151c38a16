if import('fs').exists('../core/meson.build')
superio_ss.add(files(
  'backend.c',
  'bus.c',
  'disk.c',
  'floppy.c',
  'mechanism.c',
))
endif
