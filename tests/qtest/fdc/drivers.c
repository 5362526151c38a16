/*
 * What real drivers depend on, and emulators are known to get wrong.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* Table 4-10. Minix 2 compares all seven bytes. */
static void test_result_ids(SioMachine *m)
{
    static const char *const rows[][2] = {
        { "46 00 00 00 11", "00 00 00 00 00 12 02" },
        { "46 00 00 00 12", "00 00 00 01 00 01 02" },
        { "46 04 00 01 11", "04 00 00 00 01 12 02" },
        { "46 04 00 01 12", "04 00 00 01 01 01 02" },
        { "C6 00 00 00 11", "00 00 00 00 00 12 02" },
        { "C6 00 00 00 12", "00 00 00 00 01 01 02" },
        { "C6 04 00 01 11", "04 00 00 00 01 12 02" },
        { "C6 04 00 01 12", "04 00 00 01 00 01 02" },
    };
    SioFd fd = start(m, "", DISK_1440);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_fd_expect(read_dma(&fd, SECTOR, "%s 02 12 1B FF", rows[i][0]), "%s",
                      rows[i][1]);
    }
    g_assert_cmpint(head_position(m, 0), ==, 0);
}

/* Minix 1 and Xenix keep the first set of parameters that works. */
static void test_wrong_guesses(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1200);

    sio_fd_expect(read_dma(&fd, SECTOR, "06 00 00 00 01 02 0F 1B FF"),
                  "40 01 00 *");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 10 02 12 1B FF"),
                  "40 04 00 *");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 01 03 0F 1B FF"),
                  "40 04 00 *");
    sio_fd_expect(read_dma(&fd, 2 * SECTOR, "46 00 00 00 09 02 09 1B FF"),
                  "40 80 00 *");
    g_assert_cmpuint(fd.moved, ==, SECTOR);
    for (unsigned rate = SIO_FD_300K; rate <= SIO_FD_250K; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 01 02 0F 1B FF"),
                      "40 01 00 *");
    }
}

static void test_double_stepping(SioMachine *m)
{
    g_autofree char *drive = drive_options(m, 0, DISK_360, ",drive-type=120");
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "%s", drive);
    sio_fd_init(&fd, SIO_FD_300K);
    sio_fd_seek(&fd, 0x3c);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 1E 00 01 02 09 1B FF"),
                  "00 00 00 1E 00 02 02");
    assert_on_disk(m, "0", 0x1e * TRACK, data, SECTOR);
}

/* 4.1.3. Fast copiers interleave, and an ID can be anything. */
static void test_format(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    for (unsigned head = 0; head < 2; head++) {
        for (size_t i = 0; i < 18; i++) {
            uint8_t id[] = { 0, head, i * (head ? 7 : 1) % 18 + 1, 2 };

            memcpy(data + sizeof(id) * i, id, sizeof(id));
        }
        sio_fd_expect(write_dma(&fd, SECTOR, "4D %02X 02 12 6C F6", head << 2),
                      "0? 00 00 *");
        g_assert_cmpuint(fd.moved, ==, 72);
    }
    sio_fd_expect(read_dma(&fd, 2 * TRACK, "C6 00 00 00 01 02 12 1B FF"),
                  "04 00 00 *");
    assert_filled(data, 2 * TRACK, 0xf6);
    assert_on_disk(m, "0", 0, data, 2 * TRACK);

    memset(data, 0, 72);
    sio_fd_expect(write_dma(&fd, 72, "4D 00 02 12 6C F6"), "00 00 00 *");
    assert_command(&fd, "4A 00", "00 00 00 00 00 00 00");
}

/* 3.1.8. OS/2 learns the line's polarity with the motor off. */
static void test_disk_change(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    assert_register(&fd, DIR, 0x80, 0x80);
    assert_register(&fd, DIR, 0x80, 0x80);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_register(&fd, DIR, 0x80, 0x00);
    sio_fd_select(&fd, 0);
    sio_fd_seek(&fd, 1);
    assert_register(&fd, DIR, 0x80, 0x00);

    eject(m);
    sio_fd_seek(&fd, 2);
    assert_register(&fd, DIR, 0x80, 0x80);
    sio_fd_send(&fd, "46 00 02 00 01 02 12 1B FF");
    sio_clock_step(m, 10000 * MS);
    assert_msr(&fd, 0x10);
    sio_fd_init(&fd, SIO_FD_500K);

    insert(m, make_disk(m, "1", DISK_720));
    sio_fd_seek(&fd, 0);
    assert_register(&fd, DIR, 0x80, 0x80);
    sio_fd_seek(&fd, 1);
    assert_register(&fd, DIR, 0x80, 0x00);
    assert_command(&fd, "4A 00", "40 01 00 *");
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    assert_command(&fd, "4A 00", "00 00 00 01 *");
}

