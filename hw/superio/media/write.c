/*
 * Writing and formatting a disk, and committing the changes to its image
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "formats/foreign.h"
#include "formats/table.h"

typedef struct Refusal {
    const SioTrack *track;
    unsigned cylinder, head;
} Refusal;

/* Whether a new image of a format could hold the track that was refused. */
static bool could_hold(const SioImageOps *ops, const void *opaque)
{
    const Refusal *refusal = opaque;
    g_autoptr(SioMedium) empty = NULL;

    if (!ops->assemble) {
        return false;
    }
    empty = sio_medium_new();
    ops->prepare(empty, NULL);
    return !ops->losses(empty, refusal->cylinder, refusal->head,
                        refusal->track);
}

/* Tells the user why the image cannot hold @track, and which formats can. */
static SioWriteResult refuse(SioMedium *medium, const char *what,
                             SioLocation place, const SioTrack *track,
                             const char *hint)
{
    const Refusal refusal = { track, place.phys_cyl / medium->stride,
                              place.head };
    SioLoss loss = g_bit_nth_lsf(sio_medium_losses(medium, place, track), -1);
    g_autofree char *names = sio_image_list_formats(could_hold, &refusal, true);
    g_autoptr(GString) line = g_string_new(NULL);

    g_string_printf(line, "refused %s: %s cannot hold %s; ", what,
                    medium->ops->description, sio_loss_names[loss]);
    if (*names) {
        g_string_append_printf(
            line, "an %s image can (see superio-image convert)", names);
    } else {
        g_string_append(line, "nor can any other format");
    }
    if (hint) {
        g_string_append_printf(line, "; %s", hint);
    }
    medium->store.host->warn(medium->store.host, line->str);
    return SIO_WRITE_REFUSED;
}

static void stage_one(SioMedium *medium, SioLocation place, SioTrack *track,
                      bool formatted)
{
    SioSlot *slot = SIO_SLOT(medium, place);

    medium->staged += !slot->staged;
    sio_track_free(slot->staged);
    slot->staged = track;
    slot->formatted |= formatted;
}

/*
 * Takes @track. If the file stores each track of a 40-cylinder disk twice, a
 * 40-cylinder drive writes both copies.
 */
static SioWriteResult stage(SioMedium *medium, SioLocation place,
                            SioTrack *track, bool formatted)
{
    stage_one(medium, place, track, formatted);
    if (medium->ops->doubles_tracks && medium->stride == 1 &&
        sio_drive_specs[medium->info.drive].wide_tracks) {
        place.phys_cyl++;
        stage_one(medium, place, sio_track_copy(track), formatted);
    }
    return SIO_WRITE_OK;
}

/*
 * Stages a write that a reset has cut short. Takes @track, which may be NULL.
 * An image that cannot hold the damage keeps its old data, as a raw one always
 * does.
 */
static SioWriteResult stage_torn(SioMedium *medium, SioLocation place,
                                 SioTrack *track, bool formatted)
{
    if (track && !medium->ops->has_geometry &&
        !sio_medium_losses(medium, place, track)) {
        return stage(medium, place, track, formatted);
    }
    sio_track_free(track);
    return SIO_WRITE_OK;
}

static SioTrack *written_track(const SioTrack *old, const SioFieldWrite *write)
{
    SioTrack *track;

    if (old->cells) {
        return sio_track_splice_field(old, write);
    }
    if (write->torn) {
        return sio_track_tear_field(old, write);
    }
    track = sio_track_copy(old);
    sio_track_write(track, write->index, write->data, write->length,
                    write->deleted);
    return track;
}

SioWriteResult sio_medium_write_field(SioMedium *medium, unsigned position,
                                      unsigned head, const SioFieldWrite *write)
{
    SioLocation place = sio_medium_locate(medium, position, head);
    SioSlot *slot = SIO_SLOT(medium, place);
    const SioTrack *old = sio_slot_track(slot);
    g_autoptr(SioTrack) track = NULL;

    if (medium->info.read_only) {
        return SIO_WRITE_REFUSED;
    }
    if (!old ||
        write->index >= sio_track_in_encoding(old, write->encoding)->count) {
        return SIO_WRITE_HOST_ERROR;
    }
    if (write->torn) {
        return stage_torn(medium, place, written_track(old, write), false);
    }
    /* An earlier write has found that the image can hold such a track. */
    if (slot->staged && !slot->formatted && !write->deleted && !old->cells &&
        sio_track_overwrite(slot->staged, write->index, write->data,
                            write->length)) {
        return SIO_WRITE_OK;
    }
    track = written_track(old, write);
    if (sio_medium_losses(medium, place, track)) {
        return slot->unsaved ?
                   refuse(medium, "a write to a newly formatted track", place,
                          track,
                          medium->geometry.given ? NULL :
                                                   medium->ops->reformat_hint) :
                   refuse(medium, "a write", place, track, NULL);
    }
    return stage(medium, place, g_steal_pointer(&track), false);
}

static SioTrack *formatted_track(const SioMedium *medium, SioLocation place,
                                 const SioFormatWrite *format)
{
    if (medium->ops->holds_cells) {
        return sio_medium_format_cells(medium, place, format);
    }
    if (format->torn) {
        return sio_track_tear_format(sio_slot_track(SIO_SLOT(medium, place)),
                                     format);
    }
    return sio_track_format(&format->layout, format->ids, format->count,
                            format->data);
}

