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
extern const SioImageOps sio_copyqm_ops;
extern const SioImageOps sio_savedskf_ops;
extern const SioImageOps sio_diskdupe_ops;
extern const SioImageOps sio_psi_ops;
extern const SioImageOps sio_pri_ops;
extern const SioImageOps sio_hxc_mfm_ops;
extern const SioImageOps sio_transcopy_ops;
extern const SioImageOps sio_fdi_ops;

#endif
