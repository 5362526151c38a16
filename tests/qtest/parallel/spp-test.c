/*
 * The data, status and control registers.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

static void assert_reset_values(SioLpt lpt)
{
    bool national = lpt.m->chip == SIO_PC87334;

    assert_reg(lpt, SIO_LPT_DATA, 0x00);
    assert_reg(lpt, SIO_LPT_STATUS, national ? 0xcf : 0xc8);
    assert_reg(lpt, SIO_LPT_CONTROL, national ? 0xe0 : 0x00);
}

/* PC87334 7.2 to 7.4 and its pin table; FDC37C669 Data, Status, Control Port. */
static void test_reset_values(SioMachine *m)
{
    SioLpt lpt = { m, SIO_LPT_BASE };

    sio_machine_start(m, "", " ");
    assert_reset_values(lpt);

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1f);
    sio_machine_reset(m);
    assert_reset_values(lpt);
}

/* PC87334 7.4: bits 7-5 read 1. FDC37C669 Control Port: bits 7-6 read 0. */
static void test_control_reads_back(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_BIDIRECTIONAL, "", "");
    bool national = m->chip == SIO_PC87334;

    for (unsigned bit = 1; bit <= 0x80; bit <<= 1) {
        sio_lpt_out(lpt, SIO_LPT_CONTROL, bit);
        assert_reg(lpt, SIO_LPT_CONTROL, national ? bit | 0xe0 : bit & 0x3f);
    }
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x04);
    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    assert_reg(lpt, SIO_LPT_CONTROL, national ? 0xc4 : 0x04);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x24);
    assert_reg(lpt, SIO_LPT_CONTROL, national ? 0xe4 : 0x24);
}

/* PC87334 7.4: /STB, /AFD and /SLIN are inverted, and /INIT is not. */
static void test_control_polarity(SioMachine *m)
{
    static const uint8_t status[][2] = {
        { 0x00, 0x30 }, { 0x01, 0x20 }, { 0x02, 0x10 },
        { 0x04, 0x70 }, { 0x08, 0xb0 },
    };
    SioLpt lpt = bench_start(m, SIO_LPT_PRINTER, "", LOOPBACK);

    for (size_t i = 0; i < ARRAY_SIZE(status); i++) {
        sio_lpt_out(lpt, SIO_LPT_CONTROL, status[i][0]);
        assert_status(lpt, status[i][1]);
    }
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x01);
    assert_status(lpt, 0xb8);
}

/* PC87334 7.3: only BUSY is inverted, and the register is read-only. */
static void test_status_follows_pins(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_PRINTER, "", LOOPBACK ",wiring=data");
    uint8_t low_bits = m->chip == SIO_PC87334 ? 0x07 : 0x00;

    for (unsigned data = 0; data < 0x20; data++) {
        sio_lpt_out(lpt, SIO_LPT_DATA, data);
        sio_lpt_out(lpt, SIO_LPT_STATUS, ~data);
        assert_reg(lpt, SIO_LPT_STATUS, ((data << 3) ^ 0x80) | low_bits);
    }
}

/* PC87334 Table 7-3; FDC37C669 Control Port, bit 5. */
static void test_direction(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_PRINTER, "", LOOPBACK ",wiring=data");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_REVERSE);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0xa1);
    assert_reg(lpt, SIO_LPT_DATA, 0xa1);
    assert_status(lpt, 0x88);

    sio_lpt_configure(lpt, SIO_LPT_BIDIRECTIONAL);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x42);
    assert_reg(lpt, SIO_LPT_DATA, 0xff);
    assert_status(lpt, 0x78);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    assert_reg(lpt, SIO_LPT_DATA, 0x42);
    assert_status(lpt, 0x90);
}

/* PC87334 7.4: a pin that is let go can be forced from outside. */
static void test_peripheral_overrides_control(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_PRINTER, "", "superio-laplink");

    sio_lpt_out(peer.lpt, SIO_LPT_CONTROL, SIO_LPT_NINIT);
    peer_send(&peer, "\x00", 1);
    assert_reg(peer.lpt, SIO_LPT_CONTROL, 0xec);
    peer_send(&peer, "\x20", 1);
    assert_reg(peer.lpt, SIO_LPT_CONTROL, 0xe4);
}

/* PC87334 Table 2-10; FDC37C669 Table 51. */
static void test_ports_of_each_mode(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_EPP_1_9, "", EPP_REGISTERS);

    for (SioLptMode mode = 0; mode <= SIO_LPT_ECP; mode++) {
        sio_lpt_configure(lpt, mode);
        assert_reg(lpt, SIO_LPT_ECR, mode == SIO_LPT_ECP ? 0x15 : 0xff);
        if (mode != SIO_LPT_EPP_1_7) {
            for (unsigned reg = SIO_LPT_EPP_DATA; reg < 8; reg++) {
                assert_reg(lpt, reg, mode == SIO_LPT_EPP_1_9 ? 0x00 : 0xff);
            }
        }
    }
}

/* FDC37C669 Table 48: CR04's mode counts only while CR01.3 is clear. */
static void test_printer_mode_overrides_cr04(SioMachine *m)
{
    SioLpt lpt = bench_start(m, SIO_LPT_ECP, "", "");

    sio_config_update(m, 0x01, 0x08, 0x08);
    assert_reg(lpt, SIO_LPT_ECR, 0xff);
}

void add_spp_tests(void)
{
    sio_test_add("spp/reset-values", SIO_SUPERIOS, test_reset_values);
    sio_test_add("spp/control-reads-back", SIO_SUPERIOS,
                 test_control_reads_back);
    sio_test_add("spp/control-polarity", SIO_SUPERIOS, test_control_polarity);
    sio_test_add("spp/status", SIO_SUPERIOS, test_status_follows_pins);
    sio_test_add("spp/direction", SIO_SUPERIOS, test_direction);
    sio_test_add("spp/override", SIO_PC87334,
                 test_peripheral_overrides_control);
    sio_test_add("spp/ports", SIO_SUPERIOS, test_ports_of_each_mode);
    sio_test_add("spp/printer-mode", SIO_SMSC,
                 test_printer_mode_overrides_cr04);
}
