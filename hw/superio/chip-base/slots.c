/*
 * The slots of a chip, each of which holds one of its functions.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/floppy.h"
#include "qapi/error.h"
#include "internal.h"

const char *sio_slot_name(SioSlot slot)
{
    static const char *const names[SIO_SLOTS] = {
        [SIO_SLOT_CONFIG] = "config",
        [SIO_SLOT_IDE_CONTROL] = "ide-control",
        [SIO_SLOT_FDC] = "fdc",
        [SIO_SLOT_SERIAL0] = "serial0",
        [SIO_SLOT_SERIAL1] = "serial1",
        [SIO_SLOT_PARALLEL] = "parallel",
        [SIO_SLOT_IDE] = "ide",
        [SIO_SLOT_RUNTIME] = "runtime",
        [SIO_SLOT_FAST_INFRARED] = "fast-infrared",
        [SIO_SLOT_GAME_PORT] = "game-port",
        [SIO_SLOT_ADDRESS_DECODER] = "address-decoder",
    };

    return names[slot];
}

/* "serial0", "serial1" and "parallel" are taken by the chardev properties. */
static const char *child_name(SioSlot slot)
{
    switch (slot) {
    case SIO_SLOT_SERIAL0:
        return "uart0";
    case SIO_SLOT_SERIAL1:
        return "uart1";
    case SIO_SLOT_PARALLEL:
        return "lpt";
    default:
        return sio_slot_name(slot);
    }
}

void *sio_chip_add_function(SioChip *s, SioSlot slot, const char *type)
{
    g_autoptr(Object) obj = object_new(type);

    object_property_add_child(OBJECT(s), child_name(slot), obj);
    s->function[slot] = SIO_FUNCTION(obj);
    return s->function[slot];
}

BusState *sio_chip_cable(const SioChip *s)
{
    return sio_fdc_bus(SIO_FDC(s->function[SIO_SLOT_FDC]));
}

bool sio_chip_check_units(const SioChip *s, unsigned units, Error **errp)
{
    for (unsigned unit = units; unit < SIO_FLOPPY_UNITS; unit++) {
        if (SIO_FLOPPY_BUS(sio_chip_cable(s))->drives[unit]) {
            error_setg(errp,
                       "there is a drive on unit %u, but this chip can select "
                       "only units 0 to %u",
                       unit, units - 1);
            return false;
        }
    }
    return true;
}
