/*
 * The kinds of property that several chips have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/chip.h"
#include "qapi/visitor.h"

static const char *const fdc_mode_names[] = { "at", "ps2", "model30" };

static const QEnumLookup fdc_mode_lookup = {
    .array = fdc_mode_names,
    .size = SIO_FDC_MODE_MODEL30 + 1,
};

SIO_ENUM_PROPERTY_INFO(sio_prop_fdc_mode, "SuperioFdcMode",
                       "The floppy controller's registers: at, ps2 or model30",
                       &fdc_mode_lookup);

static void get_auto_bool(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    const OnOffAuto *field = object_field_prop_ptr(obj, opaque);
    bool on = *field != ON_OFF_AUTO_OFF;

    visit_type_bool(v, name, &on, errp);
}

static void set_auto_bool(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    OnOffAuto *field = object_field_prop_ptr(obj, opaque);
    bool on;

    if (visit_type_bool(v, name, &on, errp)) {
        *field = on ? ON_OFF_AUTO_ON : ON_OFF_AUTO_OFF;
    }
}

const PropertyInfo sio_prop_auto_bool = {
    .SIO_PROPERTY_TYPE_FIELD = "bool",
    .get = get_auto_bool,
    .set = set_auto_bool,
};

void sio_describe_properties(ObjectClass *oc, const char *const *pairs)
{
    for (; *pairs; pairs += 2) {
        object_class_property_set_description(oc, pairs[0], pairs[1]);
    }
}
