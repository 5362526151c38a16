/*
 * Files that are no raw images, and raw images that resemble them
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

#define START(text) text, sizeof(text) - 1
#define GZIP "\x1f\x8b\x08"
#define SCP "SCP\x19\x30\x03\x00\xa7\x01\x00\x00\x00"
#define KRYOFLUX "\x0d\x04\x20\x00name=KryoFlux, sck=24027428.57"
#define ZEROS "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"

typedef struct Header {
    const char *bytes;
    size_t length;
    const char *message;
    bool on_disks; /* a whole disk that starts so is a disk */
} Header;

static const Header headers[] = {
    { START(GZIP), "*gzip*superio-image convert FILE FILE.img", true },
    { START("PK\3\4"), "*zip or IMZ*superio-image convert FILE FILE.img",
      true },
    { START("PK\3\4track00.0.raw"), "*zip*convert FILE FILE.86f", true },
    { START("BZh91AY&SY"), "*bzip2*unpack it", true },
    { START("\n\n<!DOCTYPE html>"), "*web page*download", true },
    { START("version https://git-lfs.github.com"), "*LFS*download", true },
    { START("CQ\x14"), "*damaged CopyQM*another copy", true },
    { START("\xaa\x59\xf9"), "*damaged SaveDskF*another copy", true },
    { START(SCP), "*SuperCard Pro*superio-image convert FILE FILE.86f" },
    { START("MAMEFLOPPYIMAGE"), "*MFI*superio-image convert FILE FILE.86f" },
    { START(KRYOFLUX), "*one track of a KryoFlux*convert DIRECTORY" },
    { START("MESSFLOPPYIMAGE"), "*MFI image of the old layout*another" },
    { START("QFI\xfb"), "*qcow2*not with format=raw" },
    { START("ACT Apricot disk image"), "*ApriDisk*another program" },
    { START(ZEROS "\0\0\0\0\0\0\0\0\0\0\0\x20\xb0\x52\x05\0\xb0\x02\0\0"),
      "*D88*another program" },
};

static GByteArray *starting_with(const char *bytes, size_t length, size_t size)
{
    GByteArray *file = g_byte_array_new_take(g_malloc0(size), size);

    memcpy(file->data, bytes, length);
    return file;
}

static void test_named(void)
{
    static const size_t sizes[] = { 131, KIB(200), KIB(4100), KIB(17000) };

    for (const Header *h = headers; h < headers + G_N_ELEMENTS(headers); h++) {
        g_autoptr(Bench) b = bench_new(starting_with(h->bytes, h->length, 900));

        for (unsigned i = 0; i < G_N_ELEMENTS(sizes); i++) {
            assert_refused(starting_with(h->bytes, h->length, sizes[i]),
                           SIO_IMAGE_ERROR_UNSUPPORTED, h->message);
        }
        b->medium =
            sio_medium_open(&b->host, SIO_IMAGE_RAW, SIO_DRIVE_AUTO, NULL);
        g_assert_nonnull(b->medium);
        g_assert_cmpstr(b->file->warnings->str, ==, "");
    }
}

static void test_whole_disks(void)
{
    GByteArray *gzip = starting_with(START(GZIP), KIB(360));
    GByteArray *zip = starting_with(START("PK\3\4"), KIB(360));

    for (const Header *h = headers; h < headers + G_N_ELEMENTS(headers); h++) {
        GByteArray *file = starting_with(h->bytes, h->length, KIB(360));
        g_autoptr(Bench) b = NULL;

        if (h->on_disks) {
            b = bench_open(file, SIO_DRIVE_AUTO);
            g_assert_cmpstr(b->file->warnings->str, ==, "");
        } else {
            assert_refused(file, SIO_IMAGE_ERROR_UNSUPPORTED, h->message);
        }
    }

    /* These end as archives do: with a length, and with the directory's end. */
    memcpy(gzip->data + gzip->len - 4, "\x00\x80\x16\x00", 4);
    assert_refused(gzip, SIO_IMAGE_ERROR_UNSUPPORTED, "*gzip");
    memcpy(zip->data + zip->len - 22, "PK\5\6", 4);
    assert_refused(zip, SIO_IMAGE_ERROR_UNSUPPORTED, "*zip");
}

