/*
 * Finding and removing the board's own ISA devices.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BOARD_TAKEOVER_H
#define HW_SUPERIO_BOARD_TAKEOVER_H

#include "hw/superio/board.h"

/* The device of @type whose @property, or "iobase", has that value, or NULL. */
DeviceState *sio_board_find_by(ISABus *isa, const char *type,
                               const char *property, unsigned value);
DeviceState *sio_board_find(ISABus *isa, const char *type, uint16_t base);

/* The device that @region belongs to, or NULL. */
DeviceState *sio_board_region_device(MemoryRegion *region);

/* Takes @dev out of the machine, and its ports out of @isa's I/O space. */
void sio_board_remove(ISABus *isa, DeviceState *dev);

/* Warns that what the user chose for a device that is to go will be lost. */
void sio_board_warn_unless(DeviceState *dev, const char *property,
                           unsigned usual);

/* Has a chip taken the ports of @dev, or been put in front of them? */
bool sio_board_gave_way(ISABus *isa, DeviceState *dev);

/* Did @dev come from -device? */
bool sio_board_user_created(DeviceState *dev);

/* Is @dev the empty drive that QEMU adds unless given -nodefaults? */
bool sio_board_default_drive(DeviceState *dev);

#endif
