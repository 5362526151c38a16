/*
 * The tests that run other programs, in a directory of their own
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <glib/gstdio.h>
#include <sys/wait.h>
#include "support.h"

static char *test_dir;

static void remove_test_dir(void *unused)
{
    g_autoptr(GDir) dir = g_dir_open(test_dir, 0, NULL);
    const char *name;

    while ((name = g_dir_read_name(dir))) {
        g_autofree char *path = g_build_filename(test_dir, name, NULL);

        g_unlink(path);
    }
    g_rmdir(test_dir);
    g_clear_pointer(&test_dir, g_free);
}

static char *path_of(const char *name)
{
    if (!test_dir) {
        test_dir = g_dir_make_tmp("superio-XXXXXX", NULL);
        g_assert_nonnull(test_dir);
        g_test_queue_destroy(remove_test_dir, NULL);
    }
    return g_build_filename(test_dir, name, NULL);
}

int run(char **out, char **err, const char *format, ...)
{
    g_autofree char *dir = path_of(".");
    g_autofree char *command = NULL;
    g_autoptr(GError) error = NULL;
    GSpawnFlags flags = G_SPAWN_SEARCH_PATH |
                        (out ? 0 : G_SPAWN_STDOUT_TO_DEV_NULL) |
                        (err ? 0 : G_SPAWN_STDERR_TO_DEV_NULL);
    g_auto(GStrv) argv = NULL;
    va_list args;
    int status;

    va_start(args, format);
    command = g_strdup_vprintf(format, args);
    va_end(args);
    argv = g_strsplit(command, " ", -1);
    if (g_str_equal(argv[0], "superio-image")) {
        g_free(argv[0]);
        argv[0] = g_strdup(g_getenv("SUPERIO_IMAGE"));
    }
    g_spawn_sync(dir, argv, NULL, flags, NULL, NULL, out, err, &status, &error);
    g_assert_no_error(error);
    g_assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

void expect(const char *arguments, int status, const char *out_pattern,
            const char *err_pattern)
{
    g_autofree char *out = NULL;
    g_autofree char *err = NULL;
    int got =
        run(&out, &err, "superio-image%s%s", *arguments ? " " : "", arguments);

    assert_matches(err, err_pattern);
    assert_matches(out, out_pattern);
    g_assert_cmpint(got, ==, status);
}

void shell(const char *command)
{
    g_assert_cmpint(run(NULL, NULL, "%s", command), ==, 0);
}

void assert_file_has(const char *name, const SampleDisk *disk)
{
    g_autoptr(Bench) b = bench_open(get_file(name), SIO_DRIVE_AUTO);

    assert_disk(b->medium, disk);
}

void put_file(const char *name, GByteArray *bytes)
{
    g_autofree char *path = path_of(name);

    g_assert_true(
        g_file_set_contents_full(path, (const char *)bytes->data, bytes->len,
                                 G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
    g_byte_array_unref(bytes);
}

GByteArray *get_file(const char *name)
{
    g_autofree char *path = path_of(name);
    char *data;
    gsize size;

    return g_file_get_contents(path, &data, &size, NULL) ?
               g_byte_array_new_take((uint8_t *)data, size) :
               NULL;
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_libdsk_tests();
    add_floptool_tests();
    add_floptool_hfe_tests();
    add_superio_image_tests();
    add_input_tests();
    add_flux_tests();
    add_cell_convert_tests();
    add_draw_tests();
    return g_test_run();
}
