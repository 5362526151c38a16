/*
 * Chip selects: address decoders whose output leaves the chip.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/select.h"

#define MAX_PORTS 16

static uint64_t select_read(void *opaque, hwaddr offset, unsigned size)
{
    SioSelect *s = opaque;
    SioSelectClass *sc = SIO_SELECT_GET_CLASS(s);

    qemu_irq_pulse(s->selected);
    return sc->read ? sc->read(s, offset) : 0xff;
}

static void select_write(void *opaque, hwaddr offset, uint64_t value,
                         unsigned size)
{
    SioSelect *s = opaque;
    SioSelectClass *sc = SIO_SELECT_GET_CLASS(s);

    qemu_irq_pulse(s->selected);
    if (sc->write) {
        sc->write(s, offset, value);
    }
}

static const MemoryRegionOps select_ops = {
    .read = select_read,
    .write = select_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};

void sio_select_configure(SioSelect *s, unsigned ports)
{
    memory_region_set_size(&s->io, MAX(ports, 1));
}

static void select_realize(DeviceState *dev, Error **errp)
{
    SioSelect *s = SIO_SELECT(dev);

    qdev_init_gpio_out(dev, &s->selected, 1);
    sio_function_add_ports(&s->parent_obj, &s->io, &select_ops,
                           object_get_canonical_path_component(OBJECT(dev)), 0,
                           MAX_PORTS);
}

static void select_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Super I/O chip select";
    dc->realize = select_realize;
}

static uint8_t fast_infrared_read(SioSelect *s, unsigned offset)
{
    sio_report_notice(&s->parent_obj,
                      "register %u was read, but the engine is not modelled; "
                      "it reads FFh",
                      offset);
    return 0xff;
}

static void fast_infrared_write(SioSelect *s, unsigned offset, uint8_t value)
{
    sio_report_notice(&s->parent_obj,
                      "%02Xh written to register %u, but the engine is not "
                      "modelled; ignored",
                      value, offset);
}

static void fast_infrared_class_init(ObjectClass *oc, SioClassData *data)
{
    SioSelectClass *sc = SIO_SELECT_CLASS(oc);

    DEVICE_CLASS(oc)->desc = "Super I/O fast infrared decode";
    sc->read = fast_infrared_read;
    sc->write = fast_infrared_write;
}

static const TypeInfo select_types[] = {
    {
        .name = TYPE_SIO_SELECT,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioSelect),
        .class_size = sizeof(SioSelectClass),
        .class_init = select_class_init,
    },
    {
        .name = TYPE_SIO_FAST_INFRARED,
        .parent = TYPE_SIO_SELECT,
        .class_init = fast_infrared_class_init,
    },
};

DEFINE_TYPES(select_types)
