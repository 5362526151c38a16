# The floppy controller: our own tests, and QEMU's for its controller.
qtests += {
  'fdc': files(
    'bench.c',
    'control.c',
    'diagnostics.c',
    'drivers.c',
    'faults.c',
    'fifo.c',
    'intel.c',
    'lenient.c',
    'main.c',
    'national.c',
    'read.c',
    'registers.c',
    'scan.c',
    'script.c',
    'seek.c',
    'smsc.c',
    'timing.c',
    'write.c',
  ),
  'fdc-upstream': files('upstream.c'),
}
