/*
 * The registers of the 16550 (PC87334 Table 6-2).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_REGISTERS_H
#define HW_SUPERIO_UART_REGISTERS_H

#include "hw/superio/compat.h"

/* clang-format off */
REG8(DATA, 0)                   /* RBR, THR, or the divisor's low byte */
REG8(IER, 1)                    /* Interrupt Enable, or divisor's high byte */
    FIELD(IER, DATA, 0, 1)      /* received data, and the time-out */
    FIELD(IER, THRE, 1, 1)      /* transmitter holding register empty */
    FIELD(IER, LINE, 2, 1)      /* an error in the LSR */
    FIELD(IER, MODEM, 3, 1)     /* a delta bit in the MSR */
REG8(IIR, 2)                    /* Interrupt Identification, when read */
    FIELD(IIR, FIFOS, 6, 2)     /* both set in FIFO mode */
REG8(FCR, 2)                    /* FIFO Control, when written */
    FIELD(FCR, ENABLE, 0, 1)
    FIELD(FCR, RX_RESET, 1, 1)  /* 1 empties that FIFO */
    FIELD(FCR, TX_RESET, 2, 1)
    FIELD(FCR, DMA_MODE, 3, 1)  /* there are no pins for it to act on */
    FIELD(FCR, TRIGGER, 6, 2)   /* interrupt at 1, 4, 8 or 14 characters */
REG8(LCR, 3)                    /* Line Control */
    FIELD(LCR, WORD_LENGTH, 0, 2) /* the data bits, less 5 */
    FIELD(LCR, STOP_BITS, 2, 1) /* 1 gives two, or 1.5 after 5 data bits */
    FIELD(LCR, PARITY, 3, 1)    /* there is a parity bit */
    FIELD(LCR, EVEN, 4, 1)      /* the parity is even */
    FIELD(LCR, STICK, 5, 1)     /* the parity bit is the inverse of EVEN */
    FIELD(LCR, BREAK, 6, 1)     /* holds the output at 0 */
    FIELD(LCR, DLAB, 7, 1)      /* offsets 0 and 1 are the divisor */
REG8(MCR, 4)                    /* Modem Control */
    FIELD(MCR, DTR, 0, 1)       /* Data Terminal Ready */
    FIELD(MCR, RTS, 1, 1)       /* Request To Send */
    FIELD(MCR, OUT1, 2, 1)      /* has no pin; it is RI in loopback */
    FIELD(MCR, OUT2, 3, 1)      /* connects the interrupt pin */
    FIELD(MCR, LOOP, 4, 1)      /* loopback: the outputs feed the inputs */
REG8(LSR, 5)                    /* Line Status */
    FIELD(LSR, DR, 0, 1)        /* data ready */
    FIELD(LSR, OE, 1, 1)        /* overrun error */
    FIELD(LSR, PE, 2, 1)        /* parity error */
    FIELD(LSR, FE, 3, 1)        /* framing error: no stop bit */
    FIELD(LSR, BI, 4, 1)        /* a break was received */
    FIELD(LSR, THRE, 5, 1)      /* the THR, or the transmit FIFO, is empty */
    FIELD(LSR, TEMT, 6, 1)      /* and so is the shift register */
    FIELD(LSR, FIFO_ERROR, 7, 1) /* a character in the FIFO has PE, FE or BI */
REG8(MSR, 6)                    /* Modem Status; bits 3-0 are the delta bits */
    FIELD(MSR, CTS, 4, 1)       /* Clear To Send */
    FIELD(MSR, DSR, 5, 1)       /* Data Set Ready */
    FIELD(MSR, RI, 6, 1)        /* Ring Indicator */
    FIELD(MSR, DCD, 7, 1)       /* Data Carrier Detect */
REG8(SCR, 7)                    /* Scratch */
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

/* A delta bit says that a line has changed. It is four bits below the line. */
#define UART_MSR_DELTAS 0x0f
#define UART_MSR_LINES 0xf0
#define UART_MSR_DELTA_OF(lines) ((lines) >> 4)

/* A character is 16 bits: its byte, and above that its LSR error bits. */
#define UART_WITH_ERRORS(lsr) ((lsr) << 8)
#define UART_ERRORS(character) (((character) >> 8) & UART_LSR_CHARACTER_ERRORS)

/* IIR bits 3-0: the source of the interrupt. */
enum {
    UART_IIR_MODEM = 0x00,
    UART_IIR_NONE = 0x01,
    UART_IIR_THRE = 0x02,
    UART_IIR_DATA = 0x04,
    UART_IIR_LINE = 0x06,
    UART_IIR_TIMEOUT = 0x0c,
};

#endif
