/*
 * PC-98 FDI images, as the Anex86 emulator makes them, read only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "formats.h"
#include "raw.h"

/* Offsets in the header. Each number has 32 bits. */
enum {
    DISK_DATA_OFFSET = 0x08,
    DISK_DATA_SIZE = 0x0c,
    DISK_SECTOR_SIZE = 0x10,
    DISK_SECTORS = 0x14,
    DISK_HEADS = 0x18,
    DISK_CYLINDERS = 0x1c,
    DISK_SIZE = 0x20,
};

/*
 * There is no signature. But the header's data size should agree both with its
 * geometry and with the file's size. Either is enough, so that a damaged or
 * shortened file is still recognised, and gets the right error.
 */
static bool fdi_probe(const uint8_t *file, uint32_t size)
{
    uint32_t offset, length;
    SioGeometry geometry;

    if (size < DISK_SIZE) {
        return false;
    }
    offset = sio_le32(file + DISK_DATA_OFFSET);
    length = sio_le32(file + DISK_DATA_SIZE);
    if (offset < DISK_SIZE || offset > UINT16_MAX || !length ||
        length > SIO_IMAGE_MAX_SIZE) {
        return false;
    }
    if (sio_geometry_init(&geometry, sio_le32(file + DISK_CYLINDERS),
                          sio_le32(file + DISK_HEADS),
                          sio_le32(file + DISK_SECTORS),
                          sio_le32(file + DISK_SECTOR_SIZE)) &&
        sio_geometry_size(&geometry) == length) {
        return true;
    }
    return offset + length == size && !sio_geometry_is_usual_size(size);
}

static bool fdi_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header = reader->data, *data;
    uint32_t length = sio_le32(header + DISK_DATA_SIZE);
    SioGeometry geometry;

    reader->name = "PC-98 FDI image";
    medium->info.variant = "PC-98 FDI";
    if (!sio_raw_header_geometry(reader, DISK_SECTOR_SIZE, &geometry,
                                 sio_le32(header + DISK_CYLINDERS),
                                 sio_le32(header + DISK_HEADS),
                                 sio_le32(header + DISK_SECTORS),
                                 sio_le32(header + DISK_SECTOR_SIZE), 0)) {
        return false;
    }
    if (length != sio_geometry_size(&geometry)) {
        return sio_damaged(reader, DISK_DATA_SIZE,
                           "its geometry has %u bytes, not %u",
                           sio_geometry_size(&geometry), length);
    }
    data = sio_take_at(reader, sio_le32(header + DISK_DATA_OFFSET), length,
                       "the sectors");
    if (data) {
        sio_raw_add_tracks(medium, &geometry, data, length);
    }
    return data;
}

const SioImageOps sio_fdi_ops = {
    .name = "fdi",
    .description = "a PC-98 FDI image",
    .extensions = { ".fdi" },
    .probe = fdi_probe,
    .parse = fdi_parse,
};
