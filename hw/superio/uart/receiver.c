/*
 * The UART's receiver: its FIFO, its errors and its time-out.
 *
 * With timing=fast the backend's input waits until the FIFO has room. With
 * timing=real it arrives at the baud rate, and overruns a FIFO that is full.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/host-utils.h"
#include "internal.h"

#define TIMEOUT_CHARACTERS 4

static bool rx_parity_bit(const SioUart *s, uint8_t data)
{
    bool odd = !(s->lcr & R_LCR_EVEN_MASK);

    return s->lcr & R_LCR_STICK_MASK ? odd : odd ^ (ctpop8(data) & 1);
}

/*
 * The character that is received when the line stays at 0 for @bits bit times,
 * counting the start bit. A full break also lacks its stop bit, and may have
 * the wrong parity (PC87334 6.4).
 */
uint16_t sio_uart_break_character(const SioUart *s, unsigned bits)
{
    unsigned frame = bits < 16 ? 0xffffU << bits : 0;
    uint8_t data = (frame >> 1) & uart_word_mask(s);
    uint8_t errors = bits == UART_FULL_BREAK ? R_LSR_BI_MASK : 0;

    frame >>= 1 + uart_data_bits(s);
    if (s->lcr & R_LCR_PARITY_MASK) {
        errors |= (frame & 1) != rx_parity_bit(s, data) ? R_LSR_PE_MASK : 0;
        frame >>= 1;
    }
    errors |= frame & 1 ? 0 : R_LSR_FE_MASK;
    return data | UART_WITH_ERRORS(errors);
}

static void rx_restart_timeout(SioUart *s)
{
    if (uart_fifo_mode(s) && s->rx.count && !s->timeout_pending) {
        uart_schedule(s, UART_EVENT_TIMEOUT,
                      uart_clock_time(s) +
                          TIMEOUT_CHARACTERS * sio_uart_character_ns(s));
    } else {
        uart_schedule(s, UART_EVENT_TIMEOUT, UART_NEVER);
    }
}

static void rx_start_timeout(SioUart *s)
{
    if (!uart_is_scheduled(s, UART_EVENT_TIMEOUT)) {
        rx_restart_timeout(s);
    }
}

/* The FIFO has not been read or filled for four character times. */
void sio_uart_timeout_event(SioUart *s)
{
    bool was_read = s->rx_read_at_trigger;

    s->rx_read_at_trigger = false;
    if (!uart_real_time(s) && was_read && uart_at_trigger(s)) {
        /*
         * Some drivers take one byte for each interrupt. At a real baud rate
         * the line would have fallen in between, so give them their edge.
         */
        if (s->ier & R_IER_DATA_MASK) {
            sio_function_set_irq(&s->parent_obj, false);
        }
        rx_restart_timeout(s);
    } else {
        s->timeout_pending = uart_fifo_mode(s) && s->rx.count;
    }
}

/* A character's errors show in the LSR once it heads the FIFO. */
static void rx_show_head_errors(SioUart *s)
{
    uint16_t *head = uart_fifo_at(&s->rx, 0);

    s->lsr_errors |= UART_ERRORS(*head);
    *head &= 0xff;
}

static bool rx_inject_fault(SioUart *s, UartFault kind)
{
    return unlikely(s->faults.count) &&
           sio_fault_strikes(&s->faults, kind, SIO_FAULT_ANY, SIO_FAULT_ANY,
                             SIO_FAULT_ANY);
}

static void rx_store(SioUart *s, uint16_t character)
{
    if (unlikely(s->faults.count) && !UART_ERRORS(character)) {
        if (rx_inject_fault(s, UART_FAULT_OVERRUN)) {
            s->lsr_errors |= R_LSR_OE_MASK;
            return;
        }
        if (rx_inject_fault(s, UART_FAULT_PARITY)) {
            character |= UART_WITH_ERRORS(R_LSR_PE_MASK);
        }
        if (rx_inject_fault(s, UART_FAULT_FRAMING)) {
            character |= UART_WITH_ERRORS(R_LSR_FE_MASK);
        }
    }

    if (unlikely(uart_fifo_full(s, &s->rx))) {
        s->lsr_errors |= R_LSR_OE_MASK;
        if (uart_fifo_mode(s)) {
            return;
        }
        s->rx.count = 0;
    }
    uart_fifo_push(&s->rx, character);
    if (unlikely(UART_ERRORS(character))) {
        s->lsr_errors |= uart_fifo_mode(s) ? R_LSR_FIFO_ERROR_MASK : 0;
        rx_show_head_errors(s);
    }
}

