/*
 * The image formats. Only its own file and table.c refer to one by name.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_FORMATS_H
#define HW_SUPERIO_MEDIA_FORMATS_H

#include "../image.h"

extern const SioImageOps sio_raw_ops;
extern const SioImageOps sio_imd_ops;
extern const SioImageOps sio_dsk_ops;
extern const SioImageOps sio_td0_ops;
extern const SioImageOps sio_hfe_ops;
extern const SioImageOps sio_86f_ops;

#endif
