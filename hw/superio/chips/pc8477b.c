/*
 * National Semiconductor PC8477B floppy disk controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/standalone.h"

#define TYPE_PC8477B "pc8477b"

static bool pc8477b_prepare(SioChip *chip, Error **errp)
{
    SIO_STANDALONE(chip)->units = 4;
    return sio_standalone_prepare(chip, &sio_fdc_pc8477b, errp);
}

SIO_DEFINE_CHIP_VMSTATE(pc8477b_vmstate, TYPE_PC8477B);

static void pc8477b_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "National PC8477B floppy disk controller";
    dc->vmsd = &pc8477b_vmstate;
    SIO_CHIP_CLASS(oc)->prepare = pc8477b_prepare;
}

static const TypeInfo pc8477b_types[] = {
    {
        .name = TYPE_PC8477B,
        .parent = TYPE_SIO_STANDALONE,
        .class_init = pc8477b_class_init,
    },
};

DEFINE_TYPES(pc8477b_types)
