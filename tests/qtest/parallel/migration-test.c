/*
 * Migration of the port and its peripherals, in the middle of their work.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static void mid_strobe(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_BIDIRECTIONAL, timing);

    sio_lpt_out(lpt, SIO_LPT_DATA, 'a');
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1d);
    sio_machine_migrate(m);
    assert_status(lpt, READY & ~SIO_LPT_NBUSY);
    assert_no_edge(lpt);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1c);
    sio_clock_step(m, 6 * US);
    sio_machine_migrate(m);
    sio_clock_step(m, 3 * US);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NACK, 0);
    sio_clock_step(m, US);
    assert_edge(lpt);
    assert_status(lpt, READY);
    assert_printed_text(m, "a");
}
IN_BOTH_TIMINGS(mid_strobe)

static void test_latched_interrupt(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_BIDIRECTIONAL, "", LOOPBACK);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_IRQ_ENABLE);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_IRQ_ENABLE | SIO_LPT_NINIT);
    assert_edge(lpt);
    sio_machine_migrate(m);
    assert_no_edge(lpt);
    g_assert_true(sio_irq_level(m, SIO_LPT_IRQ));
    assert_reg(lpt, SIO_LPT_STATUS, 0x73);
    g_assert_false(sio_irq_level(m, SIO_LPT_IRQ));
}

static void test_between_nibbles(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_PRINTER, "",
                             "-device superio-printer,device-id=Zz");
    char got[4];

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_DEVICE_ID));
    g_assert_cmpuint(sio_lpt_read_nibbles(lpt, got, 2), ==, 2);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT | SIO_LPT_AUTOFD);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    sio_machine_migrate(m);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT | SIO_LPT_AUTOFD);
    assert_status(lpt, SIO_LPT_NBUSY | 'Z' >> 4 << 3);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    g_assert_cmpuint(sio_lpt_read_nibbles(lpt, got, sizeof(got)), ==, 1);
    g_assert_cmpint(got[0], ==, 'z');
}

/* The FIFO is full of commands and data, with DMA behind it. */
static void full_fifo(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_RLE));
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    sio_qom_set(m, DEFAULT_PRINTER, "faults", "busy");
    sio_lpt_out(lpt, SIO_LPT_FIFO, '<');
    sio_lpt_out(lpt, SIO_LPT_DATA, 2);
    bench_dma_send(lpt, "abcdefghijklmnopqrstuvwxyz", 26);
    sio_machine_migrate(m);
    sio_clock_step(m, MS);
    assert_reg(lpt, SIO_LPT_ECR, 0x7a);

    /* In real time this stops in the middle of the command's strobe. */
    sio_qom_set(m, DEFAULT_PRINTER, "faults", "");
    sio_clock_step(m, 700);
    sio_machine_migrate(m);
    sio_clock_step(m, MS);
    assert_edge(lpt);
    assert_printed_text(m, "<aaabcdefghijklmnopqrstuvwxyz");
}
IN_BOTH_TIMINGS(full_fifo)

static void waiting_for_dma(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);

    qtest_memwrite(m->qts, SIO_8237_BUFFER, "waited", 6);
    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, 6);
    sio_8237_mask(m, SIO_LPT_DMA, true);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    sio_lpt_start_dma(lpt);
    sio_machine_migrate(m);

    sio_8237_mask(m, SIO_LPT_DMA, false);
    sio_clock_step(m, MS);
    assert_edge(lpt);
    assert_printed_text(m, "waited");
}
IN_BOTH_TIMINGS(waiting_for_dma)

/* A run is half expanded, and more input waits in the printer. */
static void mid_expansion(SioMachine *m, const char *timing)
{
    static const char data[] = "rrrrrrrrrrrrrrrrrrrrrrrrrrrrrrend";
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, timing, "superio-printer");
    char got[sizeof(data)];

    peer_send(&peer, data, sizeof(data));
    g_assert_true(sio_lpt_negotiate(peer.lpt, SIO_1284_ECP | SIO_1284_RLE));
    sio_lpt_ecp_turn(peer.lpt, true);
    sio_clock_step(m, 600);
    sio_machine_migrate(m);
    sio_lpt_fifo_read(peer.lpt, got, sizeof(got));
    g_assert_cmpmem(got, sizeof(got), data, sizeof(data));
}
IN_BOTH_TIMINGS(mid_expansion)

