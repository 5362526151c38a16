/*
 * A compressor for Teledisk images; a unit test has libdsk check its output
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "samples.h"

#define HEADER_SIZE 12
#define SYMBOLS 314
#define SLOTS 627
#define LONGEST_COPY 60

typedef struct Slot {
    unsigned weight;
    int symbol;     /* -1 for a node that joins two others */
    unsigned lower; /* the first of those */
} Slot;

typedef struct Encoder {
    Slot slots[SLOTS];
    GByteArray *out;
    unsigned bits;
} Encoder;

static void put_bits(Encoder *e, unsigned value, unsigned count)
{
    while (count--) {
        if (e->bits++ % 8 == 0) {
            g_byte_array_append(e->out, (const uint8_t[]){ 0 }, 1);
        }
        e->out->data[e->out->len - 1] |= (value >> count & 1) << (-e->bits & 7);
    }
}

/* Searches, to be plainly right rather than quick. */
static unsigned parent_of(const Encoder *e, unsigned slot)
{
    unsigned parent = slot + 1;

    while (e->slots[parent].symbol >= 0 ||
           e->slots[parent].lower != (slot & ~1)) {
        parent++;
    }
    return parent;
}

static unsigned leaf_of(const Encoder *e, int symbol)
{
    unsigned slot = 0;

    while (e->slots[slot].symbol != symbol) {
        slot++;
    }
    return slot;
}

static void rebuild(Encoder *e)
{
    unsigned used = 0;

    for (unsigned i = 0; i < SLOTS; i++) {
        if (e->slots[i].symbol >= 0) {
            e->slots[used] = e->slots[i];
            e->slots[used].weight = (e->slots[used].weight + 1) / 2;
            used++;
        }
    }
    for (unsigned k = 0; used < SLOTS; k++, used++) {
        unsigned weight = e->slots[2 * k].weight + e->slots[2 * k + 1].weight;
        unsigned at;

        for (at = used; weight < e->slots[at - 1].weight; at--) {
            e->slots[at] = e->slots[at - 1];
        }
        e->slots[at] = (Slot){ weight, -1, 2 * k };
    }
}

static void put_symbol(Encoder *e, int symbol)
{
    unsigned path = 0, depth = 0, slot;

    for (slot = leaf_of(e, symbol); slot != SLOTS - 1;
         slot = parent_of(e, slot)) {
        path |= (slot & 1) << depth++;
    }
    put_bits(e, path, depth);

    if (e->slots[SLOTS - 1].weight == 0x8000) {
        rebuild(e);
    }
    for (slot = leaf_of(e, symbol);; slot = parent_of(e, slot)) {
        Slot grown = e->slots[slot];
        unsigned last = slot;

        grown.weight++;
        while (last + 1 < SLOTS && e->slots[last + 1].weight < grown.weight) {
            last++;
        }
        e->slots[slot] = e->slots[last];
        e->slots[last] = grown;
        slot = last;
        if (slot == SLOTS - 1) {
            return;
        }
    }
}

static void put_distance(Encoder *e, unsigned distance)
{
    static const unsigned words[] = { 1, 3, 8, 12, 24, 16 };
    unsigned top = (distance - 1) >> 6, code = 0, i;

    for (i = 0; top >= words[i]; i++) {
        top -= words[i];
        code = (code + words[i]) << 1;
    }
    put_bits(e, code + top, 3 + i);
    put_bits(e, distance - 1, 6);
}

GByteArray *sample_compress_td0(const GByteArray *plain)
{
    const uint8_t *body = plain->data + HEADER_SIZE;
    unsigned size = plain->len - HEADER_SIZE;
    g_autofree unsigned *seen = g_new0(unsigned, 1 << 16);
    Encoder e = { .out = g_byte_array_new() };

    g_byte_array_append(e.out, plain->data, HEADER_SIZE);
    e.out->data[0] = 't';
    e.out->data[1] = 'd';
    sample_seal_td0(e.out->data);
    for (unsigned i = 0; i < SLOTS; i++) {
        e.slots[i] = (Slot){ 1, i < SYMBOLS ? (int)i : -1, 0 };
    }
    rebuild(&e);

    for (unsigned at = 0; at < size;) {
        unsigned *last = &seen[body[at] << 8 | body[MIN(at + 1, size - 1)]];
        unsigned distance = at - *last, length = 0;

        *last = at;
        while (distance && distance < 4000 && length < LONGEST_COPY &&
               at + length < size &&
               body[at + length] == body[at + length - distance]) {
            length++;
        }
        if (length < 3) {
            put_symbol(&e, body[at++]);
        } else {
            put_symbol(&e, (int)length + 253);
            put_distance(&e, distance);
            at += length;
        }
    }
    return e.out;
}
