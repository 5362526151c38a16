/*
 * Finds which of the machine's other devices has a port, IRQ or DMA channel.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/range.h"
#include "takeover.h"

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

const char *sio_board_port_user(ISABus *isa, const MemoryRegion *ports,
                                uint16_t *port)
{
    MemoryRegion *region;

    /* The chips' own regions, and those that gave way to them, lie below 0. */
    QTAILQ_FOREACH(region, &isa->address_space_io->subregions,
                   subregions_link) {
        if (region->priority >= 0 && sio_ports_overlap(region, ports, port)) {
            DeviceState *dev = sio_board_region_device(region);

            return dev ? object_get_typename(OBJECT(dev)) :
                         memory_region_name(region);
        }
    }
    return NULL;
}

/* ISA devices name their resources alike. */
static const char *device_with(ISABus *isa, const char *property,
                               unsigned value)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(isa)->children, sibling) {
        Object *obj = OBJECT(kid->child);

        if (object_property_find(obj, property) &&
            !object_property_find(obj, "resources") &&
            !(object_dynamic_cast(obj, "isa-ide") &&
              sio_board_gave_way(isa, kid->child)) &&
            object_property_get_int(obj, property, NULL) == value) {
            return object_get_typename(obj);
        }
    }
    return NULL;
}

const char *sio_board_irq_user(ISABus *isa, unsigned irq)
{
    return device_with(isa, "irq", irq)         ?:
               device_with(isa, "kbd-irq", irq) ?:
               device_with(isa, "mouse-irq", irq);
}

const char *sio_board_dma_user(ISABus *isa, unsigned channel)
{
    return device_with(isa, "dma", channel);
}
