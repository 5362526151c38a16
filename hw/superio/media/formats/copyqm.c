/*
 * CopyQM images, read only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"
#include "raw.h"

#define SIGNATURE "CQ\x14"
#define CRC_POLYNOMIAL 0xedb88320
#define CRC_TABLE_SIZE 64 /* CopyQM looks up only six bits of each byte */

/* Offsets in the header */
enum {
    DISK_SECTOR_SIZE = 0x03,
    DISK_SECTORS = 0x10,
    DISK_HEADS = 0x12,
    DISK_DENSITY = 0x59,
    DISK_USED_CYLINDERS = 0x5a,
    DISK_CYLINDERS = 0x5b,
    DISK_CRC = 0x5c,
    DISK_COMMENT_LENGTH = 0x6f,
    DISK_SECTOR_BASE = 0x71, /* one less than the first sector's number */
    DISK_INTERLEAVE = 0x74,
    DISK_SKEW = 0x75,
    DISK_SIZE = 0x85,
};

static bool header_sums_to_zero(const uint8_t *header)
{
    uint8_t sum = 0;

    for (unsigned i = 0; i < DISK_SIZE; i++) {
        sum += header[i];
    }
    return !sum;
}

/* Three bytes prove little, so the header's tracks must be possible too. */
static bool copyqm_probe(const uint8_t *file, uint32_t size)
{
    SioGeometry geometry;

    return size >= DISK_HEADS + 2 &&
           !memcmp(file, SIGNATURE, strlen(SIGNATURE)) &&
           sio_geometry_init(&geometry, 1, sio_le16(file + DISK_HEADS),
                             sio_le16(file + DISK_SECTORS),
                             sio_le16(file + DISK_SECTOR_SIZE));
}

static uint32_t data_crc(const GByteArray *data)
{
    uint32_t table[CRC_TABLE_SIZE], crc = 0;

    for (unsigned i = 0; i < CRC_TABLE_SIZE; i++) {
        table[i] = i;
        for (unsigned bit = 0; bit < 8; bit++) {
            table[i] = table[i] >> 1 ^ (table[i] & 1) * CRC_POLYNOMIAL;
        }
    }
    for (unsigned i = 0; i < data->len; i++) {
        crc = table[(crc ^ data->data[i]) % CRC_TABLE_SIZE] ^ crc >> 8;
    }
    return crc;
}

/*
 * Each run starts with a signed 16-bit count. If it is positive, that many
 * bytes follow. If it is negative, one byte follows, to be repeated.
 */
static bool expand_runs(SioReader *reader, uint32_t size, GByteArray *data)
{
    while (data->len < size) {
        const uint8_t *run = sio_take(reader, 2, "the sectors");
        int count = run ? (int16_t)sio_le16(run) : 0;
        const uint8_t *bytes =
            run ? sio_take(reader, count < 0 ? 1 : count, "the sectors") : NULL;

        if (!bytes) {
            return false;
        }
        if (count < 0) {
            sio_put_fill(data, *bytes, -count);
        } else {
            g_byte_array_append(data, bytes, count);
        }
    }
    return true;
}

/* Gives a track the sector numbers and the order that the header asks for. */
static void arrange_track(SioTrack *track, unsigned cylinder,
                          const uint8_t *header)
{
    unsigned interleave = MAX(header[DISK_INTERLEAVE], 1);
    unsigned start = cylinder * header[DISK_SKEW];
    SioRecord by_number[SIO_RAW_MAX_SECTORS];
    bool taken[SIO_RAW_MAX_SECTORS] = { 0 };

    for (unsigned i = 0; i < track->count; i++) {
        unsigned index = track->records[i].id.r - 1;

        track->records[i].id.r += header[DISK_SECTOR_BASE];
        by_number[index] = track->records[i];
    }
    if (interleave == 1 && !header[DISK_SKEW]) {
        return;
    }
    for (unsigned i = 0; i < track->count; i++) {
        unsigned place = (start + i * interleave) % track->count;

        while (taken[place]) {
            place = (place + 1) % track->count;
        }
        taken[place] = true;
        track->records[place] = by_number[i];
    }
    sio_track_space_records(track);
}

static bool parse_header(SioMedium *medium, SioReader *reader,
                         SioGeometry *geometry)
{
    const uint8_t *header = sio_take(reader, DISK_SIZE, "the header");
    const uint8_t *comment;
    uint32_t length;

    if (!header) {
        return false;
    }
    if (!header_sums_to_zero(header)) {
        return sio_damaged(reader, DISK_SIZE - 1,
                           "the header has the wrong checksum");
    }
    length = sio_le16(header + DISK_COMMENT_LENGTH);
    comment = sio_take(reader, length, "the comment");
    if (comment && length && *comment) {
        medium->comment = g_strndup((const char *)comment, length);
    }
    return comment &&
           sio_raw_header_geometry(
               reader, DISK_SECTOR_SIZE, geometry,
               MAX(header[DISK_CYLINDERS], header[DISK_USED_CYLINDERS]),
               sio_le16(header + DISK_HEADS), sio_le16(header + DISK_SECTORS),
               sio_le16(header + DISK_SECTOR_SIZE),
               250 << MIN(header[DISK_DENSITY], 2));
}

static bool copyqm_parse(SioMedium *medium, SioReader *reader)
{
    g_autoptr(GByteArray) data = g_byte_array_new();
    const uint8_t *header = reader->data;
    SioGeometry geometry = { 0 };

    reader->name = "CopyQM image";
    medium->info.variant = "CopyQM";
    if (!parse_header(medium, reader, &geometry) ||
        !expand_runs(reader,
                     header[DISK_USED_CYLINDERS] * geometry.heads *
                         sio_geometry_track_size(&geometry),
                     data)) {
        return false;
    }
    /* Some writers leave the CRC at 0. */
    if (sio_le32(header + DISK_CRC) &&
        sio_le32(header + DISK_CRC) != data_crc(data)) {
        return sio_damaged(reader, DISK_CRC, "the sectors have the wrong CRC");
    }
    sio_raw_add_tracks(medium, &geometry, data->data, data->len);
    for (unsigned c = 0; c < geometry.cylinders; c++) {
        for (unsigned head = 0; head < geometry.heads; head++) {
            arrange_track(medium->slots[c][head].in_file, c, header);
        }
    }
    return true;
}

const SioImageOps sio_copyqm_ops = {
    .name = "copyqm",
    .description = "a CopyQM image",
    .extensions = { ".cqm" },
    .probe = copyqm_probe,
    .parse = copyqm_parse,
};
