/*
 * A disk's tracks by its own cylinders, however the image has them stepped
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_DISK_H
#define TOOLS_DISK_H

#include "../hw/superio/media/image.h"

typedef struct Disk {
    const SioMedium *medium;
    unsigned cylinders, heads;
    /*
     * 2 for a 40-cylinder disk that is on the even ones of the image's 80,
     * with only copies of its tracks or noise between them. Otherwise 1.
     */
    unsigned step;
} Disk;

Disk disk_of(const SioMedium *medium);

/* NULL if the image has no such track. */
static inline const SioTrack *disk_track(const Disk *disk, unsigned cylinder,
                                         unsigned head)
{
    return sio_medium_image_track(disk->medium, cylinder * disk->step, head);
}

/*
 * Whether the odd @cylinder of an image has a sector that neither of its
 * neighbours has, and so is more than crosstalk from them.
 */
bool has_own_sectors(const SioMedium *medium, unsigned cylinder, unsigned head);

#endif
