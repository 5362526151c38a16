/*
 * The LPC47N227's runtime registers (Tables 52 and 53): GPIO, SMI and PME.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define RUNTIME_PATH SIO_CHIP_PATH "/runtime"

enum {
    PME_STS = 0x800,
    PME_EN,
    PME_STS1,
    PME_STS2,
    PME_STS3,
    PME_EN1,
    PME_EN2,
    PME_EN3,
    SMI_STS1,
    SMI_STS2,
    SMI_EN1,
    SMI_EN2,
    GP1,
    GP2,
    GP3,
    GP4,
};

enum {
    LINE_GP12 = 2,
    LINE_GP23 = 11,
    LINE_GP30 = 13,
    PINS = 29,
    LINE_PME = 29
};

static void start(SioMachine *m, const char *props, const char *args)
{
    sio_machine_start(m, props, "%s", args);
    qtest_irq_intercept_out(m->qts, RUNTIME_PATH);
    sio_config_set(m, 0x30, PME_STS / 16);
}

static void drive(SioMachine *m, int line, bool level)
{
    qtest_set_irq_in(m->qts, RUNTIME_PATH, NULL, line, level);
}

static int bank_of(int line)
{
    return line < 8 ? 0 : line < 13 ? 1 : line < 21 ? 2 : 3;
}

static uint8_t bit_of(int line)
{
    return 1 << (line < 13 ? line % 8 : (line - 13) % 8);
}

static void test_registers(SioMachine *m)
{
    static const uint8_t ones[16] = { 0x00, 0x01, 0x00, 0x00, 0x00, 0xff,
                                      0x7f, 0xff, 0x00, 0x01, 0xff, 0xff };

    sio_machine_start(m, "", "-machine smm=off");
    assert_port(m, PME_STS, 0xff);
    sio_config_set(m, 0x30, PME_STS / 16);
    for (int i = 0; i < 16; i++) {
        assert_port(m, PME_STS + i, PME_STS + i == SMI_STS2);
    }
    for (int i = 0; i < 16; i++) {
        sio_outb(m, PME_STS + i, 0xff);
        assert_port(m, PME_STS + i, ones[i]);
    }
    assert_port(m, PME_STS + 16, 0xff);

    /* Standby power keeps them through a reset. */
    sio_machine_reset(m);
    sio_config_set(m, 0x30, PME_STS / 16);
    assert_port(m, PME_EN2, 0x7f);
}

/* Table 49 */
static void test_inputs(SioMachine *m)
{
    start(m, "", "");
    for (int line = 0; line < PINS; line++) {
        drive(m, line, true);
        for (int bank = 0; bank < 4; bank++) {
            assert_port(m, GP1 + bank,
                        bank == bank_of(line) ? bit_of(line) : 0);
        }
        sio_config_set(m, 0x32 + 2 * bank_of(line), bit_of(line));
        assert_port(m, GP1 + bank_of(line), 0);
        sio_config_set(m, 0x32 + 2 * bank_of(line), 0);
        drive(m, line, false);
    }
}

static void test_outputs(SioMachine *m)
{
    start(m, "", "");
    for (int line = 0; line < PINS; line++) {
        int bank = bank_of(line);

        sio_config_set(m, 0x31 + 2 * bank, bit_of(line));
        sio_outb(m, GP1 + bank, 0xff);
        assert_port(m, GP1 + bank, bit_of(line));
        for (int other = 0; other < PINS; other++) {
            g_assert_cmpint(qtest_get_irq(m->qts, other), ==, other == line);
        }
        sio_config_set(m, 0x32 + 2 * bank, bit_of(line));
        g_assert_false(qtest_get_irq(m->qts, line));
        sio_outb(m, GP1 + bank, 0x00);
        sio_config_set(m, 0x32 + 2 * bank, 0);
        sio_config_set(m, 0x31 + 2 * bank, 0);
    }
}

/* Table 109: an open-drain output can be pulled low from outside. */
static void test_open_drain(SioMachine *m)
{
    start(m, "", "");
    sio_config_set(m, 0x31, 0x04);
    sio_outb(m, GP1, 0x04);
    sio_qom_set(m, "", "gp12", "off");
    assert_property(m, "", "gp12", NULL, "true");
    sio_config_set(m, 0x39, 0x81);
    assert_property(m, "", "gp12", NULL, "false");
}

