/*
 * A chip takes the place of the board's devices, and of their backends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define DISK_120 1228800
#define DISK_720 737280

static void assert_file(const char *path, const char *expected)
{
    g_autofree char *contents = NULL;

    g_assert_true(g_file_get_contents(path, &contents, NULL, NULL));
    g_assert_cmpstr(contents, ==, expected);
}

static void send_to_ports(SioMachine *m)
{
    sio_outb(m, 0x3fb, 0x03);
    sio_outb(m, 0x3f8, '1');
    sio_outb(m, 0x2fb, 0x03);
    sio_outb(m, 0x2f8, '2');
    lpt_interrupt(m, 0x378);
    sio_machine_stop(m);
}

static void check_ports(SioMachine *m, const char *props, const char *args)
{
    const char *com1 = sio_machine_file(m, "com1");
    const char *com2 = sio_machine_file(m, "com2");
    const char *lpt1 = sio_machine_file(m, "lpt1");

    sio_machine_start(m, props,
                      "-chardev file,id=a,path=%s -chardev file,id=b,path=%s "
                      "-chardev file,id=c,path=%s %s",
                      com1, com2, lpt1, args);
    assert_lacks(sio_machine_hmp(m, "info qtree"), "dev: isa-serial");
    assert_lacks(sio_machine_hmp(m, "info qtree"), "dev: isa-parallel");
    sio_machine_reset(m);
    send_to_ports(m);
    assert_file(com1, "1");
    assert_file(com2, "2");
    assert_file(lpt1, "x");
}

static void test_legacy_ports(SioMachine *m)
{
    check_ports(m, "",
                "-serial chardev:a -serial chardev:b -parallel chardev:c");
}

static void test_libvirt_ports(SioMachine *m)
{
    check_ports(m, "",
                "-M q35 -device isa-serial,chardev=b,id=serial1,index=1 "
                "-device isa-serial,chardev=a,id=serial0,index=0 "
                "-device isa-parallel,chardev=c,id=parallel0");
}

/* Even one that the board had: it goes where the user says. */
static void test_named_ports(SioMachine *m)
{
    check_ports(m, "serial0=a,serial1=b,parallel=c",
                "-serial null -serial chardev:a -parallel null");
}

static void test_third_port_stays(SioMachine *m)
{
    sio_machine_start(m, "", "-serial null -serial null -serial null");
    sio_config_set(m, SIO_FER, 0x00);
    g_assert_false(uart_at(m, 0x3f8) || uart_at(m, 0x2f8));
    g_assert_true(uart_at(m, 0x3e8));
}

static void test_standalone_leaves_ports(SioMachine *m)
{
    sio_machine_start(m, "", "-serial null -parallel null");
    assert_has(sio_machine_hmp(m, "info qtree"), "dev: isa-serial");
    assert_has(sio_machine_hmp(m, "info qtree"), "dev: isa-parallel");
    assert_lacks(sio_machine_hmp(m, "info qtree"), "dev: isa-fdc");
}

static void test_machines(SioMachine *m)
{
    static const char *const machines[] = { "isapc -cpu 486", "pc", "q35" };
    const char *disk = make_disk(m, "a.img", DISK_144);

    for (size_t i = 0; i < ARRAY_SIZE(machines); i++) {
        uint8_t sector[512];
        SioFd fd = sio_fd_new(m);

        sio_machine_start(m, "", "-M %s -drive if=floppy,format=raw,file=%s",
                          machines[i], disk);
        assert_lacks(sio_machine_hmp(m, "info qtree"), "dev: isa-fdc");
        g_assert_cmphex(cmos_read(m, 0x10), ==, 0x40);
        g_assert_cmphex(cmos_read(m, 0x14), ==, 0x07);

        /* QEMU's own controller is never held in reset, and would read 80h. */
        assert_port(m, 0x3f4, 0x00);
        sio_outb(m, 0x3f2, 0x1c);
        sio_outb(m, 0x3f7, 0x00);
        sio_fd_dma_in(&fd, sector, sizeof(sector),
                      "46 00 00 00 01 02 12 1B FF");
        g_assert_cmphex(sector[100], ==, disk_byte(100));
        sio_machine_stop(m);
    }
}

/* CMOS follows the medium at the next reset. */
static void test_default_drive(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    m->defaults = true;
    sio_machine_start(m, "", "-vga none -nic none");
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x50);
    assert_lacks(sio_machine_hmp(m, "change floppy0 %s raw",
                                 make_disk(m, "a.img", DISK_120)),
                 "rror");
    sio_machine_reset(m);
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x20);
    sio_fd_init(&fd, SIO_FD_500K);
    assert_reads_disk(&fd);
}

