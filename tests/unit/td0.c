/*
 * Teledisk images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../hw/superio/media/bytes.h"
#include "support.h"

/* With an empty comment, and sectors of 128 bytes that are stored plain. */
#define FIRST_TRACK 23
#define FIRST_SECTOR 27
#define SECTOR_FLAGS 4
#define SECTOR_BYTES (6 + 3 + 128)

static GByteArray *two_sectors(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 0, 250);

    sample_track(disk, 0)->sectors[1].seed = 256;
    return sample_td0(disk, "");
}

static GByteArray *patched(unsigned offset, uint8_t value)
{
    GByteArray *image = two_sectors();

    image->data[offset] = value;
    sample_seal_td0(image->data);
    return image;
}

static void test_write_protected(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 9, 2, 300);
    g_autoptr(Bench) b = bench_open(sample_td0(disk, "Hi"), SIO_DRIVE_AUTO);

    assert_disk(b->medium, disk);
    g_assert_cmpstr(info_of(b)->comment, ==, "Hi");
    g_assert_true(info_of(b)->read_only);
    g_assert_cmpint(write_sector(b, 0, 0, 1, 1, false), ==, SIO_WRITE_REFUSED);
    g_assert_cmpint(format_plain(b, 0, 0, 0, 9, 250), ==, SIO_WRITE_REFUSED);
}

static void test_signature_needs_its_crc(void)
{
    GByteArray *image = two_sectors();
    g_autoptr(Bench) b = NULL;
    g_autoptr(GError) error = NULL;

    image->data[10] ^= 1;
    assert_refused(copy_of(image), SIO_IMAGE_ERROR_UNSUPPORTED,
                   "*damaged Teledisk*another copy");

    /* With a version that there never was, only the letters are left. */
    image->data[4] = 0x90;
    b = bench_open(image, SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->format, ==, SIO_IMAGE_RAW);
    g_assert_null(
        sio_medium_open(&b->host, SIO_IMAGE_TD0, SIO_DRIVE_AUTO, &error));
    assert_matches(error->message,
                   "*not that of a Teledisk*like a raw image*auto");
}

static void test_invented_id_is_dropped(void)
{
    g_autoptr(Bench) b =
        bench_open(patched(FIRST_SECTOR + SECTOR_FLAGS, 0x40), SIO_DRIVE_AUTO);

    g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 1);
    assert_sector(b, 0, 0, 2, 256);
}

static void test_second_reading_is_dropped(void)
{
    GByteArray *image = patched(FIRST_SECTOR + SECTOR_BYTES + SECTOR_FLAGS, 1);
    g_autoptr(Bench) b = NULL;

    image->data[FIRST_SECTOR + SECTOR_BYTES + 2] = 1;
    b = bench_open(image, SIO_DRIVE_AUTO);
    g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 1);
}

static void test_unused_sector_is_filled(void)
{
    GByteArray *image = patched(FIRST_SECTOR + SECTOR_FLAGS, 0x10);
    g_autoptr(Bench) b = bench_open(
        g_byte_array_remove_range(image, FIRST_SECTOR + 6, SECTOR_BYTES - 6),
        SIO_DRIVE_AUTO);

    assert_sector(b, 0, 0, 1, 0xf6);
    assert_sector(b, 0, 0, 2, 256);
}

static void test_second_turn_is_dropped(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    SampleTrack *track = sample_track(disk, 0);
    g_autoptr(Bench) b = NULL;

    /* No flag says so. On a track with room for it, a twin is a real one. */
    memcpy(track->sectors + 9, track->sectors, 8 * sizeof(SampleSector));
    track->count = 17;
    sample_track(disk, 1)->sectors[8] = sample_track(disk, 1)->sectors[0];
    b = bench_open(sample_td0(disk, ""), SIO_DRIVE_AUTO);
    track->count = 9;
    assert_disk(b->medium, disk);
}

static void test_what_other_tools_open(void)
{
    g_autoptr(Bench) comment = bench_open(patched(22, 'x'), SIO_DRIVE_AUTO);
    g_autoptr(Bench) no_crc =
        bench_open(patched(FIRST_TRACK + 3, 0), SIO_DRIVE_AUTO);
    g_autoptr(Bench) rate = bench_open(patched(5, 3), SIO_DRIVE_AUTO);

    assert_warned(comment, "*comment*wrong CRC*");
    assert_sector(comment, 0, 0, 2, 256);
    assert_sector(no_crc, 0, 0, 2, 256);
    g_assert_cmpuint(info_of(rate)->kbps, ==, 500);
}

static void test_damage(void)
{
    const SioImageError damaged = SIO_IMAGE_ERROR_DAMAGED;

    assert_refused(patched(FIRST_TRACK + 1, 1), damaged, "*offset 23: *CRC");
    assert_refused(patched(FIRST_SECTOR + 20, 0), damaged, "*offset 33: *CRC");
    assert_refused(patched(FIRST_SECTOR + 8, 3), damaged,
                   "*offset 33: *expand*");
    assert_refused(patched(FIRST_SECTOR + 8, 1), damaged,
                   "*offset 33: *expand*");
    assert_refused(g_byte_array_set_size(two_sectors(), 100), damaged,
                   "*offset 35: the file ends inside a sector's data");
}

static void test_unsupported(void)
{
    assert_refused(patched(2, 1), SIO_IMAGE_ERROR_UNSUPPORTED, "*volume*");
}

