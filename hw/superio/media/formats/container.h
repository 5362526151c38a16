/*
 * Containers: formats whose files are a header and a list of tracks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_CONTAINER_H
#define HW_SUPERIO_MEDIA_CONTAINER_H

#include "../image.h"

/* What a format's assemble() makes a whole file from, and what it returns. */
struct SioAssembly {
    const SioMedium *medium;
    bool compact; /* it may compress, so that no write can be made in place */
    const SioTrack *tracks[SIO_MAX_CYLINDERS][2];
    unsigned cylinders, heads;

    GByteArray *file;                       /* empty at first */
    uint32_t offsets[SIO_MAX_CYLINDERS][2]; /* of the tracks in @file */
};

/* The save() of any format that has encode() and assemble(). */
SioWriteResult sio_container_save(SioMedium *medium, const SioLocation *places,
                                  unsigned count);

#endif
