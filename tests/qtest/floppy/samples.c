/*
 * Disks described in a few lines, and image files made from them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "samples.h"

#define PUT(out, ...)                                          \
    g_byte_array_append(out, (const uint8_t[]){ __VA_ARGS__ }, \
                        sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void put_text(GByteArray *out, const char *text)
{
    g_byte_array_append(out, (const uint8_t *)text, strlen(text));
}

/* Pads with zeros up to @length. */
static void pad(GByteArray *out, size_t length)
{
    while (out->len < length) {
        PUT(out, 0);
    }
}

static void put_data(GByteArray *out, size_t size, uint32_t seed)
{
    g_byte_array_set_size(out, out->len + size);
    sample_fill(out->data + out->len - size, size, seed);
}

void sample_fill(uint8_t *buf, size_t size, uint32_t seed)
{
    uint32_t state = seed * 2654435761u;

    for (size_t i = 0; i < size; i++) {
        state = state * 1664525 + 1013904223;
        buf[i] = seed < 256 ? seed : state >> 24;
    }
}

SampleDisk *sample_disk(unsigned cylinders, unsigned heads, unsigned sectors,
                        unsigned n, unsigned kbps)
{
    SampleDisk *disk = g_array_new(false, true, sizeof(SampleTrack));

    g_array_set_size(disk, cylinders * heads);
    for (unsigned i = 0; i < disk->len; i++) {
        SampleTrack *track = sample_track(disk, i);

        track->cylinder = i / heads;
        track->head = i % heads;
        track->kbps = kbps;
        track->count = sectors;
        for (unsigned s = 0; s < sectors; s++) {
            track->sectors[s].id =
                (SioSectorId){ i / heads, i % heads, s + 1, n };
            track->sectors[s].seed = (i + 1) * 256 + s;
        }
    }
    return disk;
}

static bool one_in(GRand *rand, int odds)
{
    return g_rand_int_range(rand, 0, odds) == 0;
}

static void randomise_sector(GRand *rand, SioImageFormat format,
                             SampleSector *sector)
{
    static const unsigned flags[] = {
        SIO_RECORD_DELETED, SIO_RECORD_DATA_CRC,
        SIO_RECORD_NO_DATA, SIO_RECORD_DELETED | SIO_RECORD_DATA_CRC,
        SIO_RECORD_ID_CRC,
    };
    bool dsk = format == SIO_IMAGE_EDSK;

    sector->seed = g_rand_int(rand) >> (one_in(rand, 3) ? 24 : 0);
    sector->id.c += one_in(rand, 12) * 100;
    sector->id.h += one_in(rand, 12) * 2;
    if (one_in(rand, 4)) {
        sector->id.r = g_rand_int(rand);
    }
    if (one_in(rand, 3)) {
        sector->flags = flags[g_rand_int_range(rand, 0, dsk ? 5 : 4)];
    }
    if (format != SIO_IMAGE_IMD && sector->id.n && one_in(rand, 6)) {
        sector->id.n--;
    }
    if (dsk && one_in(rand, 8)) {
        sector->stored = 3 * sio_sector_size(sector->id.n);
        sector->flags = SIO_RECORD_DATA_CRC;
    }
}

SampleDisk *sample_random_disk(GRand *rand, SioImageFormat format)
{
    unsigned cylinders = g_rand_int_range(rand, 1, 4);
    unsigned heads = g_rand_int_range(rand, 1, 3);
    SampleDisk *disk = sample_disk(cylinders, heads, SAMPLE_MAX_SECTORS, 0,
                                   one_in(rand, 2) ? 250 : 500);

    for (unsigned i = 0; i < disk->len; i++) {
        SampleTrack *track = sample_track(disk, i);
        unsigned n = g_rand_int_range(rand, 0, 4);
        unsigned room;

        track->fm = one_in(rand, 4);
        room = track->kbps * (track->fm ? 10 : 20) / (sio_sector_size(n) + 62);
        track->count = g_rand_int_range(rand, 0, MIN(room, 34) + 1);
        for (unsigned s = 0; s < track->count; s++) {
            track->sectors[s].id.n = n;
            randomise_sector(rand, format, &track->sectors[s]);
        }
    }
    return disk;
}

GByteArray *sample_raw(size_t size)
{
    GByteArray *raw = g_byte_array_sized_new(size + 1);

    put_data(raw, size, 0x10000);
    return raw;
}

