/*
 * The printer's IEEE 1284 modes, and the port's ECP against them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define PRINTER "superio-printer"

static void test_device_id(SioMachine *m)
{
    static const char id[] = "\0\x0eMFG:a;MDL:b;";
    const size_t size = sizeof(id) - 1;
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "",
                             "-device '" PRINTER ",device-id=MFG:a;MDL:b;'");
    char got[32];

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_DEVICE_ID));
    g_assert_cmpuint(sio_lpt_read_nibbles(lpt, got, sizeof(got)), ==, size);
    g_assert_cmpmem(got, size, id, size);
    sio_lpt_terminate(lpt);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_BYTE | SIO_1284_DEVICE_ID));
    memset(got, 0, size);
    g_assert_cmpuint(sio_lpt_read_bytes(lpt, got, sizeof(got)), ==, size);
    g_assert_cmpmem(got, size, id, size);
    sio_lpt_terminate(lpt);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_DEVICE_ID));
    sio_lpt_ecp_turn(lpt, true);
    memset(got, 0, size);
    sio_lpt_fifo_read(lpt, got, size);
    g_assert_cmpmem(got, size, id, size);
    assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, SIO_ECR_EMPTY);
    assert_log_quiet(m);
}

static void test_negotiation(SioMachine *m)
{
    static const uint8_t refused[] = { SIO_1284_EPP, SIO_1284_RLE, 0x80, 0x11 };
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    for (size_t i = 0; i < ARRAY_SIZE(refused); i++) {
        g_assert_false(sio_lpt_negotiate(lpt, refused[i]));
        sio_lpt_terminate(lpt);
        assert_status(lpt, READY);
    }

    /* Linux then falls back to a mode in which it can see the trouble. */
    sio_qom_set(m, DEFAULT_PRINTER, "faults", "paper-out");
    g_assert_false(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    sio_lpt_terminate(lpt);
    sio_qom_set(m, DEFAULT_PRINTER, "faults", "");

    /* A host may give up before the strobe. */
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT | SIO_LPT_AUTOFD);
    assert_status(lpt, 0xb8);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    sio_lpt_print(lpt, "ok", 2);
    assert_printed_text(m, "ok");
}

/* A driver that does not terminate must not leave the printer stuck. */
static void test_abandoned_mode(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    sio_lpt_strobe(lpt, 'a');

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_BYTE));
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_SELECTIN);
    assert_status(lpt, READY);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    sio_machine_reset(m);
    sio_lpt_print(lpt, "b", 1);
    assert_printed_text(m, "ab");
}

static void test_centronics_only(SioMachine *m)
{
    SioLpt lpt =
        bench_start(m, SIO_LPT_PRINTER, "", "-device " PRINTER ",ieee1284=off");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT | SIO_LPT_AUTOFD);
    assert_status(lpt, READY);
}

/* More than the printer buffers: it must ask the backend for the rest. */
static void test_byte_mode(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_BIDIRECTIONAL, "", PRINTER);
    g_autofree uint8_t *data = bench_pattern(300);
    uint8_t got[400];

    peer_send(&peer, data, 300);
    g_assert_true(sio_lpt_negotiate(peer.lpt, SIO_1284_BYTE));
    g_assert_cmpuint(sio_lpt_read_bytes(peer.lpt, got, sizeof(got)), ==, 300);
    g_assert_cmpmem(got, 300, data, 300);
}

/* In the reverse idle phase, new data is announced by a pulse of /ACK. */
static void test_nibble_mode_interrupt(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_PRINTER, "", PRINTER);
    const uint8_t control = SIO_LPT_NINIT | SIO_LPT_IRQ_ENABLE;
    SioLpt lpt = peer.lpt;
    char got[4];

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_NIBBLE));
    sio_lpt_out(lpt, SIO_LPT_CONTROL, control | SIO_LPT_AUTOFD);
    assert_status(lpt, 0xe8);
    assert_no_edge(lpt);

    peer_send(&peer, "\x8f\x70", 2);
    assert_edge(lpt);
    assert_status(lpt, 0xe0);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, control);
    assert_status(lpt, 0xc0);
    g_assert_cmpuint(sio_lpt_read_nibbles(lpt, got, sizeof(got)), ==, 2);
    g_assert_cmpmem(got, 2, "\x8f\x70", 2);
}

