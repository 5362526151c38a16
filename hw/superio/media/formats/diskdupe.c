/*
 * DiskDupe (DDI) images, read only
 *
 * The file is in units of one track. The first is the header, with a map that
 * says which unit has each track. Tracks that DOS does not use may be left out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "raw.h"

#define SECTOR_SIZE 512
#define HEADS 2

/* Offsets in the header, and in an entry of its map */
enum {
    DISK_ZEROS = 4, /* before them: "IM", 0, and a byte that varies */
    DISK_TYPE = 10,
    DISK_MAP = 100,
};

enum {
    ENTRY_PRESENT,
    ENTRY_UNIT,
    ENTRY_SIZE = 6
};

static const struct {
    uint8_t cylinders, sectors;
} types[] = {
    [1] = { 40, 9 },
    [2] = { 80, 15 },
    [3] = { 80, 9 },
    [4] = { 80, 18 },
};

static bool diskdupe_probe(const uint8_t *file, uint32_t size)
{
    return size > DISK_TYPE && !memcmp(file, "IM", sizeof("IM")) &&
           !sio_trim_zeros(file + DISK_ZEROS, DISK_TYPE - DISK_ZEROS);
}

/* Where the file has a track, or 0. With an empty map, they are in order. */
static unsigned unit_of(const uint8_t *header, unsigned track)
{
    const uint8_t *entry = header + DISK_MAP + (size_t)track * ENTRY_SIZE;

    if (!header[DISK_MAP + ENTRY_PRESENT]) {
        return track + 1;
    }
    return entry[ENTRY_PRESENT] ? entry[ENTRY_UNIT] : 0;
}

static bool diskdupe_parse(SioMedium *medium, SioReader *reader)
{
    unsigned type = reader->data[DISK_TYPE];
    g_autofree uint8_t *data = NULL;
    bool has_map, cut_short = false;
    SioGeometry geometry;
    uint32_t unit;

    reader->name = "DiskDupe image";
    medium->info.variant = "DiskDupe";
    if (!type || type >= G_N_ELEMENTS(types)) {
        return sio_damaged(reader, DISK_TYPE, "there is no disk type %u", type);
    }
    unit = types[type].sectors * SECTOR_SIZE;
    if (!sio_take(reader, unit, "the header") ||
        !sio_raw_header_geometry(reader, DISK_TYPE, &geometry,
                                 types[type].cylinders, HEADS,
                                 types[type].sectors, SECTOR_SIZE, 0)) {
        return false;
    }

    has_map = reader->data[DISK_MAP + ENTRY_PRESENT];
    data = g_malloc0(sio_geometry_size(&geometry));
    for (unsigned i = 0; i < HEADS * geometry.cylinders; i++) {
        uint32_t offset = unit_of(reader->data, i) * unit;

        if (offset && offset < reader->size) {
            memcpy(data + (size_t)i * unit, reader->data + offset,
                   MIN(unit, reader->size - offset));
        }
        cut_short |=
            offset + unit > reader->size && (has_map || offset < reader->size);
    }
    if (cut_short) {
        medium->store.host->warn(medium->store.host,
                                 "this DiskDupe image is cut short; the "
                                 "sectors that it lacks read as zeros");
    }
    sio_raw_add_tracks(medium, &geometry, data, sio_geometry_size(&geometry));
    return true;
}

const SioImageOps sio_diskdupe_ops = {
    .name = "diskdupe",
    .description = "a DiskDupe image",
    .extensions = { ".ddi" },
    .probe = diskdupe_probe,
    .parse = diskdupe_parse,
};
