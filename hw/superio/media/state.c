/*
 * What a medium knows that its file does not, saved and restored
 *
 * That is the geometry that a raw image was given, and the tracks that are
 * unsaved, uncommitted, or laid out otherwise than the file implies.
 * The bytes are part of the drive's VMState, and so are fixed for ever: a
 * header, and then each track with its records, as the tables below lay out.
 * A track of a bit-level image has its ring in place of its records.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stddef.h>
#include <string.h>
#include "formats/table.h"

#define MIN_TRACK_LENGTH 1024
#define MAX_TRACK_LENGTH (2 * SIO_IMAGE_MAX_SIZE)
#define MAX_ID_TO_DATA 512
#define ALL_RECORD_FLAGS (2 * SIO_RECORD_DIRTY - 1)

/* Which of the tracks of an SioSlot a saved one is. */
typedef enum Role {
    ROLE_IN_FILE,
    ROLE_UNSAVED,
    ROLE_WRITTEN,   /* staged by a write */
    ROLE_FORMATTED, /* staged by a format */
    ROLE__MAX,
} Role;

/* Flags above the role. An ordinary track of sectors has neither. */
enum {
    ROLE_MASK = 0xff,
    ROLE_POSITIONED = 1 << 8,
    ROLE_CELLS = 1 << 9,
};

/* The numbers of each part, in order. Each takes four bytes. */
/* clang-format off */
enum {
    DISK_FORMAT, DISK_BLOCKS, DISK_STRIDE, DISK_CYLINDERS, DISK_HEADS,
    DISK_SECTORS, DISK_N, DISK_RECORDING, DISK__MAX,
};
enum {
    TRACK_PHYS_CYL, TRACK_HEAD, TRACK_ROLE, TRACK_ENCODING, TRACK_RATE,
    TRACK_RPM, TRACK_ISO, TRACK_GAP2, TRACK_GAP3, TRACK_N, TRACK_FILLER,
    TRACK_LENGTH, TRACK_FORMAT_DATA, TRACK_COUNT, TRACK__MAX,
};
enum {
    RECORD_ID, RECORD_FLAGS, RECORD_ID_POS, RECORD_DATA_POS, RECORD_SIZE,
    RECORD_STORED, RECORD_COPIES, RECORD_NEXT_COPY, RECORD_FORMAT_DATA,
    RECORD__MAX,
};
enum { RING_COUNT, RING_WEAK, RING_HOLES, RING_BLANK, RING__MAX };
/* clang-format on */

/* The parts of DISK_RECORDING. Only a given geometry has a rate. */
#define RECORDING_XDF 0x01
#define RECORDING_FM 0x02
#define RECORDING_KBPS_SHIFT 16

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
        sio_le32(id),     record->flags,     record->id_pos,
        record->data_pos, record->size,      record->stored,
        record->copies,   record->next_copy, record->format_data,
    };

    put_numbers(out, numbers, RECORD__MAX);
    g_byte_array_append(out, record->data, sio_record_bytes(record));
}

/* The numbers say which masks follow the cells. */
static void save_ring(GByteArray *out, const SioTrack *track)
{
    const SioCells *cells = track->cells;
    const uint8_t *arrays[] = { cells->flux, cells->weak, cells->holes };
    const uint32_t numbers[RING__MAX] = {
        cells->count,
        cells->weak != NULL,
        cells->holes != NULL,
        sio_track_is_blank(track),
    };

    put_numbers(out, numbers, RING__MAX);
    for (unsigned i = 0; i < G_N_ELEMENTS(arrays); i++) {
        if (arrays[i]) {
            g_byte_array_append(out, arrays[i], sio_cells_bytes(cells));
        }
    }
}

