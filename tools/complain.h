/*
 * superio-image's messages on standard error
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_COMPLAIN_H
#define TOOLS_COMPLAIN_H

#include <glib.h>

#define EXIT_USAGE 2

/* Prints one line, whatever a name in it holds. Returns the exit @status. */
int G_GNUC_PRINTF(2, 3) complain(int status, const char *format, ...);

/* Prints each line of @text, after @path and @lead. */
void complain_lines(const char *path, const char *lead, GString *text);

/* @text as valid UTF-8, with @stand_in for each control character. */
char *inert_text(const char *text, char stand_in);

#endif
