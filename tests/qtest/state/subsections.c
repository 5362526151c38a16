/*
 * Fixtures for the subsections of the saved state. After each is loaded, the
 * guest sees something that it would not see without that subsection.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "lib/parallel.h"
#include "fixture-file.h"
#include "state.h"

#define FIRST_SECTOR "46 00 00 00 01 02 12 1B FF"
#define DISK_CHANGED 0x80 /* in the DIR */

#define CMOS_INDEX 0x70
#define CMOS_DATA 0x71
#define CMOS_DRIVE_TYPES 0x10
#define CMOS_A_IS_1200K 0x20
#define CMOS_A_IS_1440K 0x40

#define FW_CFG_SELECTOR 0x510
#define FW_CFG_DATA 0x511
#define FW_CFG_DIRECTORY 0x19

/* A DMA read has ended, and the guest has yet to read the 8237's status. */
static void load_after_read(SioMachine *m, bool edit_disk)
{
    const char *disk = fixture_start(m, "", "");
    SioFd fd = sio_fd_new(m);

    if (fixture_is_to_be_made("after-read-1.gz")) {
        sio_fd_init(&fd, SIO_FD_500K);
        sio_fd_seek(&fd, 1);
        sio_fd_seek(&fd, 0);
        sio_8237_start(m, fd.dma, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
        sio_fd_expect(sio_fd_command(&fd, FIRST_SECTOR), ENDS_WELL);
        fixture_save(m, "after-read-1.gz");
    }
    if (edit_disk) {
        GByteArray *image = get_file(disk);

        image->data[image->len / 2] ^= 1;
        put_file(m, "disk", image);
    }
    fixture_load(m, "after-read-1.gz");
}

static void test_terminal_count(SioMachine *m)
{
    load_after_read(m, false);
    g_assert_cmphex(sio_8237_status(m), ==, 1 << 2);
}

static void test_same_disk(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    load_after_read(m, false);
    g_assert_cmphex(sio_fd_in(&fd, SIO_FD_DIR) & DISK_CHANGED, ==, 0);
}

static void test_another_disk(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    load_after_read(m, true);
    g_assert_cmphex(sio_fd_in(&fd, SIO_FD_DIR) & DISK_CHANGED, !=, 0);
}

static void test_chip_type(SioMachine *m)
{
    g_autoptr(SioMachine) other = sio_machine_new(SIO_I82078_64);
    g_autofree char *message = NULL;

    load_after_read(m, false);
    fixture_start(other, "", "");
    sio_machine_stop(other);
    message = sio_machine_load_refusal(other, sio_machine_file(m, "state"));
    g_assert_nonnull(strstr(message, "saved with the chip pc8477b"));
}

/* The guest has set no data rate yet, so lenient=on still supplies one. */
static void test_lenient(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);
    uint8_t sector[SECTOR];

    fixture_start(m, "lenient=on", "");
    if (fixture_is_to_be_made("lenient-1.gz")) {
        sio_fd_reset(&fd);
        sio_fd_select(&fd, 0);
        sio_fd_recalibrate(&fd);
        fixture_save(m, "lenient-1.gz");
    }
    fixture_load(m, "lenient-1.gz");
    sio_fd_expect(sio_fd_dma_in(&fd, sector, SECTOR, FIRST_SECTOR), ENDS_WELL);
}

static uint8_t cmos_drive_types(SioMachine *m)
{
    sio_outb(m, CMOS_INDEX, CMOS_DRIVE_TYPES);
    return sio_inb(m, CMOS_DATA);
}

static void insert(SioMachine *m, const char *disk)
{
    g_autofree char *reply = sio_machine_hmp(m, "change floppy0 %s raw", disk);

    g_assert_null(strstr(reply, "Error"));
}

/* The last reset found a 1.2M disk, and the drive now has a 1.44M one. */
static void load_after_change(SioMachine *m)
{
    const char *disk = fixture_start(m, "", "");

    if (fixture_is_to_be_made("after-change-1.gz")) {
        insert(m, put_file(m, "1200k", sample_raw(2400 * SECTOR)));
        sio_machine_reset(m);
        insert(m, disk);
        fixture_save(m, "after-change-1.gz");
    }
    fixture_load(m, "after-change-1.gz");
}

/* The chip wrote the saved drive type, so a reset may replace it. */
static void test_cmos(SioMachine *m)
{
    load_after_change(m);
    g_assert_cmphex(cmos_drive_types(m), ==, CMOS_A_IS_1200K);
    sio_machine_reset(m);
    g_assert_cmphex(cmos_drive_types(m), ==, CMOS_A_IS_1440K);
}

/* An empty drive goes back to the type that the guest was told of. */
static void test_announced_type(SioMachine *m)
{
    g_autofree char *status = NULL;

    load_after_change(m);
    g_free(sio_machine_hmp(m, "eject floppy0"));
    status = sio_machine_hmp(m, "qom-get " SIO_CHIP_PATH "/floppy0 status");
    g_assert_nonnull(strstr(status, "\"120\""));
}

static void read_fw_cfg(SioMachine *m, void *buffer, size_t size)
{
    for (uint8_t *byte = buffer; size--; byte++) {
        *byte = sio_inb(m, FW_CFG_DATA);
    }
}

