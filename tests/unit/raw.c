/*
 * Raw images: their sizes, their tracks, and writes to them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

typedef struct Shape {
    uint32_t size;
    unsigned cylinders, heads, sectors, bytes, kbps;
    SioDriveType drive;
} Shape;

/* clang-format off */
static const Shape shapes[] = {
    {  163840, 40, 1,  8,  512,  250, SIO_DRIVE_360 },
    {  184320, 40, 1,  9,  512,  250, SIO_DRIVE_360 },
    {  327680, 40, 2,  8,  512,  250, SIO_DRIVE_360 },
    {  368640, 40, 2,  9,  512,  250, SIO_DRIVE_360 },
    {  409600, 40, 2, 10,  512,  250, SIO_DRIVE_360 },
    {  655360, 80, 2,  8,  512,  250, SIO_DRIVE_144 },
    {  737280, 80, 2,  9,  512,  250, SIO_DRIVE_144 },
    {  819200, 80, 2, 10,  512,  250, SIO_DRIVE_144 },
    {  839680, 82, 2, 10,  512,  250, SIO_DRIVE_144 },
    { 1228800, 80, 2, 15,  512,  500, SIO_DRIVE_120 },
    { 1261568, 77, 2,  8, 1024,  500, SIO_DRIVE_120 },
    { 1474560, 80, 2, 18,  512,  500, SIO_DRIVE_144 },
    { 1638400, 80, 2, 20,  512,  500, SIO_DRIVE_144 },
    { 1720320, 80, 2, 21,  512,  500, SIO_DRIVE_144 },
    { 1763328, 82, 2, 21,  512,  500, SIO_DRIVE_144 },
    { 1784832, 83, 2, 21,  512,  500, SIO_DRIVE_144 },
    { 2949120, 80, 2, 36,  512, 1000, SIO_DRIVE_288 },
    /* QEMU's own */
    {  430080, 42, 2, 10,  512,  250, SIO_DRIVE_360 },
    { 1146880, 80, 2, 14,  512,  250, SIO_DRIVE_144 },
    { 1966080, 80, 2, 24,  512,  500, SIO_DRIVE_144 },
    { 3932160, 80, 2, 48,  512, 1000, SIO_DRIVE_288 },
    /* Extra cylinders */
    { 1492992, 81, 2, 18,  512,  500, SIO_DRIVE_144 },
    { 1548288, 84, 2, 18,  512,  500, SIO_DRIVE_144 },
    {  377856, 41, 2,  9,  512,  250, SIO_DRIVE_360 },
    /* A trailer */
    { 1474660, 80, 2, 18,  512,  500, SIO_DRIVE_144 },
    {  741376, 80, 2,  9,  512,  250, SIO_DRIVE_144 },
    /* The start of a disk */
    {       0, 80, 2, 18,  512,  500, SIO_DRIVE_144 },
    {     512, 80, 2, 18,  512,  500, SIO_DRIVE_144 },
    {  741888, 80, 2, 18,  512,  500, SIO_DRIVE_144 },
    { 2000001, 80, 2, 36,  512, 1000, SIO_DRIVE_288 },
};
/* clang-format on */

/* A sector must read as the file's bytes at @offset, or as zeros past them. */
static void assert_maps(Bench *b, const SioTrack *track, SioSectorId id,
                        uint32_t offset)
{
    const GByteArray *file = b->file->bytes;
    uint32_t size = sio_sector_size(id.n);
    uint8_t got[16384], expected[16384] = { 0 };
    unsigned index = index_of(track, id.r);

    if (offset < file->len) {
        memcpy(expected, file->data + offset, MIN(size, file->len - offset));
    }
    g_assert_true(sio_sector_id_equal(track->records[index].id, id));
    g_assert_true(sio_track_read(track, index, got, size));
    g_assert_cmpmem(got, size, expected, size);
}

static void assert_shape(Bench *b, const Shape *shape)
{
    uint32_t offset = 0;

    g_assert_cmpint(info_of(b)->drive, ==, shape->drive);
    g_assert_true(info_of(b)->fits);
    for (unsigned i = 0; i < shape->cylinders * shape->heads; i++) {
        unsigned c = i / shape->heads, h = i % shape->heads;
        const SioTrack *track = track_at(b, c, h);

        g_assert_cmpuint(track->count, ==, shape->sectors);
        g_assert_cmpuint(track->layout.rate_kbps, ==, shape->kbps);
        for (unsigned r = 1; r <= shape->sectors; r++) {
            assert_maps(b, track,
                        (SioSectorId){ c, h, r, shape->bytes == 512 ? 2 : 3 },
                        offset);
            offset += shape->bytes;
        }
    }
    g_assert_null(track_at(b, shape->cylinders, 0));
    g_assert_true(shape->heads == 2 || !track_at(b, 0, 1));
}

