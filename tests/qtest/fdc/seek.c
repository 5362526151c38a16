/*
 * Seek, Recalibrate, Relative Seek and implied seeks.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 3.1.5, 4.1.16: the drive is busy until its status is read. */
static void test_seek(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "0F 04 28");
    g_assert_true(sio_fd_irq(&fd));
    assert_msr(&fd, 0x81);
    sio_fd_send(&fd, "08");
    assert_msr(&fd, 0xd1);
    g_assert_cmphex(sio_fd_in(&fd, SIO_FD_FIFO), ==, 0x20);
    assert_msr(&fd, 0xd0);
    sio_fd_expect(sio_fd_result(&fd), "28");
    g_assert_cmpint(head_position(m, 0), ==, 0x28);

    sio_fd_seek(&fd, 0x05);
    g_assert_cmpint(head_position(m, 0), ==, 5);

    /* It steps from where it believes the head to be. */
    sio_fd_reset(&fd);
    sio_fd_select(&fd, 0);
    sio_fd_seek(&fd, 2);
    assert_command(&fd, "4A 00", "00 00 00 07 00 ?? 02");
}

/* The 44-pin 82078 and the LPC47N227 have no busy bits for drives 2 and 3. */
static void test_busy_bits(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    bool two = m->chip & (SIO_I82078_44 | SIO_LPC47N227);

    sio_fd_send(&fd, "0F 03 01  0F 02 02  0F 01 03");
    assert_msr(&fd, two ? 0x82 : 0x8e);
    for (unsigned unit = 1; unit < 4; unit++) {
        g_assert_true(sio_irq_take(m, 6));
        assert_command(&fd, "08", "2%u 0%u", unit, 4 - unit);
    }
    g_assert_false(sio_fd_irq(&fd));
    assert_msr(&fd, 0x80);
    g_assert_cmpint(head_position(m, 0), ==, 6); /* the one selected */
    assert_command(&fd, "0E", "00 03 %s *",
                   m->chip == SIO_I82078_44 ? "00 00" : "02 01");
}

/* 4.1.16; 82078 6.2.2 */
static void test_overlapped_seeks(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "0F 00 14  0F 01 0A");
    assert_msr(&fd, 0x83);
    assert_command(&fd, "08", "80");
    assert_about(sio_fd_wait_irq(&fd), 30 * MS);
    assert_command(&fd, "08", "21 0A");
    assert_msr(&fd, 0x81);
    assert_about(sio_fd_wait_irq(&fd), 30 * MS);
    assert_command(&fd, "08", "20 14");
}

/* Table 4-12; 82078 6.2.2 */
static void test_recalibrate_gives_up(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);
    int steps = m->chip & SIO_NATIONAL ? 85 : 79;

    sio_fd_seek(&fd, 79);
    sio_fd_recalibrate(&fd);
    sio_fd_seek(&fd, 80);
    sio_fd_send(&fd, "07 00");
    sio_fd_expect(sio_fd_sense(&fd), steps > 79 ? "20 00" : "70 00");
    sio_fd_recalibrate(&fd);

    sio_fd_select(&fd, 1);
    sio_fd_send(&fd, "07 01");
    g_assert_cmpint(sio_fd_wait_irq(&fd), ==, steps * (3 * MS));
    assert_command(&fd, "08", "71 00");
}

/* 4.1.14; 82078 6.2.11 */
static void test_relative_seek(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "CF 00 0A");
    assert_msr(&fd, 0x81);
    sio_fd_expect(sio_fd_sense(&fd), "20 0A");
    sio_fd_send(&fd, "8F 00 03");
    sio_fd_expect(sio_fd_sense(&fd), "20 07");
    g_assert_cmpint(head_position(m, 0), ==, 7);
    sio_fd_send(&fd, "8F 00 07");
    sio_fd_expect(sio_fd_sense(&fd), "20 00");

    sio_fd_seek(&fd, 2);
    sio_fd_send(&fd, "8F 00 05");
    sio_fd_expect(sio_fd_sense(&fd),
                  m->chip & SIO_NATIONAL ? "20 00" : "70 00");

    sio_fd_seek(&fd, 40);
    sio_fd_send(&fd, "CF 00 FF");
    sio_fd_expect(sio_fd_sense(&fd), "20 27");
}

/* 4.1.1; only Intel's ST0 tells of it (82078 7.1). */
static void test_implied_seek(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    unsigned st0 = m->chip & SIO_INTEL ? 0x20 : 0x00;

    sio_fd_send(&fd, "13 00 60 00");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 09 00 01 02 12 1B FF"),
                  "%02X 00 00 09 00 02 02", st0);
    assert_on_disk(m, "0", 18 * TRACK, data, SECTOR);
    assert_msr(&fd, 0x80);
    assert_command(&fd, "08", "80");

    assert_command(&fd, "56 00 04 00 01 02 01 1B FF", "%02X 00 00 *", st0);
    assert_command(&fd, "4A 00", "00 00 00 04 *");
    sio_fd_expect(sio_fd_format(&fd, 4, 0, 18, 2, 0x6c), "00 00 00 *");
    assert_command(&fd, "0E", "04 *");
}

/* 82078 6.1 */
static void test_implied_seek_is_busy(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "13 00 60 00  56 00 0A 00 01 02 01 1B FF");
    sio_clock_step(m, 29 * MS);
    assert_msr(&fd, 0x11);
    sio_clock_step(m, 2 * MS);
    assert_msr(&fd, 0x10);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "?0 00 00 0B 00 01 02");
}

void add_seek_tests(void)
{
    sio_test_add("seek/seek", FAMILIES, test_seek);
    sio_test_add("seek/busy-bits", SIO_ALL_CHIPS, test_busy_bits);
    sio_test_add("seek/overlapped", FAMILIES, test_overlapped_seeks);
    sio_test_add("seek/recalibrate", FAMILIES, test_recalibrate_gives_up);
    sio_test_add("seek/relative", FAMILIES, test_relative_seek);
    sio_test_add("seek/implied", FAMILIES, test_implied_seek);
    sio_test_add("seek/implied-busy", FAMILIES, test_implied_seek_is_busy);
}