void sample_set_bpb(GByteArray *raw, unsigned cylinders, unsigned heads,
                    unsigned sectors)
{
    unsigned total = cylinders * heads * sectors;

    memcpy(raw->data + 0x0b, (const uint8_t[]){ 0, 2 }, 2);
    memcpy(raw->data + 0x13, (const uint8_t[]){ total, total >> 8 }, 2);
    memcpy(raw->data + 0x18, (const uint8_t[]){ sectors, 0, heads, 0 }, 4);
}

static void put_imd_track(GByteArray *out, const SampleTrack *track)
{
    unsigned rate = track->kbps == 500 ? 0 : track->kbps == 300 ? 1 : 2;
    const SampleSector *s = track->sectors;
    unsigned maps = 0;

    for (unsigned i = 0; i < track->count; i++) {
        maps |= s[i].id.c != track->cylinder ? 0x80 : 0;
        maps |= s[i].id.h != track->head ? 0x40 : 0;
    }
    PUT(out, rate + (track->fm ? 0 : 3), track->cylinder, track->head | maps,
        track->count, s[0].id.n);
    for (unsigned i = 0; i < track->count; i++) {
        PUT(out, s[i].id.r);
    }
    for (unsigned i = 0; (maps & 0x80) && i < track->count; i++) {
        PUT(out, s[i].id.c);
    }
    for (unsigned i = 0; (maps & 0x40) && i < track->count; i++) {
        PUT(out, s[i].id.h);
    }
    for (unsigned i = 0; i < track->count; i++) {
        bool filled = s[i].seed < 256;

        if (s[i].flags & SIO_RECORD_NO_DATA) {
            PUT(out, 0);
            continue;
        }
        PUT(out, 1 + filled + (s[i].flags & SIO_RECORD_DELETED ? 2 : 0) +
                     (s[i].flags & SIO_RECORD_DATA_CRC ? 4 : 0));
        put_data(out, filled ? 1 : sio_sector_size(s[i].id.n), s[i].seed);
    }
}

GByteArray *sample_imd(const SampleDisk *disk, const char *comment)
{
    GByteArray *out = g_byte_array_new();

    put_text(out, "IMD 1.18: 01/02/2003 04:05:06\r\n");
    put_text(out, comment);
    PUT(out, 0x1a);
    for (unsigned i = 0; i < disk->len; i++) {
        put_imd_track(out, sample_track(disk, i));
    }
    return out;
}

static uint32_t dsk_length(const SampleSector *sector)
{
    return sector->stored ? sector->stored : sio_sector_size(sector->id.n);
}

static void put_dsk_track(GByteArray *out, const SampleTrack *track,
                          bool extended)
{
    size_t start = out->len;

    put_text(out, "Track-Info\r\n");
    pad(out, start + 0x10);
    PUT(out, track->cylinder, track->head,
        track->kbps == 1000 ? 3 : track->kbps / 250,
        !track->kbps ? 0 : 2 - track->fm, track->sectors[0].id.n, track->count,
        0x20, 0xe5);
    for (unsigned i = 0; i < track->count; i++) {
        const SampleSector *s = &track->sectors[i];
        unsigned crc = s->flags & (SIO_RECORD_ID_CRC | SIO_RECORD_DATA_CRC);
        unsigned no_data = s->flags & SIO_RECORD_NO_DATA ? 0x01 : 0;
        unsigned length = extended ? dsk_length(s) : 0;

        PUT(out, s->id.c, s->id.h, s->id.r, s->id.n, (crc ? 0x20 : 0) | no_data,
            (s->flags & SIO_RECORD_DELETED ? 0x40 : 0) |
                (s->flags & SIO_RECORD_DATA_CRC ? 0x20 : 0) | no_data,
            length, length >> 8);
    }
    pad(out, (out->len + 0xff) & ~0xff);
    for (unsigned i = 0; i < track->count; i++) {
        put_data(out, dsk_length(&track->sectors[i]), track->sectors[i].seed);
    }
    pad(out, (out->len + 0xff) & ~0xff);
}

GByteArray *sample_dsk(const SampleDisk *disk, bool extended)
{
    const SampleTrack *last = sample_track(disk, disk->len - 1);
    GByteArray *out = g_byte_array_new();

    put_text(out, extended ? "EXTENDED CPC DSK File\r\nDisk-Info\r\nsample" :
                             "MV - CPCEMU Disk-File\r\nDisk-Info\r\nsample");
    pad(out, 0x30);
    PUT(out, last->cylinder + 1, last->head + 1);
    pad(out, 0x100);
    for (unsigned i = 0; i < disk->len; i++) {
        size_t start = out->len;

        put_dsk_track(out, sample_track(disk, i), extended);
        out->data[extended ? 0x34 + i : 0x33] = (out->len - start) >> 8;
    }
    return out;
}