/* Each pin's status bits, which latch whatever the enables say. */
static void test_events(SioMachine *m)
{
    start(m, "", "");
    for (int line = 0; line < PINS; line++) {
        int bank = bank_of(line);
        uint8_t bit = bit_of(line);

        drive(m, line, true);
        assert_port(m, PME_STS1, bank == 0 ? bit : 0);
        assert_port(m, PME_STS2, bank == 1 ? bit << 2 : 0);
        assert_port(m, PME_STS3, bank == 2 ? bit : 0);
        assert_port(m, SMI_STS1, bank == 0 ? bit : 0);
        assert_port(m, SMI_STS2, 1 | (bank == 1 ? (bit & 0x18) << 1 : 0));
        for (int reg = PME_STS1; reg <= PME_STS3; reg++) {
            sio_outb(m, reg, 0xff);
        }
        sio_outb(m, SMI_STS1, 0xff);
        sio_outb(m, SMI_STS2, 0xff);
        drive(m, line, false);
    }
}

/* The polarity chooses the edge, and FDC_PP has both (Table 103). */
static void test_edges(SioMachine *m)
{
    start(m, "", "");
    sio_config_set(m, 0x36, 0x01);
    drive(m, LINE_GP30, true);
    assert_port(m, PME_STS3, 0x00);
    drive(m, LINE_GP30, false);
    sio_outb(m, PME_STS3, 0x00);
    assert_port(m, PME_STS3, 0x01);

    sio_config_set(m, 0x33, 0x40);
    for (int level = 1; level >= 0; level--) {
        drive(m, LINE_GP23, level);
        assert_port(m, PME_STS2, 0x20);
        sio_outb(m, PME_STS2, 0x20);
    }
}

/* "PME Support": the pin is active low. */
static void test_pme(SioMachine *m)
{
    start(m, "", "");
    drive(m, LINE_GP30, true);
    assert_port(m, PME_STS, 0);
    sio_outb(m, PME_EN3, 0x01);
    assert_port(m, PME_STS, 1);
    g_assert_true(qtest_get_irq(m->qts, LINE_PME));
    sio_outb(m, PME_EN, 1);
    g_assert_false(qtest_get_irq(m->qts, LINE_PME));

    /* It cannot be cleared before its source. */
    sio_outb(m, PME_STS, 1);
    sio_outb(m, PME_STS3, 0x01);
    assert_port(m, PME_STS, 1);
    sio_outb(m, PME_STS, 1);
    g_assert_true(qtest_get_irq(m->qts, LINE_PME));
    sio_config_set(m, 0x34, 0x20);
    g_assert_false(qtest_get_irq(m->qts, LINE_PME));
}

static void test_ring(SioMachine *m)
{
    start(m, "", "");
    sio_qom_set(m, "uart1", "modem-lines", "ri");
    assert_port(m, PME_STS2, 0x02);
    sio_outb(m, PME_STS2, 0x02);
    sio_qom_set(m, "uart0", "modem-lines", "ri");
    assert_port(m, PME_STS2, 0x01);
}

static void test_pme_wakes(SioMachine *m)
{
    start(m, "", "");
    sio_outb(m, PME_EN1, 0x01);
    sio_outb(m, PME_EN, 1);

    sio_machine_suspend(m);

    drive(m, 0, true);
    qtest_qmp_eventwait(m->qts, "WAKEUP");
}

/* SMI_STS2 follows the functions, and ignores writes to those bits. */
static void test_smi_sources(SioMachine *m)
{
    start(m, "", "");
    uart_interrupt(m, 0x2f8, true);
    assert_port(m, SMI_STS2, 0x03);
    uart_interrupt(m, 0x3f8, true);
    uart_interrupt(m, 0x2f8, false);
    assert_port(m, SMI_STS2, 0x05);
    sio_outb(m, 0x3f2, 0x0c);
    sio_clock_step(m, 10000000);
    sio_outb(m, SMI_STS2, 0xff);
    assert_port(m, SMI_STS2, 0x0d);
}

/* Table 52, note 1; "FDC on Parallel Port Pin", note */
static void test_parallel_smi(SioMachine *m)
{
    start(m, "", "-machine smm=off");
    sio_config_set(m, 0x31, 0x04);
    sio_config_set(m, 0x33, 0x80);
    sio_config_update(m, 0x01, 0x04, 0x00);
    assert_port(m, SMI_STS2, 0x01);
    sio_outb(m, SMI_EN2, 0x81);
    g_assert_false(qtest_get_irq(m->qts, LINE_GP12));
    sio_config_set(m, 0x04, 0x04);
    g_assert_true(qtest_get_irq(m->qts, LINE_GP12));
}

