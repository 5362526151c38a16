/*
 * Preloaded into QEMU, makes a plain file pass for /dev/parport0.
 *
 * The file starts with the status and the data pins, which the test sets. Each
 * call that changes a pin or the mode appends a letter and a byte. EPP cycles
 * are QEMU's own reads and writes, at the end of that transcript.
 *
 * As a serial port, the file rings while its first byte is not 0.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <linux/parport.h>
#include <linux/ppdev.h>

static int record(int fd, char letter, int byte)
{
    const char entry[] = { letter, (char)byte };

    return write(fd, entry, sizeof(entry)) == sizeof(entry) ? 0 : -1;
}

static int read_pins(int fd, void *byte, off_t offset)
{
    return pread(fd, byte, 1, offset) == 1 ? 0 : -1;
}

static int read_modem_lines(int fd, int *lines)
{
    char ringing = 0;
    int ret = read_pins(fd, &ringing, 0);

    *lines = ringing ? TIOCM_RI : 0;
    return ret;
}

int ioctl(int fd, unsigned long request, ...)
{
    va_list ap;
    void *arg;

    va_start(ap, request);
    arg = va_arg(ap, void *);
    va_end(ap);

    switch (request) {
    case PPCLAIM:
    case PPRELEASE:
        return lseek(fd, 0, SEEK_END) < 0 ? -1 : 0;
    case PPRSTATUS:
        return read_pins(fd, arg, 0);
    case PPRDATA:
        return read_pins(fd, arg, 1);
    case PPWDATA:
        return record(fd, 'D', *(char *)arg);
    case PPWCONTROL:
        return record(fd, 'C', *(char *)arg);
    case PPDATADIR:
        return record(fd, 'R', *(int *)arg);
    case PPSETMODE:
        return record(fd, 'M', *(int *)arg & IEEE1284_ADDR ? 'a' : 'd');
    case TIOCMGET:
        return read_modem_lines(fd, arg);
    default:
        return (int)syscall(SYS_ioctl, fd, request, arg);
    }
}
