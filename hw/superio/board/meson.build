# All that a chip needs to know about the PC around it.
superio_ss.add(files(
  'acpi.c',
  'chipset.c',
  'cmos.c',
  'conflicts.c',
  'devices.c',
  'drives.c',
  'ports.c',
  'saved-state.c',
))
