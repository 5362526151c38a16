/*
 * A seeded script keeps all of a chip's functions busy at once. A run that
 * migrates at random points must see just what an unbroken run sees.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

#define ROUNDS 12
#define MIGRATIONS 6
#define MAX_POLLS 200

#define FDC_MSR 0x3f4
#define FDC_FIFO 0x3f5
#define COM1 0x3f8
#define FDC_BUFFER 0x20000
#define LPT_BUFFER 0x30000

typedef struct Run {
    SioMachine *m;
    GRand *rand;
    GPtrArray *transcript; /* a line for each access */
    GArray *breaks;        /* migrate once the transcript is so long */

    uint16_t com2;
    GByteArray *serial; /* what the backends must get */
    GByteArray *paper;
    GByteArray *image;
} Run;

static unsigned pick(Run *run, unsigned count)
{
    return g_rand_int_range(run->rand, 0, (int)count);
}

static void G_GNUC_PRINTF(2, 3) note(Run *run, const char *fmt, ...)
{
    va_list ap;

    va_start(ap, fmt);
    g_ptr_array_add(run->transcript, g_strdup_vprintf(fmt, ap));
    va_end(ap);
    for (unsigned i = 0; i < run->breaks->len; i++) {
        if (g_array_index(run->breaks, unsigned, i) == run->transcript->len) {
            g_test_message("migrating at line %u", run->transcript->len);
            sio_machine_migrate(run->m);
        }
    }
}

static void out(Run *run, uint16_t port, uint8_t value)
{
    sio_outb(run->m, port, value);
    note(run, "out %03x %02x", port, value);
}

static uint8_t in(Run *run, uint16_t port)
{
    uint8_t value = sio_inb(run->m, port);

    note(run, "in %03x %02x", port, value);
    return value;
}

static void wait_us(Run *run, int64_t us)
{
    note(run, "at %" PRId64 " ns", sio_clock_step(run->m, us * 1000));
}

static void note_interrupts(Run *run)
{
    static const unsigned lines[] = { 3, 4, 6, 7 };
    unsigned edges = 0;

    for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
        edges |= sio_irq_take(run->m, lines[i]) << lines[i];
    }
    note(run, "edges %02x", edges);
}

static void start_dma(Run *run, unsigned channel, uint8_t mode,
                      uint32_t address, uint32_t count)
{
    sio_8237_start(run->m, channel, mode, address, count);
    note(run, "channel %u", channel);
}

static void move_com2(Run *run)
{
    SioMachine *m = run->m;

    run->com2 = pick(run, 2) ? 0x2f8 : 0x2e8;
    if (m->chip == SIO_FDC37C669) {
        out(run, m->config_port, 0x55);
    }
    if (m->chip & SIO_SMSC) {
        out(run, m->config_port, 0x55);
    }
    out(run, m->config_port, com2_register(m));
    in(run, m->config_port + 1);
    out(run, m->config_port + 1, com2_value(m, run->com2));
    if (m->chip & SIO_SMSC) {
        out(run, m->config_port, 0xaa);
    } else {
        out(run, m->config_port + 1, com2_value(m, run->com2));
    }
}

/* Up to a FIFO full of bytes, at 4800 baud or more. */
static void start_uart(Run *run, uint16_t base, bool loopback)
{
    out(run, base + 3, 0x80);
    out(run, base, 1 + pick(run, 24));
    out(run, base + 3, 0x03);
    out(run, base + 2, pick(run, 4) << 6 | 0x01);
    out(run, base + 1, pick(run, 16));
    out(run, base + 4, loopback ? 0x18 : 0x0b);
    for (unsigned count = 1 + pick(run, 16); count; count--) {
        uint8_t byte = pick(run, 256);

        out(run, base, byte);
        if (!loopback) {
            g_byte_array_append(run->serial, &byte, 1);
        }
    }
}

static bool poll_uart(Run *run, uint16_t base)
{
    uint8_t lsr;

    in(run, base + 2);
    lsr = in(run, base + 5);
    for (int i = 0; i < 4 && (lsr & 0x01); i++) {
        in(run, base);
        lsr = in(run, base + 5);
    }
    return lsr == 0x60;
}

/* IEEE 1284 events 0 to 6 and 30, which leave the printer in ECP mode. */
static void negotiate_ecp(Run *run)
{
    static const uint8_t controls[] = { 0x0c, 0x06, 0x07, 0x04, 0x06, 0x04 };

    out(run, LPT_ECR, 0x34);
    out(run, LPT_DATA, 0x10);
    for (size_t i = 0; i < ARRAY_SIZE(controls); i++) {
        out(run, LPT_CONTROL, controls[i]);
        wait_us(run, 20);
        in(run, LPT_STATUS);
    }
}

