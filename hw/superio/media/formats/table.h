/*
 * The table of image formats
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_TABLE_H
#define HW_SUPERIO_MEDIA_TABLE_H

#include "../image.h"

/* @format must not be SIO_IMAGE_AUTO. */
const SioImageOps *sio_image_ops(SioImageFormat format);

/* The format whose signature @file has; raw if there is none. */
SioImageFormat sio_image_probe(const uint8_t *file, uint32_t size);

/* The format that the extension of @path stands for; raw if there is none. */
SioImageFormat sio_image_format_for_path(const char *path);

typedef bool SioFormatFilter(const SioImageOps *ops, const void *opaque);

/*
 * The names of the formats that pass @filter, which may be NULL, as in "raw,
 * imd or edsk". With @capitals it is "IMD or EDSK". If none does, it is "".
 */
char *sio_image_list_formats(SioFormatFilter *filter, const void *opaque,
                             bool capitals);

#endif
