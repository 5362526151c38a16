/*
 * What the LPC47N227's configuration has of its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

/* Table 54: one key opens it, at the port that SYSOPT chose at reset. */
static void test_strap(SioMachine *m)
{
    sio_machine_start(m, "config-port=0x4e", NO_ARGS);
    assert_config(m, 0x0d, 0xff);
    m->config_port = 0x4e;
    assert_config(m, 0x0d, 0x5a);
    assert_config(m, 0x12, 0x4e);

    sio_qom_set(m, "", "gp11", "off");
    assert_config(m, 0x0d, 0x5a);
    sio_machine_reset(m);
    m->config_port = 0x2e;
    assert_config(m, 0x12, 0x2e);
}

/* Tables 73 and 74: the ports move on the write to CR13, until a reset. */
static void test_config_moves(SioMachine *m)
{
    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    sio_config_set(m, 0x12, 0x63);
    assert_config(m, 0x12, 0x62);

    sio_outb(m, 0x2e, 0x55);
    sio_outb(m, 0x2e, 0x13);
    sio_outb(m, 0x2f, 0xfe);
    assert_port(m, 0x2e, 0xff);
    sio_machine_migrate(m);
    assert_port(m, 0x662, 0x13);
    assert_port(m, 0x663, 0x06);

    sio_machine_reset(m);
    assert_config(m, 0x12, 0x2e);
    assert_config(m, 0x13, 0x00);
}

/* Tables 90 and 93 */
static void test_serial_irq(SioMachine *m)
{
    static const uint8_t irqs[] = { 3, 5, 9, 11, 15 };

    sio_machine_start(m, "", NO_ARGS);
    uart_interrupt(m, 0x2f8, true);
    for (size_t i = 0; i < sizeof(irqs); i++) {
        sio_config_set(m, 0x28, irqs[i]);
        g_assert_cmphex(irq_levels(m), ==, 1 << irqs[i]);
    }
    sio_config_set(m, 0x29, 0x00);
    g_assert_cmphex(irq_levels(m), ==, 0);
    sio_config_set(m, 0x29, 0x80);
    g_assert_cmphex(irq_levels(m), ==, 1 << 15);
    sio_config_set(m, 0x28, 0x00);
    g_assert_cmphex(irq_levels(m), ==, 0);
}

/* Table 110, note A */
static void test_unmapped_is_silent(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_8237_mask(m, 2, true);
    sio_fd_send(&fd, "46 00 00 00 01 02 12 1B FF");
    sio_clock_step(m, 1000);
    uart_interrupt(m, 0x3f8, true);
    for (int mapped = 0; mapped < 2; mapped++) {
        sio_config_set(m, 0x20, mapped ? 0xfc : 0x3c);
        sio_config_set(m, 0x24, mapped ? 0xfe : 0x3e);
        g_assert_cmphex(irq_levels(m), ==, mapped << 4);
        g_assert_cmphex(sio_8237_status(m) & 0x40, ==, mapped << 6);
    }
}

/* Tables 75 and 76 */
static void test_shadows(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, 0x3f2, 0x0c);
    sio_outb(m, 0x3f4, 0x95);
    sio_outb(m, 0x3fa, 0xff);
    sio_outb(m, 0x2fa, 0x41);
    assert_config(m, 0x14, 0x15);
    assert_config(m, 0x15, 0xc9);
    assert_config(m, 0x16, 0x41);
}

/* Table 77 */
static void test_forced_status(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_seek(&fd, 1);
    assert_config(m, 0x17, 0x02);
    assert_port(m, 0x3f7, 0x00);
    sio_fd_expect(sio_fd_command(&fd, "04 00"), "28");

    sio_config_set(m, 0x17, 0x05);
    assert_config(m, 0x17, 0x07);
    assert_port(m, 0x3f7, 0x80);
    sio_fd_expect(sio_fd_command(&fd, "04 00"), "68");
}

/* Table 61: with its outputs floating, only the connector reaches a drive. */
static void test_outputs_float(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_config_set(m, 0x05, 0x02);
    sio_fd_expect(sio_fd_command(&fd, "04 00"), "28");
    sio_config_set(m, 0x04, 0x08);
    assert_reads_disk(&fd);
}

static bool floppy_has_connector(SioMachine *m)
{
    return (sio_inb(m, 0x379) & 0xf8) == 0x48;
}

