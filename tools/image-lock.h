/*
 * QEMU's image locks, for a program that does not use its block layer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_IMAGE_LOCK_H
#define TOOLS_IMAGE_LOCK_H

#include <stdbool.h>

typedef enum ImageLock {
    IMAGE_LOCK_READ,    /* nobody may write the image meanwhile */
    IMAGE_LOCK_REPLACE, /* nobody may use it at all */
} ImageLock;

/*
 * Locks the image that @fd has open for reading, until @fd is closed. Returns
 * false if another program's locks are in the way. A file that cannot be
 * locked, such as a pipe, has no such locks.
 */
bool image_lock(int fd, ImageLock lock);

#endif
