/*
 * superio-image, as a user runs it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

static SampleDisk *faulty_disk(void)
{
    SampleDisk *disk = sample_disk(40, 1, 9, 2, 250);
    SampleSector *sectors = sample_track(disk, 7)->sectors;

    sectors[1].flags = SIO_RECORD_DELETED;
    sectors[2].flags = SIO_RECORD_DATA_CRC;
    sectors[3].flags = SIO_RECORD_ID_CRC;
    sectors[4].flags = SIO_RECORD_NO_DATA;
    sectors[5].stored = 1024;
    sectors[5].flags = SIO_RECORD_DATA_CRC;
    sectors[6].id.c = 99;
    sectors[7].stored = 256;
    sample_track(disk, 9)->count = 0;
    return disk;
}

static void test_usage(void)
{
    expect("--help", 0, "Usage: superio-image info*XDF3.5 2.88M\n", "");
    expect("convert -h", 0, "Usage:*", "");
    expect("--version", 0, "superio-image ?.*", "");
    expect("", 2, "", "*give a command*--help\n");
    expect("frob x", 2, "", "*give a command*");
    expect("info", 2, "", "*info needs IMAGE*");
    expect("info --frob x", 2, "", "*--frob is no option*");
    expect("info --blank x", 2, "", "*info does not take --blank*");
    expect("convert a b -O", 2, "", "*-O needs a value*");
    expect("create -O zip x", 2, "", "*no format zip*");
    expect("create x 3M", 2, "", "*no geometry 3M*");
    expect("create x.td0", 2, "", "*read only*");
    expect("info absent", 1, "", "superio-image: absent: No such file*");
    expect("info /dev/zero", 1, "", "*limit*16 MiB; is it a hard disk*");
    expect("create --force .", 1, "", "*not a regular file\n");
}

static void test_info(void)
{
    g_autoptr(SampleDisk) disk = faulty_disk();

    put_file("a", sample_dsk(disk, true));
    expect("info a", 0,
           "format:   edsk (Extended DSK)\n"
           "geometry: 40 cylinders, 1 head\n"
           "drive:    360 *\n"
           "   0  0-6        MFM  250  9 x 512    1-9      .........\n"
           "   0  7          MFM  250  9 x 512    1-9      .DCI-W?L.\n*"
           "   0  9          unformatted\n*"
           "D     1 deleted data\n*",
           "");
    expect("info -f raw a", 0, "format:   raw*", "*is a guess*");

    put_file("b", g_byte_array_set_size(sample_dsk(disk, true), 1000));
    expect("info b", 1, "", "superio-image: b: damaged*offset 256*\n");
}

static void test_comment_is_inert(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 2, 250);

    put_file("a", sample_imd(disk, "One\033[2J\r\nTwo\r\x9b"));
    expect("info a", 0, "*comment:  One\\033[2J\n          Two\\r\\233\n*", "");
}

static void test_create(void)
{
    g_autoptr(GByteArray) raw = NULL;

    expect("create a.img", 0, "", "");
    raw = get_file("a.img");
    g_assert_cmpuint(raw->len, ==, 1474560);
    g_assert_cmphex(raw->data[raw->len - 1], ==, 0xf6);
    expect("create a.img 720", 1, "", "*exists; --force*");
    expect("create --force a.img 720", 0, "", "");
    expect("info a.img", 0, "*720K, 80 cylinders*", "");

    expect("create b.IMD 1.2m", 0, "", "");
    expect("info b.IMD", 0, "format:   imd*drive:    120*2400 good\n", "");
    expect("create --blank -O edsk c 2880K", 0, "", "");
    expect("info c", 0, "format:   edsk*drive:    288*0-79*unformatted*", "");
}

static void test_convert_refuses_losses(void)
{
    g_autoptr(SampleDisk) disk = faulty_disk();
    g_autoptr(Bench) b = NULL;

    put_file("a", sample_dsk(disk, true));
    expect("convert a b.imd", 1, "",
           "*would lose data of another length*cylinder 7 head 0\n"
           "*would lose an ID CRC error*would lose a weak sector*--force*");
    expect("convert a b.img", 1, "",
           "*set of sector IDs*deleted data*data CRC*unformatted track, on "
           "cylinder 9*");
    g_assert_null(get_file("b.imd"));
    g_assert_null(get_file("b.img"));

    expect("convert a b.dsk", 0, "", "");
    b = bench_open(get_file("b.dsk"), SIO_DRIVE_AUTO);
    assert_disk(b->medium, disk);

    expect("convert --force a b.img", 0, "", "*loses deleted data*");
    bench_free(b);
    b = bench_open(get_file("b.img"), SIO_DRIVE_AUTO);
    assert_sector(b, 7, 0, 2, 8 * 256 + 1);
    assert_sector(b, 39, 0, 9, 40 * 256 + 8);
}

static void test_convert_odd_ids_to_raw(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 9, 2, 250);
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < 40 * 9; i++) {
        sample_track(disk, i / 9)->sectors[i % 9].id.r = 0xc1 + i % 9 * 5 % 9;
    }
    put_file("a", sample_imd(disk, "Remember me"));
    expect("convert --force a b", 0, "",
           "*sector IDs, on cylinder 0 head 0 and 39 more\n*order*comment*");
    b = bench_open(get_file("b"), SIO_DRIVE_AUTO);
    assert_sector(b, 1, 0, 6, 512 + 1);

    expect("convert a c.imd", 0, "", "");
    expect("info c.imd", 0, "*comment:  Remember me\n*", "");
}

static void test_convert_unknown_geometry(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 16, 1, 250);

    /* Its size is that of a 160K disk. */
    put_file("a", sample_imd(disk, ""));
    expect("convert a b", 1, "", "*lose the geometry*16 sectors of 256 bytes*");

    put_file("c", sample_raw(KIB(360) + 100));
    expect("convert c d.imd", 0, "", "*note: bytes that are in no sector*");
}