/* Does what SeaBIOS does before it runs the option ROM. */
static void fetch_option_rom(SioMachine *m)
{
    struct {
        uint32_t size;
        uint16_t selector, reserved;
        char name[56];
    } file;
    uint32_t count;

    qtest_outw(m->qts, FW_CFG_SELECTOR, FW_CFG_DIRECTORY);
    read_fw_cfg(m, &count, sizeof(count));
    for (count = be32_to_cpu(count); count; count--) {
        read_fw_cfg(m, &file, sizeof(file));
        if (g_str_equal(file.name, "genroms/superio.bin")) {
            qtest_outw(m->qts, FW_CFG_SELECTOR, be16_to_cpu(file.selector));
            return;
        }
    }
    g_assert_not_reached();
}

/* SeaBIOS's command for the last sector of a track, and the one after it. */
static const char *read_past_track(SioFd *fd)
{
    uint8_t sectors[2 * SECTOR];

    sio_fd_init(fd, SIO_FD_500K);
    return sio_fd_dma_in(fd, sectors, sizeof(sectors),
                         "E6 00 00 00 12 02 13 1B FF");
}

/* The guest has the option ROM, so seabios-compat is off until a reset. */
static void test_option_rom(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    fixture_start(m, "", "");
    if (fixture_is_to_be_made("option-rom-1.gz")) {
        fetch_option_rom(m);
        fixture_save(m, "option-rom-1.gz");
    }
    fixture_load(m, "option-rom-1.gz");
    sio_fd_expect(read_past_track(&fd), "40 04 00 00 00 13 02");
    sio_machine_reset(m);
    sio_fd_expect(read_past_track(&fd), ENDS_WELL);
}

static SioLpt start_printer(SioMachine *m)
{
    g_autofree char *args =
        g_strdup_printf("-parallel file:%s", sio_machine_file(m, "paper"));

    fixture_start(m, "", args);
    return sio_lpt_open(m, SIO_LPT_PRINTER);
}

static void assert_printed(SioMachine *m, const char *text)
{
    g_autoptr(GByteArray) paper = NULL;

    sio_machine_stop(m);
    paper = get_file(sio_machine_file(m, "paper"));
    g_assert_cmpmem(paper->data, paper->len, text, strlen(text));
}

/* The printer has answered an ECP strobe, and prints when the strobe ends. */
static void test_ecp_byte(SioMachine *m)
{
    SioLpt lpt = start_printer(m);

    if (fixture_is_to_be_made("printer-ecp-byte-1.gz")) {
        g_assert_true(sio_lpt_negotiate(lpt, SIO_1284_ECP));
        sio_lpt_update_control(lpt, SIO_LPT_AUTOFD, 0);
        sio_lpt_out(lpt, SIO_LPT_DATA, 'a');
        sio_lpt_update_control(lpt, SIO_LPT_STROBE, SIO_LPT_STROBE);
        fixture_save(m, "printer-ecp-byte-1.gz");
    }
    fixture_load(m, "printer-ecp-byte-1.gz");
    sio_lpt_update_control(lpt, SIO_LPT_STROBE, 0);
    assert_printed(m, "a");
}

/* The guest saw the printer ready just before its paper ran out. */
static void test_status_shown(SioMachine *m)
{
    SioLpt lpt = start_printer(m);

    if (fixture_is_to_be_made("printer-status-1.gz")) {
        sio_lpt_wait(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, SIO_LPT_NBUSY);
        sio_qom_set(m, "lpt/printer", "faults", "paper-out");
        fixture_save(m, "printer-status-1.gz");
    }
    fixture_load(m, "printer-status-1.gz");
    sio_lpt_strobe(lpt, 'a');
    sio_lpt_strobe(lpt, 'b');
    assert_printed(m, "a");
}

/* The first of the key's two bytes was sent before the save. */
static void test_half_a_key(SioMachine *m)
{
    fixture_start(m, "", "");
    if (fixture_is_to_be_made("half-a-key-1.gz")) {
        sio_outb(m, 0x3f0, 0x55);
        fixture_save(m, "half-a-key-1.gz");
    }
    for (int broken = 0; broken <= 1; broken++) {
        fixture_load(m, "half-a-key-1.gz");
        if (broken) {
            sio_outb(m, 0x80, 0x01);
        }
        sio_outb(m, 0x3f0, 0x55);
        sio_outb(m, 0x3f0, 0x0d);
        g_assert_cmphex(sio_inb(m, 0x3f1), ==, broken ? 0xff : 0x03);
    }
}

void add_subsection_tests(void)
{
    sio_test_add("fixture-terminal-count", SIO_PC8477B, test_terminal_count);
    sio_test_add("fixture-same-disk", SIO_PC8477B, test_same_disk);
    sio_test_add("fixture-another-disk", SIO_PC8477B, test_another_disk);
    sio_test_add("fixture-chip-type", SIO_PC8477B, test_chip_type);
    sio_test_add("fixture-lenient", SIO_FDC37C669, test_lenient);
    sio_test_add("fixture-half-a-key", SIO_FDC37C669, test_half_a_key);
    sio_test_add("fixture-cmos", SIO_I82078_64, test_cmos);
    sio_test_add("fixture-announced-type", SIO_I82078_64, test_announced_type);
    sio_test_add("fixture-option-rom", SIO_PC87334, test_option_rom);
    sio_test_add("fixture-ecp-byte", SIO_LPC47N227, test_ecp_byte);
    sio_test_add("fixture-status-shown", SIO_PC87334, test_status_shown);
}
