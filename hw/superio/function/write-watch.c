/*
 * Sees the guest's next write to a port, whichever device has that port.
 *
 * An ISA chip sees every cycle on the bus, but QEMU gives an access to one
 * region only. So an armed watch covers the whole I/O space, and steps aside to
 * repeat each access for the device below it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/write-watch.h"

void sio_write_watch_arm(SioWriteWatch *watch, bool armed)
{
    memory_region_set_enabled(&watch->io, armed);
}

static MemTxResult watch_read(void *opaque, hwaddr port, uint64_t *value,
                              unsigned size, MemTxAttrs attrs)
{
    SioWriteWatch *watch = opaque;
    uint8_t bytes[sizeof(*value)] = { 0 };
    MemTxResult result;

    sio_write_watch_arm(watch, false);
    result =
        address_space_rw(&address_space_io, port, attrs, bytes, size, false);
    sio_write_watch_arm(watch, true);
    *value = ldq_le_p(bytes);
    return result;
}

static MemTxResult watch_write(void *opaque, hwaddr port, uint64_t value,
                               unsigned size, MemTxAttrs attrs)
{
    SioWriteWatch *watch = opaque;
    uint8_t bytes[sizeof(value)];

    sio_write_watch_arm(watch, false);
    watch->written(watch->opaque, port);
    stq_le_p(bytes, value);
    return address_space_rw(&address_space_io, port, attrs, bytes, size, true);
}

static const MemoryRegionOps watch_ops = {
    .read_with_attrs = watch_read,
    .write_with_attrs = watch_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .valid.unaligned = true,
    .impl.unaligned = true,
};

void sio_write_watch_init(SioWriteWatch *watch, Object *owner,
                          void (*written)(void *opaque, uint16_t port),
                          void *opaque)
{
    watch->written = written;
    watch->opaque = opaque;
    memory_region_init_io(&watch->io, owner, &watch_ops, watch, "write-watch",
                          memory_region_size(get_system_io()));
    sio_write_watch_arm(watch, false);
    memory_region_add_subregion_overlap(get_system_io(), 0, &watch->io,
                                        INT_MAX);
}
