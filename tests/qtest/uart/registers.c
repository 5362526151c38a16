/*
 * The UART's registers, FIFOs, errors and loopback.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static void check_reset_state(Bench *b)
{
    check(b, IER, 0x00);
    check(b, IIR, 0x01);
    check(b, LCR, 0x00);
    check(b, MCR, 0x00);
    check(b, LSR, 0x60);
    check(b, MSR, 0xb0);
    g_assert_false(irq(b));
}

/* Table 6-3 and Table 34, which list neither the divisor nor the scratch. */
static void test_reset(Bench *b)
{
    check_reset_state(b);

    sio_com_setup(b->com, 0x010c, SIO_LCR_8N1);
    set(b, SCR, 0x5a);
    set(b, FCR, 0xc1);
    set(b, MCR, 0x1b);
    set(b, IER, 0x0f);
    transmit(b, "in");
    burst(b, "flight");
    sio_machine_reset(b->m);
    step(b, 1000 * CHAR_NS);

    check_reset_state(b);
    g_assert_true(sio_line_silent(b->line));
    check(b, SCR, 0x5a);
    set(b, LCR, SIO_LCR_DLAB);
    check(b, DLL, 0x0c);
    check(b, DLM, 0x01);
}

/* Table 6-2: DLAB switches offsets 0 and 1 alone, and some bits stay 0. */
static void test_register_map(Bench *b)
{
    SioCom other = sio_com(b->m, 1);

    set(b, IER, 0xfd);
    set(b, LCR, 0xbf);
    set(b, DLL, 0x34);
    set(b, DLM, 0xf2);
    set(b, FCR, 0x31);
    set(b, MCR, 0xef);
    set(b, SCR, 0xa5);
    set(b, MSR, 0x4f);

    check(b, DLL, 0x34);
    check(b, DLM, 0xf2);
    check(b, IIR, 0xc1);
    check(b, LCR, 0xbf);
    check(b, MCR, 0x0f);
    check(b, LSR, 0x60);
    check(b, MSR, 0xb0);
    check(b, SCR, 0xa5);
    set(b, LCR, 0x03);
    check(b, IER, 0x0d);
    g_assert_true(sio_line_silent(b->line));

    /* 6.1: the two channels are independent. */
    g_assert_cmphex(sio_com_get(other, SIO_COM_IER), ==, 0x00);
    g_assert_cmphex(sio_com_get(other, SIO_COM_IIR), ==, 0x01);
    g_assert_cmphex(sio_com_get(other, SIO_COM_MCR), ==, 0x00);

    /* The ISA bus splits a wide access into bytes. */
    g_assert_cmphex(qtest_inw(b->m->qts, b->com.base + 6), ==, 0xa5b0);
}

/* 6.4, note: National's factory test. SMSC describes no effect. */
static void test_lsr_write(Bench *b)
{
    set(b, IER, 0x05);
    set(b, LSR, 0x7f);
    if (b->m->chip != SIO_PC87334) {
        check(b, LSR, 0x60);
        return;
    }
    check(b, IIR, 0x06);
    check(b, LSR, 0x7f);
    check(b, IIR, 0x04);
    set(b, LSR, 0x60);
    check(b, IIR, 0x01);

    /* With the FIFO never bits 0 and 7, and bits 4-2 only with a byte in it. */
    set(b, FCR, 0x01);
    set(b, LSR, 0xff);
    check(b, LSR, 0x62);
    set(b, MCR, 0x10);
    transmit(b, "a");
    set(b, LSR, 0xfc);
    check(b, LSR, 0x7d);
    check_received(b, "a");
}

/* 6.2: five to eight data bits, each way. */
static void test_word_length(Bench *b)
{
    static const uint8_t expected[] = { 0x15, 0x35, 0x75, 0xf5 };

    for (unsigned lcr = 0; lcr < ARRAY_SIZE(expected); lcr++) {
        set(b, LCR, lcr);
        transmit(b, "\xf5");
        sio_line_expect(b->line, &expected[lcr], 1);
        arrive(b, "\xf5");
        check(b, RBR, expected[lcr]);
        set(b, MCR, 0x10);
        transmit(b, "\xf5");
        check(b, RBR, expected[lcr]);
        set(b, MCR, 0x00);
    }
}

