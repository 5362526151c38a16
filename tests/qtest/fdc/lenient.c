/*
 * lenient=on, and the warning that a guest draws without it.
 *
 * Each mistake is one that QEMU's hw/block/fdc.c lets pass.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define FIRST_SECTOR "46 00 00 00 01 02 12 1B FF"
#define CYLINDER_5 "46 00 05 00 01 02 12 1B FF"
#define ENDS_WELL "0? 00 00 *"

/* Has a drive 1 too, and keeps what QEMU prints. */
static SioFd launch(SioMachine *m, const char *props, unsigned kind)
{
    g_autofree char *drive0 =
        drive_options(m, 0, kind, kind == DISK_360 ? ",drive-type=120" : "");
    g_autofree char *drive1 = drive_options(m, 1, DISK_1440, "");

    sio_machine_start(m, props, "%s %s 2>%s", drive0, drive1,
                      sio_machine_file(m, "stderr"));
    return sio_fd_new(m);
}

/* Leaves the controller as the Bochs BIOS does: no rate and no Specify. */
static void init_without_rate(SioFd *fd)
{
    sio_fd_reset(fd);
    sio_fd_select(fd, 0);
    sio_fd_recalibrate(fd);
}

/* Reads by DMA. A command that hangs is left so, and gives "". */
static const char *try_read(SioFd *fd, size_t size, const char *command)
{
    qtest_memset(fd->m->qts, SIO_8237_BUFFER, 0, size);
    sio_8237_start(fd->m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, size);
    sio_fd_send(fd, "%s", command);
    if ((sio_fd_in(fd, SIO_FD_MSR) & 0xf0) != 0xd0) {
        return "";
    }
    qtest_bufread(fd->m->qts, SIO_8237_BUFFER, data, size);
    return sio_fd_result(fd);
}

/* Tries three times, as drivers do. Returns whether the right data came. */
static bool reads(SioFd *fd, const char *command, const char *disk,
                  size_t offset, size_t size)
{
    for (int i = 0; i < 3; i++) {
        const char *result = try_read(fd, size, command);

        if (g_pattern_match_simple(ENDS_WELL, result)) {
            assert_on_disk(fd->m, disk, offset, data, size);
            return true;
        }
        if (!*result) {
            break;
        }
    }
    return false;
}

/* Polls for three seconds. Returns whether the MSR came to have @value. */
static bool msr_becomes(SioFd *fd, uint8_t value)
{
    for (int i = 0; i < 1100; i++) {
        if (sio_fd_in(fd, SIO_FD_MSR) == value) {
            return true;
        }
        sio_clock_step(fd->m, i % 100 ? 0 : 300 * MS);
    }
    return false;
}

/* Guests that each make one mistake. They return whether they got on. */

static bool never_leaves_reset(SioFd *fd)
{
    if (!msr_becomes(fd, 0x80)) {
        return false;
    }
    assert_command(fd, "10", "90");
    return true;
}

static bool waits_with_dmaen_clear(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_out(fd, SIO_FD_DOR, 0x14);
    sio_fd_send(fd, "0F 00 05");
    sio_clock_step(fd->m, 200 * MS);
    return sio_fd_irq(fd);
}

static bool reads_with_dmaen_clear(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_out(fd, SIO_FD_DOR, 0x14);
    return reads(fd, FIRST_SECTOR, "0", 0, SECTOR);
}

static bool clears_dmaen_for_non_dma(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_out(fd, SIO_FD_DOR, 0x14);
    sio_fd_send(fd, "46 00 00 00 01 02 01 1B FF");
    if (!sio_fd_irq(fd)) {
        return false;
    }
    g_assert_cmpuint(sio_fd_pio_read(fd, data, SECTOR), ==, SECTOR);
    assert_on_disk(fd->m, "0", 0, data, SECTOR);
    sio_fd_expect(sio_fd_result(fd), ENDS_WELL);
    return true;
}

static bool sets_nd_and_uses_dma(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_set_non_dma(fd, true);
    sio_fd_select(fd, 0);
    return reads(fd, FIRST_SECTOR, "0", 0, SECTOR);
}

