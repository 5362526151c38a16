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

/* For a format with a save() of its own: the two halves of that one. */
bool sio_container_fits_in_place(const SioMedium *medium,
                                 const SioLocation *places, unsigned count);
SioWriteResult sio_container_rewrite(SioMedium *medium,
                                     const SioLocation *places, unsigned count);

/* For a parser that finds that tracks may share bytes of the file. */
void sio_container_forget_offsets(SioMedium *medium);

/* The layout that most of the tracks have. */
SioTrackLayout sio_assembly_layout(const SioAssembly *assembly);

#endif
