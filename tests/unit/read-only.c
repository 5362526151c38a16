/*
 * CopyQM, SaveDskF, DiskDupe, FDI, PSI, PRI, HxC MFM and TransCopy images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "../../hw/superio/media/bytes.h"
#include "read-only-samples.h"
#include "support.h"

#define RANDOM_DISKS 40

/* With a text, which may have zeros in it, as its data. */
#define CHUNK(out, name, text) \
    sample_put_chunk(out, name, text, sizeof(text) - 1)

#define assert_damaged(image, pattern) \
    assert_refused(image, SIO_IMAGE_ERROR_DAMAGED, pattern)

static void test_random_disks(const void *data)
{
    SioImageFormat format = GPOINTER_TO_INT(data);
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);

    for (unsigned i = 0; i < RANDOM_DISKS; i++) {
        g_autoptr(SampleDisk) disk = sample_read_only_disk(rand, format);
        g_autoptr(Bench) b =
            bench_new(sample_read_only_image(rand, disk, format));

        b->whole_blocks = i % 2;
        bench_reopen(b);
        g_assert_cmpint(info_of(b)->format, ==, format);
        g_assert_cmpstr(b->file->warnings->str, ==, "");
        assert_disk(b->medium, disk);
        g_assert_cmpint(format_plain(b, 0, 0, 0, 9, 250), ==,
                        SIO_WRITE_REFUSED);
    }
}

/* Wherever it is cut, past its signature, the user is told. */
static void test_cut_short(const void *data)
{
    SioImageFormat format = GPOINTER_TO_INT(data);
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);
    g_autoptr(SampleDisk) disk = format == SIO_IMAGE_DISKDUPE ?
                                     sample_disk(40, 2, 9, 2, 250) :
                                     sample_disk(2, 1, 9, 2, 250);
    g_autoptr(GByteArray) whole = sample_read_only_image(rand, disk, format);

    for (uint32_t size = format == SIO_IMAGE_TRANSCOPY ? 0x705 : 32;
         size < whole->len - 3; size += size / 4) {
        g_autoptr(Bench) b =
            bench_new(g_byte_array_set_size(copy_of(whole), size));
        g_autoptr(GError) error = NULL;

        b->medium =
            sio_medium_open(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, &error);
        if (b->medium) {
            assert_warned(b, "*DiskDupe image is cut short*");
        } else {
            assert_matches(error->message,
                           "damaged * image at offset *: the file ends *");
        }
    }
}

/* Only the geometry, or the cells, may decide: the headers' rates are wrong. */
static void test_drives(const void *data)
{
    static const struct {
        unsigned cylinders, sectors, kbps;
        SioDriveType drive;
    } cases[] = {
        { 40, 9, 250, SIO_DRIVE_360 },
        { 80, 9, 250, SIO_DRIVE_144 },
        { 80, 18, 500, SIO_DRIVE_144 },
    };
    SioImageFormat format = GPOINTER_TO_INT(data);
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(SampleDisk) disk = sample_disk(
            cases[i].cylinders, format == SIO_IMAGE_DISKDUPE ? 2 : 1,
            cases[i].sectors, 2, cases[i].kbps);
        g_autoptr(Bench) b =
            bench_open(format == SIO_IMAGE_SAVEDSKF ?
                           sample_savedskf(disk, false) :
                           sample_read_only_image(rand, disk, format),
                       SIO_DRIVE_AUTO);

        g_assert_cmpint(info_of(b)->drive, ==, cases[i].drive);
        g_assert_cmpuint(info_of(b)->kbps, ==, cases[i].kbps);
        assert_sector(b, cases[i].cylinders - 1, info_of(b)->heads - 1, 1,
                      disk->len * 256);
    }
}

