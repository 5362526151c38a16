/*
 * The IDE chip selects (PC87334 8.2; FDC37C669 CR21 and CR22).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define IDE_CHIPS sio_chips_with(SIO_HAS_IDE)
#define DISK_BYTES (1024 * 1024)

enum {
    DATA,
    COUNT = 2,
    LBA0,
    LBA1,
    LBA2,
    SELECT,
    STATUS
};
enum {
    BUSY = 0x80,
    DRQ = 0x08
};

static void start_own_bus(SioMachine *m, const char *props)
{
    sio_machine_start(m, props,
                      "-M q35 -drive if=none,id=hd,format=raw,file=%s "
                      "-device ide-hd,bus=superio-ide-bus.0,drive=hd",
                      make_disk(m, "hd.img", DISK_BYTES));
}

static void start_read(SioMachine *m, uint16_t base)
{
    sio_outb(m, base + SELECT, 0xe0);
    sio_outb(m, base + COUNT, 1);
    sio_outb(m, base + LBA0, 1);
    sio_outb(m, base + LBA1, 0);
    sio_outb(m, base + LBA2, 0);
    sio_outb(m, base + STATUS, 0x20);
}

/* ATA: the alternate status leaves the interrupt, and the status ends it. */
static void finish_read(SioMachine *m, uint16_t base, uint16_t control,
                        unsigned irq)
{
    while ((sio_inb(m, control) & (BUSY | DRQ)) != DRQ) {
        g_assert_cmphex(sio_inb(m, control), !=, 0xff);
    }
    g_assert_true(sio_irq_take(m, irq));
    assert_port(m, base + STATUS, 0x58);
    for (int i = 512; i < 1024; i += 2) {
        g_assert_cmphex(qtest_inw(m->qts, base + DATA), ==,
                        disk_byte(i) | disk_byte(i + 1) << 8);
    }
}

static void set_ide(SioMachine *m, bool enabled, bool secondary)
{
    if (m->chip == SIO_PC87334) {
        sio_config_update(m, SIO_FER, 0xc0, enabled << 6 | secondary << 7);
    } else {
        sio_config_update(m, 0x00, 0x03, enabled ? 0x02 : 0x00);
        sio_config_set(m, 0x21, secondary ? 0x5c : 0x7c);
        sio_config_set(m, 0x22, secondary ? 0xdd : 0xfd);
    }
}

static void check_switching(SioMachine *m)
{
    start_read(m, 0x1f0);
    finish_read(m, 0x1f0, 0x3f6, 14);

    /* Neither switching it off nor moving it resets the drive. */
    sio_outb(m, 0x1f0 + LBA1, 0x5a);
    set_ide(m, false, false);
    sio_outb(m, 0x1f0 + LBA1, 0x00);
    assert_port(m, 0x1f0 + STATUS, 0xff);
    assert_port(m, 0x3f6, 0xff);
    set_ide(m, true, true);
    assert_port(m, 0x1f0 + LBA1, 0xff);
    assert_port(m, 0x170 + LBA1, 0x5a);
    start_read(m, 0x170);
    finish_read(m, 0x170, 0x376, 15);
}

static void test_own_bus(SioMachine *m)
{
    start_own_bus(m, "");
    check_switching(m);
}

static void test_board_channel(SioMachine *m)
{
    const char *args = "-M isapc -cpu 486";

    sio_machine_start(m, "", "%s -drive if=ide,format=raw,file=%s", args,
                      make_disk(m, "hd.img", DISK_BYTES));
    check_switching(m);
}

static void test_write(SioMachine *m)
{
    g_autofree char *image = NULL;

    start_own_bus(m, "");
    sio_outb(m, 0x1f0 + SELECT, 0xe0);
    qtest_outw(m->qts, 0x1f0 + COUNT, 0x0001);
    qtest_outw(m->qts, 0x1f0 + LBA1, 0x0000);
    g_assert_cmphex(qtest_inw(m->qts, 0x1f0 + COUNT), ==, 0x0001);
    sio_outb(m, 0x1f0 + STATUS, 0x30);
    for (int i = 0; i < 512; i += 8) {
        qtest_outl(m->qts, 0x1f0 + DATA, 0x64636261);
        qtest_outw(m->qts, 0x1f0 + DATA, 0x6665);
        qtest_outw(m->qts, 0x1f0 + DATA, 0x6867);
    }
    while (sio_inb(m, 0x3f6) & BUSY) {
        g_usleep(1000);
    }
    g_assert_true(
        g_file_get_contents(sio_machine_file(m, "hd.img"), &image, NULL, NULL));
    g_assert_cmpmem(image + 504, 8, "abcdefgh", 8);
}

