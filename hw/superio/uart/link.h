/*
 * What a UART's pins lead to: a character device, with a buffer each way.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_LINK_H
#define HW_SUPERIO_UART_LINK_H

#include "chardev/char-serial.h"
#include "hw/superio/output.h"

#define UART_LINK_RING_SIZE 8192

/* In the ring, in place of a byte. */
#define UART_LINK_BREAK 0x100

typedef enum UartLinkKind {
    UART_LINK_NOTHING,
    UART_LINK_STREAM,    /* no modem lines: a file, a socket, a terminal */
    UART_LINK_HOST_PORT, /* its lines change by themselves */
    UART_LINK_ACCESSORY, /* an emulated mouse, which DTR and RTS power */
} UartLinkKind;

typedef struct UartLink UartLink;

typedef struct UartLinkOps {
    void (*input)(void *opaque);   /* the ring has grown */
    void (*drained)(void *opaque); /* the output has room */
    void (*changed)(void *opaque); /* the backend is another one */
} UartLinkOps;

struct UartLink {
    CharBackend chr;
    SioOutput out;
    const UartLinkOps *ops;
    void *opaque;
    VMChangeStateEntry *run_state;

    UartLinkKind kind;
    uint32_t capacity; /* how far we read ahead */
    bool discard;      /* set by the owner: input goes nowhere */
    bool wakeup;       /* set by the owner: input wakes a suspended machine */
    bool busy;         /* we are calling the backend, or it us */
    bool restoring;    /* loaded output has to wait for the loaded settings */

    /* What the backend was last told. */
    QEMUSerialSetParams params;
    int outputs;
    bool spacing;

    /* Input that has not reached the UART yet. */
    uint16_t ring[UART_LINK_RING_SIZE];
    uint32_t head;
    uint32_t count;
};

extern const VMStateDescription sio_uart_link_vmstate;

void sio_uart_link_init(UartLink *link, const UartLinkOps *ops, void *opaque);
void sio_uart_link_destroy(UartLink *link);
bool sio_uart_link_attach(UartLink *link, Chardev *chr, Error **errp);

/* These reach the backend if they change something, behind earlier output. */
void sio_uart_link_set_params(UartLink *link, QEMUSerialSetParams *params);
void sio_uart_link_set_break(UartLink *link, bool spacing);

/* Modem lines are CHR_TIOCM_* bits. */
void sio_uart_link_set_outputs(UartLink *link, int lines);
int sio_uart_link_inputs(UartLink *link);

/* Queues a break behind the input so far. */
void sio_uart_link_add_break(UartLink *link);

/* For uart_link_take() alone. */
void sio_uart_link_want_input(UartLink *link);

/* The ring must not be empty. */
static inline uint16_t uart_link_take(UartLink *link)
{
    uint16_t item = link->ring[link->head % UART_LINK_RING_SIZE];

    link->head = (link->head + 1) % UART_LINK_RING_SIZE;
    if (unlikely(--link->count == link->capacity / 2)) {
        sio_uart_link_want_input(link);
    }
    return item;
}

#endif
