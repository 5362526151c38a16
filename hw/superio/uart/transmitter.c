/*
 * The UART's transmitter: holding register or FIFO, shift register, and break.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

/* Does what we send come back to our own receiver? */
static bool tx_looped(const SioUart *s)
{
    return uart_loopback(s) ||
           (uart_infrared_loopback(s) && !uart_half_duplex(s));
}

static void tx_set_thre(SioUart *s)
{
    uart_schedule(s, UART_EVENT_THRE, UART_NEVER);
    s->thre_pending = true;
    s->tx_fifo_had_two = false;
}

void sio_uart_thre_event(SioUart *s, int64_t when_ns)
{
    tx_set_thre(s);
    s->thre_late_ns = uart_now() - when_ns;
}

/* Moves the next byte into the shift register, whose start bit begins. */
static void tx_load(SioUart *s, int64_t when_ns)
{
    s->tsr = uart_fifo_pop(&s->tx);
    s->tx_phase = UART_TX_SHIFTING;
    s->tx_corrupted =
        (s->lcr & R_LCR_BREAK_MASK) && !sio_uart_lenient_sends_in_break(s);
    s->rx_corrupted |= uart_half_duplex(s);
    if (s->tx.count) {
        return;
    }

    if (uart_real_time(s) && s->variant->delays_single_byte_thre &&
        uart_fifo_mode(s) && !s->tx_fifo_had_two) {
        /* FDC37C669, FIFO Interrupt Mode Operation: up to the last stop bit. */
        uart_schedule(s, UART_EVENT_THRE,
                      when_ns + sio_uart_character_ns(s) -
                          sio_uart_ticks_ns(s, UART_TICKS_PER_BIT));
    } else {
        tx_set_thre(s);
    }
}

/* Passes on the character in the shift register. False if that has to wait. */
static bool tx_deliver(SioUart *s)
{
    if (s->tx_corrupted) {
        return true;
    }
    if (tx_looped(s) && uart_real_time(s) && uart_fifo_full(s, &s->rx) &&
        !sio_uart_may_overrun(s, UART_EVENT_TRANSMIT)) {
        return false;
    }
    if (s->backend && !uart_loopback(s) &&
        !sio_output_put(&s->backend->out, s->tsr & s->data_mask)) {
        return false;
    }
    if (tx_looped(s)) {
        sio_uart_rx_looped(s, s->tsr & uart_word_mask(s));
    }
    return true;
}

/* In half duplex, the time until which the infrared link is the receiver's. */
static int64_t tx_earliest_start(const SioUart *s)
{
    if (!uart_half_duplex(s) || !s->variant->tx_waits_for_rx) {
        return 0;
    }
    if (uart_is_scheduled(s, UART_EVENT_RECEIVE) && !s->rx_corrupted) {
        /* Look again once that character is in. */
        return s->due_ns[UART_EVENT_RECEIVE] + 1;
    }
    return s->tx_allowed_ns;
}

/* With timing=real, a character ends, or the first one is due to start. */
void sio_uart_tx_event(SioUart *s, int64_t when_ns)
{
    if (s->tx_phase == UART_TX_SHIFTING) {
        if (!tx_deliver(s)) {
            return;
        }
        s->tx_end_ns = when_ns;
        s->rx_allowed_ns = when_ns + sio_uart_turnaround_ns(s);
        if (tx_looped(s)) {
            /* To make up for a late timer could overrun our own receiver. */
            when_ns = uart_now();
        }
    } else if (s->tx.count && tx_earliest_start(s) > when_ns) {
        uart_schedule(s, UART_EVENT_TRANSMIT, tx_earliest_start(s));
        return;
    }

    s->tx_phase = UART_TX_IDLE;
    if (s->tx.count) {
        tx_load(s, when_ns);
        s->thre_late_ns = uart_now() - when_ns;
        uart_schedule(s, UART_EVENT_TRANSMIT,
                      when_ns + sio_uart_character_ns(s));
    }
}

static void tx_send_all(SioUart *s)
{
    while (s->tx_phase != UART_TX_SHIFTING || tx_deliver(s)) {
        s->tx_phase = UART_TX_IDLE;
        if (!s->tx.count) {
            return;
        }
        tx_load(s, 0);
    }
}

/*
 * When an idle transmitter starts. If it became idle only because a late host
 * timer delayed THRE, it goes on from the end of its last character.
 */