/* A 40-cylinder disk that an 80-cylinder drive has read with single steps. */
static void test_doubled_tracks(const void *data)
{
    SioImageFormat format = GPOINTER_TO_INT(data);
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);
    g_autoptr(SampleDisk) disk = sample_disk(84, 1, 2, 2, 250);
    g_autoptr(Bench) b = NULL;

    for (unsigned c = 0; c < disk->len; c++) {
        SampleTrack *track = sample_track(disk, c);

        track->count = c < 80 ? 2 : 0;
        track->sectors[0].id.c = track->sectors[1].id.c = c / 2;
    }
    b = bench_open(sample_read_only_image(rand, disk, format), SIO_DRIVE_AUTO);
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_360);
    g_assert_cmpuint(track_at(b, 39, 0)->records[0].id.c, ==, 39);
    assert_sector(b, 39, 0, 1, 79 * 256);
}

/* Takes @image, a file in @format, and changes a byte but no checksum. */
static GByteArray *patch(GByteArray *image, SioImageFormat format,
                         unsigned offset, uint8_t value)
{
    image->data[offset] = value;
    sample_seal(image, format);
    return image;
}

#define UNSEALED SIO_IMAGE_RAW

static void test_copyqm(void)
{
    const SioImageFormat cqm = SIO_IMAGE_COPYQM;
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    GByteArray *image = sample_copyqm(disk, "Hi");
    g_autoptr(Bench) b = NULL;

    /* Sectors from C1h, at 2:1, and each cylinder skewed by one. */
    patch(patch(patch(image, cqm, 0x71, 0xc0), cqm, 0x74, 2), cqm, 0x75, 1);
    b = bench_open(image, SIO_DRIVE_AUTO);
    g_assert_cmpstr(info_of(b)->comment, ==, "Hi");
    for (unsigned i = 0; i < 9; i++) {
        g_assert_cmphex(track_at(b, 0, 0)->records[i].id.r, ==,
                        0xc0 + "162738495"[i] - '0');
        g_assert_cmphex(track_at(b, 1, 0)->records[i].id.r, ==,
                        0xc0 + "516273849"[i] - '0');
    }
    assert_sector(b, 1, 0, 0xc6, 2 * 256 + 5);

    assert_damaged(patch(sample_copyqm(disk, ""), UNSEALED, 0x20, 1),
                   "damaged CopyQM image at offset 132: *checksum");
    assert_damaged(patch(sample_copyqm(disk, ""), UNSEALED, 0x100, 1),
                   "*offset 92: the sectors have the wrong CRC");
    assert_damaged(patch(sample_copyqm(disk, ""), cqm, 0x5b, 200),
                   "*offset 3: no disk has 200 cylinders*");
}

static void test_savedskf(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autoptr(Bench) b = bench_open(
        patch(sample_savedskf(disk, false), UNSEALED, 100, 1), SIO_DRIVE_AUTO);

    g_assert_cmpstr(info_of(b)->comment, ==, "Hi");
    assert_warned(b, "*SaveDskF*checksum*");
    assert_sector(b, 1, 0, 9, 2 * 256 + 8);

    assert_damaged(patch(sample_savedskf(disk, false), UNSEALED, 0x22, 19),
                   "damaged SaveDskF image at offset 34: *19 sectors");
    assert_damaged(patch(sample_savedskf(disk, false), UNSEALED, 0x26, 9),
                   "*offset 38: *inside the header");
    assert_damaged(patch(sample_savedskf(disk, false), UNSEALED, 0x1a, 3),
                   "*offset 24: no disk has*3 heads*");
    assert_damaged(patch(sample_savedskf(disk, true), UNSEALED, 43, 0xff),
                   "*offset 43: *wrong code");
}

/* The first form has no offsets, and a header of one sector. */
static void test_old_savedskf(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autoptr(GByteArray) flat = sample_flat(disk);
    GByteArray *image = g_byte_array_set_size(sample_savedskf(disk, false), 36);
    g_autoptr(Bench) b = NULL;

    image->data[1] = 0x58;
    sio_put_fill(image, 0, 512 - image->len);
    b = bench_open(g_byte_array_append(image, flat->data, flat->len),
                   SIO_DRIVE_AUTO);
    assert_disk(b->medium, disk);
}

