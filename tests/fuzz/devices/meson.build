# The device fuzzer: the plugin again, with a harness in it. The harness calls
# functions of QEMU's own that changed in 10.1.
if fs.read(qemu_source / 'VERSION').strip().version_compare('>=10.1')
  subdir_done()
endif

fuzzer_link_args = ['-Wl,--version-script=' + meson.current_source_dir() /
                    'fuzzer.map']
fuzzer_runtime = runtime.strip(':')
if ' '.join(get_option('c_args')).contains('fuzzer-no-link')
  clang_runtime = {}
  foreach name : ['asan-@0@.so', 'fuzzer_no_main-@0@.a']
    clang_runtime += {name.split('-')[0]: run_command(
      cc.cmd_array(),
      '-print-file-name=libclang_rt.' + name.format(host_machine.cpu()),
      check: true).stdout().strip()}
  endforeach
  fuzzer_runtime = clang_runtime['asan']
  fuzzer_link_args += ['-shared-libasan', '-Wl,-u,LLVMFuzzerRunDriver',
                       clang_runtime['fuzzer_no_main'], '-lstdc++']
endif

device_fuzzer = shared_module(
  'device-fuzzer', plugin_sources,
  files('disks.c', 'fuzzer.c', 'generate.c', 'guest.c', 'knobs.c', 'machine.c',
        'mutate.c', 'peers.c', 'run.c', 'state.c',
        '../../qtest/floppy/samples.c', '../../qtest/floppy/samples-lzhuf.c',
        '../../qtest/floppy/samples-rings.c'),
  c_args: '-Dregister_module_init=sio_loader_add_init',
  link_args: fuzzer_link_args,
  dependencies: [qemu_headers, cc.find_library('m')], build_by_default: false)
test_programs += device_fuzzer

configure_file(
  output: 'config.json', input: 'config.json.in',
  configuration: {'QEMU': qemu, 'RUNTIME': fuzzer_runtime})

test('devices', python,
     args: [files('run.py'), meson.current_build_dir(), 'check'],
     suite: 'fuzz', protocol: 'tap', env: test_env, depends: device_fuzzer,
     timeout: 1200)
