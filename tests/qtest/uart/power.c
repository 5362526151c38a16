/*
 * The UART while it is powered down, disabled or without its clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 2.6 and Table 49: nothing moves, and nothing in the UART is lost. */
static void test_power_down(Bench *b)
{
    set(b, FCR, 0x01);
    set(b, SCR, 0x5a);
    arrive(b, "a");
    bench_power(b, false);
    burst(b, "t");
    arrive(b, "b");
    step(b, 4 * CHAR_NS);
    g_assert_true(sio_line_silent(b->line));

    /* The LPC47N227 does not answer, so it never took our byte. */
    if (b->m->chip == SIO_LPC47N227) {
        set(b, SCR, 0x00);
        check(b, SCR, 0xff);
        check(b, LSR, 0xff);
    } else {
        check(b, SCR, 0x5a);
        check(b, LSR, 0x01);
    }

    bench_power(b, true);
    step(b, 2 * CHAR_NS);
    check(b, SCR, 0x5a);
    check(b, LCR, 0x03);
    check_received(b, b->real ? "a" : "ab");
    transmit(b, "u");
    check_sent(b->line, b->m->chip == SIO_LPC47N227 ? "u" : "tu");
}

/* Table 6-3: RESET empties the transmitter, though it also starts the clock. */
static void test_reset_while_down(Bench *b)
{
    bench_power(b, false);
    burst(b, "t");
    sio_machine_reset(b->m);
    sio_com_setup(b->com, 12, SIO_LCR_8N1);
    transmit(b, "u");
    check_sent(b->line, "u");
}

/* A character that was half sent goes on from where its clock stopped. */
static void test_clock_stands_still(Bench *b)
{
    burst(b, "a");
    step(b, 6 * BIT_NS);
    bench_power(b, false);
    step(b, 100 * CHAR_NS);
    bench_power(b, true);
    step(b, 4 * BIT_NS);
    check(b, LSR, 0x20);
    step(b, 2 * BIT_NS);
    check(b, LSR, 0x60);
    check_sent(b->line, "a");
}

/* National's pin stays driven (2.5.6). SMSC's goes with the UART (Table 49). */
static void test_irq(Bench *b)
{
    set(b, IER, 0x02);
    bench_power(b, false);
    g_assert_cmpint(irq(b), ==, b->m->chip == SIO_PC87334);
    bench_power(b, true);
    g_assert_true(irq(b));
}

/* 2.5.1: an interrupt that is or becomes active asserts the pin regardless. */
static void test_disabled_irq(Bench *b)
{
    set(b, IER, 0x08);
    sio_config_update(b->m, SIO_FER, 0x02, 0x00);
    check(b, IER, 0xff);
    g_assert_false(irq(b));
    bench_set(b, "modem-lines", "none");
    g_assert_true(irq(b));

    sio_config_update(b->m, SIO_FER, 0x02, 0x02);
    check(b, IER, 0x08);
    sio_config_update(b->m, SIO_FER, 0x02, 0x00);
    g_assert_true(irq(b));
    sio_config_update(b->m, SIO_FER, 0x02, 0x02);
    set(b, MCR, 0x00);
    sio_config_update(b->m, SIO_FER, 0x02, 0x00);
    g_assert_false(irq(b));
}

/* 2.5.6: PMC bit 2 blocks the inputs, but only while the UART is down. */
static void test_blocked_inputs(Bench *b)
{
    bench_set(b, "modem-lines", "cts+dsr+ri+dcd");
    bench_power(b, false);
    check(b, MSR, 0xf0);
    sio_config_update(b->m, SIO_PMC, 0x04, 0x04);
    check(b, MSR, 0x0f);
    bench_power(b, true);
    check(b, MSR, 0xfb);
}

/* Table 49: the pins are disabled too. */
static void test_dead_pins(Bench *b)
{
    bench_power(b, false);
    bench_set(b, "modem-lines", "dsr");
    check(b, MSR, 0xb0);
    bench_power(b, true);
    check(b, MSR, 0x29);
}

/* 2.7.1: a crystal that was stopped needs 8 ms, as loopback shows. */
static void test_crystal(Bench *b)
{
    set(b, MCR, 0x10);
    sio_config_update(b->m, SIO_PTR, 0x03, 0x03);
    sio_config_update(b->m, SIO_PTR, 0x03, 0x00);
    burst(b, "a");
    if (b->real) {
        step(b, 8 * MS);
        check(b, LSR, 0x00);
        step(b, CHAR_NS + 24 * TICK_NS);
    }
    check_received(b, "a");
}

