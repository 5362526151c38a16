/*
 * All that a chip needs to know about the PC around it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BOARD_H
#define HW_SUPERIO_BOARD_H

#include "hw/acpi/aml-build.h"
#include "hw/superio/resources.h"

/* Where a PC has its legacy devices. */
enum {
    SIO_PC_FDC_BASE = 0x3f0,
    SIO_PC_FDC_IRQ = 6,
    SIO_PC_FDC_DMA = 2,
    SIO_PC_COM1_BASE = 0x3f8,
    SIO_PC_COM1_IRQ = 4,
    SIO_PC_COM2_BASE = 0x2f8,
    SIO_PC_COM2_IRQ = 3,
    SIO_PC_LPT1_BASE = 0x378,
    SIO_PC_LPT1_IRQ = 7,
    SIO_PC_ECP_DMA = 3,
    SIO_PC_IDE_BASE = 0x1f0,
    SIO_PC_IDE_CONTROL = 0x3f6,
    SIO_PC_IDE_IRQ = 14,
    SIO_PC_IDE2_BASE = 0x170,
    SIO_PC_IDE2_IRQ = 15,
};

/* Takeover */

/*
 * Moves the drives that the user has given the board's controller so far to
 * @cable. Those without an id become children of @parent.
 */
bool sio_board_adopt_drives(ISABus *isa, BusState *cable, Object *parent,
                            Error **errp);

/* Once the machine is complete: adopts the rest, and removes the controller. */
bool sio_board_replace_fdc(ISABus *isa, BusState *cable, Object *parent,
                           Error **errp);

/* A backend that a device of the board's has let go of. */
typedef struct SioFreedChardev {
    Chardev *chr; /* NULL if there was no device, or it had none */
    int mux_slot;
} SioFreedChardev;

/*
 * Once the machine is complete: each removes the board's device at @base, with
 * a warning if the user gave it another line than @irq.
 */
SioFreedChardev sio_board_remove_serial(ISABus *isa, uint16_t base,
                                        unsigned irq);
SioFreedChardev sio_board_remove_parallel(ISABus *isa, uint16_t base,
                                          unsigned irq);

/* Unmaps and returns the board's primary ISA IDE channel, if it has one. */
BusState *sio_board_take_ide(ISABus *isa);

/* Lets our ports win over a secondary ISA channel that the user left empty. */
void sio_board_demote_idle_ide(ISABus *isa, int priority);

/* What the firmware is told */

void sio_board_set_cmos(BusState *cable);

/* @number tells chips apart. The one that replaced the board's is @primary. */
void sio_board_build_aml(ISABus *isa, Aml *scope, const SioResources *res,
                         BusState *cable, unsigned number, bool primary);

/* Conflicts: each returns the type of a device that has it, or NULL */

const char *sio_board_port_user(ISABus *isa, const MemoryRegion *ports,
                                uint16_t *port);
const char *sio_board_irq_user(ISABus *isa, unsigned irq);
const char *sio_board_dma_user(ISABus *isa, unsigned channel);

/* Finds a port that both @a and @b decode. Both lie in the I/O space. */
bool sio_ports_overlap(const MemoryRegion *a, const MemoryRegion *b,
                       uint16_t *port);

/* Lines to the chipset */

/* The interrupt line that a card's IRQ pin reaches. */
unsigned sio_board_irq_line(unsigned irq);
void sio_board_raise_smi(void);
void sio_board_wake(void);

#endif
