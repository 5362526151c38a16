/*
 * Our readers of HxC MFM and PC-98 FDI images, against MAME's floptool
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "read-only-samples.h"
#include "support.h"

/* Takes @image, and returns it in the format @to. */
static GByteArray *flopconvert(const char *from, const char *to,
                               GByteArray *image)
{
    put_file("in", image);
    g_assert_cmpint(
        run(NULL, NULL, "floptool flopconvert %s %s in out", from, to), ==, 0);
    return get_file("out");
}

static void test_hxc_mfm(void)
{
    g_autoptr(GByteArray) raw = sample_raw(KIB(720));
    g_autoptr(Bench) b =
        bench_open(flopconvert("pc", "mfm", copy_of(raw)), SIO_DRIVE_AUTO);

    g_assert_cmpint(info_of(b)->format, ==, SIO_IMAGE_HXC_MFM);
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_144);
    assert_reads_as(b->medium, raw);
}

/* floptool writes no FDI, so both read the same file. */
static void test_fdi(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(77, 2, 8, 3, 500);
    g_autoptr(GByteArray) raw =
        flopconvert("pc98_fdi", "pc98", sample_fdi(disk));
    g_autoptr(Bench) b = bench_open(sample_fdi(disk), SIO_DRIVE_AUTO);

    g_assert_cmpuint(raw->len, ==, 1261568);
    assert_reads_as(b->medium, raw);
}

void add_floptool_tests(void)
{
    g_test_add_func("/floptool/hxc-mfm", test_hxc_mfm);
    g_test_add_func("/floptool/fdi", test_fdi);
}
