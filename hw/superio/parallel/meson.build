if import('fs').exists('../core/meson.build')
superio_ss.add(files(
  'device.c',
  'ecp.c',
  'epp.c',
  'irq.c',
  'spp.c',
  'transfer.c',
  'variants.c',
))
endif
