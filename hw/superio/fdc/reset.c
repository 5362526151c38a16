/*
 * What every kind of reset clears: the RESET pin, the DOR's and the DSR's reset
 * bits, and on some chips manual low power.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

/* The caller has cancelled any job. */
void sio_fdc_reset_core(SioFdc *s)
{
    uint8_t locked_mode = 0;

    trace_superio_fdc_reset(s->parent_obj.name);
    if (s->lock) {
        s->configure &= R_CONFIGURE_NO_FIFO_MASK | R_CONFIGURE_THRESH_MASK;
        locked_mode = s->mode[1] &
                      (R_MODE1_FWR_MASK | R_MODE1_FRD_MASK | R_MODE1_BST_MASK);
    } else {
        s->configure = R_CONFIGURE_NO_FIFO_MASK;
        s->precomp_track = 0;
    }
    memcpy(s->mode, s->family->mode, sizeof(s->mode));
    s->mode[1] |= locked_mode;
    s->perpendicular &= R_PERPENDICULAR_DRIVES_MASK;

    memset(s->units, 0, sizeof(s->units));
    s->stream = (FdcStream){ 0 };
    s->phase = FDC_PHASE_RESET;
    s->status_irq = false;
    s->poll_due_ns = FDC_NEVER;

    s->head = false;
    s->inward = false;
    s->step_latch = false;
    s->data_latches = 0;
    s->data_toggles = 0;
    s->latches_cleared_ns = sio_fdc_now();
    s->step_end_ns = 0;
    s->unload_ns = 0;
    sio_fdc_update_irq(s);
}
