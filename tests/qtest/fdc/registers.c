/*
 * The floppy controller's registers in AT, PS/2 and Model 30 modes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* Table 3-1, 3.1.3, 3.1.5, 3.1.8. The LPC47N227 drives unused bits low. */
static void test_at_mode(SioMachine *m)
{
    SioFd fd = power_on(m, "", DISK_1440);
    uint8_t unused = m->chip == SIO_LPC47N227 ? 0x00 : 0xff;

    assert_register(&fd, SRA, 0xff, 0xff);
    assert_register(&fd, SRB, 0xff, 0xff);
    assert_register(&fd, DOR, 0xff, 0x00);
    assert_msr(&fd, 0x00);
    assert_register(&fd, DIR, 0xff, unused & 0x7f);

    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    assert_register(&fd, DOR, 0xff, 0x1c);
    assert_msr(&fd, 0x80);
    assert_register(&fd, DIR, 0xff, unused | 0x80);

    sio_fd_out(&fd, SIO_FD_DOR, 0xff);
    assert_register(&fd, DOR, 0xff, m->chip == SIO_I82078_44 ? 0x3d : 0xff);
}

static void test_offset_6_is_free(SioMachine *m)
{
    g_autofree char *map = NULL;

    power_on(m, "", DISK_NONE);
    map = sio_machine_hmp(m, "info mtree -f");
    g_assert_true(g_pattern_match_simple("*3f6 (prio 0, i/o): ide*", map));
    g_assert_true(g_pattern_match_simple("*3f7 (prio ?, i/o): fdc*", map));
}

/* 3.1.4; PC8477B 3.4; 82078 2.1.7 */
static void test_tape_select(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    uint8_t unused = m->chip == SIO_LPC47N227 ? 0x00 : 0xfc;

    if (m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_FCR, 0x01, 0x01);
    }
    assert_register(&fd, TDR, 0xff, unused);
    sio_fd_out(&fd, SIO_FD_TDR, 0x56);
    assert_register(&fd, TDR, 0xff, unused | 2);
    sio_fd_seek(&fd, 1);
    g_assert_cmpint(head_position(m, 0), ==, 1);

    sio_fd_reset(&fd);
    assert_register(&fd, TDR, 0x03, 2);
    sio_machine_reset(m);
    assert_register(&fd, TDR, 0x03, 0);
}

/* 3.1.5: bit 4 lasts from the first byte to the last. */
static void test_command_in_progress(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "03 DF");
    assert_msr(&fd, 0x90);
    sio_fd_send(&fd, "02");
    assert_msr(&fd, 0x80);

    sio_fd_send(&fd, "0E");
    for (int i = 0; i < 10; i++) {
        assert_msr(&fd, 0xd0);
        sio_fd_in(&fd, SIO_FD_FIFO);
    }
    assert_msr(&fd, 0x80);
}

/* 3.1.3: what is pending shows once DMAEN is set. */
static void test_dmaen_gates_pins(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DOR, 0x14);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
    sio_fd_send(&fd, "46 00 00 00 01 02 12 1B FF");
    sio_clock_step(m, MS);
    g_assert_cmpuint(sio_8237_residue(m, 2), ==, SECTOR);
    g_assert_cmphex(sio_8237_status(m) & 0x44, ==, 0);

    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    g_assert_true(sio_fd_irq(&fd));
    sio_fd_out(&fd, SIO_FD_DOR, 0x14);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 00 00 02 02");
}

/* 3.1.1, 3.1.2 */
static void test_ps2_status(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "ps2");

    assert_register(&fd, SRA, 0xff, 0x56);
    assert_register(&fd, SRB, 0xff, 0xc0);

    sio_fd_init(&fd, SIO_FD_500K);
    assert_register(&fd, SRA, 0xfb, 0x42); /* on track 0 */
    sio_fd_send(&fd, "0F 04 02");
    assert_register(&fd, SRA, 0xfb, 0xdb); /* interrupt, side 1, inward */
    sio_fd_sense(&fd);

    sio_fd_out(&fd, SIO_FD_DOR, 0x2d);
    assert_register(&fd, SRB, 0xff, 0xe2);
    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_register(&fd, SRB, 0xff, 0xe2);
    assert_register(&fd, SRA, 0xa9, 0x00);

    /* Nor does DMAEN gate anything. */
    sio_fd_out(&fd, SIO_FD_DOR, 0x14);
    sio_fd_expect(sio_fd_sense(&fd), "C0 00");
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 02 00 01 02 12 1B FF"), "00 *");
}

/* 3.1.6, 3.1.8: the later write sets the rate, and a reset keeps it. */
static void test_ps2_rates(SioMachine *m)
{
    static const uint8_t dir[] = { 0x78, 0x7b, 0x7d, 0x7e };
    SioFd fd = power_on_in_mode(m, "", "ps2");

    assert_register(&fd, DIR, 0xff, 0x7d);
    for (unsigned rate = 0; rate < 4; rate++) {
        sio_fd_out(&fd, SIO_FD_DSR, 3 - rate);
        assert_register(&fd, DIR, 0xff, dir[3 - rate]);
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        assert_register(&fd, DIR, 0xff, dir[rate]);
    }
    sio_fd_reset(&fd);
    sio_fd_select(&fd, 0);
    assert_register(&fd, DIR, 0xff, 0xfe);
}

