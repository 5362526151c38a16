/*
 * What the UART's pins carry besides data: line settings, break, modem lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"
#include "trace.h"

const UartModemInput sio_uart_modem_inputs[UART_MODEM_INPUTS] = {
    { "cts", R_MSR_CTS_MASK, R_MCR_RTS_MASK, CHR_TIOCM_CTS },
    { "dsr", R_MSR_DSR_MASK, R_MCR_DTR_MASK, CHR_TIOCM_DSR },
    { "ri", R_MSR_RI_MASK, R_MCR_OUT1_MASK, CHR_TIOCM_RI },
    { "dcd", R_MSR_DCD_MASK, R_MCR_OUT2_MASK, CHR_TIOCM_CAR },
};

static bool pins_powered(const SioUart *s)
{
    return s->config.powered ||
           (s->variant->unpowered_modem_pins && !s->config.block_inputs);
}

static void pins_set_line_settings(SioUart *s)
{
    static const char *const encodings[] = { "wire", "IrDA", "ASK" };
    bool even = s->lcr & R_LCR_EVEN_MASK;
    bool two_stop_bits = s->lcr & R_LCR_STOP_BITS_MASK;
    const char *parity = "none";
    QEMUSerialSetParams params = {
        .speed = sio_uart_nominal_baud(s),
        .parity = 'N',
        .data_bits = uart_data_bits(s),
        .stop_bits = two_stop_bits ? 2 : 1,
    };
    uint64_t line = deposit64(params.speed, 32, 8, s->lcr & UART_LCR_FORMAT);

    if (s->lcr & R_LCR_PARITY_MASK) {
        /* A chardev has no stick parity, but the frame length is right. */
        params.parity = even ? 'E' : 'O';
        parity = s->lcr & R_LCR_STICK_MASK ? (even ? "space" : "mark") :
                                             (even ? "even" : "odd");
    }
    if (s->backend) {
        sio_uart_backend_set_params(s->backend, &params);
    }

    line = deposit64(line, 40, 8, s->config.encoding);
    if (s->traced_line_settings != line) {
        s->traced_line_settings = line;
        trace_superio_uart_line_settings(
            s->parent_obj.name, params.speed, params.data_bits, parity,
            !two_stop_bits ? "1" : (params.data_bits == 5 ? "1.5" : "2"),
            encodings[s->config.encoding]);
    }
}

static void pins_set_break(SioUart *s, UartBackend *backend, bool driven)
{
    bool break_on =
        driven && backend == s->backend && (s->lcr & R_LCR_BREAK_MASK);

    if (backend->break_on != break_on) {
        trace_superio_uart_break(s->parent_obj.name, break_on);
        sio_uart_backend_set_break(backend, break_on);
    }
}

void sio_uart_update_backends(SioUart *s)
{
    bool driven = pins_powered(s) && !uart_loopback(s);
    bool dtr = driven && (s->mcr & R_MCR_DTR_MASK) && !s->config.lose_dtr_dsr;
    bool rts = driven && (s->mcr & R_MCR_RTS_MASK);
    int outputs = (dtr ? CHR_TIOCM_DTR : 0) | (rts ? CHR_TIOCM_RTS : 0);

    /* Do not pass on the reset values, or a divisor that is half written. */
    if (s->lcr_written && !(s->lcr & R_LCR_DLAB_MASK)) {
        pins_set_line_settings(s);
    }
    pins_set_break(s, &s->wire, driven);
    pins_set_break(s, &s->infrared, driven);
    if (s->wire.modem_outputs != outputs) {
        trace_superio_uart_modem_outputs(s->parent_obj.name, dtr, rts);
        sio_uart_backend_set_outputs(&s->wire, outputs);
    }
}

/* The lines at the connector, as MSR bits. */
static uint8_t modem_inputs_at_connector(SioUart *s)
{
    uint8_t lines = 0;
    int tiocm;

    if (s->modem_lines != UART_MODEM_LINES_AUTO) {
        return s->modem_lines;
    }
    tiocm = sio_uart_backend_inputs(&s->wire);
    for (size_t i = 0; i < UART_MODEM_INPUTS; i++) {
        lines |= tiocm & sio_uart_modem_inputs[i].tiocm ?
                     sio_uart_modem_inputs[i].msr :
                     0;
    }
    return lines;
}

/* The lines that reach the MSR. */
static uint8_t modem_inputs_at_msr(const SioUart *s, uint8_t connector)
{
    uint8_t lines = 0;

    if (uart_loopback(s)) {
        for (size_t i = 0; i < UART_MODEM_INPUTS; i++) {
            if (s->mcr & sio_uart_modem_inputs[i].loopback_source) {
                lines |= sio_uart_modem_inputs[i].msr;
            }
        }
        return lines;
    }
    if (!pins_powered(s)) {
        uint8_t live = s->variant->unpowered_ring ? R_MSR_RI_MASK : 0;

        lines = (s->msr & UART_MSR_LINES & ~live) | (connector & live);
        return s->config.block_inputs ? 0 : lines;
    }
    /* PC87334 Table 1-2. */
    if (uart_infrared(s) && s->variant->infrared_fixes_modem_inputs) {
        return R_MSR_CTS_MASK | R_MSR_DSR_MASK;
    }
    return connector | (s->config.lose_dtr_dsr ? R_MSR_DSR_MASK : 0);
}

/*
 * A host port cannot tell us when its lines change. A read of the MSR asks it,
 * so we poll only while a change could interrupt or wake the guest.
 */
static void pins_schedule_poll(SioUart *s)
{
    bool interrupts = (s->ier & R_IER_MODEM_MASK) && !uart_loopback(s) &&
                      (pins_powered(s) || s->variant->unpowered_ring);

    if (s->wire.kind != UART_BACKEND_HOST_PORT ||
        s->modem_lines != UART_MODEM_LINES_AUTO ||
        !(interrupts || s->config.wake_on_ring)) {
        uart_schedule(s, UART_EVENT_MODEM_POLL, UART_NEVER);
    } else if (!uart_is_scheduled(s, UART_EVENT_MODEM_POLL)) {
        uart_schedule(s, UART_EVENT_MODEM_POLL,
                      uart_now() + UART_MODEM_POLL_NS);
    }
}

void sio_uart_update_modem_inputs(SioUart *s)
{
    uint8_t connector = modem_inputs_at_connector(s);
    uint8_t lines = modem_inputs_at_msr(s, connector);
    uint8_t changed = (s->msr ^ lines) & UART_MSR_LINES;
    bool ringing = connector & R_MSR_RI_MASK;

    if (changed) {
        /* RI's delta bit, TERI, is set only at the end of a ring. */
        changed &= ~(lines & R_MSR_RI_MASK);
        s->msr =
            lines | (s->msr & UART_MSR_DELTAS) | UART_MSR_DELTA_OF(changed);
        trace_superio_uart_modem_inputs(
            s->parent_obj.name, FIELD_EX8(lines, MSR, CTS),
            FIELD_EX8(lines, MSR, DSR), FIELD_EX8(lines, MSR, RI),
            FIELD_EX8(lines, MSR, DCD));
    }
    if (s->ringing != ringing) {
        s->ringing = ringing;
        qemu_set_irq(s->ring_output, ringing);
    }
    pins_schedule_poll(s);
}
