/*
 * Telling the user which sectors a flux capture did not yield
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "marks.h"
#include "unrecovered.h"

#define NUMBERS (UINT8_MAX + 1)

/* What most of the disk's formatted tracks have. */
typedef struct Usual {
    bool numbers[NUMBERS];
    bool heads[2];      /* whether it has any track with such sectors */
    unsigned cylinders; /* up to the last that has them */
} Usual;

static void find_numbers(const SioTrack *track, bool *numbers)
{
    memset(numbers, 0, NUMBERS);
    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            numbers[track->records[i].id.r] = true;
        }
    }
}

/* A track with good IDs of other numbers is in a format of its own. */
static bool has_other_format(const SioTrack *track, const Usual *usual)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (!(record->flags & SIO_RECORD_ID_CRC) &&
            !usual->numbers[record->id.r]) {
            return true;
        }
    }
    return false;
}

static void find_extent(const Disk *disk, Usual *usual)
{
    for (unsigned i = 0; i < 2 * disk->cylinders; i++) {
        const SioTrack *track = disk_track(disk, i / 2, i % 2);

        if (track && !has_other_format(track, usual)) {
            usual->heads[i % 2] = true;
            usual->cylinders = i / 2 + 1;
        }
    }
}

static Usual find_usual(const Disk *disk)
{
    unsigned tracks_with[NUMBERS] = { 0 }, formatted = 0;
    Usual usual = { 0 };

    for (unsigned i = 0; i < 2 * disk->cylinders; i++) {
        const SioTrack *track = disk_track(disk, i / 2, i % 2);
        bool numbers[NUMBERS];

        if (track) {
            find_numbers(track, numbers);
            for (unsigned r = 0; r < NUMBERS; r++) {
                tracks_with[r] += numbers[r];
            }
            formatted++;
        }
    }
    for (unsigned r = 0; r < NUMBERS; r++) {
        usual.numbers[r] = 2 * tracks_with[r] > formatted;
    }
    find_extent(disk, &usual);
    return usual;
}

/* Appends "sector 3 has WHAT" or "sectors 3-5, 9 have WHAT". Counts them. */
static unsigned list_sectors(GString *line, const bool *numbers,
                             const char *one, const char *several)
{
    g_autoptr(GString) list = g_string_new(NULL);
    unsigned count = 0;

    for (unsigned r = 0; r < NUMBERS; r++) {
        if (numbers[r] && (!r || !numbers[r - 1])) {
            g_string_append_printf(list, "%s%u", count ? ", " : "", r);
        } else if (numbers[r] && (r + 1 == NUMBERS || !numbers[r + 1])) {
            g_string_append_printf(list, "-%u", r);
        }
        count += numbers[r];
    }
    if (count) {
        g_string_append_printf(line, "%ssector%s %s %s", line->len ? "; " : "",
                               count > 1 ? "s" : "", list->str,
                               count > 1 ? several : one);
    }
    return count;
}

static unsigned list_bad(GString *line, const SioTrack *track)
{
    static const char *const faults[][2] = {
        [MARK_ID_CRC] = { "has an ID CRC error", "have ID CRC errors" },
        [MARK_NO_DATA] = { "has no data field", "have no data fields" },
        [MARK_WEAK] = { "is weak", "are weak" },
        [MARK_DATA_CRC] = { "has a data CRC error", "have data CRC errors" },
    };
    bool numbers[G_N_ELEMENTS(faults)][NUMBERS] = { 0 };
    unsigned count = 0;

    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            Mark mark = mark_of(track, &track->records[i], 0, 0);

            if (mark < G_N_ELEMENTS(faults)) {
                numbers[mark][track->records[i].id.r] = true;
                count++;
            }
        }
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(faults); i++) {
        list_sectors(line, numbers[i], faults[i][0], faults[i][1]);
    }
    return count;
}

static unsigned list_missing(GString *line, const SioTrack *track,
                             const Usual *usual)
{
    bool numbers[NUMBERS];

    find_numbers(track, numbers);
    for (unsigned r = 0; r < NUMBERS; r++) {
        numbers[r] = usual->numbers[r] && !numbers[r];
    }
    return list_sectors(line, numbers, "is missing", "are missing");
}

void report_unrecovered(const Disk *disk, GString *report)
{
    Usual usual = find_usual(disk);
    unsigned good = 0, lost = 0;

    for (unsigned i = 0; i < 2 * disk->cylinders; i++) {
        const SioTrack *track = disk_track(disk, i / 2, i % 2);
        g_autoptr(GString) line = g_string_new(NULL);

        good += sio_track_good_records(track);
        lost += list_bad(line, track);
        if (i / 2 < usual.cylinders && usual.heads[i % 2] &&
            !has_other_format(track, &usual)) {
            lost += list_missing(line, track, &usual);
        }
        if (line->len) {
            g_string_append_printf(report, "cylinder %u head %u: %s\n", i / 2,
                                   i % 2, line->str);
        }
    }
    if (lost) {
        g_string_append_printf(report,
                               "%u of %u sectors could not be recovered from "
                               "any turn; that is damage, or copy protection\n",
                               lost, good + lost);
    }
}
