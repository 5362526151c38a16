/*
 * The data, status and control registers, and the pins behind them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "port.h"
#include "trace.h"

/* What a port that is off the connector sees (PC87334 2.5.4). */
#define BLOCKED_INPUTS (SIO_PINS_OPEN | SIO_PIN_BUSY)

bool sio_parallel_reversed(const SioParallel *s)
{
    if (!FIELD_EX8(s->control, LPT_CONTROL, REVERSE)) {
        return false;
    }
    switch (s->config.mode) {
    case SIO_PARALLEL_PRINTER:
        return false;
    case SIO_PARALLEL_BIDIRECTIONAL:
        return true;
    case SIO_PARALLEL_EPP:
        return !s->variant->epp_checks_direction ||
               s->config.epp_manual_direction;
    default:
        return !ecr_forward_only(s);
    }
}

uint32_t sio_parallel_outputs(const SioParallel *s)
{
    uint32_t control = FIELD_EX8(s->control, LPT_CONTROL, PINS);
    uint32_t pins = control << SIO_PINS_CONTROL_SHIFT ^ SIO_PINS_INVERTED;

    if (s->cycle == CYCLE_STROBE) {
        pins &= ~SIO_PIN_NSTROBE;
    }
    if (s->cycle == CYCLE_REQUEST || s->cycle_is_command) {
        pins &= ~SIO_PIN_NAUTOFD;
    }
    if (sio_parallel_reversed(s)) {
        return pins | SIO_PINS_DATA | SIO_PINS_REVERSED;
    }
    return pins | s->data;
}

void sio_parallel_drive(SioParallel *s, uint32_t pins)
{
    sio_parallel_bus_drive(
        &s->bus, s->connected ? pins : SIO_PINS_RELEASED | SIO_PINS_REVERSED);
}

uint32_t sio_parallel_sense(SioParallel *s, uint32_t mask)
{
    if (s->connected && s->bus.peripheral && s->bus.ops->sense) {
        return s->bus.ops->sense(s->bus.peripheral, mask);
    }
    return s->inputs;
}

void sio_parallel_update(SioParallel *s)
{
    if (s->updating) {
        return;
    }
    s->updating = true;
    sio_parallel_drive(s, sio_parallel_outputs(s));
    if (s->has_ecr) {
        sio_ecp_run(s);
    }
    s->updating = false;
}

/* Tells those who watch the inputs, which were @old. */
static void announce_inputs(SioParallel *s, uint32_t old)
{
    if ((old ^ s->inputs) & SIO_PIN_NACK) {
        qemu_set_irq(s->ack, !(s->inputs & SIO_PIN_NACK));
        sio_parallel_irq_ack_changed(s);
    }
    if (s->has_ecr) {
        if (old & SIO_PIN_NERROR) {
            sio_ecp_check_error(s);
        }
        sio_parallel_update(s);
    }
}

void sio_parallel_inputs_changed(void *opaque)
{
    SioParallel *s = opaque;
    uint32_t old = s->inputs;

    if (!s->connected) {
        s->inputs = BLOCKED_INPUTS;
    } else {
        s->inputs = s->bus.peripheral ? s->bus.peripheral->pins : SIO_PINS_OPEN;
    }
    if (s->ack || s->has_ecr ||
        FIELD_EX8(s->control, LPT_CONTROL, IRQ_ENABLE)) {
        announce_inputs(s, old);
    }
}

static uint8_t read_data(SioParallel *s)
{
    if (!sio_parallel_reversed(s) ||
        s->config.pins == SIO_PARALLEL_PINS_FLOPPY) {
        return s->data;
    }
    return sio_parallel_sense(s, SIO_PINS_DATA) & SIO_PINS_DATA;
}

/*
 * A printer shows a pulse of /ACK that took no time in one more read, with BUSY.
 * The interrupt comes at the end of that pulse, so its handler must not be told
 * that the printer is still busy: it would wait for another interrupt.
 */
