/*
 * Resets, drive polling, and the commands that only set or report state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 5.3.5, 4.1.18; 82078 9.2 */
static void test_polling(SioMachine *m)
{
    SioFd fd = power_on(m, "", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DOR, 0x08);
    sio_clock_step(m, 10 * MS);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_out(&fd, SIO_FD_DSR, 0x80); /* cannot end the DOR's reset */
    assert_msr(&fd, 0x00);

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    g_assert_cmpint(sio_fd_wait_irq(&fd), <=, MS);
    assert_msr(&fd, 0x80);
    sio_fd_send(&fd, "08");
    g_assert_true(sio_fd_irq(&fd));
    g_assert_cmphex(sio_fd_in(&fd, SIO_FD_FIFO), ==, 0xc0);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "00");
    for (unsigned unit = 1; unit < 4; unit++) {
        g_assert_false(sio_fd_irq(&fd));
        assert_command(&fd, "08", "C%u 00", unit);
    }
    assert_command(&fd, "08", "80");

    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_command(&fd, "08", "C0 00");
    sio_clock_step(m, 10 * MS);
    g_assert_false(sio_fd_irq(&fd));
}

/* 4.1.1; 82078 9.2: only the first byte has to be in time. */
static void test_configure_prevents_polling(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    int64_t window_ns = (m->chip & SIO_NATIONAL ? 500 : 250) * US;

    sio_fd_out(&fd, SIO_FD_DSR, 0x80 | SIO_FD_1M);
    sio_clock_step(m, window_ns - 1);
    sio_fd_send(&fd, "13");
    sio_clock_step(m, 10 * MS);
    sio_fd_send(&fd, "00 30 00");
    sio_clock_step(m, 10 * MS);
    g_assert_false(sio_fd_irq(&fd));
    assert_command(&fd, "08", "80");

    sio_fd_out(&fd, SIO_FD_DSR, 0x80 | SIO_FD_1M);
    sio_clock_step(m, window_ns);
    sio_fd_send(&fd, "13 00 30 00");
    sio_fd_expect(sio_fd_sense(&fd), "C0 00");
}

/* 82078 6.2.9: there is no polling while the head is loaded. */
static void test_no_polling_while_loaded(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_command(&fd, "4A 00", "00 00 00 *");
    assert_about(sio_fd_wait_irq(&fd), 240 * MS);
    assert_command(&fd, "08", "C0 00");
}

/* Linux asks these, in this order, to name the chip. */
static void test_identity(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_NONE);
    const char *part = m->chip & SIO_NATIONAL   ? "73" :
                       m->chip == SIO_I82078_64 ? "01" :
                       m->chip == SIO_I82078_44 ? "41" :
                                                  "80";

    assert_command(&fd, "0E", "00 00 00 00 DF 02 00 00 20 00");
    assert_command(&fd, "13 00 1A 00", "%s", "");
    assert_command(&fd, "12 00", "%s", "");
    assert_command(&fd, "14", "00");
    assert_command(&fd, "18", "%s", part);
    assert_command(&fd, "10", "90");
    g_assert_false(sio_fd_irq(&fd));
}

static bool opcode_exists(SioChip chip, uint8_t opcode)
{
    const char *disk = sio_chip_has(chip, SIO_HAS_SCAN) ?
                           "\x02\x05\x06\x09\x0a\x0c\x0d\x16\x11\x19\x1d" :
                           "\x02\x05\x06\x09\x0a\x0c\x0d\x16";
    const char *common = "\x03\x04\x07\x08\x0e\x0f\x10\x12\x13\x14\x8f\x94\xcf";
    const char *own = chip & SIO_NATIONAL   ? "\x01\x18\x21\x61" :
                      chip == SIO_I82078_64 ? "\x17\x18\x2e\x33\x4e\x8e\x93" :
                      chip == SIO_I82078_44 ? "\x17\x18\x2e\x33\x4e\x8e" :
                                              "";

    return (opcode & 0x1f) && (strchr(disk, opcode & 0x1f) ||
                               strchr(common, opcode) || strchr(own, opcode));
}

/* 4.1.4 */
static void test_opcodes(SioMachine *m)
{
    SioFd fd = power_on(m, "", DISK_NONE);

    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    for (unsigned opcode = 0; opcode < 256; opcode++) {
        bool invalid;

        sio_fd_out(&fd, SIO_FD_DSR, 0x80);
        sio_fd_out(&fd, SIO_FD_FIFO, opcode);
        invalid = sio_fd_in(&fd, SIO_FD_MSR) == 0xd0 &&
                  sio_fd_in(&fd, SIO_FD_FIFO) == 0x80;
        if (invalid == opcode_exists(m->chip, opcode)) {
            g_error("opcode %02X is %s", opcode, invalid ? "invalid" : "valid");
        }
    }
    assert_msr(&fd, 0x80);
    sio_irq_take(m, 6);
    assert_command(&fd, "00", "80");
    g_assert_false(sio_irq_take(m, 6));
}

