/*
 * Tests that a whole chip loses nothing to migration or to a failing host.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

uint8_t com2_register(const SioMachine *m)
{
    return m->chip == SIO_PC87334 ? SIO_FAR : 0x25;
}

uint8_t com2_value(const SioMachine *m, uint16_t base)
{
    if (m->chip == SIO_PC87334) {
        return base == 0x2f8 ? 0x10 : 0x30;
    }
    return base / 4;
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_fixture_tests();
    add_host_tests();
    add_refusal_tests();
    add_script_tests();
    add_snapshot_tests();
    add_subsection_tests();
    add_peripheral_tests();
    add_cell_tests();
    return g_test_run();
}
