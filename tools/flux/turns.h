/*
 * Making one ring of cells from the several turns that a capture has of a track
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FLUX_TURNS_H
#define TOOLS_FLUX_TURNS_H

#include "flux.h"

/*
 * The best turn, with the sectors that other turns have in a better state. In a
 * sector that is bad in every turn, the cells that differ are weak. Returns
 * NULL if no turn has a sector.
 */
SioCells *turns_merge(const FluxTrack *flux);

#endif
