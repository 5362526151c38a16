/*
 * The read-only properties that show a chip's configuration.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/visitor.h"
#include "internal.h"

static QDict *route_dict(const SioRoute *route)
{
    QDict *dict = qdict_new();

    qdict_put_bool(dict, "enabled", route->enabled);
    if (route->base) {
        qdict_put_int(dict, "base", route->base);
    }
    if (route->irq != SIO_IRQ_NONE) {
        qdict_put_int(dict, "irq", route->irq);
    }
    if (route->has_dma) {
        qdict_put_int(dict, "dma", route->dma);
    }
    return dict;
}

static void visit_dict(Visitor *v, const char *name, QDict *dict, Error **errp)
{
    QObject *value = QOBJECT(dict);

    visit_type_any(v, name, &value, errp);
}

static void get_resources(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    SioChip *s = SIO_CHIP(obj);
    g_autoptr(QDict) dict = qdict_new();

    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (s->function[slot]) {
            qdict_put(dict, sio_slot_name(slot),
                      route_dict(&s->res.route[slot]));
        }
    }
    visit_dict(v, name, dict, errp);
}

static QDict *register_dict(const SioRegister *reg, int index, uint8_t value)
{
    QDict *dict = qdict_new();
    QDict *fields = qdict_new();

    for (const SioField *field = reg->fields; field && field->name; field++) {
        qdict_put_int(fields, field->name, sio_field_value(field, value));
    }
    qdict_put_int(dict, "index", index);
    qdict_put_int(dict, "value", value);
    qdict_put(dict, "fields", fields);
    return dict;
}

static void get_registers(Object *obj, Visitor *v, const char *name,
                          void *opaque, Error **errp)
{
    SioChip *s = SIO_CHIP(obj);
    SioConfig *config = (SioConfig *)s->function[SIO_SLOT_CONFIG];
    g_autoptr(QDict) dict = qdict_new();

    for (int i = 0; config && DEVICE(s)->realized && i < SIO_CONFIG_REGISTERS;
         i++) {
        const SioRegister *reg = &config->variant->registers[i];

        if (reg->name) {
            qdict_put(dict, reg->name,
                      register_dict(reg, i, config->ops->read(s, i)));
        }
    }
    visit_dict(v, name, dict, errp);
}

void sio_chip_add_inspection(ObjectClass *oc)
{
    object_class_property_add(oc, "resources", "any", get_resources, NULL, NULL,
                              NULL);
    object_class_property_set_description(
        oc, "resources", "Read-only: each function's ports, IRQ and DMA");
    object_class_property_add(oc, "registers", "any", get_registers, NULL, NULL,
                              NULL);
    object_class_property_set_description(
        oc, "registers", "Read-only: the configuration registers, decoded");
}

static char *get_configuration(Object *obj, Error **errp)
{
    return DEVICE(obj)->realized ?
               sio_config_format_settings(SIO_SUPERIO(obj)->config) :
               g_strdup("");
}

void sio_superio_add_inspection(ObjectClass *oc)
{
    object_class_property_add_str(oc, "configuration", get_configuration, NULL);
    object_class_property_set_description(
        oc, "configuration",
        "Read-only: the configuration registers, in the form that init takes");
}
