/*
 * The fuzzer as a guest: small drivers that never wait for long, and the check
 * that a chip works.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"

enum {
    FDC_DOR = 2,
    FDC_MSR = 4,
    FDC_FIFO = 5,
    FDC_CCR = 7,
};

enum {
    MSR_BUSY = 0x10,
    MSR_NON_DMA = 0x20,
    MSR_DIO = 0x40,
    MSR_RQM = 0x80,
};

#define BUFFER_ADDRESS (PAGE_BUFFER << 16)
#define SECTOR_SIZE 512
#define PATIENCE 24 /* timers */
#define LONGEST_WAIT_NS (10 * NANOSECONDS_PER_SECOND)

uint8_t guest_result[FDC_RESULT_MAX];

/* What a non-DMA write sends, and what DMA finds at first. */
static uint8_t buffer[1024];

uint16_t guest_port(unsigned slot, unsigned offset)
{
    slot %= SIO_SLOTS;
    if (!fuzz_chip->function[slot]) {
        slot = SIO_SLOT_FDC;
    }
    return fuzz_chip->res.route[slot].base +
           (offset & OFFSET_HIGH ? 0x400 : 0) +
           offset % (slot == SIO_SLOT_RUNTIME ? 16 : 8);
}

static uint8_t in(SioSlot slot, unsigned offset)
{
    return port_in(guest_port(slot, offset), 1);
}

static void out(SioSlot slot, unsigned offset, uint8_t value)
{
    port_out(guest_port(slot, offset), 1, value);
}

static bool chip_is(const char *type)
{
    return object_dynamic_cast(OBJECT(fuzz_chip), type);
}

void guest_config(uint8_t index, uint8_t keep, uint8_t flip)
{
    unsigned keys = chip_is("fdc37c669") ? 2 : chip_is("lpc47n227");
    uint8_t value;

    for (unsigned i = 0; i < keys; i++) {
        out(SIO_SLOT_CONFIG, 0, 0x55);
    }
    out(SIO_SLOT_CONFIG, 0, index % (keys ? 0x40 : 0x10));
    value = (in(SIO_SLOT_CONFIG, 1) & keep) ^ flip;
    out(SIO_SLOT_CONFIG, 1, value);
    if (keys) {
        out(SIO_SLOT_CONFIG, 0, 0xaa);
    } else {
        out(SIO_SLOT_CONFIG, 1, value);
    }
}

/* The MSR, once it has RQM or we have lost patience. */
static uint8_t fdc_ready(void)
{
    uint8_t msr = in(SIO_SLOT_FDC, FDC_MSR);

    for (int i = 0; i < PATIENCE && !(msr & MSR_RQM) &&
                    clock_run_next_timer(LONGEST_WAIT_NS);
         i++) {
        msr = in(SIO_SLOT_FDC, FDC_MSR);
    }
    return msr;
}

void guest_fdc_send(const uint8_t *bytes, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        out(SIO_SLOT_FDC, FDC_FIFO, bytes[i]);
    }
}

void guest_fdc_move(unsigned count, int64_t pause_ns)
{
    unsigned results = 0;

    for (unsigned i = 0; i < count; i++) {
        uint8_t msr = fdc_ready();

        if (msr == 0xff || !(msr & MSR_RQM) || !(msr & MSR_BUSY)) {
            return;
        }
        if (!(msr & MSR_DIO)) {
            out(SIO_SLOT_FDC, FDC_FIFO, buffer[i % sizeof(buffer)]);
        } else if (msr & MSR_NON_DMA) {
            in(SIO_SLOT_FDC, FDC_FIFO);
        } else {
            guest_result[results++ % FDC_RESULT_MAX] =
                in(SIO_SLOT_FDC, FDC_FIFO);
        }
        if (pause_ns) {
            clock_advance(pause_ns, false);
        }
    }
}

void guest_fdc_wait(unsigned timers)
{
    while (timers-- && !(in(SIO_SLOT_FDC, FDC_MSR) & MSR_DIO) &&
           clock_run_next_timer(LONGEST_WAIT_NS)) {
        /* The condition does the work. */
    }
}

