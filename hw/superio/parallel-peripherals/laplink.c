/*
 * One end of a LapLink cable, whose other end is behind a character device.
 *
 * Each end sends a byte when it connects and whenever its wires change: D0 to
 * D4 in bits 0 to 4, and the level of /SELECTIN in bit 5. The data pins arrive
 * at the other end's status pins, and the two /SELECTIN pins are joined.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/output.h"
#include "hw/superio/parallel-bus.h"
#include "qapi/error.h"

#define TYPE_SIO_LAPLINK "superio-laplink"
OBJECT_DECLARE_SIMPLE_TYPE(SioLaplink, SIO_LAPLINK)

/* The byte that the two ends exchange. */
FIELD(WIRE, DATA, 0, 5)
FIELD(WIRE, NSELECTIN, 5, 1)

#define RECEIVE_SIZE 64

struct SioLaplink {
    SioPeripheral parent_obj;

    CharBackend chr;

    VMChangeStateEntry *run_state;
    SioOutput output;
    bool levels_unsent; /* the peer has not been told our present levels */
};

/* With the buffer full, a stalled peer misses changes, as on a real cable. */
static void laplink_send(SioLaplink *s)
{
    uint32_t port = sio_peripheral_inputs(&s->parent_obj);
    uint8_t wires = FIELD_DP8(port & R_WIRE_DATA_MASK, WIRE, NSELECTIN,
                              !!(port & SIO_PIN_NSELECTIN));

    s->levels_unsent = !sio_output_put(&s->output, wires);

    /* The peer waits for this change before it answers, so send it at once. */
    sio_output_flush(&s->output);
}

static void laplink_port_changed(SioPeripheral *p, uint32_t changed)
{
    if (changed & (R_WIRE_DATA_MASK | SIO_PIN_NSELECTIN)) {
        laplink_send(container_of(p, SioLaplink, parent_obj));
    }
}

static void laplink_send_if_needed(void *opaque)
{
    SioLaplink *s = opaque;

    if (s->levels_unsent) {
        laplink_send(s);
    }
}

/* Input taken while the machine is stopped would miss a migration. */
static int laplink_can_receive(void *opaque)
{
    return runstate_is_running() ? RECEIVE_SIZE : 0;
}

static void laplink_receive(void *opaque, const uint8_t *buf, int size)
{
    SioLaplink *s = opaque;

    for (int i = 0; i < size; i++) {
        uint32_t pins =
            SIO_PINS_RELEASED | FIELD_EX8(buf[i], WIRE, DATA) * SIO_PIN_NERROR;

        if (!FIELD_EX8(buf[i], WIRE, NSELECTIN)) {
            pins &= ~SIO_PIN_NSELECTIN;
        }
        sio_peripheral_drive(&s->parent_obj, pins);
    }
}

static void laplink_chardev_event(void *opaque, QEMUChrEvent event)
{
    SioLaplink *s = opaque;

    sio_output_event(&s->output, event);
    if (event == CHR_EVENT_OPENED) {
        s->levels_unsent = true;
        if (runstate_is_running()) {
            laplink_send(s);
        }
    } else if (event == CHR_EVENT_CLOSED) {
        sio_peripheral_drive(&s->parent_obj, SIO_PINS_OPEN);
    }
}

static void laplink_run_state_changed(void *opaque, bool running,
                                      RunState state)
{
    SioLaplink *s = opaque;

    if (running) {
        laplink_send_if_needed(s);
        qemu_chr_fe_accept_input(&s->chr);
    }
}

static bool laplink_plug(SioPeripheral *p, Error **errp)
{
    SioLaplink *s = SIO_LAPLINK(p);

    if (!qemu_chr_fe_backend_connected(&s->chr)) {
        error_setg(errp, "the cable leads nowhere: give chardev= a socket that "
                         "joins it to another QEMU");
        return false;
    }
    sio_output_init(&s->output, &s->chr, laplink_send_if_needed, s);
    s->run_state =
        qemu_add_vm_change_state_handler(laplink_run_state_changed, s);
    qemu_chr_fe_set_handlers(&s->chr, laplink_can_receive, laplink_receive,
                             laplink_chardev_event, NULL, s, NULL, true);
    return true;
}

static void laplink_unplug(SioPeripheral *p)
{
    SioLaplink *s = SIO_LAPLINK(p);

    sio_output_destroy(&s->output);
    qemu_chr_fe_deinit(&s->chr, false);
    qemu_del_vm_change_state_handler(s->run_state);
}

/* The peer may have its levels from another run of this machine. */
static int laplink_post_load(void *opaque, int version_id)
{
    SioLaplink *s = opaque;

    s->levels_unsent = true;
    return 0;
}

static const VMStateDescription laplink_vmstate = {
    .name = TYPE_SIO_LAPLINK,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = laplink_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioLaplink),
            VMSTATE_SIO_OUTPUT(output, SioLaplink),
            VMSTATE_END_OF_LIST(),
        },
};

static SioProperty laplink_properties[] = {
    DEFINE_PROP_CHR("chardev", SioLaplink, chr), SIO_PROP_END
};

static void laplink_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "LapLink cable from a Super I/O's parallel port to another QEMU";
    dc->vmsd = &laplink_vmstate;
    device_class_set_props(dc, laplink_properties);
    object_class_property_set_description(
        oc, "chardev", "The socket that leads to the other end of the cable");
    pc->plug = laplink_plug;
    pc->unplug = laplink_unplug;
    pc->port_changed = laplink_port_changed;
}

static const TypeInfo laplink_types[] = {
    {
        .name = TYPE_SIO_LAPLINK,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioLaplink),
        .class_init = laplink_class_init,
    },
};

DEFINE_TYPES(laplink_types)
