/*
 * Dead ends: the guest uses a function that it has left unusable.
 *
 * A function knows only that it lacks something, such as a clock. Its chip
 * knows which register is at fault. Together they make one message.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_DEAD_END_H
#define HW_SUPERIO_DEAD_END_H

#include "hw/superio/function.h"

/*
 * Reports that the guest relies on @need, which is not met:
 *
 *     pc87334 fdc: WHAT THE GUEST DID; WHAT HAPPENED, because WHICH SETTING
 *
 * Each need is reported once, until the configuration changes.
 */
#define sio_dead_end(fn, need, ...)                     \
    do {                                                \
        if (sio_misuse_wanted(fn)) {                    \
            sio_report_dead_end(fn, need, __VA_ARGS__); \
        }                                               \
    } while (0)

void sio_report_dead_end(SioFunction *fn, SioNeed need, const char *fmt, ...)
    G_GNUC_PRINTF(3, 4);

/*
 * For each read of a status register that cannot change while @need is not
 * met. It reports once there have been more reads than a probe makes.
 */
void sio_dead_end_poll(SioFunction *fn, SioNeed need,
                       const char *register_name);

/* For the chip: the configuration has changed. */
static inline void sio_dead_end_forget(SioFunction *fn)
{
    fn->needs_reported = 0;
    fn->futile_polls = 0;
}

#endif
