/*
 * Writing FM and MFM into a ring of cells
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "cells.h"

/* A write head, from the moment that its gate opens. */
typedef struct Head {
    SioCells *cells;
    const SioTrackLayout *layout;
    unsigned width; /* of a cell, in the ring's */
    uint32_t pos;   /* the ring's next cell */
    uint32_t end;   /* the gate closes at this one */
    bool last;      /* the cell before @pos */
} Head;

static bool cell_at(const Head *head, uint32_t pos)
{
    const SioCells *cells = head->cells;

    return sio_cells_bit(cells, cells->flux, pos) ||
           sio_cells_bit(cells, cells->flux, pos + head->width - 1);
}

static Head open_gate(SioCells *cells, const SioTrackLayout *layout,
                      unsigned width, uint32_t pos)
{
    Head head = { cells, layout, width, pos, UINT32_MAX, false };

    head.last = cell_at(&head, pos + cells->count - width);
    return head;
}

static void put_cell(Head *head, bool reversal)
{
    for (unsigned i = 1; i <= head->width && head->pos < head->end; i++) {
        sio_cells_set(head->cells, head->pos++, reversal && i == head->width);
        head->last = reversal;
    }
}

/* The next cell is taken for a clock, so that the old cells join on validly. */
static void close_gate(Head *head)
{
    head->end = UINT32_MAX;
    if (head->layout->encoding == SIO_ENCODING_MFM) {
        put_cell(head, !head->last && !cell_at(head, head->pos + head->width));
    } else if (head->width == 2 && head->last) {
        sio_cells_set(head->cells, head->pos, false);
    }
}

static uint16_t cells_of(const Head *head, uint8_t byte, bool is_mark)
{
    uint8_t clock = ~(byte | byte >> 1 | head->last << 7);

    if (head->layout->encoding == SIO_ENCODING_FM) {
        clock = !is_mark               ? SIO_FM_CLOCK :
                byte == SIO_MARK_INDEX ? SIO_FM_INDEX_CLOCK :
                                         SIO_FM_MARK_CLOCK;
    } else if (is_mark && byte == SIO_MARK_PREFIX) {
        return SIO_MFM_A1_CELLS;
    } else if (is_mark && byte == SIO_MARK_INDEX_PREFIX) {
        return SIO_MFM_C2_CELLS;
    }
    return sio_byte_cells(byte, clock);
}

static void put_word(Head *head, uint16_t word)
{
    sio_cells_set_word(head->cells, head->pos, word);
    head->pos += SIO_BYTE_CELLS;
}

static void put_byte(Head *head, uint8_t byte, bool is_mark)
{
    uint16_t word = cells_of(head, byte, is_mark);

    if (head->pos + SIO_BYTE_CELLS * head->width > head->end) {
        for (unsigned i = 0; i < SIO_BYTE_CELLS && head->pos < head->end; i++) {
            put_cell(head, word << i & 0x8000);
        }
        return;
    }
    if (head->width == 1) {
        put_word(head, word);
    } else {
        put_word(head, sio_byte_cells(word >> 8, 0));
        put_word(head, sio_byte_cells(word, 0));
    }
    head->last = word & 1;
}

static void put_run(Head *head, uint8_t byte, uint32_t count)
{
    for (uint32_t i = 0; i < count && head->pos < head->end; i++) {
        put_byte(head, byte, false);
    }
}

static void put_gap(Head *head, uint32_t length)
{
    put_run(head, sio_layout_fields(head->layout)->gap_byte, length);
}

static void put_mark(Head *head, uint8_t mark)
{
    const SioFields *f = sio_layout_fields(head->layout);

    put_run(head, 0, f->sync);
    for (unsigned i = 1; i < f->mark; i++) {
        put_byte(head, sio_mark_prefix(mark), true);
    }
    put_byte(head, mark, true);
}

static void put_field(Head *head, uint8_t mark, const uint8_t *bytes,
                      uint32_t length)
{
    uint16_t crc = sio_field_crc(head->layout, mark, bytes, length);

    put_mark(head, mark);
    for (uint32_t i = 0; i < length; i++) {
        put_byte(head, bytes[i], false);
    }
    put_byte(head, crc >> 8, false);
    put_byte(head, crc, false);
}

/*
 * No two passes of a real disk line up cell for cell, so a field that is cut
 * short is damaged even if its bytes were the same. One wrong byte does that.
 */
