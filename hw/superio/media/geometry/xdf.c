/*
 * XDF: where the blocks of the flat file lie on the disk
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "geometry.h"

#define XDF_BLOCK 512
#define XDF_FIRST_R 0x80
#define XDF_MAX_PIECES 8

/*
 * An XDF track is formatted as a row of equal, short sectors, here called
 * slots, and each long sector is written over several. This is how many slots
 * each cylinder is skewed from the one before; the value is our choice.
 */
#define XDF_SKEW_SLOTS 14

/* Cylinder 0: @count sectors of 512 bytes, from @r, hold blocks from @block. */
typedef struct XdfRun {
    uint8_t block, head, r, count;
} XdfRun;

/* Other cylinders: a sector, whose ID stands in @slot. */
typedef struct XdfSector {
    uint8_t head, n, slot;
} XdfSector;

typedef struct XdfMap {
    XdfRun runs[XDF_MAX_PIECES];
    XdfSector sectors[XDF_MAX_PIECES]; /* in the file's order */
    uint16_t slot_bytes;
} XdfMap;

/* clang-format off */
static const XdfMap xdf_35 = {
    .runs = { { 0, 0, 0x81, 11 }, { 11, 1, 0x81, 1 }, { 12, 0, 0x01, 8 },
              { 23, 1, 0x82, 14 }, { 42, 1, 0x90, 4 } },
    .sectors = { { 0, 3, 0 }, { 0, 4, 6 }, { 1, 6, 15 }, { 0, 2, 4 },
                 { 1, 2, 9 }, { 0, 6, 13 }, { 1, 4, 2 }, { 1, 3, 11 } },
    .slot_bytes = 312,
};

static const XdfMap xdf_525 = {
    .runs = { { 0, 0, 0x81, 8 }, { 8, 1, 0x81, 2 }, { 10, 0, 0x01, 8 },
              { 19, 1, 0x83, 14 } },
    .sectors = { { 0, 3, 0 }, { 0, 6, 8 }, { 1, 2, 1 }, { 0, 2, 5 },
                 { 1, 6, 9 }, { 1, 3, 4 } },
    .slot_bytes = 231,
};
/* clang-format on */

static unsigned first_cylinder(const XdfMap *map, unsigned head,
                               SioRawSector *sectors)
{
    unsigned count = 0;

    for (const XdfRun *run = map->runs; run->count; run++) {
        for (unsigned i = 0; run->head == head && i < run->count; i++) {
            sectors[count++] = (SioRawSector){
                .id = { 0, head, run->r + i, 2 },
                .offset = (run->block + i) * XDF_BLOCK,
            };
        }
    }
    return count;
}

unsigned sio_xdf_sectors(const SioGeometry *geometry, unsigned cylinder,
                         unsigned head, SioRawSector *sectors)
{
    const XdfMap *map = geometry->drive == SIO_DRIVE_120 ? &xdf_525 : &xdf_35;
    SioTrackLayout layout = sio_layout_standard(SIO_ENCODING_MFM, 500);
    uint32_t offset = cylinder * 2 * geometry->sectors * XDF_BLOCK;
    uint32_t start = sio_layout_id_pos(&layout, 0) +
                     cylinder * XDF_SKEW_SLOTS * map->slot_bytes;
    unsigned count = 0;

    if (cylinder == 0) {
        return first_cylinder(map, head, sectors);
    }
    for (unsigned i = 0; i < XDF_MAX_PIECES && map->sectors[i].n; i++) {
        const XdfSector *sector = &map->sectors[i];

        if (sector->head == head) {
            sectors[count++] = (SioRawSector){
                .id = { cylinder, head, XDF_FIRST_R + sector->n, sector->n },
                .offset = offset,
                .id_pos = start + sector->slot * map->slot_bytes,
            };
        }
        offset += sio_sector_size(sector->n);
    }
    return count;
}
