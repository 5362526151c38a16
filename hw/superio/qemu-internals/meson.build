# All that reaches into QEMU's private state.
superio_ss.add(files(
  'block.c',
  'dma.c',
  'guest-cpu.c',
  'irq-latch.c',
))
