/*
 * Joins the connector, pin for pin, to a parallel port of the host.
 *
 * QEMU's backend reports no changes, so the pins are read on demand.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chardev/char-parallel.h"
#include "hw/superio/parallel-bus.h"
#include "qapi/error.h"

OBJECT_DECLARE_SIMPLE_TYPE(SioHostParallel, SIO_HOST_PARALLEL)

struct SioHostParallel {
    SioPeripheral parent_obj;

    CharBackend chr;
};

static int host_ioctl(SioPeripheral *p, int request, void *arg)
{
    return qemu_chr_fe_ioctl(&container_of(p, SioHostParallel, parent_obj)->chr,
                             request, arg);
}

/* Data goes first, so that it is steady when a strobe comes. */
static void host_port_changed(SioPeripheral *p, uint32_t changed)
{
    uint32_t port = sio_peripheral_inputs(p);
    int reversed = !!(port & SIO_PINS_REVERSED);
    uint8_t data = port & SIO_PINS_DATA;
    uint8_t control = ((port ^ SIO_PINS_INVERTED) & SIO_PINS_CONTROL) >>
                      SIO_PINS_CONTROL_SHIFT;

    if (!reversed && (changed & (SIO_PINS_DATA | SIO_PINS_REVERSED))) {
        host_ioctl(p, CHR_IOCTL_PP_WRITE_DATA, &data);
    }
    if (changed & SIO_PINS_REVERSED) {
        host_ioctl(p, CHR_IOCTL_PP_DATA_DIR, &reversed);
    }
    if (changed & SIO_PINS_CONTROL) {
        host_ioctl(p, CHR_IOCTL_PP_WRITE_CONTROL, &control);
    }
}

/* Control is not read: Linux would only return what we last wrote. */
static uint32_t host_sense(SioPeripheral *p, uint32_t mask)
{
    uint32_t pins = p->pins;
    uint8_t byte;

    if ((mask & SIO_PINS_STATUS) &&
        !host_ioctl(p, CHR_IOCTL_PP_READ_STATUS, &byte)) {
        uint32_t status = byte << SIO_PINS_STATUS_SHIFT ^ SIO_PIN_BUSY;

        pins = (pins & ~SIO_PINS_STATUS) | (status & SIO_PINS_STATUS);
    }
    if ((mask & SIO_PINS_DATA) &&
        !host_ioctl(p, CHR_IOCTL_PP_READ_DATA, &byte)) {
        pins = (pins & ~SIO_PINS_DATA) | byte;
    }
    sio_peripheral_drive(p, pins);
    return pins;
}

static bool host_epp_cycle(SioPeripheral *p, SioEppCycle *cycle)
{
    static const int requests[2][2] = {
        { CHR_IOCTL_PP_EPP_READ, CHR_IOCTL_PP_EPP_WRITE },
        { CHR_IOCTL_PP_EPP_READ_ADDR, CHR_IOCTL_PP_EPP_WRITE_ADDR },
    };
    struct ParallelIOArg arg = { .buffer = &cycle->byte, .count = 1 };

    return !host_ioctl(p, requests[cycle->address][cycle->write], &arg);
}

static void host_drive_all(SioPeripheral *p)
{
    host_port_changed(p, UINT32_MAX);
}

static bool host_plug(SioPeripheral *p, Error **errp)
{
    uint8_t status;

    if (host_ioctl(p, CHR_IOCTL_PP_READ_STATUS, &status)) {
        error_setg(errp, "chardev is not a parallel port of the host: use "
                         "-chardev parallel, or plug in " TYPE_SIO_PRINTER);
        return false;
    }
    return true;
}

static int host_post_load(void *opaque, int version_id)
{
    host_drive_all(opaque);
    return 0;
}

static const VMStateDescription host_vmstate = {
    .name = TYPE_SIO_HOST_PARALLEL,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = host_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioHostParallel),
            VMSTATE_END_OF_LIST(),
        },
};

static SioProperty host_properties[] = {
    DEFINE_PROP_CHR("chardev", SioHostParallel, chr), SIO_PROP_END
};

static void host_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "Cable from a Super I/O's parallel port to one of the host";
    dc->vmsd = &host_vmstate;
    device_class_set_props(dc, host_properties);
    object_class_property_set_description(
        oc, "chardev", "The host's port, from -chardev parallel");
    pc->plug = host_plug;
    pc->reset = host_drive_all;
    pc->port_changed = host_port_changed;
    pc->sense = host_sense;
    pc->epp_cycle = host_epp_cycle;
    pc->polled = true;
}

static const TypeInfo host_types[] = {
    {
        .name = TYPE_SIO_HOST_PARALLEL,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioHostParallel),
        .class_init = host_class_init,
    },
};

DEFINE_TYPES(host_types)
