/*
 * Describing a disk to a person
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <string.h>
#include "../hw/superio/media/image.h"
#include "info.h"

/* A sector shows as the first of these that applies. */
typedef enum Mark {
    MARK_ID_CRC,
    MARK_NO_DATA,
    MARK_WEAK,
    MARK_DATA_CRC,
    MARK_DELETED,
    MARK_ODD_LENGTH,
    MARK_ODD_ID,
    MARK_GOOD,
    MARK__MAX,
} Mark;

static const struct {
    char symbol;
    const char *meaning;
} marks[MARK__MAX] = {
    [MARK_ID_CRC] = { 'I', "bad: ID CRC error" },
    [MARK_NO_DATA] = { '-', "bad: no data field" },
    [MARK_WEAK] = { 'W', "weak: reads differently each time" },
    [MARK_DATA_CRC] = { 'C', "bad: data CRC error" },
    [MARK_DELETED] = { 'D', "deleted data" },
    [MARK_ODD_LENGTH] = { 'L', "odd: not the length that its ID says" },
    [MARK_ODD_ID] = { '?', "odd: repeated ID, or another cylinder or head" },
    [MARK_GOOD] = { '.', "good" },
};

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

static Mark mark_of(const SioTrack *track, const SioRecord *record,
                    unsigned cylinder, unsigned head)
{
    const bool applies[MARK__MAX] = {
        [MARK_ID_CRC] = record->flags & SIO_RECORD_ID_CRC,
        [MARK_NO_DATA] = record->flags & SIO_RECORD_NO_DATA,
        [MARK_WEAK] = record->copies > 1,
        [MARK_DATA_CRC] = record->flags & SIO_RECORD_DATA_CRC,
        [MARK_DELETED] = record->flags & SIO_RECORD_DELETED,
        [MARK_ODD_LENGTH] = record->stored != sio_sector_size(record->id.n),
        [MARK_ODD_ID] = odd_id(track, record, cylinder, head),
    };
    Mark mark = 0;

    while (mark < MARK_GOOD && !applies[mark]) {
        mark++;
    }
    return mark;
}

/* A track's line of the map. Adds its sectors to @totals. */
static char *describe_track(const SioTrack *track, unsigned cylinder,
                            unsigned head, unsigned *totals)
{
    char symbols[SIO_TRACK_MAX_RECORDS + 1] = "";
    unsigned low = UINT8_MAX, high = 0;
    g_autofree char *sectors = NULL;
    g_autofree char *numbers = NULL;
    bool mixed = false;

    if (!track || !track->count) {
        return g_strdup("unformatted");
    }
    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];
        Mark mark = mark_of(track, record, cylinder, head);

        symbols[i] = marks[mark].symbol;
        totals[mark]++;
        low = MIN(low, record->id.r);
        high = MAX(high, record->id.r);
        mixed |= record->id.n != track->records[0].id.n;
    }
    sectors = mixed ? g_strdup_printf("%u mixed", track->count) :
                      g_strdup_printf("%u x %u", track->count,
                                      sio_sector_size(track->records[0].id.n));
    numbers = g_strdup_printf("%u-%u", low, high);
    return g_strdup_printf("%-3s %4u  %-9s  %-7s  %s",
                           track->layout.encoding == SIO_ENCODING_FM ? "FM" :
                                                                       "MFM",
                           track->layout.rate_kbps, sectors, numbers, symbols);
}

/* Cylinders in a row that look the same share a line. */
static void print_side(const SioMedium *medium, unsigned head, unsigned *totals)
{
    unsigned cylinders = sio_medium_info(medium)->cylinders;
    g_autofree char *line = NULL;
    unsigned first = 0;

    for (unsigned c = 0; c <= cylinders; c++) {
        char *next = c < cylinders ?
                         describe_track(sio_medium_image_track(medium, c, head),
                                        c, head, totals) :
                         NULL;

        if (line && g_strcmp0(line, next)) {
            g_autofree char *range = first == c - 1 ?
                                         g_strdup_printf("%u", first) :
                                         g_strdup_printf("%u-%u", first, c - 1);

            printf("%4u  %-9s  %s\n", head, range, line);
            first = c;
        }
        g_free(line);
        line = next;
    }
}

/* The text is the image's, so it must not reach the terminal as it is. */
static void print_comment(const char *comment)
{
    g_auto(GStrv) lines = g_strsplit(comment, "\n", -1);
    const char *label = "comment:";

    for (char **line = lines; *line; line++) {
        g_autofree char *inert = g_strescape(g_strchomp(*line), "\"");

        if (*inert) {
            printf("%-9s %s\n", label, inert);
            label = "";
        }
    }
}

/* The map alone would show a raw file that was cut short as a whole disk. */
static void print_raw_length(const SioMedium *medium)
{
    uint32_t file = medium->store.size;
    uint32_t disk = sio_geometry_size(&medium->geometry);

    if (file < disk) {
        printf("file:     %u of the disk's %u bytes; the rest reads as zeros\n",
               file, disk);
    } else if (file > disk) {
        printf("file:     the disk's %u bytes, and a trailer of %u\n", disk,
               file - disk);
    }
}

void info_print(const SioMedium *medium)
{
    static const char *const drives[SIO_DRIVE__MAX] = {
        [SIO_DRIVE_360] = "5.25\", 360K", [SIO_DRIVE_120] = "5.25\", 1.2M",
        [SIO_DRIVE_720] = "3.5\", 720K",  [SIO_DRIVE_144] = "3.5\", 1.44M",
        [SIO_DRIVE_288] = "3.5\", 2.88M",
    };
    const SioMediumInfo *info = sio_medium_info(medium);
    unsigned totals[MARK__MAX] = { 0 };

    printf("format:   %s (%s)%s\n", sio_image_format_name(info->format),
           info->variant, info->read_only ? ", read only" : "");
    printf("geometry: %s%s%u cylinder%s, %u head%s\n",
           info->geometry ? info->geometry : "", info->geometry ? ", " : "",
           info->cylinders, info->cylinders == 1 ? "" : "s", info->heads,
           info->heads == 1 ? "" : "s");
    printf("drive:    %s (%s)\n", sio_drive_type_names[info->best_drive],
           drives[info->best_drive]);
    if (medium->ops->has_geometry) {
        print_raw_length(medium);
    }
    if (info->comment) {
        print_comment(info->comment);
    }

    printf("\nhead  cylinders  mode kb/s sectors    numbers  from the index\n");
    for (unsigned head = 0; head < info->heads; head++) {
        print_side(medium, head, totals);
    }
    printf("\n");
    for (int mark = MARK_GOOD; mark >= 0; mark--) {
        if (totals[mark]) {
            printf("%c %5u %s\n", marks[mark].symbol, totals[mark],
                   marks[mark].meaning);
        }
    }
}
