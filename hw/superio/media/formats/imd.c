/*
 * ImageDisk (IMD) images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "container.h"
#include "formats.h"

#define SIGNATURE "IMD "
#define OTHER_SIGNATURE "IMDU" /* of some files that were made with SIMH */
#define END_OF_COMMENT 0x1a
#define MAX_N 6
#define MAX_N_READ 7 /* which ImageDisk itself never writes */
#define N_SIZE_MAP 0xff

/* A track's header */
enum {
    TRACK_MODE,
    TRACK_CYLINDER,
    TRACK_HEAD,
    TRACK_COUNT,
    TRACK_N,
    TRACK_SIZE
};
#define HEAD_NUMBER 0x01
#define HEAD_H_MAP 0x40
#define HEAD_C_MAP 0x80

/* A record's type is 0 for no data, or else one more than these bits. */
#define TYPE_FILLED 0x01
#define TYPE_DELETED 0x02
#define TYPE_CRC 0x04
#define MAX_TYPE 8

/* A track's format_data: one more than its mode, and the maps that it had. */
#define ORIGINAL_MODE 0x0f
#define ORIGINAL_MAX_N_READ 0x10
#define ORIGINAL_SIZE_MAP 0x20

/* The track modes. ImageDisk has 0 to 5; 6 and 9 are libdsk's additions. */
static const struct {
    SioEncoding encoding;
    uint16_t kbps;
} modes[] = {
    [0] = { SIO_ENCODING_FM, 500 },   [1] = { SIO_ENCODING_FM, 300 },
    [2] = { SIO_ENCODING_FM, 250 },   [3] = { SIO_ENCODING_MFM, 500 },
    [4] = { SIO_ENCODING_MFM, 300 },  [5] = { SIO_ENCODING_MFM, 250 },
    [6] = { SIO_ENCODING_FM, 1000 },  [7] = { SIO_ENCODING_MFM, 1000 },
    [9] = { SIO_ENCODING_MFM, 1000 },
};

static bool mode_exists(unsigned mode)
{
    return mode < G_N_ELEMENTS(modes) && modes[mode].kbps;
}

static bool imd_probe(const uint8_t *file, uint32_t size)
{
    return size >= strlen(SIGNATURE) &&
           (!memcmp(file, SIGNATURE, strlen(SIGNATURE)) ||
            !memcmp(file, OTHER_SIGNATURE, strlen(SIGNATURE)));
}

/* Reads the maps that follow @header, and lists the track's IDs. */
static bool parse_ids(SioReader *reader, const uint8_t *header,
                      SioSectorId *ids)
{
    unsigned count = header[TRACK_COUNT];
    unsigned c_maps = header[TRACK_HEAD] & HEAD_C_MAP ? 1 : 0;
    unsigned h_maps = header[TRACK_HEAD] & HEAD_H_MAP ? 1 : 0;
    bool sized = header[TRACK_N] == N_SIZE_MAP;
    const uint8_t *r =
        sio_take(reader, count * (1 + c_maps + h_maps + (sized ? 2 : 0)),
                 "a track's sector maps");

    for (unsigned i = 0; r && i < count; i++) {
        const uint8_t *c = r + count;
        const uint8_t *h = c + (size_t)c_maps * count;
        const uint8_t *size = h + (size_t)h_maps * count;

        ids[i] = (SioSectorId){
            .c = c_maps ? c[i] : header[TRACK_CYLINDER],
            .h = h_maps ? h[i] : header[TRACK_HEAD] & HEAD_NUMBER,
            .r = r[i],
            .n = header[TRACK_N],
        };
        if (sized) {
            size += (size_t)2 * i;
            ids[i].n = g_bit_nth_msf(sio_le16(size) / 128, -1);
            if (sio_sector_size(ids[i].n) != sio_le16(size)) {
                return sio_damaged(reader, size - reader->data,
                                   "no sector has %u bytes", sio_le16(size));
            }
        }
    }
    return r;
}

