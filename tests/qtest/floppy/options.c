/*
 * The drive's properties, and the command lines that it refuses
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

static void assert_refusal(SioMachine *m, const char *drive, const char *props,
                           const char *pattern)
{
    g_autofree char *message =
        sio_machine_refusal(m, "",
                            "-drive if=none,id=d,format=raw,file=%s "
                            "-device superio-floppy,drive=d%s",
                            drive, props);

    assert_matches(message, pattern);
}

static void test_bad_options(SioMachine *m)
{
    const char *raw = put_file(m, "raw", sample_raw(512));
    g_autofree char *stops = g_strconcat(raw, ",werror=stop", NULL);

    assert_refusal(m, raw, ",unit=4", "*only units 0 to 3*");
    assert_refusal(m, raw, " -device superio-floppy,unit=0",
                   "*unit 0 is in use*");
    assert_refusal(m, raw, ",drive-type=100", "*drive-type*100*");
    assert_refusal(m, raw, ",image-format=imd", "*not that of an IMD image*");
    assert_refusal(m, raw, ",geometry=80x2", "*geometry 80x2: give CxHxS*");
    assert_refusal(m, raw, ",geometry=720K,image-format=imd",
                   "*geometry describes a raw image*");
    assert_refusal(m, stops, "", "*leave out rerror and werror*");
}

static void test_bad_files(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    const char *huge = put_file(m, "huge", sample_raw(0));
    /* The header and the map take 46 bytes. QEMU's padding would complete it. */
    const char *cut = put_file(
        m, "cut", g_byte_array_set_size(sample_imd(disk, ""), 46 + 513 + 500));

    assert_refusal(m, cut, "", "*damaged IMD image at offset 560*ends inside*");
    assert_refusal(m, cut, " -snapshot", "*damaged IMD image at offset 560*");

    g_assert_cmpint(truncate(huge, INT32_MAX), ==, 0);
    assert_refusal(m, huge, "", "*limit*16 MiB*");
}

static void test_named_format(SioMachine *m)
{
    g_autoptr(SampleDisk) disk = sample_disk(1, 1, 9, 2, 250);
    g_autoptr(GByteArray) imd = sample_imd(disk, "");
    const char *path = put_file(m, "imd", sample_imd(disk, ""));
    SioFd fd = bench_start(m, SIO_FD_500K, "image-format=raw",
                           "format=raw,file=%s", path);

    assert_reads(&fd, 0, 0, 1, imd->data);
}

static void test_flux_is_refused(SioMachine *m)
{
    GByteArray *bytes = sample_raw(512);
    const char *path;

    memcpy(bytes->data, "SCP\x19\x30\x03\x00\xa7\x01\x00\x00\x00", 12);
    path = put_file(m, "x.scp", bytes);
    g_assert_cmpint(truncate(path, KIB(30000)), ==, 0);
    assert_refusal(m, path, " -snapshot",
                   "*SuperCard Pro*superio-image convert /*/x.scp /*/x.86f*");
}

/* Reads sector 26 of cylinder 76 in FM. */
static void assert_last_sector(SioFd *fd, const GByteArray *file)
{
    uint8_t got[128];

    sio_fd_seek(fd, 76);
    sio_fd_expect(sio_fd_dma_in(fd, got, 128, "06 00 4C 00 1A 00 1A 07 80"),
                  ENDS_WELL);
    g_assert_cmpmem(got, 128, file->data + file->len - 128, 128);
}

static void test_geometry(SioMachine *m)
{
    g_autoptr(GByteArray) file = sample_raw(256256);
    const char *path = put_file(m, "cpm", sample_raw(file->len));
    SioFd fd = bench_start(m, SIO_FD_500K, "geometry=77x1x26x128/fm/500",
                           "format=raw,file=%s", path);
    int host;

    assert_status(m, "drive-type", "120");
    assert_last_sector(&fd, file);
    sio_machine_migrate(m);
    g_assert_false(disk_changed(&fd));
    assert_last_sector(&fd, file);

    /* It holds for an image that the host has changed, and for the next. */
    host = open(path, O_WRONLY);
    file->data[file->len - 1] ^= 0xff;
    g_assert_cmpint(write(host, file->data, file->len), ==, file->len);
    close(host);
    sio_fd_init(&fd, SIO_FD_500K);
    assert_last_sector(&fd, file);
    change(m, path);
    assert_last_sector(&fd, file);
}

static void test_units(SioMachine *m)
{
    const char *raw = put_file(m, "raw", sample_raw(KIB(1440)));
    SioFd fd;

    /* With no drive property it is empty, and takes a writable disk. */
    sio_machine_start(m, "",
                      "-device superio-floppy,unit=1 -device superio-floppy "
                      "-device superio-floppy,id=fd");
    assert_status(m, "drive-type", "288");
    assert_status(m, "format", NULL);
    change(m, raw);
    assert_status(m, "write-protected", "false");

    fd = sio_fd_new(m);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_select(&fd, 2);
    assert_status(m, "motor", "true");
    sio_fd_expect(sio_fd_command(&fd, "4A 02"), "02 00 00 00 00 ?? 02");
}

void add_option_tests(void)
{
    bench_add("options/bad", test_bad_options);
    bench_add("options/bad-files", test_bad_files);
    bench_add("options/image-format", test_named_format);
    bench_add("options/flux", test_flux_is_refused);
    bench_add("options/geometry", test_geometry);
    bench_add("options/units", test_units);
}
