/*
 * The second UART's infrared modes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* Data goes each way by @line, and by no other. */
static void check_path(Bench *b, SioLine *line)
{
    SioLine *other = line == b->line ? b->beam : b->line;

    transmit(b, "out");
    if (line) {
        check_sent(line, "out");
        sio_line_send(line, "i", 1);
        step(b, 2 * CHAR_NS);
        check_received(b, "i");
    } else {
        g_assert_true(sio_line_silent(b->beam));
    }
    g_assert_true(!other || sio_line_silent(other));
}

/* 2.5.10 and Table 1-2: bit 0 does nothing until bits 3-2 choose pins. */
static void test_national_pins(Bench *b)
{
    for (uint8_t irc = 0; irc < 0x20; irc += irc & 1 ? 3 : 1) {
        sio_config_set(b->m, SIO_IRC, irc);
        check_path(b, (irc & 0x01) && (irc & 0x0c) ? b->beam : b->line);
    }
}

/* Table 1-2: SIR fixes the modem inputs, and takes DSR's pin even when off. */
static void test_national_modem_lines(Bench *b)
{
    static const uint8_t cases[][2] = {
        { 0x01, 0xc0 }, { 0x04, 0xe0 }, { 0x05, 0x30 },
        { 0x0c, 0xc0 }, { 0x0d, 0x30 },
    };

    bench_set(b, "modem-lines", "ri+dcd");
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        sio_config_set(b->m, SIO_IRC, cases[i][0]);
        g_assert_cmphex(get(b, MSR) & 0xf0, ==, cases[i][1]);
    }
}

/* Table 1-2: with SIR on the UART's pins, DTR cannot power a mouse. */
static void test_national_dtr(Bench *b)
{
    bench_start(b, "", "-chardev msmouse,id=line", "");
    sio_config_set(b->m, SIO_IRC, 0x04);
    set(b, MCR, 0x01);
    check(b, LSR, 0x60);
    sio_config_set(b->m, SIO_IRC, 0x0c);
    check(b, RBR, 'M');
}

/* Table 56: IrDA and ASK carry the plain UART's bytes, in either polarity. */
static void test_smsc_modes(Bench *b)
{
    bench_set(b, "modem-lines", "dcd");
    sio_config_set(b->m, 0x0c, 0x08);
    check_path(b, b->beam);
    sio_config_set(b->m, 0x0c, 0x13);
    check_path(b, b->beam);
    g_assert_cmphex(get(b, MSR) & 0xf0, ==, 0x80);
    sio_config_update(b->m, 0x0c, 0x38, 0x00);
    check_path(b, b->line);
}

/* Table 51: the alternate pins exist only if CR00 gives them. */
static void test_alternate_pins(Bench *b)
{
    bench_irda(b, false);
    sio_config_update(b->m, 0x04, 0x80, 0x80);
    check_path(b, NULL);
    sio_config_update(b->m, 0x00, 0x03, 0x03);
    check_path(b, b->beam);
}

/* LPC47N227 Table 66. */
static void test_output_mux(Bench *b)
{
    sio_config_update(b->m, 0x0a, 0xc0, 0x40);
    check_path(b, b->beam);
    bench_irda(b, false);
    check_path(b, b->beam);
    sio_config_update(b->m, 0x0a, 0xc0, 0xc0);
    check_path(b, NULL);
}

/* Table 59. In half duplex the receiver is deaf to the echo. */
static void test_infrared_loopback(Bench *b)
{
    sio_config_set(b->m, 0x11, 0x01);
    transmit(b, "a");
    check_received(b, "");

    bench_irda(b, false);
    transmit(b, "b");
    check_received(b, "b");
    bench_irda(b, true);
    transmit(b, "c");
    check_received(b, "");
    check_sent(b->beam, "bc");
}

static void test_without_chardev(Bench *b)
{
    bench_irda(b, true);
    check_path(b, b->line);
}

/* What the other path brings waits with timing=fast, and is lost otherwise. */
static void test_idle_path(Bench *b)
{
    sio_line_send(b->beam, "b", 1);
    step(b, 2 * CHAR_NS);
    check_received(b, "");
    bench_irda(b, false);
    arrive(b, "w");
    step(b, 2 * CHAR_NS);
    check_received(b, b->real ? "" : "b");
}

/* Returns what the receiver made of a byte that began at this instant. */
static bool heard(Bench *b)
{
    sio_line_send(b->beam, "r", 1);
    step(b, CHAR_NS);
    return (get(b, LSR) & SIO_LSR_DR) && get(b, RBR) == 'r';
}

/* 2.5.10 and Infrared Interface: only half duplex deafens the receiver. */
static void test_deaf_while_sending(Bench *b)
{
    for (int half = 0; half < 2; half++) {
        bench_irda(b, half);
        burst(b, "t");
        step(b, 2 * BIT_NS);
        g_assert_cmpint(heard(b), ==, !half);
        step(b, 5 * CHAR_NS);
        g_assert_true(heard(b));
        step(b, 5 * CHAR_NS);
    }
    check_sent(b->beam, "tt");

    /* On the wire the bit is ignored. */
    if (b->m->chip == SIO_PC87334) {
        sio_config_set(b->m, SIO_IRC, 0x06);
        burst(b, "t");
        arrive(b, "w");
        check_received(b, "w");
    }
}