/* Sets @filled if one byte stood for the sector. */
static bool parse_record(SioMedium *medium, SioReader *reader, SioTrack *track,
                         SioSectorId id, bool *filled)
{
    const uint8_t *type = sio_take(reader, 1, "a track's sectors");
    uint32_t size = sio_sector_size(id.n);
    const uint8_t *data;
    SioRecord *record;
    unsigned bits;

    if (!type) {
        return false;
    }
    if (*type > MAX_TYPE) {
        return sio_damaged(reader, reader->pos - 1,
                           "there is no sector type %u", *type);
    }
    if (*type == 0) {
        sio_track_add(track, id, 0)->flags = SIO_RECORD_NO_DATA;
        return true;
    }
    bits = *type - 1;
    data = sio_take(reader, bits & TYPE_FILLED ? 1 : size, "a sector's data");
    if (!data || !sio_medium_count_expanded(medium, size, reader->error)) {
        return false;
    }

    record = sio_track_add(track, id, size);
    record->flags = (bits & TYPE_DELETED ? SIO_RECORD_DELETED : 0) |
                    (bits & TYPE_CRC ? SIO_RECORD_DATA_CRC : 0);
    if (bits & TYPE_FILLED) {
        memset(record->data, *data, size);
        *filled = true;
    } else {
        memcpy(record->data, data, size);
    }
    return true;
}

static bool check_header(SioReader *reader, const uint8_t *header)
{
    uint32_t offset = header - reader->data;

    if (!mode_exists(header[TRACK_MODE])) {
        return sio_damaged(reader, offset + TRACK_MODE,
                           "there is no track mode %u", header[TRACK_MODE]);
    }
    if (header[TRACK_HEAD] & ~(HEAD_NUMBER | HEAD_C_MAP | HEAD_H_MAP)) {
        return sio_damaged(reader, offset + TRACK_HEAD, "there is no head %u",
                           header[TRACK_HEAD] & ~(HEAD_C_MAP | HEAD_H_MAP));
    }
    if (header[TRACK_COUNT] && header[TRACK_N] > MAX_N_READ &&
        header[TRACK_N] != N_SIZE_MAP) {
        return sio_damaged(reader, offset + TRACK_N,
                           "there is no sector size code %u", header[TRACK_N]);
    }
    return true;
}

static bool parse_track(SioMedium *medium, SioReader *reader)
{
    uint32_t offset = reader->pos;
    const uint8_t *header = sio_take(reader, TRACK_SIZE, "a track's header");
    SioSectorId ids[SIO_TRACK_MAX_RECORDS];
    g_autoptr(SioTrack) track = NULL;
    SioTrackLayout layout;
    bool filled = false;
    SioSlot *slot;

    if (!header || !check_header(reader, header) ||
        !parse_ids(reader, header, ids)) {
        return false;
    }
    layout = sio_layout_standard(modes[header[TRACK_MODE]].encoding,
                                 modes[header[TRACK_MODE]].kbps);
    layout.n = header[TRACK_COUNT] ? ids[0].n : layout.n;
    track = sio_track_new(&layout);
    track->format_data = (header[TRACK_MODE] + 1) |
                         (header[TRACK_HEAD] & (HEAD_C_MAP | HEAD_H_MAP));
    if (header[TRACK_COUNT] && header[TRACK_N] == N_SIZE_MAP) {
        track->format_data |= ORIGINAL_SIZE_MAP;
        medium->extended = true;
    } else if (layout.n == MAX_N_READ) {
        track->format_data |= ORIGINAL_MAX_N_READ;
    }
    for (unsigned i = 0; i < header[TRACK_COUNT]; i++) {
        if (!parse_record(medium, reader, track, ids[i], &filled)) {
            return false;
        }
    }

    slot = sio_medium_add_track(medium, header[TRACK_CYLINDER],
                                header[TRACK_HEAD] & HEAD_NUMBER,
                                g_steal_pointer(&track));
    if (slot) {
        slot->in_place = !filled;
        slot->offset = offset;
    }
    return true;
}

/*
 * Where the padding starts. QEMU's zeros would parse as an empty track 0, and
 * wipe the real one. XMODEM and CP/M pad with 1Ah, which starts no track.
 */
