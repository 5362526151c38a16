/*
 * Each image format, from the controller to the file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

static void test_81st_cylinder(SioMachine *m)
{
    g_autoptr(GByteArray) raw = sample_raw(1492992);
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s",
                           put_file(m, "disk", sample_raw(1492992)));

    assert_status(m, "drive-type", "144");
    assert_reads(&fd, 0, 1, 1, raw->data + 18 * 512);
    assert_reads(&fd, 80, 1, 18, raw->data + raw->len - 512);
}

static void test_boot_sector_alone(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(512));
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s", path);
    GByteArray *expected = sample_raw(KIB(1440));

    assert_reads(&fd, 0, 0, 1, expected->data);
    assert_reads_seed(&fd, 79, 1, 18, 0);
    assert_file_is(path, sample_raw(512));

    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    memset(expected->data + 512, 0, expected->len - 512);
    sample_fill(expected->data + 36 * 512, 512, 1000);
    assert_file_is(path, expected);
}

static void test_reformat(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(360)));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "format=raw,file=%s", path);
    GByteArray *expected = sample_raw(KIB(160));

    for (unsigned c = 0; c < 40; c++) {
        sio_fd_seek(&fd, c);
        sio_fd_expect(sio_fd_format(&fd, c, 0, 8, 2, 0x50), ENDS_WELL);
        if (c == 38) {
            sio_fd_expect(write_sector(&fd, c, 0, 1, 1000), ENDS_PROTECTED);
            assert_file_is(path, sample_raw(KIB(360)));
        }
    }
    sio_fd_expect(write_sector(&fd, 1, 0, 1, 1000), ENDS_WELL);
    assert_status(m, "geometry", "160K");

    memset(expected->data, 0xf6, expected->len);
    sample_fill(expected->data + 8 * 512, 512, 1000);
    assert_file_is(path, expected);
}

static void test_raw_refusals(SioMachine *m)
{
    const char *path = put_file(m, "disk", sample_raw(KIB(1440)));
    SioFd fd = bench_start(m, SIO_FD_500K, "", "format=raw,file=%s", path);
    uint8_t data[512] = "IMD 1.18";

    for (unsigned i = 0; i < 2; i++) {
        sio_fd_expect(
            sio_fd_dma_out(&fd, data, 512, "49 00 00 00 02 02 12 1B FF"),
            ENDS_PROTECTED);
    }
    assert_warned(m,
                  "fd: refused a write: a raw image cannot hold deleted data;"
                  " an IMD, EDSK* image can (see superio-image convert)\n");

    sio_fd_expect(sio_fd_dma_out(&fd, data, 512, "45 00 00 00 01 02 12 1B FF"),
                  ENDS_PROTECTED);
    assert_warned(m, "*open as another format*");
    assert_file_is(path, sample_raw(KIB(1440)));
}

/* With no format given, QEMU writes whole blocks, which would pad the file. */
static void check_deleted_data_lasts(SioMachine *m, SioImageFormat format)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    SampleSector *last = &sample_track(disk, 1)->sectors[8];
    const char *path = put_file(m, "disk", sample_image(disk, format));
    SioFd fd = bench_start(m, SIO_FD_250K, "", "file=%s", path);
    uint8_t data[512], back[512];

    sample_fill(data, sizeof(data), 1000);
    sio_fd_seek(&fd, 1);
    sio_fd_expect(sio_fd_dma_out(&fd, data, 512, "49 00 01 00 09 02 09 1B FF"),
                  ENDS_WELL);
    last->seed = 1000;
    last->flags = SIO_RECORD_DELETED;
    assert_file_is(path, sample_image(disk, format));
    sio_machine_stop(m);

    fd = bench_start(m, SIO_FD_250K, "", "file=%s", path);
    sio_fd_seek(&fd, 1);
    sio_fd_expect(sio_fd_dma_in(&fd, back, 512, "46 00 01 00 09 02 09 1B FF"),
                  "?? 00 40 01 00 09 02");
    g_assert_cmpmem(back, 512, data, 512);
}

static void test_imd_deleted_data(SioMachine *m)
{
    check_deleted_data_lasts(m, SIO_IMAGE_IMD);
}

static void test_edsk_deleted_data(SioMachine *m)
{
    check_deleted_data_lasts(m, SIO_IMAGE_EDSK);
}

static void test_imd_grows_and_shrinks(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    SampleTrack *first = sample_track(disk, 0);
    const char *path;
    SioFd fd;

    first->sectors[0].seed = 0;
    path = put_file(m, "disk", sample_imd(disk, "Keep me"));
    fd = bench_start(m, SIO_FD_250K, "", "file=%s", path);
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    first->sectors[0].seed = 1000;
    assert_file_is(path, sample_imd(disk, "Keep me"));

    sio_fd_expect(sio_fd_format(&fd, 0, 0, 1, 2, 0x50), ENDS_WELL);
    sio_fd_expect(write_sector(&fd, 0, 0, 1, 1000), ENDS_WELL);
    first->count = 1;
    assert_file_is(path, sample_imd(disk, "Keep me"));
}

static void test_teledisk_is_protected(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, 15, 2, 500);
    SioFd fd = bench_start(m, SIO_FD_500K, "", "file=%s",
                           put_file(m, "disk", sample_td0(disk, "")));

    assert_status(m, "drive-type", "120");
    assert_reads_seed(&fd, 1, 1, 15, 4 * 256 + 14);
    sio_fd_expect(sio_fd_command(&fd, "04 00"), "68");
    sio_fd_expect(write_sector(&fd, 1, 1, 15, 1000), ENDS_PROTECTED);
}

/* Softlock times one Read ID after another. A byte passes in 32 us. */
static void test_recorded_positions(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 2, 2, 250);
    int64_t passed_ns = 0;
    const char *path;
    SioFd fd;

    sample_track(disk, 0)->sectors[0].position = 300;
    sample_track(disk, 0)->sectors[1].position = 4300;
    path = put_file(m, "disk",
                    sample_add_offsets(sample_dsk(disk, true), disk, 6250));
    sio_machine_start(m, "timing=real", "-drive if=floppy,format=raw,file=%s",
                      path);
    fd = sio_fd_new(m);
    sio_fd_init(&fd, SIO_FD_250K);
    for (unsigned i = 0; i < 3; i++) {
        int64_t before_ns = passed_ns;
        bool first;

        sio_fd_send(&fd, "4A 00");
        passed_ns = m->now_ns;
        passed_ns += sio_fd_wait_irq(&fd);
        first = g_str_has_suffix(sio_fd_result(&fd), "01 02");
        if (i) {
            g_assert_cmpfloat_with_epsilon((passed_ns - before_ns) / 1e6,
                                           first ? 72 : 128, 0.01);
        }
    }
}

void add_image_tests(void)
{
    bench_add("images/recorded-positions", test_recorded_positions);
    bench_add("images/81st-cylinder", test_81st_cylinder);
    bench_add("images/boot-sector-alone", test_boot_sector_alone);
    bench_add("images/reformat", test_reformat);
    bench_add("images/raw-refusals", test_raw_refusals);
    bench_add("images/imd-deleted-data", test_imd_deleted_data);
    bench_add("images/edsk-deleted-data", test_edsk_deleted_data);
    bench_add("images/imd-grows-and-shrinks", test_imd_grows_and_shrinks);
    bench_add("images/teledisk", test_teledisk_is_protected);
}