void sio_uart_rx_looped(SioUart *s, uint16_t character)
{
    if (!UART_ERRORS(character) && rx_inject_fault(s, UART_FAULT_BREAK)) {
        rx_store(s, sio_uart_break_character(s, UART_FULL_BREAK));
    }
    rx_store(s, character);
    rx_restart_timeout(s);
}

/* Receives the next character from the backend, which must have one. */
static void rx_from_backend(SioUart *s)
{
    uint16_t item;

    /* An injected break comes before a character, and does not replace it. */
    s->rx_break_injected =
        !s->rx_break_injected && rx_inject_fault(s, UART_FAULT_BREAK);
    item = s->rx_break_injected ? UART_BACKEND_BREAK :
                                  uart_backend_take(s->backend);

    if (unlikely(item == UART_BACKEND_BREAK)) {
        rx_store(s, sio_uart_break_character(s, UART_FULL_BREAK));
        return;
    }
    if (sio_misuse_wanted(&s->parent_obj)) {
        sio_uart_check_receive(s);
    }
    uart_lenient_received(s, item);
    rx_store(s, item & s->data_mask);
}

static bool rx_can_fill(const SioUart *s)
{
    return s->rx_enabled && s->backend->count && !uart_fifo_full(s, &s->rx);
}

static void rx_fill(SioUart *s)
{
    while (rx_can_fill(s)) {
        rx_from_backend(s);
    }
}

/*
 * On a real line, and in QEMU's own UART, a FIFO that the guest has just
 * emptied stays empty for a moment. An interrupt handler that reads until it is
 * empty relies on that, and so does a probe that clears it and then looks. So
 * the next characters come from the main loop, and not from inside the access.
 */
static void rx_fill_soon(SioUart *s)
{
    if (rx_can_fill(s)) {
        replay_bh_schedule_event(s->refill_bh);
    }
}

/*
 * A character is due and the FIFO is full. Returns false, and schedules @retry,
 * for as long as a busy host may be to blame for that.
 */
bool sio_uart_may_overrun(SioUart *s, UartEvent retry)
{
    int64_t wait_ns = sio_allowance_extend(&s->overrun_allowance, OBJECT(s),
                                           SIO_DEADLINE_UART_FIFO);

    if (wait_ns) {
        uart_schedule(s, retry, uart_now() + wait_ns);
    }
    return !wait_ns;
}

/* The sender begins its next character, if the backend has one. */
static void rx_start_character(SioUart *s, int64_t when_ns)
{
    if (s->backend && s->backend->count) {
        s->rx_corrupted =
            !s->rx_enabled ||
            (uart_half_duplex(s) &&
             (s->tx_phase == UART_TX_SHIFTING || when_ns < s->rx_allowed_ns));
        s->rx_end_ns = when_ns + sio_uart_character_ns(s);
        uart_schedule(s, UART_EVENT_RECEIVE, s->rx_end_ns);
    }
}

/*
 * After a late host timer, overdue characters arrive at once, but only up to
 * the trigger level. From there on each takes its full time, as on a real line.
 */
static bool rx_must_wait(SioUart *s, int64_t now_ns)
{
    int64_t earliest_ns = s->rx_last_ns + sio_uart_character_ns(s);

    if (uart_at_trigger(s) && now_ns < earliest_ns) {
        uart_schedule(s, UART_EVENT_RECEIVE, earliest_ns);
        return true;
    }
    return uart_fifo_full(s, &s->rx) &&
           !sio_uart_may_overrun(s, UART_EVENT_RECEIVE);
}

/* With timing=real, the last stop bit of a character has arrived. */
void sio_uart_rx_event(SioUart *s, int64_t when_ns)
{
    int64_t now_ns = uart_now();

    if (!s->backend || !s->backend->count) {
        return;
    }
    if (s->rx_corrupted || !s->rx_enabled) {
        uart_backend_take(s->backend);
    } else if (rx_must_wait(s, now_ns)) {
        return;
    } else {
        if (uart_fifo_full(s, &s->rx)) {
            /* The guest is being overrun, so do not hurry the next one. */
            s->rx_end_ns = now_ns;
        }
        rx_from_backend(s);
        rx_restart_timeout(s);
        s->rx_last_ns = now_ns;
        s->tx_allowed_ns = when_ns + sio_uart_turnaround_ns(s);
    }
    rx_start_character(s, s->rx_end_ns);
}

