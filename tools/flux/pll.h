/*
 * A phase-locked loop, which turns flux into the bit cells of each turn
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_PLL_H
#define TOOLS_FLUX_PLL_H

#include "flux.h"

/* The fewest and the most cells that a turn is taken to have. */
#define PLL_MIN_CELLS 40000
#define PLL_MAX_CELLS 480000

/* The PLL gives a byte for each cell. */
enum {
    PLL_NO_REVERSAL,
    PLL_REVERSAL,
    PLL_HOLE
};

/* How much of each timing error goes to correct the period, and the phase. */
typedef struct PllGains {
    float period, phase;
} PllGains;

/* One turn, cut so that its last cell leads on to its first. */
typedef struct PllTurn {
    const uint8_t *cells;
    uint32_t count;
} PllTurn;

typedef struct PllOutput {
    uint8_t *cells; /* of the whole track; the turns point into them */
    PllTurn turns[FLUX_MAX_TURNS];
    unsigned turn_count;
} PllOutput;

/* The ticks in a typical turn, or 0 if there is too little flux to decode. */
uint64_t pll_turn_ticks(const FluxTrack *flux);

/*
 * How many MFM cells a turn has, to judge by the intervals; 0 if they give no
 * sign. FM counts as MFM at the same setting of the controller, with two cells
 * for each of its own.
 */
double pll_estimate_cells(const FluxTrack *flux, double turn_ticks);

/* Decodes turns of about @cells cells. Those of another length are dropped. */
PllOutput *pll_run(const FluxTrack *flux, double turn_ticks, double cells,
                   PllGains gains);
void pll_output_free(PllOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PllOutput, pll_output_free)

#endif
