/*
 * PCE raw images (PRI), read only
 *
 * A TRAK chunk starts a track, and the chunks after it add to that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "pce.h"

/* Offsets in a TRAK chunk, and in an entry of a WEAK chunk */
enum {
    TRAK_HEAD = 4,
    TRAK_CELLS = 8,
    TRAK_SIZE = 16,
};

enum {
    WEAK_MASK = 4, /* of 32 cells, from the one whose number comes first */
    WEAK_SIZE = 8,
};

typedef struct Parser {
    SioMedium *medium;
    SioReader *reader;
    const uint8_t *track; /* its TRAK chunk; NULL before the first */
    SioChunk data;
    GByteArray *weak; /* the entries of all its WEAK chunks */
} Parser;

static void mark_weak_cells(SioCells *cells, const GByteArray *entries)
{
    for (uint32_t at = 0; at < entries->len; at += WEAK_SIZE) {
        uint32_t pos = sio_be32(entries->data + at) % cells->count;

        for (uint32_t mask = sio_be32(entries->data + at + WEAK_MASK); mask;
             mask <<= 1, pos++) {
            if (mask >> 31) {
                sio_cells_set_weak(cells, pos);
            }
        }
    }
}

static bool finish_track(Parser *p)
{
    uint32_t count = p->track ? sio_be32(p->track + TRAK_CELLS) : 0;
    g_autofree uint8_t *bytes = NULL;
    SioCells *cells;

    if (!count) {
        return true;
    }
    /* The file may leave out the zeros at the end. */
    bytes = g_malloc0(count / 8 + 1);
    if (p->data.length) {
        memcpy(bytes, p->data.data, MIN(p->data.length, count / 8 + 1));
    }
    cells = sio_cells_from_bytes(bytes, count);
    mark_weak_cells(cells, p->weak);
    return sio_medium_add_cells(p->medium, sio_be32(p->track),
                                sio_be32(p->track + TRAK_HEAD), cells,
                                p->reader->error);
}

static bool parse_header(void *parser, const SioChunk *chunk)
{
    return sio_pce_check_version(((Parser *)parser)->reader, chunk);
}

static bool parse_track(void *parser, const SioChunk *chunk)
{
    uint32_t count = sio_be32(chunk->data + TRAK_CELLS);
    Parser *p = parser;

    if (!finish_track(p) ||
        !sio_pce_check_place(p->reader, chunk, sio_be32(chunk->data),
                             sio_be32(chunk->data + TRAK_HEAD))) {
        return false;
    }
    if (count > SIO_MAX_CELLS) {
        return sio_damaged(p->reader, chunk->offset, "no track has %u cells",
                           count);
    }
    p->track = chunk->data;
    p->data.length = 0;
    g_byte_array_set_size(p->weak, 0);
    return true;
}

static bool check_in_track(Parser *p, const SioChunk *chunk)
{
    return p->track ||
           sio_damaged(p->reader, chunk->offset,
                       "a part of a track comes before the first track");
}

static bool parse_data(void *parser, const SioChunk *chunk)
{
    ((Parser *)parser)->data = *chunk;
    return check_in_track(parser, chunk);
}

static bool parse_weak(void *parser, const SioChunk *chunk)
{
    g_byte_array_append(((Parser *)parser)->weak, chunk->data,
                        chunk->length / WEAK_SIZE * WEAK_SIZE);
    return check_in_track(parser, chunk);
}

static bool pri_probe(const uint8_t *file, uint32_t size)
{
    return sio_pce_probe(file, size, "PRI ");
}

static bool pri_parse(SioMedium *medium, SioReader *reader)
{
    static const SioChunkType types[] = {
        { "PRI ", 2, parse_header },
        { "TRAK", TRAK_SIZE, parse_track },
        { "DATA", 0, parse_data },
        { "WEAK", 0, parse_weak },
        { 0 },
    };
    g_autoptr(GByteArray) weak = g_byte_array_new();
    Parser parser = { .medium = medium, .reader = reader, .weak = weak };

    reader->name = "PRI image";
    medium->info.variant = "PRI";
    if (!sio_pce_parse(medium, reader, types, &parser) ||
        !finish_track(&parser)) {
        return false;
    }
    sio_medium_finish_cells(medium);
    return true;
}

const SioImageOps sio_pri_ops = {
    .name = "pri",
    .description = "a PCE raw image (PRI)",
    .extensions = { ".pri" },
    .holds_cells = true,
    .probe = pri_probe,
    .parse = pri_parse,
};
