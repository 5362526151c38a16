/*
 * The PC87334's configuration chapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define INDEX 0x398
#define DATA 0x399

/* 2.2, Table 2-2 */
static void test_id_at_each_port(SioMachine *m)
{
    static const uint16_t ports[] = { 0x398, 0x26e, 0x15c, 0x2e };

    for (size_t strap = 0; strap < ARRAY_SIZE(ports); strap++) {
        g_autofree char *props =
            g_strdup_printf("config-port=%u", ports[strap]);

        sio_machine_start(m, props, NO_ARGS);
        for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
            assert_port(m, ports[i], i == strap ? 0x88 : 0xff);
            assert_port(m, ports[i], i == strap ? 0x00 : 0xff);
        }
        sio_machine_stop(m);
    }
}

/* 2.2: the ID comes once after each reset, and a write takes its place. */
static void test_index_register(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, INDEX, 0xff);
    assert_port(m, INDEX, 0x8f);
    assert_port(m, INDEX, 0x8f);
    assert_port(m, DATA, 0x00);
    sio_outb(m, INDEX, 0x78);
    assert_port(m, DATA, 0x50);

    sio_machine_reset(m);
    assert_port(m, INDEX, 0x88);
    assert_port(m, INDEX, 0x00);
}

/* 2.2 */
static void test_double_write(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, INDEX, SIO_FAR);
    sio_outb(m, DATA, 0x11);
    g_assert_true(lpt_at(m, 0x378));
    assert_port(m, DATA, 0x10);

    /* Neither that read nor an index write leaves the two consecutive. */
    sio_outb(m, DATA, 0x11);
    sio_outb(m, INDEX, SIO_FAR);
    sio_outb(m, DATA, 0x11);
    assert_port(m, DATA, 0x10);

    /* The index stays, and a third write starts a new pair. */
    sio_outb(m, DATA, 0x11);
    sio_outb(m, DATA, 0x11);
    sio_outb(m, DATA, 0x12);
    g_assert_true(lpt_at(m, 0x3bc));
    assert_port(m, DATA, 0x11);
}

/* 2.5: reset values, and the bits that each register keeps. */
static void test_registers(SioMachine *m)
{
    static const struct {
        uint8_t index, reset, ones, zeros;
    } regs[] = {
        { SIO_FCR, 0x00, 0xff, 0x00 }, { SIO_PCR, 0x00, 0xff, 0x00 },
        { SIO_SID, 0x50, 0x50, 0x50 }, { SIO_ASC, 0xc8, 0xff, 0x08 },
        { SIO_IRC, 0x00, 0xff, 0x00 }, { SIO_FAR, 0x10, 0xff, 0x00 },
        { SIO_FER, 0x4f, 0xff, 0x00 }, { SIO_PMC, 0x00, 0xff, 0x20 },
        { 0x05, 0x00, 0x00, 0x00 },    { 0x0f, 0x00, 0x00, 0x00 },
    };

    sio_machine_start(m, "preconfigured=off", NO_ARGS);
    assert_config(m, SIO_PTR, 0x00);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x9f, ==, 0x00);
    sio_config_set(m, SIO_TUP, 0xff);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0xbf, ==, 0x9f);
    for (size_t i = 0; i < ARRAY_SIZE(regs); i++) {
        assert_config(m, regs[i].index, regs[i].reset);
        sio_config_set(m, regs[i].index, 0xff);
        assert_config(m, regs[i].index, regs[i].ones);
        sio_config_set(m, regs[i].index, 0x00);
        assert_config(m, regs[i].index, regs[i].zeros);
    }
    sio_machine_reset(m);
    for (size_t i = 0; i < ARRAY_SIZE(regs); i++) {
        assert_config(m, regs[i].index, regs[i].reset);
    }
}

/* Table 2-1, as FER and FAR */
static void test_straps(SioMachine *m)
{
    static const uint16_t values[] = {
        0x4f10, 0x4f11, 0xcf11, 0x4f39, 0x4f24, 0xcf38, 0x4b00, 0x4b01,
        0xcb01, 0x4b09, 0x4b08, 0xcb08, 0x0f10, 0x0f11, 0x0f39, 0x0f24,
        0x4900, 0x4901, 0xc901, 0xc900, 0x0710, 0x0711, 0x0739, 0x0724,
        0x4710, 0x4711, 0xc711, 0x4739, 0x4724, 0xc738, 0x0810, 0x0010,
    };

    for (size_t straps = 0; straps < ARRAY_SIZE(values); straps++) {
        g_autofree char *props = g_strdup_printf("straps=%zu", straps);

        sio_machine_start(m, props, NO_ARGS);
        assert_config(m, SIO_FER, values[straps] >> 8);
        assert_config(m, SIO_FAR, values[straps] & 0xff);
        assert_config(m, SIO_PTR, straps == 31 ? 0x02 : 0x00);
        g_assert_cmpint(fdc_at(m, 0x3f0), ==, !!(values[straps] & 0x0800));
        sio_machine_stop(m);
    }
}

