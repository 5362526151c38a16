/*
 * HFE images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

#define FIRST_TRACK 1024

static GByteArray *hfe_of(const SampleDisk *disk)
{
    g_autoptr(RingDisk) rings = ring_disk_of(disk);

    return ring_hfe(rings);
}

static void test_write_changes_only_the_field(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    g_autoptr(GByteArray) expected = NULL;
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 2)->fm = sample_track(disk, 3)->fm = true;
    sample_track(disk, 2)->count = sample_track(disk, 3)->count = 4;
    b = bench_open(hfe_of(disk), SIO_DRIVE_AUTO);
    assert_disk(b->medium, disk);

    for (unsigned i = 0; i < 4; i++) {
        SampleSector *sector = &sample_track(disk, i)->sectors[i];

        sector->seed = 5000 + i;
        sector->flags = i % 2 ? SIO_RECORD_DELETED : 0;
        g_assert_cmpint(write_sector(b, i / 2, i % 2, i + 1, 5000 + i, i % 2),
                        ==, SIO_WRITE_OK);
    }
    g_assert_cmpuint(b->writes, ==, 4);
    expected = hfe_of(disk);
    assert_file_is(b, expected);
}

/* Some programs store an FM cell and then its 0. */
static void test_other_phase_of_fm(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 10, 0, 250);
    GByteArray *file;
    g_autoptr(Bench) b = NULL;

    sample_track(disk, 0)->fm = true;
    file = hfe_of(disk);
    for (unsigned i = FIRST_TRACK; i < file->len; i++) {
        file->data[i] >>= 1;
    }
    b = bench_open(file, SIO_DRIVE_AUTO);
    write_sector(b, 0, 0, 4, 5000, false);
    sample_track(disk, 0)->sectors[3].seed = 5000;
    bench_reopen(b);
    assert_disk(b->medium, disk);
}

/* 100,000 cells are a 250 kb/s disk, whatever rate and speed the header has. */
static void test_misleading_header(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    GByteArray *file = hfe_of(disk);
    g_autoptr(Bench) b = NULL;

    memcpy(file->data + 0x0b, "\x02\xf4\x01\x68\x01", 5);
    b = bench_open(file, SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
    assert_disk(b->medium, disk);
}

static void test_write_protected(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    GByteArray *file = hfe_of(disk);
    g_autoptr(Bench) b = NULL;

    file->data[0x14] = 0;
    b = bench_open(file, SIO_DRIVE_AUTO);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 7, false), ==, SIO_WRITE_REFUSED);
}

/* Puts the cells of these bytes in a ring, so that the file has the bytes. */
static void insert_opcodes(Ring *ring, uint32_t cell, const char *bytes)
{
    size_t count = 8 * strlen(bytes), rest = ring->cells->len - cell;

    g_byte_array_set_size(ring->cells, ring->cells->len + count);
    memmove(ring->cells->data + cell + count, ring->cells->data + cell, rest);
    for (size_t i = 0; i < count; i++) {
        ring->cells->data[cell + i] = bytes[i / 8] >> (7 - i % 8) & 1;
    }
}

