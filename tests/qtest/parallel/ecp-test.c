/*
 * The ECP registers, the FIFO and its handshakes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define FLAGS (SIO_ECR_FULL | SIO_ECR_EMPTY)

#define assert_flags(lpt, value) assert_bits(lpt, SIO_LPT_ECR, FLAGS, value)

static void fill(SioLpt lpt, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        sio_lpt_out(lpt, SIO_LPT_FIFO, 'a' + i);
    }
}

/* PC87334 7.7: the reset value, and the two read-only flags. */
static void test_ecr(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "parallel-mode=ecp", "");

    assert_reg(lpt, SIO_LPT_ECR, 0x15);
    sio_lpt_out(lpt, SIO_LPT_ECR, 0x34);
    assert_reg(lpt, SIO_LPT_ECR, 0x35);
    sio_lpt_out(lpt, SIO_LPT_ECR, 0x0a);
    assert_reg(lpt, SIO_LPT_ECR, 0x09);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    fill(lpt, 3);
    sio_machine_reset(m);
    assert_reg(lpt, SIO_LPT_ECR, 0x15);
}

/* PC87334 7.8: mode 001 turns the port round, and 000 and 010 do not. */
static void test_direction(SioMachine *m)
{
    static const uint8_t forward_only[] = { SIO_ECR_STANDARD, SIO_ECR_FIFO };
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", EPP_REGISTERS);
    uint8_t kept = m->chip == SIO_PC87334 ? 0 : SIO_LPT_REVERSE;

    /* With /SELECTIN low, the peripheral offers its address register: 0. */
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    for (size_t i = 0; i < ARRAY_SIZE(forward_only); i++) {
        bench_enter(lpt, SIO_ECR_PS2, true);
        assert_reg(lpt, SIO_LPT_DATA, 0x00);
        assert_bits(lpt, SIO_LPT_CONTROL, SIO_LPT_REVERSE, SIO_LPT_REVERSE);

        sio_lpt_set_ecr_mode(lpt, forward_only[i]);
        assert_bits(lpt, SIO_LPT_CONTROL, SIO_LPT_REVERSE, kept);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_REVERSE);
        assert_bits(lpt, SIO_LPT_CONTROL, SIO_LPT_REVERSE, kept);
        assert_reg(lpt, SIO_LPT_DATA, 0x5a);
    }
}

/* PC87334 7.7, TFIFO; FDC37C669 tFifo. */
static void test_test_fifo(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    for (int reverse = 0; reverse < 2; reverse++) {
        bench_enter(lpt, SIO_ECR_TEST, reverse);
        fill(lpt, 15);
        assert_flags(lpt, 0);
        sio_lpt_out(lpt, SIO_LPT_FIFO, 'p');
        sio_lpt_out(lpt, SIO_LPT_FIFO, '!');
        assert_flags(lpt, SIO_ECR_FULL);
        for (int i = 0; i < 16; i++) {
            assert_reg(lpt, SIO_LPT_FIFO, 'a' + i);
        }
        assert_reg(lpt, SIO_LPT_FIFO, 'p');
        assert_flags(lpt, SIO_ECR_EMPTY);

        fill(lpt, 2);
        sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
        assert_flags(lpt, SIO_ECR_EMPTY);
    }
    assert_printed_text(m, "");
    assert_log_quiet(m);
}

/* Counts the accesses up to a service interrupt, as SMSC's tFifo describes. */
static unsigned measure_threshold(SioLpt lpt, bool reverse)
{
    unsigned count = 0;

    bench_enter(lpt, SIO_ECR_TEST, reverse);
    fill(lpt, reverse ? 0 : 16);
    sio_lpt_out(lpt, SIO_LPT_ECR, SIO_ECR_TEST | SIO_ECR_ERROR_MASK);
    while (!(sio_lpt_in(lpt, SIO_LPT_ECR) & SIO_ECR_SERVICE)) {
        g_assert_cmpuint(++count, <=, 16);
        assert_no_edge(lpt);
        if (reverse) {
            fill(lpt, 1);
        } else {
            sio_lpt_in(lpt, SIO_LPT_FIFO);
        }
    }
    assert_edge(lpt);
    return count;
}