static void test_preconfigured(SioMachine *m)
{
    sio_machine_start(m, "straps=31,preconfigured=on", NO_ARGS);
    for (int resets = 0; resets < 2; resets++) {
        assert_config(m, SIO_FER, 0x0f);
        assert_config(m, SIO_FAR, 0x10);
        assert_config(m, SIO_PTR, 0x08);
        sio_config_set(m, SIO_FER, 0x00);
        sio_config_set(m, SIO_PTR, 0x40);
        sio_machine_reset(m);
    }
}

/* 2.5.1: a disabled function answers nothing, and keeps its registers. */
static void test_enables(SioMachine *m)
{
    static const uint16_t ports[] = { 0x378, 0x3ff, 0x2ff, 0x3f2 };

    sio_machine_start(m, "", NO_ARGS);
    for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
        sio_outb(m, ports[i], 0x18);
    }
    for (size_t off = 0; off < ARRAY_SIZE(ports); off++) {
        sio_config_set(m, SIO_FER, 0x0f & ~(1 << off));
        sio_outb(m, ports[off], 0x00);
        for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
            assert_port(m, ports[i], i == off ? 0xff : 0x18);
        }
    }
}

/* Table 2-4: the interrupt and the DMA channel stay. */
static void test_fdc_secondary(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_config_update(m, SIO_FER, 0x20, 0x20);
    assert_port(m, 0x3f4, 0xff);
    fd.base = 0x370;
    assert_reads_disk(&fd);
}

/* Table 2-5, and 2.5.9 for ASC0 */
static void test_parallel_routes(SioMachine *m)
{
    static const struct {
        uint8_t far, ptr, asc;
        uint16_t base;
        unsigned irq;
    } routes[] = {
        { 0, 0x00, 0, 0x378, 5 }, { 0, 0x08, 0, 0x378, 7 },
        { 1, 0x00, 0, 0x3bc, 7 }, { 2, 0x08, 0, 0x278, 5 },
        { 2, 0x00, 1, 0x278, 7 }, { 0, 0x00, 1, 0x378, 7 },
        { 3, 0x00, 0, 0, 0 },
    };

    sio_machine_start(m, "", "-parallel null");
    for (size_t i = 0; i < ARRAY_SIZE(routes); i++) {
        sio_config_update(m, SIO_FAR, 0x03, routes[i].far);
        sio_config_set(m, SIO_PTR, routes[i].ptr);
        sio_config_update(m, SIO_ASC, 0x01, routes[i].asc);
        g_assert_cmpint(lpt_at(m, 0x378), ==, routes[i].base == 0x378);
        g_assert_cmpint(lpt_at(m, 0x3bc), ==, routes[i].base == 0x3bc);
        g_assert_cmpint(lpt_at(m, 0x278), ==, routes[i].base == 0x278);
        if (routes[i].base) {
            lpt_interrupt(m, routes[i].base);
            g_assert_cmphex(irq_edges(m), ==, 1 << routes[i].irq);
        }
    }
}

/* Tables 2-6 to 2-8: the interrupt follows the COM number. */
static void test_uart_routes(SioMachine *m)
{
    static const uint16_t com3[] = { 0x3e8, 0x338, 0x2e8, 0x220 };
    static const uint16_t com4[] = { 0x2e8, 0x238, 0x2e0, 0x228 };

    sio_machine_start(m, "", NO_ARGS);
    for (int uart = 0; uart < 2; uart++) {
        sio_config_set(m, SIO_FER, 0x02 << uart);
        for (int code = 0; code < 16; code++) {
            int com = code % 4;
            const uint16_t bases[] = { 0x3f8, 0x2f8, com3[code / 4],
                                       com4[code / 4] };

            sio_config_set(m, SIO_FAR, (code / 4) << 6 | com << (2 + 2 * uart));
            uart_interrupt(m, bases[com], true);
            g_assert_cmpint(sio_irq_level(m, 4), ==, com % 2 == 0);
            g_assert_cmpint(sio_irq_level(m, 3), ==, com % 2 == 1);
            uart_interrupt(m, bases[com], false);
        }
    }
}

/* A pending interrupt moves with its UART, and two can share a line. */
static void test_shared_line(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    uart_interrupt(m, 0x3f8, true);
    uart_interrupt(m, 0x2f8, true);
    g_assert_cmphex(irq_levels(m), ==, 1 << 4 | 1 << 3);

    sio_config_set(m, SIO_FAR, 0x20);
    g_assert_cmphex(irq_levels(m), ==, 1 << 4);
    uart_interrupt(m, 0x3f8, false);
    g_assert_true(sio_irq_level(m, 4));
    uart_interrupt(m, 0x3e8, false);
    g_assert_false(sio_irq_level(m, 4));
}

