/*
 * A ring of cells: making, copying and changing one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "cells.h"

/* With room to load 64 bits from its last byte. */
static uint8_t *new_array(const SioCells *cells)
{
    return g_malloc0(sio_cells_bytes(cells) + sizeof(uint64_t));
}

static void clear_spare_bits(const SioCells *cells, uint8_t *bits)
{
    bits[cells->count / 8] &= 0xff00 >> cells->count % 8;
}

SioCells *sio_cells_new(uint32_t count)
{
    SioCells *cells = g_new0(SioCells, 1);

    cells->count = count;
    cells->references = 1;
    cells->flux = new_array(cells);
    return cells;
}

SioCells *sio_cells_from_bytes(const uint8_t *bytes, uint32_t count)
{
    SioCells *cells = sio_cells_new(count);

    memcpy(cells->flux, bytes, sio_cells_bytes(cells));
    clear_spare_bits(cells, cells->flux);
    return cells;
}

SioCells *sio_cells_ref(SioCells *cells)
{
    cells->references++;
    return cells;
}

void sio_cells_unref(SioCells *cells)
{
    if (cells && !--cells->references) {
        g_free(cells->flux);
        g_free(cells->weak);
        g_free(cells->holes);
        g_free(cells);
    }
}

uint64_t sio_cells_peek(const SioCells *cells, const uint8_t *bits,
                        uint32_t pos)
{
    uint64_t word = 0;

    if (!bits) {
        return 0;
    }
    if (pos >= cells->count) {
        pos %= cells->count;
    }
    if (pos + SIO_PEEK_CELLS <= cells->count) {
        memcpy(&word, bits + pos / 8, sizeof(word));
        return GUINT64_FROM_BE(word) << pos % 8;
    }
    for (unsigned i = 0; i < SIO_PEEK_CELLS; i++) {
        word |= (uint64_t)sio_cells_bit(cells, bits, pos + i) << (63 - i);
    }
    return word;
}

static void copy_array(const SioCells *copy, uint8_t *to, const SioCells *cells,
                       const uint8_t *from, uint32_t first)
{
    for (uint32_t pos = 0; pos < copy->count; pos += SIO_PEEK_CELLS) {
        uint64_t word = GUINT64_TO_BE(sio_cells_peek(cells, from, first + pos));

        memcpy(to + pos / 8, &word, SIO_PEEK_CELLS / 8);
    }
    clear_spare_bits(copy, to);
}

SioCells *sio_cells_copy(const SioCells *cells, uint32_t first, uint32_t count)
{
    SioCells *copy = sio_cells_new(count);

    first %= cells->count;
    copy_array(copy, copy->flux, cells, cells->flux, first);
    if (cells->weak) {
        copy->weak = new_array(copy);
        copy_array(copy, copy->weak, cells, cells->weak, first);
    }
    if (cells->holes) {
        copy->holes = new_array(copy);
        copy_array(copy, copy->holes, cells, cells->holes, first);
    }
    return copy;
}

/* A mask is made when it gets its first 1. */
static void put_bit(const SioCells *cells, uint8_t **bits, uint32_t pos,
                    bool value)
{
    uint8_t mask = 0x80 >> pos % 8;

    if (value && !*bits) {
        *bits = new_array(cells);
    }
    if (*bits) {
        (*bits)[pos / 8] = ((*bits)[pos / 8] & ~mask) | (value ? mask : 0);
    }
}

void sio_cells_set(SioCells *cells, uint32_t pos, bool reversal)
{
    if (pos >= cells->count) {
        pos %= cells->count;
    }
    if (cells->holes && sio_cells_bit(cells, cells->holes, pos)) {
        return;
    }
    put_bit(cells, &cells->flux, pos, reversal);
    put_bit(cells, &cells->weak, pos, false);
}

void sio_cells_set_word(SioCells *cells, uint32_t pos, uint16_t word)
{
    uint32_t bits, mask;

    pos %= cells->count;
    if (cells->weak || cells->holes || pos + SIO_BYTE_CELLS > cells->count) {
        for (unsigned i = 0; i < SIO_BYTE_CELLS; i++) {
            sio_cells_set(cells, pos + i, word << i & 0x8000);
        }
        return;
    }
    bits = (uint32_t)word << 8 >> pos % 8;
    mask = 0xffff00 >> pos % 8;
    for (unsigned i = 0; i < 3; i++) {
        uint8_t *byte = &cells->flux[pos / 8 + i];

        *byte = (*byte & ~(mask >> (16 - 8 * i))) | bits >> (16 - 8 * i);
    }
}

void sio_cells_set_weak(SioCells *cells, uint32_t pos)
{
    put_bit(cells, &cells->weak, pos % cells->count,
            !sio_cells_bit(cells, cells->holes, pos));
}

void sio_cells_set_hole(SioCells *cells, uint32_t pos)
{
    sio_cells_set(cells, pos, false);
    put_bit(cells, &cells->holes, pos % cells->count, true);
}

void sio_cells_assign(SioCells *cells, uint32_t to, const SioCells *source,
                      uint32_t from)
{
    to %= cells->count;
    put_bit(cells, &cells->flux, to, sio_cells_bit(source, source->flux, from));
    put_bit(cells, &cells->weak, to, sio_cells_bit(source, source->weak, from));
    put_bit(cells, &cells->holes, to,
            sio_cells_bit(source, source->holes, from));
}
