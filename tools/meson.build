# The unit tests and the fuzzers use these as well.
memory_file_c = files('memory-file.c')
export_c = files('disk.c', 'export.c', 'export-raw.c', 'tally.c')

# Only the tool links libarchive and zlib; the plugin must never need them.
tool_needs = [superio_media, dependency('libarchive', include_type: 'system'),
              dependency('zlib'), cc.find_library('m')]
tool_lib = static_library(
  'superio-tool', export_c, memory_file_c,
  'complain.c', 'convert.c', 'draw.c', 'files.c', 'image-lock.c', 'info.c',
  'input.c', 'marks.c', 'progress.c', 'unpack.c', 'unrecovered.c',
  'flux/capture.c', 'flux/flux.c', 'flux/kryoflux.c', 'flux/mfi.c',
  'flux/pll.c', 'flux/scp.c', 'flux/stream-set.c', 'flux/turns.c',
  dependencies: tool_needs)
superio_tool = declare_dependency(link_with: tool_lib, dependencies: tool_needs)

superio_image = executable(
  'superio-image', 'superio-image.c',
  c_args: '-DSUPERIO_VERSION="@0@"'.format(meson.project_version()),
  dependencies: superio_tool, install: true)
install_man('superio-image.1')
