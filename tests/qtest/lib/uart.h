/*
 * A driver for the serial ports, and the far end of their cables.
 *
 *     g_autoptr(SioLine) line = sio_line_new(m, "line");
 *     SioCom com = sio_com(m, 0);
 *
 *     sio_machine_start(m, "serial0=line", "%s", line->args);
 *     sio_line_accept(line);
 *     sio_com_setup(com, 12, SIO_LCR_8N1);
 *     sio_com_write(com, "hello", 5);
 *     sio_line_expect(line, "hello", 5);
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_UART_H
#define SUPERIO_QTEST_UART_H

#include "machine.h"

/* Offsets from the port's base. */
typedef enum SioComRegister {
    SIO_COM_RBR = 0,
    SIO_COM_THR = 0,
    SIO_COM_DLL = 0,
    SIO_COM_IER = 1,
    SIO_COM_DLM = 1,
    SIO_COM_IIR = 2,
    SIO_COM_FCR = 2,
    SIO_COM_LCR = 3,
    SIO_COM_MCR = 4,
    SIO_COM_LSR = 5,
    SIO_COM_MSR = 6,
    SIO_COM_SCR = 7,
} SioComRegister;

enum {
    SIO_LCR_8N1 = 0x03,
    SIO_LCR_BREAK = 0x40,
    SIO_LCR_DLAB = 0x80,

    SIO_LSR_DR = 0x01,
    SIO_LSR_OE = 0x02,
    SIO_LSR_PE = 0x04,
    SIO_LSR_FE = 0x08,
    SIO_LSR_BI = 0x10,
    SIO_LSR_THRE = 0x20,
    SIO_LSR_TEMT = 0x40,
    SIO_LSR_FIFO_ERROR = 0x80,
};

/* A serial port. Change the fields if you move it. */
typedef struct SioCom {
    SioMachine *m;
    uint16_t base;
    unsigned irq;
} SioCom;

/* UART @index, 0 or 1, where preconfigured=on puts it. */
SioCom sio_com(SioMachine *m, unsigned index);

static inline uint8_t sio_com_get(SioCom com, SioComRegister reg)
{
    return sio_inb(com.m, com.base + reg);
}

static inline void sio_com_set(SioCom com, SioComRegister reg, uint8_t value)
{
    sio_outb(com.m, com.base + reg, value);
}

/* Sets the divisor (115200 / baud) and the character format. */
void sio_com_setup(SioCom com, uint16_t divisor, uint8_t lcr);

/*
 * Polls until all of @bits are set in the LSR, and fails the test if they never
 * are. It steps the virtual clock, so it works in either timing. Returns every
 * bit that it saw, since reading clears the errors.
 */
uint8_t sio_com_wait(SioCom com, uint8_t bits);

/* Sends by polling, and returns when the last byte has left the UART. */
void sio_com_write(SioCom com, const void *data, size_t size);

/* Receives by polling, and returns the LSR's error bits, all together. */
uint8_t sio_com_read(SioCom com, void *data, size_t size);

/* The far end: a socket that QEMU connects to as it starts. */
typedef struct SioLine {
    SioMachine *m;
    char *args; /* the -chardev option, for the command line */
    int listener;
    int fd;
} SioLine;

/* Before the machine starts. @id is the chardev's. */
SioLine *sio_line_new(SioMachine *m, const char *id);
void sio_line_free(SioLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SioLine, sio_line_free)

/* After each start or migration. Drops the connection to the QEMU before. */
void sio_line_accept(SioLine *line);

/*
 * Returns once QEMU has the bytes, of which up to 4000 may be unread by the
 * guest. With timing=real, the first start bit begins at the present time.
 */
void sio_line_send(SioLine *line, const void *data, size_t size);

/* Waits for up to @size bytes. Returns fewer only if QEMU has gone. */
size_t sio_line_receive(SioLine *line, void *data, size_t size);

/* Fails the test unless these are the next bytes to come. */
void sio_line_expect(SioLine *line, const void *data, size_t size);

/* Is nothing on its way here, not even in QEMU's buffer? */
bool sio_line_silent(SioLine *line);

#endif
