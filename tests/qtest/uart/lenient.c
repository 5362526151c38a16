/*
 * lenient=on, and the warning that points to it. What is expected of a lenient
 * UART is what QEMU's own does.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static void start_lenient(Bench *b)
{
    bench_start(b, "lenient=on", NULL, "");
}

static void check_forgiven(Bench *b, const char *cause)
{
    g_autofree char *pattern =
        g_strdup_printf("* serial0: the guest *%s*; lenient=on *", cause);

    check_logged(b, pattern);
}

static void test_out2(Bench *b)
{
    start_lenient(b);
    set(b, MCR, 0x00);
    set(b, IER, 0x01);
    g_assert_false(edge(b));
    arrive(b, "a");
    g_assert_true(edge(b));
    step(b, 2000 * MS);
    check_forgiven(b, "OUT2 clear");

    bench_migrate(b);
    g_assert_true(irq(b));
    check(b, RBR, 'a');
    g_assert_false(irq(b));
    set(b, IER, 0x02);
    g_assert_true(irq(b));
}

static void test_loopback_interrupt(Bench *b)
{
    start_lenient(b);
    set(b, MCR, 0x18);
    set(b, IER, 0x01);
    transmit(b, "a");
    g_assert_true(irq(b));
    check_forgiven(b, "in loopback");
}

static void test_word_length(Bench *b)
{
    start_lenient(b);
    set(b, LCR, 0x00);
    transmit(b, "a");
    check_sent(b->line, "a");
    check_forgiven(b, "word length");

    set(b, LCR, 0x1a);
    arrive(b, "\xe9");
    check(b, RBR, 0xe9);
    check_forgiven(b, "word length");
}

/* Four characters at 3500 baud take 11.4 ms. */
static void test_zero_divisor(Bench *b)
{
    start_lenient(b);
    sio_com_setup(b->com, 0, SIO_LCR_8N1);
    set(b, FCR, 0xc1);
    set(b, IER, 0x01);
    arrive(b, "a");
    step(b, 12 * MS);
    check(b, IIR, 0xcc);
    check_forgiven(b, "divisor of 0");
}

static void test_break(Bench *b)
{
    start_lenient(b);
    set(b, LCR, SIO_LCR_8N1 | SIO_LCR_BREAK);
    transmit(b, "a");
    check_sent(b->line, "a");
    check_forgiven(b, "break");
}

static void test_no_wait_for_thre(Bench *b)
{
    static const char text[] = "more than the FIFO will hold at one time";
    g_autofree char *log = NULL;

    start_lenient(b);
    for (uint8_t fcr = 0; fcr < 2; fcr++) {
        set(b, FCR, fcr);
        burst(b, text);
        sio_com_wait(b->com, SIO_LSR_TEMT);
        check_sent(b->line, text);
    }
    log = sio_machine_log(b->m);
    g_assert_nonnull(strstr(log, "without waiting for THRE"));
    g_assert_null(strstr(log, "datasheet"));
}

static void test_receiver(Bench *b)
{
    start_lenient(b);
    arrive(b, "a");
    set(b, FCR, 0x06);
    check(b, LSR, 0x60);
    check_forgiven(b, "reset bits");

    set(b, FCR, 0x01);
    arrive(b, "b");
    check(b, RBR, 'b');
    check(b, RBR, 0x00);
    check_forgiven(b, "FIFO empty");

    set(b, LSR, 0x1f);
    check(b, LSR, 0x60);
    check_logged(b, b->m->chip == SIO_PC87334 ? "*LSR*ignores the write" : "");
}

/* What SeaBIOS and then Linux do to find a UART. */
static void probe(Bench *b)
{
    set(b, IER, 0x02);
    check(b, IIR, 0x02);
    set(b, IER, 0x00);
    sio_com_setup(b->com, 12, SIO_LCR_8N1);
    set(b, IER, 0x0f);
    step(b, 5000 * MS);
    set(b, IER, 0x00);
}

static void test_correct_driver_logs_nothing(Bench *b)
{
    start_lenient(b);
    probe(b);
    set(b, MCR, 0x0b);
    set(b, IER, 0x03);
    transmit(b, "a");
    arrive(b, "b");
    check_received(b, "b");
    check_nothing_logged(b);
}

