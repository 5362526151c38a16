/*
 * The UART's baud rate generator: how long things take, and whether it runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

#define CRYSTAL_HZ 24000000
#define PRESCALER 13
#define MIDI_PRESCALER 12
#define HIGH_SPEED_BIT 0x8000
#define HIGH_SPEED_FACTOR 4

/* The rate that software means by divisor 1; the real one is 0.16% higher. */
#define NOMINAL_BAUD 115200

/* In twelfths of a nanosecond, every possible tick period is a whole number. */
#define UNITS_PER_NS 12
#define CRYSTAL_PERIOD (UNITS_PER_NS * NANOSECONDS_PER_SECOND / CRYSTAL_HZ)

/* More than any event waits: the time-out is four characters of 12 bits. */
#define MAX_TICKS 1024

static bool uart_high_speed(const SioUart *s)
{
    return s->config.high_speed && (s->divisor & HIGH_SPEED_BIT);
}

static uint32_t uart_latched_divisor(const SioUart *s)
{
    return uart_high_speed(s) ? s->divisor & ~HIGH_SPEED_BIT : s->divisor;
}

bool sio_uart_divisor_is_zero(const SioUart *s)
{
    return !uart_latched_divisor(s);
}

static uint32_t uart_divisor(const SioUart *s)
{
    return uart_latched_divisor(s) ?: sio_uart_lenient_zero_divisor(s);
}

uint32_t sio_uart_tick_period(const SioUart *s)
{
    uint32_t input =
        CRYSTAL_PERIOD * (s->config.midi ? MIDI_PRESCALER : PRESCALER);

    return input / (uart_high_speed(s) ? HIGH_SPEED_FACTOR : 1) *
           uart_divisor(s);
}

unsigned sio_uart_nominal_baud(const SioUart *s)
{
    unsigned top = s->config.midi ?
                       CRYSTAL_HZ / MIDI_PRESCALER / UART_TICKS_PER_BIT :
                       NOMINAL_BAUD;

    return top * (uart_high_speed(s) ? HIGH_SPEED_FACTOR : 1) / uart_divisor(s);
}

int64_t sio_uart_ticks_ns(const SioUart *s, unsigned ticks)
{
    return DIV_ROUND_UP((int64_t)ticks * s->tick_period, UNITS_PER_NS);
}

int64_t sio_uart_character_ns(const SioUart *s)
{
    /* The 2 are the start bit and the first stop bit. */
    unsigned bits = uart_data_bits(s) + FIELD_EX8(s->lcr, LCR, PARITY) + 2;
    unsigned ticks = bits * UART_TICKS_PER_BIT;

    if (s->lcr & R_LCR_STOP_BITS_MASK) {
        ticks += UART_TICKS_PER_BIT / (uart_data_bits(s) == 5 ? 2 : 1);
    }
    return sio_uart_ticks_ns(s, ticks);
}

int64_t sio_uart_turnaround_ns(const SioUart *s)
{
    unsigned bits = s->variant->turnaround_bits;

    return bits ? sio_uart_ticks_ns(s, bits * UART_TICKS_PER_BIT) :
                  s->config.turnaround_ns;
}

/*
 * Moves @due_ns so that it is as many ticks away at the new rate as it was at
 * the old. A write to the divisor reloads the counter, so they count from now.
 */
static int64_t uart_rescale(SioUart *s, int64_t due_ns, int64_t now_ns,
                            uint32_t old_period)
{
    uint64_t ticks;

    if (due_ns == UART_NEVER || due_ns <= now_ns) {
        return due_ns;
    }
    ticks = muldiv64(due_ns - now_ns - 1, UNITS_PER_NS, old_period) + 1;
    return now_ns + sio_uart_ticks_ns(s, MIN(ticks, MAX_TICKS));
}

void sio_uart_rate_changed(SioUart *s, uint32_t old_period)
{
    int64_t now_ns = uart_clock_time(s);

    for (UartEvent e = 0; e < UART_CLOCKED_EVENTS; e++) {
        uart_schedule(s, e, uart_rescale(s, s->due_ns[e], now_ns, old_period));
    }
    /* We assume that the sender follows whatever rate the guest sets. */
    if (uart_is_scheduled(s, UART_EVENT_RECEIVE)) {
        s->rx_end_ns = uart_rescale(s, s->rx_end_ns, uart_now(), old_period);
        uart_schedule(s, UART_EVENT_RECEIVE, s->rx_end_ns);
    }
}

void sio_uart_start_clock(SioUart *s, int64_t when_ns)
{
    for (UartEvent e = 0; e < UART_CLOCKED_EVENTS; e++) {
        if (uart_is_scheduled(s, e)) {
            int64_t left_ns = MAX(s->due_ns[e] - s->clock_stopped_ns, 0);

            s->due_ns[e] = when_ns + left_ns;
        }
    }
    s->clock_stopped_ns = UART_NEVER;
    s->schedule_changed = true;
}

void sio_uart_clock_configure(SioUart *s, uint32_t wake_ns)
{
    if (!s->config.powered || !s->config.clocked) {
        s->clock_stopped_ns = uart_clock_time(s);
        s->due_ns[UART_EVENT_CLOCK_STARTS] = UART_NEVER;
        s->schedule_changed = true;
    } else if (uart_clock_runs(s) ||
               uart_is_scheduled(s, UART_EVENT_CLOCK_STARTS)) {
        return;
    } else if (wake_ns && uart_real_time(s)) {
        uart_schedule(s, UART_EVENT_CLOCK_STARTS, uart_now() + wake_ns);
    } else {
        sio_uart_start_clock(s, uart_now());
    }
}