/* "FDC on Parallel Port Pin" */
static void test_fdc_pp_pin(SioMachine *m)
{
    sio_machine_start(m, "", "-parallel null");
    sio_config_set(m, 0x33, 0x40);
    g_assert_false(floppy_has_connector(m));
    sio_config_set(m, 0x21, 0x01);
    g_assert_true(floppy_has_connector(m));
    sio_qom_set(m, "", "gp23", "on");
    g_assert_false(floppy_has_connector(m));
    sio_config_set(m, 0x34, 0x08);
    g_assert_true(floppy_has_connector(m));
    sio_config_set(m, 0x21, 0x02);
    g_assert_true(floppy_has_connector(m));

    /* The pin has to be an input. */
    sio_config_set(m, 0x33, 0x48);
    g_assert_false(floppy_has_connector(m));
}

/* Table 42: either of CR04's bits 3-2 gives the FDC the connector. */
static void test_connector_codes(SioMachine *m)
{
    sio_machine_start(m, "", "-parallel null");
    for (int code = 0; code < 4; code++) {
        sio_config_set(m, 0x04, code << 2);
        g_assert_cmpint(floppy_has_connector(m), ==, code != 0);
    }
}

/* "Routable IRQ Inputs" */
static void test_irq_inputs(SioMachine *m)
{
    sio_machine_start(m, "gp13=on", NO_ARGS);
    sio_config_set(m, 0x29, 0x85);
    sio_config_set(m, 0x2a, 0x0a);
    g_assert_cmphex(irq_levels(m), ==, 0);
    sio_config_set(m, 0x34, 0xc0);
    g_assert_cmphex(irq_levels(m), ==, 1 << 5);
    sio_qom_set(m, "", "gp14", "on");
    g_assert_cmphex(irq_levels(m), ==, 1 << 5 | 1 << 10);
    sio_config_set(m, 0x32, 0x08);
    g_assert_cmphex(irq_levels(m), ==, 1 << 10);

    /* GP14's edge is still an event, and the direction still counts. */
    sio_config_set(m, 0x30, 0x80);
    assert_port(m, 0x802, 0x10);
    assert_port(m, 0x808, 0x10);
    sio_config_set(m, 0x31, 0x10);
    g_assert_cmphex(irq_levels(m), ==, 0);
}

static bool fast_infrared_enabled(SioMachine *m)
{
    g_autoptr(QDict) all = qobject_to(QDict, sio_qom_get(m, "", "resources"));

    return qdict_get_bool(qdict_get_qdict(all, "fast-infrared"), "enabled");
}

/* Tables 95 and 96. The datasheet describes none of its registers. */
static void test_fast_infrared(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x2b, 0x6f8 / 8);
    sio_config_set(m, 0x2c, 0x01);
    assert_property(m, "", "resources", "fast-infrared",
                    "{'enabled': true, 'base': 1784, 'dma': 1}");
    assert_port(m, 0x6ff, 0xff);
    sio_outb(m, 0x6f8, 0x01);
    assert_has(sio_machine_log(m), "register 7 was read, but the engine is "
                                   "not modelled");

    /* Table 58: it has the second UART's power bit. */
    sio_config_set(m, 0x02, 0x08);
    assert_has(sio_machine_hmp(m, "info mtree -f"), "fast-infrared");
    g_assert_false(fast_infrared_enabled(m));
    sio_config_set(m, 0x02, 0x88);
    sio_config_set(m, 0x2b, 0x0f8 / 8);
    g_assert_false(fast_infrared_enabled(m));
}

void add_lpc47n227_tests(void)
{
    sio_test_add("config/strap", SIO_LPC47N227, test_strap);
    sio_test_add("config/moves", SIO_LPC47N227, test_config_moves);
    sio_test_add("config/serial-irq", SIO_LPC47N227, test_serial_irq);
    sio_test_add("config/unmapped", SIO_LPC47N227, test_unmapped_is_silent);
    sio_test_add("config/connector-codes", SIO_LPC47N227, test_connector_codes);
    sio_test_add("config/shadows", SIO_LPC47N227, test_shadows);
    sio_test_add("config/forced-status", SIO_LPC47N227, test_forced_status);
    sio_test_add("config/outputs-float", SIO_LPC47N227, test_outputs_float);
    sio_test_add("config/fdc-pp-pin", SIO_LPC47N227, test_fdc_pp_pin);
    sio_test_add("config/irq-inputs", SIO_LPC47N227, test_irq_inputs);
    sio_test_add("config/fast-infrared", SIO_LPC47N227, test_fast_infrared);
}