static void test_resemblance(void)
{
    static const char *const starts[] = {
        "SCP 86-DOS boot",
        "BZh is not enough",
        "\x5a\xa5\x90\x90",
        "\xaa\x59\x90",
        "IM",
        "\r\nHello",
        "PSI is a letter",
    };

    for (unsigned i = 0; i < 2 * G_N_ELEMENTS(starts); i++) {
        GByteArray *file = sample_raw(i % 2 ? KIB(360) : 512);
        g_autoptr(Bench) b = NULL;

        memcpy(file->data, starts[i / 2], strlen(starts[i / 2]));
        b = bench_open(file, SIO_DRIVE_AUTO);
        g_assert_cmpint(info_of(b)->format, ==, SIO_IMAGE_RAW);
        g_assert_cmpint(b->file->warnings->len > 0, ==, i < 8 && i % 2 == 0);
    }
}

static const char *path_for_test;

static const char *test_path(SioHost *host)
{
    return path_for_test;
}

static void test_commands(void)
{
    static const struct {
        const char *bytes;
        size_t length;
        const char *path, *command;
    } cases[] = {
        { START(SCP), "x.scp", "x.scp x.86f" },
        { START(SCP), "a.b/DISK", "a.b/DISK a.b/DISK.86f" },
        { START(SCP), "-x.SCP", "./-x.SCP ./-x.86f" },
        { START(SCP), "my disk.scp", "'my disk.scp' 'my disk.86f'" },
        { START(GZIP), "x.imd.gz", "x.imd.gz x.imd" },
        { START(GZIP), "x.scp.gz", "x.scp.gz x.86f" },
        { START(GZIP), "x.img", "x.img x.img.img" },
        { START("PK\3\4"), "dos6.22.imz", "dos6.22.imz dos6.22.img" },
        { START(KRYOFLUX), "/a/v1.0/t00.0.raw", "/a/v1.0 /a/v1.0.86f" },
    };

    for (unsigned i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Bench) b =
            bench_new(starting_with(cases[i].bytes, cases[i].length, 1000));
        g_autoptr(GError) error = NULL;
        const char *lead = "superio-image convert ";

        b->host.path = test_path;
        path_for_test = cases[i].path;
        g_assert_null(
            sio_medium_open(&b->host, SIO_IMAGE_AUTO, SIO_DRIVE_AUTO, &error));
        g_assert_cmpstr(strstr(error->message, lead) + strlen(lead), ==,
                        cases[i].command);
    }
}

static SioWriteResult write_block(Bench *b, unsigned position, unsigned index,
                                  const uint8_t *data)
{
    sio_medium_write(b->medium, position, 0, index, data, 512, false);
    return sio_medium_commit(b->medium);
}

/* The write is saved and outlasts a migration, and the user is told. */
static void test_guest_writes_a_signature(void)
{
    for (unsigned i = 0; i < 2 * G_N_ELEMENTS(headers); i++) {
        const Header *h = &headers[i / 2];
        bool whole = i % 2;
        g_autoptr(GByteArray) sector = starting_with(h->bytes, h->length, 512);
        g_autoptr(Bench) b =
            bench_open(sample_raw(whole ? KIB(160) : 1024), SIO_DRIVE_AUTO);

        g_assert_cmpint(write_block(b, 0, 0, sector->data), ==, SIO_WRITE_OK);
        g_assert_cmpmem(b->file->bytes->data, 512, sector->data, 512);
        assert_warned(b, whole && h->on_disks ? "" : "*give image-format=raw*");
        bench_migrate(b);
        g_assert_cmpmem(track_at(b, 0, 0)->records[0].data, 512, sector->data,
                        512);
    }
}

/* Such a file would open as another disk, however many writes it takes. */
static void test_guest_cannot_forge(void)
{
    g_autoptr(Bench) b = bench_open(sample_raw(KIB(160)), SIO_DRIVE_AUTO);
    uint8_t first[512] = { 0x5a, 0xa5, [0x103] = 1 };
    uint8_t second[512] = { [0x106] = 0x40 }, mfm[512] = "HXCMFM";

    g_assert_cmpint(write_block(b, 0, 0, mfm), ==, SIO_WRITE_REFUSED);
    g_assert_cmpint(write_block(b, 0, 0, first), ==, SIO_WRITE_OK);
    g_assert_cmpint(write_block(b, 0, 1, second), ==, SIO_WRITE_REFUSED);
    bench_reopen(b);
    g_assert_cmpint(info_of(b)->format, ==, SIO_IMAGE_RAW);
}

void add_foreign_tests(void)
{
    g_test_add_func("/foreign/named", test_named);
    g_test_add_func("/foreign/whole-disks", test_whole_disks);
    g_test_add_func("/foreign/resemblance", test_resemblance);
    g_test_add_func("/foreign/commands", test_commands);
    g_test_add_func("/foreign/forgery", test_guest_cannot_forge);
    g_test_add_func("/foreign/guest-signature", test_guest_writes_a_signature);
}