void sio_uart_rx_resume(SioUart *s)
{
    if (!uart_real_time(s)) {
        rx_fill_soon(s);
        rx_start_timeout(s);
    } else if (uart_is_scheduled(s, UART_EVENT_RECEIVE)) {
        s->rx_corrupted |= !s->rx_enabled;
    } else {
        rx_start_character(s, uart_now());
    }
}

void sio_uart_rx_input(SioUart *s)
{
    if (uart_real_time(s)) {
        sio_uart_rx_resume(s);
    } else if (rx_can_fill(s)) {
        rx_fill(s);
        rx_restart_timeout(s);
    }
}

/*
 * A read with timing=fast. While the FIFO stays at its trigger level the
 * time-out is left running, so that no clock is read for each character of a
 * long transfer. sio_uart_timeout_event() then starts it again.
 */
static void rx_after_fast_read(SioUart *s)
{
    bool interrupt_driven = s->ier & R_IER_DATA_MASK;

    if (!interrupt_driven) {
        rx_fill(s);
    } else if (!uart_at_trigger(s)) {
        rx_fill_soon(s);
    }
    s->rx_read_at_trigger = uart_at_trigger(s);
    if (!s->rx_read_at_trigger && s->rx.count) {
        rx_restart_timeout(s);
    } else if (interrupt_driven) {
        rx_start_timeout(s);
    }
}

/* The guest has made room, so a character that was delayed may arrive. */
static void rx_room_made(SioUart *s)
{
    sio_allowance_renew(&s->overrun_allowance);
    if (uart_is_scheduled(s, UART_EVENT_RECEIVE)) {
        uart_schedule(s, UART_EVENT_RECEIVE, s->rx_end_ns);
    }
}

uint8_t sio_uart_rx_read(SioUart *s)
{
    if (!s->rx.count) {
        return sio_uart_lenient_empty_rbr(s);
    }
    uart_lenient_polled(s);
    s->rbr = uart_fifo_pop(&s->rx);
    s->timeout_pending = false;
    if (s->rx.count) {
        rx_show_head_errors(s);
    }

    if (unlikely(uart_real_time(s))) {
        rx_room_made(s);
        rx_restart_timeout(s);
    } else {
        rx_after_fast_read(s);
    }
    return s->rbr;
}

/* Returns the LSR's error bits, and clears them as a read does. */
uint8_t sio_uart_rx_take_errors(SioUart *s)
{
    uint8_t errors = s->lsr_errors;

    s->lsr_errors = 0;
    for (unsigned i = 0; i < s->rx.count; i++) {
        if (UART_ERRORS(*uart_fifo_at(&s->rx, i))) {
            s->lsr_errors = R_LSR_FIFO_ERROR_MASK;
        }
    }
    return errors;
}

static void rx_drop_characters(SioUart *s)
{
    s->rx.count = 0;
    s->lsr_errors &= ~R_LSR_FIFO_ERROR_MASK;
    s->timeout_pending = false;
    uart_schedule(s, UART_EVENT_TIMEOUT, UART_NEVER);
    rx_room_made(s);
    uart_update_irq(s);
}

/*
 * PC87334 6.4, note. In FIFO mode DR cannot be written, and PE, FE and BI only
 * while the FIFO holds a character. We leave the transmitter's bits alone.
 */
void sio_uart_rx_write_lsr(SioUart *s, uint8_t lsr)
{
    uint8_t writable =
        uart_fifo_mode(s) && !s->rx.count ? R_LSR_OE_MASK : UART_LSR_ERRORS;

    s->lsr_errors = (s->lsr_errors & ~writable) | (lsr & writable);
    if (uart_fifo_mode(s)) {
        return;
    }
    if (s->rx.count) {
        s->rbr = uart_fifo_pop(&s->rx);
    }
    if (lsr & R_LSR_DR_MASK) {
        uart_fifo_push(&s->rx, s->rbr);
    } else {
        rx_drop_characters(s);
        sio_uart_rx_resume(s);
    }
}

/* PC87334 Table 6-3: "all bits low". The shift register keeps its character. */
void sio_uart_rx_clear(SioUart *s)
{
    s->rbr = 0;
    rx_drop_characters(s);
}
