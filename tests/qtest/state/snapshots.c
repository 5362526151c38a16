/*
 * savevm and loadvm in the middle of a command, with the disk in a qcow2 file.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

#define PART 700 /* of two sectors */

static void hmp(SioMachine *m, const char *command)
{
    g_autofree char *error = sio_machine_hmp(m, "%s", command);

    g_assert_cmpstr(error, ==, "");
}

/* snapshot=on puts a qcow2 file over the image. */
static SioFd start(SioMachine *m, const char *props)
{
    SioFd fd = sio_fd_new(m);

    sio_machine_start(m, props,
                      "-m 2 -drive if=floppy,format=raw,snapshot=on,file=%s",
                      put_file(m, "disk", sample_raw(SIZE_1440K)));
    sio_fd_init(&fd, SIO_FD_500K);
    return fd;
}

static void finish_write(SioFd *fd, const uint8_t *data)
{
    sio_fd_pio_write(fd, data + PART, 2 * SECTOR - PART);
    sio_fd_expect(sio_fd_result(fd), ENDS_AT_EOT);
}

static void finish_read(SioFd *fd, const uint8_t *data)
{
    uint8_t rest[2 * SECTOR - PART];

    g_assert_cmpuint(sio_fd_pio_read(fd, rest, sizeof(rest)), ==, sizeof(rest));
    g_assert_cmpmem(rest, sizeof(rest), data + PART, sizeof(rest));
    sio_fd_expect(sio_fd_result(fd), ENDS_AT_EOT);
}

static void test_mid_transfer(SioMachine *m)
{
    SioFd fd = start(m, "");
    uint8_t first[2 * SECTOR], second[2 * SECTOR], part[PART];

    sample_fill(first, sizeof(first), 1000);
    sample_fill(second, sizeof(second), 1001);
    memcpy(second, first, PART);

    sio_fd_set_non_dma(&fd, true);
    sio_fd_send(&fd, "45 00 00 00 01 02 02 1B FF");
    sio_fd_pio_write(&fd, first, PART);
    hmp(m, "savevm writing");
    finish_write(&fd, first);

    sio_fd_send(&fd, "46 00 00 00 01 02 02 1B FF");
    sio_fd_pio_read(&fd, part, PART);
    hmp(m, "savevm reading");

    /* The same write ends another way. */
    hmp(m, "loadvm writing");
    finish_write(&fd, second);
    sio_fd_send(&fd, "46 00 00 00 01 02 02 1B FF");
    sio_fd_pio_read(&fd, part, PART);
    g_assert_cmpmem(part, PART, second, PART);
    finish_read(&fd, second);

    hmp(m, "loadvm reading");
    finish_read(&fd, first);
}

/* qtest's clock cannot go back, so no time passes between save and load. */
static void test_mid_track(SioMachine *m)
{
    SioFd fd = start(m, "timing=real");
    uint8_t track[18 * SECTOR], copy[sizeof(track)];

    sample_fill(track, sizeof(track), 1000);
    qtest_memwrite(m->qts, SIO_8237_BUFFER, track, sizeof(track));
    sio_8237_start(m, 2, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, sizeof(track));
    sio_fd_send(&fd, "45 00 00 00 01 02 12 1B FF");
    for (int i = 0; sio_8237_residue(m, 2) > sizeof(track) / 2; i++) {
        g_assert_cmpint(i, <, 100);
        sio_clock_step(m, 20000000);
    }
    g_assert_cmpuint(sio_8237_residue(m, 2), >, 0);

    hmp(m, "savevm writing");
    sio_machine_reset(m);
    hmp(m, "loadvm writing");
    sio_fd_expect(sio_fd_result(&fd), ENDS_WELL);
    sio_fd_expect(
        sio_fd_dma_in(&fd, copy, sizeof(copy), "46 00 00 00 01 02 12 1B FF"),
        ENDS_WELL);
    g_assert_cmpmem(copy, sizeof(copy), track, sizeof(track));
}

void add_snapshot_tests(void)
{
    sio_test_add("snapshot/mid-transfer", SIO_PC87334 | SIO_I82078_64,
                 test_mid_transfer);
    sio_test_add("snapshot/mid-track", SIO_SMSC | SIO_PC8477B | SIO_I82078_44,
                 test_mid_track);
}
