/*
 * A disk of cell tracks: loading it, and working out which drive it is for
 *
 * Headers are often wrong, and many files end in cylinders of noise, so only
 * the IDs on the tracks count as evidence.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "image.h"

/* With fewer of its cylinders in use, a longer file is a half-made disk. */
#define LEAST_WIDE_CYLINDERS 35

bool sio_medium_add_cells(SioMedium *medium, unsigned cylinder, unsigned head,
                          SioCells *cells, GError **error)
{
    if (!sio_medium_count_expanded(medium, sio_cells_bytes(cells), error)) {
        sio_cells_unref(cells);
        return false;
    }
    sio_medium_add_track(medium, cylinder, head, sio_track_from_cells(cells));
    return true;
}

typedef struct Evidence {
    unsigned cylinders; /* up to the last one that has a good ID */
    int half_steps;     /* tracks that speak for them, less those against */
    unsigned tracks[SIO_DRIVE__MAX]; /* of the density that a drive is for */
} Evidence;

static const SioRecord *first_good_id(const SioTrack *track)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        if (!(track->records[i].flags & SIO_RECORD_ID_CRC)) {
            return &track->records[i];
        }
    }
    return NULL;
}

static SioDriveType drive_for_density(const SioTrackLayout *layout)
{
    switch (layout->rate_kbps) {
    case 250:
        return layout->rpm == 360 ? SIO_DRIVE_120 : SIO_DRIVE_720;
    case 500:
        return layout->rpm == 360 ? SIO_DRIVE_120 : SIO_DRIVE_144;
    case 1000:
    case 2000:
        return SIO_DRIVE_288;
    default:
        return SIO_DRIVE_AUTO;
    }
}

static bool same_cells(const SioTrack *a, const SioTrack *b)
{
    return a && b && a->cells->count == b->cells->count &&
           !memcmp(a->cells->flux, b->cells->flux, sio_cells_bytes(a->cells));
}

/*
 * Is this a 40-cylinder disk that was captured in 80 steps? Returns 1 if the
 * track with @id suggests so, -1 if it suggests not, and otherwise 0.
 */
static int half_step_vote(const SioMedium *medium, unsigned cylinder,
                          unsigned head, SioSectorId id)
{
    if (same_cells(medium->slots[cylinder][head].in_file,
                   medium->slots[cylinder ^ 1][head].in_file)) {
        return 1;
    }
    return (id.c == cylinder / 2) - (id.c == cylinder);
}

static Evidence gather_evidence(const SioMedium *medium, bool count_blank)
{
    Evidence evidence = { 0 };

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].in_file;
        const SioRecord *record = first_good_id(track);
        unsigned cylinder = i / 2;

        if (record) {
            evidence.cylinders = cylinder + 1;
            evidence.half_steps +=
                half_step_vote(medium, cylinder, i % 2, record->id);
        }
        if (record || (track && count_blank)) {
            evidence.tracks[drive_for_density(&track->layout)]++;
        }
    }
    return evidence;
}

static bool has_wide_tracks(const SioMedium *medium, const Evidence *evidence)
{
    return medium->info.cylinders <= SIO_MOST_WIDE_CYLINDERS ||
           (evidence->cylinders >= LEAST_WIDE_CYLINDERS &&
            evidence->cylinders <= SIO_MOST_WIDE_CYLINDERS);
}

void sio_medium_finish_cells(SioMedium *medium)
{
    Evidence evidence = gather_evidence(medium, false);
    SioDriveType best = SIO_DRIVE_720;
    SioMediumInfo *info = &medium->info;

    if (!evidence.cylinders) {
        evidence = gather_evidence(medium, true);
    }
    for (SioDriveType type = SIO_DRIVE_360; type < SIO_DRIVE__MAX; type++) {
        if (evidence.tracks[type] > evidence.tracks[best]) {
            best = type;
        }
    }
    info->kbps = best == SIO_DRIVE_720 ? 250 :
                 best == SIO_DRIVE_288 ? 1000 :
                                         500;
    if (best == SIO_DRIVE_720) {
        medium->half_stepped = evidence.half_steps > 0;
        best = medium->half_stepped || has_wide_tracks(medium, &evidence) ?
                   SIO_DRIVE_360 :
                   SIO_DRIVE_144;
    }
    info->best_drive = best;
}
