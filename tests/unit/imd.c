/*
 * IMD images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

/* The header is 5 bytes long. */
#define IMD(...)                                                    \
    g_byte_array_append(                                            \
        g_byte_array_new(),                                         \
        (const uint8_t[]){ 'I', 'M', 'D', ' ', 0x1a, __VA_ARGS__ }, \
        5 + sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void test_padding_is_no_track(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 2, 0, 250);
    g_autoptr(Bench) b = NULL;

    /* The file's own last bytes are zeros too. */
    sample_track(disk, 1)->sectors[1].flags = SIO_RECORD_NO_DATA;
    sample_track(disk, 1)->sectors[0].seed = 0;
    b = bench_new(sample_imd(disk, ""));
    b->whole_blocks = true;
    bench_reopen(b);
    assert_disk(b->medium, disk);
}

static void test_xmodem_padding(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 2, 0, 250);
    GByteArray *file = sample_imd(disk, "");
    g_autoptr(Bench) b = NULL;

    do {
        g_byte_array_append(file, (const uint8_t *)"\x1a", 1);
    } while (file->len % 128);
    b = bench_new(file);
    b->whole_blocks = true;
    bench_reopen(b);
    assert_disk(b->medium, disk);

    /* The last record is a sector full of 1Ah, and no padding. */
    bench_free(b);
    b = bench_open(IMD(5, 0, 0, 1, 0, 1, 2, 0x1a), SIO_DRIVE_AUTO);
    g_assert_cmphex(track_at(b, 0, 0)->records[0].data[127], ==, 0x1a);
}

static void test_signature_without_its_space(void)
{
    GByteArray *file = IMD(5, 0, 0, 1, 0, 1, 2, 0x11);
    g_autoptr(Bench) b = NULL;

    file->data[3] = 'U';
    b = bench_open(file, SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->format, ==, SIO_IMAGE_IMD);
    assert_sector(b, 0, 0, 1, 0x11);
}

static void test_drive(void)
{
    static const struct {
        unsigned cylinders, sectors, kbps;
        SioDriveType drive;
    } cases[] = {
        { 40, 9, 250, SIO_DRIVE_360 }, { 41, 9, 300, SIO_DRIVE_360 },
        { 80, 9, 250, SIO_DRIVE_144 }, { 2, 15, 500, SIO_DRIVE_120 },
        { 2, 18, 500, SIO_DRIVE_144 }, { 2, 21, 500, SIO_DRIVE_144 },
        { 2, 36, 500, SIO_DRIVE_288 }, /* as libdsk labels it */
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(SampleDisk) disk = sample_disk(
            cases[i].cylinders, 1, cases[i].sectors, 2, cases[i].kbps);
        g_autoptr(Bench) b = bench_open(sample_imd(disk, ""), SIO_DRIVE_AUTO);

        g_assert_cmpint(info_of(b)->drive, ==, cases[i].drive);
        assert_sector(b, 1, 0, 1, 512);
    }
}

/* An 80-cylinder drive can image a 360K disk without double steps. */
static void test_half_steps(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 9, 2, 300);
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < disk->len; i++) {
        sample_track(disk, i)->cylinder *= 2;
    }
    b = bench_open(sample_imd(disk, ""), SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
    assert_sector(b, 39, 0, 1, 40 * 256);
}

static void test_size_map(void)
{
    g_autoptr(Bench) b =
        bench_open(IMD(5, 0, 0, 2, 0xff, 1, 2, 0x80, 0, 0, 4, 2, 0x11, 2, 0x22),
                   SIO_DRIVE_AUTO);

    g_assert_cmpint(write_sector(b, 0, 0, 2, 1000, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    g_assert_cmpuint(track_at(b, 0, 0)->records[0].id.n, ==, 0);
    g_assert_cmpuint(track_at(b, 0, 0)->records[1].id.n, ==, 3);
    assert_sector(b, 0, 0, 1, 0x11);
    assert_sector(b, 0, 0, 2, 1000);
}

static void test_stray_bytes(void)
{
    for (unsigned padded = 0; padded < 2; padded++) {
        g_autoptr(Bench) b = bench_new(IMD(5, 0, 0, 1, 2, 1, 2, 7, '\r', '\n'));

        b->whole_blocks = padded;
        bench_reopen(b);
        assert_warned(b, "*bytes that are no track*");
        assert_sector(b, 0, 0, 1, 7);
    }
}

static void test_16k_sector(void)
{
    g_autoptr(Bench) b =
        bench_open(IMD(7, 0, 0, 1, 7, 1, 2, 9), SIO_DRIVE_AUTO);

    assert_sector(b, 0, 0, 1, 9);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 1000, false), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->file->bytes->data[9], ==, 7);
    bench_reopen(b);
    assert_sector(b, 0, 0, 1, 1000);
}

static void test_damage(void)
{
    const SioImageError damaged = SIO_IMAGE_ERROR_DAMAGED;

    assert_refused(g_byte_array_set_size(IMD(0), 4), damaged,
                   "damaged IMD image at offset 4: *inside the comment");
    assert_refused(IMD(8, 0, 0, 0, 2), damaged, "*offset 5: *mode 8");
    assert_refused(IMD(5, 0, 2, 0, 2), damaged, "*offset 7: *head 2");
    assert_refused(IMD(5, 0, 0, 1, 8), damaged, "*offset 9: *size code 8");
    assert_refused(IMD(5, 0, 0, 2, 2, 1), damaged, "*offset 10: *maps");
    assert_refused(IMD(5, 0, 0, 1, 0xff, 1, 3, 0), damaged,
                   "*offset 11: no sector has 3 bytes");
    assert_refused(IMD(5, 0, 0, 1, 2, 1), damaged, "*offset 11: *sectors");
    assert_refused(IMD(5, 0, 0, 1, 2, 1, 9), damaged, "*offset 11: *type 9");
    assert_refused(IMD(5, 0, 0, 1, 2, 1, 1, 7), damaged, "*offset 12: *data");
}

