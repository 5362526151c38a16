/*
 * A QEMU that is killed, and a host that runs out of space.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <sys/resource.h>
#include "floppy/samples-rings.h"
#include "state.h"

/*
 * libqtest fails a test whose child dies of a signal. This ending of the
 * command line leaves the shell as its child, with QEMU below.
 */
#define UNDER_A_SHELL "-accel qtest & trap 'kill $! 2>&-' TERM; wait; wait; :"

#define SECTORS 18

typedef struct Host {
    SioFd fd;
    pid_t pid;
} Host;

static Host start(SioMachine *m, const char *disk)
{
    const char *pid_path = sio_machine_file(m, "pid");
    g_autofree char *pid = NULL;
    Host host = { sio_fd_new(m) };

    sio_machine_start(m, "",
                      "-m 2 -drive if=floppy,format=raw,file=%s -pidfile %s "
                      "2>%s " UNDER_A_SHELL,
                      disk, pid_path, sio_machine_file(m, "errors"));
    g_assert_true(g_file_get_contents(pid_path, &pid, NULL, NULL));
    host.pid = (pid_t)g_ascii_strtoll(pid, NULL, 10);
    g_assert_cmpint(host.pid, >, 1);
    sio_fd_init(&host.fd, SIO_FD_500K);
    return host;
}

static void kill_qemu(Host *host)
{
    g_assert_cmpint(kill(host->pid, SIGKILL), ==, 0);
    sio_machine_stop(host->fd.m);
}

static const char *write_sector(SioFd *fd, unsigned r, uint32_t seed)
{
    uint8_t data[SECTOR];

    sample_fill(data, SECTOR, seed);
    return sio_fd_dma_out(fd, data, SECTOR, "45 00 00 00 %02X 02 12 1B FF", r);
}

/* The first track has these sectors, as made by sample_fill(). */
static void assert_track(SioFd *fd, const uint32_t *seeds)
{
    uint8_t track[SECTORS][SECTOR], expected[SECTOR];

    sio_fd_expect(
        sio_fd_dma_in(fd, track, sizeof(track), "46 00 00 00 01 02 12 1B FF"),
        ENDS_WELL);
    for (int i = 0; i < SECTORS; i++) {
        sample_fill(expected, SECTOR, seeds[i]);
        g_assert_cmpmem(track[i], SECTOR, expected, SECTOR);
    }
}

/* Every sector is all zeros, which an IMD file keeps in one byte. */
static const char *blank_image(SioMachine *m, SioImageFormat format)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 2, SECTORS, 2, 500);

    if (format == SIO_IMAGE_RAW) {
        /* It is short, so that it has to grow as well. */
        return put_file(m, "disk",
                        g_byte_array_new_take(g_malloc0(SECTOR), SECTOR));
    }
    for (unsigned t = 0; t < disk->len; t++) {
        for (int i = 0; i < SECTORS; i++) {
            sample_track(disk, t)->sectors[i].seed = 0;
        }
    }
    if (format == SIO_IMAGE_HFE || format == SIO_IMAGE_86F) {
        g_autoptr(RingDisk) rings = ring_disk_of(disk);

        return put_file(m, "disk", ring_image(rings, format));
    }
    return put_file(m, "disk", sample_image(disk, format));
}

