/*
 * What only the 82078 has. Sections are those of its 64-pin part.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define PD 0x02
#define IDLE 0x01

static bool has_64_pins(SioMachine *m)
{
    return m->chip == SIO_I82078_64;
}

/* 6.2.14 */
static void test_powerdown_mode(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    assert_command(&fd, "17 FE", has_64_pins(m) ? "2E" : "36");
    assert_command(&fd, "17 26", "26");
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_reset(&fd);
    assert_command(&fd, "2E", "* 26 00 00 00");
    sio_machine_reset(m);
    sio_fd_reset(&fd);
    assert_command(&fd, "2E", "42 00 * 20 00 00 00 00 00");
}

/* 2.1.3, table 4-3 */
static void test_enhanced_srb(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_out(&fd, SIO_FD_SRB, 0x04);
    assert_command(&fd, "17 20", "20");
    assert_register(&fd, SRA, 0xff, 0xff);
    assert_register(&fd, SRB, 0x07, IDLE);
    sio_fd_out(&fd, SIO_FD_SRB, 0x04);
    sio_fd_init(&fd, SIO_FD_500K);
    assert_register(&fd, SRB, 0x07, 0x04 | IDLE);

    sio_fd_send(&fd, "0F");
    assert_register(&fd, SRB, 0x03, 0);
    sio_fd_send(&fd, "00 00");
    sio_fd_sense(&fd);
    assert_command(&fd, "4A 00", "00 *");
    assert_register(&fd, SRB, 0x03, 0); /* the head is loaded */
    sio_clock_step(m, 240 * MS);
    assert_register(&fd, SRB, 0x03, IDLE);

    sio_machine_reset(m);
    sio_fd_reset(&fd);
    assert_command(&fd, "17 20", "20");
    assert_register(&fd, SRB, 0x04, 0);
}

/* 2.1.7, 2.1.8; 2.1.3 of the 44-pin part */
static void test_boot_select(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", has_64_pins(m) ? 4 : 2);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_out(&fd, SIO_FD_TDR, 0x04);
    assert_command(&fd, "17 20", "20");
    assert_register(&fd, TDR, 0xff, has_64_pins(m) ? 0x80 : 0x00);
    sio_fd_out(&fd, SIO_FD_TDR, 0x05);
    sio_fd_reset(&fd);
    assert_register(&fd, TDR, 0x0f, 0x05);
    assert_reaches(&fd, 0, "1");
    assert_reaches(&fd, 1, "0");

    if (has_64_pins(m)) {
        sio_fd_out(&fd, SIO_FD_TDR, 0x08);
        assert_reaches(&fd, 0, "2");
        assert_reaches(&fd, 1, "1");
        assert_reaches(&fd, 2, "0");
        assert_reaches(&fd, 3, "3");
    } else {
        assert_command(&fd, "17 30", "30"); /* 44PD EN */
        assert_reaches(&fd, 0, "0");
        sio_fd_select(&fd, 1);
        assert_command(&fd, "04 01", "29");
    }
}

/* 6.2.17, table 6-1 */
static void test_save(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 9);
    sio_fd_send(&fd, "33 01  03 A5 5A  12 87  %s 00 57 2C",
                has_64_pins(m) ? "93" : "13");
    assert_command(&fd, "17 26", "26");
    assert_command(&fd, "94", "10");
    sio_fd_out(&fd, SIO_FD_DSR, 0x2d);
    sio_machine_migrate(m);
    assert_command(&fd, "2E", "%s 01 09 00 00 00 A5 5A 00 87 57 2C 26 00 00 00",
                   has_64_pins(m) ? "ED" : "6D");
    g_assert_false(sio_fd_irq(&fd));

    /* 2.1.9: no software reset clears PDOSC. */
    sio_fd_reset(&fd);
    assert_command(&fd, "2E", "?D 01 *");
    g_assert_cmphex(fd.result[0] & 0x20, ==, 0x20);
}

/* 6.2.18 */
static void test_restore(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "4E AF 01 11 22 33 44 A5 5A 12 BF 57 2C 26 FF FF");
    assert_msr(&fd, 0x90);
    sio_fd_send(&fd, "FF");
    assert_msr(&fd, 0x80);
    assert_command(&fd, "2E",
                   has_64_pins(m) ?
                       "CF 01 11 22 33 44 A5 5A 12 BF 57 2C 26 00 00 00" :
                       "4F 01 11 22 00 00 A5 5A 12 8F 57 2C 26 00 00 00");
    g_assert_cmpint(head_position(m, 0), ==, 0);
    assert_command(&fd, "4A 00", "40 01 00 *"); /* it is at 1 Mb/s */
}

