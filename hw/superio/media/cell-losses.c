/*
 * What is lost between a track of cells and a list of sectors
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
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

        run = word != before && has_valid_clocks(track, before, word) ?
                  run + 1 :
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
        losses |= losses_after(track, i) |
                  (track->records[i].weak_id ? SIO_LOSS(WEAK) : 0);
    }
    return losses | (track->other ? SIO_LOSS(ENCODINGS) : 0) |
           (has_holes(track->cells) ? SIO_LOSS(HOLES) : 0);
}

static unsigned record_losses(const SioRecord *record, const SioRecord *read)
{
    const unsigned marks = SIO_RECORD_DELETED | SIO_RECORD_ID_CRC;
    unsigned differs = record->flags ^ read->flags;
    uint32_t length = MIN(record->stored, read->stored);

    if (!sio_sector_id_equal(record->id, read->id) ||
        (differs & SIO_RECORD_NO_DATA)) {
        return SIO_LOSS(OVERLAP);
    }
    if (record->flags & SIO_RECORD_NO_DATA) {
        return 0;
    }
    if (record->copies > 1) {
        return differs & marks ? SIO_LOSS(OVERLAP) : 0;
    }
    if (differs & (marks | SIO_RECORD_DATA_CRC)) {
        return sio_record_losses(record) & SIO_LOSS(SIZE) ?: SIO_LOSS(OVERLAP);
    }
    return memcmp(record->data, read->data, length) ? SIO_LOSS(OVERLAP) : 0;
}

/*
 * A sector image can list more data than fits on a real track. To find out,
 * render the track as cells, decode those, and compare the records.
 */
unsigned sio_track_rendering_losses(const SioTrack *track)
{
    g_autoptr(SioTrack) read = NULL;
    unsigned losses = 0;

    if (track->cells || !track->count) {
        return 0;
    }
    read = sio_track_from_cells(sio_track_to_cells(track, 1));
    if (read->count != track->count ||
        sio_layout_capacity(&read->layout) !=
            sio_layout_capacity(&track->layout)) {
        return SIO_LOSS(LENGTH);
    }
    for (unsigned i = 0; i < track->count; i++) {
        losses |= record_losses(&track->records[i], &read->records[i]);
    }
    return losses;
}
