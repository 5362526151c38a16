/*
 * Delivers a CPU's port accesses to a function as an 8-bit ISA bus would.
 *
 * QEMU hands the whole of a wide access to the region that has its first byte,
 * however short that region is. The bus makes a cycle of each byte instead,
 * and each goes to whoever decodes its address.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/function.h"

/* The ports that one call of sio_function_add_ports() added. */
typedef struct PortGroup {
    SioFunction *fn;
    MemoryRegion *region;
    const MemoryRegionOps *ops;
    uint64_t size;
} PortGroup;

static bool group_accepts_wide(const PortGroup *group, hwaddr offset,
                               unsigned size)
{
    return group->ops->impl.max_access_size != 1 &&
           offset + size <= group->size;
}

/*
 * The function's own ports at @port, or NULL. QEMU's guard against reentrant
 * I/O would refuse a cpu_inb() or cpu_outb() that comes back to this device.
 */
static const PortGroup *group_at(const SioFunction *fn, hwaddr port,
                                 hwaddr *offset)
{
    for (GSList *link = fn->port_groups; link; link = link->next) {
        const PortGroup *group = link->data;

        *offset = port - fn->ports.addr - group->region->addr;
        if (group->region->enabled && *offset < group->size) {
            return group;
        }
    }
    return NULL;
}

static hwaddr group_port(const PortGroup *group, hwaddr offset)
{
    return group->fn->ports.addr + group->region->addr + offset;
}

static uint64_t read_bytes(SioFunction *fn, hwaddr port, unsigned size)
{
    uint64_t value = 0;

    for (unsigned i = 0; i < size; i++) {
        hwaddr offset;
        const PortGroup *group = group_at(fn, port + i, &offset);
        uint8_t byte =
            group ? group->ops->read(fn, offset, 1) : cpu_inb(port + i);

        value |= (uint64_t)byte << (8 * i);
    }
    return value;
}

static void write_bytes(SioFunction *fn, hwaddr port, uint64_t value,
                        unsigned size)
{
    for (unsigned i = 0; i < size; i++) {
        hwaddr offset;
        const PortGroup *group = group_at(fn, port + i, &offset);
        uint8_t byte = value >> (8 * i);

        if (group) {
            group->ops->write(fn, offset, byte, 1);
        } else {
            cpu_outb(port + i, byte);
        }
    }
}

/* These two stay out of line, so that a single byte passes with one jump. */
static uint64_t __attribute__((noinline))
read_wide(const PortGroup *group, hwaddr offset, unsigned size)
{
    return group_accepts_wide(group, offset, size) ?
               group->ops->read(group->fn, offset, size) :
               read_bytes(group->fn, group_port(group, offset), size);
}

static void __attribute__((noinline))
write_wide(const PortGroup *group, hwaddr offset, uint64_t value, unsigned size)
{
    if (group_accepts_wide(group, offset, size)) {
        group->ops->write(group->fn, offset, value, size);
    } else {
        write_bytes(group->fn, group_port(group, offset), value, size);
    }
}

static uint64_t group_read(void *opaque, hwaddr offset, unsigned size)
{
    const PortGroup *group = opaque;

    return likely(size == 1) ? group->ops->read(group->fn, offset, 1) :
                               read_wide(group, offset, size);
}

static void group_write(void *opaque, hwaddr offset, uint64_t value,
                        unsigned size)
{
    const PortGroup *group = opaque;

    if (likely(size == 1)) {
        group->ops->write(group->fn, offset, value, 1);
    } else {
        write_wide(group, offset, value, size);
    }
}

static const MemoryRegionOps group_ops = {
    .read = group_read,
    .write = group_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.unaligned = true,
    .impl.unaligned = true,
};

void sio_function_add_ports(SioFunction *fn, MemoryRegion *region,
                            const MemoryRegionOps *ops, const char *name,
                            hwaddr offset, uint64_t size)
{
    PortGroup *group = g_new(PortGroup, 1);

    *group = (PortGroup){ fn, region, ops, size };
    fn->port_groups = g_slist_prepend(fn->port_groups, group);
    memory_region_init_io(region, OBJECT(fn), &group_ops, group, name, size);
    memory_region_add_subregion(&fn->ports, offset, region);
    memory_region_set_size(&fn->ports,
                           MAX(memory_region_size(&fn->ports), offset + size));
}
