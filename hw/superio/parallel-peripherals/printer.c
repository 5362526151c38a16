/*
 * A printer that prints to a character device: the QOM device, and the
 * compatibility (Centronics) mode.
 *
 * It prints whatever the levels of /INIT and /SELECTIN, since a reset of the
 * port leaves it deselected and in reset, and SeaBIOS changes neither.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "printer.h"

#define DEFAULT_DEVICE_ID "MFG:QEMU;MDL:Super I/O printer;CMD:TEXT;CLS:PRINTER;"

/* Linux reads an ID into 1 KiB. */
#define MAX_DEVICE_ID 1000

/* No datasheet describes the printer: we chose these for timing=real. */
#define WORK_NS (5 * SCALE_US)
#define ACK_NS (5 * SCALE_US)

static SioPrinter *printer_of(SioPeripheral *peripheral)
{
    return container_of(peripheral, SioPrinter, parent_obj);
}

static inline uint32_t printer_pins(const SioPrinter *p)
{
    uint32_t idle = printer_idle_status(p) | SIO_PINS_RELEASED;

    switch (p->phase) {
    case PRINTER_READY:
        return idle;
    case PRINTER_STROBED:
    case PRINTER_WORKING:
        return idle | SIO_PIN_BUSY;
    case PRINTER_ACKNOWLEDGING:
        return (idle | SIO_PIN_BUSY) & ~SIO_PIN_NACK;
    default:
        return sio_printer_1284_pins(p);
    }
}

static void printer_enter(SioPrinter *p, PrinterPhase phase,
                          int64_t duration_ns)
{
    p->phase = phase;
    if (duration_ns && sio_peripheral_real_time(&p->parent_obj)) {
        sio_pin_timer_start(&p->timer, duration_ns);
    }
}

/* Goes on to the next phase of a handshake. False if that is up to the port. */
static bool printer_step(SioPrinter *p)
{
    uint32_t port = sio_peripheral_inputs(&p->parent_obj);

    if (sio_pin_timer_running(&p->timer)) {
        return false;
    }
    switch (p->phase) {
    case PRINTER_READY:
        return !(port & SIO_PIN_NAUTOFD) && sio_printer_1284_step(p);
    case PRINTER_STROBED:
        if (!(port & SIO_PIN_NSTROBE) || printer_stalled(p)) {
            return false;
        }
        printer_enter(p, PRINTER_WORKING, WORK_NS);
        return true;
    case PRINTER_WORKING:
        p->ack_pulse_unread = true;
        printer_enter(p, PRINTER_ACKNOWLEDGING, ACK_NS);
        return true;
    case PRINTER_ACKNOWLEDGING:
        printer_enter(p, PRINTER_READY, 0);
        return true;
    default:
        return sio_printer_1284_step(p);
    }
}

static void printer_update(SioPrinter *p)
{
    do {
        sio_peripheral_drive(&p->parent_obj, printer_pins(p));
    } while (printer_step(p));
}

static bool printer_takes_strobe(const SioPrinter *p)
{
    return !p->pending_count &&
           (likely(!p->faults.count) || sio_printer_strobe_in_grace(p));
}

static void __attribute__((noinline))
printer_control_changed(SioPrinter *p, uint32_t changed)
{
    uint32_t port = sio_peripheral_inputs(&p->parent_obj);
    uint32_t fell = changed & ~port;

    if (fell & (SIO_PIN_NSTROBE | SIO_PIN_NINIT)) {
        p->ack_pulse_unread = false;
    }

    /* A driver that knows nothing of IEEE 1284 has taken over the port. */
    if (p->phase == PRINTER_TERMINATING &&
        (fell & (SIO_PIN_NSTROBE | SIO_PIN_NINIT))) {
        p->phase = PRINTER_READY;
    }
    if ((fell & SIO_PIN_NSTROBE) && p->phase <= PRINTER_ACKNOWLEDGING &&
        printer_takes_strobe(p)) {
        sio_pin_timer_stop(&p->timer);
        printer_enter(p, PRINTER_STROBED, 0);
        printer_print(p, port & SIO_PINS_DATA, 1);
    }
    printer_update(p);
    p->status_shown = 0;
}

