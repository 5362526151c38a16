/*
 * Our readers and writers against libdsk's
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "read-only-samples.h"
#include "support.h"

typedef struct Case {
    const char *type, *format;
    unsigned kib, sectors, kbps;
    SioDriveType drive;
} Case;

static const Case cases[] = {
    { "imd", "ibm160", 160, 8, 250, SIO_DRIVE_360 },
    { "imd", "pcw1200", 1200, 15, 500, SIO_DRIVE_120 },
    { "imd", "pcw1440", 1440, 18, 500, SIO_DRIVE_144 },
    { "edsk", "ibm360", 360, 9, 250, SIO_DRIVE_360 },
    { "edsk", "pcw1440", 1440, 18, 500, SIO_DRIVE_144 },
    { "dsk", "pcw180", 180, 9, 250, SIO_DRIVE_360 },
    { "dsk", "pcw720", 720, 9, 250, SIO_DRIVE_144 },
    { "tele", "ibm320", 320, 8, 250, SIO_DRIVE_360 },
    { "tele", "pcw1440", 1440, 18, 500, SIO_DRIVE_144 },
    { "copyqm", "ibm360", 360, 9, 250, SIO_DRIVE_360 },
    { "copyqm", "pcw1200", 1200, 15, 500, SIO_DRIVE_120 },
    { "copyqm", "pcw1440", 1440, 18, 500, SIO_DRIVE_144 },
};

static void dsktrans(const char *from, const char *to, const char *format)
{
    g_assert_cmpint(
        run(NULL, NULL,
            "dsktrans -itype %s -otype %s -format %s disk.%s disk.%s", from, to,
            format, from, to),
        ==, 0);
}

static void assert_libdsk_reads(const char *type, const char *format,
                                const GByteArray *raw)
{
    g_autoptr(GByteArray) back = NULL;

    put_file("disk.raw", sample_raw(1));
    dsktrans(type, "raw", format);
    back = get_file("disk.raw");
    g_assert_cmpmem(back->data, back->len, raw->data, raw->len);
}

static void test_both_ways(const void *data)
{
    const Case *c = data;
    g_autofree char *name = g_strconcat("disk.", c->type, NULL);
    g_autoptr(GByteArray) raw = sample_raw(KIB(c->kib));
    g_autoptr(Bench) b = NULL;
    uint32_t track_size = c->sectors * 512;

    /* Half of it is blank, which IMD and Teledisk store in short. */
    memset(raw->data + raw->len / 4, 0xe5, raw->len / 2);
    put_file("disk.raw", copy_of(raw));
    dsktrans("raw", c->type, c->format);
    b = bench_open(get_file(name), SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->drive, ==, c->drive);
    g_assert_cmpuint(info_of(b)->kbps, ==, c->kbps);
    assert_reads_as(b->medium, raw);
    if (info_of(b)->read_only) {
        return;
    }

    /* A format that moves the rest of the file, and one that moves it back. */
    format_plain(b, 0, 0, 0, 3, c->kbps);
    format_plain(b, 0, 0, 0, c->sectors, c->kbps);
    memset(raw->data, 0xf6, track_size);
    write_sector(b, 25, 0, 1, 1000, false);
    sample_fill(raw->data + 25 * info_of(b)->heads * track_size, 512, 1000);
    put_file(name, copy_of(b->file->bytes));
    assert_libdsk_reads(c->type, c->format, raw);
}

static void test_converted(void)
{
    g_autoptr(GByteArray) raw = sample_raw(KIB(720));

    memset(raw->data + KIB(100), 0, KIB(100));
    put_file("in.img", copy_of(raw));
    g_assert_cmpint(run(NULL, NULL, "superio-image convert in.img disk.imd"),
                    ==, 0);
    assert_libdsk_reads("imd", "pcw720", raw);
    g_assert_cmpint(run(NULL, NULL, "superio-image convert in.img disk.edsk"),
                    ==, 0);
    assert_libdsk_reads("edsk", "pcw720", raw);
}

/* With enough symbols that the code tree is rebuilt several times. */
static void test_compressed_teledisk(void)
{
    g_autoptr(GByteArray) raw = sample_raw(KIB(160));
    g_autoptr(GByteArray) plain = NULL;
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < raw->len; i++) {
        raw->data[i] &= i % 3000 < 2000 ? 0x1f : 0x01;
    }
    put_file("disk.raw", copy_of(raw));
    dsktrans("raw", "tele", "ibm160");
    plain = get_file("disk.tele");
    put_file("disk.tele", sample_compress_td0(plain));
    assert_libdsk_reads("tele", "ibm160", raw);

    b = bench_new(get_file("disk.tele"));
    b->whole_blocks = true;
    bench_reopen(b);
    assert_reads_as(b->medium, raw);
}

/* The files that the other tests make are ones that libdsk takes too. */
static void test_samples(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(40, 2, 9, 2, 250);
    g_autoptr(GByteArray) raw = sample_flat(disk);

    put_file("disk.copyqm", sample_copyqm(disk, "Hi"));
    assert_libdsk_reads("copyqm", "ibm360", raw);

    /* The Extended DSK image gets an Offset-Info block from the cells. */
    put_file("in.pri", sample_pri(disk));
    g_assert_cmpint(run(NULL, NULL, "superio-image convert in.pri disk.edsk"),
                    ==, 0);
    assert_libdsk_reads("edsk", "ibm360", raw);
}

static void test_its_other_formats_are_named(void)
{
    static const char *const types[][2] = {
        { "ldbs", "*LDBS" },
        { "qrst", "*QRST" },
        { "ydsk", "*YAZE" },
    };

    put_file("disk.raw", sample_raw(KIB(360)));
    for (unsigned i = 0; i < G_N_ELEMENTS(types); i++) {
        g_autofree char *name = g_strconcat("disk.", types[i][0], NULL);

        dsktrans("raw", types[i][0], "ibm360");
        assert_refused(get_file(name), SIO_IMAGE_ERROR_UNSUPPORTED,
                       types[i][1]);
    }
}

void add_libdsk_tests(void)
{
    g_test_add_func("/libdsk/samples", test_samples);
    g_test_add_func("/libdsk/other-formats", test_its_other_formats_are_named);
    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autofree char *path =
            g_strdup_printf("/libdsk/%s-%s", cases[i].type, cases[i].format);

        g_test_add_data_func(path, &cases[i], test_both_ways);
    }
    g_test_add_func("/libdsk/converted", test_converted);
    g_test_add_func("/libdsk/compressed-teledisk", test_compressed_teledisk);
}
