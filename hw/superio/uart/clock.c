/*
 * The UART's baud clock, and the one timer behind all of its events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"
#include "lenient.h"

#define CRYSTAL_HZ 24000000
#define PRESCALER 13
#define MIDI_PRESCALER 12
#define HIGH_SPEED_BIT 0x8000
#define HIGH_SPEED_FACTOR 4

/* The rate that software means by divisor 1; the real one is 0.16% higher. */
#define NOMINAL_BAUD 115200

/* This unit makes the period of every possible tick a whole number. */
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
    /* With the start bit and the first stop bit. */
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

/* The same number of ticks, at the new rate and from a reloaded counter. */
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
        uart_set_due(s, e, uart_rescale(s, s->due_ns[e], now_ns, old_period));
    }
    /* The far end is taken to follow whatever rate the guest sets. */
    if (uart_is_due(s, UART_EVENT_ARRIVAL)) {
        s->rx_end_ns = uart_rescale(s, s->rx_end_ns, uart_now(), old_period);
        uart_set_due(s, UART_EVENT_ARRIVAL, s->rx_end_ns);
    }
}

static void uart_start_clock(SioUart *s, int64_t when_ns)
{
    for (UartEvent e = 0; e < UART_CLOCKED_EVENTS; e++) {
        if (uart_is_due(s, e)) {
            int64_t left_ns = MAX(s->due_ns[e] - s->stopped_ns, 0);

            s->due_ns[e] = when_ns + left_ns;
        }
    }
    s->stopped_ns = UART_NEVER;
    s->due_changed = true;
}

static void uart_clock_starts_event(SioUart *s, int64_t when_ns)
{
    if (!uart_clock_runs(s)) {
        uart_start_clock(s, when_ns);
        sio_uart_settings_changed(s);
    }
}

void sio_uart_clock_configure(SioUart *s, uint32_t wake_ns)
{
    if (!s->config.powered || !s->config.clocked) {
        s->stopped_ns = uart_clock_time(s);
        s->due_ns[UART_EVENT_CLOCK_STARTS] = UART_NEVER;
        s->due_changed = true;
    } else if (uart_clock_runs(s) || uart_is_due(s, UART_EVENT_CLOCK_STARTS)) {
        return;
    } else if (wake_ns && uart_real_time(s)) {
        uart_set_due(s, UART_EVENT_CLOCK_STARTS, uart_now() + wake_ns);
    } else {
        uart_start_clock(s, uart_now());
    }
}

/*
 * A character is due and the FIFO is full. Is that the guest's fault? While a
 * busy host may be to blame, @retry is made due again.
 */
bool sio_uart_may_overrun(SioUart *s, UartEvent retry)
{
    int64_t wait_ns = sio_allowance_extend(&s->overrun_allowance, OBJECT(s),
                                           SIO_DEADLINE_UART_FIFO);

    if (wait_ns) {
        uart_set_due(s, retry, uart_now() + wait_ns);
    }
    return !wait_ns;
}

static UartEvent uart_next_event(const SioUart *s)
{
    UartEvent next = uart_clock_runs(s) ? 0 : UART_CLOCKED_EVENTS;

    for (UartEvent e = next + 1; e < UART_EVENTS; e++) {
        if (s->due_ns[e] < s->due_ns[next]) {
            next = e;
        }
    }
    return next;
}

/* Each handler is told when it was due, so that lateness does not add up. */
void sio_uart_run_events(SioUart *s)
{
    static void (*const handlers[UART_EVENTS])(SioUart *, int64_t) = {
        [UART_EVENT_TRANSMIT] = sio_uart_tx_event,
        [UART_EVENT_THRE] = sio_uart_thre_event,
        [UART_EVENT_TIMEOUT] = sio_uart_timeout_event,
        [UART_EVENT_LOOPED_BREAK] = sio_uart_looped_break_event,
        [UART_EVENT_ARRIVAL] = sio_uart_arrival_event,
        [UART_EVENT_CLOCK_STARTS] = uart_clock_starts_event,
        [UART_EVENT_MODEM_POLL] = sio_uart_modem_poll_event,
        [UART_EVENT_OUT2_CHECK] = sio_uart_out2_event,
    };
    int64_t now_ns = uart_now();

    for (;;) {
        UartEvent event = uart_next_event(s);
        int64_t when_ns = s->due_ns[event];

        if (when_ns > now_ns) {
            return;
        }
        uart_set_due(s, event, UART_NEVER);
        handlers[event](s, when_ns);
        uart_update_irq(s);
    }
}

void sio_uart_arm_timer(SioUart *s)
{
    int64_t when_ns = s->due_ns[uart_next_event(s)];

    s->due_changed = false;
    if (when_ns == UART_NEVER) {
        timer_del(s->timer);
    } else if (when_ns != timer_expire_time_ns(s->timer)) {
        timer_mod(s->timer, when_ns);
    }
}

static void uart_timer_expired(void *opaque)
{
    SioUart *s = opaque;

    sio_uart_run_events(s);
    sio_uart_arm_timer(s);
}

void sio_uart_clock_init(SioUart *s)
{
    s->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, uart_timer_expired, s);
    for (UartEvent e = 0; e < UART_EVENTS; e++) {
        s->due_ns[e] = UART_NEVER;
    }
}
