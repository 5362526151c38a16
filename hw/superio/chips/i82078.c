/*
 * Intel 82078 floppy disk controller, in its 44-pin and 64-pin packages
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "hw/superio/standalone.h"

#define TYPE_I82078 "i82078"
OBJECT_DECLARE_SIMPLE_TYPE(I82078State, I82078)

struct I82078State {
    SioStandalone parent_obj;

    uint8_t package;
    uint8_t saved_package;
};

static bool i82078_prepare(SioChip *chip, Error **errp)
{
    I82078State *s = I82078(chip);
    bool small = s->package == 44;

    if (!small && s->package != 64) {
        error_setg(errp, "there is no package with %u pins; use 64 or 44",
                   s->package);
        return false;
    }
    if (small && s->parent_obj.mode != SIO_FDC_MODE_AT) {
        error_setg(errp, "the 44-pin package has only mode=at; "
                         "use package=64 for the other modes");
        return false;
    }
    s->parent_obj.units = small ? 2 : 4;
    return sio_standalone_prepare(
        chip, small ? &sio_fdc_i82078_44 : &sio_fdc_i82078_64, errp);
}

static int i82078_pre_save(void *opaque)
{
    I82078State *s = opaque;

    s->saved_package = s->package;
    return 0;
}

static int i82078_post_load(void *opaque, int version_id)
{
    I82078State *s = opaque;

    if (s->saved_package != s->package) {
        error_report("the state was saved with package=%u; give the chip that",
                     s->saved_package);
        return -EINVAL;
    }
    return 0;
}

static const VMStateDescription i82078_vmstate = {
    .name = TYPE_I82078,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = i82078_pre_save,
    .post_load = i82078_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_CHIP(),
            VMSTATE_UINT8(saved_package, I82078State),
            VMSTATE_END_OF_LIST(),
        },
};

static SioProperty i82078_properties[] = {
    DEFINE_PROP_UINT8("package", I82078State, package, 64), SIO_PROP_END
};

static void i82078_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Intel 82078 floppy disk controller";
    dc->vmsd = &i82078_vmstate;
    SIO_CHIP_CLASS(oc)->prepare = i82078_prepare;
    device_class_set_props(dc, i82078_properties);
    object_class_property_set_description(oc, "package",
                                          "The number of pins: 64 or 44");
}

static const TypeInfo i82078_types[] = {
    {
        .name = TYPE_I82078,
        .parent = TYPE_SIO_STANDALONE,
        .instance_size = sizeof(I82078State),
        .class_init = i82078_class_init,
    },
};

DEFINE_TYPES(i82078_types)
