/*
 * Changing the disk
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

static SioFd start(SioMachine *m, const char **path)
{
    *path = put_file(m, "first", sample_raw(KIB(1440)));
    return bench_start(m, SIO_FD_500K, "", "format=raw,file=%s", *path);
}

/* An install set: an ordinary disk, and then DMF or XDF. */
static void test_geometry_follows(SioMachine *m)
{
    g_autoptr(GByteArray) raw = sample_raw(1884160);
    uint8_t sector[8192];
    const char *first;
    SioFd fd = start(m, &first);

    assert_reads(&fd, 1, 0, 1, raw->data + 36 * 512);

    change(m, put_file(m, "dmf", sample_raw(1720320)));
    assert_reads(&fd, 1, 0, 21, raw->data + 62 * 512);
    assert_status(m, "geometry", "DMF");

    change(m, put_file(m, "xdf", sample_raw(1884160)));
    sio_fd_expect(sio_fd_dma_in(&fd, sector, sizeof(sector),
                                "46 00 01 00 86 06 FF 0A FF"),
                  ENDS_WELL);
    g_assert_cmpmem(sector, 8192, raw->data + (46 + 24) * 512, 8192);
}

static unsigned cmos_drives(SioMachine *m)
{
    sio_outb(m, 0x70, 0x10);
    return sio_inb(m, 0x71);
}

static void test_auto_drive_follows(SioMachine *m)
{
    const char *first;
    SioFd fd = start(m, &first);

    change(m, put_file(m, "ed", sample_raw(KIB(2880))));
    assert_status(m, "drive-type", "288");
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_NO_MARK);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_1M);
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);

    g_assert_cmphex(cmos_drives(m), ==, 0x40);
    sio_machine_reset(m);
    g_assert_cmphex(cmos_drives(m), ==, 0x50);

    eject(m);
    assert_status(m, "drive-type", "288");
}

/* QEMU's own empty drive is of this type too. */
static void test_empty_drive_takes_any_small_disk(SioMachine *m)
{
    const char *first;

    start(m, &first);
    eject(m);
    assert_status(m, "drive-type", "144");
    sio_machine_reset(m);
    g_assert_cmphex(cmos_drives(m), ==, 0x50);

    change(m, put_file(m, "dmf", sample_raw(1720320)));
    assert_status(m, "drive-type", "288");
    change(m, put_file(m, "ed", sample_raw(KIB(2880))));
    change(m, first);
    assert_status(m, "drive-type", "288");
    assert_warned(m, "");

    /* A boot sector that asks the BIOS for its geometry needs this. */
    sio_machine_reset(m);
    g_assert_cmphex(cmos_drives(m), ==, 0x40);
}

static void test_unsuitable_disk_draws_a_warning(SioMachine *m)
{
    const char *state = sio_machine_file(m, "state");
    const char *first;

    start(m, &first);
    change(m, put_file(m, "dd", sample_raw(KIB(720))));
    change(m, put_file(m, "360", sample_raw(KIB(360))));
    assert_warned(m, "");
    change(m, put_file(m, "first", sample_raw(KIB(1200))));
    assert_warned(m, "fd: *as type 144*needs type 120*drive-type=120\n");

    /* The guest still knows the old type after a migration. */
    sio_machine_save(m, state);
    sio_machine_load(m, state, m->now_ns);
    eject(m);
    assert_status(m, "drive-type", "144");
}

static void test_change_line(SioMachine *m)
{
    const char *first;
    SioFd fd = start(m, &first);

    sio_fd_seek(&fd, 1);
    g_assert_false(disk_changed(&fd));
    eject(m);
    sio_fd_seek(&fd, 2);
    g_assert_true(disk_changed(&fd));
    change(m, first);
    g_assert_true(disk_changed(&fd));
    sio_fd_seek(&fd, 3);
    g_assert_false(disk_changed(&fd));
}

static void test_damaged_disk_is_refused(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    const char *first;
    SioFd fd = start(m, &first);
    g_autofree char *error = try_change(
        m, put_file(m, "cut",
                    g_byte_array_set_size(sample_dsk(disk, true), 6000)));

    assert_matches(error, "fd: damaged Extended DSK image at offset 5120: *");
    assert_status(m, "format", NULL);

    change(m, put_file(m, "whole", sample_dsk(disk, true)));
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    assert_reads_seed(&fd, 1, 0, 1, 512);
}

static void test_change_in_mid_write(SioMachine *m)
{
    const char *first, *second = put_file(m, "second", sample_raw(KIB(1440)));
    SioFd fd = start(m, &first);
    uint8_t data[1536] = { 0 };

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 00 00 01 02 03 1B FF");
    g_assert_cmpuint(sio_fd_pio_write(&fd, data, 700), ==, 700);
    change(m, second);
    sio_fd_pio_write(&fd, data, sizeof(data) - 700);

    /* Without a terminal count, "40 80 00" would be success. */
    assert_failed(sio_fd_result(&fd));
    g_assert_cmphex(fd.result[1], !=, 0x80);
    assert_file_is(first, sample_raw(KIB(1440)));
    assert_file_is(second, sample_raw(KIB(1440)));
}

static void test_held_tracks_are_reported(SioMachine *m)
{
    const char *first;
    SioFd fd = start(m, &first);

    sio_fd_expect(sio_fd_format(&fd, 0, 0, 21, 2, 8), ENDS_WELL);
    assert_reads_seed(&fd, 0, 0, 21, 0xf6);
    assert_status(m, "held-tracks", "1");
    assert_warned(m, "");
    change(m, put_file(m, "second", sample_raw(KIB(1440))));
    assert_warned(m, "fd: *on 1 track; the file still has the old data*\n");
    assert_file_is(first, sample_raw(KIB(1440)));

    sio_fd_expect(sio_fd_format(&fd, 0, 0, 21, 2, 8), ENDS_WELL);
    sio_fd_expect(sio_fd_format(&fd, 0, 1, 21, 2, 8), ENDS_WELL);
    sio_machine_stop(m);
    assert_warned(m, "*on 1 track;*on 2 tracks;*");
}

void add_change_tests(void)
{
    bench_add("change/geometry-follows", test_geometry_follows);
    bench_add("change/auto-drive-follows", test_auto_drive_follows);
    bench_add("change/empty-drive-takes-any-small-disk",
              test_empty_drive_takes_any_small_disk);
    bench_add("change/unsuitable-disk-draws-a-warning",
              test_unsuitable_disk_draws_a_warning);
    bench_add("change/line", test_change_line);
    bench_add("change/damaged", test_damaged_disk_is_refused);
    bench_add("change/in-mid-write", test_change_in_mid_write);
    bench_add("change/held-tracks", test_held_tracks_are_reported);
}
