/*
 * The tests of the floppy drive and its images, through a controller
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_option_tests();
    add_mechanism_tests();
    add_change_tests();
    add_edit_tests();
    add_image_tests();
    add_host_tests();
    add_permission_tests();
    add_snapshot_tests();
    return g_test_run();
}
