/*
 * The chunks that the PCE emulator's formats, PSI and PRI, are made of
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "pce.h"

#define CRC_POLYNOMIAL 0x1edc6f41
#define CRC_SIZE 4

enum {
    CHUNK_LENGTH = 4, /* after the name */
    CHUNK_DATA = 8,
};

bool sio_pce_probe(const uint8_t *file, uint32_t size, const char *name)
{
    return size >= CHUNK_DATA && !memcmp(file, name, CHUNK_LENGTH) &&
           sio_be32(file + CHUNK_LENGTH) <= UINT8_MAX;
}

static void make_crc_table(uint32_t *table)
{
    for (uint32_t i = 0; i <= UINT8_MAX; i++) {
        table[i] = i << 24;
        for (unsigned bit = 0; bit < 8; bit++) {
            table[i] = table[i] << 1 ^ (table[i] >> 31) * CRC_POLYNOMIAL;
        }
    }
}

static bool take_chunk(SioReader *reader, const uint32_t *crc_table,
                       SioChunk *chunk)
{
    const uint8_t *header;
    uint32_t crc = 0;

    *chunk = (SioChunk){ .offset = reader->pos };
    header = sio_take(reader, CHUNK_DATA, "the list of chunks");
    if (!header) {
        return false;
    }
    chunk->length = sio_be32(header + CHUNK_LENGTH);
    chunk->data = sio_take(reader, chunk->length, "a chunk");
    if (!chunk->data || !sio_take(reader, CRC_SIZE, "a chunk")) {
        return false;
    }
    /* The CRC of a good chunk, taken together with its stored CRC, is 0. */
    for (uint32_t at = chunk->offset; at < reader->pos; at++) {
        crc = crc << 8 ^ crc_table[crc >> 24 ^ reader->data[at]];
    }
    return !crc ||
           sio_damaged(reader, chunk->offset, "a chunk has the wrong CRC");
}

static bool is_named(const SioChunk *chunk, const char *name)
{
    return !memcmp(chunk->data - CHUNK_DATA, name, CHUNK_LENGTH);
}

static bool parse_chunk(SioReader *reader, const SioChunk *chunk,
                        const SioChunkType *type, void *parser)
{
    while (type->name && !is_named(chunk, type->name)) {
        type++;
    }
    if (chunk->length < type->min_length) {
        return sio_damaged(reader, chunk->offset,
                           "the chunk \"%s\" is too short", type->name);
    }
    return !type->name || type->parse(parser, chunk);
}

bool sio_pce_parse(SioMedium *medium, SioReader *reader,
                   const SioChunkType *types, void *parser)
{
    g_autoptr(GString) text = g_string_new(NULL);
    uint32_t crc_table[UINT8_MAX + 1];
    SioChunk chunk;

    make_crc_table(crc_table);
    do {
        if (!take_chunk(reader, crc_table, &chunk) ||
            !parse_chunk(reader, &chunk, types, parser)) {
            return false;
        }
        if (is_named(&chunk, "TEXT")) {
            g_string_append_len(text, (const char *)chunk.data, chunk.length);
        }
    } while (!is_named(&chunk, "END "));

    if (*g_strstrip(text->str)) {
        medium->comment = g_strdup(text->str);
    }
    return true;
}

bool sio_pce_check_version(SioReader *reader, const SioChunk *chunk)
{
    if (sio_be16(chunk->data)) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this is a %s of version %u, and only version 0 is read",
                    reader->name, sio_be16(chunk->data));
        return false;
    }
    return true;
}

bool sio_pce_check_place(SioReader *reader, const SioChunk *chunk,
                         uint32_t cylinder, uint32_t head)
{
    return (cylinder < SIO_MAX_CYLINDERS && head < 2) ||
           sio_damaged(reader, chunk->offset,
                       "no disk has a cylinder %u, head %u", cylinder, head);
}
