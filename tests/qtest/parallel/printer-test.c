/*
 * The printer in compatibility mode, its faults and its character device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define BUSY (READY & ~SIO_LPT_NBUSY)
#define BLOCK 0x10000

/* OS/2 sends each byte from the interrupt, and never reads the status. */
static void interrupt_per_byte(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, timing);

    for (SioLptMode mode = 0; mode <= SIO_LPT_ECP; mode++) {
        sio_lpt_configure(lpt, mode);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1c);
        for (int i = 0; i < 2; i++) {
            sio_lpt_out(lpt, SIO_LPT_DATA, '0' + mode);
            sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1d);
            assert_no_edge(lpt);
            sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1c);
            sio_clock_step(m, 100 * US);
            assert_edge(lpt);
        }
    }
    assert_printed_text(m, "0011223344");
}
IN_BOTH_TIMINGS(interrupt_per_byte)

/* SeaBIOS's INT 17h leaves /INIT and /SLIN alone, and polls for /ACK. */
static void bios_sequence(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, timing);

    sio_machine_reset(m);
    for (const char *text = "BIOS"; *text; text++) {
        uint8_t control = sio_lpt_in(lpt, SIO_LPT_CONTROL);

        sio_lpt_out(lpt, SIO_LPT_DATA, *text);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, control | SIO_LPT_STROBE);
        assert_status(lpt, BUSY);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, control);
        sio_lpt_wait(lpt, SIO_LPT_STATUS, SIO_LPT_NACK, 0);
    }
    sio_clock_step(m, 100 * US);
    assert_status(lpt, READY);
    assert_printed_text(m, "BIOS");
    assert_log_quiet(m);
}
IN_BOTH_TIMINGS(bios_sequence)

static void test_real_time_ack(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, REAL);

    sio_lpt_strobe(lpt, 'a');
    sio_clock_step(m, 5 * US - 1);
    assert_status(lpt, BUSY);
    sio_clock_step(m, 1);
    assert_status(lpt, BUSY & ~SIO_LPT_NACK);
    sio_clock_step(m, 5 * US - 1);
    assert_status(lpt, BUSY & ~SIO_LPT_NACK);
    sio_clock_step(m, 1);
    assert_status(lpt, READY);

    /* A guest that looks too late misses the pulse. */
    sio_lpt_strobe(lpt, 'b');
    sio_clock_step(m, 10 * US);
    assert_status(lpt, READY);
}

/* MS-DOS's MODE needs BUSY in the status that shows /ACK. */
static void busy_during_ack(SioMachine *m, const char *timing)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, timing);

    /* The pulse also outlasts a change of /SELECTIN. */
    for (int deselect = 0; deselect < 2; deselect++) {
        sio_lpt_out(lpt, SIO_LPT_DATA, 'A');
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_STROBE);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, deselect ? SIO_LPT_NINIT : IDLE);
        sio_clock_step(m, 5 * US);
        assert_status(lpt, BUSY & ~SIO_LPT_NACK);
        sio_clock_step(m, 5 * US);
        assert_status(lpt, READY);
    }
    assert_printed_text(m, "AA");
}
IN_BOTH_TIMINGS(busy_during_ack)

static void test_faults(SioMachine *m)
{
    static const struct {
        const char *name;
        uint8_t status;
    } faults[] = {
        { "paper-out", 0x70 },
        { "offline", 0x40 },
        { "busy", 0x58 },
        { "paper-out+offline", 0x60 },
    };
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
    for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
        sio_qom_set(m, DEFAULT_PRINTER, "faults", faults[i].name);
        assert_status(lpt, faults[i].status);
        sio_lpt_strobe(lpt, '!');
        assert_status(lpt, faults[i].status);
        assert_no_edge(lpt);
    }
    sio_qom_set(m, DEFAULT_PRINTER, "faults", "");
    sio_lpt_print(lpt, "ok", 2);
    assert_printed_text(m, "ok");
}

static void test_fault_once(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_PRINTER, "",
                             "-device superio-printer,faults=paper-out:once");

    assert_status(lpt, 0x70);
    assert_status(lpt, READY);
}

static void test_output_survives_quit(SioMachine *m)
{
    sio_lpt_print(bench_start_printer(m, SIO_LPT_PRINTER, ""), "last", 4);
    sio_machine_stop(m);
    assert_printed_text(m, "last");
}

