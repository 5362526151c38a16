/*
 * Reading a data field, and the bytes of the track that lie beyond it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../bytes.h"
#include "internal.h"

#define CRC_POLYNOMIAL 0x1021

enum {
    MARK_PREFIX = 0xa1,
    MARK_INDEX_PREFIX = 0xc2,
    MARK_DELETED = 0xf8,
    MARK_DATA = 0xfb,
    MARK_INDEX = 0xfc,
    MARK_ID = 0xfe,
};

/* Fills in the bytes of a whole track, wrapping round at the index. */
typedef struct TrackWriter {
    const SioTrack *track;
    uint8_t *bytes;
    uint32_t pos;
} TrackWriter;

static void put(TrackWriter *writer, uint8_t byte)
{
    writer->bytes[writer->pos++ % writer->track->length] = byte;
}

static void put_bytes(TrackWriter *writer, const uint8_t *bytes,
                      uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        put(writer, bytes[i]);
    }
}

static void put_crc(TrackWriter *writer, uint16_t crc, bool bad)
{
    crc ^= bad ? UINT16_MAX : 0;
    put(writer, crc >> 8);
    put(writer, crc);
}

/* Puts the sync bytes and the address mark of the field at @pos. */
static void put_mark(TrackWriter *writer, uint32_t pos, uint8_t mark)
{
    const SioFields *f = sio_layout_fields(&writer->track->layout);

    writer->pos = pos + writer->track->length - f->mark - f->sync;
    for (unsigned i = 0; i < f->sync; i++) {
        put(writer, 0);
    }
    for (unsigned i = 1; i < f->mark; i++) {
        put(writer, mark == MARK_INDEX ? MARK_INDEX_PREFIX : MARK_PREFIX);
    }
    put(writer, mark);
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

static const uint8_t *current_copy(const SioRecord *record)
{
    return record->data + (size_t)record->next_copy * record->stored;
}

static void put_data_field(TrackWriter *writer, const SioRecord *record)
{
    put_mark(writer, record->data_pos, data_mark(record));
    put_bytes(writer, current_copy(record), record->stored);
    if (record->stored == record->size) {
        put_crc(writer,
                field_crc(writer->track, data_mark(record),
                          current_copy(record), record->size),
                record->flags & SIO_RECORD_DATA_CRC);
    }
}

static void put_id_field(TrackWriter *writer, const SioRecord *record)
{
    const uint8_t id[] = { record->id.c, record->id.h, record->id.r,
                           record->id.n };

    put_mark(writer,
             record->id_pos + sio_layout_fields(&writer->track->layout)->mark,
             MARK_ID);
    put_bytes(writer, id, sizeof(id));
    put_crc(writer, field_crc(writer->track, MARK_ID, id, sizeof(id)),
            record->flags & SIO_RECORD_ID_CRC);
}

/* Every byte of the track, from the index. */
static uint8_t *render(const SioTrack *track)
{
    const SioFields *f = sio_layout_fields(&track->layout);
    TrackWriter writer = { .track = track, .bytes = g_malloc(track->length) };

    memset(writer.bytes, f->gap_byte, track->length);
    if (!track->layout.iso) {
        put_mark(&writer, f->gap4a + f->sync + f->mark, MARK_INDEX);
    }
    for (unsigned i = 0; i < track->count; i++) {
        if (!(track->records[i].flags & SIO_RECORD_NO_DATA)) {
            put_data_field(&writer, &track->records[i]);
        }
    }
    /* Last, as an ID that a faulty field overlaps can still be read. */
    for (unsigned i = 0; i < track->count; i++) {
        put_id_field(&writer, &track->records[i]);
    }
    return writer.bytes;
}

/* Reads another length than the record has, so its CRC must be worked out. */
static bool read_from_track(const SioTrack *track, const SioRecord *record,
                            uint8_t *buf, uint32_t length)
{
    uint32_t total = length + SIO_CRC_BYTES;
    g_autofree uint8_t *bytes = render(track);
    g_autofree uint8_t *field = g_malloc(total);

    for (uint32_t i = 0; i < total; i++) {
        field[i] = i < record->stored ?
                       current_copy(record)[i] :
                       bytes[(record->data_pos + i) % track->length];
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
        memcpy(buf, current_copy(record), length);
    } else {
        good = read_from_track(track, record, buf, length);
    }
    record->next_copy = (record->next_copy + 1) % record->copies;
    return good;
}
