/*
 * Raw images: nothing but the sectors' data, in a fixed order
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "raw.h"

/* A file with a whole track more than its geometry has must be another disk. */
static bool check_given_geometry(const SioGeometry *geometry, SioReader *reader)
{
    uint32_t size = sio_geometry_size(geometry);

    if (reader->size <= sio_round_up(size, SIO_BLOCK_SIZE) ||
        reader->size - size < sio_geometry_track_size(geometry)) {
        return true;
    }
    g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                "the file has %u bytes, but a disk of %ux%ux%ux%u has only %u; "
                "give another geometry, or none",
                reader->size, geometry->cylinders, geometry->heads,
                geometry->sectors, sio_sector_size(geometry->n), size);
    return false;
}

static bool raw_parse(SioMedium *medium, SioReader *reader)
{
    SioGeometry geometry = medium->geometry;

    if (geometry.given && !check_given_geometry(&geometry, reader)) {
        return false;
    }
    if (!geometry.cylinders &&
        !sio_geometry_detect(&geometry, reader->data, reader->size,
                             medium->info.drive, reader->error)) {
        return false;
    }
    sio_raw_add_tracks(medium, &geometry, reader->data, reader->size);
    sio_raw_set_geometry(medium, &geometry);
    return true;
}

static bool any_bad_block(const SioMedium *medium, const bool *bad_blocks,
                          const SioRawSector *sector)
{
    uint32_t end =
        MIN(sector->offset + sio_sector_size(sector->id.n), medium->store.size);

    for (uint32_t at = sector->offset; at < end; at += SIO_BLOCK_SIZE) {
        if (bad_blocks[at / SIO_BLOCK_SIZE]) {
            return true;
        }
    }
    return false;
}

static bool raw_mark_unreadable(SioMedium *medium, const bool *bad_blocks)
{
    /* Without its first block, only its size shows that a file is raw. */
    if (bad_blocks[0] && medium->format_probed &&
        sio_geometry_size(&medium->geometry) != medium->store.size) {
        return false;
    }
    for (unsigned i = 0; i < 2u * medium->geometry.cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].in_file;
        SioRawSector sectors[SIO_RAW_MAX_SECTORS];
        unsigned count =
            sio_geometry_sectors(&medium->geometry, i / 2, i % 2, sectors);

        for (unsigned j = 0; j < count; j++) {
            if (any_bad_block(medium, bad_blocks, &sectors[j])) {
                SioRecord *record =
                    &track->records[sio_raw_find_record(track, sectors[j].id)];

                record->flags |= SIO_RECORD_DATA_CRC;
            }
        }
    }
    return true;
}

static unsigned raw_losses(const SioMedium *medium, unsigned cylinder,
                           unsigned head, const SioTrack *track)
{
    /* A CRC error here stands for the host's read error, so none is lost. */
    return sio_raw_losses(&medium->geometry, cylinder, head, track) &
           ~SIO_LOSS(DATA_CRC);
}

static void raw_encode(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track, GByteArray *out)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count =
        sio_geometry_sectors(&medium->geometry, cylinder, head, sectors);

    for (unsigned i = 0; i < count; i++) {
        SioSectorId id = sectors[i].id;

        sio_raw_copy_sector(track, id,
                            sio_put_fill(out, 0, sio_sector_size(id.n)));
    }
}

/* A sector that has to be written to the file. */
typedef struct Change {
    const SioTrack *track;
    SioRawSector sector;
} Change;

static int compare_offsets(const void *a, const void *b)
{
    const Change *first = a, *second = b;

    return (int)first->sector.offset - (int)second->sector.offset;
}

static void list_changes(const SioMedium *medium, SioLocation place,
                         GArray *changes)
{
    const SioSlot *slot = SIO_SLOT(medium, place);
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count =
        sio_geometry_sectors(&medium->geometry, place.phys_cyl / medium->stride,
                             place.head, sectors);

    for (unsigned i = 0; i < count; i++) {
        Change change = { slot->staged, sectors[i] };
        int index = sio_raw_find_record(slot->staged, sectors[i].id);

        if (slot->unsaved ||
            (slot->staged->records[index].flags & SIO_RECORD_DIRTY)) {
            g_array_append_val(changes, change);
        }
    }
}

/* A short file grows to the whole disk, as any other size could be another. */
static uint32_t size_to_hold(const SioMedium *medium,
                             const SioRawSector *sector)
{
    return sector->offset + sio_sector_size(sector->id.n) <=
                   medium->store.size ?
               medium->store.size :
               sio_geometry_size(&medium->geometry);
}

