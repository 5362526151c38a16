/*
 * The inputs that fuzzing once found, which are kept in findings/
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "findings.h"

GPtrArray *read_findings(const char *target)
{
    const char *path = g_test_get_filename(G_TEST_DIST, "findings", NULL);
    g_autofree char *prefix = g_strconcat(target, "-", NULL);
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
    GPtrArray *findings =
        g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    const char *name;

    g_assert_nonnull(dir);
    while ((name = g_dir_read_name(dir))) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        char *data;
        gsize size;

        if (g_str_has_prefix(name, prefix)) {
            g_assert_true(g_file_get_contents(file, &data, &size, NULL));
            g_ptr_array_add(findings,
                            g_byte_array_new_take((guint8 *)data, size));
        }
    }
    return findings;
}
