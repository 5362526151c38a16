/*
 * The Offset-Info block of a DSK image, which says where its sectors lie
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_DSK_OFFSETS_H
#define HW_SUPERIO_MEDIA_DSK_OFFSETS_H

#include "container.h"

/* Whether such a block starts at @offset of the file. */
bool sio_dsk_offsets_start(const SioReader *reader, uint32_t offset);

/* If the block is next, takes it and gives the medium's records positions. */
void sio_dsk_offsets_parse(SioMedium *medium, SioReader *reader);

/*
 * Appends the block to the file, if any track's positions come from a real
 * disk. @count_records says how many of a track's records the file has.
 */
void sio_dsk_offsets_assemble(SioAssembly *assembly,
                              unsigned (*count_records)(const SioMedium *medium,
                                                        const SioTrack *track));

#endif
