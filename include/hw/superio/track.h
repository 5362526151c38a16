/*
 * One track of a floppy disk, as a controller finds it under the head
 *
 * Plain C and GLib. Positions count bytes from the index.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_TRACK_H
#define HW_SUPERIO_TRACK_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

#define SIO_TRACK_MAX_RECORDS 255
#define SIO_MAX_SECTOR_SIZE 32768

/* Bytes between an ID field and its data field's sync bytes. */
#define SIO_GAP2_FM 11
#define SIO_GAP2_MFM 22
#define SIO_GAP2_PERPENDICULAR 41

typedef enum SioEncoding {
    SIO_ENCODING_MFM,
    SIO_ENCODING_FM,
} SioEncoding;

/* Cylinder, head, record (sector) number and size code, as in an ID field. */
typedef struct SioSectorId {
    uint8_t c, h, r, n;
} SioSectorId;

enum {
    SIO_RECORD_DELETED = 1 << 0,  /* the data mark is F8h */
    SIO_RECORD_ID_CRC = 1 << 1,   /* the ID's CRC is bad */
    SIO_RECORD_DATA_CRC = 1 << 2, /* the data's CRC is bad */
    SIO_RECORD_NO_DATA = 1 << 3,  /* no data mark follows the ID */
    SIO_RECORD_BLANK = 1 << 4,    /* formatted here, and not written since */
    SIO_RECORD_DIRTY = 1 << 5,    /* changed since the last commit */

    SIO_RECORD_FAULTS =
        SIO_RECORD_ID_CRC | SIO_RECORD_DATA_CRC | SIO_RECORD_NO_DATA,
};

/* An ID field and the data field that follows it. */
typedef struct SioRecord {
    SioSectorId id;
    uint8_t flags;
    bool weak_id;      /* the ID has weak cells; see sio_track_record_on() */
    uint32_t id_pos;   /* of the ID's address mark; less than the length */
    uint32_t data_pos; /* of the first data byte; may lie past the index */
    uint32_t size;     /* of the data field, whatever the ID's N says */

    /* The rest is for the media layer; a controller uses sio_track_read(). */
    uint32_t stored;      /* bytes that the image has; usually @size */
    uint16_t copies;      /* of those bytes; a weak sector has several */
    uint16_t next_copy;   /* the one that the next read gets */
    uint16_t format_data; /* private to the image format */
    uint8_t *data;
    uint32_t id_cell, data_cell; /* the same places in a ring of cells */
} SioRecord;

/* How a track is recorded: the parameters of a Format command. */
typedef struct SioTrackLayout {
    SioEncoding encoding;
    uint16_t rate_kbps; /* the controller's setting; FM carries half of it */
    uint16_t rpm;       /* of the drive that recorded it */
    bool iso;           /* no gap 4a and no index address mark */
    uint8_t gap2;
    uint8_t gap3;
    uint8_t n;      /* size code of the data fields */
    uint8_t filler; /* the byte that fills them */
} SioTrackLayout;

typedef struct SioCells SioCells;

typedef struct SioTrack {
    SioTrackLayout layout;
    /*
     * Bytes in one revolution. An image can hold more than a real track does,
     * and then this is more than the rate allows.
     */
    uint32_t length;
    uint32_t count;
    SioRecord *records;   /* in the order of id_pos */
    uint16_t format_data; /* private to the image format */
    bool positioned;      /* the image says where the records lie */

    /* A track of a bit-level image has cells, which the records describe. */
    SioCells *cells;
    uint8_t cell_width;     /* how many of them make one FM or MFM cell */
    struct SioTrack *other; /* its records in the other encoding, if any */
} SioTrack;

/* What a Write Data command puts after an ID. */
typedef struct SioFieldWrite {
    SioEncoding encoding;
    unsigned index; /* of the record, among those in that encoding */
    uint8_t gap2;   /* the bytes that pass before the write gate opens */
    bool deleted;
    const uint8_t *data;
    uint32_t length; /* at most SIO_MAX_SECTOR_SIZE */

    /* A reset closed the gate after @written bytes, counting sync and mark. */
    bool torn;
    uint32_t written;
} SioFieldWrite;

/* What a Format command writes. */
typedef struct SioFormatWrite {
    SioTrackLayout layout;
    const SioSectorId *ids;
    unsigned count;
    const uint8_t *data; /* NULL for the filler, or the fields end to end */

    /* A reset closed the write gate @written bytes after the index. */
    bool torn;
    uint32_t written;
} SioFormatWrite;

/* The records in @encoding if @track, which may be NULL, has two kinds. */
static inline const SioTrack *sio_track_in_encoding(const SioTrack *track,
                                                    SioEncoding encoding)
{
    return track && track->other && track->layout.encoding != encoding ?
               track->other :
               track;
}

/* Size codes above 8 count as 8. */
static inline uint32_t sio_sector_size(uint8_t n)
{
    return 128u << (n < 8 ? n : 8);
}

static inline bool sio_sector_id_equal(SioSectorId a, SioSectorId b)
{
    return a.c == b.c && a.h == b.h && a.r == b.r && a.n == b.n;
}

/* Bytes in one revolution. */
uint32_t sio_layout_capacity(const SioTrackLayout *layout);

/*
 * Where a Format writes the address mark of its @index'th ID. It can be past
 * the index.
 */
uint32_t sio_layout_id_pos(const SioTrackLayout *layout, unsigned index);

/* Where the last gap 3 of @count sectors ends. It can be past the index. */
uint32_t sio_layout_end(const SioTrackLayout *layout, unsigned count);

/* The length of a field's sync bytes and address mark. */
uint32_t sio_layout_lead_in(const SioTrackLayout *layout);

/* The position just after the CRC of @record's ID. It can be past the index. */
uint32_t sio_track_id_end(const SioTrack *track, const SioRecord *record);

/*
 * The track that a Format leaves. One that runs over the index stops after
 * its last gap 3, and the records that it overwrote are gone. @data is NULL
 * for the filler, or else holds the @count data fields end to end.
 */
SioTrack *sio_track_format(const SioTrackLayout *layout, const SioSectorId *ids,
                           unsigned count, const uint8_t *data);

/* A copy of record @index, with its ID and ID CRC as read on @revolution. */
SioRecord sio_track_record_on(const SioTrack *track, unsigned index,
                              uint64_t revolution);

/*
 * Reads @length bytes, at most SIO_MAX_SECTOR_SIZE, from the data field of
 * record @index, which must have one. Past the field come its CRC, the gap
 * and the next fields, round the index. Returns whether a good CRC follows
 * those bytes. Weak cells read as they do on @revolution, and a weak sector of
 * a track with no cells moves on to its next copy.
 */
bool sio_track_read_on(const SioTrack *track, unsigned index, uint8_t *buf,
                       uint32_t length, uint64_t revolution);

static inline bool sio_track_read(const SioTrack *track, unsigned index,
                                  uint8_t *buf, uint32_t length)
{
    return sio_track_read_on(track, index, buf, length, 0);
}

/*
 * Writes a data field of @length bytes, at most SIO_MAX_SECTOR_SIZE, after
 * the ID of record @index. Records whose IDs it runs over are gone, so
 * indices change. The track must have no cells.
 */
void sio_track_write(SioTrack *track, unsigned index, const uint8_t *buf,
                     uint32_t length, bool deleted);

SioTrack *sio_track_copy(const SioTrack *track);
void sio_track_free(SioTrack *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SioTrack, sio_track_free)

#endif
