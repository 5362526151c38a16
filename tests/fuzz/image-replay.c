/*
 * The image fuzzers without libFuzzer: what they once found, and a seeded run
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "findings.h"
#include "image-target.h"

#define SEEDS 60
#define MUTANTS 8

static void test_findings(const void *data)
{
    SioImageFormat target = GPOINTER_TO_INT(data);
    g_autoptr(GPtrArray) findings = read_findings(image_target_name(target));

    for (unsigned i = 0; i < findings->len; i++) {
        const GByteArray *input = g_ptr_array_index(findings, i);

        image_target_run(target, input->data, input->len);
    }
}

static void test_seeded(const void *data)
{
    SioImageFormat target = GPOINTER_TO_INT(data);
    g_autoptr(GRand) rand = g_rand_new_with_seed(2);

    for (unsigned i = 0; i < SEEDS; i++) {
        g_autoptr(GByteArray) input = image_target_seed(target, rand);

        for (unsigned j = 0; j < MUTANTS; j++) {
            /* The structure is mostly near the start. */
            int reach = MIN(input->len, 64u << j);
            unsigned at = g_rand_int_range(rand, 0, reach);

            image_target_run(target, input->data, input->len);
            input->data[at] = g_rand_int(rand);
        }
        image_target_run(target, input->data,
                         g_rand_int_range(rand, 0, input->len));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    for (int target = 0; target < SIO_IMAGE__MAX; target++) {
        const char *name = image_target_name(target);
        g_autofree char *findings = g_strdup_printf("/%s/findings", name);
        g_autofree char *seeded = g_strdup_printf("/%s/seeded", name);

        g_test_add_data_func(findings, GINT_TO_POINTER(target), test_findings);
        g_test_add_data_func(seeded, GINT_TO_POINTER(target), test_seeded);
    }
    return g_test_run();
}
