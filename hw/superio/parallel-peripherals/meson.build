superio_ss.add(files(
  'epp-registers.c',
  'host-port.c',
  'laplink.c',
  'loopback.c',
  'parallel-bus.c',
  'pin-timer.c',
  'printer-1284.c',
  'printer-faults.c',
  'printer-vmstate.c',
  'printer.c',
))

# These need parts of QEMU that a build can leave out.
superio_zip_files = files('scsi-target.c', 'zip-imm.c', 'zip-ppa.c', 'zip.c',
                          '../qemu-internals/scsi-disk.c')
superio_dac_files = files('dac.c', 'speaker.c')
superio_ss.add(when: 'CONFIG_SUPERIO_ZIP', if_true: superio_zip_files)
superio_ss.add(when: 'CONFIG_SUPERIO_DAC', if_true: superio_dac_files)
