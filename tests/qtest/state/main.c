/*
 * Tests that a whole chip loses nothing to migration or to a failing host.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

const char *put_file(SioMachine *m, const char *name, GByteArray *bytes)
{
    const char *path = sio_machine_file(m, name);

    g_assert_true(
        g_file_set_contents(path, (char *)bytes->data, bytes->len, NULL));
    g_byte_array_unref(bytes);
    return path;
}

GByteArray *get_file(const char *path)
{
    char *data;
    size_t size;

    g_assert_true(g_file_get_contents(path, &data, &size, NULL));
    return g_byte_array_new_take((uint8_t *)data, size);
}

void assert_file_is(const char *path, const GByteArray *expected)
{
    g_autoptr(GByteArray) file = get_file(path);

    g_assert_cmpmem(file->data, file->len, expected->data, expected->len);
}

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
    return g_test_run();
}
