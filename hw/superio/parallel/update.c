/*
 * What the port does after a register, or a pin of the peripheral, has changed.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

/* What a port that is off the connector sees (PC87334 2.5.4). */
#define DISCONNECTED_INPUTS (SIO_PINS_OPEN | SIO_PIN_BUSY)

void sio_parallel_update(SioParallel *s)
{
    /* The peripheral can answer inside parallel_drive(), and lead back here. */
    if (s->updating) {
        return;
    }
    s->updating = true;
    parallel_drive(s, parallel_outputs(s));
    if (s->has_ecr) {
        sio_ecp_run(s);
    }
    s->updating = false;
}

/* The inputs have changed from @old. */
static void __attribute__((noinline))
react_to_inputs(SioParallel *s, uint32_t old)
{
    if ((old ^ s->inputs) & SIO_PIN_NACK) {
        qemu_set_irq(s->ack_output, !(s->inputs & SIO_PIN_NACK));
        sio_parallel_irq_ack_changed(s);
    }
    if (s->has_ecr) {
        if (old & SIO_PIN_NERROR) {
            sio_parallel_irq_check_error(s);
        }
        sio_parallel_update(s);
    }
}

void sio_parallel_inputs_changed(void *opaque)
{
    SioParallel *s = opaque;
    uint32_t old = s->inputs;

    if (!s->on_connector) {
        s->inputs = DISCONNECTED_INPUTS;
    } else {
        s->inputs = s->bus.peripheral ? s->bus.peripheral->pins : SIO_PINS_OPEN;
    }
    if (s->ack_output || s->has_ecr ||
        FIELD_EX8(s->control, LPT_CONTROL, IRQ_ENABLE)) {
        react_to_inputs(s, old);
    }
}
