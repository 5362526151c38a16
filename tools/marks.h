/*
 * The kinds of sector that info, draw and the report on a capture tell apart
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_MARKS_H
#define TOOLS_MARKS_H

#include "hw/superio/track.h"

/* A sector is of the first of these that applies. */
typedef enum Mark {
    MARK_ID_CRC,
    MARK_NO_DATA,
    MARK_WEAK,
    MARK_DATA_CRC,
    MARK_DELETED,
    MARK_OVERLAP,
    MARK_ODD_LENGTH,
    MARK_ODD_ID,
    MARK_GOOD,
    MARK__MAX,
} Mark;

typedef struct MarkName {
    char symbol;
    const char *meaning;
} MarkName;

extern const MarkName mark_names[MARK__MAX];

/* Of @record, on the track at @cylinder and @head. */
Mark mark_of(const SioTrack *track, const SioRecord *record, unsigned cylinder,
             unsigned head);

/* The position just after @record's last CRC. It can be past the index. */
uint32_t record_end(const SioTrack *track, const SioRecord *record);

/* Whether @record runs over the next ID, on a track with true positions. */
bool record_overlaps(const SioTrack *track, const SioRecord *record);

#endif
