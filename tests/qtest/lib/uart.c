/*
 * A driver for the serial ports, and the far end of their cables.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <sys/ioctl.h>
#include <sys/un.h>
#include "uart.h"

/* A poll of the LSR for each bit at 115200 baud, and ever fewer below that. */
#define FIRST_POLL_NS 8000
#define POLL_GROWTH 16

/* These only end a test that has already failed. */
#define PATIENCE_NS (60 * 1000000000LL)
#define PATIENCE_S 120

SioCom sio_com(SioMachine *m, unsigned index)
{
    return index ? (SioCom){ m, 0x2f8, 3 } : (SioCom){ m, 0x3f8, 4 };
}

void sio_com_setup(SioCom com, uint16_t divisor, uint8_t lcr)
{
    sio_com_set(com, SIO_COM_LCR, lcr | SIO_LCR_DLAB);
    sio_com_set(com, SIO_COM_DLL, divisor & 0xff);
    sio_com_set(com, SIO_COM_DLM, divisor >> 8);
    sio_com_set(com, SIO_COM_LCR, lcr);
}

uint8_t sio_com_wait(SioCom com, uint8_t bits)
{
    int64_t waited_ns = 0;
    uint8_t seen = 0;

    for (;;) {
        uint8_t lsr = sio_com_get(com, SIO_COM_LSR);
        int64_t step_ns = FIRST_POLL_NS + waited_ns / POLL_GROWTH;

        seen |= lsr;
        if ((lsr & bits) == bits) {
            return seen;
        }
        g_assert_cmpint(waited_ns, <, PATIENCE_NS);
        sio_clock_step(com.m, step_ns);
        waited_ns += step_ns;
    }
}

void sio_com_write(SioCom com, const void *data, size_t size)
{
    const uint8_t *bytes = data;

    for (size_t i = 0; i < size; i++) {
        sio_com_wait(com, SIO_LSR_THRE);
        sio_com_set(com, SIO_COM_THR, bytes[i]);
    }
    sio_com_wait(com, SIO_LSR_TEMT);
}

uint8_t sio_com_read(SioCom com, void *data, size_t size)
{
    uint8_t *bytes = data;
    uint8_t seen = 0;

    for (size_t i = 0; i < size; i++) {
        seen |= sio_com_wait(com, SIO_LSR_DR);
        bytes[i] = sio_com_get(com, SIO_COM_RBR);
    }
    return seen & (SIO_LSR_OE | SIO_LSR_PE | SIO_LSR_FE | SIO_LSR_BI);
}

SioLine *sio_line_new(SioMachine *m, const char *id)
{
    const char *path = sio_machine_file(m, id);
    struct sockaddr_un address = { .sun_family = AF_UNIX };
    SioLine *line = g_new(SioLine, 1);

    *line = (SioLine){
        .m = m,
        .args = g_strdup_printf("-chardev socket,id=%s,path=%s", id, path),
        .listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0),
        .fd = -1,
    };
    g_assert_cmpint(line->listener, >=, 0);
    g_strlcpy(address.sun_path, path, sizeof(address.sun_path));
    g_assert_cmpint(
        bind(line->listener, (struct sockaddr *)&address, sizeof(address)), ==,
        0);
    g_assert_cmpint(listen(line->listener, 2), ==, 0);
    return line;
}

static void line_hang_up(SioLine *line)
{
    if (line->fd >= 0) {
        close(line->fd);
    }
}

void sio_line_free(SioLine *line)
{
    line_hang_up(line);
    close(line->listener);
    g_free(line->args);
    g_free(line);
}

static bool readable(int fd, int timeout_s)
{
    GPollFD poll_fd = { .fd = fd, .events = G_IO_IN };

    return g_poll(&poll_fd, 1, timeout_s * 1000) > 0;
}

void sio_line_accept(SioLine *line)
{
    line_hang_up(line);
    g_assert_true(readable(line->listener, PATIENCE_S));
    line->fd = accept4(line->listener, NULL, NULL, SOCK_CLOEXEC);
    g_assert_cmpint(line->fd, >=, 0);
}

void sio_line_send(SioLine *line, const void *data, size_t size)
{
    int64_t end_us = g_get_monotonic_time() + PATIENCE_S * G_USEC_PER_SEC;
    int unread;

    g_assert_cmpint(write(line->fd, data, size), ==, size);
    do {
        g_assert_cmpint(g_get_monotonic_time(), <, end_us);
        g_usleep(100);
        g_assert_cmpint(ioctl(line->fd, TIOCOUTQ, &unread), ==, 0);
    } while (unread);
}

size_t sio_line_receive(SioLine *line, void *data, size_t size)
{
    size_t done = 0;
    ssize_t n = 1;

    while (done < size && n > 0) {
        g_assert_true(readable(line->fd, PATIENCE_S));
        n = read(line->fd, (uint8_t *)data + done, size - done);
        done += MAX(n, 0);
    }
    return done;
}

void sio_line_expect(SioLine *line, const void *data, size_t size)
{
    g_autofree uint8_t *got = g_malloc(size);
    size_t count = sio_line_receive(line, got, size);

    g_assert_cmpmem(got, count, data, size);
}

bool sio_line_silent(SioLine *line)
{
    /* Stopping the machine empties QEMU's buffer. */
    g_free(sio_machine_hmp(line->m, "stop"));
    g_free(sio_machine_hmp(line->m, "cont"));
    return !readable(line->fd, 0);
}
