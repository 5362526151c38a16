/*
 * Seeded random scripts of commands, whose transcript must not depend on the
 * timing, nor on migration at any point.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define CYLINDERS 7

typedef struct Run {
    SioFd fd;
    GRand *script;
    GRand *migrations; /* NULL for none */
    unsigned migrated;
    bool timed; /* the transcript has times, and which ID came first */
    GString *transcript;

    bool non_dma;
    unsigned cylinder;
} Run;

static unsigned pick(Run *run, unsigned count)
{
    return g_rand_int_range(run->script, 0, (int)count);
}

static bool one_in(Run *run, unsigned count)
{
    return pick(run, count) == 0;
}

static void maybe_migrate(Run *run, int one_in_count)
{
    if (run->migrations &&
        g_rand_int_range(run->migrations, 0, one_in_count) == 0) {
        sio_machine_migrate(run->fd.m);
        run->migrated++;
    }
}

static void G_GNUC_PRINTF(2, 3) send_command(Run *run, const char *fmt, ...)
{
    g_autofree char *text = NULL;
    g_auto(GStrv) bytes = NULL;
    va_list args;

    va_start(args, fmt);
    text = g_strdup_vprintf(fmt, args);
    va_end(args);

    g_string_append_printf(run->transcript, "\n%s:", text);
    bytes = g_strsplit(text, " ", -1);
    for (char **byte = bytes; *byte; byte++) {
        maybe_migrate(run, 150);
        sio_fd_send(&run->fd, "%s", *byte);
    }
}

/* Lets the controller get some way on, and then waits for its interrupt. */
static void wait_interrupt(Run *run, int64_t some_ns)
{
    for (int i = 0; i < 3; i++) {
        sio_clock_step(run->fd.m, pick(run, some_ns / US) * US + 1);
        maybe_migrate(run, 25);
    }
    while (!run->timed && !(sio_fd_in(&run->fd, SIO_FD_MSR) & SIO_FD_RQM)) {
        sio_clock_step(run->fd.m, 100 * MS);
    }
    sio_fd_wait_irq(&run->fd);
    if (run->timed) {
        g_string_append_printf(run->transcript, " at %" PRId64,
                               run->fd.m->now_ns);
    }
}

/* Notes the MSR, the interrupt and each byte, but for byte @varying. */
static void take_result(Run *run, int varying)
{
    for (int i = 0;; i++) {
        uint8_t msr = sio_fd_in(&run->fd, SIO_FD_MSR);
        uint8_t value;

        g_string_append_printf(run->transcript, " (%02X%s)", msr,
                               i < 2 && sio_fd_irq(&run->fd) ? "!" : "");
        if ((msr & 0xe0) != 0xc0) {
            return;
        }
        value = sio_fd_in(&run->fd, SIO_FD_FIFO);
        g_string_append_printf(run->transcript, "%02X",
                               i == varying && !run->timed ? 0 : value);
        maybe_migrate(run, 150);
    }
}

static void note_data(Run *run, const void *bytes, size_t size)
{
    g_autofree char *sum =
        g_compute_checksum_for_data(G_CHECKSUM_MD5, bytes, size);

    g_string_append_printf(run->transcript, " %zu bytes %.8s", size, sum);
}

static void move_by_pio(Run *run, bool to_host)
{
    size_t moved = 0, count = 0;

    sio_irq_take(run->fd.m, 6);
    do {
        moved += count;
        maybe_migrate(run, 12);
        count = to_host ? sio_fd_pio_read(&run->fd, data + moved, 171) :
                          sio_fd_pio_write(&run->fd, data + moved, 171);
    } while (count);
    if (to_host) {
        note_data(run, data, moved);
    }
}

/* Between a command and the unmasking of its channel is a state to save too. */
static void prepare_dma(Run *run, bool to_host, size_t size)
{
    SioMachine *m = run->fd.m;

    qtest_bufwrite(m->qts, SIO_8237_BUFFER, data, size);
    sio_8237_start(m, 2, to_host ? SIO_8237_TO_MEMORY : SIO_8237_FROM_MEMORY,
                   SIO_8237_BUFFER, size);
    sio_8237_mask(m, 2, run->timed);
}

/* Runs the command that has been sent. */
static void transfer(Run *run, bool to_host, size_t size)
{
    SioMachine *m = run->fd.m;

    if (run->non_dma) {
        move_by_pio(run, to_host);
        wait_interrupt(run, US);
    } else {
        maybe_migrate(run, 10);
        if (run->timed) {
            sio_8237_mask(m, 2, false);
        }
        wait_interrupt(run, 100 * MS);
        sio_8237_mask(m, 2, true);
        qtest_bufread(m->qts, SIO_8237_BUFFER, data, size);
        note_data(run, data, size);
        g_string_append_printf(run->transcript, " %u left",
                               sio_8237_residue(m, 2));
    }
    take_result(run, -1);
}

/* Each byte without DMA costs the test several round trips, so it is rare. */
static void choose_mode(Run *run)
{
    run->non_dma = one_in(run, 8);
    send_command(run, "03 DF %02X", 2 | run->non_dma);
}

