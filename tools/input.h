/*
 * Opening whatever the user gives: an image, an archive or a flux capture
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_INPUT_H
#define TOOLS_INPUT_H

#include "../hw/superio/media/image.h"
#include "memory-file.h"

typedef struct InputOptions {
    SioImageFormat format; /* raw also keeps an archive from being unpacked */
    SioGeometry geometry;  /* for a raw image, if it is given */
    bool shared;           /* read a file that QEMU may be writing */
    bool raw_output;       /* so the geometry can be the output's */
} InputOptions;

typedef struct Input {
    SioMedium *medium;
    MemoryFile *file;    /* the unpacked image; for flux, only its warnings */
    const char *archive; /* "zip" or "gzip" if it was in one, or NULL */
    bool flux;
} Input;

/* Reports errors and warnings. Returns NULL on failure. */
Input *input_open(const char *path, const InputOptions *options);

/* The same for a file in memory, which prints nothing but progress. */
Input *input_load(GBytes *file, const InputOptions *options, GError **error);

void input_free(Input *input);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Input, input_free)

/*
 * Complains if writing @output would change the input at @path, or replace a
 * file without @force. To ask first saves decoding a capture in vain.
 */
bool input_check_output(const char *path, const char *output, bool force);

#endif
