/*
 * Finds the board's own devices, and checks their properties.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BOARD_DEVICES_H
#define HW_SUPERIO_BOARD_DEVICES_H

#include "hw/superio/board.h"

/* The device of @type whose @property, or "iobase", has that value, or NULL. */
DeviceState *sio_board_find_by(ISABus *isa, const char *type,
                               const char *property, unsigned value);
DeviceState *sio_board_find(ISABus *isa, const char *type, uint16_t base);

/*
 * For a device that the chip replaces: warns if the user gave it another IRQ or
 * DMA channel than the @usual one.
 */
void sio_board_warn_of_lost_resource(DeviceState *dev, const char *property,
                                     unsigned usual);

/*
 * Likewise: warns of each property that lacks its default value, except those
 * in @handled, a list that ends with NULL. So a property that a later QEMU adds
 * draws a warning too.
 */
void sio_board_warn_of_lost_properties(DeviceState *dev,
                                       const char *const *handled);

#endif
