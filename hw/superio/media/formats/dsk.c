/*
 * DSK and Extended DSK images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "dsk-offsets.h"
#include "formats.h"

#define EXTENDED_SIGNATURE "EXTENDED CPC DSK File\r\nDisk-Info\r\n"
#define PLAIN_SIGNATURE "MV - CPC"
#define TRACK_SIGNATURE "Track-Info\r\n"
#define SIGNATURE_MATCH 8
#define TRACK_SIGNATURE_MATCH 10
#define CREATOR "qemu-superio"

/* The file is in pages; a "block" is the pages of one track. */
#define PAGE 256
#define MAX_BLOCK 0xff00
#define MAX_TRACKS (PAGE - DISK_LENGTHS)

/* What plain DSK keeps of an 8K sector, when the block has no more. */
#define SHORT_8K 0x1800

/* Early images keep three readings of this length, whatever the sector's. */
#define OLD_READING 0x4000
#define OLD_READINGS 3

/* SAMdisk's extra byte, after data that would pass for several readings. */
#define ONE_READING_MARK 0x7b

/* Offsets in the file's header, in a track's, and in an entry of its list. */
enum {
    DISK_CREATOR = 0x22,
    DISK_CYLINDERS = 0x30,
    DISK_HEADS = 0x31,
    DISK_BLOCK_SIZE = 0x32,
    DISK_LENGTHS = 0x34,
};

enum {
    TRACK_OLD_RATE = 0x0d, /* where early versions of SAMdisk put these two */
    TRACK_OLD_ENCODING,
    TRACK_CYLINDER = 0x10,
    TRACK_HEAD,
    TRACK_RATE,
    TRACK_ENCODING,
    TRACK_N,
    TRACK_COUNT,
    TRACK_GAP3,
    TRACK_FILLER,
    TRACK_SECTORS,
};

enum {
    SECTOR_ST1 = 4,
    SECTOR_ST2,
    SECTOR_STORED,
    SECTOR_SIZE = 8
};
enum {
    ENCODING_FM = 1,
    ENCODING_MFM
};

/* ST1 and, above it, ST2. A record's format_data is the file's own pair. */
#define STATUS_NO_MARK 0x0001
#define STATUS_CRC 0x0020
#define STATUS_NO_DATA_MARK 0x0100
#define STATUS_DATA_CRC 0x2000
#define STATUS_DELETED 0x4000

static const uint16_t rates[] = { 0, 250, 500, 1000 };

static bool starts_with(const uint8_t *data, uint32_t size, const char *text,
                        uint32_t length)
{
    return size >= length && !memcmp(data, text, length);
}

static bool dsk_probe(const uint8_t *file, uint32_t size)
{
    return starts_with(file, size, EXTENDED_SIGNATURE, SIGNATURE_MATCH) ||
           starts_with(file, size, PLAIN_SIGNATURE, SIGNATURE_MATCH);
}

static uint32_t list_size(unsigned count)
{
    return sio_round_up(TRACK_SECTORS + count * SECTOR_SIZE, PAGE);
}

static unsigned flags_of(uint16_t status)
{
    unsigned flags = status & STATUS_DELETED ? SIO_RECORD_DELETED : 0;

    if (status & STATUS_DATA_CRC) {
        flags |= SIO_RECORD_DATA_CRC;
    } else if (status & STATUS_CRC) {
        flags |= SIO_RECORD_ID_CRC;
    }
    return flags | (status & STATUS_NO_DATA_MARK ? SIO_RECORD_NO_DATA : 0);
}

/* How many readings of @record there would be in @length bytes of the file. */
static unsigned count_readings(const SioRecord *record, uint32_t length)
{
    if (!(record->flags & SIO_RECORD_DATA_CRC) || length <= record->size) {
        return 1;
    }
    if (length == OLD_READINGS * OLD_READING) {
        return OLD_READINGS;
    }
    return length % record->size ? 1 : length / record->size;
}

/*
 * A good sector can be followed by its CRC and the gap. CPDRead instead keeps
 * whole sectors' worth of bytes that never were on the track.
 */
static bool has_false_excess(const SioTrack *track, const SioRecord *record)
{
    return !(record->flags & SIO_RECORD_FAULTS) &&
           record->stored > record->size &&
           record->stored % record->size == 0 &&
           sio_field_crc(&track->layout, sio_record_mark(record), record->data,
                         record->size + SIO_CRC_BYTES);
}