GByteArray *sample_add_offsets(GByteArray *dsk, const SampleDisk *disk,
                               unsigned length)
{
    put_text(dsk, "Offset-Info\r\n");
    PUT(dsk, 0, 0);
    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);

        PUT(dsk, length, length >> 8);
        for (unsigned s = 0; s < track->count; s++) {
            unsigned position = track->sectors[s].position << track->fm;

            PUT(dsk, position, position >> 8);
        }
    }
    return dsk;
}

static uint16_t td0_crc(const uint8_t *data, size_t size)
{
    uint16_t crc = 0;

    for (size_t bit = 0; bit < 8 * size; bit++) {
        bool carry = (crc >> 15) ^ (data[bit / 8] >> (7 - bit % 8) & 1);

        crc = crc << 1 ^ (carry ? 0xa097 : 0);
    }
    return crc;
}

void sample_seal_td0(uint8_t *header)
{
    uint16_t crc = td0_crc(header, 10);

    header[10] = crc;
    header[11] = crc >> 8;
}

/* Uses each of the three methods, by the sector's seed. */
static void put_td0_data(GByteArray *out, const uint8_t *data, size_t size,
                         uint32_t seed)
{
    g_autoptr(GByteArray) payload = g_byte_array_new();
    unsigned method = seed < 256 ? 1 + seed % 2 : seed % 2 * 2;

    PUT(payload, method);
    if (method == 0) {
        g_byte_array_append(payload, data, size);
    } else if (method == 1) {
        PUT(payload, size / 2, size / 2 >> 8, seed, seed);
    }
    for (size_t at = 0; method == 2 && at < size; at += 128) {
        if (seed < 256) {
            PUT(payload, 1, 64, seed, seed);
        } else {
            PUT(payload, 0, 128);
            g_byte_array_append(payload, data + at, 128);
        }
    }
    PUT(out, payload->len, payload->len >> 8);
    g_byte_array_append(out, payload->data, payload->len);
}

static void put_td0_track(GByteArray *out, const SampleTrack *track)
{
    PUT(out, track->count, track->cylinder, track->head | track->fm << 7);
    PUT(out, td0_crc(out->data + out->len - 3, 3));
    for (unsigned i = 0; i < track->count; i++) {
        const SampleSector *s = &track->sectors[i];
        size_t size = sio_sector_size(s->id.n);
        g_autofree uint8_t *data = g_malloc(size);

        sample_fill(data, size, s->seed);
        PUT(out, s->id.c, s->id.h, s->id.r, s->id.n,
            (s->flags & SIO_RECORD_DATA_CRC ? 0x02 : 0) |
                (s->flags & SIO_RECORD_DELETED ? 0x04 : 0) |
                (s->flags & SIO_RECORD_NO_DATA ? 0x20 : 0),
            td0_crc(data, size));
        if (!(s->flags & SIO_RECORD_NO_DATA)) {
            put_td0_data(out, data, size, s->seed);
        }
    }
}

GByteArray *sample_td0(const SampleDisk *disk, const char *comment)
{
    const SampleTrack *last = sample_track(disk, disk->len - 1);
    size_t length = strlen(comment) + 1;
    GByteArray *out = g_byte_array_new();
    uint16_t crc;

    PUT(out, 'T', 'D', 0, 0x5a, 21, last->kbps == 500 ? 2 : last->kbps == 300,
        4, 0x80, 0, last->head + 1, 0, 0);
    sample_seal_td0(out->data);
    PUT(out, 0, 0, length, length >> 8, 103, 1, 1, 4, 5, 6);
    g_byte_array_append(out, (const uint8_t *)comment, length);
    crc = td0_crc(out->data + 14, out->len - 14);
    out->data[12] = crc;
    out->data[13] = crc >> 8;

    for (unsigned i = 0; i < disk->len; i++) {
        put_td0_track(out, sample_track(disk, i));
    }
    PUT(out, 0xff, 0, 0, 0);
    return out;
}

GByteArray *sample_image(const SampleDisk *disk, SioImageFormat format)
{
    return format == SIO_IMAGE_IMD  ? sample_imd(disk, "A sample") :
           format == SIO_IMAGE_EDSK ? sample_dsk(disk, true) :
                                      sample_td0(disk, "A sample");
}
