/*
 * Injected faults, host errors, and disks that go in the middle of a command.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define READ_TRACK "46 00 00 00 01 02 12 1B FF"
#define WRITE_TRACK "45 00 00 00 01 02 12 1B FF"

static void test_injected_on_read(SioMachine *m)
{
    static const struct {
        const char *fault, *status;
        size_t moved;
    } rows[] = {
        { "id-crc", "40 20 00", 2 * SECTOR },
        { "data-crc", "40 20 20", 3 * SECTOR },
        { "missing", "40 04 00", 2 * SECTOR },
        { "overrun", "40 10 00", 2 * SECTOR + SECTOR / 2 },
    };
    SioFd fd = start(m, "", DISK_1440);

    for (size_t i = 0; i < 2 * G_N_ELEMENTS(rows); i++) {
        bool once = i % 2;
        g_autofree char *fault = g_strdup_printf(
            "%s@0/0/3%s", rows[i / 2].fault, once ? ":once" : "");

        inject(m, fault);
        sio_fd_expect(read_dma(&fd, TRACK, READ_TRACK), "%s 00 00 03 02",
                      rows[i / 2].status);
        g_assert_cmpuint(fd.moved, ==, rows[i / 2].moved);
        sio_fd_expect(read_dma(&fd, TRACK, READ_TRACK), "%s *",
                      once ? "00 00 00" : rows[i / 2].status);
    }
}

static void test_injected_on_write(SioMachine *m)
{
    static const char *const rows[][2] = {
        { "id-crc@0/0/1", "40 20 00 *" },
        { "missing@0/0/1", "40 04 00 *" },
        { "overrun@0/0/1", "40 10 00 *" },
    };
    SioFd fd = start(m, "", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        inject(m, rows[i][0]);
        sio_fd_expect(write_dma(&fd, TRACK, WRITE_TRACK), "%s", rows[i][1]);
    }
    assert_unchanged(m, "0", before);
}

static void test_no_track0(SioMachine *m)
{
    g_autofree char *drive =
        drive_options(m, 0, DISK_1440, ",faults=no-track0:once");
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "%s", drive);
    sio_fd_reset(&fd);
    sio_fd_select(&fd, 0);
    assert_command(&fd, "04 00", "28");
    sio_fd_send(&fd, "07 00");
    sio_fd_expect(sio_fd_sense(&fd), "70 00");
    sio_fd_recalibrate(&fd);
}

/* None of the command's sectors was written, and the result says so. */
static void test_host_write_error(SioMachine *m)
{
    const char *path = make_disk(m, "0", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "",
                      "-drive if=floppy,format=raw,file.driver=blkdebug,"
                      "file.image.filename=%s,"
                      "file.inject-error.0.event=write_aio,"
                      "file.inject-error.0.iotype=write",
                      path);
    sio_fd_init(&fd, SIO_FD_500K);
    fill_data(TRACK, 7);
    sio_fd_expect(write_dma(&fd, TRACK, WRITE_TRACK), "40 20 20 00 00 01 02");
    sio_fd_expect(sio_fd_format(&fd, 0, 0, 18, 2, 0x6c), "40 20 20 *");
    sio_fd_set_non_dma(&fd, true);
    sio_fd_expect(
        sio_fd_pio_out(&fd, data, SECTOR, "45 00 00 00 01 02 01 1B FF"),
        "40 20 20 00 00 01 02");

    sio_fd_set_non_dma(&fd, false);
    sio_fd_expect(read_dma(&fd, TRACK, READ_TRACK), "00 00 00 *");
    assert_on_disk(m, "0", 0, data, TRACK);
    assert_unchanged(m, "0", before);
}

/* Starts a non-DMA transfer of two sectors, and moves @count bytes of it. */
static SioFd start_part(SioMachine *m, const char *props, bool read,
                        size_t count)
{
    SioFd fd = start(m, props, DISK_1440);

    fill_data(2 * SECTOR, 8);
    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "%s 00 00 00 01 02 02 1B FF", read ? "46" : "45");
    g_assert_cmpuint(read ? sio_fd_pio_read(&fd, data, count) :
                            sio_fd_pio_write(&fd, data, count),
                     ==, count);
    return fd;
}

static void test_eject_in_read(SioMachine *m)
{
    SioFd fd = start_part(m, "timing=real", true, 100);

    eject(m);
    g_assert_cmpuint(sio_fd_pio_read(&fd, data, 2 * SECTOR), ==, SECTOR - 100);
    sio_fd_expect(sio_fd_result(&fd), "40 20 20 00 00 01 02");
}

static void test_change_in_write(SioMachine *m)
{
    SioFd fd = start_part(m, "", false, SECTOR + 100);
    const char *second = make_disk(m, "1", DISK_1440);
    g_autoptr(GBytes) first_before = file_bytes(m, "0");
    g_autoptr(GBytes) second_before = file_bytes(m, "1");

    insert(m, second);
    sio_fd_pio_write(&fd, data, SECTOR);
    sio_fd_expect(sio_fd_result(&fd), "40 02 00 *");
    assert_unchanged(m, "0", first_before);
    assert_unchanged(m, "1", second_before);
}