SioWriteResult sio_medium_format_track(SioMedium *medium, unsigned position,
                                       unsigned head,
                                       const SioFormatWrite *format)
{
    SioLocation place = sio_medium_locate(medium, position, head);
    SioFormatWrite recorded = *format;
    g_autoptr(SioTrack) track = NULL;

    if (medium->info.read_only) {
        return SIO_WRITE_REFUSED;
    }
    recorded.layout.rpm = sio_drive_specs[medium->info.drive].rpm;
    track = formatted_track(medium, place, &recorded);
    if (format->torn) {
        return stage_torn(medium, place, g_steal_pointer(&track), true);
    }
    if (format->data && sio_medium_losses(medium, place, track)) {
        return refuse(medium, "a format with data", place, track, NULL);
    }
    return stage(medium, place, g_steal_pointer(&track), true);
}

SioWriteResult sio_medium_write(SioMedium *medium, unsigned position,
                                unsigned head, unsigned index,
                                const uint8_t *buf, uint32_t length,
                                bool deleted)
{
    const SioTrack *track = sio_medium_track(medium, position, head);
    SioFieldWrite write = {
        .index = index, .deleted = deleted, .data = buf, .length = length
    };

    if (track) {
        write.encoding = track->layout.encoding;
        write.gap2 = track->layout.gap2;
    }
    return sio_medium_write_field(medium, position, head, &write);
}

SioWriteResult sio_medium_format(SioMedium *medium, unsigned position,
                                 unsigned head, const SioTrackLayout *layout,
                                 const SioSectorId *ids, unsigned count,
                                 const uint8_t *data)
{
    const SioFormatWrite format = { *layout, ids, count, data };

    return sio_medium_format_track(medium, position, head, &format);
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

/* Ends the staging of a track, which is now @in_file or else unsaved. */
static void unstage(SioMedium *medium, SioLocation place, bool in_file)
{
    SioSlot *slot = SIO_SLOT(medium, place);
    SioTrack *track = g_steal_pointer(&slot->staged);

    for (unsigned i = 0; i < track->count; i++) {
        track->records[i].flags &= ~SIO_RECORD_DIRTY;
    }
    slot->layout_differs |=
        in_file && !track->cells &&
        (slot->formatted || slot->unsaved || !medium->ops->has_geometry);
    g_clear_pointer(&slot->unsaved, sio_track_free);
    if (in_file) {
        sio_track_reuse_buffers(track, slot->in_file);
        slot->in_file = track;
    } else {
        slot->unsaved = track;
    }
    slot->formatted = false;
    medium->staged--;
}

/* The staged tracks: those to save in the file, and those to keep unsaved. */
typedef struct Commit {
    SioLocation to_save[2 * SIO_MAX_CYLINDERS], to_keep[2 * SIO_MAX_CYLINDERS];
    unsigned saving, keeping;
    bool formats; /* some are formats */
    bool data;    /* some have the guest's data */
} Commit;

static void sort_staged(const SioMedium *medium, Commit *commit)
{
    for (unsigned i = 0; commit->saving + commit->keeping < medium->staged;
         i++) {
        SioLocation place = { i / 2, i % 2 };
        const SioSlot *slot = SIO_SLOT(medium, place);
        bool blank;

        if (!slot->staged) {
            continue;
        }
        blank = slot->formatted && sio_track_is_blank(slot->staged);
        commit->formats |= slot->formatted;
        commit->data |= !blank;
        if (blank && sio_medium_losses(medium, place, slot->staged)) {
            commit->to_keep[commit->keeping++] = place;
        } else {
            commit->to_save[commit->saving++] = place;
        }
    }
}

/*
 * A raw image has no signature, so the guest could write that of another format
 * into it. If we read that format, the file would next open as a different
 * disk, so the write is refused. With any other signature the write goes ahead,
 * and the file will need image-format=raw.
 */
static SioWriteResult save(SioMedium *medium, const Commit *commit)
{
    bool guarded = medium->format_probed && medium->ops->ends_after_save;
    SioHost *host = medium->store.host;
    SioWriteResult result;
    SioFileEnds ends;

    if (!commit->saving) {
        return SIO_WRITE_OK;
    }
    if (guarded) {
        medium->ops->ends_after_save(medium, commit->to_save, commit->saving,
                                     &ends);
        if (sio_image_probe(ends.head, ends.size) != medium->info.format) {
            host->warn(host, "refused a write that would make this raw image "
                             "open as another format; image-format=raw allows "
                             "it");
            return SIO_WRITE_REFUSED;
        }
    }
    result = medium->ops->save(medium, commit->to_save, commit->saving);
    if (guarded && result == SIO_WRITE_OK &&
        sio_foreign_is_refused(&ends, &medium->geometry)) {
        host->warn(host, "the guest has made this raw image look like another "
                         "kind of file; next time, give image-format=raw");
    }
    return result;
}

SioWriteResult sio_medium_commit(SioMedium *medium)
{
    Commit commit = { 0 };
    SioWriteResult result;

    sort_staged(medium, &commit);
    result = save(medium, &commit);

    /* A format that the file has no room for still succeeds, in memory. */
    if (result == SIO_WRITE_HOST_ERROR ||
        (result == SIO_WRITE_REFUSED && commit.data)) {
        sio_medium_rollback(medium);
        return result;
    }
    for (unsigned i = 0; i < commit.saving; i++) {
        unstage(medium, commit.to_save[i], result == SIO_WRITE_OK);
    }
    for (unsigned i = 0; i < commit.keeping; i++) {
        unstage(medium, commit.to_keep[i], false);
    }

    if (commit.formats && medium->ops->reformat &&
        medium->ops->reformat(medium) == SIO_WRITE_HOST_ERROR) {
        return SIO_WRITE_HOST_ERROR;
    }
    return SIO_WRITE_OK;
}
