/*
 * The UART's bit times, with timing=real.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* A character from the far end takes @ns, to the nearest few nanoseconds. */
static void check_character_time(Bench *b, int64_t ns)
{
    sio_line_send(b->line, "\x15", 1);
    step(b, ns - 2);
    check(b, LSR, 0x60);
    step(b, 4);
    check(b, LSR, 0x61);
    check(b, RBR, 0x15);
}

/* Ten bits of 16 ticks, from a 24 MHz crystal divided by @total. */
static int64_t ten_bits_ns(double total)
{
    return 10 * 16 * total / 24e6 * 1e9;
}

/* 6.3 and Table 33. Without high speed, bit 15 is part of the divisor. */
static void test_divisors(Bench *b)
{
    static const uint16_t divisors[] = { 1, 2, 384, 2304, 0x8001, 0xffff };

    for (size_t i = 0; i < ARRAY_SIZE(divisors); i++) {
        sio_com_setup(b->com, divisors[i], SIO_LCR_8N1);
        check_character_time(b, ten_bits_ns(13 * divisors[i]));
    }
    if (b->m->chip & SIO_SMSC) {
        sio_com_setup(b->com, 0, SIO_LCR_8N1);
        check_character_time(b, ten_bits_ns(13 * 3));
    }
}

/* 6.2: start, data, parity, and 1, 1.5 or 2 stop bits. */
static void test_frames(Bench *b)
{
    static const uint8_t half_bits[][2] = {
        { 0x00, 14 }, { 0x04, 15 }, { 0x01, 16 }, { 0x05, 18 },
        { 0x1a, 20 }, { 0x33, 20 }, { 0x2b, 22 }, { 0x0f, 24 },
    };

    for (size_t i = 0; i < ARRAY_SIZE(half_bits); i++) {
        set(b, LCR, half_bits[i][0]);
        check_character_time(b, half_bits[i][1] * BIT_NS / 2);
    }
}

/* 2.5.7 and Table 51: divisor 4 gives 31250 baud, on that UART alone. */
static void test_midi(Bench *b)
{
    bool national = b->m->chip == SIO_PC87334;
    uint8_t index = national ? SIO_TUP : 0x04;
    uint8_t first = national ? 0x08 : 0x10;
    uint8_t own = b->flags & COM2 ? first << 1 : first;

    sio_com_setup(b->com, 4, SIO_LCR_8N1);
    sio_config_update(b->m, index, first * 3, own);
    check_character_time(b, 320000);
    sio_config_update(b->m, index, first * 3, own ^ (first * 3));
    check_character_time(b, ten_bits_ns(13 * 4));
}

/* Table 33: 460800 and 230400 baud, and the other rates as they were. */
static void test_high_speed(Bench *b)
{
    uint8_t own = b->flags & COM2 ? 0x80 : 0x40;

    sio_config_update(b->m, 0x0c, 0xc0, own);
    check_character_time(b, CHAR_NS);
    sio_com_setup(b->com, 32769, SIO_LCR_8N1);
    check_character_time(b, ten_bits_ns(13.0 / 4));
    sio_com_setup(b->com, 32770, SIO_LCR_8N1);
    check_character_time(b, ten_bits_ns(13.0 / 2));
    sio_config_update(b->m, 0x0c, 0xc0, own ^ 0xc0);
    check_character_time(b, ten_bits_ns(13 * 32770));
}

/* 10.3.5: the start bit after 8 to 24 ticks, and THRE after 16 to 24. */
static void test_start_delay(Bench *b)
{
    set(b, IER, 0x02);
    burst(b, "a");
    step(b, 16 * TICK_NS - 1);
    g_assert_false(irq(b));
    step(b, 8 * TICK_NS + 1);
    g_assert_true(irq(b));

    step(b, CHAR_NS - 16 * TICK_NS - 1);
    check(b, LSR, 0x20);
    step(b, 16 * TICK_NS + 1);
    check(b, LSR, 0x60);
}

/* 6.4: THRE when the FIFO is empty, TEMT when the shift register is too. */
static void test_transmit_times(Bench *b)
{
    set(b, FCR, 0x01);
    burst(b, "0123456789abcdef");
    burst(b, "refused");
    step(b, 15 * CHAR_NS);
    check(b, LSR, 0x00);
    check_sent(b->line, "0123456789abcd");
    set(b, IER, 0x02);
    g_assert_false(irq(b));
    step(b, 24 * TICK_NS);
    g_assert_true(irq(b));
    check(b, LSR, 0x20);
    step(b, CHAR_NS);
    check(b, LSR, 0x60);
    check_sent(b->line, "ef");
}

/* Transmit Buffer Register: it is a plain latch, behind the shift register. */
static void test_holding_register(Bench *b)
{
    burst(b, "a");
    step(b, 24 * TICK_NS);
    check(b, LSR, 0x20);
    burst(b, "bc");
    check(b, LSR, 0x00);
    step(b, 3 * CHAR_NS);
    check_sent(b->line, "ac");
}

/* FIFO Interrupt Mode Operation: after a lone byte, THRE is nine bits late. */
static void test_lone_byte(Bench *b)
{
    set(b, FCR, 0x01);
    set(b, IER, 0x02);
    for (unsigned round = 0; round < 2; round++) {
        burst(b, "a");
        step(b, 9 * BIT_NS);
        check(b, LSR, 0x00);
        g_assert_false(irq(b));
        step(b, BIT_NS / 2);
        check(b, LSR, 0x20);
        g_assert_true(irq(b));
        step(b, CHAR_NS);

        burst(b, "bc");
        step(b, CHAR_NS + BIT_NS / 2);
        g_assert_true(irq(b));
        step(b, CHAR_NS);
    }
}

