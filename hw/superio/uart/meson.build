if import('fs').exists('../core/meson.build')
superio_ss.add(files(
  'clock.c',
  'link.c',
  'misuse.c',
  'pins.c',
  'receiver.c',
  'registers.c',
  'transmitter.c',
  'uart.c',
  'variants.c',
  'vmstate.c',
))
endif
