/*
 * Reading a data field, and the bytes of the track that lie beyond it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "bytes.h"
#include "track-internal.h"

#define CRC_POLYNOMIAL 0x1021

enum {
    MARK_PREFIX = 0xa1,
    MARK_INDEX_PREFIX = 0xc2,
    MARK_DELETED = 0xf8,
    MARK_DATA = 0xfb,
    MARK_INDEX = 0xfc,
    MARK_ID = 0xfe,
};

/* Writes bytes round one turn of a track. */
typedef struct Pen {
    const SioTrack *track;
    uint8_t *turn;
    uint32_t pos;
} Pen;

static void put(Pen *pen, uint8_t byte)
{
    pen->turn[pen->pos++ % pen->track->length] = byte;
}

static void put_bytes(Pen *pen, const uint8_t *bytes, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        put(pen, bytes[i]);
    }
}

static void put_crc(Pen *pen, uint16_t crc, bool bad)
{
    crc ^= bad ? UINT16_MAX : 0;
    put(pen, crc >> 8);
    put(pen, crc);
}

/* Puts the sync bytes and the address mark of the field at @pos. */
static void put_mark(Pen *pen, uint32_t pos, uint8_t mark)
{
    const SioFields *f = sio_layout_fields(&pen->track->layout);

    pen->pos = pos + pen->track->length - f->mark - f->sync;
    for (unsigned i = 0; i < f->sync; i++) {
        put(pen, 0);
    }
    for (unsigned i = 1; i < f->mark; i++) {
        put(pen, mark == MARK_INDEX ? MARK_INDEX_PREFIX : MARK_PREFIX);
    }
    put(pen, mark);
}

/* A field's CRC covers its address mark too. */
static uint16_t field_crc(const SioTrack *track, uint8_t mark,
                          const uint8_t *bytes, uint32_t length)
{
    const uint8_t marks[] = { MARK_PREFIX, MARK_PREFIX, MARK_PREFIX, mark };
    unsigned used = sio_layout_fields(&track->layout)->mark;
    uint16_t crc = sio_crc16(CRC_POLYNOMIAL, UINT16_MAX,
                             marks + sizeof(marks) - used, used);

    return sio_crc16(CRC_POLYNOMIAL, crc, bytes, length);
}

static uint8_t data_mark(const SioRecord *record)
{
    return record->flags & SIO_RECORD_DELETED ? MARK_DELETED : MARK_DATA;
}

static const uint8_t *reading(const SioRecord *record)
{
    return record->data + (size_t)record->turn * record->stored;
}

static void put_data_field(Pen *pen, const SioRecord *record)
{
    put_mark(pen, record->data_pos, data_mark(record));
    put_bytes(pen, reading(record), record->stored);
    if (record->stored == record->size) {
        put_crc(pen,
                field_crc(pen->track, data_mark(record), reading(record),
                          record->size),
                record->flags & SIO_RECORD_DATA_CRC);
    }
}

static void put_id_field(Pen *pen, const SioRecord *record)
{
    const uint8_t id[] = { record->id.c, record->id.h, record->id.r,
                           record->id.n };

    put_mark(pen, record->id_pos + sio_layout_fields(&pen->track->layout)->mark,
             MARK_ID);
    put_bytes(pen, id, sizeof(id));
    put_crc(pen, field_crc(pen->track, MARK_ID, id, sizeof(id)),
            record->flags & SIO_RECORD_ID_CRC);
}

/* Every byte of the track, from the index. */
static uint8_t *render(const SioTrack *track)
{
    const SioFields *f = sio_layout_fields(&track->layout);
    Pen pen = { .track = track, .turn = g_malloc(track->length) };

    memset(pen.turn, f->gap_byte, track->length);
    if (!track->layout.iso) {
        put_mark(&pen, f->gap4a + f->sync + f->mark, MARK_INDEX);
    }
    for (unsigned i = 0; i < track->count; i++) {
        if (!(track->records[i].flags & SIO_RECORD_NO_DATA)) {
            put_data_field(&pen, &track->records[i]);
        }
    }
    /* Last, as an ID that a faulty field overlaps can still be read. */
    for (unsigned i = 0; i < track->count; i++) {
        put_id_field(&pen, &track->records[i]);
    }
    return pen.turn;
}

/* Reads a length that the record alone cannot supply or vouch for. */
static bool read_from_track(const SioTrack *track, const SioRecord *record,
                            uint8_t *buf, uint32_t length)
{
    uint32_t total = length + SIO_CRC_BYTES;
    g_autofree uint8_t *turn = render(track);
    g_autofree uint8_t *field = g_malloc(total);

    for (uint32_t i = 0; i < total; i++) {
        field[i] = i < record->stored ?
                       reading(record)[i] :
                       turn[(record->data_pos + i) % track->length];
    }
    memcpy(buf, field, length);
    if (length == record->size) {
        return !(record->flags & SIO_RECORD_DATA_CRC);
    }
    return field_crc(track, data_mark(record), field, total) == 0;
}

bool sio_track_read(const SioTrack *track, unsigned index, uint8_t *buf,
                    uint32_t length)
{
    SioRecord *record = &track->records[index];
    bool good = !(record->flags & SIO_RECORD_DATA_CRC);

    if (length == record->size && length <= record->stored) {
        memcpy(buf, reading(record), length);
    } else {
        good = read_from_track(track, record, buf, length);
    }
    record->turn = (record->turn + 1) % record->copies;
    return good;
}
