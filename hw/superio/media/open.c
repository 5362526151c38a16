/*
 * Opening an image: finding its format, parsing it, and putting it in a drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats/foreign.h"
#include "formats/table.h"

/* Whether the disk has its cylinders on every second physical one. */
static bool has_wide_tracks(const SioMedium *medium)
{
    return medium->stride == 2 || medium->half_stepped;
}

bool sio_medium_fits_drive(const SioMedium *medium, SioDriveType type)
{
    const SioDriveSpec *drive = &sio_drive_specs[type];

    if (type == medium->info.best_drive) {
        return true;
    }
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].in_file;

        if (!track || !track->count) {
            continue;
        }
        if (track->layout.rate_kbps > drive->max_kbps ||
            (track->layout.rate_kbps >= 500 &&
             track->layout.rpm != drive->rpm) ||
            (drive->wide_tracks && !has_wide_tracks(medium))) {
            return false;
        }
    }
    return true;
}

static void put_in_drive(SioMedium *medium)
{
    SioMediumInfo *info = &medium->info;
    const SioDriveSpec *drive;
    bool wide;

    if (info->drive == SIO_DRIVE_AUTO) {
        info->drive = info->best_drive;
    }
    drive = &sio_drive_specs[info->drive];
    wide = info->best_drive == SIO_DRIVE_360 ||
           (info->kbps == 300 &&
            info->cylinders <= sio_drive_specs[SIO_DRIVE_360].positions) ||
           (!info->kbps && drive->wide_tracks);
    if (drive->five_inch && wide && !medium->half_stepped &&
        info->cylinders <= SIO_MAX_CYLINDERS / 2) {
        sio_medium_set_stride(medium, 2);
    }
    info->fits = sio_medium_fits_drive(medium, info->drive) &&
                 (drive->five_inch || !medium->half_stepped);
}

void sio_medium_move_to_drive(SioMedium *medium, SioDriveType type)
{
    const SioDriveSpec *drive = &sio_drive_specs[type];

    if (sio_medium_fits_drive(medium, type) &&
        (has_wide_tracks(medium) ? drive->five_inch : !drive->wide_tracks)) {
        medium->info.drive = type;
    }
}

static void find_ends(const GByteArray *file, SioFileEnds *ends)
{
    uint32_t tail = MIN(file->len, sizeof(ends->tail));

    *ends = (SioFileEnds){ .size = file->len };
    memcpy(ends->head, file->data, MIN(file->len, sizeof(ends->head)));
    memcpy(ends->tail + sizeof(ends->tail) - tail,
           file->data + file->len - tail, tail);
}

static bool choose_format(SioMedium *medium, SioImageFormat format,
                          const GByteArray *file, GError **error)
{
    SioHost *host = medium->store.host;
    SioImageFormat found;
    SioFileEnds ends;

    find_ends(file, &ends);
    found = sio_image_probe(ends.head, ends.size);
    if (found == SIO_IMAGE_RAW && format != SIO_IMAGE_RAW && !medium->was_raw &&
        !sio_foreign_check(host, &ends, &medium->geometry, error)) {
        return false;
    }
    medium->format_probed = format == SIO_IMAGE_AUTO;
    medium->info.format = medium->format_probed ? found : format;
    medium->ops = sio_image_ops(medium->info.format);
    if (medium->info.format != found && medium->ops->probe) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "the signature at offset 0 is not that of %s; this looks "
                    "like %s, so give the format as auto",
                    medium->ops->description,
                    sio_image_ops(found)->description);
        return false;
    }
    if (!medium->ops->has_geometry) {
        if (medium->geometry.given) {
            host->warn(host, "this is no raw image, so it has a geometry of "
                             "its own, and the one that was given is ignored");
        }
        medium->geometry = (SioGeometry){ 0 };
    }
    return true;
}

/* For a file that is too large to load: puts what it is in @error, if known. */
static void name_large_file(SioHost *host, GError **error)
{
    SioFileEnds ends = { .size = MIN(host->size(host), UINT32_MAX) };
    GError *better = NULL;

    if (host->read(host, 0, sizeof(ends.head), ends.head) >= 0 &&
        !sio_foreign_check(host, &ends, NULL, &better)) {
        g_clear_error(error);
        g_propagate_error(error, better);
    }
}

static bool parse(SioMedium *medium, GByteArray *file, GError **error)
{
    SioReader reader;

    if (medium->ops->journalled) {
        sio_store_replay(&medium->store, file);
    }
    medium->info.read_only = !medium->ops->save;
    reader =
        (SioReader){ .data = file->data, .size = file->len, .error = error };
    if (!medium->ops->parse(medium, &reader)) {
        return false;
    }
    medium->store.content_size =
        MAX(reader.pos, sio_trim_zeros(file->data, file->len));
    medium->info.comment = medium->comment;
    return true;
}

/* Parses a file of which the host could not read some blocks, if that works. */
static bool parse_partial(SioMedium *medium, SioImageFormat format,
                          GByteArray *file, const bool *bad_blocks)
{
    medium->info.unreadable = true;
    return choose_format(medium, format, file, NULL) &&
           medium->ops->mark_unreadable && parse(medium, file, NULL) &&
           medium->ops->mark_unreadable(medium, bad_blocks);
}

static SioMedium *load(SioHost *host, SioImageFormat format, SioDriveType drive,
                       const SioGeometry *geometry, bool was_raw,
                       GError **error)
{
    g_autoptr(SioMedium) medium = sio_medium_new();
    g_autoptr(GError) read_error = NULL;
    g_autofree bool *bad_blocks = NULL;
    g_autoptr(GByteArray) file =
        sio_store_load(&medium->store, host, &bad_blocks, &read_error);

    medium->info.drive = drive;
    medium->was_raw = was_raw;
    if (geometry) {
        medium->geometry = *geometry;
    }
    if (format != SIO_IMAGE_RAW && g_error_matches(read_error, SIO_IMAGE_ERROR,
                                                   SIO_IMAGE_ERROR_TOO_LARGE)) {
        name_large_file(host, &read_error);
    }
    if (read_error) {
        if (!file || !parse_partial(medium, format, file, bad_blocks)) {
            g_propagate_error(error, g_steal_pointer(&read_error));
            return NULL;
        }
        host->warn(host, read_error->message);
    } else if (!choose_format(medium, format, file, error) ||
               !parse(medium, file, error)) {
        return NULL;
    }
    put_in_drive(medium);
    return g_steal_pointer(&medium);
}

SioMedium *sio_medium_load(SioHost *host, SioImageFormat format,
                           SioDriveType drive, const SioGeometry *geometry,
                           GError **error)
{
    return load(host, format, drive, geometry, false, error);
}

SioMedium *sio_medium_reload_raw(SioHost *host, SioImageFormat format,
                                 SioDriveType drive,
                                 const SioGeometry *geometry, GError **error)
{
    return load(host, format, drive, geometry, true, error);
}

SioMedium *sio_medium_open(SioHost *host, SioImageFormat format,
                           SioDriveType drive, GError **error)
{
    return sio_medium_load(host, format, drive, NULL, error);
}
