/*
 * A phase-locked loop, which turns flux into the bit cells of each turn
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include "pll.h"

/* The shortest sector has more reversals than this. */
#define MIN_REVERSALS_PER_TURN 256

/* Reversals of sound FM and MFM are this many cells apart. */
#define MIN_RUN 2
#define MAX_RUN 4

#define PERIOD_TOLERANCE 0.1f

/* The histogram's bins are this part of a turn: 25 ns at 300 rpm. */
#define BINS_PER_TURN 8000000
#define BINS (BINS_PER_TURN / PLL_MIN_CELLS * (MAX_RUN + 1))

/*
 * An interval is common if at least 1/COMMON of all the intervals are within an
 * eighth of its length.
 */
#define COMMON 25

/* How far an index pulse wanders, and how many cells are compared to tell. */
#define INDEX_JITTER_CELLS 128
#define SEAM_CELLS 20000

/* A capture starts between two reversals, so its first cells are not sound. */
#define LOCK_CELLS 32

static int compare_ticks(const void *a, const void *b)
{
    const uint64_t *first = a, *second = b;

    return (*first > *second) - (*first < *second);
}

/* The ticks from the start of its interval to @index, as far as they fit. */
static uint32_t index_offset(const FluxTrack *flux, const FluxIndex *index)
{
    return index->interval < flux->count ?
               MIN(index->ticks, flux->intervals[index->interval]) :
               index->ticks;
}

uint64_t pll_turn_ticks(const FluxTrack *flux)
{
    uint64_t ticks[FLUX_MAX_TURNS] = { 0 };
    const FluxIndex *index = flux->indexes;
    unsigned turns = flux->index_count ? flux->index_count - 1 : 0;

    if (!turns || index[turns].interval - index[0].interval <
                      turns * MIN_REVERSALS_PER_TURN) {
        return 0;
    }
    for (unsigned i = 0; i < turns; i++) {
        for (uint32_t j = index[i].interval; j < index[i + 1].interval; j++) {
            ticks[i] += flux->intervals[j];
        }
        ticks[i] += index_offset(flux, &index[i + 1]);
        ticks[i] -= MIN(ticks[i], index_offset(flux, &index[i]));
    }
    qsort(ticks, turns, sizeof(*ticks), compare_ticks);
    return ticks[turns / 2];
}

/* How many intervals are within an eighth of those of @bin. */
static uint32_t count_near(const uint32_t *histogram, unsigned bin)
{
    uint32_t count = 0;

    for (unsigned i = bin - bin / 8; i <= bin + bin / 8; i++) {
        count += histogram[i];
    }
    return count;
}

/* The first peak of the histogram, in bins; or 0. */
static unsigned shortest_common_interval(const uint32_t *histogram,
                                         uint32_t total)
{
    unsigned peak = 0;
    uint32_t most = total / COMMON;

    for (unsigned bin = MIN_RUN * BINS_PER_TURN / PLL_MAX_CELLS;
         bin <= MIN_RUN * BINS_PER_TURN / PLL_MIN_CELLS &&
         (!peak || bin <= peak + peak / 8);
         bin++) {
        uint32_t count = count_near(histogram, bin);

        if (count > most) {
            most = count;
            peak = bin;
        }
    }
    return peak;
}

/* The mean length of a cell, if the intervals are rounded to about @cell. */
static double refine_cell(const uint32_t *histogram, double cell)
{
    double time = 0, cells = 0;

    for (unsigned bin = 0; bin < BINS; bin++) {
        unsigned run = lround((bin + 0.5) / cell);

        if (run >= MIN_RUN && run <= MAX_RUN) {
            time += histogram[bin] * (bin + 0.5);
            cells += (double)histogram[bin] * run;
        }
    }
    return cells ? time / cells : cell;
}

double pll_estimate_cells(const FluxTrack *flux, double turn_ticks)
{
    uint32_t histogram[BINS] = { 0 };
    double bins_per_tick = BINS_PER_TURN / turn_ticks, cell;
    unsigned peak;

    for (uint32_t i = 0; i < flux->count; i++) {
        int64_t bin = flux->intervals[i] * bins_per_tick;

        if (bin < BINS) {
            histogram[bin]++;
        }
    }
    peak = shortest_common_interval(histogram, flux->count);
    if (!peak) {
        return 0;
    }
    cell = (double)peak / MIN_RUN;
    for (unsigned i = 0; i < 4; i++) {
        cell = refine_cell(histogram, cell);
    }
    return CLAMP(BINS_PER_TURN / cell, PLL_MIN_CELLS, PLL_MAX_CELLS);
}

/* The cells of a whole track, and which of them the index pulses fall on. */
typedef struct Stream {
    uint8_t *cells;
    uint32_t count, capacity;
    uint32_t indexes[FLUX_MAX_TURNS + 1];
    unsigned index_count;
} Stream;