/* 6.2.3 */
static void test_drive_specification(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    assert_command(&fd, "8E 80", "00 00 00 00");
    assert_command(&fd, "8E 01 C0", "%s", ""); /* as Linux sends it */
    sio_fd_send(&fd, "8E 7F 32");
    sio_machine_migrate(m);
    assert_command(&fd, "4D 33 80", "01 13 %s",
                   has_64_pins(m) ? "0D 1F" : "00 00");
    sio_fd_reset(&fd);
    assert_command(&fd, "8E 80", "01 13 *");
    sio_machine_reset(m);
    sio_fd_reset(&fd);
    assert_command(&fd, "8E 80", "00 00 00 00");
}

/* Table 6-2, 2.1.13. The specification belongs to the physical drive. */
static void test_two_megabit(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "timing=real", "ps2");

    sio_fd_init(&fd, SIO_FD_300K);
    sio_fd_send(&fd, "8E 08 C0  0F 00 28");
    assert_about(sio_fd_wait_irq(&fd), 30 * MS);
    sio_fd_sense(&fd);
    assert_register(&fd, DIR, 0x07, 0x07);
    assert_command(&fd, "2E", "41 *");

    assert_command(&fd, "17 21", "21");
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_sleeps_after(m, 5 * MS);
    sio_fd_out(&fd, SIO_FD_TDR, 0x04);
    assert_register(&fd, DIR, 0x07, 0x03);
}

/* 6.2.19 */
static void test_format_and_write(SioMachine *m)
{
    SioFd fd = start(m, has_64_pins(m) ? "timing=real" : "", DISK_1440);
    const size_t each = 4 + SECTOR;

    fill_data(18 * each, 4);
    for (size_t i = 0; i < 18; i++) {
        uint8_t id[] = { 0, 1, 18 - i, 2 };

        memcpy(data + i * each, id, sizeof(id));
    }
    sio_fd_expect(write_dma(&fd, 20 * each, "ED 04 02 12 6C F6"),
                  "04 00 00 ?? ?? ?? ??");
    g_assert_cmpuint(fd.moved, ==, 18 * each);
    for (size_t i = 0; i < 18; i++) {
        assert_on_disk(m, "0", TRACK + (17 - i) * SECTOR, data + i * each + 4,
                       SECTOR);
    }

    /* Terminal count in a data field, and at the end of an ID. */
    insert(m, make_disk(m, "1", DISK_ODD));
    sio_fd_expect(write_dma(&fd, 14, "ED 04 02 12 6C F6"), "04 00 00 *");
    sio_fd_expect(read_dma(&fd, SECTOR, "46 04 00 01 12 02 12 1B FF"), "04 *");
    assert_filled(data + 10, SECTOR - 10, 0);
    sio_fd_expect(write_dma(&fd, 4, "ED 04 02 FF 6C F6"), "04 00 00 *");
}

/* 2.1.9, 4.4.3.1 */
static void test_dsr_power_down(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    assert_command(&fd, "17 20", "20");
    sio_fd_send(&fd, "13 00 07 00  46 00 00 00 01 02 12 1B FF");
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_register(&fd, MSR, 0x80, 0x80);
    sio_fd_out(&fd, SIO_FD_FIFO, 0x10);
    assert_log(m, "*write to the FIFO while the controller has no clock*");
    sio_fd_out(&fd, SIO_FD_DOR, 0x3c);
    assert_register(&fd, SRB, 0x03, PD);
    assert_register(&fd, DIR, 0x80, 0x00);
    g_assert_cmphex(sio_8237_status(m) & 0x40, ==, 0);

    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_register(&fd, DIR, 0x80, 0x80);
    sio_fd_expect(sio_fd_sense(&fd), "C0 00");
    assert_command(&fd, "0E", "* 20 00");
}

