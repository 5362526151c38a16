/*
 * SaveDskF's compression: LZW that reuses its oldest codes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_IBM_LZW_H
#define HW_SUPERIO_MEDIA_IBM_LZW_H

#include "../bytes.h"

/*
 * Expands the rest of @in into the empty @out, until that has at least @size
 * bytes. Sets the reader's error if a code is wrong or the codes end too soon.
 */
bool sio_ibm_lzw_expand(SioReader *in, GByteArray *out, uint32_t size);

#endif
