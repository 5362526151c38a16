/*
 * A driver for the ZIP drive, which makes the port accesses that Linux's ppa
 * and imm make.
 *
 *     SioZipHost zip = sio_zip_open(m, SIO_ZIP_IMM, SIO_ZIP_EPP);
 *
 *     sio_zip_run(zip, "12 00 00 00 24 00", inquiry, sizeof(inquiry));
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_ZIP_H
#define SUPERIO_QTEST_ZIP_H

#include "parallel.h"

typedef enum SioZipProtocol {
    SIO_ZIP_PPA,
    SIO_ZIP_IMM,
} SioZipProtocol;

typedef enum SioZipMode {
    SIO_ZIP_NIBBLE,
    SIO_ZIP_BYTE,
    SIO_ZIP_EPP,
} SioZipMode;

/* A phase, as REQ, BSY, C/D and I/O in the places that ppa has for them. */
typedef enum SioZipPhase {
    SIO_ZIP_BUS_FREE = 0x00,
    SIO_ZIP_WORKING = 0x40,
    SIO_ZIP_DATA_OUT = 0xc0,
    SIO_ZIP_DATA_IN = 0xd0,
    SIO_ZIP_COMMAND = 0xe0,
    SIO_ZIP_STATUS = 0xf0, /* and the message after it */
} SioZipPhase;

#define SIO_ZIP_ID 6

/* A handle, passed by value. */
typedef struct SioZipHost {
    SioLpt lpt;
    SioZipProtocol protocol;
    SioZipMode mode;
} SioZipHost;

/* Configures the port of a started machine for @mode, and connects. */
SioZipHost sio_zip_open(SioMachine *m, SioZipProtocol protocol,
                        SioZipMode mode);

void sio_zip_connect(SioZipHost zip);
void sio_zip_disconnect(SioZipHost zip);
void sio_zip_reset_bus(SioZipHost zip);

/* Returns whether a target answers. */
bool sio_zip_select(SioZipHost zip, unsigned id);

/* The present phase, and the next one in which the drive asks for a byte. */
SioZipPhase sio_zip_phase(SioZipHost zip);
SioZipPhase sio_zip_wait(SioZipHost zip);

/* As sio_zip_wait(), and gets ready to receive if the phase is data in. */
SioZipPhase sio_zip_begin_data(SioZipHost zip);

/* Move bytes in the present phase. imm pads an odd number that it sends. */
void sio_zip_send(SioZipHost zip, const void *data, size_t size);
void sio_zip_receive(SioZipHost zip, void *data, size_t size);

/* Selects the drive, and sends a command given as hexadecimal bytes. */
void sio_zip_start(SioZipHost zip, const char *command);

/* Reads the status and the message, and returns the status. */
uint8_t sio_zip_finish(SioZipHost zip);

/* A whole command. If it has a data phase, that must be of @size bytes. */
uint8_t sio_zip_run(SioZipHost zip, const char *command, void *data,
                    size_t size);

/* REQUEST SENSE. Returns the key, the code and its qualifier, as 0xKKCCQQ. */
uint32_t sio_zip_sense(SioZipHost zip);

#endif
