/*
 * Opening an image: finding its format, parsing it, and putting it in a drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "formats/table.h"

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
            (drive->wide_tracks && medium->stride == 1)) {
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
           (!info->kbps && drive->wide_tracks);
    if (drive->five_inch && wide && !medium->half_stepped &&
        info->cylinders <= SIO_MAX_CYLINDERS / 2) {
        sio_medium_set_stride(medium, 2);
    }
    info->fits = sio_medium_fits_drive(medium, info->drive);
}

void sio_medium_move_to_drive(SioMedium *medium, SioDriveType type)
{
    const SioDriveSpec *drive = &sio_drive_specs[type];

    if (sio_medium_fits_drive(medium, type) &&
        (medium->stride == 1 ? !drive->wide_tracks : drive->five_inch)) {
        medium->info.drive = type;
    }
}

static bool choose_format(SioMedium *medium, SioImageFormat format,
                          const GByteArray *file, GError **error)
{
    SioImageFormat found = sio_image_probe(file->data, file->len);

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
    return true;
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

SioMedium *sio_medium_load(SioHost *host, SioImageFormat format,
                           SioDriveType drive, const SioGeometry *geometry,
                           GError **error)
{
    g_autoptr(SioMedium) medium = sio_medium_new();
    g_autoptr(GError) read_error = NULL;
    g_autofree bool *bad_blocks = NULL;
    g_autoptr(GByteArray) file =
        sio_store_load(&medium->store, host, &bad_blocks, &read_error);

    medium->info.drive = drive;
    if (geometry) {
        medium->geometry = *geometry;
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

SioMedium *sio_medium_open(SioHost *host, SioImageFormat format,
                           SioDriveType drive, GError **error)
{
    return sio_medium_load(host, format, drive, NULL, error);
}
