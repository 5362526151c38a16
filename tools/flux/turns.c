/*
 * Making one ring of cells from the several turns that a capture has of a track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../../hw/superio/media/image.h"
#include "pll.h"
#include "turns.h"

/*
 * The PLL's settings, in the order in which they are tried. The first follows
 * changes of rate, and the second rides out jitter. The rest are for tracks
 * that still have bad sectors: on worn disks, each setting reads a few that the
 * others do not.
 */
static const PllGains pll_gains[] = {
    { 0.05f, 0.6f }, { 0.01f, 0.1f }, { 0.002f, 0.08f }, { 0.02f, 0.3f }
};
#define USUAL_PASSES 2

/* The cells in a turn of the usual disks, to try if the estimate fails. */
static const uint32_t usual_cells[] = { 100000, 200000, 166667, 400000 };

/* A sector is within this part of a turn of its place in any other turn. */
#define SAME_PLACE 50

/* Each try decodes the whole ring again, so a track gets only so many. */
#define MAX_TRIES SIO_TRACK_MAX_RECORDS

/* How much a sector is worth. No number of bad ones makes up for a good one. */
enum {
    SCORE_BAD_ID = 1,
    SCORE_NO_DATA = 4,
    SCORE_BAD_DATA = 5,
    SCORE_GOOD = 2 * SIO_TRACK_MAX_RECORDS * SCORE_BAD_DATA,
};

/* The turns as one setting of the PLL decodes them. */
typedef struct Pass {
    SioTrack *turns[FLUX_MAX_TURNS];
    unsigned count;
} Pass;

typedef struct Merge {
    Pass passes[G_N_ELEMENTS(pll_gains)];
    SioTrack *track;       /* the result so far, or NULL */
    const Pass *best_pass; /* the one that it started from, if any */
    unsigned tries;
} Merge;

static unsigned record_score(const SioRecord *record)
{
    return !record                             ? 0 :
           record->flags & SIO_RECORD_ID_CRC   ? SCORE_BAD_ID :
           record->flags & SIO_RECORD_NO_DATA  ? SCORE_NO_DATA :
           record->flags & SIO_RECORD_DATA_CRC ? SCORE_BAD_DATA :
                                                 SCORE_GOOD;
}

static unsigned track_score(const SioTrack *track)
{
    unsigned score = 0;

    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            score += record_score(&track->records[i]);
        }
    }
    return score;
}

static SioTrack *decode_turn(const PllTurn *turn)
{
    SioCells *cells = sio_cells_new(turn->count);
    const uint8_t *from = turn->cells;

    for (uint32_t i = 0; i < sio_cells_bytes(cells); i++) {
        uint64_t eight = 0;

        /* The product gathers bit 0 of each of eight bytes in its top byte. */
        memcpy(&eight, from + 8 * i, MIN(8, turn->count - 8 * i));
        eight = GUINT64_FROM_LE(eight) & PLL_REVERSAL * 0x0101010101010101;
        cells->flux[i] = eight * 0x8040201008040201 >> 56;
    }
    while ((from = memchr(from, PLL_HOLE, turn->cells + turn->count - from))) {
        sio_cells_set_hole(cells, from++ - turn->cells);
    }
    return sio_track_from_cells(cells);
}

/* Whether every sector is good, and no gap has room for one that was missed. */
static bool is_complete(const SioTrack *track)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        const SioRecord *record = &track->records[i];
        uint32_t next = i + 1 < track->count ?
                            record[1].id_pos :
                            track->records[0].id_pos + track->length;

        if (record_score(record) != SCORE_GOOD ||
            next > record->data_pos + 2 * record->size) {
            return false;
        }
    }
    return track && track->count && !track->other;
}

static bool needs_pass(const SioTrack *best, unsigned pass)
{
    if (pass < USUAL_PASSES) {
        return !is_complete(best);
    }
    return track_score(best) > sio_track_good_records(best) * SCORE_GOOD;
}

static void clear_passes(Merge *merge)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(merge->passes); i++) {
        Pass *pass = &merge->passes[i];

        while (pass->count) {
            sio_track_free(pass->turns[--pass->count]);
        }
    }
}