/* Returns whether the record would be encoded to the same length. */
static bool add_record(const SioMedium *medium, SioTrack *track,
                       const uint8_t *entry, const uint8_t *data,
                       uint32_t length)
{
    SioSectorId id = { entry[0], entry[1], entry[2], entry[3] };
    SioRecord *record;

    if (!medium->extended) {
        length = MIN(length, sio_sector_size(id.n));
    }
    record = sio_track_add(track, id, length);
    memcpy(record->data, data, length);
    record->format_data = sio_le16(entry + SECTOR_ST1);
    record->flags = flags_of(record->format_data);
    record->copies = count_readings(record, length);
    record->stored = length / record->copies;

    if (length && data[length - 1] == ONE_READING_MARK &&
        count_readings(record, length - 1) > 1) {
        record->stored--;
    } else if (has_false_excess(track, record)) {
        record->stored = record->size;
        return false;
    }
    return true;
}

static SioTrack *new_track(const uint8_t *block)
{
    bool old = !block[TRACK_RATE] && !block[TRACK_ENCODING] &&
               block[TRACK_OLD_RATE] < G_N_ELEMENTS(rates) &&
               block[TRACK_OLD_ENCODING] <= ENCODING_MFM;
    unsigned rate = block[old ? TRACK_OLD_RATE : TRACK_RATE];
    bool fm = block[old ? TRACK_OLD_ENCODING : TRACK_ENCODING] == ENCODING_FM;
    SioTrackLayout layout =
        sio_layout_standard(fm ? SIO_ENCODING_FM : SIO_ENCODING_MFM,
                            rate < G_N_ELEMENTS(rates) ? rates[rate] : 0);

    layout.n = block[TRACK_N];
    layout.gap3 = block[TRACK_GAP3];
    layout.filler = block[TRACK_FILLER];
    return sio_track_new(&layout);
}

/* A track's block, of which the header and the list are known to be there. */
typedef struct Block {
    const uint8_t *data;
    uint32_t offset, length;
    unsigned cylinder, head;
} Block;

static const uint8_t *block_entry(const Block *block, size_t index)
{
    return block->data + TRACK_SECTORS + index * SECTOR_SIZE;
}

/* The bytes that the block has for its @index'th sector. */
static uint32_t block_room(const SioMedium *medium, const Block *block,
                           unsigned index)
{
    unsigned count = block->data[TRACK_COUNT], n = block->data[TRACK_N];

    if (medium->extended) {
        return sio_le16(block_entry(block, index) + SECTOR_STORED);
    }
    return n == 6 && list_size(count) + count * sio_sector_size(n) >
                         block->length ?
               SHORT_8K :
               sio_sector_size(n);
}

/* Up to the last byte that means something. */
static uint32_t block_used(const SioMedium *medium, const Block *block)
{
    unsigned count = block->data[TRACK_COUNT];
    uint32_t used = count ? list_size(count) : TRACK_SECTORS;

    for (unsigned i = 0; i < count; i++) {
        used += block_room(medium, block, i);
    }
    return used;
}

static bool block_can_end_at(const SioReader *reader, uint32_t offset)
{
    return offset <= reader->size &&
           (starts_with(reader->data + offset, reader->size - offset,
                        TRACK_SIGNATURE, TRACK_SIGNATURE_MATCH) ||
            sio_dsk_offsets_start(reader, offset) ||
            !sio_trim_zeros(reader->data + offset, reader->size - offset));
}

/*
 * The file may end where the last block's padding would start, as CPCDiskXP's
 * do. A block may also be longer than the table says, if the next one shows
 * that it is: WinAPE lets the table's byte overflow.
 */
static bool take_block(const SioMedium *medium, SioReader *reader, Block *block)
{
    const char *what = "a track's block";
    uint32_t used;

    block->data = sio_take(reader, TRACK_SECTORS, what);
    if (!block->data) {
        return false;
    }
    if (memcmp(block->data, TRACK_SIGNATURE, TRACK_SIGNATURE_MATCH)) {
        return sio_damaged(reader, block->offset,
                           "the block of cylinder %u, head %u does not start "
                           "with Track-Info",
                           block->cylinder, block->head);
    }
    if (!sio_take(reader, block->data[TRACK_COUNT] * SECTOR_SIZE, what)) {
        return false;
    }
    used = block_used(medium, block);
    if (used > block->length) {
        block->length = sio_round_up(used, PAGE);
        if (!medium->extended ||
            !block_can_end_at(reader, block->offset + block->length)) {
            return sio_damaged(reader, block->offset,
                               "the sectors of cylinder %u, head %u overrun "
                               "its block",
                               block->cylinder, block->head);
        }
    }
    if (!sio_take_at(reader, block->offset, used, what)) {
        return false;
    }
    reader->pos = MIN(block->offset + block->length, reader->size);
    return true;
}

