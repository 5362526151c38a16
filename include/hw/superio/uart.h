/*
 * The 16550 UART, as its chip sees it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_H
#define HW_SUPERIO_UART_H

#include "hw/superio/function.h"

/* Its named GPIO output "ring" is high while the RI input is active. */
#define TYPE_SIO_UART "superio-uart"
OBJECT_DECLARE_SIMPLE_TYPE(SioUart, SIO_UART)

/* What sets one chip's UARTs apart from the others. */
typedef struct SioUartVariant SioUartVariant;

extern const SioUartVariant sio_uart_pc87334;
extern const SioUartVariant sio_uart_fdc37c669;
extern const SioUartVariant sio_uart_lpc47n227;

/* How the bits are put on the pins. */
typedef enum SioUartEncoding {
    SIO_UART_WIRE, /* as plain levels, for RS-232 */
    SIO_UART_IRDA, /* IrDA SIR */
    SIO_UART_ASK,  /* Sharp's amplitude-shift keyed infrared */
} SioUartEncoding;

typedef enum SioUartPins {
    SIO_UART_PINS_COM,      /* the serial port's own */
    SIO_UART_PINS_INFRARED, /* separate ones, for a transceiver */
    SIO_UART_PINS_NONE,     /* nothing is sent or received */
} SioUartPins;

/* What the chip's configuration registers ask of a UART. */
typedef struct SioUartConfig {
    bool powered;      /* the variant says what an unpowered UART does */
    bool clocked;      /* false: powered, but the baud clock is stopped */
    bool block_inputs; /* while unpowered: modem inputs inactive, SIN idle */

    bool midi;       /* 24 MHz is divided by 12, not 13, for 31250 baud */
    bool high_speed; /* divisor bit 15 selects a fourfold clock */

    SioUartEncoding encoding;
    SioUartPins pins;
    bool lose_dtr_dsr; /* the DTR and DSR pins are used for infrared */
    bool half_duplex;
    uint32_t turnaround_ns; /* in half duplex, unless the variant fixes it */
    bool infrared_loopback;

    bool wake_on_ring; /* RI can wake the machine, so it is always watched */
} SioUartConfig;

/* Before realize. */
void sio_uart_set_variant(SioUart *s, const SioUartVariant *variant);

/*
 * After realize, at any time, and often with nothing changed. @wake_ns is the
 * time that the crystal needs, should the clock start now.
 */
void sio_uart_configure(SioUart *s, const SioUartConfig *config,
                        uint32_t wake_ns);

/*
 * Give the UART its backends, each at most once, between realize and the first
 * reset. Without one of its own, infrared uses the wire's.
 */
bool sio_uart_attach(SioUart *s, Chardev *chr, Error **errp);
bool sio_uart_attach_infrared(SioUart *s, Chardev *chr, Error **errp);

/* Should input from the wire's backend wake a suspended machine? */
void sio_uart_set_wakeup(SioUart *s, bool wakeup);

/* The stored bits of the write-only FIFO Control Register. */
uint8_t sio_uart_fcr(SioUart *s);

#endif