/* 4.1.16 forbids it. OS/2 and NT 3.1 do it. */
static void test_read_during_seek(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
    sio_fd_send(&fd, "0F 00 28");
    assert_msr(&fd, 0x81);
    sio_fd_send(&fd, "46 00 28 00 01 02 12 1B FF");
    sio_fd_wait_irq(&fd);
    assert_msr(&fd, 0xd1);
    sio_irq_take(m, 6);
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 28 00 02 02");
    g_assert_true(sio_irq_take(m, 6));
    assert_command(&fd, "08", "20 28");
    assert_msr(&fd, 0x80);
}

/* 5.3.2.3, 4.1.9. Drivers take this end for success. */
static void test_non_dma(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    fill_data(SECTOR, 5);
    sio_fd_set_non_dma(&fd, true);
    for (int read = 0; read < 2; read++) {
        sio_irq_take(m, 6);
        sio_fd_send(&fd, "%s 00 00 00 01 02 01 1B FF", read ? "46" : "45");
        for (size_t i = 0; i < SECTOR; i++) {
            assert_msr(&fd, read ? 0xf0 : 0xb0);
            if (i < 20 || i > SECTOR - 3) {
                g_assert_true(sio_irq_take(m, 6));
            }
            if (read) {
                g_assert_cmphex(sio_fd_in(&fd, SIO_FD_FIFO), ==, data[i]);
            } else {
                sio_fd_out(&fd, SIO_FD_FIFO, data[i]);
            }
        }
        assert_msr(&fd, 0xd0);
        g_assert_true(sio_irq_take(m, 6));
        sio_fd_expect(sio_fd_result(&fd), "40 80 00 00 00 01 02");
    }
    assert_on_disk(m, "0", 0, data, SECTOR);
}

/* Reads a sector with the FIFO on, and returns when its last byte is out. */
static void drain_sector(SioFd *fd)
{
    sio_fd_send(fd, "03 DF 03  13 00 1A 00  46 00 00 00 01 00 01 07 FF");
    g_assert_cmpuint(sio_fd_pio_read(fd, data, 127), ==, 127);
    sio_clock_step(fd->m, 50 * US);
    g_assert_cmpuint(sio_fd_pio_read(fd, data, 1), ==, 1);
    assert_msr(fd, 0x70);
    assert_msr(fd, 0x70);
    g_assert_false(sio_fd_irq(fd));
}

static void result_after_handler(SioMachine *m, const char *timing)
{
    SioFd fd = start(m, timing, DISK_ODD);

    sio_fd_format(&fd, 0, 0, 1, 0, 0x1b);
    drain_sector(&fd);
    g_assert_cmpint(sio_fd_wait_irq(&fd), <=, MS);
    sio_fd_expect(sio_fd_result(&fd), "40 80 00 *");

    if (!*timing) {
        drain_sector(&fd);
        assert_msr(&fd, 0x70);
        assert_msr(&fd, 0xd0); /* polling needs no clock */
    }
}

/* Without DMA, Linux's handler must be able to return before the result. */
static void test_result_after_handler(SioMachine *m)
{
    result_after_handler(m, "");
    sio_machine_stop(m);
    result_after_handler(m, "timing=real");
}

static void flood(SioFd *fd, const char *command)
{
    sio_fd_send(fd, "%s", command);
    for (int i = 0; i < 2000; i++) {
        sio_fd_out(fd, SIO_FD_FIFO, 0x42);
    }
    sio_fd_init(fd, SIO_FD_500K);
}

/* The three classes of QEMU's own floppy vulnerabilities. */
static void test_guest_lengths(SioMachine *m)
{
    static const uint8_t opcodes[] = { 0x42, 0x45, 0x46, 0x49, 0x4c, 0x56 };
    SioFd fd = start(m, "", DISK_1440);

    flood(&fd, m->chip & SIO_INTEL ? "8E" : "4A 00");

    for (unsigned unit = 1; unit < 4;
         unit += m->chip == SIO_I82078_44 ? 2 : 1) {
        for (size_t i = 0; i < sizeof(opcodes) + 2; i++) {
            sio_fd_select(&fd, unit);
            if (i < sizeof(opcodes)) {
                sio_fd_send(&fd, "%02X %02X 00 00 01 02 12 1B FF", opcodes[i],
                            unit);
            } else {
                sio_fd_send(&fd, i % 2 ? "4A %02X" : "4D %02X 02 12 6C F6",
                            unit);
            }
            sio_clock_step(m, 1000 * MS);
            assert_msr(&fd, 0x10);
            sio_fd_out(&fd, SIO_FD_DSR, 0x80);
        }
    }

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(read_dma(&fd, 65536, "46 00 00 00 05 02 01 1B FF"),
                  "40 04 00 00 00 13 02");
    g_assert_cmpuint(fd.moved, ==, 14 * SECTOR);
}

#define FIFTY_SECTORS "00 00 00 02 02 33 1B FF"

