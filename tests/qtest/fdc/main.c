/*
 * The floppy controller's tests.
 *
 * Unless a comment names another, a section or table is the PC87334's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_registers_tests();
    add_control_tests();
    add_seek_tests();
    add_read_tests();
    add_write_tests();
    add_tear_tests();
    add_protection_tests();
    add_scan_tests();
    add_fifo_tests();
    add_timing_tests();
    add_national_tests();
    add_intel_tests();
    add_smsc_tests();
    add_drivers_tests();
    add_lenient_tests();
    add_faults_tests();
    add_diagnostics_tests();
    add_script_tests();
    return g_test_run();
}