/* 2.5.10: the transmitter waits for nothing, and the receiver only for it. */
static void test_national_half_duplex(Bench *b)
{
    bench_irda(b, true);
    sio_line_send(b->beam, "r", 1);
    step(b, 2 * BIT_NS);
    burst(b, "t");
    step(b, CHAR_NS + 24 * TICK_NS);
    check(b, LSR, 0x60);
    g_assert_true(heard(b));
}

static void check_turnaround(Bench *b, int64_t char_ns, int64_t wait_ns)
{
    /* Deaf after sending, and each further character restarts the wait. */
    burst(b, "t");
    step(b, char_ns + wait_ns / 2);
    burst(b, "t");
    step(b, char_ns + wait_ns - BIT_NS / 2);
    g_assert_false(heard(b));
    burst(b, "t");
    step(b, char_ns + wait_ns + BIT_NS / 2);
    g_assert_true(heard(b));
    step(b, wait_ns);

    /* A byte loaded during reception waits, again from the last character. */
    sio_line_send(b->beam, "r", 1);
    step(b, BIT_NS);
    burst(b, "t");
    step(b, char_ns + wait_ns / 2);
    check_received(b, "r");
    sio_line_send(b->beam, "r", 1);
    step(b, char_ns + wait_ns - BIT_NS / 2);
    check(b, LSR, 0x01);
    step(b, BIT_NS);
    check(b, LSR, 0x21);
    check(b, RBR, 'r');
    step(b, char_ns + wait_ns);
    check_sent(b->beam, "tttt");
}

/* Infrared Interface: 40 bit times, whatever the word length. */
static void test_fixed_turnaround(Bench *b)
{
    bench_irda(b, true);
    check_turnaround(b, CHAR_NS, 40 * BIT_NS);
    set(b, LCR, 0x02);
    check_turnaround(b, 9 * BIT_NS, 40 * BIT_NS);
}

/* LPC47N227 CR2D: in units of 100 us, and 3 after power-up. */
static void test_programmed_turnaround(Bench *b)
{
    bench_irda(b, true);
    check_turnaround(b, CHAR_NS, 300000);
    sio_config_set(b->m, 0x2d, 255);
    step(b, 26 * MS);
    check_turnaround(b, CHAR_NS, 25500000);
}

/* With timing=fast sending takes no time, so half duplex loses nothing. */
static void test_fast_half_duplex(Bench *b)
{
    bench_irda(b, true);
    burst(b, "t");
    sio_line_send(b->beam, "reply", 5);
    burst(b, "t");
    check_received(b, "reply");
    check_sent(b->beam, "tt");
}

/* 2.5.10: the receiver is blocked while SOUT is 0, as it is in a break. */
static void test_deaf_during_break(Bench *b)
{
    bench_irda(b, true);
    set(b, LCR, 0x43);
    g_assert_false(heard(b));
    set(b, LCR, 0x03);
    step(b, 10 * CHAR_NS);
    g_assert_true(heard(b));
}

void add_infrared_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("ir/pins", SIO_PC87334, FAST | BEAM, test_national_pins);
    bench_add("ir/modem-lines", SIO_PC87334, FAST | COM2,
              test_national_modem_lines);
    bench_add("ir/dtr", SIO_PC87334, FAST | COM2 | UNSTARTED,
              test_national_dtr);
    bench_add("ir/modes", SIO_SMSC, FAST | BEAM, test_smsc_modes);
    bench_add("ir/pins", SIO_FDC37C669, FAST | BEAM, test_alternate_pins);
    bench_add("ir/pins", SIO_LPC47N227, FAST | BEAM, test_output_mux);
    bench_add("ir/loopback", SIO_FDC37C669, BOTH | BEAM,
              test_infrared_loopback);
    bench_add("ir/without-chardev", all, FAST | COM2, test_without_chardev);
    bench_add("ir/idle-path", SIO_PC87334, BOTH | BEAM, test_idle_path);
    bench_add("ir/deaf", all, REAL | BEAM, test_deaf_while_sending);
    bench_add("ir/half-duplex", SIO_PC87334, REAL | BEAM,
              test_national_half_duplex);
    bench_add("ir/half-duplex", SIO_FDC37C669, REAL | BEAM,
              test_fixed_turnaround);
    bench_add("ir/half-duplex", SIO_LPC47N227, REAL | BEAM,
              test_programmed_turnaround);
    bench_add("ir/half-duplex", SIO_FDC37C669, FAST | BEAM,
              test_fast_half_duplex);
    bench_add("ir/break", all, BOTH | BEAM, test_deaf_during_break);
}