/* PC87334 7.12: eight bytes. SMSC's Programmed I/O: 16 less the threshold. */
static void test_thresholds(SioMachine *m)
{
    static const uint8_t cr0a[][2] = {
        { 0, 15 }, { 11, 4 }, { 14, 1 }, { 15, 1 }
    };
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    for (size_t i = 0; i < ARRAY_SIZE(cr0a); i++) {
        unsigned expected = 8;

        if (m->chip != SIO_PC87334) {
            sio_config_set(m, 0x0a, cr0a[i][0]);
            expected = cr0a[i][1];
        }
        g_assert_cmpuint(measure_threshold(lpt, false), ==, expected);
        g_assert_cmpuint(measure_threshold(lpt, true), ==, expected);
    }
}

/* PC87334 7.12, event 2; LPC47N227 Note A: control bit 4 plays no part. */
static void test_service_interrupt(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    for (unsigned mode = 0; mode <= SIO_ECR_MODE; mode += 0x20) {
        bool fifo =
            mode == SIO_ECR_FIFO || mode == SIO_ECR_ECP || mode == SIO_ECR_TEST;

        sio_lpt_set_ecr_mode(lpt, mode);
        assert_no_edge(lpt);
        for (int i = 0; i < 2; i++) {
            sio_lpt_out(lpt, SIO_LPT_ECR, mode | SIO_ECR_ERROR_MASK);
            g_assert_cmpint(sio_irq_take(m, SIO_LPT_IRQ), ==, fifo);
            assert_bits(lpt, SIO_LPT_ECR, SIO_ECR_SERVICE,
                        fifo ? SIO_ECR_SERVICE : 0);
        }
    }
}

/* PC87334 7.12, event 4. SMSC's bit is valid only in mode 011. */
static void test_error_interrupt(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    const uint8_t unmasked = SIO_ECR_ECP | SIO_ECR_SERVICE;
    SioLpt lpt = peer.lpt;

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    peer_set_status(&peer, READY & ~SIO_LPT_NERROR);
    assert_no_edge(lpt);
    sio_lpt_out(lpt, SIO_LPT_ECR, unmasked);
    assert_edge(lpt);
    sio_lpt_out(lpt, SIO_LPT_ECR, unmasked);
    peer_set_status(&peer, SIO_LPT_NACK);
    peer_set_status(&peer, READY);
    assert_no_edge(lpt);
    peer_set_status(&peer, READY & ~SIO_LPT_NERROR);
    assert_edge(lpt);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    sio_lpt_out(lpt, SIO_LPT_ECR, SIO_ECR_PS2 | SIO_ECR_SERVICE);
    g_assert_cmpint(sio_irq_take(m, SIO_LPT_IRQ), ==, m->chip == SIO_PC87334);
}

/* PC87334 7.7; FDC37C669 cnfgB; LPC47N227 Tables 40B and 40C. */
static void test_configuration_registers(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    uint8_t cnfgb = m->chip == SIO_PC87334   ? 0x08 :
                    m->chip == SIO_LPC47N227 ? 0x0b :
                                               0x00;
    SioLpt lpt = peer.lpt;

    assert_reg(lpt, SIO_LPT_CNFGB, 0xff);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_CONFIG);
    sio_lpt_out(lpt, SIO_LPT_CNFGA, 0xef);
    sio_lpt_out(lpt, SIO_LPT_CNFGB, ~cnfgb);
    assert_reg(lpt, SIO_LPT_CNFGA, 0x10);
    assert_reg(lpt, SIO_LPT_CNFGB, cnfgb);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
    peer_set_status(&peer, READY & ~SIO_LPT_NACK);
    peer_set_status(&peer, READY);
    assert_reg(lpt, SIO_LPT_CNFGB, cnfgb | 0x40);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);

    if (m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_PTR, 0x08, 0);
        sio_config_update(m, SIO_ASC, 0x21, 0x20);
        assert_reg(lpt, SIO_LPT_CNFGA, 0x18);
        assert_reg(lpt, SIO_LPT_CNFGB, 0x38);
    } else if (m->chip == SIO_LPC47N227) {
        sio_config_update(m, 0x27, 0x0f, 11);
        sio_config_update(m, 0x26, 0x0f, 1);
        assert_reg(lpt, SIO_LPT_CNFGB, 0x21);
    }
}

/* PC87334 7.9.2: mode 010 heeds BUSY alone, and holds the data meanwhile. */
static void test_fifo_mode_handshake(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    SioLpt lpt = peer.lpt;

    peer_expect(&peer, "\x00", 1);
    peer_set_status(&peer, READY & ~SIO_LPT_NBUSY);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    fill(lpt, 3);
    assert_flags(lpt, 0);
    assert_reg(lpt, SIO_LPT_DATA, 0x00);

    peer_set_status(&peer, READY);
    assert_flags(lpt, SIO_ECR_EMPTY);
    peer_expect(&peer, "\x01\x02\x03", 3);
}

