/*
 * Waiting for an interrupt, with a time limit.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bios-data.h"
#include "timeout.h"

#define PIC_MASK 0x21
#define PIC_TIMER 0x01

/*
 * A program can mask the timer, or keep its ticks from the BIOS. Then a wait
 * ends after this many polls, which take some seconds. A halt counts for many.
 */
#define MAX_POLLS (1u << 24)
#define POLLS_PER_HALT (1u << 12)

Timeout timeout_start(unsigned ticks)
{
    return (Timeout){ .last_tick = bda.ticks, .ticks_left = ticks };
}

bool timeout_poll(Timeout *timeout)
{
    take_pending_interrupts();
    if (bda.ticks == timeout->last_tick) {
        return ++timeout->polls < MAX_POLLS;
    }
    timeout->last_tick = bda.ticks;
    timeout->polls = 0;
    return timeout->ticks_left-- > 0;
}

bool timeout_halt(Timeout *timeout)
{
    /* Without the timer, a halt might never end. */
    if (!(inb(PIC_MASK) & PIC_TIMER)) {
        halt_until_interrupt();
        timeout->polls += POLLS_PER_HALT;
    }
    return timeout_poll(timeout);
}
