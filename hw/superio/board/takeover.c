/*
 * Takes the board's own devices out of the chip's way.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "takeover.h"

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

/* A port list's region has the device as its parent, not always its owner. */
DeviceState *sio_board_region_device(MemoryRegion *region)
{
    Object *obj = OBJECT(region);

    while (obj && !object_dynamic_cast(obj, TYPE_DEVICE)) {
        obj = obj->parent;
    }
    return obj ? DEVICE(obj) : NULL;
}

static GPtrArray *port_regions(ISABus *isa, DeviceState *dev)
{
    GPtrArray *regions = g_ptr_array_new();
    MemoryRegion *region;

    QTAILQ_FOREACH(region, &isa->address_space_io->subregions,
                   subregions_link) {
        if (sio_board_region_device(region) == dev) {
            g_ptr_array_add(regions, region);
        }
    }
    return regions;
}

bool sio_board_gave_way(ISABus *isa, DeviceState *dev)
{
    g_autoptr(GPtrArray) regions = port_regions(isa, dev);

    return !regions->len || ((MemoryRegion *)regions->pdata[0])->priority < 0;
}

static void unmap_ports(ISABus *isa, DeviceState *dev)
{
    g_autoptr(GPtrArray) regions = port_regions(isa, dev);

    for (unsigned i = 0; i < regions->len; i++) {
        memory_region_del_subregion(isa->address_space_io, regions->pdata[i]);
    }
}

/*
 * These devices were never meant to go. isa-parallel stays a reset handler, so
 * their memory has to last. That also spares a management program a
 * DEVICE_DELETED event.
 */
void sio_board_remove(ISABus *isa, DeviceState *dev)
{
    static GSList *removed;

    removed = g_slist_prepend(removed, object_ref(dev));
    unmap_ports(isa, dev);
    object_unparent(OBJECT(dev));
}

void sio_board_warn_unless(DeviceState *dev, const char *property,
                           unsigned usual)
{
    Object *obj = OBJECT(dev);
    unsigned value = object_property_get_uint(obj, property, &error_abort);

    if (value != usual) {
        warn_report("%s=%u of %s has no effect, since the chip replaces that "
                    "device; set it in the chip's configuration",
                    property, value, object_get_typename(obj));
    }
}

static SioFreedChardev free_chardev(Object *obj)
{
    ObjectProperty *property = object_property_find(obj, "chardev");
    CharBackend *frontend = object_field_prop_ptr(obj, property->opaque);
    SioFreedChardev freed = { frontend->chr, (int)frontend->tag };

    qemu_chr_fe_deinit(frontend, false);
    return freed;
}

SioFreedChardev sio_board_remove_serial(ISABus *isa, uint16_t base,
                                        unsigned irq)
{
    DeviceState *dev = sio_board_find(isa, "isa-serial", base);
    SioFreedChardev freed = { 0 };

    if (dev) {
        Object *uart = object_resolve_path_component(OBJECT(dev), "serial");

        sio_board_warn_unless(dev, "irq", irq);
        freed = free_chardev(uart);
        qdev_unrealize(DEVICE(uart));
        sio_board_remove(isa, dev);
    }
    return freed;
}

SioFreedChardev sio_board_remove_parallel(ISABus *isa, uint16_t base,
                                          unsigned irq)
{
    DeviceState *dev = sio_board_find(isa, "isa-parallel", base);
    SioFreedChardev freed = { 0 };

    if (dev) {
        sio_board_warn_unless(dev, "irq", irq);
        freed = free_chardev(OBJECT(dev));
        sio_board_remove(isa, dev);
    }
    return freed;
}

/* One that the user added with -device is a card, and not the board's. */
static DeviceState *board_ide(ISABus *isa, uint16_t base)
{
    DeviceState *dev = sio_board_find(isa, "isa-ide", base);

    return dev && !sio_board_user_created(dev) ? dev : NULL;
}

/* The device stays, because the machine's CMOS code holds on to its bus. */
BusState *sio_board_take_ide(ISABus *isa)
{
    DeviceState *dev = board_ide(isa, SIO_PC_IDE_BASE);

    if (!dev) {
        return NULL;
    }
    unmap_ports(isa, dev);
    return QLIST_FIRST(&dev->child_bus);
}

void sio_board_demote_idle_ide(ISABus *isa, int priority)
{
    DeviceState *dev = board_ide(isa, SIO_PC_IDE2_BASE);
    g_autoptr(GPtrArray) regions = NULL;
    BusChild *kid;

    if (!dev) {
        return;
    }
    QTAILQ_FOREACH(kid, &QLIST_FIRST(&dev->child_bus)->children, sibling) {
        if (!sio_board_default_drive(kid->child)) {
            return;
        }
    }
    regions = port_regions(isa, dev);
    unmap_ports(isa, dev);
    for (unsigned i = 0; i < regions->len; i++) {
        MemoryRegion *region = regions->pdata[i];

        memory_region_add_subregion_overlap(isa->address_space_io, region->addr,
                                            region, priority);
    }
}

bool sio_board_user_created(DeviceState *dev)
{
    g_autofree char *parent = object_get_canonical_path(OBJECT(dev)->parent);

    return g_str_equal(parent, "/machine/peripheral") ||
           g_str_equal(parent, "/machine/peripheral-anon");
}

bool sio_board_default_drive(DeviceState *dev)
{
    BlockBackend *blk = blk_by_dev(dev);
    DriveInfo *info = blk ? blk_legacy_dinfo(blk) : NULL;

    return info && info->is_default;
}