static void put_tear(Head *head)
{
    uint8_t old = 0;

    for (unsigned i = 1; i < SIO_BYTE_CELLS; i += 2) {
        old = old << 1 | cell_at(head, head->pos + i * head->width);
    }
    head->end = UINT32_MAX;
    put_byte(head, ~old, false);
}

SioTrack *sio_track_splice_field(const SioTrack *track,
                                 const SioFieldWrite *write)
{
    const SioTrack *view = sio_track_in_encoding(track, write->encoding);
    const SioFields *f = sio_layout_fields(&view->layout);
    uint32_t step = sio_track_byte_cells(view);
    uint32_t start =
        view->records[write->index].id_cell +
        (f->mark + SIO_ID_BYTES + SIO_CRC_BYTES + write->gap2) * step;
    SioCells *cells = sio_cells_copy(track->cells, 0, track->cells->count);
    Head head = open_gate(cells, &view->layout, view->cell_width, start);

    if (write->torn) {
        head.end = start + write->written * step;
    }
    put_field(&head, write->deleted ? SIO_MARK_DELETED : SIO_MARK_DATA,
              write->data, write->length);
    put_gap(&head, 1);
    if (write->torn) {
        put_tear(&head);
    }
    close_gate(&head);
    return sio_track_from_cells(cells);
}

static void put_sectors(Head *head, const SioFormatWrite *format)
{
    const SioTrackLayout *layout = &format->layout;
    uint32_t size = sio_sector_size(layout->n);
    uint32_t step = SIO_BYTE_CELLS * head->width;
    g_autofree uint8_t *filler = memset(g_malloc(size), layout->filler, size);

    for (size_t i = 0; i < format->count && head->pos < head->end; i++) {
        const SioSectorId *id = &format->ids[i];
        uint32_t end = sio_layout_end(layout, i + 1) * step;

        if (end + head->cells->count < head->end) {
            head->pos = end; /* the next turn overwrites all of this sector */
            continue;
        }
        put_field(head, SIO_MARK_ID,
                  (const uint8_t[]){ id->c, id->h, id->r, id->n },
                  SIO_ID_BYTES);
        put_gap(head, layout->gap2);
        put_field(head, SIO_MARK_DATA,
                  format->data ? format->data + i * size : filler, size);
        put_gap(head, layout->gap3);
    }
}

SioTrack *sio_track_splice_format(const SioCells *old, unsigned width,
                                  const SioFormatWrite *format)
{
    const SioTrackLayout *layout = &format->layout;
    const SioFields *f = sio_layout_fields(layout);
    uint32_t step = SIO_BYTE_CELLS * width;
    SioCells *cells = sio_cells_copy(old, 0, old->count);
    Head head = open_gate(cells, layout, width, 0);

    head.end = MAX(cells->count, sio_layout_end(layout, format->count) * step);
    if (format->torn) {
        head.end = MIN(head.end, format->written * step);
    }
    if (layout->iso) {
        put_gap(&head, f->iso_gap1);
    } else {
        put_gap(&head, f->gap4a);
        put_mark(&head, SIO_MARK_INDEX);
        put_gap(&head, f->gap1);
    }
    put_sectors(&head, format);
    put_gap(&head, UINT32_MAX);
    if (format->torn) {
        put_tear(&head);
    }
    close_gate(&head);
    return sio_track_from_cells(cells);
}

SioCells *sio_track_to_cells(const SioTrack *track, unsigned fm_width)
{
    unsigned width = track->layout.encoding == SIO_ENCODING_FM ? fm_width : 1;
    uint32_t step = SIO_BYTE_CELLS * width;
    uint32_t length = MIN(track->length, SIO_MAX_CELLS / step);
    g_autofree SioTrackByte *bytes = NULL;
    Head head;

    if (track->cells) {
        return sio_cells_ref(track->cells);
    }
    bytes = sio_track_render(track);
    head = open_gate(sio_cells_new(length * step), &track->layout, width, 0);
    head.last = bytes[length - 1].value & 1;
    for (uint32_t i = 0; i < length; i++) {
        put_byte(&head, bytes[i].value, bytes[i].is_mark);
        for (uint32_t cell = 0; bytes[i].is_weak && cell < step; cell++) {
            sio_cells_set_weak(head.cells, i * step + cell);
        }
    }
    return head.cells;
}
