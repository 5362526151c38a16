/*
 * Takes devices out of a machine that QEMU has already built.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_TAKEOVER_H
#define HW_SUPERIO_TAKEOVER_H

#include "hw/isa/isa.h"

/* Unrealizes @dev, and takes its ports out of the I/O space of @isa. */
void sio_takeover_remove(ISABus *isa, DeviceState *dev);

/* The same for a drive. A backend that has a name stays with the monitor. */
void sio_takeover_remove_drive(ISABus *isa, DeviceState *drive);

/* Is @dev an empty drive that QEMU adds unless it is given -nodefaults? */
bool sio_takeover_is_default_drive(DeviceState *dev);

/* Removes such a drive, and its backend too. */
void sio_takeover_delete_default_drive(ISABus *isa, DeviceState *drive);

#endif