/* The port asks for DMA before the channel is ready, and so has to wait. */
static void start_printing(Run *run)
{
    uint8_t text[600];
    size_t size = 1 + pick(run, sizeof(text));

    sample_fill(text, size, 256 + pick(run, 1000));
    g_byte_array_append(run->paper, text, size);
    qtest_memwrite(run->m->qts, LPT_BUFFER, text, size);
    out(run, LPT_ECR, 0x7c);
    out(run, LPT_ECR, 0x78);
    in(run, LPT_ECR);
    wait_us(run, 100);
    start_dma(run, 3, SIO_8237_FROM_MEMORY, LPT_BUFFER, size);
    wait_us(run, pick(run, 200) + 1);
}

static bool poll_ports(Run *run)
{
    bool done = poll_uart(run, COM1);

    done &= poll_uart(run, run->com2);
    in(run, LPT_STATUS);
    return (in(run, LPT_ECR) & 0x05) == 0x05 && done;
}

#define SEND(run, ...)                                  \
    send_command(run, (const uint8_t[]){ __VA_ARGS__ }, \
                 sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void send_command(Run *run, const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        out(run, FDC_FIFO, bytes[i]);
    }
}

/* Reads a result if there is one. Returns whether the controller is idle. */
static bool poll_fdc(Run *run, GByteArray *result)
{
    uint8_t msr = in(run, FDC_MSR);

    while ((msr & 0xf0) == 0xd0) {
        uint8_t byte = in(run, FDC_FIFO);

        g_byte_array_append(result, &byte, 1);
        msr = in(run, FDC_MSR);
    }
    return (msr & 0xf0) == 0x80;
}

/* Waits for every function, and returns ST1 of the controller's result. */
static uint8_t finish(Run *run)
{
    g_autoptr(GByteArray) result = g_byte_array_new();
    bool done = false;

    for (int polls = 0; !done; polls++) {
        g_assert_cmpint(polls, <, MAX_POLLS);
        done = poll_fdc(run, result);
        if (run->m->chip & SIO_SUPERIOS) {
            done &= poll_ports(run);
        }
        note_interrupts(run);
        wait_us(run, 1 + pick(run, 2000 << MIN(polls, 6)));
    }
    g_assert_cmpuint(result->len, ==, 7);
    return result->data[1];
}

static void seek(Run *run, uint8_t cylinder)
{
    SEND(run, 0x0f, 0, cylinder);
    for (int i = 0; i < 4; i++) {
        in(run, FDC_MSR);
        wait_us(run, 5000);
    }
    SEND(run, 0x08);
    g_assert_cmphex(in(run, FDC_FIFO), ==, 0x20);
    g_assert_cmphex(in(run, FDC_FIFO), ==, cylinder);
}

/* Head 1 gets 19 sectors, which a raw image cannot hold: they stay in memory. */
static void format_held_track(Run *run, uint8_t cylinder)
{
    uint8_t ids[19][4];

    for (size_t i = 0; i < ARRAY_SIZE(ids); i++) {
        memcpy(ids[i], (uint8_t[]){ cylinder, 1, i + 1, 2 }, 4);
    }
    qtest_memwrite(run->m->qts, FDC_BUFFER, ids, sizeof(ids));
    start_dma(run, 2, SIO_8237_FROM_MEMORY, FDC_BUFFER, sizeof(ids));
    SEND(run, 0x4d, 4, 2, ARRAY_SIZE(ids), 0x30, 0xe5);
    g_assert_cmphex(finish(run), ==, 0);
}

static void read_held_track(Run *run, uint8_t cylinder)
{
    start_dma(run, 2, SIO_8237_TO_MEMORY, FDC_BUFFER, SECTOR);
    SEND(run, 0x46, 4, cylinder, 1, 19, 2, 19, 0x1b, 0xff);
    g_assert_cmphex(finish(run), ==, 0);
    g_assert_cmphex(qtest_readb(run->m->qts, FDC_BUFFER + SECTOR - 1), ==,
                    0xe5);
}

