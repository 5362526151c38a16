/*
 * Describing a disk to a person
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <string.h>
#include "disk.h"
#include "info.h"
#include "marks.h"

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

        symbols[i] = mark_names[mark].symbol;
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

/* A track with sectors in both FM and MFM has a line for each. */
static char *describe_encodings(const SioTrack *track, unsigned cylinder,
                                unsigned head, unsigned *totals)
{
    g_autofree char *first = describe_track(track, cylinder, head, totals);
    g_autofree char *second = NULL;

    if (!track || !track->other) {
        return g_steal_pointer(&first);
    }
    second = describe_track(track->other, cylinder, head, totals);
    return g_strdup_printf("%s\n%17s%s", first, "", second);
}

/* Cylinders in a row that look the same share a line. */
static void print_side(const Disk *disk, unsigned head, unsigned *totals)
{
    unsigned cylinders = disk->cylinders;
    g_autofree char *line = NULL;
    unsigned first = 0;

    for (unsigned c = 0; c <= cylinders; c++) {
        char *next =
            c < cylinders ?
                describe_encodings(disk_track(disk, c, head), c, head, totals) :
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

/* Sums up the cells of the formatted tracks. The others are filler or noise. */
static void print_cells(const Disk *disk)
{
    unsigned least = UINT_MAX, most = 0, weak = 0, holes = 0;

    for (unsigned i = 0; i < 2 * disk->cylinders; i++) {
        const SioTrack *track = disk_track(disk, i / 2, i % 2);
        const SioCells *cells = track && track->count ? track->cells : NULL;

        if (cells) {
            uint32_t bytes = sio_cells_bytes(cells);

            least = MIN(least, cells->count);
            most = MAX(most, cells->count);
            weak += cells->weak && sio_trim_zeros(cells->weak, bytes);
            holes += cells->holes && sio_trim_zeros(cells->holes, bytes);
        }
    }
    if (!most) {
        return;
    }
    printf("cells:    %u", least);
    if (most > least) {
        printf(" to %u", most);
    }
    printf(" in a turn");
    if (weak) {
        printf("; weak cells on %u track%s", weak, weak > 1 ? "s" : "");
    }
    if (holes) {
        printf("; holes in %u track%s", holes, holes > 1 ? "s" : "");
    }
    printf("\n");
}

void info_print(const SioMedium *medium, const char *archive)
{
    static const char *const drives[SIO_DRIVE__MAX] = {
        [SIO_DRIVE_360] = "5.25\", 360K", [SIO_DRIVE_120] = "5.25\", 1.2M",
        [SIO_DRIVE_720] = "3.5\", 720K",  [SIO_DRIVE_144] = "3.5\", 1.44M",
        [SIO_DRIVE_288] = "3.5\", 2.88M",
    };
    const SioMediumInfo *info = sio_medium_info(medium);
    unsigned totals[MARK__MAX] = { 0 };
    Disk disk = disk_of(medium);

    printf("format:   %s (%s)%s\n", medium->ops->name, info->variant,
           info->read_only ? ", read only" : "");
    if (archive) {
        printf("archive:  %s\n", archive);
    }
    printf("geometry: %s%s%u cylinder%s, %u head%s%s\n",
           info->geometry ? info->geometry : "", info->geometry ? ", " : "",
           disk.cylinders, disk.cylinders == 1 ? "" : "s", disk.heads,
           disk.heads == 1 ? "" : "s",
           disk.step == 2 ? ", on every second cylinder of the image" : "");
    printf("drive:    %s (%s)\n", sio_drive_type_names[info->best_drive],
           drives[info->best_drive]);
    if (medium->ops->has_geometry) {
        print_raw_length(medium);
    }
    print_cells(&disk);
    if (info->comment) {
        print_comment(info->comment);
    }

    printf("\nhead  cylinders  mode kb/s sectors    numbers  from the index\n");
    for (unsigned head = 0; head < info->heads; head++) {
        print_side(&disk, head, totals);
    }
    printf("\n");
    for (int mark = MARK_GOOD; mark >= 0; mark--) {
        if (totals[mark]) {
            printf("%c %5u %s\n", mark_names[mark].symbol, totals[mark],
                   mark_names[mark].meaning);
        }
    }
}
