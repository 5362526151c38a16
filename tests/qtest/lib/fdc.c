/*
 * A driver for the floppy controller of any of the chips, in either timing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "fdc.h"

#define MS_NS 1000000LL
#define PATIENCE_NS (20000 * MS_NS)
#define COARSE_STEP_NS (5 * MS_NS)

#define DOR_RUN 0x0c /* out of reset, with DMAEN */
#define DOR_MOTOR0 0x10

#define PIC_MASTER 0x20
#define PIC_SLAVE 0xa0
#define PIC_READ_REQUESTS 0x0a

/* The text of the arguments that follow the parameter @fmt. */
#define FORMATTED(fmt)                        \
    ({                                        \
        va_list args_;                        \
        char *text_;                          \
                                              \
        va_start(args_, fmt);                 \
        text_ = g_strdup_vprintf(fmt, args_); \
        va_end(args_);                        \
        text_;                                \
    })

SioFd sio_fd_new(SioMachine *m)
{
    return (SioFd){ .m = m, .base = 0x3f0, .irq = 6, .dma = 2 };
}

uint8_t sio_fd_in(SioFd *fd, unsigned offset)
{
    return sio_inb(fd->m, fd->base + offset);
}

void sio_fd_out(SioFd *fd, unsigned offset, uint8_t value)
{
    sio_outb(fd->m, fd->base + offset, value);
}

bool sio_fd_irq(SioFd *fd)
{
    return sio_irq_level(fd->m, fd->irq);
}

void sio_fd_expect_at(const char *file, int line, const char *result,
                      const char *fmt, ...)
{
    g_autofree char *pattern = FORMATTED(fmt);

    if (!g_pattern_match_simple(pattern, result)) {
        g_error("%s:%d: the result is \"%s\", and not \"%s\"", file, line,
                result, pattern);
    }
}

/*
 * Steps to the next timer, so as to be in time for whatever that brings. The
 * PC's interval timer sees to it that there is one.
 */
static int64_t step_to_event(SioFd *fd, int64_t start_ns)
{
    int64_t now_ns = qtest_clock_step_next(fd->m->qts);

    fd->m->now_ns = now_ns;
    g_assert_cmpint(now_ns - start_ns, <, PATIENCE_NS);
    return now_ns;
}

/* Returns the MSR once it has RQM, or one of the bits of @or_clear clear. */
static uint8_t wait_ready(SioFd *fd, uint8_t or_clear)
{
    int64_t start_ns = -1;

    for (;;) {
        uint8_t msr = sio_fd_in(fd, SIO_FD_MSR);

        if ((msr & SIO_FD_RQM) || (~msr & or_clear)) {
            return msr;
        }
        if (start_ns < 0) {
            start_ns = sio_clock_step(fd->m, 0);
        }
        step_to_event(fd, start_ns);
    }
}

int64_t sio_fd_wait_irq(SioFd *fd)
{
    int64_t start_ns = sio_clock_step(fd->m, 0);
    int64_t now_ns = start_ns;
    uint16_t pic = fd->irq < 8 ? PIC_MASTER : PIC_SLAVE;

    /* Asking for the level is slow, so in between we watch for an edge. */
    while (!sio_fd_irq(fd)) {
        sio_irq_take(fd->m, fd->irq);
        sio_outb(fd->m, pic, PIC_READ_REQUESTS);
        while (!(sio_inb(fd->m, pic) & 1u << fd->irq % 8)) {
            now_ns = step_to_event(fd, start_ns);
        }
    }
    return now_ns - start_ns;
}

static void send_text(SioFd *fd, const char *text)
{
    while (*text) {
        char *end;
        uint64_t value = g_ascii_strtoull(text, &end, 16);

        g_assert_true(end != text && value <= UINT8_MAX);
        g_assert_cmphex(wait_ready(fd, 0) & SIO_FD_DIO, ==, 0);
        sio_fd_out(fd, SIO_FD_FIFO, value);
        text = end;
    }
}

void sio_fd_send(SioFd *fd, const char *fmt, ...)
{
    g_autofree char *text = FORMATTED(fmt);

    send_text(fd, text);
}

const char *sio_fd_result(SioFd *fd)
{
    int64_t waited_ns = 0;
    uint8_t msr = sio_fd_in(fd, SIO_FD_MSR);
    char *end = fd->text;

    while ((msr & (SIO_FD_RQM | SIO_FD_NON_DMA)) != SIO_FD_RQM) {
        g_assert_cmpint(waited_ns, <, PATIENCE_NS);
        sio_clock_step(fd->m, COARSE_STEP_NS);
        waited_ns += COARSE_STEP_NS;
        msr = sio_fd_in(fd, SIO_FD_MSR);
    }

    *end = '\0';
    for (fd->result_count = 0; msr & SIO_FD_DIO; fd->result_count++) {
        uint8_t value = sio_fd_in(fd, SIO_FD_FIFO);

        g_assert_cmpuint(fd->result_count, <, SIO_FD_MAX_RESULT);
        fd->result[fd->result_count] = value;
        end += g_snprintf(end, 4, "%s%02X", end == fd->text ? "" : " ", value);
        msr = wait_ready(fd, 0);
    }
    g_assert_cmphex(msr & SIO_FD_BUSY, ==, 0);
    return fd->text;
}

const char *sio_fd_command(SioFd *fd, const char *fmt, ...)
{
    g_autofree char *text = FORMATTED(fmt);

    send_text(fd, text);
    return sio_fd_result(fd);
}

