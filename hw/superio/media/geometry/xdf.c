/*
 * XDF: where the blocks of the flat file lie on the disk
 *
 * IBM has three formats. fdutils' xdfcopy adds two denser ones, called XXDF.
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
    uint8_t track_blocks; /* what its BPB gives as sectors a track */
    XdfRun runs[XDF_MAX_PIECES];
    XdfSector sectors[XDF_MAX_PIECES]; /* in the file's order */
    uint16_t slot_bytes;
} XdfMap;

/* clang-format off */
static const XdfMap maps[] = {
    {   /* 5.25", high density */
        .track_blocks = 19,
        .runs = { { 0, 0, 0x81, 8 }, { 8, 1, 0x81, 2 }, { 10, 0, 0x01, 8 },
                  { 19, 1, 0x83, 14 } },
        .sectors = { { 0, 3, 0 }, { 0, 6, 8 }, { 1, 2, 1 }, { 0, 2, 5 },
                     { 1, 6, 9 }, { 1, 3, 4 } },
        .slot_bytes = 231,
    },
    {   /* 3.5", high density */
        .track_blocks = 23,
        .runs = { { 0, 0, 0x81, 11 }, { 11, 1, 0x81, 1 }, { 12, 0, 0x01, 8 },
                  { 23, 1, 0x82, 14 }, { 42, 1, 0x90, 4 } },
        .sectors = { { 0, 3, 0 }, { 0, 4, 6 }, { 1, 6, 15 }, { 0, 2, 4 },
                     { 1, 2, 9 }, { 0, 6, 13 }, { 1, 4, 2 }, { 1, 3, 11 } },
        .slot_bytes = 312,
    },
    {   /* 3.5", extra density. xdfcopy skips the sector of block 63. */
        .track_blocks = 46,
        .runs = { { 0, 0, 0x81, 23 }, { 23, 0, 0x01, 8 }, { 45, 0, 0x98, 6 },
                  { 51, 1, 0x81, 8 }, { 63, 1, 0x89, 29 } },
        .sectors = { { 0, 3, 0 }, { 0, 4, 4 }, { 0, 5, 11 }, { 0, 7, 24 },
                     { 1, 3, 1 }, { 1, 4, 5 }, { 1, 5, 12 }, { 1, 7, 25 } },
        .slot_bytes = 351,
    },
    {   /* XXDF, high density. xdfcopy skips the sector of block 43. */
        .track_blocks = 24,
        .runs = { { 0, 0, 0x81, 12 }, { 12, 1, 0x81, 1 }, { 13, 0, 0x01, 8 },
                  { 25, 1, 0x82, 14 }, { 43, 1, 0x90, 5 } },
        .sectors = { { 0, 5, 0 }, { 1, 6, 19 }, { 0, 6, 17 }, { 1, 5, 2 } },
        .slot_bytes = 246,
    },
    {   /* XXDF, extra density */
        .track_blocks = 48,
        .runs = { { 0, 0, 0x81, 22 }, { 22, 0, 0x01, 8 }, { 43, 0, 0x97, 9 },
                  { 52, 1, 0x81, 5 }, { 62, 1, 0x86, 34 } },
        .sectors = { { 0, 6, 0 }, { 1, 7, 21 }, { 0, 7, 20 }, { 1, 6, 1 } },
        .slot_bytes = 418,
    },
};
/* clang-format on */

/* Each XDF row of sio_geometries[] has one. */
static const XdfMap *find_map(const SioGeometry *geometry)
{
    const XdfMap *map = maps;

    while (map->track_blocks != geometry->sectors) {
        map++;
    }
    return map;
}

uint32_t sio_xdf_small_disk(const SioGeometry *geometry)
{
    const XdfRun *run = find_map(geometry)->runs;

    while (run->r != 1) {
        run++;
    }
    return run->block * XDF_BLOCK;
}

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
    const XdfMap *map = find_map(geometry);
    SioTrackLayout layout =
        sio_layout_standard(SIO_ENCODING_MFM, geometry->kbps);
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