static bool writes_with_dma_set_for_a_read(SioFd *fd)
{
    g_autoptr(GBytes) disk = NULL;

    sio_fd_init(fd, SIO_FD_500K);
    fill_data(SECTOR, 1);
    qtest_bufwrite(fd->m->qts, SIO_8237_BUFFER, data, SECTOR);
    sio_8237_start(fd->m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
    assert_command(fd, "45 00 00 00 01 02 12 1B FF", ENDS_WELL);
    disk = file_bytes(fd->m, "0");
    return memcmp(g_bytes_get_data(disk, NULL), data, SECTOR) == 0;
}

static bool leaves_motor_off(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_out(fd, SIO_FD_DOR, 0x0c);
    return reads(fd, FIRST_SECTOR, "0", 0, SECTOR);
}

static bool selects_by_command(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_out(fd, SIO_FD_DOR, 0x2c);
    return reads(fd, "46 01 00 00 01 02 12 1B FF", "1", 0, SECTOR) &&
           reads(fd, FIRST_SECTOR, "0", 0, SECTOR);
}

static bool sets_no_rate(SioFd *fd)
{
    init_without_rate(fd);
    return reads(fd, FIRST_SECTOR, "0", 0, SECTOR);
}

static bool leaves_mfm_clear(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    return reads(fd, "06 00 00 00 01 02 12 1B FF", "0", 0, SECTOR);
}

static bool sends_no_seek(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_seek(fd, 20);
    g_assert_true(
        reads(fd, "46 00 14 00 01 02 12 1B FF", "0", 40 * TRACK, SECTOR));
    if (!reads(fd, CYLINDER_5, "0", 10 * TRACK, SECTOR)) {
        return false;
    }
    g_assert_cmpint(head_position(fd->m, 0), ==, 20);
    return true;
}

static bool sends_no_recalibrate(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_seek(fd, 20);
    sio_fd_reset(fd);
    sio_fd_select(fd, 0);
    sio_fd_seek(fd, 5);
    return reads(fd, CYLINDER_5, "0", 10 * TRACK, SECTOR);
}

static bool selects_side_by_h(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    return reads(fd, "46 00 00 01 01 02 12 1B FF", "0", TRACK, SECTOR);
}

static bool reads_past_track(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    return reads(fd, "E6 00 00 00 02 02 FF 1B FF", "0", SECTOR, 50 * SECTOR);
}

static bool waits_for_drive_busy(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    sio_fd_send(fd, "0F 00 05");
    if (!msr_becomes(fd, 0x80)) {
        return false;
    }
    assert_command(fd, "08", "20 05");
    return true;
}

/* The chip's answers to the rest are ones that healthy drivers get too. */

static bool gives_no_terminal_count(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    return g_str_equal(try_read(fd, TRACK, "46 00 00 00 03 02 03 1B FF"),
                       "00 00 00 01 00 01 02");
}

static bool senses_no_reset(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DOR, 0x2d);
    sio_fd_wait_irq(fd);
    sio_fd_send(fd, "0F 01 05");
    return g_str_equal(sio_fd_sense(fd), "21 05");
}

static bool waits_on_empty_drive(SioFd *fd)
{
    sio_fd_init(fd, SIO_FD_500K);
    eject(fd->m);
    sio_fd_expect(try_read(fd, SECTOR, FIRST_SECTOR), "%s", "");
    sio_clock_step(fd->m, 5000 * MS); /* SeaBIOS's timeout */
    assert_msr(fd, 0x10);
    sio_clock_step(fd->m, 2000 * MS);
    return sio_fd_irq(fd) && g_str_has_prefix(sio_fd_result(fd), "40 01 00");
}

static const struct {
    bool (*guest)(SioFd *fd);
    const char *cause;
    bool warns;
} mistakes[] = {
    { never_leaves_reset, "holds it in reset", true },
    { waits_with_dmaen_clear, "left DMAEN clear", true },
    { reads_with_dmaen_clear, "left DMAEN clear", true },
    { clears_dmaen_for_non_dma, "ND bit clear", true },
    { sets_nd_and_uses_dma, "chose non-DMA mode", true },
    { writes_with_dma_set_for_a_read, "wrong direction", true },
    { leaves_motor_off, "motor is off", true },
    { selects_by_command, "DOR does not select", true },
    { sets_no_rate, "never set the data rate", true },
    { leaves_mfm_clear, "MFM bit", true },
    { sends_no_seek, "without a seek", true },
    { sends_no_recalibrate, "no Recalibrate", true },
    { selects_side_by_h, "side 1 with head 0", true },
    { reads_past_track, "past the last sector", true },
    { waits_for_drive_busy, "busy bit", true },
    { gives_no_terminal_count, "no terminal count", false },
    { senses_no_reset, "all four drives", false },
    { waits_on_empty_drive, "has no disk", false },
};

