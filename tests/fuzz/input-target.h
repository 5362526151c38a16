/*
 * What the fuzzers of superio-image's own parsers do with an input
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_FUZZ_INPUT_TARGET_H
#define SUPERIO_FUZZ_INPUT_TARGET_H

#include <glib.h>
#include <stdint.h>

typedef struct InputTarget {
    const char *name;
    void (*run)(const uint8_t *data, size_t size);
    GByteArray *(*seed)(GRand *rand); /* a sound input */
} InputTarget;

/* The last has no name. */
extern const InputTarget input_targets[];

#endif
