/*
 * What the UART's tests share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

typedef struct BenchCase {
    SioChip chip;
    unsigned flags;
    void (*test)(Bench *b);
} BenchCase;

static void bench_accept(Bench *b)
{
    if (b->line) {
        sio_line_accept(b->line);
    }
    if (b->beam) {
        sio_line_accept(b->beam);
    }
}

void bench_start(Bench *b, const char *props, const char *chardev,
                 const char *more)
{
    bool beam = (b->flags & BEAM) == BEAM;
    g_autofree char *all_props =
        g_strdup_printf("timing=%s,serial%d=line%s%s%s",
                        b->real ? "real" : "fast", !!(b->flags & COM2),
                        beam ? ",infrared=beam" : "", *props ? "," : "", props);

    b->line = chardev ? NULL : sio_line_new(b->m, "line");
    b->beam = beam ? sio_line_new(b->m, "beam") : NULL;
    sio_machine_start(b->m, all_props, "%s %s %s", chardev ?: b->line->args,
                      beam ? b->beam->args : "", more);
    bench_accept(b);
    if (!(b->flags & UNTOUCHED)) {
        sio_com_setup(b->com, 12, SIO_LCR_8N1);
        set(b, MCR, 0x08);
    }
}

void bench_migrate(Bench *b)
{
    sio_machine_migrate(b->m);
    bench_accept(b);
}

static void bench_run(const void *opaque)
{
    const BenchCase *c = opaque;
    g_autoptr(SioMachine) m = sio_machine_new(c->chip);
    Bench b = {
        .m = m,
        .com = sio_com(m, !!(c->flags & COM2)),
        .real = c->flags & REAL,
        .flags = c->flags,
    };

    if (!(c->flags & UNSTARTED)) {
        bench_start(&b, "", NULL, "");
    }
    c->test(&b);
    g_clear_pointer(&b.line, sio_line_free);
    g_clear_pointer(&b.beam, sio_line_free);
}

void bench_add(const char *path, unsigned chips, unsigned flags,
               void (*test)(Bench *b))
{
    static const char *const names[] = {
        [SIO_PC87334] = "pc87334",
        [SIO_FDC37C669] = "fdc37c669",
        [SIO_LPC47N227] = "lpc47n227",
    };

    for (unsigned chip = 1; chip < ARRAY_SIZE(names); chip <<= 1) {
        for (unsigned timing = FAST; timing <= REAL; timing <<= 1) {
            g_autofree char *full_path =
                g_strdup_printf("/%s/%s/%s", names[chip], path,
                                timing == REAL ? "real" : "fast");
            BenchCase *c;

            if ((chips & chip) && (flags & timing)) {
                c = g_new(BenchCase, 1);
                *c = (BenchCase){ chip, (flags & ~BOTH) | timing, test };
                g_test_add_data_func_full(full_path, c, bench_run, g_free);
            }
        }
    }
}

void arrive(Bench *b, const char *text)
{
    sio_line_send(b->line, text, strlen(text));
    step(b, b->real ? strlen(text) * CHAR_NS : 0);
}

void arrive_break(Bench *b)
{
    qtest_qmp_assert_success(b->m->qts, "{'execute': 'chardev-send-break',"
                                        " 'arguments': {'id': 'line'}}");
    step(b, b->real ? CHAR_NS : 0);
}

void transmit(Bench *b, const char *text)
{
    sio_com_write(b->com, text, strlen(text));
}

void burst(Bench *b, const char *text)
{
    while (*text) {
        set(b, THR, *text++);
    }
}

void check_received(Bench *b, const char *text)
{
    g_autoptr(GString) got = g_string_new("");

    while (got->len <= strlen(text) && (get(b, LSR) & SIO_LSR_DR)) {
        g_string_append_c(got, get(b, RBR));
    }
    g_assert_cmpstr(got->str, ==, text);
    g_assert_cmpuint(got->len, ==, strlen(text));
}

void check_sent(SioLine *line, const char *text)
{
    sio_line_expect(line, text, strlen(text));
    g_assert_true(sio_line_silent(line));
}

static uint8_t pattern_byte(size_t index)
{
    return index % 251;
}

uint8_t *bench_pattern(size_t size)
{
    uint8_t *data = g_malloc(size);

    for (size_t i = 0; i < size; i++) {
        data[i] = pattern_byte(i);
    }
    return data;
}

size_t bench_stall(Bench *b)
{
    size_t size = 0;

    while (get(b, LSR) & SIO_LSR_THRE) {
        set(b, THR, pattern_byte(size++));
        step(b, b->real ? 2 * CHAR_NS : 0);
        /*
         * A change of settings sends what is buffered, and a socket is full
         * after a few hundred writes, however small.
         */
        if (size < 1000) {
            set(b, LCR, SIO_LCR_8N1 | (size & 1 ? 0x04 : 0));
        }
        g_assert_cmpuint(size, <, 10 * 1000 * 1000);
    }
    set(b, LCR, SIO_LCR_8N1);
    return size;
}

void bench_set(Bench *b, const char *property, const char *value)
{
    sio_qom_set(b->m, b->flags & COM2 ? "uart1" : "uart0", property, value);
}

void check_logged(Bench *b, const char *pattern)
{
    g_autofree char *log = g_strchomp(sio_machine_log(b->m));

    if (strchr(log, '\n') || !g_pattern_match_simple(pattern, log)) {
        g_assert_cmpstr(log, ==, pattern);
    }
}

void check_nothing_logged(Bench *b)
{
    check_logged(b, "");
}

void bench_power(Bench *b, bool on)
{
    uint8_t cr02_bit = b->flags & COM2 ? 0x80 : 0x08;

    if (b->m->chip == SIO_PC87334) {
        sio_config_update(b->m, SIO_PTR, 0x01, !on);
    } else {
        sio_config_update(b->m, 0x02, cr02_bit, on ? cr02_bit : 0);
    }
}

void bench_irda(Bench *b, bool half_duplex)
{
    if (b->m->chip == SIO_PC87334) {
        sio_config_set(b->m, SIO_IRC, half_duplex ? 0x07 : 0x05);
    } else {
        sio_config_update(b->m, 0x0c, 0x3c, half_duplex ? 0x0c : 0x08);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_register_tests();
    add_interrupt_tests();
    add_timing_tests();
    add_infrared_tests();
    add_power_tests();
    add_backend_tests();
    add_diagnostic_tests();
    add_lenient_tests();
    add_migration_tests();
    return g_test_run();
}
