/*
 * What only National's controller has: Mode, Set Track, its TDR, low power.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 4.1.6 */
static void test_implied_seek_bit(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_expect(read_dma(&fd, SECTOR, "46 80 05 00 01 02 12 1B FF"),
                  "40 04 10 *");
    assert_command(&fd, "01 22 00 C8 00", "%s", "");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 05 00 01 02 12 1B FF"),
                  "40 04 10 *");
    /* In Verify that bit is EC (PC8477B 7.2). */
    assert_command(&fd, "56 80 05 00 01 02 12 1B 01", "40 04 10 *");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 80 05 00 01 02 12 1B FF"), "00 *");

    assert_command(&fd, "94", "10"); /* which does not keep IPS */
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 80 05 00 01 02 12 1B FF"),
                  "40 04 10 *");
}

/* 4.1.6, 4.1.16, 4.1.18 */
static void test_extended_tracks(SioMachine *m)
{
    static const uint8_t id[] = { 0xff, 0x10, 1, 2 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_send(&fd, "01 03 00 C8 00  0F 00 34");
    sio_machine_migrate(m);
    assert_msr(&fd, 0x90);
    sio_fd_send(&fd, "20");
    sio_fd_expect(sio_fd_sense(&fd), "20 34 20");
    assert_command(&fd, "0E", "34 00 00 00 *");
    sio_fd_send(&fd, "8F 00 35");
    sio_fd_expect(sio_fd_sense(&fd), "20 FF 10");

    /* The high bits of an ID's track are in H, and count for a seek. */
    sio_fd_dma_out(&fd, id, sizeof(id), "4D 00 02 01 1B F6");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 FF 00 01 02 01 1B FF"),
                  "40 04 02 *");
    sio_fd_send(&fd, "0F 00 F0 10");
    sio_fd_sense(&fd);
    sio_fd_send(&fd, "13 00 60 00");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 FF 10 01 02 01 1B FF"),
                  "00 00 00 00 20 01 02");
}

/* Table 4-12 */
static void test_recalibrate_steps(SioMachine *m)
{
    static const struct {
        const char *mode;
        int64_t steps;
    } rows[] = { { "02 10", 255 }, { "03 00", 3925 }, { "03 10", 4095 } };
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_select(&fd, 1);
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_fd_send(&fd, "01 %s C8 00  07 01", rows[i].mode);
        sio_clock_step(m, rows[i].steps * 3 * MS - 1);
        g_assert_cmpint(sio_fd_wait_irq(&fd), ==, 1);
        assert_command(&fd, "08", "71 00*");
    }
}

/* 4.1.5, 4.1.6: of these, Lock keeps only BST over a software reset. */
static void test_mode_after_reset(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "13 00 00 00  01 83 30 C8 00"); /* TMR, ETR, BST, R255 */
    assert_command(&fd, "94", "10");
    sio_fd_reset(&fd);
    sio_fd_select(&fd, 1);
    sio_fd_send(&fd, "07 01");
    g_assert_cmpint(sio_fd_wait_irq(&fd), ==, (1 + 85 * 3) * MS);
    assert_command(&fd, "08", "71 00");

    sio_fd_select(&fd, 0);
    sio_fd_send(&fd, "03 DF 03  46 00 00 00 01 02 01 1B FF");
    sio_fd_wait_irq(&fd);
    sio_irq_take(m, 6);
    sio_fd_pio_read(&fd, data, 1);
    g_assert_true(sio_irq_take(m, 6));
}

/* 4.1.19 */
static void test_set_track(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    assert_command(&fd, "61 30 10", "10");
    assert_command(&fd, "61 36 50", "50");
    assert_command(&fd, "21 30 99", "10");
    assert_command(&fd, "21 36 99", "50");
    assert_command(&fd, "21 32 99", "00");
    assert_command(&fd, "61 34 05", "05");
    sio_machine_migrate(m);
    assert_command(&fd, "21 34 99", "05");
    g_assert_false(sio_fd_irq(&fd));
    g_assert_cmpint(head_position(m, 0), ==, 0);
    sio_fd_seek(&fd, 0x12);
    g_assert_cmpint(head_position(m, 0), ==, 2);
}

/* 4.1.9: an abort during an implied seek stops the steps too. */
static void test_abort_implied_seek(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "13 00 60 00  46 00 28 00 01 02 12 1B FF");
    sio_clock_step(m, 10 * MS);
    sio_fd_out(&fd, SIO_FD_FIFO, 0);
    sio_fd_expect(sio_fd_result(&fd), "40 00 00 *");
    assert_msr(&fd, 0x80);
    assert_command(&fd, "21 30 00", "04");
}

