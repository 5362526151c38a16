/*
 * Read Data, Read Deleted Data, Read ID and Read Track.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 4.1.9 */
static void test_multi_track(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 3);
    sio_fd_expect(read_dma(&fd, 65536, "C6 00 03 00 02 02 12 00 00"),
                  "44 80 00 03 01 12 02");
    g_assert_cmpuint(fd.moved, ==, 2 * TRACK - SECTOR);
    assert_on_disk(m, "0", 6 * TRACK + SECTOR, data, fd.moved);
}

/* 82078 6.1.1: it finishes the sector, and checks its CRC. */
static void test_terminal_count_in_sector(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_ERRORS);
    sio_fd_expect(read_dma(&fd, 100, "46 00 01 00 01 02 09 1B FF"),
                  "00 00 00 01 00 02 02");
    sio_fd_expect(read_dma(&fd, 100, "46 00 01 00 02 02 09 1B FF"),
                  "40 20 20 01 00 02 02");
}

/* Table 4-10 has H set to the side; 82078 table 6-7 flips its low bit. */
static void test_head_byte(SioMachine *m)
{
    static const uint8_t id[] = { 0, 7, 1, 2 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_dma_out(&fd, id, sizeof(id), "4D 00 02 01 1B F6");
    sio_fd_expect(read_dma(&fd, SECTOR, "C6 00 00 07 01 02 01 1B FF"),
                  "00 00 00 00 %s 01 02", m->chip & SIO_NATIONAL ? "01" : "06");
}

/* 3.2.2, 3.2.3, 4.1.9 */
static void test_not_found(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 0A 02 0A 1B FF"),
                  "40 04 00 00 00 0A 02");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 01 01 02 09 1B FF"),
                  "40 04 00 00 01 01 02");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 09 00 01 02 09 1B FF"),
                  "40 04 10 09 00 01 02");

    sio_fd_seek(&fd, ODD_BAD);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 03 00 01 02 09 1B FF"),
                  "40 04 %s *", m->chip & SIO_NATIONAL ? "02" : "12");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 FF 00 01 02 09 1B FF"),
                  "00 00 00 FF 00 02 02");

    sio_fd_seek(&fd, ODD_BLANK);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 06 00 01 02 09 1B FF"),
                  "40 01 00 06 00 01 02");
    g_assert_cmpuint(fd.moved, ==, 0);
}

/* 3.2.2, 3.2.3 */
static void test_damaged_sectors(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_ERRORS);
    sio_fd_expect(read_dma(&fd, TRACK, "46 00 01 00 01 02 09 1B FF"),
                  "40 20 20 01 00 02 02");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);
    assert_filled(data + SECTOR, SECTOR, 2);

    sio_fd_expect(read_dma(&fd, TRACK, "46 00 01 00 03 02 09 1B FF"),
                  "40 20 00 01 00 04 02");
    g_assert_cmpuint(fd.moved, ==, SECTOR);
    sio_fd_expect(read_dma(&fd, TRACK, "46 00 01 00 05 02 09 1B FF"),
                  "40 01 01 01 00 06 02");
    g_assert_cmpuint(fd.moved, ==, SECTOR);
}

/* Table 4-9 */
static void test_read_meets_deleted(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_expect(read_dma(&fd, TRACK, "46 00 00 00 02 02 09 1B FF"),
                  "00 00 40 00 00 03 02");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);
    assert_filled(data + SECTOR, SECTOR, 3);

    sio_fd_expect(read_dma(&fd, 2 * SECTOR, "66 00 00 00 02 02 09 1B FF"),
                  "00 00 40 00 00 06 02");
    assert_filled(data + SECTOR, SECTOR, 5);
}

