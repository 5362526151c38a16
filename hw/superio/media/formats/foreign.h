/*
 * Files that are mistaken for disks: archives, and images that we cannot read
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_FOREIGN_H
#define HW_SUPERIO_MEDIA_FOREIGN_H

#include "../image.h"

/*
 * Both are for a file in none of our formats, which would be taken for a raw
 * image. @geometry is the one that it would have, or NULL or empty if that is
 * not known yet.
 */

/*
 * Fails, naming the file's kind and the way out, if it is no raw image. Warns
 * if it only resembles another kind.
 */
bool sio_foreign_check(SioHost *host, const SioFileEnds *ends,
                       const SioGeometry *geometry, GError **error);

/* Whether that would fail. */
bool sio_foreign_is_refused(const SioFileEnds *ends,
                            const SioGeometry *geometry);

#endif
