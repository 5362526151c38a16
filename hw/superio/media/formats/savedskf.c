/*
 * Images of IBM's SaveDskF and LoadDskF, read only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../compression/ibm-lzw.h"
#include "formats.h"
#include "raw.h"

#define SIGNATURE_OLD 0xaa58
#define SIGNATURE_COMPRESSED 0xaa5a
#define SECTOR_SIZE 512

/* Offsets in the header */
enum {
    DISK_SECTOR_SIZE = 0x04,
    DISK_CHECKSUM = 0x14,
    DISK_CYLINDERS = 0x18,
    DISK_HEADS = 0x1a,
    DISK_SECTORS = 0x1c,
    DISK_SECTORS_KEPT = 0x22, /* those after the last in use are left out */
    DISK_COMMENT_OFFSET = 0x24,
    DISK_DATA_OFFSET = 0x26,
    DISK_SIZE = 0x28,
};

static bool savedskf_probe(const uint8_t *file, uint32_t size)
{
    return size >= DISK_SECTOR_SIZE + 2 && sio_be16(file) >= SIGNATURE_OLD &&
           sio_be16(file) <= SIGNATURE_COMPRESSED &&
           sio_le16(file + DISK_SECTOR_SIZE) == SECTOR_SIZE;
}

/* Programs that edit such an image leave its checksum, so this only warns. */
static void check_sum(SioHost *host, uint32_t expected, const uint8_t *data,
                      uint32_t size)
{
    uint32_t sum = 0;

    for (uint32_t at = 0; at < size; at += 2) {
        sum += sio_le16(data + at);
    }
    if (expected && sum != expected) {
        host->warn(host, "the sectors of this SaveDskF image do not match its "
                         "checksum; it has been edited, or is damaged");
    }
}

/* Leaves @reader at the sectors. */
static bool parse_comment(SioMedium *medium, SioReader *reader)
{
    uint32_t start = sio_le16(reader->data + DISK_COMMENT_OFFSET);
    uint32_t end = sio_le16(reader->data + DISK_DATA_OFFSET);

    end = end ? end : SECTOR_SIZE;
    if (end < DISK_SIZE) {
        return sio_damaged(reader, DISK_DATA_OFFSET,
                           "the sectors cannot start inside the header");
    }
    if (!sio_take(reader, end - DISK_SIZE, "the comment")) {
        return false;
    }
    if (start >= DISK_SIZE && start < end && reader->data[start]) {
        medium->comment =
            g_strndup((const char *)reader->data + start, end - start);
    }
    return true;
}

static bool savedskf_parse(SioMedium *medium, SioReader *reader)
{
    bool compressed = sio_be16(reader->data) == SIGNATURE_COMPRESSED;
    g_autoptr(GByteArray) expanded = g_byte_array_sized_new(1);
    const uint8_t *header, *data;
    SioGeometry geometry;
    uint32_t size;

    reader->name = "SaveDskF image";
    medium->info.variant = compressed ? "SaveDskF, compressed" : "SaveDskF";
    header = sio_take(reader, DISK_SIZE, "the header");
    if (!header || !parse_comment(medium, reader) ||
        !sio_raw_header_geometry(
            reader, DISK_CYLINDERS, &geometry,
            sio_le16(header + DISK_CYLINDERS), sio_le16(header + DISK_HEADS),
            sio_le16(header + DISK_SECTORS), SECTOR_SIZE, 0)) {
        return false;
    }
    size = sio_le16(header + DISK_SECTORS_KEPT) * SECTOR_SIZE;
    if (size > sio_geometry_size(&geometry)) {
        return sio_damaged(reader, DISK_SECTORS_KEPT,
                           "the disk does not have %u sectors",
                           size / SECTOR_SIZE);
    }
    if (!compressed) {
        data = sio_take(reader, size, "the sectors");
    } else {
        data =
            sio_ibm_lzw_expand(reader, expanded, size) ? expanded->data : NULL;
    }
    if (!data) {
        return false;
    }
    check_sum(medium->store.host, sio_le32(header + DISK_CHECKSUM), data, size);
    sio_raw_add_tracks(medium, &geometry, data, size);
    return true;
}

const SioImageOps sio_savedskf_ops = {
    .name = "savedskf",
    .description = "a SaveDskF image",
    .probe = savedskf_probe,
    .parse = savedskf_parse,
};
