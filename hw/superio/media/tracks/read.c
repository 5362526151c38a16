/*
 * Reading a data field, and the bytes of the track that lie beyond it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "cells.h"

static void read_rendered(const SioTrack *track, const SioRecord *record,
                          uint8_t *buf, uint32_t length)
{
    g_autofree SioTrackByte *bytes = sio_track_render(track);

    for (uint32_t i = 0; i < length; i++) {
        buf[i] = i < record->stored ?
                     sio_record_data(record)[i] :
                     bytes[(record->data_pos + i) % track->length].value;
    }
}

/* Reads what the record has no copy of, so its CRC must be worked out. */
static bool read_from_track(const SioTrack *track, const SioRecord *record,
                            uint8_t *buf, uint32_t length, uint64_t revolution)
{
    uint32_t total = length + SIO_CRC_BYTES;
    g_autofree uint8_t *field = g_malloc(total);

    if (track->cells) {
        sio_track_read_cells(track, record->data_cell, field, total,
                             revolution);
    } else {
        read_rendered(track, record, field, total);
    }
    memcpy(buf, field, length);
    if (length == record->size && !track->cells) {
        return !(record->flags & SIO_RECORD_DATA_CRC);
    }
    return !sio_field_crc(&track->layout, sio_record_mark(record), field,
                          total);
}

bool sio_track_read_on(const SioTrack *track, unsigned index, uint8_t *buf,
                       uint32_t length, uint64_t revolution)
{
    SioRecord *record = &track->records[index];
    bool good = !(record->flags & SIO_RECORD_DATA_CRC);

    if (length == record->size && length <= record->stored &&
        (good || !track->cells)) {
        memcpy(buf, sio_record_data(record), length);
    } else {
        good = read_from_track(track, record, buf, length, revolution);
    }
    if (!track->cells) {
        record->next_copy = (record->next_copy + 1) % record->copies;
    }
    return good;
}
