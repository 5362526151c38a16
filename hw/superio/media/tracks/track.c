/*
 * Tracks: placing their records, and what formatting and writing do to them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdlib.h>
#include <string.h>
#include "cells.h"

SioTrack *sio_track_new(const SioTrackLayout *layout)
{
    SioTrack *track = g_new0(SioTrack, 1);

    track->layout = *layout;
    track->length = sio_layout_capacity(layout);
    return track;
}

void sio_track_free(SioTrack *track)
{
    while (track) {
        SioTrack *other = track->other;

        for (unsigned i = 0; i < track->count; i++) {
            g_free(track->records[i].data);
        }
        sio_cells_unref(track->cells);
        g_free(track->records);
        g_free(track);
        track = other;
    }
}

/* Never NULL, so that a length of 0 needs no care. */
static uint8_t *copy_bytes(const uint8_t *bytes, size_t length)
{
    return memcpy(g_malloc(MAX(length, 1)), bytes, length);
}

static SioTrack *copy_records(const SioTrack *track)
{
    SioTrack *copy = g_new(SioTrack, 1);

    *copy = *track;
    copy->records = g_new(SioRecord, track->count);
    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        copy->records[i] = *record;
        copy->records[i].data =
            copy_bytes(record->data, sio_record_bytes(record));
    }
    if (track->cells) {
        sio_cells_ref(track->cells);
    }
    return copy;
}

SioTrack *sio_track_copy(const SioTrack *track)
{
    SioTrack *copy = copy_records(track);

    if (track->other) {
        copy->other = copy_records(track->other);
    }
    return copy;
}

void sio_track_reuse_buffers(SioTrack *track, SioTrack *old)
{
    for (unsigned i = 0; old && i < MIN(track->count, old->count); i++) {
        SioRecord *record = &track->records[i], *was = &old->records[i];

        if (sio_record_bytes(record) == sio_record_bytes(was)) {
            memcpy(was->data, record->data, sio_record_bytes(record));
            g_free(record->data);
            record->data = g_steal_pointer(&was->data);
        }
    }
    sio_track_free(old);
}

SioRecord *sio_track_add(SioTrack *track, SioSectorId id, uint32_t stored)
{
    track->records = g_renew(SioRecord, track->records, track->count + 1);
    track->records[track->count] = (SioRecord){
        .id = id,
        .size = sio_sector_size(id.n),
        .stored = stored,
        .copies = 1,
        .data = g_malloc0(MAX(stored, 1)),
    };
    return &track->records[track->count++];
}

uint32_t sio_track_id_end(const SioTrack *track, const SioRecord *record)
{
    return record->id_pos + sio_layout_fields(&track->layout)->mark +
           SIO_ID_BYTES + SIO_CRC_BYTES;
}

void sio_track_place(SioTrack *track, SioRecord *record, uint32_t id_pos)
{
    const SioFields *f = sio_layout_fields(&track->layout);

    record->id_pos = id_pos % track->length;
    record->data_pos = sio_track_id_end(track, record) + track->layout.gap2 +
                       f->sync + f->mark;
}

static int compare_positions(const void *a, const void *b)
{
    const SioRecord *first = a, *second = b;

    return (int)first->id_pos - (int)second->id_pos;
}

void sio_track_sort(SioTrack *track)
{
    if (track->count) {
        qsort(track->records, track->count, sizeof(SioRecord),
              compare_positions);
    }
}

/*
 * The bytes that a record's data takes on the track. Copy protection overlaps
 * a faulty record with the next, so such a one is given at most @limit.
 */
static uint32_t data_room(const SioRecord *record, uint32_t limit)
{
    bool faulty =
        (record->flags & SIO_RECORD_FAULTS) || record->stored < record->size;

    return faulty ? MIN(record->size, limit) : record->size;
}

static uint32_t length_needed(const SioTrack *track, unsigned gap3,
                              uint32_t limit)
{
    uint32_t each = sio_layout_overhead(&track->layout) + gap3;
    uint32_t need = sio_layout_preamble(&track->layout);

    for (unsigned i = 0; i < track->count; i++) {
        need += each + data_room(&track->records[i], limit);
    }
    return need;
}

uint32_t sio_track_min_length(const SioTrack *track, unsigned gap3)
{
    return length_needed(track, gap3, 0);
}

/*
 * Returns the most bytes that the data of each faulty record can take up, if
 * all the records are still to fit on the track. This is a binary search.
 */
static uint32_t faulty_room(const SioTrack *track)
{
    uint32_t limit = 0;

    for (uint32_t bit = SIO_MAX_SECTOR_SIZE; bit; bit >>= 1) {
        if (length_needed(track, 1, limit | bit) <= track->length) {
            limit |= bit;
        }
    }
    return limit;
}