void guest_dma(unsigned channel, uint8_t mode, uint32_t address, uint16_t count)
{
    static const uint8_t page_ports[] = { 0x87, 0x83, 0x81, 0x82 };

    channel %= ARRAY_SIZE(page_ports);
    port_out(0x0a, 1, 4 | channel);
    port_out(0x0b, 1, (mode & ~3) | channel);
    port_out(0x0c, 1, 0);
    port_out(2 * channel, 1, address);
    port_out(2 * channel, 1, address >> 8);
    port_out(page_ports[channel], 1, address >> 16);
    port_out(2 * channel + 1, 1, count);
    port_out(2 * channel + 1, 1, count >> 8);
    port_out(0x0a, 1, channel);
}

void guest_fill_buffer(const uint8_t *id, const uint8_t *increment)
{
    for (size_t i = 0; i < sizeof(buffer); i++) {
        buffer[i] = id[i % 4] + i / 4 * increment[i % 4];
    }
    address_space_rw(&address_space_memory, BUFFER_ADDRESS,
                     MEMTXATTRS_UNSPECIFIED, buffer, sizeof(buffer), true);
}

static void expect(const char *what, unsigned got, unsigned wanted)
{
    if (got != wanted) {
        fuzz_fail("after a reset, %s is %02Xh, not %02Xh", what, got, wanted);
    }
}

/* By the clock, since another function's timers can be many. */
static void fdc_await(void)
{
    int64_t end_ns = fuzz_now_ns + 2 * NANOSECONDS_PER_SECOND;

    while (!(in(SIO_SLOT_FDC, FDC_MSR) & MSR_DIO) &&
           clock_run_next_timer(end_ns - fuzz_now_ns)) {
        /* The condition does the work. */
    }
}

static void fdc_command(const char *bytes, unsigned count)
{
    fdc_ready();
    guest_fdc_send((const uint8_t *)bytes, count);
    fdc_await();
    guest_fdc_move(FDC_RESULT_MAX, 0);
}

static void check_fdc(void)
{
    uint8_t sector[SECTOR_SIZE];

    out(SIO_SLOT_FDC, FDC_DOR, 0x1c);
    out(SIO_SLOT_FDC, FDC_CCR, 0);
    fdc_await();
    for (unsigned unit = 0; unit < 4; unit++) {
        fdc_command("\x08", 1);
        expect("the polled ST0", guest_result[0], 0xc0 | unit);
    }
    fdc_command("\x03\xdf\x02", 3);

    /* The head can be further in than one Recalibrate reaches. */
    for (int i = 0; i < 2; i++) {
        fdc_command("\x07\x00", 2);
        fdc_command("\x08", 1);
    }
    expect("Recalibrate's ST0", guest_result[0], 0x20);

    guest_dma(2, 0x44, BUFFER_ADDRESS, SECTOR_SIZE - 1);
    fdc_command("\x46\x00\x00\x00\x01\x02\x12\x1b\xff", 9);
    expect("Read's ST1", guest_result[1], 0);
    expect("Read's ST0", guest_result[0], 0);
    address_space_rw(&address_space_memory, BUFFER_ADDRESS,
                     MEMTXATTRS_UNSPECIFIED, sector, sizeof(sector), false);
    if (memcmp(sector, disks_first_sector(), sizeof(sector)) != 0) {
        fuzz_fail("after a reset, the first sector reads wrong");
    }
}

/* Sends a byte round the loopback, at 115200 baud and 8N1. */
static void check_uart(SioSlot slot, uint16_t base)
{
    expect("a UART's base", guest_port(slot, 0), base);
    expect("IIR", in(slot, 2), 0x01);
    out(slot, 3, 0x80);
    out(slot, 0, 1);
    out(slot, 1, 0);
    out(slot, 3, 0x03);
    out(slot, 4, 0x10);

    /* What the peer sent before the reset has come in since. */
    in(slot, 0);
    in(slot, 5);
    out(slot, 0, 0x5a);
    clock_advance(20 * SCALE_MS, false);
    expect("LSR", in(slot, 5), 0x61);
    expect("RBR", in(slot, 0), 0x5a);
}

void guest_check_chip(void)
{
    check_fdc();
    if (fuzz_chip->function[SIO_SLOT_CONFIG]) {
        check_uart(SIO_SLOT_SERIAL0, 0x3f8);
        check_uart(SIO_SLOT_SERIAL1, 0x2f8);
        port_out(0x378, 1, 0);
        expect("the parallel port's data", port_in(0x378, 1), 0);
    }
}
