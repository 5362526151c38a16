/*
 * Runs each case of QEMU's own fdc-test.c against the PC87334.
 *
 * A case runs in a child process, on a new machine whose DOR has been set to
 * 1Ch. It passes, or fails at just the assertion that docs/fdc.md explains.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <glib/gstdio.h>
#include <sys/resource.h>
#include "libqtest-single.h"

#define CHIP " -device pc87334"
#define CASE_VARIABLE "SUPERIO_UPSTREAM_CASE"

static void start_with_chip(const char *args)
{
    g_autofree char *all = g_strconcat(args, CHIP, NULL);

    qtest_start(all);
    outb(0x3f2, 0x1c);
}

static void read_id_with_disk(void);

static void add_if_chosen(const char *path, void (*test)(void))
{
    if (g_str_equal(path, g_getenv(CASE_VARIABLE))) {
        qtest_add_func(
            path, g_str_equal(path, "/fdc/read_id") ? read_id_with_disk : test);
    }
}

int upstream_main(int argc, char **argv);

#ifndef QEMU_SANITIZE_ADDRESS
#define QEMU_SANITIZE_ADDRESS 1 /* or it skips a case */
#endif
#define main upstream_main
#define qtest_start start_with_chip
#define qtest_add_func add_if_chosen
#define qtest_initf(fmt, ...) qtest_initf(fmt CHIP, ##__VA_ARGS__)
#define sleep(seconds) clock_step((seconds)*1000000000LL)
#include "fdc-test.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

/* That case has an empty drive, on which the chip would wait for ever. */
static void read_id_with_disk(void)
{
    test_media_insert();
    test_read_id();
}

typedef struct UpstreamCase {
    const char *path;
    const char *failure; /* a pattern, or NULL if it passes */
} UpstreamCase;

#define NO_DMAEN "*ack_irq*: (get_irq*"

static const UpstreamCase cases[] = {
    { "/fdc/cmos" },
    { "/fdc/no_media_on_start" },
    { "/fdc/read_without_media", "*test_read_without_media*(ret == 0)*" },
    { "/fdc/media_change" },
    { "/fdc/sense_interrupt", "*test_sense_interrupt*(ret == 0x80)*" },
    { "/fdc/relative_seek" },
    { "/fdc/read_id", "*test_read_id*: (get_irq*" },
    { "/fdc/verify", "*test_verify*(ret == 0)*" },
    { "/fdc/media_insert" },
    { "/fdc/read_no_dma_1", NO_DMAEN },
    { "/fdc/read_no_dma_18", NO_DMAEN },
    { "/fdc/read_no_dma_19", NO_DMAEN },
    { "/fdc/fuzz-registers" },
    { "/fdc/fuzz/cve_2021_20196" },
    { "/fdc/fuzz/cve_2021_3507" },
};

static const char *program;

/* A case that fails leaves its files behind. */
static void remove_directory(const char *path)
{
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
    const char *name;

    while ((name = g_dir_read_name(dir))) {
        g_autofree char *file = g_build_filename(path, name, NULL);

        g_unlink(file);
    }
    g_rmdir(path);
}

static void run_case(const void *opaque)
{
    const UpstreamCase *test = opaque;
    const char *argv[] = { program, "--tap",
                           "--seed=R02S00000000000000000000000000000001",
                           NULL };
    g_autofree char *dir = g_dir_make_tmp("superio-XXXXXX", NULL);
    g_auto(GStrv) env = g_get_environ();
    g_autofree char *out = NULL;
    g_autofree char *errors = NULL;
    int status;

    env = g_environ_setenv(env, CASE_VARIABLE, test->path, true);
    env = g_environ_setenv(env, "TMPDIR", dir, true);
    g_assert_true(g_spawn_sync(NULL, (char **)argv, env, G_SPAWN_DEFAULT, NULL,
                               NULL, &out, &errors, &status, NULL));
    remove_directory(dir);

    if (test->failure ? !g_pattern_match_simple(test->failure, errors) :
                        status != 0 || !strstr(out, "\nok 1 ")) {
        g_error("%s did not end as expected:\n%s%s", test->path, out, errors);
    }
}

int main(int argc, char **argv)
{
    if (g_getenv(CASE_VARIABLE)) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){ 0 });
        return upstream_main(argc, argv);
    }

    program = argv[0];
    g_test_init(&argc, &argv, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_test_add_data_func(cases[i].path, &cases[i], run_case);
    }
    return g_test_run();
}
