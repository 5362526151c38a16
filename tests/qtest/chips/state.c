/*
 * A chip's configuration in a saved state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

static void test_half_a_double_write(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_machine_migrate(m);
    assert_port(m, 0x398, 0x88);
    sio_outb(m, 0x398, SIO_FAR);
    sio_outb(m, 0x399, 0x12);
    sio_machine_migrate(m);
    sio_outb(m, 0x399, 0x12);
    g_assert_true(lpt_at(m, 0x278));
}

static void test_half_a_key(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_outb(m, 0x3f0, 0x55);
    sio_machine_migrate(m);
    sio_outb(m, 0x3f0, 0x55);
    sio_outb(m, 0x3f0, 0x0d);
    assert_port(m, 0x3f1, 0x03);
}

/* An interrupt that was taken must not come again, and must still end. */
static void test_moved_functions(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    if (m->chip == SIO_PC87334) {
        sio_config_set(m, SIO_FAR, 0x0c);
    } else {
        sio_config_set(m, 0x24, 0x2e8 / 4);
        sio_config_set(m, 0x25, 0x3f8 / 4);
        sio_config_set(m, 0x28, 0x34);
    }
    uart_interrupt(m, 0x2e8, true);
    g_assert_cmphex(irq_edges(m), ==, 1 << 3);

    sio_machine_migrate(m);
    g_assert_false(uart_at(m, 0x2f8));
    g_assert_cmphex(irq_edges(m), ==, 0);
    g_assert_cmphex(irq_levels(m), ==, 1 << 3);
    uart_interrupt(m, 0x2e8, false);
    g_assert_cmphex(irq_levels(m), ==, 0);
}

static void test_runtime_block(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x30, 0x80);
    sio_config_set(m, 0x37, 0x0f);
    sio_config_set(m, 0x34, 0x40);
    sio_config_set(m, 0x29, 0x85);
    sio_outb(m, 0x80f, 0x05);
    sio_qom_set(m, "", "gp13", "on");

    sio_machine_migrate(m);
    assert_port(m, 0x802, 0x08);
    assert_port(m, 0x80c, 0x08);
    assert_property(m, "", "gp42", NULL, "true");
    g_assert_cmphex(irq_levels(m), ==, 1 << 5);
    sio_qom_set(m, "", "gp13", "off");
    g_assert_cmphex(irq_levels(m), ==, 0);
}

/* Sets @bits where @mark starts in @device's state. QEMU must refuse it. */
static void check_refused(SioMachine *m, const char *mark, uint8_t bits,
                          const char *device)
{
    const char *path = sio_machine_file(m, "state");
    g_autofree char *state = NULL;
    char *place;
    size_t size;

    sio_machine_save(m, path);
    g_assert_true(g_file_get_contents(path, &state, &size, NULL));
    place = memmem(state, size, device, strlen(device));
    g_assert_nonnull(place);
    place = memmem(place, state + size - place, mark, strlen(mark));
    g_assert_nonnull(place);
    *place = (char)(*place | bits);
    g_assert_true(g_file_set_contents(path, state, (gssize)size, NULL));
    assert_has(sio_machine_load_refusal(m, path), device);
}

/* Table 56: bit 0 of CR00 always reads 0. */
static void test_damaged_config(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    check_refused(m, "\x28\x9c\x88\x70", 0x01, "superio-config");
}

/* Table 53: so does bit 7 of PME_EN2. */
static void test_damaged_runtime_block(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    sio_config_set(m, 0x30, 0x80);
    qtest_outw(m->qts, 0x806, 0xc35d);
    check_refused(m, "\x5d\xc3", 0x80, "superio-runtime");
}

void add_state_tests(void)
{
    sio_test_add("state/double-write", SIO_PC87334, test_half_a_double_write);
    sio_test_add("state/key", SIO_FDC37C669, test_half_a_key);
    sio_test_add("state/moved-functions", SIO_SUPERIOS, test_moved_functions);
    sio_test_add("state/damaged-config", SIO_LPC47N227, test_damaged_config);
    sio_test_add("state/damaged-runtime-block", SIO_LPC47N227,
                 test_damaged_runtime_block);
    sio_test_add("state/runtime-block", SIO_LPC47N227, test_runtime_block);
}
