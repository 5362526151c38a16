/*
 * A port that is powered down, or whose connector is taken away.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define BLOCKED 0x48

/* Nothing prints, and no interrupt comes. */
static void assert_cut_off(SioLpt lpt)
{
    sio_lpt_out(lpt, SIO_LPT_DATA, '!');
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1d);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x1c);
    assert_no_edge(lpt);
    assert_printed_text(lpt.m, "");
}

static void assert_prints_again(SioLpt lpt)
{
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    sio_lpt_print(lpt, "ok", 2);
    assert_printed_text(lpt.m, "ok");
}

/* PC87334 2.5.4, bit 3. */
static void test_floating(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    sio_config_update(m, SIO_FCR, 0x08, 0x08);
    assert_status(lpt, BLOCKED);
    assert_cut_off(lpt);
    sio_config_update(m, SIO_FCR, 0x08, 0);
    assert_prints_again(lpt);
}

/* PC87334 2.5.6, bit 6: only that bit makes power-down block the pins. */
static void test_power_down_blocks(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    sio_config_update(m, SIO_PMC, 0x40, 0x40);
    assert_status(lpt, READY);
    sio_config_update(m, SIO_PTR, 0x01, 0x01);
    assert_status(lpt, BLOCKED);
    assert_cut_off(lpt);
    sio_config_update(m, SIO_PMC, 0x40, 0);
    assert_prints_again(lpt);
}

/* PC87334 7.6.2 and 2.5.5, bit 3. */
static void test_frozen_clock(SioMachine *m)
{
    g_auto(Peer) peer = peer_start(m, SIO_LPT_ECP, "", "superio-laplink");
    SioLpt lpt = peer.lpt;

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_TEST);
    sio_lpt_out(lpt, SIO_LPT_FIFO, 'a');
    sio_config_update(m, SIO_PTR, 0x01, 0x01);
    assert_reg(lpt, SIO_LPT_ECR, 0xd3);
    sio_lpt_in(lpt, SIO_LPT_FIFO);
    sio_lpt_out(lpt, SIO_LPT_FIFO, '!');

    sio_lpt_out(lpt, SIO_LPT_ECR, SIO_ECR_TEST);
    peer_set_status(&peer, SIO_LPT_NACK);
    bench_dma_send(lpt, "b", 1);
    assert_no_edge(lpt);
    g_assert_cmpuint(sio_8237_residue(m, SIO_LPT_DMA), ==, 1);

    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
    peer_set_status(&peer, 0);
    peer_set_status(&peer, SIO_LPT_NACK);
    assert_edge(lpt);

    sio_config_update(m, SIO_PCR, 0x08, 0x08);
    assert_edge(lpt);
    assert_reg(lpt, SIO_LPT_FIFO, 'a');
    assert_reg(lpt, SIO_LPT_FIFO, 'b');
    assert_reg(lpt, SIO_LPT_ECR, 0xcd);
}

/* PC87334 2.5.1: a disabled port keeps its registers. */
static void test_disabled(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    sio_config_update(m, SIO_FER, 0x01, 0);
    assert_reg(lpt, SIO_LPT_DATA, 0xff);
    assert_cut_off(lpt);
    sio_config_update(m, SIO_FER, 0x01, 0x01);
    assert_reg(lpt, SIO_LPT_DATA, 0x5a);
}

/* PC87334 7.5, the multiplexor: PNF low means a drive, and high a printer. */
static void test_multiplexor(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_BIDIRECTIONAL, "pnf=off");

    assert_status(lpt, READY);
    sio_config_update(m, SIO_FCR, 0x04, 0x04);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x2b);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    assert_reg(lpt, SIO_LPT_DATA, 0x5a);
    assert_reg(lpt, SIO_LPT_CONTROL, 0xeb);
    assert_status(lpt, BLOCKED);
    assert_cut_off(lpt);

    sio_qom_set(m, "", "pnf", "on");
    assert_prints_again(lpt);
}

