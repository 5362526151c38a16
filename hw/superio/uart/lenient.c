/*
 * lenient=on for the UART: the mistakes that QEMU's own UART forgives.
 *
 * With the option off, the same hooks gather the evidence that a guest is stuck
 * on one. None of that evidence is migrated, since the guest cannot see it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "lenient.h"

/* How long an interrupt must go unserved before we call the guest stuck. */
#define UNSERVED_NS NANOSECONDS_PER_SECOND

/* A driver's set-up reads the IIR and the RBR once each, to clear them. */
#define SETUP_POLLS 2

/* No probe sends this many characters outside loopback. */
#define DAMAGED_CHARACTERS 8

/* QEMU's UART takes a divisor of 0 for about 3500 baud. */
#define QEMU_ZERO_DIVISOR 33

static bool lenient(const SioUart *s)
{
    return sio_lenient(&s->parent_obj);
}

/* Returns whether @mistake is forgiven, and logs it if so. */
static bool forgive(SioUart *s, SioMistake mistake)
{
    if (lenient(s)) {
        sio_lenient_log_use(&s->parent_obj, mistake);
    }
    return lenient(s);
}

/* The same. @damages says that a character is otherwise lost or held up. */
static bool forgive_output(SioUart *s, SioMistake mistake, bool damages)
{
    if (forgive(s, mistake)) {
        return true;
    }
    if (damages && ++s->lenient.damaged_characters == DAMAGED_CHARACTERS) {
        sio_lenient_warn_stuck(&s->parent_obj, mistake);
    }
    return false;
}

/*
 * To find a UART, a BIOS enables the THRE interrupt before it has set a format,
 * and Linux enables all four. Neither wants the interrupt that results.
 */
static bool probe_causes_thre(const SioUart *s)
{
    return !s->lenient.has_transmitted &&
           (!s->lcr_written || s->ier == UART_IER_BITS);
}

static bool awaited_interrupt_pending(const SioUart *s)
{
    uint8_t awaited = s->lenient.awaited_interrupts;

    return ((awaited & R_IER_DATA_MASK) && s->rx.count) ||
           ((awaited & R_IER_THRE_MASK) && s->thre_pending &&
            !probe_causes_thre(s));
}

static void unserved_timer_expired(void *opaque)
{
    SioUart *s = opaque;

    if (awaited_interrupt_pending(s)) {
        s->lenient.awaited_interrupts = 0;
        sio_lenient_warn_stuck(&s->parent_obj, SIO_MISTAKE_UART_OUT2);
    }
}

static void update_unserved_timer(SioUart *s)
{
    QEMUTimer *timer = s->lenient.unserved_timer;

    if (!awaited_interrupt_pending(s)) {
        timer_del(timer);
    } else if (!timer_pending(timer)) {
        timer_mod(timer, uart_now() + UNSERVED_NS);
    }
}

bool sio_uart_lenient_irq_pin(SioUart *s)
{
    uint8_t source = uart_interrupt(s);

    if (!s->config.powered && !s->variant->unpowered_irq) {
        return false;
    }
    if (!lenient(s)) {
        update_unserved_timer(s);
        return false;
    }
    if (source != UART_IIR_NONE && !s->parent_obj.irq_level &&
        !(source == UART_IIR_THRE && probe_causes_thre(s))) {
        forgive(s, s->mcr & R_MCR_OUT2_MASK ? SIO_MISTAKE_UART_LOOPBACK_IRQ :
                                              SIO_MISTAKE_UART_OUT2);
    }
    return source != UART_IIR_NONE;
}

/*
 * Only an interrupt that was enabled while OUT2 was clear counts as awaited. To
 * clear OUT2 afterwards is a usual way to turn the interrupts off.
 */
void sio_uart_lenient_enables_changed(SioUart *s, uint8_t enabled)
{
    UartLenient *l = &s->lenient;

    l->awaited_interrupts = (l->awaited_interrupts | enabled) & s->ier;
    if (lenient(s) || l->polls > SETUP_POLLS ||
        (s->mcr & (R_MCR_OUT2_MASK | R_MCR_LOOP_MASK))) {
        l->awaited_interrupts = 0;
    }
    if (!l->awaited_interrupts && l->polls <= SETUP_POLLS) {
        l->polls = 0;
    }
    update_unserved_timer(s);
}