static bool parse_block(SioMedium *medium, SioReader *reader, Block *block)
{
    SioTrack *track;
    uint32_t used;
    bool in_place;
    SioSlot *slot;

    if (!take_block(medium, reader, block)) {
        return false;
    }
    track = new_track(block->data);
    used = list_size(block->data[TRACK_COUNT]);
    in_place = block->offset + used <= reader->size;
    for (unsigned i = 0; i < block->data[TRACK_COUNT]; i++) {
        uint32_t room = block_room(medium, block, i);

        in_place &= add_record(medium, track, block_entry(block, i),
                               block->data + used, room) &&
                    (medium->extended || room != SHORT_8K);
        used += room;
    }
    if (medium->extended && block->length > MAX_BLOCK) {
        medium->info.read_only = true;
        medium->store.host->warn(medium->store.host,
                                 "a track of this DSK image is longer than the "
                                 "format allows, and could not be saved, so "
                                 "the disk is write-protected");
    }
    slot = sio_medium_add_track(medium, block->cylinder, block->head, track);
    slot->offset = block->offset;
    slot->in_place = in_place;
    return true;
}

static bool check_header(const SioMedium *medium, SioReader *reader,
                         const uint8_t *header, unsigned heads)
{
    if (heads < 1 || heads > 2) {
        return sio_damaged(reader, DISK_HEADS, "no disk has %u heads", heads);
    }
    if (medium->extended && header[DISK_CYLINDERS] * heads > MAX_TRACKS) {
        return sio_damaged(reader, DISK_CYLINDERS,
                           "%u tracks do not fit the header's table",
                           header[DISK_CYLINDERS] * heads);
    }
    if (!medium->extended && header[DISK_CYLINDERS] &&
        sio_le16(header + DISK_BLOCK_SIZE) < PAGE) {
        return sio_damaged(reader, DISK_BLOCK_SIZE,
                           "a track's block cannot be %u bytes long",
                           sio_le16(header + DISK_BLOCK_SIZE));
    }
    return true;
}

static bool dsk_parse(SioMedium *medium, SioReader *reader)
{
    uint32_t content = sio_trim_zeros(reader->data, reader->size);
    const uint8_t *header;
    unsigned heads;

    medium->extended = reader->size && reader->data[0] == EXTENDED_SIGNATURE[0];
    medium->info.variant = medium->extended ? "Extended DSK" : "DSK";
    reader->name = medium->extended ? "Extended DSK image" : "DSK image";
    header = sio_take(reader, PAGE, "the header");
    if (!header) {
        return false;
    }
    heads = header[DISK_HEADS] & 0x7f;
    if (!check_header(medium, reader, header, heads)) {
        return false;
    }
    medium->header = g_bytes_new(header, DISK_CYLINDERS);
    medium->info.cylinders = header[DISK_CYLINDERS];
    medium->info.heads = heads;

    /* A file that ends between two blocks only lacks tracks. */
    for (unsigned i = 0;
         i < header[DISK_CYLINDERS] * heads && reader->pos < content; i++) {
        Block block = {
            .offset = reader->pos,
            .length = medium->extended ? header[DISK_LENGTHS + i] * PAGE :
                                         sio_le16(header + DISK_BLOCK_SIZE),
            .cylinder = i / heads,
            .head = i % heads,
        };

        if (block.length && !parse_block(medium, reader, &block)) {
            return false;
        }
    }

    sio_dsk_offsets_parse(medium, reader);
    if (reader->pos < content) {
        medium->trailer =
            g_bytes_new(reader->data + reader->pos, reader->size - reader->pos);
    }
    sio_medium_infer_layout(medium);
    return true;
}

/*
 * A field of another length than its ID says is kept as a controller would
 * read it: no longer than that, and with a CRC error.
 */
static bool mis_sized(const SioRecord *record)
{
    return record->size != sio_sector_size(record->id.n);
}

static bool needs_one_reading_mark(const SioRecord *record)
{
    return !mis_sized(record) && record->copies == 1 &&
           count_readings(record, record->stored) > 1;
}

