/*
 * The fuzzer's scratch images, and their way in and out of the drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include <utime.h>
#include "../../qtest/floppy/samples-rings.h"
#include "harness.h"
#include "../../../hw/superio/floppy/internal.h"
#include "qapi/error.h"
#include "qapi/qapi-commands-misc.h"
#include "qemu/units.h"

/* Drive N starts with image N. */
enum {
    IMAGE_1440K,
    IMAGE_IMD,
    IMAGE_ODD_IMD,
    IMAGE_ODD_EDSK,
    IMAGE_ODD_TD0,
    IMAGE_360K,
    IMAGE_1200K,
    IMAGE_2880K,
    IMAGE_FAILING, /* reads and writes fail in places */
    IMAGE_HFE,
    IMAGE_ODD_86F,
    IMAGES,
    IMAGE_NONE = IMAGES,
};

typedef struct Drive {
    char *paths[IMAGES]; /* its own, since QEMU locks an image */
    unsigned image;
    bool changed;
} Drive;

static const char failures[] = "[inject-error]\nevent = \"none\"\n"
                               "iotype = \"write\"\nsector = \"1\"\n"
                               "[inject-error]\nevent = \"none\"\n"
                               "iotype = \"read\"\nsector = \"20\"\n";

static GByteArray *images[IMAGES];
static Drive drives[DISK_UNITS];
static char *failures_path;

static void write_file(const char *path, const void *data, size_t size)
{
    const struct utimbuf epoch = { 0 };
    FILE *file = fopen(path, "wb");

    if (!file || fwrite(data, size, 1, file) != 1 || fclose(file) ||
        utime(path, &epoch)) {
        fuzz_fail("cannot write %s: %s", path, strerror(errno));
    }
}

static bool is_untouched(const char *path)
{
    struct stat st;

    return stat(path, &st) == 0 && st.st_mtime == 0;
}

static void monitor(char *command)
{
    g_free(qmp_human_monitor_command(command, false, 0, &error_abort));
    g_free(command);
}

static void eject(unsigned unit)
{
    monitor(g_strdup_printf("eject -f floppy%u", unit));
    drives[unit].image = IMAGE_NONE;
}

/* Whatever the guest has done to an image, it must still open. */
static void insert(unsigned unit, unsigned image, bool read_only)
{
    g_autofree char *name = g_strdup_printf("floppy%u", unit);
    g_autofree char *prefix =
        image == IMAGE_FAILING ?
            g_strdup_printf("blkdebug:%s:", failures_path) :
            g_strdup("");

    monitor(g_strdup_printf("change %s \"%s%s\" raw %s", name, prefix,
                            drives[unit].paths[image],
                            read_only ? "read-only" : "read-write"));
    if (!blk_is_available(blk_by_name(name))) {
        fuzz_fail("the drive refuses %s", drives[unit].paths[image]);
    }
    drives[unit].image = image;
}

void disks_change(unsigned unit, unsigned image, bool read_only)
{
    unit %= DISK_UNITS;
    image %= IMAGES + 1;
    drives[unit].changed = true;
    if (image == IMAGE_NONE || image == drives[unit].image) {
        eject(unit);
    }
    if (image != IMAGE_NONE) {
        insert(unit, image, read_only);
    }
}

/* The disk is small, so that no command moves much data. */
#define ZIP_IMAGE \
    "'image':{'driver':'null-co','size':163840,'read-zeroes':true}"
#define ZIP_BAD_SECTOR ",'inject-error':[{'event':'none','sector':1}]"

void disks_change_zip(bool insert, bool failing)
{
    if (!blk_by_name("zip0")) {
        return;
    }
    monitor(g_strdup("eject -f zip0"));
    if (insert) {
        monitor(g_strdup_printf("change zip0 json:{" ZIP_IMAGE "%s} blkdebug",
                                failing ? ZIP_BAD_SECTOR : ""));
        if (!blk_is_available(blk_by_name("zip0"))) {
            fuzz_fail("the ZIP drive refuses a disk");
        }
    }
}

static void restore_drive(unsigned unit)
{
    Drive *drive = &drives[unit];

    for (unsigned image = 0; image < IMAGES; image++) {
        if (!is_untouched(drive->paths[image])) {
            disks_change(unit, image, true);
            eject(unit);
            write_file(drive->paths[image], images[image]->data,
                       images[image]->len);
        }
    }
    if (drive->changed ||
        sio_floppy_unsaved_tracks(
            SIO_FLOPPY_BUS(sio_chip_cable(fuzz_chip))->drives[unit])) {
        disks_change(unit, unit, false);
    }
    drive->changed = false;
}

/* A loaded drive can be of another type, until it gets a disk. */
void disks_note_damage(void)
{
    for (unsigned unit = 0; unit < DISK_UNITS; unit++) {
        drives[unit].changed = true;
    }
}

void disks_restore(void)
{
    for (unsigned unit = 0; unit < DISK_UNITS; unit++) {
        restore_drive(unit);
    }
    disks_change_zip(true, false);
}

const uint8_t *disks_first_sector(void)
{
    return images[IMAGE_1440K]->data;
}

static GByteArray *odd_image(SioImageFormat format)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(format);
    g_autoptr(SampleDisk) disk = sample_random_disk(rand, format);

    return sample_image(disk, format);
}

/* Track 0 has a weak ID, weak data, a hole, and a sector over the index. */
static GByteArray *odd_86f(const SampleDisk *plain)
{
    g_autoptr(RingDisk) disk = ring_disk_of(plain);
    Ring *first = disk->rings->pdata[0];

    ring_damage(first, 50 * RING_BYTE + 13, 1, RING_WEAK);
    ring_damage(first, 900 * RING_BYTE, 100, RING_WEAK);
    ring_damage(first, 1500 * RING_BYTE, 100, RING_HOLE);
    ring_turn(first, 2000 * RING_BYTE + 1);
    return ring_image(disk, SIO_IMAGE_86F);
}

void disks_init(const char *dir)
{
    g_autoptr(SampleDisk) plain = sample_disk(3, 2, 18, 2, 500);
    g_autoptr(RingDisk) rings = ring_disk_of(plain);

    images[IMAGE_1440K] = sample_raw(1440 * KiB);
    images[IMAGE_IMD] = sample_image(plain, SIO_IMAGE_IMD);
    images[IMAGE_ODD_IMD] = odd_image(SIO_IMAGE_IMD);
    images[IMAGE_ODD_EDSK] = odd_image(SIO_IMAGE_EDSK);
    images[IMAGE_ODD_TD0] = odd_image(SIO_IMAGE_TD0);
    images[IMAGE_360K] = sample_raw(360 * KiB);
    images[IMAGE_1200K] = sample_raw(1200 * KiB);
    images[IMAGE_2880K] = sample_raw(2880 * KiB);
    images[IMAGE_FAILING] = images[IMAGE_1440K];
    images[IMAGE_HFE] = ring_hfe(rings);
    images[IMAGE_ODD_86F] = odd_86f(plain);

    failures_path = g_build_filename(dir, "blkdebug.conf", NULL);
    write_file(failures_path, failures, strlen(failures));
    for (unsigned unit = 0; unit < DISK_UNITS; unit++) {
        for (unsigned image = 0; image < IMAGES; image++) {
            char *path = g_strdup_printf("%s/drive%u-%u", dir, unit, image);

            write_file(path, images[image]->data, images[image]->len);
            drives[unit].paths[image] = path;
        }
        insert(unit, unit, false);
    }
}
