# The device models. The plugin's build and QEMU's own both read this file.
superio_ss = ss.source_set()
superio_media_files = []

foreach dir : ['media', 'core', 'floppy', 'peripherals', 'config', 'fdc',
               'uart', 'parallel', 'ide', 'board', 'chips']
  if import('fs').exists(dir / 'meson.build')
    subdir(dir)
  endif
endforeach