/* 2.5.3, bit 6 */
static void test_lock(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, SIO_PTR, 0x48);
    for (int index = 0; index <= SIO_IRC; index++) {
        uint8_t before = sio_config_get(m, index);

        sio_config_set(m, index, ~before);
        assert_port(m, INDEX, index);
        assert_config(m, index, before);
    }
    sio_machine_reset(m);
    sio_config_set(m, SIO_IRC, 0x01);
    assert_config(m, SIO_IRC, 0x01);
}

/* 2.5.6, bit 5 */
static void test_selective_lock(SioMachine *m)
{
    static const struct {
        uint8_t index, written, result;
    } writes[] = {
        { SIO_FER, 0x1e, 0x0e }, { SIO_FAR, 0xef, 0x10 },
        { SIO_PTR, 0xb6, 0xba }, { SIO_FCR, 0xff, 0x3f },
        { SIO_PMC, 0x5f, 0x7f }, { SIO_PCR, 0x6b, 0x6b },
    };

    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, SIO_PMC, 0x20);
    sio_config_set(m, SIO_TUP, 0x1d);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x9f, ==, 0x1c);
    for (size_t i = 0; i < ARRAY_SIZE(writes); i++) {
        sio_config_set(m, writes[i].index, writes[i].written);
        assert_config(m, writes[i].index, writes[i].result);
    }
    sio_machine_reset(m);
    assert_config(m, SIO_PMC, 0x00);
}

/* 2.5.9, bits 7-6; 3.1.2: SRB is C0h in PS/2 mode, and floats in AT mode. */
static void test_mode(SioMachine *m)
{
    sio_machine_start(m, "mode=ps2", NO_ARGS);
    g_assert_cmphex(sio_config_get(m, SIO_ASC) >> 6, ==, 1);
    assert_port(m, 0x3f1, 0xc0);
    sio_config_set(m, SIO_ASC, 0x00);
    g_assert_cmphex(sio_inb(m, 0x3f1) & 0x7f, ==, 0x63);
    sio_config_set(m, SIO_ASC, 0xc0);
    assert_port(m, 0x3f1, 0xff);
}

/* 2.5.9, bit 3; 7.5: the printer gives way only if PNF is low too. */
static void test_pnf(SioMachine *m)
{
    sio_machine_start(m, "", "-parallel null");
    sio_outb(m, 0x37a, 0x0c);
    sio_config_set(m, SIO_FCR, 0x04);
    assert_config(m, SIO_ASC, 0xc8);
    g_assert_cmphex(sio_inb(m, 0x379) & 0xf0, ==, 0xd0);

    sio_qom_set(m, "", "pnf", "off");
    assert_config(m, SIO_ASC, 0xc0);
    g_assert_cmphex(sio_inb(m, 0x379) & 0xf0, ==, 0x40);
    sio_config_update(m, SIO_FER, 0x08, 0x00);
    assert_config(m, SIO_ASC, 0xc8);
}

/* 2.5.4, bit 6, and 2.5.7, bits 6-5 */
static void test_power_down_status(SioMachine *m)
{
    sio_machine_start(m, "pwdn=off", NO_ARGS);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x20, ==, 0x00);
    sio_config_set(m, SIO_FCR, 0x40);
    assert_config(m, SIO_TUP, 0x60);
    sio_config_update(m, SIO_PTR, 0x04, 0x04); /* Table 2-11, note 3 */
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x20, ==, 0x00);
    sio_config_update(m, SIO_PTR, 0x04, 0x00);
    sio_qom_set(m, "", "pwdn", "on");
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x20, ==, 0x00);
    sio_config_update(m, SIO_PTR, 0x01, 0x01);
    assert_config(m, SIO_TUP, 0x60);
}

/* 3.2.4: ST3 shows track 0, if a drive answers. */
static bool drive_answers(SioFd *fd, unsigned unit)
{
    sio_fd_select(fd, unit);
    sio_fd_command(fd, "04 %02X", unit);
    return fd->result[0] & 0x10;
}

/* 2.5.6, bit 4: drive 1 loses its pins. */
static void test_pd_idle_pins(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "-device superio-floppy,unit=1");
    sio_fd_reset(&fd);
    g_assert_true(drive_answers(&fd, 1));
    sio_config_set(m, SIO_PMC, 0x10);
    g_assert_false(drive_answers(&fd, 1));
}

