# The device models. The plugin's build and QEMU's own both read this file.
superio_ss = ss.source_set()

subdir('board')
subdir('chip-base')
subdir('chip-select')
subdir('chips')
subdir('config')
subdir('fdc')
subdir('floppy')
subdir('function')
subdir('ide')
subdir('media')
subdir('option-rom')
subdir('parallel')
subdir('parallel-peripherals')
subdir('qemu-internals')
subdir('runtime')
subdir('uart')
superio_ss.add(superio_media_files)

# QEMU's set of system sources was softmmu_ss until 8.1.
superio_parent_ss = is_variable('system_ss') ? system_ss : softmmu_ss
superio_parent_ss.add_all(when: 'CONFIG_SUPERIO', if_true: superio_ss)
