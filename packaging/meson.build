# What `meson install` adds to the plugin and superio-image.

# The launcher finds the plugin by a relative path, so the tree can be moved.
prefix = get_option('prefix')
plugin_from_bindir = run_command(
  'realpath', '-sm', '--relative-to', prefix / get_option('bindir'),
  prefix / plugin_dir / 'libqemu-superio.so', check: true).stdout().strip()
configure_file(input: launcher, output: 'qemu-superio',
               configuration: {'PLUGIN': plugin_from_bindir, 'QEMU': qemu,
                               'RUNTIME': runtime},
               install_dir: get_option('bindir'), install_mode: 'rwxr-xr-x')

install_man('../plugin/qemu-superio.1')

# The qtest library carries as much of QEMU as it needs, code and headers.
custom_target(
  input: [superio_qtest_lib, superio_media_lib, qemuutil],
  output: 'libsuperio-qtest.a',
  command: [find_program('bundle-library'), '@OUTPUT@', '@INPUT@'],
  install: true, install_dir: get_option('libdir'))

meson.add_install_script(
  find_program('install-headers'), get_option('includedir') / 'qemu-superio',
  meson.project_source_root() / 'tests/qtest',
  meson.project_source_root() / 'include',
  qemu_source / 'tests/qtest', qemu_include_dirs)

import('pkgconfig').generate(
  name: 'superio-qtest',
  description: 'Drive the qemu-superio chips through QEMU\'s qtest protocol',
  subdirs: 'qemu-superio',
  extra_cflags: ['-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64'],
  requires: ['glib-2.0', 'gmodule-2.0'],
  libraries: ['-L${libdir}', '-lsuperio-qtest', '-lm', '-pthread'])
