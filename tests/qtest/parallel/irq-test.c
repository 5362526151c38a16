/*
 * The interrupt from /ACK, which a loopback plug takes from D3.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define ACK_BIT 0x08

static void set_ack(SioLpt lpt, bool asserted)
{
    sio_lpt_out(lpt, SIO_LPT_DATA, asserted ? 0x01 : 0x01 | ACK_BIT);
}

static SioLpt start(SioMachine *m, SioLptMode mode)
{
    SioLpt lpt = bench_start(m, mode, "", LOOPBACK ",wiring=data");

    set_ack(lpt, false);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
    return lpt;
}

static bool irq_level(SioLpt lpt)
{
    return sio_irq_level(lpt.m, SIO_LPT_IRQ);
}

/* PC87334 7.4 and 7.12; FDC37C669 Control Port, bit 4. */
static void test_edge_for_each_ack(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_PRINTER);

    for (SioLptMode mode = 0; mode <= SIO_LPT_ECP; mode++) {
        bool at_start = m->chip == SIO_PC87334 &&
                        (mode == SIO_LPT_EPP_1_7 || mode == SIO_LPT_EPP_1_9);

        sio_lpt_configure(lpt, mode);
        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE | SIO_LPT_IRQ_ENABLE);
        assert_no_edge(lpt);
        for (int i = 0; i < 2; i++) {
            set_ack(lpt, true);
            g_assert_cmpint(sio_irq_take(m, SIO_LPT_IRQ), ==, at_start);
            set_ack(lpt, false);
            g_assert_cmpint(sio_irq_take(m, SIO_LPT_IRQ), ==, !at_start);
        }

        sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
        g_assert_false(irq_level(lpt));
        set_ack(lpt, true);
        set_ack(lpt, false);
        assert_no_edge(lpt);
    }
}

/* PC87334 7.4: in Compatible mode a status read does not move the pin. */
static void test_follows_ack(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_PRINTER);

    set_ack(lpt, true);
    set_ack(lpt, false);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ,
                m->chip == SIO_PC87334 ? SIO_LPT_NIRQ : 0);
    g_assert_true(irq_level(lpt));
    set_ack(lpt, true);
    g_assert_false(irq_level(lpt));
}

static void assert_ack_latches(SioLpt lpt)
{
    set_ack(lpt, true);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, SIO_LPT_NIRQ);
    set_ack(lpt, false);
    g_assert_true(irq_level(lpt));
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, 0);
    g_assert_false(irq_level(lpt));
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, SIO_LPT_NIRQ);
}

/* PC87334 7.3: Extended mode, or PCR bit 4, latches /ACK in status bit 2. */
static void test_latched(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_BIDIRECTIONAL);

    assert_ack_latches(lpt);
    sio_config_update(m, SIO_PCR, 0x10, 0x10);
    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    assert_ack_latches(lpt);
    sio_lpt_configure(lpt, SIO_LPT_ECP);
    assert_ack_latches(lpt);

    /* 7.7: clearing DCR bit 4 withdraws the request, and the ECR does not. */
    set_ack(lpt, true);
    set_ack(lpt, false);
    sio_lpt_set_ecr_mode(lpt, SIO_ECR_PS2);
    g_assert_true(irq_level(lpt));
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    g_assert_false(irq_level(lpt));
    set_ack(lpt, true);
    set_ack(lpt, false);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, SIO_LPT_NIRQ);
}

/* PC87334 2.5.5, bit 5. */
static void test_inverted(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_PRINTER);

    sio_config_update(m, SIO_PCR, 0x20, 0x20);
    g_assert_false(irq_level(lpt));
    set_ack(lpt, true);
    g_assert_true(irq_level(lpt));
    set_ack(lpt, false);
    g_assert_false(irq_level(lpt));

    sio_lpt_configure(lpt, SIO_LPT_BIDIRECTIONAL);
    g_assert_true(irq_level(lpt));
    set_ack(lpt, true);
    set_ack(lpt, false);
    g_assert_false(irq_level(lpt));

    sio_lpt_configure(lpt, SIO_LPT_EPP_1_9);
    sio_irq_take(m, SIO_LPT_IRQ);
    set_ack(lpt, true);
    assert_edge(lpt);
    g_assert_false(irq_level(lpt));
}

/* PC87334 2.5.5, bit 6; FDC37C669 Interrupts: the line is left for others. */
static void test_released(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_ECP);

    if (m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_PCR, 0x40, 0x40);
    }
    set_ack(lpt, true);
    set_ack(lpt, false);
    g_assert_false(irq_level(lpt));
    assert_edge(lpt);
}

/* PC87334 Table 7-4. */
static void test_reset_floats_pin(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_PRINTER);

    set_ack(lpt, true);
    set_ack(lpt, false);
    g_assert_true(irq_level(lpt));
    sio_machine_reset(m);
    g_assert_false(irq_level(lpt));
}

/* LPC47N227 Table 52, note 1: SMI_STS2 bit 0 follows /ACK. */
static void test_smi_status(SioMachine *m)
{
    const uint16_t smi_sts2 = 0x800 + 0x09;
    SioLpt lpt = start(m, SIO_LPT_PRINTER);

    sio_config_set(m, 0x30, 0x80);
    g_assert_cmphex(sio_inb(m, smi_sts2) & 1, ==, 1);
    set_ack(lpt, true);
    g_assert_cmphex(sio_inb(m, smi_sts2) & 1, ==, 0);
    sio_machine_migrate(m);
    g_assert_cmphex(sio_inb(m, smi_sts2) & 1, ==, 0);
    set_ack(lpt, false);
    g_assert_cmphex(sio_inb(m, smi_sts2) & 1, ==, 1);
}

/* A board can wire up /ACK, which is one pin. */
static void test_one_ack_output(SioMachine *m)
{
    g_autofree char *properties = NULL;

    start(m, SIO_LPT_PRINTER);
    properties = sio_machine_hmp(m, "qom-list " SIO_CHIP_PATH "/lpt");
    g_assert_nonnull(strstr(properties, "ack[0] (link<irq>)"));
    g_assert_null(strstr(properties, "ack[1]"));
}

/* PC87334 7.3: a handler that masks the interrupt still finds its cause. */
static void test_latch_outlasts_mask(SioMachine *m)
{
    SioLpt lpt = start(m, SIO_LPT_BIDIRECTIONAL);

    set_ack(lpt, true);
    set_ack(lpt, false);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, IDLE);
    g_assert_false(irq_level(lpt));
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, 0);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NIRQ, SIO_LPT_NIRQ);
}

void add_irq_tests(void)
{
    sio_test_add("irq/each-ack", SIO_SUPERIOS, test_edge_for_each_ack);
    sio_test_add("irq/follows-ack", SIO_SUPERIOS, test_follows_ack);
    sio_test_add("irq/latched", SIO_PC87334, test_latched);
    sio_test_add("irq/inverted", SIO_PC87334, test_inverted);
    sio_test_add("irq/released", SIO_SUPERIOS, test_released);
    sio_test_add("irq/reset", SIO_SUPERIOS, test_reset_floats_pin);
    sio_test_add("irq/smi-status", SIO_LPC47N227, test_smi_status);
    sio_test_add("irq/ack-output", SIO_LPC47N227, test_one_ack_output);
    sio_test_add("irq/latch-outlasts-mask", SIO_PC87334,
                 test_latch_outlasts_mask);
}
