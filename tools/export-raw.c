/*
 * Making a raw image of any disk, with the geometry that suits it best
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../hw/superio/media/formats/raw.h"
#include "disk.h"
#include "export-raw.h"
#include "memory-file.h"
#include "tally.h"

/* Tracks are counted two to a cylinder. NULL if it has no sectors. */
static const SioTrack *formatted_track(const SioMedium *medium, unsigned track)
{
    unsigned cylinder = track / 2 * (medium->half_stepped ? 2 : 1);
    const SioTrack *found = sio_medium_image_track(medium, cylinder, track % 2);

    return found && found->count ? found : NULL;
}

/*
 * Gives @geometry as many cylinders and heads as have tracks of its kind.
 * Returns a score for how well the disk matches it, or 0.
 */
static unsigned fit_geometry(const SioMedium *medium, SioGeometry *geometry)
{
    unsigned score = 0, cylinders = 0, heads = 1;

    geometry->cylinders = UINT8_MAX;
    geometry->heads = 2;
    for (unsigned i = 0; i < 2 * SIO_RAW_MAX_CYLINDERS; i++) {
        const SioTrack *track = formatted_track(medium, i);
        SioRawSector sectors[SIO_RAW_MAX_SECTORS];
        unsigned count = sio_geometry_sectors(geometry, i / 2, i % 2, sectors);

        if (track && track->count == count) {
            bool same_ids = !(sio_raw_losses(geometry, i / 2, i % 2, track) &
                              SIO_LOSS(SECTORS));

            if (same_ids ||
                (!geometry->xdf && track->records[0].id.n == geometry->n)) {
                score += 1 + same_ids;
                cylinders = i / 2 + 1;
                heads = MAX(heads, i % 2 + 1);
            }
        }
    }
    geometry->cylinders = cylinders;
    geometry->heads = heads;
    if (geometry->fm) {
        return sio_geometry_complete_at_rate(geometry) ? score : 0;
    }
    return sio_geometry_complete(geometry) ? score : 0;
}

static void try_geometry(const SioMedium *medium, SioGeometry geometry,
                         SioGeometry *best, unsigned *best_score)
{
    unsigned score = fit_geometry(medium, &geometry);

    if (score > *best_score) {
        *best = geometry;
        *best_score = score;
    }
}

/* The geometry that most of the disk's tracks have. */
static SioGeometry choose_geometry(const SioMedium *medium)
{
    bool tried[SIO_RAW_MAX_SECTORS + 1][SIO_RAW_MAX_N + 1] = { 0 };
    SioGeometry best = { .cylinders = 80, .heads = 2, .sectors = 18, .n = 2 };
    unsigned best_score = 0;

    if (medium->ops->has_geometry) {
        return medium->geometry;
    }
    sio_geometry_complete(&best);
    for (const SioGeometry *row = sio_geometries; row->cylinders; row++) {
        if (row->xdf) {
            try_geometry(medium, *row, &best, &best_score);
        }
    }
    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = formatted_track(medium, i);
        unsigned n = track ? track->records[0].id.n : 0;

        if (track && track->count <= SIO_RAW_MAX_SECTORS &&
            n <= SIO_RAW_MAX_N && !tried[track->count][n]) {
            bool fm = track->layout.encoding == SIO_ENCODING_FM;
            SioGeometry geometry = {
                .sectors = track->count,
                .n = n,
                .fm = fm,
                .kbps = fm ? sio_layout_density(&track->layout) : 0,
            };

            tried[track->count][n] = true;
            try_geometry(medium, geometry, &best, &best_score);
        }
    }
    return best;
}

/* Whether the sectors pass in the raw image's order, or in a rising one. */
static bool usual_order(const SioGeometry *geometry, unsigned index,
                        const SioTrack *track)
{
    SioRawSector sectors[SIO_RAW_MAX_SECTORS];
    unsigned count =
        sio_geometry_sectors(geometry, index / 2, index % 2, sectors);
    bool rising = true, same = count == track->count;

    for (unsigned i = 0; i < track->count; i++) {
        uint8_t r = track->records[i].id.r;

        rising &= i == 0 || track->records[i - 1].id.r <= r;
        same = same && sectors[i].id.r == r;
    }
    return rising || same || geometry->xdf;
}