/* 2.5.4, bit 3, and 2.5.6, bit 6: a drive on the connector is cut off too. */
static void test_connector_floats(SioMachine *m)
{
    static const struct {
        uint8_t fer, fcr, pmc;
        bool answers;
    } cases[] = {
        { 0x0f, 0x04, 0x00, true },  { 0x0f, 0x0c, 0x00, false },
        { 0x0f, 0x04, 0x40, true },  { 0x0e, 0x04, 0x00, true },
        { 0x0e, 0x04, 0x40, false }, { 0x0e, 0x08, 0x40, true },
    };
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "pnf=off", "-device superio-floppy,unit=1");
    sio_fd_reset(&fd);
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        sio_config_set(m, SIO_FER, cases[i].fer);
        sio_config_set(m, SIO_FCR, cases[i].fcr);
        sio_config_set(m, SIO_PMC, cases[i].pmc);
        g_assert_cmpint(drive_answers(&fd, 1), ==, cases[i].answers);
    }
}

/* 2.5.4, bit 2, and 2.5.9, bit 1: SRA's /DRV2 shares its pin with two more. */
static void test_drv2_pin(SioMachine *m)
{
    sio_machine_start(m, "mode=ps2", "-device superio-floppy,unit=1");
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x00);
    sio_config_set(m, SIO_FCR, 0x04);
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x40);
    sio_qom_set(m, "", "pnf", "off");
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x00);
    sio_config_update(m, SIO_ASC, 0x02, 0x02);
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x40);

    sio_machine_stop(m);
    sio_machine_start(m, "mode=ps2,pnf=off", NO_ARGS);
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x40);
    sio_config_set(m, SIO_FCR, 0x04);
    g_assert_cmphex(sio_inb(m, 0x3f0) & 0x40, ==, 0x00);
}

/* 7.6.2: a FIFO that was frozen with a byte in it is emptied by RESET. */
static void test_reset_prints_nothing(SioMachine *m)
{
    const char *path = sio_machine_file(m, "paper");
    g_autofree char *paper = NULL;

    sio_machine_start(m, "parallel-mode=ecp", "-parallel file:%s", path);
    sio_outb(m, 0x37a, 0x0c);
    sio_config_set(m, SIO_FCR, 0x08);
    sio_outb(m, 0x77a, 0x54);
    sio_outb(m, 0x778, 'a');
    sio_config_update(m, SIO_PTR, 0x01, 0x01);
    sio_machine_reset(m);

    sio_outb(m, 0x37a, 0x0c);
    sio_clock_step(m, 1000000000);
    lpt_interrupt(m, 0x378);
    sio_machine_stop(m);
    g_assert_true(g_file_get_contents(path, &paper, NULL, NULL));
    g_assert_cmpstr(paper, ==, "x");
}

/* 5.1: decoding A15-A11 is the board's job, and ours does it. */
static void test_no_aliases(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    assert_port(m, INDEX + 0x800, 0xff);
    g_assert_false(uart_at(m, 0x3f8 + 0x400));
    g_assert_false(fdc_at(m, 0x3f0 + 0x800));
}

void add_pc87334_tests(void)
{
    sio_test_add("config/id-at-each-port", SIO_PC87334, test_id_at_each_port);
    sio_test_add("config/index-register", SIO_PC87334, test_index_register);
    sio_test_add("config/double-write", SIO_PC87334, test_double_write);
    sio_test_add("config/registers", SIO_PC87334, test_registers);
    sio_test_add("config/straps", SIO_PC87334, test_straps);
    sio_test_add("config/preconfigured", SIO_PC87334, test_preconfigured);
    sio_test_add("config/enables", SIO_PC87334, test_enables);
    sio_test_add("config/fdc-secondary", SIO_PC87334, test_fdc_secondary);
    sio_test_add("config/parallel-routes", SIO_PC87334, test_parallel_routes);
    sio_test_add("config/uart-routes", SIO_PC87334, test_uart_routes);
    sio_test_add("config/shared-line", SIO_PC87334, test_shared_line);
    sio_test_add("config/lock", SIO_PC87334, test_lock);
    sio_test_add("config/selective-lock", SIO_PC87334, test_selective_lock);
    sio_test_add("config/mode", SIO_PC87334, test_mode);
    sio_test_add("config/pnf", SIO_PC87334, test_pnf);
    sio_test_add("config/power-down", SIO_PC87334, test_power_down_status);
    sio_test_add("config/pd-idle-pins", SIO_PC87334, test_pd_idle_pins);
    sio_test_add("config/connector-floats", SIO_PC87334, test_connector_floats);
    sio_test_add("config/drv2-pin", SIO_PC87334, test_drv2_pin);
    sio_test_add("config/reset-prints-nothing", SIO_PC87334,
                 test_reset_prints_nothing);
    sio_test_add("config/no-aliases", SIO_PC87334, test_no_aliases);
}
