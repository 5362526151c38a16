/*
 * A test as another project would write it, on the installed qtest library
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "lib/machine.h"

/* PC87334 2.2: after a reset, the index port reads 88h once. */
static void test_id(SioMachine *m)
{
    sio_machine_start(m, "", " ");
    g_assert_cmphex(sio_inb(m, m->config_port), ==, 0x88);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    sio_test_add("id", SIO_PC87334, test_id);
    return g_test_run();
}