/* Table 4-11 */
static void test_read_deleted(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_expect(read_dma(&fd, 2 * SECTOR, "4C 00 00 00 03 02 09 1B FF"),
                  "00 00 00 00 00 05 02");
    sio_fd_expect(read_dma(&fd, TRACK, "4C 00 00 00 04 02 09 1B FF"),
                  "00 00 40 00 00 05 02");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);

    sio_fd_expect(read_dma(&fd, TRACK, "6C 00 00 00 01 02 09 1B FF"),
                  "40 80 40 00 00 09 02");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);
    assert_filled(data, SECTOR, 3);
}

/* PC8477B table 3-6; the 82078 has only MFM. With N = 0, DTL counts. */
static void test_fm(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_FM);
    sio_fd_expect(read_dma(&fd, TRACK, "46 00 02 00 01 00 1A 07 80"),
                  "40 01 00 *");
    read_dma(&fd, 256, "06 00 02 00 19 00 1A 07 80");
    if (m->chip & SIO_INTEL) {
        sio_fd_expect(fd.text, "40 01 00 *");
        return;
    }
    sio_fd_expect(fd.text, "00 00 00 03 00 01 00");
    assert_filled(data + 128, 128, 26);

    sio_fd_expect(read_dma(&fd, TRACK, "06 00 02 00 01 00 03 07 10"),
                  "40 80 00 *");
    g_assert_cmpuint(fd.moved, ==, 48);
    assert_filled(data + 32, 16, 3);
}

/* Table 3-8: each disk reads at its own rate, and at no other. */
static void test_rates(SioMachine *m)
{
    static const struct {
        unsigned kind, rate;
    } disks[] = { { DISK_720, SIO_FD_250K },
                  { DISK_1200, SIO_FD_500K },
                  { DISK_2880, SIO_FD_1M } };
    SioFd fd = start(m, "", DISK_NONE);

    for (size_t i = 0; i < G_N_ELEMENTS(disks); i++) {
        char name[] = { (char)('a' + i), 0 };

        insert(m, make_disk(m, name, disks[i].kind));
        for (unsigned rate = 0; rate < 4; rate++) {
            sio_fd_out(&fd, SIO_FD_CCR, rate);
            sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 09 02 09 1B FF"),
                          rate == disks[i].rate ? "00 00 00 *" : "40 01 00 *");
        }
        assert_on_disk(m, name, 8 * SECTOR, data, SECTOR);
    }
}

/* 4.1.11. fdutils sends it with MT and SK set. */
static void test_read_id_walks(SioMachine *m)
{
    static const uint8_t order[] = { 4, 2, 5, 3, 1, 4 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_SHUFFLED);
    turn_to(&fd, 1);
    for (size_t i = 0; i < sizeof(order); i++) {
        assert_command(&fd, "EA 00", "00 00 00 04 00 %02X 02", order[i]);
    }
}

/* 3.2.2, 4.1.11 */
static void test_read_id_errors(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_ERRORS);
    turn_to(&fd, 3);
    assert_command(&fd, "4A 00", "00 00 00 01 00 05 02");
    sio_fd_seek(&fd, ODD_NO_IDS);
    assert_command(&fd, "4A 00", "40 04 00 *");
    sio_fd_seek(&fd, ODD_BLANK);
    assert_command(&fd, "4A 00", "40 01 00 *");
}

/* 4.1.12 */
static void test_read_track_order(SioMachine *m)
{
    static const uint8_t order[] = { 1, 4, 2, 5, 3 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_SHUFFLED);
    turn_to(&fd, 2);
    sio_fd_expect(read_dma(&fd, TRACK, "42 00 04 00 01 02 05 1B FF"),
                  "40 84 00 *");
    g_assert_cmpuint(fd.moved, ==, 5 * SECTOR);
    for (size_t i = 0; i < sizeof(order); i++) {
        assert_filled(data + i * SECTOR, SECTOR, order[i]);
    }

    /* 82078 6.1.3: only the count ends it, and not the index. */
    read_dma(&fd, TRACK, "42 00 04 00 01 02 07 1B FF");
    g_assert_cmpuint(fd.moved, ==, 7 * SECTOR);
    assert_filled(data + 6 * SECTOR, SECTOR, 4);
}

