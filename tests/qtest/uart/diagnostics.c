/*
 * What the UART tells a developer, and the faults that one can inject.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static void check_misuse(Bench *b, const char *text, const char *national,
                         const char *smsc)
{
    g_autofree char *pattern =
        g_strdup_printf("* serial?: %s (datasheet %s)", text,
                        b->m->chip == SIO_PC87334 ? national : smsc);

    check_logged(b, pattern);
}

static void check_out2_misuse(Bench *b, const char *text)
{
    check_misuse(b, text, "6.8", "Modem Control Register");
}

/* Once for each time: when a byte moves, or else after a second. */
static void test_out2_clear(Bench *b)
{
    set(b, MCR, 0x03);
    set(b, IER, 0x01);
    arrive(b, "ab");
    check_received(b, "ab");
    check_out2_misuse(b, "*IER = 01h*OUT2 clear*MCR = 03h*");

    set(b, IER, 0x00);
    set(b, IER, 0x02);
    transmit(b, "cd");
    step(b, 2000 * MS);
    check_out2_misuse(b, "*IER = 02h*OUT2 clear*");

    set(b, IER, 0x00);
    set(b, IER, 0x08);
    step(b, 1000 * MS);
    check_out2_misuse(b, "*IER = 08h*OUT2 clear*");
}

/* What SeaBIOS, Linux and a driver that sets IER before MCR do. */
static void test_probes_are_not_misuse(Bench *b)
{
    set(b, IER, 0x02);
    check(b, IIR, 0x02);
    set(b, IER, 0x0f);
    arrive(b, "a");
    set(b, IER, 0x00);
    set(b, LCR, 0xbf);
    set(b, FCR, 0xa8);
    set(b, DLL, 0x00);
    set(b, DLL, 0x0c);
    set(b, LCR, 0x03);
    set(b, FCR, 0x01);
    set(b, FCR, 0x07);
    set(b, FCR, 0x00);
    get(b, RBR);
    step(b, 2000 * MS);

    set(b, IER, 0x07);
    set(b, MCR, 0x0b);
    transmit(b, "b");
    set(b, MCR, 0x10);
    transmit(b, "c");
    step(b, 2000 * MS);
    check_nothing_logged(b);
}

static void test_broken_rules(Bench *b)
{
    const char *fifo_section = "TX and RX FIFO Operation";

    burst(b, "ab");
    check_misuse(b, "62h written to THR *full; it replaces *", "6.4",
                 fifo_section);
    set(b, FCR, 0x01);
    burst(b, "0123456789abcdef");
    check_nothing_logged(b);
    burst(b, "X");
    check_misuse(b, "58h written to THR *full; the FIFO refuses it", "6.4",
                 fifo_section);

    set(b, FCR, 0xc6);
    check_misuse(b, "C6h written to FCR, with bit 0 clear*", "6.5",
                 "FIFO Control Register");

    bench_power(b, false);
    burst(b, "a");
    if (b->m->chip == SIO_LPC47N227) {
        check_misuse(b, "61h written *powered down*", NULL, "Table 58");
    } else {
        check_misuse(b, "61h written *no clock*", "2.5.3", "Table 49");
    }
}

/* SMSC allows both of these. */
static void test_national_rules(Bench *b)
{
    bool national = b->m->chip == SIO_PC87334;

    set(b, LSR, 0x01);
    check_logged(b, national ? "*01h written to LSR*(datasheet 6.4)" : "");
    sio_com_setup(b->com, 0, SIO_LCR_8N1);
    transmit(b, "a");
    check_logged(b, national ? "*divisor of 0*(datasheet 6.3)" : "");
}

static void test_infrared_rates(Bench *b)
{
    sio_config_set(b->m, 0x0c, 0x90);
    sio_com_setup(b->com, 6, SIO_LCR_8N1);
    transmit(b, "a");
    check_nothing_logged(b);
    sio_com_setup(b->com, 3, SIO_LCR_8N1);
    transmit(b, "a");
    check_logged(b, "*38400 baud, where ASK allows 19200*");

    sio_config_set(b->m, 0x0c, 0x88);
    sio_com_setup(b->com, 1, SIO_LCR_8N1);
    transmit(b, "a");
    check_nothing_logged(b);
    sio_com_setup(b->com, 0x8002, SIO_LCR_8N1);
    transmit(b, "a");
    check_logged(b, "*230400 baud, where IrDA allows 115200*");
}

/* Many small guests write to COM1 without ever setting it up. */
static void test_unset_word_length(Bench *b)
{
    transmit(b, "\x15");
    check_nothing_logged(b);
    transmit(b, "a");
    check_logged(b, "*LCR was never written*seabios-compat*");
    arrive(b, "b");
    check(b, RBR, 'b');
    set(b, LCR, 0x00);
    transmit(b, "a");
    check_sent(b->line, "\x15\x61\x01");
}

static void test_unset_word_length_strict(Bench *b)
{
    bench_start(b, "seabios-compat=off", NULL, "");
    transmit(b, "a");
    check_sent(b->line, "\x01");
}

