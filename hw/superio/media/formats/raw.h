/*
 * What the raw format shares: between its files, with the formats that are a
 * header and a raw image, and with superio-image
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_RAW_H
#define HW_SUPERIO_MEDIA_RAW_H

#include "../image.h"

/* raw-sectors.c */

/*
 * For a parser: gives the medium the tracks of @geometry, and their drive. The
 * sectors are in @data as in a raw image, and zeros where that is too short.
 */
void sio_raw_add_tracks(SioMedium *medium, const SioGeometry *geometry,
                        const uint8_t *data, uint32_t length);

/*
 * For a parser: completes @geometry from the numbers at @offset of a header.
 * @kbps is only a hint, and may be 0.
 */
bool sio_raw_header_geometry(SioReader *reader, uint32_t offset,
                             SioGeometry *geometry, uint32_t cylinders,
                             uint32_t heads, uint32_t sectors,
                             uint32_t sector_size, unsigned kbps);

/* Makes @geometry the medium's. */
void sio_raw_set_geometry(SioMedium *medium, const SioGeometry *geometry);

/* The index of the first record with @id, or -1. */
int sio_raw_find_record(const SioTrack *track, SioSectorId id);

/* What a raw image of @geometry cannot hold of @track, as SIO_LOSS() bits. */
unsigned sio_raw_losses(const SioGeometry *geometry, unsigned cylinder,
                        unsigned head, const SioTrack *track);

/* Fills @out with a sector's data, as far as @track has it. */
void sio_raw_copy_sector(const SioTrack *track, SioSectorId id, uint8_t *out);

/* Copies the sectors that @track has to their places in @file. */
void sio_raw_flatten(const SioGeometry *geometry, unsigned cylinder,
                     unsigned head, const SioTrack *track, uint8_t *file);

/* raw-reformat.c */

SioWriteResult sio_raw_reformat(SioMedium *medium);

#endif
