/*
 * Teledisk's "advanced" compression before version 2.0: LZW in blocks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "lzw.h"

#define LITERALS 256
#define CODES 4096
#define CODE_NIBBLES 3

/* Every string in the table has been put out already. */
typedef struct String {
    uint32_t start, length;
} String;

static void put_string(GByteArray *out, String string)
{
    uint8_t *to = sio_put_fill(out, 0, string.length);

    /* A byte at a time: the newest string ends in the first byte of this. */
    for (uint32_t i = 0; i < string.length; i++) {
        to[i] = out->data[string.start + i];
    }
}

/* Codes are packed low nibble first. Each block starts a new table. */
static bool expand_block(SioReader *in, uint32_t nibbles, GByteArray *out,
                         uint32_t limit)
{
    g_autofree String *table = g_new0(String, CODES);
    uint32_t block = in->pos;
    unsigned known = LITERALS;

    for (uint32_t at = 0; at + CODE_NIBBLES <= nibbles; at += CODE_NIBBLES) {
        uint32_t start = out->len;
        unsigned code;

        in->pos = block + at / 2;
        code = (sio_le16(in->data + in->pos) >> at % 2 * 4) % CODES;
        if (code >= known || start > limit) {
            return false;
        }
        if (code < LITERALS) {
            sio_put(out, code, 1);
        } else {
            put_string(out, table[code]);
        }
        if (known < CODES) {
            table[known++] = (String){ start, out->len - start + 1 };
        }
    }
    in->pos = block + (nibbles + 1) / 2;
    return true;
}

bool sio_lzw_expand(SioReader *in, GByteArray *out, uint32_t limit)
{
    while (in->size - in->pos >= 2) {
        /* A block starts with its length in nibbles, and may be cut short. */
        uint32_t nibbles = sio_le16(sio_take(in, 2, ""));

        if (!expand_block(in, MIN(nibbles, 2 * (in->size - in->pos)), out,
                          limit)) {
            return false;
        }
    }
    return true;
}
