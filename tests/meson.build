# The tests. Each prints TAP; scripts/test runs and counts them.
test_env = environment({
  'QTEST_QEMU_BINARY': meson.project_build_root() / 'qemu-system-x86_64',
  'SUPERIO_BUILD': meson.project_build_root(),
  'QEMU_SUPERIO': meson.project_build_root() / 'qemu-superio',
  'QEMU_SUPERIO_PLUGIN': plugin.full_path(),
  'SUPERIO_IMAGE': meson.project_build_root() / 'tools/superio-image',
  'PYTHONDONTWRITEBYTECODE': '1',
})
test_depends = [plugin, superio_image]
test_programs = []
python = find_program('python3')

# The one that the distribution's pytest is installed for.
system_python = find_program('/usr/bin/python3', 'python3')

unit_tests = {}
subdir('unit')
foreach name, sources : unit_tests
  program = executable('unit-' + name, sources, dependencies: superio_tool,
                       build_by_default: false)
  test_programs += program
  test(name, program, args: ['--tap', '-k'], suite: 'unit', protocol: 'tap',
       env: test_env, depends: superio_image, timeout: 600)
endforeach

# libqtest, from QEMU's source.
qemuutil = custom_target(
  output: 'libqemuutil.a',
  command: [find_program('../scripts/lib/build-qemuutil'), qemu_build,
            '@OUTPUT@'])
libqtest_dir = qemu_source / 'tests/qtest'
libqtest = static_library(
  'qtest', libqtest_dir / 'libqtest.c', libqtest_dir / 'libqmp.c',
  c_args: '-w', dependencies: qemu_headers, build_by_default: false)
libqtest_needs = declare_dependency(
  compile_args: '-isystem' + libqtest_dir,
  link_with: qemuutil,
  dependencies: [qemu_headers, dependency('gmodule-2.0'), cc.find_library('m')])

subdir('qtest')
test_programs += superio_qtests

subdir('differential')
subdir('fuzz')
subdir('guest')
subdir('setup')

alias_target('test-programs', test_programs, test_depends)