static SioWriteResult make_room(SioMedium *medium, const SioRawSector *last)
{
    uint32_t size = size_to_hold(medium, last);

    return size == medium->store.size ? SIO_WRITE_OK :
                                        sio_store_resize(&medium->store, size);
}

/* Copies what a track's sectors will have of the file's bytes from @start. */
static void copy_from_track(const SioMedium *medium, unsigned cylinder,
                            unsigned head, uint32_t start, uint32_t length,
                            uint8_t *out)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count =
        sio_geometry_sectors(&medium->geometry, cylinder, head, sectors);
    const SioSlot *slot = &medium->slots[cylinder * medium->stride][head];
    const SioTrack *track =
        slot->staged && !(slot->formatted &&
                          raw_losses(medium, cylinder, head, slot->staged)) ?
            slot->staged :
            slot->in_file;

    for (unsigned i = 0; track && i < count; i++) {
        uint32_t offset = sectors[i].offset, from = MAX(start, offset);
        uint32_t to =
            MIN(start + length, offset + sio_sector_size(sectors[i].id.n));
        uint8_t sector[SIO_MAX_SECTOR_SIZE];

        if (from < to) {
            sio_raw_copy_sector(track, sectors[i].id, sector);
            memcpy(out + (from - start), sector + (from - offset), to - from);
        }
    }
}

static void copy_from_disk(const SioMedium *medium, uint32_t start,
                           uint32_t length, uint8_t *out)
{
    const SioGeometry *geometry = &medium->geometry;
    uint32_t cylinder_size = sio_geometry_size(geometry) / geometry->cylinders;

    for (unsigned c = start / cylinder_size;
         c < geometry->cylinders && c * cylinder_size < start + length; c++) {
        for (unsigned head = 0; head < geometry->heads; head++) {
            copy_from_track(medium, c, head, start, length, out);
        }
    }
}

static void raw_ends_after_save(const SioMedium *medium,
                                const SioLocation *places, unsigned count,
                                SioFileEnds *ends)
{
    g_autoptr(GArray) changes = g_array_new(false, false, sizeof(Change));

    *ends = (SioFileEnds){ .size = medium->store.size };
    for (unsigned i = 0;
         ends->size < sio_geometry_size(&medium->geometry) && i < count; i++) {
        list_changes(medium, places[i], changes);
    }
    for (unsigned i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);

        ends->size = MAX(ends->size, size_to_hold(medium, &change->sector));
    }
    copy_from_disk(medium, 0, sizeof(ends->head), ends->head);
    if (ends->size >= sizeof(ends->tail)) {
        copy_from_disk(medium, ends->size - sizeof(ends->tail),
                       sizeof(ends->tail), ends->tail);
    }
}

static SioWriteResult raw_save(SioMedium *medium, const SioLocation *places,
                               unsigned count)
{
    g_autoptr(GArray) list = g_array_new(false, false, sizeof(Change));
    g_autoptr(GByteArray) run = g_byte_array_new();
    SioWriteResult result;
    const Change *changes;

    for (unsigned i = 0; i < count; i++) {
        list_changes(medium, places[i], list);
    }
    if (!list->len) {
        return SIO_WRITE_OK;
    }
    g_array_sort(list, compare_offsets);
    changes = &g_array_index(list, Change, 0);

    result = make_room(medium, &changes[list->len - 1].sector);
    for (unsigned i = 0; result == SIO_WRITE_OK && i < list->len; i++) {
        const SioRawSector *sector = &changes[i].sector;
        uint32_t size = sio_sector_size(sector->id.n);
        uint32_t end = sector->offset + size;

        sio_raw_copy_sector(changes[i].track, sector->id,
                            sio_put_fill(run, 0, size));
        if (i + 1 == list->len || changes[i + 1].sector.offset != end) {
            result = sio_store_write(&medium->store, end - run->len, run->data,
                                     run->len);
            g_byte_array_set_size(run, 0);
        }
    }
    return result;
}

const SioImageOps sio_raw_ops = {
    .name = "raw",
    .description = "a raw image",
    .has_geometry = true,
    .parse = raw_parse,
    .mark_unreadable = raw_mark_unreadable,
    .losses = raw_losses,
    .encode = raw_encode,
    .save = raw_save,
    .ends_after_save = raw_ends_after_save,
    .reformat = sio_raw_reformat,
    .reformat_hint = "or format the whole disk before writing to it",
};
