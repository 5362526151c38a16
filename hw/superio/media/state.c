/*
 * What a medium knows that its file does not, saved and restored
 *
 * That is the geometry that a raw image was given, and the tracks that are
 * held in memory, uncommitted, or laid out otherwise than the file implies.
 * The bytes are part of the drive's VMState, and so are fixed for ever: a
 * header, and then each track with its records, as the tables below lay out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stddef.h>
#include <string.h>
#include "image.h"

#define MIN_TRACK_LENGTH 1024
#define MAX_TRACK_LENGTH (2 * SIO_IMAGE_MAX_SIZE)
#define MAX_ID_TO_DATA 512
#define ALL_RECORD_FLAGS (2 * SIO_RECORD_DIRTY - 1)

typedef enum Role {
    ROLE_RESHAPED,
    ROLE_HELD,
    ROLE_WRITTEN,
    ROLE_FORMATTED,
    ROLE__MAX,
} Role;

/* The numbers of each part, in order. Each takes four bytes. */
/* clang-format off */
enum {
    DISK_FORMAT, DISK_BLOCKS, DISK_STRIDE, DISK_CYLINDERS, DISK_HEADS,
    DISK_SECTORS, DISK_N, DISK_XDF, DISK__MAX,
};
enum {
    TRACK_RING, TRACK_HEAD, TRACK_ROLE, TRACK_ENCODING, TRACK_RATE, TRACK_RPM,
    TRACK_ISO, TRACK_GAP2, TRACK_GAP3, TRACK_N, TRACK_FILLER, TRACK_LENGTH,
    TRACK_NOTE, TRACK_COUNT, TRACK__MAX,
};
enum {
    RECORD_ID, RECORD_FLAGS, RECORD_ID_POS, RECORD_DATA_POS, RECORD_SIZE,
    RECORD_STORED, RECORD_COPIES, RECORD_TURN, RECORD_NOTE, RECORD__MAX,
};
/* clang-format on */

static void put_numbers(GByteArray *out, const uint32_t *numbers,
                        unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        sio_put(out, numbers[i], 4);
    }
}

static bool take_numbers(SioReader *in, uint32_t *numbers, unsigned count)
{
    const uint8_t *bytes = sio_take(in, 4 * count, "");

    for (size_t i = 0; bytes && i < count; i++) {
        numbers[i] = sio_le32(bytes + 4 * i);
    }
    return bytes;
}

static uint32_t file_blocks(const SioMedium *medium)
{
    return sio_round_up(medium->store.size, SIO_BLOCK_SIZE) / SIO_BLOCK_SIZE;
}

static void save_record(GByteArray *out, const SioRecord *record)
{
    const uint8_t id[] = { record->id.c, record->id.h, record->id.r,
                           record->id.n };
    const uint32_t numbers[RECORD__MAX] = {
        sio_le32(id),     record->flags, record->id_pos,
        record->data_pos, record->size,  record->stored,
        record->copies,   record->turn,  record->note,
    };

    put_numbers(out, numbers, RECORD__MAX);
    g_byte_array_append(out, record->data, sio_record_bytes(record));
}

static void save_track(GByteArray *out, SioPlace place, Role role,
                       const SioTrack *track)
{
    const SioTrackLayout *layout = &track->layout;
    const uint32_t numbers[TRACK__MAX] = {
        place.ring,        place.head,   role,           layout->encoding,
        layout->rate_kbps, layout->rpm,  layout->iso,    layout->gap2,
        layout->gap3,      layout->n,    layout->filler, track->length,
        track->note,       track->count,
    };

    put_numbers(out, numbers, TRACK__MAX);
    for (unsigned i = 0; i < track->count; i++) {
        save_record(out, &track->records[i]);
    }
}

static bool weak_sector_was_read(const SioTrack *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (track->records[i].turn) {
            return true;
        }
    }
    return false;
}

GBytes *sio_medium_save_state(const SioMedium *medium)
{
    const SioGeometry *geometry = &medium->geometry;
    const uint32_t numbers[DISK__MAX] = {
        medium->info.format, file_blocks(medium), medium->stride,
        geometry->cylinders, geometry->heads,     geometry->sectors,
        geometry->n,         geometry->xdf,
    };
    GByteArray *out = g_byte_array_new();

    put_numbers(out, numbers, DISK__MAX);
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        SioPlace place = { i / 2, i % 2 };
        const SioSlot *slot = &medium->slots[place.ring][place.head];

        if (slot->stored &&
            (slot->reshaped || weak_sector_was_read(slot->stored))) {
            save_track(out, place, ROLE_RESHAPED, slot->stored);
        }
        if (slot->held) {
            save_track(out, place, ROLE_HELD, slot->held);
        }
        if (slot->staged) {
            save_track(out, place,
                       slot->formatted ? ROLE_FORMATTED : ROLE_WRITTEN,
                       slot->staged);
        }
    }
    return g_byte_array_free_to_bytes(out);
}

