/*
 * Teledisk's "advanced" compression before version 2.0: LZW in blocks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_LZW_H
#define HW_SUPERIO_MEDIA_LZW_H

#include "../bytes.h"

/*
 * Appends to @out what the rest of @in expands to. Stops early once @out has
 * grown past @limit, or at a code that stands for nothing. Then it returns
 * false, with @in at that code.
 */
bool sio_lzw_expand(SioReader *in, GByteArray *out, uint32_t limit);

#endif
