/*
 * What the image fuzzers do with an input
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_FUZZ_IMAGE_TARGET_H
#define SUPERIO_FUZZ_IMAGE_TARGET_H

#include "hw/superio/medium.h"

/* An input is a script of this size, and then a file or a saved state. */
#define IMAGE_SCRIPT_SIZE 34

/* The targets are the formats, and this one for a medium's saved state. */
#define IMAGE_TARGET_STATE SIO_IMAGE_AUTO

const char *image_target_name(SioImageFormat target);

/* Aborts if the medium breaks one of its promises. */
void image_target_run(SioImageFormat target, const uint8_t *data, size_t size);

/* A sound input. */
GByteArray *image_target_seed(SioImageFormat target, GRand *rand);

#endif