/* Notes the pulses that come during interval @number, which is next. */
static void place_indexes(Stream *stream, const FluxTrack *flux,
                          uint32_t number, float period)
{
    while (stream->index_count < flux->index_count &&
           flux->indexes[stream->index_count].interval == number) {
        const FluxIndex *index = &flux->indexes[stream->index_count];
        double cell =
            stream->count + (double)index_offset(flux, index) / period;

        stream->indexes[stream->index_count++] = MIN(cell, stream->capacity);
        if (stream->index_count == flux->index_count) {
            /* What follows the last turn serves only to find its end. */
            stream->capacity = MIN(cell + SEAM_CELLS, stream->capacity);
        }
    }
}

static void decode(Stream *stream, const FluxTrack *flux, float nominal,
                   PllGains gains)
{
    const float shortest = nominal * (1 - PERIOD_TOLERANCE);
    const float longest = nominal * (1 + PERIOD_TOLERANCE);
    float period = nominal, rate = 1 / nominal, error = 0;
    unsigned hole = 0;

    for (uint32_t i = flux->indexes[0].interval; i < flux->count; i++) {
        bool in_hole = false;
        float periods;
        uint32_t run;

        place_indexes(stream, flux, i, period);
        while (hole < flux->holes->len &&
               g_array_index(flux->holes, uint32_t, hole) <= i) {
            in_hole = true;
            hole++;
        }
        error += flux->intervals[i];
        periods = error * rate + 0.5f;
        if (periods >= stream->capacity - stream->count) {
            return;
        }
        if (periods < 1) {
            continue;
        }
        run = periods;
        if (in_hole) {
            memset(stream->cells + stream->count, PLL_HOLE, run);
        }
        stream->count += run;
        stream->cells[stream->count - 1] = PLL_REVERSAL;

        error -= run * period;
        rate = 1 / period; /* lags a step, to keep the loop fast */

        /* A long interval says nothing of the period, so drift back. */
        period += gains.period * (run <= MAX_RUN ? error : nominal - period);
        period = CLAMP(period, shortest, longest);
        error -= gains.phase * error;
    }
    /* The last turn may end in a stretch with no flux. */
    place_indexes(stream, flux, flux->count, period);
    stream->count =
        MAX(stream->count, stream->indexes[stream->index_count - 1]);
}

/* How many cells around @a equal those around @b, the later of the two. */
static uint32_t matching_cells(const Stream *stream, uint32_t a, uint32_t b)
{
    const uint8_t *cells = stream->cells;
    uint32_t after = LOCK_CELLS - MIN(a, LOCK_CELLS), before = 0;

    while (after < SEAM_CELLS && b + after < stream->count &&
           cells[a + after] == cells[b + after]) {
        after++;
    }
    while (before < SEAM_CELLS && before + LOCK_CELLS < a &&
           cells[a - 1 - before] == cells[b - 1 - before]) {
        before++;
    }
    return after + before;
}

/*
 * The index sensor is less exact than a cell, and a sector that lies across the
 * index must not gain or lose one. So the turn that starts at @start ends near
 * @end, where the cells around its start come round again.
 */
static uint32_t find_seam(const Stream *stream, uint32_t start, uint32_t end)
{
    uint32_t best = end, most = INDEX_JITTER_CELLS;

    /* Nearest first, in both directions. */
    for (unsigned i = 0; i <= 2 * INDEX_JITTER_CELLS; i++) {
        uint32_t seam = i % 2 ? end + (i + 1) / 2 : end - i / 2;
        uint32_t matching =
            seam <= stream->count ? matching_cells(stream, start, seam) : 0;

        if (matching > most) {
            most = matching;
            best = seam;
        }
    }
    return best;
}

static PllTurn cut_turn(Stream *stream, uint32_t start, uint32_t end)
{
    end = find_seam(stream, start, end);

    /* The cells that passed before the PLL had locked come round again. */
    if (start < LOCK_CELLS && end + LOCK_CELLS <= stream->count) {
        memcpy(stream->cells + start, stream->cells + end, LOCK_CELLS - start);
    }
    return (PllTurn){ stream->cells + start, end - start };
}

PllOutput *pll_run(const FluxTrack *flux, double turn_ticks, double cells,
                   PllGains gains)
{
    PllOutput *output = g_new0(PllOutput, 1);
    /* There is room for a missed index pulse, and for a tail after the last. */
    Stream stream = { .capacity = (flux->index_count + 1) * cells * 1.25 };

    stream.cells = output->cells = g_malloc0(stream.capacity);
    decode(&stream, flux, turn_ticks / cells, gains);
    for (unsigned i = 0; i + 1 < stream.index_count; i++) {
        uint32_t start = stream.indexes[i];
        uint32_t end = MIN(stream.indexes[i + 1], stream.count);

        if (end > start + 0.8 * cells && end < start + 1.2 * cells) {
            output->turns[output->turn_count++] = cut_turn(&stream, start, end);
        }
    }
    return output;
}

void pll_output_free(PllOutput *output)
{
    g_free(output->cells);
    g_free(output);
}
