/*
 * The UART with each kind of backend, and with peers that misbehave.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <sys/un.h>
#include <termios.h>
#include "bench.h"

/* Several times what QEMU reads ahead, through a guest that takes its time. */
static void test_no_input_dropped(Bench *b)
{
    const size_t size = 20000;
    g_autofree uint8_t *data = bench_pattern(size);

    set(b, FCR, 0x01);
    g_assert_cmpint(write(b->line->fd, data, size), ==, size);
    step(b, 1000 * MS);
    for (size_t i = 0; i < size; i++) {
        uint8_t lsr;

        do {
            lsr = get(b, LSR);
            g_assert_cmphex(lsr & ~SIO_LSR_DR, ==, 0x60);
        } while (!(lsr & SIO_LSR_DR));
        check(b, RBR, data[i]);
    }
}

/* With nothing plugged in, bytes leave at once and no modem line is active. */
static void test_no_backend(Bench *b)
{
    b->com = sio_com(b->m, 1);
    sio_com_setup(b->com, 12, SIO_LCR_8N1);
    burst(b, "nowhere");
    check(b, LSR, 0x60);
    check(b, MSR, 0x00);
}

static void test_stalled_peer(Bench *b)
{
    size_t size = bench_stall(b);
    g_autofree uint8_t *data = bench_pattern(size);

    set(b, IER, 0x02);
    g_assert_false(irq(b));
    sio_line_expect(b->line, data, size - 2);
    while (!irq(b)) {
        step(b, CHAR_NS);
    }
    sio_com_wait(b->com, SIO_LSR_TEMT);
    sio_line_expect(b->line, data + size - 2, 2);
    g_assert_true(sio_line_silent(b->line));
    check_nothing_logged(b);
}

/* The UART, and then QEMU's buffer, which a stop empties. */
static void wait_until_drained(Bench *b)
{
    while (!(get(b, LSR) & SIO_LSR_TEMT)) {
        g_usleep(1000);
    }
    g_free(sio_machine_hmp(b->m, "stop"));
    g_free(sio_machine_hmp(b->m, "cont"));
}

static bool line_connected(Bench *b)
{
    g_autofree char *info = sio_machine_hmp(b->m, "info chardev");

    return !strstr(info, "line: filename=disconnected");
}

static void dial(Bench *b, const char *path)
{
    struct sockaddr_un address = { .sun_family = AF_UNIX };

    g_strlcpy(address.sun_path, path, sizeof(address.sun_path));
    b->line->fd = socket(AF_UNIX, SOCK_STREAM, 0);
    g_assert_cmpint(
        connect(b->line->fd, (struct sockaddr *)&address, sizeof(address)), ==,
        0);
    while (!line_connected(b)) {
        g_usleep(1000);
    }
}

/* Absent, then there and stalled, then gone, then back. */
static void test_peer_comes_and_goes(Bench *b)
{
    const char *path = sio_machine_file(b->m, "server");
    g_autofree char *chardev = g_strdup_printf(
        "-chardev socket,id=line,path=%s,server=on,wait=off", path);

    bench_start(b, "", chardev, "");
    b->line = sio_line_new(b->m, "unused");
    burst(b, "to nobody");
    check(b, LSR, 0x60);

    dial(b, path);
    bench_stall(b);
    close(b->line->fd);
    wait_until_drained(b);
    while (line_connected(b)) {
        g_usleep(1000);
    }

    dial(b, path);
    transmit(b, "back");
    check_sent(b->line, "back");
    arrive(b, "welcome");
    check_received(b, "welcome");
}