/* Gives odd IDs the ones that a raw track has, from the lowest R up. */
static void renumber(SioTrack *track, unsigned index, uint8_t n)
{
    unsigned lowest = UINT8_MAX;

    for (unsigned i = 0; i < track->count; i++) {
        lowest = MIN(lowest, track->records[i].id.r);
    }
    for (unsigned i = 0; i < track->count; i++) {
        SioSectorId *id = &track->records[i].id;
        /* A track that has only lost its first sectors keeps its numbers. */
        unsigned r = lowest && lowest <= SIO_RAW_MAX_SECTORS / 2 ?
                         id->r :
                         id->r - lowest + 1;

        *id = (SioSectorId){ index / 2, index % 2, r, n };
    }
}

static unsigned flatten_track(const SioGeometry *geometry, unsigned index,
                              const SioTrack *track, uint8_t *file)
{
    g_autoptr(SioTrack) copy = NULL;
    unsigned losses;

    if (!track) {
        return index / 2 < geometry->cylinders && index % 2 < geometry->heads ?
                   SIO_LOSS(UNFORMATTED) :
                   0;
    }
    losses = sio_raw_losses(geometry, index / 2, index % 2, track) |
             sio_cell_losses(track);
    copy = sio_track_copy(track);
    if (!geometry->xdf) {
        renumber(copy, index, geometry->n);
    }
    sio_raw_flatten(geometry, index / 2, index % 2, copy, file);
    return losses | (usual_order(geometry, index, track) ? 0 : SIO_LOSS(ORDER));
}

/* Says so if the file would open as another disk. */
static void check_reopens(const GByteArray *file, const SioGeometry *geometry,
                          GString *losses)
{
    g_autoptr(MemoryFile) copy = memory_file_new(file->data, file->len);
    g_autoptr(SioMedium) reopened =
        sio_medium_open(&copy->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, NULL);

    if (reopened && reopened->ops->has_geometry &&
        sio_geometry_same_tracks(&reopened->geometry, geometry)) {
        return;
    }
    g_string_append_printf(
        losses,
        "the geometry (%u cylinders, %u head%s, %u sectors of %u bytes), which "
        "neither the size nor the first sector would tell; accept that with "
        "--geometry=%ux%ux%ux%u%s/%u, and give the drive the same\n",
        geometry->cylinders, geometry->heads, geometry->heads == 1 ? "" : "s",
        geometry->sectors, sio_sector_size(geometry->n), geometry->cylinders,
        geometry->heads, geometry->sectors, sio_sector_size(geometry->n),
        geometry->xdf ? "/xdf" :
        geometry->fm  ? "/fm" :
                        "",
        geometry->kbps);
}

GByteArray *export_raw(const SioMedium *medium, const SioGeometry *given,
                       GString *losses)
{
    SioGeometry geometry = given ? *given : choose_geometry(medium);
    GByteArray *file = g_byte_array_new();
    Tally tally = { 0 };

    sio_put_fill(file, 0, sio_geometry_size(&geometry));
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        tally_track(&tally, i,
                    flatten_track(&geometry, i, formatted_track(medium, i),
                                  file->data));
    }
    for (unsigned i = 0; medium->half_stepped && i < SIO_MAX_CYLINDERS; i++) {
        unsigned cylinder = i | 1, head = i % 2;

        if (has_own_sectors(medium, cylinder, head)) {
            tally_track(&tally, 2 * cylinder + head, SIO_LOSS(LOCATION));
        }
    }
    tally_report(&tally, losses);
    if (!geometry.given) {
        check_reopens(file, &geometry, losses);
    }
    return file;
}