/* Table 2-11, note 2: with only the FDC on, its sleep stops the crystal. */
static void test_crystal_follows_fdc(Bench *b)
{
    set(b, MCR, 0x10);
    sio_config_set(b->m, SIO_PTR, 0x02);
    sio_outb(b->m, 0x3f2, 0x04);
    for (int asleep = 0; asleep < 2; asleep++) {
        sio_config_set(b->m, SIO_FER, 0x08);
        sio_outb(b->m, 0x3f4, asleep ? 0x42 : 0x02);
        sio_config_set(b->m, SIO_FER, 0x0a);
        burst(b, "a");
        step(b, 8 * MS);
        check(b, LSR, asleep ? 0x00 : 0x61);
        step(b, CHAR_NS + 24 * TICK_NS);
        check_received(b, "a");
    }
}

/* Table 58: ACE_STOP stops the clock, and nothing else. */
static void test_ace_stop(Bench *b)
{
    set(b, IER, 0x02);
    sio_config_update(b->m, 0x10, 0x20, 0x20);
    g_assert_true(irq(b));
    burst(b, "a");
    step(b, 4 * CHAR_NS);
    check(b, LSR, 0x00);
    sio_config_update(b->m, 0x10, 0x20, 0x00);
    check(b, LSR, 0x60);
    check_sent(b->line, "a");
}

/* UART Power Management: it wakes by itself, and a ring still interrupts. */
static void test_auto_power_down(Bench *b)
{
    sio_config_update(b->m, 0x07, 0x60, 0x60);
    set(b, IER, 0x08);
    step(b, 1000 * MS);
    bench_set(b, "modem-lines", "cts+dsr+ri+dcd");
    bench_set(b, "modem-lines", "auto");
    g_assert_true(irq(b));
    check(b, MSR, 0xb4);
    transmit(b, "a");
    check_sent(b->line, "a");
    arrive(b, "b");
    check_received(b, "b");
}

/* LPC47N227, PME Support: the pin latches as it rings, with the UART off. */
static void test_ring_wakes(Bench *b)
{
    const uint16_t pme_sts2 = 0x803;

    sio_config_set(b->m, 0x30, 0x80);
    set(b, MCR, 0x14);
    g_assert_cmphex(sio_inb(b->m, pme_sts2), ==, 0x00);
    bench_power(b, false);
    bench_set(b, "modem-lines", "ri");
    g_assert_cmphex(sio_inb(b->m, pme_sts2), ==, 0x01);
    sio_qom_set(b->m, "uart1", "modem-lines", "ri");
    g_assert_cmphex(sio_inb(b->m, pme_sts2), ==, 0x03);
}

/* The notes to Description of Pin Functions: a ring interrupts regardless. */
static void test_ring_without_power(Bench *b)
{
    set(b, IER, 0x0a);
    bench_power(b, false);
    bench_set(b, "modem-lines", "ri");
    g_assert_false(irq(b));
    bench_set(b, "modem-lines", "none");
    g_assert_true(irq(b));
    check(b, MSR, 0xb4);
    g_assert_false(irq(b));
}

void add_power_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("power/down", all, FAST, test_power_down);
    bench_add("power/down", all, REAL | COM2, test_power_down);
    bench_add("power/reset", all, FAST, test_reset_while_down);
    bench_add("power/clock", all, REAL, test_clock_stands_still);
    bench_add("power/irq", all, FAST, test_irq);
    bench_add("power/disabled-irq", SIO_PC87334, FAST, test_disabled_irq);
    bench_add("power/inputs", SIO_PC87334, FAST, test_blocked_inputs);
    bench_add("power/inputs", SIO_FDC37C669, FAST, test_dead_pins);
    bench_add("power/crystal", SIO_PC87334, BOTH, test_crystal);
    bench_add("power/crystal-fdc", SIO_PC87334, REAL, test_crystal_follows_fdc);
    bench_add("power/ace-stop", SIO_FDC37C669, FAST, test_ace_stop);
    bench_add("power/auto", SIO_SMSC, FAST, test_auto_power_down);
    bench_add("power/ring-wakes", SIO_LPC47N227, FAST, test_ring_wakes);
    bench_add("power/ring", SIO_FDC37C669, FAST, test_ring_without_power);
}
