/*
 * The configuration that SMSC's two chips have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

/* A register at power-up, and after FFh and then 00h were written to it. */
typedef struct Register {
    uint8_t index, power_up, ones, zeros;
} Register;

/* FDC37C669 Tables 46 to 59. CR01 is tested with the lock. */
static const Register fdc37c669_registers[] = {
    { 0x00, 0x28, 0xab, 0x20 }, { 0x02, 0x88, 0x88, 0x00 },
    { 0x03, 0x78, 0xff, 0x08 }, { 0x04, 0x00, 0xff, 0x00 },
    { 0x05, 0x00, 0x7c, 0x00 }, { 0x06, 0xff, 0xff, 0x00 },
    { 0x07, 0x00, 0xf3, 0x00 }, { 0x08, 0x00, 0xf0, 0x00 },
    { 0x09, 0x00, 0xc7, 0x00 }, { 0x0a, 0x00, 0x0f, 0x00 },
    { 0x0b, 0x00, 0xff, 0x00 }, { 0x0c, 0x00, 0xff, 0x00 },
    { 0x0d, 0x03, 0x03, 0x03 }, { 0x0e, 0x02, 0x02, 0x02 },
    { 0x0f, 0x00, 0xff, 0x00 }, { 0x10, 0x00, 0xf8, 0x00 },
    { 0x11, 0x00, 0x03, 0x00 }, { 0x12, 0x00, 0x00, 0x00 },
    { 0x1d, 0x00, 0x00, 0x00 }, { 0x1e, 0x80, 0xff, 0x00 },
    { 0x1f, 0x00, 0xff, 0x00 }, { 0x20, 0x3c, 0xfc, 0x00 },
    { 0x21, 0x3c, 0xfc, 0x00 }, { 0x22, 0x3d, 0xfd, 0x01 },
    { 0x23, 0x00, 0xff, 0x00 }, { 0x24, 0x00, 0xfe, 0x00 },
    { 0x25, 0x00, 0xfe, 0x00 }, { 0x26, 0x00, 0xff, 0x00 },
    { 0x27, 0x00, 0xff, 0x00 }, { 0x28, 0x00, 0xff, 0x00 },
    { 0x29, 0x00, 0x0f, 0x00 }, { 0x2a, 0x00, 0x00, 0x00 },
};

/* LPC47N227 Tables 55 to 109, but for the lock and the port's own address. */
static const Register lpc47n227_registers[] = {
    { 0x00, 0x28, 0xa8, 0x20 }, { 0x02, 0x08, 0x88, 0x00 },
    { 0x03, 0x70, 0x72, 0x00 }, { 0x04, 0x00, 0x7f, 0x00 },
    { 0x05, 0x00, 0x3f, 0x00 }, { 0x06, 0xff, 0xff, 0x00 },
    { 0x07, 0x00, 0xf3, 0x00 }, { 0x08, 0x00, 0x00, 0x00 },
    { 0x09, 0x00, 0xff, 0x00 }, { 0x0a, 0x00, 0xcf, 0x00 },
    { 0x0b, 0x00, 0xff, 0x00 }, { 0x0c, 0x02, 0xff, 0x00 },
    { 0x0d, 0x5a, 0x5a, 0x5a }, { 0x0e, 0x00, 0x00, 0x00 },
    { 0x0f, 0x00, 0xff, 0x00 }, { 0x10, 0x00, 0xff, 0x00 },
    { 0x11, 0x80, 0xff, 0x00 }, { 0x12, 0x2e, 0xfe, 0x00 },
    { 0x14, 0x02, 0x02, 0x02 }, { 0x15, 0x00, 0x00, 0x00 },
    { 0x16, 0x00, 0x00, 0x00 }, { 0x17, 0x03, 0x07, 0x03 },
    { 0x18, 0x00, 0x00, 0x00 }, { 0x1e, 0x00, 0x00, 0x00 },
    { 0x1f, 0x00, 0xff, 0x00 }, { 0x20, 0x3c, 0xfc, 0x00 },
    { 0x21, 0x00, 0x07, 0x00 }, { 0x22, 0x00, 0x3f, 0x00 },
    { 0x23, 0x00, 0xff, 0x00 }, { 0x24, 0x00, 0xfe, 0x00 },
    { 0x25, 0x00, 0xfe, 0x00 }, { 0x26, 0x00, 0xff, 0x00 },
    { 0x27, 0x00, 0xff, 0x00 }, { 0x28, 0x00, 0xff, 0x00 },
    { 0x29, 0x80, 0x9f, 0x00 }, { 0x2a, 0x00, 0x0f, 0x00 },
    { 0x2b, 0x00, 0xff, 0x00 }, { 0x2c, 0x00, 0x0f, 0x00 },
    { 0x2d, 0x03, 0xff, 0x00 }, { 0x2e, 0x00, 0xff, 0x00 },
    { 0x2f, 0x00, 0xff, 0x00 }, { 0x30, 0x00, 0xff, 0x00 },
    { 0x31, 0x00, 0xff, 0x00 }, { 0x32, 0x00, 0xff, 0x00 },
    { 0x33, 0x00, 0xdf, 0x00 }, { 0x34, 0x00, 0xff, 0x00 },
    { 0x35, 0x00, 0xff, 0x00 }, { 0x36, 0x00, 0xff, 0x00 },
    { 0x37, 0x00, 0xff, 0x00 }, { 0x38, 0x00, 0xff, 0x00 },
    { 0x39, 0x80, 0xff, 0x00 }, { 0x3a, 0x00, 0x00, 0x00 },
};

