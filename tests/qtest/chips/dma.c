/*
 * The 8237's side of a transfer, as Intel's 8237A datasheet has it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chips.h"

#define READ_FROM_1 "46 00 00 00 01 02 12 1B FF"
#define READ_FROM_2 "46 00 00 00 02 02 12 1B FF"
#define ENDED_BEFORE(r) "00 00 00 00 00 " r " 02"

static SioFd start(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    start_with_disk(m, "");
    sio_fd_init(&fd, SIO_FD_500K);
    return fd;
}

static void assert_memory(SioMachine *m, uint32_t address, size_t offset)
{
    g_assert_cmphex(qtest_readb(m->qts, address), ==, disk_byte(offset));
}

static void assert_waiting(SioFd *fd)
{
    g_assert_cmphex(sio_fd_in(fd, SIO_FD_MSR) & 0xd0, !=, 0xd0);
}

/* Terminal count sets the status bit once, and masks the channel. */
static void test_terminal_count(SioMachine *m)
{
    SioFd fd = start(m);

    assert_reads_disk(&fd);
    g_assert_cmpuint(sio_8237_residue(m, 2), ==, 0);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_command(&fd, READ_FROM_1), ENDED_BEFORE("02"));
    g_assert_cmphex(sio_8237_status(m), ==, 0x04);
    g_assert_cmphex(sio_8237_status(m), ==, 0x00);

    sio_fd_send(&fd, READ_FROM_2);
    assert_waiting(&fd);
    g_assert_cmphex(sio_8237_status(m), ==, 0x40);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_result(&fd), ENDED_BEFORE("03"));
    assert_memory(m, SIO_8237_BUFFER, 512);
}

static void test_auto_initialise(SioMachine *m)
{
    SioFd fd = start(m);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY | SIO_8237_AUTOINIT,
                   SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_command(&fd, READ_FROM_1), ENDED_BEFORE("02"));
    g_assert_cmpuint(sio_8237_residue(m, 2), ==, 512);
    sio_fd_expect(sio_fd_command(&fd, READ_FROM_2), ENDED_BEFORE("03"));
    assert_memory(m, SIO_8237_BUFFER + 5, 517);
}

/* The address wraps within its page, in both directions. */
static void test_addresses(SioMachine *m)
{
    SioFd fd = start(m);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, 0x2ff00, 512);
    sio_fd_command(&fd, READ_FROM_1);
    assert_memory(m, 0x2ffff, 255);
    assert_memory(m, 0x20001, 257);
    g_assert_cmphex(qtest_readb(m->qts, 0x30001), ==, 0);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY | SIO_8237_DECREMENT, 0x40010, 512);
    sio_fd_command(&fd, READ_FROM_1);
    assert_memory(m, 0x4000f, 1);
    assert_memory(m, 0x4ffff, 17);
}

/* Cycles run, and touch no memory, if it verifies or points the other way. */
static void test_no_write_cycles(SioMachine *m)
{
    static const uint8_t modes[] = { SIO_8237_VERIFY, SIO_8237_FROM_MEMORY };
    SioFd fd = start(m);

    for (size_t i = 0; i < sizeof(modes); i++) {
        sio_8237_start(m, 2, modes[i], SIO_8237_BUFFER, 512);
        sio_fd_expect(sio_fd_command(&fd, READ_FROM_1), ENDED_BEFORE("02"));
        g_assert_cmphex(qtest_readq(m->qts, SIO_8237_BUFFER), ==, 0);
    }
}

/* DREQ is a pin, so it is still there after the 8237 was disabled or reset. */
static void test_request_stands(SioMachine *m)
{
    SioFd fd = start(m);

    sio_outb(m, 0x08, 0x04);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_send(&fd, READ_FROM_1);
    assert_waiting(&fd);
    sio_outb(m, 0x0d, 0x00);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_result(&fd), ENDED_BEFORE("02"));
}

static void test_pause_moves_nothing(SioMachine *m)
{
    SioFd fd = start(m);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    qtest_qmp_assert_success(m->qts, "{'execute': 'stop'}");
    sio_fd_send(&fd, READ_FROM_1);
    g_assert_cmpuint(sio_8237_residue(m, 2), ==, 512);
    qtest_qmp_assert_success(m->qts, "{'execute': 'cont'}");
    sio_fd_expect(sio_fd_result(&fd), ENDED_BEFORE("02"));
}

/* A waiting request follows its function to another channel. */
static void test_request_is_rerouted(SioMachine *m)
{
    SioFd fd = start(m);

    sio_fd_send(&fd, READ_FROM_1);
    sio_config_set(m, 0x26, 0x13);
    g_assert_cmphex(sio_8237_status(m), ==, 0x20);
    sio_8237_start(m, 1, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_result(&fd), ENDED_BEFORE("02"));
}

/* Programs read a disk straight into video memory. */
static void test_into_device_memory(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, "",
                      "-device isa-vga -drive if=floppy,format=raw,"
                      "file=%s",
                      make_disk(m, "a.img", DISK_144));
    sio_fd_init(&fd, SIO_FD_500K);

    /* Sequencer: all planes, chained. Graphics controller: all bits. */
    qtest_outw(m->qts, 0x3c4, 0x0f02);
    qtest_outw(m->qts, 0x3c4, 0x0e04);
    qtest_outw(m->qts, 0x3ce, 0xff08);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, 0xa0000, 512);
    sio_fd_expect(sio_fd_command(&fd, READ_FROM_1), ENDED_BEFORE("02"));
    assert_memory(m, 0xa0000 + 511, 511);
}

/* QEMU's 8237 leaves its status register out of a saved state. */
static void test_terminal_count_migrates(SioMachine *m)
{
    SioFd fd = start(m);

    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_fd_expect(sio_fd_command(&fd, READ_FROM_1), ENDED_BEFORE("02"));
    sio_machine_migrate(m);
    g_assert_cmphex(sio_8237_status(m), ==, 0x04);
    sio_machine_migrate(m);
    g_assert_cmphex(sio_8237_status(m), ==, 0x00);
}

/* The board's controller is gone, and must not answer on its old channel. */
static void test_software_request(SioMachine *m)
{
    const uint16_t request_register = 0x09;

    start_with_disk(m, "");
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 512);
    sio_outb(m, request_register, 0x04 | 2);
    g_assert_cmphex(irq_levels(m), ==, 0);
}

void add_dma_tests(void)
{
    sio_test_add("8237/status-migrates", SIO_PC87334,
                 test_terminal_count_migrates);
    sio_test_add("8237/software-request", SIO_PC87334, test_software_request);
    sio_test_add("8237/terminal-count", SIO_PC87334, test_terminal_count);
    sio_test_add("8237/auto-initialise", SIO_PC87334, test_auto_initialise);
    sio_test_add("8237/addresses", SIO_PC87334, test_addresses);
    sio_test_add("8237/no-write-cycles", SIO_PC87334, test_no_write_cycles);
    sio_test_add("8237/request-stands", SIO_PC87334, test_request_stands);
    sio_test_add("8237/pause", SIO_PC87334, test_pause_moves_nothing);
    sio_test_add("8237/rerouted", SIO_SMSC, test_request_is_rerouted);
    sio_test_add("8237/device-memory", SIO_PC87334, test_into_device_memory);
}