/* Table 3-4 */
static void test_media_sense(SioMachine *m)
{
    static const unsigned rows[][2] = { { DISK_1200, 0x00 },
                                        { DISK_2880, 0x40 },
                                        { DISK_1440, 0x80 },
                                        { DISK_720, 0xc0 } };
    SioFd fd = start(m, "", DISK_NONE);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        char name[] = { (char)('a' + i), 0 };

        insert(m, make_disk(m, name, rows[i][0]));
        assert_register(&fd, TDR, 0xe3, rows[i][1]);
    }
    sio_fd_select(&fd, 2);
    assert_register(&fd, TDR, 0x20, 0x20);
}

/* Table 2-9, 3.1.4 */
static void test_exchange(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 2);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_config_update(m, SIO_FCR, 0x10, 0x10);
    assert_reaches(&fd, 0, "1");
    assert_reaches(&fd, 1, "0");

    sio_config_update(m, SIO_ASC, 0x04, 0x04);
    assert_reaches(&fd, 0, "0");
    sio_fd_out(&fd, SIO_FD_TDR, 0xf5);
    assert_register(&fd, TDR, 0xff, 0x85);
    assert_reaches(&fd, 0, "1");
    sio_fd_out(&fd, SIO_FD_TDR, 0x08);
    assert_reaches(&fd, 2, "0");
    assert_reaches(&fd, 1, "1");

    sio_config_update(m, SIO_FER, 0x10, 0x10); /* four drives: no exchange */
    assert_reaches(&fd, 0, "0");
}

/* Table 3-8. It takes the 48 MHz clock. */
static void test_two_megabit(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_config_update(m, SIO_TUP, 0x03, 0x03);
    for (unsigned rate = 0; rate < 4; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        assert_command(&fd, "4A 00", "40 01 00 *");
    }
    sio_fd_send(&fd, "0F 00 28");
    assert_about(sio_fd_wait_irq(&fd), 30 * MS);
}

/* 5.9 */
static void test_manual_low_power(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 5);
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    sio_fd_out(&fd, SIO_FD_DOR, 0x2d);
    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    sio_fd_out(&fd, SIO_FD_DSR, SIO_FD_250K);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    assert_asleep(m, true);
    assert_msr(&fd, 0x00);
    assert_msr(&fd, 0x80);
    assert_command(&fd, "4A 00", "00 00 00 05 *");

    sio_fd_send(&fd, "01 0A 00 C8 00");
    assert_asleep(m, true);
    sio_fd_in(&fd, SIO_FD_FIFO);
    assert_asleep(m, false);
    assert_command(&fd, "0E", "05 *");
    sio_fd_send(&fd, "01 0E 00 C8 00"); /* not used */
    assert_asleep(m, false);

    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    sio_fd_reset(&fd);
    assert_asleep(m, false);
}

/* 4.1.6, 5.3.5 */
static void test_automatic_low_power(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "01 06 00 C8 00");
    assert_sleeps_after(m, (240 + 512) * MS);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    assert_asleep(m, true);
    sio_fd_seek(&fd, 1);
    assert_sleeps_after(m, (480 + 1024) * MS);
    assert_command(&fd, "10", "90");
    assert_sleeps_after(m, 1024 * MS);

    sio_fd_reset(&fd);
    sio_clock_step(m, 5000 * MS);
    assert_asleep(m, false);
}

static void assert_wakes_in(SioFd *fd, int64_t ns)
{
    assert_msr(fd, 0x00);
    sio_machine_migrate(fd->m);
    sio_clock_step(fd->m, ns - US);
    assert_msr(fd, 0x00);
    sio_clock_step(fd->m, US);
    assert_msr(fd, 0x80);
}

/* PC8477B 5.10 */
static void test_oscillator_starts(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_wakes_in(&fd, 2 * MS);
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_wakes_in(&fd, 2 * MS);
    sio_fd_expect(sio_fd_sense(&fd), "C0 00");
}

