/*
 * A software reset in the middle of a write or a format
 *
 * The reset ends the command and so closes the write gate. The disk keeps what
 * has passed the head by then.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "floppy/files.h"
#include "floppy/samples-rings.h"
#include "bench.h"

#define GOOD "00 00 00 *"
#define BAD_DATA "40 20 20 *"
#define PART 300
#define OLD_SEED(r) (255 + (r)) /* as sample_disk() has it */

static const SioImageFormat formats[] = { SIO_IMAGE_IMD, SIO_IMAGE_EDSK,
                                          SIO_IMAGE_HFE, SIO_IMAGE_86F };

static GByteArray *image_in(SioImageFormat format)
{
    g_autoptr(SampleDisk) disk = sample_disk(2, 1, 9, 2, 250);
    g_autoptr(RingDisk) rings = ring_disk_of(disk);

    return format == SIO_IMAGE_HFE || format == SIO_IMAGE_86F ?
               ring_image(rings, format) :
               sample_image(disk, format);
}

/* Puts the file in the drive, which then knows no more than the file says. */
static void load(SioFd *fd)
{
    insert(fd->m, sio_machine_file(fd->m, "disk"));
    sio_fd_init(fd, SIO_FD_250K);
    sio_fd_seek(fd, 1);
    sio_fd_seek(fd, 0);
}

static void load_new(SioFd *fd, GByteArray *image)
{
    eject(fd->m);
    put_file(fd->m, "disk", image);
    load(fd);
}

static const char *read_sector(SioFd *fd, unsigned r)
{
    return read_dma(fd, SECTOR, "46 00 00 00 %02X 02 %02X 1B FF", r, r);
}

static void assert_good(SioFd *fd, unsigned r, uint32_t seed)
{
    uint8_t expected[SECTOR];

    sample_fill(expected, SECTOR, seed);
    sio_fd_expect(read_sector(fd, r), GOOD);
    g_assert_cmpmem(data, SECTOR, expected, SECTOR);
}

/* Sends the whole of sector 2, and PART bytes of sector 3. */
static void start_write(SioFd *fd)
{
    memset(data, 0xa7, 2 * SECTOR);
    sio_fd_set_non_dma(fd, true);
    sio_fd_send(fd, "45 00 00 00 02 02 03 2A FF");
    g_assert_cmpuint(sio_fd_pio_write(fd, data, SECTOR + PART), ==,
                     SECTOR + PART);
}

static void check_torn_write(SioMachine *m, const char *props, bool by_dsr)
{
    SioFd fd = power_on(m, props, DISK_360);
    uint8_t old[SECTOR];

    sample_fill(old, SECTOR, OLD_SEED(3));
    for (unsigned i = 0; i < ARRAY_SIZE(formats); i++) {
        load_new(&fd, image_in(formats[i]));
        start_write(&fd);
        sio_fd_out(&fd, by_dsr ? SIO_FD_DSR : SIO_FD_DOR, by_dsr ? 0x80 : 0x18);

        load(&fd);
        assert_good(&fd, 2, 0xa7);
        sio_fd_expect(read_sector(&fd, 3), BAD_DATA);
        assert_filled(data, PART - 2, 0xa7);
        g_assert_cmpmem(data + PART + 2, SECTOR - PART - 2, old + PART + 2,
                        SECTOR - PART - 2);
        assert_good(&fd, 4, OLD_SEED(4));
    }
}

static void test_write(SioMachine *m)
{
    check_torn_write(m, "", false);
}

static void test_write_real_timing(SioMachine *m)
{
    check_torn_write(m, "timing=real", true);
}

