/*
 * Image files in the formats that we only read, other than Teledisk
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../../hw/superio/media/image.h"
#include "../../tools/memory-file.h"
#include "read-only-samples.h"

#define LAST_TRACK(disk) sample_track(disk, (disk)->len - 1)

static void set_le(GByteArray *out, size_t at, uint32_t value, unsigned width)
{
    for (unsigned i = 0; i < width; i++) {
        out->data[at + i] = value >> 8 * i;
    }
}

static void put_be(GByteArray *out, uint32_t value, unsigned width)
{
    while (width--) {
        sio_put(out, value >> 8 * width, 1);
    }
}

/* A header of @size bytes, which are zeros after @signature. */
static GByteArray *new_file(const char *signature, size_t size)
{
    GByteArray *out = g_byte_array_new();

    memcpy(sio_put_fill(out, 0, size), signature, strlen(signature));
    return out;
}

static uint32_t sector_size(const SampleDisk *disk)
{
    return sio_sector_size(LAST_TRACK(disk)->sectors[0].id.n);
}

GByteArray *sample_flat(const SampleDisk *disk)
{
    GByteArray *out = g_byte_array_new();

    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);

        for (unsigned s = 0; s < track->count; s++) {
            sample_fill(sio_put_fill(out, 0, sector_size(disk)),
                        sector_size(disk), track->sectors[s].seed);
        }
    }
    return out;
}

/* The same, less the @unit bytes at a time at its end that are all zeros. */
static GByteArray *flat_in_use(const SampleDisk *disk, uint32_t unit)
{
    GByteArray *flat = sample_flat(disk);

    return g_byte_array_set_size(
        flat, sio_round_up(sio_trim_zeros(flat->data, flat->len), unit));
}

/* CRC-32, but the top two bits of each byte are lost on the way in. */
static uint32_t copyqm_crc(const GByteArray *data)
{
    uint32_t crc = 0;

    for (unsigned i = 0; i < data->len; i++) {
        crc = (crc ^ data->data[i]) & ~0xc0u;
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
        }
    }
    return crc;
}

static void seal_copyqm_header(uint8_t *header)
{
    header[0x84] = 0;
    for (unsigned i = 0; i < 0x84; i++) {
        header[0x84] -= header[i];
    }
}

GByteArray *sample_copyqm(const SampleDisk *disk, const char *comment)
{
    const SampleTrack *last = LAST_TRACK(disk);
    uint32_t size = sector_size(disk);
    uint32_t cylinder = (last->head + 1) * last->count * size;
    g_autoptr(GByteArray) flat = flat_in_use(disk, cylinder);
    GByteArray *out = new_file("CQ\x14", 0x85);

    set_le(out, 0x03, size, 2);
    set_le(out, 0x10, last->count, 2);
    set_le(out, 0x12, last->head + 1, 2);
    set_le(out, 0x59, last->kbps / 500, 1);
    set_le(out, 0x5a, flat->len / cylinder, 1);
    set_le(out, 0x5b, last->cylinder + 1, 1);
    set_le(out, 0x5c, copyqm_crc(flat), 4);
    set_le(out, 0x6f, strlen(comment), 2);
    seal_copyqm_header(out->data);
    g_byte_array_append(out, (const uint8_t *)comment, strlen(comment));
    for (const uint8_t *at = flat->data; at < flat->data + flat->len;
         at += size) {
        bool filled = !memcmp(at, at + 1, size - 1);

        sio_put(out, filled ? -size : size, 2);
        g_byte_array_append(out, at, filled ? 1 : size);
    }
    return out;
}

/* A string of SaveDskF's LZW table, which is its prefix and one more byte. */
typedef struct Code {
    uint16_t prefix, extensions[256];
    uint8_t byte;
    unsigned users;
    uint32_t unused_since;
} Code;

/* Gives the string the code that has gone longest with no string after it. */
static void add_code(Code *codes, unsigned prefix, uint8_t byte, uint32_t *now)
{
    unsigned oldest = 0;
    Code *code;

    for (unsigned i = 257; i < 4096; i++) {
        if (!codes[i].users &&
            (!oldest || codes[i].unused_since < codes[oldest].unused_since)) {
            oldest = i;
        }
    }
    code = &codes[oldest];
    if (code->prefix) {
        codes[code->prefix].extensions[code->byte] = 0;
        codes[code->prefix].users--;
        codes[code->prefix].unused_since = ++*now;
    }
    code->prefix = prefix;
    code->byte = byte;
    code->unused_since = ++*now;
    codes[prefix].extensions[byte] = oldest;
    codes[prefix].users++;
}

/* Whether add_code() would take @wanted, which then cannot be a prefix. */
static bool is_next_reused(const Code *codes, unsigned wanted)
{
    for (unsigned i = 257; wanted >= 257 && i < 4096; i++) {
        if (!codes[i].users &&
            codes[i].unused_since < codes[wanted].unused_since) {
            return false;
        }
    }
    return wanted >= 257 && !codes[wanted].users;
}

