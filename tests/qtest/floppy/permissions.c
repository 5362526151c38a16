/*
 * The drive among the block layer's other users: jobs, exports and migration
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

/* Its length is no multiple of 512, and a write to sector 1 makes it grow. */
static GByteArray *growing_imd(void)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);

    sample_track(disk, 0)->sectors[0].seed = 0;
    return sample_imd(disk, "");
}

/* As libvirt copies a disk, and migrates one that is not shared. */
static void check_mirror(SioMachine *m, GByteArray *image)
{
    const char *path = put_file(m, "disk", image);
    const char *copy = sio_machine_file(m, "copy");
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);

    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'drive-mirror', 'arguments': "
                             "{'device': 'disk', 'target': %s, "
                             "'format': 'raw', 'sync': 'full'}}",
                             copy);
    qtest_qmp_eventwait(m->qts, "BLOCK_JOB_READY");
    sio_fd_expect(write_sector(&fd, 1, 0, 2, 1001), ENDS_WELL);
    qtest_qmp_assert_success(m->qts, "{'execute': 'block-job-complete', "
                                     "'arguments': {'device': 'disk'}}");
    qtest_qmp_eventwait(m->qts, "BLOCK_JOB_COMPLETED");
    sio_fd_expect(write_sector(&fd, 1, 0, 3, 1002), ENDS_WELL);
    g_assert_false(disk_changed(&fd));
    assert_warned(m, "");
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", copy);
    assert_reads_seed(&fd, 0, 0, 1, 1000);
    assert_reads_seed(&fd, 1, 0, 2, 1001);
    assert_reads_seed(&fd, 1, 0, 3, 1002);
}

static void test_mirror_raw(SioMachine *m)
{
    check_mirror(m, sample_raw(KIB(360)));
}

static void test_mirror_imd(SioMachine *m)
{
    check_mirror(m, growing_imd());
}

/* An export fixes the image's size for as long as it lasts. */
static void test_export(SioMachine *m)
{
    const char *path = put_file(m, "disk", growing_imd());
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);

    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'nbd-server-start', 'arguments': "
                             "{'addr': {'type': 'unix', 'data': "
                             "{'path': %s}}}}",
                             sio_machine_file(m, "socket"));
    qtest_qmp_assert_success(m->qts, "{'execute': 'nbd-server-add', "
                                     "'arguments': {'device': 'disk'}}");
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_PROTECTED);
    assert_file_is(path, growing_imd());

    qtest_qmp_assert_success(m->qts, "{'execute': 'nbd-server-stop'}");
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
}

/* QEMU gives an incoming machine's permissions only to drives with a disk. */
static void test_first_disk_after_migration(SioMachine *m)
{
    const char *path = put_file(m, "disk", growing_imd());
    SioFd fd = bench_start(m, SIO_FD_250K, "", "media=disk");

    sio_machine_migrate(m);
    change(m, path);
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1001), ENDS_WELL);
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);
    assert_reads_seed(&fd, 0, 0, 1, 1000);
}

/* This takes the image away with no word to the drive. */
static void test_drive_del(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);

    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);
    g_free(sio_machine_hmp(m, "drive_del disk"));
    assert_failed(write_sector(&fd, 1, 0, 1, 1000));
    assert_file_is(path, sample_raw(KIB(360)));
}

/* The image stays drained until the job is finalized. */
static void test_pending_mirror(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);

    qtest_qmp_assert_success(m->qts,
                             "{'execute': 'drive-mirror', 'arguments': "
                             "{'device': 'disk', 'target': %s, 'sync': 'full', "
                             "'format': 'raw', 'auto-finalize': false}}",
                             sio_machine_file(m, "copy"));
    qtest_qmp_eventwait(m->qts, "BLOCK_JOB_READY");
    qtest_qmp_assert_success(m->qts, "{'execute': 'block-job-complete', "
                                     "'arguments': {'device': 'disk'}}");
    qtest_qmp_eventwait(m->qts, "BLOCK_JOB_PENDING");

    qtest_memset(m->qts, SIO_8237_BUFFER, 0x5a, 512);
    sio_8237_start(m, 2, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_send(&fd, "45 00 00 00 01 02 09 1B FF");
    qtest_qmp_assert_success(
        m->qts, "{'execute': 'job-finalize', 'arguments': {'id': 'disk'}}");
    sio_fd_expect(sio_fd_result(&fd), ENDS_WELL);
    assert_reads_seed(&fd, 0, 0, 1, 0x5a);
}

static bool status_is(SioMachine *m, const char *name)
{
    g_autofree char *status = sio_machine_hmp(m, "info status");

    return strstr(status, name);
}

/* The next disk must not inherit the state of one that a migration left. */
static void test_eject_after_migration(SioMachine *m)
{
    const char *next = put_file(m, "next", sample_raw(KIB(360)));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(KIB(360))));

    qtest_qmp_assert_success(m->qts, "{'execute': 'migrate', 'arguments': "
                                     "{'uri': 'exec:cat >/dev/null'}}");
    while (!status_is(m, "postmigrate")) {
        g_usleep(1000);
    }
    eject(m);
    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    change(m, next);
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
}

void add_permission_tests(void)
{
    bench_add("permissions/mirror-raw", test_mirror_raw);
    bench_add("permissions/mirror-imd", test_mirror_imd);
    bench_add("permissions/export", test_export);
    bench_add("permissions/first-disk", test_first_disk_after_migration);
    bench_add("permissions/drive-del", test_drive_del);
    bench_add("permissions/pending-mirror", test_pending_mirror);
    bench_add("permissions/eject-after-migration", test_eject_after_migration);
}
