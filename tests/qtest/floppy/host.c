/*
 * The block layer under an image: overlays, limits and errors
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

/* A write to its first sector makes the file grow. */
static GByteArray *short_imd(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);

    sample_track(disk, 0)->sectors[0].seed = 0;
    return sample_imd(disk, "");
}

static void test_read_only(SioMachine *m)
{
    const char *path = put_file(m, "disk", short_imd());
    SioFd fd =
        bench_start(m, SIO_FD_250K, "", "format=raw,readonly=on,file=%s", path);

    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_PROTECTED);
    sio_fd_expect(sio_fd_format(&fd, 1, 0, 9, 2, 0x50), ENDS_PROTECTED);
    assert_reads_seed(&fd, 1, 0, 1, 512);
    assert_file_is(path, short_imd());
}

static void test_snapshot_option(SioMachine *m)
{
    const char *path = put_file(m, "disk", short_imd());
    SioFd fd =
        bench_start(m, SIO_FD_250K, "", "format=raw,snapshot=on,file=%s", path);

    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    sio_fd_expect(write_sector(&fd, 1, 0, 9, 1001), ENDS_WELL);
    assert_reads_seed(&fd, 0, 0, 1, 1000);
    sio_machine_stop(m);
    assert_file_is(path, short_imd());
}

/* A copy of a file that QEMU has open is what a kill would leave. */
static void test_overlay_survives_a_kill(SioMachine *m)
{
    const char *base = put_file(m, "base", short_imd());
    const char *overlay = sio_machine_file(m, "overlay"), *copy;
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", base);

    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'blockdev-snapshot-sync', "
                             "'arguments': {'device': 'disk', "
                             "'snapshot-file': %s, 'format': 'qcow2'}}",
                             overlay);
    for (unsigned c = 2; c-- > 0;) {
        /* In place, and then with growth. */
        sio_fd_expect(write_sector(&fd, c, 0, 1, 1000 + c), ENDS_WELL);
        copy = put_file(m, c ? "first" : "second", get_file(overlay));
        sio_machine_stop(m);

        overlay = copy;
        fd = bench_start(m, SIO_FD_250K, "", "format=qcow2,file=%s", overlay);
        assert_reads_seed(&fd, c, 0, 1, 1000 + c);
        assert_reads_seed(&fd, 1, 0, 9, 512 + 8);
    }
    assert_file_is(base, short_imd());
}

static void test_backend_cannot_grow(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(1024));
    SioFd fd =
        bench_start(m, SIO_FD_500K, "", "format=raw,size=1024,file=%s", path);

    sio_fd_expect(write_sector(&fd, 0, 0, 3, 1000), ENDS_PROTECTED);
    assert_warned(m, "fd: *change size*backend cannot*\n");
    assert_reads_seed(&fd, 0, 0, 3, 0);
    assert_file_is(path, sample_raw(1024));
    sio_fd_expect(write_sector(&fd, 0, 0, 2, 1000), ENDS_WELL);
}

static SioFd start_failing(SioMachine *m, SioFdRate rate, const char *path,
                           const char *event, int error, const char *more)
{
    g_autofree char *rule =
        g_strdup_printf("[inject-error]\nevent = \"%s\"\nerrno = \"%d\"\n%s\n",
                        event, error, more);
    const char *rules = sio_machine_file(m, "rules");

    g_assert_true(g_file_set_contents(rules, rule, -1, NULL));
    return bench_start(m, rate, "", "format=raw,file=blkdebug:%s:%s", rules,
                       path);
}

static void test_write_error(SioMachine *m)
{
    g_autoptr(GByteArray) raw = sample_raw(KIB(1440));
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    SioFd fd = start_failing(m, SIO_FD_500K, path, "write_aio", ENOSPC,
                             "sector = \"2\"\niotype = \"write\"");
    uint8_t data[512] = { 0 };

    for (int i = 0; i < 18; i++) {
        memcpy(&data[4 * i], (uint8_t[]){ 0, 0, i + 1, 2 }, 4);
    }
    assert_failed(write_sector(&fd, 0, 0, 3, 1000));
    assert_failed(sio_fd_format(&fd, 0, 0, 18, 2, 0x6c));
    sio_fd_set_non_dma(&fd, true);
    assert_failed(sio_fd_pio_out(&fd, data, 512, "45 00 00 00 03 02 03 1B FF"));
    g_assert_cmphex(fd.result[1], !=, 0x80);
    sio_fd_expect(sio_fd_pio_out(&fd, data, 4 * 18, "4D 00 02 12 6C F6"),
                  "40 20 20 ?? ?? ?? ??");
    sio_fd_set_non_dma(&fd, false);

    assert_warned(m,
                  "fd: cannot write to the image: No space left on device\n");
    assert_reads(&fd, 0, 0, 3, raw->data + 1024);
    assert_file_is(path, sample_raw(KIB(1440)));
    sio_fd_expect(write_sector(&fd, 0, 0, 4, 1000), ENDS_WELL);
}

static void test_error_in_the_journal(SioMachine *m)
{
    const char *path = put_file(m, "disk", short_imd());
    SioFd fd = start_failing(m, SIO_FD_250K, path, "write_aio", ENOSPC,
                             "once = \"on\"\niotype = \"write\"");

    assert_failed(write_sector(&fd, 0, 0, 1, 1000));
    assert_reads_seed(&fd, 0, 0, 1, 0);
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);
    assert_reads_seed(&fd, 0, 0, 1, 1000);
    assert_reads_seed(&fd, 1, 0, 9, 512 + 8);
}

