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

/* The longest that we expect between a host's status read and its strobe. */
#define FAULT_GRACE_NS (100 * SCALE_MS)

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

/* Has the backend stopped taking output? */
static bool printer_stalled(const SioPrinter *p)
{
    return p->held_count || !sio_output_room(&p->output);
}

static bool printer_busy(const SioPrinter *p)
{
    return printer_stalled(p) || p->faults.count;
}

/*
 * In compatibility mode a host that has seen the printer ready strobes, and
 * counts the byte as printed. A fault that begins in between must not lose it.
 */
static bool printer_takes_strobe(const SioPrinter *p)
{
    if (likely(!p->faults.count)) {
        return !p->held_count;
    }
    return !p->held_count && p->status_shown &&
           !(p->status_shown & SIO_PIN_BUSY) &&
           qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) < p->fault_grace_end_ns;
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
        if (!(port & SIO_PIN_NSTROBE) || printer_stalled(p)) {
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
    if (fell & (SIO_PIN_NSTROBE | SIO_PIN_NINIT)) {
        p->ack_unseen = false;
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
        sio_printer_take(p, port & SIO_PINS_DATA, 1);
    }
    printer_settle(p);
    p->status_shown = 0;
}

/*
 * SeaBIOS polls for the /ACK pulse, and others wait for the interrupt at its
 * end. So a pulse that took no time, or that a late host cut short, is over on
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
    while (sio_pin_timer_running(&p->timer) &&
           sio_pin_timer_catch_up(&p->timer)) {
        /* A guest that polls need not wait for the host's timers. */
    }
    pins = peripheral->pins;
    if (p->ack_unseen && p->phase <= PRINTER_ACKNOWLEDGING) {
        pins = (pins | SIO_PIN_BUSY) & ~SIO_PIN_NACK;
    }
    p->ack_unseen = false;
    p->status_shown = pins;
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

    printer_print_held(p);
    printer_settle(p);
}

static void printer_faults_changed(Object *obj)
{
    SioPrinter *p = SIO_PRINTER(obj);

    p->fault_grace_end_ns =
        qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + FAULT_GRACE_NS;
    printer_settle(p);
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

/* Was the host last told that there is nothing to read, although there is? */
static bool printer_has_unannounced_data(const SioPrinter *p)
{
    return p->phase == PRINTER_HOST_BUSY && p->input_used &&
           (p->status_shown & SIO_PIN_NERROR);
}

static bool status_shown_needed(void *opaque)
{
    const SioPrinter *p = opaque;

    return (p->faults.count && printer_takes_strobe(p)) ||
           printer_has_unannounced_data(p);
}

static const VMStateDescription status_shown_vmstate = {
    .name = TYPE_SIO_PRINTER "/status-shown",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = status_shown_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(status_shown, SioPrinter),
            VMSTATE_INT64(fault_grace_end_ns, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
};

static bool ecp_byte_needed(void *opaque)
{
    const SioPrinter *p = opaque;

    return p->phase == PRINTER_ECP_STROBED;
}

/* A state without this was saved by a printer that printed at event 36. */
static const VMStateDescription ecp_byte_vmstate = {
    .name = TYPE_SIO_PRINTER "/ecp-byte",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = ecp_byte_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(ecp_byte_answered, SioPrinter),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *printer_subsections[] = {
    &ecp_byte_vmstate,
    &status_shown_vmstate,
    NULL,
};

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
    .subsections = printer_subsections,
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
