/*
 * Walks the regions of the I/O space, which QEMU's memory API does not list.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/compat.h"
#include "hw/superio/io-space.h"
#include "qemu/range.h"

/* The parts of the I/O space that a region answers, as Ranges. */
static GArray *decoded_ranges(const MemoryRegion *region)
{
    GArray *ranges = g_array_new(false, false, sizeof(Range));
    MemoryRegion *part;
    Range range;

    if (!region->enabled) {
        return ranges;
    }
    if (region->terminates || region->alias) {
        if (range_init(&range, region->addr, int128_getlo(region->size)) == 0) {
            g_array_append_val(ranges, range);
        }
        return ranges;
    }
    QTAILQ_FOREACH(part, &region->subregions, subregions_link) {
        if (part->enabled && range_init(&range, region->addr + part->addr,
                                        int128_getlo(part->size)) == 0) {
            g_array_append_val(ranges, range);
        }
    }
    return ranges;
}

bool sio_ports_overlap(const MemoryRegion *a, const MemoryRegion *b,
                       uint16_t *port)
{
    g_autoptr(GArray) a_ranges = decoded_ranges(a);
    g_autoptr(GArray) b_ranges = decoded_ranges(b);
    bool found = false;

    for (unsigned i = 0; i < a_ranges->len; i++) {
        for (unsigned j = 0; j < b_ranges->len; j++) {
            Range *x = &g_array_index(a_ranges, Range, i);
            Range *y = &g_array_index(b_ranges, Range, j);

            if (range_overlaps_range(x, y)) {
                uint16_t first = MAX(range_lob(x), range_lob(y));

                *port = found ? MIN(*port, first) : first;
                found = true;
            }
        }
    }
    return found;
}

/*
 * The device that @region belongs to, or NULL. A port list's region has the
 * device as a QOM ancestor, but not always as its owner.
 */
static DeviceState *region_device(MemoryRegion *region)
{
    Object *obj = OBJECT(region);

    while (obj && !object_dynamic_cast(obj, TYPE_DEVICE)) {
        obj = obj->parent;
    }
    return obj ? DEVICE(obj) : NULL;
}

const char *sio_io_space_user(ISABus *isa, const MemoryRegion *ports,
                              uint16_t *port)
{
    MemoryRegion *region;

    /* The chips' regions, and those that we have lowered, lie below 0. */
    QTAILQ_FOREACH(region, &isa->address_space_io->subregions,
                   subregions_link) {
        if (region->priority >= 0 && sio_ports_overlap(region, ports, port)) {
            DeviceState *dev = region_device(region);

            return dev ? object_get_typename(OBJECT(dev)) :
                         memory_region_name(region);
        }
    }
    return NULL;
}

static GPtrArray *device_regions(ISABus *isa, DeviceState *dev)
{
    GPtrArray *regions = g_ptr_array_new();
    MemoryRegion *region;

    QTAILQ_FOREACH(region, &isa->address_space_io->subregions,
                   subregions_link) {
        if (region_device(region) == dev) {
            g_ptr_array_add(regions, region);
        }
    }
    return regions;
}

void sio_io_space_unmap(ISABus *isa, DeviceState *dev)
{
    g_autoptr(GPtrArray) regions = device_regions(isa, dev);

    for (unsigned i = 0; i < regions->len; i++) {
        memory_region_del_subregion(isa->address_space_io, regions->pdata[i]);
    }
}

void sio_io_space_lower(ISABus *isa, DeviceState *dev, int priority)
{
    g_autoptr(GPtrArray) regions = device_regions(isa, dev);

    sio_io_space_unmap(isa, dev);
    for (unsigned i = 0; i < regions->len; i++) {
        MemoryRegion *region = regions->pdata[i];

        memory_region_add_subregion_overlap(isa->address_space_io, region->addr,
                                            region, priority);
    }
}

bool sio_io_space_is_displaced(ISABus *isa, DeviceState *dev)
{
    g_autoptr(GPtrArray) regions = device_regions(isa, dev);

    return !regions->len || ((MemoryRegion *)regions->pdata[0])->priority < 0;
}
