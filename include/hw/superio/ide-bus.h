/*
 * One channel of QEMU's IDE core, whose interface is private to hw/ide.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_IDE_BUS_H
#define HW_SUPERIO_IDE_BUS_H

#include "hw/superio/compat.h"
#include "migration/vmstate.h"

/* Makes a channel named @name on @parent, whose drives interrupt on @irq. */
BusState *sio_ide_bus_new(DeviceState *parent, const char *name, qemu_irq irq);

/* Sends the interrupts of a channel that exists already to @irq instead. */
void sio_ide_bus_redirect_irq(BusState *bus, qemu_irq irq);

void sio_ide_bus_reset(BusState *bus);
bool sio_ide_bus_has_drive(BusState *bus);

/* Does the selected drive show BSY or DRQ? */
bool sio_ide_bus_busy(BusState *bus);

/* The drive and the head that the drive/head register selects. */
unsigned sio_ide_bus_selected_unit(BusState *bus);
unsigned sio_ide_bus_selected_head(BusState *bus);

/* The eight registers of the command block, by accesses of 1, 2 or 4 bytes. */
uint32_t sio_ide_bus_read(BusState *bus, unsigned offset, unsigned size);
void sio_ide_bus_write(BusState *bus, unsigned offset, uint32_t value,
                       unsigned size);

/* The control block: alternate status, and device control. */
uint8_t sio_ide_bus_read_status(BusState *bus);
void sio_ide_bus_write_control(BusState *bus, uint8_t value);

/* The state of a channel and its two drives. */
extern const VMStateDescription sio_ide_bus_vmstate;

#endif
