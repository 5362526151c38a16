/*
 * Keeping the medium in memory true to the image file
 *
 * The file is the truth. If another program changes it, the user has changed
 * the disk. The whole file is compared with its fingerprint when the motor
 * starts and after a reset. In between, its stamp is checked for each command
 * and each look at the disk change line, and the file is compared if that
 * differs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qemu/main-loop.h"
#include "trace.h"

/* The image is not the disk that the guest knows. Takes @medium, or NULL. */
static void change_disk(SioFloppy *drive, SioDisk *disk, SioMedium *medium)
{
    trace_superio_floppy_image_changed(drive->unit);
    sio_floppy_warn_of_unsaved_tracks(drive);
    sio_saved_medium_clear(&disk->saved);
    sio_floppy_set_medium(drive, disk, medium);
    drive->notify_pending = true;

    /* A driver looks at the line when it has started the motor, or reset. */
    drive->change_unseen |= !disk->compare_due || disk->restored;
}

static void keep_disk(SioFloppy *drive, SioDisk *disk, SioMedium *medium)
{
    bool was_writing = sio_floppy_has_uncommitted_writes(drive);

    sio_saved_medium_clear(&disk->saved);
    sio_medium_free(disk->medium);
    disk->medium = medium;

    /* A command must not report success for writes that this image refuses. */
    drive->notify_pending |= was_writing && !sio_medium_pending(medium);
}

static bool is_read_error(const GError *error)
{
    return g_error_matches(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_IO);
}

/* Returns NULL with no error if the image is not the disk that was saved. */
static SioMedium *resume(SioFloppy *drive, SioDisk *disk, GError **error)
{
    SioMedium *medium =
        sio_medium_resume(&disk->host, drive->image_format, drive->type,
                          disk->saved.state, disk->saved.fingerprint, error);

    if (!is_read_error(*error)) {
        g_clear_error(error);
    }
    return medium;
}

/* Parses the image again. After a read error, the next use tries once more. */
static void reload(SioFloppy *drive, SioDisk *disk)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SioMedium) same = NULL;
    g_autoptr(SioMedium) other = NULL;

    if (!disk->saved.state && !disk->ejected) {
        disk->saved = sio_floppy_save_disk(drive);
    }
    if (disk->saved.state) {
        same = resume(drive, disk, &error);
    }
    if (!same && !error) {
        other = sio_medium_load(&disk->host, drive->image_format,
                                drive->drive_type, &drive->geometry, &error);
    }
    if (disk->ejected) {
        return;
    }
    if (error) {
        sio_disk_warn(disk, "%s", error->message);
    }
    if (same) {
        keep_disk(drive, disk, g_steal_pointer(&same));
    } else if (other || (disk->saved.state && !is_read_error(error))) {
        change_disk(drive, disk, g_steal_pointer(&other));
    }
}

static bool is_loaded(const SioDisk *disk)
{
    return disk->medium && !disk->saved.state;
}

static void revalidate(SioFloppy *drive, SioDisk *disk, SioCacheCheck check)
{
    /* Taken first, so that a change during the comparison is not missed. */
    SioBlockStamp stamp = sio_block_stamp(drive->conf.blk);

    if (is_loaded(disk) && !disk->compare_due &&
        sio_block_stamps_equal(&stamp, &disk->stamp) &&
        !(stamp.incomplete && check == SIO_CHECK_WRITING)) {
        return;
    }
    disk->stamp = stamp;
    if (sio_block_file_replaced(drive->conf.blk)) {
        sio_disk_warn(disk, "the image file has been replaced by a new one, "
                            "but the guest still reads and writes the old; the "
                            "monitor's change command inserts the new");
    }
    if (!is_loaded(disk) || !sio_medium_matches_file(disk->medium)) {
        reload(drive, disk);
    }
    disk->compare_due = false;
    disk->restored &= !is_loaded(disk);
}

SioMedium *sio_floppy_acquire(SioFloppy *drive, SioCacheCheck check)
{
    SioDisk *disk = drive ? drive->disk : NULL;

    if (!disk || drive->busy || drive->notify_pending) {
        return NULL;
    }
    drive->busy = disk;
    if (check != SIO_CHECK_IF_DUE || disk->compare_due || !is_loaded(disk)) {
        revalidate(drive, disk, check);
    }
    if (!is_loaded(disk) || disk->ejected || drive->notify_pending) {
        sio_floppy_release(drive);
        return NULL;
    }
    return disk->medium;
}

void sio_floppy_release(SioFloppy *drive)
{
    SioDisk *disk = g_steal_pointer(&drive->busy);

    if (disk->ejected) {
        sio_disk_free(disk);
    }
    if (drive->notify_pending) {
        qemu_bh_schedule(drive->notify_bh);
    }
}

/*
 * A snapshot job is a bottom half, so it would run inside our request: there
 * it cannot save the drive, and inside a timer it deadlocks. And QEMU 7.2
 * drains the block layer for good before it stops the CPUs at exit. A mirror
 * job keeps its image drained until the monitor, which we would block, ends it.
 */
static bool block_io_is_unsafe(const SioFloppyBus *bus)
{
    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        const SioFloppy *drive = bus->drives[unit];

        if (drive && (drive->drained || drive->busy)) {
            return true;
        }
    }
    return sio_block_snapshot_job_running() ||
           runstate_check(RUN_STATE_SHUTDOWN);
}

bool sio_floppy_io_must_wait(const SioFloppyBus *bus)
{
    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        if (bus->drives[unit] && bus->drives[unit]->notify_pending) {
            return true;
        }
    }
    return block_io_is_unsafe(bus);
}

/* A check that cannot be made now is made by the next use of the disk. */
static void check_if_safe(SioFloppy *drive, SioCacheCheck check)
{
    if (!block_io_is_unsafe(drive->bus) && sio_floppy_acquire(drive, check)) {
        sio_floppy_release(drive);
    }
}

void sio_floppy_bus_invalidate(SioFloppyBus *bus)
{
    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        if (sio_floppy_has_medium(bus->drives[unit])) {
            bus->drives[unit]->disk->compare_due = true;
        }
    }
}

void sio_floppy_bus_revalidate(SioFloppyBus *bus)
{
    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        SioFloppy *drive = bus->drives[unit];

        if (sio_floppy_rotating(drive) && drive->disk->compare_due) {
            check_if_safe(drive, SIO_CHECK_IF_DUE);
        }
    }
}

void sio_floppy_begin_command(SioFloppy *drive, bool reads_data)
{
    if (drive) {
        check_if_safe(drive, SIO_CHECK_STAMP);
        sio_floppy_notify(drive);
        /* A guest that reads the new disk is working with that one. */
        drive->change_unseen &= !reads_data;
    }
}

bool sio_floppy_disk_changed(SioFloppy *drive)
{
    if (!drive) {
        return false;
    }
    check_if_safe(drive, SIO_CHECK_STAMP);
    drive->change_unseen &= !drive->disk_changed;
    return drive->disk_changed;
}
