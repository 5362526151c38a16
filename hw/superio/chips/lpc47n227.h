/*
 * The LPC47N227's own configuration registers and pins.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIPS_LPC47N227_H
#define HW_SUPERIO_CHIPS_LPC47N227_H

#include "smsc.h"

#define TYPE_LPC47N227 "lpc47n227"

/* The pins with a second function. */
#define GP_SYSOPT SIO_GP(1, 1)
#define GP_IRQIN1 SIO_GP(1, 3)
#define GP_IRQIN2 SIO_GP(1, 4)
#define GP_FDC_PP SIO_GP(2, 3)

/*
 * SioConfig.pins: what the decode needs from the runtime block. Bits 1-0 say
 * which UARTs' ring inputs can wake the machine.
 */
enum {
    PIN_IRQIN1 = 1 << 2,
    PIN_IRQIN2 = 1 << 3,
    PIN_FDC_PP = 1 << 4
};

/* CR0A.IR_MUX */
enum {
    IR_MUX_COM,
    IR_MUX_INFRARED,
    IR_MUX_FLOAT = 3
};

/* The configuration port, by the level of the SYSOPT strap. */
#define SYSOPT_LOW_PORT 0x2e
#define SYSOPT_HIGH_PORT 0x4e
#define FAST_INFRARED_PORTS 8
#define TURNAROUND_UNIT_NS (100 * SCALE_US)

FIELD(CR05, PUSH_PULL, 0, 1)     /* the drive outputs are not open-drain */
FIELD(CR05, OUTPUTS_FLOAT, 1, 1) /* the drive outputs float */
FIELD(CR0A, IR_MUX, 6, 2)        /* which pins the second UART uses */
REG8(CR12, 0x12) /* the configuration port's address, bits 7-1 */
REG8(CR13, 0x13) /* and bits 10-8 */
REG8(CR14, 0x14) /* read-only: the FDC's DSR */
REG8(CR15, 0x15) /* read-only: the first UART's FCR */
REG8(CR16, 0x16) /* read-only: the second UART's FCR */
REG8(CR17, 0x17)
FIELD(CR17, FORCE_DSKCHG, 0, 2) /* disk change, a bit for each drive */
FIELD(CR17, FORCE_WRTPRT, 2, 1) /* write protection, for all drives */
REG8(CR21, 0x21)
FIELD(CR21, FDC_PP, 0, 2) /* the SmscParallelFdc that that pin selects */
FIELD(CR21, TIMEOUT_SELECT, 2, 1) /* a write clears an EPP timeout */
REG8(CR29, 0x29)
FIELD(CR29, IRQIN1, 0, 4)         /* the IRQ that follows that pin */
FIELD(CR29, HPMODE, 4, 1)         /* the use of an infrared mode pin */
FIELD(CR29, SIRQ_CLKRUN_EN, 7, 1) /* enables the serial IRQ line */
REG8(CR2A, 0x2a)
FIELD(CR2A, IRQIN2, 0, 4) /* the IRQ that follows that pin */
REG8(CR2B, 0x2b)          /* the fast infrared engine's base, divided by 8 */
REG8(CR2C, 0x2c)
FIELD(CR2C, SCE_DMA, 0, 4) /* its DMA channel */
REG8(CR2D, 0x2d)           /* the turnaround time of half-duplex infrared */
REG8(CR30, 0x30)           /* the runtime block's base, divided by 16 */
REG8(CR31, 0x31)           /* the direction of GP10-17; 1 is output */
REG8(CR32, 0x32)           /* their polarity; 1 inverts */
REG8(CR33, 0x33)
FIELD(CR33, DIRECTION, 0, 5)   /* of GP20-24 */
FIELD(CR33, GP23_FDC_PP, 6, 1) /* GP23 is the FDC_PP pin */
FIELD(CR33, GP12_SMI, 7, 1)    /* GP12 is nIO_SMI */
REG8(CR34, 0x34)
FIELD(CR34, POLARITY, 0, 5)     /* of GP20-24 */
FIELD(CR34, PME_POLARITY, 5, 1) /* inverts nIO_PME */
FIELD(CR34, GP13_IRQIN1, 6, 1)  /* GP13 is IRQIN1 */
FIELD(CR34, GP14_IRQIN2, 7, 1)  /* GP14 is IRQIN2 */
REG8(CR39, 0x39)
FIELD(CR39, GP12_17_OPEN_DRAIN, 0, 6)
FIELD(CR39, GP20_OPEN_DRAIN, 6, 1)
FIELD(CR39, PME_OPEN_DRAIN, 7, 1)

SioObstacle sio_lpc47n227_find_obstacle(const SioChip *chip, SioSlot slot,
                                        SioNeed need);

#endif
