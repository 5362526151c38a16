/*
 * DSK and Extended DSK images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

static void test_plain(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 2, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_dsk(disk, false), SIO_DRIVE_AUTO);

    assert_disk(b->medium, disk);

    /* Ten sectors make every block longer. */
    g_assert_cmpint(format_plain(b, 4, 4, 1, 10, 250), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 2, 1, 9, 1000, true), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->file->bytes->len, ==, 0x100 + 10 * 0x1500);
    g_assert_cmpmem(b->file->bytes->data, 8, "MV - CPC", 8);

    bench_reopen(b);
    assert_sector(b, 1, 0, 1, 3 * 256);
    assert_sector(b, 2, 1, 9, 1000);
    assert_sector(b, 4, 1, 10, 0xf6);
    g_assert_cmpuint(track_at(b, 3, 0)->count, ==, 0);
}

static void test_unknown_rate(void)
{
    static const unsigned cases[][2] = {
        { 10, 250 }, { 11, 500 }, { 21, 500 }, { 36, 1000 }
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(SampleDisk) disk = sample_disk(1, 1, cases[i][0], 2, 0);
        g_autoptr(Bench) b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);

        assert_disk(b->medium, disk);
        g_assert_cmpuint(track_at(b, 0, 0)->layout.rate_kbps, ==, cases[i][1]);
    }
}

/* Amstrad CPC games have a track of 19 sectors of 512 bytes that overlap. */
static void test_overfull_track_keeps_the_rate(void)
{
    for (unsigned kbps = 0; kbps <= 250; kbps += 250) {
        g_autoptr(SampleDisk) disk = sample_disk(40, 1, 19, 2, kbps);
        g_autoptr(Bench) b = NULL;

        for (unsigned i = 0; i < 39; i++) {
            sample_track(disk, i)->count = 9;
        }
        b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
        g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
        g_assert_cmpuint(track_at(b, 39, 0)->layout.rate_kbps, ==, 250);
        assert_disk(b->medium, disk);
    }
}

static void test_weak_sector(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 0);
    g_autoptr(Bench) b = NULL;
    uint8_t copies[3 * 512], buf[512];

    sample_track(disk, 0)->sectors[1].stored = sizeof(copies);
    sample_track(disk, 0)->sectors[1].flags = SIO_RECORD_DATA_CRC;
    sample_fill(copies, sizeof(copies), 257);
    b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    g_assert_cmpuint(track_at(b, 0, 0)->layout.rate_kbps, ==, 250);

    for (size_t i = 0; i < 4; i++) {
        g_assert_false(sio_track_read(track_at(b, 0, 0), 1, buf, 512));
        g_assert_cmpmem(buf, 512, copies + i % 3 * 512, 512);
    }

    g_assert_cmpint(write_sector(b, 0, 0, 2, 1000, false), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->file->bytes->len, ==, 0x200 + 9 * 512);
    bench_reopen(b);
    assert_sector(b, 0, 0, 2, 1000);
    assert_sector(b, 0, 0, 2, 1000);
}

static void test_stored_lengths(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 1, 6, 0);
    SampleSector *with_gap = sample_track(disk, 1)->sectors;
    g_autoptr(Bench) b = NULL;
    uint8_t expected[0x1800], buf[8192];

    sample_track(disk, 0)->sectors[0].stored = 0x1800;
    sample_track(disk, 0)->sectors[0].flags = SIO_RECORD_DATA_CRC;
    with_gap->id.n = 2;
    with_gap->stored = 600;
    b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);

    g_assert_cmpuint(track_at(b, 0, 0)->length, ==, 6250);
    g_assert_false(sio_track_read(track_at(b, 0, 0), 0, buf, 8192));
    sample_fill(expected, sizeof(expected), 256);
    g_assert_cmpmem(buf, 0x1800, expected, 0x1800);

    assert_sector(b, 1, 0, 1, 512);
    sio_track_read(track_at(b, 1, 0), 0, buf, 1024);
    sample_fill(expected, 600, 512);
    g_assert_cmpmem(buf, 600, expected, 600);
}

