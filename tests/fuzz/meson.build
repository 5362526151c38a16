image_replay = executable(
  'image-replay', 'findings.c', 'image-replay.c',
  'image-target.c', export_c, memory_file_c,
  '../qtest/floppy/samples.c', '../qtest/floppy/samples-lzhuf.c',
  '../unit/read-only-samples.c',
  '../qtest/floppy/samples-rings.c',
  dependencies: superio_media, build_by_default: false)
test_programs += image_replay
test('images', image_replay, args: ['--tap', '-k'], suite: 'fuzz',
     protocol: 'tap', env: {'G_TEST_SRCDIR': meson.current_source_dir()},
     timeout: 600)

# Compiled, so that it keeps up, but linked only by fuzz-images.
test_programs += static_library('image-fuzzer', 'image-fuzzer.c',
                                dependencies: superio_media,
                                build_by_default: false)

input_replay = executable(
  'input-replay', 'findings.c', 'input-replay.c',
  'input-target.c', flux_samples,
  '../qtest/floppy/samples.c', '../qtest/floppy/samples-lzhuf.c',
  dependencies: superio_tool, build_by_default: false)
test_programs += input_replay
test('inputs', input_replay, args: ['--tap', '-k'], suite: 'fuzz',
     protocol: 'tap', env: {'G_TEST_SRCDIR': meson.current_source_dir()},
     timeout: 600)

# Likewise linked only by fuzz-inputs.
test_programs += static_library('input-fuzzer', 'input-fuzzer.c',
                                dependencies: superio_media,
                                build_by_default: false)

subdir('devices')