/* Table 100: from 100h to FF0h, on all 16 address bits. */
static void test_base(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x30, 0xff);
    assert_port(m, 0xff9, 0x01);
    assert_port(m, 0x1ff9, 0xff);
    sio_config_set(m, 0x30, 0x10);
    assert_port(m, 0x109, 0x01);
    sio_config_set(m, 0x30, 0x0e);
    assert_port(m, 0x0e9, 0xff);
}

/* "System Management Interrupt": nIO_SMI is active low unless inverted. */
static void test_smi_pin(SioMachine *m)
{
    start(m, "", "-machine smm=off");
    sio_config_set(m, 0x31, 0x04);
    sio_config_set(m, 0x33, 0x80);
    sio_outb(m, SMI_EN1, 0x01);
    drive(m, 0, true);
    g_assert_true(qtest_get_irq(m->qts, LINE_GP12));
    sio_outb(m, SMI_EN2, 0x80);
    g_assert_false(qtest_get_irq(m->qts, LINE_GP12));
    sio_config_set(m, 0x32, 0x04);
    g_assert_true(qtest_get_irq(m->qts, LINE_GP12));
    sio_outb(m, SMI_STS1, 0x01);
    g_assert_false(qtest_get_irq(m->qts, LINE_GP12));
}

/*
 * A real CPU counts its starts at 5001h and halts in a ROM. Its SMI handler
 * counts each entry at 5000h.
 */
static void start_with_smi_handler(SioMachine *m)
{
    static const uint8_t code[] = { 0xfe, 0x06, 0x01, 0x50 };
    static const uint8_t handler[] = {
        0xfe, 0x06, 0x00, 0x50, /* inc byte [5000h] */
        0x0f, 0xaa,             /* rsm */
    };

    start_with_code(m, code, sizeof(code));
    sio_config_set(m, 0x30, PME_STS / 16);
    qtest_memwrite(m->qts, 0x38000, handler, sizeof(handler));
    wait_for_byte(m, 0x5001, 1);
}

/* Table 93 holds this SMI back, until the reset sets CR29 again. */
static void test_no_smi_from_reset(SioMachine *m)
{
    start_with_smi_handler(m);
    sio_config_set(m, 0x29, 0x00);
    sio_outb(m, SMI_EN1, 0x01);
    sio_outb(m, SMI_EN2, 0x40);
    drive(m, 0, true);
    sio_machine_reset(m);
    wait_for_byte(m, 0x5001, 2);
    g_assert_cmpuint(qtest_readb(m->qts, 0x5000), ==, 0);
}

static void test_smi_reaches_cpu(SioMachine *m)
{
    start_with_smi_handler(m);
    sio_outb(m, SMI_EN1, 0x01);

    /* First by the serial IRQ line, and then by the pin. */
    sio_outb(m, SMI_EN2, 0x40);
    for (int count = 1; count <= 2; count++) {
        drive(m, 0, true);
        wait_for_byte(m, 0x5000, count);
        drive(m, 0, false);
        sio_outb(m, SMI_STS1, 0x01);
        sio_config_set(m, 0x31, 0x04);
        sio_config_set(m, 0x33, 0x80);
        sio_outb(m, SMI_EN2, 0x80);
    }
    g_assert_cmpuint(qtest_readb(m->qts, 0x5000), ==, 2);
}

void add_runtime_tests(void)
{
    sio_test_add("runtime/registers", SIO_LPC47N227, test_registers);
    sio_test_add("runtime/inputs", SIO_LPC47N227, test_inputs);
    sio_test_add("runtime/outputs", SIO_LPC47N227, test_outputs);
    sio_test_add("runtime/open-drain", SIO_LPC47N227, test_open_drain);
    sio_test_add("runtime/events", SIO_LPC47N227, test_events);
    sio_test_add("runtime/edges", SIO_LPC47N227, test_edges);
    sio_test_add("runtime/pme", SIO_LPC47N227, test_pme);
    sio_test_add("runtime/ring", SIO_LPC47N227, test_ring);
    sio_test_add("runtime/pme-wakes", SIO_LPC47N227, test_pme_wakes);
    sio_test_add("runtime/smi-sources", SIO_LPC47N227, test_smi_sources);
    sio_test_add("runtime/parallel-smi", SIO_LPC47N227, test_parallel_smi);
    sio_test_add("runtime/base", SIO_LPC47N227, test_base);
    sio_test_add("runtime/smi-pin", SIO_LPC47N227, test_smi_pin);
    sio_test_add("runtime/no-smi-from-reset", SIO_LPC47N227,
                 test_no_smi_from_reset);
    sio_test_add("runtime/smi-reaches-cpu", SIO_LPC47N227,
                 test_smi_reaches_cpu);
}