/* The 8237 has all the data, so the damage depends only on the time. */
static void test_dma_write(SioMachine *m)
{
    SioFd fd = power_on(m, "timing=real", DISK_360);
    uint8_t old[SECTOR];

    load_new(&fd, image_in(SIO_IMAGE_HFE));
    qtest_memset(m->qts, SIO_8237_BUFFER, 0xa7, SECTOR);
    sio_8237_start(m, fd.dma, SIO_8237_FROM_MEMORY, SIO_8237_BUFFER, SECTOR);
    turn_to(&fd, 2);
    sio_fd_send(&fd, "45 00 00 00 03 02 03 2A FF");

    /* The IDs are 594 bytes apart, and the data starts 38 after one. */
    sio_clock_step(m, (594 + 38 + PART) * (32 * US));
    sio_fd_reset(&fd);

    load(&fd);
    sio_fd_expect(read_sector(&fd, 3), BAD_DATA);
    sample_fill(old, SECTOR, OLD_SEED(3));
    assert_filled(data, PART - 2, 0xa7);
    g_assert_cmpmem(data + PART + 2, SECTOR - PART - 2, old + PART + 2,
                    SECTOR - PART - 2);
}

static void test_raw_keeps_old_data(SioMachine *m)
{
    SioFd fd = start(m, "", DISK_360);
    GByteArray *expected = get_file(sio_machine_file(m, "0"));

    start_write(&fd);
    sio_fd_init(&fd, SIO_FD_250K);
    sio_fd_expect(read_sector(&fd, 3), GOOD);
    memset(expected->data + SECTOR, 0xa7, SECTOR);
    assert_file_is(sio_machine_file(m, "0"), expected);
}

static void test_nothing_else_tears(SioMachine *m)
{
    SioFd fd = power_on(m, "", DISK_360);
    const char *path = sio_machine_file(m, "disk");

    load_new(&fd, image_in(SIO_IMAGE_86F));
    start_write(&fd);
    sio_machine_reset(m);
    assert_file_is(path, image_in(SIO_IMAGE_86F));

    load(&fd);
    start_write(&fd);
    eject(m);
    sio_fd_reset(&fd);
    assert_file_is(path, image_in(SIO_IMAGE_86F));

    load(&fd);
    start_write(&fd);
    sio_machine_stop(m);
    assert_file_is(path, image_in(SIO_IMAGE_86F));
}

/* Two sectors of a new format take the place of the old track's first ones. */
static void check_torn_format(SioMachine *m, const char *props)
{
    static const uint8_t ids[] = { 0, 0, 0x41, 2, 0, 0, 0x42, 2 };
    SioFd fd = power_on(m, props, DISK_360);

    for (unsigned i = 0; i < ARRAY_SIZE(formats); i++) {
        load_new(&fd, image_in(formats[i]));
        sio_fd_set_non_dma(&fd, true);
        sio_fd_send(&fd, "4D 00 02 09 50 E5");
        g_assert_cmpuint(sio_fd_pio_write(&fd, ids, sizeof(ids)), ==,
                         sizeof(ids));
        sio_clock_step(m, 600 * 32 * US); /* into the gap after the data */
        sio_fd_reset(&fd);

        load(&fd);
        assert_good(&fd, 0x41, 0xe5);
        assert_good(&fd, 0x42, 0xe5);
        sio_fd_expect(read_sector(&fd, 2), "40 04 00 *");
        assert_good(&fd, 4, OLD_SEED(4));
        assert_good(&fd, 9, OLD_SEED(9));
    }
}

static void test_format(SioMachine *m)
{
    check_torn_format(m, "");
}

static void test_format_real_timing(SioMachine *m)
{
    check_torn_format(m, "timing=real");
}

void add_tear_tests(void)
{
    sio_test_add("tear/write", FAMILIES, test_write);
    sio_test_add("tear/write-real-timing", ONE_CHIP, test_write_real_timing);
    sio_test_add("tear/dma-write", ONE_CHIP, test_dma_write);
    sio_test_add("tear/raw", ONE_CHIP, test_raw_keeps_old_data);
    sio_test_add("tear/nothing-else", ONE_CHIP, test_nothing_else_tears);
    sio_test_add("tear/format", FAMILIES, test_format);
    sio_test_add("tear/format-real-timing", ONE_CHIP, test_format_real_timing);
}