/* Lets time pass. @cause is that of the one warning, or NULL for none. */
static void assert_warning(SioMachine *m, const char *cause)
{
    g_autofree char *text = NULL;
    g_auto(GStrv) parts = NULL;

    sio_clock_step(m, 10000 * MS);
    g_assert_true(
        g_file_get_contents(sio_machine_file(m, "stderr"), &text, NULL, NULL));
    parts = g_strsplit(text, "add lenient=on", -1);
    if (cause ? g_strv_length(parts) != 2 || !strstr(text, cause) :
                g_strv_length(parts) > 1) {
        g_error("QEMU printed \"%s\"; the warning wanted is for \"%s\"", text,
                cause ?: "nothing");
    }
}

static void test_mistakes_are_made_up_for(SioMachine *m)
{
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_autofree char *line =
            g_strdup_printf("*the guest *%s*; lenient=on *", mistakes[i].cause);
        SioFd fd = launch(m, "lenient=on", DISK_1440);

        if (!mistakes[i].guest(&fd)) {
            g_error("the guest failed with \"%s\"", mistakes[i].cause);
        }
        assert_log(m, line);
        assert_warning(m, NULL);
        sio_machine_stop(m);
    }
}

static void test_mistakes_fail_and_warn(SioMachine *m)
{
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        SioFd fd = launch(m, "", DISK_1440);

        if (mistakes[i].guest(&fd)) {
            g_error("the guest got on with \"%s\"", mistakes[i].cause);
        }
        assert_warning(m, mistakes[i].warns ? mistakes[i].cause : NULL);
        sio_machine_stop(m);
    }
}

/* Requests that software for real PCs makes on purpose. */

static void probe_rates_and_encodings(SioFd *fd)
{
    for (unsigned rate = SIO_FD_300K; rate <= SIO_FD_1M; rate++) {
        sio_fd_out(fd, SIO_FD_CCR, rate);
        assert_command(fd, "4A 00", "40 01 00 *");
        g_assert_false(reads(fd, FIRST_SECTOR, "0", 0, SECTOR));
    }
    sio_fd_out(fd, SIO_FD_CCR, SIO_FD_500K);
    assert_command(fd, "0A 00", "40 01 00 *");
    sio_fd_expect(try_read(fd, 128, "06 00 00 00 01 00 1A 07 80"),
                  "40 01 00 *");
}

static void probe_geometry(SioFd *fd)
{
    /* Is the disk to be double-stepped? Has side 1 an H of 0? */
    sio_fd_seek(fd, 10);
    g_assert_false(reads(fd, CYLINDER_5, "0", 0, SECTOR));
    sio_fd_expect(try_read(fd, SECTOR, "46 04 0A 00 01 02 12 1B FF"),
                  "44 04 00 *");

    /* A copy protection looks for an ID of another cylinder. */
    sio_fd_seek(fd, 39);
    g_assert_false(reads(fd, CYLINDER_5, "0", 0, SECTOR));

    /* Linux takes the disk for one of 21 sectors. */
    sio_fd_seek(fd, 0);
    sio_fd_send(fd, "13 00 1A 00");
    g_assert_false(
        reads(fd, "E6 00 00 00 01 02 15 1B FF", "0", 0, 21 * SECTOR));

    /* A BIOS is asked for more than the cylinder has. */
    sio_fd_expect(try_read(fd, 2 * SECTOR, "E6 04 00 01 12 02 12 1B FF"),
                  "44 80 00 *");
}

static void poll_with_dmaen_clear(SioFd *fd)
{
    sio_fd_out(fd, SIO_FD_DOR, 0x14);
    sio_fd_send(fd, "07 00");
    assert_msr(fd, 0x81);
    sio_clock_step(fd->m, 5000 * MS);
    g_assert_false(sio_fd_irq(fd));
    assert_command(fd, "08", "20 00");

    sio_fd_set_non_dma(fd, true);
    sio_fd_send(fd, "46 00 00 00 01 02 01 1B FF");
    g_assert_cmpuint(sio_fd_pio_read(fd, data, 1), ==, 1);
    sio_clock_step(fd->m, 5000 * MS);
    g_assert_false(sio_fd_irq(fd));
    sio_fd_init(fd, SIO_FD_500K);
}

static void wait_for_disk(SioFd *fd)
{
    eject(fd->m);
    sio_fd_expect(try_read(fd, SECTOR, FIRST_SECTOR), "%s", "");
    sio_clock_step(fd->m, 4000 * MS);
    assert_msr(fd, 0x10);
    insert(fd->m, sio_machine_file(fd->m, "0"));
    sio_fd_expect(sio_fd_result(fd), ENDS_WELL);
}

