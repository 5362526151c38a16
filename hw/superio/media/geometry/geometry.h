/*
 * The geometries of raw images, and where each sector lies in file and track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_GEOMETRY_H
#define HW_SUPERIO_MEDIA_GEOMETRY_H

#include "../tracks/internal.h"
#include "hw/superio/medium.h"

#define SIO_RAW_MAX_CYLINDERS 87
#define SIO_RAW_MAX_SECTORS 64
#define SIO_RAW_MAX_N 6
#define SIO_RAW_MAX_TRACK_SIZE (48 * 512)

/*
 * The known geometries, ending with one that has no cylinders. Where two have
 * the same size, the first is the usual one.
 */
extern const SioGeometry sio_geometries[];

typedef struct SioRawSector {
    SioSectorId id;
    uint32_t offset; /* in the file */
    uint32_t id_pos; /* 0 if the track's sectors are simply spaced */
} SioRawSector;

/* In bytes of the file. */
uint32_t sio_geometry_track_size(const SioGeometry *geometry);
uint32_t sio_geometry_size(const SioGeometry *geometry);

/* Whether every track that both have is the same, and in the same place. */
bool sio_geometry_same_tracks(const SioGeometry *a, const SioGeometry *b);

/* Sets these four and clears the rest. Fails if one is out of range. */
bool sio_geometry_init(SioGeometry *geometry, uint32_t cylinders,
                       uint32_t heads, uint32_t sectors, uint32_t sector_size);

/*
 * Fills in the rate, the drive and the gap from the cylinders, heads, sectors
 * and size code. Returns false if they make no floppy disk.
 */
bool sio_geometry_complete(SioGeometry *geometry);

/*
 * The same, for a geometry that has its encoding, and may have its rate.
 * Returns false also if a track would not hold the sectors.
 */
bool sio_geometry_complete_at_rate(SioGeometry *geometry);

/* The layout of each of its tracks. */
SioTrackLayout sio_geometry_layout(const SioGeometry *geometry);

/* Whether @size is that of a known geometry, or of one with more cylinders. */
bool sio_geometry_is_usual_size(uint32_t size);

/* Whether a file of its size opens as @geometry, given a BPB if need be. */
bool sio_geometry_is_known(const SioGeometry *geometry);

/* The geometry of a raw image in a drive of type @drive. */
bool sio_geometry_detect(SioGeometry *geometry, const uint8_t *file,
                         uint32_t size, SioDriveType drive, GError **error);

/*
 * Lists a track's sectors in rotational order. Returns how many there are, at
 * most SIO_RAW_MAX_SECTORS.
 */
unsigned sio_geometry_sectors(const SioGeometry *geometry, unsigned cylinder,
                              unsigned head, SioRawSector *sectors);

/* The XDF part of that. It lists them in the order of the file. */
unsigned sio_xdf_sectors(const SioGeometry *geometry, unsigned cylinder,
                         unsigned head, SioRawSector *sectors);

/*
 * Where an XDF file has the boot sector of its small ordinary disk: the eight
 * sectors that are all that a system with no XDF driver sees.
 */
uint32_t sio_xdf_small_disk(const SioGeometry *geometry);

#endif