/* FDC37C669 Table 42: commands and data leave in order, uncompressed. */
static void forward_commands(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);
    g_autofree char *run = g_strnfill(128, '-');
    g_autofree char *expected = g_strconcat("abbbc", run, "d", NULL);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_RLE));
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x85);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'a');
    sio_lpt_out(lpt, SIO_LPT_DATA, 2);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'b');
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'c');
    sio_lpt_out(lpt, SIO_LPT_DATA, 127);
    sio_lpt_fifo_write(lpt, "-", 1);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    sio_lpt_terminate(lpt);
    sio_lpt_print(lpt, "d", 1);
    assert_printed_text(m, expected);
}
IN_BOTH_TIMINGS(forward_commands)

/* PC87334 7.9.3: a count of n gives n + 1 copies, as the FIFO has room. */
static void reverse_runs(SioMachine *m, const char *timing)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, timing, PRINTER);
    g_autofree char *run = g_strnfill(131, 'r');
    g_autofree char *data = g_strconcat("abbccc", run, "d", NULL);
    const size_t size = strlen(data);
    SioLpt lpt = peer.lpt;
    char got[200];

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP | SIO_1284_RLE));
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NERROR, SIO_LPT_NERROR);
    peer_send(&peer, data, size);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NERROR, 0);
    sio_lpt_ecp_turn(lpt, true);
    sio_lpt_fifo_read(lpt, got, size);
    g_assert_cmpmem(got, size, data, size);

    /* Had the run not come compressed, leaving would not lose all of it. */
    peer_send(&peer, run, 100);
    sio_lpt_wait(lpt, SIO_LPT_ECR, SIO_ECR_FULL, SIO_ECR_FULL);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    sio_clock_step(m, MS);
    assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, SIO_ECR_EMPTY);

    sio_lpt_ecp_turn(lpt, false);
    sio_lpt_fifo_write(lpt, "back", 4);
    peer_expect(&peer, "back", 4);
    assert_log_quiet(m);
}
IN_BOTH_TIMINGS(reverse_runs)

/* Each request of the port starts a negotiation, and ends it again. */
static void reverse_without_negotiation(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    bench_enter(lpt, SIO_ECR_ECP, true);
    sio_clock_step(m, 60000 * MS);
    assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_EMPTY, SIO_ECR_EMPTY);

    bench_enter(lpt, SIO_ECR_PS2, false);
    sio_lpt_print(lpt, "ok", 2);
    assert_printed_text(m, "ok");
}
IN_BOTH_TIMINGS(reverse_without_negotiation)

void add_ieee1284_tests(void)
{
    sio_test_add("1284/device-id", SIO_SUPERIOS, test_device_id);
    sio_test_add("1284/negotiation", SIO_PC87334, test_negotiation);
    sio_test_add("1284/abandoned", SIO_PC87334, test_abandoned_mode);
    sio_test_add("1284/centronics", SIO_PC87334, test_centronics_only);
    sio_test_add("1284/byte-mode", SIO_PC87334, test_byte_mode);
    sio_test_add("1284/nibble-mode", SIO_PC87334, test_nibble_mode_interrupt);
    sio_test_add("1284/ecp-forward", SIO_SUPERIOS, test_forward_commands);
    sio_test_add("1284/ecp-reverse", SIO_SUPERIOS, test_reverse_runs);
    sio_test_add("1284/endless-channels", SIO_PC87334,
                 test_reverse_without_negotiation);
}