static uint32_t kept_length(const SioRecord *record)
{
    return mis_sized(record) ?
               MIN(record->stored, sio_sector_size(record->id.n)) :
               sio_record_bytes(record) + needs_one_reading_mark(record);
}

static uint32_t room_for(const SioMedium *medium, const SioTrack *track,
                         const SioRecord *record)
{
    return medium->extended ? kept_length(record) :
                              sio_sector_size(track->layout.n);
}

/* How many of the track's records fit a block. */
static unsigned records_that_fit(const SioMedium *medium, const SioTrack *track)
{
    uint32_t data = 0;

    for (unsigned i = 0; i < track->count; i++) {
        data += room_for(medium, track, &track->records[i]);
        if (list_size(i + 1) + data > MAX_BLOCK) {
            return i;
        }
    }
    return track->count;
}

static unsigned dsk_losses(const SioMedium *medium, unsigned cylinder,
                           unsigned head, const SioTrack *track)
{
    unsigned heads = MAX(medium->info.heads, head + 1);
    unsigned cylinders = MAX(medium->info.cylinders, cylinder + 1);
    unsigned losses = sio_layout_density(&track->layout) ? 0 : SIO_LOSS(RATE);

    if (cylinder >= UINT8_MAX ||
        (medium->extended && cylinders * heads > MAX_TRACKS)) {
        losses |= SIO_LOSS(LOCATION);
    }
    if (records_that_fit(medium, track) < track->count) {
        losses |= SIO_LOSS(LENGTH);
    }
    for (unsigned i = 0; !medium->extended && i < track->count; i++) {
        const SioRecord *record = &track->records[i];

        if (kept_length(record) > room_for(medium, track, record)) {
            losses |= SIO_LOSS(MIXED_SIZES);
        }
    }
    return losses;
}

static uint16_t status_of(const SioRecord *record)
{
    const unsigned in_file = SIO_RECORD_DELETED | SIO_RECORD_ID_CRC |
                             SIO_RECORD_DATA_CRC | SIO_RECORD_NO_DATA;
    unsigned flags = (record->flags & in_file) |
                     (mis_sized(record) ? SIO_RECORD_DATA_CRC : 0);
    uint16_t status = flags & SIO_RECORD_DELETED ? STATUS_DELETED : 0;

    if (flags_of(record->format_data) == flags) {
        return record->format_data;
    }
    if (flags & SIO_RECORD_ID_CRC) {
        status |= STATUS_CRC;
    } else if (flags & SIO_RECORD_DATA_CRC) {
        status |= STATUS_CRC | STATUS_DATA_CRC;
    }
    if (flags & SIO_RECORD_NO_DATA) {
        status |= STATUS_NO_MARK | STATUS_NO_DATA_MARK;
    }
    return status;
}

static void encode_track_header(unsigned cylinder, unsigned head,
                                const SioTrackLayout *layout, unsigned count,
                                GByteArray *out)
{
    uint8_t *block = sio_put_fill(out, 0, TRACK_SECTORS);

    memcpy(block, TRACK_SIGNATURE, sizeof(TRACK_SIGNATURE));
    block[TRACK_CYLINDER] = cylinder;
    block[TRACK_HEAD] = head;
    for (unsigned i = 0; i < G_N_ELEMENTS(rates); i++) {
        if (rates[i] == sio_layout_density(layout)) {
            block[TRACK_RATE] = i;
        }
    }
    block[TRACK_ENCODING] =
        layout->encoding == SIO_ENCODING_FM ? ENCODING_FM : ENCODING_MFM;
    block[TRACK_N] = layout->n;
    block[TRACK_COUNT] = count;
    block[TRACK_GAP3] = MAX(layout->gap3, 1);
    block[TRACK_FILLER] = layout->filler;
}

static void dsk_encode(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track, GByteArray *out)
{
    unsigned count = records_that_fit(medium, track);
    uint32_t start = out->len;

    encode_track_header(cylinder, head, &track->layout, count, out);
    for (unsigned i = 0; i < count; i++) {
        const SioRecord *record = &track->records[i];

        sio_put(out, record->id.c, 1);
        sio_put(out, record->id.h, 1);
        sio_put(out, record->id.r, 1);
        sio_put(out, record->id.n, 1);
        sio_put(out, status_of(record), 2);
        sio_put(out, medium->extended ? kept_length(record) : 0, 2);
    }
    sio_put_fill(out, 0, start + list_size(count) - out->len);
    for (unsigned i = 0; i < count; i++) {
        const SioRecord *record = &track->records[i];
        uint32_t room = room_for(medium, track, record);
        uint8_t fill = needs_one_reading_mark(record) ? ONE_READING_MARK : 0;

        memcpy(sio_put_fill(out, fill, room), record->data,
               MIN(MIN(room, kept_length(record)), sio_record_bytes(record)));
    }
}

