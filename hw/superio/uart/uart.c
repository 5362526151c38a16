/*
 * The 16550 UART as a device: its life cycle, and its chip's side of it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/main-loop.h"
#include "qemu/module.h"
#include "internal.h"
#include "lenient.h"

/* No datasheet gives one. This is 9600 baud, for a guest that sets none. */
#define POWER_UP_DIVISOR 12

static const SioFaultKind uart_fault_kinds[] = {
    [UART_FAULT_PARITY] = { "parity" },
    [UART_FAULT_FRAMING] = { "framing" },
    [UART_FAULT_OVERRUN] = { "overrun" },
    [UART_FAULT_BREAK] = { "break" },
    {},
};

static UartLink *uart_choose_link(SioUart *s)
{
    bool infrared =
        uart_infrared(s) || s->config.pins == SIO_UART_PINS_INFRARED;

    if (s->config.pins == SIO_UART_PINS_NONE) {
        return NULL;
    }
    return infrared && s->infrared.kind != UART_LINK_NOTHING ? &s->infrared :
                                                               &s->wire;
}

/* Works out what the per-byte paths need. It has no other effect. */
void sio_uart_derive(SioUart *s)
{
    const SioUartVariant *variant = s->variant;
    /*
     * A PC's BIOS leaves a usable word length behind. SeaBIOS leaves the five
     * bits of reset, and guests that were tried only on QEMU never set one.
     */
    bool whole_bytes = s->parent_obj.options.seabios_compat && !s->lcr_written;
    bool spacing = s->lcr & R_LCR_BREAK_MASK;
    bool pin_enabled = (s->mcr & R_MCR_OUT2_MASK) &&
                       (!uart_loopback(s) || variant->irq_in_loopback);

    s->link = uart_choose_link(s);
    s->wire.discard = uart_real_time(s) && s->link != &s->wire;
    s->infrared.discard = uart_real_time(s) && s->link != &s->infrared;
    s->link_mask =
        whole_bytes || sio_lenient(&s->parent_obj) ? 0xff : uart_word_mask(s);
    s->tick_period = sio_uart_tick_period(s);

    s->answers = s->config.powered || variant->unpowered_registers;
    s->irq_driven =
        pin_enabled && (s->config.powered || variant->unpowered_irq);
    s->ring_interrupts = pin_enabled && variant->unpowered_ring;
    s->listening = s->link && uart_clock_runs(s) && !uart_loopback(s) &&
                   !uart_infrared_loopback(s) &&
                   !(spacing && uart_half_duplex(s));
    s->direct = s->listening && !uart_real_time(s) && !spacing;
}

/* After a change to LCR, MCR, the clock, the configuration or a backend. */
void sio_uart_settings_changed(SioUart *s)
{
    uint32_t old_period = s->tick_period;

    sio_uart_derive(s);
    if (s->tick_period != old_period) {
        sio_uart_rate_changed(s, old_period);
    }
    sio_uart_tx_update_break(s);
    sio_uart_tx_resume(s);
    sio_uart_drive_pins(s);
    sio_uart_sense_pins(s);
    sio_uart_rx_resume(s);
    sio_uart_watch_out2(s);
}

void sio_uart_set_variant(SioUart *s, const SioUartVariant *variant)
{
    s->variant = variant;
}

void sio_uart_configure(SioUart *s, const SioUartConfig *config,
                        uint32_t wake_ns)
{
    sio_uart_enter(s);
    s->config = *config;
    sio_uart_clock_configure(s, wake_ns);
    sio_uart_settings_changed(s);
    sio_uart_leave(s);
}

bool sio_uart_attach(SioUart *s, Chardev *chr, Error **errp)
{
    return sio_uart_link_attach(&s->wire, chr, errp);
}

bool sio_uart_attach_infrared(SioUart *s, Chardev *chr, Error **errp)
{
    return sio_uart_link_attach(&s->infrared, chr, errp);
}

void sio_uart_set_wakeup(SioUart *s, bool wakeup)
{
    s->wire.wakeup = wakeup;
}

uint8_t sio_uart_fcr(SioUart *s)
{
    return s->fcr;
}

static void uart_step(SioUart *s, void (*step)(SioUart *s))
{
    sio_uart_enter(s);
    step(s);
    sio_uart_leave(s);
}

static void uart_link_input(void *opaque)
{
    uart_step(opaque, sio_uart_rx_input);
}

static void uart_link_drained(void *opaque)
{
    uart_step(opaque, sio_uart_tx_resume);
}

static void uart_link_changed(void *opaque)
{
    uart_step(opaque, sio_uart_settings_changed);
}

static const UartLinkOps uart_link_ops = {
    .input = uart_link_input,
    .drained = uart_link_drained,
    .changed = uart_link_changed,
};

/* Unlike the other faults, a break needs no character to strike. */
static void uart_faults_changed(Object *owner)
{
    SioUart *s = SIO_UART(owner);

    if (s->link &&
        sio_fault_strikes(&s->faults, UART_FAULT_BREAK, SIO_FAULT_ANY,
                          SIO_FAULT_ANY, SIO_FAULT_ANY)) {
        sio_uart_link_add_break(s->link);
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
    s->tx_held_two = s->thre_pending = s->loop_spacing = false;
    s->rx_allowed_ns = s->tx_allowed_ns = s->tx_end_ns = 0;
    for (UartEvent e = 0; e < UART_EVENTS; e++) {
        uart_set_due(s, e, UART_NEVER);
    }
    sio_uart_lenient_reset(s);
    sio_uart_rx_clear(s);

    sio_uart_clock_configure(s, 0);
    sio_uart_settings_changed(s);
    s->msr &= UART_MSR_LINES;
    sio_uart_leave(s);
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
    sio_uart_clock_init(s);
    s->refill_bh = qemu_bh_new(uart_link_input, s);
    sio_uart_lenient_init(s);
    sio_uart_pins_init(s);
    sio_uart_link_init(&s->wire, &uart_link_ops, s);
    sio_uart_link_init(&s->infrared, &uart_link_ops, s);
    sio_uart_derive(s);
    sio_function_add_ports(&s->parent_obj, &s->ports, &sio_uart_ops, "uart", 0,
                           UART_PORTS);
}

static void uart_unrealize(DeviceState *dev)
{
    SioUart *s = SIO_UART(dev);

    sio_uart_link_destroy(&s->infrared);
    sio_uart_link_destroy(&s->wire);
    sio_uart_pins_destroy(s);
    sio_uart_lenient_destroy(s);
    g_clear_pointer(&s->refill_bh, qemu_bh_delete);
    g_clear_pointer(&s->timer, timer_free);
}

static void uart_init(Object *obj)
{
    SioUart *s = SIO_UART(obj);

    s->modem_lines = UART_MODEM_LINES_AUTO;
    sio_faults_init(&s->faults, obj, uart_fault_kinds, uart_faults_changed);
    qdev_init_gpio_out_named(DEVICE(obj), &s->ring, "ring", 1);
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
    sio_uart_pins_class_init(klass);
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