/* The header of version 1.1, compressed and with no comment. */
static GByteArray *old_header(void)
{
    GByteArray *image = g_byte_array_new();

    g_byte_array_append(image, (const uint8_t *)"td\0\0\13\0\1\0\0\1\0", 12);
    sample_seal_td0(image->data);
    return image;
}

static void put_old_block(GByteArray *image, const uint16_t *codes,
                          unsigned count)
{
    sio_put(image, 3 * count, 2);
    for (unsigned i = 0; i + 1 < count; i += 2) {
        sio_put(image, codes[i] | codes[i + 1] << 12, 3);
    }
    if (count % 2) {
        sio_put(image, codes[count - 1], 2);
    }
}

/* One sector of 128 zeros, which are stored plain and have a CRC of 0. */
static GByteArray *old_image(uint16_t first_zero)
{
    const uint8_t track[] = { 1, 0, 0 };
    const uint16_t headers[] = {
        1, 0, 0, sio_crc16(0xa097, 0, track, 3) & 0xff, 0, 0, 1, 257, 0, 129, 0
    };
    /* The method and the data: 1 + 2 + ... + 15 + 9 zeros. Then the end. */
    uint16_t data[17] = { first_zero, [15] = 263, 0xff };
    GByteArray *image = old_header();

    for (unsigned i = 1; i < 15; i++) {
        data[i] = 255 + i;
    }
    put_old_block(image, headers, G_N_ELEMENTS(headers));
    put_old_block(image, data, G_N_ELEMENTS(data));
    return image;
}

static void test_old_compression(void)
{
    static const uint8_t paddings[] = { 0, 0x1a };

    for (unsigned i = 0; i < 2 * G_N_ELEMENTS(paddings); i++) {
        GByteArray *image = old_image(0);
        g_autoptr(Bench) b = NULL;

        sio_put_fill(image, paddings[i / 2], i % 2 * 69);
        b = bench_open(image, SIO_DRIVE_AUTO);
        g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 1);
        assert_sector(b, 0, 0, 1, 0);
    }
    assert_refused(old_image(256), SIO_IMAGE_ERROR_DAMAGED,
                   "*offset 33: *wrong code");
    assert_refused(g_byte_array_set_size(old_image(0), 45),
                   SIO_IMAGE_ERROR_DAMAGED, "*ends inside a sector's data");
}

/* Each block fills its table, and comes to 8 MB. */
static void test_old_compression_limit(void)
{
    GByteArray *image = old_header();
    uint16_t codes[4096] = { 0 };

    for (unsigned i = 1; i < G_N_ELEMENTS(codes); i++) {
        codes[i] = MIN(255 + i, 4095);
    }
    for (unsigned i = 0; i < 3; i++) {
        put_old_block(image, codes, G_N_ELEMENTS(codes));
    }
    assert_refused(image, SIO_IMAGE_ERROR_TOO_LARGE,
                   "*Teledisk*expands past*16 MiB");
}

static void test_expansion_limit(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(11, 2, 48, 7, 500);

    for (unsigned i = 0; i < disk->len * 48; i++) {
        sample_track(disk, i / 48)->sectors[i % 48].seed = 0;
    }
    assert_refused(sample_td0(disk, ""), SIO_IMAGE_ERROR_TOO_LARGE,
                   "*Teledisk*expands past*16 MiB");
}

static void test_compression_limit(void)
{
    GByteArray *plain = two_sectors();
    guint length = plain->len;

    g_byte_array_set_size(plain, KIB(16384) + 1);
    memset(plain->data + length, 0, plain->len - length);
    assert_refused(sample_compress_td0(plain), SIO_IMAGE_ERROR_TOO_LARGE,
                   "*Teledisk*expands past*16 MiB");
    g_byte_array_unref(plain);
}

/* Only a cut before or after the one track leaves a sound file. */
static void test_every_cut(void)
{
    for (unsigned length = 12; length < FIRST_SECTOR + 2 * SECTOR_BYTES;
         length++) {
        if (length != FIRST_TRACK) {
            assert_refused(g_byte_array_set_size(two_sectors(), length),
                           SIO_IMAGE_ERROR_DAMAGED, "*the file ends inside*");
        }
    }
}

void add_td0_tests(void)
{
    g_test_add_func("/td0/second-turn", test_second_turn_is_dropped);
    g_test_add_func("/td0/what-other-tools-open", test_what_other_tools_open);
    g_test_add_func("/td0/write-protected", test_write_protected);
    g_test_add_func("/td0/signature", test_signature_needs_its_crc);
    g_test_add_func("/td0/invented-id", test_invented_id_is_dropped);
    g_test_add_func("/td0/second-reading", test_second_reading_is_dropped);
    g_test_add_func("/td0/unused-sector", test_unused_sector_is_filled);
    g_test_add_func("/td0/damage", test_damage);
    g_test_add_func("/td0/unsupported", test_unsupported);
    g_test_add_func("/td0/old-compression", test_old_compression);
    g_test_add_func("/td0/old-compression-limit", test_old_compression_limit);
    g_test_add_func("/td0/expansion-limit", test_expansion_limit);
    g_test_add_func("/td0/compression-limit", test_compression_limit);
    g_test_add_func("/td0/every-cut", test_every_cut);
}
