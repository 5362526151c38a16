/*
 * The UART's interrupts.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* Table 6-5: the order of the four sources, and what clears each. */
static void test_priority(Bench *b)
{
    bench_set(b, "modem-lines", "none");
    bench_set(b, "faults", "parity:once");
    arrive(b, "a");
    check(b, IIR, 0x01);
    g_assert_false(irq(b));

    /* 6.7: a masked source does not show. */
    set(b, IER, 0x08);
    check(b, IIR, 0x00);
    set(b, IER, 0x0b);
    check(b, IIR, 0x04);

    set(b, IER, 0x0f);
    check(b, IIR, 0x06);
    check(b, IIR, 0x06);
    check(b, LSR, 0x65);
    check(b, IIR, 0x04);
    check(b, RBR, 'a');
    check(b, IIR, 0x02);
    check(b, IIR, 0x00);
    g_assert_true(irq(b));
    check(b, MSR, 0x0b);
    check(b, IIR, 0x01);
    g_assert_false(irq(b));
}

/* Table 6-5. Windows relies on getting THRE again by enabling it again. */
static void test_thre_on_enable(Bench *b)
{
    set(b, IER, 0x02);
    g_assert_true(irq(b));
    check(b, IIR, 0x02);
    check(b, IIR, 0x01);
    g_assert_false(irq(b));

    set(b, IER, 0x02);
    g_assert_false(irq(b));
    set(b, IER, 0x00);
    set(b, IER, 0x02);
    g_assert_true(irq(b));
    check(b, IIR, 0x02);
}

/* Table 6-5: a write clears THRE, so a driver that never reads IIR works. */
static void test_thre_edge_for_each_byte(Bench *b)
{
    set(b, IER, 0x02);
    for (const char *c = "edges"; *c; c++) {
        g_assert_true(edge(b));
        g_assert_false(edge(b));
        set(b, THR, *c);
        step(b, b->real ? 2 * CHAR_NS : 0);
    }
    check_sent(b->line, "edges");
}

/* A byte that came while IER was 0 interrupts as soon as it is enabled. */
static void test_data_on_enable(Bench *b)
{
    arrive(b, "a");
    g_assert_false(irq(b));
    set(b, IER, 0x01);
    g_assert_true(irq(b));
    check(b, RBR, 'a');
    g_assert_false(irq(b));

    set(b, IER, 0x00);
    set(b, FCR, 0xc1);
    arrive(b, "b");
    step(b, 4 * CHAR_NS);
    set(b, IER, 0x01);
    check(b, IIR, 0xcc);
}

/* 6.8: OUT2 gates the pin, and not the IIR. OUT1 does nothing. */
static void test_out2(Bench *b)
{
    set(b, MCR, 0x07);
    set(b, IER, 0x01);
    arrive(b, "a");
    check(b, IIR, 0x04);
    g_assert_false(edge(b));
    set(b, MCR, 0x08);
    g_assert_true(irq(b));
    set(b, MCR, 0x00);
    g_assert_false(irq(b));
}

/* In loopback National's pin floats (6.8). SMSC's interrupts all work. */
static void test_loopback(Bench *b)
{
    bool driven = b->m->chip != SIO_PC87334;

    set(b, MCR, 0x18);
    get(b, MSR);
    set(b, IER, 0x09);
    transmit(b, "a");
    check(b, IIR, 0x04);
    g_assert_cmpint(irq(b), ==, driven);
    check(b, RBR, 'a');

    set(b, MCR, 0x1c);
    check(b, IIR, 0x01);
    set(b, MCR, 0x18);
    check(b, IIR, 0x00);
    g_assert_cmpint(irq(b), ==, driven);
}

/* Figure 6-2. The interrupt stands while the FIFO is at or over the level. */
static void test_trigger_levels(Bench *b)
{
    static const unsigned levels[] = { 1, 4, 8, 14 };

    set(b, IER, 0x01);
    for (unsigned i = 0; i < ARRAY_SIZE(levels); i++) {
        set(b, FCR, i << 6 | 0x03);
        for (unsigned n = 0; n < levels[i]; n++) {
            check(b, IIR, 0xc1);
            arrive(b, "x");
        }
        check(b, IIR, 0xc4);
        arrive(b, "x");
        get(b, RBR);
        g_assert_true(irq(b));
        get(b, RBR);
        g_assert_false(irq(b));
    }
}

/* Table 6-5: four character times, and only a read of RBR clears it. */
static void test_timeout(Bench *b)
{
    set(b, FCR, 0xc1);
    set(b, IER, 0x01);
    arrive(b, "ab");
    step(b, 4 * CHAR_NS - 1);
    g_assert_false(irq(b));
    step(b, 1);
    g_assert_true(irq(b));
    check(b, IIR, 0xcc);
    arrive(b, "c");
    check(b, IIR, 0xcc);

    check(b, RBR, 'a');
    check(b, IIR, 0xc1);
    step(b, 4 * CHAR_NS);
    check(b, IIR, 0xcc);
    check_received(b, "bc");
    step(b, 8 * CHAR_NS);
    check(b, IIR, 0xc1);

    set(b, FCR, 0x00);
    arrive(b, "d");
    step(b, 8 * CHAR_NS);
    check(b, IIR, 0x04);
}

