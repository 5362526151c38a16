/*
 * The geometries of raw images, and where each sector lies in file and track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_GEOMETRY_H
#define HW_SUPERIO_MEDIA_GEOMETRY_H

#include "hw/superio/medium.h"

#define SIO_RAW_MAX_CYLINDERS 87
#define SIO_RAW_MAX_SECTORS 64
#define SIO_RAW_MAX_N 6

typedef struct SioGeometry {
    const char *name; /* NULL if it has no usual one */
    uint8_t cylinders;
    uint8_t heads;
    uint8_t sectors;
    uint8_t n; /* the size code: a sector has 128 << n bytes */
    uint16_t kbps;
    SioDriveType drive;
    uint8_t gap3; /* 0 spaces the sectors evenly */
    bool xdf;     /* IBM's XDF; @sectors and @n describe only the file */
} SioGeometry;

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

/*
 * Fills in the rate, the drive and the gap from the cylinders, heads, sectors
 * and size code. Returns false if they make no floppy disk.
 */
bool sio_geometry_complete(SioGeometry *geometry);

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

#endif
