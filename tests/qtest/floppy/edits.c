/*
 * Other programs change an image while it is in the drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

#define DOR_MOTOR_OFF 0x0c
#define DOR_MOTOR_ON 0x1c
#define DOR_RESET_MOTOR_ON 0x18
#define DSR_RESET 0x80

/* The guest has used the disk, and the disk change line is clear. */
static SioFd start(SioMachine *m, SioFdRate rate, const char *options,
                   const char *path)
{
    SioFd fd = bench_start(m, rate, "", "format=raw,%sfile=%s", options, path);

    sio_fd_seek(&fd, 1);
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);
    g_assert_false(disk_changed(&fd));
    return fd;
}

static void restart_motor(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DOR, DOR_MOTOR_OFF);
    sio_fd_out(fd, SIO_FD_DOR, DOR_MOTOR_ON);
}

static void reset_by_dor(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DOR, DOR_RESET_MOTOR_ON);
    sio_fd_out(fd, SIO_FD_DOR, DOR_MOTOR_ON);
}

static void reset_by_dsr(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DSR, DSR_RESET);
}

static void reset_machine(SioFd *fd)
{
    sio_machine_reset(fd->m);
    sio_irq_init(fd->m);
    sio_fd_out(fd, SIO_FD_DOR, DOR_MOTOR_ON);
}

/* A 1.44M disk whose first sector is made from @seed. */
static GByteArray *edited_raw(uint32_t seed)
{
    GByteArray *raw = sample_raw(KIB(1440));

    sample_fill(raw->data, 512, seed);
    return raw;
}

/* A page that is mapped and already dirty changes with no new time stamp. */
static void test_no_time_stamp(SioMachine *m)
{
    static void (*const events[])(SioFd *) = { restart_motor, reset_by_dor,
                                               reset_by_dsr, reset_machine };
    const char *path = put_file(m, "disk", edited_raw(999));
    int file = open(path, O_RDWR);
    uint8_t *sector = mmap(NULL, 512, PROT_WRITE, MAP_SHARED, file, 0);
    SioFd fd;

    g_assert_true(sector != MAP_FAILED);
    sample_fill(sector, 512, 999);
    fd = start(m, SIO_FD_500K, "", path);
    for (unsigned i = 0; i < ARRAY_SIZE(events); i++) {
        sample_fill(sector, 512, 1000 + i);
        events[i](&fd);
        g_assert_true(disk_changed(&fd));

        sio_fd_init(&fd, SIO_FD_500K);
        assert_reads_seed(&fd, 0, 0, 1, 1000 + i);
        sio_fd_seek(&fd, 1);
        g_assert_false(disk_changed(&fd));
    }
    munmap(sector, 512);
    close(file);
}

static void test_motor_on(SioMachine *m)
{
    SioFd fd = start(m, SIO_FD_500K, "", put_file(m, "disk", edited_raw(999)));

    put_file(m, "disk", g_byte_array_set_size(edited_raw(1000), KIB(1400)));
    g_assert_true(disk_changed(&fd));
    assert_reads_seed(&fd, 0, 0, 1, 1000);

    put_file(m, "disk", edited_raw(1001));
    assert_reads_seed(&fd, 0, 0, 1, 1001);
    g_assert_true(disk_changed(&fd));
}

static void check_monitor_write(SioMachine *m, const char *options)
{
    SioFd fd =
        start(m, SIO_FD_500K, options, put_file(m, "disk", edited_raw(999)));

    g_free(sio_machine_hmp(m, "qemu-io disk \"write -P 0x5a 0 512\""));
    g_assert_true(disk_changed(&fd));
    assert_reads_seed(&fd, 0, 0, 1, 0x5a);
}

static void test_monitor(SioMachine *m)
{
    check_monitor_write(m, "");
    sio_machine_stop(m);
    check_monitor_write(m, "snapshot=on,");
}

static void test_under_an_overlay(SioMachine *m)
{
    SioFd fd = start(m, SIO_FD_500K, "snapshot=on,",
                     put_file(m, "disk", edited_raw(999)));

    sio_fd_expect(write_sector(&fd, 79, 0, 1, 1001), ENDS_WELL);
    put_file(m, "disk", edited_raw(1000));
    restart_motor(&fd);
    g_assert_true(disk_changed(&fd));
    assert_reads_seed(&fd, 0, 0, 1, 1000);
    assert_reads_seed(&fd, 79, 0, 1, 1001);
}

/* Each is copied over the one before, and is then written at its very end. */
static void test_other_sizes_and_formats(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(80, 2, 9, 2, 250);
    GByteArray *images[] = { sample_raw(KIB(1440)), sample_imd(disk, "text"),
                             sample_dsk(disk, true), sample_raw(KIB(720)) };
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd = start(m, SIO_FD_250K, "", path);

    for (unsigned i = 0; i < ARRAY_SIZE(images); i++) {
        unsigned last = i == 0 ? 18 : 9;
        uint8_t *end = images[i]->data + images[i]->len - 512;

        sample_fill(end, 512, 1000);
        put_file(m, "disk", g_byte_array_ref(images[i]));
        restart_motor(&fd);
        g_assert_true(disk_changed(&fd));

        sio_fd_out(&fd, SIO_FD_CCR, i == 0 ? SIO_FD_500K : SIO_FD_250K);
        sio_fd_recalibrate(&fd);
        assert_reads_seed(&fd, 79, 1, last, 1000);
        sio_fd_expect(write_sector(&fd, 79, 1, last, 1001), ENDS_WELL);
        sample_fill(end, 512, 1001);
        assert_file_is(path, images[i]);
    }
}