/* FIFO Interrupt Mode Operation: a byte in or out restarts the wait. */
static void test_timeout_restarts(Bench *b)
{
    set(b, FCR, 0xc1);
    set(b, IER, 0x01);
    arrive(b, "ab");
    step(b, 2 * CHAR_NS);
    arrive(b, "c");
    step(b, 3 * CHAR_NS);
    check(b, IIR, 0xc1);
    check(b, RBR, 'a');
    step(b, 4 * CHAR_NS - 1);
    check(b, IIR, 0xc1);
    step(b, 1);
    check(b, IIR, 0xcc);

    /* Its example: 160 ms at 300 baud, with 12 bits; the clock is 0.16% up. */
    sio_com_setup(b->com, 384, 0x0f);
    check(b, RBR, 'b');
    step(b, 159 * MS);
    check(b, IIR, 0xc1);
    step(b, 1 * MS);
    check(b, IIR, 0xcc);
}

/* However fast the bytes come, the time-out is never early. */
static void test_timeout_not_early(Bench *b)
{
    set(b, FCR, 0xc1);
    set(b, IER, 0x01);
    for (int i = 0; i < 3; i++) {
        arrive(b, "x");
        step(b, 3 * CHAR_NS);
        check(b, IIR, 0xc1);
    }
    check(b, RBR, 'x');
    step(b, 4 * CHAR_NS - 1);
    g_assert_false(edge(b));
    step(b, 1);
    check(b, IIR, 0xcc);
}

/* A driver that takes a byte for each interrupt keeps up with a real line. */
static void test_one_byte_for_each_interrupt(Bench *b)
{
    static const char text[] = "more than the FIFO will hold at one time";
    static const uint8_t modes[] = { 0x00, 0x01, 0xc1 };

    set(b, IER, 0x01);
    for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
        set(b, FCR, modes[i]);
        sio_line_send(b->line, text, strlen(text));
        for (const char *c = text; *c; c++) {
            for (unsigned waited = 0; !edge(b); waited++) {
                g_assert_cmpuint(waited, <, 14);
                step(b, CHAR_NS);
            }
            check(b, RBR, *c);
        }
    }
}

/* FIFO Interrupt Mode Operation: after a change of FCR bit 0, at once. */
static void test_thre_on_fifo_switch(Bench *b)
{
    set(b, IER, 0x02);
    check(b, IIR, 0x02);
    set(b, FCR, 0x01);
    check(b, IIR, 0xc2);
    set(b, FCR, 0x41);
    check(b, IIR, 0xc1);
    set(b, FCR, 0x00);
    check(b, IIR, 0x02);
}

/* Table 60, and the PC87334's COM1 with COM3: either may raise the line. */
static void test_shared_line(Bench *b)
{
    SioCom other = sio_com(b->m, 1);

    if (b->m->chip == SIO_PC87334) {
        sio_config_update(b->m, SIO_FAR, 0xf0, 0x20);
        other.base = 0x3e8;
    } else {
        sio_config_update(b->m, 0x28, 0x0f, 0x0f);
    }
    sio_com_set(other, SIO_COM_IER, 0x02);
    g_assert_false(irq(b));
    sio_com_set(other, SIO_COM_MCR, 0x08);
    g_assert_true(irq(b));
    g_assert_false(sio_irq_level(b->m, 3));

    set(b, IER, 0x02);
    g_assert_cmphex(sio_com_get(other, SIO_COM_IIR), ==, 0x02);
    g_assert_true(irq(b));
    check(b, IIR, 0x02);
    g_assert_false(irq(b));
}

void add_interrupt_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("irq/priority", all, FAST, test_priority);
    bench_add("irq/thre-on-enable", all, FAST, test_thre_on_enable);
    bench_add("irq/thre-edges", all, BOTH, test_thre_edge_for_each_byte);
    bench_add("irq/data-on-enable", all, FAST, test_data_on_enable);
    bench_add("irq/data-on-enable", SIO_PC87334, REAL, test_data_on_enable);
    bench_add("irq/out2", all, FAST | COM2, test_out2);
    bench_add("irq/loopback", all, FAST, test_loopback);
    bench_add("irq/trigger-levels", all, FAST, test_trigger_levels);
    bench_add("irq/trigger-levels", SIO_FDC37C669, REAL, test_trigger_levels);
    bench_add("irq/timeout", all, BOTH, test_timeout);
    bench_add("irq/timeout-restarts", all, BOTH, test_timeout_restarts);
    bench_add("irq/timeout-not-early", SIO_PC87334, FAST,
              test_timeout_not_early);
    bench_add("irq/one-byte-each", SIO_PC87334, BOTH,
              test_one_byte_for_each_interrupt);
    bench_add("irq/thre-on-fifo-switch", SIO_SMSC, REAL,
              test_thre_on_fifo_switch);
    bench_add("irq/shared-line", SIO_PC87334 | SIO_FDC37C669, FAST,
              test_shared_line);
}