/* Can nothing delay or refuse the byte in hand, or the next one? */
static bool printer_is_unhindered(const SioPrinter *p)
{
    return !sio_peripheral_real_time(&p->parent_obj) && !p->faults.count &&
           !p->pending_count && sio_output_room(&p->output) > 1;
}

static inline void printer_show(SioPrinter *p, PrinterPhase phase,
                                uint32_t toggled)
{
    p->phase = phase;
    sio_peripheral_drive(&p->parent_obj,
                         (PRINTER_READY_STATUS | SIO_PINS_RELEASED) ^ toggled);
}

/*
 * These two do what printer_control_changed() would at the edges of /STROBE, if
 * the printer is unhindered. Nearly every byte is printed so.
 */
static void __attribute__((noinline)) printer_take_at_once(SioPrinter *p)
{
    p->ack_pulse_unread = false;
    p->pending_byte = sio_peripheral_inputs(&p->parent_obj) & SIO_PINS_DATA;
    printer_show(p, PRINTER_STROBED, SIO_PIN_BUSY);
    sio_output_put(&p->output, p->pending_byte);
}

static void __attribute__((noinline)) printer_acknowledge_at_once(SioPrinter *p)
{
    p->ack_pulse_unread = true;
    printer_show(p, PRINTER_ACKNOWLEDGING, SIO_PIN_BUSY | SIO_PIN_NACK);
    printer_show(p, PRINTER_READY, 0);
}

static void printer_port_changed(SioPeripheral *peripheral, uint32_t changed)
{
    SioPrinter *p = printer_of(peripheral);
    uint32_t port = sio_peripheral_inputs(peripheral);

    if (!(changed & SIO_PINS_CONTROL)) {
        return;
    }
    /* A low /AUTOFD can begin an IEEE 1284 negotiation. */
    if (changed == SIO_PIN_NSTROBE && (port & SIO_PIN_NAUTOFD) &&
        printer_is_unhindered(p)) {
        p->status_shown = 0;
        if (!(port & SIO_PIN_NSTROBE) && p->phase == PRINTER_READY) {
            printer_take_at_once(p);
            return;
        }
        if ((port & SIO_PIN_NSTROBE) && p->phase == PRINTER_STROBED) {
            printer_acknowledge_at_once(p);
            return;
        }
    }
    printer_control_changed(p, changed);
}

/* A guest that polls need not wait for a late timer. */
static void __attribute__((noinline)) printer_catch_up(SioPrinter *p)
{
    while (sio_pin_timer_running(&p->timer) &&
           sio_pin_timer_catch_up(&p->timer)) {
        /* The condition does the work. */
    }
}

/*
 * SeaBIOS polls for the /ACK pulse, and others wait for the interrupt at its
 * end. So a pulse that took no time, or that a late timer cut short, is over on
 * the pin but shows in one more status read. BUSY lasts as long as the pulse,
 * and MS-DOS's MODE takes it for an error if it does not.
 */
static uint32_t printer_sense(SioPeripheral *peripheral, uint32_t mask)
{
    SioPrinter *p = printer_of(peripheral);
    uint32_t pins;

    if (!(mask & SIO_PINS_STATUS)) {
        return peripheral->pins;
    }
    if (unlikely(sio_pin_timer_running(&p->timer))) {
        printer_catch_up(p);
    }
    pins = peripheral->pins;
    if (p->ack_pulse_unread && p->phase <= PRINTER_ACKNOWLEDGING) {
        pins = (pins | SIO_PIN_BUSY) & ~SIO_PIN_NACK;
    }
    p->ack_pulse_unread = false;
    p->status_shown = pins;
    if (unlikely(p->faults.count)) {
        sio_printer_faults_seen(p);
        printer_update(p);
    }
    return pins;
}

static void printer_timer_expired(void *opaque)
{
    SioPrinter *p = opaque;

    if (p->phase == PRINTER_ACKNOWLEDGING && !sio_pin_timer_late(&p->timer)) {
        p->ack_pulse_unread = false;
    }
    printer_update(p);
}

static void printer_output_drained(void *opaque)
{
    SioPrinter *p = opaque;

    printer_print_pending(p);
    printer_update(p);
}

static void printer_faults_changed(Object *obj)
{
    SioPrinter *p = SIO_PRINTER(obj);

    sio_printer_start_fault_grace(p);
    printer_update(p);
}