/* 6.4: without the FIFO a new byte destroys the old; with it, it is lost. */
static void test_overrun(Bench *b)
{
    set(b, MCR, 0x10);
    transmit(b, "a");
    burst(b, "b");
    step(b, 2 * CHAR_NS);
    check(b, LSR, 0x63);
    check(b, LSR, 0x61);
    check_received(b, "b");

    set(b, FCR, 0x01);
    transmit(b, "0123456789abcdef");
    check(b, LSR, 0x61);
    burst(b, "X");
    step(b, 2 * CHAR_NS);
    check(b, LSR, 0x63);
    check_received(b, "0123456789abcdef");
}

/* 6.4: an error shows when its byte heads the FIFO; bit 7, while it is in. */
static void test_errors_travel(Bench *b)
{
    set(b, FCR, 0x01);
    arrive(b, "a");
    bench_set(b, "faults", "parity:once");
    arrive(b, "bc");
    bench_set(b, "faults", "framing:once");
    arrive(b, "d");

    check(b, LSR, 0xe1);
    check(b, RBR, 'a');
    check(b, LSR, 0xe5);
    check(b, LSR, 0xe1);
    check(b, RBR, 'b');
    check(b, LSR, 0xe1);
    check(b, RBR, 'c');
    check(b, LSR, 0xe9);
    check(b, LSR, 0x61);
    check(b, RBR, 'd');
    check(b, LSR, 0x60);
}

/* 6.4: a break is one zero byte. It has no stop bit, and no odd parity. */
static void test_break_received(Bench *b)
{
    arrive_break(b);
    check(b, LSR, 0x79);
    check(b, RBR, 0x00);
    check(b, LSR, 0x60);

    set(b, FCR, 0x01);
    set(b, LCR, 0x0a);
    arrive(b, "a");
    arrive_break(b);
    arrive(b, "b");
    check(b, LSR, 0xe1);
    check(b, RBR, 'a');
    check(b, LSR, 0xfd);
    check(b, RBR, 0x00);
    check_received(b, "b");
}

/* IBM's PS/2 diagnostics send a break in loopback. 6.2 gives the parities. */
static void test_break_looped(Bench *b)
{
    static const uint8_t cases[][2] = {
        { 0x03, 0x79 }, /* none */
        { 0x0b, 0x7d }, /* odd */
        { 0x1b, 0x79 }, /* even */
        { 0x2b, 0x7d }, /* mark */
        { 0x3b, 0x79 }, /* space */
    };

    set(b, MCR, 0x10);
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        set(b, LCR, cases[i][0] | SIO_LCR_BREAK);
        step(b, 5 * CHAR_NS);
        set(b, LCR, cases[i][0]);
        check(b, LSR, cases[i][1]);
        check(b, RBR, 0x00);
        check(b, LSR, 0x60);
    }
}

/* 6.2: under a break the transmitter runs on, but only spacing leaves. */
static void test_break_covers_data(Bench *b)
{
    transmit(b, "a");
    set(b, LCR, SIO_LCR_8N1 | SIO_LCR_BREAK);
    transmit(b, "lost");
    set(b, LCR, SIO_LCR_8N1);
    transmit(b, "b");
    check_sent(b->line, "ab");
}

/* 6.5: what empties the receive FIFO, and what does not. */
static void test_fifo_control(Bench *b)
{
    arrive(b, "a");
    set(b, FCR, 0xc6);
    check(b, IIR, 0x01);
    check(b, LSR, 0x61);
    set(b, FCR, 0x01);
    check(b, IIR, 0xc1);
    check(b, LSR, 0x60);

    arrive(b, "bc");
    set(b, FCR, 0x4d);
    check_received(b, "bc");
    arrive(b, "de");
    arrive_break(b);
    set(b, FCR, 0x03);
    check(b, LSR, 0x60);
    arrive(b, "fg");
    set(b, FCR, 0x00);
    check(b, IIR, 0x01);
    check(b, LSR, 0x60);
}

/* LPC47N227 Table 76. */
static void test_fcr_shadow(Bench *b)
{
    set(b, FCR, 0xff);
    sio_com_set(sio_com(b->m, 1), SIO_COM_FCR, 0x47);
    g_assert_cmphex(sio_config_get(b->m, 0x15), ==, 0xc9);
    g_assert_cmphex(sio_config_get(b->m, 0x16), ==, 0x41);
}

