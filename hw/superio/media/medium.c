/*
 * Reading, writing and formatting a disk, so that its image keeps in step
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

const char *const sio_loss_names[SIO_LOSS__MAX] = {
    [SIO_LOSS_PLACE] = "a track at this place",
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
};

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
    unsigned ring = cylinder * medium->stride;

    return ring < SIO_MAX_CYLINDERS ? medium->slots[ring][head].stored : NULL;
}

static SioPlace place_under(const SioMedium *medium, unsigned position,
                            unsigned head)
{
    bool wide = sio_drive_specs[medium->info.drive].wide_tracks;

    return (SioPlace){ wide ? 2 * position : position, head & 1 };
}

const SioTrack *sio_medium_track(const SioMedium *medium, unsigned position,
                                 unsigned head)
{
    SioPlace place = place_under(medium, position, head);

    return sio_slot_track(&medium->slots[place.ring][place.head]);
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

unsigned sio_medium_losses(const SioMedium *medium, SioPlace place,
                           const SioTrack *track)
{
    unsigned cylinder = place.ring / medium->stride;

    if (place.ring % medium->stride) {
        /* A container then renumbers its cylinders. */
        if (!medium->ops->assemble) {
            return SIO_LOSS(PLACE);
        }
        cylinder = place.ring;
    }
    return medium->ops->losses(medium, cylinder, place.head, track);
}

static SioWriteResult refuse(SioMedium *medium, const char *what,
                             unsigned losses, bool held)
{
    static const char unfinished[] =
        "; a raw image takes a new geometry once every track is formatted "
        "with it, and one of 40 cylinders only in a 5.25-inch drive";
    const unsigned beyond_all = SIO_LOSS(LENGTH) | SIO_LOSS(RATE);
    SioLoss loss = g_bit_nth_lsf(losses, -1);
    bool raw = medium->ops == &sio_raw_ops;
    g_autofree char *line = g_strdup_printf(
        "refused %s: %s cannot hold %s; %s%s", what, medium->ops->name,
        sio_loss_names[loss],
        !raw && (losses & beyond_all) ?
            "nor can any other format" :
        raw && loss != SIO_LOSS_SIZE ?
            "an IMD or EDSK image can (see superio-image convert)" :
            "an EDSK image can (see superio-image convert)",
        raw && held ? unfinished : "");

    medium->store.host->warn(medium->store.host, line);
    return SIO_WRITE_REFUSED;
}

static void stage(SioMedium *medium, SioPlace place, SioTrack *track)
{
    SioSlot *slot = &medium->slots[place.ring][place.head];

    medium->staged += !slot->staged;
    sio_track_free(slot->staged);
    slot->staged = track;
}

SioWriteResult sio_medium_write(SioMedium *medium, unsigned position,
                                unsigned head, unsigned index,
                                const uint8_t *buf, uint32_t length,
                                bool deleted)
{
    SioPlace place = place_under(medium, position, head);
    SioSlot *slot = &medium->slots[place.ring][place.head];
    const SioTrack *old = sio_slot_track(slot);
    g_autoptr(SioTrack) track = NULL;
    unsigned losses;

    if (medium->info.read_only) {
        return SIO_WRITE_REFUSED;
    }
    if (!old || index >= old->count) {
        return SIO_WRITE_HOST_ERROR;
    }
    /* An earlier write has found that the image can hold such a track. */
    if (slot->staged && !slot->formatted && !deleted &&
        sio_track_refill(slot->staged, index, buf, length)) {
        return SIO_WRITE_OK;
    }
    track = sio_track_copy(old);
    sio_track_write(track, index, buf, length, deleted);
    losses = sio_medium_losses(medium, place, track);
    if (losses) {
        return refuse(medium,
                      slot->held ? "a write to a track that is in memory only" :
                                   "a write",
                      losses, slot->held);
    }
    stage(medium, place, g_steal_pointer(&track));
    return SIO_WRITE_OK;
}

