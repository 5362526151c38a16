/*
 * PCE sector images (PSI), read only
 *
 * A SECT chunk starts a sector, and the chunks after it add to that.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "pce.h"

#define NO_POSITION UINT32_MAX
#define WEAK_READINGS 4

/* Offsets in the chunks "PSI ", "SECT", and "IBMM" or "IBMF" */
enum {
    DISK_ENCODING = 2,
    DISK_DENSITY,
    DISK_SIZE
};
enum {
    ENCODING_UNKNOWN,
    ENCODING_FM,
    ENCODING_MFM
};

enum {
    SECT_HEAD = 2,
    SECT_R,
    SECT_LENGTH,
    SECT_FLAGS = 6,
    SECT_FILL,
    SECT_SIZE
};
#define SECT_FILLED 0x01
#define SECT_ALTERNATE 0x02 /* another reading of the last sector */
#define SECT_DATA_CRC 0x04

enum {
    IBM_FLAGS = 4,
    IBM_DENSITY,
    IBM_SIZE
};
#define IBM_ID_CRC 0x01
#define IBM_DATA_CRC 0x02
#define IBM_DELETED 0x04
#define IBM_NO_DATA 0x08

typedef struct Sector {
    const uint8_t *header; /* its SECT chunk; NULL before the first */
    uint32_t offset;       /* of that chunk */
    SioSectorId id;
    unsigned flags; /* SIO_RECORD_ */
    SioTrackLayout layout;
    uint32_t length;
    const uint8_t *data; /* NULL if it is filled */
    SioChunk weak;
    uint32_t position; /* of the ID's first byte, in bits */
} Sector;

typedef struct Parser {
    SioMedium *medium;
    SioReader *reader;
    SioTrackLayout layout; /* of a sector that does not give its own */
    Sector sector;
    SioRecord *last; /* the record that alternate readings go to, or NULL */
} Parser;

static SioTrackLayout layout_for(SioEncoding encoding, unsigned density)
{
    return sio_layout_standard(encoding, 250 << MIN(density, 2));
}

/* Makes room for another reading, if a saved state could hold them all. */
static uint8_t *add_reading(SioRecord *record)
{
    size_t used = sio_record_bytes(record);

    if (!used || used + record->stored > UINT16_MAX) {
        return NULL;
    }
    record->data = g_realloc(record->data, used + record->stored);
    record->copies++;
    return record->data + used;
}

static void fill_reading(const Sector *sector, uint8_t *out)
{
    const uint8_t *header = sector->header;

    if (sector->data) {
        memcpy(out, sector->data, sector->length);
    } else {
        memset(out, header[SECT_FLAGS] & SECT_FILLED ? header[SECT_FILL] : 0,
               sector->length);
    }
}

/* A weak sector has some readings, and each weak bit differs in one of them. */
static void add_weak_readings(const Sector *sector, SioRecord *record)
{
    static const uint8_t flips[WEAK_READINGS - 1] = { 0xff, 0x5a, 0xc3 };
    uint32_t length = sio_trim_zeros(sector->weak.data,
                                     MIN(sector->weak.length, record->stored));

    for (unsigned i = 0; length && i < G_N_ELEMENTS(flips); i++) {
        uint8_t *reading = add_reading(record);

        if (!reading) {
            return;
        }
        fill_reading(sector, reading);
        for (uint32_t at = 0; at < length; at++) {
            reading[at] ^= sector->weak.data[at] & flips[i];
        }
        record->flags |= SIO_RECORD_DATA_CRC;
    }
}

/* Only a sector that fails its CRC can read differently each time. */
static void add_alternate(const Sector *sector, SioRecord *record)
{
    uint8_t *reading = record && (record->flags & SIO_RECORD_DATA_CRC) &&
                               record->stored == sector->length ?
                           add_reading(record) :
                           NULL;

    if (reading) {
        fill_reading(sector, reading);
    }
}

/* The first sector of a track decides how it is recorded. */
static SioTrack *track_for(SioMedium *medium, const Sector *sector)
{
    unsigned cylinder = sio_be16(sector->header);
    unsigned head = sector->header[SECT_HEAD];
    SioTrack *track = medium->slots[cylinder][head].in_file;

    if (!track) {
        track = sio_track_new(&sector->layout);
        track->layout.n = sector->id.n;
        sio_track_keep_positions(track, 0);
        sio_medium_add_track(medium, cylinder, head, track);
    }
    return track;
}

static bool add_record(Parser *p)
{
    const Sector *sector = &p->sector;
    SioTrack *track = track_for(p->medium, sector);
    unsigned mark = sio_layout_fields(&track->layout)->mark;

    p->last = NULL;
    if (track->layout.encoding != sector->layout.encoding) {
        p->medium->store.host->warn(
            p->medium->store.host,
            "this PSI image has FM and MFM sectors on one track; only those "
            "in the encoding of the track's first sector are read");
        return true;
    }
    if (track->count == SIO_TRACK_MAX_RECORDS) {
        return sio_damaged(p->reader, sector->offset,
                           "a track has more than %d sectors",
                           SIO_TRACK_MAX_RECORDS);
    }
    p->last = sio_track_add(track, sector->id, sector->length);
    p->last->flags = sector->flags;
    p->last->id_pos = MAX(sector->position / 8, mark) - mark;
    track->positioned &= sector->position != NO_POSITION;
    fill_reading(sector, p->last->data);
    add_weak_readings(sector, p->last);
    return true;
}