static GByteArray *commented_imd(const char *comment, uint32_t seed)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 1, 9, 2, 250);

    sample_track(disk, 1)->sectors[0].seed = seed;
    return sample_imd(disk, comment);
}

static void test_write_after_an_edit(SioMachine *m)
{
    const char *path = put_file(m, "disk", commented_imd("short", 999));
    SioFd fd = start(m, SIO_FD_250K, "", path);

    put_file(m, "disk", commented_imd("a longer comment", 999));
    for (int attempt = 0; attempt < 2; attempt++) {
        sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_PROTECTED);
        /* As SeaBIOS does before DOS tries again. */
        restart_motor(&fd);
        sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);
    }
    assert_file_is(path, commented_imd("a longer comment", 999));
    assert_warned(m, "fd: refused a write: *disk change*\n");
    g_assert_true(disk_changed(&fd));

    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    assert_file_is(path, commented_imd("a longer comment", 1000));

    /* A BIOS that never looks at the line can write after a motor start. */
    put_file(m, "disk", commented_imd("short", 999));
    restart_motor(&fd);
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1001), ENDS_WELL);
    assert_file_is(path, commented_imd("short", 1001));
}

static void test_edit_in_mid_write(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    SioFd fd = start(m, SIO_FD_500K, "", path);
    uint8_t data[1024] = { 0 };

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 01 00 01 02 02 1B FF");
    sio_fd_pio_write(&fd, data, 700);
    put_file(m, "disk", sample_raw(KIB(1200)));
    sio_fd_pio_write(&fd, data, 324);
    sio_fd_expect(sio_fd_result(&fd), ENDS_PROTECTED);
    g_assert_true(disk_changed(&fd));
    assert_file_is(path, sample_raw(KIB(1200)));
}

/* As a copy that is still going on leaves it. */
static void test_damaged_for_a_while(SioMachine *m)
{
    const char *path = put_file(m, "disk", commented_imd("", 999));
    SioFd fd = start(m, SIO_FD_250K, "", path);

    put_file(m, "disk", g_byte_array_set_size(commented_imd("", 1000), 700));
    g_assert_true(disk_changed(&fd));
    assert_failed(write_sector(&fd, 0, 0, 1, 1001));
    assert_warned(m, "fd: damaged IMD image*");
    assert_file_is(path, g_byte_array_set_size(commented_imd("", 1000), 700));

    put_file(m, "disk", commented_imd("", 1000));
    g_assert_true(disk_changed(&fd));
    assert_reads_seed(&fd, 1, 0, 1, 1000);
}

/* They grow the file, move its records, and leave a track unsaved. */
static void test_own_writes(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(3, 1, 9, 2, 250);

    sample_track(disk, 1)->sectors[0].seed = 0;
    for (unsigned i = 0; i < 6; i++) {
        GByteArray *image = i % 3 == 0 ? sample_raw(KIB(20)) :
                            i % 3 == 1 ? sample_imd(disk, "") :
                                         sample_dsk(disk, true);
        const char *path = put_file(m, "disk", image);
        SioFd fd = start(m, i % 3 ? SIO_FD_250K : SIO_FD_500K,
                         i < 3 ? "" : "snapshot=on,", path);

        sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
        sio_fd_expect(write_sector(&fd, 2, 0, 9, 1001), ENDS_WELL);
        sio_fd_expect(sio_fd_format(&fd, 2, 0, 5, 2, 0x50), ENDS_WELL);
        g_assert_cmpint(utimensat(AT_FDCWD, path, NULL, 0), ==, 0);
        g_assert_false(disk_changed(&fd));
        restart_motor(&fd);
        g_assert_false(disk_changed(&fd));
        assert_reads_seed(&fd, 2, 0, 5, 0xf6);
        sio_machine_stop(m);
    }
}

/* QEMU has the old file open, as it would for its own drive. */
static void test_replaced_by_rename(SioMachine *m)
{
    const char *path = put_file(m, "disk", edited_raw(999));
    SioFd fd = start(m, SIO_FD_500K, "", path);

    g_assert_cmpint(rename(put_file(m, "new", sample_raw(KIB(720))), path), ==,
                    0);
    restart_motor(&fd);
    assert_warned(m, "fd: the image file has been replaced*change*\n");
    g_assert_false(disk_changed(&fd));
    assert_reads_seed(&fd, 0, 0, 1, 999);
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    assert_file_is(path, sample_raw(KIB(720)));
}

void add_edit_tests(void)
{
    bench_add("edit/no-time-stamp", test_no_time_stamp);
    bench_add("edit/motor-on", test_motor_on);
    bench_add("edit/monitor", test_monitor);
    bench_add("edit/overlay", test_under_an_overlay);
    bench_add("edit/sizes-and-formats", test_other_sizes_and_formats);
    bench_add("edit/write", test_write_after_an_edit);
    bench_add("edit/mid-write", test_edit_in_mid_write);
    bench_add("edit/damaged", test_damaged_for_a_while);
    bench_add("edit/own-writes", test_own_writes);
    bench_add("edit/rename", test_replaced_by_rename);
}
