/*
 * One track of a flux capture, as the reader of each format hands it on
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_FLUX_H
#define TOOLS_FLUX_FLUX_H

#include "../../hw/superio/media/bytes.h"
#include "hw/superio/medium.h"

/* The limits on a capture and on one of its tracks, after any unpacking. */
#define FLUX_MAX_MIB 1024
#define FLUX_MAX_SIZE (FLUX_MAX_MIB << 20)
#define FLUX_TRACK_MAX_MIB 32
#define FLUX_TRACK_MAX_SIZE (FLUX_TRACK_MAX_MIB << 20)

/* Later turns of a track are ignored. */
#define FLUX_MAX_TURNS 32

/* An index pulse, which comes @ticks after the start of an interval. */
typedef struct FluxIndex {
    uint32_t interval;
    uint32_t ticks;
} FluxIndex;

/*
 * The length of a tick does not matter, since the decoder measures everything
 * against the time of a turn.
 */
typedef struct FluxTrack {
    unsigned cylinder, head;
    uint32_t *intervals; /* ticks from each flux reversal to the next */
    uint32_t count;
    FluxIndex indexes[FLUX_MAX_TURNS + 1]; /* in rising order */
    unsigned index_count;
    GArray *holes; /* uint32_t: the intervals that span a hole, rising */
} FluxTrack;

/* A track with room for @capacity intervals. */
FluxTrack *flux_track_new(unsigned cylinder, unsigned head, uint32_t capacity);
void flux_track_free(FluxTrack *track);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FluxTrack, flux_track_free)

static inline void flux_track_add(FluxTrack *track, uint64_t ticks)
{
    track->intervals[track->count++] = MIN(ticks, UINT32_MAX);
}

/* Records an index pulse, @ticks into the interval that is added next. */
void flux_track_add_index(FluxTrack *track, uint32_t ticks);

/* These set the error if @size is past the limit for a capture or a track. */
bool flux_check_size(uint64_t size, GError **error);
bool flux_check_track_size(uint64_t size, GError **error);

/* Takes the tracks of a capture one at a time, in any order. */
typedef struct FluxSink FluxSink;
struct FluxSink {
    /* The capture has @total tracks. */
    void (*add)(FluxSink *sink, const FluxTrack *track, unsigned total);
    SioHost *host; /* for warnings */
};

#endif
