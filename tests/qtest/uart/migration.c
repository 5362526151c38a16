/*
 * Migrating the UART with its work half done.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* Errors in the receive FIFO, more input behind it, and every interrupt. */
static void test_receiver(Bench *b)
{
    static const char text[] = "cdefghijklmnopqrstuvwxyz";
    char rest[sizeof(text)] = "";

    sio_com_setup(b->com, 12, 0x1a);
    set(b, FCR, 0x81);
    set(b, SCR, 0x5a);
    set(b, IER, 0x0f);
    arrive(b, "a");
    bench_set(b, "faults", "parity:once");
    arrive(b, "b");
    bench_set(b, "modem-lines", "cts");
    sio_line_send(b->line, text, strlen(text));
    step(b, b->real ? 6 * CHAR_NS + BIT_NS : 0);

    bench_migrate(b);
    check(b, SCR, 0x5a);
    check(b, LCR, 0x1a);
    g_assert_true(irq(b));
    check(b, IIR, 0xc4);
    check(b, LSR, 0xe1);
    check(b, RBR, 'a');
    check(b, IIR, 0xc6);
    check(b, LSR, 0xe5);
    check(b, RBR, 'b');
    g_assert_cmphex(sio_com_read(b->com, rest, strlen(text)), ==, 0);
    g_assert_cmpstr(rest, ==, text);
    check(b, IIR, 0xc2);
    check(b, IIR, 0xc0);
    check(b, MSR, 0x1a);
    g_assert_false(irq(b));
}

/* Each running time ends when it would have. */
static void test_deadlines(Bench *b)
{
    set(b, FCR, 0xc1);
    set(b, IER, 0x01);
    arrive(b, "r");
    burst(b, "abc");
    step(b, CHAR_NS + 5 * BIT_NS);
    check_sent(b->line, b->real ? "a" : "abc");

    bench_migrate(b);
    step(b, CHAR_NS + 5 * BIT_NS);
    check(b, LSR, b->real ? 0x21 : 0x61);
    step(b, CHAR_NS - 1);
    g_assert_false(irq(b));
    step(b, 1);
    g_assert_true(irq(b));
    check(b, LSR, 0x61);
    check_sent(b->line, b->real ? "bc" : "");
}

/* Buffer, shift register and THR are full. Each byte comes once, in order. */
static void test_stalled_output(Bench *b)
{
    size_t size = bench_stall(b);
    g_autofree uint8_t *data = bench_pattern(size);
    g_autofree uint8_t *got = g_malloc(size);
    const char *path = sio_machine_file(b->m, "state");
    size_t first;

    sio_machine_save(b->m, path);
    first = sio_line_receive(b->line, got, size);
    g_assert_cmpuint(first, <, size - 2);
    g_assert_cmpmem(got, first, data, first);

    sio_machine_load(b->m, path, step(b, 0));
    sio_line_accept(b->line);
    sio_line_expect(b->line, data + first, size - first - 2);
    while (get(b, LSR) != 0x60) {
        step(b, CHAR_NS);
    }
    sio_line_expect(b->line, data + size - 2, 2);
    g_assert_true(sio_line_silent(b->line));
}

/* In the wait for the crystal, in infrared, with a fault still to strike. */
static void test_waking(Bench *b)
{
    bench_irda(b, false);
    bench_set(b, "faults", "framing:once");
    sio_config_update(b->m, SIO_PTR, 0x03, 0x03);
    burst(b, "a");
    sio_config_update(b->m, SIO_PTR, 0x03, 0x00);
    step(b, 4 * MS);

    bench_migrate(b);
    step(b, 4 * MS);
    check(b, LSR, 0x00);
    step(b, 2 * CHAR_NS);
    check_sent(b->beam, "a");
    sio_line_send(b->beam, "b", 1);
    step(b, CHAR_NS);
    check(b, LSR, 0x69);
}

/* Loads @state with one byte changed, in a QEMU that must refuse it. */
static void check_refused(Bench *b, char *state, size_t size, char *place,
                          uint8_t value)
{
    const char *path = sio_machine_file(b->m, "damaged");
    g_autofree char *message = NULL;
    char original = *place;

    *place = value;
    g_assert_true(g_file_set_contents(path, state, size, NULL));
    *place = original;
    message = sio_machine_load_refusal(b->m, path);
    g_assert_nonnull(strstr(message, "superio-uart"));
}

static void test_damaged_state(Bench *b)
{
    /* Offsets in version 1, from the scratch register. */
    enum {
        IER = -6,
        TX_HEAD = 4 + 32,
        TX_COUNT,
        TX_PHASE,
        RX_COUNT = TX_PHASE + 6 + 32 + 1,
        RX_END = RX_COUNT + 5,
        FIRST_DUE = RX_END + 4 * 8 + 3,
        RING_COUNT = IER - 1 - 4,
        OUTPUT_USED = RING_COUNT - 4 - 2 * 8192 - 4,
    };
    static const int damage[][2] = {
        { IER, 0x10 },       { TX_HEAD, 16 },    { TX_COUNT, 17 },
        { TX_PHASE, 3 },     { RX_COUNT, 2 },    { RX_END, 0x7f },
        { FIRST_DUE, 0x80 }, { OUTPUT_USED, 1 }, { RING_COUNT, 1 },
    };
    const char *path = sio_machine_file(b->m, "state");
    g_autofree char *state = NULL;
    char *scratch;
    size_t size;

    bench_start(b, "", "-chardev null,id=line", "");
    set(b, SCR, 0xa7);
    sio_com_setup(b->com, 0xc3d9, SIO_LCR_8N1);
    sio_machine_save(b->m, path);
    g_assert_true(g_file_get_contents(path, &state, &size, NULL));
    scratch = memmem(state, size, "\xb0\xa7\xc3\xd9\x01", 5);
    g_assert_nonnull(scratch++);

    for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
        check_refused(b, state, size, scratch + damage[i][0], damage[i][1]);
    }
}

void add_migration_tests(void)
{
    bench_add("migrate/receiver", SIO_SUPERIOS, FAST, test_receiver);
    bench_add("migrate/receiver", SIO_LPC47N227, REAL, test_receiver);
    bench_add("migrate/deadlines", SIO_FDC37C669, BOTH, test_deadlines);
    bench_add("migrate/stalled", SIO_PC87334, BOTH, test_stalled_output);
    bench_add("migrate/waking", SIO_PC87334, REAL | BEAM, test_waking);
    bench_add("migrate/damaged", SIO_PC87334, FAST | UNSTARTED,
              test_damaged_state);
}
