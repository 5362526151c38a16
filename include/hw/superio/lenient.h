/*
 * lenient=on: the mistakes that QEMU's own devices forgive and silicon does
 * not.
 *
 * This is the whole list. Each function's lenient.c recognizes its mistakes,
 * and makes up for them by doing what the guest left out.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_LENIENT_H
#define HW_SUPERIO_LENIENT_H

#include "hw/superio/function.h"

typedef enum SioMistake {
    /* The floppy controller */
    SIO_MISTAKE_FDC_IN_RESET,
    SIO_MISTAKE_FDC_DMAEN,
    SIO_MISTAKE_FDC_DMA_MODE,
    SIO_MISTAKE_FDC_NON_DMA_MODE,
    SIO_MISTAKE_FDC_DMA_DIRECTION,
    SIO_MISTAKE_FDC_MOTOR_OFF,
    SIO_MISTAKE_FDC_OTHER_DRIVE,
    SIO_MISTAKE_FDC_NO_DISK,
    SIO_MISTAKE_FDC_DATA_RATE,
    SIO_MISTAKE_FDC_ENCODING,
    SIO_MISTAKE_FDC_NO_SEEK,
    SIO_MISTAKE_FDC_NO_RECALIBRATE,
    SIO_MISTAKE_FDC_HEAD,
    SIO_MISTAKE_FDC_PAST_TRACK,
    SIO_MISTAKE_FDC_NO_TERMINAL_COUNT,
    SIO_MISTAKE_FDC_NO_SENSE_INTERRUPT,
    SIO_MISTAKE_FDC_DRIVE_BUSY,

    /* The UARTs */
    SIO_MISTAKE_UART_OUT2,
    SIO_MISTAKE_UART_LOOPBACK_IRQ,
    SIO_MISTAKE_UART_WORD_LENGTH,
    SIO_MISTAKE_UART_ZERO_DIVISOR,
    SIO_MISTAKE_UART_BREAK,
    SIO_MISTAKE_UART_THR_FULL,
    SIO_MISTAKE_UART_EMPTY_RBR,
    SIO_MISTAKE_UART_FIFO_RESET,
    SIO_MISTAKE_UART_LSR_WRITE,

    /* The parallel port */
    SIO_MISTAKE_LPT_DIRECTION,
    SIO_MISTAKE_LPT_STATUS_BIT_0,

    SIO_MISTAKE__MAX,
} SioMistake;

static inline bool sio_lenient(const SioFunction *fn)
{
    return fn->options.lenient;
}

/* With lenient=on: logs that the function has made up for @mistake. */
void sio_lenient_log_use(SioFunction *fn, SioMistake mistake);

/*
 * With lenient=off: tells the user that the guest is stuck on @mistake, and
 * that there is an option for it. Only the first call in a QEMU prints. Call it
 * only on evidence that a healthy guest's probing never gives.
 */
void sio_lenient_warn_stuck(SioFunction *fn, SioMistake mistake);

#endif
