/*
 * Tracks built cell by cell, and HFE and 86F images made from them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "samples-rings.h"

#define HFE_BLOCK 512
#define HFE_PIECE 256
#define TABLE_86F 8

static void put_cell(Ring *ring, uint8_t cell)
{
    g_byte_array_append(ring->cells, &cell, 1);
}

static void put_word(Ring *ring, uint16_t word)
{
    uint8_t cells[RING_BYTE];

    for (unsigned i = 0; i < RING_BYTE; i++) {
        cells[i] = word >> (15 - i) & 1;
    }
    g_byte_array_append(ring->cells, cells, RING_BYTE);
}

static void put_byte(Ring *ring, uint8_t byte)
{
    bool last = ring->cells->len && ring->cells->data[ring->cells->len - 1];
    uint16_t word = 0;

    for (int i = 7; i >= 0; i--) {
        bool bit = byte >> i & 1;

        word = word << 2 | (ring->fm || (!last && !bit)) << 1 | bit;
        last = bit;
    }
    put_word(ring, word);
}

Ring *ring_new(bool fm)
{
    Ring *ring = g_new(Ring, 1);

    *ring = (Ring){ g_byte_array_new(), fm };
    ring_gap(ring, 32);
    return ring;
}

void ring_free(Ring *ring)
{
    if (ring) {
        g_byte_array_unref(ring->cells);
        g_free(ring);
    }
}

void ring_bytes(Ring *ring, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        put_byte(ring, ((const uint8_t *)bytes)[i]);
    }
}

void ring_gap(Ring *ring, size_t count)
{
    while (count--) {
        put_byte(ring, ring->fm ? 0xff : 0x4e);
    }
}

/* After a gap byte, this breaks no rule on the distance between reversals. */
void ring_slip(Ring *ring)
{
    ring_gap(ring, 1);
    put_cell(ring, RING_NO_FLUX);
}

uint32_t ring_mark(Ring *ring, uint8_t mark)
{
    static const uint8_t sync[12];

    ring_bytes(ring, sync, ring->fm ? 6 : 12);
    if (ring->fm) {
        put_word(ring, mark == 0xfe ? 0xf57e : mark == 0xfb ? 0xf56f : 0xf56a);
    } else {
        put_word(ring, 0x4489);
        put_word(ring, 0x4489);
        put_word(ring, 0x4489);
        put_byte(ring, mark);
    }
    return ring->cells->len;
}

void ring_crc(Ring *ring, uint32_t start, bool bad)
{
    uint32_t first = start - (ring->fm ? 1 : 4) * RING_BYTE;
    uint16_t crc = 0xffff;

    for (uint32_t i = first + 1; i < ring->cells->len; i += 2) {
        crc = crc << 1 ^ (crc >> 15 != ring->cells->data[i] ? 0x1021 : 0);
    }
    put_byte(ring, crc >> 8);
    put_byte(ring, crc ^ bad);
}

void ring_id(Ring *ring, SioSectorId id, bool bad_crc)
{
    uint32_t start = ring_mark(ring, 0xfe);

    ring_bytes(ring, (uint8_t[]){ id.c, id.h, id.r, id.n }, 4);
    ring_crc(ring, start, bad_crc);
    ring_gap(ring, ring->fm ? 11 : 22);
}

uint32_t ring_field(Ring *ring, uint32_t size, uint32_t seed, unsigned flags)
{
    uint32_t start = ring_mark(ring, flags & SIO_RECORD_DELETED ? 0xf8 : 0xfb);
    g_autofree uint8_t *data = g_malloc(size);

    sample_fill(data, size, seed);
    ring_bytes(ring, data, size);
    ring_crc(ring, start, flags & SIO_RECORD_DATA_CRC);
    return start;
}

