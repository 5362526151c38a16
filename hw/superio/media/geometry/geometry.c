/*
 * The geometries of raw images, and where each sector lies in file and track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "geometry.h"

#define DMF_SECTORS 21

/* clang-format off */
const SioGeometry sio_geometries[] = {
    /* name       C  H   S  N  kb/s  drive          gap 3 XDF */
    { "160K",    40, 1,  8, 2,  250, SIO_DRIVE_360, 0x50, false },
    { "180K",    40, 1,  9, 2,  250, SIO_DRIVE_360, 0x50, false },
    { "320K",    40, 2,  8, 2,  250, SIO_DRIVE_360, 0x50, false },
    { "360K",    40, 2,  9, 2,  250, SIO_DRIVE_360, 0x50, false },
    { "400K",    40, 2, 10, 2,  250, SIO_DRIVE_360, 0x2e, false },
    { "640K",    80, 2,  8, 2,  250, SIO_DRIVE_144, 0x50, false },
    { "720K",    80, 2,  9, 2,  250, SIO_DRIVE_144, 0x50, false },
    { "800K",    80, 2, 10, 2,  250, SIO_DRIVE_144, 0x2e, false },
    { "820K",    82, 2, 10, 2,  250, SIO_DRIVE_144, 0x2e, false },
    { "1.2M",    80, 2, 15, 2,  500, SIO_DRIVE_120, 0x54, false },
    { "1.23M",   77, 2,  8, 3,  500, SIO_DRIVE_120, 0x74, false },
    { "1.44M",   80, 2, 18, 2,  500, SIO_DRIVE_144, 0x6c, false },
    { "XDF5.25", 80, 2, 19, 2,  500, SIO_DRIVE_120,    0, true },
    { "1.6M",    80, 2, 20, 2,  500, SIO_DRIVE_144, 0x2a, false },
    { "DMF",     80, 2, 21, 2,  500, SIO_DRIVE_144, 0x08, false },
    { "1.72M",   82, 2, 21, 2,  500, SIO_DRIVE_144, 0x08, false },
    { "1.74M",   83, 2, 21, 2,  500, SIO_DRIVE_144, 0x08, false },
    { "XDF3.5",  80, 2, 23, 2,  500, SIO_DRIVE_144,    0, true },
    { "2.88M",   80, 2, 36, 2, 1000, SIO_DRIVE_288, 0x53, false },

    /* Single-sided disks with the sizes of 320K, 360K and 400K. */
    { NULL,      80, 1,  8, 2,  250, SIO_DRIVE_144, 0x50, false },
    { NULL,      80, 1,  9, 2,  250, SIO_DRIVE_144, 0x50, false },
    { NULL,      80, 1, 10, 2,  250, SIO_DRIVE_144, 0x2e, false },

    /* QEMU's own controller takes these. Most overfill a real track. */
    { NULL,      41, 2, 10, 2,  250, SIO_DRIVE_360, 0x2e, false },
    { NULL,      42, 2, 10, 2,  250, SIO_DRIVE_360, 0x2e, false },
    { NULL,      83, 2, 10, 2,  250, SIO_DRIVE_144, 0x2e, false },
    { NULL,      80, 2, 11, 2,  250, SIO_DRIVE_144,    0, false },
    { NULL,      80, 2, 13, 2,  250, SIO_DRIVE_144,    0, false },
    { NULL,      80, 2, 14, 2,  250, SIO_DRIVE_144,    0, false },
    { NULL,      82, 2, 18, 2,  500, SIO_DRIVE_144, 0x6c, false },
    { NULL,      83, 2, 18, 2,  500, SIO_DRIVE_144, 0x6c, false },
    { NULL,      80, 2, 22, 2,  500, SIO_DRIVE_144,    0, false },
    { NULL,      80, 2, 24, 2,  500, SIO_DRIVE_144,    0, false },
    { NULL,      80, 2, 39, 2, 1000, SIO_DRIVE_288,    0, false },
    { NULL,      80, 2, 40, 2, 1000, SIO_DRIVE_288,    0, false },
    { NULL,      80, 2, 44, 2, 1000, SIO_DRIVE_288,    0, false },
    { NULL,      80, 2, 48, 2, 1000, SIO_DRIVE_288,    0, false },

    /* XDF at extra density, and XXDF, which has the sizes of two above. */
    { NULL,      80, 2, 46, 2, 1000, SIO_DRIVE_288,    0, true },
    { NULL,      80, 2, 24, 2,  500, SIO_DRIVE_144,    0, true },
    { NULL,      80, 2, 48, 2, 1000, SIO_DRIVE_288,    0, true },
    { 0 },
};
/* clang-format on */

uint32_t sio_geometry_track_size(const SioGeometry *geometry)
{
    return geometry->sectors * sio_sector_size(geometry->n);
}

static uint32_t cylinder_bytes(const SioGeometry *geometry)
{
    return geometry->heads * sio_geometry_track_size(geometry);
}

uint32_t sio_geometry_size(const SioGeometry *geometry)
{
    return geometry->cylinders * cylinder_bytes(geometry);
}

bool sio_geometry_same_tracks(const SioGeometry *a, const SioGeometry *b)
{
    return a->heads == b->heads && a->sectors == b->sectors && a->n == b->n &&
           a->xdf == b->xdf && a->fm == b->fm;
}