static bool finish_sector(Parser *p)
{
    const Sector *sector = &p->sector;
    unsigned readings = sector->weak.length ? WEAK_READINGS : 1;

    if (!sector->header) {
        return true;
    }
    if (!sio_medium_count_expanded(p->medium, readings * sector->length,
                                   p->reader->error)) {
        return false;
    }
    if (sector->header[SECT_FLAGS] & SECT_ALTERNATE) {
        add_alternate(sector, p->last);
        return true;
    }
    return add_record(p);
}

static bool parse_header(void *parser, const SioChunk *chunk)
{
    unsigned encoding = chunk->data[DISK_ENCODING];
    Parser *p = parser;

    if (!sio_pce_check_version(p->reader, chunk)) {
        return false;
    }
    if (encoding > ENCODING_MFM) {
        g_set_error(p->reader->error, SIO_IMAGE_ERROR,
                    SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this PSI image is of a GCR disk, such as a Macintosh's, "
                    "which a PC's controller cannot read");
        return false;
    }
    p->layout = encoding == ENCODING_UNKNOWN ?
                    sio_layout_standard(SIO_ENCODING_MFM, 0) :
                    layout_for(encoding == ENCODING_FM ? SIO_ENCODING_FM :
                                                         SIO_ENCODING_MFM,
                               chunk->data[DISK_DENSITY]);
    return true;
}

static bool parse_sector(void *parser, const SioChunk *chunk)
{
    const uint8_t *header = chunk->data;
    uint32_t length = sio_be16(header + SECT_LENGTH);
    Parser *p = parser;

    if (!finish_sector(p) ||
        !sio_pce_check_place(p->reader, chunk, sio_be16(header),
                             header[SECT_HEAD])) {
        return false;
    }
    p->sector = (Sector){
        .header = header,
        .offset = chunk->offset,
        .id = { sio_be16(header), header[SECT_HEAD], header[SECT_R],
                g_bit_storage(length / 128) - 1 },
        .flags = header[SECT_FLAGS] & SECT_DATA_CRC ? SIO_RECORD_DATA_CRC : 0,
        .layout = p->layout,
        .length = length,
        .position = NO_POSITION,
    };
    return true;
}

static bool check_in_sector(Parser *p, const SioChunk *chunk)
{
    return p->sector.header ||
           sio_damaged(p->reader, chunk->offset,
                       "a part of a sector comes before the first sector");
}

static bool parse_id(Parser *p, const SioChunk *chunk, SioEncoding encoding)
{
    const uint8_t *id = chunk->data;
    unsigned flags = id[IBM_FLAGS];

    p->sector.id = (SioSectorId){ id[0], id[1], id[2], id[3] };
    p->sector.flags |= (flags & IBM_ID_CRC ? SIO_RECORD_ID_CRC : 0) |
                       (flags & IBM_DATA_CRC ? SIO_RECORD_DATA_CRC : 0) |
                       (flags & IBM_DELETED ? SIO_RECORD_DELETED : 0) |
                       (flags & IBM_NO_DATA ? SIO_RECORD_NO_DATA : 0);
    p->sector.layout = layout_for(encoding, id[IBM_DENSITY]);
    return check_in_sector(p, chunk);
}

static bool parse_mfm_id(void *parser, const SioChunk *chunk)
{
    return parse_id(parser, chunk, SIO_ENCODING_MFM);
}

static bool parse_fm_id(void *parser, const SioChunk *chunk)
{
    return parse_id(parser, chunk, SIO_ENCODING_FM);
}

static bool parse_data(void *parser, const SioChunk *chunk)
{
    Parser *p = parser;

    if (chunk->length > UINT16_MAX) {
        return sio_damaged(p->reader, chunk->offset, "no sector has %u bytes",
                           chunk->length);
    }
    p->sector.data = chunk->data;
    p->sector.length = chunk->length;
    return check_in_sector(p, chunk);
}

static bool parse_weak(void *parser, const SioChunk *chunk)
{
    ((Parser *)parser)->sector.weak = *chunk;
    return check_in_sector(parser, chunk);
}

static bool parse_position(void *parser, const SioChunk *chunk)
{
    ((Parser *)parser)->sector.position = sio_be32(chunk->data);
    return check_in_sector(parser, chunk);
}

static bool psi_probe(const uint8_t *file, uint32_t size)
{
    return sio_pce_probe(file, size, "PSI ");
}

static bool psi_parse(SioMedium *medium, SioReader *reader)
{
    static const SioChunkType types[] = {
        { "PSI ", DISK_SIZE, parse_header },
        { "SECT", SECT_SIZE, parse_sector },
        { "IBMM", IBM_SIZE, parse_mfm_id },
        { "IBMF", IBM_SIZE, parse_fm_id },
        { "DATA", 0, parse_data },
        { "WEAK", 0, parse_weak },
        { "OFFS", 4, parse_position },
        { 0 },
    };
    Parser parser = { .medium = medium, .reader = reader };

    reader->name = "PSI image";
    medium->info.variant = "PSI";
    if (!sio_pce_parse(medium, reader, types, &parser) ||
        !finish_sector(&parser)) {
        return false;
    }
    sio_medium_infer_layout(medium);
    return true;
}

const SioImageOps sio_psi_ops = {
    .name = "psi",
    .description = "a PCE sector image (PSI)",
    .extensions = { ".psi" },
    .probe = psi_probe,
    .parse = psi_parse,
};
