/*
 * A printer that prints to a character device: its compatibility mode.
 *
 * It prints whatever the levels of /INIT and /SELECTIN, since the port's reset
 * leaves both against it, and SeaBIOS sets neither.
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

#define READY_CONDITION (SIO_PIN_NACK | SIO_PIN_SELECT | SIO_PIN_NERROR)

enum {
    FAULT_PAPER_OUT,
    FAULT_OFFLINE,
    FAULT_BUSY,
    FAULT_KINDS
};

static const SioFaultKind printer_faults[FAULT_KINDS + 1] = {
    [FAULT_PAPER_OUT] = { "paper-out" },
    [FAULT_OFFLINE] = { "offline" },
    [FAULT_BUSY] = { "busy" },
};

static SioPrinter *printer_of(SioPeripheral *peripheral)
{
    return container_of(peripheral, SioPrinter, parent_obj);
}

static bool printer_has_fault(const SioPrinter *p, unsigned kind)
{
    return sio_fault_armed(&p->faults, kind, SIO_FAULT_ANY, SIO_FAULT_ANY,
                           SIO_FAULT_ANY);
}

static bool printer_busy(const SioPrinter *p)
{
    return p->held_count || p->faults.count;
}

static uint32_t __attribute__((noinline)) busy_condition(const SioPrinter *p)
{
    uint32_t pins = READY_CONDITION;

    if (printer_has_fault(p, FAULT_PAPER_OUT)) {
        pins = (pins & ~SIO_PIN_NERROR) | SIO_PIN_PAPER_END;
    }
    if (printer_has_fault(p, FAULT_OFFLINE)) {
        pins &= ~(SIO_PIN_NERROR | SIO_PIN_SELECT);
    }
    return pins | SIO_PIN_BUSY;
}

uint32_t sio_printer_condition(const SioPrinter *p)
{
    return likely(!printer_busy(p)) ? READY_CONDITION : busy_condition(p);
}

static void printer_print_held(SioPrinter *p)
{
    while (p->held_count && sio_output_put(&p->output, p->held_byte)) {
        p->held_count--;
    }
}

void sio_printer_take(SioPrinter *p, uint8_t byte, uint8_t count)
{
    p->held_byte = byte;
    p->held_count = count;
    printer_print_held(p);
}

static inline uint32_t printer_pins(const SioPrinter *p)
{
    uint32_t idle = sio_printer_condition(p) | SIO_PINS_RELEASED;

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

static void printer_enter(SioPrinter *p, PrinterPhase phase, int64_t stay_ns)
{
    p->phase = phase;
    if (stay_ns && p->parent_obj.bus->real_time) {
        sio_pin_timer_start(&p->timer, stay_ns);
    }
}

/* Makes the next move of a handshake, if it is ours to make. */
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
        if (!(port & SIO_PIN_NSTROBE) || p->held_count) {
            return false;
        }
        printer_enter(p, PRINTER_WORKING, WORK_NS);
        return true;
    case PRINTER_WORKING:
        p->ack_unseen = true;
        printer_enter(p, PRINTER_ACKNOWLEDGING, ACK_NS);
        return true;
    case PRINTER_ACKNOWLEDGING:
        printer_enter(p, PRINTER_READY, 0);
        return true;
    default:
        return sio_printer_1284_step(p);
    }
}

static void printer_settle(SioPrinter *p)
{
    do {
        sio_peripheral_drive(&p->parent_obj, printer_pins(p));
    } while (printer_step(p));
}

static void printer_port_changed(SioPeripheral *peripheral, uint32_t changed)
{
    SioPrinter *p = printer_of(peripheral);
    uint32_t port = sio_peripheral_inputs(peripheral);
    uint32_t fell = changed & ~port;

    if (!(changed & SIO_PINS_CONTROL)) {
        return;
    }
    p->ack_unseen = false;

    /* A driver that knows nothing of IEEE 1284 has taken over the port. */
    if (p->phase == PRINTER_TERMINATING &&
        (fell & (SIO_PIN_NSTROBE | SIO_PIN_NINIT))) {
        p->phase = PRINTER_READY;
    }
    if ((fell & SIO_PIN_NSTROBE) && p->phase <= PRINTER_ACKNOWLEDGING &&
        !printer_busy(p)) {
        sio_pin_timer_stop(&p->timer);
        printer_enter(p, PRINTER_STROBED, 0);
        sio_printer_take(p, port & SIO_PINS_DATA, 1);
    }
    printer_settle(p);
}

