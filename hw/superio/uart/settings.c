/*
 * What follows from the UART's settings: its registers, its chip's
 * configuration and its backends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"

static UartBackend *choose_backend(SioUart *s)
{
    bool infrared =
        uart_infrared(s) || s->config.pins == SIO_UART_PINS_INFRARED;

    if (s->config.pins == SIO_UART_PINS_NONE) {
        return NULL;
    }
    return infrared && s->infrared.kind != UART_BACKEND_NONE ? &s->infrared :
                                                               &s->wire;
}

void sio_uart_decode_settings(SioUart *s)
{
    const SioUartVariant *variant = s->variant;
    /*
     * A PC's BIOS leaves a usable word length behind. SeaBIOS leaves the five
     * bits of reset, and guests that were tried only on QEMU never set one.
     */
    bool lcr_unset = s->parent_obj.options.seabios_compat && !s->lcr_written;
    bool break_on = s->lcr & R_LCR_BREAK_MASK;
    bool pin_enabled = (s->mcr & R_MCR_OUT2_MASK) &&
                       (!uart_loopback(s) || variant->irq_in_loopback);

    s->backend = choose_backend(s);
    s->wire.discard_input = uart_real_time(s) && s->backend != &s->wire;
    s->infrared.discard_input = uart_real_time(s) && s->backend != &s->infrared;
    /* lenient.c logs each byte that needs the wider mask. */
    s->data_mask =
        lcr_unset || sio_lenient(&s->parent_obj) ? 0xff : uart_word_mask(s);
    s->tick_period = sio_uart_tick_period(s);

    s->registers_respond = s->config.powered || variant->unpowered_registers;
    s->irq_driven =
        pin_enabled && (s->config.powered || variant->unpowered_irq);
    s->ring_interrupts = pin_enabled && variant->unpowered_ring;
    s->rx_enabled = s->backend && uart_clock_runs(s) && !uart_loopback(s) &&
                    !uart_infrared_loopback(s) &&
                    !(break_on && uart_half_duplex(s));
    s->tx_immediate = s->rx_enabled && !uart_real_time(s) && !break_on;
}

void sio_uart_settings_changed(SioUart *s)
{
    uint32_t old_period = s->tick_period;

    sio_uart_decode_settings(s);
    if (s->tick_period != old_period) {
        sio_uart_rate_changed(s, old_period);
    }
    sio_uart_tx_update_break(s);
    sio_uart_tx_resume(s);
    sio_uart_update_backends(s);
    sio_uart_update_modem_inputs(s);
    sio_uart_rx_resume(s);
    sio_uart_watch_out2(s);
}
