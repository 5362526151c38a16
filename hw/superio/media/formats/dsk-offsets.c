/*
 * The Offset-Info block of a DSK image, which says where its sectors lie
 *
 * SAMdisk puts it after the last track. For each track, formatted or not, it
 * has the length of a turn and then the place of each ID's FEh byte. All are
 * 16-bit counts of MFM bytes, and 0 stands for unknown.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "dsk-offsets.h"

#define SIGNATURE "Offset-Info\r\n"
#define SIGNATURE_MATCH 11
#define HEADER_SIZE 15

/* An FM byte takes as long as two MFM bytes. */
static unsigned units_in_byte(const SioTrack *track)
{
    return track->layout.encoding == SIO_ENCODING_FM ? 2 : 1;
}

/* The bytes of an address mark that come before its FEh. */
static unsigned mark_prefix(const SioTrack *track)
{
    return sio_layout_fields(&track->layout)->mark - 1;
}

bool sio_dsk_offsets_start(const SioReader *reader, uint32_t offset)
{
    return offset + SIGNATURE_MATCH <= reader->size &&
           !memcmp(reader->data + offset, SIGNATURE, SIGNATURE_MATCH);
}

/* A block that is cut short leaves the remaining numbers unknown. */
static uint32_t take_number(SioReader *reader)
{
    uint32_t at = reader->pos;

    reader->pos = MIN(at + 2, reader->size);
    return reader->pos == at + 2 ? sio_le16(reader->data + at) : 0;
}

static void parse_track(SioTrack *track, SioReader *reader)
{
    uint32_t length = take_number(reader);
    bool known = track && track->count;

    for (unsigned i = 0; track && i < track->count; i++) {
        uint32_t pos = take_number(reader) / units_in_byte(track);

        known &= pos != 0;
        track->records[i].id_pos = pos - MIN(pos, mark_prefix(track));
    }
    if (known) {
        sio_track_keep_positions(track, length / units_in_byte(track));
    }
}

void sio_dsk_offsets_parse(SioMedium *medium, SioReader *reader)
{
    unsigned heads = medium->info.heads;

    if (!sio_dsk_offsets_start(reader, reader->pos)) {
        return;
    }
    reader->pos = MIN(reader->pos + HEADER_SIZE, reader->size);
    for (unsigned i = 0; i < medium->info.cylinders * heads; i++) {
        parse_track(medium->slots[i / heads][i % heads].in_file, reader);
    }
}

static void put_number(GByteArray *out, const SioTrack *track, uint32_t bytes)
{
    uint32_t units = bytes * units_in_byte(track);

    sio_put(out, units <= UINT16_MAX ? units : 0, 2);
}

static bool has_real_positions(const SioAssembly *assembly)
{
    for (unsigned i = 0; i < 2 * assembly->cylinders; i++) {
        const SioTrack *track = assembly->tracks[i / 2][i % 2];

        if (track && track->count && (track->positioned || track->cells)) {
            return true;
        }
    }
    return false;
}

void sio_dsk_offsets_assemble(SioAssembly *assembly,
                              unsigned (*count_records)(const SioMedium *medium,
                                                        const SioTrack *track))
{
    unsigned heads = assembly->heads;
    GByteArray *out = assembly->file;

    if (!has_real_positions(assembly)) {
        return;
    }
    memcpy(sio_put_fill(out, 0, HEADER_SIZE), SIGNATURE, sizeof(SIGNATURE));
    for (unsigned i = 0; i < assembly->cylinders * heads; i++) {
        const SioTrack *track = assembly->tracks[i / heads][i % heads];
        unsigned count = track ? count_records(assembly->medium, track) : 0;

        if (!track) {
            sio_put(out, 0, 2);
            continue;
        }
        put_number(out, track, track->length);
        for (unsigned r = 0; r < count; r++) {
            put_number(out, track,
                       track->records[r].id_pos + mark_prefix(track));
        }
    }
}