/* One event for each change, and none for a half-written divisor. */
static void test_trace(Bench *b)
{
    bench_start(b, "", NULL,
                "-trace superio_uart_line_settings -trace superio_uart_break "
                "-trace superio_uart_fifo -trace 'superio_uart_modem_*'");
    g_free(sio_machine_log(b->m));

    sio_com_setup(b->com, 384, 0x1e);
    check_logged(b,
                 "*serial1: 300 baud, 7 data bits, parity even, 2 stop, wire");
    sio_com_setup(b->com, 384, 0x1e);
    check_nothing_logged(b);
    set(b, LCR, 0x2c);
    check_logged(b, "*: 300 baud, 5 data bits, parity mark, 1.5 stop, wire");
    set(b, LCR, 0x6c);
    check_logged(b, "*serial1: break 1");
    set(b, LCR, 0x2c);
    check_logged(b, "*serial1: break 0");
    bench_irda(b, false);
    check_logged(b, "*: 300 baud, *, IrDA");
    set(b, FCR, 0x81);
    check_logged(b, "*serial1: enabled 1, trigger level 8");
    set(b, MCR, 0x02);
    check_logged(b, "*serial1: DTR 0 RTS 1");
    bench_set(b, "modem-lines", "ri");
    check_logged(b, "*serial1: CTS 0 DSR 0 RI 1 DCD 0");
}

static void check_character(Bench *b, uint8_t lsr, uint8_t data)
{
    check(b, LSR, lsr);
    check(b, RBR, data);
}

static void test_faults_once(Bench *b)
{
    const char *property =
        b->flags & COM2 ? "serial1-faults" : "serial0-faults";

    sio_qom_set(b->m, SIO_CHIP_PATH, property, "parity:once+framing:once");
    arrive(b, "a");
    check_character(b, 0x6d, 'a');

    sio_qom_set(b->m, SIO_CHIP_PATH, property, "overrun:once");
    arrive(b, "lb");
    check_character(b, 0x63, 'b');

    sio_qom_set(b->m, SIO_CHIP_PATH, property, "break:once");
    step(b, CHAR_NS);
    check_character(b, 0x79, 0x00);
    arrive(b, "c");
    check_character(b, 0x61, 'c');
}

static void test_faults_for_good(Bench *b)
{
    bench_start(b, "serial0-faults=break+parity", NULL, "");
    check(b, LSR, 0x60);
    arrive(b, "ab");
    check_character(b, 0x79, 0x00);
    check_character(b, 0x65, 'a');
    check_character(b, 0x79, 0x00);
    check_character(b, 0x65, 'b');

    set(b, MCR, 0x10);
    set(b, FCR, 0x01);
    burst(b, "l");
    step(b, 2 * CHAR_NS);
    check_character(b, 0xf9, 0x00);
    check_character(b, 0xe5, 'l');
    set(b, FCR, 0x00);
    set(b, MCR, 0x00);

    bench_set(b, "faults", "overrun");
    arrive(b, "lost");
    check(b, LSR, 0x62);
    bench_set(b, "faults", "");
    arrive(b, "c");
    check_character(b, 0x61, 'c');
}

static void test_bad_modem_lines(Bench *b)
{
    static const char *const values[] = { "dtr", "cts+", "cts+none", "\"\"" };

    for (size_t i = 0; i < ARRAY_SIZE(values); i++) {
        g_autofree char *error = sio_machine_hmp(
            b->m, "qom-set " SIO_CHIP_PATH "/uart0 modem-lines %s", values[i]);

        g_assert_nonnull(strstr(error, "cts, dsr, ri and dcd"));
        check(b, MSR, 0xb0);
    }
}

void add_diagnostic_tests(void)
{
    const unsigned all = SIO_SUPERIOS;

    bench_add("misuse/out2", all, FAST, test_out2_clear);
    bench_add("misuse/probes", all, FAST | UNTOUCHED,
              test_probes_are_not_misuse);
    bench_add("misuse/rules", all, REAL, test_broken_rules);
    bench_add("misuse/national-rules", all, FAST, test_national_rules);
    bench_add("misuse/infrared-rates", SIO_SMSC, FAST | COM2,
              test_infrared_rates);
    bench_add("word-length/unset", SIO_PC87334, FAST | UNTOUCHED,
              test_unset_word_length);
    bench_add("word-length/strict", SIO_PC87334, FAST | UNTOUCHED | UNSTARTED,
              test_unset_word_length_strict);
    bench_add("trace", SIO_FDC37C669, FAST | COM2 | UNSTARTED, test_trace);
    bench_add("faults/once", all, FAST, test_faults_once);
    bench_add("faults/once", SIO_PC87334, REAL | COM2, test_faults_once);
    bench_add("faults/for-good", SIO_PC87334, FAST | UNSTARTED,
              test_faults_for_good);
    bench_add("bad-modem-lines", SIO_PC87334, FAST, test_bad_modem_lines);
}