static void transfer(Run *run, uint8_t cylinder, bool write)
{
    uint8_t buffer[8 * SECTOR];
    uint8_t first = 1 + pick(run, 10);
    size_t size = (1 + pick(run, 8)) * SECTOR;
    uint8_t *sectors = run->image->data + (cylinder * 36 + first - 1) * SECTOR;

    if (write) {
        sample_fill(sectors, size, 256 + pick(run, 1000));
        qtest_memwrite(run->m->qts, FDC_BUFFER, sectors, size);
    }
    start_dma(run, 2, write ? SIO_8237_FROM_MEMORY : SIO_8237_TO_MEMORY,
              FDC_BUFFER, size);
    SEND(run, write ? 0x45 : 0x46, 0, cylinder, 0, first, 2, 18, 0x1b, 0xff);
    g_assert_cmphex(finish(run), ==, 0);
    qtest_memread(run->m->qts, FDC_BUFFER, buffer, size);
    g_assert_cmpmem(buffer, size, sectors, size);
}

static void play_round(Run *run, unsigned round)
{
    const uint8_t held_cylinder = 2;
    bool held = round == 1 || round % 4 == 3;
    uint8_t cylinder = held ? held_cylinder : pick(run, 6);
    uint8_t fifo = pick(run, 0x30);

    SEND(run, 0x13, 0, 0x10 | fifo, 0);
    seek(run, cylinder);
    if (run->m->chip & SIO_SUPERIOS) {
        move_com2(run);
        start_uart(run, COM1, false);
        start_uart(run, run->com2, true);
        start_printing(run);
    }
    if (round == 1) {
        format_held_track(run, cylinder);
    } else if (held) {
        read_held_track(run, cylinder);
    } else {
        transfer(run, cylinder, pick(run, 2));
    }
}

static GPtrArray *play(SioChip chip, const char *timing, GArray *breaks)
{
    g_autoptr(SioMachine) m = sio_machine_new(chip);
    g_autoptr(GRand) rand = g_rand_new_with_seed(chip);
    g_autoptr(GByteArray) serial = g_byte_array_new();
    g_autoptr(GByteArray) paper = g_byte_array_new();
    g_autoptr(GByteArray) image = sample_raw(SIZE_1440K);
    g_autofree char *props = g_strdup_printf(
        "timing=%s%s", timing,
        chip & SIO_SUPERIOS ? ",parallel-mode=ecp,serial0=com,parallel=lpt" :
                              "");
    const char *disk = put_file(m, "disk", sample_raw(SIZE_1440K));
    const char *com = sio_machine_file(m, "com");
    const char *lpt = sio_machine_file(m, "lpt");
    Run run = { m,
                rand,
                g_ptr_array_new_with_free_func(g_free),
                breaks,
                .serial = serial,
                .paper = paper,
                .image = image };
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, props,
                      "-m 2 -drive if=floppy,format=raw,cache=unsafe,file=%s "
                      "-chardev file,id=com,append=on,path=%s "
                      "-chardev file,id=lpt,append=on,path=%s",
                      disk, com, lpt);
    sio_fd_init(&fd, SIO_FD_500K);
    if (chip & SIO_SUPERIOS) {
        negotiate_ecp(&run);
    }
    for (unsigned round = 0; round < ROUNDS; round++) {
        play_round(&run, round);
    }
    sio_machine_stop(m);

    assert_file_is(disk, g_byte_array_ref(image));
    assert_file_is(com, g_byte_array_ref(serial));
    assert_file_is(lpt, g_byte_array_ref(paper));
    return run.transcript;
}

/* -m thorough migrates ten times as often, at points that --seed chooses. */
static void compare_runs(SioChip chip, const char *timing)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(
        g_test_thorough() ? g_test_rand_int() : g_str_hash(timing) + chip);
    g_autoptr(GArray) breaks = g_array_new(false, false, sizeof(unsigned));
    g_autoptr(GPtrArray) unbroken = play(chip, timing, breaks);
    g_autoptr(GPtrArray) broken = NULL;

    while (breaks->len < MIGRATIONS * (g_test_thorough() ? 10 : 1)) {
        unsigned line = g_rand_int_range(rand, 1, (int)unbroken->len);

        g_array_append_val(breaks, line);
    }
    broken = play(chip, timing, breaks);
    for (unsigned i = 0; i < MIN(broken->len, unbroken->len); i++) {
        if (!g_str_equal(broken->pdata[i], unbroken->pdata[i])) {
            g_test_message("the runs part at line %u", i + 1);
        }
        g_assert_cmpstr(broken->pdata[i], ==, unbroken->pdata[i]);
    }
    g_assert_cmpuint(broken->len, ==, unbroken->len);
}

static void test_fast(SioMachine *m)
{
    compare_runs(m->chip, "fast");
}

static void test_real(SioMachine *m)
{
    compare_runs(m->chip, "real");
}

void add_script_tests(void)
{
    sio_test_add("script/fast", SIO_ALL_CHIPS, test_fast);
    sio_test_add("script/real", SIO_ALL_CHIPS, test_real);
}
