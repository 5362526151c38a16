/*
 * What the FDC37C669's configuration has of its own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define GAME_PORT 0x201

static uint8_t id_after(SioMachine *m, const char *writes)
{
    uint8_t id;

    for (; *writes; writes++) {
        sio_outb(m, 0x3f0 + (*writes == 'd'), *writes == 'k' ? 0x55 : 0x87);
    }
    sio_outb(m, 0x3f0, 0x0d);
    id = sio_inb(m, 0x3f1);
    sio_outb(m, 0x3f0, 0xaa);
    return id;
}

static bool second_key_byte_opens(SioMachine *m)
{
    bool open;

    sio_outb(m, 0x3f0, 0x55);
    sio_outb(m, 0x3f0, 0x0d);
    open = sio_inb(m, 0x3f1) == 0x03;
    sio_outb(m, 0x3f0, 0xaa);
    return open;
}

/* "Enter Configuration Mode": a write to another port breaks the key. */
static void test_key_and_other_ports(SioMachine *m)
{
    /* The board's, nobody's, and two of the chip's own. */
    static const uint16_t ports[] = { 0x80, 0xed, 0x3f2, 0x3ff };

    sio_machine_start(m, "", NO_ARGS);
    for (size_t i = 0; i < ARRAY_SIZE(ports); i++) {
        g_autofree char *line = g_strdup_printf(
            "the key was broken by a write to port %Xh,", ports[i]);

        sio_outb(m, 0x3f0, 0x55);
        sio_outb(m, ports[i], 0x08);
        assert_has(sio_machine_log(m), line);
        g_assert_false(second_key_byte_opens(m));
    }
    assert_port(m, 0x3f2, 0x08);
    assert_port(m, 0x3ff, 0x08);

    /* Reads do no harm, and accesses of every width arrive. */
    sio_outb(m, 0x3f0, 0x55);
    qtest_outl(m->qts, 0xcf8, 0x80000000);
    sio_outb(m, 0x3f0, 0x55);
    g_assert_cmphex(qtest_inl(m->qts, 0xcfc), ==, 0x12378086);
    g_assert_cmphex(qtest_inw(m->qts, 0xcfe), ==, 0x1237);
    assert_port(m, 0x3ff, 0x08);
    assert_port(m, 0xed, 0xff);
    g_assert_true(second_key_byte_opens(m));

    sio_outb(m, 0x3f0, 0x55);
    sio_machine_reset(m);
    g_free(sio_machine_log(m));
    sio_outb(m, 0x80, 0x08);
    assert_lacks(sio_machine_log(m), "broken");
}

/* "Enter Configuration Mode": k is the key, x another byte, d a data write. */
static void test_key(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    g_assert_cmphex(id_after(m, "k"), ==, 0xff);
    g_assert_cmphex(id_after(m, "kxk"), ==, 0xff);
    g_assert_cmphex(id_after(m, "kdk"), ==, 0xff);
    g_assert_cmphex(id_after(m, "xx"), ==, 0xff);
    g_assert_cmphex(id_after(m, "xkk"), ==, 0x03);
}

/* Table 1, note 1: in the mode SRA and SRB are out of reach, the rest not. */
static void test_overlay(SioMachine *m)
{
    sio_machine_start(m, "config-port=0x370", NO_ARGS);
    m->config_port = 0x370;
    sio_config_update(m, 0x03, 0x60, 0x20);
    assert_port(m, 0x3f1, 0xc0);
    sio_outb(m, 0x370, 0x55);
    sio_outb(m, 0x370, 0x55);
    assert_port(m, 0x3f1, 0xff);
    g_assert_true(fdc_at(m, 0x3f0));
    sio_outb(m, 0x370, 0xaa);

    sio_config_set(m, 0x20, 0x370 / 4);
    assert_port(m, 0x371, 0xc0);
    assert_config(m, 0x0d, 0x03);
}

/* The mode takes over two ports. The DOR, just above them, is not one. */
static void test_two_ports(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, 0x3f0, 0x55);
    sio_outb(m, 0x3f0, 0x55);
    sio_outb(m, 0x3f0, 0x0d);
    sio_outb(m, 0x3f2, 0x1c);
    assert_port(m, 0x3f1, 0x03);
    sio_outb(m, 0x3f0, 0xaa);
    assert_port(m, 0x3f2, 0x1c);
}

/* CR27, CR28; IRQ_B needs CR03 and IRQ_H needs CR00 (Tables 47 and 50). */
static void test_irq_pins(SioMachine *m)
{
    static const uint8_t lines[16] = { 0, 5, 9, 3, 4, 7, 6, 0, 10 };

    sio_machine_start(m, "", NO_ARGS);
    uart_interrupt(m, 0x3f8, true);
    sio_config_set(m, 0x28, 0x20);
    g_assert_false(sio_irq_level(m, 9));
    sio_config_set(m, 0x28, 0x80);
    g_assert_false(sio_irq_level(m, 10));

    sio_config_update(m, 0x03, 0x84, 0x84);
    sio_config_update(m, 0x00, 0x03, 0x03);
    for (int code = 0; code < 10; code++) {
        sio_config_set(m, 0x28, code << 4);
        g_assert_cmphex(irq_levels(m), ==, lines[code] ? 1 << lines[code] : 0);
    }
}

