/*
 * Seeded random disks, through each reader and each writer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../tools/export.h"
#include "support.h"

#define DISKS 150
#define COMMANDS 6

static void random_write(Bench *b, GRand *rand, SampleTrack *track)
{
    unsigned index = g_rand_int_range(rand, 0, (int)track->count);
    SampleSector *sector = &track->sectors[index];
    uint32_t size = sio_sector_size(sector->id.n);
    uint8_t data[1024];

    if (sector->flags & SIO_RECORD_ID_CRC) {
        return; /* no controller would find it */
    }
    sector->flags = g_rand_boolean(rand) ? SIO_RECORD_DELETED : 0;
    sector->seed = g_rand_int(rand);
    sector->stored = 0;
    sample_fill(data, size, sector->seed);
    g_assert_cmpint(sio_medium_write(b->medium, track->cylinder, track->head,
                                     index, data, size, sector->flags),
                    ==, SIO_WRITE_OK);
}

static void random_format(Bench *b, GRand *rand, SampleTrack *track)
{
    SioTrackLayout layout = mfm_layout(g_rand_boolean(rand) ? 250 : 500,
                                       g_rand_int_range(rand, 0, 3), 20);
    SioSectorId ids[5];

    track->kbps = layout.rate_kbps;
    track->fm = g_rand_boolean(rand);
    track->count = g_rand_int_range(rand, 0, G_N_ELEMENTS(ids) + 1);
    if (track->fm) {
        layout.encoding = SIO_ENCODING_FM;
        layout.gap2 = SIO_GAP2_FM;
    }
    for (unsigned i = 0; i < track->count; i++) {
        uint32_t bits = g_rand_int(rand);

        ids[i] = (SioSectorId){ bits & 3, bits >> 2 & 1, bits >> 8, layout.n };
        track->sectors[i] = (SampleSector){ .id = ids[i], .seed = 0xf6 };
    }
    g_assert_cmpint(sio_medium_format(b->medium, track->cylinder, track->head,
                                      &layout, ids, track->count, NULL),
                    ==, SIO_WRITE_OK);
}

static void test_commands(const void *data)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);

    for (unsigned i = 0; i < DISKS; i++) {
        SioImageFormat format = GPOINTER_TO_INT(data);
        g_autoptr(SampleDisk) disk = sample_random_disk(rand, format);
        g_autoptr(Bench) b = bench_new(sample_image(disk, format));

        b->drive = SIO_DRIVE_144;
        b->whole_blocks = i % 2;
        bench_reopen(b);
        assert_disk(b->medium, disk);
        for (unsigned j = 0; j < 2 * COMMANDS; j++) {
            SampleTrack *track =
                sample_track(disk, g_rand_int_range(rand, 0, (int)disk->len));

            if (track->count && g_rand_int_range(rand, 0, 4)) {
                random_write(b, rand, track);
            } else {
                random_format(b, rand, track);
            }
            if (j % 2) {
                g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
                assert_disk(b->medium, disk);
            }
            if (j % 6 == 5) {
                bench_reopen(b);
                assert_disk(b->medium, disk);
            }
        }
    }
}

static void convert(Bench **b, SioImageFormat format)
{
    g_autoptr(GString) losses = g_string_new(NULL);
    GByteArray *bytes =
        export_medium((*b)->medium, sio_image_ops(format), losses);

    g_assert_cmpstr(losses->str, ==, "");
    bench_free(*b);
    *b = bench_open(bytes, SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(*b)->format, ==, format);
}

/* IMD and Extended DSK each hold all that Teledisk does. */
static void test_conversions(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(2);

    for (unsigned i = 0; i < DISKS; i++) {
        g_autoptr(SampleDisk) disk = sample_random_disk(rand, SIO_IMAGE_TD0);
        g_autoptr(GByteArray) plain = sample_td0(disk, "");
        g_autoptr(Bench) b =
            bench_open(i % 16 ? copy_of(plain) : sample_compress_td0(plain),
                       SIO_DRIVE_AUTO);

        assert_disk(b->medium, disk);
        convert(&b, i % 2 ? SIO_IMAGE_IMD : SIO_IMAGE_EDSK);
        assert_disk(b->medium, disk);
        convert(&b, i % 2 ? SIO_IMAGE_EDSK : SIO_IMAGE_IMD);
        assert_disk(b->medium, disk);
    }
}

static void test_raw_comes_back(void)
{
    for (const SioGeometry *row = sio_geometries; row->name; row++) {
        g_autoptr(GByteArray) raw = sample_raw(sio_geometry_size(row));
        g_autoptr(Bench) b = bench_open(copy_of(raw), SIO_DRIVE_AUTO);
        /* Some blocks of XDF's first cylinder are in no sector. */
        uint32_t skip = row->xdf ? 42 * 512 : 0;

        convert(&b, SIO_IMAGE_IMD);
        g_assert_cmpint(info_of(b)->drive, ==, row->drive);
        convert(&b, SIO_IMAGE_EDSK);
        g_assert_cmpint(info_of(b)->drive, ==, row->drive);
        convert(&b, SIO_IMAGE_RAW);
        g_assert_cmpmem(b->file->bytes->data + skip, b->file->bytes->len - skip,
                        raw->data + skip, raw->len - skip);
    }
}

void add_property_tests(void)
{
    g_test_add_data_func("/property/imd", GINT_TO_POINTER(SIO_IMAGE_IMD),
                         test_commands);
    g_test_add_data_func("/property/edsk", GINT_TO_POINTER(SIO_IMAGE_EDSK),
                         test_commands);
    g_test_add_func("/property/conversions", test_conversions);
    g_test_add_func("/property/raw-comes-back", test_raw_comes_back);
}