static void test_epp(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x80);
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0x5a);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x80);
    sio_machine_migrate(m);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0x5a);
}

static void test_cable(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_EPP_1_9, "", "superio-laplink");

    peer_set_status(&peer, 0xb0);
    sio_lpt_out(peer.lpt, SIO_LPT_EPP_DATA, 0x15);
    sio_machine_migrate(m);
    assert_bits(peer.lpt, SIO_LPT_STATUS, 0xf9, 0xb0 | SIO_LPT_TIMEOUT);
    peer_close(&peer);
    peer_connect(&peer);
    peer_expect(&peer, "\x35", 1);
}

#define MARKER "sixteen bytes..."
#define MARKER_SIZE 16

/* Sets a byte of the state, @offset bytes after the marker, and loads that. */
static void assert_damage_refused(SioMachine *m, const char *path, int offset,
                                  uint8_t byte, const char *device)
{
    const char *damaged = sio_machine_file(m, "damaged");
    g_autofree char *command = g_strdup_printf(
        "timeout 120 %s -display none %s -incoming 'exec:cat %s'",
        getenv("QTEST_QEMU_BINARY"), m->command_line, damaged);
    g_autofree char *state = NULL;
    g_autofree char *message = NULL;
    char *marker;
    size_t size;

    g_assert_true(g_file_get_contents(path, &state, &size, NULL));
    marker = memmem(state, size, MARKER, MARKER_SIZE);
    g_assert_nonnull(marker);
    marker[offset] = (char)byte;
    g_assert_true(g_file_set_contents(damaged, state, size, NULL));

    g_assert_true(
        g_spawn_command_line_sync(command, NULL, &message, NULL, NULL));
    g_assert_nonnull(strstr(message, device));
}

static void test_damaged_port(SioMachine *m)
{
    static const int damage[][2] = {
        { MARKER_SIZE + 3, 16 },   /* the head of the FIFO */
        { MARKER_SIZE + 7, 17 },   /* its length */
        { MARKER_SIZE + 19, 6 },   /* the state of the handshake */
        { MARKER_SIZE + 19, 2 },   /* a strobe, in test mode */
        { MARKER_SIZE + 22, 129 }, /* a run */
    };
    const char *path = sio_machine_file(m, "state");
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    for (int i = 0; i < MARKER_SIZE; i++) {
        sio_lpt_out(lpt, SIO_LPT_FIFO, MARKER[i]);
    }
    sio_machine_save(m, path);
    for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
        assert_damage_refused(m, path, damage[i][0], damage[i][1],
                              "superio-parallel'");
    }
}

static void test_damaged_printer(SioMachine *m)
{
    static const int damage[][2] = {
        { -2, 1 },   /* the length of the input */
        { -4, 1 },   /* the place in the ID */
        { -13, 18 }, /* the phase */
    };
    g_auto(Peer) peer = peer_start(m, SIO_LPT_PRINTER, "", "superio-printer");
    const char *path = sio_machine_file(m, "state");

    peer_send(&peer, MARKER, MARKER_SIZE);
    sio_machine_save(m, path);
    for (size_t i = 0; i < ARRAY_SIZE(damage); i++) {
        assert_damage_refused(m, path, damage[i][0], damage[i][1],
                              "superio-printer'");
    }
}

void add_migration_tests(void)
{
    sio_test_add("migration/mid-strobe", SIO_PC87334, test_mid_strobe);
    sio_test_add("migration/latched", SIO_PC87334, test_latched_interrupt);
    sio_test_add("migration/nibbles", SIO_PC87334, test_between_nibbles);
    sio_test_add("migration/full-fifo", SIO_SUPERIOS, test_full_fifo);
    sio_test_add("migration/dma", SIO_PC87334, test_waiting_for_dma);
    sio_test_add("migration/expansion", SIO_PC87334, test_mid_expansion);
    sio_test_add("migration/epp", SIO_SUPERIOS, test_epp);
    sio_test_add("migration/cable", SIO_PC87334, test_cable);
    sio_test_add("migration/damaged-port", SIO_PC87334, test_damaged_port);
    sio_test_add("migration/damaged-printer", SIO_PC87334,
                 test_damaged_printer);
}