/* 4.1.2, 4.1.8 */
static void test_dumpreg(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    unsigned drives = m->chip == SIO_I82078_44 ? 0x08 : 0x28;

    sio_fd_seek(&fd, 7);
    sio_fd_send(&fd, "03 A5 5A  13 00 17 2C  12 AB");
    read_dma(&fd, SECTOR, "46 00 07 00 01 02 0B 1B FF");
    assert_command(&fd, "0E", "07 00 00 00 A5 5A 0B %02X 17 2C", drives | 3);

    sio_fd_send(&fd, "12 15"); /* without OW */
    sio_fd_format(&fd, 7, 0, 18, 2, 0x6c);
    assert_command(&fd, "0E", "07 00 00 00 A5 5A 12 %02X 17 2C", drives | 1);
}

/* 4.1.5, 5.10; 82078 6.2.20 */
static void test_what_resets_keep(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_seek(&fd, 7);
    sio_fd_send(&fd, "13 00 57 2C  12 87");
    sio_fd_reset(&fd);
    assert_command(&fd, "0E", "00 00 00 00 DF 02 ?? 04 20 00");
    g_assert_cmpint(head_position(m, 0), ==, 7);

    sio_fd_send(&fd, "13 00 57 2C");
    assert_command(&fd, "94", "10");
    sio_fd_out(&fd, SIO_FD_DSR, 0x80);
    assert_register(&fd, DOR, 0xff, 0x0c);
    assert_command(&fd, "0E", "00 00 00 00 DF 02 ?? 84 07 2C");
    assert_command(&fd, "14", "00");
    sio_fd_reset(&fd);
    assert_command(&fd, "0E", "00 00 00 00 DF 02 ?? 04 20 00");

    sio_fd_send(&fd, "13 00 57 2C");
    assert_command(&fd, "94", "10");
    sio_machine_reset(m);
    assert_register(&fd, DOR, 0xff, 0x00);
    sio_fd_reset(&fd);
    assert_command(&fd, "0E", "00 00 00 00 DF 02 ?? 00 20 00");
}

/* 4.1.5: National's parts lock only when the result is read. */
static void test_reset_before_lock_result(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_NONE);

    sio_fd_send(&fd, "13 00 07 00  94");
    sio_fd_reset(&fd);
    assert_command(&fd, "0E", "* %s 00",
                   m->chip & SIO_NATIONAL ? "00 20" : "80 07");
}

/* 4.1.18 */
static void test_result_interrupt(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_send(&fd, "4A 04");
    sio_clock_step(m, MS);
    g_assert_true(sio_fd_irq(&fd));
    g_assert_cmphex(sio_fd_in(&fd, SIO_FD_FIFO), ==, 0x04);
    g_assert_false(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "00 00 00 01 ?? 02");
    assert_command(&fd, "08", "80");
}

/* Each leaves the controller in the middle of something. */
static const char *const unfinished[] = {
    "46 00 00",                                /* command phase */
    "0E",                                      /* result phase */
    "0F 00 4F",                                /* seeking */
    "46 00 00 00 01 02 12 1B FF",              /* waiting for DMA */
    "03 DF 03  45 00 00 00 01 02 12 1B FF",    /* waiting for data */
    "03 DF 03  4D 00 02 12 6C F6",             /* waiting for an ID */
    "13 00 60 00  46 00 4F 00 01 02 12 1B FF", /* in an implied seek */
};

static void reset_from_each_state(SioMachine *m, const char *props)
{
    SioFd fd = start(m, props, DISK_1440);

    for (size_t i = 0; i < 2 * G_N_ELEMENTS(unfinished); i++) {
        sio_fd_send(&fd, "%s", unfinished[i / 2]);
        sio_clock_step(m, 100 * MS);
        if (i % 2) {
            sio_machine_reset(m);
        }
        sio_fd_init(&fd, SIO_FD_500K);
        g_assert_cmphex(sio_8237_status(m) & 0x40, ==, 0);
        sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 01 02 12 1B FF"),
                      "00 00 00 00 00 02 02");
        assert_on_disk(m, "0", 0, data, SECTOR);
    }
}

static void test_reset_anywhere_fast(SioMachine *m)
{
    reset_from_each_state(m, "");
}

static void test_reset_anywhere_real(SioMachine *m)
{
    reset_from_each_state(m, "timing=real");
}

void add_control_tests(void)
{
    sio_test_add("control/polling", FAMILIES | SIO_I82078_44, test_polling);
    sio_test_add("control/prevent-polling", FAMILIES,
                 test_configure_prevents_polling);
    sio_test_add("control/polling-waits", SIO_I82078_64,
                 test_no_polling_while_loaded);
    sio_test_add("control/identity", SIO_ALL_CHIPS, test_identity);
    sio_test_add("control/opcodes", SIO_ALL_CHIPS, test_opcodes);
    sio_test_add("control/dumpreg", SIO_ALL_CHIPS, test_dumpreg);
    sio_test_add("control/resets-keep", FAMILIES, test_what_resets_keep);
    sio_test_add("control/lock-result", FAMILIES,
                 test_reset_before_lock_result);
    sio_test_add("control/result-interrupt", ONE_CHIP, test_result_interrupt);
    sio_test_add("control/reset-fast", FAMILIES, test_reset_anywhere_fast);
    sio_test_add("control/reset-real", FAMILIES, test_reset_anywhere_real);
}
