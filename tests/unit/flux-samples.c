/*
 * Recording tracks in FM and MFM, and reading them back as flux
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <math.h>
#include <string.h>
#include "flux-samples.h"

#define TURN_NS 200e6

/* The clock bits that make an address mark. */
#define MFM_A1_CLOCK 0x0a
#define FM_MARK_CLOCK 0xc7
#define USUAL_CLOCK (-1)

static void put_cell(Recording *r, bool reversal)
{
    const uint8_t cells[] = { 0, reversal };

    g_byte_array_append(r->cells, cells + !r->fm, 1 + r->fm);
}

static void put_clocked(Recording *r, uint8_t byte, int clock)
{
    for (int i = 7; i >= 0; i--) {
        bool bit = byte >> i & 1;

        put_cell(r, clock != USUAL_CLOCK ? clock >> i & 1 :
                                           r->fm || !(bit || r->last_bit));
        put_cell(r, bit);
        r->last_bit = bit;
        r->crc = r->crc << 1 ^ ((r->crc >> 15 ^ bit) ? 0x1021 : 0);
    }
}

static void put_bytes(Recording *r, uint8_t byte, unsigned count)
{
    while (count--) {
        put_clocked(r, byte, USUAL_CLOCK);
    }
}

static void put_mark(Recording *r, uint8_t mark)
{
    put_bytes(r, 0, r->fm ? 6 : 12);
    r->crc = 0xffff;
    for (unsigned i = 0; !r->fm && i < 3; i++) {
        put_clocked(r, 0xa1, MFM_A1_CLOCK);
    }
    put_clocked(r, mark, r->fm ? FM_MARK_CLOCK : USUAL_CLOCK);
}

static void put_crc(Recording *r, bool bad)
{
    uint16_t crc = r->crc ^ (bad ? 0x5555 : 0);

    put_bytes(r, crc >> 8, 1);
    put_bytes(r, crc, 1);
}

static void put_id(Recording *r, SioSectorId id, bool bad)
{
    const uint8_t bytes[] = { id.c, id.h, id.r, id.n };

    g_assert_cmpuint(r->count, <, RECORDING_MAX_FIELDS);
    put_mark(r, 0xfe);
    r->ids[r->count++] = r->cells->len;
    for (unsigned i = 0; i < sizeof(bytes); i++) {
        put_bytes(r, bytes[i], 1);
    }
    put_crc(r, bad);
    record_gap(r, r->fm ? 11 : 22);
}

Recording *recording_new(bool fm)
{
    Recording *r = g_new0(Recording, 1);

    r->cells = g_byte_array_new();
    r->fm = fm;
    record_gap(r, fm ? 40 : 80);
    return r;
}

void recording_free(Recording *r)
{
    g_byte_array_unref(r->cells);
    g_free(r);
}

void record_gap(Recording *r, unsigned bytes)
{
    put_bytes(r, r->fm ? 0xff : 0x4e, bytes);
}

void record_sector(Recording *r, const SampleSector *sector, uint32_t size)
{
    g_autofree uint8_t *data = g_malloc(size);

    put_id(r, sector->id, sector->flags & SIO_RECORD_ID_CRC);
    if (sector->flags & SIO_RECORD_NO_DATA) {
        record_gap(r, size);
        return;
    }
    put_mark(r, sector->flags & SIO_RECORD_DELETED ? 0xf8 : 0xfb);
    r->data[r->count - 1] = r->cells->len;
    sample_fill(data, size, sector->seed);
    for (uint32_t i = 0; i < size; i++) {
        put_bytes(r, data[i], 1);
    }
    put_crc(r, sector->flags & SIO_RECORD_DATA_CRC);
}

void record_nested(Recording *r, SioSectorId id, uint32_t size,
                   const SampleSector *inner)
{
    uint32_t start;
    uint16_t crc;

    g_assert_false(r->fm);
    put_id(r, id, false);
    put_mark(r, 0xfb);
    start = r->data[r->count - 1] = r->cells->len;
    crc = r->crc;
    record_gap(r, 64);
    record_sector(r, inner, sio_sector_size(inner->id.n));
    record_gap(r, size - (r->cells->len - start) / 16);

    /* The inner sector's marks have restarted the CRC. */
    for (uint32_t i = start + 1; i < r->cells->len; i += 2) {
        crc = crc << 1 ^ ((crc >> 15 ^ r->cells->data[i]) ? 0x1021 : 0);
    }
    r->crc = crc;
    put_crc(r, false);
}

void recording_finish(Recording *r, uint32_t cells)
{
    g_assert_cmpuint(r->cells->len, <=, cells);
    while (r->cells->len < cells) {
        record_gap(r, 1);
    }
    g_byte_array_set_size(r->cells, cells);
}

Recording *record_track(const SampleTrack *track)
{
    Recording *r = recording_new(track->fm);
    uint32_t cells = track->kbps * 400, start = r->cells->len;

    for (unsigned i = 0; i < track->count; i++) {
        const SampleSector *sector = &track->sectors[i];

        while (r->cells->len < start + (cells - 2 * start) / track->count * i) {
            record_gap(r, 1);
        }
        record_sector(r, sector, sio_sector_size(sector->id.n));
    }
    recording_finish(r, cells);
    return r;
}

