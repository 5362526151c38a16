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
FIELD(CR00, VALID, 7, 1)
REG8(CR01, 0x01)
FIELD(CR01, PARALLEL_POWER, 2, 1)
FIELD(CR01, PRINTER_MODE, 3, 1)
FIELD(CR01, UNLOCKED, 7, 1)
REG8(CR02, 0x02)
FIELD(CR02, UART1_POWER, 3, 1)
FIELD(CR02, UART2_POWER, 7, 1)
REG8(CR03, 0x03)
FIELD(CR03, ENHANCED_TDR, 1, 1)
FIELD(CR03, DRVDEN1_HIGH, 4, 1)
FIELD(CR03, MFM, 5, 1)
FIELD(CR03, IDENT, 6, 1)
FIELD(CR03, IDENT_MFM, 5, 2)
REG8(CR04, 0x04)
FIELD(CR04, PARALLEL_MODE, 0, 2)
FIELD(CR04, PARALLEL_FDC, 2, 2)
FIELD(CR04, UART1_MIDI, 4, 1)
FIELD(CR04, UART2_MIDI, 5, 1)
FIELD(CR04, EPP_1_7, 6, 1)
REG8(CR05, 0x05)
FIELD(CR05, NON_BURST, 2, 1)
FIELD(CR05, DENSEL, 3, 2)
FIELD(CR05, SWAP, 5, 1)
REG8(CR06, 0x06)
REG8(CR07, 0x07)
FIELD(CR07, BOOT_DRIVE, 0, 2)
FIELD(CR07, PARALLEL_AUTO_PD, 4, 1)
FIELD(CR07, UART2_AUTO_PD, 5, 1)
FIELD(CR07, UART1_AUTO_PD, 6, 1)
FIELD(CR07, FDC_AUTO_PD, 7, 1)
REG8(CR0A, 0x0a)
FIELD(CR0A, ECP_THRESHOLD, 0, 4)
REG8(CR0B, 0x0b)
REG8(CR0C, 0x0c)
FIELD(CR0C, UART2_RX_INVERT, 0, 1)
FIELD(CR0C, UART2_TX_INVERT, 1, 1)
FIELD(CR0C, UART2_HALF_DUPLEX, 2, 1)
FIELD(CR0C, UART2_MODE, 3, 3)
FIELD(CR0C, UART1_HIGH_SPEED, 6, 1)
FIELD(CR0C, UART2_HIGH_SPEED, 7, 1)
REG8(CR20, 0x20)
REG8(CR23, 0x23)
REG8(CR24, 0x24)
REG8(CR25, 0x25)
REG8(CR26, 0x26)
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

/* A register that is one field. */
#define SMSC_FIELD(name, mask) SIO_FIELDS({ name, mask })

/* Where the connector carries a drive cable, as CR04's bits 3-2 have it. */
typedef enum SmscParallelFdc {
    SMSC_PPFD_OFF,
    SMSC_PPFD_DRIVE1,
    SMSC_PPFD_BOTH,
} SmscParallelFdc;

/* What the chips' selection codes stand for. */
typedef struct SmscWiring {
    uint8_t irq[16]; /* or SIO_IRQ_NONE */
    int dma[16];     /* or SIO_DMA_NONE */
} SmscWiring;

/* A function at @base, which is decoded only from 100h on. */
SioRoute sio_smsc_route(uint16_t base, bool powered);
void sio_smsc_route_dma(SioRoute *route, const SmscWiring *wiring,
                        unsigned code);

/* Decodes the FDC, the UARTs and the parallel port, as far as they agree. */
void sio_smsc_decode(const uint8_t *regs, const SmscWiring *wiring,
                     SmscParallelFdc parallel_fdc, SioResources *res);

/* The code that selects a line or a channel, or 0 if there is none. */
uint8_t sio_smsc_irq_code(const SmscWiring *wiring, uint8_t irq);
uint8_t sio_smsc_dma_code(const SmscWiring *wiring, int channel);

/* Puts those functions where a PC has them, as far as @wiring reaches. */
void sio_smsc_preconfigure(SioSuperio *s, const SmscWiring *wiring);

#endif