/*
 * SeaBIOS polls for the /ACK pulse, and others wait for the interrupt at its
 * end. So a pulse that took no time, or that a late host cut short, is over on
 * the pin but shows in one more status read.
 */
static uint32_t printer_sense(SioPeripheral *peripheral, uint32_t mask)
{
    SioPrinter *p = printer_of(peripheral);
    uint32_t pins;

    if (!(mask & SIO_PINS_STATUS)) {
        return peripheral->pins;
    }
    while (sio_pin_timer_running(&p->timer) &&
           sio_pin_timer_catch_up(&p->timer)) {
        /* A guest that polls need not wait for the host's timers. */
    }
    pins = peripheral->pins;
    if (p->ack_unseen) {
        p->ack_unseen = false;
        pins &= ~SIO_PIN_NACK;
    }
    if (unlikely(p->faults.count)) {
        for (unsigned kind = 0; kind < FAULT_KINDS; kind++) {
            sio_fault_strikes(&p->faults, kind, SIO_FAULT_ANY, SIO_FAULT_ANY,
                              SIO_FAULT_ANY);
        }
        printer_settle(p);
    }
    return pins;
}

static void printer_timer_expired(void *opaque)
{
    SioPrinter *p = opaque;

    if (p->phase == PRINTER_ACKNOWLEDGING && !sio_pin_timer_late(&p->timer)) {
        p->ack_unseen = false;
    }
    printer_settle(p);
}

static void printer_output_drained(void *opaque)
{
    SioPrinter *p = opaque;

    if (p->held_count) {
        printer_print_held(p);
        printer_settle(p);
    }
}

static void printer_faults_changed(Object *obj)
{
    printer_settle(SIO_PRINTER(obj));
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
    printer_settle(p);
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
    p->ack_unseen = false;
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

static int printer_post_load(void *opaque, int version_id)
{
    SioPrinter *p = opaque;

    if (p->phase < PRINTER_PHASES && p->held_count <= SIO_ECP_MAX_RUN &&
        p->run_length <= SIO_ECP_MAX_RUN && p->id_sent <= p->id->len &&
        p->input_used <= PRINTER_INPUT_SIZE) {
        return 0;
    }
    /* The monitor can resume a machine after a failed loadvm. */
    p->phase = PRINTER_READY;
    p->held_count = 0;
    p->run_length = 0;
    p->id_sent = 0;
    p->input_used = 0;
    return -EINVAL;
}

static const VMStateDescription printer_vmstate = {
    .name = TYPE_SIO_PRINTER,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = printer_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioPrinter),
            VMSTATE_SIO_FAULTS(faults, SioPrinter),
            VMSTATE_SIO_OUTPUT(output, SioPrinter),
            VMSTATE_SIO_PIN_TIMER(timer, SioPrinter),
            VMSTATE_UINT8(phase, SioPrinter),
            VMSTATE_BOOL(ack_unseen, SioPrinter),
            VMSTATE_UINT8(held_byte, SioPrinter),
            VMSTATE_UINT8(held_count, SioPrinter),
            VMSTATE_UINT8(request, SioPrinter),
            VMSTATE_UINT8(run_length, SioPrinter),
            VMSTATE_UINT8(offered, SioPrinter),
            VMSTATE_BOOL(offered_count, SioPrinter),
            VMSTATE_BOOL(high_nibble, SioPrinter),
            VMSTATE_UINT16(id_sent, SioPrinter),
            VMSTATE_UINT16(input_used, SioPrinter),
            VMSTATE_BUFFER(input, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
};

static SioProperty printer_properties[] = {
    DEFINE_PROP_CHR("chardev", SioPrinter, chr),
    DEFINE_PROP_STRING("device-id", SioPrinter, device_id),
    DEFINE_PROP_BOOL("ieee1284", SioPrinter, ieee1284, true), SIO_PROP_END
};

static void printer_init(Object *obj)
{
    sio_faults_init(&SIO_PRINTER(obj)->faults, obj, printer_faults,
                    printer_faults_changed);
}

static void printer_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "IEEE 1284 printer for a Super I/O's parallel port";
    dc->vmsd = &printer_vmstate;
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
