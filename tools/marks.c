/*
 * The kinds of sector that info, draw and the report on a capture tell apart
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../hw/superio/media/image.h"
#include "marks.h"

const MarkName mark_names[MARK__MAX] = {
    [MARK_ID_CRC] = { 'I', "bad: ID CRC error" },
    [MARK_NO_DATA] = { '-', "bad: no data field" },
    [MARK_WEAK] = { 'W', "weak: reads differently each time" },
    [MARK_DATA_CRC] = { 'C', "bad: data CRC error" },
    [MARK_DELETED] = { 'D', "deleted data" },
    [MARK_OVERLAP] = { 'O', "odd: has the next sector inside it" },
    [MARK_ODD_LENGTH] = { 'L', "odd: not the length that its ID says" },
    [MARK_ODD_ID] = { '?', "odd: repeated ID, or another track's ID" },
    [MARK_GOOD] = { '.', "good" },
};

uint32_t record_end(const SioTrack *track, const SioRecord *record)
{
    return record->flags & SIO_RECORD_NO_DATA ?
               sio_track_id_end(track, record) :
               record->data_pos + record->size + SIO_CRC_BYTES;
}

bool record_overlaps(const SioTrack *track, const SioRecord *record)
{
    uint32_t next = record + 1 < track->records + track->count ?
                        record[1].id_pos :
                        track->records[0].id_pos + track->length;

    return (track->cells || track->positioned) &&
           record_end(track, record) > next;
}

static bool odd_id(const SioTrack *track, const SioRecord *record,
                   unsigned cylinder, unsigned head)
{
    for (const SioRecord *other = track->records; other < record; other++) {
        if (sio_sector_id_equal(other->id, record->id)) {
            return true;
        }
    }
    return record->id.c != cylinder || record->id.h != head;
}

Mark mark_of(const SioTrack *track, const SioRecord *record, unsigned cylinder,
             unsigned head)
{
    const bool applies[MARK__MAX] = {
        [MARK_ID_CRC] = record->flags & SIO_RECORD_ID_CRC,
        [MARK_NO_DATA] = record->flags & SIO_RECORD_NO_DATA,
        [MARK_WEAK] = record->copies > 1,
        [MARK_DATA_CRC] = record->flags & SIO_RECORD_DATA_CRC,
        [MARK_DELETED] = record->flags & SIO_RECORD_DELETED,
        [MARK_OVERLAP] = record_overlaps(track, record),
        [MARK_ODD_LENGTH] = record->stored != sio_sector_size(record->id.n),
        [MARK_ODD_ID] = odd_id(track, record, cylinder, head),
    };
    Mark mark = 0;

    while (mark < MARK_GOOD && !applies[mark]) {
        mark++;
    }
    return mark;
}
