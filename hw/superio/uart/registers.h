/*
 * The registers of the 16550 (PC87334 Table 6-2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_REGISTERS_H
#define HW_SUPERIO_UART_REGISTERS_H

#include "hw/superio/compat.h"

/* clang-format off */
REG8(DATA, 0)                       /* RBR, THR, or the divisor's low byte */
REG8(IER, 1)                        /* or the divisor's high byte */
    FIELD(IER, DATA, 0, 1)
    FIELD(IER, THRE, 1, 1)
    FIELD(IER, LINE, 2, 1)
    FIELD(IER, MODEM, 3, 1)
REG8(IIR, 2)
    FIELD(IIR, FIFOS, 6, 2)
REG8(FCR, 2)
    FIELD(FCR, ENABLE, 0, 1)
    FIELD(FCR, RX_RESET, 1, 1)
    FIELD(FCR, TX_RESET, 2, 1)
    FIELD(FCR, DMA_MODE, 3, 1)      /* there are no pins for it to act on */
    FIELD(FCR, TRIGGER, 6, 2)
REG8(LCR, 3)
    FIELD(LCR, WORD_LENGTH, 0, 2)
    FIELD(LCR, STOP_BITS, 2, 1)
    FIELD(LCR, PARITY, 3, 1)
    FIELD(LCR, EVEN, 4, 1)
    FIELD(LCR, STICK, 5, 1)
    FIELD(LCR, BREAK, 6, 1)
    FIELD(LCR, DLAB, 7, 1)
REG8(MCR, 4)
    FIELD(MCR, DTR, 0, 1)
    FIELD(MCR, RTS, 1, 1)
    FIELD(MCR, OUT1, 2, 1)
    FIELD(MCR, OUT2, 3, 1)
    FIELD(MCR, LOOP, 4, 1)
REG8(LSR, 5)
    FIELD(LSR, DR, 0, 1)
    FIELD(LSR, OE, 1, 1)
    FIELD(LSR, PE, 2, 1)
    FIELD(LSR, FE, 3, 1)
    FIELD(LSR, BI, 4, 1)
    FIELD(LSR, THRE, 5, 1)
    FIELD(LSR, TEMT, 6, 1)
    FIELD(LSR, FIFO_ERROR, 7, 1)
REG8(MSR, 6)
    FIELD(MSR, CTS, 4, 1)
    FIELD(MSR, DSR, 5, 1)
    FIELD(MSR, RI, 6, 1)
    FIELD(MSR, DCD, 7, 1)
REG8(SCR, 7)
/* clang-format on */

#define UART_PORTS 8

#define UART_IER_BITS 0x0f
#define UART_MCR_BITS 0x1f
#define UART_LCR_FORMAT 0x3f
#define UART_FCR_BITS \
    (R_FCR_ENABLE_MASK | R_FCR_DMA_MODE_MASK | R_FCR_TRIGGER_MASK)

#define UART_LSR_CHARACTER_ERRORS \
    (R_LSR_PE_MASK | R_LSR_FE_MASK | R_LSR_BI_MASK)
#define UART_LSR_ERRORS (R_LSR_OE_MASK | UART_LSR_CHARACTER_ERRORS)

/* Each delta bit is four places below its line. */
#define UART_MSR_DELTAS 0x0f
#define UART_MSR_LINES 0xf0
#define UART_MSR_DELTA_OF(lines) ((lines) >> 4)

/* A character is 16 bits: its byte, and above that its LSR error bits. */
#define UART_WITH_ERRORS(lsr) ((lsr) << 8)
#define UART_ERRORS(character) (((character) >> 8) & UART_LSR_CHARACTER_ERRORS)

enum {
    UART_IIR_MODEM = 0x00,
    UART_IIR_NONE = 0x01,
    UART_IIR_THRE = 0x02,
    UART_IIR_DATA = 0x04,
    UART_IIR_LINE = 0x06,
    UART_IIR_TIMEOUT = 0x0c,
};

#endif
