unit_support = [
  memory_file_c, export_c,
  files('support.c', 'read-only-samples.c',
        '../qtest/floppy/samples.c',
        '../qtest/floppy/samples-lzhuf.c', '../qtest/floppy/samples-rings.c'),
]

flux_samples = files('flux-files.c', 'flux-samples.c')

# Two programs, as the second runs others and so is the slower.
unit_tests += {
  'media': unit_support + files(
    '86f.c', 'cells.c', 'hfe.c',
    'dsk.c', 'imd.c', 'journal.c', 'media.c', 'property.c', 'raw.c',
    'foreign.c', 'geometry.c', 'read-only.c',
    'reformat.c', 'state.c', 'td0.c', 'track.c'),
  'tools': unit_support + flux_samples + files(
    'cell-convert.c', 'draw.c', 'floptool.c', 'floptool-hfe.c', 'flux.c',
    'inputs.c', 'libdsk.c', 'superio-image.c', 'tools.c'),
}

make_capture = executable(
  'make-capture', 'make-capture.c', flux_samples, '../qtest/floppy/samples.c',
  '../qtest/floppy/samples-lzhuf.c',
  dependencies: superio_tool, build_by_default: false)
test_programs += make_capture

# `ninja -C build disk-picture` draws the manual's picture again.
protected_scp = custom_target(
  output: 'protected.scp', command: [make_capture, 'protected', '@OUTPUT@'])
run_target('disk-picture',
           command: [superio_image, 'draw', '--force', protected_scp,
                     meson.project_source_root() / 'docs/pictures/disk.svg'])
