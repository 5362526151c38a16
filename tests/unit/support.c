/*
 * A medium on a host that can fail, and what the unit tests ask of it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

#define BLOCK 512

static SioHost *inner(SioHost *host)
{
    return &((Bench *)host)->file->host;
}

static int64_t bench_size(SioHost *host)
{
    return inner(host)->size(inner(host));
}

static int bench_read(SioHost *host, uint32_t offset, uint32_t length,
                      void *buf)
{
    int64_t bad = (int64_t)((Bench *)host)->bad_block * BLOCK;

    if (bad + BLOCK > offset && bad < offset + length) {
        return -EIO;
    }
    return inner(host)->read(inner(host), offset, length, buf);
}

/* A real file grows to take a write that the block layer's padding covers. */
static int bench_write(SioHost *host, uint32_t offset, uint32_t length,
                       const void *buf)
{
    Bench *b = (Bench *)host;
    bool fails = b->changes_left == 0;

    if (b->changes_left < NEVER) {
        return -EIO;
    }
    b->writes++;
    b->changes_left -= fails ? 2 : b->changes_left > 0;
    if (fails) {
        /* The kernel stops a killed write between two pages. */
        length = MAX((offset + length / 2) / BLOCK * BLOCK, offset) - offset;
    }
    if (offset + length > bench_size(host)) {
        g_assert_cmpuint(offset + length, <=,
                         (bench_size(host) + BLOCK - 1) / BLOCK * BLOCK);
        inner(host)->resize(inner(host), offset + length);
    }
    inner(host)->write(inner(host), offset, length, buf);
    return fails ? -EIO : 0;
}

static int bench_resize(SioHost *host, uint32_t size)
{
    Bench *b = (Bench *)host;

    if (b->fixed_size || (b->grows_only && size < bench_size(host))) {
        return -ENOTSUP;
    }
    if (b->changes_left == 0 || b->changes_left < NEVER) {
        b->changes_left = NEVER - 1;
        return -EIO;
    }
    b->changes_left -= b->changes_left > 0;
    if (b->whole_blocks) {
        size = (size + BLOCK - 1) / BLOCK * BLOCK;
    }
    return inner(host)->resize(inner(host), size);
}

static int bench_flush(SioHost *host)
{
    return 0;
}

static void bench_warn(SioHost *host, const char *line)
{
    inner(host)->warn(inner(host), line);
}

Bench *bench_new(GByteArray *image)
{
    Bench *b = g_new(Bench, 1);

    *b = (Bench){
        .host = { bench_size, bench_read, bench_write, bench_resize,
                  bench_flush, bench_warn },
        .file = memory_file_new(image->data, image->len),
        .bad_block = NEVER,
        .changes_left = NEVER,
    };
    g_byte_array_unref(image);
    return b;
}

void bench_free(Bench *b)
{
    sio_medium_free(b->medium);
    memory_file_free(b->file);
    g_free(b);
}

void bench_reopen(Bench *b)
{
    g_autoptr(GError) error = NULL;

    sio_medium_free(b->medium);
    b->changes_left = NEVER;
    if (b->whole_blocks) {
        bench_resize(&b->host, b->file->bytes->len);
    }
    b->medium = sio_medium_open(&b->host, SIO_IMAGE_AUTO, b->drive, &error);
    g_assert_no_error(error);
}

Bench *bench_open(GByteArray *image, SioDriveType drive)
{
    Bench *b = bench_new(image);

    b->drive = drive;
    bench_reopen(b);
    return b;
}

void bench_resume(Bench *b, GBytes *state)
{
    SioDriveType drive = info_of(b)->drive;
    g_autoptr(GError) error = NULL;

    sio_medium_free(b->medium);
    b->medium =
        sio_medium_resume(&b->host, SIO_IMAGE_AUTO, drive, state, NULL, &error);
    g_assert_no_error(error);
    g_bytes_unref(state);
}

void bench_migrate(Bench *b)
{
    bench_resume(b, sio_medium_save_state(b->medium));
}

void assert_refused(GByteArray *image, SioImageError code, const char *pattern)
{
    g_autoptr(Bench) b = bench_new(image);
    g_autoptr(GError) error = NULL;
    g_autofree char *whole = g_strconcat(
        pattern, code == SIO_IMAGE_ERROR_DAMAGED ? "; try another copy*" : "*",
        NULL);

    g_assert_null(
        sio_medium_open(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, &error));
    g_assert_error(error, SIO_IMAGE_ERROR, (int)code);
    assert_matches(error->message, whole);
}

unsigned index_of(const SioTrack *track, unsigned r)
{
    g_assert_nonnull(track);
    for (unsigned i = 0; i < track->count; i++) {
        if (track->records[i].id.r == r) {
            return i;
        }
    }
    g_assert_not_reached();
}

