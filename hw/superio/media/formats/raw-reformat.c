/*
 * Giving a raw image the geometry to which the guest has formatted it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "raw.h"

#define WIDE_CYLINDERS 40 /* of a disk with 48 tracks per inch */

/* A geometry that the guest may have formatted the disk to. */
typedef struct Candidate {
    SioGeometry geometry;
    unsigned stride;
    bool in_place; /* the file's tracks stay where they are */
} Candidate;

static SioSlot *slot_of(SioMedium *medium, const Candidate *candidate,
                        unsigned cylinder, unsigned head)
{
    return &medium->slots[cylinder * candidate->stride][head];
}

/* The file is changed with no journal, so no track with data may move. */
static bool track_belongs(SioMedium *medium, const Candidate *candidate,
                          unsigned cylinder, unsigned head)
{
    const SioTrack *track =
        sio_slot_track(slot_of(medium, candidate, cylinder, head));

    return track &&
           !sio_raw_losses(&candidate->geometry, cylinder, head, track) &&
           (candidate->in_place || sio_track_is_blank(track));
}

/*
 * Sets the candidate's cylinders to how many have all their tracks in its
 * geometry. Returns whether any of those tracks is unsaved.
 */
static bool count_cylinders(SioMedium *medium, Candidate *candidate)
{
    SioGeometry *geometry = &candidate->geometry;
    unsigned cylinder;
    bool any_unsaved = false;

    geometry->cylinders = SIO_RAW_MAX_CYLINDERS;
    for (cylinder = 0; cylinder < SIO_RAW_MAX_CYLINDERS; cylinder++) {
        bool complete = true, unsaved = false;

        for (unsigned head = 0; head < geometry->heads; head++) {
            complete &= track_belongs(medium, candidate, cylinder, head);
            unsaved |=
                slot_of(medium, candidate, cylinder, head)->unsaved != NULL;
        }
        if (!complete) {
            break;
        }
        any_unsaved |= unsaved;
    }
    geometry->cylinders = cylinder;
    return any_unsaved;
}

/* Has the whole disk been formatted with the tracks of @row? */
static bool try_row(SioMedium *medium, const SioGeometry *row, unsigned stride,
                    Candidate *candidate)
{
    const SioGeometry *old = &medium->geometry;
    unsigned old_reach = old->cylinders * medium->stride / stride;
    const SioTrack *other_side = sio_slot_track(&medium->slots[0][1]);
    SioGeometry two_sided = *row;

    *candidate = (Candidate){
        .geometry = *row,
        .stride = stride,
        .in_place =
            stride == medium->stride && sio_geometry_same_tracks(row, old),
    };

    /* A format that has got half-way, or has done one side, is not finished. */
    if (stride == 1 && row->cylinders < MIN(old_reach, 2 * WIDE_CYLINDERS) &&
        row->drive == SIO_DRIVE_360) {
        return false;
    }
    two_sided.heads = 2;
    if (row->heads == 1 && other_side &&
        !sio_raw_losses(&two_sided, 0, 1, other_side)) {
        return false;
    }

    if (!count_cylinders(medium, candidate) ||
        candidate->geometry.cylinders < row->cylinders) {
        return false;
    }
    /* Extra cylinders must not cost the file its tracks or its trailer. */
    if (candidate->in_place &&
        (candidate->geometry.cylinders <= old->cylinders ||
         medium->store.size > sio_geometry_size(old))) {
        return false;
    }
    return sio_geometry_complete(&candidate->geometry) &&
           sio_geometry_is_known(&candidate->geometry);
}

static bool find_candidate(SioMedium *medium, Candidate *candidate)
{
    const SioDriveSpec *drive = &sio_drive_specs[medium->info.drive];

    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if ((!drive->wide_tracks && try_row(medium, row, 1, candidate)) ||
            (drive->five_inch && row->drive == SIO_DRIVE_360 &&
             try_row(medium, row, 2, candidate))) {
            return true;
        }
    }
    return false;
}

/* Two geometries can have one size, and then only a BPB tells them apart. */
static void warn_if_ambiguous(SioMedium *medium, const SioGeometry *geometry,
                              const uint8_t *file)
{
    g_autofree char *line = NULL;
    SioGeometry next;

    if (!sio_geometry_detect(&next, file, sio_geometry_size(geometry),
                             medium->info.drive, NULL) ||
        sio_geometry_same_tracks(&next, geometry)) {
        return;
    }
    line = g_strdup_printf(
        "the disk is now %u x %u x %u, but a raw image of its size opens as "
        "%u x %u x %u unless the guest writes a BPB; an IMD or EDSK image "
        "records its geometry",
        geometry->cylinders, geometry->heads, geometry->sectors, next.cylinders,
        next.heads, next.sectors);
    medium->store.host->warn(medium->store.host, line);
}

static SioWriteResult write_candidate(SioMedium *medium,
                                      const Candidate *candidate)
{
    const SioGeometry *geometry = &candidate->geometry;
    uint32_t size = sio_geometry_size(geometry);
    uint32_t cylinder_size = size / geometry->cylinders;
    g_autofree uint8_t *file = g_malloc0(size);
    SioWriteResult result = sio_store_resize(&medium->store, size);

    for (unsigned c = 0; result == SIO_WRITE_OK && c < geometry->cylinders;
         c++) {
        bool needed = !candidate->in_place;

        for (unsigned head = 0; head < geometry->heads; head++) {
            const SioSlot *slot = slot_of(medium, candidate, c, head);

            sio_raw_flatten(geometry, c, head, sio_slot_track(slot), file);
            needed |= slot->unsaved != NULL;
        }
        if (needed) {
            result = sio_store_write(&medium->store, c * cylinder_size,
                                     file + (size_t)c * cylinder_size,
                                     cylinder_size);
        }
    }
    if (result == SIO_WRITE_OK) {
        warn_if_ambiguous(medium, geometry, file);
    }
    return result;
}

SioWriteResult sio_raw_reformat(SioMedium *medium)
{
    const SioGeometry *geometry;
    SioWriteResult result;
    Candidate candidate;

    if (medium->geometry.given || !sio_medium_unsaved_tracks(medium) ||
        !find_candidate(medium, &candidate)) {
        return SIO_WRITE_OK;
    }
    result = write_candidate(medium, &candidate);
    if (result != SIO_WRITE_OK) {
        return result;
    }

    geometry = &candidate.geometry;
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        unsigned phys_cyl = i / 2, head = i % 2;
        SioSlot *slot = &medium->slots[phys_cyl][head];
        bool inside = phys_cyl % candidate.stride == 0 &&
                      head < geometry->heads &&
                      phys_cyl / candidate.stride < geometry->cylinders;

        if (!inside || slot->unsaved) {
            sio_track_free(slot->in_file);
            slot->in_file = inside ? g_steal_pointer(&slot->unsaved) : NULL;
            slot->layout_differs = inside;
        }
    }
    medium->stride = candidate.stride;
    sio_raw_set_geometry(medium, geometry);
    return SIO_WRITE_OK;
}