static uint32_t sense_status_pins(SioParallel *s)
{
    uint32_t pins = sio_parallel_sense(s, SIO_PINS_STATUS) & SIO_PINS_STATUS;

    if (unlikely(s->irq_raised) && !(pins & SIO_PIN_NACK) && current_cpu &&
        !sio_irq_latch_holds(&s->parent_obj.irq_latch)) {
        pins &= s->inputs | ~SIO_PIN_BUSY;
    }
    return pins;
}

static uint8_t read_status(SioParallel *s)
{
    uint32_t pins = sense_status_pins(s);
    uint8_t status = (pins ^ SIO_PIN_BUSY) >> SIO_PINS_STATUS_SHIFT |
                     s->variant->status_ones;

    if (parallel_in_epp(s)) {
        status = FIELD_DP8(status, LPT_STATUS, TIMEOUT, s->epp_timed_out);
        if (s->config.epp_timeout_read_clears) {
            s->epp_timed_out = false;
        }
    } else if (status & R_LPT_STATUS_TIMEOUT_MASK) {
        status = sio_parallel_seabios_status(s, status);
        status = sio_parallel_lenient_status(s, status);
    }
    if (s->ack_latched && sio_parallel_latches_ack(s)) {
        status &= ~R_LPT_STATUS_NIRQ_MASK;
    }
    if (s->ack_latched || s->irq_raised) {
        sio_parallel_irq_status_read(s);
    }
    return status;
}

/* A pin that the peripheral pulls low reads as low (PC87334 7.4). */
static uint8_t read_control(const SioParallel *s)
{
    uint32_t pins = s->control << SIO_PINS_CONTROL_SHIFT ^ SIO_PINS_INVERTED;
    uint8_t control = s->control | s->variant->control_ones;

    if (s->config.pins == SIO_PARALLEL_PINS_FLOPPY &&
        s->variant->floppy_stops_port) {
        pins = SIO_PINS_CONTROL;
    }
    pins = (pins & s->inputs) ^ SIO_PINS_INVERTED;
    control = FIELD_DP8(control, LPT_CONTROL, PINS,
                        extract32(pins, SIO_PINS_CONTROL_SHIFT, 4));
    if (s->variant->spp_hides_direction &&
        s->config.mode <= SIO_PARALLEL_BIDIRECTIONAL) {
        control |= R_LPT_CONTROL_REVERSE_MASK;
    }
    return control;
}

static void write_control(SioParallel *s, uint8_t value)
{
    uint8_t control = FIELD_EX8(value, LPT_CONTROL, STORED);
    uint8_t changed;

    if (s->has_ecr) {
        control = sio_ecp_filter_control(s, control);
    }
    changed = s->control ^ control;
    s->control = control;
    if (unlikely(control & R_LPT_CONTROL_REVERSE_MASK)) {
        sio_parallel_lenient_direction(s, changed);
    }

    if (changed & R_LPT_CONTROL_REVERSE_MASK) {
        trace_superio_parallel_direction(
            s->parent_obj.name,
            control & R_LPT_CONTROL_REVERSE_MASK ? "input" : "output");
        sio_epp_check_turn(s);
    }
    if (changed & R_LPT_CONTROL_IRQ_ENABLE_MASK) {
        sio_parallel_irq_enable_changed(s);
    }
}

static uint64_t spp_read(void *opaque, hwaddr offset, unsigned size)
{
    SioParallel *s = parallel_of(opaque);

    if (!s->alive) {
        return 0xff;
    }
    switch (offset) {
    case A_LPT_DATA:
        return read_data(s);
    case A_LPT_STATUS:
        return read_status(s);
    default:
        return read_control(s);
    }
}

static void spp_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    SioParallel *s = parallel_of(opaque);

    if (!s->alive) {
        return;
    }
    switch (offset) {
    case A_LPT_DATA:
        if (s->has_ecr) {
            sio_ecp_write_data(s, value);
        } else {
            s->data = value;
        }
        break;
    case A_LPT_STATUS:
        if (FIELD_EX8(value, LPT_STATUS, TIMEOUT) &&
            !s->config.epp_timeout_read_clears) {
            s->epp_timed_out = false;
        }
        break;
    default:
        write_control(s, value);
        break;
    }
    sio_parallel_update(s);
}

const MemoryRegionOps sio_parallel_spp_ops = {
    .read = spp_read,
    .write = spp_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};
