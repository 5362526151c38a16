/*
 * The geometries of raw images, and where each sector lies in file and track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "bytes.h"
#include "geometry.h"
#include "store.h"
#include "track-internal.h"

#define MAX_EXTRA_CYLINDERS 4
#define MAX_TRACK_BYTES (48 * 512)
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

    /* The single-sided twins of 320K, 360K and 400K. */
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
    { 0 },
};
/* clang-format on */

static uint32_t track_bytes(const SioGeometry *geometry)
{
    return geometry->sectors * sio_sector_size(geometry->n);
}

static uint32_t cylinder_bytes(const SioGeometry *geometry)
{
    return geometry->heads * track_bytes(geometry);
}

uint32_t sio_geometry_size(const SioGeometry *geometry)
{
    return geometry->cylinders * cylinder_bytes(geometry);
}

bool sio_geometry_same_tracks(const SioGeometry *a, const SioGeometry *b)
{
    return a->heads == b->heads && a->sectors == b->sectors && a->n == b->n &&
           a->xdf == b->xdf;
}

/* The first drive that such a track fits, for one that is not in the table. */
static void choose_density(SioGeometry *geometry)
{
    static const SioGeometry densities[] = {
        { .kbps = 250, .drive = SIO_DRIVE_144 },
        { .kbps = 500, .drive = SIO_DRIVE_120 },
        { .kbps = 500, .drive = SIO_DRIVE_144 },
        { .kbps = 1000, .drive = SIO_DRIVE_288 },
    };

    geometry->gap3 = 0;
    for (unsigned i = 0; i < G_N_ELEMENTS(densities); i++) {
        SioTrackLayout layout =
            sio_layout_standard(SIO_ENCODING_MFM, densities[i].kbps);

        geometry->kbps = densities[i].kbps;
        geometry->drive = densities[i].drive;
        layout.n = geometry->n;
        layout.rpm = sio_drive_specs[geometry->drive].rpm;
        if (sio_layout_end(&layout, geometry->sectors) <=
            sio_layout_capacity(&layout)) {
            return;
        }
    }
}

bool sio_geometry_complete(SioGeometry *geometry)
{
    const SioGeometry *like = NULL;

    if (!geometry->cylinders || geometry->cylinders > SIO_RAW_MAX_CYLINDERS ||
        !geometry->heads || geometry->heads > 2 || !geometry->sectors ||
        geometry->sectors > SIO_RAW_MAX_SECTORS ||
        track_bytes(geometry) > MAX_TRACK_BYTES) {
        return false;
    }

    geometry->name = NULL;
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if (row->sectors == geometry->sectors && row->n == geometry->n &&
            row->xdf == geometry->xdf) {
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
    } else {
        choose_density(geometry);
    }
    if (geometry->kbps == 250) {
        bool wide =
            geometry->cylinders <= sio_drive_specs[SIO_DRIVE_360].positions;

        geometry->drive = wide ? SIO_DRIVE_360 : SIO_DRIVE_144;
    }
    return true;
}

static bool from_bpb(SioGeometry *geometry, const uint8_t *file, uint32_t size)
{
    uint32_t sector_size, total, sectors, heads, cylinders, n = 0;

    if (size < 0x1c) {
        return false;
    }
    sector_size = sio_le16(file + 0x0b);
    total = sio_le16(file + 0x13);
    sectors = sio_le16(file + 0x18);
    heads = sio_le16(file + 0x1a);
    while (n < SIO_RAW_MAX_N && sio_sector_size(n) != sector_size) {
        n++;
    }
    if (sio_sector_size(n) != sector_size || !total || !sectors ||
        sectors > SIO_RAW_MAX_SECTORS || !heads || heads > 2) {
        return false;
    }

    /* Only whole blocks count: the host may have padded the last. */
    total = MAX(total, (sio_round_up(size, SIO_BLOCK_SIZE) - SIO_BLOCK_SIZE) /
                               sector_size +
                           1);
    cylinders = sio_round_up(total, sectors * heads) / (sectors * heads);
    *geometry = (SioGeometry){
        .cylinders = cylinders, .heads = heads, .sectors = sectors, .n = n
    };
    if (cylinders > SIO_RAW_MAX_CYLINDERS) {
        return false;
    }
    /* An XDF disk says that it has the 19 or 23 sectors of its flat file. */
    geometry->xdf = true;
    if (sio_geometry_complete(geometry)) {
        return true;
    }
    geometry->xdf = false;
    return sio_geometry_complete(geometry);
}

