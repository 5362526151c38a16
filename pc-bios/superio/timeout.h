/*
 * Waiting for an interrupt, with a time limit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef TIMEOUT_H
#define TIMEOUT_H

#include "x86.h"

#define TICKS_PER_SECOND 18

typedef struct Timeout {
    uint16_t last_tick;
    uint16_t ticks_left;
    uint32_t polls; /* since the last tick */
} Timeout;

Timeout timeout_start(unsigned ticks);

/* Each lets interrupts in, and returns false once the time is up. */
bool timeout_poll(Timeout *timeout);
bool timeout_halt(Timeout *timeout);

#endif