static void test_size(const void *data)
{
    const Shape *shape = data;
    g_autoptr(Bench) b = bench_open(sample_raw(shape->size), SIO_DRIVE_AUTO);

    assert_shape(b, shape);
    g_assert_cmpuint(b->file->bytes->len, ==, shape->size);

    /* Even on a track that is too full, a write spares the next sector. */
    g_assert_cmpint(write_sector(b, 0, 0, 1, 1000, false), ==, SIO_WRITE_OK);
    assert_sector(b, 0, 0, 1, 1000);
    assert_shape(b, shape);
}

static void test_bpb(void)
{
    /* What the BPB says, and then what the disk is. */
    static const struct {
        unsigned cylinders, heads, sectors;
        Shape shape;
    } cases[] = {
        { 80, 1, 9, { 368640, 80, 1, 9, 512, 250, SIO_DRIVE_144 } },
        { 80, 2, 9, { 1474560, 80, 2, 18, 512, 500, SIO_DRIVE_144 } },
        { 80, 2, 9, { 512, 80, 2, 9, 512, 250, SIO_DRIVE_144 } },
        { 40, 2, 9, { 100000, 40, 2, 9, 512, 250, SIO_DRIVE_360 } },
        { 2, 2, 18, { 50000, 3, 2, 18, 512, 500, SIO_DRIVE_144 } },
        { 70, 2, 16, { 512, 70, 2, 16, 512, 500, SIO_DRIVE_120 } },
        { 20, 16, 63, { 512, 80, 2, 18, 512, 500, SIO_DRIVE_144 } },
        { 200, 2, 9, { 512, 80, 2, 18, 512, 500, SIO_DRIVE_144 } },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        GByteArray *raw = sample_raw(cases[i].shape.size);
        g_autoptr(Bench) b = NULL;

        sample_set_bpb(raw, cases[i].cylinders, cases[i].heads,
                       cases[i].sectors);
        b = bench_open(raw, SIO_DRIVE_AUTO);
        assert_shape(b, &cases[i].shape);
    }
}

static void test_start_of_the_drives_own_disk(void)
{
    static const Shape own[] = {
        { 512, 40, 2, 9, 512, 250, SIO_DRIVE_360 },
        { 512, 80, 2, 9, 512, 250, SIO_DRIVE_720 },
        { 512, 80, 2, 15, 512, 500, SIO_DRIVE_120 },
        { 512, 80, 2, 36, 512, 1000, SIO_DRIVE_288 },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(own); i++) {
        g_autoptr(Bench) b = bench_open(sample_raw(512), own[i].drive);

        assert_shape(b, &own[i]);
    }
}

static void test_too_large(void)
{
    assert_refused(sample_raw(3100000), SIO_IMAGE_ERROR_TOO_LARGE,
                   "*3100000 bytes*2.88M*");
    assert_refused(
        g_byte_array_new_take(g_malloc0(KIB(16384) + 1), KIB(16384) + 1),
        SIO_IMAGE_ERROR_TOO_LARGE, "*limit*16 MiB");
}

static void test_dmf_interleave(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(1720320), SIO_DRIVE_AUTO);
    const SioRecord *records = track_at(b, 3, 1)->records;

    g_assert_cmpuint(records[1].id.r, ==, 12);
    g_assert_cmpuint(records[2].id.r, ==, 2);
    g_assert_cmpuint(records[19].id.r, ==, 21);
    g_assert_cmpuint(records[20].id.r, ==, 11);
    g_assert_cmpuint(records[1].id_pos - records[0].id_pos, ==, 574 + 8);
}

/* An XDF file has a tiny disk, of eight sectors, where the second FAT is. */
static GByteArray *xdf_file(unsigned blocks, const uint8_t (*runs)[4])
{
    GByteArray *raw = sample_raw(80 * blocks * 512);
    GByteArray small = { 0 };

    while ((*runs)[2] != 1) {
        runs++;
    }
    small.data = raw->data + (*runs)[0] * 512;
    sample_set_bpb(&small, 1, 1, 8);
    sample_set_bpb(raw, 80, 2, blocks / 2);
    return raw;
}

