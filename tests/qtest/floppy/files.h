/*
 * Whole scratch files, as arrays of bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_QTEST_FLOPPY_FILES_H
#define SUPERIO_QTEST_FLOPPY_FILES_H

#include "lib/machine.h"

/* Writes @bytes, which it takes, to a scratch file. Returns its path. */
const char *put_file(SioMachine *m, const char *name, GByteArray *bytes);
GByteArray *get_file(const char *path);

/* Takes @expected. */
void assert_file_is(const char *path, GByteArray *expected);

#endif