static void save_track(GByteArray *out, SioLocation place, Role role,
                       const SioTrack *track)
{
    unsigned flags = (track->positioned ? ROLE_POSITIONED : 0) |
                     (track->cells ? ROLE_CELLS : 0);
    const SioTrackLayout *layout = &track->layout;
    const uint32_t numbers[TRACK__MAX] = {
        place.phys_cyl,     place.head,   role | flags,   layout->encoding,
        layout->rate_kbps,  layout->rpm,  layout->iso,    layout->gap2,
        layout->gap3,       layout->n,    layout->filler, track->length,
        track->format_data, track->count,
    };

    put_numbers(out, numbers, TRACK__MAX);
    if (track->cells) {
        save_ring(out, track);
        return;
    }
    for (unsigned i = 0; i < track->count; i++) {
        save_record(out, &track->records[i]);
    }
}

static bool weak_sector_was_read(const SioTrack *track)
{
    for (unsigned i = 0; i < track->count; i++) {
        if (track->records[i].next_copy) {
            return true;
        }
    }
    return false;
}

GBytes *sio_medium_save_state(const SioMedium *medium)
{
    const SioGeometry *geometry = &medium->geometry;
    uint32_t recording =
        (geometry->xdf ? RECORDING_XDF : 0) |
        (geometry->fm ? RECORDING_FM : 0) |
        (geometry->given ? geometry->kbps << RECORDING_KBPS_SHIFT : 0);
    const uint32_t numbers[DISK__MAX] = {
        medium->info.format, file_blocks(medium), medium->stride,
        geometry->cylinders, geometry->heads,     geometry->sectors,
        geometry->n,         recording,
    };
    GByteArray *out = g_byte_array_new();

    put_numbers(out, numbers, DISK__MAX);
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        SioLocation place = { i / 2, i % 2 };
        const SioSlot *slot = SIO_SLOT(medium, place);

        if (slot->in_file &&
            (slot->layout_differs || weak_sector_was_read(slot->in_file))) {
            save_track(out, place, ROLE_IN_FILE, slot->in_file);
        }
        if (slot->unsaved) {
            save_track(out, place, ROLE_UNSAVED, slot->unsaved);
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
        v[RECORD_NEXT_COPY] >= v[RECORD_COPIES] ||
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
    record->next_copy = v[RECORD_NEXT_COPY];
    record->format_data = v[RECORD_FORMAT_DATA];
    return true;
}

static bool load_mask(SioReader *in, SioCells *cells,
                      void (*set)(SioCells *cells, uint32_t pos))
{
    const uint8_t *mask = sio_take(in, sio_cells_bytes(cells), "");

    for (uint32_t pos = 0; mask && pos < cells->count; pos++) {
        if (sio_cells_bit(cells, mask, pos)) {
            set(cells, pos);
        }
    }
    return mask;
}

static SioTrack *load_ring(SioReader *in)
{
    g_autoptr(SioCells) cells = NULL;
    uint32_t v[RING__MAX];
    const uint8_t *flux;
    SioTrack *track;

    if (!take_numbers(in, v, RING__MAX) || !v[RING_COUNT] ||
        v[RING_COUNT] > SIO_MAX_CELLS) {
        return NULL;
    }
    flux = sio_take(in, (v[RING_COUNT] + 7) / 8, "");
    cells = flux ? sio_cells_from_bytes(flux, v[RING_COUNT]) : NULL;
    if (!cells || (v[RING_WEAK] && !load_mask(in, cells, sio_cells_set_weak)) ||
        (v[RING_HOLES] && !load_mask(in, cells, sio_cells_set_hole))) {
        return NULL;
    }
    track = sio_track_from_cells(g_steal_pointer(&cells));
    for (unsigned i = 0; v[RING_BLANK] && i < track->count; i++) {
        track->records[i].flags |= SIO_RECORD_BLANK;
    }
    return track;
}

/* @v is the track's numbers. */
static SioTrack *load_records(SioReader *in, const uint32_t *v)
{
    g_autoptr(SioTrack) track = NULL;

    if (v[TRACK_ENCODING] > SIO_ENCODING_FM || v[TRACK_RATE] < 250 ||
        v[TRACK_RATE] > 2000 || (v[TRACK_RPM] != 300 && v[TRACK_RPM] != 360) ||
        v[TRACK_LENGTH] < MIN_TRACK_LENGTH ||
        v[TRACK_LENGTH] > MAX_TRACK_LENGTH ||
        v[TRACK_COUNT] > SIO_TRACK_MAX_RECORDS) {
        return NULL;
    }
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
    track->format_data = v[TRACK_FORMAT_DATA];
    track->positioned = v[TRACK_ROLE] & ROLE_POSITIONED;
    while (track->count < v[TRACK_COUNT]) {
        if (!load_record(in, track)) {
            return NULL;
        }
    }
    return g_steal_pointer(&track);
}

static SioTrack *load_track(SioReader *in, SioLocation *place, Role *role)
{
    uint32_t v[TRACK__MAX];

    if (!take_numbers(in, v, TRACK__MAX) ||
        v[TRACK_PHYS_CYL] >= SIO_MAX_CYLINDERS || v[TRACK_HEAD] > 1 ||
        (v[TRACK_ROLE] & ~(ROLE_POSITIONED | ROLE_CELLS)) >= ROLE__MAX) {
        return NULL;
    }
    *place = (SioLocation){ v[TRACK_PHYS_CYL], v[TRACK_HEAD] };
    *role = v[TRACK_ROLE] & ROLE_MASK;
    return v[TRACK_ROLE] & ROLE_CELLS ? load_ring(in) : load_records(in, v);
}

static bool has_geometry(SioImageFormat format)
{
    return format != SIO_IMAGE_AUTO && sio_image_ops(format)->has_geometry;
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
    *geometry =
        (SioGeometry){ .cylinders = v[DISK_CYLINDERS],
                       .heads = v[DISK_HEADS],
                       .sectors = v[DISK_SECTORS],
                       .n = v[DISK_N],
                       .kbps = v[DISK_RECORDING] >> RECORDING_KBPS_SHIFT,
                       .xdf = v[DISK_RECORDING] & RECORDING_XDF,
                       .fm = v[DISK_RECORDING] & RECORDING_FM };
    geometry->given = geometry->kbps;
    return !has_geometry(v[DISK_FORMAT]) ||
           (geometry->given ? sio_geometry_complete_at_rate(geometry) :
                              sio_geometry_complete(geometry));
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
        SioLocation place;
        Role role;
        g_autoptr(SioTrack) track = load_track(&in, &place, &role);

        if (!track) {
            return false;
        }
        summary->unsaved_tracks += role == ROLE_UNSAVED;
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

static bool same_records(const SioTrack *a, const SioTrack *b)
{
    for (unsigned i = 0; a->count == b->count && i < a->count; i++) {
        const SioRecord *x = &a->records[i], *y = &b->records[i];

        if (!sio_sector_id_equal(x->id, y->id) || x->flags != y->flags ||
            x->stored != y->stored || x->copies != y->copies ||
            memcmp(x->data, y->data, sio_record_bytes(x))) {
            return false;
        }
    }
    return a->count == b->count;
}

/* A saved track may replace the file's own only if it has the same data. */
static bool file_agrees(const SioMedium *medium, SioLocation place,
                        const SioTrack *track)
{
    const SioTrack *parsed = SIO_SLOT(medium, place)->in_file;
    unsigned cylinder = place.phys_cyl / medium->stride;
    g_autoptr(GByteArray) ours = g_byte_array_new();
    g_autoptr(GByteArray) files = g_byte_array_new();

    if (parsed && !medium->ops->encode) {
        return !parsed->cells && same_records(track, parsed);
    }
    if (!parsed || sio_medium_losses(medium, place, track)) {
        return false;
    }
    for (unsigned i = 0; medium->info.unreadable && i < parsed->count; i++) {
        if (parsed->records[i].flags & SIO_RECORD_DATA_CRC) {
            return false;
        }
    }
    medium->ops->encode(medium, cylinder, place.head, track, ours);
    medium->ops->encode(medium, cylinder, place.head, parsed, files);
    return ours->len == files->len &&
           !memcmp(ours->data, files->data, ours->len);
}

/* Where @track goes, or NULL if this file has no use for it. */
static SioTrack **destination_of(SioMedium *medium, SioLocation place,
                                 Role role, const SioTrack *track)
{
    SioSlot *slot = SIO_SLOT(medium, place);
    bool blank = role == ROLE_FORMATTED && sio_track_is_blank(track);

    if (medium->ops->holds_cells ? !track->cells || role == ROLE_IN_FILE :
                                   track->cells != NULL) {
        return NULL;
    }
    if (role == ROLE_IN_FILE) {
        slot->layout_differs = file_agrees(medium, place, track);
        return slot->layout_differs ? &slot->in_file : NULL;
    }
    if (medium->info.read_only) {
        return NULL;
    }
    if (role == ROLE_UNSAVED) {
        return &slot->unsaved;
    }
    if (!blank && sio_medium_losses(medium, place, track)) {
        return NULL;
    }
    slot->formatted = role == ROLE_FORMATTED;
    medium->staged += !slot->staged;
    return &slot->staged;
}

static bool has_record(const SioTrack *track, const SioRecord *record)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        const SioRecord *other = &track->records[i];

        if (sio_sector_id_equal(other->id, record->id) &&
            !memcmp(other->data, record->data,
                    MIN(other->stored, record->stored))) {
            return true;
        }
    }
    return false;
}

