/*
 * Real timing: rotation, steps and head delays, on the virtual clock.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "bench.h"

#define REAL "timing=real"

static const int64_t rates_kbps[] = { 500, 300, 250, 1000 };

/* Sends a command, and returns how long it takes to interrupt. */
static int64_t time_command(SioFd *fd, const char *command)
{
    int64_t ns;

    sio_fd_send(fd, "%s", command);
    ns = sio_fd_wait_irq(fd);
    if (!*sio_fd_result(fd)) {
        sio_fd_command(fd, "08");
    }
    return ns;
}

static int64_t time_turn(SioFd *fd)
{
    time_command(fd, "56 00 00 00 01 02 01 1B FF");
    return time_command(fd, "56 00 00 00 01 02 01 1B FF");
}

static void test_rotation(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    assert_about(time_turn(&fd), 200 * MS);
    insert(m, make_disk(m, "1", DISK_1200));
    assert_about(time_turn(&fd), 166667 * US);
}

/* 4.1.9: a search ends at the second index pulse, and so does a format. */
static void test_two_index_pulses(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    time_command(&fd, "56 00 00 00 20 02 20 1B FF");
    sio_clock_step(m, 50 * MS);
    assert_about(time_command(&fd, "56 00 00 00 20 02 20 1B FF"), 350 * MS);
    sio_clock_step(m, 150 * MS);
    assert_about(time_command(&fd, "4D 00 02 00 6C F6"), 250 * MS);
}

static void test_index_pulse(SioMachine *m)
{
    SioFd fd = power_on_in_mode(m, REAL, "ps2");
    int64_t rise_ns[2];

    sio_fd_init(&fd, SIO_FD_500K);
    for (int i = 0; i < 2; i++) {
        while (!(sio_fd_in(&fd, SIO_FD_SRA) & 0x04)) {
            sio_clock_step(m, MS);
        }
        do {
            rise_ns[i] = sio_clock_step(m, MS);
            g_assert_cmpint(rise_ns[i], <, 2000 * MS);
        } while (sio_fd_in(&fd, SIO_FD_SRA) & 0x04);
    }
    assert_about(rise_ns[1] - rise_ns[0], 200 * MS);

    /* A step pulse lasts a few microseconds. */
    sio_fd_recalibrate(&fd);
    sio_fd_send(&fd, "0F 00 01");
    assert_register(&fd, SRA, 0x20, 0x20);
    sio_clock_step(m, 10 * US);
    assert_register(&fd, SRA, 0x20, 0x00);
}

static void test_spin_up(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    g_assert_cmpint(time_command(&fd, "4A 00"), >, 250 * MS);
    g_assert_cmpint(time_command(&fd, "4A 00"), <, 15 * MS);
}

/* Table 4-16; 82078 table 6-15 */
static void test_step_rates(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    for (unsigned rate = 0; rate < 4; rate++) {
        for (int srt = 0; srt < 16; srt += 5) {
            int64_t step_ns = (16 - srt) * MS * 500 / rates_kbps[rate];

            sio_fd_out(&fd, SIO_FD_CCR, rate);
            sio_fd_send(&fd, "03 %XF 02", srt);
            assert_about(time_command(&fd, "0F 00 14"), 20 * step_ns);
            assert_about(time_command(&fd, "8F 00 05"), 5 * step_ns);
            assert_about(time_command(&fd, "07 00"), 15 * step_ns);
        }
    }
}

/* A format of a protected disk ends as soon as the head is loaded. */
static SioFd start_protected(SioMachine *m)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, REAL,
                      "-drive if=floppy,format=raw,readonly=on,file=%s",
                      make_disk(m, "0", DISK_1440));
    sio_fd_init(&fd, SIO_FD_500K);
    return fd;
}

static void assert_head_delays(SioFd *fd, int64_t load_ns, int64_t unload_ns)
{
    const char *command = "4D 00 02 12 6C F6";

    sio_clock_step(fd->m, 17000 * MS);
    assert_about(time_command(fd, command), load_ns);
    sio_clock_step(fd->m, unload_ns * 98 / 100);
    g_assert_cmpint(time_command(fd, command), ==, 0);
    sio_clock_step(fd->m, unload_ns * 102 / 100);
    assert_about(time_command(fd, command), load_ns);
}

