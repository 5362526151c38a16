/*
 * The base class of a chip's functions, and the bus that they sit on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/function.h"
#include "qemu/cutils.h"
#include "qemu/error-report.h"

void sio_function_set_name(SioFunction *fn, const char *chip, const char *role)
{
    g_free(fn->name);
    fn->name = g_strdup_printf("%s %s", chip, role);
    fn->dma.name = fn->name;
    memory_region_init(&fn->ports, OBJECT(fn), fn->name, 0);
}

void sio_function_reset(SioFunction *fn)
{
    SioFunctionClass *fc = SIO_FUNCTION_GET_CLASS(fn);

    g_hash_table_remove_all(fn->misuse_pauses);
    fn->origin.known = false;
    sio_dma_request(&fn->dma, false);
    if (fc->reset) {
        fc->reset(fn);
    }
}

DeviceState *sio_builtin_device_new(const char *type)
{
    DeviceState *dev = qdev_new(type);

    dev->hotplugged = false;
    return dev;
}

/* A device takes up the globals for its type as it is made. */
void sio_builtin_device_expect(const char *type)
{
    object_unref(object_new(type));
}

static void function_dma_ready(void *opaque)
{
    SioFunctionClass *fc = SIO_FUNCTION_GET_CLASS(opaque);

    if (fc->dma_ready) {
        fc->dma_ready(opaque);
    }
}

static int function_post_load(void *opaque, int version_id)
{
    SioFunction *fn = opaque;

    sio_dma_post_load(&fn->dma);
    return 0;
}

static bool terminal_count_needed(void *opaque)
{
    SioFunction *fn = opaque;

    return sio_dma_shows_terminal_count(&fn->dma);
}

static int terminal_count_post_load(void *opaque, int version_id)
{
    SioFunction *fn = opaque;

    sio_dma_restore_terminal_count(&fn->dma);
    return 0;
}

static const VMStateDescription terminal_count_vmstate = {
    .name = TYPE_SIO_FUNCTION "/terminal-count",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = terminal_count_needed,
    .post_load = terminal_count_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_END_OF_LIST(),
        },
};

static bool chip_type_needed(void *opaque)
{
    SioFunction *fn = opaque;

    return fn->names_chip;
}

static int chip_type_pre_save(void *opaque)
{
    SioFunction *fn = opaque;

    strpadcpy((char *)fn->saved_chip_type, sizeof(fn->saved_chip_type),
              object_get_typename(fn->chip), '\0');
    return 0;
}

static int chip_type_post_load(void *opaque, int version_id)
{
    SioFunction *fn = opaque;
    const char *ours = object_get_typename(fn->chip);
    g_autofree char *saved =
        g_strndup((char *)fn->saved_chip_type, sizeof(fn->saved_chip_type));

    if (!g_str_equal(saved, ours)) {
        g_autofree char *printable = g_strescape(saved, NULL);

        error_report("the state was saved with the chip %s, but this machine "
                     "has %s; give it the chip that it had",
                     printable, ours);
        return -EINVAL;
    }
    return 0;
}

static const VMStateDescription chip_type_vmstate = {
    .name = TYPE_SIO_FUNCTION "/chip-type",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = chip_type_needed,
    .pre_save = chip_type_pre_save,
    .post_load = chip_type_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_BUFFER(saved_chip_type, SioFunction),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *function_subsections[] = {
    &chip_type_vmstate,
    &terminal_count_vmstate,
    NULL,
};

const VMStateDescription sio_function_vmstate = {
    .name = TYPE_SIO_FUNCTION,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = function_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(irq_level, SioFunction),
            VMSTATE_BOOL(dma.requested, SioFunction),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = function_subsections,
};

static void function_init(Object *obj)
{
    SioFunction *fn = SIO_FUNCTION(obj);

    sio_dma_init(&fn->dma, TYPE_SIO_FUNCTION, function_dma_ready, fn);
    fn->misuse_counts = g_hash_table_new(NULL, NULL);
    fn->misuse_pauses = g_hash_table_new(NULL, NULL);
}

static void function_finalize(Object *obj)
{
    SioFunction *fn = SIO_FUNCTION(obj);

    sio_dma_destroy(&fn->dma);
    g_hash_table_unref(fn->misuse_counts);
    g_hash_table_unref(fn->misuse_pauses);
    g_slist_free_full(fn->port_groups, g_free);
}

/* For "info qtree". The chip sets both. */
static SioProperty function_properties[] = {
    DEFINE_PROP_STRING("name", SioFunction, name),
    DEFINE_PROP_STRING("route", SioFunction, route), SIO_PROP_END
};

static void function_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->bus_type = TYPE_SIO_BUS;
    dc->hotpluggable = false;
    /* Only a chip can wire one up. */
    dc->user_creatable = false;
    device_class_set_props(dc, function_properties);
    object_class_property_set_description(oc, "name",
                                          "Its name in messages and traces");
    object_class_property_set_description(oc, "route",
                                          "Its base, IRQ and DMA channel");
}

/* Firmware knows a drive as fdc@03f0/floppy@0, with nothing in between. */
static void bus_class_init(ObjectClass *oc, SioClassData *data)
{
    BUS_CLASS(oc)->get_fw_dev_path = NULL;
}

static const TypeInfo function_types[] = {
    {
        .name = TYPE_SIO_FUNCTION,
        .parent = TYPE_DEVICE,
        .abstract = true,
        .instance_size = sizeof(SioFunction),
        .instance_init = function_init,
        .instance_finalize = function_finalize,
        .class_size = sizeof(SioFunctionClass),
        .class_init = function_class_init,
    },
    {
        .name = TYPE_SIO_BUS,
        .parent = TYPE_BUS,
        .class_init = bus_class_init,
    },
};

DEFINE_TYPES(function_types)