static const Register *registers_of(SioMachine *m, size_t *count)
{
    bool lpc = m->chip == SIO_LPC47N227;

    *count =
        lpc ? ARRAY_SIZE(lpc47n227_registers) : ARRAY_SIZE(fdc37c669_registers);
    return lpc ? lpc47n227_registers : fdc37c669_registers;
}

static void test_registers(SioMachine *m)
{
    size_t count;
    const Register *regs = registers_of(m, &count);

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    assert_config(m, 0x01, 0x9c);
    for (size_t i = 0; i < count; i++) {
        assert_config(m, regs[i].index, regs[i].power_up);
    }
    for (size_t i = 0; i < count; i++) {
        sio_config_set(m, regs[i].index, 0xff);
        assert_config(m, regs[i].index, regs[i].ones);
        sio_config_set(m, regs[i].index, 0x00);
        assert_config(m, regs[i].index, regs[i].zeros);
    }
}

/* What RESET leaves of a register of ones (LPC47N227 Table 55). */
static uint8_t after_reset(SioMachine *m, const Register *reg)
{
    bool lpc = m->chip == SIO_LPC47N227;

    switch (reg->index) {
    case 0x02:
        return lpc ? 0x08 : 0x88;
    case 0x07:
        return 0x03;
    case 0x0a:
        return 0x0f;
    case 0x0c:
    case 0x12:
        return reg->power_up;
    default:
        return reg->ones;
    }
}

static void test_reset_keeps(SioMachine *m)
{
    size_t count;
    const Register *regs = registers_of(m, &count);

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    for (size_t i = 0; i < count; i++) {
        sio_config_set(m, regs[i].index, 0xff);
    }
    sio_config_set(m, 0x01, 0x00);
    sio_machine_reset(m);
    assert_config(m, 0x01, 0x90);
    for (size_t i = 0; i < count; i++) {
        assert_config(m, regs[i].index, after_reset(m, &regs[i]));
    }
}

static void test_preconfigured(SioMachine *m)
{
    bool lpc = m->chip == SIO_LPC47N227;

    sio_machine_start(m, "", NO_ARGS);
    for (uint8_t index = 0x20; index <= 0x28; index++) {
        sio_config_set(m, index, 0x00);
    }
    sio_config_set(m, 0x06, 0x00);
    sio_machine_reset(m);
    assert_config(m, 0x02, 0x88);
    assert_config(m, 0x06, 0xff);
    assert_config(m, 0x20, 0xfc);
    assert_config(m, 0x23, 0xde);
    assert_config(m, 0x24, 0xfe);
    assert_config(m, 0x25, 0xbe);
    assert_config(m, 0x26, 0x23);
    assert_config(m, 0x27, lpc ? 0x67 : 0x65);
    assert_config(m, 0x28, 0x43);
}

/* Outside the configuration state nothing can be read or changed. */
static void test_closed(SioMachine *m)
{
    uint16_t index = m->config_port;

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    sio_config_get(m, 0x06);
    sio_outb(m, index + 1, 0x00);
    assert_port(m, index, 0xff);
    sio_outb(m, index, 0x0d);
    assert_port(m, index + 1, 0xff);
    assert_config(m, 0x06, 0xff);

    /* In it, the index reads back and stays. RESET ends it. */
    sio_outb(m, index, 0x55);
    sio_outb(m, index, 0x55);
    sio_outb(m, index, 0x20);
    assert_port(m, index + 1, 0x3c);
    assert_port(m, index + 1, 0x3c);
    assert_port(m, index, 0x20);
    sio_machine_reset(m);
    assert_port(m, index + 1, 0xff);
}