static void test_expansion_limit(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(22, 2, 48, 6, 500);

    for (unsigned i = 0; i < disk->len * 48; i++) {
        sample_track(disk, i / 48)->sectors[i % 48].seed = 1;
    }
    assert_refused(sample_imd(disk, ""), SIO_IMAGE_ERROR_TOO_LARGE,
                   "*IMD*expands past*16 MiB");
}

static void test_repeated_track(void)
{
    g_autoptr(Bench) b = bench_open(
        IMD(2, 0, 0, 1, 0, 1, 2, 0x11, 5, 0, 0, 2, 0, 1, 2, 2, 0x22, 2, 0x33),
        SIO_DRIVE_AUTO);

    assert_sector(b, 0, 0, 2, 0x33);
    assert_warned(b, "*track twice*write-protected*");
    g_assert_cmpint(write_sector(b, 0, 0, 1, 1, false), ==, SIO_WRITE_REFUSED);
}

static void test_write_in_place(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    SampleSector *sector = &sample_track(disk, 2)->sectors[4];
    g_autoptr(GByteArray) expected = NULL;
    g_autoptr(Bench) b = NULL;

    sector->flags = SIO_RECORD_DATA_CRC;
    b = bench_open(sample_imd(disk, "Keep me"), SIO_DRIVE_AUTO);
    b->fixed_size = true;
    g_assert_cmpint(write_sector(b, 1, 0, 5, 1000, true), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->writes, ==, 1);

    sector->flags = SIO_RECORD_DELETED;
    sector->seed = 1000;
    expected = sample_imd(disk, "Keep me");
    assert_file_is(b, expected);
}

static void test_filled_sectors_expand_once(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 1, 9, 2, 250);
    g_autoptr(GByteArray) expected = sample_imd(disk, "Keep me");
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < 27; i++) {
        sample_track(disk, i / 9)->sectors[i % 9].seed = 0xe5;
    }
    b = bench_open(sample_imd(disk, "Keep me"), SIO_DRIVE_AUTO);
    b->fixed_size = true;
    g_assert_cmpint(write_sector(b, 0, 0, 1, 256, false), ==,
                    SIO_WRITE_REFUSED);
    assert_disk(b->medium, disk);

    for (unsigned i = 0; i < 27; i++) {
        b->fixed_size = i > 0;
        g_assert_cmpint(write_sector(b, i / 9, 0, i % 9 + 1,
                                     (i / 9 + 1) * 256 + i % 9, false),
                        ==, SIO_WRITE_OK);
    }
    assert_file_is(b, expected);
}

static void test_what_it_cannot_hold(void)
{
    const SioSectorId mixed[] = { { 0, 0, 1, 2 }, { 0, 0, 2, 3 } };
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_imd(disk, ""), SIO_DRIVE_AUTO);
    SioTrackLayout layout = mfm_layout(250, 2, 0x50);

    g_assert_cmpint(format_ids(b, 0, 0, &layout, mixed, 2), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 0, 0, 2, 1, false), ==, SIO_WRITE_REFUSED);
    assert_warned(b, "*IMD image cannot hold*sizes*EDSK*");

    /* 300 kb/s at 300 rpm is no disk that IMD knows. */
    g_assert_cmpint(format_plain(b, 1, 1, 0, 9, 300), ==, SIO_WRITE_OK);
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 2);
    g_assert_cmpuint(b->writes, ==, 0);
}

static void test_360k_becomes_1200k(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_imd(disk, ""), SIO_DRIVE_120);

    g_assert_cmpint(format_plain(b, 1, 1, 0, 15, 500), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 78, 0, 1, 1000, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 1, 0, 15, 0xf6);
    assert_sector(b, 2, 0, 1, 512);
    assert_sector(b, 78, 0, 1, 1000);
}

static void test_read_error_refuses_the_file(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);

    /* With its signature unread, it must not pass for a raw image. */
    for (int block = 0; block < 2; block++) {
        g_autoptr(Bench) b = bench_new(sample_imd(disk, ""));
        g_autoptr(GError) error = NULL;

        b->bad_block = block;
        g_assert_null(
            sio_medium_open(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, &error));
        g_assert_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_IO);
    }
}

void add_imd_tests(void)
{
    g_test_add_func("/imd/stray-bytes", test_stray_bytes);
    g_test_add_func("/imd/16k-sector", test_16k_sector);
    g_test_add_func("/imd/padding", test_padding_is_no_track);
    g_test_add_func("/imd/xmodem-padding", test_xmodem_padding);
    g_test_add_func("/imd/signature", test_signature_without_its_space);
    g_test_add_func("/imd/drive", test_drive);
    g_test_add_func("/imd/half-steps", test_half_steps);
    g_test_add_func("/imd/size-map", test_size_map);
    g_test_add_func("/imd/damage", test_damage);
    g_test_add_func("/imd/expansion-limit", test_expansion_limit);
    g_test_add_func("/imd/repeated-track", test_repeated_track);
    g_test_add_func("/imd/in-place", test_write_in_place);
    g_test_add_func("/imd/expand-once", test_filled_sectors_expand_once);
    g_test_add_func("/imd/cannot-hold", test_what_it_cannot_hold);
    g_test_add_func("/imd/360k-becomes-1200k", test_360k_becomes_1200k);
    g_test_add_func("/imd/read-error", test_read_error_refuses_the_file);
}