/* 3.1.1, 3.1.2, 3.1.8, 3.1.9. SMSC's text does not invert DIR bit 7. */
static void test_model30(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "model30");
    uint8_t changed = m->chip & SIO_SMSC ? 0x80 : 0x00;

    assert_register(&fd, SRA, 0xff, 0x09);
    assert_register(&fd, SRB, 0xff, 0xe3);
    assert_register(&fd, DIR, 0xff, (changed ^ 0x80) | 0x02);

    sio_fd_init(&fd, SIO_FD_500K);
    assert_register(&fd, SRA, 0xfb, 0x19);
    assert_register(&fd, SRB, 0xe3, 0xc3);
    sio_fd_out(&fd, SIO_FD_CCR, 0x05);
    assert_register(&fd, DIR, 0xff, changed | 0x0d);

    sio_fd_seek(&fd, 1);
    assert_register(&fd, SRA, 0xfb, 0x28);
    assert_register(&fd, DIR, 0x80, changed ^ 0x80);
    assert_register(&fd, SRA, 0xfb, 0x08);
    sio_fd_seek(&fd, 2);
    sio_fd_reset(&fd);
    assert_register(&fd, SRA, 0x20, 0x00);
    assert_register(&fd, DIR, 0x07, 0x05);

    sio_fd_out(&fd, SIO_FD_DOR, 0x14);
    sio_fd_send(&fd, "0F 00 01");
    g_assert_false(sio_fd_irq(&fd));
}

/* 3.1.1, 3.1.2 */
static void test_model30_latches(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "model30");

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(write_dma(&fd, SECTOR, "45 00 00 00 01 02 12 1B FF"), "00 *");
    assert_register(&fd, SRB, 0x1c, 0x1c);
    sio_fd_in(&fd, SIO_FD_DIR);
    assert_register(&fd, SRB, 0x1c, 0x00);
    sio_clock_step(m, 10 * US);
    assert_register(&fd, SRB, 0x1c, 0x08);

    sio_fd_send(&fd, "46 00 00 00 01 02 12 1B FF"); /* the channel is masked */
    assert_register(&fd, SRA, 0xc0, 0x40);
}

/* Returns the bits of a register that change in 4 us. */
static uint8_t toggling_bits(SioFd *fd, unsigned offset)
{
    uint8_t first = sio_fd_in(fd, offset), bits = 0;

    for (int i = 0; i < 4; i++) {
        sio_clock_step(fd->m, US);
        bits |= first ^ sio_fd_in(fd, offset);
    }
    return bits;
}

/* 3.1.2 */
static void test_ps2_data_bits(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "ps2");

    g_assert_cmphex(toggling_bits(&fd, SIO_FD_SRB), ==, 0);
    sio_fd_init(&fd, SIO_FD_500K);
    g_assert_cmphex(toggling_bits(&fd, SIO_FD_SRB), ==, 0x08);
    assert_register(&fd, SRB, 0x04, 0x00);

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 00 00 01 02 01 1B FF");
    g_assert_cmphex(toggling_bits(&fd, SIO_FD_SRB), ==, 0x10);
    assert_register(&fd, SRB, 0x04, 0x04);
}

/* The disk turns for a guest that polls, although nothing waits for it. */
static void test_fast_index(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "model30");
    unsigned pulses = 0;
    bool last = true;

    sio_fd_init(&fd, SIO_FD_500K);
    for (int i = 0; i < 1000; i++) {
        bool index = sio_fd_in(&fd, SIO_FD_SRA) & 0x04;

        pulses += index && !last;
        last = index;
    }
    g_assert_cmpuint(pulses, >=, 2);
}

/* 3.1.1, 3.2.4, 4.1.17 */
static void test_second_drive_protected(SioMachine *m)
{
    g_autofree char *first = drive_options(m, 0, DISK_1440, "");
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "mode=ps2",
                      "%s -drive if=none,id=d1,format=raw,readonly=on,file=%s "
                      "-device superio-floppy,unit=1,drive=d1",
                      first, make_disk(m, "1", DISK_1440));
    sio_fd_init(&fd, SIO_FD_500K);
    assert_register(&fd, SRA, 0x42, 0x02);
    assert_command(&fd, "04 00", "38");
    sio_fd_seek(&fd, 1);
    assert_command(&fd, "04 07", "2F");

    sio_fd_select(&fd, 1);
    assert_register(&fd, SRA, 0x42, 0x00);
    sio_fd_send(&fd, "04 01");
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "79");
}

