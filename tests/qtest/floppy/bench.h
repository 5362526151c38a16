/*
 * One drive behind a PC87334, with files that the test can look into
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_QTEST_FLOPPY_BENCH_H
#define SUPERIO_QTEST_FLOPPY_BENCH_H

#include "files.h"
#include "lib/fdc.h"
#include "lib/qtest-compat.h"
#include "samples.h"

#define KIB(n) ((n)*1024)
#define DRIVE_PATH "/machine/peripheral/fd"

#define ENDS_WELL "0? 00 00 ?? ?? ?? ??"
#define ENDS_PROTECTED "4? 02 00 ?? ?? ?? ??"
#define ENDS_NO_MARK "4? 01 00 ?? ?? ?? ??"

void bench_add(const char *path, void (*test)(SioMachine *m));

/*
 * Starts the machine with superio-floppy "fd", with @props, on a -drive with
 * the options in @format. QEMU's warnings are kept.
 */
SioFd bench_start(SioMachine *m, SioFdRate rate, const char *props,
                  const char *format, ...) G_GNUC_PRINTF(4, 5);

/* Asserts that QEMU's standard error matches a glob, or is empty for "". */
void assert_warned(SioMachine *m, const char *pattern);
void assert_matches(const char *text, const char *pattern);

/* Returns QEMU's error, or NULL. */
char *try_change(SioMachine *m, const char *path);
void change(SioMachine *m, const char *path);
void eject(SioMachine *m);

/* A member of the drive's status, or of its medium, as text. */
void assert_status(SioMachine *m, const char *key, const char *value);

/* Each seeks to @c, and moves one sector of 512 bytes. */
const char *write_sector(SioFd *fd, unsigned c, unsigned h, unsigned r,
                         uint32_t seed);
void assert_reads(SioFd *fd, unsigned c, unsigned h, unsigned r,
                  const uint8_t *expected);
void assert_reads_seed(SioFd *fd, unsigned c, unsigned h, unsigned r,
                       uint32_t seed);

/* Asserts that a command ended abnormally. */
void assert_failed(const char *result);

bool disk_changed(SioFd *fd);

void add_change_tests(void);
void add_edit_tests(void);
void add_host_tests(void);
void add_image_tests(void);
void add_mechanism_tests(void);
void add_option_tests(void);
void add_permission_tests(void);
void add_snapshot_tests(void);

#endif
