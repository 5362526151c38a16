/*
 * The inputs that fuzzing once found, which are kept in findings/
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_FUZZ_FINDINGS_H
#define SUPERIO_FUZZ_FINDINGS_H

#include <glib.h>

/* A GByteArray for each file whose name starts with @target and a dash. */
GPtrArray *read_findings(const char *target);

#endif