/* Decodes every turn as @cells cells, and starts from the best, if any. */
static void run_passes(Merge *merge, const FluxTrack *flux, double turn_ticks,
                       double cells)
{
    const SioTrack *best = NULL;

    clear_passes(merge);
    for (unsigned i = 0; i < G_N_ELEMENTS(pll_gains) && needs_pass(best, i);
         i++) {
        g_autoptr(PllOutput) output =
            pll_run(flux, turn_ticks, cells, pll_gains[i]);
        Pass *pass = &merge->passes[i];

        for (unsigned j = 0; j < output->turn_count; j++) {
            SioTrack *turn = decode_turn(&output->turns[j]);

            pass->turns[pass->count++] = turn;
            if (track_score(turn) > track_score(best)) {
                best = turn;
                merge->best_pass = pass;
            }
        }
    }
    merge->track = best ? sio_track_copy(best) : NULL;
}

/* Where cell @pos of @from lies on @to, whose turn may have another length. */
static uint32_t scale(uint32_t pos, const SioTrack *from, const SioTrack *to)
{
    return (uint64_t)pos * to->cells->count / from->cells->count;
}

/* The record of @track that is the same sector as @record of @own, or NULL. */
static const SioRecord *find_twin(const SioTrack *track, const SioTrack *own,
                                  const SioRecord *record)
{
    uint32_t count = track->cells->count, nearest = count / SAME_PLACE;
    uint32_t place = scale(record->id_cell, own, track);
    const SioRecord *twin = NULL;

    if (track->layout.encoding != own->layout.encoding) {
        track = track->other;
    }
    for (unsigned i = 0; track && i < track->count; i++) {
        const SioRecord *other = &track->records[i];
        uint32_t ahead = (other->id_cell + count - place % count) % count;
        uint32_t distance = MIN(ahead, count - ahead);

        if (distance < nearest && sio_sector_id_equal(other->id, record->id)) {
            nearest = distance;
            twin = other;
        }
    }
    return twin;
}

static uint32_t sync_cells(const SioTrack *track)
{
    return sio_layout_fields(&track->layout)->sync *
           sio_track_byte_cells(track);
}

/* The cells from @record's ID to its first data byte. */
static uint32_t data_offset(const SioTrack *track, const SioRecord *record)
{
    uint32_t count = track->cells->count;

    return (record->data_cell + count - record->id_cell) % count;
}

/*
 * The cells from @record's ID to the end of its data's CRC. A bad sector is
 * taken to end where the next one starts, whatever its ID says.
 */
static uint32_t record_cells(const SioTrack *track, const SioRecord *record)
{
    uint32_t count = track->cells->count, byte = sio_track_byte_cells(track);
    const SioRecord *next =
        &track->records[(record - track->records + 1) % track->count];
    uint32_t room = (next->id_cell + count - record->id_cell - 1) % count + 1;
    uint32_t length =
        record->flags & SIO_RECORD_NO_DATA ?
            (sio_track_id_end(track, record) - record->id_pos) * byte :
            data_offset(track, record) +
                (sio_sector_size(record->id.n) + SIO_CRC_BYTES) * byte;

    room = record_score(record) == SCORE_GOOD ? count : room;
    return MIN(length, room - MIN(room, sync_cells(track)));
}

/* Takes @cells, and makes them the result if they score at least @score. */
static void try_cells(Merge *merge, SioCells *cells, unsigned score)
{
    SioTrack *track = sio_track_from_cells(cells);

    merge->tries++;
    if (track_score(track) >= score) {
        sio_track_free(merge->track);
        merge->track = track;
    } else {
        sio_track_free(track);
    }
}

static unsigned count_ids(const SioTrack *track, SioSectorId id)
{
    unsigned count = 0;

    for (; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            count += sio_sector_id_equal(track->records[i].id, id);
        }
    }
    return count;
}

/* Copies @record in from @turn, if it is in a better state there. */
static void mend_sector(Merge *merge, const SioTrack *turn,
                        const SioRecord *record)
{
    const SioCells *old = merge->track->cells;
    const SioRecord *twin = find_twin(merge->track, turn, record);
    uint32_t sync = sync_cells(turn), from, to, length;
    SioCells *cells;

    if (record_score(record) <= MAX(record_score(twin), SCORE_BAD_ID) ||
        merge->tries >= MAX_TRIES) {
        return;
    }
    /*
     * If the speed was uneven, the result may have this sector at another
     * place. Add it only if @turn has more sectors with its ID than the result
     * has.
     */
    if (!twin &&
        count_ids(turn, record->id) <= count_ids(merge->track, record->id)) {
        return;
    }
    from = record->id_cell + turn->cells->count - sync;
    to = (twin ? twin->id_cell : scale(record->id_cell, turn, merge->track)) +
         old->count - sync;
    length = sync + record_cells(turn, record);
    cells = sio_cells_copy(old, 0, old->count);
    for (uint32_t i = 0; i < length; i++) {
        sio_cells_assign(cells, to + i, turn->cells, from + i);
    }
    try_cells(merge, cells, track_score(merge->track) + 1);
}

