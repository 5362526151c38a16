/*
 * What the UART's pins carry besides data: line settings, break, modem lines.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "internal.h"
#include "trace.h"

/* A host port cannot tell us when its lines change. */
#define MODEM_POLL_NS (10 * SCALE_MS)

static const struct {
    const char *name;
    uint8_t msr;
    uint8_t looped_mcr;
    int tiocm;
} modem_inputs[] = {
    { "cts", R_MSR_CTS_MASK, R_MCR_RTS_MASK, CHR_TIOCM_CTS },
    { "dsr", R_MSR_DSR_MASK, R_MCR_DTR_MASK, CHR_TIOCM_DSR },
    { "ri", R_MSR_RI_MASK, R_MCR_OUT1_MASK, CHR_TIOCM_RI },
    { "dcd", R_MSR_DCD_MASK, R_MCR_OUT2_MASK, CHR_TIOCM_CAR },
};

static bool pins_alive(const SioUart *s)
{
    return s->config.powered ||
           (s->variant->unpowered_modem_pins && !s->config.block_inputs);
}

static void pins_set_line(SioUart *s)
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
        /* A backend knows no stick parity, but at least the frame is right. */
        params.parity = even ? 'E' : 'O';
        parity = s->lcr & R_LCR_STICK_MASK ? (even ? "space" : "mark") :
                                             (even ? "even" : "odd");
    }
    if (s->link) {
        sio_uart_link_set_params(s->link, &params);
    }

    line = deposit64(line, 40, 8, s->config.encoding);
    if (s->traced_line != line) {
        s->traced_line = line;
        trace_superio_uart_line_settings(
            s->parent_obj.name, params.speed, params.data_bits, parity,
            !two_stop_bits ? "1" : (params.data_bits == 5 ? "1.5" : "2"),
            encodings[s->config.encoding]);
    }
}

static void pins_set_break(SioUart *s, UartLink *link, bool driven)
{
    bool spacing = driven && link == s->link && (s->lcr & R_LCR_BREAK_MASK);

    if (link->spacing != spacing) {
        trace_superio_uart_break(s->parent_obj.name, spacing);
        sio_uart_link_set_break(link, spacing);
    }
}

void sio_uart_drive_pins(SioUart *s)
{
    bool driven = pins_alive(s) && !uart_loopback(s);
    bool dtr = driven && (s->mcr & R_MCR_DTR_MASK) && !s->config.lose_dtr_dsr;
    bool rts = driven && (s->mcr & R_MCR_RTS_MASK);
    int outputs = (dtr ? CHR_TIOCM_DTR : 0) | (rts ? CHR_TIOCM_RTS : 0);

    /* Spare the backend the reset values, and half-written divisors. */
    if (s->lcr_written && !(s->lcr & R_LCR_DLAB_MASK)) {
        pins_set_line(s);
    }
    pins_set_break(s, &s->wire, driven);
    pins_set_break(s, &s->infrared, driven);
    if (s->wire.outputs != outputs) {
        trace_superio_uart_modem_outputs(s->parent_obj.name, dtr, rts);
        sio_uart_link_set_outputs(&s->wire, outputs);
    }
}

/* The lines at the connector, as MSR bits. */
static uint8_t pins_connector(SioUart *s)
{
    uint8_t lines = 0;
    int tiocm;

    if (s->modem_lines != UART_MODEM_LINES_AUTO) {
        return s->modem_lines;
    }
    tiocm = sio_uart_link_inputs(&s->wire);
    for (size_t i = 0; i < ARRAY_SIZE(modem_inputs); i++) {
        lines |= tiocm & modem_inputs[i].tiocm ? modem_inputs[i].msr : 0;
    }
    return lines;
}

