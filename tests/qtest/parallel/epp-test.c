/*
 * EPP 1.7 and 1.9.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define FORWARD SIO_LPT_NINIT
#define BACKWARD (SIO_LPT_NINIT | SIO_LPT_REVERSE)

#define assert_timeout(lpt, value) \
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT, value)

static void set_address(SioLpt lpt, uint8_t address)
{
    sio_lpt_out(lpt, SIO_LPT_CONTROL, FORWARD);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, address);
}

/* Clears the timeout in each of the ways that a chip may ask for. */
static bool take_timeout(SioLpt lpt)
{
    uint8_t status = sio_lpt_in(lpt, SIO_LPT_STATUS);

    sio_lpt_out(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT);
    return status & SIO_LPT_TIMEOUT;
}

/* PC87334 Table 7-5: a wide access is two or four cycles, low byte first. */
static void test_cycles(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_7, "", EPP_REGISTERS);
    uint16_t data_port = lpt.base + SIO_LPT_EPP_DATA;

    for (SioLptMode mode = SIO_LPT_EPP_1_7; mode <= SIO_LPT_EPP_1_9; mode++) {
        uint8_t first = mode * 0x20;

        sio_lpt_configure(lpt, mode);
        set_address(lpt, first);
        qtest_outl(m->qts, data_port, 0x44332211);
        qtest_outw(m->qts, data_port, 0x6655);
        sio_lpt_out(lpt, SIO_LPT_EPP_DATA + 3, 0x77);

        set_address(lpt, first);
        if (mode == SIO_LPT_EPP_1_7 && m->chip != SIO_PC87334) {
            sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
        }
        assert_reg(lpt, SIO_LPT_EPP_DATA + 1, 0x11);
        g_assert_cmphex(qtest_inw(m->qts, data_port), ==, 0x3322);
        g_assert_cmphex(qtest_inl(m->qts, data_port), ==, 0x77665544);
        assert_reg(lpt, SIO_LPT_EPP_ADDRESS, first + 7);
        assert_timeout(lpt, 0);
    }
    assert_log_quiet(m);
}

/* PC87334 7.5: only EPP 1.9 wants /WAIT low before it strobes. */
static void test_wait_line(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_EPP_1_7, "", "superio-laplink");
    SioLpt lpt = peer.lpt;

    peer_expect(&peer, "\x20", 1);
    peer_set_status(&peer, READY & ~SIO_LPT_NBUSY);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x01);
    peer_expect(&peer, "\x21\x01\x21", 3);
    g_assert_false(take_timeout(lpt));

    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x02);
    g_assert_true(take_timeout(lpt));

    peer_set_status(&peer, READY);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x03);
    peer_expect(&peer, "\x22\x23\x03\x23", 4);
    g_assert_true(take_timeout(lpt));

    sio_lpt_configure(lpt, SIO_LPT_EPP_1_7);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x04);
    g_assert_true(take_timeout(lpt));
}

static void assert_read_clears_timeout(SioLpt lpt)
{
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0xff);
    sio_lpt_out(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT);
    assert_timeout(lpt, 1);
    assert_timeout(lpt, 0);
}

static void assert_write_clears_timeout(SioLpt lpt)
{
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0);
    assert_timeout(lpt, 1);
    sio_lpt_out(lpt, SIO_LPT_STATUS, 0xfe);
    assert_timeout(lpt, 1);
    sio_lpt_out(lpt, SIO_LPT_STATUS, SIO_LPT_TIMEOUT);
    assert_timeout(lpt, 0);
}

/* PC87334 7.3; the Status Port of the other two; LPC47N227 CR21 bit 2. */
static void test_timeout_clearing(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "parallel-mode=epp", "");

    assert_timeout(lpt, 0);
    if (m->chip != SIO_FDC37C669) {
        assert_read_clears_timeout(lpt);
    }
    if (m->chip == SIO_LPC47N227) {
        sio_config_set(m, 0x21, 0x04);
    }
    if (m->chip != SIO_PC87334) {
        assert_write_clears_timeout(lpt);
    }

    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0);
    sio_lpt_configure(lpt, SIO_LPT_BIDIRECTIONAL);
    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    assert_timeout(lpt, m->chip != SIO_PC87334);

    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0);
    sio_machine_reset(m);
    assert_timeout(lpt, 0);
}

/* PC87334 2.5.7 and 7.4: it takes both TUP bit 2 and CTR bit 4. */
static void test_timeout_interrupt(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "", "");

    for (unsigned bits = 0; bits < 4; bits++) {
        sio_config_update(m, SIO_TUP, 0x04, bits & 1 ? 0x04 : 0);
        sio_lpt_out(lpt, SIO_LPT_CONTROL,
                    FORWARD | (bits & 2 ? SIO_LPT_IRQ_ENABLE : 0));
        sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0);
        g_assert_cmpint(sio_irq_take(m, SIO_LPT_IRQ), ==, bits == 3);
    }
}

/* PC87334 7.5: PTR bit 7 hands the direction to CTR bit 5. */
static void test_manual_direction(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_7, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x10);
    assert_reg(lpt, SIO_LPT_DATA, 0x10);

    sio_config_update(m, SIO_PTR, 0x80, 0x80);
    assert_reg(lpt, SIO_LPT_DATA, 0xff);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x20);
    assert_logged(m, "EPP write against the direction bit", "7.5");
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x10);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, FORWARD);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x20);
    assert_log_quiet(m);
    sio_config_update(m, SIO_PCR, 0x02, 0x02);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x20);
    assert_logged(m, "EPP read against the direction bit", "7.5");
}

