/*
 * The input fuzzers without libFuzzer: what they once found, and a seeded run
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "findings.h"
#include "input-target.h"

#define SEEDS 12
#define MUTANTS 10

static void replay_findings(const InputTarget *target)
{
    g_autoptr(GPtrArray) findings = read_findings(target->name);

    for (unsigned i = 0; i < findings->len; i++) {
        const GByteArray *input = g_ptr_array_index(findings, i);

        target->run(input->data, input->len);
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
