/*
 * States that are saved in mid-command on a track of cells
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "floppy/samples-rings.h"
#include "fixture-file.h"
#include "state.h"

#define PART 700 /* bytes of two sectors are written before the save */
#define FILL 0xa7

/* Sector 3 has weak cells and sector 4 a hole. Sectors 1 and 2 have @seed. */
static GByteArray *image_of(SioImageFormat format, uint32_t seed)
{
    Ring *ring = ring_new(false);
    g_autoptr(RingDisk) disk = ring_disk_with(ring);

    for (unsigned r = 1; r <= 4; r++) {
        uint32_t first = ring_sector(
            ring, &(SampleSector){ { 0, 0, r, 2 }, 0, r <= 2 ? seed : 1000 });

        if (r > 2) {
            ring_damage(ring, first + 800, 400, r == 3 ? RING_WEAK : RING_HOLE);
        }
    }
    ring_close(ring, RING_DD);
    return ring_image(disk, format);
}

static SioFd start(SioMachine *m, SioImageFormat format)
{
    fixture_start_with(m, "timing=real", "", image_of(format, 2000));
    return sio_fd_new(m);
}

/* The first sector is on the track by then, but not yet in the file. */
static void begin_write(SioFd *fd)
{
    uint8_t data[PART];

    memset(data, FILL, sizeof(data));
    sio_fd_init(fd, SIO_FD_250K);
    sio_fd_set_non_dma(fd, true);
    sio_fd_send(fd, "45 00 00 00 01 02 02 1B FF");
    g_assert_cmpuint(sio_fd_pio_write(fd, data, PART), ==, PART);
}

static void end_write(SioFd *fd, SioImageFormat format)
{
    const char *disk = sio_machine_file(fd->m, "disk");
    uint8_t data[2 * SECTOR - PART];

    assert_file_is(disk, image_of(format, 2000));
    memset(data, FILL, sizeof(data));
    sio_fd_pio_write(fd, data, sizeof(data));
    sio_fd_expect(sio_fd_result(fd), ENDS_AT_EOT);
    assert_file_is(disk, image_of(format, FILL));
}

static void test_fixture(SioMachine *m)
{
    SioFd fd = start(m, SIO_IMAGE_86F);

    if (fixture_is_to_be_made("cells-1.gz")) {
        begin_write(&fd);
        fixture_save(m, "cells-1.gz");
    }
    fixture_load(m, "cells-1.gz");
    end_write(&fd, SIO_IMAGE_86F);
}

static void test_write(SioMachine *m)
{
    SioFd fd = start(m, SIO_IMAGE_HFE);

    begin_write(&fd);
    sio_machine_migrate(m);
    end_write(&fd, SIO_IMAGE_HFE);
}

/* The destination knows how far the head had come. */
static void test_torn_write(SioMachine *m)
{
    SioFd fd = start(m, SIO_IMAGE_86F);
    uint8_t got[2 * SECTOR], expected[SECTOR + 180];

    begin_write(&fd);
    sio_machine_migrate(m);
    sio_fd_init(&fd, SIO_FD_250K);
    sio_fd_expect(
        sio_fd_dma_in(&fd, got, sizeof(got), "46 00 00 00 01 02 02 1B FF"),
        "40 20 20 00 00 02 02");
    memset(expected, FILL, sizeof(expected));
    g_assert_cmpmem(got, sizeof(expected), expected, sizeof(expected));
}

/* One side has a new density, which the file gets once the other has it too. */
static void test_unsaved_track(SioMachine *m)
{
    g_autoptr(SampleDisk) samples = sample_disk(1, 2, 18, 2, 500);
    g_autoptr(RingDisk) disk = ring_disk_of(samples);
    const char *path = fixture_start_with(m, "", "", ring_hfe(disk));
    SioFd fd = sio_fd_new(m);
    uint8_t sector[SECTOR];

    sio_fd_init(&fd, SIO_FD_250K);
    sio_fd_expect(sio_fd_format(&fd, 0, 0, 9, 2, 0x50), ENDS_WELL);
    assert_file_is(path, ring_hfe(disk));
    sio_machine_migrate(m);
    sio_fd_expect(sio_fd_format(&fd, 0, 1, 9, 2, 0x50), ENDS_WELL);
    sio_machine_stop(m);

    fixture_start_with(m, "", "", get_file(path));
    sio_fd_init(&fd, SIO_FD_250K);
    sio_fd_expect(
        sio_fd_dma_in(&fd, sector, SECTOR, "46 00 00 00 09 02 09 1B FF"),
        ENDS_WELL);
}

void add_cell_tests(void)
{
    sio_test_add("fixture-cells", SIO_PC8477B, test_fixture);
    sio_test_add("cells/write", SIO_FDC37C669, test_write);
    sio_test_add("cells/torn-write", SIO_I82078_64, test_torn_write);
    sio_test_add("cells/unsaved-track", SIO_PC87334, test_unsaved_track);
}
