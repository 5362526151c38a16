/*
 * lenient=on for the parallel port: the mistakes that QEMU's own port forgives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/guest-cpu.h"
#include "hw/superio/lenient.h"
#include "internal.h"

/* A probe for some other peripheral does not strobe out this much new data. */
#define UNDRIVEN_BYTES 8

/* QEMU's port prints when the control register goes to this. */
#define PRINT_STROBE                                        \
    (R_LPT_CONTROL_STROBE_MASK | R_LPT_CONTROL_NINIT_MASK | \
     R_LPT_CONTROL_SELECTIN_MASK)

/* In IEEE 1284's reverse modes /SELECTIN is high, so this is none of them. */
static bool prints_with_pins_released(SioParallel *s, uint8_t changed)
{
    return (changed & R_LPT_CONTROL_STROBE_MASK) &&
           (s->control & PRINT_STROBE) == PRINT_STROBE &&
           parallel_reversed(s) &&
           object_dynamic_cast(OBJECT(s->bus.peripheral), TYPE_SIO_PRINTER);
}

void sio_parallel_lenient_direction(SioParallel *s, uint8_t changed)
{
    SioFunction *fn = &s->parent_obj;

    if (!prints_with_pins_released(s, changed)) {
        return;
    }
    if (sio_lenient(fn)) {
        sio_lenient_log_use(fn, SIO_MISTAKE_LPT_DIRECTION);
        s->control &= ~R_LPT_CONTROL_REVERSE_MASK;
    } else if (s->data != s->last_undriven_byte) {
        s->last_undriven_byte = s->data;
        if (++s->undriven_bytes == UNDRIVEN_BYTES) {
            sio_lenient_warn_stuck(fn, SIO_MISTAKE_LPT_DIRECTION);
        }
    }
}

/*
 * The Bochs BIOS passes status bit 0 on as INT 17h's timeout, as SeaBIOS does.
 * A driver is shown the true bit: Linux tells an EPP port by it.
 */
uint8_t sio_parallel_lenient_status(SioParallel *s, uint8_t status)
{
    if (!(status & R_LPT_STATUS_TIMEOUT_MASK) || !sio_guest_in_bios()) {
        return status;
    }
    sio_lenient_log_use(&s->parent_obj, SIO_MISTAKE_LPT_STATUS_BIT_0);
    return status & ~R_LPT_STATUS_TIMEOUT_MASK;
}
