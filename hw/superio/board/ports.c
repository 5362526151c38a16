/*
 * Takes the board's serial, parallel and IDE ports out of the chip's way.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/device-options.h"
#include "hw/superio/io-space.h"
#include "hw/superio/takeover.h"
#include "qapi/error.h"
#include "devices.h"

/* "index" only chooses the defaults of "iobase" and "irq". */
static const char *const handled_properties[] = {
    "chardev", "index", "iobase", "irq", "wakeup", NULL,
};

static void remove_port(ISABus *isa, DeviceState *dev, unsigned irq)
{
    sio_board_warn_of_lost_resource(dev, "irq", irq);
    sio_board_warn_of_lost_properties(dev, handled_properties);
    sio_takeover_remove(isa, dev);
}

SioRemovedPort sio_board_remove_serial(ISABus *isa, uint16_t base, unsigned irq)
{
    DeviceState *dev = sio_board_find(isa, "isa-serial", base);
    SioRemovedPort port = { 0 };

    if (dev) {
        Object *uart = object_resolve_path_component(OBJECT(dev), "serial");

        port.wakeup = object_property_get_bool(uart, "wakeup", &error_abort);
        port.backend = sio_chardev_release(DEVICE(uart));
        qdev_unrealize(DEVICE(uart));
        remove_port(isa, dev, irq);
    }
    return port;
}

SioRemovedPort sio_board_remove_parallel(ISABus *isa, uint16_t base,
                                         unsigned irq)
{
    DeviceState *dev = sio_board_find(isa, "isa-parallel", base);
    SioRemovedPort port = { 0 };

    if (dev) {
        port.backend = sio_chardev_release(dev);
        remove_port(isa, dev, irq);
    }
    return port;
}

/* One that the user added with -device is a card, and not the board's. */
static DeviceState *board_ide(ISABus *isa, uint16_t base)
{
    DeviceState *dev = sio_board_find(isa, "isa-ide", base);

    return dev && !sio_device_user_created(dev) ? dev : NULL;
}

/* The device stays, because the machine's CMOS code holds on to its bus. */
BusState *sio_board_take_ide(ISABus *isa)
{
    DeviceState *dev = board_ide(isa, SIO_PC_IDE_BASE);

    if (!dev) {
        return NULL;
    }
    sio_io_space_unmap(isa, dev);
    return QLIST_FIRST(&dev->child_bus);
}

void sio_board_lower_unused_ide(ISABus *isa, int priority)
{
    DeviceState *dev = board_ide(isa, SIO_PC_IDE2_BASE);
    BusChild *kid;

    if (!dev) {
        return;
    }
    QTAILQ_FOREACH(kid, &QLIST_FIRST(&dev->child_bus)->children, sibling) {
        if (!sio_takeover_is_default_drive(kid->child)) {
            return;
        }
    }
    sio_io_space_lower(isa, dev, priority);
}
