# Tests that drive the chips through QEMU's qtest protocol. Grafted into QEMU's
# tree, they are its test suite 'superio'.
if meson.project_name() == 'qemu'
  if 'qemu-system-x86_64' not in emulators
    subdir_done()
  endif
  qemu_source = meson.project_source_root()
  superio_media_lib = static_library('superio-media', superio_media_files,
                                     build_by_default: false)
  superio_qtest_deps = [
    qemuutil, qos,
    declare_dependency(include_directories: include_directories('..'))]
  superio_qtest_suite = 'superio'
  superio_qtest_depends = emulators['qemu-system-x86_64']
  superio_qtest_env = environment(
    {'QTEST_QEMU_BINARY': meson.project_build_root() / 'qemu-system-x86_64'})
  superio_libqtest = []
else
  superio_qtest_deps = libqtest_needs
  superio_qtest_suite = 'qtest'
  superio_qtest_depends = test_depends
  superio_qtest_env = test_env
  # QEMU does not free its memory before it exits.
  superio_qtest_env.set('ASAN_OPTIONS', 'detect_leaks=0')
  superio_libqtest = libqtest
endif
superio_qtest_env.set('G_TEST_SRCDIR', meson.current_source_dir())

subdir('lib')
superio_qtest_lib = static_library(
  'superio-qtest', superio_qtest_lib_files, link_whole: superio_libqtest,
  dependencies: superio_qtest_deps, build_by_default: false)

qtests = {}
subdir('chips')
subdir('fdc')
subdir('floppy')
subdir('parallel')
subdir('state')
subdir('uart')

superio_qtests = []
foreach name, sources : qtests
  superio_qtest = executable(
    'qtest-' + name, sources, dependencies: superio_qtest_deps,
    link_with: [superio_qtest_lib, superio_media_lib], build_by_default: false)
  superio_qtests += superio_qtest
  test(name, superio_qtest, args: ['--tap', '-k'], protocol: 'tap',
       suite: superio_qtest_suite, env: superio_qtest_env,
       depends: superio_qtest_depends, timeout: 600,
       priority: name == 'fdc' ? 1 : 0) # the longest starts first
endforeach
alias_target('superio-qtests', superio_qtest_lib, superio_qtests)
