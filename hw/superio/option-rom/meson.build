# scripts/build-rom makes image.inc from pc-bios/superio.
superio_ss.add(files('option-rom.c'))
