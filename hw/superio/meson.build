# The device models. The plugin's build and QEMU's own both read this file.
superio_ss = ss.source_set()
superio_media_files = []

foreach dir : ['media', 'core', 'floppy', 'peripherals', 'config', 'fdc',
               'uart', 'parallel', 'misc', 'ide', 'board', 'chips']
  if import('fs').exists(dir / 'meson.build')
    subdir(dir)
  endif
endforeach
superio_ss.add(superio_media_files)

# QEMU's set of system sources was softmmu_ss until 8.1.
superio_parent_ss = is_variable('system_ss') ? system_ss : softmmu_ss
superio_parent_ss.add_all(when: 'CONFIG_SUPERIO', if_true: superio_ss)
