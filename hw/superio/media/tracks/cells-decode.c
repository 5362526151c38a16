/*
 * Finding the address marks in a ring of cells, and making records of them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdlib.h>
#include <string.h>
#include "cells.h"

/*
 * How many bytes after its ID a data mark may start. The longest gap 2 and its
 * sync bytes take 53 in MFM, and 17 in FM.
 */
#define MFM_MARK_WINDOW 62
#define FM_MARK_WINDOW 30

/* The readings of a weak sector that are kept, for formats that list them. */
#define WEAK_COPIES 3
#define WEAK_ID_TRIES 8

/*
 * Overlapping records can have far more data than their track. They keep a copy
 * of this many turns of it in all; the controller reads the rest from the ring.
 */
#define KEPT_TURNS 10

/* A data separator locks to a rate that is this close to its own. */
#define LOCK_PERCENT 10

/* How many places one look at the ring tests for a mark. */
#define SEARCH_STEP 24

typedef struct Mark {
    uint32_t cell; /* where it starts, with the first A1h in MFM */
    uint8_t byte;
} Mark;

/* The places among the next SEARCH_STEP at which @pattern starts, as bits. */
static uint32_t match(uint64_t flux, uint16_t pattern, unsigned cells,
                      unsigned width)
{
    uint64_t places = ~(UINT64_MAX >> SEARCH_STEP);

    for (unsigned i = 0; i < cells; i++) {
        if (width == 2) {
            places &= ~flux;
            flux <<= 1;
        }
        places &= pattern << i & 0x8000 ? flux : ~flux;
        flux <<= 1;
        if (i % 4 == 3 && !places) {
            return 0;
        }
    }
    return places >> 32;
}

/* The byte of the address mark that starts at @pos, or 0 if none does. */
static uint8_t mark_at(const SioTrack *track, uint32_t pos)
{
    static const uint8_t fm_marks[] = { SIO_MARK_ID, SIO_MARK_DATA,
                                        SIO_MARK_DELETED };
    uint32_t step = sio_track_byte_cells(track);
    uint8_t byte = 0;

    if (track->layout.encoding == SIO_ENCODING_MFM) {
        if (sio_track_cell_word(track, pos + step) == SIO_MFM_A1_CELLS &&
            sio_track_cell_word(track, pos + 2 * step) == SIO_MFM_A1_CELLS &&
            sio_track_cell_word(track, pos + 3 * step) != SIO_MFM_A1_CELLS) {
            sio_track_read_cells(track, pos + 3 * step, &byte, 1, 0);
        }
        return byte;
    }
    /* MFM data can look like a wide FM mark, but seldom has its sync too. */
    if (sio_track_cell_word(track, pos + track->cells->count - step) !=
        sio_byte_cells(0, SIO_FM_CLOCK)) {
        return 0;
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(fm_marks); i++) {
        if (sio_track_cell_word(track, pos) ==
            sio_byte_cells(fm_marks[i], SIO_FM_MARK_CLOCK)) {
            byte = fm_marks[i];
        }
    }
    return byte;
}

/* Each write leaves a splice, so a mark can start at any cell. */
static GArray *find_marks(const SioTrack *track)
{
    const SioCells *cells = track->cells;
    GArray *marks = g_array_new(false, false, sizeof(Mark));
    bool mfm = track->layout.encoding == SIO_ENCODING_MFM;
    /* All of FM's marks start with the same 11 cells. */
    uint16_t pattern =
        mfm ? SIO_MFM_A1_CELLS : sio_byte_cells(SIO_MARK_ID, SIO_FM_MARK_CLOCK);

    for (uint32_t pos = 0; pos < cells->count; pos += SEARCH_STEP) {
        uint32_t places = match(sio_cells_peek(cells, cells->flux, pos),
                                pattern, mfm ? 16 : 11, track->cell_width);

        for (uint32_t at = pos; places && at < cells->count; at++) {
            Mark mark = { at, places >> 31 ? mark_at(track, at) : 0 };

            if (mark.byte) {
                g_array_append_val(marks, mark);
            }
            places <<= 1;
        }
    }
    return marks;
}

