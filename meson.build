# Builds the chips as a plugin for an existing QEMU. scripts/build runs it.
# SPDX-License-Identifier: GPL-2.0-or-later
project('qemu-superio', 'c',
        version: '0.2.0',
        license: 'GPL-2.0-or-later',
        meson_version: '>=1.0.0',
        default_options: ['c_std=gnu11', 'buildtype=debugoptimized',
                          'warning_level=1', 'werror=true',
                          'pkgconfig.relocatable=true'])

fs = import('fs')
ss = import('sourceset')
cc = meson.get_compiler('c')

qemu_source = get_option('qemu_source')
qemu_build = get_option('qemu_build')
if qemu_source == '' or qemu_build == ''
  error('QEMU\'s source is not set up; run scripts/build')
endif

# QEMU's own dialect and warnings, so that what builds here builds there.
add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64', '-D_LARGEFILE_SOURCE',
  '-fno-strict-aliasing', '-fno-common', '-fwrapv', '-fstack-protector-strong',
  '-Wempty-body', '-Wformat-security', '-Wignored-qualifiers',
  '-Wimplicit-fallthrough', '-Winit-self', '-Wmissing-format-attribute',
  '-Wmissing-prototypes', '-Wnested-externs', '-Wold-style-definition',
  '-Wredundant-decls', '-Wstrict-prototypes', '-Wtype-limits', '-Wundef',
  '-Wvla', '-Wwrite-strings',
  cc.get_supported_arguments('-Wshadow=local'),
  language: 'c')

if not get_option('diagnostics')
  add_project_arguments('-DSIO_NO_DIAGNOSTICS', language: 'c')
endif

glib = dependency('glib-2.0', include_type: 'system')
superio_inc = include_directories('include')

qemu_include_dirs = []
qemu_args = []
foreach dir : [qemu_build, qemu_source / 'include', qemu_source,
               qemu_source / 'host/include' / host_machine.cpu_family(),
               qemu_source / 'host/include/generic']
  if fs.is_dir(dir)
    qemu_include_dirs += dir
    qemu_args += '-isystem' + dir
  endif
endforeach
qemu_headers = declare_dependency(
  compile_args: qemu_args,
  include_directories: superio_inc,
  dependencies: [
    glib,
    dependency('threads'),
    dependency('pixman-1', include_type: 'system').partial_dependency(
      compile_args: true, includes: true),
  ])

system_ss = ss.source_set()
subdir('hw/superio')

superio_media_lib = static_library(
  'superio-media', superio_media_files, include_directories: superio_inc,
  dependencies: glib, gnu_symbol_visibility: 'hidden', pic: true)
superio_media = declare_dependency(
  link_with: superio_media_lib, include_directories: superio_inc,
  dependencies: glib)

subdir('plugin')

# The plugin and its launchers are at the top of the build directory.
plugin_dir = get_option('libdir') / 'qemu-superio'
plugin = shared_library(
  'qemu-superio', plugin_sources,
  link_args: '-Wl,--version-script=' + plugin_exports,
  link_depends: plugin_exports,
  dependencies: [qemu_headers, cc.find_library('m')],
  install: true, install_dir: plugin_dir, install_mode: 'rw-r--r--')

# libqtest reads the target from the name of the program that it starts.
qemu = get_option('qemu')
foreach name, binary : {
    'qemu-superio': qemu,
    'qemu-system-x86_64': qemu,
    'qemu-system-i386': fs.parent(qemu) / 'qemu-system-i386'}
  configure_file(input: launcher, output: name,
                 configuration: {'PLUGIN': 'libqemu-superio.so',
                                 'QEMU': binary, 'RUNTIME': runtime})
endforeach

subdir('tools')
alias_target('plugin', plugin, superio_image)

subdir('tests')
subdir('packaging')
