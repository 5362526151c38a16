/*
 * Reading HxC's HFE images, of versions 1 and 3
 *
 * Version 3 has opcodes among its cells, and is read-only.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "hfe.h"

enum {
    OPCODE_NOTHING = 0xf0,
    OPCODE_INDEX,
    OPCODE_RATE, /* and a byte for the length of a cell */
    OPCODE_SKIP, /* and how many cells to leave out of the next byte */
    OPCODE_WEAK,
};

static bool is_v3(const uint8_t *file)
{
    return !memcmp(file, HFE_V3_SIGNATURE, HFE_SIGNATURE_SIZE);
}

static bool hfe_probe(const uint8_t *file, uint32_t size)
{
    return size >= HFE_SIGNATURE_SIZE &&
           (!memcmp(file, HFE_SIGNATURE, HFE_SIGNATURE_SIZE) || is_v3(file));
}

/* Returns NULL for a track of nothing but opcodes. */
static SioCells *run_opcodes(const uint8_t *bytes, uint32_t length)
{
    g_autoptr(SioCells) cells = sio_cells_new(8 * length);
    g_autoptr(SioCells) turn = NULL;
    uint32_t count = 0, index = 0;
    unsigned skip = 0;

    for (uint32_t i = 0; i < length; i++) {
        uint8_t byte = bytes[i];

        if (byte < OPCODE_NOTHING || byte == OPCODE_WEAK || skip) {
            for (unsigned bit = skip; bit < 8; bit++, count++) {
                if (byte == OPCODE_WEAK) {
                    sio_cells_set_weak(cells, count);
                } else {
                    sio_cells_set(cells, count, byte << bit & 0x80);
                }
            }
            skip = 0;
        } else if (byte == OPCODE_INDEX) {
            index = count;
        } else if (byte == OPCODE_RATE) {
            i++;
        } else if (byte == OPCODE_SKIP && ++i < length) {
            skip = bytes[i] % 8;
        }
    }
    if (!count) {
        return NULL;
    }
    turn = sio_cells_copy(cells, 0, count);
    return sio_cells_copy(turn, index, count);
}

static bool parse_track(SioMedium *medium, SioReader *reader, uint32_t offset,
                        uint32_t length, unsigned cylinder, unsigned head)
{
    g_autofree uint8_t *bytes = g_malloc(length);
    const uint8_t *pieces;
    SioCells *cells;

    reader->pos = MIN(offset, reader->size);
    pieces = sio_take(reader, sio_hfe_place(length - 1) + 1, "a track");
    if (!pieces) {
        return false;
    }
    for (uint32_t i = 0; i < length; i++) {
        bytes[i] = sio_reverse_bits(pieces[sio_hfe_place(i)]);
    }
    cells = is_v3(reader->data) ? run_opcodes(bytes, length) :
                                  sio_cells_from_bytes(bytes, 8 * length);
    medium->slots[cylinder][head].offset = offset;
    medium->slots[cylinder][head].in_place = cells;
    return !cells ||
           sio_medium_add_cells(medium, cylinder, head, cells, reader->error);
}

static bool parse_tracks(SioMedium *medium, SioReader *reader,
                         const uint8_t *table)
{
    uint32_t end = MAX(reader->pos, HFE_BLOCK);
    bool in_order = table >= reader->data + HFE_BLOCK;

    for (size_t i = 0; i < medium->info.cylinders; i++) {
        uint32_t offset = sio_le16(table + i * HFE_ENTRY_SIZE) * HFE_BLOCK;
        uint32_t length = sio_le16(table + i * HFE_ENTRY_SIZE + 2) / 2;

        in_order &= !length || offset >= end;
        for (unsigned head = 0; length && head < medium->info.heads; head++) {
            if (!parse_track(medium, reader, offset + head * HFE_PIECE, length,
                             i, head)) {
                return false;
            }
        }
        end = MAX(end, reader->pos);
    }
    reader->pos = MIN(end, reader->size);
    if (!in_order) {
        sio_container_forget_offsets(medium);
    }
    return true;
}

static bool hfe_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header, *table;

    reader->name = "HFE image";
    header = sio_take(reader, HFE_BLOCK, "the header");
    if (!header) {
        return false;
    }
    if (!is_v3(header) && header[HFE_REVISION] > 1) {
        return sio_damaged(reader, HFE_REVISION, "there is no revision %u",
                           header[HFE_REVISION]);
    }
    if (header[HFE_HEADS] < 1 || header[HFE_HEADS] > 2) {
        return sio_damaged(reader, HFE_HEADS, "no disk has %u heads",
                           header[HFE_HEADS]);
    }
    medium->header = g_bytes_new(header, HFE_BLOCK);
    medium->info.variant = is_v3(header) ? "HFE v3" : "HFE";
    medium->info.read_only |= is_v3(header) || !header[HFE_WRITABLE];
    medium->info.cylinders = header[HFE_CYLINDERS];
    medium->info.heads = header[HFE_HEADS];

    reader->pos = MIN(sio_le16(header + HFE_TABLE) * HFE_BLOCK, reader->size);
    table = sio_take(reader, header[HFE_CYLINDERS] * HFE_ENTRY_SIZE,
                     "the track table");
    if (!table || !parse_tracks(medium, reader, table)) {
        return false;
    }
    sio_medium_finish_cells(medium);
    return true;
}

const SioImageOps sio_hfe_ops = {
    .name = "hfe",
    .description = "an HFE image",
    .extensions = { ".hfe" },
    .journalled = true,
    .holds_cells = true,
    .one_length = true,
    .fm_width = 2,
    .probe = hfe_probe,
    .parse = hfe_parse,
    .losses = sio_hfe_losses,
    .save = sio_hfe_save,
    .reformat = sio_hfe_reformat,
    .reformat_hint = "an HFE image takes a new data rate once both sides of "
                     "the cylinder are formatted with it",
    .prepare = sio_hfe_prepare,
    .assemble = sio_hfe_assemble,
};
