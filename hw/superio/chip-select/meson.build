# Address decoders that select a device outside the chip.
superio_ss.add(files(
  'game-port.c',
  'select.c',
))
