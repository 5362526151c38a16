/*
 * Opening an image: its format, its tracks, and the drive that it needs
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

/* A 500 kb/s disk is a 5.25" one if its tracks leave room for this gap 3. */
#define ROOMY_GAP3 24

const char *const sio_image_format_names[SIO_IMAGE__MAX] = {
    [SIO_IMAGE_AUTO] = "auto", [SIO_IMAGE_RAW] = "raw", [SIO_IMAGE_IMD] = "imd",
    [SIO_IMAGE_EDSK] = "edsk", [SIO_IMAGE_TD0] = "td0",
};

const char *const sio_drive_type_names[SIO_DRIVE__MAX] = {
    [SIO_DRIVE_AUTO] = "auto", [SIO_DRIVE_360] = "360", [SIO_DRIVE_120] = "120",
    [SIO_DRIVE_720] = "720",   [SIO_DRIVE_144] = "144", [SIO_DRIVE_288] = "288",
};

const SioDriveSpec sio_drive_specs[SIO_DRIVE__MAX] = {
    [SIO_DRIVE_360] = { 300, 300, 43, true, true },
    [SIO_DRIVE_120] = { 360, 500, 84, true, false },
    [SIO_DRIVE_720] = { 300, 300, 84, false, false },
    [SIO_DRIVE_144] = { 300, 500, 84, false, false },
    [SIO_DRIVE_288] = { 300, 2000, 84, false, false },
};

static const SioImageOps *const formats[SIO_IMAGE__MAX] = {
    [SIO_IMAGE_RAW] = &sio_raw_ops,
    [SIO_IMAGE_IMD] = &sio_imd_ops,
    [SIO_IMAGE_EDSK] = &sio_dsk_ops,
    [SIO_IMAGE_TD0] = &sio_td0_ops,
};

const SioImageOps *sio_image_probe(const uint8_t *file, uint32_t size)
{
    for (unsigned i = SIO_IMAGE_RAW + 1; i < SIO_IMAGE__MAX; i++) {
        if (formats[i]->probe(file, size)) {
            return formats[i];
        }
    }
    return &sio_raw_ops;
}

bool sio_medium_expand(SioMedium *medium, uint32_t bytes, GError **error)
{
    if (bytes > SIO_IMAGE_MAX_SIZE - medium->expanded) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "this is %s that expands past the limit of %d MiB",
                    medium->ops->name, SIO_IMAGE_MAX_MIB);
        return false;
    }
    medium->expanded += bytes;
    return true;
}

SioSlot *sio_medium_add_track(SioMedium *medium, unsigned cylinder,
                              unsigned head, SioTrack *track)
{
    SioSlot *slot = &medium->slots[cylinder][head];
    SioTrack *other = slot->stored;

    medium->info.cylinders = MAX(medium->info.cylinders, cylinder + 1);
    medium->info.heads = MAX(medium->info.heads, head + 1);
    if (other && other->count && track->count) {
        /* Saving the disk would lose the one that is left out. */
        medium->repeats = true;
        medium->info.read_only = true;
        medium->store.host->warn(
            medium->store.host,
            "the image has a track twice; the copy with more sectors is used, "
            "and the disk is write-protected");
    }
    if (other && other->count >= track->count) {
        sio_track_free(track);
        return NULL;
    }
    sio_track_free(other);
    slot->stored = track;
    return slot;
}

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
           sio_track_need(&trial, 0) * 3 >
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
        const SioTrack *track = medium->slots[i / 2][i % 2].stored;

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
 * copy protection has them, or were read on more than one turn.
 */
static void settle_rates(SioMedium *medium)
{
    unsigned common = common_rate(medium);

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].stored;
        unsigned kbps = track ? MIN(rate_needed(track), common) : 0;

        if (track && kbps > track->layout.rate_kbps) {
            set_rate(track, kbps);
        }
    }
}

typedef struct Survey {
    unsigned cylinders;
    unsigned kbps;
    bool fits_360_rpm;
} Survey;

/* Looks at the tracks that have at least @min_records. */
static Survey survey_tracks(const SioMedium *medium, unsigned min_records)
{
    Survey survey = { .fits_360_rpm = true };

    for (unsigned i = 0; i < 2 * medium->info.cylinders; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].stored;
        SioTrackLayout slower;

        if (!track || track->count < min_records) {
            continue;
        }
        slower = track->layout;
        slower.rpm = 360;
        survey.cylinders = i / 2 + 1;
        survey.kbps = MAX(survey.kbps, sio_layout_density(&track->layout));
        if (slower.rate_kbps == 500 &&
            sio_track_need(track, ROOMY_GAP3) > sio_layout_capacity(&slower)) {
            survey.fits_360_rpm = false;
        }
    }
    return survey;
}

/* Whether an 80-cylinder drive imaged a 40-cylinder disk step by step. */
static bool imaged_in_halves(const SioMedium *medium)
{
    int votes = 0;

    for (unsigned c = 2; c < medium->info.cylinders; c += 2) {
        const SioTrack *track = medium->slots[c][0].stored;

        if (track && track->count) {
            votes += track->records[0].id.c == c / 2 ? 1 : -1;
        }
    }
    return votes > 0;
}

static SioDriveType drive_for(const Survey *survey, bool blank)
{
    if (survey->kbps == 1000) {
        return SIO_DRIVE_288;
    }
    if (survey->kbps == 500 && survey->fits_360_rpm && !blank) {
        return SIO_DRIVE_120;
    }
    if (survey->kbps == 250 &&
        survey->cylinders <= sio_drive_specs[SIO_DRIVE_360].positions) {
        return SIO_DRIVE_360;
    }
    return SIO_DRIVE_144;
}

