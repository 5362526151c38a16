/*
 * superio-image convert, to HFE and 86F and back
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "flux-samples.h"
#include "support.h"

static const char *const cell_formats[] = { "86f", "hfe" };

static void convert_quietly(const char *from, const char *format,
                            const char *to)
{
    g_autofree char *arguments =
        g_strdup_printf("convert -O %s %s %s", format, from, to);

    g_assert_cmpint(run(NULL, NULL, "rm -f %s", to), ==, 0);
    expect(arguments, 0, "", "");
}

/* Takes @file. Goes by way of both formats, so each is also an input. */
static void assert_converts(GByteArray *file, const SampleDisk *disk,
                            unsigned first)
{
    put_file("a", file);
    convert_quietly("a", cell_formats[first % 2], "b");
    convert_quietly("b", cell_formats[!(first % 2)], "c");
    convert_quietly("c", "edsk", "d");
    assert_file_has("d", disk);
}

static void test_each_kind_of_input(void)
{
    static const char *const names[] = { "disk.imd", NULL };
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    g_autoptr(SampleCapture) capture = NULL;
    g_autoptr(GByteArray) imd = NULL;

    sample_track(disk, 1)->sectors[3].flags = SIO_RECORD_DELETED;
    capture =
        capture_disk(disk, &(CaptureSpec){ 2, .slow = 0.04, .jitter_ns = 120,
                                           .index_jitter_ns = 9000 });
    imd = sample_imd(disk, "");
    for (unsigned i = 0; i < G_N_ELEMENTS(cell_formats); i++) {
        assert_converts(sample_scp(capture), disk, i);
        assert_converts(sample_kryoflux_zip(capture), disk, i);
        assert_converts(sample_dsk(disk, true), disk, i);
        assert_converts(sample_td0(disk, ""), disk, i);
        assert_converts(sample_zip(names, &imd), disk, i);
        assert_converts(sample_gzip(imd), disk, i);
    }
}

static void test_random_disks(void)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(86);

    for (unsigned i = 0; i < 12; i++) {
        g_autoptr(SampleDisk) disk = sample_random_disk(rand, SIO_IMAGE_IMD);

        g_test_message("disk %u", i);
        assert_converts(sample_imd(disk, ""), disk, i);
    }
}

/* An 80-cylinder drive has captured it, and picked up scraps between tracks. */
static void test_half_stepped_capture(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(4, 1, 9, 2, 250);
    g_autoptr(SampleCapture) capture = capture_empty();

    for (unsigned position = 0; position < 2 * disk->len; position++) {
        SampleTrack track = *sample_track(disk, position / 2);
        g_autoptr(Recording) r = NULL;

        if (position % 2) {
            track.count = 3;
            track.sectors[1].flags = SIO_RECORD_DATA_CRC;
        }
        r = record_track(&track);
        capture_track(capture, 2 * position, r, &(CaptureSpec){ 1 });
    }
    assert_converts(sample_scp(capture), disk, 0);
    assert_converts(sample_scp(capture), disk, 1);
}

static void test_losses_on_the_way_back(void)
{
    g_autoptr(SampleCapture) capture = capture_protected_disk();

    put_file("a.scp", sample_scp(capture));
    expect("convert a.scp a.86f", 0, "", "*could not be recovered*");
    expect("info a.86f", 0,
           "*weak cells on 3 tracks*O     5 *D     8 *C    11 *W     3 *"
           "I     2 *",
           "");
    expect("convert a.86f a.imd", 1, "",
           "*would lose an ID CRC error, on cylinder 32 head 0 and 1 more\n"
           "*would lose a weak sector, on cylinder 24 head 0 and 2 more\n"
           "*would lose sectors that overlap, on cylinder 5 head 0 and 2 more\n"
           "*nothing is written; 86f holds it all*");
    expect("convert a.86f a.hfe", 1, "", "*would lose a weak sector*");
    g_assert_null(get_file("a.imd"));
    expect("convert --force a.86f a.img", 0, "", "*loses sectors that over*");
}

/* MAME encodes the flux and decodes the cells, and we do what is between. */
static void test_floptool_round_trip(void)
{
    put_file("a.img", sample_raw(KIB(720)));
    shell("floptool flopconvert pc mfi a.img a.mfi");
    convert_quietly("a.mfi", "hfe", "a.hfe");
    shell("floptool flopconvert hfe pc a.hfe b.img");
    shell("cmp a.img b.img");
}

static void test_create(void)
{
    expect("create a.hfe 360K", 0, "", "");
    expect("info a.hfe", 0, "format:   hfe*drive:    360*720 good\n", "");
    expect("create --blank b.86f 1.2M", 0, "", "");
    expect("info b.86f", 0, "format:   86f*drive:    120*0-79*unformatted*",
           "");
    expect("create c.hfe 1x1x36x512/1000", 1, "", "*HFE image cannot hold*");
}

void add_cell_convert_tests(void)
{
    g_test_add_func("/cell-convert/inputs", test_each_kind_of_input);
    g_test_add_func("/cell-convert/random", test_random_disks);
    g_test_add_func("/cell-convert/half-steps", test_half_stepped_capture);
    g_test_add_func("/cell-convert/losses", test_losses_on_the_way_back);
    g_test_add_func("/cell-convert/floptool", test_floptool_round_trip);
    g_test_add_func("/cell-convert/create", test_create);
}