static uint32_t padding_start(const SioReader *reader)
{
    uint32_t end = sio_trim_zeros(reader->data, reader->size);

    while (end && reader->data[end - 1] == END_OF_COMMENT) {
        end--;
    }
    return end;
}

/*
 * Whether all that is left before the padding is too short to be a track, as a
 * line end is. Only the header of an empty track may end in zeros.
 */
static bool only_stray_bytes(const SioReader *reader, uint32_t content)
{
    const uint8_t *header = reader->data + reader->pos;

    return content - reader->pos < TRACK_SIZE &&
           (reader->size - reader->pos < TRACK_SIZE ||
            !mode_exists(header[TRACK_MODE]));
}

static bool imd_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *end = memchr(reader->data, END_OF_COMMENT, reader->size);
    uint32_t content = padding_start(reader);
    const uint8_t *line;

    reader->name = "IMD image";
    medium->info.variant = "IMD";
    if (!end) {
        return sio_damaged(reader, content, "the file ends inside the comment");
    }
    reader->pos = end + 1 - reader->data;
    medium->header = g_bytes_new(reader->data, reader->pos);
    line = memchr(reader->data, '\n', end - reader->data);
    if (line && line + 1 < end) {
        medium->comment = g_strndup((const char *)line + 1, end - line - 1);
    }

    while (reader->pos < content) {
        if (only_stray_bytes(reader, content)) {
            medium->store.host->warn(medium->store.host,
                                     "this IMD image ends in a few bytes that "
                                     "are no track; it may be cut short");
            break;
        }
        if (!parse_track(medium, reader)) {
            return false;
        }
    }
    sio_medium_infer_layout(medium);
    return true;
}

/* Whether the header's N cannot stand for every sector. */
static bool needs_size_map(const SioTrack *track)
{
    unsigned max_n =
        track->format_data & ORIGINAL_MAX_N_READ ? MAX_N_READ : MAX_N;

    for (unsigned i = 0; i < track->count; i++) {
        if (track->records[i].id.n != track->records[0].id.n ||
            track->records[i].id.n > max_n) {
            return true;
        }
    }
    return false;
}

static unsigned imd_losses(const SioMedium *medium, unsigned cylinder,
                           unsigned head, const SioTrack *track)
{
    const unsigned kept =
        SIO_LOSS(DELETED) | SIO_LOSS(DATA_CRC) | SIO_LOSS(NO_DATA);
    unsigned losses = sio_layout_density(&track->layout) ? 0 : SIO_LOSS(RATE);

    for (unsigned i = 0; i < track->count; i++) {
        losses |= sio_record_losses(&track->records[i]) & ~kept;
        if (track->records[i].id.n > 8) {
            losses |= SIO_LOSS(SIZE);
        }
    }
    /* Few programs read size maps, so a file that has none gets none. */
    if (!medium->extended && needs_size_map(track)) {
        losses |= SIO_LOSS(MIXED_SIZES);
    }
    return losses;
}

static uint8_t track_mode(const SioTrack *track)
{
    unsigned mode = (track->format_data & ORIGINAL_MODE) - 1u;

    if (mode_exists(mode)) {
        return mode;
    }
    for (mode = G_N_ELEMENTS(modes) - 1; mode > 0; mode--) {
        if (modes[mode].kbps == track->layout.rate_kbps &&
            modes[mode].encoding == track->layout.encoding) {
            break;
        }
    }
    return mode;
}

static void encode_header(unsigned cylinder, unsigned head,
                          const SioTrack *track, GByteArray *out)
{
    const SioRecord *records = track->records;
    unsigned maps = track->format_data & (HEAD_C_MAP | HEAD_H_MAP);
    bool sized =
        (track->format_data & ORIGINAL_SIZE_MAP) || needs_size_map(track);

    for (unsigned i = 0; i < track->count; i++) {
        maps |= records[i].id.c != cylinder ? HEAD_C_MAP : 0;
        maps |= records[i].id.h != head ? HEAD_H_MAP : 0;
    }
    sio_put(out, track_mode(track), 1);
    sio_put(out, cylinder, 1);
    sio_put(out, head | maps, 1);
    sio_put(out, track->count, 1);
    sio_put(out, sized ? N_SIZE_MAP : track->count ? records[0].id.n : 2, 1);

    for (unsigned i = 0; i < track->count; i++) {
        sio_put(out, records[i].id.r, 1);
    }
    for (unsigned i = 0; (maps & HEAD_C_MAP) && i < track->count; i++) {
        sio_put(out, records[i].id.c, 1);
    }
    for (unsigned i = 0; (maps & HEAD_H_MAP) && i < track->count; i++) {
        sio_put(out, records[i].id.h, 1);
    }
    for (unsigned i = 0; sized && i < track->count; i++) {
        sio_put(out, sio_sector_size(records[i].id.n), 2);
    }
}

