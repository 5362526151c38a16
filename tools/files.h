/*
 * Reading and replacing the user's files. Each function reports its own errors.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_FILES_H
#define TOOLS_FILES_H

#include "hw/superio/medium.h"

/* Whether a file that starts with @start may have @size bytes. */
typedef bool SizeCheck(const GByteArray *start, uint64_t size,
                       const void *opaque, GError **error);

/* NULL on failure. Unless @shared, refuses a file that QEMU may be writing. */
GBytes *read_file(const char *path, bool shared, SizeCheck *check,
                  const void *opaque);

/*
 * Writes the file whole or not at all, and returns an exit status. It replaces
 * a file only with @force, and never one that is in use.
 */
int write_file(const char *path, const GByteArray *bytes, bool force);

bool same_file(const char *first, const char *second);

#endif
