/*
 * Decoding a flux capture into a disk, a track at a time
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../progress.h"
#include "capture.h"
#include "turns.h"

static void add_track(FluxSink *sink, const FluxTrack *flux, unsigned total)
{
    Capture *capture = (Capture *)sink;
    SioMediumInfo *info = &capture->medium->info;
    SioCells *cells = capture->error ? NULL : turns_merge(flux);

    if (cells) {
        sio_medium_add_cells(capture->medium, flux->cylinder, flux->head, cells,
                             &capture->error);
    }
    info->cylinders = MAX(info->cylinders, flux->cylinder + 1);
    info->heads = MAX(info->heads, flux->head + 1);
    progress_show(++capture->tracks, total);
}

Capture *capture_new(const SioImageOps *format, SioHost *host)
{
    Capture *capture = g_new(Capture, 1);

    *capture =
        (Capture){ .sink = { add_track, host }, .medium = sio_medium_new() };
    capture->medium->ops = format;
    capture->medium->store.host = host;
    capture->medium->info.read_only = true;
    return capture;
}

void capture_free(Capture *capture)
{
    progress_clear();
    sio_medium_free(capture->medium);
    g_clear_error(&capture->error);
    g_free(capture);
}

SioMedium *capture_finish(Capture *capture, GError **error)
{
    SioMedium *medium = capture->medium;

    if (!capture->tracks) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_DAMAGED,
                    "this is %s with no tracks; capture the disk again",
                    medium->ops->description);
        return NULL;
    }
    if (capture->error) {
        g_propagate_error(error, g_steal_pointer(&capture->error));
        return NULL;
    }
    sio_medium_finish_cells(medium);
    medium->info.drive = medium->info.best_drive;
    return g_steal_pointer(&capture->medium);
}
