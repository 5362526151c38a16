/*
 * A line of progress on standard error, if that is a terminal
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include <unistd.h>
#include "progress.h"

static int columns_shown;

void progress_show(unsigned done, unsigned total)
{
    if (isatty(STDERR_FILENO)) {
        columns_shown =
            fprintf(stderr, "\rDecoding flux: %u of %u tracks", done, total);
    }
}

void progress_clear(void)
{
    if (columns_shown > 0) {
        fprintf(stderr, "\r%*s\r", columns_shown, "");
        columns_shown = 0;
    }
}
