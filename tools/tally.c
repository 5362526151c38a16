/*
 * Counting what a conversion would lose
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "tally.h"

void tally_track(Tally *tally, unsigned track, unsigned losses)
{
    for (unsigned loss = 0; loss < SIO_LOSS__MAX; loss++) {
        if ((losses & 1u << loss) && !tally->count[loss]++) {
            tally->first[loss] = track;
        }
    }
}

void tally_report(const Tally *tally, GString *losses)
{
    for (unsigned loss = 0; loss < SIO_LOSS__MAX; loss++) {
        if (!tally->count[loss]) {
            continue;
        }
        g_string_append_printf(losses, "%s, on cylinder %u head %u",
                               sio_loss_names[loss], tally->first[loss] / 2,
                               tally->first[loss] % 2);
        if (tally->count[loss] > 1) {
            g_string_append_printf(losses, " and %u more",
                                   tally->count[loss] - 1);
        }
        g_string_append_c(losses, '\n');
    }
}
