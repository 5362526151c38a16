/*
 * The floppy drive cable, as a bus
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"

void sio_floppy_bus_init(SioFloppyBus *bus, DeviceState *parent,
                         const char *name, SioFloppyChanged *changed,
                         void *opaque)
{
    qbus_init(bus, sizeof(*bus), TYPE_SIO_FLOPPY_BUS, parent, name);
    bus->options = &SIO_FUNCTION(parent)->options;
    bus->changed = changed;
    bus->opaque = opaque;
}

static char *floppy_bus_fw_dev_path(DeviceState *dev)
{
    return g_strdup_printf("floppy@%u", SIO_FLOPPY(dev)->unit);
}

/* Names a drive in the migration stream, whatever the order of the options. */
static char *floppy_bus_dev_path(DeviceState *dev)
{
    return g_strdup_printf("%s/%u", dev->parent_bus->name,
                           SIO_FLOPPY(dev)->unit);
}

static void floppy_bus_class_init(ObjectClass *oc, SioClassData *data)
{
    BusClass *bc = BUS_CLASS(oc);

    bc->get_fw_dev_path = floppy_bus_fw_dev_path;
    bc->get_dev_path = floppy_bus_dev_path;
}

static const TypeInfo floppy_bus_types[] = { {
    .name = TYPE_SIO_FLOPPY_BUS,
    .parent = TYPE_BUS,
    .instance_size = sizeof(SioFloppyBus),
    .class_init = floppy_bus_class_init,
} };

DEFINE_TYPES(floppy_bus_types)
