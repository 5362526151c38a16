# The floppy disk controller: one core, and a table for each chip.
if not import('fs').exists('../core/meson.build')
  subdir_done()
endif
superio_ss.add(files(
  'cable.c',
  'commands.c',
  'device.c',
  'format.c',
  'inspect.c',
  'intel.c',
  'job.c',
  'national.c',
  'phases.c',
  'ports.c',
  'power.c',
  'search.c',
  'sector.c',
  'seek.c',
  'smsc.c',
  'stream.c',
  'vmstate.c',
))
