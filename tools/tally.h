/*
 * Counting what a conversion would lose
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_TALLY_H
#define TOOLS_TALLY_H

#include "../hw/superio/media/image.h"

/* For each kind of loss, how many tracks have it and which is the first. */
typedef struct Tally {
    unsigned count[SIO_LOSS__MAX];
    unsigned first[SIO_LOSS__MAX];
} Tally;

/* @track is twice the cylinder, plus the head. @losses are SIO_LOSS() bits. */
void tally_track(Tally *tally, unsigned track, unsigned losses);

/* Appends a line to @losses for each kind that some track has. */
void tally_report(const Tally *tally, GString *losses);

#endif