static void test_read_error(SioMachine *m)
{
    g_autoptr(GByteArray) raw = sample_raw(KIB(1440));
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    SioFd fd = start_failing(m, SIO_FD_500K, path, "read_aio", EIO,
                             "sector = \"40\"\niotype = \"read\"");
    uint8_t data[512];

    assert_reads(&fd, 1, 0, 4, raw->data + 39 * 512);
    sio_fd_expect(sio_fd_dma_in(&fd, data, 512, "46 00 01 00 05 02 12 1B FF"),
                  "40 20 20 01 00 05 02");
    assert_reads(&fd, 1, 0, 6, raw->data + 41 * 512);
    sio_fd_set_non_dma(&fd, true);
    sio_fd_expect(sio_fd_pio_in(&fd, data, 512, "46 00 01 00 05 02 05 1B FF"),
                  "40 20 20 01 00 05 02");
    assert_warned(m, "fd: cannot read the image: Input/output error\n");
}

static void test_unreadable_imd(SioMachine *m)
{
    const char *path = put_file(m, "disk", short_imd());
    SioFd fd = start_failing(m, SIO_FD_250K, path, "read_aio", EIO,
                             "sector = \"3\"\niotype = \"read\"");

    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_NO_MARK);
    assert_failed(sio_fd_format(&fd, 0, 0, 9, 2, 0x50));
    assert_warned(m, "fd: cannot read the image*\n");
    assert_file_is(path, short_imd());
}

static void test_shared_image(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd =
        bench_start(m, SIO_FD_250K, "share-rw=on", "format=raw,file=%s", path);
    GByteArray *later = sample_raw(KIB(360));

    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sample_fill(later->data, 512, 1000);
    put_file(m, "disk", later);
    sio_fd_select(&fd, 0);
    assert_reads_seed(&fd, 0, 0, 1, 1000);
}

static char *try_resize(SioMachine *m, unsigned size)
{
    return sio_machine_hmp(m, "block_resize disk %uB", size);
}

/* As with QEMU's own drive, and in its words. */
static void test_resize_is_refused(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    g_autofree char *error = NULL;

    bench_start(m, SIO_FD_500K, "", "format=raw,file=%s", path);
    error = try_resize(m, KIB(1024));
    assert_matches(error, "*'resize'*");
    assert_file_is(path, sample_raw(KIB(1440)));
}

static void test_shared_image_is_resized(SioMachine *m)
{
    SioFd fd = bench_start(m, SIO_FD_250K, "share-rw=on", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(720))));
    g_autofree char *error = try_resize(m, KIB(1440));

    g_assert_cmpstr(error, ==, "");
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    assert_reads_seed(&fd, 79, 1, 18, 0);
}

/* QEMU guards a file whose format it guessed against becoming a qcow2 one. */
static void test_guessed_format(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "file=%s", path);
    const uint8_t header[512] = { 'Q', 'F', 'I', 0xfb, 0, 0, 0, 3 };

    sio_fd_expect(
        sio_fd_dma_out(&fd, header, 512, "45 00 00 00 01 02 09 1B FF"),
        ENDS_PROTECTED);
    assert_warned(m, "fd: *give format=raw\n");
    assert_file_is(path, sample_raw(KIB(360)));
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);
    sio_fd_expect(
        sio_fd_dma_out(&fd, header, 512, "45 00 00 00 01 02 09 1B FF"),
        ENDS_WELL);
    assert_reads(&fd, 0, 0, 1, header);
    assert_warned(m, "*next time, give image-format=raw\n");
}

static void test_read_error_passes(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    /* The first write moves the error to a sector past the end. */
    SioFd fd = start_failing(
        m, SIO_FD_250K, path, "read_aio", EIO,
        "sector = \"1\"\niotype = \"read\"\nstate = \"1\"\n"
        "[set-state]\nevent = \"write_aio\"\nnew_state = \"2\"\n"
        "[inject-error]\nevent = \"read_aio\"\nsector = \"9999\"\nstate = \"2\"");
    g_autoptr(GByteArray) raw = sample_raw(1024);
    uint8_t data[512];

    assert_failed(sio_fd_dma_in(&fd, data, 512, "46 00 00 00 02 02 09 1B FF"));
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    sio_fd_recalibrate(&fd);
    assert_reads(&fd, 0, 0, 2, raw->data + 512);
}

void add_host_tests(void)
{
    bench_add("host/read-only", test_read_only);
    bench_add("host/snapshot-option", test_snapshot_option);
    bench_add("host/overlay", test_overlay_survives_a_kill);
    bench_add("host/cannot-grow", test_backend_cannot_grow);
    bench_add("host/write-error", test_write_error);
    bench_add("host/journal-error", test_error_in_the_journal);
    bench_add("host/read-error", test_read_error);
    bench_add("host/unreadable-imd", test_unreadable_imd);
    bench_add("host/shared", test_shared_image);
    bench_add("host/resize-refused", test_resize_is_refused);
    bench_add("host/resized", test_shared_image_is_resized);
    bench_add("host/guessed-format", test_guessed_format);
    bench_add("host/read-error-passes", test_read_error_passes);
}
