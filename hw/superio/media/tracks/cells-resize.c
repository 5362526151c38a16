/*
 * Changing the length of a ring of cells, for a file that cannot hold it as is
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "cells.h"

SioCells *sio_cells_widen(const SioCells *cells)
{
    SioCells *wide = sio_cells_new(2 * cells->count);

    for (uint32_t pos = 0; pos < cells->count; pos++) {
        sio_cells_assign(wide, 2 * pos, cells, pos);
        sio_cells_assign(wide, 2 * pos + 1, cells, pos);
        if (sio_cells_bit(cells, cells->flux, pos) &&
            !sio_cells_bit(cells, cells->weak, pos)) {
            sio_cells_set(wide, 2 * pos, false);
        }
    }
    return wide;
}

/*
 * Each pair of cells becomes one. Within a field the reversals are all on even
 * cells or all on odd ones, so no pair has two.
 */
SioCells *sio_cells_narrow(const SioCells *cells)
{
    SioCells *narrow = sio_cells_new((cells->count + 1) / 2);

    for (uint32_t pos = 0; pos < narrow->count; pos++) {
        bool first = sio_cells_bit(cells, cells->flux, 2 * pos);

        sio_cells_assign(narrow, pos, cells, 2 * pos + !first);
    }
    return narrow;
}

/* How much it matters to lengthen the track at @pos: not at all in a gap. */
static unsigned harm_at(const SioTrack *track, uint32_t pos)
{
    uint32_t count = track->cells->count;
    unsigned harm = 0;

    for (; track; track = track->other) {
        uint32_t step = sio_track_byte_cells(track);
        uint32_t lead_in = sio_layout_lead_in(&track->layout) * step;

        for (unsigned i = 0; i < track->count; i++) {
            const SioRecord *record = &track->records[i];
            uint32_t bytes =
                record->data_pos - record->id_pos + SIO_CRC_BYTES + 1;

            bytes += record->flags & SIO_RECORD_NO_DATA ? 0 : record->size;
            if ((pos + count + lead_in - record->id_cell) % count <
                lead_in + bytes * step) {
                harm += record->flags & SIO_RECORD_FAULTS ?
                            1 :
                            SIO_TRACK_MAX_RECORDS;
            }
        }
    }
    return harm;
}

/*
 * Where to insert cells: at the index, unless a field runs over it, and then at
 * the end of the gap where they do the least harm.
 */
static uint32_t place_to_lengthen(const SioTrack *track)
{
    uint32_t count = track->cells->count, best = 0;
    uint32_t lead_in =
        sio_layout_lead_in(&track->layout) * sio_track_byte_cells(track);
    unsigned least = harm_at(track, 0);

    for (unsigned i = 0; least && i < track->count; i++) {
        uint32_t pos =
            (track->records[i].id_cell + count - lead_in - 1) % count;
        unsigned harm = harm_at(track, pos);

        if (harm < least) {
            least = harm;
            best = pos;
        }
    }
    return best ? best : count;
}

SioCells *sio_track_lengthen(const SioTrack *track, uint32_t count)
{
    const SioCells *old = track->cells;
    uint32_t at = place_to_lengthen(track), extra = count - old->count;
    uint32_t period = 2 * track->cell_width;
    SioCells *cells = sio_cells_copy(old, 0, count);
    uint32_t zeros = 0;

    for (uint32_t pos = at; pos < old->count; pos++) {
        sio_cells_assign(cells, pos + extra, old, pos);
    }
    for (uint32_t pos = 0; pos < extra; pos++) {
        sio_cells_assign(cells, at + pos, old, at + old->count - 1);
    }
    /*
     * Fill the new cells with a reversal in every second FM or MFM cell, which
     * is valid in both encodings.
     */
    while (zeros < period &&
           !sio_cells_bit(old, old->flux, at + old->count - 1 - zeros)) {
        zeros++;
    }
    for (uint32_t pos = 0; pos < extra; pos++) {
        bool crowds_next = pos + period > extra &&
                           sio_cells_peek(old, old->flux, at) >> (65 - period);
        bool reversal = zeros + 1 >= period && !crowds_next;

        sio_cells_set(cells, at + pos, reversal);
        zeros = reversal ? 0 : zeros + 1;
    }
    return cells;
}