static void play_sectors(Run *run)
{
    static const uint8_t opcodes[] = { 0x06, 0x06, 0x05, 0x05, 0x0c, 0x09,
                                       0x02, 0x16, 0x11, 0x19, 0x1d };
    bool scans = sio_chip_has(run->fd.m->chip, SIO_HAS_SCAN);
    unsigned which = pick(run, sizeof(opcodes) - (scans ? 0 : 3));
    uint8_t opcode = opcodes[which];
    uint8_t flags = pick(run, 8) << 5 | (one_in(run, 8) ? 0 : 0x40);
    unsigned head = one_in(run, 8);
    unsigned cylinder = one_in(run, 8) ? pick(run, CYLINDERS) : run->cylinder;
    unsigned r = 1 + pick(run, run->non_dma && opcode == 0x02 ? 2 : 8);
    unsigned eot = r + pick(run, run->non_dma ? 1 : 6);
    size_t size = SECTOR * (1 + pick(run, 6));

    size -= one_in(run, 4) ? pick(run, SECTOR) : 0;
    fill_data(8 * SECTOR, pick(run, 251));
    prepare_dma(run, !(opcode & 1), size);
    send_command(run, "%02X %02X %02X %02X %02X 02 %02X 1B %02X",
                 opcode | flags, head << 2, cylinder, head, r, eot,
                 which >= 8 ? 1 : 0xff);
    transfer(run, !(opcode & 1), size);
}

static void do_sectors(Run *run)
{
    choose_mode(run);
    play_sectors(run);
}

static void do_format(Run *run)
{
    unsigned head = pick(run, 2), step = 1 + pick(run, 10);

    choose_mode(run);

    for (size_t i = 0; i < 11; i++) {
        uint8_t id[] = { run->cylinder, head, i * step % 11 + 1, 2 };

        memcpy(data + sizeof(id) * i, id, sizeof(id));
    }
    prepare_dma(run, false, 44);
    send_command(run, "4D %02X 02 0B 54 %02X", head << 2, pick(run, 256));
    transfer(run, false, 44);
}

static void do_seek(Run *run)
{
    run->cylinder = one_in(run, 4) ? 0 : pick(run, CYLINDERS);
    if (run->cylinder) {
        send_command(run, "0F 00 %02X", run->cylinder);
    } else {
        send_command(run, "07 00");
    }
    wait_interrupt(run, 4 * MS);
    send_command(run, "08");
    take_result(run, -1);
}

static void do_read_id(Run *run)
{
    send_command(run, "4A 00");
    wait_interrupt(run, 5 * MS);
    take_result(run, 5);
}

static void do_settings(Run *run)
{
    send_command(run, "13 00 %02X 00", pick(run, 0x80));
    send_command(run, "0E");
    take_result(run, -1);
}

static void do_reset(Run *run)
{
    sio_fd_out(&run->fd, SIO_FD_DSR, 0x80);
    wait_interrupt(run, 100 * US);
    for (int i = 0; i < 4; i++) {
        send_command(run, "08");
        take_result(run, -1);
    }
    sio_fd_recalibrate(&run->fd);
    run->cylinder = 0;
}

static char *play(SioMachine *m, const char *timing, Run run, uint32_t seed,
                  unsigned commands)
{
    static void (*const actions[])(Run *) = {
        do_sectors, do_sectors, do_sectors, do_sectors,  do_sectors, do_sectors,
        do_seek,    do_seek,    do_format,  do_settings, do_read_id, do_reset,
    };
    g_autoptr(GRand) script = g_rand_new_with_seed(seed + m->chip);
    g_autoptr(GBytes) image = NULL;

    run.fd = start(m, timing, DISK_ODD);
    run.script = script;
    run.transcript = g_string_new(NULL);
    for (unsigned i = 0; i < commands; i++) {
        actions[pick(&run, G_N_ELEMENTS(actions))](&run);
    }
    sio_machine_stop(m);

    image = file_bytes(m, "0");
    note_data(&run, g_bytes_get_data(image, NULL), g_bytes_get_size(image));
    g_assert_true(!run.migrations || run.migrated >= 3);
    return g_string_free(run.transcript, false);
}

/* Names the first line that differs. */
static void assert_same(const char *first, const char *second)
{
    g_auto(GStrv) a = g_strsplit(first, "\n", -1);
    g_auto(GStrv) b = g_strsplit(second, "\n", -1);

    for (size_t i = 0; a[i] || b[i]; i++) {
        g_assert_cmpstr(a[i], ==, b[i]);
    }
}

/* "-m slow" plays more scripts. */
static uint32_t seeds(void)
{
    return g_test_slow() ? 10 : 1;
}

static void test_timings_agree(SioMachine *m)
{
    for (uint32_t seed = 1; seed <= seeds(); seed++) {
        g_autofree char *fast =
            play(m, "timing=fast", (Run){ 0 }, seed << 8, 60);
        g_autofree char *real =
            play(m, "timing=real", (Run){ 0 }, seed << 8, 60);

        assert_same(fast, real);
    }
}

static void compare_migrated(SioMachine *m, const char *timing)
{
    for (uint32_t seed = 1; seed <= seeds(); seed++) {
        g_autoptr(GRand) points = g_rand_new_with_seed(seed + m->chip);
        Run run = { .timed = true };
        g_autofree char *unbroken = play(m, timing, run, seed << 16, 25);
        g_autofree char *migrated = NULL;

        run.migrations = points;
        migrated = play(m, timing, run, seed << 16, 25);
        assert_same(unbroken, migrated);
    }
}

static void test_migration_fast(SioMachine *m)
{
    compare_migrated(m, "timing=fast");
}

static void test_migration_real(SioMachine *m)
{
    compare_migrated(m, "timing=real");
}

void add_script_tests(void)
{
    sio_test_add("script/timings-agree", FAMILIES, test_timings_agree);
    sio_test_add("script/migration-fast", FAMILIES, test_migration_fast);
    sio_test_add("script/migration-real", FAMILIES, test_migration_real);
}
