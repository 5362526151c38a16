/*
 * The CMOS RAM names the drives, and keeps what the guest stores in it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define DISK_120 1228800
#define DRIVE_TYPES 0x10
#define EQUIPMENT 0x14
#define CHECKSUM 0x2e

static void cmos_write(SioMachine *m, uint8_t index, uint8_t value)
{
    sio_outb(m, 0x70, index);
    sio_outb(m, 0x71, value);
}

/* Puts a 1.2M disk in the file that a new QEMU will open, and in the drive. */
static void change_disk(SioMachine *m)
{
    assert_lacks(sio_machine_hmp(m, "change floppy0 %s raw",
                                 make_disk(m, "a.img", DISK_120)),
                 "rror");
}

static void test_guest_values(SioMachine *m)
{
    start_with_disk(m, "");
    cmos_write(m, DRIVE_TYPES, 0x54);
    cmos_write(m, EQUIPMENT, 0x47);
    change_disk(m);
    for (int i = 0; i < 2; i++) {
        sio_machine_reset(m);
        g_assert_cmphex(cmos_read(m, DRIVE_TYPES), ==, 0x54);
        g_assert_cmphex(cmos_read(m, EQUIPMENT), ==, 0x47);
        sio_machine_migrate(m);
    }
}

/* A setup program stores the type that it found, and an AT's checksum. */
static void test_checksum(SioMachine *m)
{
    unsigned sum = 0;

    start_with_disk(m, "");
    for (uint8_t index = DRIVE_TYPES; index < CHECKSUM; index++) {
        sum += cmos_read(m, index);
    }
    cmos_write(m, CHECKSUM, sum >> 8);
    cmos_write(m, CHECKSUM + 1, sum);
    change_disk(m);
    sio_machine_reset(m);
    g_assert_cmphex(cmos_read(m, DRIVE_TYPES), ==, 0x40);
}

/* The destination must not take the source's own entry for the guest's. */
static void test_follows_disk_after_migration(SioMachine *m)
{
    start_with_disk(m, "");
    change_disk(m);
    sio_machine_migrate(m);
    g_assert_cmphex(cmos_read(m, DRIVE_TYPES), ==, 0x40);
    sio_machine_reset(m);
    g_assert_cmphex(cmos_read(m, DRIVE_TYPES), ==, 0x20);
}

void add_cmos_tests(void)
{
    sio_test_add("cmos/guest-values", SIO_PC87334 | SIO_PC8477B,
                 test_guest_values);
    sio_test_add("cmos/checksum", SIO_PC87334, test_checksum);
    sio_test_add("cmos/migration", SIO_PC87334,
                 test_follows_disk_after_migration);
}
