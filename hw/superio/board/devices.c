/*
 * Finds the board's own devices, and checks their properties.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qom/qom-qobject.h"
#include "devices.h"

#define LOST_PROPERTY \
    "%s=%s of %s has no effect, since the chip replaces that device"

DeviceState *sio_board_find_by(ISABus *isa, const char *type,
                               const char *property, unsigned value)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(isa)->children, sibling) {
        Object *obj = object_dynamic_cast(OBJECT(kid->child), type);

        if (obj &&
            object_property_get_uint(obj, property, &error_abort) == value) {
            return kid->child;
        }
    }
    return NULL;
}

DeviceState *sio_board_find(ISABus *isa, const char *type, uint16_t base)
{
    return sio_board_find_by(isa, type, "iobase", base);
}

static char *print_property(Object *obj, const char *name)
{
    return object_property_print(obj, name, false, &error_abort);
}

void sio_board_warn_of_lost_resource(DeviceState *dev, const char *property,
                                     unsigned usual)
{
    Object *obj = OBJECT(dev);

    if (object_property_get_uint(obj, property, &error_abort) != usual) {
        g_autofree char *value = print_property(obj, property);

        warn_report(LOST_PROPERTY "; set it in the chip's configuration",
                    property, value, object_get_typename(obj));
    }
}

static bool has_default_value(Object *obj, const ObjectProperty *property)
{
    QObject *value =
        object_property_get_qobject(obj, property->name, &error_abort);
    bool equal = qobject_is_equal(value, property->defval);

    qobject_unref(value);
    return equal;
}

void sio_board_warn_of_lost_properties(DeviceState *dev,
                                       const char *const *handled)
{
    Object *obj = OBJECT(dev);
    ObjectPropertyIterator iter;
    const ObjectProperty *property;

    object_property_iter_init(&iter, obj);
    while ((property = object_property_iter_next(&iter))) {
        if (property->defval && !g_strv_contains(handled, property->name) &&
            !has_default_value(obj, property)) {
            g_autofree char *value = print_property(obj, property->name);

            warn_report(LOST_PROPERTY "; leave it out, or add "
                                      "replace-board=off to the chip's options",
                        property->name, value, object_get_typename(obj));
        }
    }
}
