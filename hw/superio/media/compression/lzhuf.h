/*
 * Teledisk's "advanced" compression: LZSS under an adaptive Huffman code
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_LZHUF_H
#define HW_SUPERIO_MEDIA_LZHUF_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/*
 * Appends to @out all that @data expands to. Returns false, early, if @out
 * grows past @limit.
 */
bool sio_lzhuf_expand(const uint8_t *data, uint32_t size, GByteArray *out,
                      uint32_t limit);

#endif
