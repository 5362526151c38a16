/*
 * Making a new image file, from a disk or from a geometry
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "export.h"
#include "memory-file.h"

#define FORMAT_FILLER 0xf6

/* For each kind of loss, how many tracks have it and which is the first. */
typedef struct Tally {
    unsigned count[SIO_LOSS__MAX];
    unsigned first[SIO_LOSS__MAX];
} Tally;

static void tally_track(Tally *tally, unsigned track, unsigned losses)
{
    for (unsigned loss = 0; loss < SIO_LOSS__MAX; loss++) {
        if ((losses & 1u << loss) && !tally->count[loss]++) {
            tally->first[loss] = track;
        }
    }
}

static void report(const Tally *tally, GString *losses)
{
    for (unsigned loss = 0; loss < SIO_LOSS__MAX; loss++) {
        if (!tally->count[loss]) {
            continue;
        }
        g_string_append_printf(losses, "%s, on cylinder %u head %u",
                               sio_loss_names[loss], tally->first[loss] / 2,
                               tally->first[loss] % 2);
        if (tally->count[loss] > 1) {
            g_string_append_printf(losses, " and %u more",
                                   tally->count[loss] - 1);
        }
        g_string_append_c(losses, '\n');
    }
}

/* Tracks are counted two to a cylinder. NULL if it has no sectors. */
static const SioTrack *formatted_track(const SioMedium *medium, unsigned track)
{
    unsigned cylinder = track / 2 * (medium->halves ? 2 : 1);
    const SioTrack *found = sio_medium_image_track(medium, cylinder, track % 2);

    return found && found->count ? found : NULL;
}

/* Drops the cylinders and the head that fit nothing. Returns the rest's fit. */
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

    if (medium->info.format == SIO_IMAGE_RAW) {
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
            tried[track->count][n] = true;
            try_geometry(medium,
                         (SioGeometry){ .sectors = track->count, .n = n },
                         &best, &best_score);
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
    losses = sio_raw_losses(geometry, index / 2, index % 2, track);
    copy = sio_track_copy(track);
    if (!geometry->xdf) {
        renumber(copy, index, geometry->n);
    }
    sio_raw_flatten(geometry, index / 2, index % 2, copy, file);
    return losses | (usual_order(geometry, index, track) ? 0 : SIO_LOSS(ORDER));
}

static GByteArray *export_raw(const SioMedium *medium, GString *losses)
{
    SioGeometry geometry = choose_geometry(medium), reopened;
    GByteArray *file = g_byte_array_new();
    Tally tally = { 0 };

    sio_put_fill(file, 0, sio_geometry_size(&geometry));
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        tally_track(&tally, i,
                    flatten_track(&geometry, i, formatted_track(medium, i),
                                  file->data));
    }
    for (unsigned i = 0; medium->halves && i < SIO_MAX_CYLINDERS; i++) {
        unsigned cylinder = i | 1, head = i % 2;
        const SioTrack *between =
            sio_medium_image_track(medium, cylinder, head);

        if (between && between->count) {
            tally_track(&tally, 2 * cylinder + head, SIO_LOSS(PLACE));
        }
    }
    report(&tally, losses);

    if (sio_image_probe(file->data, file->len) != &sio_raw_ops ||
        !sio_geometry_detect(&reopened, file->data, file->len, SIO_DRIVE_AUTO,
                             NULL) ||
        !sio_geometry_same_tracks(&reopened, &geometry)) {
        g_string_append_printf(
            losses,
            "the geometry (%u cylinders, %u heads, %u sectors of %u bytes), "
            "which neither the size nor the first sector would tell\n",
            geometry.cylinders, geometry.heads, geometry.sectors,
            sio_sector_size(geometry.n));
    }
    return file;
}

/* A copy without what only its own format can make sense of. */
static SioTrack *plain_copy(const SioTrack *track, bool blank)
{
    SioTrack *copy =
        blank ? sio_track_new(&track->layout) : sio_track_copy(track);

    copy->note = 0;
    return copy;
}

static GByteArray *export_container(const SioMedium *medium,
                                    SioImageFormat format, bool blank,
                                    GString *losses)
{
    g_autoptr(SioMedium) target = g_new0(SioMedium, 1);
    g_autofree SioAssembly *assembly = g_new0(SioAssembly, 1);
    Tally tally = { 0 };

    target->ops = format == SIO_IMAGE_IMD ? &sio_imd_ops : &sio_dsk_ops;
    target->extended = true;
    target->comment = g_strdup(medium->comment);
    target->info.heads = medium->info.heads;
    if (format == SIO_IMAGE_IMD && medium->info.format == format) {
        target->header = g_bytes_ref(medium->header);
    }
    assembly->medium = target;
    assembly->compact = true;
    assembly->cylinders = medium->info.cylinders;
    assembly->heads = medium->info.heads;
    assembly->file = g_byte_array_new();

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = sio_medium_image_track(medium, i / 2, i % 2);

        if (track) {
            target->slots[i / 2][i % 2].stored = plain_copy(track, blank);
            assembly->tracks[i / 2][i % 2] = target->slots[i / 2][i % 2].stored;
        }
        if (track && track->count) {
            tally_track(&tally, i,
                        target->ops->losses(target, i / 2, i % 2, track));
        }
    }
    target->ops->assemble(assembly);
    report(&tally, losses);
    return assembly->file;
}

GByteArray *export_medium(const SioMedium *medium, SioImageFormat format,
                          GString *losses)
{
    if (medium->repeats) {
        g_string_append(losses, "the second copy of a track\n");
    }
    return format == SIO_IMAGE_RAW ?
               export_raw(medium, losses) :
               export_container(medium, format, false, losses);
}

GByteArray *export_new_disk(const SioGeometry *geometry, SioImageFormat format,
                            bool blank)
{
    g_autoptr(MemoryFile) raw =
        memory_file_new(NULL, sio_geometry_size(geometry));
    g_autoptr(GString) losses = g_string_new(NULL);
    g_autoptr(SioMedium) medium = NULL;

    if (!blank) {
        memset(raw->bytes->data, FORMAT_FILLER, raw->bytes->len);
    }
    if (format == SIO_IMAGE_RAW) {
        return g_byte_array_ref(raw->bytes);
    }
    medium = sio_medium_load(&raw->host, SIO_IMAGE_RAW, SIO_DRIVE_AUTO,
                             geometry, NULL);
    return export_container(medium, format, blank, losses);
}
