/*
 * 86Box's 86F images, version 2.12
 *
 * Files are written with each track's whole length in its header, and from the
 * index. The guest's first write converts any other file to that form.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "container.h"
#include "formats.h"

#define SIGNATURE "86BF"
#define COMPRESSED_SIGNATURE "86bf"
#define SIGNATURE_SIZE 4
#define VERSION 0x020c
#define TABLE_CYLINDERS 256

enum {
    DISK_VERSION = 4,
    DISK_FLAGS = 6,
    DISK_TABLE = 8,
};

enum {
    DISK_MASKS = 0x0001, /* a mask follows each track's cells */
    DISK_DENSITY = 0x0006,
    DISK_TWO_SIDES = 0x0008,
    DISK_WRITE_PROTECTED = 0x0010,
    DISK_SPEED = 0x0060,  /* the spindle was this much too slow */
    DISK_COUNTS = 0x0080, /* each track has a count of cells */
    DISK_ZONED = 0x0100,
    DISK_SWAPPED = 0x0800,
    DISK_FAST = 0x1000, /* or too fast */

    /*
     * DISK_FAST with a DISK_SPEED of 0 is a special case: a track's count is
     * then its whole length, and not an addition to the nominal length.
     */
    DISK_WHOLE_COUNTS = DISK_FAST | DISK_COUNTS,
};

enum {
    TRACK_RATE = 0x07,
    TRACK_MFM = 0x08,
    TRACK_360_RPM = 0x20,
};

static const uint16_t rates[TRACK_RATE + 1] = { 500, 300, 250, 1000, 0, 2000 };

static bool f86_probe(const uint8_t *file, uint32_t size)
{
    return size >= SIGNATURE_SIZE &&
           (!memcmp(file, SIGNATURE, SIGNATURE_SIZE) ||
            !memcmp(file, COMPRESSED_SIGNATURE, SIGNATURE_SIZE));
}

static bool has_whole_counts(unsigned disk)
{
    return (disk & (DISK_WHOLE_COUNTS | DISK_SPEED)) == DISK_WHOLE_COUNTS;
}

static int64_t at_speed(unsigned disk, int64_t length)
{
    static const unsigned per_mille[] = { 1000, 1010, 1015, 1020 };
    unsigned scale = per_mille[(disk & DISK_SPEED) >> 5];

    return disk & DISK_FAST ? length * 1000 / scale : length * scale / 1000;
}

/* The length to which a track's count is added, if that is not the whole. */
static int64_t nominal_cells(unsigned disk, unsigned flags)
{
    int64_t cells = (int64_t)rates[flags & TRACK_RATE] * 60000 *
                    (flags & TRACK_MFM ? 2 : 1) /
                    (flags & TRACK_360_RPM ? 360 : 300);

    return at_speed(disk, cells) / 16 * 16;
}

/*
 * The cells that the file reserves for a track, before its count is added. It
 * is the same for double and high density.
 */
static int64_t nominal_room(unsigned disk)
{
    static const unsigned words[] = { 12500, 12500, 25000, 50000 };

    return 16 * at_speed(disk, words[(disk & DISK_DENSITY) >> 1]);
}

static SioCells *read_bits(unsigned disk, const uint8_t *bytes, uint32_t count)
{
    uint32_t length = sio_round_up(count, 16) / 8;
    g_autofree uint8_t *ordered = g_malloc(length);

    for (uint32_t i = 0; i < length; i++) {
        ordered[i] = bytes[disk & DISK_SWAPPED ? i ^ 1 : i];
    }
    return sio_cells_from_bytes(ordered, count);
}

/*
 * Where @mask has a 1, a cell with a flux reversal is weak, and a cell with
 * none is a hole.
 */
static void apply_mask(SioCells *cells, const SioCells *mask)
{
    for (uint32_t pos = 0; pos < cells->count; pos++) {
        if (!mask->flux[pos / 8]) {
            pos |= 7;
        } else if (sio_cells_bit(mask, mask->flux, pos)) {
            (sio_cells_bit(cells, cells->flux, pos) ?
                 sio_cells_set_weak :
                 sio_cells_set_hole)(cells, pos);
        }
    }
}

