/*
 * A disk in memory: the tracks on each of its cylinders and sides
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

const char *const sio_loss_names[SIO_LOSS__MAX] = {
    [SIO_LOSS_LOCATION] = "a track at this place",
    [SIO_LOSS_RATE] = "this data rate or encoding",
    [SIO_LOSS_SECTORS] = "this set of sector IDs",
    [SIO_LOSS_LENGTH] = "a track this long",
    [SIO_LOSS_SIZE] = "data of another length than its ID says",
    [SIO_LOSS_MIXED_SIZES] = "sectors of several sizes on one track",
    [SIO_LOSS_DELETED] = "deleted data",
    [SIO_LOSS_DATA_CRC] = "a data CRC error",
    [SIO_LOSS_ID_CRC] = "an ID CRC error",
    [SIO_LOSS_NO_DATA] = "an ID with no data",
    [SIO_LOSS_WEAK] = "a weak sector",
    [SIO_LOSS_ORDER] = "the order of the sectors",
    [SIO_LOSS_UNFORMATTED] = "an unformatted track",
    [SIO_LOSS_OVERLAP] = "sectors that overlap",
    [SIO_LOSS_GAP_DATA] = "data in the gaps between sectors",
    [SIO_LOSS_ENCODINGS] = "FM and MFM on one track",
    [SIO_LOSS_HOLES] = "a hole in the surface",
};

SioMedium *sio_medium_new(void)
{
    SioMedium *medium = g_new0(SioMedium, 1);

    medium->stride = 1;
    return medium;
}

void sio_medium_free(SioMedium *medium)
{
    if (!medium) {
        return;
    }
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        SioSlot *slot = &medium->slots[i / 2][i % 2];

        sio_track_free(slot->in_file);
        sio_track_free(slot->unsaved);
        sio_track_free(slot->staged);
    }
    sio_store_clear(&medium->store);
    g_bytes_unref(medium->header);
    g_bytes_unref(medium->trailer);
    g_free(medium->comment);
    g_free(medium);
}

const SioMediumInfo *sio_medium_info(const SioMedium *medium)
{
    return &medium->info;
}

void sio_medium_repair(SioMedium *medium)
{
    sio_store_repair(&medium->store);
}

bool sio_medium_matches_file(const SioMedium *medium)
{
    return sio_store_matches_file(&medium->store);
}

GBytes *sio_medium_fingerprint(const SioMedium *medium)
{
    const GByteArray *fingerprint = medium->store.fingerprint;

    return g_bytes_new(fingerprint->data, fingerprint->len);
}

const SioTrack *sio_medium_image_track(const SioMedium *medium,
                                       unsigned cylinder, unsigned head)
{
    unsigned phys_cyl = cylinder * medium->stride;

    return phys_cyl < SIO_MAX_CYLINDERS ?
               medium->slots[phys_cyl][head].in_file :
               NULL;
}

SioLocation sio_medium_locate(const SioMedium *medium, unsigned position,
                              unsigned head)
{
    bool wide = sio_drive_specs[medium->info.drive].wide_tracks;

    return (SioLocation){ wide ? 2 * position : position, head & 1 };
}

const SioTrack *sio_medium_track(const SioMedium *medium, unsigned position,
                                 unsigned head)
{
    SioLocation place = sio_medium_locate(medium, position, head);

    return sio_slot_track(SIO_SLOT(medium, place));
}

unsigned sio_record_losses(const SioRecord *record)
{
    unsigned flags = record->flags;
    uint32_t size = sio_sector_size(record->id.n);
    bool odd_size = record->size != size || record->stored != size;

    return (flags & SIO_RECORD_DELETED ? SIO_LOSS(DELETED) : 0) |
           (flags & SIO_RECORD_DATA_CRC ? SIO_LOSS(DATA_CRC) : 0) |
           (flags & SIO_RECORD_ID_CRC ? SIO_LOSS(ID_CRC) : 0) |
           (flags & SIO_RECORD_NO_DATA ? SIO_LOSS(NO_DATA) :
            odd_size                   ? SIO_LOSS(SIZE) :
                                         0) |
           (record->copies > 1 ? SIO_LOSS(WEAK) : 0);
}

bool sio_track_is_blank(const SioTrack *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (!(track->records[i].flags & SIO_RECORD_BLANK)) {
            return false;
        }
    }
    return true;
}

unsigned sio_medium_losses(const SioMedium *medium, SioLocation place,
                           const SioTrack *track)
{
    unsigned cylinder = place.phys_cyl / medium->stride;

    if (place.phys_cyl % medium->stride) {
        /* Between two cylinders; only a container can renumber them. */
        if (!medium->ops->assemble) {
            return SIO_LOSS(LOCATION);
        }
        cylinder = place.phys_cyl;
    }
    return medium->ops->losses(medium, cylinder, place.head, track);
}

unsigned sio_medium_unsaved_tracks(const SioMedium *medium)
{
    unsigned count = 0;

    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        count += medium->slots[i / 2][i % 2].unsaved != NULL;
    }
    return count;
}

bool sio_medium_count_expanded(SioMedium *medium, uint32_t bytes,
                               GError **error)
{
    if (bytes > SIO_IMAGE_MAX_SIZE - medium->expanded) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "this is %s that expands past the limit of %d MiB",
                    medium->ops->description, SIO_IMAGE_MAX_MIB);
        return false;
    }
    medium->expanded += bytes;
    return true;
}

SioSlot *sio_medium_add_track(SioMedium *medium, unsigned cylinder,
                              unsigned head, SioTrack *track)
{
    SioSlot *slot = &medium->slots[cylinder][head];
    SioTrack *other = slot->in_file;

    medium->info.cylinders = MAX(medium->info.cylinders, cylinder + 1);
    medium->info.heads = MAX(medium->info.heads, head + 1);
    if (other && other->count && track->count) {
        /* Saving the disk would lose the one that is left out. */
        medium->duplicate_track = true;
        medium->info.read_only = true;
        medium->store.host->warn(
            medium->store.host,
            "the image has a track twice; the copy with more sectors is used, "
            "and the disk is write-protected");
    }
    if (other && other->count >= track->count) {
        sio_track_free(track);
        return NULL;
    }
    sio_track_free(other);
    slot->in_file = track;
    return slot;
}

void sio_medium_set_stride(SioMedium *medium, unsigned stride)
{
    if (stride == medium->stride) {
        return;
    }
    for (unsigned i = 1; i < SIO_MAX_CYLINDERS / 2; i++) {
        /* In an order that moves each slot before another lands on it. */
        unsigned cylinder = stride == 2 ? SIO_MAX_CYLINDERS / 2 - i : i;

        for (unsigned head = 0; head < 2; head++) {
            SioSlot *from = &medium->slots[cylinder * medium->stride][head];
            SioSlot *to = &medium->slots[cylinder * stride][head];
            SioSlot displaced = *to;

            *to = *from;
            *from = displaced;
        }
    }
    medium->stride = stride;
}