static bool load_record(SioReader *in, SioTrack *track)
{
    uint32_t earliest =
        track->count ? track->records[track->count - 1].id_pos : 0;
    uint32_t v[RECORD__MAX];
    const uint8_t *data;
    SioRecord *record;
    SioSectorId id;

    if (!take_numbers(in, v, RECORD__MAX) ||
        v[RECORD_FLAGS] > ALL_RECORD_FLAGS || v[RECORD_ID_POS] < earliest ||
        v[RECORD_ID_POS] >= track->length ||
        v[RECORD_DATA_POS] - v[RECORD_ID_POS] > MAX_ID_TO_DATA ||
        v[RECORD_SIZE] > SIO_MAX_SECTOR_SIZE || v[RECORD_COPIES] > UINT16_MAX ||
        v[RECORD_TURN] >= v[RECORD_COPIES] ||
        (uint64_t)v[RECORD_STORED] * v[RECORD_COPIES] > UINT16_MAX) {
        return false;
    }
    data = sio_take(in, v[RECORD_STORED] * v[RECORD_COPIES], "");
    if (!data) {
        return false;
    }
    id = (SioSectorId){ v[RECORD_ID], v[RECORD_ID] >> 8, v[RECORD_ID] >> 16,
                        v[RECORD_ID] >> 24 };
    record = sio_track_add(track, id, v[RECORD_STORED] * v[RECORD_COPIES]);
    memcpy(record->data, data, record->stored);
    record->flags = v[RECORD_FLAGS];
    record->id_pos = v[RECORD_ID_POS];
    record->data_pos = v[RECORD_DATA_POS];
    record->size = v[RECORD_SIZE];
    record->stored = v[RECORD_STORED];
    record->copies = v[RECORD_COPIES];
    record->turn = v[RECORD_TURN];
    record->note = v[RECORD_NOTE];
    return true;
}

static SioTrack *load_track(SioReader *in, SioPlace *place, Role *role)
{
    g_autoptr(SioTrack) track = NULL;
    uint32_t v[TRACK__MAX];

    if (!take_numbers(in, v, TRACK__MAX) ||
        v[TRACK_RING] >= SIO_MAX_CYLINDERS || v[TRACK_HEAD] > 1 ||
        v[TRACK_ROLE] >= ROLE__MAX || v[TRACK_ENCODING] > SIO_ENCODING_FM ||
        v[TRACK_RATE] < 250 || v[TRACK_RATE] > 2000 ||
        (v[TRACK_RPM] != 300 && v[TRACK_RPM] != 360) ||
        v[TRACK_LENGTH] < MIN_TRACK_LENGTH ||
        v[TRACK_LENGTH] > MAX_TRACK_LENGTH ||
        v[TRACK_COUNT] > SIO_TRACK_MAX_RECORDS) {
        return NULL;
    }
    *place = (SioPlace){ v[TRACK_RING], v[TRACK_HEAD] };
    *role = v[TRACK_ROLE];
    track = sio_track_new(&(SioTrackLayout){
        .encoding = v[TRACK_ENCODING],
        .rate_kbps = v[TRACK_RATE],
        .rpm = v[TRACK_RPM],
        .iso = v[TRACK_ISO],
        .gap2 = v[TRACK_GAP2],
        .gap3 = v[TRACK_GAP3],
        .n = v[TRACK_N],
        .filler = v[TRACK_FILLER],
    });
    track->length = v[TRACK_LENGTH];
    track->note = v[TRACK_NOTE];
    while (track->count < v[TRACK_COUNT]) {
        if (!load_record(in, track)) {
            return NULL;
        }
    }
    return g_steal_pointer(&track);
}

static bool load_header(GBytes *state, SioReader *in, uint32_t *v,
                        SioGeometry *geometry)
{
    *in = (SioReader){ .data = g_bytes_get_data(state, NULL),
                       .size = g_bytes_get_size(state),
                       .name = "" };
    if (!take_numbers(in, v, DISK__MAX) || v[DISK_FORMAT] >= SIO_IMAGE__MAX ||
        v[DISK_STRIDE] < 1 || v[DISK_STRIDE] > 2 ||
        (v[DISK_CYLINDERS] | v[DISK_HEADS] | v[DISK_SECTORS]) > UINT8_MAX ||
        v[DISK_N] > SIO_RAW_MAX_N) {
        return false;
    }
    *geometry = (SioGeometry){ .cylinders = v[DISK_CYLINDERS],
                               .heads = v[DISK_HEADS],
                               .sectors = v[DISK_SECTORS],
                               .n = v[DISK_N],
                               .xdf = v[DISK_XDF] };
    return v[DISK_FORMAT] != SIO_IMAGE_RAW || sio_geometry_complete(geometry);
}