static bool parse_track(SioMedium *medium, SioReader *reader, unsigned disk,
                        unsigned cylinder, unsigned head)
{
    uint32_t offset = reader->pos, size = disk & DISK_COUNTS ? 10 : 6;
    const uint8_t *header = sio_take(reader, size, "a track's header");
    g_autoptr(SioCells) cells = NULL;
    const uint8_t *bytes;
    int64_t count, room;
    uint32_t index;

    if (!header) {
        return false;
    }
    count = room = disk & DISK_COUNTS ? (int32_t)sio_le32(header + 2) : 0;
    index = sio_le32(header + size - 4);
    if (!has_whole_counts(disk)) {
        count += nominal_cells(disk, sio_le16(header));
        room += nominal_room(disk);
    }
    if (count < 0 || count > room || room > SIO_MAX_CELLS) {
        return sio_damaged(reader, offset,
                           "cylinder %u, head %u cannot have %" G_GINT64_FORMAT
                           " cells",
                           cylinder, head, (gint64)count);
    }
    size = sio_round_up(room, 16) / 8;
    bytes = sio_take(reader, disk & DISK_MASKS ? 2 * size : size, "a track");
    if (!bytes || !count) {
        return bytes;
    }
    cells = read_bits(disk, bytes, count);
    if (disk & DISK_MASKS) {
        g_autoptr(SioCells) mask = read_bits(disk, bytes + size, count);

        apply_mask(cells, mask);
    }
    medium->slots[cylinder][head].offset = offset;
    medium->slots[cylinder][head].in_place =
        has_whole_counts(disk) && !(disk & DISK_SWAPPED) && !index;
    return sio_medium_add_cells(medium, cylinder, head,
                                sio_cells_copy(cells, index, count),
                                reader->error);
}

static bool check_header(SioReader *reader, const uint8_t *header)
{
    const char *kind = NULL;

    if (!memcmp(header, COMPRESSED_SIGNATURE, SIGNATURE_SIZE)) {
        kind = "compressed";
    } else if (sio_le16(header + DISK_VERSION) != VERSION) {
        kind = "of another version than 2.12";
    } else if (sio_le16(header + DISK_FLAGS) & DISK_ZONED) {
        kind = "of a zoned disk, which no PC drive can read";
    }
    if (kind) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this 86F image is %s; only plain ones of version 2.12 are "
                    "supported, as 86Box exports them",
                    kind);
    }
    return !kind;
}

static bool f86_parse(SioMedium *medium, SioReader *reader)
{
    const uint8_t *header, *table;
    unsigned disk, heads;
    bool in_order = true;
    uint32_t end;

    reader->name = "86F image";
    medium->info.variant = "86F";
    header = sio_take(reader, DISK_TABLE, "the header");
    if (!header || !check_header(reader, header)) {
        return false;
    }
    disk = sio_le16(header + DISK_FLAGS);
    heads = disk & DISK_TWO_SIDES ? 2 : 1;
    table = sio_take(reader, 4 * TABLE_CYLINDERS * heads, "the track table");
    if (!table) {
        return false;
    }
    medium->extended = disk & DISK_MASKS;
    medium->info.read_only |= !!(disk & DISK_WRITE_PROTECTED);
    medium->info.heads = heads;

    end = reader->pos;
    for (size_t i = 0; i < (size_t)TABLE_CYLINDERS * heads; i++) {
        uint32_t offset = sio_le32(table + 4 * i);

        if (!offset) {
            continue;
        }
        if (offset > reader->size) {
            return sio_damaged(reader, DISK_TABLE + 4 * i,
                               "the file ends before cylinder %zu, head %zu",
                               i / heads, i % heads);
        }
        in_order &= offset >= end;
        reader->pos = offset;
        if (!parse_track(medium, reader, disk, i / heads, i % heads)) {
            return false;
        }
        end = MAX(end, reader->pos);
    }
    reader->pos = end;
    if (!in_order) {
        sio_container_forget_offsets(medium);
    }
    sio_medium_finish_cells(medium);
    return true;
}

static unsigned f86_losses(const SioMedium *medium, unsigned cylinder,
                           unsigned head, const SioTrack *track)
{
    return sio_track_rendering_losses(track);
}

static unsigned track_flags(const SioTrack *track)
{
    const SioTrackLayout *layout = &track->layout;
    unsigned rate = 2;

    for (unsigned i = 0; i < G_N_ELEMENTS(rates); i++) {
        if (rates[i] == layout->rate_kbps) {
            rate = i;
        }
    }
    return rate | (layout->encoding == SIO_ENCODING_MFM ? TRACK_MFM : 0) |
           (layout->rpm == 360 ? TRACK_360_RPM : 0);
}

