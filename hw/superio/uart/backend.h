/*
 * A UART's backend: a character device, with a buffer in each direction.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_BACKEND_H
#define HW_SUPERIO_UART_BACKEND_H

#include "chardev/char-serial.h"
#include "hw/superio/output.h"

#define UART_BACKEND_RING_SIZE 8192

/* In the ring buffer, in place of a byte. */
#define UART_BACKEND_BREAK 0x100

typedef enum UartBackendKind {
    UART_BACKEND_NONE,
    UART_BACKEND_STREAM,    /* no modem lines: a file, a socket, a terminal */
    UART_BACKEND_HOST_PORT, /* its modem lines can change at any time */
    UART_BACKEND_MOUSE,     /* an emulated one, which DTR and RTS power */
} UartBackendKind;

typedef struct UartBackend UartBackend;

/* What the character device's callbacks tell the UART. */
typedef struct UartBackendOps {
    void (*input)(void *opaque);   /* there is new input */
    void (*drained)(void *opaque); /* the output buffer has room */
    void (*changed)(void *opaque); /* there is a new character device */
} UartBackendOps;

struct UartBackend {
    CharBackend chr;
    SioOutput out;
    const UartBackendOps *ops;
    void *opaque;
    VMChangeStateEntry *run_state;

    UartBackendKind kind;
    uint32_t read_ahead;  /* the most input that we ask for, in bytes */
    bool in_chardev_call; /* we are calling the chardev, or it us */

    /* Set by the UART. */
    bool discard_input;
    bool wakeup;        /* input wakes a suspended machine */
    bool loading_state; /* loaded output has to wait for the loaded settings */

    /* What the character device was last told. */
    QEMUSerialSetParams params;
    int modem_outputs;
    bool break_on;

    /* A ring buffer of input that has not reached the UART yet. */
    uint16_t ring[UART_BACKEND_RING_SIZE];
    uint32_t head;
    uint32_t count;
};

extern const VMStateDescription sio_uart_backend_vmstate;

void sio_uart_backend_init(UartBackend *backend, const UartBackendOps *ops,
                           void *opaque);
void sio_uart_backend_destroy(UartBackend *backend);
bool sio_uart_backend_attach(UartBackend *backend, Chardev *chr, Error **errp);

/* These call the chardev only for a change, and flush earlier output first. */
void sio_uart_backend_set_params(UartBackend *backend,
                                 QEMUSerialSetParams *params);
void sio_uart_backend_set_break(UartBackend *backend, bool break_on);

/* Modem lines are CHR_TIOCM_* bits. */
void sio_uart_backend_set_outputs(UartBackend *backend, int lines);
int sio_uart_backend_inputs(UartBackend *backend);

/* Queues a break behind the input so far. */
void sio_uart_backend_add_break(UartBackend *backend);

/* For uart_backend_take() alone. */
void sio_uart_backend_want_input(UartBackend *backend);

/* Returns the next byte, or UART_BACKEND_BREAK. There must be one. */
static inline uint16_t uart_backend_take(UartBackend *backend)
{
    uint16_t item = backend->ring[backend->head % UART_BACKEND_RING_SIZE];

    backend->head = (backend->head + 1) % UART_BACKEND_RING_SIZE;
    if (unlikely(--backend->count == backend->read_ahead / 2)) {
        sio_uart_backend_want_input(backend);
    }
    return item;
}

#endif
