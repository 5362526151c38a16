/*
 * The state of a printer, shared by its two protocols.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PERIPHERALS_PRINTER_H
#define HW_SUPERIO_PERIPHERALS_PRINTER_H

#include "hw/superio/fault.h"
#include "hw/superio/output.h"
#include "hw/superio/parallel-bus.h"

OBJECT_DECLARE_SIMPLE_TYPE(SioPrinter, SIO_PRINTER)

#define PRINTER_INPUT_SIZE 256

/* These numbers migrate. */
typedef enum PrinterPhase {
    /* Compatibility mode */
    PRINTER_READY,
    PRINTER_STROBED,
    PRINTER_WORKING,
    PRINTER_ACKNOWLEDGING,

    /* IEEE 1284 negotiation */
    PRINTER_ASKED,
    PRINTER_REQUEST_LATCHED,
    PRINTER_REFUSED,
    PRINTER_TERMINATING,

    /* Nibble and byte modes */
    PRINTER_HOST_BUSY,
    PRINTER_OFFERING,
    PRINTER_REVERSE_IDLE,
    PRINTER_CALLING,
    PRINTER_CALLED,

    /* ECP */
    PRINTER_ECP_SETUP,
    PRINTER_ECP_FORWARD,
    PRINTER_ECP_STROBED,
    PRINTER_ECP_REVERSE,
    PRINTER_ECP_OFFERING,

    PRINTER_PHASES
} PrinterPhase;

struct SioPrinter {
    SioPeripheral parent_obj;

    CharBackend chr;
    char *device_id;
    bool ieee1284;
    SioFaults faults;

    GByteArray *id; /* as it is sent, behind its length */
    VMChangeStateEntry *run_state;
    SioOutput output;
    SioPinTimer timer;

    uint8_t phase;
    bool ack_unseen; /* the next status read still shows /ACK low */

    /* What the host's last status read showed; 0 after a control pin moves. */
    uint32_t status_shown;

    /* Until then a new fault does not stop a strobe that was on its way. */
    int64_t fault_grace_end_ns;

    /* Copies of a byte that was taken, for which the output had no room. */
    uint8_t held_byte;
    uint8_t held_count;

    uint8_t request;    /* the IEEE 1284 extensibility byte */
    uint8_t run_length; /* of the next ECP data byte, if a count came first */
    uint8_t offered;    /* on the data pins, or as two nibbles */
    bool offered_count; /* it is a run-length count */
    bool ecp_byte_answered; /* event 36 has come, and event 37 will print it */
    bool high_nibble;
    uint16_t id_sent;

    uint16_t input_used;
    uint8_t input[PRINTER_INPUT_SIZE];
};

/* Takes @count copies of a byte. The printer is busy until all are out. */
void sio_printer_take(SioPrinter *p, uint8_t byte, uint8_t count);

/* The status pins of compatibility mode, between bytes. */
uint32_t sio_printer_condition(const SioPrinter *p);

/* Makes the IEEE 1284 move that the port's pins call for, if there is one. */
bool sio_printer_1284_step(SioPrinter *p);
uint32_t sio_printer_1284_pins(const SioPrinter *p);

#endif
