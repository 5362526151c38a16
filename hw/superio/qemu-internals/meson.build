# All that reaches into QEMU's private state.
superio_ss.add(files(
  'block.c',
  'chardev.c',
  'device-options.c',
  'dma.c',
  'guest-cpu.c',
  'ide-bus.c',
  'io-space.c',
  'irq-latch.c',
  'takeover.c',
))
