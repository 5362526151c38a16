/*
 * The FDC37C669's own configuration registers and pins.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIPS_FDC37C669_H
#define HW_SUPERIO_CHIPS_FDC37C669_H

#include "smsc.h"

#define TYPE_FDC37C669 "fdc37c669"
OBJECT_DECLARE_SIMPLE_TYPE(Fdc37c669, FDC37C669)

/* The codes of CR26 to CR29 name pins, and the board wires those. */
enum {
    IRQ_A = 1,
    IRQ_B,
    IRQ_C,
    IRQ_D,
    IRQ_E,
    IRQ_F,
    IRQ_H = 8,
    IRQ_SHARE = 15 /* the second UART uses the first one's pin */
};
enum {
    DMA_A = 1,
    DMA_B,
    DMA_C
};

struct Fdc37c669 {
    SioSuperio parent_obj;

    uint8_t irq_pins[IRQ_H + 1];
    int32_t dma_pins[DMA_C + 1];
    bool ide_on_irqin;
};

/* The input pins, as bits of SioConfig.pins. */
enum {
    PIN_PWRGD = 1 << 0,
    PIN_IRQIN = 1 << 1
};

/* CR00.IDE_PINS */
enum {
    PINS_IDE = 2,
    PINS_IR_AND_IRQ_H = 3
};

#define LOCKED_REGISTERS 0x10

FIELD(CR00, IDE_PINS, 0, 2)    /* unused, PINS_IDE or PINS_IR_AND_IRQ_H */
FIELD(CR03, GAMECS_PIN, 0, 1)  /* the game port's select replaces PWRGD */
FIELD(CR03, IRQ_B_PIN, 2, 1)   /* with ADRX_PIN: IRQ_B replaces nADRX */
FIELD(CR03, ADRX_PIN, 7, 1)    /* nADRX, the address decoder, replaces DRV2 */
FIELD(CR04, ALT_IR_PINS, 7, 1) /* infrared uses IRRX2 and IRTX2 */
FIELD(CR05, FOUR_DRIVES, 6, 1) /* through an external decoder */
REG8(CR08, 0x08)               /* bits 7-4 of the address decoder's base */
REG8(CR09, 0x09)
FIELD(CR09, ADRX_HIGH, 0, 3) /* bits 10-8 of that base */
FIELD(CR09, ADRX_SIZE, 6, 2) /* it covers 0, 1, 8 or 16 ports */
REG8(CR10, 0x10)
FIELD(CR10, PLL_GAIN, 3, 1)
FIELD(CR10, PLL_STOP, 4, 1)  /* stops the clocks of the FDC and UARTs */
FIELD(CR10, ACE_STOP, 5, 1)  /* stops the clocks of the UARTs */
FIELD(CR10, PLL_24MHZ, 6, 1) /* the input clock is 24 MHz */
FIELD(CR10, IR_TEST, 7, 1)
REG8(CR11, 0x11)
FIELD(CR11, IR_LOOPBACK, 0, 1)
FIELD(CR11, TEST_10MS, 1, 1) /* a test of the power-down timer */
REG8(CR1E, 0x1e)
FIELD(CR1E, GAMECS_SIZE, 0, 2) /* the game port has 0, 1, 8 or 16 ports */
FIELD(CR1E, ADR, 2, 6)         /* its base, divided by 16 */
REG8(CR21, 0x21) /* the base of the IDE command block, divided by 4 */
REG8(CR22, 0x22) /* that of the IDE control block */
REG8(CR29, 0x29)
FIELD(CR29, IRQIN_IRQ, 0, 4) /* the IRQ pin that follows the IRQIN pin */

SioObstacle sio_fdc37c669_find_obstacle(const SioChip *chip, SioSlot slot,
                                        SioNeed need);

#endif