static void encode_record(const SioTrack *track, const SioRecord *record,
                          bool compact, GByteArray *out)
{
    uint32_t size = sio_sector_size(record->id.n);
    unsigned bits = (record->flags & SIO_RECORD_DELETED ? TYPE_DELETED : 0) |
                    (record->flags & SIO_RECORD_DATA_CRC ? TYPE_CRC : 0);

    if (record->flags & SIO_RECORD_NO_DATA) {
        sio_put(out, 0, 1);
        return;
    }
    if (compact && record->stored >= size &&
        !memcmp(record->data, record->data + 1, size - 1)) {
        bits |= TYPE_FILLED;
        size = 1;
    }
    sio_put(out, bits + 1, 1);
    memcpy(sio_put_fill(out, track->layout.filler, size), record->data,
           MIN(size, record->stored));
}

static void encode_track(unsigned cylinder, unsigned head,
                         const SioTrack *track, bool compact, GByteArray *out)
{
    encode_header(cylinder, head, track, out);
    for (unsigned i = 0; i < track->count; i++) {
        encode_record(track, &track->records[i], compact, out);
    }
}

static void imd_encode(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track, GByteArray *out)
{
    encode_track(cylinder, head, track, false, out);
}

static void encode_comment(const SioMedium *medium, GByteArray *out)
{
    g_autoptr(GDateTime) now = NULL;
    g_autofree char *date = NULL;
    g_autofree char *text = NULL;

    if (medium->header) {
        g_byte_array_append(out, g_bytes_get_data(medium->header, NULL),
                            g_bytes_get_size(medium->header));
        return;
    }
    now = g_date_time_new_now_local();
    date = g_date_time_format(now, "%d/%m/%Y %H:%M:%S");
    text = g_strconcat(SIGNATURE "1.18: ", date, "\r\n", medium->comment, NULL);
    g_strdelimit(text, (const char[]){ END_OF_COMMENT, 0 }, ' ');
    g_byte_array_append(out, (const uint8_t *)text, strlen(text));
    sio_put(out, END_OF_COMMENT, 1);
}

static void imd_prepare(SioMedium *medium, const SioMedium *source)
{
    /* A conversion uses size maps where it must, and says so. */
    medium->extended = source != NULL;
    if (source && source->ops == medium->ops) {
        medium->header = g_bytes_ref(source->header);
    }
}

static void imd_assemble(SioAssembly *assembly)
{
    encode_comment(assembly->medium, assembly->file);
    for (unsigned i = 0; i < 2 * assembly->cylinders; i++) {
        const SioTrack *track = assembly->tracks[i / 2][i % 2];

        if (track) {
            assembly->offsets[i / 2][i % 2] = assembly->file->len;
            encode_track(i / 2, i % 2, track, assembly->compact,
                         assembly->file);
        }
    }
}

static const char *imd_caveat(const SioMedium *medium)
{
    return medium->extended ? "few programs read an IMD image with several "
                              "sector sizes on a track; more read EDSK" :
                              NULL;
}

const SioImageOps sio_imd_ops = {
    .name = "imd",
    .description = "an IMD image",
    .extensions = { ".imd" },
    .journalled = true,
    .holds_comment = true,
    .probe = imd_probe,
    .parse = imd_parse,
    .losses = imd_losses,
    .encode = imd_encode,
    .save = sio_container_save,
    .prepare = imd_prepare,
    .assemble = imd_assemble,
    .caveat = imd_caveat,
};
