/*
 * The fields of a track, and how an image's parser builds one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_TRACKS_INTERNAL_H
#define HW_SUPERIO_MEDIA_TRACKS_INTERNAL_H

#include "hw/superio/track.h"

#define SIO_ID_BYTES 4
#define SIO_CRC_BYTES 2

/* Address marks. In MFM three prefix bytes go before each. */
enum {
    SIO_MARK_PREFIX = 0xa1,
    SIO_MARK_INDEX_PREFIX = 0xc2,
    SIO_MARK_DELETED = 0xf8,
    SIO_MARK_DATA = 0xfb,
    SIO_MARK_INDEX = 0xfc,
    SIO_MARK_ID = 0xfe,
};

static inline uint8_t sio_mark_prefix(uint8_t mark)
{
    return mark == SIO_MARK_INDEX ? SIO_MARK_INDEX_PREFIX : SIO_MARK_PREFIX;
}

static inline uint8_t sio_record_mark(const SioRecord *record)
{
    return record->flags & SIO_RECORD_DELETED ? SIO_MARK_DELETED :
                                                SIO_MARK_DATA;
}

/* The CRC of a field, with its mark. Run on over a good CRC, it gives 0. */
uint16_t sio_field_crc(const SioTrackLayout *layout, uint8_t mark,
                       const uint8_t *bytes, uint32_t length);

/* System 34 and System 3740 tracks (LPC47N227, Format A Track). */
typedef struct SioFields {
    uint8_t gap_byte; /* what fills a gap; the other members are lengths */
    uint8_t gap4a;    /* before the index address mark */
    uint8_t gap1;     /* after it */
    uint8_t iso_gap1; /* at the start of a track that has no such mark */
    uint8_t sync;     /* the zeros before each address mark */
    uint8_t mark;     /* an address mark's length, with its A1h or C2h bytes */
} SioFields;

const SioFields *sio_layout_fields(const SioTrackLayout *layout);

/* Where the first record's sync bytes start. */
uint32_t sio_layout_preamble(const SioTrackLayout *layout);

/* The bytes of a record other than its data and gap 3. */
uint32_t sio_layout_overhead(const SioTrackLayout *layout);

/*
 * The rate by which image formats know this density: 250, 500 or 1000, or 0
 * if they have none for it. 300 kb/s at 360 rpm is 250 kb/s at 300 rpm.
 */
unsigned sio_layout_density(const SioTrackLayout *layout);

/* The usual layout at this rate, with no gap 3 chosen. */
SioTrackLayout sio_layout_standard(SioEncoding encoding, unsigned rate_kbps);

/* A track with no records. */
SioTrack *sio_track_new(const SioTrackLayout *layout);

/* The length of a record's data, with every copy of a weak sector. */
static inline size_t sio_record_bytes(const SioRecord *record)
{
    return (size_t)record->stored * record->copies;
}

/* The copy of its data that the record's next read gets. */
static inline const uint8_t *sio_record_data(const SioRecord *record)
{
    return record->data + (size_t)record->next_copy * record->stored;
}

/*
 * Appends a record with @stored bytes of zeros, and no position yet. The
 * pointer is good until the next record is added.
 */
SioRecord *sio_track_add(SioTrack *track, SioSectorId id, uint32_t stored);

/* Puts the ID at @id_pos, and the data field after it and gap 2. */
void sio_track_place(SioTrack *track, SioRecord *record, uint32_t id_pos);

/*
 * Writes ordinary data to a record, if that would change nothing about the
 * track but those bytes. Returns whether it did.
 */
bool sio_track_overwrite(SioTrack *track, unsigned index, const uint8_t *buf,
                         uint32_t length);

/*
 * Frees @old, which may be NULL, after moving @track's data into those of its
 * buffers that fit. An allocator with a heap for each thread would otherwise
 * keep a rewritten disk twice: where it was loaded, and where it was written.
 */
void sio_track_reuse_buffers(SioTrack *track, SioTrack *old);

/* Sorts the records by position. */
void sio_track_sort(SioTrack *track);

/*
 * The least length that the records need, with @gap3 after each. Faulty ones
 * may overlap the next.
 */
uint32_t sio_track_min_length(const SioTrack *track, unsigned gap3);

/*
 * For a parser that has set each record's id_pos from the image, and knows that
 * a turn has @length bytes. If it does not, @length is 0.
 */
void sio_track_keep_positions(SioTrack *track, uint32_t length);

/*
 * Gives the records positions, in their order: the layout's gap 3 apart if
 * it has one and they fit, and evenly otherwise. Records that have possible
 * positions from the image are sorted by them instead. Returns whether their
 * order is still the same.
 */
bool sio_track_space_records(SioTrack *track);

typedef struct SioTrackByte {
    uint8_t value;
    bool is_mark; /* part of an address mark, so it may lack a clock */
    bool is_weak;
} SioTrackByte;

/* Every byte of a track that has no cells, from the index. */
SioTrackByte *sio_track_render(const SioTrack *track);

#endif
