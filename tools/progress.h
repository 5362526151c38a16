/*
 * A line of progress on standard error, if that is a terminal
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

/* Shows that @done of @total tracks are decoded. */
void progress_show(unsigned done, unsigned total);

/* Erases the line, if there is one. */
void progress_clear(void);

#endif
