/*
 * superio-image on captures, archives and odd files, as a user runs it
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "flux-samples.h"
#include "support.h"

static void assert_same_files(const char *first, const char *second)
{
    g_assert_cmpint(run(NULL, NULL, "cmp %s %s", first, second), ==, 0);
}

static void put_scp(const char *name, const SampleDisk *disk,
                    const CaptureSpec *spec)
{
    g_autoptr(SampleCapture) capture = capture_disk(disk, spec);

    put_file(name, sample_scp(capture));
}

static const CaptureSpec worn_drive = {
    .turns = 2, .slow = 0.03, .wobble = 0.02, .jitter_ns = 120
};

static void test_clean_capture_is_silent(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 2, 9, 2, 250);

    put_scp("a.scp", disk, &worn_drive);
    expect("convert a.scp a.imd", 0, "", "");
    assert_file_has("a.imd", disk);
    expect("info a.scp", 0,
           "format:   scp *read only\n*drive:    360 *\n"
           "cells:    100000 in a turn\n*54 good\n",
           "");

    shell("gzip -1 a.scp");
    expect("convert a.scp.gz b.imd", 0, "", "");
    assert_file_has("b.imd", disk);
    expect("convert a.imd b.SCP", 2, "", "*flux and archives are read only*");
}

static void spoil(GByteArray *cells, const Recording *r, unsigned track,
                  unsigned turn, GRand *rand)
{
    if (track == 2) {
        record_noise(cells, r->data[0] + 800, 20, rand);
        record_noise(cells, r->ids[8] - 80, 8, rand);
    }
}

static void test_unrecovered_sectors(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(7, 1, 9, 2, 250);
    SampleSector *sectors = sample_track(disk, 2)->sectors;

    sectors[2].flags = sectors[3].flags = SIO_RECORD_DATA_CRC;
    sectors[6].flags = SIO_RECORD_DATA_CRC;
    sample_track(disk, 4)->count = sample_track(disk, 6)->count = 0;
    put_scp("a.scp", disk, &(CaptureSpec){ 2, .damage = spoil });
    expect("convert a.scp a.86f", 0, "",
           "*a.scp: cylinder 1 head 0: sector 1 is weak; sector 9 is missing\n"
           "*cylinder 2 head 0: sectors 3-4, 7 have data CRC errors\n"
           "*cylinder 4 head 0: sectors 1-9 are missing\n"
           "superio-image: a.scp: 14 of 54 sectors could not be recovered*\n");
    expect("convert a.scp a.imd", 1, "", "*would lose a weak sector*");
}

/* The other head shows how far the disk goes, if it has ordinary tracks. */
static void test_last_tracks_are_lost(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(4, 2, 9, 2, 250);

    sample_track(disk, 5)->count = sample_track(disk, 7)->count = 0;
    sample_track(disk, 6)->count = 1;
    sample_track(disk, 6)->sectors[0].id.r = 99;
    put_scp("a.scp", disk, &(CaptureSpec){ 1 });
    expect("convert a.scp a.86f", 0, "",
           "*a.scp: cylinder 2 head 1: sectors 1-9 are missing\n"
           "superio-image: a.scp: 9 of 55 sectors*");
}

static void test_blank_capture(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 0, 2, 250);

    put_scp("a.scp", disk, &worn_drive);
    expect("info a.scp", 0, "*0-1*unformatted*", "");
    expect("convert a.scp a.imd", 1, "", "*no track has an FM or MFM sector*");
    g_assert_null(get_file("a.imd"));
    expect("convert --force a.scp a.imd", 0, "", "*no track has*");
}

static void test_progress_on_a_terminal(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autofree char *command =
        g_strdup_printf("%s\tconvert\ta.scp\ta.imd", g_getenv("SUPERIO_IMAGE"));
    g_autofree char *out = NULL;

    put_scp("a.scp", disk, &worn_drive);
    g_assert_cmpint(run(&out, NULL, "script -qec %s /dev/null", command), ==,
                    0);
    assert_matches(out, "\r*1 of 2 tracks\r*2 of 2 tracks\r    *\r");
}

static void put_streams(const char *prefix, const SampleDisk *disk)
{
    g_autoptr(SampleCapture) capture = capture_disk(disk, &worn_drive);

    for (unsigned i = 0; i < capture->len; i++) {
        const SampleFlux *flux = sample_flux(capture, i);
        g_autofree char *name =
            g_strdup_printf("%s%02u.%u.%s", prefix, flux->track / 2,
                            flux->track % 2, i ? "raw" : "RAW");

        put_file(name, sample_kryoflux(flux));
    }
}

