/*
 * The one timer behind all of the UART's timed events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

static void uart_clock_starts_event(SioUart *s, int64_t when_ns)
{
    if (!uart_clock_runs(s)) {
        sio_uart_start_clock(s, when_ns);
        sio_uart_settings_changed(s);
    }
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
static void uart_run_event(SioUart *s, UartEvent event, int64_t when_ns)
{
    switch (event) {
    case UART_EVENT_TRANSMIT:
        sio_uart_tx_event(s, when_ns);
        break;
    case UART_EVENT_THRE:
        sio_uart_thre_event(s, when_ns);
        break;
    case UART_EVENT_TIMEOUT:
        sio_uart_timeout_event(s);
        break;
    case UART_EVENT_LOOPED_BREAK:
        sio_uart_looped_break_event(s);
        break;
    case UART_EVENT_RECEIVE:
        sio_uart_rx_event(s, when_ns);
        break;
    case UART_EVENT_CLOCK_STARTS:
        uart_clock_starts_event(s, when_ns);
        break;
    case UART_EVENT_MODEM_POLL:
        sio_uart_update_modem_inputs(s);
        break;
    case UART_EVENT_OUT2_CHECK:
        sio_uart_out2_event(s);
        break;
    default:
        g_assert_not_reached();
    }
}

void sio_uart_run_events(SioUart *s)
{
    int64_t now_ns = uart_now();

    for (;;) {
        UartEvent event = uart_next_event(s);
        int64_t when_ns = s->due_ns[event];

        if (when_ns > now_ns) {
            return;
        }
        uart_schedule(s, event, UART_NEVER);
        uart_run_event(s, event, when_ns);
        uart_update_irq(s);
    }
}

void sio_uart_arm_timer(SioUart *s)
{
    int64_t when_ns = s->due_ns[uart_next_event(s)];

    s->schedule_changed = false;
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

void sio_uart_events_init(SioUart *s)
{
    s->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, uart_timer_expired, s);
    for (UartEvent e = 0; e < UART_EVENTS; e++) {
        s->due_ns[e] = UART_NEVER;
    }
}
