superio_ss.add(files('acpi.c', 'chipset.c', 'conflicts.c', 'drives.c', 'takeover.c'))