static void test_write_changes_only_its_sector(void)
{
    static const char trailer[] = "Offset-Info\r\n";
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 0);
    g_autoptr(GByteArray) expected = sample_dsk(disk, true);
    g_autoptr(Bench) b = NULL;

    expected->data[0x118 + 2 * 8 + 4] = 0x80; /* left over from the dump */
    g_byte_array_append(expected, (const uint8_t *)trailer, sizeof(trailer));
    b = bench_open(copy_of(expected), SIO_DRIVE_AUTO);
    b->fixed_size = true;
    g_assert_cmpint(write_sector(b, 0, 0, 2, 1000, true), ==, SIO_WRITE_OK);

    expected->data[0x118 + 8 + 5] = 0x40;
    sample_fill(expected->data + 0x400, 512, 1000);
    assert_file_is(b, expected);
}

static void test_format_fills_in_the_header(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 0);
    g_autoptr(Bench) b =
        bench_open(g_byte_array_append(sample_dsk(disk, true),
                                       (const uint8_t *)"Notes", 5),
                   SIO_DRIVE_144);
    const uint8_t *file;

    g_assert_cmpint(format_plain(b, 1, 1, 1, 18, 500), ==, SIO_WRITE_OK);
    file = b->file->bytes->data;
    g_assert_cmpmem(file + 0x30, 8, "\2\2\0\0\x13\0\0\x25", 8);
    g_assert_cmpmem(file + 0x1410, 8, "\1\1\2\2\2\x12\x08\xf6", 8);
    g_assert_cmpmem(file + 0x3900, b->file->bytes->len - 0x3900, "Notes", 5);
}

static void test_id_of_another_size(void)
{
    const SioSectorId ids[] = { { 0, 0, 1, 3 }, { 0, 0, 2, 1 } };
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    SioTrackLayout layout = mfm_layout(250, 2, 0x50);
    uint8_t buf[1024];

    g_assert_cmpint(format_ids(b, 0, 0, &layout, ids, 2), ==, SIO_WRITE_OK);
    bench_reopen(b);
    g_assert_false(sio_track_read(track_at(b, 0, 0), 0, buf, 1024));
    g_assert_cmphex(buf[511], ==, 0xf6);
    g_assert_false(sio_track_read(track_at(b, 0, 0), 1, buf, 256));
    g_assert_cmpuint(track_at(b, 0, 0)->records[1].copies, ==, 1);
}

static GByteArray *patched(bool extended, unsigned offset, uint8_t value)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 2, 2, 250);
    GByteArray *image = sample_dsk(disk, extended);

    image->data[offset] = value;
    return image;
}

static void test_damage(void)
{
    const SioImageError damaged = SIO_IMAGE_ERROR_DAMAGED;

    assert_refused(g_byte_array_set_size(patched(true, 0x32, 0), 200), damaged,
                   "damaged Extended DSK image at offset 0: *the header");
    assert_refused(g_byte_array_set_size(patched(false, 0x34, 0), 2000),
                   damaged,
                   "damaged DSK image at offset 1536: *ends inside*block");
    assert_refused(patched(true, 0x31, 3), damaged, "*offset 49: *3 heads");
    assert_refused(patched(true, 0x30, 205), damaged,
                   "*offset 48: 205 tracks*");
    assert_refused(patched(false, 0x33, 0), damaged, "*offset 50: *0 bytes*");
    assert_refused(patched(true, 0x600, 'X'), damaged,
                   "*offset 1536: *cylinder 1, head 0*Track-Info");
    assert_refused(patched(true, 0x11f, 3), damaged, "*offset 256: *overrun*");
    assert_refused(patched(true, 0x115, 255), damaged,
                   "*offset 256: *overrun*");
    assert_refused(patched(false, 0x114, 3), damaged, "*offset 256: *overrun*");
}

