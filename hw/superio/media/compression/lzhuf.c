/*
 * Teledisk's "advanced" compression: LZSS under an adaptive Huffman code
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "lzhuf.h"

#define LITERALS 256
#define SYMBOLS 314
#define SHORTEST_COPY 3
#define SLOTS (2 * SYMBOLS - 1)
#define ROOT (SLOTS - 1)
#define REBUILD_WEIGHT 0x8000
#define DISTANCE_LOW_BITS 6

typedef struct Node {
    uint16_t weight;
    /* The slot of the lower child, or SLOTS plus the symbol of a leaf. */
    uint16_t down;
} Node;

typedef struct Decoder {
    const uint8_t *data;
    uint64_t bits, next_bit;

    Node nodes[SLOTS];            /* by rising weight */
    uint16_t up[SLOTS + SYMBOLS]; /* a slot's parent; a symbol's slot */
} Decoder;

/* Past the end come zeros. */
static unsigned take_bit(Decoder *d)
{
    uint64_t bit = d->next_bit++;

    return bit < d->bits ? d->data[bit / 8] >> (7 - bit % 8) & 1 : 0;
}

static void link_children(Decoder *d, unsigned slot)
{
    unsigned down = d->nodes[slot].down;

    d->up[down] = slot;
    if (down < SLOTS) {
        d->up[down + 1] = slot;
    }
}

/* Builds the tree over the leaves, which fill the first slots. */
static void join_leaves(Decoder *d)
{
    for (unsigned used = SYMBOLS, low = 0; used < SLOTS; used++, low += 2) {
        Node node = { d->nodes[low].weight + d->nodes[low + 1].weight, low };
        unsigned slot = used;

        while (d->nodes[slot - 1].weight > node.weight) {
            d->nodes[slot] = d->nodes[slot - 1];
            slot--;
        }
        d->nodes[slot] = node;
    }
    for (unsigned slot = 0; slot < SLOTS; slot++) {
        link_children(d, slot);
    }
}

static void halve_weights(Decoder *d)
{
    unsigned leaves = 0;

    for (unsigned slot = 0; slot < SLOTS; slot++) {
        Node node = d->nodes[slot];

        if (node.down >= SLOTS) {
            d->nodes[leaves++] = (Node){ (node.weight + 1) / 2, node.down };
        }
    }
    join_leaves(d);
}

static void count_symbol(Decoder *d, unsigned symbol)
{
    if (d->nodes[ROOT].weight == REBUILD_WEIGHT) {
        halve_weights(d);
    }
    for (unsigned slot = d->up[SLOTS + symbol]; slot != ROOT;
         slot = d->up[slot]) {
        Node node = { d->nodes[slot].weight + 1, d->nodes[slot].down };
        unsigned last = slot;

        /* The root outweighs any other node, so this stops short of it. */
        while (d->nodes[last + 1].weight < node.weight) {
            last++;
        }
        d->nodes[slot] = d->nodes[last];
        d->nodes[last] = node;
        link_children(d, slot);
        link_children(d, last);
        slot = last;
    }
    d->nodes[ROOT].weight++;
}

static unsigned take_symbol(Decoder *d)
{
    unsigned down = d->nodes[ROOT].down;

    while (down < SLOTS) {
        down = d->nodes[down + take_bit(d)].down;
    }
    count_symbol(d, down - SLOTS);
    return down - SLOTS;
}

static unsigned take_distance(Decoder *d)
{
    /* The top bits are in a canonical code: how many words have each length. */
    static const uint8_t words[] = { 0, 0, 1, 3, 8, 12, 24, 16 };
    unsigned code = 0, value = 0;

    for (unsigned i = 0; i < G_N_ELEMENTS(words); i++) {
        code = code << 1 | take_bit(d);
        if (code < words[i]) {
            break;
        }
        code -= words[i];
        value += words[i];
    }
    value += code;
    for (unsigned i = 0; i < DISTANCE_LOW_BITS; i++) {
        value = value << 1 | take_bit(d);
    }
    return value + 1;
}

bool sio_lzhuf_expand(const uint8_t *data, uint32_t size, GByteArray *out,
                      uint32_t limit)
{
    Decoder d = { .data = data, .bits = (uint64_t)size * 8 };
    uint32_t start = out->len;

    for (unsigned symbol = 0; symbol < SYMBOLS; symbol++) {
        d.nodes[symbol] = (Node){ 1, SLOTS + symbol };
    }
    join_leaves(&d);

    while (d.next_bit < d.bits && out->len <= limit) {
        unsigned symbol = take_symbol(&d);
        bool copy = symbol >= LITERALS;
        unsigned distance = copy ? take_distance(&d) : 0;
        uint32_t at = out->len;

        g_byte_array_set_size(
            out, at + (copy ? symbol - LITERALS + SHORTEST_COPY : 1));
        for (; at < out->len; at++) {
            /* The history starts as spaces. */
            out->data[at] = !copy                  ? symbol :
                            distance <= at - start ? out->data[at - distance] :
                                                     ' ';
        }
    }
    return out->len <= limit;
}