/* Unlike a socket, a pty that is closed while full reports no error. */
static void test_pty_closed_while_stalled(Bench *b)
{
    g_autofree char *info = NULL;
    g_auto(GStrv) path = NULL;
    struct termios raw;
    int fd;

    bench_start(b, "", "-chardev pty,id=line >/dev/null", "");
    info = sio_machine_hmp(b->m, "info chardev");
    g_assert_nonnull(strstr(info, "/dev/"));
    path = g_strsplit_set(strstr(info, "/dev/"), "\r\n", 2);
    fd = open(path[0], O_RDWR | O_NOCTTY);
    g_assert_cmpint(tcgetattr(fd, &raw), ==, 0);
    cfmakeraw(&raw);
    g_assert_cmpint(tcsetattr(fd, TCSANOW, &raw), ==, 0);

    /* With this much unread, QEMU does not notice the end by reading. */
    for (unsigned i = 0; i < 1500; i++) {
        g_assert_cmpint(write(fd, "abcd", 4), ==, 4);
    }
    while (!(get(b, LSR) & SIO_LSR_DR)) {
        g_usleep(10000);
    }
    bench_stall(b);
    close(fd);
    wait_until_drained(b);
    check(b, RBR, 'a');
}

/* QEMU logs a write that the peer refuses, as well as the one that it takes. */
static void test_log_of_stalled_peer(Bench *b)
{
    g_autoptr(SioLine) other = sio_line_new(b->m, "other");
    const char *path = sio_machine_file(b->m, "log");
    g_autofree uint8_t *data = NULL;
    g_autofree char *log = NULL;
    size_t size, logged;

    g_free(sio_machine_hmp(b->m,
                           "chardev-change line socket,path=%s,logfile=%s",
                           sio_machine_file(b->m, "other"), path));
    sio_line_accept(other);
    size = bench_stall(b);
    data = bench_pattern(size);
    sio_line_expect(other, data, size);
    sio_machine_stop(b->m);
    g_assert_true(g_file_get_contents(path, &log, &logged, NULL));
    g_assert_cmpmem(log, logged, data, size);
}

static void test_chardev_change(Bench *b)
{
    g_autoptr(SioLine) other = sio_line_new(b->m, "other");

    bench_stall(b);
    g_free(sio_machine_hmp(b->m, "chardev-change line null"));
    wait_until_drained(b);
    g_free(sio_machine_hmp(b->m, "chardev-change line socket,path=%s",
                           sio_machine_file(b->m, "other")));
    sio_line_accept(other);
    transmit(b, "moved");
    check_sent(other, "moved");
    sio_line_send(other, "here", 4);
    check_received(b, "here");
}

/*
 * The last bytes and the end come in one message, so no timer runs between.
 * Returns what the UART sent, among qtest's replies if @with_replies.
 */
static char *last_words(Bench *b, const char *ending, int status,
                        bool with_replies)
{
    g_autofree char *message =
        g_strdup_printf("outb 0x3f8 0x6f\noutb 0x3f8 0x6b\n%s\n", ending);
    g_autofree char *script = NULL;
    const char *input = sio_machine_file(b->m, "input");
    const char *file = sio_machine_file(b->m, "output");
    char *argv[] = { (char *)"/bin/sh", (char *)"-c", NULL, NULL };
    char *output;
    int result;

    g_assert_true(g_file_set_contents(input, message, -1, NULL));
    g_assert_true(g_file_set_contents(file, "", 0, NULL));
    script = g_strdup_printf(
        "$QTEST_QEMU_BINARY -M pc -nodefaults -display none -accel qtest "
        "-qtest stdio -qtest-log none -no-reboot -device isa-debug-exit "
        "-device pvpanic -action panic=pause -device pc87334 "
        "-chardev file,id=line,append=on,path=%s -serial chardev:line <%s >>%s",
        file, input, with_replies ? file : "/dev/null");
    argv[2] = script;
    g_assert_true(g_spawn_sync(NULL, argv, NULL, G_SPAWN_DEFAULT, NULL, NULL,
                               NULL, NULL, &result, NULL));
    g_assert_cmpint(WEXITSTATUS(result), ==, status);
    g_assert_true(g_file_get_contents(file, &output, NULL, NULL));
    return output;
}

