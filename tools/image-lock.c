/*
 * QEMU's image locks, for a program that does not use its block layer
 *
 * Each user of an image holds shared locks on single bytes of the file: on
 * 100 + N if it has permission N, and on 200 + N if it denies others that
 * permission. It takes its own locks first, and then looks for a conflict.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <fcntl.h>
#include "image-lock.h"

#define GRANTED_BASE 100
#define DENIED_BASE 200

enum {
    PERMISSION_CONSISTENT_READ,
    PERMISSION_WRITE,
    PERMISSION_WRITE_UNCHANGED,
    PERMISSION_RESIZE,
    PERMISSION__MAX,
};

#define PERMISSION(name) (1u << PERMISSION_##name)

static const struct {
    unsigned granted, denied;
} claims[] = {
    [IMAGE_LOCK_READ] = { PERMISSION(CONSISTENT_READ),
                          PERMISSION(WRITE) | PERMISSION(RESIZE) },
    [IMAGE_LOCK_REPLACE] = { PERMISSION(WRITE) | PERMISSION(RESIZE),
                             PERMISSION(_MAX) - 1 },
};

/* Locks our byte. Returns whether nobody else has locked the rival one. */
static bool claim(int fd, unsigned ours, unsigned rival)
{
    struct flock lock = { .l_type = F_RDLCK, .l_start = ours, .l_len = 1 };
    struct flock test = { .l_type = F_WRLCK, .l_start = rival, .l_len = 1 };

    fcntl(fd, F_OFD_SETLK, &lock);
    return fcntl(fd, F_OFD_GETLK, &test) < 0 || test.l_type == F_UNLCK;
}

bool image_lock(int fd, ImageLock lock)
{
    for (unsigned i = 0; i < PERMISSION__MAX; i++) {
        if ((claims[lock].granted & 1u << i) &&
            !claim(fd, GRANTED_BASE + i, DENIED_BASE + i)) {
            return false;
        }
        if ((claims[lock].denied & 1u << i) &&
            !claim(fd, DENIED_BASE + i, GRANTED_BASE + i)) {
            return false;
        }
    }
    return true;
}
