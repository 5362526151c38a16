/*
 * The input fuzzers without libFuzzer: what they once found, and a seeded run
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "input-target.h"

#define SEEDS 12
#define MUTANTS 10

static void replay_findings(const InputTarget *target)
{
    const char *path = g_test_get_filename(G_TEST_DIST, "findings", NULL);
    g_autofree char *prefix = g_strconcat(target->name, "-", NULL);
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
    const char *name;

    g_assert_nonnull(dir);
    while ((name = g_dir_read_name(dir))) {
        g_autofree char *file = g_build_filename(path, name, NULL);
        g_autofree char *input = NULL;
        gsize size;

        if (g_str_has_prefix(name, prefix)) {
            g_assert_true(g_file_get_contents(file, &input, &size, NULL));
            target->run((const uint8_t *)input, size);
        }
    }
}

static void test_target(const void *data)
{
    const InputTarget *target = data;
    g_autoptr(GRand) rand = g_rand_new_with_seed(2);

    replay_findings(target);
    for (unsigned i = 0; i < SEEDS; i++) {
        g_autoptr(GByteArray) input = target->seed(rand);

        target->run(input->data, g_rand_int_range(rand, 0, input->len));
        for (unsigned j = MUTANTS; j--;) {
            /* Work towards the start, where a change ends the parsing. */
            int reach = MIN(input->len, 32u << j);

            target->run(input->data, input->len);
            input->data[g_rand_int_range(rand, 0, reach)] = g_rand_int(rand);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (const InputTarget *target = input_targets; target->name; target++) {
        g_autofree char *path = g_strconcat("/", target->name, NULL);

        g_test_add_data_func(path, target, test_target);
    }
    return g_test_run();
}