/* Tables 4-17 and 4-18; 82078 table 6-15 */
static void test_head_delays(SioMachine *m)
{
    int64_t load_us[] = { 2000, 3333, 4000, 1000 };
    static const int64_t unload_us[] = { 16000, 26667, 32000, 8000 };
    SioFd fd = start_protected(m);

    if (m->chip & SIO_NATIONAL) {
        load_us[SIO_FD_500K] = 1000;
    }
    for (unsigned rate = 0; rate < 4; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        sio_fd_send(&fd, "03 D3 0A");
        assert_head_delays(&fd, 5 * load_us[rate] * US,
                           3 * unload_us[rate] * US);
        sio_fd_send(&fd, "03 D0 00");
        assert_head_delays(&fd, 128 * load_us[rate] * US,
                           16 * unload_us[rate] * US);
    }
}

/* Tables 4-17 and 4-18, with TMR */
static void test_slow_motor_timers(SioMachine *m)
{
    static const int64_t on_us[] = { 32000, 53333, 64000, 32000 };
    SioFd fd = start_protected(m);

    sio_fd_send(&fd, "01 82 00 C8 00  03 D3 0A");
    for (unsigned rate = 0; rate < 4; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        assert_head_delays(&fd, 5 * on_us[rate] * US, 48 * on_us[rate] * US);
    }
}

/* 4.1.16: National's delay is the motor's, so it comes before a seek too. */
static void test_delay_before_seek(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    sio_fd_send(&fd, "03 DF 28");
    sio_clock_step(m, 1000 * MS);
    assert_about(time_command(&fd, "0F 00 0A"),
                 (m->chip & SIO_NATIONAL ? 50 : 30) * MS);
}

/* Table 4-5 */
static void test_head_settle(SioMachine *m)
{
    SioFd fd = start_protected(m);

    sio_fd_send(&fd, "13 00 60 00");
    assert_about(time_command(&fd, "45 00 01 00 01 02 12 1B FF"), 35 * MS);
    sio_fd_send(&fd, "01 02 00 CF 00");
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    assert_about(time_command(&fd, "45 00 02 00 01 02 12 1B FF"), 126 * MS);
}

/* The 8237 counts down as the sector passes. */
static void test_dma_follows_disk(SioMachine *m)
{
    SioFd fd = start(m, REAL, DISK_1440);

    turn_to(&fd, 1);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, SECTOR);
    sio_fd_send(&fd, "46 00 00 00 02 02 12 1B FF");
    while (sio_8237_residue(m, 2) == SECTOR) {
        sio_clock_step(m, 16 * US);
    }
    sio_clock_step(m, US * 256 * 16);
    g_assert_cmpfloat_with_epsilon(sio_8237_residue(m, 2), 256, 32);
    assert_about(sio_fd_wait_irq(&fd), US * 257 * 16);
}

/* The timers that fire in a second are the same with the controller idle. */
static unsigned timer_events(SioMachine *m)
{
    int64_t end_ns = m->now_ns + 1000 * MS;
    unsigned count = 0;

    for (; m->now_ns < end_ns; count++) {
        m->now_ns = qtest_clock_step_next(m->qts);
    }
    return count;
}

static void test_idle_runs_no_timer(SioMachine *m)
{
    SioFd fd = power_on(m, REAL, DISK_1440);
    unsigned without;

    /* One interval timer with a period of 50 ms is all that should run. */
    sio_outb(m, 0x43, 0x36);
    sio_outb(m, 0x40, 0x0b);
    sio_outb(m, 0x40, 0xe9);
    timer_events(m);
    without = timer_events(m);

    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_command(&fd, m->chip & SIO_NATIONAL ? "01 06 00 C8 00" : "17 03");
    read_dma(&fd, SECTOR, "46 00 00 00 01 02 12 1B FF");
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    m->now_ns = qtest_clock_step_next(m->qts);
    g_assert_cmpuint(timer_events(m), ==, without);
}

/* With a CPU, which only halts, the virtual clock follows the host's. */
static SioFd start_on_host_clock(SioMachine *m)
{
    static const uint8_t halt[] = { 0xfa, 0xf4, 0xeb, 0xfd };
    g_autofree char *drive = drive_options(m, 0, DISK_1440, "");
    const char *rom = sio_machine_file(m, "halt.rom");
    SioFd fd = sio_fd_new(m);

    memcpy(data + 0xfff0, halt, sizeof(halt));
    g_assert_true(g_file_set_contents(rom, (char *)data, sizeof(data), NULL));
    sio_machine_start(m, REAL, "-accel tcg -bios %s -pidfile %s %s", rom,
                      sio_machine_file(m, "pid"), drive);
    sio_fd_out(&fd, SIO_FD_DOR, 0x1c);
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_500K);
    return fd;
}