/* A track in mid-write has the old disk's data in its other sectors. */
static bool is_from_this_disk(const SioMedium *medium, SioLocation place,
                              const SioTrack *written)
{
    const SioTrack *ours = sio_slot_track(SIO_SLOT(medium, place));

    if (medium->info.unreadable || written->cells) {
        return true; /* nothing tells its written sectors from the others */
    }
    for (unsigned i = 0; i < written->count; i++) {
        const SioRecord *record = &written->records[i];

        if (!(record->flags & SIO_RECORD_DIRTY) && !has_record(ours, record)) {
            return false;
        }
    }
    return true;
}

/* Returns false if the tracks show that they were saved from another disk. */
static bool restore_tracks(SioMedium *medium, SioReader *in)
{
    bool same_disk = true;
    SioTrack *track;
    SioLocation place;
    Role role;

    while ((track = load_track(in, &place, &role))) {
        SioTrack **destination;

        same_disk &=
            role != ROLE_WRITTEN || is_from_this_disk(medium, place, track);
        destination = destination_of(medium, place, role, track);
        sio_track_free(destination ? *destination : track);
        if (destination) {
            *destination = track;
        }
    }
    return same_disk;
}

static SioMedium *other_disk(GError **error)
{
    g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_OTHER_DISK,
                "the image is not the one that was in the drive");
    return NULL;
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
        medium =
            has_geometry(v[DISK_FORMAT]) ?
                sio_medium_reload_raw(host, format, drive, &geometry, error) :
                sio_medium_open(host, format, drive, error);
        if (!medium) {
            return NULL;
        }
    }
    if (!medium || medium->info.format != v[DISK_FORMAT] ||
        file_blocks(medium) != v[DISK_BLOCKS] ||
        (fingerprint &&
         !sio_fingerprints_agree(medium->store.fingerprint, fingerprint)) ||
        medium->info.cylinders * v[DISK_STRIDE] > SIO_MAX_CYLINDERS) {
        return other_disk(error);
    }
    sio_medium_set_stride(medium, v[DISK_STRIDE]);
    if (!restore_tracks(medium, &in) && !fingerprint) {
        return other_disk(error);
    }
    return g_steal_pointer(&medium);
}
