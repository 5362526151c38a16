/*
 * A driver for the parallel port, and the host's side of IEEE 1284.
 *
 *     SioLpt lpt = sio_lpt_open(m, SIO_LPT_ECP);
 *
 *     g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
 *     sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
 *     sio_lpt_fifo_write(lpt, "hello", 5);
 *
 * Whatever waits steps the virtual clock, so it works in both timings. It
 * fails the test if the peripheral has not answered in a virtual millisecond.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_PARALLEL_H
#define SUPERIO_QTEST_PARALLEL_H

#include "machine.h"

/* Where a preconfigured chip has the port. */
#define SIO_LPT_BASE 0x378
#define SIO_LPT_IRQ 7
#define SIO_LPT_DMA 3

/* Registers, as offsets from the base. */
enum {
    SIO_LPT_DATA = 0,
    SIO_LPT_STATUS = 1,
    SIO_LPT_CONTROL = 2,
    SIO_LPT_EPP_ADDRESS = 3,
    SIO_LPT_EPP_DATA = 4,
    SIO_LPT_FIFO = 0x400,
    SIO_LPT_CNFGA = 0x400,
    SIO_LPT_CNFGB = 0x401,
    SIO_LPT_ECR = 0x402,
};

/* The status register. */
enum {
    SIO_LPT_TIMEOUT = 0x01,
    SIO_LPT_NIRQ = 0x04,
    SIO_LPT_NERROR = 0x08,
    SIO_LPT_SELECT = 0x10,
    SIO_LPT_PAPER_END = 0x20,
    SIO_LPT_NACK = 0x40,
    SIO_LPT_NBUSY = 0x80,
    SIO_LPT_STATUS_PINS = 0xf8,
};

/* The control register. */
enum {
    SIO_LPT_STROBE = 0x01,
    SIO_LPT_AUTOFD = 0x02,
    SIO_LPT_NINIT = 0x04,
    SIO_LPT_SELECTIN = 0x08,
    SIO_LPT_IRQ_ENABLE = 0x10,
    SIO_LPT_REVERSE = 0x20,
};

/* The extended control register. */
enum {
    SIO_ECR_EMPTY = 0x01,
    SIO_ECR_FULL = 0x02,
    SIO_ECR_SERVICE = 0x04,
    SIO_ECR_DMA = 0x08,
    SIO_ECR_ERROR_MASK = 0x10,

    SIO_ECR_STANDARD = 0x00,
    SIO_ECR_PS2 = 0x20,
    SIO_ECR_FIFO = 0x40,
    SIO_ECR_ECP = 0x60,
    SIO_ECR_EPP = 0x80,
    SIO_ECR_TEST = 0xc0,
    SIO_ECR_CONFIG = 0xe0,
    SIO_ECR_MODE = 0xe0,
};

/* What negotiation can ask for. The last two are added to a mode. */
enum {
    SIO_1284_NIBBLE = 0x00,
    SIO_1284_BYTE = 0x01,
    SIO_1284_ECP = 0x10,
    SIO_1284_EPP = 0x40,
    SIO_1284_DEVICE_ID = 0x04,
    SIO_1284_RLE = 0x20,
};

typedef enum SioLptMode {
    SIO_LPT_PRINTER,
    SIO_LPT_BIDIRECTIONAL,
    SIO_LPT_EPP_1_7,
    SIO_LPT_EPP_1_9,
    SIO_LPT_ECP,
    SIO_LPT_ECP_EPP, /* SMSC only; EPP 1.9 */
} SioLptMode;

/* A handle, passed by value. Change the base if you move the port. */
typedef struct SioLpt {
    SioMachine *m;
    uint16_t base;
} SioLpt;

static inline uint8_t sio_lpt_in(SioLpt lpt, unsigned reg)
{
    return sio_inb(lpt.m, lpt.base + reg);
}

static inline void sio_lpt_out(SioLpt lpt, unsigned reg, uint8_t value)
{
    sio_outb(lpt.m, lpt.base + reg, value);
}

/*
 * Puts the port of a started, preconfigured chip into @mode. The control pins
 * are left idle, with /SELECTIN asserted unless EPP needs it as a strobe.
 */
SioLpt sio_lpt_open(SioMachine *m, SioLptMode mode);

/* Changes only the configuration registers. ECP gets its DMA channel. */
void sio_lpt_configure(SioLpt lpt, SioLptMode mode);

/*
 * Changes the control bits in @mask. Outside ECP a PC87334 may hide its
 * direction bit, which is then cleared unless @value sets it.
 */
void sio_lpt_update_control(SioLpt lpt, uint8_t mask, uint8_t value);

/* Polls until the bits in @mask of a register equal @value. */
void sio_lpt_wait(SioLpt lpt, unsigned reg, uint8_t mask, uint8_t value);

/* Sets the data pins and pulses /STROBE, whatever the status. */
void sio_lpt_strobe(SioLpt lpt, uint8_t byte);

/* Strobes out each byte, and waits for the printer to be ready again. */
void sio_lpt_print(SioLpt lpt, const void *data, size_t size);

/*
 * Returns whether the peripheral accepts @request; ECP is then in its forward
 * idle phase. Either way, sio_lpt_terminate() leads back to compatibility mode.
 */
bool sio_lpt_negotiate(SioLpt lpt, uint8_t request);
void sio_lpt_terminate(SioLpt lpt);

/*
 * Read until the peripheral has no more, or @size bytes have come, and return
 * how many did. Byte mode needs a port that can be turned round.
 */
size_t sio_lpt_read_nibbles(SioLpt lpt, void *data, size_t size);
size_t sio_lpt_read_bytes(SioLpt lpt, void *data, size_t size);

/* Goes to an ECR mode by way of 001, with DMA and its interrupts off. */
void sio_lpt_set_ecr_mode(SioLpt lpt, uint8_t mode);

/* Turns a negotiated ECP link round, and leaves the port in mode 011. */
void sio_lpt_ecp_turn(SioLpt lpt, bool reverse);

/* Move bytes through the FIFO by polling. A write waits for it to empty. */
void sio_lpt_fifo_write(SioLpt lpt, const void *data, size_t size);
void sio_lpt_fifo_read(SioLpt lpt, void *data, size_t size);

/* Lets the port ask for DMA in its present mode, up to terminal count. */
void sio_lpt_start_dma(SioLpt lpt);

#endif