/* @order lists head and N; @runs list block, head, first R and count. */
static void check_xdf(unsigned blocks, SioDriveType drive, const char *order,
                      const uint8_t (*runs)[4])
{
    g_autoptr(Bench) b = bench_open(xdf_file(blocks, runs), SIO_DRIVE_AUTO);

    g_assert_cmpint(info_of(b)->drive, ==, drive);
    for (; (*runs)[3]; runs++) {
        for (unsigned i = 0; i < (*runs)[3]; i++) {
            assert_maps(b, track_at(b, 0, (*runs)[1]),
                        (SioSectorId){ 0, (*runs)[1], (*runs)[2] + i, 2 },
                        ((*runs)[0] + i) * 512);
        }
    }
    for (unsigned c = 1; c < 80; c++) {
        uint32_t offset = c * blocks * 512;

        for (const char *at = order; *at; at += 2) {
            unsigned head = at[0] - '0', n = at[1] - '0';

            /* No sector may overlap another, wherever the skew puts it. */
            g_assert_cmpint(write_sector(b, c, head, 0x80 + n, offset, false),
                            ==, SIO_WRITE_OK);
            assert_sector(b, c, head, 0x80 + n, offset);
            assert_maps(b, track_at(b, c, head),
                        (SioSectorId){ c, head, 0x80 + n, n }, offset);
            offset += sio_sector_size(n);
        }
        g_assert_cmpuint(track_at(b, c, 1)->count, ==, strlen(order) / 4);
    }
}

static void test_xdf(void)
{
    check_xdf(46, SIO_DRIVE_144, "0304160212061413",
              (const uint8_t[][4]){ { 0, 0, 0x81, 11 },
                                    { 11, 1, 0x81, 1 },
                                    { 12, 0, 1, 8 },
                                    { 23, 1, 0x82, 14 },
                                    { 42, 1, 0x90, 4 },
                                    { 0 } });
    check_xdf(38, SIO_DRIVE_120, "030612021613",
              (const uint8_t[][4]){ { 0, 0, 0x81, 8 },
                                    { 8, 1, 0x81, 2 },
                                    { 10, 0, 1, 8 },
                                    { 19, 1, 0x83, 14 },
                                    { 0 } });
}

/* The formats that xdfcopy numbers 2, 3 and 4 */
static void test_denser_xdf(void)
{
    check_xdf(92, SIO_DRIVE_288, "0304050713141517",
              (const uint8_t[][4]){ { 0, 0, 0x81, 23 },
                                    { 23, 0, 1, 8 },
                                    { 45, 0, 0x98, 6 },
                                    { 51, 1, 0x81, 8 },
                                    { 64, 1, 0x8a, 28 },
                                    { 0 } });
    check_xdf(48, SIO_DRIVE_144, "05160615",
              (const uint8_t[][4]){ { 0, 0, 0x81, 12 },
                                    { 12, 1, 0x81, 1 },
                                    { 13, 0, 1, 8 },
                                    { 25, 1, 0x82, 14 },
                                    { 44, 1, 0x91, 4 },
                                    { 0 } });
    check_xdf(96, SIO_DRIVE_288, "06170716",
              (const uint8_t[][4]){ { 0, 0, 0x81, 22 },
                                    { 22, 0, 1, 8 },
                                    { 43, 0, 0x97, 9 },
                                    { 52, 1, 0x81, 5 },
                                    { 62, 1, 0x86, 34 },
                                    { 0 } });
}

/* QEMU's own controller takes plain disks of XXDF's sizes. */
static void test_xxdf_needs_its_small_disk(void)
{
    for (unsigned sectors = 24; sectors <= 48; sectors *= 2) {
        GByteArray *raw = sample_raw(160 * sectors * 512);
        g_autoptr(Bench) b = NULL;

        sample_set_bpb(raw, 80, 2, sectors);
        b = bench_open(raw, SIO_DRIVE_AUTO);
        g_assert_cmpuint(track_at(b, 1, 0)->count, ==, sectors);
    }
}

static void test_other_drives(void)
{
    g_autoptr(Bench) wide = bench_open(sample_raw(KIB(360)), SIO_DRIVE_120);
    g_autoptr(Bench) narrow = bench_open(sample_raw(KIB(720)), SIO_DRIVE_360);
    g_autoptr(Bench) dense = bench_open(sample_raw(KIB(1440)), SIO_DRIVE_720);
    g_autoptr(Bench) slow = bench_open(sample_raw(KIB(1200)), SIO_DRIVE_144);

    g_assert_true(info_of(wide)->fits);
    g_assert_cmpuint(track_at(wide, 78, 0)->records[0].id.c, ==, 39);
    g_assert_null(track_at(wide, 77, 0));

    g_assert_false(info_of(narrow)->fits);
    g_assert_cmpuint(track_at(narrow, 3, 0)->records[0].id.c, ==, 6);
    g_assert_false(info_of(dense)->fits);
    g_assert_false(info_of(slow)->fits);
}