bool sio_geometry_init(SioGeometry *geometry, uint32_t cylinders,
                       uint32_t heads, uint32_t sectors, uint32_t sector_size)
{
    unsigned n = 0;

    while (n < SIO_RAW_MAX_N && sio_sector_size(n) != sector_size) {
        n++;
    }
    *geometry = (SioGeometry){
        .cylinders = cylinders, .heads = heads, .sectors = sectors, .n = n
    };
    return cylinders && cylinders <= SIO_RAW_MAX_CYLINDERS && heads &&
           heads <= 2 && sectors && sectors <= SIO_RAW_MAX_SECTORS &&
           sio_sector_size(n) == sector_size;
}

SioTrackLayout sio_geometry_layout(const SioGeometry *geometry)
{
    SioTrackLayout layout = sio_layout_standard(
        geometry->fm ? SIO_ENCODING_FM : SIO_ENCODING_MFM, geometry->kbps);

    layout.rpm = sio_drive_specs[geometry->drive].rpm;
    layout.gap3 = geometry->gap3;
    layout.n = geometry->n;
    return layout;
}

/*
 * For a geometry that is not in the table: the first density that fits it, of
 * those at @kbps if that is not 0. Returns false if none does.
 */
static bool choose_density(SioGeometry *geometry, unsigned kbps)
{
    static const SioGeometry densities[] = {
        { .kbps = 250, .drive = SIO_DRIVE_144 },
        { .kbps = 300, .drive = SIO_DRIVE_120 },
        { .kbps = 500, .drive = SIO_DRIVE_120 },
        { .kbps = 500, .drive = SIO_DRIVE_144 },
        { .kbps = 1000, .drive = SIO_DRIVE_288 },
    };

    geometry->gap3 = 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(densities); i++) {
        SioTrackLayout layout;

        if (kbps && densities[i].kbps != kbps) {
            continue;
        }
        geometry->kbps = densities[i].kbps;
        geometry->drive = densities[i].drive;
        layout = sio_geometry_layout(geometry);
        if (sio_layout_end(&layout, geometry->sectors) <=
            sio_layout_capacity(&layout)) {
            return true;
        }
    }
    return false;
}

/* @kbps may be 0. With @must_fit, an overfull track is a failure. */
static bool complete(SioGeometry *geometry, unsigned kbps, bool must_fit)
{
    const SioGeometry *like = NULL;

    if (!geometry->cylinders || geometry->cylinders > SIO_RAW_MAX_CYLINDERS ||
        !geometry->heads || geometry->heads > 2 || !geometry->sectors ||
        geometry->sectors > SIO_RAW_MAX_SECTORS ||
        sio_geometry_track_size(geometry) > SIO_RAW_MAX_TRACK_SIZE) {
        return false;
    }

    geometry->name = NULL;
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if (row->sectors == geometry->sectors && row->n == geometry->n &&
            row->xdf == geometry->xdf && !geometry->fm &&
            (!kbps || row->kbps == kbps)) {
            like = row;
            if (row->heads == geometry->heads &&
                row->cylinders == geometry->cylinders) {
                geometry->name = row->name;
            }
        }
    }
    if (geometry->xdf && (!like || geometry->heads != 2)) {
        return false;
    }
    if (like) {
        geometry->kbps = like->kbps;
        geometry->drive = like->drive;
        geometry->gap3 = like->gap3;
    } else if (!choose_density(geometry, kbps) && must_fit) {
        return false;
    }
    if (geometry->kbps == 250) {
        bool wide =
            geometry->cylinders <= sio_drive_specs[SIO_DRIVE_360].positions;

        geometry->drive = wide ? SIO_DRIVE_360 : SIO_DRIVE_144;
    }
    return true;
}

bool sio_geometry_complete(SioGeometry *geometry)
{
    return complete(geometry, 0, false);
}

bool sio_geometry_complete_at_rate(SioGeometry *geometry)
{
    return complete(geometry, geometry->kbps, true);
}

/* Reorders @sectors 2:1: the first, the one half-way, the second... */
static void interleave(SioRawSector *sectors, unsigned count)
{
    SioRawSector plain[SIO_RAW_MAX_SECTORS];

    memcpy(plain, sectors, count * sizeof(*sectors));
    for (unsigned i = 0; i < count; i++) {
        sectors[i] = plain[i / 2 + (i % 2 ? (count + 1) / 2 : 0)];
    }
}

unsigned sio_geometry_sectors(const SioGeometry *geometry, unsigned cylinder,
                              unsigned head, SioRawSector *sectors)
{
    uint32_t offset = cylinder * cylinder_bytes(geometry) +
                      head * sio_geometry_track_size(geometry);

    if (cylinder >= geometry->cylinders || head >= geometry->heads) {
        return 0;
    }
    if (geometry->xdf) {
        unsigned count = sio_xdf_sectors(geometry, cylinder, head, sectors);

        if (cylinder == 0) {
            interleave(sectors, count);
        }
        return count;
    }
    for (unsigned i = 0; i < geometry->sectors; i++) {
        sectors[i] = (SioRawSector){
            .id = { cylinder, head, i + 1, geometry->n },
            .offset = offset + i * sio_sector_size(geometry->n),
        };
    }
    if (geometry->sectors == DMF_SECTORS) {
        interleave(sectors, geometry->sectors);
    }
    return geometry->sectors;
}