static void test_missing_tracks_are_no_damage(void)
{
    g_autoptr(Bench) b =
        bench_new(g_byte_array_set_size(patched(true, 0x31, 0x81), 0x600));

    bench_reopen(b);
    assert_sector(b, 0, 0, 2, 257);
    g_assert_null(track_at(b, 1, 0));
}

static void test_what_it_cannot_hold(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 2, 500);
    g_autoptr(SampleDisk) tall = sample_disk(103, 1, 1, 0, 500);
    g_autoptr(Bench) plain = bench_open(sample_dsk(disk, false), SIO_DRIVE_144);
    g_autoptr(Bench) full = bench_open(sample_dsk(tall, true), SIO_DRIVE_144);
    SioTrackLayout layout = mfm_layout(500, 2, 0x50);

    /* A plain block has room for the track's size only. */
    format_ids(plain, 0, 0, &layout, &(SioSectorId){ 0, 0, 1, 3 }, 1);
    g_assert_cmpuint(sio_medium_unsaved_tracks(plain->medium), ==, 0);
    g_assert_cmpint(write_sector(plain, 0, 0, 1, 1, false), ==,
                    SIO_WRITE_REFUSED);
    assert_warned(plain, "*several sizes*EDSK*");

    /* A second side would make 206 tracks. */
    g_assert_cmpint(format_plain(full, 0, 0, 1, 9, 500), ==, SIO_WRITE_OK);
    g_assert_cmpuint(sio_medium_unsaved_tracks(full->medium), ==, 1);
}

static void test_block_is_full(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 0, 250);
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->sectors[0].stored = 0xfe00 - 127;
    sample_track(disk, 0)->sectors[1].flags = SIO_RECORD_NO_DATA;
    sample_track(disk, 0)->sectors[1].stored = 1;
    b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    g_assert_cmpint(write_sector(b, 0, 0, 2, 1, false), ==, SIO_WRITE_REFUSED);
    assert_warned(b, "*a track this long*");
}

/* CPCDiskXP ends the file after the first 24 bytes of a blank last track. */
static void test_short_last_block(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 2, 2, 250);
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 1)->count = 0;
    b = bench_open(g_byte_array_set_size(sample_dsk(disk, true), 0x600 + 24),
                   SIO_DRIVE_AUTO);
    assert_disk(b->medium, disk);
    g_assert_cmpint(format_plain(b, 1, 1, 0, 0, 250), ==, SIO_WRITE_OK);
    g_assert_cmpint(format_plain(b, 1, 1, 0, 9, 250), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 1, 0, 9, 0xf6);
}

static void test_good_sector_is_never_weak(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 2, 250);
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->sectors[0].stored = 1024;
    b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);
    assert_sector(b, 0, 0, 1, 256);
    assert_sector(b, 0, 0, 1, 256);

    g_assert_cmpint(write_sector(b, 0, 0, 2, 1000, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 0, 0, 1, 256);
    assert_sector(b, 0, 0, 2, 1000);
}

/* A disk whose first sector has a data CRC error, and @stored bytes. */
static GByteArray *with_bad_sector(unsigned n, uint32_t stored)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 1, n, 250);

    sample_track(disk, 0)->sectors[0].flags = SIO_RECORD_DATA_CRC;
    sample_track(disk, 0)->sectors[0].stored = stored;
    return sample_dsk(disk, true);
}

/* Asserts where in the stored bytes the first sector's second read starts. */
static void assert_second_reading(Bench *b, uint32_t offset)
{
    g_autofree uint8_t *stored = g_malloc(offset + 128);
    uint8_t buf[128];

    sample_fill(stored, offset + 128, 256);
    sio_track_read(track_at(b, 0, 0), 0, buf, sizeof(buf));
    sio_track_read(track_at(b, 0, 0), 0, buf, sizeof(buf));
    g_assert_cmpmem(buf, sizeof(buf), stored + offset, sizeof(buf));
}

static void test_three_long_readings(void)
{
    g_autoptr(Bench) b = bench_open(with_bad_sector(6, 49152), SIO_DRIVE_AUTO);

    assert_second_reading(b, 16384);
}