/* Checks @state. Appends to @committed, if given, all but the staged tracks. */
static bool scan_state(GBytes *state, SioStateSummary *summary,
                       GByteArray *committed)
{
    uint32_t numbers[DISK__MAX];
    SioGeometry geometry;
    SioReader in;

    *summary = (SioStateSummary){ 0 };
    if (!load_header(state, &in, numbers, &geometry)) {
        return false;
    }
    if (committed) {
        put_numbers(committed, numbers, DISK__MAX);
    }
    while (in.pos < in.size) {
        SioPlace place;
        Role role;
        g_autoptr(SioTrack) track = load_track(&in, &place, &role);

        if (!track) {
            return false;
        }
        summary->unsaved_tracks += role == ROLE_HELD;
        if (role == ROLE_WRITTEN || role == ROLE_FORMATTED) {
            summary->pending = true;
        } else if (committed) {
            save_track(committed, place, role, track);
        }
    }
    return true;
}

bool sio_medium_check_state(GBytes *state, SioStateSummary *summary)
{
    return scan_state(state, summary, NULL);
}

GBytes *sio_medium_rollback_state(GBytes *state)
{
    GByteArray *committed = g_byte_array_new();
    SioStateSummary summary;

    scan_state(state, &summary, committed);
    return g_byte_array_free_to_bytes(committed);
}

/* The file has the last word on data: a saved layout must agree with it. */
static bool file_agrees(const SioMedium *medium, SioPlace place,
                        const SioTrack *track)
{
    const SioTrack *stored = medium->slots[place.ring][place.head].stored;
    unsigned cylinder = place.ring / medium->stride;
    g_autoptr(GByteArray) ours = g_byte_array_new();
    g_autoptr(GByteArray) files = g_byte_array_new();

    if (!stored || !medium->ops->encode ||
        sio_medium_losses(medium, place, track)) {
        return false;
    }
    for (unsigned i = 0; medium->info.unreadable && i < stored->count; i++) {
        if (stored->records[i].flags & SIO_RECORD_DATA_CRC) {
            return false;
        }
    }
    medium->ops->encode(medium, cylinder, place.head, track, ours);
    medium->ops->encode(medium, cylinder, place.head, stored, files);
    return ours->len == files->len &&
           !memcmp(ours->data, files->data, ours->len);
}

/* Where @track goes, or NULL if this file has no use for it. */
static SioTrack **home_of(SioMedium *medium, SioPlace place, Role role,
                          const SioTrack *track)
{
    SioSlot *slot = &medium->slots[place.ring][place.head];
    bool blank = role == ROLE_FORMATTED && sio_track_is_blank(track);

    if (role == ROLE_RESHAPED) {
        slot->reshaped = file_agrees(medium, place, track);
        return slot->reshaped ? &slot->stored : NULL;
    }
    if (medium->info.read_only) {
        return NULL;
    }
    if (role == ROLE_HELD) {
        return &slot->held;
    }
    if (!blank && sio_medium_losses(medium, place, track)) {
        return NULL;
    }
    slot->formatted = role == ROLE_FORMATTED;
    medium->staged += !slot->staged;
    return &slot->staged;
}

static void restore_tracks(SioMedium *medium, SioReader *in)
{
    SioTrack *track;
    SioPlace place;
    Role role;

    while ((track = load_track(in, &place, &role))) {
        SioTrack **home = home_of(medium, place, role, track);

        sio_track_free(home ? *home : track);
        if (home) {
            *home = track;
        }
    }
}

SioMedium *sio_medium_resume(SioHost *host, SioImageFormat format,
                             SioDriveType drive, GBytes *state,
                             GBytes *fingerprint, GError **error)
{
    g_autoptr(SioMedium) medium = NULL;
    uint32_t v[DISK__MAX];
    SioGeometry geometry;
    SioReader in;

    if (load_header(state, &in, v, &geometry)) {
        bool raw = v[DISK_FORMAT] == SIO_IMAGE_RAW;

        medium =
            sio_medium_load(host, format, drive, raw ? &geometry : NULL, error);
        if (!medium) {
            return NULL;
        }
    }
    if (!medium || medium->info.format != v[DISK_FORMAT] ||
        file_blocks(medium) != v[DISK_BLOCKS] ||
        (fingerprint &&
         !sio_fingerprints_agree(medium->store.fingerprint, fingerprint)) ||
        medium->info.cylinders * v[DISK_STRIDE] > SIO_MAX_CYLINDERS) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_OTHER_DISK,
                    "the image is not the one that was in the drive");
        return NULL;
    }
    sio_medium_set_stride(medium, v[DISK_STRIDE]);
    restore_tracks(medium, &in);
    return g_steal_pointer(&medium);
}
