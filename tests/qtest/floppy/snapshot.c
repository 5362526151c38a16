/*
 * The drive and its disk through savevm, loadvm and migration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

static void hmp(SioMachine *m, const char *command)
{
    g_autofree char *error = sio_machine_hmp(m, "%s", command);

    g_assert_cmpstr(error, ==, "");
}

static void test_loadvm(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,snapshot=on,file=%s",
                           put_file(m, "disk", sample_imd(disk, "")));

    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    hmp(m, "savevm then");
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1001), ENDS_WELL);
    sio_fd_seek(&fd, 5);
    sio_fd_expect(sio_fd_format(&fd, 5, 0, 9, 2, 0x50), ENDS_WELL);

    hmp(m, "loadvm then");
    assert_status(m, "position", "1");
    assert_reads_seed(&fd, 1, 0, 1, 1000);
    g_assert_false(disk_changed(&fd));
    sio_fd_seek(&fd, 5);
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_NO_MARK);
    sio_fd_expect(sio_fd_format(&fd, 5, 0, 9, 2, 0x50), ENDS_WELL);
}

static void test_held_track_migrates(SioMachine *m)
{
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(1440))));

    sio_fd_seek(&fd, 3);
    sio_fd_expect(sio_fd_format(&fd, 3, 1, 21, 2, 8), ENDS_WELL);

    /* The second time, it has not yet been put back on the disk. */
    sio_machine_migrate(m);
    sio_machine_migrate(m);
    assert_status(m, "held-tracks", "1");
    assert_reads_seed(&fd, 3, 1, 21, 0xf6);
    g_assert_false(disk_changed(&fd));
    sio_fd_expect(write_sector(&fd, 3, 1, 21, 1000), ENDS_PROTECTED);
}

static void test_uncommitted_write_migrates(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s", path);
    GByteArray *expected = sample_raw(KIB(1440));

    sample_fill(expected->data, 1024, 1000);
    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 00 00 01 02 02 1B FF");
    sio_fd_pio_write(&fd, expected->data, 700);
    sio_machine_migrate(m);
    sio_fd_pio_write(&fd, expected->data + 700, 324);
    sio_fd_expect(sio_fd_result(&fd), "40 80 00 ?? ?? ?? ??");
    assert_file_is(path, expected);
}

static void test_other_disk_at_the_destination(SioMachine *m)
{
    const char *state = sio_machine_file(m, "state");
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(1440))));

    sio_fd_seek(&fd, 1);
    sio_machine_save(m, state);
    put_file(m, "disk", sample_raw(KIB(1200)));
    sio_machine_load(m, state, m->now_ns);

    sio_fd_expect(sio_fd_command(&fd, "4A 00"), "00 00 00 01 00 ?? 02");
    g_assert_true(disk_changed(&fd));
    assert_status(m, "drive-type", "120");
}

/* The same size and format, with one byte that differs. */
static GByteArray *lookalike(void)
{
    GByteArray *raw = sample_raw(KIB(1440));

    raw->data[KIB(1000)] ^= 1;
    return raw;
}

static SioFd start_for_saving(SioMachine *m)
{
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(1440))));

    sio_fd_seek(&fd, 1);
    return fd;
}

static const char *resume_with_lookalike(SioMachine *m)
{
    const char *state = sio_machine_file(m, "state"), *path;

    sio_machine_save(m, state);
    path = put_file(m, "disk", lookalike());
    sio_machine_load(m, state, m->now_ns);
    return path;
}

static void test_lookalike_raises_the_line(SioMachine *m)
{
    SioFd fd = start_for_saving(m);

    resume_with_lookalike(m);
    sio_machine_migrate(m);
    g_assert_true(disk_changed(&fd));
    sio_fd_expect(write_sector(&fd, 2, 0, 1, 1000), ENDS_WELL);
    sio_machine_migrate(m);
    g_assert_false(disk_changed(&fd));
}

/* The seek clears the line before the guest has looked at it. */
static void test_lookalike_refuses_a_blind_write(SioMachine *m)
{
    SioFd fd = start_for_saving(m);
    const char *path;

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    path = resume_with_lookalike(m);
    sio_fd_select(&fd, 0);
    sio_machine_migrate(m);
    sio_fd_expect(write_sector(&fd, 2, 0, 1, 1000), ENDS_PROTECTED);
    g_assert_true(disk_changed(&fd));
    assert_file_is(path, lookalike());
}

static void test_lookalike_in_mid_write(SioMachine *m)
{
    SioFd fd = start_for_saving(m);
    uint8_t data[1024] = { 0 };
    const char *path;

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 01 00 01 02 02 1B FF");
    sio_fd_pio_write(&fd, data, 700);
    path = resume_with_lookalike(m);
    sio_fd_pio_write(&fd, data, 324);
    assert_failed(sio_fd_result(&fd));
    g_assert_cmphex(fd.result[1], !=, 0x80);
    g_assert_true(disk_changed(&fd));
    assert_file_is(path, lookalike());
}

