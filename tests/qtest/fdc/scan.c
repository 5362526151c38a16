/*
 * The three Scan commands, and Verify.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define SCAN_FAMILIES (FAMILIES & sio_chips_with(SIO_HAS_SCAN))

/* 4.1.15; 82078 table 6-13. Sector 5 is all 05h. */
static void test_conditions(SioMachine *m)
{
    static const uint8_t opcodes[] = { 0x51, 0x59, 0x5d };
    static const struct {
        uint8_t host[2];
        uint8_t st2[3]; /* equal, low or equal, high or equal */
    } rows[] = {
        { { 0x05, 0x05 }, { 0x08, 0x08, 0x08 } },
        { { 0x05, 0x86 }, { 0x04, 0x00, 0x04 } },
        { { 0x05, 0x04 }, { 0x04, 0x04, 0x00 } },
        { { 0x06, 0x00 }, { 0x04, 0x00, 0x04 } }, /* the first byte decides */
    };
    SioFd fd = start(m, "", DISK_ODD);

    memset(data, 0x05, SECTOR);
    for (size_t row = 0; row < G_N_ELEMENTS(rows); row++) {
        memcpy(data + SECTOR - 2, rows[row].host, 2);
        for (size_t i = 0; i < sizeof(opcodes); i++) {
            sio_fd_expect(write_dma(&fd, SECTOR, "%02X 00 00 00 05 02 05 1B 01",
                                    opcodes[i]),
                          "00 00 %02X *", rows[row].st2[i]);
        }
    }
}

/* 4.1.15; 82078 6.2.5 */
static void test_where_it_stops(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    memset(data, 0x07, TRACK);
    sio_fd_expect(write_dma(&fd, TRACK, "51 00 00 00 05 02 09 1B 01"),
                  "00 00 08 00 00 07 02");
    g_assert_cmpuint(fd.moved, ==, 3 * SECTOR);
    sio_fd_expect(write_dma(&fd, TRACK, "51 00 00 00 06 02 08 1B 02"),
                  "00 00 04 *");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);
    sio_fd_expect(write_dma(&fd, SECTOR, "51 00 00 00 06 02 09 1B 01"),
                  "00 00 04 00 00 07 02");

    /* A step that passes over EOT runs off the track. */
    sio_fd_expect(write_dma(&fd, TRACK, "51 00 00 00 06 02 09 1B 02"),
                  "40 04 00 00 00 0A 02");

    /* Terminal count ends the comparison too. */
    sio_fd_expect(write_dma(&fd, 10, "51 00 00 00 07 02 09 1B 01"),
                  "00 00 08 *");
}

/* 4.1.15; 82078 6.2.5 */
static void test_deleted(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    memset(data, 0x05, TRACK);
    sio_fd_expect(write_dma(&fd, TRACK, "51 00 00 00 02 02 09 1B 01"),
                  "00 00 44 00 00 03 02");
    sio_fd_expect(write_dma(&fd, TRACK, "71 00 00 00 03 02 09 1B 01"),
                  "00 00 48 00 00 05 02");
    g_assert_cmpuint(fd.moved, ==, SECTOR);
    sio_fd_expect(write_dma(&fd, TRACK, "71 00 00 00 03 02 04 1B 01"),
                  "00 00 %s *", m->chip & SIO_NATIONAL ? "48" : "44");

    /* With a step of 0 it skips one sector for ever. QEMU must not. */
    sio_fd_send(&fd, "71 00 00 00 03 02 09 1B 00");
    assert_msr(&fd, 0x10);
    sio_fd_reset(&fd);
}

/* 4.1.6: only National has FFh as a wildcard. */
static void test_wildcard(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);
    const char *result = m->chip & SIO_NATIONAL ? "00 00 08 *" : "00 00 04 *";

    memset(data, 0xff, SECTOR);
    sio_fd_expect(write_dma(&fd, SECTOR, "51 00 00 00 05 02 05 1B 01"), "%s",
                  result);
    write_dma(&fd, SECTOR, "45 00 00 00 05 02 05 1B FF");
    memset(data, 0x12, SECTOR);
    sio_fd_expect(write_dma(&fd, SECTOR, "51 00 00 00 05 02 05 1B 01"), "%s",
                  result);

    if (m->chip & SIO_NATIONAL) {
        sio_fd_send(&fd, "01 02 00 D8 00");
        sio_fd_expect(write_dma(&fd, SECTOR, "51 00 00 00 05 02 05 1B 01"),
                      "00 00 04 *");
    }
}