static void check_last_words(Bench *b, const char *ending, int status)
{
    g_autofree char *output = last_words(b, ending, status, false);

    g_assert_cmpstr(output, ==, "ok");
}

/* A panic stops the machine. The bytes are out before that write returns. */
static void test_output_precedes_a_stop(Bench *b)
{
    g_autofree char *output =
        last_words(b, "outb 0x505 0x01\noutb 0x501 0x01", 3, true);

    g_assert_nonnull(strstr(output, "okOK\n"));
}

static void test_guest_ends_qemu(Bench *b)
{
    check_last_words(b, "outb 0x501 0x01", 3);
    check_last_words(b, "outb 0xcf9 0x06", 0);
    /* Map the PIIX4's power management at 600h, and enter S5. */
    check_last_words(b,
                     "outl 0xcf8 0x80000b40\noutl 0xcfc 0x601\n"
                     "outl 0xcf8 0x80000b80\noutb 0xcfc 0x01\n"
                     "outw 0x604 0x2000",
                     0);
}

/* QEMU waits a little for a stalled peer, even if the machine was paused. */
static void test_quit_with_slow_peer(Bench *b)
{
    size_t size = bench_stall(b);
    g_autofree uint8_t *data = bench_pattern(size);

    g_free(sio_machine_hmp(b->m, "stop"));
    qtest_qmp_send(b->m->qts, "{'execute': 'quit'}");
    qtest_qmp_eventwait(b->m->qts, "SHUTDOWN");
    sio_line_expect(b->line, data, size);
}

static void test_quit_with_dead_peer(Bench *b)
{
    uint8_t first;

    bench_stall(b);
    sio_machine_stop(b->m);
    g_assert_cmpuint(sio_line_receive(b->line, &first, 1), ==, 1);
}

/* As -nographic gives: the monitor shares the line, and Ctrl-A b is a break. */
static void test_mux(Bench *b)
{
    g_autoptr(SioLine) line = sio_line_new(b->m, "line");
    g_autofree char *chardev = g_strdup_printf("%s,mux=on", line->args);

    bench_start(b, "", chardev, "");
    sio_line_accept(line);
    transmit(b, "out");
    check_sent(line, "out");
    sio_line_send(line, "i\001bn", 4);
    check(b, RBR, 'i');
    check(b, LSR, 0x79);
    check(b, RBR, 0x00);
    check_received(b, "n");
}

/* A Microsoft mouse says "M" when it gets power, and then sends its packets. */
static void test_mouse(Bench *b)
{
    uint8_t bytes[3];

    bench_start(b, "", "-chardev msmouse,id=line", "");
    sio_com_setup(b->com, 96, 0x02);
    for (unsigned round = 0; round < 2; round++) {
        set(b, MCR, 0x08);
        step(b, 20 * MS);
        get(b, RBR);
        check_received(b, "");
        set(b, MCR, 0x0b);
        g_assert_cmphex(sio_com_read(b->com, bytes, 2), ==, 0);
        g_assert_cmpmem(bytes, 2, "M3", 2);
    }
    /* Its Plug and Play data ends with ")", less 20h. */
    do {
        g_assert_cmphex(sio_com_read(b->com, bytes, 1), ==, 0);
    } while (bytes[0] != 0x09);

    /* The destination's mouse gets power, and its greeting is not passed on. */
    bench_migrate(b);
    g_free(sio_machine_hmp(b->m, "mouse_move 5 7"));
    g_assert_cmphex(sio_com_read(b->com, bytes, 3), ==, 0);
    g_assert_cmpmem(bytes, 3, "\x40\x05\x07", 3);
}

static void check_terminal(int fd, speed_t speed, tcflag_t flags)
{
    struct termios settings;

    g_assert_cmpint(tcgetattr(fd, &settings), ==, 0);
    g_assert_cmpuint(cfgetospeed(&settings), ==, speed);
    g_assert_cmphex(settings.c_cflag & (CSTOPB | PARODD), ==, flags);
}

