/*
 * What SMSC's configuration registers do to the floppy controller.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* "Enhanced Floppy Mode 2" */
static void test_drive_type_id(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    uint8_t unused = m->chip == SIO_LPC47N227 ? 0x00 : 0xc0;

    sio_config_update(m, 0x03, 0x02, 0x02);
    sio_config_set(m, 0x06, 0x1b);
    sio_config_set(m, 0x07, 0x02);
    sio_fd_out(&fd, SIO_FD_TDR, 0xf5);
    for (unsigned unit = 0; unit < 4; unit++) {
        sio_fd_out(&fd, SIO_FD_DOR, 0x0c | unit);
        assert_register(&fd, TDR, 0xff, unused | (3 - unit) << 4 | 0x09);
    }
}

/* CR05 bit 5 */
static void test_swap(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 2);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_config_update(m, 0x05, 0x20, 0x20);
    assert_reaches(&fd, 0, "1");
    assert_reaches(&fd, 1, "0");

    sio_config_update(m, 0x03, 0x60, 0x20); /* PS/2 mode shows the motor pins */
    assert_register(&fd, SRB, 0x23, 0x21);
}

/* "Status Register A": the LPC47N227 has no DRV2 input. */
static void test_second_drive(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 2);

    sio_config_update(m, 0x03, 0x60, 0x20);
    assert_register(&fd, SRA, 0x40, m->chip == SIO_LPC47N227 ? 0x40 : 0x00);
}

/* FDC37C669 table 11; LPC47N227 tables 8 and 26 */
static void test_rate_tables(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_300K);
    sio_config_set(m, 0x0b, 0x04); /* another drive's */
    assert_command(&fd, "4A 00", "40 01 00 *");
    sio_config_set(m, 0x0b, 0x01);
    assert_command(&fd, "4A 00", "00 00 00 *");

    sio_config_set(m, 0x0b, 0x02);
    sio_fd_send(&fd, "0F 00 28");
    assert_about(sio_fd_wait_irq(&fd), 30 * MS);
}

/* "Data Rate Select Register", "Seek" */
static void test_manual_low_power(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "13 00 07 00  0F 00 05");
    sio_fd_out(&fd, SIO_FD_DSR, 0x44);
    sio_fd_out(&fd, SIO_FD_DOR, 0x3c);
    assert_asleep(m, true);
    if (m->chip == SIO_LPC47N227) {
        g_assert_cmphex(sio_config_get(m, 0x14), ==, 0x44);
    }

    assert_msr(&fd, 0x80);
    assert_asleep(m, false);
    g_assert_false(sio_fd_irq(&fd));
    assert_command(&fd, "08", "80");
    assert_command(&fd, "0E", "00 * 07 00");
}

/* "FDC Power Management" */
static void test_auto_power_down(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 3);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_config_set(m, 0x07, 0x80);
    assert_sleeps_after(m, 10 * MS);
    sio_fd_out(&fd, SIO_FD_TDR, 0x01);
    sio_fd_in(&fd, SIO_FD_DIR);
    assert_asleep(m, true);

    /* Only the FDC37C669's text has every access start the time again. */
    assert_msr(&fd, 0x80);
    sio_clock_step(m, 5 * MS);
    assert_msr(&fd, 0x80);
    assert_sleeps_after(m, (m->chip == SIO_FDC37C669 ? 10 : 5) * MS);

    sio_fd_select(&fd, 0);
    assert_asleep(m, false);
    sio_fd_send(&fd, "4A 00");
    sio_fd_wait_irq(&fd);
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 03 *");
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_sleeps_after(m, 240 * MS);
    sio_config_set(m, 0x07, 0x00);
    assert_asleep(m, false);
    assert_command(&fd, "0E", "03 *");
}

/* CR00 bit 3. What the ports read meanwhile is our choice. */
static void test_power_bit(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    bool floats = m->chip == SIO_LPC47N227;

    sio_fd_send(&fd, "0F 00 05");
    sio_config_update(m, 0x00, 0x08, 0x00);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_out(&fd, SIO_FD_TDR, 0x01);
    assert_register(&fd, DOR, 0xff, floats ? 0xff : 0x1c);

    sio_config_update(m, 0x00, 0x08, 0x08);
    assert_register(&fd, TDR, 0x03, floats ? 0 : 1);
    sio_fd_expect(sio_fd_sense(&fd), "20 05");
}

/* FDC37C669 table 1, note 1 */
static void test_status_hidden(SioMachine *m)
{
    SioFd fd = power_on(m, "config-port=0x370", DISK_1440);

    m->config_port = 0x370;
    sio_config_update(m, 0x03, 0x60, 0x20);
    assert_register(&fd, SRB, 0xff, 0xc0);
    sio_outb(m, 0x370, 0x55);
    sio_outb(m, 0x370, 0x55);
    assert_register(&fd, SRB, 0xff, 0xff);
    assert_register(&fd, DOR, 0xff, 0x00);
}

/* LPC47N227 table 77 */
static void test_forced_lines(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 1);
    g_assert_cmphex(sio_config_get(m, 0x17), ==, 0x02);
    assert_register(&fd, DIR, 0xff, 0x00);
    sio_config_set(m, 0x17, 0x05);
    assert_register(&fd, DIR, 0xff, 0x80);
    assert_command(&fd, "04 00", "68");
    sio_fd_expect(write_dma(&fd, SECTOR, "45 00 01 00 01 02 12 1B FF"),
                  "40 02 00 *");
    sio_config_update(m, 0x03, 0x60, 0x20);
    assert_register(&fd, SRA, 0x02, 0x00);
    sio_config_update(m, 0x03, 0x60, 0x60);

    sio_config_set(m, 0x17, 0x00);
    sio_machine_migrate(m);
    assert_register(&fd, DIR, 0xff, 0x80);
    sio_fd_seek(&fd, 2);
    assert_register(&fd, DIR, 0xff, 0x00);
}

/* "FDC Power Management": the access that wakes it is not lost. */
static void test_command_while_waking(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DSR, 0x40);
    assert_command(&fd, "10", "90");
}

void add_smsc_tests(void)
{
    sio_test_add("smsc/drive-type-id", SIO_SMSC, test_drive_type_id);
    sio_test_add("smsc/swap", SIO_SMSC, test_swap);
    sio_test_add("smsc/second-drive", SIO_SMSC, test_second_drive);
    sio_test_add("smsc/rate-tables", SIO_SMSC, test_rate_tables);
    sio_test_add("smsc/manual-sleep", SIO_SMSC, test_manual_low_power);
    sio_test_add("smsc/auto-sleep", SIO_SMSC, test_auto_power_down);
    sio_test_add("smsc/power-bit", SIO_SMSC, test_power_bit);
    sio_test_add("smsc/status-hidden", SIO_FDC37C669, test_status_hidden);
    sio_test_add("smsc/forced-lines", SIO_LPC47N227, test_forced_lines);
    sio_test_add("smsc/waking", SIO_SMSC, test_command_while_waking);
}
