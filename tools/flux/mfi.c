/*
 * MAME floppy images (MFI): one turn of flux for each track, compressed
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include <zlib.h>
#include "readers.h"

#define SIGNATURE "MAMEFLOPPYIMAGE"
#define OLD_SIGNATURE "MESSFLOPPYIMAGE"

#define HEADER_SIZE 0x20
#define HEADER_CYLINDERS 0x10
#define HEADER_HEADS 0x14

/* The top bits of the cylinder count: 1 for half tracks, 2 for quarters. */
#define RESOLUTION_SHIFT 30

#define ENTRY_SIZE 16

/* A word is a kind, and its distance from the last word. */
#define KIND_SHIFT 28
#define TICKS_PER_TURN 200000000

enum {
    KIND_REVERSAL,
    KIND_BLANK,
    KIND_HOLE,
    KIND_ZONE_END
};

typedef struct Track {
    unsigned cylinder, head;
    uint32_t offset, packed_size, size;
} Track;

bool mfi_probe(const uint8_t *file, size_t size)
{
    return size >= sizeof(SIGNATURE) &&
           (!memcmp(file, SIGNATURE, sizeof(SIGNATURE)) ||
            !memcmp(file, OLD_SIGNATURE, sizeof(OLD_SIGNATURE)));
}

static bool read_entry(SioReader *reader, Track *track)
{
    uint32_t at = reader->pos;
    const uint8_t *entry = sio_take(reader, ENTRY_SIZE, "the table of tracks");

    if (!entry) {
        return false;
    }
    track->offset = sio_le32(entry);
    track->packed_size = sio_le32(entry + 4);
    track->size = sio_le32(entry + 8);
    if (track->size &&
        (uint64_t)track->offset + track->packed_size > reader->size) {
        return sio_damaged(reader, at,
                           "the file ends inside cylinder %u head %u",
                           track->cylinder, track->head);
    }
    if (track->size % 4) {
        return sio_damaged(reader, at + 8, "a track ends inside a word");
    }
    return flux_check_track_size(track->size, reader->error);
}

/* Leaves out the half and quarter tracks, which no PC drive can step to. */
static bool read_table(SioReader *reader, const uint8_t *header, GArray *tracks)
{
    uint32_t field = sio_le32(header + HEADER_CYLINDERS);
    uint32_t cylinders = field & ((1u << RESOLUTION_SHIFT) - 1);
    uint32_t steps = 1u << (field >> RESOLUTION_SHIFT);
    uint32_t heads = sio_le32(header + HEADER_HEADS);
    uint64_t size = 0;

    if (cylinders > SIO_MAX_CYLINDERS || steps > 4 || heads > 2) {
        return sio_damaged(reader, HEADER_CYLINDERS,
                           "no disk has %u cylinders of %u steps, and %u heads",
                           cylinders, steps, heads);
    }
    for (unsigned step = 0; step + steps <= cylinders * steps; step++) {
        for (unsigned head = 0; head < heads; head++) {
            Track track = { step / steps, head };

            if (!read_entry(reader, &track)) {
                return false;
            }
            if (step % steps == 0) {
                size += track.size;
                g_array_append_val(tracks, track);
            }
        }
    }
    return flux_check_size(size, reader->error);
}

/*
 * The turn is a closed ring. It is given twice, so that the decoder sees the
 * interval that spans the index, and the flux after it.
 */
static bool read_words(SioReader *reader, const Track *track,
                       const uint8_t *words, FluxTrack *flux)
{
    uint32_t ticks = 0;

    for (unsigned pass = 0; pass < 2; pass++) {
        uint32_t left = TICKS_PER_TURN;

        flux_track_add_index(flux, ticks);
        for (uint32_t i = 0; i < track->size; i += 4) {
            uint32_t word = sio_le32(words + i), kind = word >> KIND_SHIFT;
            uint32_t distance = word & ((1u << KIND_SHIFT) - 1);

            if (distance > left || kind > KIND_ZONE_END) {
                return sio_damaged(
                    reader, track->offset, "cylinder %u head %u %s",
                    track->cylinder, track->head,
                    distance > left ? "is longer than a turn" :
                                      "has a word of an unknown kind");
            }
            left -= distance;
            ticks += distance;
            if (kind == KIND_REVERSAL) {
                flux_track_add(flux, ticks);
                ticks = 0;
            } else if (kind == KIND_HOLE) {
                g_array_append_val(flux->holes, flux->count);
            }
        }
        ticks += left;
    }
    return true;
}

static bool read_track(SioReader *reader, const Track *track, FluxTrack *flux)
{
    g_autofree uint8_t *words = g_malloc(track->size);
    uLongf size = track->size;

    if (track->size && (uncompress(words, &size, reader->data + track->offset,
                                   track->packed_size) != Z_OK ||
                        size != track->size)) {
        return sio_damaged(reader, track->offset,
                           "cylinder %u head %u does not inflate to its size",
                           track->cylinder, track->head);
    }
    return read_words(reader, track, words, flux);
}

bool mfi_read(SioReader *reader, FluxSink *sink)
{
    g_autoptr(GArray) tracks = g_array_new(false, false, sizeof(Track));
    const uint8_t *header;

    reader->name = "MFI image";
    header = sio_take(reader, HEADER_SIZE, "the header");
    if (header && !memcmp(header, OLD_SIGNATURE, sizeof(OLD_SIGNATURE))) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this MFI image has the old " OLD_SIGNATURE " layout; "
                    "convert it with MAME's floptool first");
        return false;
    }
    if (!header || !read_table(reader, header, tracks)) {
        return false;
    }
    for (unsigned i = 0; i < tracks->len; i++) {
        const Track *track = &g_array_index(tracks, Track, i);
        g_autoptr(FluxTrack) flux =
            flux_track_new(track->cylinder, track->head, track->size / 2);

        if (!read_track(reader, track, flux)) {
            return false;
        }
        sink->add(sink, flux, tracks->len);
    }
    return true;
}
