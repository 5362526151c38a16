qtests += {'chips': files(
  'cmos.c', 'dead-ends.c', 'diagnostics.c', 'dma.c', 'fdc37c669.c',
  'helpers.c', 'ide.c', 'init.c', 'lpc47n227.c', 'main.c', 'options.c',
  'pc87334.c', 'runtime.c', 'smsc.c', 'state.c', 'takeover.c', 'wide.c',
)}
