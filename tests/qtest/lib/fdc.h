/*
 * A driver for the floppy controller of any of the chips, in either timing.
 *
 * Commands and results are text, a byte in hex at a time, as in a datasheet:
 *
 *     SioFd fd = sio_fd_new(m);
 *     uint8_t sector[512];
 *
 *     sio_fd_init(&fd, SIO_FD_500K);
 *     sio_fd_seek(&fd, 5);
 *     sio_fd_expect(sio_fd_dma_in(&fd, sector, sizeof(sector),
 *                                 "46 00 05 00 01 02 12 1B FF"),
 *                   "00 00 00 05 00 02 02");
 *
 * A function that waits steps the virtual clock, and fails the test after 20
 * virtual seconds. A result is good until the driver reads the next.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_FDC_H
#define SUPERIO_QTEST_FDC_H

#include "isa.h"
#include "machine.h"

/* Offsets from the base */
enum {
    SIO_FD_SRA = 0,
    SIO_FD_SRB = 1,
    SIO_FD_DOR = 2,
    SIO_FD_TDR = 3,
    SIO_FD_MSR = 4,
    SIO_FD_DSR = 4,
    SIO_FD_FIFO = 5,
    SIO_FD_DIR = 7,
    SIO_FD_CCR = 7,
};

/* The MSR */
enum {
    SIO_FD_BUSY = 0x10,
    SIO_FD_NON_DMA = 0x20,
    SIO_FD_DIO = 0x40,
    SIO_FD_RQM = 0x80,
};

/* Values for the CCR */
typedef enum SioFdRate {
    SIO_FD_500K,
    SIO_FD_300K,
    SIO_FD_250K,
    SIO_FD_1M,
} SioFdRate;

#define SIO_FD_MAX_RESULT 16

typedef struct SioFd {
    SioMachine *m;
    uint16_t base;
    unsigned irq;
    unsigned dma;
    unsigned unit; /* set by sio_fd_select() */

    /* The last result */
    uint8_t result[SIO_FD_MAX_RESULT];
    unsigned result_count;
    char text[SIO_FD_MAX_RESULT * 3 + 1];

    size_t moved; /* bytes, by the last transfer */
} SioFd;

/* A controller at 3F0h, IRQ 6 and DMA 2. Change the fields for another. */
SioFd sio_fd_new(SioMachine *m);

uint8_t sio_fd_in(SioFd *fd, unsigned offset);
void sio_fd_out(SioFd *fd, unsigned offset, uint8_t value);
bool sio_fd_irq(SioFd *fd);

/* Asserts that a result fits a pattern, in which "?" stands for any digit. */
#define sio_fd_expect(result, ...) \
    sio_fd_expect_at(__FILE__, __LINE__, result, __VA_ARGS__)
void sio_fd_expect_at(const char *file, int line, const char *result,
                      const char *fmt, ...) G_GNUC_PRINTF(4, 5);

/* Phases */

/* Writes command bytes, each when the MSR asks for it. */
void sio_fd_send(SioFd *fd, const char *fmt, ...) G_GNUC_PRINTF(2, 3);

/*
 * Waits for the interrupt line, and returns exactly how long that took. If it
 * has to wait, the 8259 forgets any earlier edge.
 */
int64_t sio_fd_wait_irq(SioFd *fd);

/* Waits out the execution phase and reads the result: "" if there is none. */
const char *sio_fd_result(SioFd *fd);

/* Sends a command that moves no data, and returns its result. */
const char *sio_fd_command(SioFd *fd, const char *fmt, ...) G_GNUC_PRINTF(2, 3);

/* Waits for the interrupt, and returns the result of Sense Interrupt. */
const char *sio_fd_sense(SioFd *fd);

/* Setting up. Each of these asserts that it worked. */

/* Resets through the DOR and senses four drives. Leaves the motors off. */
void sio_fd_reset(SioFd *fd);

/* Selects a drive, with its motor on and the others off. */
void sio_fd_select(SioFd *fd, unsigned unit);

/* Specify: 3 ms steps at 500 kb/s, as a BIOS has it. */
void sio_fd_set_non_dma(SioFd *fd, bool non_dma);

void sio_fd_recalibrate(SioFd *fd);
void sio_fd_seek(SioFd *fd, unsigned cylinder);

/* All of the above: drive 0 at cylinder 0, DMA, and @rate. */
void sio_fd_init(SioFd *fd, SioFdRate rate);

/* Transfers. Each sends a command and returns its result. */

/* By DMA, with terminal count after @size bytes, of at most 64 KiB. */
const char *sio_fd_dma_in(SioFd *fd, void *buf, size_t size, const char *fmt,
                          ...) G_GNUC_PRINTF(4, 5);
const char *sio_fd_dma_out(SioFd *fd, const void *buf, size_t size,
                           const char *fmt, ...) G_GNUC_PRINTF(4, 5);

/* In non-DMA mode. The command must want no more than @size bytes. */
const char *sio_fd_pio_in(SioFd *fd, void *buf, size_t size, const char *fmt,
                          ...) G_GNUC_PRINTF(4, 5);
const char *sio_fd_pio_out(SioFd *fd, const void *buf, size_t size,
                           const char *fmt, ...) G_GNUC_PRINTF(4, 5);

/*
 * For a non-DMA command that has been sent: move up to @size bytes, and return
 * how many moved before the execution phase ended.
 */
size_t sio_fd_pio_read(SioFd *fd, void *buf, size_t size);
size_t sio_fd_pio_write(SioFd *fd, const void *buf, size_t size);

/*
 * Formats one side of the cylinder under the head, by DMA and in MFM, with
 * @count sectors of size code @n, numbered from 1 and filled with F6h.
 */
const char *sio_fd_format(SioFd *fd, unsigned cylinder, unsigned head,
                          unsigned count, unsigned n, unsigned gap3);

#endif
