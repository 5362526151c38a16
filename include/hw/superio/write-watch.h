/*
 * Sees the guest's next write to a port, whichever device has that port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_WRITE_WATCH_H
#define HW_SUPERIO_WRITE_WATCH_H

#include "hw/superio/compat.h"

typedef struct SioWriteWatch {
    MemoryRegion io;
    void (*written)(void *opaque, uint16_t port);
    void *opaque;
} SioWriteWatch;

/*
 * @owner must have no ports of its own, since QEMU would not let an access
 * through to those while one is in progress here.
 */
void sio_write_watch_init(SioWriteWatch *watch, Object *owner,
                          void (*written)(void *opaque, uint16_t port),
                          void *opaque);

/*
 * An armed watch calls back just before the next write takes effect, and is
 * then no longer armed. Until then, every port access is slow. It cannot see
 * the ports that KVM handles in the kernel.
 */
void sio_write_watch_arm(SioWriteWatch *watch, bool armed);

#endif
