/*
 * The data, status and control registers of the standard parallel port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/superio/lenient.h"
#include "internal.h"
#include "trace.h"

static uint8_t read_data(SioParallel *s)
{
    if (!parallel_reversed(s) || s->config.pins == SIO_PARALLEL_PINS_FLOPPY) {
        return s->data;
    }
    return parallel_sense(s, SIO_PINS_DATA) & SIO_PINS_DATA;
}

/*
 * A printer shows an instant pulse of /ACK in one more status read, with BUSY.
 * The interrupt comes at the end of that pulse, so its handler must not be told
 * that the printer is still busy: it would wait for another interrupt.
 */
static uint32_t sense_status_pins(SioParallel *s)
{
    uint32_t pins = parallel_sense(s, SIO_PINS_STATUS);

    if (unlikely(s->irq_raised) && !(pins & SIO_PIN_NACK) && current_cpu &&
        !sio_irq_latch_ignores_edge(&s->parent_obj.irq_latch)) {
        pins &= s->inputs | ~SIO_PIN_BUSY;
    }
    return pins;
}

static uint8_t status_of_pins(const SioParallel *s, uint32_t pins)
{
    return ((pins & SIO_PINS_STATUS) ^ SIO_PIN_BUSY) >> SIO_PINS_STATUS_SHIFT |
           s->variant->status_reserved_bits;
}

static uint8_t read_status(SioParallel *s)
{
    uint8_t status = status_of_pins(s, sense_status_pins(s));

    if (parallel_in_epp(s)) {
        status = FIELD_DP8(status, LPT_STATUS, TIMEOUT, s->epp_timed_out);
        if (s->config.epp_timeout_read_clears) {
            s->epp_timed_out = false;
        }
    } else if (status & R_LPT_STATUS_TIMEOUT_MASK) {
        if (s->parent_obj.options.seabios_compat) {
            status = sio_parallel_seabios_status(s, status);
        }
        if (sio_lenient(&s->parent_obj)) {
            status = sio_parallel_lenient_status(s, status);
        }
    }
    if (unlikely(s->ack_latched || s->irq_raised)) {
        if (s->ack_latched && sio_parallel_latches_ack(s)) {
            status &= ~R_LPT_STATUS_NIRQ_MASK;
        }
        sio_parallel_irq_status_read(s);
    }
    return status;
}

/* A pin that the peripheral pulls low reads as low (PC87334 7.4). */
static uint8_t read_control(const SioParallel *s)
{
    uint32_t pins = s->control << SIO_PINS_CONTROL_SHIFT ^ SIO_PINS_INVERTED;
    uint8_t control = s->control | s->variant->control_reserved_bits;

    if (s->config.pins == SIO_PARALLEL_PINS_FLOPPY &&
        s->variant->floppy_mode_disables_port) {
        pins = SIO_PINS_CONTROL;
    }
    pins = (pins & s->inputs) ^ SIO_PINS_INVERTED;
    control = FIELD_DP8(control, LPT_CONTROL, PINS,
                        extract32(pins, SIO_PINS_CONTROL_SHIFT, 4));
    if (s->variant->spp_direction_reads_1 &&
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
        sio_epp_check_direction_change(s);
    }
    if (changed & R_LPT_CONTROL_IRQ_ENABLE_MASK) {
        sio_parallel_irq_enable_changed(s);
    }
}

static uint64_t spp_read(void *opaque, hwaddr offset, unsigned size)
{
    SioParallel *s = parallel_of(opaque);

    if (!s->on_connector && !sio_parallel_disconnected_read(s, offset)) {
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

static void __attribute__((noinline))
write_register(SioParallel *s, hwaddr offset, uint8_t value)
{
    if (!s->on_connector &&
        !sio_parallel_disconnected_write(s, offset, value)) {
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

/* Outside ECP, are the data and control registers just latches for the pins? */
static bool registers_drive_pins(const SioParallel *s)
{
    return s->on_connector && !s->has_ecr &&
           !FIELD_EX8(s->control, LPT_CONTROL, REVERSE);
}

/* Printing takes three writes for each byte, and they only move pins. */
static void spp_write(void *opaque, hwaddr offset, uint64_t value,
                      unsigned size)
{
    SioParallel *s = parallel_of(opaque);
    bool direct = registers_drive_pins(s);

    if (direct && offset == A_LPT_DATA) {
        s->data = value;
    } else if (direct && offset == A_LPT_CONTROL &&
               (s->control ^ value) <= R_LPT_CONTROL_PINS_MASK) {
        s->control = value;
    } else {
        write_register(s, offset, value);
        return;
    }
    sio_parallel_bus_drive(&s->bus, parallel_control_pins(s) | s->data);
}

const MemoryRegionOps sio_parallel_spp_ops = {
    .read = spp_read,
    .write = spp_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};
