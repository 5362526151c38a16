/*
 * Saves and loads the states in the directory "fixtures".
 *
 * A fixture is a gzip file: a line with the virtual time in nanoseconds, then
 * the migration stream. docs/robustness.md tells how to make one.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_FIXTURE_FILE_H
#define SUPERIO_QTEST_FIXTURE_FILE_H

#include "lib/machine.h"

/*
 * Starts a machine whose state every later QEMU can load, with the options in
 * @args added. Returns the path of the 1.44M sample disk in its drive.
 */
const char *fixture_start(SioMachine *m, const char *props, const char *args);

/* The same with another disk. It takes @image. */
const char *fixture_start_with(SioMachine *m, const char *props,
                               const char *args, GByteArray *image);

/* True if the file @name is missing, and SUPERIO_MAKE_FIXTURES is set. */
bool fixture_is_to_be_made(const char *name);

/* Saves the machine in the file @name, and ends QEMU. */
void fixture_save(SioMachine *m, const char *name);

/* Starts the machine anew, from the file @name. */
void fixture_load(SioMachine *m, const char *name);

#endif
