/*
 * A driver for the configuration registers of the three Super I/Os.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_CONFIG_H
#define SUPERIO_QTEST_CONFIG_H

#include "machine.h"

/* The PC87334's registers. SMSC's are known by their numbers. */
enum {
    SIO_FER = 0x00,
    SIO_FAR = 0x01,
    SIO_PTR = 0x02,
    SIO_FCR = 0x03,
    SIO_PCR = 0x04,
    SIO_PMC = 0x06,
    SIO_TUP = 0x07,
    SIO_SID = 0x08,
    SIO_ASC = 0x09,
    SIO_IRC = 0x0e,
};

/* Each of these sends the chip's key, if it has one, and leaves again. */
uint8_t sio_config_get(SioMachine *m, uint8_t index);
void sio_config_set(SioMachine *m, uint8_t index, uint8_t value);

/* Changes only the bits in @mask. */
void sio_config_update(SioMachine *m, uint8_t index, uint8_t mask,
                       uint8_t value);

#endif
