/*
 * The 16550 UART as a QOM device, and the calls that its chip makes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/main-loop.h"
#include "qemu/module.h"
#include "internal.h"

/* No datasheet gives one. This is 9600 baud, for a guest that sets none. */
#define POWER_UP_DIVISOR 12

static const SioFaultKind uart_fault_kinds[] = {
    [UART_FAULT_PARITY] = { "parity" },
    [UART_FAULT_FRAMING] = { "framing" },
    [UART_FAULT_OVERRUN] = { "overrun" },
    [UART_FAULT_BREAK] = { "break" },
    {},
};

void sio_uart_set_variant(SioUart *s, const SioUartVariant *variant)
{
    s->variant = variant;
}

void sio_uart_configure(SioUart *s, const SioUartConfig *config,
                        uint32_t wake_ns)
{
    uart_catch_up(s);
    s->config = *config;
    sio_uart_clock_configure(s, wake_ns);
    sio_uart_settings_changed(s);
    uart_update_outputs(s);
}

bool sio_uart_attach(SioUart *s, Chardev *chr, Error **errp)
{
    return sio_uart_backend_attach(&s->wire, chr, errp);
}

bool sio_uart_attach_infrared(SioUart *s, Chardev *chr, Error **errp)
{
    return sio_uart_backend_attach(&s->infrared, chr, errp);
}

void sio_uart_set_wakeup(SioUart *s, bool wakeup)
{
    s->wire.wakeup = wakeup;
}

uint8_t sio_uart_fcr(SioUart *s)
{
    return s->fcr;
}

/* Runs @step for a caller in the main loop. */
static void uart_step(SioUart *s, void (*step)(SioUart *s))
{
    uart_catch_up(s);
    step(s);
    uart_update_outputs(s);
}

static void uart_backend_input(void *opaque)
{
    uart_step(opaque, sio_uart_rx_input);
}

static void uart_backend_drained(void *opaque)
{
    uart_step(opaque, sio_uart_tx_resume);
}

static void uart_backend_changed(void *opaque)
{
    uart_step(opaque, sio_uart_settings_changed);
}

static const UartBackendOps uart_backend_ops = {
    .input = uart_backend_input,
    .drained = uart_backend_drained,
    .changed = uart_backend_changed,
};

/* Unlike the other faults, a break does not wait for a character. */
static void uart_faults_changed(Object *owner)
{
    SioUart *s = SIO_UART(owner);

    if (s->backend &&
        sio_fault_strikes(&s->faults, UART_FAULT_BREAK, SIO_FAULT_ANY,
                          SIO_FAULT_ANY, SIO_FAULT_ANY)) {
        sio_uart_backend_add_break(s->backend);
    }
}

/* PC87334 Table 6-3. The divisor and the scratch register keep their values. */
static void uart_reset(SioFunction *fn)
{
    SioUart *s = SIO_UART(fn);

    s->ier = s->fcr = s->lcr = s->mcr = s->lsr_errors = 0;
    s->lcr_written = false;
    s->tx.count = 0;
    s->tx_phase = UART_TX_IDLE;
    s->tx_fifo_had_two = s->thre_pending = s->looped_break = false;
    s->rx_allowed_ns = s->tx_allowed_ns = s->tx_end_ns = 0;
    for (UartEvent e = 0; e < UART_EVENTS; e++) {
        uart_schedule(s, e, UART_NEVER);
    }
    sio_uart_lenient_reset(s);
    sio_uart_rx_clear(s);

    sio_uart_clock_configure(s, 0);
    sio_uart_settings_changed(s);
    s->msr &= UART_MSR_LINES;
    uart_update_outputs(s);
}

static bool uart_busy(SioFunction *fn)
{
    SioUart *s = SIO_UART(fn);

    return s->tx.count || s->tx_phase != UART_TX_IDLE;
}

static void uart_realize(DeviceState *dev, Error **errp)
{
    SioUart *s = SIO_UART(dev);

    if (!s->variant) {
        error_setg(errp, "a " TYPE_SIO_UART " exists only inside a Super I/O");
        return;
    }
    s->divisor = POWER_UP_DIVISOR;
    sio_uart_events_init(s);
    s->refill_bh = qemu_bh_new(uart_backend_input, s);
    sio_uart_lenient_init(s);
    sio_uart_modem_lines_init(s);
    sio_uart_backend_init(&s->wire, &uart_backend_ops, s);
    sio_uart_backend_init(&s->infrared, &uart_backend_ops, s);
    sio_uart_decode_settings(s);
    sio_function_add_ports(&s->parent_obj, &s->ports, &sio_uart_ops, "uart", 0,
                           UART_PORTS);
}

static void uart_unrealize(DeviceState *dev)
{
    SioUart *s = SIO_UART(dev);

    sio_uart_backend_destroy(&s->infrared);
    sio_uart_backend_destroy(&s->wire);
    sio_uart_modem_lines_destroy(s);
    sio_uart_lenient_destroy(s);
    g_clear_pointer(&s->refill_bh, qemu_bh_delete);
    g_clear_pointer(&s->timer, timer_free);
}

static void uart_init(Object *obj)
{
    SioUart *s = SIO_UART(obj);

    s->modem_lines = UART_MODEM_LINES_AUTO;
    sio_faults_init(&s->faults, obj, uart_fault_kinds, uart_faults_changed);
    qdev_init_gpio_out_named(DEVICE(obj), &s->ring_output, "ring", 1);
}

static void uart_class_init(ObjectClass *klass, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(klass);
    SioFunctionClass *fc = SIO_FUNCTION_CLASS(klass);

    dc->desc = "16550 UART of a Super I/O";
    dc->realize = uart_realize;
    dc->unrealize = uart_unrealize;
    dc->vmsd = &sio_uart_vmstate;
    fc->reset = uart_reset;
    fc->busy = uart_busy;
    sio_uart_modem_lines_class_init(klass);
}

static const TypeInfo uart_types[] = {
    {
        .name = TYPE_SIO_UART,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioUart),
        .instance_init = uart_init,
        .class_init = uart_class_init,
    },
};

DEFINE_TYPES(uart_types)