static void test_kryoflux_directory(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    g_autoptr(SampleDisk) second = sample_disk(1, 1, 18, 2, 500);

    expect("info .", 1, "", "*no KryoFlux set here*");
    put_streams("disk1", disk);
    put_file("._disk100.0.raw", sample_raw(100));
    expect("convert . a.imd", 0, "", "");
    assert_file_has("a.imd", disk);

    put_streams("disk2", second);
    expect("info .", 1, "", "*different KryoFlux sets; give one file*");
    expect("convert disk101.1.raw b.imd", 0, "", "");
    assert_file_has("b.imd", disk);
    expect("convert disk200.0.RAW c.imd", 0, "", "");
    assert_file_has("c.imd", second);
    expect("convert --force disk101.1.raw disk101.0.raw", 1, "",
           "*is the input*");

    shell("truncate -s 33M disk101.0.raw");
    expect("info disk101.1.raw", 1, "", "*disk101.0.raw: the limit*32 MiB*");
}

static void put_zip(const char *name, const char *const *members,
                    GByteArray *content)
{
    GByteArray *files[] = { content, content, content };

    put_file(name, sample_zip(members, files));
    g_byte_array_unref(content);
}

static void test_archives(void)
{
    static const char *const one[] = { "D.IMA", "__MACOSX/._D.IMA", NULL };
    static const char *const two[] = { "1.img", "\033[2J.img", NULL };
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);

    put_file("a", sample_raw(KIB(360)));
    put_zip("a.imz", one, get_file("a"));
    expect("convert a.imz b", 0, "", "");
    assert_same_files("a", "b");
    expect("info a.imz", 0, "format:   raw*\narchive:  zip\n*360K*", "");

    put_file("c", sample_imd(disk, ""));
    shell("gzip c");
    expect("convert -f imd c.gz c.dsk", 0, "", "");
    assert_file_has("c.dsk", disk);
    expect("info -f raw c.gz", 0, "format:   raw (raw)\ngeometry*", "*guess*");

    put_zip("two.zip", two, sample_raw(512));
    expect("info two.zip", 1, "", "*2 files (1.img, ?[2J.img)*unpack it*");
    expect("info \xc2\x9b\x9b", 1, "", "*: ?\xef\xbf\xbd: No such file*");
    put_zip("nested.zip", one, get_file("c.gz"));
    expect("info nested.zip", 1, "", "*holds another; unpack it first\n");
}

/* Linux's root disks are like this. */
static void test_disk_that_starts_with_gzip(void)
{
    put_file("a", sample_raw(KIB(200)));
    shell("gzip a");
    shell("truncate -s 1440K a.gz");
    expect("convert a.gz b", 0, "", "");
    assert_same_files("a.gz", "b");

    shell("gzip b");
    expect("convert b.gz c", 0, "", "");
    assert_same_files("a.gz", "c");
}

static void put_damaged(const char *name, const GByteArray *file, uint32_t size,
                        uint32_t flipped)
{
    GByteArray *copy = copy_of(file);

    copy->data[flipped] ^= 1;
    put_file(name, g_byte_array_set_size(copy, size));
}

static void test_damaged_archives(void)
{
    static const char *const names[] = { "a.img", NULL };
    g_autoptr(GByteArray) raw = sample_raw(KIB(160));
    g_autoptr(GByteArray) gzip = sample_gzip(raw);
    g_autoptr(GByteArray) zip = sample_zip(names, &raw);
    g_autoptr(GByteArray) empty = NULL;

    put_damaged("a", gzip, gzip->len, 5000);
    expect("info a", 1, "", "*damaged gzip file at offset *");
    put_damaged("a", gzip, gzip->len, gzip->len - 8);
    expect("info a", 1, "", "*damaged gzip file at offset *CRC*");
    put_damaged("a", gzip, gzip->len / 2, gzip->len - 1);
    expect("info a", 1, "", "*damaged gzip file at offset *truncated*");
    put_damaged("a", zip, zip->len, 5000);
    expect("info a", 1, "", "*damaged zip file at offset *");
    put_damaged("a", zip, 9000, zip->len - 1);
    expect("info a", 1, "", "*damaged zip file at offset 9000: *no list*");

    /* bgzip ends a file with an empty member. */
    shell("touch b");
    shell("gzip b");
    empty = get_file("b.gz");
    put_file("a", g_byte_array_append(copy_of(gzip), empty->data, empty->len));
    expect("info a", 0, "*160K*", "");

    /* XMODEM and tapes pad a file. */
    put_file("a", copy_of(gzip));
    shell("truncate -s +100 a");
    expect("info a", 0, "*160K*", "");
}

