/*
 * Raw images: nothing but the sectors' data, in a fixed order
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "image.h"

/* The index of the first record with @id, or -1. */
static int find_record(const SioTrack *track, SioSectorId id)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (sio_sector_id_equal(track->records[i].id, id)) {
            return (int)i;
        }
    }
    return -1;
}

void sio_raw_set_geometry(SioMedium *medium, const SioGeometry *geometry)
{
    medium->geometry = *geometry;
    medium->info.variant = geometry->xdf ? "raw XDF" : "raw";
    medium->info.geometry = geometry->name;
    medium->info.cylinders = geometry->cylinders;
    medium->info.heads = geometry->heads;
    medium->info.kbps = geometry->kbps;
    medium->info.needs = geometry->drive;
}

static SioTrack *build_track(const SioGeometry *geometry, unsigned cylinder,
                             unsigned head, const SioReader *file)
{
    SioTrackLayout layout =
        sio_layout_standard(SIO_ENCODING_MFM, geometry->kbps);
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count = sio_geometry_sectors(geometry, cylinder, head, sectors);
    bool placed = false;
    SioTrack *track;

    layout.rpm = sio_drive_specs[geometry->drive].rpm;
    layout.gap3 = geometry->gap3;
    layout.n = geometry->n;
    track = sio_track_new(&layout);
    for (unsigned i = 0; i < count; i++) {
        uint32_t offset = sectors[i].offset;
        uint32_t size = sio_sector_size(sectors[i].id.n);
        SioRecord *record = sio_track_add(track, sectors[i].id, size);

        if (offset < file->size) {
            memcpy(record->data, file->data + offset,
                   MIN(size, file->size - offset));
        }
        sio_track_place(track, record, sectors[i].id_pos);
        placed = sectors[i].id_pos;
    }
    if (placed) {
        sio_track_sort(track);
    } else {
        sio_track_space(track);
    }
    return track;
}

static bool raw_parse(SioMedium *medium, SioReader *reader)
{
    SioGeometry geometry = medium->geometry;

    if (!geometry.cylinders &&
        !sio_geometry_detect(&geometry, reader->data, reader->size,
                             medium->info.drive, reader->error)) {
        sio_raw_blame_foreign(reader->data, reader->size, reader->error);
        return false;
    }
    if (medium->guessed && reader->size != sio_geometry_size(&geometry)) {
        sio_raw_warn_if_foreign(medium->store.host, reader->data, reader->size);
    }
    sio_raw_set_geometry(medium, &geometry);
    for (unsigned cylinder = 0; cylinder < geometry.cylinders; cylinder++) {
        for (unsigned head = 0; head < geometry.heads; head++) {
            sio_medium_add_track(
                medium, cylinder, head,
                build_track(&geometry, cylinder, head, reader));
        }
    }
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

void sio_raw_mark_unreadable(SioMedium *medium, const bool *bad_blocks)
{
    medium->info.unreadable = true;
    for (unsigned i = 0; i < 2u * medium->geometry.cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].stored;
        SioRawSector sectors[SIO_RAW_MAX_SECTORS];
        unsigned count =
            sio_geometry_sectors(&medium->geometry, i / 2, i % 2, sectors);

        for (unsigned j = 0; j < count; j++) {
            if (any_bad_block(medium, bad_blocks, &sectors[j])) {
                SioRecord *record =
                    &track->records[find_record(track, sectors[j].id)];

                record->flags |= SIO_RECORD_DATA_CRC;
            }
        }
    }
}

/*
 * XDF tracks are made by formatting short sectors, most of them dummies, and
 * then writing the long ones. Until a record is written it has nothing to
 * lose, so a track that is on its way counts as held.
 */
static bool xdf_scaffolding(const SioGeometry *geometry,
                            const SioRecord *record)
{
    return geometry->xdf && (record->flags & SIO_RECORD_BLANK);
}

unsigned sio_raw_losses(const SioGeometry *geometry, unsigned cylinder,
                        unsigned head, const SioTrack *track)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count = sio_geometry_sectors(geometry, cylinder, head, sectors);
    bool wanted[SIO_TRACK_MAX_RECORDS] = { 0 };
    unsigned losses = 0;

    if (!count) {
        return SIO_LOSS(PLACE);
    }
    if (track->layout.encoding != SIO_ENCODING_MFM ||
        sio_layout_density(&track->layout) != geometry->kbps) {
        losses |= SIO_LOSS(RATE);
    }
    for (unsigned i = 0; i < count; i++) {
        int index = find_record(track, sectors[i].id);

        if (index < 0) {
            losses |= SIO_LOSS(SECTORS);
        } else {
            wanted[index] = true;
        }
    }
    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (!xdf_scaffolding(geometry, record)) {
            losses |= wanted[i] ? sio_record_losses(record) : SIO_LOSS(SECTORS);
        }
    }
    return losses;
}