/* Loading it makes the overlay shorter again, which block_resize may not. */
static void test_loadvm_resizes(SioMachine *m)
{
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,snapshot=on,file=%s",
                           put_file(m, "disk", sample_raw(1024)));
    g_autofree char *error = NULL;

    hmp(m, "stop");
    hmp(m, "savevm short");
    hmp(m, "cont");
    sio_fd_expect(write_sector(&fd, 0, 0, 9, 1000), ENDS_WELL);
    hmp(m, "stop");
    hmp(m, "loadvm short");
    hmp(m, "cont");
    assert_reads_seed(&fd, 0, 0, 9, 0);

    error = sio_machine_hmp(m, "block_resize disk 1M");
    assert_matches(error, "*'resize'*");
}

/* The offset of the drive's fields in a migration stream. */
static size_t find_fields(const GByteArray *stream)
{
    static const char name[] = "/superio-floppy\0\0\0\0\0\0\0\1";

    for (size_t at = 0; at + sizeof(name) < stream->len; at++) {
        if (!memcmp(stream->data + at, name, sizeof(name) - 1)) {
            return at + sizeof(name) - 1;
        }
    }
    g_assert_not_reached();
}

static void test_bad_state_is_refused(SioMachine *m)
{
    /* The type, the head, two times, the disk state's size, and its format. */
    static const unsigned offsets[] = { 0, 1, 5, 13, 21, 25 };
    const char *disk = put_file(m, "disk", sample_raw(KIB(360)));
    const char *good = sio_machine_file(m, "good");

    bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", disk);
    sio_machine_save(m, good);

    for (unsigned i = 0; i < ARRAY_SIZE(offsets); i++) {
        GByteArray *stream = get_file(good);
        g_autofree char *script = NULL;
        g_autofree char *message = NULL;

        stream->data[find_fields(stream) + offsets[i]] = 0x70;
        script =
            g_strdup_printf("$QTEST_QEMU_BINARY -display none -accel qtest "
                            "%s -incoming 'exec:cat %s'",
                            m->command_line, put_file(m, "bad", stream));
        g_assert_cmpint(WEXITSTATUS(system(script)), ==, 1);
        g_assert_true(g_file_get_contents(sio_machine_file(m, "stderr"),
                                          &message, NULL, NULL));
        assert_matches(message, "*superio-floppy*");
    }
}

/* A commit never shortens a file, so the old end of this one must not show. */
static void test_commit_shorter_image(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 1, 9, 2, 250);
    const char *path = put_file(m, "disk", sample_imd(disk, ""));
    SioFd fd =
        bench_start(m, SIO_FD_250K, "", "format=raw,snapshot=on,file=%s", path);

    sio_fd_expect(sio_fd_format(&fd, 0, 0, 4, 2, 0x50), ENDS_WELL);
    hmp(m, "commit disk");
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);
    assert_reads_seed(&fd, 0, 0, 4, 0xf6);
    assert_reads_seed(&fd, 2, 0, 9, sample_track(disk, 2)->sectors[8].seed);
}

/* A raw image's size is its geometry, so there the user has to be told. */
static void test_overlay_shrinks(SioMachine *m)
{
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,snapshot=on,file=%s",
                           put_file(m, "disk", sample_raw(KIB(180))));

    for (unsigned c = 0; c < 40; c++) {
        sio_fd_seek(&fd, c);
        sio_fd_expect(sio_fd_format(&fd, c, 0, 8, 2, 0x50), ENDS_WELL);
    }
    assert_warned(m, "fd: *after a commit, cut that file to 163840 bytes\n");
}

/* loadvm reverts the image first, and here fails before it gets to us. */
static void test_failed_loadvm(SioMachine *m)
{
    const char *image = sio_machine_file(m, "overlay");
    g_autofree char *error = NULL;
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(360))));

    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'blockdev-snapshot-sync', "
                             "'arguments': {'device': 'disk', "
                             "'snapshot-file': %s, 'format': 'qcow2'}}",
                             image);
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    hmp(m, "savevm then");
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1001), ENDS_WELL);
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=qcow2,file=%s -m 32", image);
    error = sio_machine_hmp(m, "loadvm then");
    g_assert_cmpstr(error, !=, "");
    hmp(m, "cont");
    sio_irq_init(m);
    sio_fd_init(&fd, SIO_FD_250K);
    assert_reads_seed(&fd, 1, 0, 1, 1000);
}

void add_snapshot_tests(void)
{
    bench_add("snapshot/loadvm", test_loadvm);
    bench_add("snapshot/held-track", test_held_track_migrates);
    bench_add("snapshot/uncommitted-write", test_uncommitted_write_migrates);
    bench_add("snapshot/other-disk", test_other_disk_at_the_destination);
    bench_add("snapshot/lookalike/line", test_lookalike_raises_the_line);
    bench_add("snapshot/lookalike/write", test_lookalike_refuses_a_blind_write);
    bench_add("snapshot/lookalike/mid-write", test_lookalike_in_mid_write);
    bench_add("snapshot/loadvm-resizes", test_loadvm_resizes);
    bench_add("snapshot/bad-state", test_bad_state_is_refused);
    bench_add("snapshot/commit-shorter", test_commit_shorter_image);
    bench_add("snapshot/overlay-shrinks", test_overlay_shrinks);
    bench_add("snapshot/failed-loadvm", test_failed_loadvm);
}