static void test_probes_get_the_chips_answers(SioMachine *m)
{
    for (int lenient = 0; lenient < 2; lenient++) {
        SioFd fd = launch(m, lenient ? "lenient=on" : "", DISK_1440);
        g_autofree char *log = NULL;

        assert_msr(&fd, 0x00);
        sio_fd_init(&fd, SIO_FD_250K);
        probe_rates_and_encodings(&fd);
        probe_geometry(&fd);
        poll_with_dmaen_clear(&fd);
        wait_for_disk(&fd);

        /* The DOR alone selects drive 1. */
        assert_reaches(&fd, 1, "1");

        log = sio_machine_log(m);
        g_assert_null(strstr(log, "lenient=on"));
        assert_warning(m, NULL);
        sio_machine_stop(m);
    }
}

/* A driver may try the rate that it finds before it sets another. */
static void test_late_rate_draws_no_warning(SioMachine *m)
{
    SioFd fd = launch(m, "", DISK_1440);

    g_assert_false(sets_no_rate(&fd));
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    assert_warning(m, NULL);
}

/* A non-DMA driver is not misled by a channel that a failed read left open. */
static void test_stale_dma_channel(SioMachine *m)
{
    SioFd fd = launch(m, "lenient=on", DISK_1440);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_expect(try_read(&fd, 3 * SECTOR, "46 00 00 00 12 02 14 1B FF"),
                  "40 04 00 *");
    sio_fd_set_non_dma(&fd, true);
    sio_fd_pio_in(&fd, data, SECTOR, "46 00 00 00 01 02 01 1B FF");
    g_assert_cmpuint(fd.moved, ==, SECTOR);
    assert_on_disk(m, "0", 0, data, SECTOR);
}

/* No rate, no Seek and no double step, with a 360K disk in a 1.2M drive. */
static void test_mistakes_together(SioMachine *m)
{
    SioFd fd = launch(m, "lenient=on,timing=real", DISK_360);

    init_without_rate(&fd);
    sio_machine_migrate(m);
    sio_fd_expect(read_dma(&fd, 3 * SECTOR, "86 00 1E 01 07 02 09 00 FF"),
                  ENDS_WELL);
    assert_on_disk(m, "0", ((0x1e * 2 + 1) * 9 + 6) * SECTOR, data, 3 * SECTOR);

    /* No track has this cylinder, and the head stays where it was. */
    sio_fd_expect(read_dma(&fd, SECTOR, "46 00 32 00 01 02 09 00 FF"),
                  "40 04 10 *");
    g_assert_cmpint(head_position(m, 0), ==, 0);
}

static void test_format_without_seek(SioMachine *m)
{
    SioFd fd = launch(m, "lenient=on", DISK_1440);
    g_autoptr(GBytes) before = file_bytes(m, "0");

    init_without_rate(&fd);
    sio_fd_expect(sio_fd_format(&fd, 7, 1, 18, 2, 0x6c), ENDS_WELL);
    memset(data, 0xf6, TRACK);
    assert_on_disk(m, "0", 15 * TRACK, data, TRACK);
    assert_on_disk(m, "0", 0, g_bytes_get_data(before, NULL), 15 * TRACK);
}

/* The guest's own motor start counts, although the motor already runs. */
static void test_motor_start_shows_an_edit(SioMachine *m)
{
    SioFd fd = launch(m, "lenient=on", DISK_1440);
    int file = open(sio_machine_file(m, "0"), O_WRONLY);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_seek(&fd, 1);
    g_assert_true(leaves_motor_off(&fd));
    assert_register(&fd, DIR, 0x80, 0x00);

    fill_data(SECTOR, 2);
    g_assert_cmpint(write(file, data, SECTOR), ==, SECTOR);
    close(file);
    sio_fd_select(&fd, 0);
    assert_register(&fd, DIR, 0x80, 0x80);
}

void add_lenient_tests(void)
{
    sio_test_add("lenient/on", FAMILIES, test_mistakes_are_made_up_for);
    sio_test_add("lenient/off", ONE_CHIP, test_mistakes_fail_and_warn);
    sio_test_add("lenient/probes", FAMILIES, test_probes_get_the_chips_answers);
    sio_test_add("lenient/late-rate", ONE_CHIP,
                 test_late_rate_draws_no_warning);
    sio_test_add("lenient/stale-dma", ONE_CHIP, test_stale_dma_channel);
    sio_test_add("lenient/together", FAMILIES, test_mistakes_together);
    sio_test_add("lenient/edit", ONE_CHIP, test_motor_start_shows_an_edit);
    sio_test_add("lenient/format", FAMILIES, test_format_without_seek);
}