/* A row of exactly this size: the one that @hint describes, or the first. */
static bool from_table(SioGeometry *geometry, uint32_t size,
                       const SioGeometry *hint)
{
    bool found = false;

    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if (sio_geometry_size(row) == size &&
            (!found || (hint && sio_geometry_same_tracks(row, hint)))) {
            *geometry = *row;
            found = true;
        }
    }
    return found;
}

static bool from_extra_cylinders(SioGeometry *geometry, uint32_t size)
{
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        for (unsigned i = 1; row->name && i <= MAX_EXTRA_CYLINDERS; i++) {
            if (size == sio_geometry_size(row) + i * cylinder_bytes(row)) {
                *geometry = *row;
                geometry->cylinders += i;
                geometry->name = NULL;
                return true;
            }
        }
    }
    return false;
}

static bool from_trailer(SioGeometry *geometry, uint32_t size)
{
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        uint32_t disk = sio_geometry_size(row);

        if (row->name && size > disk && size - disk < track_bytes(row)) {
            *geometry = *row;
            return true;
        }
    }
    return false;
}

/* The file is the start of the drive's own disk, or of one that holds it. */
static bool from_start(SioGeometry *geometry, uint32_t size, SioDriveType drive)
{
    static const uint32_t own_disk_kib[SIO_DRIVE__MAX] = {
        [SIO_DRIVE_AUTO] = 1440, [SIO_DRIVE_360] = 360,  [SIO_DRIVE_120] = 1200,
        [SIO_DRIVE_720] = 720,   [SIO_DRIVE_144] = 1440, [SIO_DRIVE_288] = 2880,
    };
    const SioDriveType drives[] = { drive, SIO_DRIVE_144, SIO_DRIVE_288 };

    for (unsigned i = 0; i < G_N_ELEMENTS(drives); i++) {
        uint32_t disk = own_disk_kib[drives[i]] * 1024;

        if (size <= disk) {
            return from_table(geometry, disk, NULL);
        }
    }
    return false;
}

bool sio_geometry_is_known(const SioGeometry *geometry)
{
    uint32_t size = sio_geometry_size(geometry);
    SioGeometry found;

    return (from_table(&found, size, geometry) ||
            from_extra_cylinders(&found, size)) &&
           sio_geometry_same_tracks(&found, geometry);
}

bool sio_geometry_detect(SioGeometry *geometry, const uint8_t *file,
                         uint32_t size, SioDriveType drive, GError **error)
{
    uint32_t padded = sio_round_up(size, SIO_BLOCK_SIZE);
    SioGeometry bpb;
    bool has_bpb = from_bpb(&bpb, file, size);

    if (from_table(geometry, padded, has_bpb ? &bpb : NULL)) {
        return true;
    }
    if (has_bpb) {
        *geometry = bpb;
        return true;
    }
    if (from_extra_cylinders(geometry, padded) ||
        from_trailer(geometry, padded) || from_start(geometry, padded, drive)) {
        return true;
    }
    g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                "a raw image of %u bytes is larger than a 2.88M disk, and no "
                "floppy has that size; is it a hard disk's?",
                size);
    return false;
}

void sio_interleave(SioRawSector *sectors, unsigned count)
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
    uint32_t offset =
        cylinder * cylinder_bytes(geometry) + head * track_bytes(geometry);

    if (cylinder >= geometry->cylinders || head >= geometry->heads) {
        return 0;
    }
    if (geometry->xdf) {
        return sio_xdf_sectors(geometry, cylinder, head, sectors);
    }
    for (unsigned i = 0; i < geometry->sectors; i++) {
        sectors[i] = (SioRawSector){
            .id = { cylinder, head, i + 1, geometry->n },
            .offset = offset + i * sio_sector_size(geometry->n),
        };
    }
    if (geometry->sectors == DMF_SECTORS) {
        sio_interleave(sectors, geometry->sectors);
    }
    return geometry->sectors;
}