static void test_one_request_a_command(void)
{
    g_autoptr(GByteArray) expected = sample_raw(KIB(1440));
    g_autoptr(Bench) b = bench_open(copy_of(expected), SIO_DRIVE_AUTO);

    for (unsigned i = 3; i < 30; i++) {
        uint8_t *sector = expected->data + (36 + i) * 512;

        sample_fill(sector, 512, 1000 + i);
        sio_medium_write(b->medium, 1, i / 18, i % 18, sector, 512, false);
    }
    g_assert_cmpuint(b->writes, ==, 0);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->writes, ==, 1);
    assert_file_is(b, expected);
}

static void test_write_keeps_buffers(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(1440)), SIO_DRIVE_AUTO);
    uintptr_t written = (uintptr_t)track_at(b, 1, 0)->records[3].data;
    uintptr_t other = (uintptr_t)track_at(b, 1, 0)->records[4].data;
    const SioRecord *records;
    uint8_t sector[512];

    sample_fill(sector, sizeof(sector), 1000);
    sio_medium_write(b->medium, 1, 0, 3, sector, sizeof(sector), false);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);

    records = track_at(b, 1, 0)->records;
    g_assert_cmphex((uintptr_t)records[3].data, ==, written);
    g_assert_cmphex((uintptr_t)records[4].data, ==, other);
    g_assert_cmpmem(records[3].data, records[3].stored, sector, sizeof(sector));
}

static void test_short_image_grows(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(1024), SIO_DRIVE_AUTO);

    g_assert_cmpint(write_sector(b, 0, 0, 2, 1000, false), ==, SIO_WRITE_OK);
    g_assert_cmpuint(b->file->bytes->len, ==, 1024);

    /* This sector ends where a 720K image does. */
    b->fixed_size = true;
    g_assert_cmpint(write_sector(b, 39, 1, 18, 1001, false), ==,
                    SIO_WRITE_REFUSED);
    assert_warned(b, "*backend cannot*");
    assert_sector(b, 39, 1, 18, 0);

    b->fixed_size = false;
    g_assert_cmpint(write_sector(b, 39, 1, 18, 1001, false), ==, SIO_WRITE_OK);
    bench_reopen(b);
    assert_sector(b, 0, 0, 2, 1000);
    assert_sector(b, 39, 1, 18, 1001);
}

static void test_trailer_is_kept(void)
{
    g_autoptr(GByteArray) expected = sample_raw(KIB(360) + 100);
    g_autoptr(Bench) b = bench_open(copy_of(expected), SIO_DRIVE_AUTO);

    write_sector(b, 39, 1, 9, 1000, false);
    format_plain(b, 40, 40, 0, 9, 250);
    format_plain(b, 40, 40, 1, 9, 250);
    sample_fill(expected->data + KIB(360) - 512, 512, 1000);
    assert_file_is(b, expected);
}

static void test_deleted_data_is_refused(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(0), SIO_DRIVE_AUTO);

    g_assert_cmpint(write_sector(b, 0, 0, 1, 1000, true), ==,
                    SIO_WRITE_REFUSED);
    assert_warned(b, "*raw image cannot hold deleted data*IMD*");
    assert_sector(b, 0, 0, 1, 0);
    g_assert_cmpuint(b->writes, ==, 0);
}

static void test_later_sectors_are_checked_too(void)
{
    g_autoptr(GByteArray) expected = sample_raw(KIB(1440));
    g_autoptr(Bench) b = bench_open(copy_of(expected), SIO_DRIVE_AUTO);
    uint8_t other[1024] = { 0 };

    sample_fill(expected->data, 512, 1000);
    sio_medium_write(b->medium, 0, 0, 0, expected->data, 512, false);
    g_assert_cmpint(sio_medium_write(b->medium, 0, 0, 1, other, 512, true), ==,
                    SIO_WRITE_REFUSED);
    g_assert_cmpint(sio_medium_write(b->medium, 0, 0, 1, other, 1024, false),
                    ==, SIO_WRITE_REFUSED);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
    assert_file_is(b, expected);
}