static void mend_from(Merge *merge, const SioTrack *turn)
{
    for (; turn; turn = turn->other) {
        for (unsigned i = 0; i < turn->count; i++) {
            mend_sector(merge, turn, &turn->records[i]);
        }
    }
}

/* Makes weak the cells of @record's data that differ in @turn, if any do. */
static bool mark_differences(SioCells *cells, const SioTrack *track,
                             const SioRecord *record, const SioTrack *turn)
{
    const SioRecord *twin = find_twin(turn, track, record);
    uint32_t start = data_offset(track, record);
    uint32_t end = record_cells(track, record);
    bool any = false;

    if (record_score(twin) != SCORE_BAD_DATA) {
        return false;
    }
    for (uint32_t i = 0; start + i < end; i++) {
        uint32_t pos = record->data_cell + i;

        if (sio_cells_bit(track->cells, track->cells->flux, pos) !=
            sio_cells_bit(turn->cells, turn->cells->flux,
                          twin->data_cell + i)) {
            sio_cells_set_weak(cells, pos);
            any = true;
        }
    }
    return any;
}

static void mark_weak_sector(Merge *merge, const SioTrack *track,
                             const SioRecord *record)
{
    const SioCells *old = merge->track->cells;
    const Pass *pass = merge->best_pass;
    g_autoptr(SioCells) cells = sio_cells_copy(old, 0, old->count);
    bool any = false;

    for (unsigned i = 0; i < pass->count; i++) {
        any |= mark_differences(cells, track, record, pass->turns[i]);
    }
    /* A bad sector may lie inside a good one, which has to stay good. */
    if (any) {
        try_cells(merge, g_steal_pointer(&cells), track_score(merge->track));
    }
}

static void mark_weak_sectors(Merge *merge)
{
    g_autoptr(SioTrack) mended = sio_track_copy(merge->track);

    for (const SioTrack *track = mended; track; track = track->other) {
        for (unsigned i = 0; i < track->count; i++) {
            if (record_score(&track->records[i]) == SCORE_BAD_DATA) {
                mark_weak_sector(merge, track, &track->records[i]);
            }
        }
    }
}

/* A quick look, which settles most tracks. NULL if it finds no turn. */
static SioTrack *decode_first_turn(const FluxTrack *flux, double turn_ticks,
                                   double cells)
{
    FluxTrack first = *flux;
    g_autoptr(PllOutput) output = NULL;

    first.index_count = 2;
    output = pll_run(&first, turn_ticks, cells, pll_gains[0]);
    return output->turn_count ? decode_turn(&output->turns[0]) : NULL;
}

static void find_sectors(Merge *merge, const FluxTrack *flux, double turn_ticks)
{
    double estimate = pll_estimate_cells(flux, turn_ticks);

    if (estimate) {
        g_autoptr(SioTrack) first =
            decode_first_turn(flux, turn_ticks, estimate);

        if (is_complete(first)) {
            merge->track = g_steal_pointer(&first);
            return;
        }
        run_passes(merge, flux, turn_ticks, estimate);
    }
    /*
     * Noise on part of the track can spoil the estimate of the cell's length.
     * If no sector was found, try the lengths of the usual disks.
     */
    for (unsigned i = 0; !merge->track && i < G_N_ELEMENTS(usual_cells); i++) {
        g_autoptr(SioTrack) first =
            decode_first_turn(flux, turn_ticks, usual_cells[i]);

        if (track_score(first)) {
            run_passes(merge, flux, turn_ticks, usual_cells[i]);
        }
    }
}

SioCells *turns_merge(const FluxTrack *flux)
{
    double turn_ticks = pll_turn_ticks(flux);
    Merge merge = { 0 };
    SioCells *cells = NULL;

    if (turn_ticks) {
        find_sectors(&merge, flux, turn_ticks);
    }
    if (merge.track) {
        for (unsigned i = 0; i < G_N_ELEMENTS(merge.passes); i++) {
            for (unsigned j = 0; j < merge.passes[i].count; j++) {
                mend_from(&merge, merge.passes[i].turns[j]);
            }
        }
        if (merge.best_pass) {
            mark_weak_sectors(&merge);
        }
        cells = sio_cells_ref(merge.track->cells);
        sio_track_free(merge.track);
    }
    clear_passes(&merge);
    return cells;
}