void sio_medium_survey(SioMedium *medium)
{
    SioMediumInfo *info = &medium->info;
    SioDriveType drive = info->drive;
    Survey survey;
    bool blank;

    settle_rates(medium);
    survey = survey_tracks(medium, 1);
    blank = !survey.cylinders;
    if (blank) {
        survey = survey_tracks(medium, 0);
    }
    info->kbps = survey.kbps;
    info->needs = drive_for(&survey, blank);
    if (info->needs == SIO_DRIVE_144 && survey.kbps == 250 &&
        imaged_in_halves(medium)) {
        medium->halves = true;
        info->needs = SIO_DRIVE_360;
    }
    if (drive == SIO_DRIVE_AUTO) {
        drive = info->needs;
    }

    /* No format records the spindle's speed, so the drive's is believed. */
    for (unsigned i = 0; i < 2 * info->cylinders; i++) {
        SioTrack *track = medium->slots[i / 2][i % 2].stored;

        if (!track) {
            continue;
        }
        if (track->layout.rate_kbps == 500 && survey.fits_360_rpm) {
            track->layout.rpm = sio_drive_specs[drive].rpm;
        }
        sio_track_space(track);
    }
}

void sio_medium_set_stride(SioMedium *medium, unsigned stride)
{
    if (stride == medium->stride) {
        return;
    }
    for (unsigned i = 1; i < SIO_MAX_CYLINDERS / 2; i++) {
        /* In an order that moves each slot before another lands on it. */
        unsigned cylinder = stride == 2 ? SIO_MAX_CYLINDERS / 2 - i : i;

        for (unsigned head = 0; head < 2; head++) {
            SioSlot *from = &medium->slots[cylinder * medium->stride][head];
            SioSlot *to = &medium->slots[cylinder * stride][head];
            SioSlot displaced = *to;

            *to = *from;
            *from = displaced;
        }
    }
    medium->stride = stride;
}

/* Whether the drive can read every track, with the head where it should be. */
static bool drive_fits(const SioMedium *medium)
{
    const SioDriveSpec *drive = &sio_drive_specs[medium->info.drive];

    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        const SioTrack *track = medium->slots[i / 2][i % 2].stored;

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
        info->drive = info->needs;
    }
    drive = &sio_drive_specs[info->drive];
    wide = info->needs == SIO_DRIVE_360 || (!info->kbps && drive->wide_tracks);
    if (drive->five_inch && wide && !medium->halves &&
        info->cylinders <= SIO_MAX_CYLINDERS / 2) {
        sio_medium_set_stride(medium, 2);
    }
    info->fits = info->drive == info->needs || drive_fits(medium);
}

static bool parse(SioMedium *medium, SioImageFormat format, GByteArray *file,
                  GError **error)
{
    const SioImageOps *found = sio_image_probe(file->data, file->len);
    SioReader reader;

    medium->guessed = format == SIO_IMAGE_AUTO;
    medium->ops = medium->guessed ? found : formats[format];
    if (medium->ops != found && medium->ops != &sio_raw_ops) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "the signature at offset 0 is not that of %s; this looks "
                    "like %s, so give the format as auto",
                    medium->ops->name, found->name);
        return false;
    }
    if (medium->ops->assemble) {
        sio_store_replay(&medium->store, file);
    }
    medium->info.format = medium->ops->format;
    medium->info.read_only = !medium->ops->save;
    reader =
        (SioReader){ .data = file->data, .size = file->len, .error = error };
    if (!medium->ops->parse(medium, &reader)) {
        return false;
    }
    medium->store.content_size =
        MAX(reader.pos, sio_trim_zeros(file->data, file->len));
    return true;
}

SioMedium *sio_medium_load(SioHost *host, SioImageFormat format,
                           SioDriveType drive, const SioGeometry *geometry,
                           GError **error)
{
    g_autoptr(SioMedium) medium = g_new0(SioMedium, 1);
    g_autoptr(GError) read_error = NULL;
    g_autofree bool *bad_blocks = NULL;
    g_autoptr(GByteArray) file =
        sio_store_load(&medium->store, host, &bad_blocks, &read_error);

    /* Only a raw image makes sense with pieces missing. */
    if (!file || (bad_blocks && format != SIO_IMAGE_RAW &&
                  (format != SIO_IMAGE_AUTO ||
                   sio_image_probe(file->data, file->len) != &sio_raw_ops))) {
        g_propagate_error(error, g_steal_pointer(&read_error));
        return NULL;
    }

    medium->stride = 1;
    medium->info.drive = drive;
    if (geometry) {
        medium->geometry = *geometry;
    }
    if (!parse(medium, format, file, error)) {
        return NULL;
    }
    if (bad_blocks) {
        /* With no signature to go by, only a raw disk's size is believed. */
        if (bad_blocks[0] && medium->guessed &&
            sio_geometry_size(&medium->geometry) != file->len) {
            g_propagate_error(error, g_steal_pointer(&read_error));
            return NULL;
        }
        host->warn(host, read_error->message);
        sio_raw_mark_unreadable(medium, bad_blocks);
    }
    medium->info.comment = medium->comment;
    put_in_drive(medium);
    return g_steal_pointer(&medium);
}

SioMedium *sio_medium_open(SioHost *host, SioImageFormat format,
                           SioDriveType drive, GError **error)
{
    return sio_medium_load(host, format, drive, NULL, error);
}

void sio_medium_free(SioMedium *medium)
{
    if (!medium) {
        return;
    }
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        SioSlot *slot = &medium->slots[i / 2][i % 2];

        sio_track_free(slot->stored);
        sio_track_free(slot->held);
        sio_track_free(slot->staged);
    }
    sio_store_clear(&medium->store);
    g_bytes_unref(medium->header);
    g_bytes_unref(medium->trailer);
    g_free(medium->comment);
    g_free(medium);
}