static void put_code(GByteArray *out, unsigned code, unsigned index)
{
    if (index % 2) {
        out->data[out->len - 1] |= code >> 8;
        sio_put(out, code, 1);
    } else {
        put_be(out, code << 4, 2);
    }
}

static void put_lzw(GByteArray *out, const GByteArray *data)
{
    g_autofree Code *codes = g_new0(Code, 4096);
    uint32_t now = 0;
    unsigned count = 0;

    for (uint32_t at = 0; at < data->len;) {
        unsigned code = data->data[at++] + 1;

        while (at < data->len && codes[code].extensions[data->data[at]]) {
            code = codes[code].extensions[data->data[at++]];
        }
        if (is_next_reused(codes, code)) {
            code = codes[code].prefix;
            at--;
        }
        put_code(out, code, count++);
        if (at < data->len) {
            add_code(codes, code, data->data[at], &now);
        }
    }
    put_code(out, 0, count);
}

GByteArray *sample_savedskf(const SampleDisk *disk, bool compressed)
{
    g_autoptr(GByteArray) flat = flat_in_use(disk, 512);
    GByteArray *out =
        new_file(compressed ? "\xaa\x5a\xf0" : "\xaa\x59\xf0", 43);
    uint32_t sum = 0;

    for (uint32_t at = 0; at < flat->len; at += 2) {
        sum += sio_le16(flat->data + at);
    }
    set_le(out, 0x04, 512, 2);
    set_le(out, 0x14, sum, 4);
    set_le(out, 0x18, LAST_TRACK(disk)->cylinder + 1, 2);
    set_le(out, 0x1a, LAST_TRACK(disk)->head + 1, 2);
    set_le(out, 0x1c, LAST_TRACK(disk)->count, 2);
    set_le(out, 0x22, flat->len / 512, 2);
    set_le(out, 0x24, 40, 2);
    set_le(out, 0x26, out->len, 2);
    memcpy(out->data + 40, "Hi", 2);
    if (compressed) {
        put_lzw(out, flat);
        return out;
    }
    return g_byte_array_append(out, flat->data, flat->len);
}

GByteArray *sample_diskdupe(const SampleDisk *disk)
{
    unsigned sectors = LAST_TRACK(disk)->count;
    size_t unit = (size_t)sectors * 512;
    g_autoptr(GByteArray) flat = sample_flat(disk);
    GByteArray *out = new_file("IM", unit);

    out->data[10] = sectors == 18 ? 4 : sectors == 15 ? 2 : disk->len / 40 - 1;
    for (unsigned i = 0; i < disk->len; i++) {
        if (!i || sio_trim_zeros(flat->data + i * unit, unit)) {
            out->data[100 + 6 * i] = 1;
            out->data[101 + 6 * i] = out->len / unit;
            g_byte_array_append(out, flat->data + i * unit, unit);
        }
    }
    return out;
}

GByteArray *sample_fdi(const SampleDisk *disk)
{
    g_autoptr(GByteArray) flat = sample_flat(disk);
    GByteArray *out = new_file("", 4096);

    set_le(out, 0x04, 0x90, 4);
    set_le(out, 0x08, out->len, 4);
    set_le(out, 0x0c, flat->len, 4);
    set_le(out, 0x10, sector_size(disk), 4);
    set_le(out, 0x14, LAST_TRACK(disk)->count, 4);
    set_le(out, 0x18, LAST_TRACK(disk)->head + 1, 4);
    set_le(out, 0x1c, LAST_TRACK(disk)->cylinder + 1, 4);
    return g_byte_array_append(out, flat->data, flat->len);
}

/* @chunk has @length bytes of data, and room for its CRC. */
static void seal_chunk(uint8_t *chunk, uint32_t length)
{
    uint32_t crc = 0;

    for (uint32_t i = 0; i < 8 + length; i++) {
        crc ^= (uint32_t)chunk[i] << 24;
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc << 1 ^ (crc >> 31 ? 0x1edc6f41 : 0);
        }
    }
    crc = GUINT32_TO_BE(crc);
    memcpy(chunk + 8 + length, &crc, sizeof(crc));
}

void sample_put_chunk(GByteArray *out, const char *name, const void *data,
                      uint32_t length)
{
    uint32_t start = out->len;

    g_byte_array_append(out, (const uint8_t *)name, 4);
    put_be(out, length, 4);
    g_byte_array_append(out, data, length);
    put_be(out, 0, 4);
    seal_chunk(out->data + start, length);
}