/* 6.5: emptying the FIFOs leaves both shift registers alone. */
static void test_fifo_reset(Bench *b)
{
    set(b, FCR, 0x01);
    burst(b, "never");
    set(b, FCR, 0x05);
    check(b, LSR, 0x60);

    burst(b, "abcd");
    sio_line_send(b->line, "xy", 2);
    step(b, CHAR_NS + 5 * BIT_NS);
    set(b, IER, 0x02);
    set(b, FCR, 0x07);
    check(b, LSR, 0x20);
    check(b, IIR, 0xc2);
    step(b, 4 * CHAR_NS);
    check_sent(b->line, "ab");
    check_received(b, "y");
}

/* 6.4: the far end does not wait for a guest that is late. */
static void test_late_guest(Bench *b)
{
    sio_line_send(b->line, "ab", 2);
    step(b, 2 * CHAR_NS - 1);
    check(b, LSR, 0x61);
    step(b, 1);
    check(b, LSR, 0x63);
    check_received(b, "b");

    set(b, FCR, 0x01);
    sio_line_send(b->line, "0123456789abcdefXYz", 19);
    step(b, 17 * CHAR_NS - 1);
    check(b, LSR, 0x61);
    step(b, CHAR_NS + 1);
    check(b, LSR, 0x63);
    check_received(b, "0123456789abcdef");
    step(b, CHAR_NS);
    check_received(b, "z");
}

/* 6.3: a new divisor is loaded at once, even in the middle of a character. */
static void test_divisor_reload(Bench *b)
{
    sio_com_setup(b->com, 0xff00, SIO_LCR_8N1);
    burst(b, "a");
    sio_line_send(b->line, "b", 1);
    step(b, ten_bits_ns(13 * 0xff00) / 2);
    sio_com_setup(b->com, 12, SIO_LCR_8N1);
    step(b, 4 * BIT_NS);
    check(b, LSR, 0x20);
    step(b, 3 * BIT_NS);
    check(b, LSR, 0x61);
}

/* 6.4: spacing for less than a character is a character, and no break. */
static void test_short_break(Bench *b)
{
    static const struct {
        uint8_t lcr, ticks, lsr, data;
    } cases[] = {
        { 0x03, 7, 0x60 },         { 0x03, 16, 0x61, 0xff },
        { 0x03, 64, 0x61, 0xf8 },  { 0x03, 144, 0x61, 0x00 },
        { 0x03, 156, 0x69, 0x00 }, { 0x1b, 32, 0x61, 0xfe },
        { 0x0b, 32, 0x65, 0xfe },
    };

    set(b, MCR, 0x10);
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        set(b, LCR, cases[i].lcr | SIO_LCR_BREAK);
        step(b, cases[i].ticks * TICK_NS);
        set(b, LCR, cases[i].lcr);
        step(b, 2 * CHAR_NS);
        check(b, LSR, cases[i].lsr);
        if (cases[i].lsr & SIO_LSR_DR) {
            check(b, RBR, cases[i].data);
        }
    }

    /* It also ruins the character that was on its way out. */
    set(b, MCR, 0x00);
    burst(b, "a");
    step(b, 5 * BIT_NS);
    set(b, LCR, SIO_LCR_8N1 | SIO_LCR_BREAK);
    set(b, LCR, SIO_LCR_8N1);
    transmit(b, "b");
    check_sent(b->line, "b");
}

/* On the host's clock an overrun first waits for the CPU, but it does come. */
static void test_late_guest_on_host_clock(Bench *b)
{
    const char *rom = sio_machine_file(b->m, "rom");
    g_autofree char *halts = g_strnfill(0x10000, '\xf4');
    g_autofree char *args = g_strdup_printf("-accel tcg -smp 2 -bios %s", rom);

    g_assert_true(g_file_set_contents(rom, halts, -1, NULL));
    bench_start(b, "", NULL, args);
    set(b, FCR, 0x01);
    sio_line_send(b->line, "0123456789abcdefX", 17);
    while (!(get(b, LSR) & SIO_LSR_OE)) {
        g_usleep(1000);
    }
    check_received(b, "0123456789abcdef");

    set(b, FCR, 0x00);
    set(b, MCR, 0x10);
    for (const char *c = "ab"; *c; c++) {
        set(b, THR, *c);
        while (!(get(b, LSR) & SIO_LSR_TEMT)) {
            g_usleep(1000);
        }
    }
    check_received(b, "b");
}

void add_timing_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("time/divisors", all, REAL, test_divisors);
    bench_add("time/frames", all, REAL, test_frames);
    bench_add("time/midi-1", all, REAL, test_midi);
    bench_add("time/midi-2", all, REAL | COM2, test_midi);
    bench_add("time/high-speed-1", SIO_SMSC, REAL, test_high_speed);
    bench_add("time/high-speed-2", SIO_SMSC, REAL | COM2, test_high_speed);
    bench_add("time/start-delay", SIO_PC87334, REAL, test_start_delay);
    bench_add("time/transmit", all, REAL, test_transmit_times);
    bench_add("time/holding-register", all, REAL, test_holding_register);
    bench_add("time/lone-byte", SIO_SMSC, REAL, test_lone_byte);
    bench_add("time/fifo-reset", all, REAL, test_fifo_reset);
    bench_add("time/late-guest", all, REAL, test_late_guest);
    bench_add("time/host-clock", SIO_PC87334, REAL | UNSTARTED,
              test_late_guest_on_host_clock);
    bench_add("time/divisor-reload", all, REAL, test_divisor_reload);
    bench_add("time/short-break", SIO_FDC37C669, REAL, test_short_break);
}