static void test_version_3(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 3, 2, 250);
    const SampleSector *sectors = sample_track(disk, 0)->sectors;
    Ring *ring = ring_new(false);
    g_autoptr(RingDisk) rings = ring_disk_with(ring);
    uint32_t first = ring_sector(ring, &sectors[0]);
    uint32_t index = ring->cells->len;
    uint32_t second = ring_sector(ring, &sectors[1]);
    uint32_t third = ring_sector(ring, &sectors[2]);
    uint8_t reads[2][512];
    g_autoptr(Bench) b = NULL;
    GByteArray *file;

    /* From the end, since each moves the cells that follow it. */
    ring_close(ring, RING_DD);
    insert_opcodes(ring, ring->cells->len, "\xf2");
    g_byte_array_remove_range(ring->cells, third + 160, 32);
    insert_opcodes(ring, third + 160, "\xf4\xf4\xf4\xf4");
    /* Two bytes of the file give three and five of a byte's eight cells. */
    insert_opcodes(ring, second + 3, "\xf3\x03");
    insert_opcodes(ring, second + 19, "\x01");
    g_byte_array_remove_range(ring->cells, second + 22, 5);
    insert_opcodes(ring, second, "\xf3\x05\x01");
    g_byte_array_remove_range(ring->cells, second + 21, 3);
    insert_opcodes(ring, index, "\xf1");
    insert_opcodes(ring, first + 80, "\xf0\xf2\x48");
    file = ring_hfe(rings);
    memcpy(file->data, "HXCHFEV3", 8);

    b = bench_open(file, SIO_DRIVE_AUTO);
    g_assert_true(info_of(b)->read_only);
    g_assert_cmpuint(track_at(b, 0, 0)->length, ==, RING_DD);
    g_assert_cmpuint(index_of(track_at(b, 0, 0), 2), ==, 0);
    assert_sector(b, 0, 0, 1, sectors[0].seed);
    assert_sector(b, 0, 0, 2, sectors[1].seed);
    for (unsigned i = 0; i < 2; i++) {
        g_assert_false(
            sio_track_read_on(track_at(b, 0, 0), 1, reads[i], 512, i));
    }
    g_assert_cmpmem(reads[0], 10, reads[1], 10);
    g_assert_cmpint(memcmp(reads[0] + 10, reads[1] + 10, 2), !=, 0);
    g_assert_cmpmem(reads[0] + 12, 500, reads[1] + 12, 500);
}

/* A cylinder has one length, so the file waits until both sides have it. */
static void test_new_density(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);
    g_autoptr(GByteArray) before = hfe_of(disk);
    g_autoptr(Bench) b = bench_open(hfe_of(disk), SIO_DRIVE_144);

    g_assert_cmpint(format_plain(b, 0, 0, 0, 18, 500), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 7, false), ==, SIO_WRITE_REFUSED);
    assert_warned(b, "*once both sides of the cylinder are formatted*");
    assert_file_is(b, before);

    g_assert_cmpint(format_plain(b, 0, 0, 1, 18, 500), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_sector(b, 0, 0, 18, 7, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 0, 0, 18, 7);
    assert_sector(b, 0, 1, 18, 0xf6);
    assert_sector(b, 1, 1, 9, 4 * 256 + 8);
}

static void test_no_room_for_extra_density(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 18, 2, 500);
    g_autoptr(Bench) b = bench_open(hfe_of(disk), SIO_DRIVE_288);

    format_plain(b, 0, 0, 0, 36, 1000);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 7, false), ==, SIO_WRITE_REFUSED);
    assert_warned(b, "*HFE image cannot hold this data rate*86F image can*");
    bench_reopen(b);
    assert_disk(b->medium, disk);
}

static void test_damaged(void)
{
    static const struct {
        uint32_t offset; /* of the byte to change, or else the length to keep */
        int value;
        const char *message;
    } cases[] = {
        { 100, -1, "0: the file ends inside the header" },
        { 514, -1, "512: the file ends inside the track table" },
        { 30000, -1, "26112: the file ends inside a track" },
        { 0x08, 2, "8: there is no revision 2" },
        { 0x0a, 3, "10: no disk has 3 heads" },
        { 0x13, 9, "*: the file ends inside the track table" },
    };
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 250);

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        GByteArray *file = hfe_of(disk);
        g_autofree char *message =
            g_strconcat("damaged HFE image at offset ", cases[i].message, NULL);

        if (cases[i].value < 0) {
            g_byte_array_set_size(file, cases[i].offset);
        } else {
            file->data[cases[i].offset] = cases[i].value;
        }
        assert_refused(file, SIO_IMAGE_ERROR_DAMAGED, message);
    }
}

void add_hfe_tests(void)
{
    g_test_add_func("/hfe/write", test_write_changes_only_the_field);
    g_test_add_func("/hfe/other-phase-of-fm", test_other_phase_of_fm);
    g_test_add_func("/hfe/misleading-header", test_misleading_header);
    g_test_add_func("/hfe/write-protected", test_write_protected);
    g_test_add_func("/hfe/version-3", test_version_3);
    g_test_add_func("/hfe/new-density", test_new_density);
    g_test_add_func("/hfe/extra-density", test_no_room_for_extra_density);
    g_test_add_func("/hfe/damaged", test_damaged);
}
