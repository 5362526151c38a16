/*
 * The FIFO: requests, thresholds, service times and overruns.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define BYTE_NS (16 * US) /* at 500 kb/s */

#define READ_ONE "46 00 00 00 01 02 01 1B FF"
#define WRITE_ONE "45 00 00 00 01 02 01 1B FF"

#define SHORT 128
#define READ_SHORT "46 00 00 00 01 00 01 07 FF"
#define WRITE_SHORT "45 00 00 00 01 00 01 07 FF"

static SioFd start_non_dma(SioMachine *m, const char *props, uint8_t configure)
{
    SioFd fd = start(m, props, DISK_1440);

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "13 00 %02X 00", configure);
    return fd;
}

/* Serves the request that is up, in no time. Returns how many bytes it took. */
static unsigned serve(SioFd *fd)
{
    unsigned count = 0;
    uint8_t msr;

    while (((msr = sio_fd_in(fd, SIO_FD_MSR)) & 0xa0) == 0xa0) {
        if (msr & SIO_FD_DIO) {
            sio_fd_in(fd, SIO_FD_FIFO);
        } else {
            sio_fd_out(fd, SIO_FD_FIFO, 0x11);
        }
        count++;
    }
    return count;
}

/* Reads @count bytes, and returns how many interrupts they came with. */
static unsigned count_edges(SioFd *fd, unsigned count)
{
    unsigned edges = 0;

    for (unsigned i = 0; i < count; i++) {
        edges += sio_irq_take(fd->m, fd->irq);
        g_assert_cmpuint(sio_fd_pio_read(fd, data, 1), ==, 1);
    }
    return edges;
}

/* 5.3.2.2; 82078 5.2: Intel and SMSC count the threshold from 1. */
static unsigned burst_for(SioMachine *m, unsigned threshold)
{
    return 16 - threshold - !(m->chip & SIO_NATIONAL);
}

/* Makes sector 1 one of 128 bytes, which take a test less time. */
static SioFd start_short_sector(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_ODD);

    sio_fd_format(&fd, 0, 0, 1, 0, 0x1b);
    sio_fd_set_non_dma(&fd, true);
    return fd;
}

static void test_read_bursts(SioMachine *m)
{
    SioFd fd = start_short_sector(m);
    unsigned burst = burst_for(m, 5);

    sio_fd_send(&fd, "13 00 05 00  " READ_SHORT);
    sio_fd_wait_irq(&fd);
    g_assert_cmpuint(serve(&fd), ==, burst);
    for (unsigned left = SHORT - burst; left; left -= MIN(left, burst)) {
        assert_about(sio_fd_wait_irq(&fd), MIN(left, burst) * BYTE_NS);
        g_assert_cmpuint(serve(&fd), ==, MIN(left, burst));
    }
    sio_fd_expect(sio_fd_result(&fd), "40 80 00 *");
}

/* 5.3.2.2: it never asks for a byte past the sector. */
static void test_write_bursts(SioMachine *m)
{
    SioFd fd = start_short_sector(m);
    unsigned burst = burst_for(m, 5);

    sio_fd_send(&fd, "13 00 05 00  " WRITE_SHORT);
    /* 82078 5.2.2: the first request does not wait for the sector. */
    g_assert_cmpint(sio_fd_irq(&fd), ==, !(m->chip & SIO_NATIONAL));
    sio_fd_wait_irq(&fd);
    g_assert_cmpuint(serve(&fd), ==, 16);
    for (unsigned left = SHORT - 16; left; left -= MIN(left, burst)) {
        sio_fd_wait_irq(&fd);
        g_assert_cmpuint(serve(&fd), ==, MIN(left, burst));
    }
    sio_fd_expect(sio_fd_result(&fd), "40 80 00 *");
    sio_fd_set_non_dma(&fd, false);
    read_dma(&fd, SHORT, READ_SHORT);
    assert_filled(data, SHORT, 0x11);
}