/* Plain DSK gives every track, formatted or not, a block of one size. */
static uint32_t plain_block_size(const SioAssembly *assembly)
{
    uint32_t size = PAGE;

    for (unsigned i = 0; i < 2 * assembly->cylinders; i++) {
        const SioTrack *track = assembly->tracks[i / 2][i % 2];

        if (track) {
            unsigned count = records_that_fit(assembly->medium, track);

            size = MAX(size, list_size(count) +
                                 count * sio_sector_size(track->layout.n));
        }
    }
    return size;
}

static void encode_header(const SioAssembly *assembly)
{
    const SioMedium *medium = assembly->medium;
    uint8_t *header = sio_put_fill(assembly->file, 0, PAGE);

    if (medium->header) {
        memcpy(header, g_bytes_get_data(medium->header, NULL), DISK_CYLINDERS);
    } else {
        memcpy(header, EXTENDED_SIGNATURE, sizeof(EXTENDED_SIGNATURE));
        memcpy(header + DISK_CREATOR, CREATOR, sizeof(CREATOR));
    }
    header[DISK_CYLINDERS] = assembly->cylinders;
    header[DISK_HEADS] = assembly->heads;
    if (!medium->extended) {
        uint32_t size = plain_block_size(assembly);

        header[DISK_BLOCK_SIZE] = size;
        header[DISK_BLOCK_SIZE + 1] = size >> 8;
    }
}

/* New files are Extended DSK, which holds more. */
static void dsk_prepare(SioMedium *medium, const SioMedium *source)
{
    medium->extended = true;
}

static void dsk_assemble(SioAssembly *assembly)
{
    const SioMedium *medium = assembly->medium;
    const SioTrackLayout none = sio_layout_standard(SIO_ENCODING_MFM, 0);
    unsigned heads = MAX(assembly->heads, 1);
    GByteArray *file = assembly->file;

    assembly->heads = heads;
    assembly->cylinders = MIN(
        assembly->cylinders, medium->extended ? MAX_TRACKS / heads : UINT8_MAX);
    encode_header(assembly);
    for (unsigned i = 0; i < assembly->cylinders * heads; i++) {
        const SioTrack *track = assembly->tracks[i / heads][i % heads];
        uint32_t start = file->len;
        uint32_t length = sio_le16(file->data + DISK_BLOCK_SIZE);

        if (!track && medium->extended) {
            continue;
        }
        assembly->offsets[i / heads][i % heads] = start;
        if (track) {
            dsk_encode(medium, i / heads, i % heads, track, file);
        } else {
            encode_track_header(i / heads, i % heads, &none, 0, file);
        }
        if (medium->extended) {
            length = sio_round_up(file->len - start, PAGE);
            file->data[DISK_LENGTHS + i] = length / PAGE;
        }
        sio_put_fill(file, 0, start + length - file->len);
    }
    sio_dsk_offsets_assemble(assembly, records_that_fit);
    if (medium->trailer) {
        g_byte_array_append(file, g_bytes_get_data(medium->trailer, NULL),
                            g_bytes_get_size(medium->trailer));
    }
}

/*
 * Formatting a track moves its sectors, which outdates the file's Offset-Info
 * block. So such a track is not saved in place, and the file is rewritten.
 */
static SioWriteResult dsk_save(SioMedium *medium, const SioLocation *places,
                               unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        SioSlot *slot = SIO_SLOT(medium, places[i]);

        if (slot->in_file && slot->in_file->positioned &&
            (slot->formatted || slot->unsaved)) {
            slot->in_place = false;
        }
    }
    return sio_container_save(medium, places, count);
}

const SioImageOps sio_dsk_ops = {
    .name = "edsk",
    .description = "a DSK image",
    .extensions = { ".dsk", ".edsk" },
    .journalled = true,
    .probe = dsk_probe,
    .parse = dsk_parse,
    .losses = dsk_losses,
    .encode = dsk_encode,
    .save = dsk_save,
    .prepare = dsk_prepare,
    .assemble = dsk_assemble,
};
