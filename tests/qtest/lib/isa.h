/*
 * The PC's interrupt and DMA controllers, as a test uses them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_ISA_H
#define SUPERIO_QTEST_ISA_H

#include "machine.h"

/* Sets up both interrupt controllers. Start and reset call this. */
void sio_irq_init(SioMachine *m);

/* The level of an ISA interrupt line. */
bool sio_irq_level(SioMachine *m, unsigned irq);

/* Has the 8259 seen a rising edge since the last call? Catches pulses. */
bool sio_irq_take(SioMachine *m, unsigned irq);

/* Bits 7-2 of the 8237's mode register. */
enum {
    SIO_8237_VERIFY = 0x40,
    SIO_8237_TO_MEMORY = 0x44,
    SIO_8237_FROM_MEMORY = 0x48,
    SIO_8237_AUTOINIT = 0x10,
    SIO_8237_DECREMENT = 0x20,
};

/* Guest RAM that is free for a 64 KiB transfer. */
#define SIO_8237_BUFFER 0x20000

/* Programs an 8-bit channel for @count bytes, and unmasks it. */
void sio_8237_start(SioMachine *m, unsigned channel, uint8_t mode,
                    uint32_t address, uint32_t count);
void sio_8237_mask(SioMachine *m, unsigned channel, bool masked);

/* Bytes left up to terminal count, modulo 64 KiB. */
uint16_t sio_8237_residue(SioMachine *m, unsigned channel);

/* The status register: terminal counts, which this clears, and requests. */
uint8_t sio_8237_status(SioMachine *m);

#endif