static int64_t tx_start_time(const SioUart *s)
{
    int64_t now_ns = uart_clock_time(s);

    if (now_ns - s->thre_late_ns < s->tx_end_ns && uart_clock_runs(s) &&
        !tx_looped(s) && !uart_half_duplex(s)) {
        return s->tx_end_ns;
    }
    return now_ns + sio_uart_ticks_ns(s, s->variant->start_ticks);
}

void sio_uart_tx_resume(SioUart *s)
{
    if (!uart_real_time(s)) {
        if (uart_clock_runs(s)) {
            tx_send_all(s);
        }
    } else if (uart_is_scheduled(s, UART_EVENT_TRANSMIT)) {
        return;
    } else if (s->tx_phase == UART_TX_SHIFTING) {
        uart_schedule(s, UART_EVENT_TRANSMIT, uart_clock_time(s));
    } else if (s->tx.count) {
        s->tx_phase = UART_TX_STARTING;
        uart_schedule(s, UART_EVENT_TRANSMIT, tx_start_time(s));
    }
}

static void tx_queue(SioUart *s, uint8_t byte)
{
    if (!uart_fifo_full(s, &s->tx)) {
        uart_fifo_push(&s->tx, byte);
    } else if (!uart_fifo_mode(s)) {
        *uart_fifo_at(&s->tx, 0) = byte;
    }
    s->tx_fifo_had_two |= s->tx.count >= 2;
    uart_schedule(s, UART_EVENT_THRE, UART_NEVER);
    sio_uart_tx_resume(s);
}

void sio_uart_tx_write(SioUart *s, uint8_t byte)
{
    if (uart_lenient_written(s, byte)) {
        uart_schedule(s, UART_EVENT_TRANSMIT, UART_NEVER);
        sio_uart_tx_event(s, uart_now());
    }
    if (sio_misuse_wanted(&s->parent_obj)) {
        sio_uart_check_transmit(s, byte);
    }

    /* The 8259 needs an edge for each THRE, even if no time passes. */
    s->thre_pending = false;
    uart_update_irq(s);

    if (likely(s->tx_immediate && s->tx_phase == UART_TX_IDLE) &&
        sio_output_put(&s->backend->out, byte & s->data_mask)) {
        s->thre_pending = true;
    } else {
        tx_queue(s, byte);
    }
}

/* Empties the FIFO. The shift register keeps its character. */
void sio_uart_tx_clear(SioUart *s)
{
    if (!uart_thre(s)) {
        s->tx.count = 0;
        tx_set_thre(s);
    }
    if (s->tx_phase == UART_TX_STARTING) {
        s->tx_phase = UART_TX_IDLE;
        uart_schedule(s, UART_EVENT_TRANSMIT, UART_NEVER);
    }
}

void sio_uart_looped_break_event(SioUart *s)
{
    sio_uart_rx_looped(s, sio_uart_break_character(s, UART_FULL_BREAK));
}

/* A break that ends too soon looks like a character that starts with zeros. */
static void tx_end_short_break(SioUart *s)
{
    int64_t bit_ns = sio_uart_ticks_ns(s, UART_TICKS_PER_BIT);
    int64_t left_ns = s->due_ns[UART_EVENT_LOOPED_BREAK] - uart_clock_time(s);
    int64_t length_ns = sio_uart_character_ns(s) - left_ns;

    uart_schedule(s, UART_EVENT_LOOPED_BREAK, UART_NEVER);
    /* The receiver samples each bit in its middle. */
    if (length_ns >= bit_ns / 2) {
        unsigned bits = (length_ns + bit_ns / 2) / bit_ns;

        sio_uart_rx_looped(s, sio_uart_break_character(s, bits));
    }
}

/*
 * PC87334 6.2 can be read to say that a break is not looped back. IBM's PS/2
 * diagnostics expect to receive it.
 */
void sio_uart_tx_update_break(SioUart *s)
{
    bool set = s->lcr & R_LCR_BREAK_MASK;
    bool break_on = set && tx_looped(s);

    /*
     * With timing=fast, a character in the shift register counts as sent: it
     * only waits there for a stalled backend.
     */
    s->tx_corrupted |= set && uart_real_time(s);
    if (break_on == s->looped_break) {
        return;
    }
    s->looped_break = break_on;

    if (!break_on) {
        if (uart_is_scheduled(s, UART_EVENT_LOOPED_BREAK)) {
            tx_end_short_break(s);
        }
    } else if (uart_real_time(s) || !uart_clock_runs(s)) {
        uart_schedule(s, UART_EVENT_LOOPED_BREAK,
                      uart_clock_time(s) + sio_uart_character_ns(s));
    } else {
        sio_uart_looped_break_event(s);
    }
}
