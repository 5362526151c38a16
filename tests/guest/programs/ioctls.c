/*
 * For the Linux guest: the system calls that its shell cannot make.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <err.h>
#include <fcntl.h>
#include <linux/fd.h>
#include <linux/parport.h>
#include <linux/ppdev.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/io.h>
#include <sys/ioctl.h>
#include <unistd.h>

#define TIOCM_LOOP 0x8000

/* A LapLink cable takes data lines 0-4 to status lines 3-7, BUSY inverted. */
#define LAPLINK_NIBBLE 0x0f
#define LAPLINK_FLAG 0x10
#define LAPLINK_STATUS_SHIFT 3

#define CHECK(call) check(call, #call)

static long check(long result, const char *call)
{
    if (result < 0) {
        err(EXIT_FAILURE, "%s", call);
    }
    return result;
}

static unsigned long hex(const char *text)
{
    return strtoul(text, NULL, 16);
}

/* ports PORT=VALUE|PORT...: writes or reads each, and prints what it read. */
static void ports(char **args)
{
    CHECK(iopl(3));
    for (; *args; args++) {
        const char *value = strchr(*args, '=');

        if (value) {
            outb(hex(value + 1), hex(*args));
        } else {
            printf("%02x ", inb(hex(*args)));
        }
    }
}

/* format DEVICE: formats every track, as fdformat did. */
static void format(char **args)
{
    int fd = CHECK(open(args[0], O_ACCMODE | O_NDELAY));
    struct floppy_struct geometry;
    struct format_descr at = { 0 };

    CHECK(ioctl(fd, FDGETPRM, &geometry));
    CHECK(ioctl(fd, FDFMTBEG));
    for (at.track = 0; at.track < geometry.track; at.track++) {
        for (at.head = 0; at.head < geometry.head; at.head++) {
            CHECK(ioctl(fd, FDFMTTRK, &at));
        }
    }
    CHECK(ioctl(fd, FDFMTEND));
}

/* loopback: turns the serial port on standard input back on itself. */
static void loopback(char **args __attribute__((unused)))
{
    CHECK(ioctl(STDIN_FILENO, TIOCMBIS, &(int){ TIOCM_LOOP }));
}

static int claim_port(void)
{
    int fd = CHECK(open("/dev/parport0", O_RDWR));

    CHECK(ioctl(fd, PPCLAIM));
    return fd;
}

static void put_data(int fd, unsigned char value)
{
    CHECK(ioctl(fd, PPWDATA, &value));
}

/* turn VALUE: latches VALUE; prints the data lines reversed, then forward. */
static void turn(char **args)
{
    int fd = claim_port();
    unsigned char lines;

    put_data(fd, hex(args[0]));
    for (int reverse = 1; reverse >= 0; reverse--) {
        CHECK(ioctl(fd, PPDATADIR, &reverse));
        CHECK(ioctl(fd, PPRDATA, &lines));
        printf("%02x ", lines);
    }
}

static int epp_select(unsigned char address, int flags)
{
    int fd = claim_port();

    CHECK(ioctl(fd, PPWCONTROL, &(unsigned char){ PARPORT_CONTROL_INIT }));
    CHECK(ioctl(fd, PPSETMODE, &(int){ IEEE1284_MODE_EPP | IEEE1284_ADDR }));
    if (CHECK(write(fd, &address, 1)) != 1) {
        errx(EXIT_FAILURE, "the address cycle timed out");
    }
    CHECK(ioctl(fd, PPSETMODE, &(int){ IEEE1284_MODE_EPP }));
    CHECK(ioctl(fd, PPSETFLAGS, &flags));
    return fd;
}

/* epp-write ADDRESS: sends up to 256 bytes of standard input. */
static void epp_write(char **args)
{
    unsigned char data[256];
    size_t size = fread(data, 1, sizeof(data), stdin);
    int fd = epp_select(hex(args[0]), PP_FASTWRITE);

    CHECK(write(fd, data, size));
}

/* epp-read ADDRESS COUNT: fetches up to 256 bytes to standard output. */
static void epp_read(char **args)
{
    unsigned char data[256];
    size_t size = hex(args[1]) < sizeof(data) ? hex(args[1]) : sizeof(data);
    int fd = epp_select(hex(args[0]), 0);

    CHECK(ioctl(fd, PPDATADIR, &(int){ 1 }));
    fwrite(data, 1, CHECK(read(fd, data, size)), stdout);
    CHECK(ioctl(fd, PPDATADIR, &(int){ 0 }));
}

/* Waits until the other end's flag is as given, and returns its nibble. */
static unsigned laplink_await(int fd, unsigned flag)
{
    for (;;) {
        unsigned char status;
        unsigned lines;

        CHECK(ioctl(fd, PPRSTATUS, &status));
        lines = (status ^ PARPORT_STATUS_BUSY) >> LAPLINK_STATUS_SHIFT;
        if ((lines & LAPLINK_FLAG) == flag) {
            return lines & LAPLINK_NIBBLE;
        }
        usleep(20);
    }
}

/*
 * laplink-send: sends standard input. The flag rises with a byte's low nibble
 * and falls with its high one; the receiver's flag follows.
 */
static void laplink_send(char **args __attribute__((unused)))
{
    int fd = claim_port();
    int byte;

    while ((byte = getchar()) != EOF) {
        put_data(fd, LAPLINK_FLAG | (byte & LAPLINK_NIBBLE));
        laplink_await(fd, LAPLINK_FLAG);
        put_data(fd, byte >> 4);
        laplink_await(fd, 0);
    }
}

/* laplink-receive COUNT: copies that many bytes to standard output. */
static void laplink_receive(char **args)
{
    int fd = claim_port();

    for (unsigned long left = hex(args[0]); left; left--) {
        unsigned low = laplink_await(fd, LAPLINK_FLAG);

        put_data(fd, LAPLINK_FLAG);
        putchar(laplink_await(fd, 0) << 4 | low);
        put_data(fd, 0);
    }
}

static const struct {
    const char *name;
    int arguments;
    void (*run)(char **args);
} commands[] = {
    { "ports", 1, ports },
    { "format", 1, format },
    { "loopback", 0, loopback },
    { "turn", 1, turn },
    { "epp-write", 1, epp_write },
    { "epp-read", 2, epp_read },
    { "laplink-send", 0, laplink_send },
    { "laplink-receive", 1, laplink_receive },
};

int main(int argc, char **argv)
{
    for (size_t i = 0; i < sizeof(commands) / sizeof(commands[0]); i++) {
        if (argc >= 2 + commands[i].arguments &&
            !strcmp(argv[1], commands[i].name)) {
            commands[i].run(argv + 2);
            return EXIT_SUCCESS;
        }
    }
    errx(EXIT_FAILURE, "usage: ioctls COMMAND ARGUMENT... (numbers in hex)");
}
