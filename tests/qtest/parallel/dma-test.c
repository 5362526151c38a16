/*
 * DMA to and from the FIFO.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define DREQ (0x10 << SIO_LPT_DMA)

#define assert_service(lpt, value) \
    assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_SERVICE, value)
#define assert_residue(m, count) \
    g_assert_cmpuint(sio_8237_residue(m, SIO_LPT_DMA), ==, count)

/* PC87334 7.9.1 and 7.12: terminal count interrupts, and sets ECR bit 2. */
static void forward(SioMachine *m, const char *timing)
{
    g_autofree uint8_t *data = bench_pattern(6000);
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, timing);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    for (int half = 0; half < 2; half++) {
        bench_dma_send(lpt, data + half * 3000, 3000);
        sio_clock_step(m, 100 * MS);
        assert_edge(lpt);
        assert_bits(lpt, SIO_LPT_ECR, 0x1f, 0x1d);
        assert_residue(m, 0);
        if (!half) {
            sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
            g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
            sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
        }
    }
    assert_printed(m, data, 6000);
    assert_log_quiet(m);
}
IN_BOTH_TIMINGS(forward)

/* FDC37C669 DMA Mode: a request for each byte, again after terminal count. */
static void reverse(SioMachine *m, const char *timing)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, timing, "superio-printer");
    g_autofree uint8_t *data = bench_pattern(100);
    SioLpt lpt = peer.lpt;
    uint8_t got[100];

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    sio_lpt_ecp_turn(lpt, true);
    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 70);
    sio_lpt_start_dma(lpt);
    peer_send(&peer, data, 1);
    sio_clock_step(m, MS);
    assert_residue(m, 69);
    assert_no_edge(lpt);

    peer_send(&peer, data + 1, 99);
    sio_clock_step(m, MS);
    assert_edge(lpt);
    assert_bits(lpt, SIO_LPT_ECR, 0x07, SIO_ECR_SERVICE | SIO_ECR_FULL);

    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_TO_MEMORY, SIO_8237_BUFFER + 70,
                   30);
    sio_lpt_start_dma(lpt);
    sio_clock_step(m, MS);
    qtest_memread(m->qts, SIO_8237_BUFFER, got, sizeof(got));
    g_assert_cmpmem(got, sizeof(got), data, 100);
}
IN_BOTH_TIMINGS(reverse)

/* PC87334 7.10: the test FIFO takes DMA both ways, and does not stall. */
static void test_test_mode(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");
    char got[16];

    bench_enter(lpt, SIO_ECR_TEST, false);
    bench_dma_send(lpt, "0123456789abcdef and more", 25);
    assert_edge(lpt);
    sio_lpt_fifo_read(lpt, got, 16);
    g_assert_cmpmem(got, 16, "0123456789abcdef", 16);

    bench_enter(lpt, SIO_ECR_TEST, true);
    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 2);
    sio_lpt_start_dma(lpt);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'x');
    assert_service(lpt, 0);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'y');
    assert_service(lpt, SIO_ECR_SERVICE);
    qtest_memread(m->qts, SIO_8237_BUFFER, got, 3);
    g_assert_cmpmem(got, 3, "xy2", 3);
}

/* PC87334 7.7 and 7.9, note 2: what raises the request, and withdraws it. */
static void test_request(SioMachine *m)
{
    static const uint8_t requests[][2] = {
        { SIO_ECR_PS2 | SIO_ECR_DMA, 0 },
        { SIO_ECR_FIFO | SIO_ECR_DMA | SIO_ECR_SERVICE, 0 },
        { SIO_ECR_FIFO | SIO_ECR_DMA, DREQ },
        { SIO_ECR_FIFO, 0 },
        { SIO_ECR_FIFO | SIO_ECR_DMA, DREQ },
        { SIO_ECR_PS2 | SIO_ECR_DMA, 0 },
        { SIO_ECR_CONFIG | SIO_ECR_DMA, 0 },
    };
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_8237_mask(m, SIO_LPT_DMA, true);
    for (size_t i = 0; i < ARRAY_SIZE(requests); i++) {
        sio_lpt_out(lpt, SIO_LPT_ECR, requests[i][0]);
        g_assert_cmphex(sio_8237_status(m) & DREQ, ==, requests[i][1]);
    }
}