/* The table has 3,839 strings, and noise goes through it ten times here. */
static void test_savedskf_reuses_codes(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(6, 2, 9, 2, 250);
    g_autoptr(Bench) b = NULL;

    for (unsigned i = 0; i < disk->len; i++) {
        sample_track(disk, i)->sectors[2].seed = 0xf6;
        sample_track(disk, i)->sectors[5].seed = 1000;
    }
    b = bench_open(sample_savedskf(disk, true), SIO_DRIVE_AUTO);
    g_assert_cmpstr(b->file->warnings->str, ==, "");
    assert_disk(b->medium, disk);
}

static void test_diskdupe(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(80, 2, 15, 2, 500);
    GByteArray *image = sample_diskdupe(disk);
    g_autoptr(Bench) b = NULL;

    /* With no map the tracks are in order, and may stop after any. */
    memset(image->data + 100, 0, 160 * 6);
    b = bench_open(g_byte_array_set_size(image, 4 * 15 * 512), SIO_DRIVE_AUTO);
    g_assert_cmpstr(b->file->warnings->str, ==, "");
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_120);
    assert_sector(b, 1, 0, 15, 3 * 256 + 14);
    assert_sector(b, 1, 1, 1, 0);

    assert_damaged(patch(sample_diskdupe(disk), UNSEALED, 10, 5),
                   "damaged DiskDupe image at offset 10: *type 5");
}

static void test_fdi(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(77, 2, 8, 3, 500);
    g_autoptr(Bench) b = bench_open(sample_fdi(disk), SIO_DRIVE_AUTO);

    g_assert_cmpstr(info_of(b)->geometry, ==, "1.23M");
    g_assert_cmpint(info_of(b)->drive, ==, SIO_DRIVE_120);
    assert_disk(b->medium, disk);

    assert_damaged(patch(sample_fdi(disk), UNSEALED, 0x1c, 76),
                   "damaged PC-98 FDI image at offset 12: *1245184 bytes*");
    assert_damaged(patch(sample_fdi(disk), UNSEALED, 0x18, 8),
                   "*offset 16: no disk has*8 heads*");
}

/* Takes @image, a PSI or PRI file, and lets more chunks follow its last. */
static GByteArray *without_end(GByteArray *image)
{
    return g_byte_array_set_size(image, image->len - 12);
}

static GByteArray *with_end(GByteArray *image)
{
    CHUNK(image, "END ", "");
    return image;
}

static void test_psi_weak_bits(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 0, 250);
    GByteArray *image = without_end(sample_psi(disk));
    uint8_t first[128], next[128], varied[128] = { 0 };
    const uint8_t mask[128] = { [1] = 0x0f, [2] = 0x81 };
    g_autoptr(Bench) b = NULL, twin = NULL;

    sample_put_chunk(image, "WEAK", mask, sizeof(mask));
    CHUNK(image, "TIME", "\0\0\4\0");
    twin = bench_open(copy_of(with_end(image)), SIO_DRIVE_AUTO);
    b = bench_open(image, SIO_DRIVE_AUTO);
    sample_fill(first, sizeof(first), 256);

    /* A migration between two reads changes nothing. */
    for (unsigned turn = 0; turn < 6; turn++) {
        uint8_t expected[128];

        g_assert_false(sio_track_read(track_at(twin, 0, 0), 0, expected, 128));
        g_assert_false(sio_track_read(track_at(b, 0, 0), 0, next, 128));
        g_assert_cmpmem(next, 128, expected, 128);
        for (unsigned i = 0; i < 128; i++) {
            varied[i] |= first[i] ^ next[i];
        }
        bench_migrate(b);
    }
    g_assert_cmpmem(varied, 128, mask, 128);
}

static void test_psi_positions(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 10, 2, 250);
    g_autoptr(Bench) b = NULL;
    const SioTrack *track;

    /* Out of order, and on a track that is longer than 6,250 bytes. */
    for (unsigned i = 0; i < 10; i++) {
        sample_track(disk, 0)->sectors[i].position = 100 + (i + 3) % 10 * 640;
    }
    sample_track(disk, 1)->sectors[0].position = 3000;
    b = bench_open(sample_psi(disk), SIO_DRIVE_AUTO);
    g_assert_cmpstr(info_of(b)->comment, ==, "Hi");
    track = track_at(b, 0, 0);
    for (unsigned i = 0; i < 10; i++) {
        g_assert_cmpuint(track->records[i].id.r, ==, (i + 7) % 10 + 1);
        g_assert_cmpuint(track->records[i].id_pos, ==, 97 + i * 640);
    }
    g_assert_cmpuint(track->length, >, 6250);

    /* One position alone is of no use. */
    g_assert_cmpuint(track_at(b, 1, 0)->records[0].id_pos, ==, 158);
}

