/*
 * What the port tells a developer: broken rules, and trace events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static const char *section(SioMachine *m, const char *national,
                           const char *smsc)
{
    return m->chip == SIO_PC87334 ? national : smsc;
}

static const char *switching(SioMachine *m)
{
    return section(m, "7.6.2", "Mode Switching/Software Control");
}

static const char *register_table(SioMachine *m)
{
    return section(m, "7.6.1",
                   m->chip == SIO_FDC37C669 ? "Table 39" : "Table 38");
}

static void test_mode_changes(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    sio_lpt_out(lpt, SIO_LPT_ECR, 0xf4);
    assert_logged(m, "from 110 (test) to 111 (configuration)", switching(m));
    assert_reg(lpt, SIO_LPT_ECR, m->chip == SIO_PC87334 ? 0xf5 : 0xd5);

    sio_lpt_set_ecr_mode(lpt, 0xa0);
    assert_logged(m, "101 (reserved) selected", register_table(m));

    /* With no peripheral, an ECP byte is never taken. */
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 1);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 2);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    assert_logged(m, "2 bytes are lost", switching(m));

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_AUTOFD);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    assert_log_quiet(m);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    assert_logged(m, "entered with control 0Eh",
                  section(m, "7.6.2", "ECP Operation"));
}

static void test_direction_changes(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_REVERSE);
    assert_logged(m, "direction bit set in ECR mode 000", switching(m));

    bench_enter(lpt, SIO_ECR_ECP, true);
    assert_log_quiet(m);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    assert_logged(m, "direction changed in ECR mode 011", switching(m));
}

static void test_fifo_access(SioMachine *m)
{
    const char *pio =
        section(m, "7.6.1", "Programmed I/O Mode or Non-DMA Mode");
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_lpt_out(lpt, SIO_LPT_FIFO, 0);
    assert_logged(m, "FIFO written in ECR mode 000", register_table(m));
    assert_reg(lpt, SIO_LPT_ECR, 0x15);

    bench_enter(lpt, SIO_ECR_ECP, true);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0);
    assert_logged(m, "011 (ECP) in reverse", register_table(m));
    sio_lpt_in(lpt, SIO_LPT_FIFO);
    assert_logged(m, "empty FIFO read", pio);

    bench_enter(lpt, SIO_ECR_CONFIG, false);
    sio_lpt_out(lpt, SIO_LPT_CNFGA, 0);
    assert_logged(m, "CNFGA written", register_table(m));
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    assert_logged(m, "data register written in ECR mode 111",
                  register_table(m));
    assert_reg(lpt, SIO_LPT_DATA, 0x00);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    for (int i = 0; i <= 16; i++) {
        sio_lpt_out(lpt, SIO_LPT_FIFO, i);
    }
    assert_logged(m, "10h written to a full FIFO", pio);
    assert_reg(lpt, SIO_LPT_FIFO, 0xff);
    assert_logged(m, "011 (ECP) going forward", register_table(m));
    assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_FULL, SIO_ECR_FULL);
}

static void test_dma_direction(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    sio_8237_start(m, SIO_LPT_DMA, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 2);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    sio_lpt_start_dma(lpt);
    assert_logged(m, "against the port's direction",
                  section(m, "7.9", "DMA Transfers"));
    assert_printed_text(m, "\xff\xff");
}

static void test_epp_control(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_7, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0);
    assert_logged(m, "control 0Ch, where bits 0Bh must be clear",
                  section(m, "7.5", "EPP 1.7 Operation"));
}

/* PC87334 7.5: in EPP 1.9, turn the port only while status bit 7 is 1. */
static void test_epp_turn(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_EPP_1_9, "", "superio-laplink");

    sio_config_update(m, SIO_PTR, 0x80, 0x80);
    peer_set_status(&peer, READY);
    sio_lpt_out(peer.lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT | SIO_LPT_REVERSE);
    assert_log_quiet(m);

    peer_set_status(&peer, READY & ~SIO_LPT_NBUSY);
    sio_lpt_out(peer.lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    assert_logged(m, "direction changed while status bit 7 is 0", "7.5");
}

static void test_enabling(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "parallel-mode=ecp", "");

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    sio_machine_reset(m);
    assert_log_quiet(m);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    sio_lpt_configure(lpt, SIO_LPT_PRINTER);
    assert_logged(m, "ECP disabled in ECR mode 110", "7.4 and 7.6.2");
    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    assert_logged(m, "EPP 1.9 enabled with control bit 2 clear",
                  "7.4 and 7.6.2");
}

static void test_trace(SioMachine *m)
{
    static const char *const lines[] = {
        "parallel: configured as ECP\n",
        "parallel: ECR mode 000 (standard) to 001 (PS/2)\n",
        "parallel: direction bit says input\n",
        "parallel: configured as EPP 1.9\n",
        "parallel: address write 0x5a timed out\n",
    };
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "-trace 'superio_parallel_*'");
    g_autofree char *log = NULL;
    const char *rest;

    bench_enter(lpt, SIO_ECR_PS2, true);
    sio_lpt_open(m, SIO_LPT_EPP_1_9);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x5a);
    rest = log = sio_machine_log(m);
    for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
        rest = strstr(rest, lines[i]);
        g_assert_nonnull(rest);
    }
}

void add_misuse_tests(void)
{
    sio_test_add("misuse/mode-changes", SIO_SUPERIOS, test_mode_changes);
    sio_test_add("misuse/direction", SIO_SUPERIOS, test_direction_changes);
    sio_test_add("misuse/fifo-access", SIO_SUPERIOS, test_fifo_access);
    sio_test_add("misuse/dma-direction", SIO_SUPERIOS, test_dma_direction);
    sio_test_add("misuse/epp-control", SIO_SUPERIOS, test_epp_control);
    sio_test_add("misuse/epp-turn", SIO_PC87334, test_epp_turn);
    sio_test_add("misuse/enabling", SIO_PC87334, test_enabling);
    sio_test_add("misuse/trace", SIO_PC87334, test_trace);
}