/* Polls until the MSR has all of @bits, and returns it. */
static uint8_t poll_msr(SioFd *fd, uint8_t bits)
{
    uint8_t msr;

    while (((msr = sio_fd_in(fd, SIO_FD_MSR)) & bits) != bits) {
        g_usleep(200);
    }
    return msr;
}

/* The host runs none of QEMU for more than a turn, in the middle of a read. */
static void test_late_timer(SioMachine *m)
{
    SioFd fd = start_on_host_clock(m);
    g_autoptr(GBytes) text = file_bytes(m, "pid");
    pid_t qemu = (pid_t)g_ascii_strtoll(g_bytes_get_data(text, NULL), NULL, 10);

    g_assert_cmpint(qemu, >, 1);
    sio_8237_start(m, 2, SIO_8237_TO_MEMORY, SIO_8237_BUFFER, 2 * TRACK);
    sio_fd_send(&fd, "03 DF 02  C6 00 00 00 01 02 12 1B FF");
    while (sio_8237_residue(m, 2) == 2 * TRACK) {
        g_usleep(1000);
    }
    kill(qemu, SIGSTOP);
    g_usleep(300000);
    kill(qemu, SIGCONT);

    poll_msr(&fd, SIO_FD_RQM);
    sio_fd_expect(sio_fd_result(&fd), "04 00 00 01 00 01 02");
    qtest_bufread(m->qts, SIO_8237_BUFFER, data, 2 * TRACK);
    assert_on_disk(m, "0", 0, data, 2 * TRACK);
}

/* Is at least a millisecond late for one byte. Returns ST1. */
static uint8_t read_slowly(SioFd *fd)
{
    sio_fd_send(fd, "46 00 00 00 01 02 02 1B FF");
    for (size_t i = 0; poll_msr(fd, SIO_FD_RQM) == 0xf0; i++) {
        g_assert_cmpuint(i, <, 2 * SECTOR);
        g_usleep(i == 100 ? 1000 : 0);
        data[i] = sio_fd_in(fd, SIO_FD_FIFO);
    }
    sio_fd_result(fd);
    return fd->result[1];
}

static void test_late_guest(SioMachine *m)
{
    SioFd fd = start_on_host_clock(m);

    /* The allowance has its limit, and a loaded host can pass it. */
    sio_fd_set_non_dma(&fd, true);
    for (int tries = 1; read_slowly(&fd) != 0x80; tries++) {
        g_assert_cmpint(tries, <, 20);
    }
    assert_on_disk(m, "0", 0, data, 2 * SECTOR);

    /* A guest that never comes still gets its overrun. */
    sio_fd_send(&fd, "45 00 00 00 01 02 01 1B FF");
    poll_msr(&fd, SIO_FD_RQM | SIO_FD_DIO);
    sio_fd_expect(sio_fd_result(&fd), "40 10 00 *");
}

void add_timing_tests(void)
{
    sio_test_add("timing/rotation", FAMILIES, test_rotation);
    sio_test_add("timing/two-index-pulses", ONE_CHIP, test_two_index_pulses);
    sio_test_add("timing/index-pulse", FAMILIES, test_index_pulse);
    sio_test_add("timing/spin-up", ONE_CHIP, test_spin_up);
    sio_test_add("timing/step-rates", FAMILIES, test_step_rates);
    sio_test_add("timing/head-delays", FAMILIES | SIO_PC8477B,
                 test_head_delays);
    sio_test_add("timing/slow-motor", SIO_PC87334, test_slow_motor_timers);
    sio_test_add("timing/before-seek", FAMILIES, test_delay_before_seek);
    sio_test_add("timing/head-settle", SIO_PC87334, test_head_settle);
    sio_test_add("timing/dma", ONE_CHIP, test_dma_follows_disk);
    sio_test_add("timing/idle", SIO_PC87334 | SIO_I82078_64,
                 test_idle_runs_no_timer);
    sio_test_add("timing/late-timer", ONE_CHIP, test_late_timer);
    sio_test_add("timing/late-guest", ONE_CHIP, test_late_guest);
}
