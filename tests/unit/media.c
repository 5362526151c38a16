/*
 * The tests of hw/superio/media
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_track_tests();
    add_raw_tests();
    add_reformat_tests();
    add_geometry_tests();
    add_foreign_tests();
    add_imd_tests();
    add_dsk_tests();
    add_td0_tests();
    add_read_only_tests();
    add_hfe_tests();
    add_86f_tests();
    add_cell_tests();
    add_journal_tests();
    add_state_tests();
    add_property_tests();
    return g_test_run();
}
