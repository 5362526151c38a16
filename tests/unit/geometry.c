/*
 * Raw images whose geometry the user gives
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

#define EIGHT_INCH "77x1x26x128/fm/500"
#define EIGHT_INCH_SIZE 256256

static SioMedium *load(Bench *b, const char *text, GError **error)
{
    SioGeometry geometry;

    g_assert_true(sio_geometry_parse(&geometry, text, NULL));
    return sio_medium_load(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, &geometry,
                           error);
}

/* Takes @image. */
static Bench *open_as(GByteArray *image, const char *text)
{
    Bench *b = bench_new(image);
    GError *error = NULL;

    b->medium = load(b, text, &error);
    g_assert_no_error(error);
    return b;
}

static void test_accepted(void)
{
    /* clang-format off */
    static const struct {
        const char *text;
        unsigned size, kbps;
        bool fm;
        SioDriveType drive;
    } cases[] = {
        { EIGHT_INCH,            256256,  500, true,  SIO_DRIVE_120 },
        { "77X1X26X128/FM",      256256,  500, true,  SIO_DRIVE_120 },
        { "77x2x26x256",        1025024,  500, false, SIO_DRIVE_120 },
        { "40x1x10x256/fm",      102400,  250, true,  SIO_DRIVE_360 },
        { "40x2x5x1024",         409600,  250, false, SIO_DRIVE_360 },
        { "80x1x10x512/mfm",     409600,  250, false, SIO_DRIVE_144 },
        { "80x2x9x512/300",      737280,  300, false, SIO_DRIVE_120 },
        { "77x2x9x512/500",      709632,  500, false, SIO_DRIVE_120 },
        { "80x2x18x512/1000",   1474560, 1000, false, SIO_DRIVE_288 },
        { "80x2x23x512",        1884160, 1000, false, SIO_DRIVE_288 },
        { "80x2x23x512/xdf",    1884160,  500, false, SIO_DRIVE_144 },
        { "720k",                737280,  250, false, SIO_DRIVE_144 },
    };
    /* clang-format on */

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) b = open_as(sample_raw(cases[i].size), cases[i].text);
        const SioTrack *track = track_at(b, 2, 0);
        uint8_t r = track->records[0].id.r;

        g_assert_cmpint(info_of(b)->drive, ==, cases[i].drive);
        g_assert_cmpuint(track->layout.rate_kbps, ==, cases[i].kbps);
        g_assert_cmpint(track->layout.encoding == SIO_ENCODING_FM, ==,
                        cases[i].fm);
        g_assert_cmpint(write_sector(b, 2, 0, r, 1000, false), ==,
                        SIO_WRITE_OK);
        g_assert_cmpuint(b->file->bytes->len, ==, cases[i].size);
        g_assert_cmpstr(b->file->warnings->str, ==, "");
    }
}

static void test_refused(void)
{
    static const char *const cases[][2] = {
        { "", "*give CxHxSxBYTES*" },
        { "80x2x18", "*give CxHxSxBYTES*" },
        { "80x2x18x512/", "*give CxHxSxBYTES*" },
        { "-80x2x18x512", "*give CxHxSxBYTES*" },
        { "4294967376x2x18x512", "*give CxHxSxBYTES*" },
        { "0x2x18x512", "*1 to 87 cylinders*" },
        { "336x2x18x512", "*1 to 87 cylinders*" },
        { "80x3x18x512", "*1 or 2 heads*" },
        { "80x2x65x128", "*1 to 64 sectors*" },
        { "80x2x18x500", "*128, 256, 512*" },
        { "40x1x10x256/fm/125", "*controller's setting*" },
        { "40x1x10x256/0", "*controller's setting*" },
        { "80x2x18x512/250", "*does not hold so much at that rate" },
        { "80x2x36x512/fm", "*does not hold so much" },
        { "80x2x18x512/xdf", "*no XDF format*" },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        SioGeometry geometry;

        g_assert_false(sio_geometry_parse(&geometry, cases[i][0], &error));
        assert_matches(error->message, cases[i][1]);
    }
}

/* Cylinder 5, sector 3 is the file's 133rd sector of 128 bytes. */
static void test_write_and_resume(void)
{
    g_autoptr(GByteArray) expected = sample_raw(EIGHT_INCH_SIZE);
    g_autoptr(Bench) b = open_as(copy_of(expected), EIGHT_INCH);
    g_autoptr(GBytes) state = sio_medium_save_state(b->medium);

    sio_medium_free(b->medium);
    b->medium = sio_medium_resume(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_120,
                                  state, NULL, NULL);
    g_assert_cmpint(track_at(b, 5, 0)->layout.encoding, ==, SIO_ENCODING_FM);
    g_assert_cmpuint(track_at(b, 5, 0)->layout.rate_kbps, ==, 500);
    g_assert_cmpint(write_sector(b, 5, 0, 3, 1000, false), ==, SIO_WRITE_OK);
    sample_fill(expected->data + 132 * 128, 128, 1000);
    assert_file_is(b, expected);
}

static void test_file_of_another_size(void)
{
    g_autoptr(Bench) empty = open_as(sample_raw(0), EIGHT_INCH);
    g_autoptr(Bench) padded = open_as(sample_raw(501 * 512), EIGHT_INCH);
    g_autoptr(Bench) large = bench_new(sample_raw(KIB(360)));
    g_autoptr(GError) error = NULL;

    g_assert_cmpint(write_sector(empty, 0, 0, 1, 1000, false), ==,
                    SIO_WRITE_OK);
    g_assert_cmpuint(empty->file->bytes->len, ==, EIGHT_INCH_SIZE);
    g_assert_cmpuint(info_of(padded)->cylinders, ==, 77);
    g_assert_null(load(large, EIGHT_INCH, &error));
    assert_matches(error->message, "*368640 bytes*77x1x26x128*256256*");
}

/* The file would open with the given geometry again, so it has to keep it. */
static void test_format_keeps_it(void)
{
    g_autoptr(GByteArray) expected = sample_raw(KIB(160));
    g_autoptr(Bench) b = open_as(copy_of(expected), "40x1x8x512");

    for (unsigned c = 0; c < 40; c++) {
        format_plain(b, c, c, 0, 9, 250);
    }
    g_assert_cmpuint(sio_medium_unsaved_tracks(b->medium), ==, 40);
    assert_file_is(b, expected);
}

static void test_other_formats_keep_their_own(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    g_autoptr(Bench) b = open_as(sample_imd(disk, ""), EIGHT_INCH);

    assert_disk(b->medium, disk);
    assert_warned(b, "*geometry of its own*ignored*");
}

void add_geometry_tests(void)
{
    g_test_add_func("/geometry/accepted", test_accepted);
    g_test_add_func("/geometry/refused", test_refused);
    g_test_add_func("/geometry/write-and-resume", test_write_and_resume);
    g_test_add_func("/geometry/other-size", test_file_of_another_size);
    g_test_add_func("/geometry/format", test_format_keeps_it);
    g_test_add_func("/geometry/not-raw", test_other_formats_keep_their_own);
}