static void start_strict(Bench *b)
{
    g_autofree char *redirection =
        g_strdup_printf("2>%s", sio_machine_file(b->m, "stderr"));

    bench_start(b, "", NULL, redirection);
}

/* After a long wait, QEMU has printed one line with @cause, or none if NULL. */
static void check_warned(Bench *b, const char *cause)
{
    g_autofree char *text = NULL;
    const char *warning;

    step(b, 60000 * MS);
    g_assert_true(g_file_get_contents(sio_machine_file(b->m, "stderr"), &text,
                                      NULL, NULL));
    warning = strstr(text, "lenient=on");
    g_assert_cmpint(!!warning, ==, !!cause);
    if (cause) {
        g_assert_nonnull(strstr(text, cause));
        g_assert_null(strstr(warning + 1, "lenient=on"));
    }
}

/* xv6's set-up, its polled output, and then keys that it never gets. */
static void test_warns_of_unserved_input(Bench *b)
{
    start_strict(b);
    probe(b);
    set(b, MCR, 0x00);
    set(b, IER, 0x01);
    get(b, IIR);
    get(b, RBR);
    transmit(b, "xv6...\n");
    check_warned(b, NULL);
    arrive(b, "ls\n");
    check_warned(b, "OUT2 clear");

    set(b, IER, 0x00);
    set(b, IER, 0x03);
    check_warned(b, "OUT2 clear");
}

static void test_warns_of_unserved_thre(Bench *b)
{
    start_strict(b);
    probe(b);
    set(b, IER, 0x02);
    burst(b, "a");
    check_warned(b, "OUT2 clear");
}

static void test_warns_of_lost_output(Bench *b)
{
    start_strict(b);
    if (!b->real) {
        set(b, LCR, 0x00);
    }
    burst(b, "a line of text");
    check_warned(b, b->real ? "waiting for THRE" : "word length");
}

static void test_healthy_guests_draw_no_warning(Bench *b)
{
    start_strict(b);
    probe(b);

    /* A console that polls, with input that it has not asked for. */
    arrive(b, "a");
    check_warned(b, NULL);

    /* A driver that sets the IER first, and ends by clearing OUT2. */
    set(b, IER, 0x03);
    set(b, MCR, 0x0b);
    set(b, MCR, 0x00);
    check_warned(b, NULL);
    check_received(b, "a");

    /* One that polls for THRE with its interrupt enabled. */
    set(b, IER, 0x00);
    set(b, IER, 0x02);
    transmit(b, "b");
    check_warned(b, NULL);

    /* One that polls the IIR from a timer, and is later kept busy. */
    set(b, IER, 0x01);
    for (int i = 0; i < 5; i++) {
        check(b, IIR, 0x01);
    }
    arrive(b, "c");
    check_warned(b, NULL);
}

void add_lenient_tests(void)
{
    const unsigned all = SIO_SUPERIOS;
    const unsigned fast = FAST | UNSTARTED;

    bench_add("lenient/out2", all, fast, test_out2);
    bench_add("lenient/loopback", SIO_PC87334, fast, test_loopback_interrupt);
    bench_add("lenient/word-length", SIO_PC87334, fast, test_word_length);
    bench_add("lenient/zero-divisor", SIO_PC87334, fast, test_zero_divisor);
    bench_add("lenient/break", SIO_PC87334, BOTH | UNSTARTED, test_break);
    bench_add("lenient/no-wait", SIO_PC87334 | SIO_FDC37C669, REAL | UNSTARTED,
              test_no_wait_for_thre);
    bench_add("lenient/receiver", SIO_PC87334 | SIO_FDC37C669, fast,
              test_receiver);
    bench_add("lenient/correct-driver", SIO_PC87334, fast | UNTOUCHED,
              test_correct_driver_logs_nothing);
    bench_add("stuck/input", all, fast | UNTOUCHED,
              test_warns_of_unserved_input);
    bench_add("stuck/thre", SIO_PC87334, fast | UNTOUCHED,
              test_warns_of_unserved_thre);
    bench_add("stuck/output", SIO_PC87334, BOTH | UNSTARTED,
              test_warns_of_lost_output);
    bench_add("stuck/healthy", SIO_PC87334, fast | UNTOUCHED,
              test_healthy_guests_draw_no_warning);
}