/* SAMdisk adds a 7Bh to one reading that is as long as two. */
static void test_one_long_reading(void)
{
    g_autoptr(GByteArray) image = with_bad_sector(2, 1025);
    g_autoptr(Bench) b = NULL;

    image->data[0x200 + 1024] = 0x7b;
    b = bench_open(copy_of(image), SIO_DRIVE_AUTO);
    g_assert_cmpuint(track_at(b, 0, 0)->records[0].stored, ==, 1024);
    assert_second_reading(b, 0);

    g_assert_cmpint(format_plain(b, 1, 1, 0, 9, 250), ==, SIO_WRITE_OK);
    g_assert_cmpmem(b->file->bytes->data + 0x100, 0x600, image->data + 0x100,
                    0x600);
}

static void test_data_error_in_st2_alone(void)
{
    g_autoptr(Bench) b = bench_open(patched(true, 0x11d, 0x20), SIO_DRIVE_AUTO);

    g_assert_cmphex(track_at(b, 0, 0)->records[0].flags, ==,
                    SIO_RECORD_DATA_CRC);
}

static void test_rate_in_its_old_place(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 0, 0);
    GByteArray *image = sample_dsk(disk, true);
    g_autoptr(Bench) b = NULL;

    memcpy(image->data + 0x10d, "\2\1", 2);
    b = bench_open(image, SIO_DRIVE_AUTO);
    g_assert_cmpuint(track_at(b, 0, 0)->layout.rate_kbps, ==, 500);
    g_assert_cmpint(track_at(b, 0, 0)->layout.encoding, ==, SIO_ENCODING_FM);
}

/* WinAPE keeps the low byte of a block's length in the table. */
static void test_overflowed_length(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 6, 250);
    g_autoptr(Bench) b = bench_open(sample_dsk(disk, true), SIO_DRIVE_AUTO);

    g_assert_cmphex(b->file->bytes->data[0x34], ==, 0x21);
    assert_sector(b, 0, 0, 9, 256 + 8);
    assert_sector(b, 1, 0, 9, 512 + 8);
    g_assert_true(info_of(b)->read_only);
    assert_warned(b, "*longer than the format allows*");
}

/* Cylinder 0 has two IDs, 4,000 bytes apart, and cylinder 1 is in FM. */
static SampleDisk *positioned_disk(void)
{
    SampleDisk *disk = sample_disk(3, 1, 2, 2, 250);

    sample_track(disk, 1)->fm = true;
    for (unsigned i = 0; i < disk->len; i++) {
        sample_track(disk, i)->sectors[0].position = 300;
        sample_track(disk, i)->sectors[1].position = i ? 2000 : 4300;
    }
    return disk;
}

static Bench *open_positioned(const SampleDisk *disk, unsigned length)
{
    return bench_open(sample_add_offsets(sample_dsk(disk, true), disk, length),
                      SIO_DRIVE_AUTO);
}

/* In MFM an ID's address mark starts three bytes before its FEh. */
static void assert_positions(Bench *b)
{
    g_assert_cmpuint(track_at(b, 0, 0)->length, ==, 6200);
    g_assert_cmpuint(track_at(b, 0, 0)->records[0].id_pos, ==, 297);
    g_assert_cmpuint(track_at(b, 0, 0)->records[1].id_pos, ==, 4297);
    g_assert_cmpuint(track_at(b, 1, 0)->length, ==, 3100);
    g_assert_cmpuint(track_at(b, 1, 0)->records[1].id_pos, ==, 2000);
}

static void test_positions(void)
{
    g_autoptr(SampleDisk) disk = positioned_disk();
    g_autoptr(Bench) b = open_positioned(disk, 6200);

    assert_positions(b);
    g_byte_array_append(b->file->bytes, (const uint8_t *)"Notes", 5);
    bench_reopen(b);

    /* A format of as many sectors has new positions, and moves no others. */
    for (unsigned count = 2; count < 4; count++) {
        g_assert_cmpint(format_plain(b, 2, 2, 0, count, 250), ==, SIO_WRITE_OK);
        bench_reopen(b);
        assert_positions(b);
        g_assert_cmpuint(track_at(b, 2, 0)->records[1].id_pos, ==, 158 + 582);
        g_assert_cmpmem(b->file->bytes->data + b->file->bytes->len - 5, 5,
                        "Notes", 5);
    }
}

