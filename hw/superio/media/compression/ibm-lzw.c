/*
 * SaveDskF's compression: LZW that reuses its oldest codes
 *
 * Codes have 12 bits, top bit first. Code 0 is the end, and 1 to 256 are the
 * bytes. The table is never cleared: a new string takes the code that has gone
 * longest without being the prefix of another.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "ibm-lzw.h"

#define END_CODE 0
#define FIRST_STRING 257
#define CODES 4096

/* Every string has been put out already, so it is a range of the output. */
typedef struct Entry {
    uint32_t start, length;
    unsigned prefix; /* the code of all but its last byte */
    unsigned users;  /* how many strings have it as their prefix */
    GList link;      /* in the queue, while there are none */
} Entry;

typedef struct Table {
    Entry entries[CODES];
    GQueue reusable; /* oldest first */
} Table;

static Table *table_new(void)
{
    Table *table = g_new0(Table, 1);

    for (unsigned code = FIRST_STRING; code < CODES; code++) {
        table->entries[code].link.data = &table->entries[code];
        g_queue_push_tail_link(&table->reusable, &table->entries[code].link);
    }
    return table;
}

/* Adds the string of @prefix, as put out from @start, and the next byte. */
static bool add_string(Table *table, unsigned prefix, uint32_t start,
                       uint32_t end)
{
    Entry *entry = g_queue_pop_head_link(&table->reusable)->data;
    Entry *was = &table->entries[entry->prefix];

    if (entry == &table->entries[prefix]) {
        return false;
    }
    if (entry->prefix >= FIRST_STRING && !--was->users) {
        g_queue_push_tail_link(&table->reusable, &was->link);
    }
    if (prefix >= FIRST_STRING && !table->entries[prefix].users++) {
        g_queue_unlink(&table->reusable, &table->entries[prefix].link);
    }
    entry->prefix = prefix;
    entry->start = start;
    entry->length = end - start + 1;
    g_queue_push_tail_link(&table->reusable, &entry->link);
    return true;
}

static bool put_string(const Table *table, unsigned code, GByteArray *out)
{
    const Entry *entry = &table->entries[code];
    uint8_t *to;

    if (code < FIRST_STRING) {
        sio_put(out, code - 1, 1);
        return true;
    }
    /*
     * Copy a byte at a time, because the ranges can overlap: the last byte of
     * the newest string is the first byte that is written here.
     */
    to = sio_put_fill(out, 0, entry->length);
    for (uint32_t i = 0; i < entry->length; i++) {
        to[i] = out->data[entry->start + i];
    }
    return entry->length;
}

bool sio_ibm_lzw_expand(SioReader *in, GByteArray *out, uint32_t size)
{
    g_autofree Table *table = table_new();
    uint32_t first = in->pos, start = 0;
    unsigned previous = END_CODE;

    for (uint32_t nibble = 0; out->len < size; nibble += 3) {
        uint32_t offset = first + nibble / 2, end = out->len;
        const uint8_t *bytes =
            sio_take_at(in, offset, 2, "the compressed sectors");
        unsigned code;

        if (!bytes) {
            return false;
        }
        code = (sio_be16(bytes) >> (nibble % 2 ? 0 : 4)) % CODES;
        if (code == END_CODE) {
            return sio_damaged(in, offset,
                               "the sectors end after %u of their %u bytes",
                               end, size);
        }
        if ((previous != END_CODE &&
             !add_string(table, previous, start, end)) ||
            !put_string(table, code, out)) {
            return sio_damaged(in, offset, "the compression has a wrong code");
        }
        previous = code;
        start = end;
    }
    return true;
}