/* It waits as on an empty drive, and then leaves the next disk alone. */
static void test_change_in_search(SioMachine *m)
{
    static const char *const rows[][2] = {
        { READ_TRACK, "40 04 00 *" },
        { WRITE_TRACK, "40 02 00 *" },
        { "4D 00 02 12 6C F6", "40 02 00 *" },
    };
    SioFd fd = start(m, "timing=real", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_8237_start(m, 2, i ? SIO_8237_FROM_MEMORY : SIO_8237_TO_MEMORY,
                       SIO_8237_BUFFER, TRACK);
        sio_fd_send(&fd, "%s", rows[i][0]);
        sio_clock_step(m, 10 * MS);
        eject(m);
        sio_clock_step(m, 2000 * MS);
        assert_msr(&fd, 0x10);
        insert(m, sio_machine_file(m, "0"));
        sio_fd_expect(sio_fd_result(&fd), "%s", rows[i][1]);
    }
    assert_unchanged(m, "0", before);
}

static void test_eject_in_format(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "4D 00 02 12 6C F6");
    sio_fd_pio_write(&fd, data, 10);
    eject(m);
    sio_fd_pio_write(&fd, data, 72);
    sio_fd_expect(sio_fd_result(&fd), "40 02 00 *");
    assert_unchanged(m, "0", before);
}

/* The sector that was complete is on the disk, as it would be. */
static void assert_first_sector_only(SioMachine *m, GBytes *before)
{
    const uint8_t *old = g_bytes_get_data(before, NULL);

    assert_on_disk(m, "0", 0, data, SECTOR);
    assert_on_disk(m, "0", SECTOR, old + SECTOR, SECTOR);
}

static void test_motor_off_in_write(SioMachine *m)
{
    SioFd fd = start_part(m, "", false, SECTOR + 100);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    sio_fd_pio_write(&fd, data, SECTOR);
    sio_fd_expect(sio_fd_result(&fd), "40 02 00 00 00 02 02");
    assert_first_sector_only(m, before);
}

static void test_software_reset_in_write(SioMachine *m)
{
    SioFd fd = start_part(m, "", false, SECTOR + 100);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    sio_fd_reset(&fd);
    assert_first_sector_only(m, before);
}

/* The guest must not be shown what the image lacks. */
static void test_machine_reset_in_write(SioMachine *m)
{
    SioFd fd = start_part(m, "", false, SECTOR + 100);

    sio_machine_reset(m);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(read_dma(&fd, TRACK, READ_TRACK), "00 00 00 *");
    assert_on_disk(m, "0", 0, data, TRACK);
}

/* A search cannot find what passed while the rate was wrong. */
static void test_rate_change_in_search(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    turn_to(&fd, 1);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    sio_fd_send(&fd, "4A 00");
    sio_clock_step(m, 50 * MS);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 00 00 06 02");
}

/* 4.1.11: Read ID gives the first ID that has no error. */
static void test_read_id_skips_injected(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    turn_to(&fd, 1);
    inject(m, "id-crc@0/0/2:once+missing@0/0/3+data-crc@0/0/4");
    assert_command(&fd, "4A 00", "00 00 00 00 00 04 02");
    sio_fd_expect(read_dma(&fd, TRACK, READ_TRACK), "40 20 00 00 00 02 02");
    inject(m, "id-crc");
    assert_command(&fd, "4A 00", "40 04 00 *");
}

void add_faults_tests(void)
{
    sio_test_add("faults/read", FAMILIES, test_injected_on_read);
    sio_test_add("faults/write", FAMILIES, test_injected_on_write);
    sio_test_add("faults/no-track0", ONE_CHIP, test_no_track0);
    sio_test_add("faults/host-write", ONE_CHIP, test_host_write_error);
    sio_test_add("faults/eject-in-read", SIO_ALL_CHIPS, test_eject_in_read);
    sio_test_add("faults/change-in-write", FAMILIES, test_change_in_write);
    sio_test_add("faults/change-in-search", FAMILIES, test_change_in_search);
    sio_test_add("faults/eject-in-format", ONE_CHIP, test_eject_in_format);
    sio_test_add("faults/motor-off", ONE_CHIP, test_motor_off_in_write);
    sio_test_add("faults/software-reset", ONE_CHIP,
                 test_software_reset_in_write);
    sio_test_add("faults/machine-reset", ONE_CHIP, test_machine_reset_in_write);
    sio_test_add("faults/rate-change", ONE_CHIP, test_rate_change_in_search);
    sio_test_add("faults/read-id", FAMILIES, test_read_id_skips_injected);
}