/* 4.1.12; 82078 6.1.3 */
static void test_read_track_goes_on(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    /* MT, SK and deleted marks make no difference. */
    sio_fd_expect(read_dma(&fd, 9 * SECTOR, "E2 00 00 00 01 02 09 1B FF"),
                  "00 00 00 01 00 01 02");
    assert_filled(data + 2 * SECTOR, SECTOR, 3);
    sio_fd_expect(read_dma(&fd, SECTOR, "42 00 00 00 05 02 09 1B FF"),
                  m->chip & SIO_NATIONAL ? "00 00 00 *" : "40 04 00 *");

    sio_fd_seek(&fd, ODD_ERRORS);
    sio_fd_expect(read_dma(&fd, 5 * SECTOR, "42 00 01 00 01 02 05 1B FF"),
                  "40 20 20 *");
    assert_filled(data + 4 * SECTOR, SECTOR, 5);

    sio_fd_seek(&fd, ODD_BLANK);
    sio_fd_expect(read_dma(&fd, SECTOR, "42 00 06 00 01 02 05 1B FF"),
                  "40 01 00 *");
}

/* 4.1.9: a byte written to the FIFO frees National's parts, and no others. */
static void test_abort_search(SioMachine *m)
{
    static const char *const commands[] = {
        "4A 00",
        "46 00 00 00 01 02 12 1B FF",
        "45 00 00 00 01 02 12 1B FF",
        "42 00 00 00 01 02 12 1B FF",
    };
    SioFd fd = start(m, "seabios-compat=off", DISK_NONE);

    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        sio_fd_send(&fd, "%s", commands[i]);
        sio_clock_step(m, 5000 * MS);
        assert_msr(&fd, 0x10);
        sio_fd_out(&fd, SIO_FD_FIFO, 0);
        if (m->chip & SIO_NATIONAL) {
            g_assert_true(sio_fd_irq(&fd));
            sio_fd_expect(sio_fd_result(&fd), "40 00 00 *");
        } else {
            assert_msr(&fd, 0x10);
            sio_fd_init(&fd, SIO_FD_500K);
        }
    }
}

/* The index pulses come once there is a disk and its motor runs. */
static void test_waits_for_disk(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_NONE);

    sio_fd_send(&fd, "56 00 00 00 01 02 12 1B FF");
    insert(m, make_disk(m, "late", DISK_1440));
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 01 00 01 02");

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_fd_send(&fd, "4A 00");
    sio_clock_step(m, 5000 * MS);
    assert_msr(&fd, 0x10);
    sio_fd_select(&fd, 0);
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 *");
}

void add_read_tests(void)
{
    sio_test_add("read/multi-track", FAMILIES, test_multi_track);
    sio_test_add("read/terminal-count", ONE_CHIP,
                 test_terminal_count_in_sector);
    sio_test_add("read/head-byte", FAMILIES, test_head_byte);
    sio_test_add("read/not-found", FAMILIES, test_not_found);
    sio_test_add("read/damaged", FAMILIES, test_damaged_sectors);
    sio_test_add("read/meets-deleted", FAMILIES, test_read_meets_deleted);
    sio_test_add("read/deleted", FAMILIES, test_read_deleted);
    sio_test_add("read/fm", FAMILIES, test_fm);
    sio_test_add("read/rates", FAMILIES, test_rates);
    sio_test_add("read/id-walks", SIO_ALL_CHIPS, test_read_id_walks);
    sio_test_add("read/id-errors", ONE_CHIP, test_read_id_errors);
    sio_test_add("read/track-order", ONE_CHIP, test_read_track_order);
    sio_test_add("read/track-goes-on", FAMILIES, test_read_track_goes_on);
    sio_test_add("read/abort", FAMILIES, test_abort_search);
    sio_test_add("read/waits-for-disk", ONE_CHIP, test_waits_for_disk);
}
