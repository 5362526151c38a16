/*
 * Write Data, Write Deleted Data and Format Track.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

/* 4.1.23. The image has the data before the result is read, in one request. */
static void test_write(SioMachine *m)
{
    g_autofree char *drive = drive_options(m, 0, DISK_1440, "");
    g_autofree char *log = NULL;
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "%s -trace superio_floppy_host_write", drive);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_seek(&fd, 2);
    fill_data(2 * TRACK, 1);
    qtest_bufwrite(m->qts, SIO_8237_BUFFER, data, 2 * TRACK);
    sio_8237_start(m, 2, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, 2 * TRACK);
    sio_fd_send(&fd, "C5 00 02 00 01 02 12 1B FF");

    assert_msr(&fd, 0xd0);
    assert_on_disk(m, "0", 4 * TRACK, data, 2 * TRACK);
    sio_fd_expect(sio_fd_result(&fd), "04 00 00 03 00 01 02");
    log = sio_machine_log(m);
    g_assert_nonnull(strstr(log, "host_write"));
    g_assert_true(strstr(log, "host_write") == g_strrstr(log, "host_write"));
}

/* 82078 6.1.4 */
static void test_terminal_count_pads(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    fill_data(SECTOR + 100, 2);
    memset(data + SECTOR + 100, 0, SECTOR - 100);
    sio_fd_expect(write_dma(&fd, SECTOR + 100, "45 00 00 00 01 02 12 1B FF"),
                  "00 00 00 00 00 03 02");
    assert_on_disk(m, "0", 0, data, 2 * SECTOR);

    memset(data + 1, 0, SECTOR);
    sio_fd_expect(write_dma(&fd, 1, "45 00 00 00 05 02 12 1B FF"),
                  "00 00 00 00 00 06 02");
    assert_on_disk(m, "0", 4 * SECTOR, data, SECTOR);
}

/* 82078 6.1.1 */
static void test_short_sectors(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_format(&fd, 0, 0, 4, 0, 0x1b);
    memset(data, 0x5a, 32);
    sio_fd_expect(write_dma(&fd, 32, "45 00 00 00 01 00 04 07 10"),
                  "00 00 00 00 00 03 00");
    read_dma(&fd, 128, "46 00 00 00 02 00 04 07 FF");
    assert_filled(data, 16, 0x5a);
    assert_filled(data + 16, 112, 0);
}

/* 4.1.23: the ID has to be good. The old data field need not be. */
static void test_write_damaged(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_ERRORS);
    memset(data, 0x77, TRACK);
    sio_fd_expect(write_dma(&fd, TRACK, "45 00 01 00 02 02 09 1B FF"),
                  "40 20 00 01 00 04 02");
    sio_fd_expect(write_dma(&fd, SECTOR, "45 00 01 00 0A 02 0A 1B FF"),
                  "40 04 00 01 00 0A 02");
    sio_fd_expect(read_dma(&fd, 2 * SECTOR, "46 00 01 00 02 02 09 1B FF"),
                  "00 00 00 *");
    assert_filled(data, 2 * SECTOR, 0x77);
}

/* 4.1.24 */
static void test_write_deleted(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    memset(data, 0x99, SECTOR);
    sio_fd_expect(write_dma(&fd, SECTOR, "49 00 00 00 07 02 09 1B FF"),
                  "00 00 00 00 00 08 02");
    sio_fd_expect(write_dma(&fd, SECTOR, "45 00 00 00 03 02 09 1B FF"), "00 *");

    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 07 02 09 1B FF"),
                  "00 00 40 *");
    assert_filled(data, SECTOR, 0x99);
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 00 00 03 02 09 1B FF"),
                  "00 00 00 *");
}

static void test_image_cannot_hold_it(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    sio_fd_expect(write_dma(&fd, SECTOR, "49 00 00 00 01 02 12 1B FF"),
                  "40 02 00 00 00 01 02");
    assert_unchanged(m, "0", before);
}

/* 3.2.2 */
static void test_protected(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "", "-drive if=floppy,format=raw,readonly=on,file=%s",
                      make_disk(m, "0", DISK_1440));
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(write_dma(&fd, SECTOR, "45 00 00 00 01 02 12 1B FF"),
                  "40 02 00 00 00 01 02");
    g_assert_cmpuint(fd.moved, ==, 0);
    sio_fd_expect(write_dma(&fd, SECTOR, "49 00 00 00 01 02 12 1B FF"),
                  "40 02 00 *");
    sio_fd_expect(sio_fd_format(&fd, 0, 0, 18, 2, 0x6c), "40 02 00 *");
}

