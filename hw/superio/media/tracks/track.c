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

/* For an image with no length: the usual one, or more if the records need. */
static uint32_t length_for_positions(const SioTrack *sorted)
{
    uint32_t length = sio_layout_capacity(&sorted->layout);

    for (unsigned i = 0; i < sorted->count; i++) {
        const SioRecord *record = &sorted->records[i];
        uint32_t span = record->id_pos - sorted->records[0].id_pos +
                        sio_layout_overhead(&sorted->layout) +
                        data_room(record, 0);

        length = MAX(length, MAX(span, record->id_pos + 1));
    }
    return length;
}

static bool data_has_id(const SioRecord *record, SioSectorId id)
{
    for (uint32_t at = 0; at + SIO_ID_BYTES <= record->stored; at++) {
        const uint8_t *bytes = record->data + at;

        if (sio_sector_id_equal(
                id, (SioSectorId){ bytes[0], bytes[1], bytes[2], bytes[3] })) {
            return true;
        }
    }
    return false;
}

static bool id_within(const SioTrack *track, const SioRecord *record,
                      uint32_t start, uint32_t length)
{
    return (record->id_pos + track->length - start) % track->length < length;
}

/*
 * Wrong positions would let a write erase its neighbour. So no ID may lie in
 * another, nor in a good sector unless the sector's data shows it, or the
 * track has more sectors than could lie side by side.
 */
static bool positions_are_possible(const SioTrack *sorted)
{
    bool overfull = sio_track_min_length(sorted, 0) > sorted->length;

    for (unsigned i = 0; i < sorted->count; i++) {
        const SioRecord *record = &sorted->records[i];
        const SioRecord *next = &sorted->records[(i + 1) % sorted->count];
        uint32_t lead = record->data_pos - record->id_pos;
        uint32_t id_length = sio_track_id_end(sorted, record) - record->id_pos;
        uint32_t data = overfull ? 0 : data_room(record, 0);

        if (next != record &&
            (id_within(sorted, next, record->id_pos, id_length) ||
             (data &&
              id_within(sorted, next, record->id_pos,
                        lead + data + SIO_CRC_BYTES) &&
              !data_has_id(record, next->id)))) {
            return false;
        }
    }
    return true;
}

/*
 * Sorts the records by the positions that the image gave them, and sets
 * @same_order. If no disk could have those, returns false and changes nothing.
 */
static bool place_records(SioTrack *track, bool *same_order)
{
    uint32_t capacity = sio_layout_capacity(&track->layout);
    g_autofree SioRecord *records = g_new(SioRecord, track->count);
    SioTrack trial = *track;

    trial.records =
        memcpy(records, track->records, track->count * sizeof(SioRecord));
    if (!trial.length) {
        sio_track_sort(&trial);
        trial.length = length_for_positions(&trial);
    }
    if (trial.length < capacity * 3 / 4 || trial.length > capacity * 3 / 2) {
        return false;
    }
    for (unsigned i = 0; i < trial.count; i++) {
        sio_track_place(&trial, &records[i], records[i].id_pos);
    }
    sio_track_sort(&trial);
    if (!positions_are_possible(&trial)) {
        return false;
    }
    for (unsigned i = 0; i < trial.count; i++) {
        *same_order &= track->records[i].data == records[i].data;
        track->records[i] = records[i];
    }
    track->length = trial.length;
    return true;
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
    bool same_order = true;

    track->positioned =
        track->positioned && track->count && place_records(track, &same_order);
    if (!track->positioned) {
        spread_records(track);
    }
    return same_order;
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