static void encode_cells(const SioMedium *medium, const SioTrack *track,
                         const SioCells *cells, GByteArray *out)
{
    uint32_t size = sio_round_up(cells->count, 16) / 8;
    uint8_t *bytes;

    sio_put(out, track_flags(track), 2);
    sio_put(out, cells->count, 4);
    sio_put(out, 0, 4);
    bytes = sio_put_fill(out, 0, medium->extended ? 2 * size : size);
    memcpy(bytes, cells->flux, sio_cells_bytes(cells));
    for (uint32_t i = 0; medium->extended && i < sio_cells_bytes(cells); i++) {
        uint8_t weak = cells->weak ? cells->weak[i] : 0;

        bytes[i] |= weak;
        bytes[size + i] = weak | (cells->holes ? cells->holes[i] : 0);
    }
}

static void f86_encode(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track, GByteArray *out)
{
    encode_cells(medium, track, track->cells, out);
}

static bool needs_mask(const SioTrack *track)
{
    if (track && track->cells) {
        return track->cells->weak || track->cells->holes;
    }
    for (unsigned i = 0; track && i < track->count; i++) {
        if (track->records[i].copies > 1) {
            return true;
        }
    }
    return false;
}

static void f86_prepare(SioMedium *medium, const SioMedium *source)
{
    if (!source) {
        return;
    }
    medium->info.best_drive = source->info.best_drive;
    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        medium->extended |= needs_mask(source->slots[i / 2][i % 2].in_file);
    }
}

static unsigned disk_flags(const SioAssembly *assembly)
{
    unsigned kbps = sio_assembly_layout(assembly).rate_kbps;
    unsigned density = (kbps >= 500) + (kbps >= 1000) + (kbps >= 2000);

    return DISK_WHOLE_COUNTS | density << 1 |
           (assembly->heads == 2 ? DISK_TWO_SIDES : 0) |
           (assembly->medium->extended ? DISK_MASKS : 0);
}

/*
 * 86Box cannot read FM that is stored with two cells for each of its own, so a
 * converted track is narrowed to one.
 */
static SioCells *cells_to_store(const SioAssembly *assembly,
                                const SioTrack *track)
{
    if (assembly->compact && track->cell_width == 2 && !track->other) {
        return sio_cells_narrow(track->cells);
    }
    return sio_track_to_cells(track, 1);
}

static void f86_assemble(SioAssembly *assembly)
{
    const SioMedium *medium = assembly->medium;
    bool doubled = assembly->compact &&
                   medium->info.best_drive == SIO_DRIVE_360 &&
                   assembly->cylinders <= SIO_MOST_WIDE_CYLINDERS;
    unsigned heads = assembly->heads = MAX(assembly->heads, 1);
    GByteArray *file = assembly->file;

    g_byte_array_append(file, (const uint8_t *)SIGNATURE, SIGNATURE_SIZE);
    sio_put(file, VERSION, 2);
    sio_put(file, disk_flags(assembly), 2);
    sio_put_fill(file, 0, 4 * TABLE_CYLINDERS * heads);
    for (size_t i = 0; i < (assembly->cylinders << doubled) * heads; i++) {
        unsigned cylinder = i / heads >> doubled;
        const SioTrack *track = assembly->tracks[cylinder][i % heads];

        if (track) {
            g_autoptr(SioCells) cells = cells_to_store(assembly, track);
            uint32_t offset = GUINT32_TO_LE(file->len);

            memcpy(file->data + DISK_TABLE + 4 * i, &offset, sizeof(offset));
            assembly->offsets[cylinder][i % heads] = file->len;
            encode_cells(medium, track, cells, file);
        }
    }
}

const SioImageOps sio_86f_ops = {
    .name = "86f",
    .description = "an 86F image",
    .extensions = { ".86f" },
    .journalled = true,
    .holds_cells = true,
    .doubles_tracks = true,
    .fm_width = 1,
    .probe = f86_probe,
    .parse = f86_parse,
    .losses = f86_losses,
    .encode = f86_encode,
    .save = sio_container_save,
    .prepare = f86_prepare,
    .assemble = f86_assemble,
};
