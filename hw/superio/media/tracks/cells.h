/*
 * Tracks as rings of FM or MFM cells
 *
 * A bit-level image has one ring for each track. The track's records are an
 * index of the ring, and are decoded again whenever the ring changes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_TRACKS_CELLS_H
#define HW_SUPERIO_MEDIA_TRACKS_CELLS_H

#include "internal.h"

/*
 * The limits on the cells in one turn of the disk. A real track has from 50,000
 * in FM at 250 kb/s to 800,000 in MFM at 2 Mb/s.
 */
#define SIO_MIN_CELLS 16384
#define SIO_MAX_CELLS 1000000

/* A byte is eight pairs of a clock cell and a data cell. */
#define SIO_BYTE_CELLS 16

/* This many cells in a row with no flux reversal read as noise. */
#define SIO_NO_FLUX_CELLS 6

/* Marks differ from data by a missing clock. */
#define SIO_MFM_A1_CELLS 0x4489
#define SIO_MFM_C2_CELLS 0x5224
#define SIO_FM_CLOCK 0xff
#define SIO_FM_MARK_CLOCK 0xc7
#define SIO_FM_INDEX_CLOCK 0xd7

/* The cells of a byte of @data, with these @clock bits. */
static inline uint16_t sio_byte_cells(uint8_t data, uint8_t clock)
{
    uint32_t bits = (uint32_t)clock << 16 | data;

    bits = (bits | bits << 4) & 0x0f0f0f0f;
    bits = (bits | bits << 2) & 0x33333333;
    bits = (bits | bits << 1) & 0x55555555;
    return bits | bits >> 15;
}

/*
 * One turn of a track, from the index. Each array has a bit for each cell, and
 * a byte's first cell is its top bit. A ring must not change once a track has
 * it, since copies of the track share it.
 */
struct SioCells {
    uint32_t count;
    unsigned references;
    uint8_t *flux;  /* 1 is a flux reversal */
    uint8_t *weak;  /* cells that read at random until written; or NULL */
    uint8_t *holes; /* cells that never hold a reversal; or NULL */
};

/* cells.c. Positions wrap round at the index. */

/* A ring with no flux. @count is from 1 to SIO_MAX_CELLS. */
SioCells *sio_cells_new(uint32_t count);

/* A ring of the first @count bits of @bytes, top bit first. */
SioCells *sio_cells_from_bytes(const uint8_t *bytes, uint32_t count);

/* A copy that starts at cell @first and has @count cells. */
SioCells *sio_cells_copy(const SioCells *cells, uint32_t first, uint32_t count);

SioCells *sio_cells_ref(SioCells *cells);
void sio_cells_unref(SioCells *cells);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SioCells, sio_cells_unref)

/* Writes a cell as a head does: that cures a weak one, but not a hole. */
void sio_cells_set(SioCells *cells, uint32_t pos, bool reversal);
void sio_cells_set_word(SioCells *cells, uint32_t pos, uint16_t word);
void sio_cells_set_weak(SioCells *cells, uint32_t pos);
void sio_cells_set_hole(SioCells *cells, uint32_t pos);

/* Makes cell @to of @cells what cell @from of @source is. */
void sio_cells_assign(SioCells *cells, uint32_t to, const SioCells *source,
                      uint32_t from);

/* The length of each of the ring's arrays. */
static inline uint32_t sio_cells_bytes(const SioCells *cells)
{
    return (cells->count + 7) / 8;
}

/* A cell's bit in @bits, which is one of the ring's arrays and may be NULL. */
static inline bool sio_cells_bit(const SioCells *cells, const uint8_t *bits,
                                 uint32_t pos)
{
    pos %= cells->count;
    return bits && (bits[pos / 8] << pos % 8 & 0x80);
}

/* Likewise SIO_PEEK_CELLS cells from @pos on, in the top of the result. */
#define SIO_PEEK_CELLS 56
uint64_t sio_cells_peek(const SioCells *cells, const uint8_t *bits,
                        uint32_t pos);

/* For files in which a byte's first cell is its bit 0. */
static inline uint8_t sio_reverse_bits(uint8_t byte)
{
    byte = byte << 4 | byte >> 4;
    byte = (byte & 0x33) << 2 | (byte >> 2 & 0x33);
    return (byte & 0x55) << 1 | (byte >> 1 & 0x55);
}

/* cells-read.c */

/* How many of the ring's cells a byte of @track takes. */
static inline uint32_t sio_track_byte_cells(const SioTrack *track)
{
    return SIO_BYTE_CELLS * track->cell_width;
}

/*
 * Reads @length bytes from cell @pos on, as they come on @revolution. Returns
 * whether any of them can differ on another.
 */
bool sio_track_read_cells(const SioTrack *track, uint32_t pos, uint8_t *buf,
                          uint32_t length, uint64_t revolution);

/* Reads the ID at @record's id_cell, and sets its id, weak_id and ID_CRC. */
void sio_track_read_id(const SioTrack *track, SioRecord *record,
                       uint64_t revolution);

/* The 16 clock and data cells from @pos on, with no noise. */
uint16_t sio_track_cell_word(const SioTrack *track, uint32_t pos);

/* cells-decode.c */

/*
 * The track that a controller finds in @cells, which this takes. It works out
 * the encoding, and the data rate from the number of cells. FM and MFM may be
 * stored at their own rate or at twice that. Noise gives a track of no records.
 */
SioTrack *sio_track_from_cells(SioCells *cells);

/* How many records have a good ID and good data, in either encoding. */
unsigned sio_track_good_records(const SioTrack *track);

/* cells-write.c */

/*
 * A new reference to the track's ring, or else a ring that is made from its
 * records, in which each FM cell takes @fm_width cells (1 or 2).
 */
SioCells *sio_track_to_cells(const SioTrack *track, unsigned fm_width);

/* The track that @write leaves of @track, which has cells. */
SioTrack *sio_track_splice_field(const SioTrack *track,
                                 const SioFieldWrite *write);

/*
 * The track that @format leaves on a copy of @old. Each of the encoding's
 * cells takes @width of the ring's.
 */
SioTrack *sio_track_splice_format(const SioCells *old, unsigned width,
                                  const SioFormatWrite *format);

/* cells-resize.c */

/* A ring with each cell twice as wide, or half as wide. */
SioCells *sio_cells_widen(const SioCells *cells);
SioCells *sio_cells_narrow(const SioCells *cells);

/* The track's ring, with a gap made longer so that it has @count cells. */
SioCells *sio_track_lengthen(const SioTrack *track, uint32_t count);

/* tear.c */

/*
 * What is left of a sector image's track when a reset cuts @write or @format
 * short. NULL if records cannot express that, and the old track should stay.
 * For a format, @old may be NULL.
 */
SioTrack *sio_track_tear_field(const SioTrack *old, const SioFieldWrite *write);
SioTrack *sio_track_tear_format(const SioTrack *old,
                                const SioFormatWrite *format);

#endif