/* Asks for a service interrupt and for DMA, and checks that neither comes. */
static void assert_no_requests(SioLpt lpt)
{
    sio_lpt_out(lpt, SIO_LPT_ECR, SIO_ECR_TEST);
    assert_no_edge(lpt);
    bench_dma_send(lpt, "abc", 3);
    g_assert_cmpuint(sio_8237_residue(lpt.m, SIO_LPT_DMA), ==, 3);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
}

/* SMSC's Parallel Port Floppy Disk Controller. */
static void test_floppy_on_connector(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    for (uint8_t ppfd = 0x04; ppfd <= 0x08; ppfd += 0x04) {
        sio_config_update(m, 0x04, 0x0c, ppfd);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x2b);
        sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
        assert_reg(lpt, SIO_LPT_DATA, 0x5a);
        assert_reg(lpt, SIO_LPT_STATUS, BLOCKED);
        assert_reg(lpt, SIO_LPT_CONTROL, 0x24);
        assert_cut_off(lpt);
        assert_no_requests(lpt);
    }
    sio_config_update(m, 0x04, 0x0c, 0);
    assert_prints_again(lpt);
}

/* SMSC's CR01, bit 2. What the registers then do is our choice. */
static void test_power_bit(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");
    bool dead = m->chip == SIO_LPC47N227;

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    sio_config_update(m, 0x01, 0x04, 0);
    assert_reg(lpt, SIO_LPT_DATA, dead ? 0xff : 0x5a);
    assert_reg(lpt, SIO_LPT_ECR, dead ? 0xff : 0x15);
    assert_cut_off(lpt);
    assert_no_requests(lpt);

    sio_config_update(m, 0x01, 0x04, 0x04);
    assert_reg(lpt, SIO_LPT_DATA, dead ? 0x5a : '!');
    assert_prints_again(lpt);
}

/* LPC47N227 Table 42: with a drive on the connector, CR01.2 does not matter. */
static void test_floppy_without_power(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_PRINTER, "");

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x5a);
    sio_config_update(m, 0x04, 0x0c, 0x04);
    sio_config_update(m, 0x01, 0x04, 0);
    assert_reg(lpt, SIO_LPT_DATA, 0x5a);
    assert_reg(lpt, SIO_LPT_STATUS, BLOCKED);
    assert_reg(lpt, SIO_LPT_CONTROL, 0x04);
}

/* PC87334 7.5: the multiplexor takes the pins, and the ECP works on. */
static void test_ecp_behind_multiplexor(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "pnf=off");

    sio_config_update(m, SIO_FCR, 0x04, 0x04);
    sio_lpt_out(lpt, SIO_LPT_ECR, 0xd0);
    assert_reg(lpt, SIO_LPT_ECR, 0xd5);
    assert_edge(lpt);
}

/* PC87334 7.7: only modes 000 and 010 force the direction bit. */
static void test_direction_survives_disabling(SioMachine *m)
{
    SioLpt lpt = bench_start_printer(m, SIO_LPT_ECP, "");

    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0x24);
    sio_config_update(m, SIO_PCR, 0x04, 0x00);
    sio_config_update(m, SIO_PCR, 0x04, 0x04);
    assert_reg(lpt, SIO_LPT_CONTROL, 0xe4);
}

void add_power_tests(void)
{
    sio_test_add("power/floating", SIO_PC87334, test_floating);
    sio_test_add("power/blocks", SIO_PC87334, test_power_down_blocks);
    sio_test_add("power/frozen-clock", SIO_PC87334, test_frozen_clock);
    sio_test_add("power/disabled", SIO_PC87334, test_disabled);
    sio_test_add("power/multiplexor", SIO_PC87334, test_multiplexor);
    sio_test_add("power/floppy", SIO_SMSC, test_floppy_on_connector);
    sio_test_add("power/power-bit", SIO_SMSC, test_power_bit);
    sio_test_add("power/floppy-unpowered", SIO_SMSC, test_floppy_without_power);
    sio_test_add("power/multiplexor-ecp", SIO_PC87334,
                 test_ecp_behind_multiplexor);
    sio_test_add("power/direction", SIO_PC87334,
                 test_direction_survives_disabling);
}