static void test_limits(void)
{
    static const char *const names[] = { "a", NULL };
    GByteArray *scp = g_byte_array_new(), *gzip;

    shell("truncate -s 17M a");
    put_zip("a.zip", names, get_file("a"));
    expect("info a.zip", 1, "", "*limit for a floppy image is 16 MiB*");
    shell("gzip -1 a");
    expect("info a.gz", 1, "", "*limit for a floppy image is 16 MiB*");

    g_byte_array_append(scp, (const uint8_t *)"SCP", 3);
    memset(g_byte_array_set_size(scp, KIB(1024))->data + 3, 0, KIB(1024) - 3);
    gzip = sample_gzip(scp);
    gzip->data[gzip->len - 1] = 0x41;
    put_file("b.gz", gzip);
    expect("info b.gz", 1, "", "*limit for a flux capture is 1024 MiB*");
    put_file("b", scp);
    shell("truncate -s 5G b");
    expect("info b", 1, "", "*limit for a flux capture is 1024 MiB*");
}

static void test_guessed_geometry(void)
{
    put_file("a", sample_raw(256256));
    expect("convert a a.imd", 0, "",
           "*warning: *256256 bytes*1.44M is a guess*77x1x26x128/fm/500*");
    expect("draw a a.svg", 0, "", "*is a guess*");
    expect("convert --geometry 77x1x26x128/fm/500 a b.imd", 0, "", "");
    expect("info b.imd", 0, "*0-76       FM   500  26 x 128*2002 good\n", "");

    /* On the way back, the file itself cannot say what it is. */
    expect("convert b.imd b", 1, "",
           "superio-image: b: would lose the geometry*"
           "--geometry=77x1x26x128/fm/500*");
    expect("convert --geometry=77x1x26x128/fm/500 b.imd b", 0, "", "");
    assert_same_files("a", "b");

    expect("info --geometry 360K a", 0, "*", "*only 256256 of*368640 bytes*");
    expect("info --geometry 160K a", 1, "", "*has 256256 bytes*");
    expect("info --geometry 360K b.imd", 0, "*", "*ignored*");
    expect("info --geometry 80x3x9x512 a", 2, "", "*no geometry 80x3x9x512*");
    expect("create c.imd 40x1x16x256", 0, "", "");
    expect("info c.imd", 0, "*16 x 256*640 good\n", "");

    shell("touch empty");
    expect("convert empty d.imd", 0, "", "*the file is empty*is a guess*");
}

static void test_names_with_a_dash(void)
{
    expect("create ./-x.imd 160K", 0, "", "");
    expect("info -x.imd", 2, "", "*: -x.imd is no option; *write ./-x.imd;*");
    expect("info -hd.img", 2, "", "*: -hd.img is no option*");
    expect("convert a -first.imd", 2, "", "*: -first.imd is no option*");
    expect("info -Ux a", 2, "", "*: -Ux is no option*");
    expect("info -fimd -- -x.imd", 0, "format:   imd*", "");
}

void add_input_tests(void)
{
    g_test_add_func("/input/capture/clean", test_clean_capture_is_silent);
    g_test_add_func("/input/capture/unrecovered", test_unrecovered_sectors);
    g_test_add_func("/input/capture/last-tracks", test_last_tracks_are_lost);
    g_test_add_func("/input/capture/blank", test_blank_capture);
    g_test_add_func("/input/capture/progress", test_progress_on_a_terminal);
    g_test_add_func("/input/capture/directory", test_kryoflux_directory);
    g_test_add_func("/input/archive/sound", test_archives);
    g_test_add_func("/input/archive/root-disk",
                    test_disk_that_starts_with_gzip);
    g_test_add_func("/input/archive/damaged", test_damaged_archives);
    g_test_add_func("/input/limits", test_limits);
    g_test_add_func("/input/geometry", test_guessed_geometry);
    g_test_add_func("/input/dash", test_names_with_a_dash);
}
