/*
 * Raw images: nothing but the sectors' data, in a fixed order
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "raw.h"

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
        sio_track_space_records(track);
    }
    return track;
}

static bool raw_parse(SioMedium *medium, SioReader *reader)
{
    SioGeometry geometry = medium->geometry;

    if (!geometry.cylinders &&
        !sio_geometry_detect(&geometry, reader->data, reader->size,
                             medium->info.drive, reader->error)) {
        sio_raw_explain_foreign(reader->data, reader->size, reader->error);
        return false;
    }
    if (medium->format_probed && reader->size != sio_geometry_size(&geometry)) {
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

static const SioRecord *raw_file_start(const SioMedium *medium,
                                       SioLocation place)
{
    g_autoptr(GArray) changes = NULL;

    if (place.phys_cyl || place.head) {
        return NULL;
    }
    changes = g_array_new(false, false, sizeof(Change));
    list_changes(medium, place, changes);
    for (unsigned i = 0; i < changes->len; i++) {
        const Change *change = &g_array_index(changes, Change, i);

        if (change->sector.offset == 0) {
            return change->track->records +
                   sio_raw_find_record(change->track, change->sector.id);
        }
    }
    return NULL;
}

/* A short file grows to the whole disk, as any other size could be another. */
static SioWriteResult make_room(SioMedium *medium, const SioRawSector *last)
{
    if (last->offset + sio_sector_size(last->id.n) <= medium->store.size) {
        return SIO_WRITE_OK;
    }
    return sio_store_resize(&medium->store,
                            sio_geometry_size(&medium->geometry));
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
    .file_start = raw_file_start,
    .reformat = sio_raw_reformat,
    .reformat_hint = "a raw image takes a new geometry once every track is "
                     "formatted with it, and one of 40 cylinders only in a "
                     "5.25-inch drive",
};
