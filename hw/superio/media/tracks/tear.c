/*
 * What a write or a format that is cut short leaves of a list of records
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "cells.h"

SioTrack *sio_track_tear_field(const SioTrack *old, const SioFieldWrite *write)
{
    uint32_t lead_in = sio_layout_lead_in(&old->layout);
    uint32_t id_pos = old->records[write->index].id_pos;
    g_autofree uint8_t *data = NULL;
    SioTrack *track;
    uint32_t written;

    if (write->written < lead_in) {
        return NULL; /* it has only renewed the sync bytes */
    }
    written = MIN(write->written - lead_in, write->length);
    track = sio_track_copy(old);
    data = g_malloc(write->length);
    sio_track_read(track, write->index, data, write->length);
    memcpy(data, write->data, written);

    /* Only the IDs that the head has reached are gone. */
    sio_track_write(track, write->index, data, written, write->deleted);
    for (unsigned i = 0; data && i < track->count; i++) {
        SioRecord *record = &track->records[i];

        if (record->id_pos == id_pos && (record->flags & SIO_RECORD_DIRTY)) {
            g_free(record->data);
            record->data = g_steal_pointer(&data);
            record->size = record->stored = write->length;
            record->flags |= SIO_RECORD_DATA_CRC;
        }
    }
    return track;
}

/* Copies the records whose IDs lie from @start up to @end. */
static void add_records(SioTrack *track, const SioTrack *from, uint32_t start,
                        uint32_t end)
{
    for (unsigned i = 0; i < from->count; i++) {
        const SioRecord *source = &from->records[i];
        SioRecord *record;
        uint8_t *data;

        if (source->id_pos < start || source->id_pos >= end ||
            track->count == SIO_TRACK_MAX_RECORDS) {
            continue;
        }
        record = sio_track_add(track, source->id, sio_record_bytes(source));
        data = memcpy(record->data, source->data, sio_record_bytes(source));
        *record = *source;
        record->data = data;
        record->flags |= SIO_RECORD_DIRTY;
    }
}

/*
 * To find which of the new sectors survive, render the old track as cells,
 * write the partial format over those, and decode the result.
 */
SioTrack *sio_track_tear_format(const SioTrack *old,
                                const SioFormatWrite *format)
{
    const SioTrackLayout *layout = &format->layout;
    g_autoptr(SioTrack) blank = sio_track_new(layout);
    g_autoptr(SioCells) cells = NULL;
    g_autoptr(SioTrack) torn = NULL;
    SioTrack *track;

    if (!old || !old->count) {
        old = blank;
    } else if (old->layout.encoding != layout->encoding ||
               sio_layout_capacity(&old->layout) != blank->length) {
        return NULL;
    }
    cells = sio_track_to_cells(old, 1);
    torn = sio_track_splice_format(cells, 1, format);
    track = sio_track_new(layout);
    track->length = old->length;
    add_records(track, sio_track_in_encoding(torn, layout->encoding), 0,
                format->written);
    add_records(track, old, format->written, UINT32_MAX);
    return track;
}