/* An Alpha board's wiring. A BIOS would choose the pins to suit it. */
static void test_wiring(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "irq-c=7,irq-d=6,irq-e=4,irq-f=3,irq-a=2,"
                       "dma-a=2,dma-b=3,dma-c=-1");
    assert_config(m, 0x26, 0x12);
    assert_config(m, 0x27, 0x43);
    assert_config(m, 0x28, 0x56);
    sio_fd_init(&fd, SIO_FD_500K);
    assert_reads_disk(&fd);

    /* A slot's IRQ 2 is IRQ 9 on an AT. */
    sio_config_set(m, 0x28, 0x10);
    uart_interrupt(m, 0x3f8, true);
    g_assert_cmphex(irq_levels(m), ==, 1 << 9);
}

/* Table 60 */
static void test_shared_irq(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x28, 0x4f);
    uart_interrupt(m, 0x2f8, true);
    g_assert_cmphex(irq_levels(m), ==, 1 << 4);
    uart_interrupt(m, 0x3f8, true);
    uart_interrupt(m, 0x2f8, false);
    g_assert_cmphex(irq_levels(m), ==, 1 << 4);
    uart_interrupt(m, 0x3f8, false);
    g_assert_cmphex(irq_levels(m), ==, 0);
    assert_lacks(sio_machine_log(m), "IRQ 4");
}

/* CR29 */
static void test_irqin(SioMachine *m)
{
    sio_machine_start(m, "irqin=on", NO_ARGS);
    g_assert_cmphex(irq_levels(m), ==, 0);
    sio_config_set(m, 0x29, 0x01);
    g_assert_cmphex(irq_levels(m), ==, 1 << 5);
    assert_has(sio_machine_hmp(m, "qom-get sio irqin"), "true");
    sio_qom_set(m, "", "irqin", "off");
    assert_has(sio_machine_hmp(m, "qom-get sio irqin"), "false");
    g_assert_cmphex(irq_levels(m), ==, 0);
}

/* The pin is PWRGD until CR03 makes it GAMECS. Low, it cuts every input. */
static void test_power_good(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, 0x3ff, 0x12);
    sio_qom_set(m, "", "pwrgd", "off");
    assert_port(m, 0x3ff, 0xff);
    assert_config(m, 0x0d, 0xff);
    sio_qom_set(m, "uart0", "modem-lines", "cts");
    sio_qom_set(m, "uart0", "modem-lines", "none");
    sio_qom_set(m, "", "pwrgd", "on");
    assert_port(m, 0x3ff, 0x12);
    assert_port(m, 0x3fe, 0x00);

    sio_config_update(m, 0x03, 0x01, 0x01);
    sio_qom_set(m, "", "pwrgd", "off");
    assert_port(m, 0x3ff, 0x12);
}

/* CR1E. With no timer started and no button down, the port reads F0h. */
static void test_game_decode(SioMachine *m)
{
    static const unsigned decoded[] = { 0x00000, 0x00002, 0x000ff, 0x0ffff };

    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x1e, 0x81);
    assert_port(m, GAME_PORT, 0xff);
    sio_config_update(m, 0x03, 0x01, 0x01);
    for (int code = 0; code < 4; code++) {
        sio_config_set(m, 0x1e, 0x80 | code);
        for (int i = 0; i <= 16; i++) {
            assert_port(m, 0x200 + i, decoded[code] >> i & 1 ? 0xf0 : 0xff);
        }
    }
}

/* IBM's Game Control Adapter: 24.2 us + 0.011 us for each ohm. */
static void test_joystick(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x1e, 0x81);
    sio_config_update(m, 0x03, 0x01, 0x01);
    sio_qom_set(m, "game-port", "axis0", "0");
    sio_qom_set(m, "game-port", "axis1", "100000");
    sio_qom_set(m, "game-port", "button2", "on");

    sio_outb(m, GAME_PORT, 0);
    sio_clock_step(m, 24199);
    assert_port(m, GAME_PORT, 0xbf);
    sio_clock_step(m, 1);
    assert_port(m, GAME_PORT, 0xbe);
    sio_machine_migrate(m);
    sio_clock_step(m, 1099999);
    assert_port(m, GAME_PORT, 0xbe);
    sio_clock_step(m, 1);
    assert_port(m, GAME_PORT, 0xbc);

    assert_has(sio_machine_hmp(m, "qom-set sio/game-port axis0 100001"),
               "0 to 100000 ohms");
    assert_has(sio_machine_hmp(m, "qom-get sio/game-port axis1"), "100000");
}

/* CR08, CR09: a select with no data, which a device of the board's can use. */
static void test_address_decoder(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x08, 0x30);
    sio_config_set(m, 0x09, 0x85);
    assert_property(m, "", "resources", "address-decoder",
                    "{'enabled': false}");
    sio_config_update(m, 0x03, 0x84, 0x80);
    assert_property(m, "", "resources", "address-decoder",
                    "{'enabled': true, 'base': 1328}");
    assert_has(sio_machine_hmp(m, "info mtree -f"),
               "0530-0000000000000537 (prio 0, i/o): address-decoder");
    assert_port(m, 0x530, 0xff);
}

