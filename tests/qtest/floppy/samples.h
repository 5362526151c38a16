/*
 * Disks described in a few lines, and image files made from them
 *
 * The writers here follow the formats' descriptions and share no code with
 * hw/superio/media, whose readers they test.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_TESTS_SAMPLES_H
#define SUPERIO_TESTS_SAMPLES_H

#include "hw/superio/medium.h"

#define SAMPLE_MAX_SECTORS 48

typedef struct SampleSector {
    SioSectorId id;
    unsigned flags;    /* SIO_RECORD_DELETED, _ID_CRC, _DATA_CRC, _NO_DATA */
    uint32_t seed;     /* of its data; below 256, the byte that fills it */
    uint32_t stored;   /* Extended DSK only: bytes kept, if not the size */
    uint32_t position; /* of its ID's FEh, in bytes from the index; or 0 */
} SampleSector;

typedef struct SampleTrack {
    unsigned cylinder, head;
    unsigned kbps; /* 0, in a DSK image, for "unknown" */
    bool fm;
    unsigned count;
    SampleSector sectors[SAMPLE_MAX_SECTORS];
} SampleTrack;

/* SampleTracks, by cylinder and then head. */
typedef GArray SampleDisk;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SampleDisk, g_array_unref)

#define sample_track(disk, index) (&g_array_index(disk, SampleTrack, index))

/* Bytes that depend on @seed and on their place. */
void sample_fill(uint8_t *buf, size_t size, uint32_t seed);

/* Plain tracks, with sectors numbered from 1, each with data of its own. */
SampleDisk *sample_disk(unsigned cylinders, unsigned heads, unsigned sectors,
                        unsigned n, unsigned kbps);

/* A few odd tracks, with every kind of thing that @format can hold. */
SampleDisk *sample_random_disk(GRand *rand, SioImageFormat format);

/* A file of @size bytes in which no two blocks are alike, with no BPB. */
GByteArray *sample_raw(size_t size);
void sample_set_bpb(GByteArray *raw, unsigned cylinders, unsigned heads,
                    unsigned sectors);

GByteArray *sample_imd(const SampleDisk *disk, const char *comment);
GByteArray *sample_dsk(const SampleDisk *disk, bool extended);

/* Appends the disk's positions to @dsk, with turns of @length MFM bytes. */
GByteArray *sample_add_offsets(GByteArray *dsk, const SampleDisk *disk,
                               unsigned length);

GByteArray *sample_td0(const SampleDisk *disk, const char *comment);

/* Makes a TD0 header's CRC right again. */
void sample_seal_td0(uint8_t *header);

/* The "td" form of a "TD" image. */
GByteArray *sample_compress_td0(const GByteArray *plain);

/* An image of @disk in any format but raw. */
GByteArray *sample_image(const SampleDisk *disk, SioImageFormat format);

#endif