/* Linux starts the port first, and unmasks the channel afterwards. */
static void test_unmask_starts(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    sio_8237_mask(m, SIO_LPT_DMA, true);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    sio_lpt_start_dma(lpt);
    assert_no_edge(lpt);
    qtest_memwrite(m->qts, SIO_8237_BUFFER, "late", 4);
    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, 4);
    assert_edge(lpt);
    assert_printed_text(m, "late");
    assert_log_quiet(m);
}

/* FDC37C669 DMA Transfers: terminal count stops a channel that would go on. */
static void test_auto_initialise(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    qtest_memwrite(m->qts, SIO_8237_BUFFER, "ab", 2);
    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_FROM_MEMORY | SIO_8237_AUTOINIT,
                   SIO_8237_BUFFER, 2);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    sio_lpt_start_dma(lpt);
    sio_clock_step(m, MS);
    assert_printed_text(m, "ab");
    sio_lpt_start_dma(lpt);
    assert_printed_text(m, "abab");
}

/* A busy printer stops the transfer with the FIFO full. */
static void test_held_by_busy(SioMachine *m)
{
    g_autofree uint8_t *data = bench_pattern(50);
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    sio_qom_set(m, DEFAULT_PRINTER, "faults", "busy");
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    bench_dma_send(lpt, data, 50);
    assert_residue(m, 50 - 16);
    g_assert_cmphex(sio_8237_status(m) & DREQ, ==, 0);
    assert_no_edge(lpt);

    sio_qom_set(m, DEFAULT_PRINTER, "faults", "");
    assert_edge(lpt);
    assert_printed(m, data, 50);
}

/* PC87334 2.5.6, bit 3; CR26 of the others. */
static void test_needs_channel(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    if (m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_PMC, 0x08, 0);
    } else {
        sio_config_update(m, 0x26, 0x0f, m->chip == SIO_LPC47N227 ? 0x0f : 0);
    }
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    bench_dma_send(lpt, "abc", 3);
    assert_logged(m, "the port has no channel",
                  m->chip == SIO_PC87334   ? "2.5.6" :
                  m->chip == SIO_FDC37C669 ? "CR26" :
                                             "Table 87");
    assert_residue(m, 3);

    sio_lpt_configure(lpt, SIO_LPT_ECP);
    sio_clock_step(m, MS);
    assert_printed_text(m, "abc");
}

/* FDC37C669, ECP Parallel Port Timing: about 2 MB/s. */
static void test_ecp_rate(SioMachine *m)
{
    g_autofree uint8_t *data = bench_pattern(2000);
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, REAL);

    g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    bench_dma_send(lpt, data, 2000);
    sio_clock_step(m, 980 * US);
    assert_service(lpt, 0);
    sio_clock_step(m, 40 * US);
    assert_bits(lpt, SIO_LPT_ECR, 0x07, SIO_ECR_SERVICE | SIO_ECR_EMPTY);
}

void add_dma_tests(void)
{
    sio_test_add("dma/forward", SIO_SUPERIOS, test_forward);
    sio_test_add("dma/reverse", SIO_SUPERIOS, test_reverse);
    sio_test_add("dma/test-mode", SIO_SUPERIOS, test_test_mode);
    sio_test_add("dma/request", SIO_SUPERIOS, test_request);
    sio_test_add("dma/unmask", SIO_PC87334, test_unmask_starts);
    sio_test_add("dma/auto-initialise", SIO_SUPERIOS, test_auto_initialise);
    sio_test_add("dma/held-by-busy", SIO_SUPERIOS, test_held_by_busy);
    sio_test_add("dma/needs-channel", SIO_SUPERIOS, test_needs_channel);
    sio_test_add("dma/ecp-rate", SIO_SMSC, test_ecp_rate);
}
