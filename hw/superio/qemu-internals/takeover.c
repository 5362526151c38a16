/*
 * Removes devices that QEMU never expects to be unplugged.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/compat.h"
#include "hw/superio/io-space.h"
#include "hw/superio/takeover.h"

/*
 * We never drop our reference: isa-parallel stays a reset handler, so its
 * memory has to last. That also spares a management program a DEVICE_DELETED
 * event.
 */
void sio_takeover_remove(ISABus *isa, DeviceState *dev)
{
    static GSList *removed;

    removed = g_slist_prepend(removed, object_ref(dev));
    sio_io_space_unmap(isa, dev);
    object_unparent(OBJECT(dev));
}

void sio_takeover_remove_drive(ISABus *isa, DeviceState *drive)
{
    blk_detach_dev(blk_by_dev(drive), drive);
    sio_takeover_remove(isa, drive);
}

bool sio_takeover_is_default_drive(DeviceState *dev)
{
    BlockBackend *blk = blk_by_dev(dev);
    DriveInfo *info = blk ? blk_legacy_dinfo(blk) : NULL;

    return info && info->is_default;
}

void sio_takeover_delete_default_drive(ISABus *isa, DeviceState *drive)
{
    BlockBackend *blk = blk_by_dev(drive);

    sio_takeover_remove_drive(isa, drive);
    monitor_remove_blk(blk);
    blk_unref(blk);
}