/* Input taken while the machine is stopped would miss a migration. */
static int printer_can_receive(void *opaque)
{
    const SioPrinter *p = opaque;

    return runstate_is_running() ? PRINTER_INPUT_SIZE - p->input_used : 0;
}

static void printer_receive(void *opaque, const uint8_t *buf, int size)
{
    SioPrinter *p = opaque;

    size = MIN(size, PRINTER_INPUT_SIZE - p->input_used);
    memcpy(p->input + p->input_used, buf, size);
    p->input_used += size;
    printer_update(p);
}

static void printer_chardev_event(void *opaque, QEMUChrEvent event)
{
    SioPrinter *p = opaque;

    sio_output_event(&p->output, event);
}

static void printer_run_state_changed(void *opaque, bool running,
                                      RunState state)
{
    SioPrinter *p = opaque;

    if (running) {
        qemu_chr_fe_accept_input(&p->chr);
    }
}

static void printer_reset(SioPeripheral *peripheral)
{
    SioPrinter *p = printer_of(peripheral);

    sio_pin_timer_stop(&p->timer);
    p->phase = PRINTER_READY;
    p->ack_pulse_unread = false;
    p->status_shown = 0;
    p->ecp_byte_answered = false;
    sio_peripheral_drive(peripheral, printer_pins(p));
}

static bool printer_plug(SioPeripheral *peripheral, Error **errp)
{
    SioPrinter *p = printer_of(peripheral);
    const char *id = p->device_id ? p->device_id : DEFAULT_DEVICE_ID;
    size_t length = strlen(id);
    uint16_t header = cpu_to_be16(length + sizeof(header));

    if (length > MAX_DEVICE_ID) {
        error_setg(errp, "device-id has %zu bytes: shorten it to %d", length,
                   MAX_DEVICE_ID);
        return false;
    }
    p->id = g_byte_array_new();
    g_byte_array_append(p->id, (const uint8_t *)&header, sizeof(header));
    g_byte_array_append(p->id, (const uint8_t *)id, length);

    sio_pin_timer_init(&p->timer, peripheral->bus, printer_timer_expired, p);
    sio_output_init(&p->output, &p->chr, printer_output_drained, p);
    p->run_state =
        qemu_add_vm_change_state_handler(printer_run_state_changed, p);
    qemu_chr_fe_set_handlers(&p->chr, printer_can_receive, printer_receive,
                             printer_chardev_event, NULL, p, NULL, true);
    return true;
}

static void printer_unplug(SioPeripheral *peripheral)
{
    SioPrinter *p = printer_of(peripheral);

    sio_output_destroy(&p->output);
    qemu_chr_fe_deinit(&p->chr, false);
    qemu_del_vm_change_state_handler(p->run_state);
    sio_pin_timer_destroy(&p->timer);
    g_byte_array_unref(p->id);
}

static SioProperty printer_properties[] = {
    DEFINE_PROP_CHR("chardev", SioPrinter, chr),
    DEFINE_PROP_STRING("device-id", SioPrinter, device_id),
    DEFINE_PROP_BOOL("ieee1284", SioPrinter, ieee1284, true), SIO_PROP_END
};

static void printer_init(Object *obj)
{
    sio_faults_init(&SIO_PRINTER(obj)->faults, obj, sio_printer_fault_kinds,
                    printer_faults_changed);
}

static void printer_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "IEEE 1284 printer for a Super I/O's parallel port";
    dc->vmsd = &sio_printer_vmstate;
    device_class_set_props(dc, printer_properties);
    object_class_property_set_description(
        oc, "chardev", "Takes what is printed, and feeds the reverse channel");
    object_class_property_set_description(
        oc, "device-id", "The IEEE 1284 device ID, without its length");
    object_class_property_set_description(
        oc, "ieee1284", "Answer negotiation; off is a Centronics printer");
    pc->plug = printer_plug;
    pc->unplug = printer_unplug;
    pc->reset = printer_reset;
    pc->port_changed = printer_port_changed;
    pc->sense = printer_sense;
}

static const TypeInfo printer_types[] = {
    {
        .name = TYPE_SIO_PRINTER,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioPrinter),
        .instance_init = printer_init,
        .class_init = printer_class_init,
    },
};

DEFINE_TYPES(printer_types)