/* CR09 gives the size. Table 50: the pin is IRQ_B with both bits set. */
static void test_address_decoder_sizes(SioMachine *m)
{
    static const char *const ranges[] = { "0530-0000000000000530",
                                          "0530-0000000000000537",
                                          "0530-000000000000053f" };

    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x08, 0x30);
    sio_config_update(m, 0x03, 0x84, 0x80);
    assert_lacks(sio_machine_hmp(m, "info mtree -f"), "address-decoder");
    for (int code = 1; code < 4; code++) {
        g_autofree char *line = g_strdup_printf(
            "%s (prio 0, i/o): address-decoder", ranges[code - 1]);

        sio_config_set(m, 0x09, code << 6 | 0x05);
        assert_has(sio_machine_hmp(m, "info mtree -f"), line);
    }
    sio_config_update(m, 0x03, 0x84, 0x84);
    assert_lacks(sio_machine_hmp(m, "info mtree -f"), "address-decoder");
}

/* The 8259 latches a pulse, which qtest's own interception would lose. */
static void wire_decoder_to_irq5(SioMachine *m)
{
    g_autofree char *devices =
        sio_machine_hmp(m, "qom-list /machine/unattached");
    g_auto(GStrv) lines = g_strsplit(devices, "\n", 0);
    g_autofree char *input = NULL;

    for (char **line = lines; *line; line++) {
        if (strstr(*line, "child<isa-i8259>")) {
            g_autofree char *pic = g_strdup_printf(
                "/machine/unattached/%.*s", (int)strcspn(*line, " "), *line);
            g_autofree char *master =
                sio_machine_hmp(m, "qom-get %s master", pic);

            if (g_str_has_prefix(master, "true")) {
                input = g_strconcat(pic, "/unnamed-gpio-in[5]", NULL);
                break;
            }
        }
    }
    g_assert_nonnull(input);
    sio_qom_set(m, "address-decoder", "unnamed-gpio-out[0]", input);
}

/* CR09: nADRX is active for as long as an access to its ports lasts. */
static void test_address_decoder_pulse(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    wire_decoder_to_irq5(m);
    sio_config_set(m, 0x08, 0x30);
    sio_config_set(m, 0x09, 0x85);
    sio_config_update(m, 0x03, 0x84, 0x80);

    sio_inb(m, 0x52f);
    sio_outb(m, 0x538, 0);
    g_assert_false(sio_irq_take(m, 5));
    sio_inb(m, 0x530);
    g_assert_true(sio_irq_take(m, 5));
    g_assert_false(sio_irq_take(m, 5));
    sio_outb(m, 0x537, 0);
    g_assert_true(sio_irq_take(m, 5));
    sio_inb(m, 0x537);
    g_assert_true(sio_irq_take(m, 5));
}

/* Table 58: without the PLLs, neither the FDC nor a UART has a clock. */
static void test_pll_stop(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x10, 0x10);
    sio_outb(m, 0x3f8, 'a');
    sio_outb(m, 0x3f2, 0x0c);
    sio_clock_step(m, 10000000);
    assert_port(m, 0x3fd, 0x00);
    g_assert_cmphex(irq_levels(m), ==, 0);

    sio_config_set(m, 0x10, 0x00);
    sio_clock_step(m, 10000000);
    assert_port(m, 0x3fd, 0x60);
    g_assert_cmphex(irq_levels(m), ==, 1 << 6);
}

void add_fdc37c669_tests(void)
{
    sio_test_add("config/key", SIO_FDC37C669, test_key);
    sio_test_add("config/key-and-other-ports", SIO_FDC37C669,
                 test_key_and_other_ports);
    sio_test_add("config/overlay", SIO_FDC37C669, test_overlay);
    sio_test_add("config/two-ports", SIO_FDC37C669, test_two_ports);
    sio_test_add("config/irq-pins", SIO_FDC37C669, test_irq_pins);
    sio_test_add("config/wiring", SIO_FDC37C669, test_wiring);
    sio_test_add("config/shared-irq", SIO_FDC37C669, test_shared_irq);
    sio_test_add("config/irqin", SIO_FDC37C669, test_irqin);
    sio_test_add("config/power-good", SIO_FDC37C669, test_power_good);
    sio_test_add("config/pll-stop", SIO_FDC37C669, test_pll_stop);
    sio_test_add("game-port/decode", SIO_FDC37C669, test_game_decode);
    sio_test_add("game-port/joystick", SIO_FDC37C669, test_joystick);
    sio_test_add("address-decoder/base", SIO_FDC37C669, test_address_decoder);
    sio_test_add("address-decoder/sizes", SIO_FDC37C669,
                 test_address_decoder_sizes);
    sio_test_add("address-decoder/pulse", SIO_FDC37C669,
                 test_address_decoder_pulse);
}