/* Sends @block by DMA again and again, until the printer holds one up. */
static unsigned send_until_stalled(SioLpt lpt, const uint8_t *block)
{
    unsigned blocks = 0;
    bool ecp;

    do {
        g_assert_cmpuint(++blocks, <, 1000);
        bench_dma_send(lpt, block, BLOCK);
    } while (sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_SERVICE);

    /* In ECP, BUSY would say that the printer has taken the byte. */
    ecp = (sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_MODE) == SIO_ECR_ECP;
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, ecp ? SIO_LPT_NBUSY : 0);
    return blocks;
}

static void test_stalled_peer_loses_nothing(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-printer");
    g_autofree uint8_t *block = bench_pattern(BLOCK);
    SioLpt lpt = peer.lpt;

    for (unsigned mode = SIO_ECR_FIFO; mode <= SIO_ECR_ECP; mode += 0x20) {
        sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
        if (mode == SIO_ECR_ECP) {
            g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
        }
        sio_lpt_set_ecr_mode(lpt, mode);
        for (unsigned n = send_until_stalled(lpt, block); n; n--) {
            peer_expect(&peer, block, BLOCK);
        }
        assert_bits(lpt, SIO_LPT_ECR, 0x07, SIO_ECR_SERVICE | SIO_ECR_EMPTY);
    }
}

/* A pipe outlives QEMU, so bytes wait in it, the printer and the FIFO alike. */
static void test_stall_migrates(SioMachine *m)
{
    g_autofree uint8_t *block = bench_pattern(BLOCK);
    const char *out = sio_machine_file(m, "pipe.out");
    g_autofree char *args = g_strdup_printf("-parallel pipe:%s/pipe", m->dir);
    g_autofree uint8_t *got = g_malloc(BLOCK);
    unsigned blocks;
    FILE *paper;
    SioLpt lpt;

    g_assert_cmpint(mkfifo(sio_machine_file(m, "pipe.in"), 0600), ==, 0);
    g_assert_cmpint(mkfifo(out, 0600), ==, 0);
    lpt = bench_start(m, SIO_LPT_ECP, "", args);
    paper = fopen(out, "rbe");
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    blocks = send_until_stalled(lpt, block);

    sio_machine_migrate(m);
    while (blocks--) {
        g_assert_cmpuint(fread(got, 1, BLOCK, paper), ==, BLOCK);
        g_assert_cmpmem(got, BLOCK, block, BLOCK);
    }
    sio_machine_stop(m);
    g_assert_cmpint(fgetc(paper), ==, EOF);
    fclose(paper);
}

static void test_peer_vanishes_and_returns(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-printer");
    g_autofree uint8_t *block = bench_pattern(BLOCK);
    SioLpt lpt = peer.lpt;

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    send_until_stalled(lpt, block);
    peer_close(&peer);
    while (!(sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_EMPTY)) {
        g_usleep(1000);
    }
    qtest_qmp_assert_success(m->qts, "{'execute': 'stop'}");
    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");

    peer_connect(&peer);
    sio_lpt_fifo_write(lpt, "again", 5);
    peer_expect(&peer, "again", 5);
}

void add_printer_tests(void)
{
    sio_test_add("printer/interrupt", SIO_SUPERIOS, test_interrupt_per_byte);
    sio_test_add("printer/bios", SIO_SUPERIOS, test_bios_sequence);
    sio_test_add("printer/real-time", SIO_PC87334, test_real_time_ack);
    sio_test_add("printer/busy-ack", SIO_SUPERIOS, test_busy_during_ack);
    sio_test_add("printer/faults", SIO_SUPERIOS, test_faults);
    sio_test_add("printer/fault-once", SIO_PC87334, test_fault_once);
    sio_test_add("printer/quit", SIO_PC87334, test_output_survives_quit);
    sio_test_add("printer/stalled-peer", SIO_PC87334,
                 test_stalled_peer_loses_nothing);
    sio_test_add("printer/stall-migrates", SIO_PC87334, test_stall_migrates);
    sio_test_add("printer/vanishing-peer", SIO_PC87334,
                 test_peer_vanishes_and_returns);
}
