/*
 * How the parts of the controller wait for the virtual clock.
 *
 * Each notes when it next has work, and sio_fdc_run() sets the one timer to the
 * earliest of those times.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* Asks, from inside sio_fdc_run(), to be run again no later than @ns. */
void sio_fdc_run_at(SioFdc *s, int64_t ns)
{
    s->next_ns = MIN(s->next_ns, ns);
}

/* Has the virtual clock reached @ns? If not, asks to be run again then. */
bool sio_fdc_clock_reached(SioFdc *s, int64_t ns)
{
    if (sio_fdc_now() >= ns) {
        return true;
    }
    sio_fdc_run_at(s, ns);
    return false;
}

/* The same, for the end of a delay that fast timing leaves out. */
bool sio_fdc_delay_over(SioFdc *s, int64_t ns)
{
    return !sio_fdc_real_time(s) || sio_fdc_clock_reached(s, ns);
}

/* Has the timer run the controller, for a caller that must not do block I/O. */
void sio_fdc_run_soon(SioFdc *s)
{
    timer_mod(s->timer, 0);
}