static uint32_t mark_cells(const SioTrack *track)
{
    return sio_layout_fields(&track->layout)->mark *
           sio_track_byte_cells(track);
}

/* Reads a record's data, of which it may keep @budget bytes. */
static void read_data(const SioTrack *track, SioRecord *record,
                      uint32_t *budget)
{
    uint32_t size = record->size;
    uint8_t *data;
    bool weak;

    record->flags |= SIO_RECORD_DATA_CRC;
    if (size > *budget) {
        return;
    }
    data = g_realloc(record->data, size + SIO_CRC_BYTES);
    weak = sio_track_read_cells(track, record->data_cell, data,
                                size + SIO_CRC_BYTES, 0);
    if (weak && WEAK_COPIES * size <= MIN(*budget, UINT16_MAX)) {
        record->copies = WEAK_COPIES;
        data = g_realloc_n(data, WEAK_COPIES, size);
        for (size_t i = 1; i < WEAK_COPIES; i++) {
            sio_track_read_cells(track, record->data_cell, data + i * size,
                                 size, i);
        }
    } else if (!weak && !sio_field_crc(&track->layout, sio_record_mark(record),
                                       data, size + SIO_CRC_BYTES)) {
        record->flags &= ~SIO_RECORD_DATA_CRC;
    }
    record->data = data;
    record->stored = size;
    *budget -= sio_record_bytes(record);
}

/* Of a weak ID, the record keeps a reading with a good CRC if one turns up. */
static void find_id(const SioTrack *track, SioRecord *record)
{
    for (unsigned revolution = 0; revolution < WEAK_ID_TRIES; revolution++) {
        sio_track_read_id(track, record, revolution);
        if (!record->weak_id || !(record->flags & SIO_RECORD_ID_CRC)) {
            break;
        }
    }
    record->size = sio_sector_size(record->id.n);
}

/* Adds the record of the ID at @mark. @next is the mark that follows it. */
static SioRecord *add_record(SioTrack *track, Mark mark, Mark next)
{
    const SioFields *f = sio_layout_fields(&track->layout);
    bool mfm = track->layout.encoding == SIO_ENCODING_MFM;
    uint32_t step = sio_track_byte_cells(track);
    uint32_t id_end =
        mark.cell + (f->mark + SIO_ID_BYTES + SIO_CRC_BYTES) * step;
    uint32_t window = (mfm ? MFM_MARK_WINDOW : FM_MARK_WINDOW) * step;
    SioRecord *record = sio_track_add(track, (SioSectorId){ 0 }, 0);

    record->id_cell = mark.cell;
    find_id(track, record);
    sio_track_place(track, record, mark.cell / step);

    if (next.cell <= mark.cell) {
        next.cell += track->cells->count;
    }
    if ((next.byte != SIO_MARK_DATA && next.byte != SIO_MARK_DELETED) ||
        next.cell < id_end || next.cell > id_end + window) {
        record->flags |= SIO_RECORD_NO_DATA;
        return record;
    }
    record->flags |= next.byte == SIO_MARK_DELETED ? SIO_RECORD_DELETED : 0;
    record->data_cell = next.cell + mark_cells(track);
    record->data_pos = record->data_cell / step;
    return record;
}

