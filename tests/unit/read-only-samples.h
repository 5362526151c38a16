/*
 * Image files in the formats that we only read, other than Teledisk
 *
 * The writers follow the formats' descriptions. Only the cells inside the
 * bit-level ones come from hw/superio/media.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_UNIT_READ_ONLY_SAMPLES_H
#define SUPERIO_UNIT_READ_ONLY_SAMPLES_H

#include "../qtest/floppy/samples.h"

/*
 * These take a disk of plain tracks. Where the format can leave tracks out, it
 * lacks those that have only zeros.
 */
GByteArray *sample_copyqm(const SampleDisk *disk, const char *comment);
GByteArray *sample_savedskf(const SampleDisk *disk, bool compressed);
GByteArray *sample_diskdupe(const SampleDisk *disk);
GByteArray *sample_fdi(const SampleDisk *disk);

/* These take any disk. */
GByteArray *sample_psi(const SampleDisk *disk);
GByteArray *sample_pri(const SampleDisk *disk);
GByteArray *sample_hxc_mfm(const SampleDisk *disk, bool advanced);
GByteArray *sample_transcopy(const SampleDisk *disk);

/* Appends a chunk of a PSI or PRI file. */
void sample_put_chunk(GByteArray *out, const char *name, const void *data,
                      uint32_t length);

/* The sectors of a disk of plain tracks, as a raw image has them. */
GByteArray *sample_flat(const SampleDisk *disk);

/* Whether @format is one of these. */
bool sample_is_read_only(SioImageFormat format);

/* A small disk with all that @format can hold, and a file of it in any form. */
SampleDisk *sample_read_only_disk(GRand *rand, SioImageFormat format);
GByteArray *sample_read_only_image(GRand *rand, const SampleDisk *disk,
                                   SioImageFormat format);

/* Makes the checksums of a file acceptable, whatever else is wrong with it. */
void sample_seal(GByteArray *file, SioImageFormat format);

#endif
