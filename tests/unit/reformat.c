/*
 * Formatting a raw image, with tracks that it can hold and that it cannot
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

typedef struct Reformat {
    const char *name;
    uint32_t from_kib;
    SioDriveType drive;
    unsigned cylinders, heads, sectors, kbps, step;
} Reformat;

/* clang-format off */
static const Reformat reformats[] = {
    { "1440-to-1680", 1440, SIO_DRIVE_144, 80, 2, 21,  500, 1 },
    { "1440-to-1722", 1440, SIO_DRIVE_144, 82, 2, 21,  500, 1 },
    { "1440-to-1458", 1440, SIO_DRIVE_144, 81, 2, 18,  500, 1 },
    { "1722-to-1440", 1722, SIO_DRIVE_144, 80, 2, 18,  500, 1 },
    { "1440-to-720",  1440, SIO_DRIVE_144, 80, 2,  9,  250, 1 },
    { "720-to-1440",   720, SIO_DRIVE_144, 80, 2, 18,  500, 1 },
    { "empty-to-720",    0, SIO_DRIVE_144, 80, 2,  9,  250, 1 },
    { "1440-to-2880", 1440, SIO_DRIVE_288, 80, 2, 36, 1000, 1 },
    { "1200-to-360",  1200, SIO_DRIVE_120, 40, 2,  9,  300, 2 },
    { "1200-to-720",  1200, SIO_DRIVE_120, 80, 2,  9,  300, 1 },
    { "360-to-1200",   360, SIO_DRIVE_120, 80, 2, 15,  500, 1 },
    { "360-to-160",    360, SIO_DRIVE_360, 40, 1,  8,  250, 1 },
    { "180-to-360",    180, SIO_DRIVE_360, 40, 2,  9,  250, 1 },
};
/* clang-format on */

static void test_whole_disk(const void *data)
{
    const Reformat *to = data;
    g_autoptr(GByteArray) expected =
        sample_raw((size_t)to->cylinders * to->heads * to->sectors * 512);
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(to->from_kib)), to->drive);
    unsigned last = to->cylinders - 1;

    for (unsigned i = 0; i < to->cylinders * to->heads; i++) {
        unsigned c = i / to->heads;

        if (c < MIN(to->cylinders, 80) - 1) {
            g_assert_cmpuint(b->file->bytes->len, ==, KIB(to->from_kib));
        }
        g_assert_cmpint(format_plain(b, c * to->step, c, i % to->heads,
                                     to->sectors, to->kbps),
                        ==, SIO_WRITE_OK);
    }
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 0);
    g_assert_cmpint(write_sector(b, last * to->step, to->heads - 1, to->sectors,
                                 1000, false),
                    ==, SIO_WRITE_OK);

    memset(expected->data, 0xf6, expected->len);
    sample_fill(expected->data + expected->len - 512, 512, 1000);
    assert_file_is(b, expected);
    bench_reopen(b);
    assert_sector(b, last * to->step, to->heads - 1, to->sectors, 1000);
}

static void test_any_order_fits(void)
{
    g_autoptr(GByteArray) expected = sample_raw(KIB(360));
    g_autoptr(Bench) b = bench_open(copy_of(expected), SIO_DRIVE_AUTO);
    SioTrackLayout layout = mfm_layout(250, 2, 0x50);
    SioSectorId ids[9];

    for (unsigned i = 0; i < 9; i++) {
        ids[i] = (SioSectorId){ 2, 1, i * 5 % 9 + 1, 2 };
    }
    g_assert_cmpint(format_ids(b, 2, 1, &layout, ids, 9), ==, SIO_WRITE_OK);
    g_assert_cmpuint(track_at(b, 2, 1)->records[1].id.r, ==, 6);
    g_assert_cmpint(write_sector(b, 2, 1, 6, 1000, false), ==, SIO_WRITE_OK);

    memset(expected->data + 45 * 512, 0xf6, 9 * 512);
    sample_fill(expected->data + 50 * 512, 512, 1000);
    assert_file_is(b, expected);
}

static void test_held_track(void)
{
    g_autoptr(GByteArray) original = sample_raw(KIB(1440));
    g_autoptr(Bench) b = bench_open(copy_of(original), SIO_DRIVE_AUTO);

    /* Too few sectors, another rate, another cylinder's IDs, past the end. */
    g_assert_cmpint(format_plain(b, 1, 1, 0, 17, 500), ==, SIO_WRITE_OK);
    g_assert_cmpint(format_plain(b, 2, 2, 0, 18, 1000), ==, SIO_WRITE_OK);
    g_assert_cmpint(format_plain(b, 3, 4, 0, 18, 500), ==, SIO_WRITE_OK);
    g_assert_cmpint(format_plain(b, 82, 82, 0, 18, 500), ==, SIO_WRITE_OK);
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 4);

    assert_sector(b, 1, 0, 17, 0xf6);
    g_assert_cmpint(write_sector(b, 1, 0, 1, 1000, false), ==,
                    SIO_WRITE_REFUSED);
    assert_warned(b, "*newly formatted track*IMD*format the whole disk*");
    assert_file_is(b, original);

    g_assert_cmpint(format_plain(b, 1, 1, 0, 18, 500), ==, SIO_WRITE_OK);
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 3);
    g_assert_cmpint(write_sector(b, 1, 0, 1, 1000, false), ==, SIO_WRITE_OK);
}