void record_noise(GByteArray *cells, uint32_t from, unsigned bytes, GRand *rand)
{
    uint32_t end = from + 16 * bytes;

    /* From one reversal to another, so that every interval is a sound one. */
    while (!cells->data[from]) {
        from++;
    }
    while (!cells->data[end]) {
        end++;
    }
    memset(cells->data + from, 0, end - from);
    for (; end - from > 4; from += g_rand_int_range(rand, 2, 4)) {
        cells->data[from] = 1;
    }
    cells->data[from] = 1;
}

/* Near enough to a Gaussian, and with no tail to make a test fail by chance. */
static double jitter(GRand *rand, double deviation)
{
    uint32_t bits = g_rand_int(rand);

    return deviation *
           ((bits & 1023) + (bits >> 10 & 1023) + (bits >> 20 & 1023) -
            1534.5) /
           512;
}

static void clear_flux(void *flux)
{
    g_array_unref(((SampleFlux *)flux)->reversals);
}

SampleCapture *capture_empty(void)
{
    SampleCapture *capture = g_array_new(false, false, sizeof(SampleFlux));

    g_array_set_clear_func(capture, clear_flux);
    return capture;
}

static void capture_turn(SampleFlux *flux, const GByteArray *cells,
                         const CaptureSpec *spec, GRand *rand)
{
    double turn_ns = TURN_NS * (1 + spec->slow);

    for (uint32_t i = 0; i < cells->len; i++) {
        if (cells->data[(i + spec->index_cell) % cells->len]) {
            double part = (i + 0.5) / cells->len, ns;

            if (spec->wobble) {
                part += spec->wobble * sin(2 * G_PI * part) / (2 * G_PI);
            }
            ns = (flux->turns + part) * turn_ns + jitter(rand, spec->jitter_ns);
            g_array_append_val(flux->reversals, ns);
        }
    }
    flux->turns++;
    flux->indexes[flux->turns] =
        flux->turns * turn_ns + jitter(rand, spec->index_jitter_ns);
}

void capture_track(SampleCapture *capture, unsigned track, const Recording *r,
                   const CaptureSpec *spec)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(spec->seed * 1000 + track);
    SampleFlux flux = { track, g_array_new(false, false, sizeof(double)) };

    for (unsigned turn = 0; turn < spec->turns; turn++) {
        g_autoptr(GByteArray) cells = g_byte_array_new();

        g_byte_array_append(cells, r->cells->data, r->cells->len);
        if (spec->damage) {
            spec->damage(cells, r, track, turn, rand);
        }
        capture_turn(&flux, cells, spec, rand);
    }
    g_array_append_val(capture, flux);
}

SampleCapture *capture_disk(const SampleDisk *disk, const CaptureSpec *spec)
{
    SampleCapture *capture = capture_empty();

    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *track = sample_track(disk, i);
        g_autoptr(Recording) r = record_track(track);

        capture_track(capture, 2 * track->cylinder + track->head, r, spec);
    }
    return capture;
}

/* Weak bits in one sector of three tracks, and a scratch across nine. */
static void wear(GByteArray *cells, const Recording *r, unsigned track,
                 unsigned turn, GRand *rand)
{
    g_autoptr(GRand) steady = g_rand_new_with_seed(track);
    unsigned cylinder = track / 2, head = track % 2;

    if (head == 0 && cylinder >= 24 && cylinder <= 26) {
        record_noise(cells, r->data[5] + 16 * 160, 192, rand);
    }
    if (head == 1 && cylinder >= 8 && cylinder <= 16) {
        record_noise(cells, r->data[cylinder < 13 ? 2 : 3] + 16 * 200, 8,
                     steady);
    }
}

/* Sector 1 says that it has 2,048 bytes, and so runs over the next three. */
static Recording *record_overlapping(const SampleTrack *track)
{
    Recording *r = recording_new(false);

    for (unsigned i = 0; i < track->count; i++) {
        SampleSector sector = track->sectors[i];

        sector.id.n = i ? sector.id.n : 4;
        record_sector(r, &sector, 512);
        record_gap(r, 102);
    }
    recording_finish(r, 100000);
    return r;
}

static Recording *record_nests(const SampleTrack *track)
{
    Recording *r = recording_new(false);

    for (unsigned i = 0; i < 5; i++) {
        SampleSector inner = track->sectors[i];
        SioSectorId outer = inner.id;

        outer.n = 3;
        inner.id.r += 5;
        record_nested(r, outer, 1024, &inner);
        record_gap(r, 130);
    }
    recording_finish(r, 100000);
    return r;
}

static Recording *record_protected(SampleTrack *track)
{
    unsigned c = track->cylinder;

    if (track->head == 0 && (c == 5 || c == 6)) {
        return record_overlapping(track);
    }
    if (track->head == 0 && c == 15) {
        return record_nests(track);
    }
    if (track->head == 0 && (c == 32 || c == 33)) {
        track->sectors[7].flags = SIO_RECORD_ID_CRC;
    }
    if (track->head == 1 && c >= 21 && c <= 24) {
        track->sectors[6].flags = track->sectors[7].flags = SIO_RECORD_DELETED;
    }
    if (track->head == 1 && c >= 38) {
        track->count = 0;
    }
    return record_track(track);
}

SampleCapture *capture_protected_disk(void)
{
    const CaptureSpec spec = { .turns = 3, .jitter_ns = 80, .damage = wear };
    g_autoptr(SampleDisk) disk = sample_disk(40, 2, 9, 2, 250);
    SampleCapture *capture = capture_empty();

    for (unsigned i = 0; i < disk->len; i++) {
        g_autoptr(Recording) r = record_protected(sample_track(disk, i));

        capture_track(capture, i, r, &spec);
    }
    return capture;
}