/* FDC37C669 Table 48; LPC47N227 Table 57 */
static void test_lock(SioMachine *m)
{
    bool lpc = m->chip == SIO_LPC47N227;

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    sio_config_set(m, 0x01, 0x1c);
    sio_config_set(m, 0x01, 0x9c);
    sio_config_set(m, 0x0b, 0x12);
    sio_config_set(m, 0x24, 0xfe);
    assert_config(m, 0x0d, 0xff);
    assert_config(m, 0x25, lpc ? 0xff : 0x00);
    g_assert_cmpint(uart_at(m, 0x3f8), ==, !lpc);
    sio_machine_reset(m);
    assert_config(m, 0x0b, 0x00);
}

/* A base is the register times 4, and one below 100h decodes nothing. */
static void test_bases(SioMachine *m)
{
    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    g_assert_false(fdc_at(m, 0x3f0) || fdc_at(m, 0x0f0) || uart_at(m, 0x3f8) ||
                   uart_at(m, 0x2f8) || lpt_at(m, 0x378));

    sio_config_set(m, 0x02, 0x88);
    sio_config_set(m, 0x20, 0x100 / 4);
    sio_config_set(m, 0x23, 0x27c / 4);
    sio_config_set(m, 0x24, 0x238 / 4);
    sio_config_set(m, 0x25, 0x338 / 4);
    g_assert_true(fdc_at(m, 0x100) && lpt_at(m, 0x27c) && uart_at(m, 0x238) &&
                  uart_at(m, 0x338));
    assert_port(m, 0x106, 0xff);
    g_assert_false(uart_at(m, 0x638) || uart_at(m, 0xa38));

    sio_config_set(m, 0x24, 0x0e8 / 4);
    g_assert_false(uart_at(m, 0x238) || uart_at(m, 0x0e8));
    g_assert_true(uart_at(m, 0x338));
}

/* CR20, CR26, CR27. Code 1 is IRQ_A on the FDC37C669, which is wired to 5. */
static void test_fdc_moves(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_config_set(m, 0x20, 0x360 / 4);
    sio_config_set(m, 0x26, 0x13);
    sio_config_update(m, 0x27, 0xf0, m->chip == SIO_LPC47N227 ? 0x50 : 0x10);
    fd.base = 0x360;
    fd.irq = 5;
    fd.dma = 1;
    irq_edges(m);
    assert_reads_disk(&fd);
    g_assert_cmphex(irq_edges(m), ==, 1 << 5);
}

/* With EPP, a port at 27Ch loses A2 (FDC37C669 CR23) or EPP (Table 110). */
static void test_epp_alignment(SioMachine *m)
{
    bool lpc = m->chip == SIO_LPC47N227;

    sio_machine_start(m, "parallel-mode=epp", NO_ARGS);
    sio_config_set(m, 0x23, 0x27c / 4);
    g_assert_true(lpt_at(m, lpc ? 0x27c : 0x278));
    assert_port(m, 0x280, 0xff);
}

/* CR04, bits 3-2: the port reads as unplugged. */
static void test_floppy_on_connector(SioMachine *m)
{
    sio_machine_start(m, "", "-parallel null");
    for (int code = 1; code <= 2; code++) {
        sio_config_set(m, 0x04, code << 2);
        g_assert_cmphex(sio_inb(m, 0x379) & 0xf8, ==, 0x48);
        lpt_interrupt(m, 0x378);
        g_assert_cmphex(irq_edges(m), ==, 0);
    }
    sio_config_set(m, 0x04, 0x00);
    lpt_interrupt(m, 0x378);
    g_assert_cmphex(irq_edges(m), ==, 1 << 7);
}

/* CR03, bits 6-5 */
static void test_mode(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    assert_port(m, 0x3f1, 0xff);
    sio_config_update(m, 0x03, 0x60, 0x20);
    assert_port(m, 0x3f1, 0xc0);
    sio_config_update(m, 0x03, 0x60, 0x00);
    g_assert_cmphex(sio_inb(m, 0x3f1) & 0x7f, ==, 0x63);
    sio_config_update(m, 0x03, 0x60, 0x40);
    assert_port(m, 0x3f1, 0xff);
}

void add_smsc_tests(void)
{
    sio_test_add("config/registers", SIO_SMSC, test_registers);
    sio_test_add("config/reset-keeps", SIO_SMSC, test_reset_keeps);
    sio_test_add("config/preconfigured", SIO_SMSC, test_preconfigured);
    sio_test_add("config/closed", SIO_SMSC, test_closed);
    sio_test_add("config/lock", SIO_SMSC, test_lock);
    sio_test_add("config/bases", SIO_SMSC, test_bases);
    sio_test_add("config/fdc-moves", SIO_SMSC, test_fdc_moves);
    sio_test_add("config/epp-alignment", SIO_SMSC, test_epp_alignment);
    sio_test_add("config/floppy-on-connector", SIO_SMSC,
                 test_floppy_on_connector);
    sio_test_add("config/mode", SIO_SMSC, test_mode);
}