/* 3.1.3: the DOR picks the drive, whatever the command says. */
static void test_dor_selects(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 2);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_select(&fd, 1);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 01 02 12 1B FF"), "00 *");
    assert_on_disk(m, "1", 0, data, SECTOR);

    sio_fd_out(&fd, SIO_FD_DOR, 0x3c);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 01 00 00 01 02 12 1B FF"), "01 *");
    assert_on_disk(m, "0", 0, data, SECTOR);

    sio_fd_out(&fd, SIO_FD_DOR, 0x2c);
    assert_command(&fd, "04 00", "28");
}

/* Table 3-2. A Super I/O needs its external decoder. */
static void test_four_drives(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 4);

    sio_fd_init(&fd, SIO_FD_500K);
    if (m->chip & SIO_SUPERIOS) {
        sio_config_update(m, m->chip & SIO_SMSC ? 0x05 : SIO_FER,
                          m->chip & SIO_SMSC ? 0x40 : 0x10, 0);
        sio_fd_select(&fd, 2);
        assert_command(&fd, "04 02", "2A");
        sio_config_update(m, m->chip & SIO_SMSC ? 0x05 : SIO_FER,
                          m->chip & SIO_SMSC ? 0x40 : 0x10, 0xff);
    }
    for (unsigned unit = 0; unit < 4; unit++) {
        char name[] = { (char)('0' + unit), 0 };

        sio_fd_select(&fd, unit);
        sio_fd_seek(&fd, unit + 1);
        sio_fd_expect(read_dma(&fd, SECTOR, "46 %02X %02X 00 01 02 12 1B FF",
                               unit, unit + 1),
                      "0%u 00 00 *", unit);
        assert_on_disk(m, name, 2 * TRACK * (unit + 1), data, SECTOR);
    }
    assert_command(&fd, "0E", "01 02 03 04 *");
}

static void test_second_controller(SioMachine *m)
{
    SioFd fd =
        power_on(m, "iobase=0x370,irq=5,dma=3,replace-board=off", DISK_1440);

    fd.base = 0x370;
    fd.irq = 5;
    fd.dma = 3;
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 02 02 12 1B FF"), "00 *");
    assert_on_disk(m, "0", SECTOR, data, SECTOR);
}

/* Table 2-3; FDC37C669 table 7: a decoder selects a drive with no motor. */
static void test_decoder_needs_no_motor(SioMachine *m)
{
    SioFd fd = power_on_drives(m, "", 4);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_out(&fd, SIO_FD_DOR, 0x1e);
    assert_command(&fd, "04 02", "3A");
    sio_fd_send(&fd, "0F 02 05");
    sio_fd_expect(sio_fd_sense(&fd), "22 05");
    g_assert_cmpint(head_position(m, 2), ==, 5);

    sio_fd_send(&fd, "4A 02");
    sio_clock_step(m, 1000 * MS);
    assert_register(&fd, MSR, SIO_FD_RQM, 0);
    assert_log(m, "*READ ID*motor of drive 2 off; no disk turns*");
}

/* 3.1.2: only a read of the DIR clears the latch. */
static void test_read_latch_outlasts_motor(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "", "model30");

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_in(&fd, SIO_FD_DIR);
    sio_clock_step(m, 10 * US);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    assert_register(&fd, SRB, 0x08, 0x08);
    sio_fd_in(&fd, SIO_FD_DIR);
    sio_clock_step(m, 10 * US);
    assert_register(&fd, SRB, 0x08, 0x00);
}

void add_registers_tests(void)
{
    unsigned alone = sio_chips_with(SIO_HAS_IOBASE);
    unsigned with_modes = sio_chips_with(SIO_HAS_PS2_MODES);

    sio_test_add("registers/at-mode", SIO_ALL_CHIPS, test_at_mode);
    sio_test_add("registers/offset-6", SIO_PC8477B, test_offset_6_is_free);
    sio_test_add("registers/tape-select", SIO_ALL_CHIPS, test_tape_select);
    sio_test_add("registers/in-progress", ONE_CHIP, test_command_in_progress);
    sio_test_add("registers/dmaen", FAMILIES, test_dmaen_gates_pins);
    sio_test_add("registers/ps2-status", with_modes, test_ps2_status);
    sio_test_add("registers/ps2-rates", with_modes, test_ps2_rates);
    sio_test_add("registers/ps2-data-bits", ONE_CHIP, test_ps2_data_bits);
    sio_test_add("registers/model30", with_modes, test_model30);
    sio_test_add("registers/model30-latches", FAMILIES, test_model30_latches);
    sio_test_add("registers/fast-index", ONE_CHIP, test_fast_index);
    sio_test_add("registers/second-drive", SIO_PC87334 | SIO_I82078_64,
                 test_second_drive_protected);
    sio_test_add("registers/dor-selects", SIO_ALL_CHIPS, test_dor_selects);
    sio_test_add("registers/four-drives", FAMILIES | SIO_PC8477B,
                 test_four_drives);
    sio_test_add("registers/second-controller", alone, test_second_controller);
    sio_test_add("registers/decoder", SIO_PC87334 | SIO_FDC37C669,
                 test_decoder_needs_no_motor);
    sio_test_add("registers/read-latch", FAMILIES,
                 test_read_latch_outlasts_motor);
}
