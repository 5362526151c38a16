/*
 * The parallel connector's bus, and the base class of what plugs into it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/parallel-bus.h"
#include "qapi/error.h"

void sio_parallel_bus_init(SioParallelBus *bus, SioFunction *port,
                           void (*changed)(void *port))
{
    qbus_init(bus, sizeof(*bus), TYPE_SIO_PARALLEL_BUS, DEVICE(port), NULL);
    bus->port = port;
    bus->peripheral_changed = changed;
    bus->port_pins = SIO_PINS_RELEASED | SIO_PINS_REVERSED;
    bus->event_ns = -1;
}

static void peripheral_realize(DeviceState *dev, Error **errp)
{
    SioPeripheral *p = SIO_PERIPHERAL(dev);
    const SioPeripheralClass *ops = SIO_PERIPHERAL_GET_CLASS(p);

    p->bus = SIO_PARALLEL_BUS(qdev_get_parent_bus(dev));
    if (p->bus->peripheral) {
        error_setg(errp,
                   "the parallel port has a %s already; give only one "
                   "peripheral, or name another chip's port with bus=",
                   object_get_typename(OBJECT(p->bus->peripheral)));
        return;
    }
    p->pins = SIO_PINS_OPEN;
    if (!ops->plug || ops->plug(p, errp)) {
        p->bus->peripheral = p;
        p->bus->ops = ops;
    }
}

static void peripheral_unrealize(DeviceState *dev)
{
    SioPeripheral *p = SIO_PERIPHERAL(dev);

    p->bus->peripheral = NULL;
    if (p->bus->ops->unplug) {
        p->bus->ops->unplug(p);
    }
}

static void peripheral_reset_hold(SIO_RESET_ARGS(obj))
{
    SioPeripheral *p = SIO_PERIPHERAL(obj);
    const SioPeripheralClass *ops = SIO_PERIPHERAL_GET_CLASS(p);

    if (ops->reset) {
        ops->reset(p);
    }
}

/* A machine can be resumed after a failed load, and must still be savable. */
static int peripheral_post_load(void *opaque, int version_id)
{
    SioPeripheral *p = opaque;

    if (p->pins & ~(SIO_PINS_RELEASED | SIO_PINS_STATUS)) {
        p->pins = SIO_PINS_OPEN;
        return -EINVAL;
    }
    return 0;
}

const VMStateDescription sio_peripheral_vmstate = {
    .name = TYPE_SIO_PERIPHERAL,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = peripheral_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT32(pins, SioPeripheral),
            VMSTATE_END_OF_LIST(),
        },
};

static void peripheral_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->bus_type = TYPE_SIO_PARALLEL_BUS;
    dc->hotpluggable = false;
    dc->realize = peripheral_realize;
    dc->unrealize = peripheral_unrealize;
    set_bit(DEVICE_CATEGORY_MISC, dc->categories);
    RESETTABLE_CLASS(oc)->phases.hold = peripheral_reset_hold;
}

/*
 * QEMU names the saved state of a SCSI disk after the path of its adapter, and
 * two such names must differ. Other peripherals go by their type alone.
 */
static char *bus_get_dev_path(DeviceState *dev)
{
    return dev->num_child_bus ? g_strdup(qdev_get_parent_bus(dev)->name) : NULL;
}

static void bus_class_init(ObjectClass *oc, SioClassData *data)
{
    BUS_CLASS(oc)->get_dev_path = bus_get_dev_path;
}

static const TypeInfo parallel_bus_types[] = {
    {
        .name = TYPE_SIO_PARALLEL_BUS,
        .parent = TYPE_BUS,
        .instance_size = sizeof(SioParallelBus),
        .class_init = bus_class_init,
    },
    {
        .name = TYPE_SIO_PERIPHERAL,
        .parent = TYPE_DEVICE,
        .abstract = true,
        .instance_size = sizeof(SioPeripheral),
        .class_size = sizeof(SioPeripheralClass),
        .class_init = peripheral_class_init,
    },
};

DEFINE_TYPES(parallel_bus_types)