static void test_twin_geometry(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(1440)), SIO_DRIVE_144);

    for (unsigned c = 0; c < 80; c++) {
        g_assert_cmpint(format_plain(b, c, c, 0, 9, 250), ==, SIO_WRITE_OK);
    }
    g_assert_cmpuint(b->file->bytes->len, ==, KIB(360));
    assert_warned(b, "*now 80 x 1 x 9*opens as 40 x 2 x 9 unless*BPB*");
}

static void test_format_with_data_is_never_held(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    SioTrackLayout layout = mfm_layout(250, 2, 0x50);
    const uint8_t data[512] = { 1 };

    g_assert_cmpint(sio_medium_format(b->medium, 0, 0, &layout,
                                      &(SioSectorId){ 0, 0, 1, 2 }, 1, data),
                    ==, SIO_WRITE_REFUSED);
    g_assert_false(sio_medium_pending(b->medium));
}

static void test_backend_of_fixed_size(void)
{
    g_autoptr(GByteArray) original = sample_raw(KIB(320));
    g_autoptr(Bench) b = bench_open(copy_of(original), SIO_DRIVE_AUTO);

    b->fixed_size = true;
    for (unsigned i = 0; i < 80; i++) {
        g_assert_cmpint(format_plain(b, i / 2, i / 2, i % 2, 9, 250), ==,
                        SIO_WRITE_OK);
    }
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 80);
    assert_warned(b, "*backend cannot*");
    assert_file_is(b, original);
}

/* Short sectors in every slot, and then the long ones over them. */
static void test_xdf_track_is_made(void)
{
    static const uint8_t sizes[][2] = {
        { 0, 3 }, { 4, 2 }, { 6, 4 }, { 13, 6 }
    };
    g_autoptr(Bench) b = bench_open(sample_raw(1884160), SIO_DRIVE_AUTO);
    SioTrackLayout layout = mfm_layout(500, 0, 122);
    SioSectorId ids[39];

    for (unsigned i = 0; i < G_N_ELEMENTS(ids); i++) {
        ids[i] = (SioSectorId){ 0x42, 0, 0xff, 0 };
    }
    for (unsigned i = 0; i < 4; i++) {
        ids[sizes[i][0]] =
            (SioSectorId){ 1, 0, 0x80 + sizes[i][1], sizes[i][1] };
    }
    g_assert_cmpint(format_ids(b, 1, 0, &layout, ids, 39), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 1, 0, 0xff, 1, false), ==,
                    SIO_WRITE_REFUSED);
    for (unsigned i = 0; i < 4; i++) {
        g_assert_cmpint(
            write_sector(b, 1, 0, 0x80 + sizes[i][1], 1000 + i, false), ==,
            SIO_WRITE_OK);
    }
    g_assert_cmpuint(track_at(b, 1, 0)->count, ==, 4);

    bench_reopen(b);
    for (unsigned i = 0; i < 4; i++) {
        assert_sector(b, 1, 0, 0x80 + sizes[i][1], 1000 + i);
    }
}

static void test_host_fails_at_the_end(void)
{
    g_autoptr(GByteArray) original = sample_raw(KIB(160));
    g_autoptr(Bench) b = bench_open(copy_of(original), SIO_DRIVE_AUTO);

    b->changes_left = 0;
    for (unsigned c = 0; c < 40; c++) {
        g_assert_cmpint(format_plain(b, c, c, 0, 9, 250), ==,
                        c < 39 ? SIO_WRITE_OK : SIO_WRITE_HOST_ERROR);
    }
    assert_file_is(b, original);
}

void add_reformat_tests(void)
{
    for (unsigned i = 0; i < G_N_ELEMENTS(reformats); i++) {
        g_autofree char *path =
            g_strdup_printf("/reformat/%s", reformats[i].name);

        g_test_add_data_func(path, &reformats[i], test_whole_disk);
    }
    g_test_add_func("/reformat/any-order", test_any_order_fits);
    g_test_add_func("/reformat/held-track", test_held_track);
    g_test_add_func("/reformat/twin", test_twin_geometry);
    g_test_add_func("/reformat/with-data", test_format_with_data_is_never_held);
    g_test_add_func("/reformat/fixed-size", test_backend_of_fixed_size);
    g_test_add_func("/reformat/xdf-track", test_xdf_track_is_made);
    g_test_add_func("/reformat/host-error", test_host_fails_at_the_end);
}
