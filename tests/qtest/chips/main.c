/*
 * Tests of the chips: their configuration, routing and place in the machine.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_pc87334_tests();
    add_smsc_tests();
    add_fdc37c669_tests();
    add_lpc47n227_tests();
    add_runtime_tests();
    add_ide_tests();
    add_dma_tests();
    add_wide_tests();
    add_takeover_tests();
    add_cmos_tests();
    add_options_tests();
    add_init_tests();
    add_diagnostics_tests();
    add_dead_end_tests();
    add_state_tests();
    return g_test_run();
}