SioWriteResult sio_medium_format(SioMedium *medium, unsigned position,
                                 unsigned head, const SioTrackLayout *layout,
                                 const SioSectorId *ids, unsigned count,
                                 const uint8_t *data)
{
    SioPlace place = place_under(medium, position, head);
    SioTrackLayout recorded = *layout;
    g_autoptr(SioTrack) track = NULL;
    unsigned losses;

    if (medium->info.read_only) {
        return SIO_WRITE_REFUSED;
    }
    recorded.rpm = sio_drive_specs[medium->info.drive].rpm;
    track = sio_track_format(&recorded, ids, count, data);
    losses = sio_medium_losses(medium, place, track);
    if (losses && data) {
        return refuse(medium, "a format with data", losses, false);
    }
    stage(medium, place, g_steal_pointer(&track));
    medium->slots[place.ring][place.head].formatted = true;
    return SIO_WRITE_OK;
}

bool sio_medium_pending(const SioMedium *medium)
{
    return medium->staged;
}

void sio_medium_rollback(SioMedium *medium)
{
    for (unsigned i = 0; medium->staged; i++) {
        SioSlot *slot = &medium->slots[i / 2][i % 2];

        if (slot->staged) {
            g_clear_pointer(&slot->staged, sio_track_free);
            slot->formatted = false;
            medium->staged--;
        }
    }
}

/* Makes the staged track the stored one, or else the held one. */
static void install(SioMedium *medium, SioPlace place, bool stored)
{
    SioSlot *slot = &medium->slots[place.ring][place.head];
    SioTrack *track = g_steal_pointer(&slot->staged);

    for (unsigned i = 0; i < track->count; i++) {
        track->records[i].flags &= ~SIO_RECORD_DIRTY;
    }
    slot->reshaped |= stored && (slot->formatted || slot->held ||
                                 medium->ops != &sio_raw_ops);
    g_clear_pointer(&slot->held, sio_track_free);
    if (stored) {
        sio_track_supersede(track, slot->stored);
        slot->stored = track;
    } else {
        slot->held = track;
    }
    slot->formatted = false;
    medium->staged--;
}

/* The staged tracks, by whether the image can hold them. */
typedef struct Commit {
    SioPlace to_store[2 * SIO_MAX_CYLINDERS], to_hold[2 * SIO_MAX_CYLINDERS];
    unsigned storing, holding;
    bool formats; /* some are formats */
    bool data;    /* some have the guest's data */
} Commit;

static void sort_staged(const SioMedium *medium, Commit *commit)
{
    for (unsigned i = 0; commit->storing + commit->holding < medium->staged;
         i++) {
        SioPlace place = { i / 2, i % 2 };
        const SioSlot *slot = &medium->slots[place.ring][place.head];
        bool blank;

        if (!slot->staged) {
            continue;
        }
        blank = slot->formatted && sio_track_is_blank(slot->staged);
        commit->formats |= slot->formatted;
        commit->data |= !blank;
        if (blank && sio_medium_losses(medium, place, slot->staged)) {
            commit->to_hold[commit->holding++] = place;
        } else {
            commit->to_store[commit->storing++] = place;
        }
    }
}

SioWriteResult sio_medium_commit(SioMedium *medium)
{
    SioWriteResult result = SIO_WRITE_OK;
    Commit commit = { 0 };

    sort_staged(medium, &commit);
    if (commit.storing) {
        result = medium->ops->save(medium, commit.to_store, commit.storing);
    }
    /* A format that the file has no room for still succeeds, in memory. */
    if (result == SIO_WRITE_HOST_ERROR ||
        (result == SIO_WRITE_REFUSED && commit.data)) {
        sio_medium_rollback(medium);
        return result;
    }
    for (unsigned i = 0; i < commit.storing; i++) {
        install(medium, commit.to_store[i], result == SIO_WRITE_OK);
    }
    for (unsigned i = 0; i < commit.holding; i++) {
        install(medium, commit.to_hold[i], false);
    }

    if (commit.formats && medium->ops->adopt &&
        medium->ops->adopt(medium) == SIO_WRITE_HOST_ERROR) {
        return SIO_WRITE_HOST_ERROR;
    }
    return SIO_WRITE_OK;
}

unsigned sio_medium_held_tracks(const SioMedium *medium)
{
    unsigned count = 0;

    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        count += medium->slots[i / 2][i % 2].held != NULL;
    }
    return count;
}
