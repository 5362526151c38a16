/*
 * Each type of drive: its head, its speed, and what it can read
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "bench.h"

#define MS 1000000

static SioFd start(SioMachine *m, unsigned kib, const char *type,
                   SioFdRate rate)
{
    return bench_start(m, rate, type, "format=raw,file=%s",
                       put_file(m, "disk", sample_raw(KIB(kib))));
}

static void test_head_stops(SioMachine *m)
{
    SioFd fd = start(m, 1440, "", SIO_FD_500K);

    sio_fd_seek(&fd, 80);
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_NO_MARK);
    sio_fd_seek(&fd, 100);
    assert_status(m, "position", "83");

    /* The controller has lost count by 17. */
    sio_fd_seek(&fd, 50);
    sio_fd_expect(sio_fd_command(&fd, "4A 00"), "00 00 00 21 00 ?? 02");

    change(m, put_file(m, "wide", sample_raw(KIB(360))));
    sio_fd_seek(&fd, 100);
    assert_status(m, "position", "42");
}

static void test_360k_in_a_1200k_drive(SioMachine *m)
{
    SioFd fd = start(m, 360, "drive-type=120", SIO_FD_300K);

    sio_fd_seek(&fd, 60);
    sio_fd_expect(sio_fd_command(&fd, "4A 04"), "04 00 00 1E 01 ?? 02");
    sio_fd_out(&fd, SIO_FD_CCR, SIO_FD_250K);
    sio_fd_expect(sio_fd_command(&fd, "4A 04"), ENDS_NO_MARK);
    assert_warned(m, "");
}

static void test_disk_that_does_not_fit(SioMachine *m)
{
    SioFd fd = start(m, 720, "drive-type=720", SIO_FD_250K);

    sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_WELL);
    assert_warned(m, "");

    change(m, put_file(m, "dense", sample_raw(KIB(1440))));
    assert_warned(m, "fd: *not fit a drive of type 720*drive-type=144*\n");
    assert_status(m, "drive-type", "720");
    for (SioFdRate rate = SIO_FD_500K; rate <= SIO_FD_1M; rate++) {
        sio_fd_out(&fd, SIO_FD_CCR, rate);
        sio_fd_expect(sio_fd_command(&fd, "4A 00"), ENDS_NO_MARK);
    }
}

/* PC87334 3.1.4: the TDR's top bits. */
static void test_media_sense(SioMachine *m)
{
    static const unsigned cases[][2] = {
        { 1200, 0x00 },
        { 2880, 0x40 },
        { 1440, 0x80 },
        { 720, 0xc0 },
    };
    SioFd fd = start(m, 360, "", SIO_FD_250K);

    for (unsigned i = 0; i < ARRAY_SIZE(cases); i++) {
        g_autofree char *name = g_strdup_printf("%u", i);

        change(m, put_file(m, name, sample_raw(KIB(cases[i][0]))));
        g_assert_cmphex(sio_fd_in(&fd, SIO_FD_TDR) & 0xc0, ==, cases[i][1]);
    }
}

static void test_spin_up(SioMachine *m)
{
    SioFd fd;

    sio_machine_start(m, "timing=real", "-drive if=floppy,format=raw,file=%s",
                      put_file(m, "disk", sample_raw(KIB(1440))));
    fd = sio_fd_new(m);
    sio_fd_init(&fd, SIO_FD_500K);
    sio_fd_out(&fd, SIO_FD_DOR, 0x0c);
    sio_fd_select(&fd, 0);

    /* An ID passes every 11 ms, and 16 ms apart at the index. */
    sio_fd_send(&fd, "4A 00");
    g_assert_cmpint((sio_fd_wait_irq(&fd) - 300 * MS) / (20 * MS), ==, 0);
    sio_fd_expect(sio_fd_result(&fd), ENDS_WELL);
}

void add_mechanism_tests(void)
{
    bench_add("mechanism/head-stops", test_head_stops);
    bench_add("mechanism/360k-in-1200k", test_360k_in_a_1200k_drive);
    bench_add("mechanism/does-not-fit", test_disk_that_does_not_fit);
    bench_add("mechanism/media-sense", test_media_sense);
    bench_add("mechanism/spin-up", test_spin_up);
}
