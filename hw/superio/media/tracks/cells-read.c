/*
 * Reading bytes from a ring of cells, as a data separator does
 *
 * Once it has found an address mark, the separator takes every second cell. It
 * pays no heed to clocks, marks, splices or the index.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cells.h"

/* A byte is read with this many cells on each side, to find long runs of 0s. */
#define MARGIN 4
#define WINDOW_CELLS (SIO_BYTE_CELLS + 2 * MARGIN)

/* Packs bits 0, 2, 4 and so on. */
static uint32_t even_bits(uint64_t bits)
{
    bits &= 0x5555555555555555;
    bits = (bits | bits >> 1) & 0x3333333333333333;
    bits = (bits | bits >> 2) & 0x0f0f0f0f0f0f0f0f;
    bits = (bits | bits >> 4) & 0x00ff00ff00ff00ff;
    bits = (bits | bits >> 8) & 0x0000ffff0000ffff;
    return bits | bits >> 16;
}

/* The byte at @pos and its margins. A wide cell is 1 if either half is. */
static uint32_t window(const SioTrack *track, const uint8_t *bits, uint32_t pos)
{
    unsigned margin = MARGIN * track->cell_width;
    uint64_t word = sio_cells_peek(
        track->cells, bits,
        pos < margin ? pos + track->cells->count - margin : pos - margin);

    if (track->cell_width == 1) {
        return word >> (64 - WINDOW_CELLS);
    }
    return even_bits(word | word >> 1) >> (32 - WINDOW_CELLS);
}

/*
 * With no flux to lock to, a drive's amplifier turns up its gain until it
 * invents reversals. Sound data can have three 0s at each end of such a
 * stretch, so of each six 0s only the fourth and the fifth are noise.
 */
static uint32_t no_flux_noise(uint32_t flux)
{
    uint32_t zeros = ~flux & ((1 << WINDOW_CELLS) - 1);
    uint32_t pairs = zeros & zeros >> 1;
    uint32_t run_ends = pairs & pairs >> 2 & pairs >> 4;

    return run_ends << 1 | run_ends << 2;
}

/*
 * Noise depends only on the place and the revolution, so a machine that is
 * migrated or replayed reads the same. This is SplitMix64's mixing function.
 */
static uint16_t noise_at(uint32_t pos, uint64_t revolution)
{
    uint64_t x = ((revolution << 32) + pos + 1) * 0x9e3779b97f4a7c15;

    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x >> 48;
}

uint16_t sio_track_cell_word(const SioTrack *track, uint32_t pos)
{
    return window(track, track->cells->flux, pos) >> MARGIN;
}

bool sio_track_read_cells(const SioTrack *track, uint32_t pos, uint8_t *buf,
                          uint32_t length, uint64_t revolution)
{
    const SioCells *cells = track->cells;
    bool varies = false;

    for (uint32_t i = 0; i < length; i++) {
        uint32_t flux = window(track, cells->flux, pos);
        uint32_t weak = cells->weak ? window(track, cells->weak, pos) : 0;
        uint8_t noisy = even_bits((weak | no_flux_noise(flux)) >> MARGIN);

        buf[i] = even_bits(flux >> MARGIN);
        if (noisy) {
            buf[i] = (buf[i] & ~noisy) | (noise_at(pos, revolution) & noisy);
            varies = true;
        }
        pos += sio_track_byte_cells(track);
    }
    return varies;
}

void sio_track_read_id(const SioTrack *track, SioRecord *record,
                       uint64_t revolution)
{
    uint32_t mark = sio_layout_fields(&track->layout)->mark;
    uint8_t id[SIO_ID_BYTES + SIO_CRC_BYTES];

    record->weak_id = sio_track_read_cells(
        track, record->id_cell + mark * sio_track_byte_cells(track), id,
        sizeof(id), revolution);
    record->id = (SioSectorId){ id[0], id[1], id[2], id[3] };
    record->flags &= ~SIO_RECORD_ID_CRC;
    if (sio_field_crc(&track->layout, SIO_MARK_ID, id, sizeof(id))) {
        record->flags |= SIO_RECORD_ID_CRC;
    }
}

SioRecord sio_track_record_on(const SioTrack *track, unsigned index,
                              uint64_t revolution)
{
    SioRecord record = track->records[index];

    if (track->cells) {
        sio_track_read_id(track, &record, revolution);
    }
    return record;
}
