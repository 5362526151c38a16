unit_support = [
  memory_file_c, export_c,
  files('support.c', '../qtest/floppy/samples.c',
        '../qtest/floppy/samples-lzhuf.c'),
]

# Two programs, as the second runs others and so is the slower.
unit_tests += {
  'media': unit_support + files(
    'dsk.c', 'imd.c', 'journal.c', 'media.c', 'property.c', 'raw.c',
    'foreign.c', 'geometry.c',
    'reformat.c', 'state.c', 'td0.c', 'track.c'),
  'tools': unit_support + files('libdsk.c', 'superio-image.c', 'tools.c'),
}