/* Table 4-8. Only at 1 Mb/s does a track hold 16 KiB. */
static void test_sector_sizes(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_2880);

    for (unsigned n = 0; n < 8; n++) {
        sio_fd_expect(sio_fd_format(&fd, 0, 0, 1, n, 0x53), "00 00 00 *");
        sio_fd_expect(read_dma(&fd, 65536, "46 00 00 00 01 %02X 01 1B FF", n),
                      "40 80 00 00 00 01 %02X", n);
        g_assert_cmpuint(fd.moved, ==, 128 << n);
        assert_filled(data, fd.moved, 0xf6);
    }
}

/* 4.1.3 */
static void test_format_without_dma(SioMachine *m)
{
    static const uint8_t ids[] = { 9, 8, 7, 1, 9, 8, 3, 1 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_set_non_dma(&fd, true);
    sio_fd_expect(sio_fd_pio_out(&fd, ids, sizeof(ids), "4D 04 01 02 20 A5"),
                  "04 00 00 ?? ?? ?? ??");
    g_assert_cmpuint(fd.moved, ==, sizeof(ids));

    /* It has ended at the index. */
    assert_command(&fd, "4A 04", "04 00 00 09 08 07 01");
    assert_command(&fd, "4A 04", "04 00 00 09 08 03 01");
    sio_fd_pio_in(&fd, data, 256, "46 04 09 08 03 01 03 1B FF");
    assert_filled(data, 256, 0xa5);
}

/* The datasheets are silent: we end the track after that sector. */
static void test_format_terminal_count(SioMachine *m)
{
    static const uint8_t ids[] = { 0, 0, 1, 2, 0, 0, 2, 2 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_expect(sio_fd_dma_out(&fd, ids, sizeof(ids), "4D 00 02 12 6C F6"),
                  "00 00 00 *");
    sio_fd_expect(read_dma(&fd, TRACK, "46 00 00 00 01 02 12 1B FF"),
                  "40 04 00 00 00 03 02");
    assert_command(&fd, "4D 00 02 00 6C F6", "00 00 00 *");
    assert_command(&fd, "4A 00", "40 01 00 *");
}

static void test_format_fm(SioMachine *m)
{
    static const uint8_t id[] = { 0, 0, 1, 0 };
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_expect(sio_fd_dma_out(&fd, id, sizeof(id), "0D 00 00 01 1B E5"),
                  "00 00 00 *");
    assert_command(&fd, "4A 00", "40 01 00 *");
    assert_command(&fd, "0A 00",
                   m->chip & SIO_INTEL ? "40 01 00 *" : "00 00 00 00 00 01 00");
}

/* Table 3-8; 82078 table 6-2; FDC37C669 table 11. A turn holds 50000 bytes. */
static void test_two_megabit(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_2880);

    if (m->chip & SIO_NATIONAL) {
        sio_config_update(m, SIO_TUP, 0x03, 0x03);
    } else if (m->chip & SIO_SMSC) {
        sio_config_set(m, 0x0b, 0x02);
    } else {
        sio_fd_send(&fd, "8E 08 C0");
    }
    sio_fd_out(&fd, SIO_FD_CCR, m->chip & SIO_NATIONAL ? 3 : 1);
    assert_command(&fd, "4A 00", "40 01 00 *");
    sio_fd_expect(sio_fd_format(&fd, 0, 0, 72, 2, 0x53), "00 00 00 *");
    sio_fd_expect(read_dma(&fd, 72 * SECTOR, "46 00 00 00 01 02 48 1B FF"),
                  "00 00 00 01 00 01 02");
    assert_filled(data, 72 * SECTOR, 0xf6);
}

static size_t run_length(const uint8_t *bytes, uint8_t value)
{
    size_t length = 0;

    while (bytes[length] == value) {
        length++;
    }
    return length;
}

/*
 * Formats two 128-byte sectors with a gap 3 of 40, and reads past the first.
 * Returns the length of the second one's gap 2.
 */
static size_t formatted_gap2(SioFd *fd)
{
    static const uint8_t ids[] = { 0, 0, 1, 2, 0, 0, 2, 0 };
    static const uint8_t mark[] = { 0xa1, 0xa1, 0xa1, 0xfe, 0, 0, 2, 0 };
    const uint8_t *next = data + 128 + 2;

    sio_fd_dma_out(fd, ids, sizeof(ids), "4D 00 00 02 28 F6");
    sio_fd_expect(read_dma(fd, SECTOR, "46 00 00 00 01 02 01 1B FF"),
                  "40 20 20 *");
    g_assert_cmpuint(run_length(next, 0x4e), ==, 40);
    g_assert_cmpmem(next + 40 + 12, sizeof(mark), mark, sizeof(mark));
    return run_length(next + 40 + 12 + sizeof(mark) + 2, 0x4e);
}

/* Tables 4-6 and 4-7 */
static void test_perpendicular_gap(SioMachine *m)
{
    static const struct {
        uint8_t rate, parameter, gap2;
    } rows[] = {
        { SIO_FD_1M, 0x80, 22 },   { SIO_FD_1M, 0x84, 41 },
        { SIO_FD_500K, 0x84, 22 }, { SIO_FD_1M, 0x88, 22 },
        { SIO_FD_1M, 0x85, 22 },   { SIO_FD_1M, 0x86, 22 },
        { SIO_FD_1M, 0x83, 41 },
    };
    SioFd fd = start(m, "", DISK_2880);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_fd_out(&fd, SIO_FD_CCR, rows[i].rate);
        sio_fd_send(&fd, "12 %02X", rows[i].parameter);
        g_assert_cmpuint(formatted_gap2(&fd), ==, rows[i].gap2);
    }
}

