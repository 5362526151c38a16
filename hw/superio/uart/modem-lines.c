/*
 * Changes of the modem inputs that come from outside the guest: the modem-lines
 * property, and a host port that rings while the machine is suspended.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "internal.h"

/* A ring can wake a suspended machine, in which virtual timers do not run. */
static void poll_while_suspended(void *opaque)
{
    SioUart *s = opaque;

    if (s->config.wake_on_ring && s->wire.kind == UART_BACKEND_HOST_PORT &&
        runstate_check(RUN_STATE_SUSPENDED)) {
        sio_uart_update_modem_inputs(s);
        uart_update_outputs(s);
        timer_mod(s->suspend_poll_timer,
                  qemu_clock_get_ns(QEMU_CLOCK_REALTIME) + UART_MODEM_POLL_NS);
    }
}

static void machine_suspended(Notifier *notifier, void *data)
{
    timer_mod(container_of(notifier, SioUart, suspend)->suspend_poll_timer, 0);
}

void sio_uart_modem_lines_init(SioUart *s)
{
    s->suspend_poll_timer =
        timer_new_ns(QEMU_CLOCK_REALTIME, poll_while_suspended, s);
    s->suspend.notify = machine_suspended;
    qemu_register_suspend_notifier(&s->suspend);
}

void sio_uart_modem_lines_destroy(SioUart *s)
{
    notifier_remove(&s->suspend);
    g_clear_pointer(&s->suspend_poll_timer, timer_free);
}

static char *get_modem_lines(Object *obj, Error **errp)
{
    SioUart *s = SIO_UART(obj);
    const char *names[UART_MODEM_INPUTS + 1] = {};
    size_t count = 0;

    if (s->modem_lines == UART_MODEM_LINES_AUTO) {
        return g_strdup("auto");
    }
    for (size_t i = 0; i < UART_MODEM_INPUTS; i++) {
        if (s->modem_lines & sio_uart_modem_inputs[i].msr) {
            names[count++] = sio_uart_modem_inputs[i].name;
        }
    }
    return count ? g_strjoinv("+", (char **)names) : g_strdup("none");
}

/* Returns -1 for a list with an unknown name in it. */
static int parse_modem_lines(const char *value)
{
    g_auto(GStrv) names = g_strsplit(value, "+", UART_MODEM_INPUTS);
    unsigned known = 0;
    int lines = 0;

    if (g_str_equal(value, "auto")) {
        return UART_MODEM_LINES_AUTO;
    }
    if (g_str_equal(value, "none")) {
        return 0;
    }
    for (size_t i = 0; i < UART_MODEM_INPUTS; i++) {
        if (g_strv_contains((const char **)names,
                            sio_uart_modem_inputs[i].name)) {
            lines |= sio_uart_modem_inputs[i].msr;
            known++;
        }
    }
    return known && known == g_strv_length(names) ? lines : -1;
}

static void set_modem_lines(Object *obj, const char *value, Error **errp)
{
    SioUart *s = SIO_UART(obj);
    int lines = parse_modem_lines(value);

    if (lines < 0) {
        error_setg(errp, "modem-lines must be auto, none, or some of cts, "
                         "dsr, ri and dcd joined by '+'");
        return;
    }
    s->modem_lines = lines;
    if (DEVICE(s)->realized) {
        uart_catch_up(s);
        sio_uart_update_modem_inputs(s);
        uart_update_outputs(s);
    }
}

void sio_uart_modem_lines_class_init(ObjectClass *klass)
{
    object_class_property_add_str(klass, "modem-lines", get_modem_lines,
                                  set_modem_lines);
    object_class_property_set_description(
        klass, "modem-lines",
        "The active modem inputs, such as cts+dsr+ri+dcd or none; auto takes "
        "them from the backend");
}