static void add_records(SioTrack *track)
{
    g_autoptr(GArray) marks = find_marks(track);
    uint32_t budget = KEPT_TURNS * track->length;

    for (unsigned i = 0; i < marks->len; i++) {
        Mark mark = g_array_index(marks, Mark, i);
        Mark next = g_array_index(marks, Mark, (i + 1) % marks->len);

        if (mark.byte == SIO_MARK_ID && track->count < SIO_TRACK_MAX_RECORDS) {
            add_record(track, mark, next);
        }
    }
    /* The short ones first, so that a few huge ones cannot crowd them out. */
    for (uint32_t size = sio_sector_size(0); size <= SIO_MAX_SECTOR_SIZE;
         size *= 2) {
        for (unsigned i = 0; i < track->count; i++) {
            SioRecord *record = &track->records[i];

            if (record->size == size && !(record->flags & SIO_RECORD_NO_DATA)) {
                read_data(track, record, &budget);
            }
        }
    }
}

/* Headers often have the wrong rate, so it comes from the turn's length. */
static SioTrackLayout layout_for(SioEncoding encoding, uint32_t length)
{
    static const struct {
        uint16_t kbps, rpm;
    } usual[] = { { 250, 300 },  { 500, 300 }, { 500, 360 }, { 1000, 300 },
                  { 2000, 300 }, { 250, 360 }, { 300, 300 }, { 1000, 360 } };
    SioTrackLayout best = sio_layout_standard(encoding, 250);
    unsigned least = 10 * LOCK_PERCENT + 1;

    /* Failing those, it is a rate that no controller has. */
    best.rate_kbps = MAX(250 * length / sio_layout_capacity(&best), 1);
    for (unsigned i = 0; i < G_N_ELEMENTS(usual); i++) {
        SioTrackLayout layout = sio_layout_standard(encoding, usual[i].kbps);
        unsigned per_mille;

        layout.rpm = usual[i].rpm;
        per_mille =
            abs((int)(1000 * length / sio_layout_capacity(&layout)) - 1000);
        if (per_mille < least) {
            least = per_mille;
            best = layout;
        }
    }
    return best;
}

/* Fills in what sector formats record of the command that formatted a track. */
static void describe_format(SioTrack *track)
{
    const SioRecord *first = track->records;
    SioTrackLayout *layout = &track->layout;

    if (track->count) {
        layout->n = first->id.n;
    }
    if (track->count > 1) {
        int64_t gap3 = (int64_t)first[1].id_pos - first->id_pos - first->size -
                       sio_layout_overhead(layout);

        layout->gap3 = CLAMP(gap3, 1, UINT8_MAX);
    }
}

static SioTrack *decode(SioCells *cells, SioEncoding encoding, unsigned width)
{
    uint32_t step = SIO_BYTE_CELLS * width;
    uint32_t length = (cells->count + step - 1) / step;
    SioTrackLayout layout = layout_for(encoding, length);
    SioTrack *track = sio_track_new(&layout);

    track->length = length;
    track->cells = sio_cells_ref(cells);
    track->cell_width = width;
    if (cells->count >= SIO_MIN_CELLS) {
        add_records(track);
        describe_format(track);
    }
    return track;
}

static SioTrack *decode_either_width(SioCells *cells, SioEncoding encoding)
{
    g_autoptr(SioTrack) narrow = decode(cells, encoding, 1);
    g_autoptr(SioTrack) wide =
        narrow->count ? NULL : decode(cells, encoding, 2);

    return wide && wide->count ? g_steal_pointer(&wide) :
                                 g_steal_pointer(&narrow);
}

SioTrack *sio_track_from_cells(SioCells *cells)
{
    SioTrack *mfm = decode_either_width(cells, SIO_ENCODING_MFM);
    SioTrack *fm = decode_either_width(cells, SIO_ENCODING_FM);
    SioTrack *track = fm->count > mfm->count ? fm : mfm;
    SioTrack *other = track == fm ? mfm : fm;

    if (other->count) {
        track->other = other;
    } else {
        sio_track_free(other);
    }
    sio_cells_unref(cells);
    return track;
}

unsigned sio_track_good_records(const SioTrack *track)
{
    unsigned count = 0;

    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            count += !(track->records[i].flags & SIO_RECORD_FAULTS);
        }
    }
    return count;
}
