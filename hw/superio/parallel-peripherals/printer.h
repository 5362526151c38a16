/*
 * The printer's state, and what its files call in each other.
 *
 * "Host" has its IEEE 1284 meaning here: the parallel port and its driver.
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

#define PRINTER_READY_STATUS (SIO_PIN_NACK | SIO_PIN_SELECT | SIO_PIN_NERROR)

/* Saved states hold these numbers. */
typedef enum PrinterPhase {
    /* Compatibility mode */
    PRINTER_READY,
    PRINTER_STROBED, /* it has a byte; /STROBE is low, or the output stalled */
    PRINTER_WORKING, /* BUSY alone */
    PRINTER_ACKNOWLEDGING, /* BUSY and /ACK */

    /* IEEE 1284 negotiation */
    PRINTER_NEGOTIATING, /* it has answered event 1 */
    PRINTER_REQUEST_LATCHED,
    PRINTER_REFUSED,
    PRINTER_TERMINATING,

    /* Nibble and byte modes */
    PRINTER_HOST_BUSY,    /* the host is not asking for data */
    PRINTER_DATA_VALID,   /* a nibble or byte is on the pins */
    PRINTER_REVERSE_IDLE, /* the host is asking, and there is none */
    PRINTER_INTERRUPTING, /* /ACK is low, to say that there is now */
    PRINTER_INTERRUPT_SENT,

    /* ECP */
    PRINTER_ECP_SETUP,
    PRINTER_ECP_FORWARD, /* also host transfer recovery, while /INIT is low */
    PRINTER_ECP_STROBED, /* BUSY has answered the strobe */
    PRINTER_ECP_REVERSE,
    PRINTER_ECP_DATA_VALID,

    PRINTER_PHASES
} PrinterPhase;

struct SioPrinter {
    SioPeripheral parent_obj;

    /* Properties */
    CharBackend chr;
    char *device_id;
    bool ieee1284;
    SioFaults faults;

    GByteArray *id; /* device_id as it is sent, after two bytes of length */
    VMChangeStateEntry *run_state;
    SioOutput output;
    SioPinTimer timer;

    uint8_t phase;         /* a PrinterPhase */
    bool ack_pulse_unread; /* the next status read still shows /ACK and BUSY */

    /* What the host's last status read showed; 0 after a control pin moves. */
    uint32_t status_shown;
    int64_t fault_grace_end_ns; /* see sio_printer_strobe_in_grace() */

    /* Copies of a received byte, for which the output buffer had no room. */
    uint8_t pending_byte;
    uint8_t pending_count;

    /* IEEE 1284 */
    uint8_t request;    /* the extensibility byte, which names the mode */
    uint8_t run_length; /* of the next ECP data byte, if a count came first */
    bool ecp_byte_answered; /* event 36 has come, and event 37 will print it */
    uint8_t reverse_byte;   /* the one that the host is reading */
    bool reverse_byte_is_count; /* a run-length count, and not data */
    bool high_nibble;           /* the low one has been read */
    uint16_t id_sent;           /* bytes of id that have been read */

    /* From the character device, for the reverse channel. */
    uint16_t input_used;
    uint8_t input[PRINTER_INPUT_SIZE];
};

/* printer-faults.c */

extern const SioFaultKind sio_printer_fault_kinds[];

/* The status pins of a printer that is stalled or has a fault. */
uint32_t sio_printer_busy_status(const SioPrinter *p);

/* The host has read the status, which ends the faults that were set ":once". */
void sio_printer_faults_seen(SioPrinter *p);

/*
 * In compatibility mode a host that has seen the printer ready strobes, and
 * counts the byte as printed. A fault that begins in between must not lose it,
 * so for a short time after a new fault such a strobe is still taken.
 */
void sio_printer_start_fault_grace(SioPrinter *p);
bool sio_printer_strobe_in_grace(const SioPrinter *p);

/* printer-1284.c */

/* Goes on to the phase that the port's pins call for. False if it is there. */
bool sio_printer_1284_step(SioPrinter *p);
uint32_t sio_printer_1284_pins(const SioPrinter *p);

/* printer-vmstate.c */

extern const VMStateDescription sio_printer_vmstate;

/* Has the backend stopped taking output? */
static inline bool printer_stalled(const SioPrinter *p)
{
    return p->pending_count || !sio_output_room(&p->output);
}

/* The status pins of compatibility mode, between bytes. */
static inline uint32_t printer_idle_status(const SioPrinter *p)
{
    return unlikely(printer_stalled(p) || p->faults.count) ?
               sio_printer_busy_status(p) :
               PRINTER_READY_STATUS;
}

static inline void printer_print_pending(SioPrinter *p)
{
    while (p->pending_count && sio_output_put(&p->output, p->pending_byte)) {
        p->pending_count--;
    }
}

/* Prints @count copies of @byte. The printer is busy until all are out. */
static inline void printer_print(SioPrinter *p, uint8_t byte, uint8_t count)
{
    p->pending_byte = byte;
    p->pending_count = count;
    printer_print_pending(p);
}

#endif
