/*
 * Whole scratch files, as arrays of bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "files.h"

const char *put_file(SioMachine *m, const char *name, GByteArray *bytes)
{
    const char *path = sio_machine_file(m, name);
    FILE *file = fopen(path, "wb");

    g_assert_nonnull(file);
    g_assert_cmpuint(fwrite(bytes->data, 1, bytes->len, file), ==, bytes->len);
    fclose(file);
    g_byte_array_unref(bytes);
    return path;
}

GByteArray *get_file(const char *path)
{
    char *data;
    gsize size;

    g_assert_true(g_file_get_contents(path, &data, &size, NULL));
    return g_byte_array_new_take((uint8_t *)data, size);
}

void assert_file_is(const char *path, GByteArray *expected)
{
    g_autoptr(GByteArray) file = get_file(path);

    g_assert_cmpmem(file->data, file->len, expected->data, expected->len);
    g_byte_array_unref(expected);
}
