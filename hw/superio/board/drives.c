/*
 * Moves the board's floppy drives to the chip, with all that the user said
 * about them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/device-options.h"
#include "hw/superio/dma.h"
#include "hw/superio/floppy.h"
#include "hw/superio/takeover.h"
#include "monitor/qdev.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "devices.h"

#define BOARD_UNITS 2
#define NO_BOOTINDEX "-1"

static const char *const handled_fdc_properties[] = {
    "bootindexA", "bootindexB", "dma", "fallback",
    "fdtypeA",    "fdtypeB",    "irq", NULL,
};

/* QEMU's drive accepts no block size but 512. */
static const char *const handled_drive_properties[] = {
    "drive",    "drive-type", "logical_block_size", "physical_block_size",
    "share-rw", "unit",       "write-cache",        NULL,
};

static DeviceState *board_drive(DeviceState *fdc, unsigned unit)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &QLIST_FIRST(&fdc->child_bus)->children, sibling) {
        if (object_property_get_uint(OBJECT(kid->child), "unit",
                                     &error_abort) == unit) {
            return kid->child;
        }
    }
    return NULL;
}

/* QEMU's drive replaces drive-type=auto at realize, so ask for the original. */
static char *requested_type(DeviceState *fdc, DeviceState *drive, unsigned unit)
{
    if (sio_device_user_created(drive)) {
        return g_strdup(sio_device_option(drive, "drive-type") ?: "auto");
    }
    return object_property_get_str(OBJECT(fdc), unit ? "fdtypeB" : "fdtypeA",
                                   &error_abort);
}

/*
 * QEMU's "fallback" is also the type of an "auto" drive whose disk has no known
 * size. Ours holds only while the drive is empty.
 */
static void warn_of_unused_fallback(DeviceState *fdc, DeviceState *drive,
                                    unsigned unit, const char *type)
{
    g_autofree char *realized =
        object_property_get_str(OBJECT(drive), "drive-type", &error_abort);

    if (g_str_equal(type, "auto") && !g_str_equal(realized, "144") &&
        g_strcmp0(sio_device_option(fdc, "fallback"), realized) == 0 &&
        blk_bs(blk_by_dev(drive))) {
        warn_report("fallback=%s of isa-fdc has no effect on floppy unit %u, "
                    "which starts with a disk; set fdtype%c or the drive's "
                    "drive-type instead",
                    realized, unit, 'A' + unit);
    }
}

/* Takes the unit's place in the boot order away from the controller. */
static char *take_bootindex(DeviceState *fdc, unsigned unit)
{
    const char *name = unit ? "bootindexB" : "bootindexA";
    char *index = object_property_print(OBJECT(fdc), name, false, &error_abort);

    object_property_parse(OBJECT(fdc), name, NO_BOOTINDEX, &error_abort);
    return index;
}

/* Sets a property, unless @value is the default: a -global may have set it. */
static bool set_if_given(Object *drive, const char *name, const char *value,
                         const char *unset, Error **errp)
{
    return strcmp(value, unset) == 0 ||
           object_property_parse(drive, name, value, errp);
}

static bool copy_property(Object *drive, Object *old, const char *name,
                          const char *unset, Error **errp)
{
    g_autofree char *value =
        object_property_print(old, name, false, &error_abort);

    return set_if_given(drive, name, value, unset, errp);
}

