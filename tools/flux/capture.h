/*
 * Decoding a flux capture into a disk, a track at a time
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_CAPTURE_H
#define TOOLS_FLUX_CAPTURE_H

#include "../../hw/superio/media/image.h"
#include "flux.h"

typedef struct Capture {
    FluxSink sink; /* give this the tracks */
    SioMedium *medium;
    unsigned tracks; /* how many it has had */
    GError *error;   /* the first that the medium gave */
} Capture;

/* @format gives only names. It and @host must outlive the medium. */
Capture *capture_new(const SioImageOps *format, SioHost *host);
void capture_free(Capture *capture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Capture, capture_free)

/* Hands over the disk. Tracks with no FM or MFM sectors are unformatted. */
SioMedium *capture_finish(Capture *capture, GError **error);

#endif
