# Tests of what surrounds the models: loading, the scripts and installing.

# Three ways not to fit, for the version guard to refuse.
other_qemu = executable('other-qemu', 'other-qemu.c', export_dynamic: true,
                        dependencies: qemu_headers, build_by_default: false)
packed_plugin = shared_module(
  'packed', loader_sources, field_guard_sources, plugin_sources[1],
  c_args: ['-fpack-struct', '-w'], dependencies: qemu_headers,
  build_by_default: false)
packed_fields = static_library(
  'packed-field-guard', field_guard_sources, c_args: ['-fpack-struct', '-w'],
  dependencies: qemu_headers, pic: true, build_by_default: false)
packed_fields_plugin = shared_module(
  'packed-fields', loader_sources, plugin_sources[1], link_with: packed_fields,
  dependencies: qemu_headers, build_by_default: false)
misfits = [other_qemu, packed_plugin, packed_fields_plugin]
test_programs += misfits

# test_install.py builds this one; it is here for the linters to see.
executable('outside-test', 'outside-test.c', include_directories: '../qtest',
           dependencies: libqtest_needs, link_with: superio_qtest_lib,
           build_by_default: false)

setup_env = test_env
setup_env.set('SUPERIO_PLAIN_QEMU', qemu)
setup_env.set('SUPERIO_QEMU_SOURCE', qemu_source)

foreach name, suites : {
    'loader': ['setup', 'loader'],
    'guard': ['setup', 'loader'],
    'i386': ['setup'],
    'libvirt': ['setup'],
    'graft': ['setup'],
    'build': ['setup'],
    'checks': ['setup'],
    'released': ['setup'],
    'docs': ['setup'],
    'install': ['setup']}
  test(name, system_python,
       args: ['-m', 'pytest', files('test_@0@.py'.format(name)), '--tap', '-q'],
       protocol: 'tap', suite: suites, env: setup_env, timeout: 900,
       priority: name == 'install' ? 100 : 0,
       depends: [test_depends, misfits])
endforeach