/* The lines that reach the MSR. */
static uint8_t pins_seen(const SioUart *s, uint8_t connector)
{
    uint8_t lines = 0;

    if (uart_loopback(s)) {
        for (size_t i = 0; i < ARRAY_SIZE(modem_inputs); i++) {
            if (s->mcr & modem_inputs[i].looped_mcr) {
                lines |= modem_inputs[i].msr;
            }
        }
        return lines;
    }
    if (!pins_alive(s)) {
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

/* Only an interrupt needs polling for: a read of the MSR looks for itself. */
static void pins_schedule_poll(SioUart *s)
{
    bool interrupts = (s->ier & R_IER_MODEM_MASK) && !uart_loopback(s) &&
                      (pins_alive(s) || s->variant->unpowered_ring);

    if (s->wire.kind != UART_LINK_HOST_PORT ||
        s->modem_lines != UART_MODEM_LINES_AUTO ||
        !(interrupts || s->config.wake_on_ring)) {
        uart_set_due(s, UART_EVENT_MODEM_POLL, UART_NEVER);
    } else if (!uart_is_due(s, UART_EVENT_MODEM_POLL)) {
        uart_set_due(s, UART_EVENT_MODEM_POLL, uart_now() + MODEM_POLL_NS);
    }
}

void sio_uart_sense_pins(SioUart *s)
{
    uint8_t connector = pins_connector(s);
    uint8_t lines = pins_seen(s, connector);
    uint8_t changed = (s->msr ^ lines) & UART_MSR_LINES;
    bool ringing = connector & R_MSR_RI_MASK;

    if (changed) {
        /* A ring counts when it ends. */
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
        qemu_set_irq(s->ring, ringing);
    }
    pins_schedule_poll(s);
}

void sio_uart_modem_poll_event(SioUart *s, int64_t when_ns)
{
    sio_uart_sense_pins(s);
}

/* Virtual timers do not run while the machine sleeps, and a ring wakes it. */
static void pins_poll_asleep(void *opaque)
{
    SioUart *s = opaque;

    if (s->config.wake_on_ring && s->wire.kind == UART_LINK_HOST_PORT &&
        runstate_check(RUN_STATE_SUSPENDED)) {
        sio_uart_sense_pins(s);
        sio_uart_leave(s);
        timer_mod(s->sleep_poll,
                  qemu_clock_get_ns(QEMU_CLOCK_REALTIME) + MODEM_POLL_NS);
    }
}

static void pins_suspended(Notifier *notifier, void *data)
{
    timer_mod(container_of(notifier, SioUart, suspend)->sleep_poll, 0);
}

void sio_uart_pins_init(SioUart *s)
{
    s->sleep_poll = timer_new_ns(QEMU_CLOCK_REALTIME, pins_poll_asleep, s);
    s->suspend.notify = pins_suspended;
    qemu_register_suspend_notifier(&s->suspend);
}

void sio_uart_pins_destroy(SioUart *s)
{
    notifier_remove(&s->suspend);
    g_clear_pointer(&s->sleep_poll, timer_free);
}

static char *pins_get_modem_lines(Object *obj, Error **errp)
{
    SioUart *s = SIO_UART(obj);
    const char *names[ARRAY_SIZE(modem_inputs) + 1] = {};
    size_t count = 0;

    if (s->modem_lines == UART_MODEM_LINES_AUTO) {
        return g_strdup("auto");
    }
    for (size_t i = 0; i < ARRAY_SIZE(modem_inputs); i++) {
        if (s->modem_lines & modem_inputs[i].msr) {
            names[count++] = modem_inputs[i].name;
        }
    }
    return count ? g_strjoinv("+", (char **)names) : g_strdup("none");
}

/* Returns -1 for a list with an unknown name in it. */
static int pins_parse_modem_lines(const char *value)
{
    g_auto(GStrv) names = g_strsplit(value, "+", ARRAY_SIZE(modem_inputs));
    unsigned known = 0;
    int lines = 0;

    if (g_str_equal(value, "auto")) {
        return UART_MODEM_LINES_AUTO;
    }
    if (g_str_equal(value, "none")) {
        return 0;
    }
    for (size_t i = 0; i < ARRAY_SIZE(modem_inputs); i++) {
        if (g_strv_contains((const char **)names, modem_inputs[i].name)) {
            lines |= modem_inputs[i].msr;
            known++;
        }
    }
    return known && known == g_strv_length(names) ? lines : -1;
}

static void pins_set_modem_lines(Object *obj, const char *value, Error **errp)
{
    SioUart *s = SIO_UART(obj);
    int lines = pins_parse_modem_lines(value);

    if (lines < 0) {
        error_setg(errp, "modem-lines must be auto, none, or some of cts, "
                         "dsr, ri and dcd joined by '+'");
        return;
    }
    s->modem_lines = lines;
    if (DEVICE(s)->realized) {
        sio_uart_enter(s);
        sio_uart_sense_pins(s);
        sio_uart_leave(s);
    }
}

void sio_uart_pins_class_init(ObjectClass *klass)
{
    object_class_property_add_str(klass, "modem-lines", pins_get_modem_lines,
                                  pins_set_modem_lines);
    object_class_property_set_description(
        klass, "modem-lines",
        "The active modem inputs, such as cts+dsr+ri+dcd or none; auto takes "
        "them from the backend");
}
