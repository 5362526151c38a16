/*
 * Teledisk (TD0) images, read only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../compression/lzhuf.h"
#include "../compression/lzw.h"
#include "formats.h"

#define CRC_POLYNOMIAL 0xa097
#define FIRST_LZHUF_VERSION 20
#define END_OF_IMAGE 0xff
#define MAX_N 7

/* Offsets in the headers of the file, the comment, a track and a sector. */
enum {
    DISK_VOLUME = 2,
    DISK_VERSION = 4,
    DISK_RATE = 5,
    DISK_STEPPING = 7,
    DISK_CRC = 10,
    DISK_SIZE = 12,
};
#define RATE_CODE 0x03
#define RATE_FM 0x80
#define STEPPING_COMMENT 0x80

enum {
    COMMENT_LENGTH = 2,
    COMMENT_SIZE = 10
};

enum {
    TRACK_COUNT,
    TRACK_CYLINDER,
    TRACK_HEAD,
    TRACK_CRC,
    TRACK_SIZE
};
#define HEAD_NUMBER 0x01
#define HEAD_FM 0x80

enum {
    SECTOR_FLAGS = 4,
    SECTOR_CRC,
    SECTOR_SIZE
};
#define FLAG_REPEATED 0x01
#define FLAG_CRC 0x02
#define FLAG_DELETED 0x04
#define FLAG_UNUSED 0x10
#define FLAG_NO_DATA 0x20
#define FLAG_NO_ID 0x40

enum {
    METHOD_PLAIN,
    METHOD_PAIRS,
    METHOD_RUNS
};

static uint16_t crc(const uint8_t *data, uint32_t length)
{
    return sio_crc16(CRC_POLYNOMIAL, 0, data, length);
}

static bool td0_probe(const uint8_t *file, uint32_t size)
{
    return size >= DISK_SIZE &&
           (!memcmp(file, "TD", 2) || !memcmp(file, "td", 2)) &&
           crc(file, DISK_CRC) == sio_le16(file + DISK_CRC);
}

/* Expands a payload into exactly @size bytes. */
static bool expand_data(const uint8_t *payload, uint32_t length, uint8_t *out,
                        uint32_t size)
{
    SioReader in = { .data = payload, .size = length, .name = "" };
    const uint8_t *method = sio_take(&in, 1, "");
    uint32_t done = 0;

    while (method && *method <= METHOD_RUNS && done < size) {
        const uint8_t *run = sio_take(&in, *method == METHOD_PLAIN ? 0 : 2, "");
        uint32_t repeats = 1, width = size;
        const uint8_t *pattern;

        if (!run) {
            return false;
        }
        if (*method == METHOD_PAIRS) {
            repeats = sio_le16(run);
            width = 2;
        } else if (*method == METHOD_RUNS) {
            repeats = run[0] ? run[1] : 1;
            width = run[0] ? 1u << MIN(run[0], 16) : run[1];
        }
        pattern = sio_take(&in, width, "");
        if (!pattern || repeats * width > size - done) {
            return false;
        }
        for (uint32_t i = 0; i < repeats; i++, done += width) {
            memcpy(out + done, pattern, width);
        }
    }
    return done == size;
}

static bool parse_data(SioReader *reader, const uint8_t *header,
                       SioRecord *record)
{
    uint32_t offset = reader->pos;
    const uint8_t *length = sio_take(reader, 2, "a sector's data");
    const uint8_t *payload =
        length ? sio_take(reader, sio_le16(length), "a sector's data") : NULL;

    if (!payload) {
        return false;
    }
    if (!expand_data(payload, sio_le16(length), record->data, record->size)) {
        return sio_damaged(reader, offset,
                           "a sector's data does not expand to its %u bytes",
                           record->size);
    }
    if ((uint8_t)crc(record->data, record->size) != header[SECTOR_CRC]) {
        return sio_damaged(reader, offset, "a sector's data has the wrong CRC");
    }
    return true;
}

