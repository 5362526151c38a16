/*
 * The chunks that the PCE emulator's formats, PSI and PRI, are made of
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_PCE_H
#define HW_SUPERIO_MEDIA_PCE_H

#include "../image.h"

/* Its numbers are big-endian. */
typedef struct SioChunk {
    uint32_t offset; /* of its name, in the file */
    uint32_t length;
    const uint8_t *data;
} SioChunk;

/* How a format reads one kind of chunk. */
typedef struct SioChunkType {
    const char *name;
    uint32_t min_length;
    bool (*parse)(void *parser, const SioChunk *chunk);
} SioChunkType;

/* Whether @file starts with a short chunk of this @name. */
bool sio_pce_probe(const uint8_t *file, uint32_t size, const char *name);

/*
 * Hands each chunk, up to and including "END ", to the entry of @types that has
 * its name, and skips the others. An entry with no name ends @types. Text goes
 * to the medium's comment.
 */
bool sio_pce_parse(SioMedium *medium, SioReader *reader,
                   const SioChunkType *types, void *parser);

/* Checks the version in a file's first chunk. */
bool sio_pce_check_version(SioReader *reader, const SioChunk *chunk);

/* Checks the place of a track that @chunk names. */
bool sio_pce_check_place(SioReader *reader, const SioChunk *chunk,
                         uint32_t cylinder, uint32_t head);

#endif
