/*
 * KryoFlux stream files, each of which holds the flux of one track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "readers.h"

/* The first byte of an item. Any above these is an interval by itself. */
enum {
    ITEM_FLUX2_LAST = 0x07, /* up to here, the high byte of an interval */
    ITEM_NOP1,
    ITEM_NOP2,
    ITEM_NOP3,
    ITEM_OVERFLOW,
    ITEM_FLUX3,
    ITEM_BLOCK, /* out of band: it takes up no place in the stream */
};

enum {
    BLOCK_INDEX = 0x02,
    BLOCK_TEXT = 0x04,
    BLOCK_END = 0x0d
};

#define BLOCK_HEADER_SIZE 4
#define PROBE_SIZE 512

/* Where the index blocks say that the pulses came. */
typedef struct Indexes {
    struct {
        uint32_t position; /* in the stream */
        uint32_t ticks;    /* since the last reversal */
    } list[FLUX_MAX_TURNS + 1];
    unsigned count;
} Indexes;

/*
 * A stream starts with a text block that gives the sample clock. Old streams
 * have none, and are recognised by the blocks that end them.
 */
bool kryoflux_probe(const uint8_t *file, size_t size)
{
    static const uint8_t end[] = { ITEM_BLOCK, 0x03, 0x08, 0x00 };

    if (size >= BLOCK_HEADER_SIZE && file[0] == ITEM_BLOCK &&
        file[1] <= BLOCK_TEXT &&
        memmem(file, MIN(size, PROBE_SIZE), "sck=", 4)) {
        return true;
    }
    return size >= 16 && !memcmp(file + size - 16, end, sizeof(end)) &&
           !memcmp(file + size - 4, "\r\r\r\r", 4);
}

static unsigned item_size(uint8_t first)
{
    if (first <= ITEM_FLUX2_LAST || first == ITEM_NOP2) {
        return 2;
    }
    return first == ITEM_NOP3 || first == ITEM_FLUX3 ? 3 : 1;
}

static bool read_block(SioReader *reader, Indexes *indexes)
{
    uint32_t at = reader->pos;
    const uint8_t *header = sio_take(reader, BLOCK_HEADER_SIZE, "a block");
    const uint8_t *data =
        header ? sio_take(reader, sio_le16(header + 2), "a block") : NULL;

    if (!data) {
        return false;
    }
    if (header[1] != BLOCK_INDEX ||
        indexes->count == G_N_ELEMENTS(indexes->list)) {
        return true;
    }
    if (sio_le16(header + 2) < 8) {
        return sio_damaged(reader, at, "an index block is too short");
    }
    if (indexes->count &&
        sio_le32(data) < indexes->list[indexes->count - 1].position) {
        return sio_damaged(reader, at, "an index comes before the last one");
    }
    indexes->list[indexes->count].position = sio_le32(data);
    indexes->list[indexes->count++].ticks = sio_le32(data + 4);
    return true;
}

/*
 * Checks the stream and collects its indexes, whose blocks come some time after
 * the pulses. Leaves @reader at the end block.
 */
static bool find_indexes(SioReader *reader, Indexes *indexes)
{
    while (reader->pos + 1 < reader->size) {
        const uint8_t *item = reader->data + reader->pos;

        if (item[0] != ITEM_BLOCK) {
            reader->pos += item_size(item[0]);
        } else if (item[1] == BLOCK_END) {
            return indexes->count >= 2 ||
                   sio_damaged(reader, reader->pos,
                               "the stream ends before a whole turn");
        } else if (!read_block(reader, indexes)) {
            return false;
        }
    }
    return sio_damaged(reader, reader->size,
                       "the file ends before the stream does");
}

static void read_intervals(const uint8_t *item, const uint8_t *end,
                           const Indexes *indexes, FluxTrack *flux)
{
    uint32_t position = 0;
    uint64_t overflow = 0;

    for (;;) {
        while (flux->index_count < indexes->count &&
               indexes->list[flux->index_count].position <= position) {
            flux_track_add_index(flux, indexes->list[flux->index_count].ticks);
        }
        if (item == end) {
            return;
        }
        if (*item == ITEM_BLOCK) {
            item += BLOCK_HEADER_SIZE + sio_le16(item + 2);
            continue;
        }
        if (*item == ITEM_OVERFLOW) {
            overflow += 0x10000;
        } else if (*item < ITEM_NOP1 || *item > ITEM_NOP3) {
            unsigned ticks = *item > ITEM_BLOCK  ? item[0] :
                             *item == ITEM_FLUX3 ? item[1] << 8 | item[2] :
                                                   item[0] << 8 | item[1];

            flux_track_add(flux, overflow + ticks);
            overflow = 0;
        }
        position += item_size(*item);
        item += item_size(*item);
    }
}

FluxTrack *kryoflux_read(SioReader *reader, unsigned cylinder, unsigned head)
{
    Indexes indexes = { .count = 0 };
    FluxTrack *flux;

    reader->name = "KryoFlux stream";
    if (!find_indexes(reader, &indexes)) {
        return NULL;
    }
    flux = flux_track_new(cylinder, head, reader->pos);
    read_intervals(reader->data, reader->data + reader->pos, &indexes, flux);

    /* A stream that stops at an index may place it just past its end. */
    if (flux->index_count < indexes.count) {
        flux_track_add_index(flux, 0);
    }
    return flux;
}
