/*
 * For the Linux guest, preloaded into xdfcopy. That opens its source drive
 * for reading only, and Linux no longer takes raw commands on such a file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include <linux/fcntl.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

int open(const char *path, int flags, unsigned mode);

int open(const char *path, int flags, unsigned mode)
{
    if (!strcmp(path, "/dev/fd0")) {
        flags |= O_ACCMODE;
    }
    return (int)syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}
