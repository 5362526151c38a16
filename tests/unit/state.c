/*
 * A medium's saved state
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

static void test_held_and_uncommitted(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_120);
    uint8_t data[512];

    format_plain(b, 1, 7, 0, 15, 500);
    sample_fill(data, sizeof(data), 1000);
    sio_medium_write(b->medium, 4, 1, 0, data, 512, false);
    bench_migrate(b);

    assert_sector(b, 1, 0, 15, 0xf6);
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 1);
    g_assert_cmpuint(b->writes, ==, 0);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
    g_assert_cmpmem(b->file->bytes->data + 45 * 512, 512, data, 512);
}

static void test_layout_stays_unless_the_file_changed(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    GBytes *state;

    format_plain(b, 0, 0, 1, 9, 250);
    bench_migrate(b);
    g_assert_cmpuint(track_at(b, 0, 1)->layout.gap3, ==, 8);

    state = sio_medium_save_state(b->medium);
    sample_fill(b->file->bytes->data + 9 * 512, 512, 1000);
    bench_resume(b, state);
    assert_sector(b, 0, 1, 1, 1000);
}

static void test_geometry_stays(void)
{
    g_autoptr(GByteArray) boot = sample_raw(512);
    g_autoptr(Bench) b = bench_open(sample_raw(512), SIO_DRIVE_AUTO);

    sample_set_bpb(boot, 80, 2, 9);
    sio_medium_write(b->medium, 0, 0, 0, boot->data, 512, false);
    sio_medium_commit(b->medium);
    bench_migrate(b);
    g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 18);
}

static void test_weak_sector_keeps_its_turn(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 0, 250);
    g_autoptr(Bench) b = NULL;
    uint8_t copies[256], buf[128];

    sample_track(disk, 0)->sectors[0].stored = 256;
    sample_track(disk, 0)->sectors[0].flags = SIO_RECORD_DATA_CRC;
    sample_fill(copies, sizeof(copies), 256);
    b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    sio_track_read(track_at(b, 0, 0), 0, buf, 128);
    g_assert_cmpmem(buf, 128, copies, 128);
    bench_migrate(b);
    sio_track_read(track_at(b, 0, 0), 0, buf, 128);
    g_assert_cmpmem(buf, 128, copies + 128, 128);
}

static void test_other_disk(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    g_autoptr(Bench) other = bench_new(sample_raw(KIB(320)));
    g_autoptr(GBytes) state = sio_medium_save_state(b->medium);
    g_autoptr(GError) error = NULL;

    g_assert_null(sio_medium_resume(&other->host, SIO_IMAGE_AUTO, SIO_DRIVE_360,
                                    state, NULL, &error));
    g_assert_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_OTHER_DISK);
}

/* The release saved no fingerprint. */
static void test_other_disk_in_mid_write(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    g_autoptr(GBytes) state = NULL;
    g_autoptr(GError) error = NULL;
    const uint8_t data[512] = { 0 };

    sio_medium_write(b->medium, 0, 0, 0, data, 512, false);
    state = sio_medium_save_state(b->medium);
    b->file->bytes->data[8 * 512] ^= 1;
    g_assert_null(sio_medium_resume(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_360,
                                    state, NULL, &error));
    g_assert_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_OTHER_DISK);
}

static void test_every_bit_counts(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(700), SIO_DRIVE_AUTO);

    for (unsigned bit = 0; bit < 8 * 700; bit++) {
        b->file->bytes->data[bit / 8] ^= 1 << bit % 8;
        g_assert_false(sio_medium_matches_file(b->medium));
        b->file->bytes->data[bit / 8] ^= 1 << bit % 8;
    }
    g_assert_true(sio_medium_matches_file(b->medium));
}

static void test_numbers_are_checked(void)
{
    /* Those of the 8 + 14 + 9 numbers that not every value suits. */
    static const unsigned bounded[] = { 0,  2,  3,  4,  5,  6,  8,
                                        9,  10, 11, 12, 13, 19, 21,
                                        23, 24, 25, 26, 27, 28, 29 };
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    g_autoptr(GBytes) good = NULL;
    g_autoptr(GBytes) cut = NULL;
    SioStateSummary summary;

    format_plain(b, 0, 0, 0, 1, 250);
    good = sio_medium_save_state(b->medium);
    g_assert_true(sio_medium_check_state(good, &summary));
    g_assert_cmpuint(summary.unsaved_tracks, ==, 1);

    for (unsigned i = 0; i < G_N_ELEMENTS(bounded); i++) {
        GByteArray *bytes = g_bytes_unref_to_array(g_bytes_ref(good));
        g_autoptr(GBytes) bad = NULL;

        bytes->data[4 * bounded[i] + 3] = 0x40;
        bad = g_byte_array_free_to_bytes(bytes);
        g_assert_false(sio_medium_check_state(bad, &summary));
    }
    cut = g_bytes_new_from_bytes(good, 0, g_bytes_get_size(good) - 1);
    g_assert_false(sio_medium_check_state(cut, &summary));
}

static void test_layout_does_not_hide_a_read_error(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);
    uint8_t buf[512];

    /* The saved track has zeros there, as an unreadable sector does. */
    format_plain(b, 0, 0, 0, 9, 250);
    write_sector(b, 0, 0, 2, 0, false);
    b->bad_block = 1;
    bench_migrate(b);
    g_assert_false(sio_track_read(track_at(b, 0, 0), 1, buf, 512));
}

void add_state_tests(void)
{
    g_test_add_func("/state/held-and-uncommitted", test_held_and_uncommitted);
    g_test_add_func("/state/layout", test_layout_stays_unless_the_file_changed);
    g_test_add_func("/state/geometry", test_geometry_stays);
    g_test_add_func("/state/weak", test_weak_sector_keeps_its_turn);
    g_test_add_func("/state/other-disk", test_other_disk);
    g_test_add_func("/state/other-disk-in-mid-write",
                    test_other_disk_in_mid_write);
    g_test_add_func("/state/every-bit", test_every_bit_counts);
    g_test_add_func("/state/numbers", test_numbers_are_checked);
    g_test_add_func("/state/read-error",
                    test_layout_does_not_hide_a_read_error);
}
