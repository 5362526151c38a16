/*
 * The parallel port's interrupt pin.
 *
 * On a board the line rests high and each event ends in a rising edge. In QEMU
 * a line that nobody drives is low, so enabling the interrupt would be an edge
 * of its own. We therefore keep the line low until the first event.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

/* How the interrupt pin responds to /ACK (PC87334 7.4 and 7.12). */
typedef enum AckStyle {
    ACK_FOLLOWED, /* it has the level of /ACK */
    ACK_LATCHED,  /* it rises at the end of /ACK, and stays high */
    ACK_PULSED,   /* it gives a short pulse */
} AckStyle;

bool sio_parallel_latches_ack(const SioParallel *s)
{
    return s->variant->latches_ack &&
           (s->config.mode == SIO_PARALLEL_BIDIRECTIONAL ||
            (s->config.mode != SIO_PARALLEL_PRINTER && s->config.irq_level));
}

static bool irq_shared(const SioParallel *s)
{
    return s->variant->shares_irq && s->config.mode >= SIO_PARALLEL_EPP;
}

static AckStyle ack_style(const SioParallel *s)
{
    if (sio_parallel_latches_ack(s)) {
        return ACK_LATCHED;
    }
    if (irq_shared(s) || s->config.mode == SIO_PARALLEL_EPP) {
        return ACK_PULSED;
    }
    return ACK_FOLLOWED;
}

static bool ack_enabled(const SioParallel *s)
{
    return s->enabled && FIELD_EX8(s->control, LPT_CONTROL, IRQ_ENABLE);
}

static bool irq_level(const SioParallel *s)
{
    if (!ack_enabled(s) && !(s->enabled && s->has_ecr)) {
        return false;
    }
    if (!s->config.irq_inverted) {
        return s->irq_raised;
    }
    switch (ack_style(s)) {
    case ACK_FOLLOWED:
        return ack_enabled(s) && !(s->inputs & SIO_PIN_NACK);
    case ACK_LATCHED:
        return !s->irq_raised;
    default:
        return false;
    }
}

/*
 * An open drain does not drive the line high. The board's pull-up makes the
 * edge, and we then leave the line to the devices that share it.
 */
static void irq_drive(SioParallel *s, bool level)
{
    bool rose = level && !s->irq_output;

    s->irq_output = level;
    if (s->config.irq_open_drain || irq_shared(s)) {
        if (rose) {
            sio_function_set_irq(&s->parent_obj, true);
        }
        level = false;
    }
    sio_function_set_irq(&s->parent_obj, level);
}

void sio_parallel_irq_update(SioParallel *s)
{
    irq_drive(s, irq_level(s));
}

void sio_parallel_irq_pulse(SioParallel *s)
{
    if (s->enabled) {
        irq_drive(s, false);
        irq_drive(s, true);
        s->irq_raised = true;
        sio_parallel_irq_update(s);
    }
}

/*
 * The datasheet does not say what ends a latched interrupt. We chose a status
 * read or the next /ACK, so that a driver gets an edge for every byte.
 */
void sio_parallel_irq_ack_changed(SioParallel *s)
{
    bool ended = s->inputs & SIO_PIN_NACK;
    AckStyle style;

    if (!ack_enabled(s)) {
        return;
    }
    style = ack_style(s);
    if (style != ACK_PULSED) {
        s->irq_raised = ended;
        s->ack_latched |= ended && style == ACK_LATCHED;
        sio_parallel_irq_update(s);
    } else if (ended != s->variant->epp_irq_at_ack_start) {
        sio_parallel_irq_pulse(s);
    }
}

void sio_parallel_irq_clear(SioParallel *s)
{
    s->ack_latched = false;
    s->irq_raised = false;
    sio_parallel_irq_update(s);
}

/* Only in an ECP does the enable bit clear status bit 2 (PC87334 7.3, 7.7). */
void sio_parallel_irq_enable_changed(SioParallel *s)
{
    s->ack_latched &= !s->has_ecr;
    s->irq_raised = false;
    sio_parallel_irq_update(s);
}

void sio_parallel_irq_status_read(SioParallel *s)
{
    if (ack_style(s) != ACK_FOLLOWED) {
        sio_parallel_irq_clear(s);
    }
}

void sio_parallel_irq_ecr_written(SioParallel *s)
{
    if (!s->ack_latched) {
        sio_parallel_irq_clear(s);
    }
}

void sio_parallel_irq_check_error(SioParallel *s)
{
    if (!(s->inputs & SIO_PIN_NERROR) && !FIELD_EX8(s->ecr, ECR, ERROR_MASK) &&
        (ecr_mode(s) == ECR_ECP || s->variant->error_irq_in_any_mode) &&
        s->config.ecp_clocked) {
        sio_parallel_irq_pulse(s);
    }
}