static void check_kill(SioMachine *m, SioImageFormat format)
{
    const char *disk = blank_image(m, format);
    Host host = start(m, disk);
    uint32_t seeds[SECTORS] = { 0 };
    uint8_t unfinished[100] = { 1 };

    for (unsigned r = 1; r <= SECTORS; r += 3) {
        seeds[r - 1] = 1000 + r;
        sio_fd_expect(write_sector(&host.fd, r, seeds[r - 1]), ENDS_WELL);
    }
    sio_fd_set_non_dma(&host.fd, true);
    sio_fd_send(&host.fd, "45 00 00 00 01 02 01 1B FF");
    sio_fd_pio_write(&host.fd, unfinished, sizeof(unfinished));
    kill_qemu(&host);

    host = start(m, disk);
    assert_track(&host.fd, seeds);

    /* One byte of the result is enough. */
    sio_8237_start(m, 2, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, SECTOR);
    qtest_memset(m->qts, SIO_8237_BUFFER, 0x5a, SECTOR);
    seeds[SECTORS - 1] = 0x5a;
    sio_fd_send(&host.fd, "45 00 00 00 12 02 12 1B FF");
    sio_fd_wait_irq(&host.fd);
    g_assert_cmphex(sio_fd_in(&host.fd, SIO_FD_FIFO), ==, 0);
    kill_qemu(&host);

    host = start(m, disk);
    assert_track(&host.fd, seeds);
}

static void test_kill_raw(SioMachine *m)
{
    check_kill(m, SIO_IMAGE_RAW);
}

static void test_kill_imd(SioMachine *m)
{
    check_kill(m, SIO_IMAGE_IMD);
}

static void test_kill_hfe(SioMachine *m)
{
    check_kill(m, SIO_IMAGE_HFE);
}

static void test_kill_86f(SioMachine *m)
{
    check_kill(m, SIO_IMAGE_86F);
}

static void test_kill_edsk(SioMachine *m)
{
    check_kill(m, SIO_IMAGE_EDSK);
}

/* Like a full disk, this limit lets a write get part of the way. */
static void limit_file_size(const Host *host, rlim_t size)
{
    struct rlimit limit;

    g_assert_cmpint(prlimit(host->pid, RLIMIT_FSIZE, NULL, &limit), ==, 0);
    limit.rlim_cur = MIN(size, limit.rlim_max);
    g_assert_cmpint(prlimit(host->pid, RLIMIT_FSIZE, &limit, NULL), ==, 0);
}

static void assert_failed(const char *result)
{
    sio_fd_expect(result, "4? ?? ?? ?? ?? ?? ??");
}

static void check_full_disk(SioMachine *m, SioImageFormat format)
{
    const char *disk = blank_image(m, format);
    g_autoptr(GByteArray) before = get_file(disk);
    uint32_t seeds[SECTORS] = { 0 };
    Host host;

    signal(SIGXFSZ, SIG_IGN);
    host = start(m, disk);
    limit_file_size(&host, before->len + 100);
    assert_failed(write_sector(&host.fd, 2, 1000));
    assert_track(&host.fd, seeds);
    kill_qemu(&host);

    host = start(m, disk);
    assert_track(&host.fd, seeds);
    limit_file_size(&host, before->len + 100);
    assert_failed(write_sector(&host.fd, 3, 1000));

    /* Once there is room, the guest has only to try again. */
    limit_file_size(&host, RLIM_INFINITY);
    seeds[2] = 1001;
    sio_fd_expect(write_sector(&host.fd, 3, seeds[2]), ENDS_WELL);
    assert_track(&host.fd, seeds);
}

static void test_full_raw(SioMachine *m)
{
    check_full_disk(m, SIO_IMAGE_RAW);
}

static void test_full_imd(SioMachine *m)
{
    check_full_disk(m, SIO_IMAGE_IMD);
}

void add_host_tests(void)
{
    sio_test_add("kill/raw", SIO_PC87334, test_kill_raw);
    sio_test_add("kill/imd", SIO_FDC37C669, test_kill_imd);
    sio_test_add("kill/hfe", SIO_LPC47N227, test_kill_hfe);
    sio_test_add("kill/86f", SIO_PC8477B, test_kill_86f);
    sio_test_add("kill/edsk", SIO_I82078_64, test_kill_edsk);
    sio_test_add("full-disk/raw", SIO_LPC47N227, test_full_raw);
    sio_test_add("full-disk/imd", SIO_PC8477B, test_full_imd);
}
