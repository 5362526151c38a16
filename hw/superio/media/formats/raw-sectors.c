/*
 * Matching a track's records with the sectors that a raw geometry has
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "raw.h"

int sio_raw_find_record(const SioTrack *track, SioSectorId id)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (sio_sector_id_equal(track->records[i].id, id)) {
            return (int)i;
        }
    }
    return -1;
}

static SioTrack *build_track(const SioGeometry *geometry, unsigned cylinder,
                             unsigned head, const uint8_t *data,
                             uint32_t length)
{
    SioTrackLayout layout = sio_geometry_layout(geometry);
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count = sio_geometry_sectors(geometry, cylinder, head, sectors);
    SioTrack *track = sio_track_new(&layout);
    bool placed = false;

    for (unsigned i = 0; i < count; i++) {
        uint32_t offset = sectors[i].offset;
        uint32_t size = sio_sector_size(sectors[i].id.n);
        SioRecord *record = sio_track_add(track, sectors[i].id, size);

        if (offset < length) {
            memcpy(record->data, data + offset, MIN(size, length - offset));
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

void sio_raw_add_tracks(SioMedium *medium, const SioGeometry *geometry,
                        const uint8_t *data, uint32_t length)
{
    for (unsigned cylinder = 0; cylinder < geometry->cylinders; cylinder++) {
        for (unsigned head = 0; head < geometry->heads; head++) {
            sio_medium_add_track(
                medium, cylinder, head,
                build_track(geometry, cylinder, head, data, length));
        }
    }
    medium->info.geometry = geometry->name;
    medium->info.kbps = geometry->kbps;
    medium->info.best_drive = geometry->drive;
}

bool sio_raw_header_geometry(SioReader *reader, uint32_t offset,
                             SioGeometry *geometry, uint32_t cylinders,
                             uint32_t heads, uint32_t sectors,
                             uint32_t sector_size, unsigned kbps)
{
    if (sio_geometry_init(geometry, cylinders, heads, sectors, sector_size)) {
        geometry->kbps = kbps;
        if (sio_geometry_complete_at_rate(geometry) ||
            sio_geometry_complete(geometry)) {
            return true;
        }
    }
    return sio_damaged(reader, offset,
                       "no disk has %u cylinders, %u heads and %u sectors of "
                       "%u bytes",
                       cylinders, heads, sectors, sector_size);
}

void sio_raw_set_geometry(SioMedium *medium, const SioGeometry *geometry)
{
    medium->geometry = *geometry;
    medium->info.variant = geometry->xdf ? "raw XDF" : "raw";
    medium->info.geometry = geometry->name;
    medium->info.cylinders = geometry->cylinders;
    medium->info.heads = geometry->heads;
    medium->info.kbps = geometry->kbps;
    medium->info.best_drive = geometry->drive;
}

/*
 * XDF tracks are made by formatting short sectors, most of them dummies, and
 * then writing the long ones. Until a record is written it has nothing to
 * lose, so a track that is half made can be kept unsaved.
 */
static bool is_xdf_placeholder(const SioGeometry *geometry,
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
        return SIO_LOSS(LOCATION);
    }
    /* 300 kb/s at 360 rpm is the density that is known as 250 kb/s. */
    if ((track->layout.encoding == SIO_ENCODING_FM) != geometry->fm ||
        sio_layout_density(&track->layout) !=
            (geometry->kbps == 300 ? 250 : geometry->kbps)) {
        losses |= SIO_LOSS(RATE);
    }
    for (unsigned i = 0; i < count; i++) {
        int index = sio_raw_find_record(track, sectors[i].id);

        if (index < 0) {
            losses |= SIO_LOSS(SECTORS);
        } else {
            wanted[index] = true;
        }
    }
    for (unsigned i = 0; i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (!is_xdf_placeholder(geometry, record)) {
            losses |= wanted[i] ? sio_record_losses(record) : SIO_LOSS(SECTORS);
        }
    }
    return losses;
}

void sio_raw_copy_sector(const SioTrack *track, SioSectorId id, uint8_t *out)
{
    uint32_t size = sio_sector_size(id.n);
    int index = sio_raw_find_record(track, id);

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
        sio_raw_copy_sector(track, sectors[i].id, file + sectors[i].offset);
    }
}