/* FDC37C669 EPP 1.9 Operation: PCD and STROBE override the access. */
static void test_control_overrides_1_9(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 0x5a);
    assert_logged(m, "ran a read cycle", "EPP 1.9 Operation");
    assert_timeout(lpt, 0);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, FORWARD | SIO_LPT_STROBE);
    sio_lpt_in(lpt, SIO_LPT_EPP_DATA);
    assert_logged(m, "ran a write cycle", "EPP 1.9 Operation");

    set_address(lpt, 0);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0x00);
    assert_reg(lpt, SIO_LPT_EPP_DATA, 0x5a);
}

/* FDC37C669 EPP 1.7 Operation: PCD alone drives /WRITE. */
static void test_direction_bit_1_7(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_7, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x33);
    sio_lpt_in(lpt, SIO_LPT_EPP_ADDRESS);
    assert_logged(m, "ran a write cycle", "EPP 1.7 Operation");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x44);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x33);
    assert_reg(lpt, SIO_LPT_DATA, 0xff);
}

/* FDC37C669 Table 41: ECR mode 100 is EPP if CR04 allows it. */
static void test_ecr_mode_100(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP_EPP, "", EPP_REGISTERS);

    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x21);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0xff);

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_EPP);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x00);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x21);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x21);
    assert_log_quiet(m);

    sio_lpt_configure(lpt, SIO_LPT_ECP);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0xff);
}

/* CR04, bits 1-0: 11 is ECP and EPP. */
static void test_preconfigured_with_ecp(SioMachine *m)
{
    SioLpt lpt = { m, SIO_LPT_BASE };

    sio_machine_start(m, "parallel-mode=ecp+epp", EPP_REGISTERS);
    g_assert_cmphex(sio_config_get(m, 0x04), ==, 0x03);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_EPP);
    sio_lpt_out(lpt, SIO_LPT_EPP_ADDRESS, 0x21);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, BACKWARD);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0x21);
}

/*
 * Without EPP in CR04, mode 100 runs no cycles (LPC47N227 Table 39), and its
 * data register is undefined (Table 38). The PC87334 reserves the mode.
 */
static void test_ecr_mode_100_without_epp(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", EPP_REGISTERS);
    bool smsc = m->chip & SIO_SMSC;
    g_autofree char *log = NULL;

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_EPP);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0xff);
    assert_log_quiet(m);

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    assert_reg(lpt, SIO_LPT_DATA, smsc ? 0x5a : 0x00);
    log = sio_machine_log(m);
    g_assert_nonnull(strstr(log, smsc ? "is undefined" : "is ignored"));
}

/* PC87334 7.5 and Table 7-7: 3BCh has room for ECP, but not for EPP. */
static void test_base_3bc(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "", EPP_REGISTERS);

    sio_config_update(m, SIO_FAR, 0x03, 0x01);
    assert_logged(m, "EPP enabled at a base that is no multiple of 8", "7.5");
    lpt.base = 0x3bc;
    assert_reg(lpt, SIO_LPT_CONTROL, 0xc4);
    assert_reg(lpt, SIO_LPT_EPP_ADDRESS, 0xff);
    sio_lpt_configure(lpt, SIO_LPT_ECP);
    assert_reg(lpt, SIO_LPT_ECR, 0x15);
}

/* FDC37C669 EPP 1.9 Operation: under STROBE, /WRITE is never released. */
static void test_strobe_holds_write(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_EPP_1_9, "");

    sio_lpt_out(lpt, SIO_LPT_DATA, 'A');
    sio_lpt_out(lpt, SIO_LPT_CONTROL, FORWARD | SIO_LPT_STROBE);
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 'B');
    sio_lpt_out(lpt, SIO_LPT_EPP_DATA, 'C');
    assert_printed_text(m, "A");
}

void add_epp_tests(void)
{
    sio_test_add("epp/cycles", SIO_SUPERIOS, test_cycles);
    sio_test_add("epp/wait-line", SIO_SUPERIOS, test_wait_line);
    sio_test_add("epp/timeout-clearing", SIO_SUPERIOS, test_timeout_clearing);
    sio_test_add("epp/timeout-interrupt", SIO_PC87334, test_timeout_interrupt);
    sio_test_add("epp/manual-direction", SIO_PC87334, test_manual_direction);
    sio_test_add("epp/overrides-1.9", SIO_SMSC, test_control_overrides_1_9);
    sio_test_add("epp/direction-1.7", SIO_SMSC, test_direction_bit_1_7);
    sio_test_add("epp/ecr-mode-100", SIO_SMSC, test_ecr_mode_100);
    sio_test_add("epp/ecr-mode-100-without-epp", SIO_SUPERIOS,
                 test_ecr_mode_100_without_epp);
    sio_test_add("epp/preconfigured-with-ecp", SIO_SMSC,
                 test_preconfigured_with_ecp);
    sio_test_add("epp/base-3bc", SIO_PC87334, test_base_3bc);
    sio_test_add("epp/strobe-holds-write", SIO_SMSC, test_strobe_holds_write);
}
