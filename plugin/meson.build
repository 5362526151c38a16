# libqemu-superio.so and its launchers.
subdir('trace')

kconfig = {}
foreach line : fs.read('../Kconfig').split('\n')
  if line.startswith('config ')
    kconfig += {'CONFIG_' + line.split()[1]: true}
  endif
endforeach

# A QEMU may lack SCSI or audio, so the loader takes these two separately.
kconfig += {'CONFIG_SUPERIO_ZIP': false, 'CONFIG_SUPERIO_DAC': false}
optional_models = []
foreach part, sources : {'scsi': superio_zip_files, 'audio': superio_dac_files}
  optional_models += static_library(
    part + '-models', sources, trace_headers,
    c_args: '-Dregister_module_init=sio_loader_add_@0@_init'.format(part),
    dependencies: qemu_headers, gnu_symbol_visibility: 'hidden', pic: true)
endforeach

# type_init() and trace_init() report to the loader: see loader.c.
models = static_library(
  'models', system_ss.apply(kconfig, strict: false).sources(), trace_sources,
  c_args: '-Dregister_module_init=sio_loader_add_init',
  dependencies: qemu_headers, gnu_symbol_visibility: 'hidden', pic: true)

# Debian builds QEMU without the qtest accelerator, so we bring it along.
qtest_accel = static_library(
  'qtest-accel', qemu_source / 'accel/qtest/qtest.c',
  c_args: ['-w', '-Dregister_module_init=sio_loader_add_qtest_accel',
           '-DCONFIG_SOFTMMU', '-DCOMPILING_SYSTEM_VS_USER'],
  dependencies: qemu_headers, pic: true)

loader_sources = files('guard.c', 'loader.c', 'trace-replay.c')
field_guard_sources = files('guard-fields.c')
loader = static_library('loader', loader_sources, field_guard_sources,
                        dependencies: qemu_headers, pic: true)

plugin_sources = custom_target(
  input: [loader, models, optional_models, qtest_accel],
  output: ['plugin.o', 'imports.c'],
  depend_files: get_option('qemu'),
  command: [find_program('../scripts/lib/weaken-imports'), get_option('qemu'),
            '@OUTPUT@', '@INPUT@'])
plugin_exports = meson.current_source_dir() / 'exports.map'
launcher = files('launcher.in')

# AddressSanitizer's runtime has to be the first library in the process.
runtime = ''
if get_option('b_sanitize').contains('address')
  runtime = run_command(cc.cmd_array(), '-print-file-name=libasan.so',
                        check: true).stdout().strip() + ':'
endif

alias_target('generated', trace_sources)
