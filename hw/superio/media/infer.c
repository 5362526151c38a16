/*
 * Working out what a list of sectors leaves unsaid: the data rates, the drive
 * that the disk is for, and where on its track each sector lies
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

/* A 500 kb/s disk is a 5.25" one if its tracks leave room for this gap 3. */
#define ROOMY_GAP3 24

static void set_rate(SioTrack *track, unsigned kbps)
{
    SioTrackLayout usual = sio_layout_standard(track->layout.encoding, kbps);

    track->layout.rate_kbps = kbps;
    track->layout.rpm = usual.rpm;
    track->layout.gap2 = usual.gap2;
}

/*
 * A track with no rate needs the lowest that it fits. One with a third too
 * much on it may be mislabelled, as libdsk's 2.88M disks are.
 */
static unsigned rate_needed(const SioTrack *track)
{
    unsigned thirds = track->layout.rate_kbps ? 4 : 3;
    SioTrack trial = *track;

    if (!trial.layout.rate_kbps) {
        set_rate(&trial, 250);
    }
    while (trial.layout.rate_kbps < 1000 &&
           sio_track_min_length(&trial, 0) * 3 >
               sio_layout_capacity(&trial.layout) * thirds) {
        set_rate(&trial, trial.layout.rate_kbps < 500 ? 500 : 1000);
    }
    return trial.layout.rate_kbps;
}

/* The highest rate that a quarter of the formatted tracks need. */
static unsigned common_rate(const SioMedium *medium)
{
    unsigned formatted = 0, high = 0, extra = 0;

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].in_file;

        if (track && track->count) {
            unsigned kbps = rate_needed(track);

            formatted++;
            high += kbps >= 500;
            extra += kbps >= 1000;
        }
    }
    return 4 * extra >= formatted ? 1000 : 4 * high >= formatted ? 500 : 250;
}

/*
 * A few overfull tracks do not make a denser disk: their sectors overlap, as
 * copy protection has them, or were read over more than one revolution.
 */
static void infer_rates(SioMedium *medium)
{
    unsigned common = common_rate(medium);

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].in_file;
        unsigned kbps = track ? MIN(rate_needed(track), common) : 0;

        if (track && kbps > track->layout.rate_kbps) {
            set_rate(track, kbps);
        }
    }
}

typedef struct TrackSummary {
    unsigned cylinders;
    unsigned kbps;
    bool fits_360_rpm;
} TrackSummary;

/* Looks at the tracks that have at least @min_records. */
static TrackSummary summarize_tracks(const SioMedium *medium,
                                     unsigned min_records)
{
    TrackSummary summary = { .fits_360_rpm = true };

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].in_file;
        SioTrackLayout slower;

        if (!track || track->count < min_records) {
            continue;
        }
        slower = track->layout;
        slower.rpm = 360;
        summary.cylinders = i / 2 + 1;
        summary.kbps = MAX(summary.kbps, sio_layout_density(&track->layout));
        if (slower.rate_kbps == 500 && sio_track_min_length(track, ROOMY_GAP3) >
                                           sio_layout_capacity(&slower)) {
            summary.fits_360_rpm = false;
        }
    }
    return summary;
}

/*
 * Whether a 40-cylinder disk was imaged in an 80-cylinder drive with no double
 * steps, so that its tracks are on the even cylinders of the file.
 */
static bool is_half_stepped(const SioMedium *medium)
{
    int votes = 0;

    for (unsigned c = 2; c < medium->info.cylinders; c += 2) {
        const SioTrack *track = medium->slots[c][0].in_file;

        if (track && track->count) {
            votes += track->records[0].id.c == c / 2 ? 1 : -1;
        }
    }
    return votes > 0;
}

static SioDriveType drive_for(const TrackSummary *summary, bool blank)
{
    if (summary->kbps == 1000) {
        return SIO_DRIVE_288;
    }
    if (summary->kbps == 500 && summary->fits_360_rpm && !blank) {
        return SIO_DRIVE_120;
    }
    if (summary->kbps == 250 &&
        summary->cylinders <= sio_drive_specs[SIO_DRIVE_360].positions) {
        return SIO_DRIVE_360;
    }
    return SIO_DRIVE_144;
}

void sio_medium_infer_layout(SioMedium *medium)
{
    SioMediumInfo *info = &medium->info;
    SioDriveType drive = info->drive;
    TrackSummary summary;
    bool blank;

    infer_rates(medium);
    summary = summarize_tracks(medium, 1);
    blank = !summary.cylinders;
    if (blank) {
        summary = summarize_tracks(medium, 0);
    }
    info->kbps = summary.kbps;
    info->best_drive = drive_for(&summary, blank);
    if (info->best_drive == SIO_DRIVE_144 && summary.kbps == 250 &&
        is_half_stepped(medium)) {
        medium->half_stepped = true;
        info->best_drive = SIO_DRIVE_360;
    }
    if (drive == SIO_DRIVE_AUTO) {
        drive = info->best_drive;
    }

    /* No format records the spindle's speed, so the drive's is assumed. */
    for (unsigned i = 0; i < 2 * info->cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].in_file;

        if (!track) {
            continue;
        }
        if (track->layout.rate_kbps == 500 && summary.fits_360_rpm) {
            track->layout.rpm = sio_drive_specs[drive].rpm;
        }
        if (!sio_track_space_records(track)) {
            medium->slots[i / 2][i % 2].in_place = false;
        }
    }
}