static bool adopt_drive(ISABus *isa, DeviceState *fdc, unsigned unit,
                        BusState *cable, Object *parent, Error **errp)
{
    DeviceState *old = board_drive(fdc, unit);
    g_autofree char *type = requested_type(fdc, old, unit);
    g_autofree char *backend =
        object_property_get_str(OBJECT(old), "drive", &error_abort);
    g_autofree char *fallback =
        object_property_get_str(OBJECT(fdc), "fallback", &error_abort);
    g_autofree char *bootindex = NULL;
    g_autoptr(Object) drive = NULL;

    /* The guest sees no such drive. It is removed with the controller. */
    if (strcmp(type, "none") == 0) {
        return true;
    }
    if (SIO_FLOPPY_BUS(cable)->drives[unit]) {
        error_setg(errp,
                   "floppy unit %u is given twice: to the board, and as "
                   "superio-floppy; give one of them another unit",
                   unit);
        return false;
    }

    drive = OBJECT(sio_builtin_device_new(TYPE_SIO_FLOPPY));
    object_property_set_uint(drive, "unit", unit, &error_abort);
    warn_of_unused_fallback(fdc, old, unit, type);
    if (!set_if_given(drive, "fallback", fallback, "none", errp) ||
        !copy_property(drive, OBJECT(old), "write-cache", "auto", errp) ||
        !copy_property(drive, OBJECT(old), "share-rw", "false", errp)) {
        return false;
    }
    bootindex = take_bootindex(fdc, unit);
    sio_board_warn_of_lost_properties(old, handled_drive_properties);
    sio_takeover_remove_drive(isa, old);
    if (old->id) {
        qdev_set_id(DEVICE(drive), g_strdup(old->id), &error_abort);
    } else {
        g_autofree char *name = g_strdup_printf("floppy%u", unit);

        object_property_add_child(parent, name, drive);
    }
    return set_if_given(drive, "drive", backend, "", errp) &&
           set_if_given(drive, "drive-type", type, "auto", errp) &&
           set_if_given(drive, "bootindex", bootindex, NO_BOOTINDEX, errp) &&
           qdev_realize(DEVICE(drive), cable, errp);
}

bool sio_board_adopt_drives(ISABus *isa, BusState *cable, Object *parent,
                            Error **errp)
{
    DeviceState *fdc = sio_board_find(isa, "isa-fdc", SIO_PC_FDC_BASE);

    for (unsigned unit = 0; fdc && unit < BOARD_UNITS; unit++) {
        DeviceState *old = board_drive(fdc, unit);

        if (old && !sio_takeover_is_default_drive(old) &&
            !adopt_drive(isa, fdc, unit, cable, parent, errp)) {
            return false;
        }
    }
    return true;
}

static bool user_added_drive(BusState *cable)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &cable->children, sibling) {
        if (sio_device_user_created(kid->child)) {
            return true;
        }
    }
    return false;
}

/* Like -device floppy, -device superio-floppy suppresses the default drive. */
static bool adopt_or_delete_default(ISABus *isa, DeviceState *fdc,
                                    BusState *cable, Object *parent,
                                    Error **errp)
{
    DeviceState *old = board_drive(fdc, 0);

    if (!old || !sio_takeover_is_default_drive(old)) {
        return true;
    }
    if (!user_added_drive(cable)) {
        return adopt_drive(isa, fdc, 0, cable, parent, errp);
    }
    sio_takeover_delete_default_drive(isa, old);
    return true;
}

bool sio_board_replace_fdc(ISABus *isa, BusState *cable, Object *parent,
                           Error **errp)
{
    DeviceState *fdc = sio_board_find(isa, "isa-fdc", SIO_PC_FDC_BASE);

    if (!fdc) {
        return true;
    }
    if (!sio_board_adopt_drives(isa, cable, parent, errp) ||
        !adopt_or_delete_default(isa, fdc, cable, parent, errp)) {
        return false;
    }

    /* A boot index that is left belongs to a drive that the user added. */
    for (unsigned unit = 0; unit < BOARD_UNITS; unit++) {
        g_autofree char *bootindex = take_bootindex(fdc, unit);
        SioFloppy *drive = SIO_FLOPPY_BUS(cable)->drives[unit];

        if (board_drive(fdc, unit)) {
            sio_takeover_remove_drive(isa, board_drive(fdc, unit));
        }
        if (drive && !set_if_given(OBJECT(drive), "bootindex", bootindex,
                                   NO_BOOTINDEX, errp)) {
            return false;
        }
    }
    sio_board_warn_of_lost_resource(fdc, "irq", SIO_PC_FDC_IRQ);
    sio_board_warn_of_lost_resource(fdc, "dma", SIO_PC_FDC_DMA);
    sio_board_warn_of_lost_properties(fdc, handled_fdc_properties);
    sio_dma_unregister_channel(
        isa, object_property_get_uint(OBJECT(fdc), "dma", &error_abort));
    sio_takeover_remove(isa, fdc);
    return true;
}