/* Teledisk reads on past the index, and may keep a sector twice. */
static bool is_duplicate(const SioTrack *track, unsigned index)
{
    const SioRecord *record = &track->records[index];

    for (const SioRecord *other = track->records; other < record; other++) {
        if (sio_sector_id_equal(other->id, record->id) &&
            other->flags == record->flags &&
            !memcmp(other->data, record->data, record->stored)) {
            return true;
        }
    }
    return false;
}

/*
 * Teledisk does not flag every sector that it has read twice. If a track has
 * more data than fits in one turn, drop the duplicates.
 */
static void drop_second_turn(SioTrack *track)
{
    unsigned count = track->count;
    uint32_t bytes = 0;

    for (unsigned i = 0; i < count; i++) {
        bytes += track->records[i].stored;
    }
    if (bytes <= track->length) {
        return;
    }
    track->count = 0;
    for (unsigned i = 0; i < count; i++) {
        track->records[track->count] = track->records[i];
        if (is_duplicate(track, track->count)) {
            g_free(track->records[i].data);
        } else {
            track->count++;
        }
    }
}

static bool parse_sector(SioMedium *medium, SioReader *reader, SioTrack *track)
{
    const uint8_t *header = sio_take(reader, SECTOR_SIZE, "a sector's header");
    SioRecord *record;
    SioSectorId id;
    unsigned flags;
    uint32_t size;

    if (!header) {
        return false;
    }
    id = (SioSectorId){ header[0], header[1], header[2], header[3] };
    flags = header[SECTOR_FLAGS];
    size = (flags & FLAG_NO_DATA) || id.n > MAX_N ? 0 : sio_sector_size(id.n);
    if (!sio_medium_count_expanded(medium, size, reader->error)) {
        return false;
    }

    record = sio_track_add(track, id, size);
    record->flags = (flags & FLAG_DELETED ? SIO_RECORD_DELETED : 0) |
                    (flags & FLAG_CRC ? SIO_RECORD_DATA_CRC : 0);
    if (!size) {
        record->flags = SIO_RECORD_NO_DATA;
    } else if (flags & FLAG_UNUSED) {
        memset(record->data, track->layout.filler, size);
    } else if (!parse_data(reader, header, record)) {
        return false;
    }

    if ((flags & FLAG_NO_ID) ||
        ((flags & FLAG_REPEATED) && is_duplicate(track, track->count - 1))) {
        g_free(track->records[--track->count].data);
    }
    return true;
}

static bool parse_track(SioMedium *medium, SioReader *reader)
{
    /* Code 3 has no agreed meaning. Tracks that need 1 Mb/s get it later. */
    static const uint16_t rates[] = { 250, 300, 500, 500 };
    const uint8_t *header = sio_take(reader, TRACK_SIZE, "a track's header");
    uint8_t rate = reader->data[DISK_RATE];
    g_autoptr(SioTrack) track = NULL;
    SioTrackLayout layout;
    bool fm;

    if (!header) {
        return false;
    }
    /* Some writers leave this CRC at 0. */
    if (header[TRACK_CRC] &&
        (uint8_t)crc(header, TRACK_CRC) != header[TRACK_CRC]) {
        return sio_damaged(reader, reader->pos - TRACK_SIZE,
                           "a track's header has the wrong CRC");
    }
    fm = (rate & RATE_FM) || (header[TRACK_HEAD] & HEAD_FM);
    layout = sio_layout_standard(fm ? SIO_ENCODING_FM : SIO_ENCODING_MFM,
                                 rates[rate & RATE_CODE]);
    track = sio_track_new(&layout);
    for (unsigned i = 0; i < header[TRACK_COUNT]; i++) {
        if (!parse_sector(medium, reader, track)) {
            return false;
        }
    }
    drop_second_turn(track);
    if (track->count) {
        track->layout.n = track->records[0].id.n;
    }
    sio_medium_add_track(medium, header[TRACK_CYLINDER],
                         header[TRACK_HEAD] & HEAD_NUMBER,
                         g_steal_pointer(&track));
    return true;
}

