/*
 * Working out a raw image's geometry from its size and its first sector
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../bytes.h"
#include "../journal/fingerprint.h"
#include "geometry.h"

#define MAX_EXTRA_CYLINDERS 4

/* Offsets in a boot sector, of the parts of its BIOS parameter block */
enum {
    BPB_SECTOR_SIZE = 0x0b,
    BPB_TOTAL = 0x13,
    BPB_SECTORS = 0x18,
    BPB_HEADS = 0x1a,
    BPB_END = 0x1c,
};

#define XDF_SMALL_DISK_SECTORS 8

/*
 * Some XDF geometries have as many sectors as a plain one. Such a file is XDF
 * only if it also has the BPB of XDF's eight-sector compatibility disk (see
 * sio_xdf_small_disk()), where a plain disk has its second FAT.
 */
static bool can_be_xdf(const SioGeometry *geometry, const uint8_t *file,
                       uint32_t size)
{
    uint32_t at = sio_xdf_small_disk(geometry);

    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if (!row->xdf && row->sectors == geometry->sectors) {
            return at + BPB_END <= size &&
                   sio_le16(file + at + BPB_TOTAL) == XDF_SMALL_DISK_SECTORS &&
                   sio_le16(file + at + BPB_SECTORS) == XDF_SMALL_DISK_SECTORS;
        }
    }
    return true;
}

/* The BIOS parameter block of a FAT file system describes its disk. */
static bool from_bpb(SioGeometry *geometry, const uint8_t *file, uint32_t size)
{
    uint32_t sector_size, total, sectors, heads, cylinders;

    if (size < BPB_END) {
        return false;
    }
    sector_size = sio_le16(file + BPB_SECTOR_SIZE);
    total = sio_le16(file + BPB_TOTAL);
    sectors = sio_le16(file + BPB_SECTORS);
    heads = sio_le16(file + BPB_HEADS);
    if (!total ||
        !sio_geometry_init(geometry, 1, heads, sectors, sector_size)) {
        return false;
    }

    /* Only whole blocks count: the host may have padded the last. */
    total = MAX(total, (sio_round_up(size, SIO_BLOCK_SIZE) - SIO_BLOCK_SIZE) /
                               sector_size +
                           1);
    cylinders = sio_round_up(total, sectors * heads) / (sectors * heads);
    if (!sio_geometry_init(geometry, cylinders, heads, sectors, sector_size)) {
        return false;
    }
    /* An XDF disk says that it has the sectors of its flat file, such as 23. */
    geometry->xdf = true;
    if (sio_geometry_complete(geometry) && can_be_xdf(geometry, file, size)) {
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

/* A named size, with a few more cylinders. */
static bool from_extra_cylinders(SioGeometry *geometry, uint32_t size)
{
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        for (unsigned i = 1; row->name && i <= MAX_EXTRA_CYLINDERS; i++) {
            if (size == sio_geometry_size(row) +
                            i * row->heads * sio_geometry_track_size(row)) {
                *geometry = *row;
                geometry->cylinders += i;
                geometry->name = NULL;
                return true;
            }
        }
    }
    return false;
}

/* A named size, with less than a track of something else after it. */
static bool from_trailer(SioGeometry *geometry, uint32_t size)
{
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        uint32_t disk = sio_geometry_size(row);

        if (row->name && size > disk &&
            size - disk < sio_geometry_track_size(row)) {
            *geometry = *row;
            return true;
        }
    }
    return false;
}

/* Takes the file for the start of the drive's usual disk, or of a larger. */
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
            from_table(geometry, disk, NULL);
            geometry->guessed = true;
            return true;
        }
    }
    return false;
}

bool sio_geometry_is_usual_size(uint32_t size)
{
    SioGeometry found;

    return from_table(&found, size, NULL) || from_extra_cylinders(&found, size);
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