static void put_psi_sector(GByteArray *out, const SampleTrack *track,
                           const SampleSector *s, uint32_t position)
{
    uint32_t size = sio_sector_size(s->id.n);
    uint32_t stored = s->stored ? s->stored : size;
    g_autofree uint8_t *data = g_malloc(stored);
    bool filled = s->seed < 256;
    unsigned flags = (s->flags & SIO_RECORD_ID_CRC ? 1 : 0) |
                     (s->flags & SIO_RECORD_DATA_CRC ? 2 : 0) |
                     (s->flags & SIO_RECORD_DELETED ? 4 : 0) |
                     (s->flags & SIO_RECORD_NO_DATA ? 8 : 0);

    sample_fill(data, stored, s->seed);
    for (uint32_t at = 0; at < stored; at += size) {
        const uint8_t sect[] = {
            0,    track->cylinder,       track->head, s->id.r, size >> 8,
            size, filled + (at ? 2 : 0), s->seed
        };
        const uint8_t id[] = { s->id.c, s->id.h, s->id.r,
                               s->id.n, flags,   track->kbps / 500 };
        uint32_t bits = GUINT32_TO_BE(8 * position);

        sample_put_chunk(out, "SECT", sect, sizeof(sect));
        if (flags || track->fm || track->kbps != 250 ||
            s->id.c != track->cylinder || s->id.h != track->head) {
            sample_put_chunk(out, track->fm ? "IBMF" : "IBMM", id, sizeof(id));
        }
        if (position) {
            sample_put_chunk(out, "OFFS", &bits, sizeof(bits));
        }
        if (!filled) {
            sample_put_chunk(out, "DATA", data + at, size);
        }
    }
}

GByteArray *sample_psi(const SampleDisk *disk)
{
    GByteArray *out = g_byte_array_new();

    sample_put_chunk(out, "PSI ", "\0\0\2\0", 4);
    sample_put_chunk(out, "TEXT", "\nHi\n", 4);
    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);

        for (unsigned s = 0; s < track->count; s++) {
            uint32_t position = track->sectors[s].position;

            /* PSI counts to the ID's first byte, which follows the FEh. */
            put_psi_sector(out, track, &track->sectors[s],
                           position ? position + 1 : 0);
        }
    }
    sample_put_chunk(out, "END ", "", 0);
    return out;
}

static void unref_cells(void *cells)
{
    sio_cells_unref(cells);
}

/* The SioCells of each of the disk's tracks. */
static GPtrArray *render(const SampleDisk *disk)
{
    g_autoptr(GByteArray) dsk = sample_dsk(disk, true);
    g_autoptr(MemoryFile) file = memory_file_new(dsk->data, dsk->len);
    g_autoptr(SioMedium) medium =
        sio_medium_open(&file->host, SIO_IMAGE_EDSK, SIO_DRIVE_144, NULL);
    GPtrArray *rings = g_ptr_array_new_with_free_func(unref_cells);

    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);

        g_ptr_array_add(
            rings, sio_track_to_cells(sio_medium_image_track(
                                          medium, track->cylinder, track->head),
                                      2));
    }
    return rings;
}

GByteArray *sample_pri(const SampleDisk *disk)
{
    g_autoptr(GPtrArray) rings = render(disk);
    GByteArray *out = g_byte_array_new();

    sample_put_chunk(out, "PRI ", "\0\0\0\0", 4);
    for (unsigned i = 0; i < disk->len; i++) {
        const SioCells *cells = rings->pdata[i];
        g_autoptr(GByteArray) header = g_byte_array_new();

        put_be(header, sample_track(disk, i)->cylinder, 4);
        put_be(header, sample_track(disk, i)->head, 4);
        put_be(header, cells->count, 4);
        put_be(header, 250000, 4); /* as real files say, whatever the rate */
        sample_put_chunk(out, "TRAK", header->data, header->len);
        sample_put_chunk(out, "DATA", cells->flux, sio_cells_bytes(cells));
    }
    sample_put_chunk(out, "END ", "", 0);
    return out;
}

GByteArray *sample_hxc_mfm(const SampleDisk *disk, bool advanced)
{
    g_autoptr(GPtrArray) rings = render(disk);
    unsigned entry_size = advanced ? 15 : 11;
    GByteArray *out = new_file("HXCMFM", 0x13 + disk->len * entry_size);

    set_le(out, 0x07, LAST_TRACK(disk)->cylinder + 1, 2);
    set_le(out, 0x09, LAST_TRACK(disk)->head + 1, 1);
    set_le(out, 0x0c, 300, 2); /* as real files say of a 250 kb/s disk */
    set_le(out, 0x0e, advanced ? 0x87 : 0x07, 1);
    set_le(out, 0x0f, 0x13, 4);
    for (unsigned i = 0; i < disk->len; i++) {
        const SioCells *cells = rings->pdata[i];
        size_t entry = 0x13 + i * entry_size, end = entry + entry_size;

        set_le(out, entry, sample_track(disk, i)->cylinder, 2);
        set_le(out, entry + 2, sample_track(disk, i)->head, 1);
        set_le(out, end - 8, advanced ? cells->count : sio_cells_bytes(cells),
               4);
        set_le(out, end - 4, out->len, 4);
        g_byte_array_append(out, cells->flux, sio_cells_bytes(cells));
    }
    return out;
}