uint32_t ring_sector(Ring *ring, const SampleSector *sector)
{
    uint32_t size = sio_sector_size(sector->id.n), start = 0;

    ring_id(ring, sector->id, sector->flags & SIO_RECORD_ID_CRC);
    if (sector->flags & SIO_RECORD_NO_DATA) {
        ring_gap(ring, size + (ring->fm ? 9 : 18));
    } else {
        start = ring_field(ring, size, sector->seed, sector->flags);
    }
    ring_gap(ring, 20);
    return start;
}

void ring_close(Ring *ring, uint32_t length)
{
    g_assert_cmpuint(ring->cells->len, <=, length * RING_BYTE);
    ring_gap(ring, length - ring->cells->len / RING_BYTE);
    g_byte_array_set_size(ring->cells, length * RING_BYTE);
}

void ring_turn(Ring *ring, uint32_t first)
{
    g_autofree uint8_t *start = g_malloc(first + 1);

    memcpy(start, ring->cells->data, first);
    g_byte_array_remove_range(ring->cells, 0, first);
    g_byte_array_append(ring->cells, start, first);
}

void ring_damage(Ring *ring, uint32_t first, uint32_t count, RingCell kind)
{
    g_assert_cmpuint(first + count, <=, ring->cells->len);
    memset(ring->cells->data + first, kind, count);
}

void ring_read(const Ring *ring, uint32_t first, uint8_t *buf, size_t count)
{
    memset(buf, 0, count);
    for (size_t i = 0; i < 8 * count; i++) {
        uint8_t cell =
            ring->cells->data[(first + 2 * i + 1) % ring->cells->len];

        buf[i / 8] |= (cell == RING_REVERSAL) << (7 - i % 8);
    }
}

static void free_ring(void *ring)
{
    ring_free(ring);
}

RingDisk *ring_disk_new(unsigned heads)
{
    RingDisk *disk = g_new(RingDisk, 1);

    *disk = (RingDisk){ g_ptr_array_new_with_free_func(free_ring), heads };
    return disk;
}

void ring_disk_free(RingDisk *disk)
{
    g_ptr_array_unref(disk->rings);
    g_free(disk);
}

RingDisk *ring_disk_with(Ring *ring)
{
    RingDisk *disk = ring_disk_new(1);

    g_ptr_array_add(disk->rings, ring);
    return disk;
}

RingDisk *ring_disk_of(const SampleDisk *samples)
{
    RingDisk *disk =
        ring_disk_new(sample_track(samples, samples->len - 1)->head + 1);

    for (unsigned i = 0; i < samples->len; i++) {
        const SampleTrack *track = sample_track(samples, i);
        Ring *ring = ring_new(track->fm);

        for (unsigned s = 0; s < track->count; s++) {
            ring_sector(ring, &track->sectors[s]);
        }
        ring_close(ring, RING_DD * track->kbps / 250 / (track->fm ? 2 : 1));
        g_ptr_array_add(disk->rings, ring);
    }
    return disk;
}

static uint8_t *grow(GByteArray *out, size_t count, uint8_t fill)
{
    g_byte_array_set_size(out, out->len + count);
    return memset(out->data + out->len - count, fill, count);
}

static void store(uint8_t *at, uint32_t value, unsigned size)
{
    for (unsigned i = 0; i < size; i++) {
        at[i] = value >> 8 * i;
    }
}

static bool is_high_density(const Ring *ring)
{
    return ring->cells->len << ring->fm > 150000;
}

