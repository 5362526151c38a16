/*
 * The image targets under libFuzzer; $SUPERIO_FUZZ_TARGET names one
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "image-target.h"

#define SEEDS 64

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static SioImageFormat target;

/* Also puts the seeds in $SUPERIO_FUZZ_CORPUS. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *corpus = g_getenv("SUPERIO_FUZZ_CORPUS");
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);

    while (
        g_strcmp0(image_target_name(target), g_getenv("SUPERIO_FUZZ_TARGET"))) {
        if (++target == SIO_IMAGE__MAX) {
            g_error("SUPERIO_FUZZ_TARGET must be an image format, or state");
        }
    }
    for (unsigned i = 0; corpus && i < SEEDS; i++) {
        g_autoptr(GByteArray) seed = image_target_seed(target, rand);
        g_autofree char *path = g_strdup_printf("%s/seed-%u", corpus, i);

        g_file_set_contents(path, (const char *)seed->data, seed->len, NULL);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    image_target_run(target, data, size);
    return 0;
}
