/*
 * SuperCard Pro (SCP) flux captures, which Greaseweazle also writes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "readers.h"

#define HEADER_SIZE 0x10
#define HEADER_TURNS 0x05
#define HEADER_FLAGS 0x08
#define HEADER_SAMPLE_BITS 0x09
#define HEADER_SIDES 0x0a /* 0: both; otherwise the only head, plus 1 */
#define HEADER_CHECKSUM 0x0c

#define FLAG_STARTS_AT_INDEX 0x01
#define FLAG_NOT_FLOPPY 0x40

#define TABLE_ENTRIES 168

/* A track is "TRK", its number, and an entry of this size for each turn. */
#define TRACK_HEADER_SIZE 4
#define TURN_SIZE 12

typedef struct Turn {
    uint32_t ticks;
    uint32_t samples;
    uint32_t offset; /* of the samples, in the file */
} Turn;

typedef struct Track {
    unsigned number;
    Turn turns[FLUX_MAX_TURNS];
    unsigned turn_count;
    uint32_t samples;
} Track;

bool scp_probe(const uint8_t *file, size_t size)
{
    return size >= 3 && !memcmp(file, "SCP", 3);
}

static bool check_header(SioReader *reader, const uint8_t *header)
{
    unsigned bits = header[HEADER_SAMPLE_BITS];

    if (header[HEADER_FLAGS] & FLAG_NOT_FLOPPY) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this SCP capture is of a tape or a hard disk, not of a "
                    "floppy disk");
        return false;
    }
    if (bits && bits != 16) {
        g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_UNSUPPORTED,
                    "this SCP capture has samples of %u bits; save it with the "
                    "usual 16",
                    bits);
        return false;
    }
    return header[HEADER_TURNS] ||
           sio_damaged(reader, HEADER_TURNS, "its tracks have no turns");
}

static bool read_track_header(SioReader *reader, uint32_t offset, Track *track)
{
    unsigned turns = reader->data[HEADER_TURNS];
    const uint8_t *header;

    reader->pos = offset;
    header = sio_take(reader, TRACK_HEADER_SIZE + turns * TURN_SIZE,
                      "a track's header");
    if (!header) {
        return false;
    }
    if (memcmp(header, "TRK", 3) || header[3] != track->number) {
        return sio_damaged(reader, offset, "track %u does not start here",
                           track->number);
    }
    for (unsigned i = 0; i < MIN(turns, FLUX_MAX_TURNS); i++) {
        const uint8_t *entry = header + TRACK_HEADER_SIZE + i * TURN_SIZE;
        uint64_t start = (uint64_t)offset + sio_le32(entry + 8);
        Turn turn = { sio_le32(entry), sio_le32(entry + 4), start };

        /* Some programs leave the last turns empty, or repeat the first. */
        if (!turn.samples || (i && turn.offset == track->turns[0].offset)) {
            continue;
        }
        if (start + 2ull * turn.samples > reader->size) {
            return sio_damaged(reader, entry - reader->data,
                               "the file ends inside turn %u of track %u",
                               i + 1, track->number);
        }
        track->turns[track->turn_count++] = turn;
        track->samples += turn.samples;
        if (!flux_check_track_size(2ull * track->samples, reader->error)) {
            return false;
        }
    }
    return true;
}

/* Checks the whole file's layout first, since decoding is slow. */
static bool read_table(SioReader *reader, GArray *tracks)
{
    /* A short table stops where the first track starts. */
    uint32_t end = HEADER_SIZE + 4 * TABLE_ENTRIES;
    uint64_t samples = 0;

    for (unsigned i = 0; HEADER_SIZE + 4 * i < end; i++) {
        uint32_t entry = HEADER_SIZE + 4 * i, offset;
        Track track = { .number = i };

        reader->pos = entry;
        if (!sio_take(reader, 4, "the table of tracks")) {
            return false;
        }
        offset = sio_le32(reader->data + entry);
        if (!offset) {
            continue;
        }
        if (offset >= reader->size) {
            return sio_damaged(reader, entry, "the file ends before track %u",
                               i);
        }
        if (!read_track_header(reader, offset, &track)) {
            return false;
        }
        samples += track.samples;
        if (2 * samples > reader->size) {
            return sio_damaged(reader, offset,
                               "track %u shares its samples with others", i);
        }
        end = MIN(end, offset);
        g_array_append_val(tracks, track);
    }
    return true;
}

static void check_sum(const SioReader *reader, SioHost *host)
{
    uint32_t expected = sio_le32(reader->data + HEADER_CHECKSUM), sum = 0;

    for (uint32_t i = HEADER_SIZE; i < reader->size; i++) {
        sum += reader->data[i];
    }
    /* Programs that change a file in place leave 0, or the old sum. */
    if (expected && sum != expected) {
        host->warn(host, "the SCP checksum is wrong, so the file has been "
                         "edited or damaged");
    }
}

/* Old one-sided captures number their tracks 0, 1, 2 and not 0, 2, 4. */
static bool numbered_by_cylinder(const uint8_t *header, const GArray *tracks)
{
    bool seen[2] = { false, false };

    for (unsigned i = 0; i < tracks->len; i++) {
        seen[g_array_index(tracks, Track, i).number % 2] = true;
    }
    return header[HEADER_SIDES] && seen[0] && seen[1];
}

static void read_samples(const uint8_t *file, const Track *track,
                         FluxTrack *flux)
{
    bool at_index = file[HEADER_FLAGS] & FLAG_STARTS_AT_INDEX;
    int64_t index_time = 0, reversal_time = 0;
    uint64_t ticks = 0;

    if (at_index || track->turn_count == 1) {
        flux_track_add_index(flux, 0);
    }
    for (unsigned i = 0; i < track->turn_count; i++) {
        const Turn *turn = &track->turns[i];
        const uint8_t *bytes = file + turn->offset;

        for (uint32_t j = 0; j < turn->samples; j++, bytes += 2) {
            unsigned sample = bytes[0] << 8 | bytes[1];

            /* A sample of 0 is an overflow of the counter. */
            ticks += sample ? sample : 0x10000;
            if (sample) {
                flux_track_add(flux, ticks);
                reversal_time += ticks;
                ticks = 0;
            }
        }
        index_time += turn->ticks;
        flux_track_add_index(flux,
                             CLAMP(index_time - reversal_time, 0, UINT32_MAX));
    }
    if (ticks) {
        flux_track_add(flux, ticks);
    }
}

bool scp_read(SioReader *reader, FluxSink *sink)
{
    g_autoptr(GArray) tracks = g_array_new(false, false, sizeof(Track));
    const uint8_t *header;
    bool by_cylinder;

    reader->name = "SCP capture";
    header = sio_take(reader, HEADER_SIZE, "the header");
    if (!header || !check_header(reader, header) ||
        !read_table(reader, tracks)) {
        return false;
    }
    check_sum(reader, sink->host);

    by_cylinder = numbered_by_cylinder(header, tracks);
    for (unsigned i = 0; i < tracks->len; i++) {
        const Track *track = &g_array_index(tracks, Track, i);
        unsigned cylinder = by_cylinder ? track->number : track->number / 2;
        unsigned head =
            by_cylinder ? header[HEADER_SIDES] == 2 : track->number % 2;
        g_autoptr(FluxTrack) flux =
            flux_track_new(cylinder, head, track->samples);

        read_samples(reader->data, track, flux);
        sink->add(sink, flux, tracks->len);
    }
    return true;
}