static void test_default_drive_gives_way(SioMachine *m)
{
    m->defaults = true;
    sio_machine_start(m, "",
                      "-vga none -nic none "
                      "-device superio-floppy,unit=1,drive-type=360");
    assert_lacks(sio_machine_hmp(m, "info block"), "floppy0");
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x01);
}

/* A drive with no unit takes the one after those that the board had. */
static void test_four_drives(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "",
                      "-drive if=floppy -drive if=floppy,format=raw,file=%s "
                      "-drive if=none,id=c,format=raw,file=%s "
                      "-device superio-floppy,drive=c",
                      make_disk(m, "b.img", DISK_720),
                      make_disk(m, "c.img", DISK_144));
    g_assert_cmphex(cmos_read(m, 0x14), ==, 0x47);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_select(&fd, 2);
    assert_reads_disk(&fd);
}

static void assert_boot_order(SioMachine *m, const char *expected)
{
    g_autoptr(GBytes) order = firmware_file(m, "bootorder");

    assert_has(
        g_strndup(g_bytes_get_data(order, NULL), g_bytes_get_size(order)),
        expected);
}

/* As libvirt writes it. The drive keeps its id, type and place in the order. */
static void test_libvirt_drive(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "",
                      "-M q35 -device isa-fdc,bootindexB=1 "
                      "-blockdev file,node-name=disk,filename=%s "
                      "-device floppy,unit=1,drive=disk,id=fdc0-0-1 "
                      "-device floppy,unit=0,drive-type=288,id=fdc0-0-0",
                      make_disk(m, "b.img", DISK_144));
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x54);
    assert_boot_order(m, "/isa@1f/fdc@03f0/floppy@1");
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_select(&fd, 1);
    assert_reads_disk(&fd);

    qtest_qmp_assert_success(
        m->qts, "{'execute': 'eject', 'arguments': {'id': 'fdc0-0-1'}}");
    assert_lacks(sio_machine_hmp(m, "info block"), "b.img");
}

static void test_global_options(SioMachine *m)
{
    sio_machine_start(m, "",
                      "-drive if=floppy -drive if=floppy,index=1 "
                      "-global isa-fdc.fdtypeA=120 "
                      "-global isa-fdc.fdtypeB=none "
                      "-global isa-fdc.bootindexA=2");
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x20);
    assert_boot_order(m, "/isa@1/fdc@03f0/floppy@0");
}

static void test_second_controller(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "iobase=0x370,irq=5,dma=1,replace-board=off",
                      "-drive if=none,id=c,format=raw,file=%s "
                      "-device superio-floppy,drive=c",
                      make_disk(m, "c.img", DISK_144));
    assert_has(sio_machine_hmp(m, "info qtree"), "dev: isa-fdc");
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x00);
    fd.base = 0x370;
    fd.irq = 5;
    fd.dma = 1;
    sio_fd_init(&fd, SIO_FD_500K);
    assert_reads_disk(&fd);
}

static unsigned count_in_tables(SioMachine *m, const char *bytes, size_t size)
{
    g_autoptr(GBytes) tables = firmware_file(m, "etc/acpi/tables");
    size_t length;
    const char *data = g_bytes_get_data(tables, &length);
    unsigned count = 0;

    for (size_t i = 0; i + size <= length; i++) {
        count += memcmp(data + i, bytes, size) == 0;
    }
    return count;
}

#define assert_in_tables(m, bytes, count) \
    g_assert_cmpuint(count_in_tables(m, bytes, sizeof(bytes) - 1), ==, count)

/* ACPI 6.4.2: I/O, IRQ and DMA descriptors. 41D0h is "PNP" in an EISA ID. */
static void test_acpi(SioMachine *m)
{
    sio_machine_start(m, "parallel-mode=ecp", "-serial null -parallel null");
    assert_in_tables(m, "\x41\xd0\x07\x00", 1);
    assert_in_tables(m, "\x41\xd0\x05\x01", 2);
    assert_in_tables(m, "\x41\xd0\x04\x00", 0);
    assert_in_tables(m, "\x41\xd0\x04\x01", 1);
    assert_in_tables(m, "\x47\x01\xf8\x02\xf8\x02\x01\x08\x22\x08\x00", 1);
    assert_in_tables(m, "\x78\x07\x78\x07\x01\x03\x22\x80\x00\x2a\x08", 1);
    assert_in_tables(m, "\xf7\x03\xf7\x03\x01\x01\x22\x40\x00\x2a\x04", 1);
}

