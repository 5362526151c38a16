# All that reaches into QEMU's private state.
superio_ss.add(files(
  'dma.c',
  'guest-cpu.c',
  'irq-latch.c',
))
