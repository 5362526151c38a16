/*
 * Brings the controller up to date, after a port access, a timer or a DMA
 * acknowledgement. Only the files that receive those call this one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* How soon to try again while block I/O is unsafe. */
#define IO_RETRY_NS (100 * SCALE_US)

/* Can do block I/O. */
void sio_fdc_run(SioFdc *s)
{
    if (s->running) {
        return; /* from the 8237's bottom half, during our block I/O */
    }
    s->running = true;
    s->next_ns = FDC_NEVER;

    sio_fdc_power_run(s);
    if (sio_fdc_clocked(s)) {
        sio_fdc_seeks_run(s);
        if (s->phase == FDC_PHASE_EXECUTION &&
            sio_floppy_io_must_wait(&s->bus)) {
            sio_fdc_run_at(s, sio_fdc_now() + IO_RETRY_NS);
        } else {
            sio_fdc_execution_run(s);
        }
        sio_fdc_poll_run(s);
        sio_fdc_lenient_run(s);
    }

    if (s->next_ns < FDC_NEVER) {
        timer_mod(s->timer, s->next_ns);
    } else if (timer_pending(s->timer)) {
        timer_del(s->timer);
    }
    sio_dma_request(&s->parent_obj.dma, sio_fdc_drq(s));
    sio_fdc_update_irq(s);
    s->running = false;
}

/*
 * Runs the controller if its timer is overdue, or if the 8237 would now serve
 * its request. A guest that polls then does not depend on how promptly the host
 * runs timers.
 */
void sio_fdc_catch_up(SioFdc *s)
{
    if ((timer_pending(s->timer) && timer_expired(s->timer, sio_fdc_now())) ||
        (sio_fdc_drq(s) && sio_dma_remaining(&s->parent_obj.dma))) {
        sio_fdc_run(s);
    }
}
