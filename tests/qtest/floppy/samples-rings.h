/*
 * Tracks built cell by cell, and HFE and 86F images made from them
 *
 * Like samples.c, this shares no code with hw/superio/media.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_TESTS_SAMPLES_RINGS_H
#define SUPERIO_TESTS_SAMPLES_RINGS_H

#include "samples.h"

/* Bytes in a turn of MFM at 250 kb/s and 300 rpm, and cells in a byte */
#define RING_DD 6250
#define RING_BYTE 16

typedef enum RingCell {
    RING_NO_FLUX,
    RING_REVERSAL,
    RING_WEAK,
    RING_HOLE,
} RingCell;

typedef struct Ring {
    GByteArray *cells; /* a RingCell in each byte */
    bool fm;           /* the encoding of what is appended next */
} Ring;

/* A track that so far has a short gap after its index. */
Ring *ring_new(bool fm);
void ring_free(Ring *ring);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Ring, ring_free)

/* These append to the track. */

void ring_bytes(Ring *ring, const void *bytes, size_t count);
void ring_gap(Ring *ring, size_t count);

/* One spare cell, such as a write splice leaves. */
void ring_slip(Ring *ring);

/* Sync bytes and an address mark. Returns the first cell after the mark. */
uint32_t ring_mark(Ring *ring, uint8_t mark);

/* The CRC of the field whose mark ends at @start. */
void ring_crc(Ring *ring, uint32_t start, bool bad);

/* An ID field and gap 2. */
void ring_id(Ring *ring, SioSectorId id, bool bad_crc);

/* A data field of sample_fill()'s bytes. Returns the cell of the first. */
uint32_t ring_field(Ring *ring, uint32_t size, uint32_t seed, unsigned flags);

/* Both fields, and a gap 3 of 20 bytes. Returns the cell of the data. */
uint32_t ring_sector(Ring *ring, const SampleSector *sector);

/* The last gap, which makes the track @length bytes long. */
void ring_close(Ring *ring, uint32_t length);

/* These work on a whole track. */

/* Makes cell @first the one at the index. */
void ring_turn(Ring *ring, uint32_t first);
void ring_damage(Ring *ring, uint32_t first, uint32_t count, RingCell kind);

/* Every second cell after @first, round the index. */
void ring_read(const Ring *ring, uint32_t first, uint8_t *buf, size_t count);

/* Rings or NULLs, by cylinder and then head. */
typedef struct RingDisk {
    GPtrArray *rings;
    unsigned heads;
} RingDisk;

RingDisk *ring_disk_new(unsigned heads);
void ring_disk_free(RingDisk *disk);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RingDisk, ring_disk_free)

/* Its tracks have the length that their rates give at 300 rpm. */
RingDisk *ring_disk_of(const SampleDisk *samples);

/* A disk of one track, which it takes. */
RingDisk *ring_disk_with(Ring *ring);

/* The flags of an 86F file that change its layout */
enum {
    RING_86F_MASKS = 0x0001,
    RING_86F_COUNTS = 0x0080, /* a track says how many extra cells it has */
    RING_86F_SWAPPED = 0x0800,
    RING_86F_WHOLE_COUNTS = 0x1080,
};

/* Each track starts @index cells before its index. */
GByteArray *ring_86f(const RingDisk *disk, unsigned flags, uint32_t index);

/* A cylinder is as long as its head 0. Weak cells and holes have no flux. */
GByteArray *ring_hfe(const RingDisk *disk);

/* An image in either format, of the usual kind. */
GByteArray *ring_image(const RingDisk *disk, SioImageFormat format);

#endif