static unsigned raw_losses(const SioMedium *medium, unsigned cylinder,
                           unsigned head, const SioTrack *track)
{
    /* Only a read error of the host gives one, and no write does. */
    return sio_raw_losses(&medium->geometry, cylinder, head, track) &
           ~SIO_LOSS(DATA_CRC);
}

/* Fills @out with a sector's data, as far as @track has it. */
static void copy_sector(const SioTrack *track, SioSectorId id, uint8_t *out)
{
    uint32_t size = sio_sector_size(id.n);
    int index = find_record(track, id);

    memset(out, index < 0 ? 0 : track->layout.filler, size);
    if (index >= 0) {
        const SioRecord *record = &track->records[index];

        memcpy(out, record->data, MIN(size, record->stored));
    }
}

void sio_raw_flatten(const SioGeometry *geometry, unsigned cylinder,
                     unsigned head, const SioTrack *track, uint8_t *file)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count = sio_geometry_sectors(geometry, cylinder, head, sectors);

    for (unsigned i = 0; i < count; i++) {
        copy_sector(track, sectors[i].id, file + sectors[i].offset);
    }
}

static void raw_encode(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track, GByteArray *out)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count =
        sio_geometry_sectors(&medium->geometry, cylinder, head, sectors);

    for (unsigned i = 0; i < count; i++) {
        SioSectorId id = sectors[i].id;

        copy_sector(track, id, sio_put_fill(out, 0, sio_sector_size(id.n)));
    }
}

/* A sector that the file lacks. */
typedef struct Change {
    const SioTrack *track;
    SioRawSector sector;
} Change;

static int compare_offsets(const void *a, const void *b)
{
    const Change *first = a, *second = b;

    return (int)first->sector.offset - (int)second->sector.offset;
}

static void list_changes(const SioMedium *medium, SioPlace place,
                         GArray *changes)
{
    const SioSlot *slot = &medium->slots[place.ring][place.head];
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count = sio_geometry_sectors(
        &medium->geometry, place.ring / medium->stride, place.head, sectors);

    for (unsigned i = 0; i < count; i++) {
        Change change = { slot->staged, sectors[i] };
        int index = find_record(slot->staged, sectors[i].id);

        if (slot->held ||
            (slot->staged->records[index].flags & SIO_RECORD_DIRTY)) {
            g_array_append_val(changes, change);
        }
    }
}

/* Checks the first change, and makes room for the last. */
static SioWriteResult prepare_file(SioMedium *medium, const Change *first,
                                   const Change *last)
{
    uint32_t end = last->sector.offset + sio_sector_size(last->sector.id.n);

    if (medium->guessed && first->sector.offset == 0) {
        const SioRecord *record =
            &first->track->records[find_record(first->track, first->sector.id)];

        if (sio_image_probe(record->data, record->stored) != &sio_raw_ops) {
            medium->store.host->warn(
                medium->store.host,
                "refused a write that would make this raw image open as "
                "another format; image-format=raw allows it");
            return SIO_WRITE_REFUSED;
        }
    }
    /* To the disk's full size: one in between could open as another disk. */
    if (end > medium->store.size) {
        return sio_store_resize(&medium->store,
                                sio_geometry_size(&medium->geometry));
    }
    return SIO_WRITE_OK;
}

static SioWriteResult raw_save(SioMedium *medium, const SioPlace *places,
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

    result = prepare_file(medium, &changes[0], &changes[list->len - 1]);
    for (unsigned i = 0; result == SIO_WRITE_OK && i < list->len; i++) {
        const SioRawSector *sector = &changes[i].sector;
        uint32_t size = sio_sector_size(sector->id.n);
        uint32_t end = sector->offset + size;

        copy_sector(changes[i].track, sector->id, sio_put_fill(run, 0, size));
        if (i + 1 == list->len || changes[i + 1].sector.offset != end) {
            result = sio_store_write(&medium->store, end - run->len, run->data,
                                     run->len);
            g_byte_array_set_size(run, 0);
        }
    }
    return result;
}

const SioImageOps sio_raw_ops = {
    .format = SIO_IMAGE_RAW,
    .name = "a raw image",
    .parse = raw_parse,
    .losses = raw_losses,
    .encode = raw_encode,
    .save = raw_save,
    .adopt = sio_raw_adopt,
};