/* 5.3.2.4, with fast timing. BST or CR05 bit 2 asks for one a byte. */
static void test_interrupt_per_burst(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "", 0x08);

    sio_fd_send(&fd, READ_ONE);
    g_assert_cmpuint(count_edges(&fd, 4 * burst_for(m, 8)), ==, 4);
    sio_fd_pio_read(&fd, data, SECTOR);
    sio_fd_result(&fd);

    if (m->chip & SIO_NATIONAL) {
        sio_fd_send(&fd, "01 02 20 C8 00");
    } else {
        sio_config_update(m, 0x05, 0x04, 0x04);
    }
    sio_fd_send(&fd, READ_ONE);
    g_assert_cmpuint(count_edges(&fd, 20), ==, 20);
}

/* 5.3.2.2: a write's first request lasts until the FIFO is full. */
static void test_write_interrupts(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "", 0x08);

    sio_fd_send(&fd, "45 00 00 00 01 02 02 1B FF");
    for (int sector = 0; sector < 2; sector++) {
        g_assert_true(sio_irq_take(m, 6));
        sio_fd_pio_write(&fd, data, 15);
        g_assert_false(sio_irq_take(m, 6));
        sio_fd_pio_write(&fd, data, 1);
        g_assert_true(sio_irq_take(m, 6));
        sio_fd_pio_write(&fd, data, SECTOR - 16);
    }
    sio_fd_expect(sio_fd_result(&fd), "40 80 00 *");
}

/* 4.1.6: FWR and FRD, which Lock keeps. */
static void test_fifo_off_one_way(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "timing=real", 0x00);

    assert_command(&fd, "94", "10");
    for (int reads_off = 0; reads_off < 2; reads_off++) {
        sio_fd_send(&fd, "01 02 %02X C8 00", reads_off ? 0x40 : 0x80);
        for (int read = 0; read < 2; read++) {
            sio_fd_reset(&fd);
            sio_fd_select(&fd, 0);
            sio_fd_send(&fd, read ? READ_ONE : WRITE_ONE);
            sio_fd_wait_irq(&fd);
            g_assert_cmpuint(serve(&fd), ==, read == reads_off ? 1 : 16);
        }
        sio_fd_reset(&fd);
    }
}

/* Answers the second request @late_ns after it rises, and the rest at once. */
static const char *answer_late(SioFd *fd, bool read, int64_t late_ns)
{
    sio_fd_send(fd, read ? READ_SHORT : WRITE_SHORT);
    sio_fd_wait_irq(fd);
    serve(fd);
    sio_fd_wait_irq(fd);
    sio_clock_step(fd->m, late_ns);
    if (read) {
        sio_fd_pio_read(fd, data, SECTOR);
    } else {
        sio_fd_pio_write(fd, data, SECTOR);
    }
    return sio_fd_result(fd);
}

/* 3.1.7; 82078 table 2-5 */
static void test_service_time(SioMachine *m)
{
    SioFd fd = start_short_sector(m);
    int64_t overhead_ns = m->chip & SIO_NATIONAL ? 2000 : 1500;

    for (int bytes = 1; bytes <= 8; bytes += 7) {
        int64_t limit_ns = bytes * BYTE_NS - overhead_ns;

        sio_fd_send(&fd, "13 00 %02X 00", bytes == 1 ? 0x20 : 0x07);
        for (int read = 0; read < 2; read++) {
            sio_fd_expect(answer_late(&fd, read, limit_ns), "40 80 00 *");
            sio_fd_expect(answer_late(&fd, read, limit_ns + 100),
                          "40 10 00 00 00 01 00");
        }
    }
}

/* 5.3.2.2; FDC37C669 "Data Register" */
static void test_overrun_needs_draining(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "timing=real", 0x07);

    sio_fd_send(&fd, READ_ONE);
    sio_clock_step(m, 1000 * MS);
    assert_msr(&fd, 0xf0);
    /* 5.3.2.2: National's host has "the remaining bytes of the sector". */
    g_assert_cmpuint(sio_fd_pio_read(&fd, data, SECTOR), ==,
                     m->chip & SIO_NATIONAL ? SECTOR : 16);
    assert_on_disk(m, "0", 0, data, 16);
    assert_filled(data + 16, m->chip & SIO_NATIONAL ? SECTOR - 16 : 0,
                  data[15]);
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 *");
}

