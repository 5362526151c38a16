image_replay = executable(
  'image-replay', 'image-replay.c', 'image-target.c', export_c, memory_file_c,
  '../qtest/floppy/samples.c', '../qtest/floppy/samples-lzhuf.c',
  dependencies: superio_media, build_by_default: false)
test_programs += image_replay
test('images', image_replay, args: ['--tap', '-k'], suite: 'fuzz',
     protocol: 'tap', env: {'G_TEST_SRCDIR': meson.current_source_dir()},
     timeout: 600)

# Compiled, so that it keeps up, but linked only by fuzz-images.
test_programs += static_library('image-fuzzer', 'image-fuzzer.c',
                                dependencies: superio_media,
                                build_by_default: false)

subdir('devices')