void sio_track_keep_positions(SioTrack *track, uint32_t length)
{
    track->positioned = true;
    track->length = length;
}

/* Returns whether the records were in the order of their positions. */
static bool place_records(SioTrack *track)
{
    uint32_t capacity = sio_layout_capacity(&track->layout);
    bool sorted = true;

    /* No disk is that far from its rate, so the image is wrong. */
    if (track->length < capacity * 3 / 4 || track->length > 2 * capacity) {
        track->length = capacity;
    }
    for (unsigned i = 0; i < track->count; i++) {
        SioRecord *record = &track->records[i];

        sio_track_place(track, record, record->id_pos);
        sorted &= i == 0 || record[-1].id_pos <= record->id_pos;
    }
    if (!sorted) {
        sio_track_sort(track);
    }
    return sorted;
}

static void spread_records(SioTrack *track)
{
    SioTrackLayout *layout = &track->layout;
    uint32_t pos = sio_layout_preamble(layout);
    uint32_t limit, spare, gap3;

    track->length =
        MAX(sio_layout_capacity(layout), sio_track_min_length(track, 1));
    limit = faulty_room(track);
    spare = track->length - length_needed(track, 0, limit);
    gap3 = layout->gap3;
    if (!gap3 || gap3 * track->count > spare) {
        gap3 = MAX(spare / (track->count + 1), 1);
    }
    if (!layout->gap3) {
        layout->gap3 = MIN(gap3, UINT8_MAX);
    }

    for (unsigned i = 0; i < track->count; i++) {
        SioRecord *record = &track->records[i];

        sio_track_place(track, record, pos + sio_layout_fields(layout)->sync);
        pos += sio_layout_overhead(layout) + data_room(record, limit) + gap3;
    }
}

bool sio_track_space_records(SioTrack *track)
{
    if (track->positioned) {
        return place_records(track);
    }
    spread_records(track);
    return true;
}

SioTrack *sio_track_format(const SioTrackLayout *layout, const SioSectorId *ids,
                           unsigned count, const uint8_t *data)
{
    SioTrack *track = sio_track_new(layout);
    uint32_t size = sio_sector_size(layout->n);
    uint32_t end = sio_layout_end(layout, count);

    for (unsigned i = 0; i < count; i++) {
        uint32_t pos = sio_layout_id_pos(layout, i);
        SioRecord *record;

        if (pos + track->length < end) {
            continue; /* overwritten one revolution later */
        }
        record = sio_track_add(track, ids[i], size);
        record->size = size;
        record->flags = SIO_RECORD_DIRTY;
        if (data) {
            memcpy(record->data, data + (size_t)i * size, size);
        } else {
            memset(record->data, layout->filler, size);
            record->flags |= SIO_RECORD_BLANK;
        }
        sio_track_place(track, record, pos);
    }
    sio_track_sort(track);
    return track;
}

static bool id_within(const SioTrack *track, const SioRecord *record,
                      uint32_t start, uint32_t length)
{
    return (record->id_pos + track->length - start) % track->length < length;
}

/* Drops the records whose IDs start in the @length bytes from @start. */
static void erase_ids(SioTrack *track, uint32_t start, uint32_t length)
{
    unsigned kept = 0;

    start %= track->length;
    for (unsigned i = 0; i < track->count; i++) {
        SioRecord *record = &track->records[i];

        if (id_within(track, record, start, length)) {
            g_free(record->data);
        } else {
            track->records[kept++] = *record;
        }
    }
    track->count = kept;
}

void sio_track_write(SioTrack *track, unsigned index, const uint8_t *buf,
                     uint32_t length, bool deleted)
{
    SioRecord *record = &track->records[index];

    g_free(record->data);
    record->data = copy_bytes(buf, length);
    record->size = length;
    record->stored = length;
    record->copies = 1;
    record->next_copy = 0;
    record->format_data = 0;
    record->flags = (record->flags & SIO_RECORD_ID_CRC) | SIO_RECORD_DIRTY |
                    (deleted ? SIO_RECORD_DELETED : 0);
    erase_ids(track, record->data_pos, length + SIO_CRC_BYTES);
}

bool sio_track_overwrite(SioTrack *track, unsigned index, const uint8_t *buf,
                         uint32_t length)
{
    SioRecord *record = &track->records[index];
    uint32_t start = record->data_pos % track->length;

    if ((record->flags & ~SIO_RECORD_DIRTY) || record->format_data ||
        record->size != length || record->stored != length ||
        record->copies != 1) {
        return false;
    }
    for (unsigned i = 0; i < track->count; i++) {
        if (id_within(track, &track->records[i], start,
                      length + SIO_CRC_BYTES)) {
            return false;
        }
    }
    memcpy(record->data, buf, length);
    record->flags |= SIO_RECORD_DIRTY;
    return true;
}