/* PC87334 7.9.2 and note 4: in mode 011 the strobe waits for BUSY. */
static void test_forward_handshake(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    SioLpt lpt = peer.lpt;

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    fill(lpt, 2);
    assert_reg(lpt, SIO_LPT_DATA, 'a');
    peer_set_status(&peer, READY & ~SIO_LPT_NBUSY);
    assert_reg(lpt, SIO_LPT_DATA, 'a');
    peer_set_status(&peer, READY);
    assert_reg(lpt, SIO_LPT_DATA, 'b');
    assert_flags(lpt, 0);
    peer_set_status(&peer, READY & ~SIO_LPT_NBUSY);
    assert_flags(lpt, SIO_ECR_EMPTY);
}

/* PC87334 7.9.1: /AFD is low for a command, and high for data. */
static void test_command_tag(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", LOOPBACK);

    /* The plug shows /STB as SELECT and /AFD as PE, and /SLIN drives BUSY. */
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_ECP);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 0x01);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x80);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 0x02);
    for (int i = 0; i < 3; i++) {
        assert_bits(lpt, SIO_LPT_STATUS, 0x30, 0x30);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
        assert_bits(lpt, SIO_LPT_STATUS, 0x30, i == 1 ? 0x00 : 0x20);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    }
    assert_flags(lpt, SIO_ECR_EMPTY);
}

/* PC87334 7.9.3. The cable leaves the data pins at FFh, a channel address. */
static void test_reverse_drops_channel(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    SioLpt lpt = peer.lpt;

    bench_enter(lpt, SIO_ECR_ECP, true);
    peer_set_status(&peer, SIO_LPT_NBUSY);
    peer_set_status(&peer, SIO_LPT_NBUSY | SIO_LPT_NACK);
    peer_set_status(&peer, 0);
    assert_flags(lpt, SIO_ECR_EMPTY);
    peer_set_status(&peer, SIO_LPT_NACK);
    assert_reg(lpt, SIO_LPT_FIFO, 0xff);
    assert_flags(lpt, SIO_ECR_EMPTY);
}

/* PC87334 7.6.2: leaving a reverse transfer lets go of /AFD. */
static void test_reverse_request(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", LOOPBACK);

    bench_enter(lpt, SIO_ECR_ECP, true);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_PAPER_END, 0);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_PAPER_END, SIO_LPT_PAPER_END);
}

/* FDC37C669 Figure 19: 600 ns each of setup and strobe, and 500 KB/s. */
static void test_fifo_mode_timing(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, REAL, LOOPBACK);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_FIFO);
    fill(lpt, 16);
    sio_clock_step(m, 599);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_SELECT, SIO_LPT_SELECT);
    sio_clock_step(m, 101);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_SELECT, 0);
    sio_clock_step(m, 600);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_SELECT, 0);
    sio_clock_step(m, 30 * US - 1300);
    assert_flags(lpt, 0);
    sio_clock_step(m, 2 * US);
    assert_flags(lpt, SIO_ECR_EMPTY);
}

void add_ecp_tests(void)
{
    sio_test_add("ecp/ecr", SIO_SUPERIOS, test_ecr);
    sio_test_add("ecp/direction", SIO_SUPERIOS, test_direction);
    sio_test_add("ecp/test-fifo", SIO_SUPERIOS, test_test_fifo);
    sio_test_add("ecp/thresholds", SIO_SUPERIOS, test_thresholds);
    sio_test_add("ecp/service", SIO_SUPERIOS, test_service_interrupt);
    sio_test_add("ecp/error", SIO_SUPERIOS, test_error_interrupt);
    sio_test_add("ecp/cnfg", SIO_SUPERIOS, test_configuration_registers);
    sio_test_add("ecp/fifo-mode", SIO_SUPERIOS, test_fifo_mode_handshake);
    sio_test_add("ecp/forward", SIO_SUPERIOS, test_forward_handshake);
    sio_test_add("ecp/command-tag", SIO_SUPERIOS, test_command_tag);
    sio_test_add("ecp/channel", SIO_SUPERIOS, test_reverse_drops_channel);
    sio_test_add("ecp/reverse-request", SIO_SUPERIOS, test_reverse_request);
    sio_test_add("ecp/fifo-mode-timing", SIO_SMSC, test_fifo_mode_timing);
}