static void put_86f_track(GByteArray *out, const Ring *ring, unsigned flags,
                          uint32_t index)
{
    bool whole = (flags & RING_86F_WHOLE_COUNTS) == RING_86F_WHOLE_COUNTS;
    uint32_t count = ring->cells->len;
    uint32_t nominal = (is_high_density(ring) ? 200000 : 100000) >> ring->fm;
    int32_t extra = whole ? count : count - nominal;
    size_t size = (size_t)((whole ? 0 : 200000) + extra + 15) / 16 * 2;
    uint8_t *bits;

    store(grow(out, 2, 0), (is_high_density(ring) ? 0 : 2) | !ring->fm << 3, 2);
    if (flags & RING_86F_COUNTS) {
        store(grow(out, 4, 0), extra, 4);
    }
    store(grow(out, 4, 0), index, 4);
    bits = grow(out, flags & RING_86F_MASKS ? 2 * size : size, 0);
    for (uint32_t i = 0; i < count; i++) {
        uint8_t cell = ring->cells->data[i];
        uint32_t pos = i + index < count ? i + index : i + index - count;
        size_t at = pos / 8 ^ !!(flags & RING_86F_SWAPPED);

        bits[at] |= (cell == RING_REVERSAL || cell == RING_WEAK) << (~pos & 7);
        if (cell >= RING_WEAK) {
            g_assert_true(flags & RING_86F_MASKS);
            bits[size + at] |= 0x80 >> pos % 8;
        }
    }
}

GByteArray *ring_86f(const RingDisk *disk, unsigned flags, uint32_t index)
{
    GByteArray *out = g_byte_array_new();

    flags |= disk->heads == 2 ? 0x08 : 0;
    flags |= is_high_density(disk->rings->pdata[0]) ? 0x02 : 0;
    g_byte_array_append(out, (const uint8_t *)"86BF\x0c\x02", 6);
    store(grow(out, 2, 0), flags, 2);
    grow(out, (size_t)1024 * disk->heads, 0);
    for (size_t i = 0; i < disk->rings->len; i++) {
        if (disk->rings->pdata[i]) {
            store(out->data + TABLE_86F + 4 * i, out->len, 4);
            put_86f_track(out, disk->rings->pdata[i], flags, index);
        }
    }
    return out;
}

/* An FM cell is stored as a 0 and then the cell. */
static void put_hfe_track(uint8_t *pieces, const Ring *ring, uint32_t length)
{
    for (uint32_t i = 0; ring && i < ring->cells->len; i++) {
        size_t pos = ring->fm ? 2 * i + 1 : i, byte = pos / 8;

        g_assert_cmpuint(byte, <, length);
        pieces[byte / HFE_PIECE * HFE_BLOCK + byte % HFE_PIECE] |=
            (ring->cells->data[i] == RING_REVERSAL) << pos % 8;
    }
}

GByteArray *ring_hfe(const RingDisk *disk)
{
    Ring **rings = (Ring **)disk->rings->pdata;
    unsigned cylinders = disk->rings->len / disk->heads;
    GByteArray *out = g_byte_array_new();
    uint8_t *header = grow(out, (size_t)2 * HFE_BLOCK, 0xff);

    memcpy(header, "HXCPICFE", 9);
    header[0x09] = cylinders;
    header[0x0a] = disk->heads;
    store(header + 0x0c, is_high_density(rings[0]) ? 500 : 250, 4);
    store(header + 0x12, 1, 2);
    for (size_t c = 0; c < cylinders; c++, rings += disk->heads) {
        uint32_t length =
            rings[0] ? (rings[0]->cells->len << rings[0]->fm) / 8 : 0;
        size_t blocks = (length + HFE_PIECE - 1) / HFE_PIECE;
        uint8_t *pieces;

        store(out->data + HFE_BLOCK + 4 * c, out->len / HFE_BLOCK, 2);
        store(out->data + HFE_BLOCK + 4 * c + 2, 2 * length, 2);
        pieces = grow(out, blocks * HFE_BLOCK, 0);
        for (size_t h = 0; h < disk->heads; h++) {
            put_hfe_track(pieces + h * HFE_PIECE, rings[h], length);
        }
    }
    return out;
}

GByteArray *ring_image(const RingDisk *disk, SioImageFormat format)
{
    return format == SIO_IMAGE_HFE ?
               ring_hfe(disk) :
               ring_86f(disk, RING_86F_WHOLE_COUNTS | RING_86F_MASKS, 0);
}