/* 82078 5.2.5: the host can stop in mid-sector, and still gets its result. */
static void test_host_stops_reading(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "timing=real", 0x07);

    sio_fd_send(&fd, READ_ONE);
    sio_fd_pio_read(&fd, data, 100);
    sio_clock_step(m, 400 * BYTE_NS);
    assert_register(&fd, MSR, SIO_FD_NON_DMA, SIO_FD_NON_DMA);
    sio_machine_migrate(m);
    sio_clock_step(m, 20 * BYTE_NS);
    assert_msr(&fd, 0xd0);
    g_assert_true(sio_fd_irq(&fd));
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 00 00 01 02");
}

/* 3.2.2, 5.3.2.1: with the FIFO off there is none to empty first. */
static void test_dma_never_comes(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    sio_fd_send(&fd, READ_ONE);
    sio_fd_wait_irq(&fd);
    g_assert_cmphex(sio_8237_status(m) & 0x40, ==, 0);
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 00 00 01 02");

    sio_fd_send(&fd, "13 00 07 00  " READ_ONE);
    sio_clock_step(m, 1000 * MS);
    assert_register(&fd, MSR, SIO_FD_RQM, m->chip & SIO_INTEL ? SIO_FD_RQM : 0);
}

/* 5.3.2.2 has the last byte repeated; 82078 6.1.4 has zeros. */
static void test_underrun_fills(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "timing=real", 0x20);

    fill_data(10, 3);
    memset(data + 10, m->chip & SIO_NATIONAL ? data[9] : 0, SECTOR - 10);
    sio_fd_send(&fd, "45 00 00 00 01 02 12 1B FF");
    sio_fd_pio_write(&fd, data, 10);
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 00 00 01 02");
    assert_on_disk(m, "0", 0, data, SECTOR);
    assert_command(&fd, "56 00 00 00 01 02 01 1B FF", "00 00 00 *");
}

static void test_format_underrun(SioMachine *m)
{
    static const uint8_t ids[] = { 0, 0, 1, 2, 0, 0 };
    SioFd fd = start_non_dma(m, "timing=real", 0x20);

    sio_fd_send(&fd, "4D 00 02 12 6C F6");
    sio_fd_pio_write(&fd, ids, sizeof(ids));
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 *");
    assert_command(&fd, "56 00 00 00 01 02 12 1B FF", "40 04 00 00 00 02 02");
}

/* Unmasks the channel @late_ns after the controller first asks for it. */
static const char *unmask_late(SioFd *fd, int64_t late_ns)
{
    SioMachine *m = fd->m;

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
    sio_8237_mask(m, 2, true);
    sio_fd_send(fd, READ_ONE);
    while (!(sio_8237_status(m) & 0x40)) {
        m->now_ns = qtest_clock_step_next(m->qts);
    }
    sio_clock_step(m, late_ns);
    sio_8237_mask(m, 2, false);
    return sio_fd_result(fd);
}

/* 5.3.2.1: outside AT mode, National's DMA always has the whole FIFO. */
static void test_dma_service_time(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, "timing=real", "ps2");
    int64_t limit_ns = m->chip & SIO_NATIONAL ? 254 * US : 14 * US;

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(unmask_late(&fd, limit_ns), "00 00 00 *");
    sio_fd_expect(unmask_late(&fd, limit_ns + US), "40 10 00 *");
}

static void test_fast_timing_waits(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    sio_fd_expect(unmask_late(&fd, 5000 * MS), "00 00 00 *");
    qtest_bufread(m->qts, SIO_8237_BUFFER, data, SECTOR);
    assert_on_disk(m, "0", 0, data, SECTOR);
}

