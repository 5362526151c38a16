/*
 * The datasheet rules that a UART's driver can break.
 *
 * Probes write odd values on purpose, so a setting is reported only once the
 * guest relies on it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/dead-end.h"
#include "internal.h"

/* Far longer than a probe, or a driver that sets IER before MCR, needs. */
#define OUT2_REPORT_DELAY_NS NANOSECONDS_PER_SECOND

#define IRDA_MAX_BAUD 115200
#define ASK_MAX_BAUD 19200

#define uart_misuse(s, rule, ...) \
    sio_misuse(&(s)->parent_obj, (s)->variant->sections.rule, __VA_ARGS__)

static bool out2_blocks(const SioUart *s, uint8_t sources)
{
    return (s->ier & sources) && !(s->mcr & R_MCR_OUT2_MASK) &&
           !uart_loopback(s) && !sio_lenient(&s->parent_obj);
}

static void check_out2(SioUart *s, uint8_t sources)
{
    if (out2_blocks(s, sources) && !s->out2_reported) {
        s->out2_reported = true;
        uart_misuse(s, out2,
                    "interrupts are enabled (IER = %02Xh) with OUT2 clear "
                    "(MCR = %02Xh); the IRQ pin is not driven",
                    s->ier, s->mcr);
    }
}

void sio_uart_out2_event(SioUart *s)
{
    check_out2(s, UART_IER_BITS);
}

void sio_uart_watch_out2(SioUart *s)
{
    if (!out2_blocks(s, UART_IER_BITS)) {
        s->out2_reported = false;
        uart_schedule(s, UART_EVENT_OUT2_CHECK, UART_NEVER);
    } else if (sio_misuse_wanted(&s->parent_obj) && !s->out2_reported &&
               !uart_is_scheduled(s, UART_EVENT_OUT2_CHECK)) {
        sio_misuse_remember_instruction(&s->parent_obj);
        uart_schedule(s, UART_EVENT_OUT2_CHECK,
                      uart_now() + OUT2_REPORT_DELAY_NS);
    }
}

static void check_word_length(SioUart *s, uint8_t byte)
{
    if (!s->lcr_written && s->parent_obj.options.seabios_compat &&
        (byte & ~uart_word_mask(s))) {
        sio_report_notice(&s->parent_obj,
                          "LCR was never written, and selects 5 data bits; "
                          "seabios-compat passes all 8");
    }
}

static void check_rate(SioUart *s)
{
    bool ask = s->config.encoding == SIO_UART_ASK;
    unsigned limit = ask ? ASK_MAX_BAUD : IRDA_MAX_BAUD;

    if (s->variant->sections.zero_divisor && sio_uart_divisor_is_zero(s) &&
        !sio_lenient(&s->parent_obj)) {
        uart_misuse(s, zero_divisor,
                    "THR written with a divisor of 0; the clock is divided "
                    "by %u",
                    s->variant->zero_divisor);
    }
    if (s->variant->sections.infrared_rate && uart_infrared(s) &&
        sio_uart_nominal_baud(s) > limit) {
        uart_misuse(s, infrared_rate,
                    "THR written at %u baud, where %s allows %u; the byte is "
                    "sent all the same",
                    sio_uart_nominal_baud(s), ask ? "ASK" : "IrDA", limit);
    }
}

void sio_uart_check_transmit(SioUart *s, uint8_t byte)
{
    if (uart_fifo_full(s, &s->tx)) {
        uart_misuse(s, transmitter_full,
                    "%02Xh written to THR while the transmitter is full; %s",
                    byte,
                    uart_fifo_mode(s) ? "the FIFO refuses it" :
                                        "it replaces the byte that waited");
    } else if (!s->config.powered || !s->config.clocked) {
        sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                     "%02Xh written to THR while the UART has no clock; it "
                     "waits there",
                     byte);
    } else if (s->config.pins == SIO_UART_PINS_NONE && !uart_loopback(s) &&
               !uart_infrared_loopback(s)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_PINS,
                     "%02Xh written to THR; it reaches no pin", byte);
    }
    check_out2(s, R_IER_THRE_MASK);
    check_rate(s);
    if (!uart_loopback(s)) {
        check_word_length(s, byte);
    }
}

void sio_uart_check_receive(SioUart *s)
{
    /* A probe sets all four enables, and input may be waiting at any time. */
    if (s->ier != UART_IER_BITS) {
        check_out2(s, R_IER_DATA_MASK);
    }
}

void sio_uart_check_fcr(SioUart *s, uint8_t value)
{
    uint8_t commands =
        R_FCR_RX_RESET_MASK | R_FCR_TX_RESET_MASK | R_FCR_TRIGGER_MASK;

    /* With DLAB set, this is a probe for the registers of later UARTs. */
    if (!(value & R_FCR_ENABLE_MASK) && (value & commands) &&
        !(s->lcr & R_LCR_DLAB_MASK)) {
        uart_misuse(s, fifo_control,
                    "%02Xh written to FCR, with bit 0 clear; the other bits "
                    "are ignored",
                    value);
    }
}

void sio_uart_check_lsr_write(SioUart *s, uint8_t value)
{
    if (s->variant->sections.lsr_write) {
        uart_misuse(s, lsr_write,
                    "%02Xh written to LSR, which only factory tests should do; "
                    "the receiver's status takes it",
                    value);
    }
}

void sio_uart_check_unpowered_write(SioUart *s, hwaddr offset, uint8_t value)
{
    sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                 "%02Xh written to offset %u while the UART is powered down; "
                 "it is ignored",
                 value, (unsigned)offset);
}