static bool parse_comment(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header = sio_take(reader, COMMENT_SIZE, "the comment");
    uint32_t length = header ? sio_le16(header + COMMENT_LENGTH) : 0;
    const uint8_t *text =
        header ? sio_take(reader, length, "the comment") : NULL;
    GString *comment;

    if (!text) {
        return false;
    }
    if (crc(header + COMMENT_LENGTH, COMMENT_SIZE - COMMENT_LENGTH + length) !=
        sio_le16(header)) {
        medium->store.host->warn(
            medium->store.host, "the comment of this Teledisk image has the "
                                "wrong CRC; it has been edited, or is damaged");
    }
    /* Each line ends in a zero. */
    comment = g_string_new(NULL);
    for (uint32_t i = 0; i < sio_trim_zeros(text, length); i++) {
        if (text[i]) {
            g_string_append_c(comment, text[i]);
        } else {
            g_string_append(comment, "\r\n");
        }
    }
    medium->comment = g_string_free(comment, !comment->len);
    return true;
}

static bool parse_body(SioMedium *medium, SioReader *reader)
{
    uint32_t content = sio_trim_zeros(reader->data, reader->size);

    reader->pos = DISK_SIZE;
    if ((reader->data[DISK_STEPPING] & STEPPING_COMMENT) &&
        !parse_comment(medium, reader)) {
        return false;
    }
    while (reader->pos < content && reader->data[reader->pos] != END_OF_IMAGE) {
        if (!parse_track(medium, reader)) {
            return false;
        }
    }
    sio_medium_infer_layout(medium);
    return true;
}

static bool parse_compressed(SioMedium *medium, SioReader *file)
{
    g_autoptr(GByteArray) expanded = g_byte_array_new();
    bool old = file->data[DISK_VERSION] < FIRST_LZHUF_VERSION;
    SioReader body = {
        .name = old ? "Teledisk (TD0) image of a version before 2.0, "
                      "once its old LZW compression is expanded," :
                      "Teledisk (TD0) image, once expanded,",
        .error = file->error,
    };
    bool whole, parsed;

    g_byte_array_append(expanded, file->data, DISK_SIZE);
    file->pos = DISK_SIZE;
    whole = old ?
                sio_lzw_expand(file, expanded, SIO_IMAGE_MAX_SIZE) :
                sio_lzhuf_expand(file->data + DISK_SIZE, file->size - DISK_SIZE,
                                 expanded, SIO_IMAGE_MAX_SIZE);
    if (expanded->len > SIO_IMAGE_MAX_SIZE) {
        return sio_medium_count_expanded(medium, expanded->len, file->error);
    }
    body.data = expanded->data;
    body.size = expanded->len;
    parsed = parse_body(medium, &body);

    /* What follows the end of the image need not expand. */
    if (whole || (parsed && body.pos < body.size &&
                  body.data[body.pos] == END_OF_IMAGE)) {
        return parsed;
    }
    g_clear_error(file->error);
    return sio_damaged(file, file->pos,
                       "the old LZW compression of versions before 2.0 "
                       "has a wrong code");
}

static bool td0_parse(SioMedium *medium, SioReader *reader)
{
    if (reader->data[DISK_VOLUME]) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this Teledisk image is a later volume of a set; join the "
                    "set into one image first");
        return false;
    }
    reader->name = "Teledisk (TD0) image";
    if (reader->data[0] == 'T') {
        medium->info.variant = "Teledisk";
        return parse_body(medium, reader);
    }
    medium->info.variant = "Teledisk, compressed";
    return parse_compressed(medium, reader);
}

const SioImageOps sio_td0_ops = {
    .name = "td0",
    .description = "a Teledisk (TD0) image",
    .extensions = { ".td0" },
    .probe = td0_probe,
    .parse = td0_parse,
};
