# From the bottom up: each group calls only those above it in this list.
superio_media_files = files(
  'bytes.c',
  'drive-types.c',

  'compression/ibm-lzw.c',
  'compression/lzhuf.c',
  'compression/lzw.c',

  'journal/fingerprint.c',
  'journal/journal.c',
  'journal/store-read.c',
  'journal/store-write.c',

  'tracks/cells.c',
  'tracks/cells-read.c',
  'tracks/layout.c',
  'tracks/render.c',
  'tracks/read.c',
  'tracks/track.c',
  'tracks/cells-decode.c',
  'tracks/cells-resize.c',
  'tracks/cells-write.c',
  'tracks/tear.c',

  'geometry/detect.c',
  'geometry/geometry.c',
  'geometry/parse.c',
  'geometry/xdf.c',

  'medium.c',
  'infer.c',
  'cell-format.c',
  'cell-losses.c',
  'cell-medium.c',

  'formats/container.c',
  'formats/86f.c',
  'formats/dsk.c',
  'formats/hfe-write.c',
  'formats/hfe.c',
  'formats/imd.c',
  'formats/raw-reformat.c',
  'formats/raw-sectors.c',
  'formats/raw.c',
  'formats/td0.c',

  'formats/pce.c',
  'formats/copyqm.c',
  'formats/diskdupe.c',
  'formats/fdi.c',
  'formats/hxc-mfm.c',
  'formats/pri.c',
  'formats/psi.c',
  'formats/savedskf.c',
  'formats/transcopy.c',

  'formats/table.c',
  'formats/foreign.c',

  'open.c',
  'state.c',
  'write.c',
)
