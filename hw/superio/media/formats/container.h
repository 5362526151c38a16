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

/*
 * The parts of sio_container_save(), for a format with a save() of its own. The
 * first says whether the staged tracks at @places can overwrite the old ones.
 * If not, the second writes the whole file again.
 */
bool sio_container_fits_in_place(const SioMedium *medium,
                                 const SioLocation *places, unsigned count);
SioWriteResult sio_container_rewrite(SioMedium *medium,
                                     const SioLocation *places, unsigned count);

/*
 * For a parser that finds that tracks may overlap in the file. The first write
 * then rewrites the whole file, and not one track in place.
 */
void sio_container_forget_offsets(SioMedium *medium);

/* The layout that most of the tracks have. */
SioTrackLayout sio_assembly_layout(const SioAssembly *assembly);

#endif