/* A pseudo-terminal stands in for a host port. It keeps only some settings. */
static void test_host_port(Bench *b)
{
    int fd = posix_openpt(O_RDWR | O_NOCTTY);
    SioLine line = { .m = b->m, .fd = fd };
    g_autofree char *chardev = NULL;

    g_assert_true(fd >= 0 && !grantpt(fd) && !unlockpt(fd));
    chardev = g_strdup_printf("-chardev serial,id=line,path=%s", ptsname(fd));
    bench_start(b, "", chardev, "");
    check_terminal(fd, B9600, 0);
    sio_com_setup(b->com, 384, 0x0f);
    check_terminal(fd, B300, CSTOPB | PARODD);
    sio_config_update(b->m, 0x0c, 0x40, 0x40);
    sio_com_setup(b->com, 0x8001, 0x1b);
    check_terminal(fd, B460800, 0);
    transmit(b, "out");
    check_sent(&line, "out");

    /* It has no line active, which a poll must not take for a change. */
    set(b, IER, 0x08);
    step(b, 100 * MS);
    check(b, IIR, 0x01);
    check(b, MSR, 0x00);

    bench_migrate(b);
    check_terminal(fd, B460800, 0);
    close(fd);
}

/* None of this depends on the chip. */
/* As in "echo | qemu -serial stdio | less": only the input has ended. */
static void test_input_ends_while_stalled(Bench *b)
{
    const char *path = sio_machine_file(b->m, "pipe");
    g_autofree char *chardev = NULL;
    g_autofree uint8_t *sent = NULL;
    g_autofree uint8_t *got = NULL;
    int input[2], output;
    size_t size;

    g_assert_cmpint(mkfifo(path, 0600), ==, 0);
    output = open(path, O_RDWR | O_CLOEXEC);
    g_assert_cmpint(pipe(input), ==, 0);
    close(input[1]);
    chardev = g_strdup_printf("-chardev stdio,id=line </dev/fd/%d >%s",
                              input[0], path);
    bench_start(b, "", chardev, "");

    size = bench_stall(b);
    sent = bench_pattern(size);
    got = g_malloc(size);
    for (size_t done = 0; done < size;) {
        GPollFD readable = { output, G_IO_IN };

        g_assert_cmpint(g_poll(&readable, 1, 60 * 1000), ==, 1);
        done += read(output, got + done, size - done);
    }
    g_assert_cmpmem(got, size, sent, size);
    close(output);
    close(input[0]);
}

void add_backend_tests(void)
{
    const unsigned one = SIO_PC87334;

    bench_add("backend/no-input-dropped", one, FAST, test_no_input_dropped);
    bench_add("backend/none", one, FAST, test_no_backend);
    bench_add("backend/stalled", one, BOTH, test_stalled_peer);
    bench_add("backend/comes-and-goes", one, FAST | UNSTARTED,
              test_peer_comes_and_goes);
    bench_add("backend/pty-closed", one, FAST | UNSTARTED,
              test_pty_closed_while_stalled);
    bench_add("backend/log", one, FAST, test_log_of_stalled_peer);
    bench_add("backend/change", one, FAST, test_chardev_change);
    bench_add("backend/guest-ends-qemu", one, FAST | UNSTARTED,
              test_guest_ends_qemu);
    bench_add("backend/stop", one, FAST | UNSTARTED,
              test_output_precedes_a_stop);
    bench_add("backend/quit-slow-peer", one, FAST, test_quit_with_slow_peer);
    bench_add("backend/quit-dead-peer", one, FAST, test_quit_with_dead_peer);
    bench_add("backend/mux", one, FAST | UNSTARTED, test_mux);
    bench_add("backend/mouse", one, BOTH | UNSTARTED, test_mouse);
    bench_add("backend/host-port", SIO_FDC37C669, FAST | UNSTARTED,
              test_host_port);
    bench_add("backend/input-ends", one, FAST | UNSTARTED,
              test_input_ends_while_stalled);
}
