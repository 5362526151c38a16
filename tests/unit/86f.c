/*
 * 86F images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

#define USUAL RING_86F_WHOLE_COUNTS

static GByteArray *image_of(const SampleDisk *disk, unsigned flags,
                            uint32_t index)
{
    g_autoptr(RingDisk) rings = ring_disk_of(disk);

    return ring_86f(rings, flags, index);
}

/* A 40-cylinder disk as 86Box has it, with each cylinder twice. */
static GByteArray *doubled_image(const SampleDisk *disk)
{
    g_autoptr(SampleDisk) doubled = sample_disk(0, 2, 0, 0, 0);

    for (unsigned i = 0; i < disk->len; i++) {
        g_array_append_vals(doubled, sample_track(disk, i & ~1), 2);
    }
    return image_of(doubled, USUAL, 0);
}

/* Whatever the file's layout was, a write leaves it in the usual one. */
static void test_layouts(void)
{
    static const struct {
        unsigned flags;
        uint32_t index;
    } layouts[] = {
        { USUAL, 0 },
        { USUAL | RING_86F_MASKS, 0 },
        { USUAL, 12345 },
        { USUAL | RING_86F_SWAPPED, 0 },
        { RING_86F_COUNTS | RING_86F_MASKS, 0 },
        { 0, 0 },
    };

    for (unsigned i = 0; i < 2 * G_N_ELEMENTS(layouts); i++) {
        unsigned flags = layouts[i / 2].flags;
        g_autoptr(SampleDisk) disk = sample_disk(2, 2, 4, 2, i % 2 ? 500 : 250);
        g_autoptr(GByteArray) expected = NULL;
        g_autoptr(Bench) b = NULL;

        sample_track(disk, 1)->fm = true;
        b = bench_open(image_of(disk, flags, layouts[i / 2].index),
                       SIO_DRIVE_144);
        assert_disk(b->medium, disk);
        for (unsigned head = 0; head < 2; head++) {
            g_assert_cmpint(write_sector(b, 0, head, 3, 5000, false), ==,
                            SIO_WRITE_OK);
            sample_track(disk, head)->sectors[2].seed = 5000;
        }
        expected = image_of(disk, USUAL | (flags & RING_86F_MASKS), 0);
        assert_file_is(b, expected);
    }
}

static void test_extra_cells(void)
{
    static const uint32_t lengths[] = { RING_DD - 13, RING_DD + 200 };

    for (unsigned i = 0; i < G_N_ELEMENTS(lengths); i++) {
        Ring *ring = ring_new(false);
        g_autoptr(RingDisk) rings = ring_disk_with(ring);
        g_autoptr(Bench) b = NULL;

        ring_sector(ring, &(SampleSector){ { 0, 0, 1, 2 }, 0, 5000 });
        ring_close(ring, lengths[i]);
        ring_turn(ring, 3001);
        b = bench_open(ring_86f(rings, RING_86F_COUNTS, 0), SIO_DRIVE_AUTO);
        assert_sector(b, 0, 0, 1, 5000);

        /* A format keeps the length. */
        format_plain(b, 0, 0, 0, 9, 250);
        bench_reopen(b);
        g_assert_cmpuint(track_at(b, 0, 0)->length, ==, lengths[i]);
        assert_sector(b, 0, 0, 9, 0xf6);
    }
}

static void test_doubled_tracks(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 2, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(doubled_image(disk), SIO_DRIVE_AUTO);
    g_autoptr(GByteArray) expected = NULL;

    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
    assert_sector(b, 2, 1, 9, 6 * 256 + 8);
    write_sector(b, 1, 1, 1, 5000, false);
    sample_track(disk, 3)->sectors[0].seed = 5000;
    expected = doubled_image(disk);
    assert_file_is(b, expected);
}

/* IDs that name no cylinder of the disk say nothing about its steps. */
static void test_doubled_key_tracks(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 1, 2, 250);
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < disk->len; i++) {
        sample_track(disk, i)->sectors[0].id.c = 0x7b;
    }
    b = bench_open(doubled_image(disk), SIO_DRIVE_AUTO);
    assert_sector(b, 1, 0, 1, 3 * 256);
}

/* Only a 5.25" drive has steps that suit such a disk. */
static void test_doubled_tracks_in_other_drives(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 2, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(doubled_image(disk), SIO_DRIVE_AUTO);

    sio_medium_move_to_drive(b->medium, SIO_DRIVE_288);
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
    sio_medium_move_to_drive(b->medium, SIO_DRIVE_120);
    assert_sector(b, 4, 0, 1, 5 * 256);
    sio_medium_move_to_drive(b->medium, SIO_DRIVE_360);
    assert_sector(b, 2, 0, 1, 5 * 256);

    b->drive = SIO_DRIVE_144;
    bench_reopen(b);
    g_assert_false(info_of(b)->fits);
}

static void test_write_protected(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(Bench) b =
        bench_open(image_of(disk, USUAL | 0x0010, 0), SIO_DRIVE_AUTO);

    g_assert_cmpint(write_sector(b, 0, 0, 1, 7, false), ==, SIO_WRITE_REFUSED);
}

static void assert_refused_with(uint32_t offset, const char *bytes,
                                SioImageError code, const char *pattern)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    GByteArray *file = image_of(disk, USUAL, 0);

    memcpy(file->data + offset, bytes, strlen(bytes));
    if (!*bytes) {
        g_byte_array_set_size(file, offset);
    }
    assert_refused(file, code, pattern);
}

static void test_damaged(void)
{
    const SioImageError code = SIO_IMAGE_ERROR_DAMAGED;

    assert_refused_with(6, "", code, "damaged 86F image at offset 0: *header");
    assert_refused_with(500, "", code, "* 8: * ends inside the track table");
    assert_refused_with(1036, "", code, "* 1032: * inside a track's header");
    assert_refused_with(2000, "", code, "* 1042: the file ends inside a track");
    assert_refused_with(15, "\1", code, "* 12: * before cylinder 1, head 0");
    assert_refused_with(1036, "\x10", code, "* 1032: * have 1083040 cells");
    assert_refused_with(1037, "\xff", code, "* 1032: * have -16677216 cells");
}

static void test_unsupported(void)
{
    const SioImageError code = SIO_IMAGE_ERROR_UNSUPPORTED;

    assert_refused_with(0, "86bf", code, "this 86F image is compressed");
    assert_refused_with(4, "\x0b", code, "* of another version than 2.12");
    assert_refused_with(7, "\x11", code, "* of a zoned disk");
}

void add_86f_tests(void)
{
    g_test_add_func("/86f/layouts", test_layouts);
    g_test_add_func("/86f/extra-cells", test_extra_cells);
    g_test_add_func("/86f/doubled", test_doubled_tracks);
    g_test_add_func("/86f/doubled-key-tracks", test_doubled_key_tracks);
    g_test_add_func("/86f/doubled-in-other-drives",
                    test_doubled_tracks_in_other_drives);
    g_test_add_func("/86f/write-protected", test_write_protected);
    g_test_add_func("/86f/damaged", test_damaged);
    g_test_add_func("/86f/unsupported", test_unsupported);
}