/* 2.5.3, 2.7.1 */
static void test_chip_power_down(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, "0F 00 05");
    sio_config_set(m, SIO_PTR, 0x01);
    sio_clock_step(m, 100 * MS);
    assert_msr(&fd, 0x00);
    assert_asleep(m, true);
    g_assert_false(sio_fd_irq(&fd));
    sio_config_set(m, SIO_PTR, 0x00);
    assert_register(&fd, MSR, 0x80, 0x80);
    g_assert_cmpint(sio_fd_wait_irq(&fd), ==, 12 * MS);

    sio_config_set(m, SIO_PTR, 0x03);
    g_assert_true(sio_fd_irq(&fd)); /* 2.5.6 */
    sio_config_set(m, SIO_PTR, 0x02);
    assert_command(&fd, "08", "20 05");
    sio_config_set(m, SIO_PTR, 0x03);
    sio_config_set(m, SIO_PTR, 0x02);
    assert_wakes_in(&fd, 8 * MS);
}

/* Table 2-11, method 7: the crystal stops if the FDC was its last user. */
static void test_last_user_stops_crystal(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_config_set(m, SIO_PTR, 0x02);
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_msr(&fd, 0x00);
    assert_msr(&fd, 0x80);

    sio_config_set(m, SIO_FER, 0x08);
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_wakes_in(&fd, 8 * MS);

    sio_config_set(m, SIO_FER, 0x00);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x60, ==, 0x60);
}

/* 2.5.6, 2.5.7, 5.3.4 */
static void test_idle_and_inputs(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "ps2");

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_send(&fd, "4A 00");
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x60, ==, 0x00);
    sio_fd_result(&fd);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x60, ==, 0x40);

    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    g_assert_cmphex(sio_config_get(m, SIO_TUP) & 0x60, ==, 0x60);
    assert_register(&fd, SRA, 0x10, 0x00);
    sio_config_update(m, SIO_PMC, 0x02, 0x02);
    assert_register(&fd, SRA, 0x10, 0x10);
    assert_register(&fd, DIR, 0x80, 0x80);
}

/* 1.0, the DIR pin: it is inactive during a read or a write. */
static void test_direction_rests(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "ps2");

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_seek(&fd, 5);
    assert_register(&fd, SRA, 0x01, 0x01);
    sio_fd_send(&fd, "46 00 05 00 01 02 12 1B FF"); /* the channel is masked */
    assert_register(&fd, SRA, 0x01, 0x00);
}

/* 5.3.5: it polls each millisecond that it is idle, motor timer or not. */
static void test_polls_after_command(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_command(&fd, "4A 00", "00 *");
    sio_clock_step(m, MS);
    g_assert_true(sio_fd_irq(&fd));
    assert_command(&fd, "08", "C0 00");
}

/* Table 4-10 leaves H alone before EOT; PC8477B table 4-7 gives the side. */
static void test_result_head(SioMachine *m)
{
    static const uint8_t id[] = { 0, 0, 1, 2 };
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_dma_out(&fd, id, sizeof(id), "4D 04 02 01 1B F6");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 04 00 00 01 02 12 1B FF"),
                  "04 00 00 00 00 02 02");
    sio_fd_expect(read_dma(&fd, SECTOR, "C6 04 00 00 01 02 12 1B FF"),
                  "04 00 00 00 0%d 02 02", m->chip == SIO_PC8477B);
}

void add_national_tests(void)
{
    sio_test_add("national/ips", SIO_NATIONAL, test_implied_seek_bit);
    sio_test_add("national/etr", SIO_NATIONAL, test_extended_tracks);
    sio_test_add("national/r255", SIO_PC87334, test_recalibrate_steps);
    sio_test_add("national/mode-reset", SIO_NATIONAL, test_mode_after_reset);
    sio_test_add("national/set-track", SIO_NATIONAL, test_set_track);
    sio_test_add("national/abort-seek", SIO_PC8477B, test_abort_implied_seek);
    sio_test_add("national/media-sense", SIO_PC87334, test_media_sense);
    sio_test_add("national/exchange", SIO_PC87334, test_exchange);
    sio_test_add("national/two-megabit", SIO_PC87334, test_two_megabit);
    sio_test_add("national/manual-sleep", SIO_NATIONAL, test_manual_low_power);
    sio_test_add("national/auto-sleep", SIO_NATIONAL, test_automatic_low_power);
    sio_test_add("national/oscillator", SIO_PC8477B, test_oscillator_starts);
    sio_test_add("national/power-down", SIO_PC87334, test_chip_power_down);
    sio_test_add("national/crystal", SIO_PC87334, test_last_user_stops_crystal);
    sio_test_add("national/idle", SIO_PC87334, test_idle_and_inputs);
    sio_test_add("national/direction", SIO_NATIONAL, test_direction_rests);
    sio_test_add("national/polling", SIO_NATIONAL, test_polls_after_command);
    sio_test_add("national/result-head", SIO_NATIONAL, test_result_head);
}
