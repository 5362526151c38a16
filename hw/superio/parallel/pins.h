/*
 * The port's side of the connector. These are on the path of every byte.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_PINS_H
#define HW_SUPERIO_PARALLEL_PINS_H

#include "state.h"

/* Is the direction bit set, in a mode that heeds it? */
static inline bool parallel_reversed(const SioParallel *s)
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

/* The levels that the control register asks for. */
static inline uint32_t parallel_control_pins(const SioParallel *s)
{
    uint32_t control = FIELD_EX8(s->control, LPT_CONTROL, PINS);

    return control << SIO_PINS_CONTROL_SHIFT ^ SIO_PINS_INVERTED;
}

/* The pin levels that the registers and the ECP handshake ask for. */
static inline uint32_t parallel_outputs(const SioParallel *s)
{
    uint32_t pins = parallel_control_pins(s);

    if (s->cycle == CYCLE_STROBE) {
        pins &= ~SIO_PIN_NSTROBE;
    }
    if (s->cycle == CYCLE_REQUEST || s->cycle_is_command) {
        pins &= ~SIO_PIN_NAUTOFD;
    }
    if (parallel_reversed(s)) {
        return pins | SIO_PINS_DATA | SIO_PINS_REVERSED;
    }
    return pins | s->data;
}

/* Puts @pins on the connector, if the port is on it. */
static inline void parallel_drive(SioParallel *s, uint32_t pins)
{
    sio_parallel_bus_drive(&s->bus, s->on_connector ?
                                        pins :
                                        SIO_PINS_RELEASED | SIO_PINS_REVERSED);
}

/* The levels that a read of the pins in @mask finds. */
static inline uint32_t parallel_sense(SioParallel *s, uint32_t mask)
{
    if (s->on_connector && s->bus.peripheral && s->bus.ops->sense) {
        return s->bus.ops->sense(s->bus.peripheral, mask);
    }
    return s->inputs;
}

#endif
