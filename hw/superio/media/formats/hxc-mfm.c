/*
 * HxC MFM images, read only
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "formats.h"

#define SIGNATURE "HXCMFM"

/* Offsets in the header, and in an entry of the table of tracks */
enum {
    DISK_CYLINDERS = 0x07,
    DISK_HEADS = 0x09,
    DISK_INTERFACE = 0x0e,
    DISK_TABLE = 0x0f,
    DISK_SIZE = 0x13,
};

/* Entries have a speed and a rate before the length, which counts cells. */
#define INTERFACE_ADVANCED 0x80
#define ADVANCED_BYTES 4

enum {
    ENTRY_HEAD = 2,
    ENTRY_LENGTH = 3,
    ENTRY_OFFSET = 7,
    ENTRY_SIZE = 11,
};

static bool mfm_probe(const uint8_t *file, uint32_t size)
{
    return size >= sizeof(SIGNATURE) &&
           !memcmp(file, SIGNATURE, sizeof(SIGNATURE));
}

static bool parse_track(SioMedium *medium, SioReader *reader,
                        const uint8_t *entry, unsigned extra)
{
    uint32_t length = sio_le32(entry + extra + ENTRY_LENGTH);
    uint64_t count = extra ? length : (uint64_t)8 * length;
    unsigned cylinder = sio_le16(entry), head = entry[ENTRY_HEAD];
    const uint8_t *cells;

    if (!count) {
        return true;
    }
    if (cylinder >= SIO_MAX_CYLINDERS || head > 1) {
        return sio_damaged(reader, entry - reader->data,
                           "no disk has a cylinder %u, head %u", cylinder,
                           head);
    }
    if (count > SIO_MAX_CELLS) {
        return sio_damaged(reader, entry - reader->data,
                           "no track has %" G_GUINT64_FORMAT " cells",
                           (guint64)count);
    }
    cells = sio_take_at(reader, sio_le32(entry + extra + ENTRY_OFFSET),
                        (count + 7) / 8, "a track");
    return cells && sio_medium_add_cells(medium, cylinder, head,
                                         sio_cells_from_bytes(cells, count),
                                         reader->error);
}

static bool mfm_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header, *table;
    unsigned tracks, extra;

    reader->name = "HxC MFM image";
    medium->info.variant = "HxC MFM";
    header = sio_take(reader, DISK_SIZE, "the header");
    if (!header) {
        return false;
    }
    if (sio_le16(header + DISK_CYLINDERS) > SIO_MAX_CYLINDERS ||
        !header[DISK_HEADS] || header[DISK_HEADS] > 2) {
        return sio_damaged(
            reader, DISK_CYLINDERS, "no disk has %u cylinders and %u heads",
            sio_le16(header + DISK_CYLINDERS), header[DISK_HEADS]);
    }
    tracks = sio_le16(header + DISK_CYLINDERS) * header[DISK_HEADS];
    extra = header[DISK_INTERFACE] & INTERFACE_ADVANCED ? ADVANCED_BYTES : 0;
    table = sio_take_at(reader, sio_le32(header + DISK_TABLE),
                        tracks * (ENTRY_SIZE + extra), "the table of tracks");
    if (!table) {
        return false;
    }
    for (size_t i = 0; i < tracks; i++) {
        if (!parse_track(medium, reader, table + i * (ENTRY_SIZE + extra),
                         extra)) {
            return false;
        }
    }
    sio_medium_finish_cells(medium);
    return true;
}

const SioImageOps sio_hxc_mfm_ops = {
    .name = "mfm",
    .description = "an HxC MFM image",
    .extensions = { ".mfm" },
    .holds_cells = true,
    .probe = mfm_probe,
    .parse = mfm_parse,
};
