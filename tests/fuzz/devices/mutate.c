/*
 * Runs the device fuzzer under libFuzzer, with mutations that keep steps whole.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"

typedef int Callback(const uint8_t *data, size_t size);

/* libFuzzer's interface. Only the build that scripts/fuzz makes has it. */
int __attribute__((weak))
LLVMFuzzerRunDriver(int *argc, char ***argv, Callback *callback);
size_t __attribute__((weak))
LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size,
                               unsigned seed);
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size,
                                 const uint8_t *second, size_t second_size,
                                 uint8_t *out, size_t max_size, unsigned seed);

enum {
    MUTATE_START_OVER,
    MUTATE_DELETE,
    MUTATE_REPEAT,
    MUTATE_BYTES,
    MUTATE_ARGUMENT,
    MUTATE_INSERT, /* and all above it */
    MUTATE_CHOICES = MUTATE_INSERT + 4,
};

static const Menu *menu;

static unsigned below(GRand *rand, size_t limit)
{
    return g_rand_int_range(rand, 0, (int)limit);
}

static size_t store(const GArray *steps, uint8_t *data, size_t max_size)
{
    size_t size = MIN(steps->len, max_size / sizeof(Step)) * sizeof(Step);

    if (size) {
        memcpy(data, steps->data, size);
    }
    return size;
}

static void mutate(GArray *steps, GRand *rand)
{
    g_autoptr(GArray) more = g_array_new(false, false, sizeof(Step));
    unsigned at = below(rand, steps->len);
    unsigned count = 1 + below(rand, MIN(steps->len - at, 12));
    Step *step = &g_array_index(steps, Step, at);

    switch (below(rand, MUTATE_CHOICES)) {
    case MUTATE_START_OVER:
        g_array_set_size(steps, 0);
        generate_input(steps, rand, menu);
        break;
    case MUTATE_DELETE:
        g_array_remove_range(steps, at, count);
        break;
    case MUTATE_REPEAT:
        g_array_append_vals(more, step, count);
        break;
    case MUTATE_BYTES:
        LLVMFuzzerMutate(step->arg, STEP_ARGS, STEP_ARGS);
        break;
    case MUTATE_ARGUMENT:
        step->arg[below(rand, 10)] ^= 1 << below(rand, 8);
        break;
    default:
        generate_phrase(more, rand, menu);
    }
    g_array_insert_vals(steps, below(rand, steps->len + 1), more->data,
                        more->len);
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size,
                               unsigned seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autoptr(GArray) steps = g_array_new(false, false, sizeof(Step));

    g_array_append_vals(steps, data, size / sizeof(Step));
    if (steps->len) {
        mutate(steps, rand);
    } else {
        generate_input(steps, rand, menu);
    }
    return store(steps, data, max_size);
}

/* The start of one input and the end of another. */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *first, size_t first_size,
                                 const uint8_t *second, size_t second_size,
                                 uint8_t *out, size_t max_size, unsigned seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    g_autoptr(GArray) steps = g_array_new(false, false, sizeof(Step));
    size_t count = second_size / sizeof(Step);
    size_t skip = below(rand, count + 1);

    g_array_append_vals(steps, first,
                        below(rand, first_size / sizeof(Step) + 1));
    g_array_append_vals(steps, second + skip * sizeof(Step), count - skip);
    return store(steps, out, max_size);
}

static int test_one_input(const uint8_t *data, size_t size)
{
    run_input(data, size, menu);
    return 0;
}

int run_libfuzzer(const char *options, const Menu *the_menu)
{
    g_autofree char *line = g_strdup_printf("fuzzer -max_len=%zu %s",
                                            MAX_STEPS * sizeof(Step), options);
    char **argv = g_strsplit(line, " ", -1);
    int argc = (int)g_strv_length(argv);

    if (!LLVMFuzzerRunDriver) {
        fprintf(stderr, "this build has no libFuzzer; use scripts/fuzz\n");
        return EXIT_FAILURE;
    }
    menu = the_menu;
    return LLVMFuzzerRunDriver(&argc, &argv, test_one_input);
}
