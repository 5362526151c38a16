/*
 * The configuration registers that SMSC's two chips have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIPS_SMSC_H
#define HW_SUPERIO_CHIPS_SMSC_H

#include "hw/superio/superio.h"

REG8(CR00, 0x00)
FIELD(CR00, FDC_POWER, 3, 1)
FIELD(CR00, VALID, 7, 1) /* only stored, for the firmware */
REG8(CR01, 0x01)
FIELD(CR01, PARALLEL_POWER, 2, 1)
FIELD(CR01, PRINTER_MODE, 3, 1) /* 0: CR04 gives the mode */
FIELD(CR01, UNLOCKED, 7, 1)     /* 0 locks the registers until reset */
REG8(CR02, 0x02)
FIELD(CR02, UART1_POWER, 3, 1)
FIELD(CR02, UART2_POWER, 7, 1)
REG8(CR03, 0x03)
FIELD(CR03, ENHANCED_TDR, 1, 1) /* the TDR shows CR06 and CR07 */
FIELD(CR03, DRVDEN1_HIGH, 4, 1) /* forces that density pin high */
FIELD(CR03, MFM, 5, 1)          /* without IDENT: PS/2 mode, not Model 30 */
FIELD(CR03, IDENT, 6, 1)        /* the FDC is in AT mode */
FIELD(CR03, IDENT_MFM, 5, 2)    /* those two together */
REG8(CR04, 0x04)
FIELD(CR04, PARALLEL_MODE, 0, 2)
FIELD(CR04, PARALLEL_FDC, 2, 2) /* an SmscParallelFdc */
FIELD(CR04, UART1_MIDI, 4, 1)   /* 24 MHz is divided by 12, not 13 */
FIELD(CR04, UART2_MIDI, 5, 1)
FIELD(CR04, EPP_1_7, 6, 1) /* EPP version 1.7, not 1.9 */
REG8(CR05, 0x05)
FIELD(CR05, NON_BURST, 2, 1) /* one FDC byte for each request */
FIELD(CR05, DENSEL, 3, 2)    /* forces the density select pin */
FIELD(CR05, SWAP, 5, 1)      /* swaps drives 0 and 1 */
REG8(CR06, 0x06)             /* the type of each drive, for the TDR */
REG8(CR07, 0x07)
FIELD(CR07, BOOT_DRIVE, 0, 2)       /* shown in the TDR */
FIELD(CR07, PARALLEL_AUTO_PD, 4, 1) /* PD: power-down when idle */
FIELD(CR07, UART2_AUTO_PD, 5, 1)
FIELD(CR07, UART1_AUTO_PD, 6, 1)
FIELD(CR07, FDC_AUTO_PD, 7, 1)
REG8(CR0A, 0x0a)
FIELD(CR0A, ECP_THRESHOLD, 0, 4)
REG8(CR0B, 0x0b) /* the data rate table of each drive */
REG8(CR0C, 0x0c)
FIELD(CR0C, UART2_RX_INVERT, 0, 1)
FIELD(CR0C, UART2_TX_INVERT, 1, 1)
FIELD(CR0C, UART2_HALF_DUPLEX, 2, 1)
FIELD(CR0C, UART2_MODE, 3, 3)       /* wire, IrDA or ASK infrared */
FIELD(CR0C, UART1_HIGH_SPEED, 6, 1) /* allows 230400 and 460800 baud */
FIELD(CR0C, UART2_HIGH_SPEED, 7, 1)
REG8(CR20, 0x20) /* the FDC's base, divided by 4 */
REG8(CR23, 0x23) /* the parallel port's */
REG8(CR24, 0x24) /* the first UART's */
REG8(CR25, 0x25) /* the second UART's */
REG8(CR26, 0x26) /* CR26 to CR28 hold codes: see SmscWiring */
FIELD(CR26, PARALLEL_DMA, 0, 4)
FIELD(CR26, FDC_DMA, 4, 4)
REG8(CR27, 0x27)
FIELD(CR27, PARALLEL_IRQ, 0, 4)
FIELD(CR27, FDC_IRQ, 4, 4)
REG8(CR28, 0x28)
FIELD(CR28, UART2_IRQ, 0, 4)
FIELD(CR28, UART1_IRQ, 4, 4)

/* The lists of fields that are the same on both chips. */
extern const SioField sio_smsc_cr01_fields[];
extern const SioField sio_smsc_cr02_fields[];
extern const SioField sio_smsc_cr07_fields[];
extern const SioField sio_smsc_cr0c_fields[];
extern const SioField sio_smsc_cr26_fields[];
extern const SioField sio_smsc_cr27_fields[];
extern const SioField sio_smsc_cr28_fields[];
extern const SioField sio_smsc_per_drive_fields[];

/* For an SioConfigKey. */
#define SMSC_KEY_ENTER 0x55
#define SMSC_KEY_EXIT 0xaa
bool sio_smsc_key_continues(SioConfig *s, SioConfigPort port, uint8_t value);
bool sio_smsc_key_exits(const SioConfig *s, SioConfigPort port, uint8_t value);

/* The list of fields of a register that has only one. */
#define SMSC_FIELD(name, mask) SIO_FIELDS({ name, mask })

/* Parallel Port Floppy Disk mode: the drives on the printer connector. */
typedef enum SmscParallelFdc {
    SMSC_PPFD_OFF,
    SMSC_PPFD_DRIVE1,
    SMSC_PPFD_BOTH,
} SmscParallelFdc;

/* The ISA line and the DMA channel that each code of CR26 to CR28 selects. */
typedef struct SmscWiring {
    uint8_t irq[16]; /* or SIO_IRQ_NONE */
    int dma[16];     /* or SIO_DMA_NONE */
} SmscWiring;

/* A function at @base, which is decoded only from 100h on. */
SioRoute sio_smsc_route(uint16_t base, bool powered);
void sio_smsc_route_dma(SioRoute *route, const SmscWiring *wiring,
                        unsigned code);

/* Decodes the FDC, the UARTs and the parallel port, where both chips agree. */
void sio_smsc_decode(const uint8_t *regs, const SmscWiring *wiring,
                     SmscParallelFdc parallel_fdc, SioResources *res);

/* The code that selects a line or a channel, or 0 if there is none. */
uint8_t sio_smsc_irq_code(const SmscWiring *wiring, uint8_t irq);
uint8_t sio_smsc_dma_code(const SmscWiring *wiring, int channel);

/* Blames register @index for the base of the function in @slot. */
SioObstacle sio_smsc_blame_base(const SioChip *chip, SioSlot slot,
                                uint8_t index);

/* A field of CR26 to CR28, which selects an IRQ or a DMA channel. */
typedef struct SmscSelector {
    uint8_t index;
    SioField field;
} SmscSelector;

/* The one for @need of the FDC, a UART or the parallel port. */
SmscSelector sio_smsc_selector(SioSlot slot, SioNeed need);

/* Finds the obstacles that both chips have. It is the last resort of each. */
SioObstacle sio_smsc_find_obstacle(const SioChip *chip, SioSlot slot,
                                   SioNeed need);

/* Puts those functions where a PC has them, if @wiring has those lines. */
void sio_smsc_preconfigure(SioSuperio *s, const SmscWiring *wiring);

#endif
