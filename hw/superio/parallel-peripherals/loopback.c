/*
 * A test plug that wires five of the port's outputs to its status pins.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/parallel-bus.h"
#include "qapi/util.h"

#define TYPE_SIO_LOOPBACK "superio-loopback"
OBJECT_DECLARE_SIMPLE_TYPE(SioLoopback, SIO_LOOPBACK)

struct SioLoopback {
    SioPeripheral parent_obj;

    int wiring;
};

enum {
    WIRING_CONTROL,
    WIRING_DATA,
    WIRINGS
};

#define WIRES 5

static const struct {
    uint32_t from;
    uint32_t to;
} loopback_wires[WIRINGS][WIRES] = {
    [WIRING_CONTROL] = {
        { BIT(0), SIO_PIN_NERROR },
        { SIO_PIN_NSTROBE, SIO_PIN_SELECT },
        { SIO_PIN_NAUTOFD, SIO_PIN_PAPER_END },
        { SIO_PIN_NINIT, SIO_PIN_NACK },
        { SIO_PIN_NSELECTIN, SIO_PIN_BUSY },
    },
    [WIRING_DATA] = {
        { BIT(0), SIO_PIN_NERROR },
        { BIT(1), SIO_PIN_SELECT },
        { BIT(2), SIO_PIN_PAPER_END },
        { BIT(3), SIO_PIN_NACK },
        { BIT(4), SIO_PIN_BUSY },
    },
};

static void loopback_follow(SioPeripheral *p)
{
    int wiring = container_of(p, SioLoopback, parent_obj)->wiring;
    uint32_t pins = SIO_PINS_RELEASED;

    for (int i = 0; i < WIRES; i++) {
        if (sio_peripheral_inputs(p) & loopback_wires[wiring][i].from) {
            pins |= loopback_wires[wiring][i].to;
        }
    }
    sio_peripheral_drive(p, pins);
}

static void loopback_port_changed(SioPeripheral *p, uint32_t changed)
{
    loopback_follow(p);
}

static const VMStateDescription loopback_vmstate = {
    .name = TYPE_SIO_LOOPBACK,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioLoopback),
            VMSTATE_END_OF_LIST(),
        },
};

static const char *const wiring_names[WIRINGS] = { "control", "data" };

static const QEnumLookup wiring_lookup = {
    .array = wiring_names,
    .size = WIRINGS,
};

static SIO_ENUM_PROPERTY_INFO(wiring_info, "LoopbackWiring", "control/data",
                              &wiring_lookup);

static SioProperty loopback_properties[] = {
    DEFINE_PROP_SIGNED("wiring", SioLoopback, wiring, WIRING_CONTROL,
                       wiring_info, int),
    SIO_PROP_END
};

static void loopback_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "Loopback plug for a Super I/O's parallel port";
    dc->vmsd = &loopback_vmstate;
    device_class_set_props(dc, loopback_properties);
    object_class_property_set_description(
        oc, "wiring",
        "What the status pins follow: control (with D0) or data (D0 to D4)");
    pc->reset = loopback_follow;
    pc->port_changed = loopback_port_changed;
}

static const TypeInfo loopback_types[] = {
    {
        .name = TYPE_SIO_LOOPBACK,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioLoopback),
        .class_init = loopback_class_init,
    },
};

DEFINE_TYPES(loopback_types)