/* 6.8: nothing leaves and nothing enters. Only timing=fast keeps the input. */
static void test_loopback_cuts_line(Bench *b)
{
    set(b, FCR, 0x01);
    set(b, MCR, 0x10);
    arrive(b, "outside");
    transmit(b, "inside");
    check_received(b, "inside");
    g_assert_true(sio_line_silent(b->line));

    set(b, MCR, 0x00);
    step(b, 10 * CHAR_NS);
    check_received(b, b->real ? "" : "outside");
}

/* 6.8 and 6.9: MCR drives the MSR, deltas included. */
static void test_loopback_modem_lines(Bench *b)
{
    static const uint8_t cases[][2] = {
        { 0x10, 0x0b }, { 0x11, 0x22 }, { 0x12, 0x13 }, { 0x14, 0x41 },
        { 0x18, 0x8c }, { 0x1f, 0xf3 }, { 0x00, 0xb4 },
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        set(b, MCR, cases[i][0]);
        check(b, MSR, cases[i][1]);
        check(b, MSR, cases[i][1] & 0xf0);
    }
    set(b, MCR, 0x1b);
    bench_set(b, "modem-lines", "ri");
    check(b, MSR, 0xb0);
}

/* 6.9: a delta latches each change, but for RI only the end of a ring. */
static void test_modem_status(Bench *b)
{
    static const struct {
        const char *lines;
        uint8_t msr;
    } cases[] = {
        { "none", 0x0b },       { "cts", 0x11 },         { "cts+dsr", 0x32 },
        { "cts+dsr+ri", 0x70 }, { "cts+dsr+dcd", 0xbc }, { "auto", 0xb0 },
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        g_autoptr(QString) value = NULL;

        bench_set(b, "modem-lines", cases[i].lines);
        check(b, MSR, cases[i].msr);
        check(b, MSR, cases[i].msr & 0xf0);
        value = qobject_to(QString, sio_qom_get(b->m, "uart0", "modem-lines"));
        g_assert_cmpstr(qstring_get_str(value), ==, cases[i].lines);
    }
    bench_set(b, "modem-lines", "dsr+dcd");
    bench_set(b, "modem-lines", "auto");
    check(b, MSR, 0xb1);
}

/* Table 6-3: a reset of the receive FIFO leaves "all bits low". */
static void test_fifo_reset_clears_data(Bench *b)
{
    set(b, FCR, 0x01);
    arrive(b, "Z");
    check_received(b, "Z");
    set(b, FCR, 0x03);
    check(b, RBR, 0x00);
}

void add_register_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("reset", all, BOTH | UNTOUCHED, test_reset);
    bench_add("register-map", all, FAST, test_register_map);
    bench_add("lsr-write", all, FAST, test_lsr_write);
    bench_add("word-length", all, FAST, test_word_length);
    bench_add("word-length", SIO_PC87334, REAL | COM2, test_word_length);
    bench_add("overrun", all, BOTH, test_overrun);
    bench_add("errors-travel", all, FAST, test_errors_travel);
    bench_add("errors-travel", SIO_FDC37C669, REAL, test_errors_travel);
    bench_add("break/received", all, FAST, test_break_received);
    bench_add("break/received", SIO_LPC47N227, REAL, test_break_received);
    bench_add("break/looped", all, BOTH, test_break_looped);
    bench_add("break/covers-data", all, FAST, test_break_covers_data);
    bench_add("break/covers-data", SIO_PC87334, REAL, test_break_covers_data);
    bench_add("fifo-control", all, FAST, test_fifo_control);
    bench_add("fcr-shadow", SIO_LPC47N227, FAST, test_fcr_shadow);
    bench_add("loopback/cuts-line", all, FAST, test_loopback_cuts_line);
    bench_add("loopback/cuts-line", SIO_PC87334, REAL, test_loopback_cuts_line);
    bench_add("loopback/modem-lines", all, FAST, test_loopback_modem_lines);
    bench_add("modem-status", all, FAST, test_modem_status);
    bench_add("fifo-reset", all, FAST, test_fifo_reset_clears_data);
}
