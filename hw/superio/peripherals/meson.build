if import('fs').exists('../core/meson.build')
superio_ss.add(files(
  'epp-registers.c',
  'host-port.c',
  'laplink.c',
  'loopback.c',
  'parallel-bus.c',
  'pin-timer.c',
  'printer-1284.c',
  'printer.c',
))
endif
