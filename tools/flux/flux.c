/*
 * One track of a flux capture, and the limits on captures
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "flux.h"

FluxTrack *flux_track_new(unsigned cylinder, unsigned head, uint32_t capacity)
{
    FluxTrack *track = g_new0(FluxTrack, 1);

    track->cylinder = cylinder;
    track->head = head;
    track->intervals = g_new(uint32_t, capacity);
    track->holes = g_array_new(false, false, sizeof(uint32_t));
    return track;
}

void flux_track_free(FluxTrack *track)
{
    g_free(track->intervals);
    g_array_unref(track->holes);
    g_free(track);
}

void flux_track_add_index(FluxTrack *track, uint32_t ticks)
{
    if (track->index_count < G_N_ELEMENTS(track->indexes)) {
        track->indexes[track->index_count++] =
            (FluxIndex){ track->count, ticks };
    }
}

static bool check_limit(uint64_t size, unsigned mib, const char *what,
                        GError **error)
{
    if (size > (uint64_t)mib << 20) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "the limit for %s is %u MiB; capture the disk with fewer "
                    "turns",
                    what, mib);
        return false;
    }
    return true;
}

bool flux_check_size(uint64_t size, GError **error)
{
    return check_limit(size, FLUX_MAX_MIB, "a flux capture", error);
}

bool flux_check_track_size(uint64_t size, GError **error)
{
    return check_limit(size, FLUX_TRACK_MAX_MIB, "one track's flux", error);
}
