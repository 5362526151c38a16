/*
 * The IDE chip selects. The registers behind them are those of QEMU's drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_IDE_H
#define HW_SUPERIO_IDE_H

#include "hw/superio/function.h"

/* The command block, with the bus and the drives' interrupt. */
#define TYPE_SIO_IDE "superio-ide"
OBJECT_DECLARE_SIMPLE_TYPE(SioIde, SIO_IDE)

/* The control block, which has a chip select of its own. */
#define TYPE_SIO_IDE_CONTROL "superio-ide-control"
OBJECT_DECLARE_SIMPLE_TYPE(SioIdeControl, SIO_IDE_CONTROL)

/* Before realize: use the board's IDE bus, and make none of our own. */
void sio_ide_use_board_bus(SioIde *s, BusState *channel);

bool sio_ide_uses_board_bus(const SioIde *s);
bool sio_ide_has_drive(const SioIde *s);

/* Before realize. */
void sio_ide_control_set_channel(SioIdeControl *s, SioIde *ide);

/* Does the chip select also cover the drive address register, one port up? */
void sio_ide_control_configure(SioIdeControl *s, bool drive_address);

#endif
