/*
 * Finds and moves the regions that other devices have in the I/O space.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_IO_SPACE_H
#define HW_SUPERIO_IO_SPACE_H

#include "hw/isa/isa.h"

/* Finds the lowest port that both @a and @b decode. */
bool sio_ports_overlap(const MemoryRegion *a, const MemoryRegion *b,
                       uint16_t *port);

/*
 * Returns the type of a device of QEMU's that decodes one of @ports, and sets
 * @port to that one. Returns NULL if there is none.
 */
const char *sio_io_space_user(ISABus *isa, const MemoryRegion *ports,
                              uint16_t *port);

/* Takes all the ports of @dev out of the I/O space. */
void sio_io_space_unmap(ISABus *isa, DeviceState *dev);

/* Gives them a negative @priority, so that a chip's ports can hide them. */
void sio_io_space_lower(ISABus *isa, DeviceState *dev, int priority);

/* Has either of the two been done to @dev? */
bool sio_io_space_is_displaced(ISABus *isa, DeviceState *dev);

#endif