static void test_signature_is_refused(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);

    for (int format = SIO_IMAGE_IMD; format < SIO_IMAGE__MAX; format++) {
        g_autoptr(GByteArray) other = sample_image(disk, format);
        g_autoptr(Bench) b = bench_open(sample_raw(KIB(160)), SIO_DRIVE_AUTO);
        g_autoptr(SioMedium) named =
            sio_medium_open(&b->host, SIO_IMAGE_RAW, SIO_DRIVE_AUTO, NULL);

        sio_medium_write(b->medium, 0, 0, 0, other->data, 512, false);
        g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_REFUSED);
        assert_warned(b, "*image-format=raw*");
        g_assert_cmpuint(b->writes, ==, 0);

        sio_medium_write(named, 0, 0, 0, other->data, 512, false);
        g_assert_cmpint(sio_medium_commit(named), ==, SIO_WRITE_OK);
    }
}

static void test_unreadable_block(void)
{
    g_autoptr(Bench) b = bench_new(sample_raw(KIB(360)));
    uint8_t buf[512];

    b->bad_block = 9 + 3;
    bench_reopen(b);
    assert_warned(b, "cannot read the image*");
    g_assert_false(sio_track_read(track_at(b, 0, 1), 3, buf, 512));
    assert_maps(b, track_at(b, 0, 1), (SioSectorId){ 0, 1, 3, 2 }, 11 * 512);
    assert_maps(b, track_at(b, 0, 1), (SioSectorId){ 0, 1, 5, 2 }, 13 * 512);

    /* Writing its neighbours must not put our zeros in the file. */
    memcpy(buf, b->file->bytes->data + 12 * 512, 512);
    sio_medium_write(b->medium, 0, 1, 2, buf, 512, false);
    sio_medium_write(b->medium, 0, 1, 4, buf, 512, false);
    g_assert_cmpint(sio_medium_commit(b->medium), ==, SIO_WRITE_OK);
    g_assert_cmpmem(b->file->bytes->data + 12 * 512, 512, buf, 512);
}

static void test_write_error_rolls_back(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(360)), SIO_DRIVE_AUTO);

    write_sector(b, 1, 0, 1, 1000, false);
    b->changes_left = 0;
    g_assert_cmpint(write_sector(b, 1, 0, 1, 1001, false), ==,
                    SIO_WRITE_HOST_ERROR);
    g_assert_cmpint(format_plain(b, 1, 1, 0, 9, 250), ==, SIO_WRITE_HOST_ERROR);
    assert_sector(b, 1, 0, 1, 1000);
}

static void test_short_xdf(void)
{
    GByteArray *raw = sample_raw(100000);
    g_autoptr(Bench) b = NULL;

    sample_set_bpb(raw, 80, 2, 23);
    b = bench_open(raw, SIO_DRIVE_AUTO);
    assert_maps(b, track_at(b, 1, 0), (SioSectorId){ 1, 0, 0x83, 3 }, 46 * 512);
}

void add_raw_tests(void)
{
    g_test_add_func("/raw/denser-xdf", test_denser_xdf);
    g_test_add_func("/raw/xxdf-or-plain", test_xxdf_needs_its_small_disk);
    for (unsigned i = 0; i < G_N_ELEMENTS(shapes); i++) {
        g_autofree char *path = g_strdup_printf("/raw/size/%u", shapes[i].size);

        g_test_add_data_func(path, &shapes[i], test_size);
    }
    g_test_add_func("/raw/bpb", test_bpb);
    g_test_add_func("/raw/own-disk", test_start_of_the_drives_own_disk);
    g_test_add_func("/raw/too-large", test_too_large);
    g_test_add_func("/raw/dmf", test_dmf_interleave);
    g_test_add_func("/raw/xdf", test_xdf);
    g_test_add_func("/raw/other-drives", test_other_drives);
    g_test_add_func("/raw/one-request", test_one_request_a_command);
    g_test_add_func("/raw/write-keeps-buffers", test_write_keeps_buffers);
    g_test_add_func("/raw/short-image-grows", test_short_image_grows);
    g_test_add_func("/raw/trailer", test_trailer_is_kept);
    g_test_add_func("/raw/deleted", test_deleted_data_is_refused);
    g_test_add_func("/raw/later-sectors", test_later_sectors_are_checked_too);
    g_test_add_func("/raw/signature", test_signature_is_refused);
    g_test_add_func("/raw/unreadable", test_unreadable_block);
    g_test_add_func("/raw/write-error", test_write_error_rolls_back);
    g_test_add_func("/raw/short-xdf", test_short_xdf);
}