/* A dump can start with any sector. */
static void test_positions_round_the_index(void)
{
    g_autoptr(SampleDisk) disk = positioned_disk();
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->sectors[0].position = 5900;
    b = open_positioned(disk, 6200);
    g_assert_cmpuint(track_at(b, 0, 0)->records[0].id.r, ==, 2);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 1000, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 0, 0, 1, 1000);
    assert_sector(b, 0, 0, 2, 257);
    g_assert_cmpuint(track_at(b, 0, 0)->records[1].id_pos, ==, 5897);
}

static void test_impossible_positions(void)
{
    /* The second ID's position, and the length of a turn */
    static const unsigned cases[][2] = {
        { 0, 6200 },   { 305, 6200 },   { 600, 6200 },
        { 4300, 100 }, { 4300, 60000 },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(SampleDisk) disk = positioned_disk();
        g_autoptr(Bench) b = NULL;

        sample_track(disk, 0)->sectors[1].position = cases[i][0];
        b = open_positioned(disk, cases[i][1]);
        g_assert_cmpuint(track_at(b, 0, 0)->records[0].id_pos, ==, 158);
        g_assert_cmpint(write_sector(b, 0, 0, 1, 1, false), ==, SIO_WRITE_OK);
        assert_sector(b, 0, 0, 2, 257);
    }
}

static void test_overlapping_positions(void)
{
    g_autoptr(SampleDisk) disk = positioned_disk();
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->sectors[0].flags = SIO_RECORD_DATA_CRC;
    sample_track(disk, 0)->sectors[1].position = 600;
    b = open_positioned(disk, 0);
    g_assert_cmpuint(track_at(b, 0, 0)->records[1].id_pos, ==, 597);
    g_assert_cmpuint(track_at(b, 0, 0)->length, ==, 6250);
}

void add_dsk_tests(void)
{
    g_test_add_func("/dsk/short-last-block", test_short_last_block);
    g_test_add_func("/dsk/good-is-never-weak", test_good_sector_is_never_weak);
    g_test_add_func("/dsk/three-long-readings", test_three_long_readings);
    g_test_add_func("/dsk/one-long-reading", test_one_long_reading);
    g_test_add_func("/dsk/st2-alone", test_data_error_in_st2_alone);
    g_test_add_func("/dsk/old-rate", test_rate_in_its_old_place);
    g_test_add_func("/dsk/overflowed-length", test_overflowed_length);
    g_test_add_func("/dsk/positions", test_positions);
    g_test_add_func("/dsk/positions-round-the-index",
                    test_positions_round_the_index);
    g_test_add_func("/dsk/impossible-positions", test_impossible_positions);
    g_test_add_func("/dsk/overlapping-positions", test_overlapping_positions);
    g_test_add_func("/dsk/plain", test_plain);
    g_test_add_func("/dsk/unknown-rate", test_unknown_rate);
    g_test_add_func("/dsk/overfull-track", test_overfull_track_keeps_the_rate);
    g_test_add_func("/dsk/weak", test_weak_sector);
    g_test_add_func("/dsk/stored-lengths", test_stored_lengths);
    g_test_add_func("/dsk/in-place", test_write_changes_only_its_sector);
    g_test_add_func("/dsk/format", test_format_fills_in_the_header);
    g_test_add_func("/dsk/id-of-another-size", test_id_of_another_size);
    g_test_add_func("/dsk/damage", test_damage);
    g_test_add_func("/dsk/missing-tracks", test_missing_tracks_are_no_damage);
    g_test_add_func("/dsk/cannot-hold", test_what_it_cannot_hold);
    g_test_add_func("/dsk/block-is-full", test_block_is_full);
}
