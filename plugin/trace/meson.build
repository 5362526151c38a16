# Trace events, under the names that QEMU's own build gives them.
tracetool = [import('python').find_installation(), '-B',
             qemu_source / 'scripts/tracetool.py',
             get_option('diagnostics') ? '--backend=log' : '--backend=nop']

trace_sources = []
foreach dir : ['core', 'floppy', 'peripherals', 'config', 'fdc', 'uart',
               'parallel', 'misc', 'ide', 'board', 'chips']
  events = meson.project_source_root() / 'hw/superio' / dir / 'trace-events'
  group = 'hw_superio_' + dir
  if fs.exists(events)
    foreach format : ['h', 'c']
      trace_sources += custom_target(
        input: events,
        output: 'trace-@0@.@1@'.format(group, format),
        command: [tracetool, '--group=' + group, '--format=' + format,
                  '@INPUT@', '@OUTPUT@'])
    endforeach
  endif
endforeach
