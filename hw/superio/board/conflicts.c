/*
 * Finds which of the machine's other devices has an IRQ or a DMA channel.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/board.h"
#include "hw/superio/io-space.h"

/*
 * QEMU's ISA devices use the same names for these properties. Our own chips,
 * which have "resources", are compared elsewhere.
 */
static const char *device_with(ISABus *isa, const char *property,
                               unsigned value)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(isa)->children, sibling) {
        Object *obj = OBJECT(kid->child);

        if (object_property_find(obj, property) &&
            !object_property_find(obj, "resources") &&
            !(object_dynamic_cast(obj, "isa-ide") &&
              sio_io_space_is_displaced(isa, kid->child)) &&
            object_property_get_int(obj, property, NULL) == value) {
            return object_get_typename(obj);
        }
    }
    return NULL;
}

const char *sio_board_irq_user(ISABus *isa, unsigned irq)
{
    return device_with(isa, "irq", irq)         ?:
               device_with(isa, "kbd-irq", irq) ?:
               device_with(isa, "mouse-irq", irq);
}

const char *sio_board_dma_user(ISABus *isa, unsigned channel)
{
    return device_with(isa, "dma", channel);
}