/* The 8237 is set up after the command, in three ways, and no time passes. */
static void test_dma_after_command(SioMachine *m)
{
    enum {
        DMA_COMMAND = 0x08,
        DMA_MASTER_CLEAR = 0x0d,
        DMA_DISABLE = 0x04
    };
    SioFd fd = start(m, "", DISK_1440);

    for (int i = 0; i < 6; i++) {
        bool read = i % 2, clear = i / 2 == 1, disable = i / 2 == 2;

        fill_data(SECTOR, i);
        qtest_bufwrite(m->qts, SIO_8237_BUFFER, data, SECTOR);
        sio_fd_send(&fd, read ? READ_ONE : WRITE_ONE);
        if (clear) {
            sio_outb(m, DMA_MASTER_CLEAR, 0);
        }
        sio_outb(m, DMA_COMMAND, disable ? DMA_DISABLE : 0);
        sio_8237_start(m, 2, read ? SIO_8237_TO_MEMORY : SIO_8237_FROM_MEMORY,
                       SIO_8237_BUFFER, SECTOR);
        sio_outb(m, DMA_COMMAND, 0);

        assert_msr(&fd, 0xd0);
        sio_fd_expect(sio_fd_result(&fd), "00 00 00 01 00 01 02");
        qtest_bufread(m->qts, SIO_8237_BUFFER, data, SECTOR);
        assert_on_disk(m, "0", 0, data, SECTOR);
    }
}

/* PC8477B 7.2; FDC37C669 "DMA Transfers" */
static void test_dma_verify(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_1440);

    for (int fifo = 0; fifo < 2; fifo++) {
        sio_fd_send(&fd, "13 00 %02X 00", fifo ? 0x07 : 0x20);
        sio_8237_start(m, 2, SIO_8237_VERIFY, SIO_8237_BUFFER, SECTOR);
        assert_command(&fd, READ_ONE,
                       fifo && m->chip == SIO_FDC37C669 ? "40 10 00 *" :
                                                          "00 00 00 *");
        g_assert_cmphex(qtest_readq(m->qts, SIO_8237_BUFFER), ==, 0);
    }
}

/* 4.1.23: the last byte that was written can be the last sector's. */
static void test_underrun_between_sectors(SioMachine *m)
{
    SioFd fd = start_non_dma(m, "timing=real", 0x20);

    fill_data(SECTOR, 3);
    memset(data + SECTOR, m->chip & SIO_NATIONAL ? data[SECTOR - 1] : 0,
           SECTOR);
    sio_fd_send(&fd, "45 00 00 00 01 02 12 1B FF");
    sio_fd_pio_write(&fd, data, SECTOR);
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 00 00 02 02");
    assert_on_disk(m, "0", 0, data, 2 * SECTOR);
}

/* 4.1.9; 82078 6.1.1: the sector is read to its end, and its CRC checked. */
static void test_overrun_checks_crc(SioMachine *m)
{
    SioFd fd = start(m, "timing=real", DISK_1440);

    inject(m, "data-crc@0/0/1");
    assert_command(&fd, READ_ONE, "40 30 20 00 00 01 02");
}

void add_fifo_tests(void)
{
    sio_test_add("fifo/read-bursts", FAMILIES, test_read_bursts);
    sio_test_add("fifo/write-bursts", FAMILIES, test_write_bursts);
    sio_test_add("fifo/interrupts", SIO_SUPERIOS, test_interrupt_per_burst);
    sio_test_add("fifo/write-interrupts", FAMILIES, test_write_interrupts);
    sio_test_add("fifo/one-way", SIO_PC87334, test_fifo_off_one_way);
    sio_test_add("fifo/service-time", FAMILIES, test_service_time);
    sio_test_add("fifo/overrun-drain", SIO_SUPERIOS,
                 test_overrun_needs_draining);
    sio_test_add("fifo/host-stops", SIO_INTEL, test_host_stops_reading);
    sio_test_add("fifo/no-dma", FAMILIES, test_dma_never_comes);
    sio_test_add("fifo/underrun-fills", FAMILIES, test_underrun_fills);
    sio_test_add("fifo/format-underrun", FAMILIES, test_format_underrun);
    sio_test_add("fifo/dma-service-time", FAMILIES, test_dma_service_time);
    sio_test_add("fifo/fast-waits", ONE_CHIP, test_fast_timing_waits);
    sio_test_add("fifo/dma-after-command", FAMILIES, test_dma_after_command);
    sio_test_add("fifo/dma-verify", FAMILIES | SIO_LPC47N227, test_dma_verify);
    sio_test_add("fifo/underrun-between", FAMILIES,
                 test_underrun_between_sectors);
    sio_test_add("fifo/overrun-crc", FAMILIES, test_overrun_checks_crc);
}