const char *sio_fd_sense(SioFd *fd)
{
    sio_fd_wait_irq(fd);
    return sio_fd_command(fd, "08");
}

void sio_fd_reset(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DOR, 0);
    sio_fd_out(fd, SIO_FD_DOR, DOR_RUN);
    sio_fd_wait_irq(fd);
    for (unsigned unit = 0; unit < 4; unit++) {
        sio_fd_expect(sio_fd_command(fd, "08"), "C%u 00", unit);
    }
}

void sio_fd_select(SioFd *fd, unsigned unit)
{
    fd->unit = unit;
    sio_fd_out(fd, SIO_FD_DOR, DOR_MOTOR0 << unit | DOR_RUN | unit);
}

void sio_fd_set_non_dma(SioFd *fd, bool non_dma)
{
    sio_fd_send(fd, "03 DF %02X", non_dma ? 0x03 : 0x02);
}

void sio_fd_recalibrate(SioFd *fd)
{
    sio_fd_send(fd, "07 %02X", fd->unit);
    sio_fd_expect(sio_fd_sense(fd), "2%u 00", fd->unit);
}

void sio_fd_seek(SioFd *fd, unsigned cylinder)
{
    sio_fd_send(fd, "0F %02X %02X", fd->unit, cylinder);
    sio_fd_expect(sio_fd_sense(fd), "2%u %02X", fd->unit, cylinder);
}

void sio_fd_init(SioFd *fd, SioFdRate rate)
{
    sio_fd_reset(fd);
    sio_fd_out(fd, SIO_FD_CCR, rate);
    sio_fd_set_non_dma(fd, false);
    sio_fd_select(fd, 0);
    sio_fd_recalibrate(fd);
}

static void run_dma(SioFd *fd, uint8_t mode, size_t size, const char *text)
{
    uint16_t left;

    sio_8237_status(fd->m); /* forgets an old terminal count */
    sio_8237_start(fd->m, fd->dma, mode, SIO_8237_BUFFER, size);
    send_text(fd, text);
    sio_fd_result(fd);

    left = sio_8237_residue(fd->m, fd->dma);
    fd->moved =
        sio_8237_status(fd->m) & 1u << fd->dma ? size : (uint16_t)(size - left);
    sio_8237_mask(fd->m, fd->dma, true);
}

const char *sio_fd_dma_in(SioFd *fd, void *buf, size_t size, const char *fmt,
                          ...)
{
    g_autofree char *text = FORMATTED(fmt);

    run_dma(fd, SIO_8237_TO_MEMORY, size, text);
    if (fd->moved) {
        qtest_bufread(fd->m->qts, SIO_8237_BUFFER, buf, fd->moved);
    }
    return fd->text;
}

const char *sio_fd_dma_out(SioFd *fd, const void *buf, size_t size,
                           const char *fmt, ...)
{
    g_autofree char *text = FORMATTED(fmt);

    qtest_bufwrite(fd->m->qts, SIO_8237_BUFFER, buf, size);
    run_dma(fd, SIO_8237_FROM_MEMORY, size, text);
    return fd->text;
}

/* Waits for a byte's turn. Returns false if the execution phase is over. */
static bool wait_byte(SioFd *fd, uint8_t direction)
{
    uint8_t msr = wait_ready(fd, SIO_FD_NON_DMA);

    if (!(msr & SIO_FD_NON_DMA)) {
        return false;
    }
    g_assert_cmphex(msr & SIO_FD_DIO, ==, direction);
    return true;
}

size_t sio_fd_pio_read(SioFd *fd, void *buf, size_t size)
{
    for (fd->moved = 0; fd->moved < size && wait_byte(fd, SIO_FD_DIO);
         fd->moved++) {
        ((uint8_t *)buf)[fd->moved] = sio_fd_in(fd, SIO_FD_FIFO);
    }
    return fd->moved;
}

size_t sio_fd_pio_write(SioFd *fd, const void *buf, size_t size)
{
    for (fd->moved = 0; fd->moved < size && wait_byte(fd, 0); fd->moved++) {
        sio_fd_out(fd, SIO_FD_FIFO, ((const uint8_t *)buf)[fd->moved]);
    }
    return fd->moved;
}

const char *sio_fd_pio_in(SioFd *fd, void *buf, size_t size, const char *fmt,
                          ...)
{
    g_autofree char *text = FORMATTED(fmt);

    send_text(fd, text);
    sio_fd_pio_read(fd, buf, size);
    g_assert_false(wait_byte(fd, SIO_FD_DIO));
    return sio_fd_result(fd);
}

const char *sio_fd_pio_out(SioFd *fd, const void *buf, size_t size,
                           const char *fmt, ...)
{
    g_autofree char *text = FORMATTED(fmt);

    send_text(fd, text);
    sio_fd_pio_write(fd, buf, size);
    g_assert_false(wait_byte(fd, 0));
    return sio_fd_result(fd);
}

const char *sio_fd_format(SioFd *fd, unsigned cylinder, unsigned head,
                          unsigned count, unsigned n, unsigned gap3)
{
    uint8_t ids[UINT8_MAX][4];

    g_assert_cmpuint(count, <=, G_N_ELEMENTS(ids));
    for (unsigned i = 0; i < count; i++) {
        ids[i][0] = cylinder;
        ids[i][1] = head;
        ids[i][2] = i + 1;
        ids[i][3] = n;
    }
    return sio_fd_dma_out(fd, ids, count * sizeof(ids[0]),
                          "4D %02X %02X %02X %02X F6", head << 2 | fd->unit, n,
                          count, gap3);
}