/* How long after the index, where a format ends, the first ID has passed. */
static int64_t first_id_ns(SioFd *fd)
{
    static const uint8_t id[] = { 0, 0, 1, 2 };
    int64_t ns;

    qtest_bufwrite(fd->m->qts, SIO_8237_BUFFER, id, sizeof(id));
    sio_8237_start(fd->m, 2, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, sizeof(id));
    sio_fd_send(fd, "4D 00 02 01 6C F6");
    sio_fd_wait_irq(fd);
    sio_fd_result(fd);
    sio_fd_send(fd, "4A 00");
    ns = sio_fd_wait_irq(fd);
    sio_fd_expect(sio_fd_result(fd), "00 00 00 00 00 01 02");
    return ns;
}

/* 82078 tables 6-10 and 6-11: 146 bytes or 32, and then 22 of the ID. */
static void test_iso_format(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    assert_about(first_id_ns(&fd), US * (146 + 22) * 16);
    sio_fd_send(&fd, m->chip & SIO_NATIONAL ? "01 42 00 C8 00" : "33 01");
    assert_about(first_id_ns(&fd), US * (32 + 22) * 16);
}

/* superformat measures a drive like this. A turn is 12500 bytes. */
static void test_measure_track(SioMachine *m)
{
    static const uint8_t id[] = { 0, 0, 1, 8 };
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_expect(sio_fd_dma_out(&fd, id, sizeof(id), "4D 00 02 01 6C 03"),
                  "00 00 00 *");
    sio_fd_expect(read_dma(&fd, 32768, "46 00 00 00 01 08 01 1B FF"),
                  "40 20 20 00 00 01 08");
    assert_filled(data, SECTOR, 0x03);
    assert_filled(data + 12500, SECTOR, 0x03);
    /* The gap runs on through gap 4a, to the index mark's sync bytes. */
    g_assert_cmpuint(run_length(data + 514, 0x4e), ==, 12500 - 720 + 80);
}

/* With 21 sectors the last gap runs over the index. A 22nd erases the first. */
static void test_format_over_index(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_expect(sio_fd_format(&fd, 0, 0, 21, 2, 0x13), "00 00 00 *");
    assert_command(&fd, "56 00 00 00 01 02 15 1B FF", "00 00 00 *");
    sio_fd_expect(sio_fd_format(&fd, 0, 0, 22, 2, 0x13), "00 00 00 *");
    assert_command(&fd, "56 00 00 00 01 02 15 1B FF", "40 04 00 00 00 01 02");
}

void add_write_tests(void)
{
    sio_test_add("write/write", FAMILIES, test_write);
    sio_test_add("write/terminal-count", FAMILIES, test_terminal_count_pads);
    sio_test_add("write/short-sectors", FAMILIES, test_short_sectors);
    sio_test_add("write/damaged", ONE_CHIP, test_write_damaged);
    sio_test_add("write/deleted", FAMILIES, test_write_deleted);
    sio_test_add("write/cannot-hold", ONE_CHIP, test_image_cannot_hold_it);
    sio_test_add("write/protected", FAMILIES, test_protected);
    sio_test_add("format/sizes", ONE_CHIP, test_sector_sizes);
    sio_test_add("format/without-dma", FAMILIES, test_format_without_dma);
    sio_test_add("format/terminal-count", FAMILIES, test_format_terminal_count);
    sio_test_add("format/fm", FAMILIES, test_format_fm);
    sio_test_add("format/two-megabit", FAMILIES, test_two_megabit);
    sio_test_add("format/perpendicular", FAMILIES, test_perpendicular_gap);
    sio_test_add("format/iso", SIO_PC87334 | SIO_INTEL, test_iso_format);
    sio_test_add("format/over-index", ONE_CHIP, test_format_over_index);
    sio_test_add("format/measure", ONE_CHIP, test_measure_track);
}
