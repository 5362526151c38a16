# Tests that drive the chips through QEMU's qtest protocol.
qemuutil = custom_target(
  output: 'qemuutil.ld',
  command: [find_program('../../scripts/lib/build-qemuutil'), qemu_build,
            '@OUTPUT@'])

libqtest_dir = qemu_source / 'tests/qtest'
libqtest = static_library(
  'qtest', libqtest_dir / 'libqtest.c', libqtest_dir / 'libqmp.c',
  c_args: '-w', dependencies: qemu_headers, build_by_default: false)

qtest_headers = declare_dependency(
  compile_args: '-isystem' + libqtest_dir,
  include_directories: include_directories('.'),
  dependencies: qemu_headers)

qtest_lib_files = run_command('sh', '-c', 'ls lib/*.c', check: false).stdout().split()
qtest_lib = static_library(
  'superio-qtest', qtest_lib_files, link_whole: libqtest,
  dependencies: qtest_headers, build_by_default: false)

qtests = {}
foreach dir : ['chips', 'fdc', 'floppy', 'uart', 'parallel']
  if fs.exists(dir / 'meson.build')
    subdir(dir)
  endif
endforeach

foreach name, sources : qtests
  program = executable(
    'qtest-' + name, sources, link_with: qtest_lib,
    link_args: ['-Wl,' + qemuutil.full_path(), '-lm'], link_depends: qemuutil,
    dependencies: [qtest_headers, superio_media, dependency('gmodule-2.0')],
    build_by_default: false)
  test_programs += program
  test(name, program, args: ['--tap', '-k'], suite: 'qtest', protocol: 'tap',
       env: test_env, depends: test_depends, timeout: 600)
endforeach
