/*
 * superio-image's messages on standard error
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <stdbool.h>
#include <stdio.h>
#include "complain.h"

char *inert_text(const char *text, char stand_in)
{
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    GString *line = g_string_new(NULL);

    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);

        g_string_append_unichar(line,
                                g_unichar_isprint(c) ? c : (gunichar)stand_in);
    }
    return g_string_free(line, false);
}

int complain(int status, const char *format, ...)
{
    g_autofree char *line = NULL;
    g_autofree char *inert = NULL;
    va_list args;

    va_start(args, format);
    line = g_strdup_vprintf(format, args);
    va_end(args);
    inert = inert_text(line, '?');
    fprintf(stderr, "superio-image: %s%s\n", inert,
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
