/*
 * Inserting, ejecting, saving and restoring the disk in a floppy drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qapi/error.h"
#include "qemu/main-loop.h"
#include "trace.h"

/* Until a saved medium has been loaded again, it is the one that counts. */
static SioStateSummary summarize(const SioSavedMedium *saved)
{
    SioStateSummary summary;

    sio_medium_check_state(saved->state, &summary);
    return summary;
}

bool sio_floppy_has_uncommitted_writes(const SioFloppy *drive)
{
    const SioDisk *disk = drive ? drive->disk : NULL;

    if (disk && disk->saved.state) {
        return summarize(&disk->saved).pending;
    }
    return disk && disk->medium && sio_medium_pending(disk->medium);
}

unsigned sio_floppy_unsaved_tracks(const SioFloppy *drive)
{
    const SioDisk *disk = drive->disk;

    if (disk && disk->saved.state) {
        return summarize(&disk->saved).unsaved_tracks;
    }
    return disk && disk->medium ? sio_medium_unsaved_tracks(disk->medium) : 0;
}

void sio_floppy_warn_of_unsaved_tracks(SioFloppy *drive)
{
    unsigned count = sio_floppy_unsaved_tracks(drive);

    if (count) {
        sio_disk_warn(drive->disk,
                      "the image cannot hold what the guest formatted on %u "
                      "track%s; the file still has the old data there",
                      count, count == 1 ? "" : "s");
    }
}

void sio_floppy_notify(void *opaque)
{
    SioFloppy *drive = opaque;

    if (drive->notify_pending && !drive->busy) {
        drive->notify_pending = false;
        drive->bus->changed(drive->bus->opaque, drive->unit);
    }
}

void sio_floppy_set_medium(SioFloppy *drive, SioDisk *disk, SioMedium *medium)
{
    const SioMediumInfo *info;

    sio_medium_free(disk->medium);
    disk->medium = medium;
    drive->disk_changed = true;
    if (!medium) {
        return;
    }
    sio_floppy_adapt_type(drive, medium);
    sio_floppy_warn_of_type(drive, disk);
    info = sio_medium_info(medium);
    trace_superio_floppy_load(drive->unit, info->variant, info->cylinders,
                              info->heads, sio_drive_type_names[info->drive]);
}

/*
 * A damaged image is refused. But the source of a migration may be in the
 * middle of a write, and a read error may pass, so those get another try.
 */
bool sio_floppy_insert(SioFloppy *drive, Error **errp)
{
    bool active = sio_block_is_active(drive->conf.blk);
    g_autoptr(GError) error = NULL;
    SioDisk *disk = sio_disk_new(drive);
    SioMedium *medium;

    disk->stamp = sio_block_stamp(drive->conf.blk);
    medium = sio_medium_load(&disk->host, drive->image_format,
                             drive->drive_type, &drive->geometry, &error);
    if (!medium && active && error->code != SIO_IMAGE_ERROR_IO) {
        g_autofree char *name = sio_floppy_name(drive);

        error_setg(errp, "%s: %s", name, error->message);
        sio_disk_free(disk);
        return false;
    }
    if (medium && active && blk_is_writable(drive->conf.blk)) {
        sio_medium_repair(medium);
    }
    sio_floppy_set_medium(drive, disk, medium);
    disk->compare_due = !active;

    sio_floppy_restart_rotation(drive);
    drive->disk = disk;
    return true;
}

void sio_floppy_remove(SioFloppy *drive)
{
    SioDisk *disk = drive->disk;

    if (!disk) {
        return;
    }
    trace_superio_floppy_eject(drive->unit);
    sio_floppy_warn_of_unsaved_tracks(drive);
    sio_floppy_restart_rotation(drive);
    drive->disk = NULL;
    drive->disk_changed = true;
    drive->change_unseen = false;
    sio_floppy_set_type(drive, sio_floppy_empty_type(drive));

    disk->ejected = true;
    if (disk != drive->busy) {
        sio_disk_free(disk);
    }
}

SioSavedMedium sio_floppy_save_disk(const SioFloppy *drive)
{
    const SioDisk *disk = drive->disk;
    SioSavedMedium saved = { 0 };

    if (disk && disk->saved.state) {
        saved.state = g_bytes_ref(disk->saved.state);
        if (disk->saved.fingerprint) {
            saved.fingerprint = g_bytes_ref(disk->saved.fingerprint);
        }
    } else if (disk && disk->medium) {
        saved.state = sio_medium_save_state(disk->medium);
        saved.fingerprint = sio_medium_fingerprint(disk->medium);
    }
    return saved;
}

void sio_floppy_restore_disk(SioFloppy *drive, SioSavedMedium saved)
{
    SioDisk *disk = drive->disk;

    drive->disk_changed |= !saved.state || !disk;
    if (!disk) {
        /* A command that has written must learn that its writes are gone. */
        if (saved.state && summarize(&saved).pending) {
            drive->notify_pending = true;
            qemu_bh_schedule(drive->notify_bh);
        }
        sio_saved_medium_clear(&saved);
        sio_floppy_set_type(drive, sio_floppy_empty_type(drive));
        return;
    }
    if (!saved.state) {
        g_clear_pointer(&disk->medium, sio_medium_free);
    }
    sio_saved_medium_clear(&disk->saved);
    disk->saved = saved;
    disk->restored = true;
}