static void test_convert_half_steps(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 9, 2, 300);
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < disk->len; i++) {
        sample_track(disk, i)->cylinder *= 2;
    }
    put_file("a", sample_imd(disk, ""));
    expect("convert a b", 0, "", "");
    b = bench_open(get_file("b"), SIO_DRIVE_AUTO);
    g_assert_cmpstr(info_of(b)->geometry, ==, "180K");
    assert_sector(b, 39, 0, 9, 40 * 256 + 8);
}

static void test_info_tells_raw_length(void)
{
    put_file("short", sample_raw(512));
    expect("info short", 0, "*\nfile:     512 of the disk's 1474560 bytes*",
           "*is a guess*");
    put_file("long", sample_raw(KIB(360) + 100));
    expect("info long", 0, "*\nfile: *368640 bytes, and a trailer of 100\n*",
           "");
}

static void test_convert_notes_dsk_trailer(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 1, 9, 2, 250);

    put_file("a", g_byte_array_append(sample_dsk(disk, true),
                                      (const uint8_t *)"Side B", 6));
    expect("convert a b", 0, "", "*note: bytes that are in no sector*");
}

static void assert_prints(const char *command, const char *expected)
{
    g_autofree char *out = NULL;

    g_assert_cmpint(run(&out, NULL, "%s", command), ==, 0);
    g_assert_cmpstr(out, ==, expected);
}

static void test_files_are_spared(void)
{
    g_autofree char *err = NULL;

    put_file("a", sample_raw(KIB(160)));
    assert_prints("chmod 640 a", "");
    assert_prints("ln -s a link", "");
    expect("convert --force -O imd a link", 1, "", "*link is the input*");

    /* A coverage build must not write its counters under that limit. */
    g_assert_cmpint(run(NULL, &err,
                        "env GCOV_PREFIX=/dev/null "
                        "prlimit --fsize=1000 %s create --force a",
                        g_getenv("SUPERIO_IMAGE")),
                    ==, 1);
    assert_matches(err, "*a: File too large; nothing is written\n*");
    assert_prints("ls", "a\nlink\n");
    assert_prints("stat -c %s,%a a", "163840,640\n");

    expect("create --force link 180K", 0, "", "");
    assert_prints("stat -c %s,%a a", "184320,640\n");

    assert_prints("rm a", "");
    expect("create link", 1, "", "*link: not a regular file\n");
}

void add_superio_image_tests(void)
{
    g_test_add_func("/superio-image/usage", test_usage);
    g_test_add_func("/superio-image/info", test_info);
    g_test_add_func("/superio-image/comment", test_comment_is_inert);
    g_test_add_func("/superio-image/raw-length", test_info_tells_raw_length);
    g_test_add_func("/superio-image/trailer", test_convert_notes_dsk_trailer);
    g_test_add_func("/superio-image/spares-files", test_files_are_spared);
    g_test_add_func("/superio-image/create", test_create);
    g_test_add_func("/superio-image/losses", test_convert_refuses_losses);
    g_test_add_func("/superio-image/odd-ids", test_convert_odd_ids_to_raw);
    g_test_add_func("/superio-image/geometry", test_convert_unknown_geometry);
    g_test_add_func("/superio-image/half-steps", test_convert_half_steps);
}
