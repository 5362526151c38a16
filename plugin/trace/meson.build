# Trace events, under the names that QEMU's own build gives them.
tracetool = [import('python').find_installation(), '-B',
             qemu_source / 'scripts/tracetool.py',
             get_option('diagnostics') ? '--backend=log' : '--backend=nop']

trace_sources = []
trace_headers = []
foreach dir : ['chip-base', 'config', 'fdc', 'floppy', 'parallel',
               'parallel-peripherals', 'qemu-internals', 'uart']
  group = 'hw_superio_' + dir.underscorify()
  foreach format : ['h', 'c']
    trace_sources += custom_target(
      input: meson.project_source_root() / 'hw/superio' / dir / 'trace-events',
      output: 'trace-@0@.@1@'.format(group, format),
      command: [tracetool, '--group=' + group, '--format=' + format,
                '@INPUT@', '@OUTPUT@'])
  endforeach
  trace_headers += trace_sources[-2]
endforeach