/* 4.4.2, 4.4.3.2 */
static void test_auto_power_down(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 3);
    assert_command(&fd, "17 21", "21");
    sio_clock_step(m, 1000 * MS);
    assert_register(&fd, SRB, 0x03, IDLE); /* the motor is on */
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_register(&fd, SRB, 0x03, PD | IDLE);

    /* Table 4-1 */
    sio_fd_out(&fd, SIO_FD_DOR, 0x0d);
    sio_fd_out(&fd, SIO_FD_TDR, 0x01);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_1M);
    sio_fd_out(&fd, SIO_FD_DSR, SIO_FD_500K);
    sio_fd_in(&fd, SIO_FD_DIR);
    assert_register(&fd, DOR, 0xff, 0x0d);
    assert_asleep(m, true);

    assert_msr(&fd, 0x80);
    assert_sleeps_after(m, 10 * MS);
    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_sleeps_after(m, 10 * MS);
    sio_fd_out(&fd, SIO_FD_FIFO, 0x0e);
    sio_fd_expect(sio_fd_result(&fd), "03 *");
    g_assert_false(sio_fd_irq(&fd));

    sio_clock_step(m, 5 * MS);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_1M);
    assert_sleeps_after(m, 10 * MS);
    assert_command(&fd, "17 23", "23");
    sio_machine_migrate(m);
    assert_sleeps_after(m, 500 * MS);
    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_register(&fd, SRB, 0x03, PD);
    sio_fd_reset(&fd);
    assert_sleeps_after(m, 500 * MS);
    assert_command(&fd, "17 20", "20");
    sio_clock_step(m, 1000 * MS);
    assert_asleep(m, false);
}

/* Sleeps with the head off track 0 and its pins active. */
static SioFd sleep_in_mode(SioMachine *m, const char *mode)
{
    SioFd fd = power_on_in_mode(m, "", mode);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_send(&fd, "0F 04 01");
    sio_fd_sense(&fd);
    sio_fd_out(&fd, SIO_FD_CCR, 0x10); /* PS2 STAT is not set yet */
    assert_command(&fd, "17 29", "29");
    assert_register(&fd, DIR, 0x70, 0x40);
    sio_fd_out(&fd, SIO_FD_CCR, 0x10);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_clock_step(m, 20 * MS);
    return fd;
}

/* 2.1.1, 2.1.4, 2.1.13 */
static void test_ps2_asleep(SioMachine *m)
{
    SioFd fd = sleep_in_mode(m, "ps2");

    assert_register(&fd, SRA, 0xff, 0x56);
    assert_register(&fd, SRB, 0xff, 0xc0);
    assert_register(&fd, DIR, 0xff, 0x78);
}

/* 2.1.2, 2.1.5, 2.1.14 */
static void test_model30_asleep(SioMachine *m)
{
    SioFd fd = sleep_in_mode(m, "model30");

    assert_register(&fd, SRA, 0xff, 0x09);
    assert_register(&fd, SRB, 0xff, 0xe3);
    assert_register(&fd, DIR, 0xff, 0xf8);
}

/* 9.8.2.2: a part that is waking takes a command, in real time too. */
static void test_command_while_waking(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_command(&fd, "17 21", "21");
    sio_clock_step(m, 1000 * MS);
    assert_asleep(m, true);
    assert_command(&fd, "10", "90");

    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_command(&fd, "10", "90");
}

/* 2.1.5: the select bits are the DOR's, whichever drive BOOTSEL gives them. */
static void test_srb_ignores_boot_select(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "model30");

    sio_fd_init(&fd, SIO_FD_500K);
    assert_command(&fd, "17 20", "20");
    sio_fd_out(&fd, SIO_FD_TDR, 0x04);
    assert_register(&fd, SRB, 0x63, 0x43);
}

void add_intel_tests(void)
{
    sio_test_add("intel/powerdown-mode", SIO_INTEL, test_powerdown_mode);
    sio_test_add("intel/enhanced-srb", SIO_INTEL, test_enhanced_srb);
    sio_test_add("intel/boot-select", SIO_INTEL, test_boot_select);
    sio_test_add("intel/save", SIO_INTEL, test_save);
    sio_test_add("intel/restore", SIO_INTEL, test_restore);
    sio_test_add("intel/drive-spec", SIO_INTEL, test_drive_specification);
    sio_test_add("intel/two-megabit", SIO_I82078_64, test_two_megabit);
    sio_test_add("intel/format-and-write", SIO_INTEL, test_format_and_write);
    sio_test_add("intel/dsr-power-down", SIO_INTEL, test_dsr_power_down);
    sio_test_add("intel/auto-power-down", SIO_INTEL, test_auto_power_down);
    sio_test_add("intel/ps2-asleep", SIO_I82078_64, test_ps2_asleep);
    sio_test_add("intel/model30-asleep", SIO_I82078_64, test_model30_asleep);
    sio_test_add("intel/waking", SIO_INTEL, test_command_while_waking);
    sio_test_add("intel/srb-boot-select", SIO_I82078_64,
                 test_srb_ignores_boot_select);
}
