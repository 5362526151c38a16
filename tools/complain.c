/*
 * superio-image's messages on standard error
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdio.h>
#include "complain.h"

int complain(int status, const char *format, ...)
{
    g_autofree char *line = NULL;
    va_list args;

    va_start(args, format);
    line = g_strdup_vprintf(format, args);
    va_end(args);
    for (char *c = line; *c; c++) {
        *c = g_ascii_iscntrl(*c) ? '?' : *c;
    }
    fprintf(stderr, "superio-image: %s%s\n", line,
            status == EXIT_USAGE ? "; see superio-image --help" : "");
    return status;
}

void complain_lines(const char *path, const char *lead, GString *text)
{
    g_auto(GStrv) lines = g_strsplit(text->str, "\n", -1);

    for (char **line = lines; *line && **line; line++) {
        complain(0, "%s: %s%s", path, lead, *line);
    }
}
