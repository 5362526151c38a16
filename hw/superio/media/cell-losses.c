/*
 * What a list of sectors cannot say about a track of cells
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image.h"

/* A splice can garble fewer bytes than this, and seldom into valid ones. */
#define LEAST_GAP_DATA 4

static bool has_holes(const SioCells *cells)
{
    return cells->holes && sio_trim_zeros(cells->holes, sio_cells_bytes(cells));
}

static bool has_valid_clocks(const SioTrack *track, uint16_t before,
                             uint16_t word)
{
    uint16_t data = word & sio_byte_cells(0xff, 0);
    uint16_t clocks = sio_byte_cells(0, 0xff);

    if (track->layout.encoding == SIO_ENCODING_MFM) {
        clocks &= ~(data << 1 | data >> 1 | before << 15);
    }
    return word == (data | clocks);
}

/*
 * Filler repeats itself from byte to byte, in whatever phase a splice has left
 * it. Data is a run of well-formed bytes that do not.
 */
static bool gap_has_data(const SioTrack *track, uint32_t pos, uint32_t end)
{
    uint32_t step = sio_track_byte_cells(track);
    uint16_t before = sio_track_cell_word(track, pos - step);
    unsigned run = 0;

    for (; pos + step <= end && run <= LEAST_GAP_DATA; pos += step) {
        uint16_t word = sio_track_cell_word(track, pos);

        run = word != before && has_valid_clocks(track, before, word) ? run + 1 :
                                                                        0;
        before = word;
    }
    /* The filler that follows the data differs from its last byte too. */
    return run > LEAST_GAP_DATA;
}

/* What lies between the end of record @index and the next ID. */
static unsigned losses_after(const SioTrack *track, unsigned index)
{
    const SioRecord *record = &track->records[index];
    uint32_t step = sio_track_byte_cells(track);
    uint32_t end = record->data_cell + (record->size + SIO_CRC_BYTES) * step;
    uint32_t next = index + 1 < track->count ?
                        record[1].id_cell :
                        track->records[0].id_cell + track->cells->count;

    if (record->flags & SIO_RECORD_NO_DATA) {
        return 0;
    }
    if (end > next) {
        return SIO_LOSS(OVERLAP);
    }
    return gap_has_data(track, end, next) ? SIO_LOSS(GAP_DATA) : 0;
}

unsigned sio_cell_losses(const SioTrack *track)
{
    unsigned losses = 0;

    if (!track->cells) {
        return 0;
    }
    for (unsigned i = 0; i < track->count; i++) {
        losses |= losses_after(track, i);
    }
    return losses | (track->other ? SIO_LOSS(ENCODINGS) : 0) |
           (has_holes(track->cells) ? SIO_LOSS(HOLES) : 0);
}