void sio_uart_lenient_note_poll(SioUart *s)
{
    if (++s->lenient.polls > SETUP_POLLS) {
        s->lenient.awaited_interrupts = 0;
    }
}

bool sio_uart_lenient_ignores_lsr_write(SioUart *s)
{
    return s->variant->lsr_writable && forgive(s, SIO_MISTAKE_UART_LSR_WRITE);
}

uint8_t sio_uart_lenient_fifo_resets(SioUart *s, uint8_t value)
{
    uint8_t resets = value & (R_FCR_RX_RESET_MASK | R_FCR_TX_RESET_MASK);

    /* With DLAB set, this is a probe for the registers of later UARTs. */
    return resets && !(s->lcr & R_LCR_DLAB_MASK) &&
                   forgive(s, SIO_MISTAKE_UART_FIFO_RESET) ?
               resets :
               0;
}

uint8_t sio_uart_lenient_empty_rbr(SioUart *s)
{
    if (s->rbr && uart_fifo_mode(s) && forgive(s, SIO_MISTAKE_UART_EMPTY_RBR)) {
        s->rbr = 0;
    }
    return s->rbr;
}

/* SMSC defines a divisor of 0, so on its chips that is no mistake. */
static bool zero_divisor_undefined(const SioUart *s)
{
    return s->variant->sections.zero_divisor;
}

uint32_t sio_uart_lenient_zero_divisor(const SioUart *s)
{
    return lenient(s) && zero_divisor_undefined(s) ? QEMU_ZERO_DIVISOR :
                                                     s->variant->zero_divisor;
}

bool sio_uart_lenient_sends_in_break(SioUart *s)
{
    return !uart_loopback(s) && forgive(s, SIO_MISTAKE_UART_BREAK);
}

/* Until the LCR is written, seabios-compat stands in for a BIOS's set-up. */
static bool exceeds_word_length(const SioUart *s, uint8_t byte)
{
    return (byte & ~uart_word_mask(s)) &&
           (s->lcr_written || !s->parent_obj.options.seabios_compat);
}

void sio_uart_lenient_note_received(SioUart *s, uint8_t byte)
{
    if (exceeds_word_length(s, byte)) {
        forgive(s, SIO_MISTAKE_UART_WORD_LENGTH);
    }
    if (!s->divisor && zero_divisor_undefined(s)) {
        forgive(s, SIO_MISTAKE_UART_ZERO_DIVISOR);
    }
}

/* Is it only the baud rate, and not the backend, that keeps the THR full? */
static bool outruns_baud_rate(const SioUart *s)
{
    return uart_fifo_full(s, &s->tx) &&
           uart_is_scheduled(s, UART_EVENT_TRANSMIT) && uart_clock_runs(s) &&
           !uart_infrared(s);
}

bool sio_uart_lenient_note_written(SioUart *s, uint8_t byte)
{
    s->lenient.has_transmitted = true;
    if (uart_loopback(s)) {
        return false;
    }
    if (exceeds_word_length(s, byte)) {
        /* On a 7-bit line it is normal for the UART to drop the top bit. */
        forgive_output(s, SIO_MISTAKE_UART_WORD_LENGTH, uart_data_bits(s) < 7);
    }
    if (!s->divisor && zero_divisor_undefined(s)) {
        /* With timing=fast the rate does not hold up the transmitter. */
        forgive_output(s, SIO_MISTAKE_UART_ZERO_DIVISOR, uart_real_time(s));
    }
    return outruns_baud_rate(s) &&
           forgive_output(s, SIO_MISTAKE_UART_THR_FULL, true);
}

void sio_uart_lenient_reset(SioUart *s)
{
    s->lenient = (UartLenient){ .unserved_timer = s->lenient.unserved_timer };
    timer_del(s->lenient.unserved_timer);
}

void sio_uart_lenient_init(SioUart *s)
{
    s->lenient.unserved_timer =
        timer_new_ns(QEMU_CLOCK_VIRTUAL, unserved_timer_expired, s);
}

void sio_uart_lenient_destroy(SioUart *s)
{
    g_clear_pointer(&s->lenient.unserved_timer, timer_free);
}