/* SeaBIOS sends EOT = R + count - 1, whatever the disk has. */
static void test_bios_runs_off_track(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "E6 " FIFTY_SECTORS),
                  "0? 00 00 *");
    assert_on_disk(m, "0", SECTOR, data, 50 * SECTOR);
    assert_log(m, "*fdc: READ DATA with EOT=51 ran off a track that has no "
                  "sector 19; seabios-compat carries on*");
    /* It will not seek before its next read of this cylinder. */
    g_assert_cmpint(head_position(m, 0), ==, 0);

    fill_data(50 * SECTOR, 6);
    sio_fd_expect(write_dma(&fd, 50 * SECTOR, "C5 " FIFTY_SECTORS),
                  "0? 00 00 *");
    assert_on_disk(m, "0", SECTOR, data, 50 * SECTOR);

    /* Nothing else gets this leniency. */
    sio_fd_expect(read_dma(&fd, 49 * SECTOR, "E6 " FIFTY_SECTORS),
                  "40 04 00 *");
    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "66 " FIFTY_SECTORS),
                  "40 04 00 *");
    sio_fd_expect(read_dma(&fd, SECTOR, "E6 00 00 00 13 02 13 1B FF"),
                  "40 04 00 *");
    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "E6 00 00 00 02 02 33 2A FF"),
                  "40 04 00 *");
    inject(m, "missing@0/0/18");
    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "E6 " FIFTY_SECTORS),
                  "40 04 00 00 00 12 02");
}

static void test_chip_stops_at_track_end(SioMachine *m)
{
    SioFd fd = start(m, "seabios-compat=off", DISK_1440);

    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "E6 " FIFTY_SECTORS),
                  "40 04 00 00 00 13 02");
    g_assert_cmpuint(fd.moved, ==, 17 * SECTOR);
    assert_log(m, "*ran off a track that has no sector 19; it stopped there*");
}

static void test_bios_at_end_of_disk(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_seek(&fd, 79);
    sio_fd_expect(read_dma(&fd, 50 * SECTOR, "E6 00 4F 00 02 02 33 1B FF"),
                  "40 0? ?? *");
    g_assert_cmpuint(fd.moved, ==, 35 * SECTOR);
    g_assert_cmpint(head_position(m, 0), ==, 79);
}

static void test_bios_probes_empty_drive(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_NONE);

    sio_fd_send(&fd, "4A 00");
    g_assert_cmpint(sio_fd_wait_irq(&fd), <=, 2 * MS);
    sio_fd_expect(sio_fd_result(&fd), "40 01 00 *");
    assert_log(m, "*fdc: READ ID on empty drive 0*seabios-compat*");
}

/* Linux turns the FIFO on, and reads a whole track with SeaBIOS's bytes. */
static void test_linux_gets_no_bios_help(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1200);

    sio_fd_send(&fd, "13 00 1A 00");
    sio_fd_expect(read_dma(&fd, TRACK, "E6 00 00 00 01 02 12 1B FF"),
                  "40 04 00 00 00 10 02");
    g_assert_cmpuint(fd.moved, ==, 15 * SECTOR);

    eject(m);
    sio_fd_send(&fd, "4A 00");
    sio_clock_step(m, 10000 * MS);
    assert_msr(&fd, 0x10);
}

/* Windows 98 expects the interrupt only after it has sent the last byte. */
static void test_read_id_takes_time(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    for (unsigned rate = SIO_FD_500K; rate <= SIO_FD_300K; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        sio_irq_take(m, 6);
        sio_fd_send(&fd, "4A 00");
        for (int i = 0; i < 9; i++) {
            sio_clock_step(m, 100 * US);
            assert_msr(&fd, 0x10);
        }
        g_assert_false(sio_irq_take(m, 6));
        sio_clock_step(m, 100 * US);
        g_assert_true(sio_fd_irq(&fd));
        sio_fd_expect(sio_fd_result(&fd), "%s *",
                      rate == SIO_FD_500K ? "00 00 00" : "40 01 00");
    }
}

void add_drivers_tests(void)
{
    sio_test_add("drivers/result-ids", SIO_ALL_CHIPS, test_result_ids);
    sio_test_add("drivers/wrong-guesses", SIO_ALL_CHIPS, test_wrong_guesses);
    sio_test_add("drivers/double-step", SIO_ALL_CHIPS, test_double_stepping);
    sio_test_add("drivers/format", SIO_ALL_CHIPS, test_format);
    sio_test_add("drivers/disk-change", SIO_ALL_CHIPS, test_disk_change);
    sio_test_add("drivers/during-seek", SIO_ALL_CHIPS, test_read_during_seek);
    sio_test_add("drivers/non-dma", SIO_ALL_CHIPS, test_non_dma);
    sio_test_add("drivers/after-handler", ONE_CHIP, test_result_after_handler);
    sio_test_add("drivers/lengths", SIO_ALL_CHIPS, test_guest_lengths);
    sio_test_add("drivers/read-id-time", FAMILIES, test_read_id_takes_time);
    sio_test_add("seabios/not-linux", FAMILIES, test_linux_gets_no_bios_help);
    sio_test_add("seabios/carries-on", SIO_ALL_CHIPS, test_bios_runs_off_track);
    sio_test_add("seabios/off", SIO_ALL_CHIPS, test_chip_stops_at_track_end);
    sio_test_add("seabios/end-of-disk", ONE_CHIP, test_bios_at_end_of_disk);
    sio_test_add("seabios/empty-drive", FAMILIES, test_bios_probes_empty_drive);
}