/* ATA: nIEN keeps the interrupt off the bus, and the data still comes. */
static void test_device_control(SioMachine *m)
{
    start_own_bus(m, "");
    sio_outb(m, 0x3f6, 0x02);
    start_read(m, 0x1f0);
    while ((sio_inb(m, 0x3f6) & (BUSY | DRQ)) != DRQ) {
        g_assert_cmphex(sio_inb(m, 0x3f6), !=, 0xff);
    }
    g_assert_false(sio_irq_take(m, 14));
    for (int i = 512; i < 1024; i += 4) {
        uint32_t word = qtest_inl(m->qts, 0x1f0 + DATA);

        for (int byte = 0; byte < 4; byte++) {
            g_assert_cmphex(word >> 8 * byte & 0xff, ==, disk_byte(i + byte));
        }
    }
}

static void test_migrates_in_mid_read(SioMachine *m)
{
    start_own_bus(m, "");
    start_read(m, 0x1f0);
    sio_machine_migrate(m);
    finish_read(m, 0x1f0, 0x3f6, 14);
}

/* Off unless there is a drive, and then nothing drives the data bus. */
static void test_no_drive(SioMachine *m)
{
    sio_machine_start(m, "", "-M q35");
    assert_lacks(sio_machine_hmp(m, "info mtree -f"), "ide-control");
    set_ide(m, true, false);
    assert_has(sio_machine_hmp(m, "info mtree -f"), "ide-control");
    sio_outb(m, 0x1f0 + LBA1, 0x5a);
    assert_port(m, 0x1f0 + LBA1, 0xff);
    g_assert_cmphex(qtest_inw(m->qts, 0x1f0 + DATA), ==, 0xffff);
    assert_port(m, 0x3f6, 0xff);
}

/* The PCI controller's empty channel reads 00h, and ours would read FFh. */
static void test_board_wins(SioMachine *m)
{
    sio_machine_start(m, "", NO_ARGS);
    set_ide(m, true, false);
    assert_port(m, 0x1f0 + STATUS, 0x00);
    assert_has(sio_machine_log(m), "port 1F0h is also that of the board's");
}

/* Table 8-1, note. Bits 6-0 are active low: write gate, head, drives. */
static void test_shared_port(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);
    bool national = m->chip == SIO_PC87334;

    sio_machine_start(m, "",
                      "-M q35 -drive if=none,id=hd,format=raw,file=%s "
                      "-device ide-hd,bus=superio-ide-bus.0,drive=hd "
                      "-drive if=floppy,format=raw,file=%s",
                      make_disk(m, "hd.img", DISK_BYTES),
                      make_disk(m, "a.img", DISK_144));
    sio_fd_init(&fd, SIO_FD_500K);
    assert_reads_disk(&fd);
    sio_outb(m, 0x1f0 + SELECT, 0xa5);
    assert_port(m, 0x3f7, national ? 0xea : 0xff);
    sio_fd_seek(&fd, 1);
    assert_port(m, 0x3f7, national ? 0x6a : 0x7f);

    if (national) {
        /* 9.0: infrared on the IDE's pins leaves the port to the FDC. */
        sio_config_set(m, SIO_IRC, 0x0c);
        assert_port(m, 0x3f7, 0x7f);
        sio_config_set(m, SIO_IRC, 0x00);
        sio_config_update(m, SIO_FER, 0x08, 0x00);
        assert_port(m, 0x3f7, 0xea);
    }
}

/* 2.5.6, bit 0: power-down alone leaves the selects driven. */
static void test_selects_float(SioMachine *m)
{
    start_own_bus(m, "");
    sio_outb(m, 0x1f0 + LBA1, 0x5a);
    for (int bits = 3; bits >= 0; bits--) {
        sio_config_set(m, SIO_PMC, bits & 1);
        sio_config_set(m, SIO_PTR, bits >> 1);
        assert_port(m, 0x1f0 + LBA1, bits == 3 ? 0xff : 0x5a);
        assert_port(m, 0x3f6, bits == 3 ? 0xff : 0x50);
    }
}

/* The two selects move apart, and CR29 steers the drive's interrupt. */
static void test_irqin(SioMachine *m)
{
    start_own_bus(m, "ide-on-irqin=on");
    sio_config_set(m, 0x21, 0x120 / 4);
    sio_config_set(m, 0x22, 0x240 / 4);
    sio_config_set(m, 0x29, 0x01);
    start_read(m, 0x120);
    finish_read(m, 0x120, 0x246, 5);
}

void add_ide_tests(void)
{
    sio_test_add("ide/own-bus", IDE_CHIPS, test_own_bus);
    sio_test_add("ide/board-channel", IDE_CHIPS, test_board_channel);
    sio_test_add("ide/write", SIO_PC87334, test_write);
    sio_test_add("ide/device-control", SIO_PC87334, test_device_control);
    sio_test_add("ide/migrates", SIO_PC87334, test_migrates_in_mid_read);
    sio_test_add("ide/no-drive", IDE_CHIPS, test_no_drive);
    sio_test_add("ide/board-wins", IDE_CHIPS, test_board_wins);
    sio_test_add("ide/shared-port", IDE_CHIPS, test_shared_port);
    sio_test_add("ide/selects-float", SIO_PC87334, test_selects_float);
    sio_test_add("ide/irqin", SIO_FDC37C669, test_irqin);
}