static GByteArray *pce_file(const char *name, const char *header)
{
    GByteArray *image = g_byte_array_new();

    sample_put_chunk(image, name, header, 4);
    return image;
}

#define PSI_WITH(name, text) pce_with("PSI ", name, text, sizeof(text) - 1, 1)
#define PRI_WITH(name, text) pce_with("PRI ", name, text, sizeof(text) - 1, 1)

/* A file whose header is followed by @count such chunks, from offset 16. */
static GByteArray *pce_with(const char *format, const char *name,
                            const char *data, size_t length, unsigned count)
{
    GByteArray *image = pce_file(format, "\0\0\2\0");

    while (count--) {
        sample_put_chunk(image, name, data, length);
    }
    return with_end(image);
}

static void test_psi_damage(void)
{
    assert_damaged(patch(PSI_WITH("TEXT", "Hi"), UNSEALED, 24, 0),
                   "damaged PSI image at offset 16: *wrong CRC");
    assert_damaged(PSI_WITH("SECT", "\0"),
                   "*offset 16: *\"SECT\" is too short");
    assert_damaged(PSI_WITH("SECT", "\1\0\0\1\2\0\1\0"),
                   "*offset 16: *cylinder 256, head 0");
    assert_damaged(PSI_WITH("DATA", "\0"), "*offset 16: *before the first*");
    assert_damaged(pce_with("PSI ", "SECT", "\0\0\0\1\2\0\1\0", 8, 256),
                   "*offset 5116: *more than 255 sectors");
    assert_refused(with_end(pce_file("PSI ", "\0\1\2\0")),
                   SIO_IMAGE_ERROR_UNSUPPORTED, "*PSI image of version 1");
    assert_refused(with_end(pce_file("PSI ", "\0\0\3\0")),
                   SIO_IMAGE_ERROR_UNSUPPORTED, "*GCR");
    assert_refused(pce_with("PSI ", "SECT", "\0\0\0\1\x80\0\3\0", 8, 513),
                   SIO_IMAGE_ERROR_TOO_LARGE, "*PSI*expands past*16 MiB");
}

static void test_psi_mixed_encodings(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 0, 250);
    GByteArray *image = without_end(sample_psi(disk));
    g_autoptr(Bench) b = NULL;

    CHUNK(image, "IBMF", "\0\0\2\0\0\0");
    b = bench_open(with_end(image), SIO_DRIVE_AUTO);
    assert_warned(b, "*FM and MFM sectors on one track*");
    g_assert_cmpuint(track_at(b, 0, 0)->count, ==, 1);
}

static void test_pri_weak_cells(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 2, 250);
    GByteArray *image = without_end(sample_pri(disk));
    uint8_t data[512], expected[512];
    g_autoptr(Bench) b = NULL;
    bool varied = false;

    /* Cell 1000h starts the track's byte 256; the data starts at byte 206. */
    CHUNK(image, "WEAK", "\0\0\x10\0\xff\xff\xff\xff");
    b = bench_open(with_end(image), SIO_DRIVE_AUTO);
    sample_fill(expected, sizeof(expected), 256);
    for (unsigned turn = 0; turn < 4; turn++) {
        sio_track_read_on(track_at(b, 0, 0), 0, data, 512, turn);
        g_assert_cmpmem(data, 50, expected, 50);
        g_assert_cmpmem(data + 52, 460, expected + 52, 460);
        varied |= turn && memcmp(data + 50, expected + 50, 2);
        memcpy(expected + 50, data + 50, 2);
    }
    g_assert_true(varied);
    assert_sector(b, 0, 0, 2, 257);
}

