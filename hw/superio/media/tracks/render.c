/*
 * Every byte of a track that is only a list of records: gaps, marks and CRCs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

/* Fills in the bytes of a whole track, wrapping round at the index. */
typedef struct TrackWriter {
    const SioTrack *track;
    SioTrackByte *bytes;
    uint32_t pos;
} TrackWriter;

static SioTrackByte *put(TrackWriter *writer, uint8_t value)
{
    SioTrackByte *byte = &writer->bytes[writer->pos++ % writer->track->length];

    *byte = (SioTrackByte){ .value = value };
    return byte;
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
        put(writer, sio_mark_prefix(mark))->is_mark = true;
    }
    put(writer, mark)->is_mark = true;
}

static bool copies_differ(const SioRecord *record, uint32_t offset)
{
    for (size_t i = 1; i < record->copies; i++) {
        if (record->data[i * record->stored + offset] != record->data[offset]) {
            return true;
        }
    }
    return false;
}

static void put_data_field(TrackWriter *writer, const SioRecord *record)
{
    const uint8_t *data = sio_record_data(record);

    put_mark(writer, record->data_pos, sio_record_mark(record));
    for (uint32_t i = 0; i < record->stored; i++) {
        put(writer, data[i])->is_weak = copies_differ(record, i);
    }
    if (record->stored == record->size) {
        put_crc(writer,
                sio_field_crc(&writer->track->layout, sio_record_mark(record),
                              data, record->size),
                record->flags & SIO_RECORD_DATA_CRC);
    }
}

static void put_id_field(TrackWriter *writer, const SioRecord *record)
{
    const SioTrackLayout *layout = &writer->track->layout;
    const uint8_t id[] = { record->id.c, record->id.h, record->id.r,
                           record->id.n };

    put_mark(writer, record->id_pos + sio_layout_fields(layout)->mark,
             SIO_MARK_ID);
    for (unsigned i = 0; i < sizeof(id); i++) {
        put(writer, id[i]);
    }
    put_crc(writer, sio_field_crc(layout, SIO_MARK_ID, id, sizeof(id)),
            record->flags & SIO_RECORD_ID_CRC);
}

/* Writes the data of the records that are @faulty, or of those that are not. */
static void put_data_fields(TrackWriter *writer, bool faulty)
{
    for (unsigned i = 0; i < writer->track->count; i++) {
        const SioRecord *record = &writer->track->records[i];

        if (!!(record->flags & SIO_RECORD_FAULTS) == faulty &&
            !(record->flags & SIO_RECORD_NO_DATA)) {
            put_data_field(writer, record);
        }
    }
}

SioTrackByte *sio_track_render(const SioTrack *track)
{
    const SioFields *f = sio_layout_fields(&track->layout);
    TrackWriter writer = { track, g_new(SioTrackByte, track->length), 0 };

    while (writer.pos < track->length) {
        put(&writer, f->gap_byte);
    }
    if (!track->layout.iso) {
        put_mark(&writer, f->gap4a + f->sync + f->mark, SIO_MARK_INDEX);
    }
    /* What a faulty field overlaps can still be read, so that goes on top. */
    put_data_fields(&writer, true);
    put_data_fields(&writer, false);
    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (!(record->flags & SIO_RECORD_NO_DATA)) {
            put_mark(&writer, record->data_pos, sio_record_mark(record));
        }
        put_id_field(&writer, record);
    }
    return writer.bytes;
}
