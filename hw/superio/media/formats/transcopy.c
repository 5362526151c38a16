/*
 * TransCopy images, as Central Point's Option Board makes them, read only
 *
 * The tables of skews and flags only steer the copier, and are not read.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "formats.h"

#define SIGNATURE 0x5aa5
#define COMMENT_LINE 32
#define TABLE_ENTRIES 256
#define OFFSET_UNIT 256
#define UNUSED_LENGTH 0x3333

/* Offsets in the header. A table has a word for each 2 * cylinder + head. */
enum {
    DISK_COMMENT = 0x002, /* two lines */
    DISK_FIRST_CYLINDER = 0x101,
    DISK_LAST_CYLINDER = 0x102,
    DISK_HEADS = 0x103,
    DISK_OFFSETS = 0x305, /* big-endian */
    DISK_LENGTHS = 0x505, /* little-endian */
    DISK_FLAGS = 0x705,
    DISK_SIZE = 0x4000,
};

static uint32_t track_offset(const uint8_t *header, size_t track)
{
    return sio_be16(header + DISK_OFFSETS + 2 * track) * OFFSET_UNIT;
}

/* In bytes, or 0 if the image does not have the track. */
static uint32_t track_length(const uint8_t *header, size_t track)
{
    uint32_t length = sio_le16(header + DISK_LENGTHS + 2 * track);

    return length != UNUSED_LENGTH && track_offset(header, track) ? length : 0;
}

/* A boot sector could start with the signature, so the tables must agree. */
static bool transcopy_probe(const uint8_t *file, uint32_t size)
{
    if (size < DISK_FLAGS || sio_be16(file) != SIGNATURE ||
        file[DISK_FIRST_CYLINDER] > file[DISK_LAST_CYLINDER] ||
        file[DISK_LAST_CYLINDER] >= TABLE_ENTRIES / 2 || !file[DISK_HEADS] ||
        file[DISK_HEADS] > 2) {
        return false;
    }
    for (unsigned track = 0; track < TABLE_ENTRIES; track++) {
        if (track_offset(file, track) == DISK_SIZE &&
            track_length(file, track)) {
            return true;
        }
    }
    return false;
}

static char *parse_comment(const uint8_t *header)
{
    const char *lines = (const char *)header + DISK_COMMENT;
    g_autofree char *text = g_strdup_printf("%.*s\r\n%.*s", COMMENT_LINE, lines,
                                            COMMENT_LINE, lines + COMMENT_LINE);

    return *g_strstrip(text) ? g_steal_pointer(&text) : NULL;
}

static bool transcopy_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header = reader->data;

    reader->name = "TransCopy image";
    medium->info.variant = "TransCopy";
    medium->comment = parse_comment(header);
    for (unsigned i = 0; i / 2 <= header[DISK_LAST_CYLINDER]; i++) {
        uint32_t length = track_length(header, i);
        const uint8_t *cells;

        if (!length || i % 2 >= header[DISK_HEADS]) {
            continue;
        }
        cells = sio_take_at(reader, track_offset(header, i), length, "a track");
        if (!cells ||
            !sio_medium_add_cells(medium, i / 2, i % 2,
                                  sio_cells_from_bytes(cells, 8 * length),
                                  reader->error)) {
            return false;
        }
    }
    sio_medium_finish_cells(medium);
    return true;
}

const SioImageOps sio_transcopy_ops = {
    .name = "tc",
    .description = "a TransCopy image",
    .extensions = { ".tc" },
    .holds_cells = true,
    .probe = transcopy_probe,
    .parse = transcopy_parse,
};