/* Table 4-19 */
static void test_verify(SioMachine *m)
{
    static const char *const rows[][2] = {
        { "56 00 00 00 01 02 12 1B FF", "00 00 00 01 00 01 02" },
        { "56 00 00 00 01 02 13 1B FF", "40 04 00 00 00 13 02" },
        { "56 80 00 00 01 02 12 1B 05", "00 00 00 00 00 06 02" },
        { "56 80 00 00 01 02 12 1B 12", "00 00 00 01 00 01 02" },
        { "56 80 00 00 01 02 12 1B 13", "40 80 00 *" },
        { "56 80 00 00 01 02 12 1B 00", "40 80 00 *" },
        { "D6 00 00 00 01 02 12 1B FF", "04 00 00 01 00 01 02" },
        { "D6 80 00 00 01 02 12 1B 14", "04 00 00 00 01 03 02" },
        { "D6 80 00 00 01 02 12 1B 25", "44 80 00 *" },
    };
    SioFd fd = start(m, "", DISK_1440);

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        sio_fd_expect(read_dma(&fd, SECTOR, "%s", rows[i][0]), "%s",
                      rows[i][1]);
        g_assert_cmpuint(fd.moved, ==, 0);
    }

    /* With a count, only 82078 table 6-8 and SMSC's want EOT on the track. */
    assert_command(&fd, "56 80 00 00 01 02 13 1B 05",
                   m->chip & SIO_NATIONAL ? "00 00 00 *" : "40 04 00 *");

    /* It moves no data, so the FIFO's mode does not delay its interrupt. */
    sio_fd_send(&fd, "03 DF 03  13 00 07 00  56 00 00 00 01 02 12 1B FF");
    g_assert_true(sio_fd_irq(&fd));
}

/* 4.1.15; 82078 6.2.5: with MT a scan goes on to side 1. */
static void test_both_sides_without_dma(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    fill_data(SECTOR, 1);
    write_dma(&fd, SECTOR, "45 04 00 01 01 02 01 1B FF");
    memcpy(data + SECTOR, data, SECTOR);
    sio_fd_set_non_dma(&fd, true);
    sio_fd_expect(
        sio_fd_pio_out(&fd, data, 2 * SECTOR, "D1 00 00 00 12 02 12 1B 01"),
        "04 00 08 00 01 01 02");
    g_assert_cmpuint(fd.moved, ==, 2 * SECTOR);
}

/* 4.1.15, 4.1.21: errors are those of a read. */
static void test_crc_error(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_ODD);

    sio_fd_seek(&fd, ODD_ERRORS);
    assert_command(&fd, "56 00 01 00 01 02 09 1B FF", "40 20 20 01 00 02 02");
    memset(data, 0x02, SECTOR);
    sio_fd_expect(write_dma(&fd, SECTOR, "51 00 01 00 02 02 09 1B 01"),
                  "40 20 20 01 00 02 02");
}

void add_scan_tests(void)
{
    sio_test_add("scan/conditions", sio_chips_with(SIO_HAS_SCAN),
                 test_conditions);
    sio_test_add("scan/stops", SCAN_FAMILIES, test_where_it_stops);
    sio_test_add("scan/deleted", SCAN_FAMILIES, test_deleted);
    sio_test_add("scan/wildcard", SCAN_FAMILIES, test_wildcard);
    sio_test_add("scan/both-sides", SCAN_FAMILIES, test_both_sides_without_dma);
    sio_test_add("scan/crc-error", ONE_CHIP, test_crc_error);
    sio_test_add("verify/counts", FAMILIES, test_verify);
}