GByteArray *sample_transcopy(const SampleDisk *disk)
{
    g_autoptr(GPtrArray) rings = render(disk);
    GByteArray *out = new_file("\x5a\xa5Hi", 0x4000);

    out->data[0x100] = 7;
    out->data[0x102] = LAST_TRACK(disk)->cylinder;
    out->data[0x103] = LAST_TRACK(disk)->head + 1;
    out->data[0x104] = 1;
    memset(out->data + 0x505, 0x33, 512);
    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);
        const SioCells *cells = rings->pdata[i];
        unsigned at = 2 * (2 * track->cylinder + track->head);

        sio_put_fill(out, 0, -out->len % 256);
        set_le(out, 0x305 + at, GUINT16_SWAP_LE_BE(out->len / 256), 2);
        set_le(out, 0x505 + at, sio_cells_bytes(cells), 2);
        g_byte_array_append(out, cells->flux, sio_cells_bytes(cells));
    }
    return out;
}

bool sample_is_read_only(SioImageFormat format)
{
    return format >= SIO_IMAGE_COPYQM && format <= SIO_IMAGE_FDI;
}

/* Its first tracks have data, and the others zeros. */
static SampleDisk *random_plain_disk(GRand *rand, SioImageFormat format)
{
    bool any_size = format == SIO_IMAGE_COPYQM || format == SIO_IMAGE_FDI;
    unsigned cylinders = g_rand_int_range(rand, 1, 4);
    unsigned heads = g_rand_int_range(rand, 1, 3);
    unsigned sectors = g_rand_int_range(rand, 1, 6);
    unsigned n = any_size ? g_rand_int_range(rand, 0, 4) : 2;
    SampleDisk *disk = format == SIO_IMAGE_DISKDUPE ?
                           sample_disk(40, 2, 9, 2, 250) :
                           sample_disk(cylinders, heads, sectors, n, 250);
    unsigned used = g_rand_int_range(rand, 1, 5);

    for (unsigned i = 0; i < disk->len; i++) {
        SampleTrack *track = sample_track(disk, i);
        bool blank = i >= used || g_rand_int_range(rand, 0, 4) == 0;

        for (unsigned s = 0; s < track->count; s++) {
            uint32_t seed = g_rand_int(rand);

            track->sectors[s].seed = blank ? 0 : seed % 3 ? seed : seed >> 24;
        }
    }
    return disk;
}

SampleDisk *sample_read_only_disk(GRand *rand, SioImageFormat format)
{
    switch (format) {
    case SIO_IMAGE_PSI:
        return sample_random_disk(rand, SIO_IMAGE_EDSK);
    case SIO_IMAGE_PRI:
    case SIO_IMAGE_HXC_MFM:
    case SIO_IMAGE_TRANSCOPY:
        return sample_random_disk(rand, SIO_IMAGE_TD0);
    default:
        return random_plain_disk(rand, format);
    }
}

GByteArray *sample_read_only_image(GRand *rand, const SampleDisk *disk,
                                   SioImageFormat format)
{
    switch (format) {
    case SIO_IMAGE_COPYQM:
        return sample_copyqm(disk, g_rand_boolean(rand) ? "Hi" : "");
    case SIO_IMAGE_SAVEDSKF:
        return sample_savedskf(disk, g_rand_boolean(rand));
    case SIO_IMAGE_DISKDUPE:
        return sample_diskdupe(disk);
    case SIO_IMAGE_PSI:
        return sample_psi(disk);
    case SIO_IMAGE_PRI:
        return sample_pri(disk);
    case SIO_IMAGE_HXC_MFM:
        return sample_hxc_mfm(disk, g_rand_boolean(rand));
    case SIO_IMAGE_TRANSCOPY:
        return sample_transcopy(disk);
    default:
        return sample_fdi(disk);
    }
}

void sample_seal(GByteArray *file, SioImageFormat format)
{
    bool chunks = format == SIO_IMAGE_PSI || format == SIO_IMAGE_PRI;

    if (format == SIO_IMAGE_COPYQM && file->len >= 0x85) {
        set_le(file, 0x5c, 0, 4); /* a CRC of 0 is not checked */
        seal_copyqm_header(file->data);
    }
    for (uint32_t at = 0; chunks && at + 12 <= file->len;) {
        uint32_t length = sio_be32(file->data + at + 4);

        if (length > file->len - at - 12) {
            break;
        }
        seal_chunk(file->data + at, length);
        at += 12 + length;
    }
}