void assert_sector(Bench *b, unsigned position, unsigned head, unsigned r,
                   uint32_t seed)
{
    const SioTrack *track = track_at(b, position, head);
    unsigned index = index_of(track, r);
    uint32_t size = sio_sector_size(track->records[index].id.n);
    uint8_t got[SIO_MAX_SECTOR_SIZE], expected[SIO_MAX_SECTOR_SIZE];

    sample_fill(expected, size, seed);
    g_assert_true(sio_track_read(track, index, got, size));
    g_assert_cmpmem(got, size, expected, size);
}

static void assert_record(const SioRecord *record, const SampleSector *sector)
{
    uint32_t size =
        sector->stored ? sector->stored : sio_sector_size(sector->id.n);
    g_autofree uint8_t *expected = g_malloc(size);

    g_assert_cmpmem(&record->id, 4, &sector->id, 4);
    g_assert_cmphex(record->flags & ~SIO_RECORD_BLANK, ==, sector->flags);
    if (!(sector->flags & SIO_RECORD_NO_DATA)) {
        sample_fill(expected, size, sector->seed);
        g_assert_cmpmem(record->data, record->stored * record->copies, expected,
                        size);
    }
}

void assert_disk(const SioMedium *medium, const SampleDisk *disk)
{
    unsigned found = 0, expected = 0;

    for (unsigned i = 0; i < 2 * SIO_MAX_CYLINDERS; i++) {
        const SioTrack *track = sio_medium_image_track(medium, i / 2, i % 2);

        found += track ? track->count : 0;
    }
    for (unsigned i = 0; i < disk->len; i++) {
        const SampleTrack *sample = sample_track(disk, i);
        const SioTrack *track =
            sio_medium_image_track(medium, sample->cylinder, sample->head);

        g_assert_cmpuint(track ? track->count : 0, ==, sample->count);
        for (unsigned s = 0; track && s < sample->count; s++) {
            g_assert_cmpint(track->layout.encoding == SIO_ENCODING_FM, ==,
                            sample->fm);
            g_assert_true(!sample->kbps ||
                          track->layout.rate_kbps == sample->kbps);
            assert_record(&track->records[s], &sample->sectors[s]);
        }
        expected += sample->count;
    }
    g_assert_cmpuint(found, ==, expected);
}

void assert_reads_as(const SioMedium *medium, const GByteArray *raw)
{
    unsigned heads = sio_medium_info(medium)->heads;
    uint8_t sector[SIO_MAX_SECTOR_SIZE];

    for (uint32_t i = 0, at = 0; at < raw->len; i++) {
        const SioTrack *track = sio_medium_track(medium, i / heads, i % heads);
        uint32_t size = track->records[0].size;

        for (unsigned r = 1; r <= track->count; r++, at += size) {
            g_assert_true(
                sio_track_read(track, index_of(track, r), sector, size));
            g_assert_cmpmem(sector, size, raw->data + at, size);
        }
    }
}

SioWriteResult write_sector(Bench *b, unsigned position, unsigned head,
                            unsigned r, uint32_t seed, bool deleted)
{
    const SioTrack *track = track_at(b, position, head);
    unsigned index = index_of(track, r);
    uint32_t size = sio_sector_size(track->records[index].id.n);
    uint8_t data[SIO_MAX_SECTOR_SIZE];
    SioWriteResult result;

    sample_fill(data, size, seed);
    result =
        sio_medium_write(b->medium, position, head, index, data, size, deleted);
    return result == SIO_WRITE_OK ? sio_medium_commit(b->medium) : result;
}

SioTrackLayout mfm_layout(unsigned kbps, unsigned n, unsigned gap3)
{
    return (SioTrackLayout){
        .encoding = SIO_ENCODING_MFM,
        .rate_kbps = kbps,
        .rpm = 300,
        .gap2 = SIO_GAP2_MFM,
        .gap3 = gap3,
        .n = n,
        .filler = 0xf6,
    };
}

SioWriteResult format_ids(Bench *b, unsigned position, unsigned head,
                          const SioTrackLayout *layout, const SioSectorId *ids,
                          unsigned count)
{
    SioWriteResult result =
        sio_medium_format(b->medium, position, head, layout, ids, count, NULL);

    return result == SIO_WRITE_OK ? sio_medium_commit(b->medium) : result;
}

SioWriteResult format_plain(Bench *b, unsigned position, unsigned cylinder,
                            unsigned head, unsigned count, unsigned kbps)
{
    SioTrackLayout layout = mfm_layout(kbps, 2, 8);
    SioSectorId ids[SAMPLE_MAX_SECTORS];

    for (unsigned i = 0; i < count; i++) {
        ids[i] = (SioSectorId){ cylinder, head, i + 1, 2 };
    }
    return format_ids(b, position, head, &layout, ids, count);
}

GByteArray *copy_of(const GByteArray *bytes)
{
    return g_byte_array_append(g_byte_array_new(), bytes->data, bytes->len);
}
