# The unit tests and the fuzzers use these as well.
memory_file_c = files('memory-file.c')
export_c = files('export.c', 'export-raw.c', 'tally.c')

superio_image = executable(
  'superio-image', 'superio-image.c', 'complain.c', 'files.c', 'image-lock.c',
  'info.c', export_c, memory_file_c,
  c_args: '-DSUPERIO_VERSION="@0@"'.format(meson.project_version()),
  dependencies: superio_media, install: true)
install_man('superio-image.1')
