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
    'protections.c',
    'read.c',
    'registers.c',
    'scan.c',
    'script.c',
    'seek.c',
    'smsc.c',
    'tear.c',
    'timing.c',
    'write.c',
    '../floppy/files.c',
    '../floppy/samples-rings.c',
    '../floppy/samples.c',
  ),
  'fdc-upstream': files('upstream.c'),
}

# It runs superio-image, which QEMU's tree does not build.
if meson.project_name() != 'qemu'
  qtests += {'fdc-transcript': files(
    'bench.c', 'transcript.c', '../floppy/files.c', '../floppy/samples.c')}
endif
