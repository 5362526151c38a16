/*
 * A disk's tracks by its own cylinders, however the image has them stepped
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "disk.h"

static bool has_id(const SioTrack *track, SioSectorId id)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        if (sio_sector_id_equal(track->records[i].id, id)) {
            return true;
        }
    }
    return false;
}

/* A narrow head between two wide tracks picks up some of each. */
bool has_own_sectors(const SioMedium *medium, unsigned cylinder, unsigned head)
{
    const SioTrack *track = sio_medium_image_track(medium, cylinder, head);
    const SioTrack *outer = sio_medium_image_track(medium, cylinder - 1, head);
    const SioTrack *inner = sio_medium_image_track(medium, cylinder + 1, head);

    for (unsigned i = 0; track && i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (!(record->flags & SIO_RECORD_ID_CRC) &&
            !has_id(outer, record->id) && !has_id(inner, record->id)) {
            return true;
        }
    }
    return false;
}

Disk disk_of(const SioMedium *medium)
{
    const SioMediumInfo *info = &medium->info;
    unsigned step = medium->half_stepped ? 2 : 1;

    for (unsigned c = 1; step == 2 && c < info->cylinders; c += 2) {
        if (has_own_sectors(medium, c, 0) || has_own_sectors(medium, c, 1)) {
            step = 1;
        }
    }
    return (Disk){ medium, (info->cylinders + step - 1) / step, info->heads,
                   step };
}