static void test_acpi_at_power_on(SioMachine *m)
{
    sio_machine_start(m, "preconfigured=off", "-serial null");
    sio_config_set(m, 0x24, 0x338 / 4);
    assert_in_tables(m, "\x41\xd0\x07\x00", 0);
    assert_in_tables(m, "\x41\xd0\x05\x01", 1);
    assert_in_tables(m, "\x47\x01\x38\x03\x38\x03\x01\x08\x79", 1);
}

/* ACPI 6.1.12: devices with one _HID differ in their _UID. */
static void test_acpi_uids(SioMachine *m)
{
    sio_machine_start(m, "", "-device isa-serial,iobase=0x3e8");
    assert_in_tables(m, "\x41\xd0\x05\x01", 3);
    assert_in_tables(m, "\x41\xd0\x05\x01\x08_UID\x01", 1);
    assert_in_tables(m, "\x41\xd0\x05\x01\x08_UID\x0a\x02", 1);
}

static char *errors_at_start(SioMachine *m, const char *args)
{
    const char *path = sio_machine_file(m, "stderr");
    char *errors;

    sio_machine_start(m, "", "%s 2>%s", args, path);
    g_assert_true(g_file_get_contents(path, &errors, NULL, NULL));
    return errors;
}

static void test_lost_options(SioMachine *m)
{
    static const char *const rows[][2] = {
        { "-device isa-serial,irq=5", "irq=5 of isa-serial has no effect" },
        { "-parallel null -global isa-parallel.irq=5",
          "irq=5 of isa-parallel" },
        { "-global isa-fdc.dma=1", "dma=1 of isa-fdc" },
    };

    for (size_t i = 0; i < ARRAY_SIZE(rows); i++) {
        assert_has(errors_at_start(m, rows[i][0]), rows[i][1]);
        sio_machine_stop(m);
    }
    assert_lacks(errors_at_start(m, "-serial null -serial null -parallel null"),
                 "warning");
}

/* As on plain QEMU, -fdb alone leaves an empty drive A. */
static void test_second_drive_alone(SioMachine *m)
{
    m->defaults = true;
    sio_machine_start(m, "", "-drive if=floppy,index=1,format=raw,file=%s",
                      make_disk(m, "b.img", DISK_144));
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x54);
    assert_has(sio_machine_hmp(m, "info block floppy0"), "not inserted");
}

/* The default drive and printer are made after QEMU has looked at these. */
static void test_globals_reach_defaults(SioMachine *m)
{
    m->defaults = true;
    assert_lacks(errors_at_start(m, "-global superio-floppy.drive-type=288 "
                                    "-global superio-printer.faults=paper-out"),
                 "not used");
    g_assert_cmphex(cmos_read(m, 0x10), ==, 0x50);
    g_assert_cmphex(sio_inb(m, 0x379) & 0xf8, ==, 0x70);
}

void add_takeover_tests(void)
{
    const unsigned four_drives = sio_chips_with(SIO_HAS_FOUR_DRIVES);
    const unsigned standalone = sio_chips_with(SIO_HAS_IOBASE);

    sio_test_add("board/legacy-ports", SIO_SUPERIOS, test_legacy_ports);
    sio_test_add("board/libvirt-ports", SIO_PC87334, test_libvirt_ports);
    sio_test_add("board/named-ports", SIO_PC87334, test_named_ports);
    sio_test_add("board/third-port-stays", SIO_PC87334, test_third_port_stays);
    sio_test_add("board/ports-stay", SIO_PC8477B, test_standalone_leaves_ports);
    sio_test_add("board/machines", SIO_ALL_CHIPS, test_machines);
    sio_test_add("board/default-drive", SIO_PC87334, test_default_drive);
    sio_test_add("board/default-gives-way", SIO_PC87334,
                 test_default_drive_gives_way);
    sio_test_add("board/four-drives", four_drives, test_four_drives);
    sio_test_add("board/libvirt-drive", SIO_PC87334 | SIO_I82078_64,
                 test_libvirt_drive);
    sio_test_add("board/global-options", SIO_PC87334, test_global_options);
    sio_test_add("board/second-controller", standalone, test_second_controller);
    sio_test_add("board/acpi", SIO_SUPERIOS, test_acpi);
    sio_test_add("board/acpi-at-power-on", SIO_SMSC, test_acpi_at_power_on);
    sio_test_add("board/acpi-uids", SIO_PC87334, test_acpi_uids);
    sio_test_add("takeover/lost-options", SIO_PC87334, test_lost_options);
    sio_test_add("takeover/second-drive", SIO_ALL_CHIPS,
                 test_second_drive_alone);
    sio_test_add("takeover/globals", SIO_PC87334, test_globals_reach_defaults);
}
