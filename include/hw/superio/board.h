/*
 * All that a chip needs to know about the PC around it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BOARD_H
#define HW_SUPERIO_BOARD_H

#include "hw/acpi/aml-build.h"
#include "hw/superio/chardev.h"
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

/* Replacing the board's own devices */

/*
 * Moves the drives that the user has given the board's controller so far to
 * @cable. Those without an id become children of @parent.
 */
bool sio_board_adopt_drives(ISABus *isa, BusState *cable, Object *parent,
                            Error **errp);

/* Once the machine is complete: adopts the rest, and removes the controller. */
bool sio_board_replace_fdc(ISABus *isa, BusState *cable, Object *parent,
                           Error **errp);

/* What the chip inherits from a serial or parallel port of the board's. */
typedef struct SioRemovedPort {
    SioReleasedChardev backend;
    bool wakeup; /* input wakes a suspended machine */
} SioRemovedPort;

/*
 * Once the machine is complete: each removes the board's device at @base, if
 * there is one. It warns of each property that is lost, such as another line
 * than @irq.
 */
SioRemovedPort sio_board_remove_serial(ISABus *isa, uint16_t base,
                                       unsigned irq);
SioRemovedPort sio_board_remove_parallel(ISABus *isa, uint16_t base,
                                         unsigned irq);

/* Unmaps and returns the board's primary ISA IDE channel, if it has one. */
BusState *sio_board_take_ide(ISABus *isa);

/* Lets our ports win over a secondary ISA channel that the user left empty. */
void sio_board_lower_unused_ide(ISABus *isa, int priority);

/* Saved states of other machines */

/*
 * Once the machine is complete: refuses, with the message @reason, a saved
 * state that has this section, unless one of the machine's devices claims it.
 */
void sio_board_refuse_section(const char *name, unsigned instance,
                              const char *reason);

/* Does that for the devices of @type, before @chip removes some of them. */
void sio_board_refuse_state_of(ISABus *isa, const char *type, const char *chip);

/* What the firmware is told */

/* What we have written to the CMOS RAM. */
typedef struct SioCmos {
    bool filled_in;
    uint8_t drive_types;
} SioCmos;

/*
 * For each reset. The first enters the drives of @cable in the CMOS RAM. Later
 * ones update their types, unless the guest has stored its own.
 */
void sio_board_update_cmos(SioCmos *cmos, BusState *cable);

/* What the ACPI tables need to know of a chip. */
typedef struct SioAcpiChip {
    const SioResources *res;
    BusState *cable;
    unsigned number; /* tells the machine's chips apart */
    bool primary;    /* it has replaced the board's devices */
    unsigned hidden; /* a bit for each slot whose ports another device has */
} SioAcpiChip;

void sio_board_build_aml(ISABus *isa, Aml *scope, const SioAcpiChip *chip);

/* Conflicts: each returns the type of a device that uses the line, or NULL */

const char *sio_board_irq_user(ISABus *isa, unsigned irq);
const char *sio_board_dma_user(ISABus *isa, unsigned channel);

/* Lines to the chipset */

/* The interrupt line that a card's IRQ pin reaches. */
unsigned sio_board_irq_line(unsigned irq);
void sio_board_raise_smi(void);
void sio_board_wake(void);

#endif