static void test_pri_damage(void)
{
    assert_damaged(PRI_WITH("TRAK", "\0\0\0\0\0\0\0\2\0\1\0\0\0\0\0\0"),
                   "damaged PRI image at offset 16: *head 2");
    assert_damaged(PRI_WITH("TRAK", "\0\0\0\0\0\0\0\0\1\0\0\0\0\0\0\0"),
                   "*offset 16: no track has 16777216 cells");
    assert_damaged(PRI_WITH("WEAK", ""), "*offset 16: *before the first*");
    assert_refused(
        pce_with("PRI ", "TRAK", "\0\0\0\0\0\0\0\0\0\x0f\0\0\0\0\0\0", 16, 200),
        SIO_IMAGE_ERROR_TOO_LARGE, "*PRI*expands past*16 MiB");
}

static void test_hxc_mfm_damage(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 1, 2, 250);

    assert_damaged(patch(sample_hxc_mfm(disk, false), UNSEALED, 0x09, 3),
                   "damaged HxC MFM image at offset 7: *3 heads");
    assert_damaged(patch(sample_hxc_mfm(disk, false), UNSEALED, 0x12, 1),
                   "*ends before the table of tracks");
    assert_damaged(patch(sample_hxc_mfm(disk, false), UNSEALED, 0x15, 2),
                   "*offset 19: *head 2");
    assert_damaged(patch(sample_hxc_mfm(disk, false), UNSEALED, 0x19, 0x80),
                   "*offset 19: no track has 17179969184 cells");
}

static void test_transcopy(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 1, 1, 2, 250);
    GByteArray *image = sample_transcopy(disk);
    g_autoptr(Bench) b = NULL;

    memset(image->data + 0x505 + 4, 0x33, 2); /* cylinder 1 is not there */
    b = bench_open(image, SIO_DRIVE_AUTO);
    g_assert_cmpstr(info_of(b)->comment, ==, "Hi");
    g_assert_null(track_at(b, 1, 0));
    assert_sector(b, 2, 0, 1, 3 * 256);

    assert_damaged(patch(sample_transcopy(disk), UNSEALED, 0x309, 0x10),
                   "damaged TransCopy image at offset *: *before a track");
}

static void add_for_format(SioImageFormat format, const char *name,
                           GTestDataFunc test)
{
    g_autofree char *path =
        g_strdup_printf("/%s/%s", sio_image_format_name(format), name);

    g_test_add_data_func(path, GINT_TO_POINTER(format), test);
}

void add_read_only_tests(void)
{
    for (SioImageFormat format = 0; format < SIO_IMAGE__MAX; format++) {
        if (sample_is_read_only(format)) {
            add_for_format(format, "random-disks", test_random_disks);
            add_for_format(format, "cut-short", test_cut_short);
            add_for_format(format, "drives", test_drives);
        }
    }
    add_for_format(SIO_IMAGE_PSI, "doubled-tracks", test_doubled_tracks);
    add_for_format(SIO_IMAGE_PRI, "doubled-tracks", test_doubled_tracks);
    add_for_format(SIO_IMAGE_HXC_MFM, "doubled-tracks", test_doubled_tracks);
    add_for_format(SIO_IMAGE_TRANSCOPY, "doubled-tracks", test_doubled_tracks);

    g_test_add_func("/copyqm/header", test_copyqm);
    g_test_add_func("/savedskf/header", test_savedskf);
    g_test_add_func("/savedskf/old", test_old_savedskf);
    g_test_add_func("/savedskf/reused-codes", test_savedskf_reuses_codes);
    g_test_add_func("/diskdupe/header", test_diskdupe);
    g_test_add_func("/fdi/header", test_fdi);
    g_test_add_func("/psi/weak-bits", test_psi_weak_bits);
    g_test_add_func("/psi/positions", test_psi_positions);
    g_test_add_func("/psi/damage", test_psi_damage);
    g_test_add_func("/psi/mixed-encodings", test_psi_mixed_encodings);
    g_test_add_func("/pri/weak-cells", test_pri_weak_cells);
    g_test_add_func("/pri/damage", test_pri_damage);
    g_test_add_func("/mfm/damage", test_hxc_mfm_damage);
    g_test_add_func("/tc/header", test_transcopy);
}
