/*
 * The disk in a floppy drive: its coming and going, and access to its tracks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qapi/error.h"
#include "qemu/main-loop.h"
#include "trace.h"

static void G_GNUC_PRINTF(2, 3) warn(SioDisk *disk, const char *format, ...)
{
    g_autofree char *line = NULL;
    va_list args;

    va_start(args, format);
    line = g_strdup_vprintf(format, args);
    va_end(args);
    disk->host.warn(&disk->host, line);
}

static void drop_saved_state(SioFloppy *drive)
{
    g_clear_pointer(&drive->state, g_bytes_unref);
}

unsigned sio_floppy_held_tracks(const SioFloppy *drive)
{
    unsigned count = 0;

    if (drive->state) {
        sio_medium_check_state(drive->state, &count);
    } else if (drive->disk && drive->disk->medium) {
        count = sio_medium_held_tracks(drive->disk->medium);
    }
    return count;
}

void sio_floppy_warn_of_held_tracks(SioFloppy *drive)
{
    unsigned count = sio_floppy_held_tracks(drive);

    if (count) {
        warn(drive->disk,
             "the image cannot hold what the guest formatted on %u track%s; "
             "the file still has the old data there",
             count, count == 1 ? "" : "s");
    }
}

void sio_floppy_announce_change(void *opaque)
{
    SioFloppy *drive = opaque;

    if (drive->change_unannounced && !drive->busy) {
        drive->change_unannounced = false;
        drive->writing = false;
        drive->bus->changed(drive->bus->opaque, drive->unit);
    }
}

/* Takes @medium as a disk that the drive has not seen before. */
static void accept_medium(SioFloppy *drive, SioDisk *disk, SioMedium *medium)
{
    const SioMediumInfo *info = sio_medium_info(medium);

    sio_medium_free(disk->medium);
    disk->medium = medium;
    sio_floppy_set_type(drive, info->drive);
    drive->disk_changed = true;
    trace_superio_floppy_load(drive->unit, info->variant, info->cylinders,
                              info->heads, sio_drive_type_names[info->drive]);
    if (!info->fits) {
        warn(disk,
             "the disk does not fit a drive of type %s; it needs "
             "drive-type=%s, or auto",
             sio_drive_type_names[info->drive],
             sio_drive_type_names[info->needs]);
    }
}

bool sio_floppy_insert(SioFloppy *drive, Error **errp)
{
    bool incoming = !sio_floppy_image_is_ours(drive);
    g_autoptr(GError) error = NULL;
    SioDisk *disk = sio_disk_new(drive);
    SioMedium *medium = sio_medium_open(&disk->host, drive->image_format,
                                        drive->drive_type, &error);

    if (!medium && !incoming && error->code != SIO_IMAGE_ERROR_IO) {
        g_autofree char *name = sio_floppy_name(drive);

        error_setg(errp, "%s: %s", name, error->message);
        sio_disk_free(disk);
        return false;
    }
    if (medium) {
        if (!incoming && blk_is_writable(drive->conf.blk)) {
            sio_medium_repair(medium);
        }
        accept_medium(drive, disk, medium);
    }
    disk->node = blk_bs(drive->conf.blk);
    disk->stale = !medium || incoming;

    sio_floppy_restart_spin(drive);
    drive->disk = disk;
    drive->disk_changed = true;
    return true;
}

void sio_floppy_remove(SioFloppy *drive)
{
    SioDisk *disk = drive->disk;

    if (!disk) {
        return;
    }
    trace_superio_floppy_eject(drive->unit);
    sio_floppy_warn_of_held_tracks(drive);
    sio_floppy_restart_spin(drive);
    drop_saved_state(drive);
    drive->disk = NULL;
    drive->disk_changed = true;
    sio_floppy_set_type(drive, drive->drive_type);

    disk->ejected = true;
    if (disk != drive->busy) {
        sio_disk_free(disk);
    }
}

void sio_floppy_put_disk_aside(SioFloppy *drive)
{
    SioDisk *disk = drive->disk;

    if (disk && disk->medium && !drive->state) {
        drive->state = sio_medium_save_state(disk->medium);
        disk->stale = true;
    }
}

void sio_floppy_restore_disk(SioFloppy *drive, GBytes *state)
{
    drop_saved_state(drive);
    drive->state = state;
    drive->disk_changed |= !state || !drive->disk;
    if (!drive->disk) {
        drop_saved_state(drive);
        sio_floppy_set_type(drive, drive->drive_type);
        return;
    }
    if (!state) {
        g_clear_pointer(&drive->disk->medium, sio_medium_free);
    }
    drive->disk->stale = true;
}

/* Reads the image again, and goes back to the state that was put aside. */
static void reload(SioFloppy *drive, SioDisk *disk)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(SioMedium) medium = NULL;
    bool other_disk = true;

    sio_floppy_put_disk_aside(drive);
    if (drive->state) {
        g_autoptr(GBytes) state = g_bytes_ref(drive->state);

        medium = sio_medium_resume(&disk->host, drive->image_format,
                                   drive->type, state, &error);
        other_disk = !medium && error->code == SIO_IMAGE_ERROR_OTHER_DISK;
    }
    if (other_disk) {
        g_clear_error(&error);
        medium = sio_medium_open(&disk->host, drive->image_format,
                                 drive->drive_type, &error);
    }
    if (disk->ejected) {
        return;
    }
    if (!medium) {
        warn(disk, "%s", error->message);
        return;
    }

    if (other_disk) {
        sio_floppy_warn_of_held_tracks(drive);
        accept_medium(drive, disk, g_steal_pointer(&medium));
    } else {
        sio_medium_free(disk->medium);
        disk->medium = g_steal_pointer(&medium);
    }
    if (!drive->writing) {
        sio_medium_rollback(disk->medium);
    }
    drop_saved_state(drive);
    disk->node = blk_bs(drive->conf.blk);
    disk->stale = false;
}

/* Ends what enter() began. */
static void leave(SioFloppy *drive)
{
    SioDisk *disk = g_steal_pointer(&drive->busy);

    if (disk->ejected) {
        sio_disk_free(disk);
    }
    if (drive->change_unannounced) {
        qemu_bh_schedule(drive->announce_change);
    }
}

/* The medium, up to date and safe from an eject, or NULL if there is none. */
static SioMedium *enter(SioFloppy *drive)
{
    SioDisk *disk = drive ? drive->disk : NULL;

    if (!disk || drive->busy || drive->change_unannounced) {
        return NULL;
    }
    drive->busy = disk;
    disk->stale |= disk->node != blk_bs(drive->conf.blk);
    if (disk->stale) {
        reload(drive, disk);
    }
    if (disk->stale || disk->ejected) {
        leave(drive);
        return NULL;
    }
    return disk->medium;
}

const SioTrack *sio_floppy_track(SioFloppy *drive, unsigned head)
{
    SioMedium *medium = enter(drive);
    const SioTrack *track;

    if (!medium) {
        return NULL;
    }
    track = sio_medium_track(medium, drive->position, head);
    leave(drive);

    /* The read channel has its limit, whatever the controller is set to. */
    return track && sio_floppy_track_kbps(drive, track) <=
                        sio_drive_specs[drive->type].max_kbps ?
               track :
               NULL;
}

SioWriteResult sio_floppy_write(SioFloppy *drive, unsigned head, unsigned index,
                                const uint8_t *buf, uint32_t length,
                                bool deleted)
{
    SioMedium *medium = enter(drive);
    SioWriteResult result = SIO_WRITE_REFUSED;

    if (!medium) {
        return SIO_WRITE_HOST_ERROR;
    }
    if (!sio_floppy_write_protected(drive)) {
        result = sio_medium_write(medium, drive->position, head, index, buf,
                                  length, deleted);
    }
    drive->writing |= result == SIO_WRITE_OK;
    leave(drive);
    return result;
}

SioWriteResult sio_floppy_format(SioFloppy *drive, unsigned head,
                                 const SioTrackLayout *layout,
                                 const SioSectorId *ids, unsigned count,
                                 const uint8_t *data)
{
    SioMedium *medium = enter(drive);
    SioWriteResult result = SIO_WRITE_REFUSED;

    if (!medium) {
        return SIO_WRITE_HOST_ERROR;
    }
    if (!sio_floppy_write_protected(drive)) {
        result = sio_medium_format(medium, drive->position, head, layout, ids,
                                   count, data);
    }
    drive->writing |= result == SIO_WRITE_OK;
    leave(drive);
    return result;
}

SioWriteResult sio_floppy_commit(SioFloppy *drive)
{
    SioWriteResult result = SIO_WRITE_HOST_ERROR;
    SioMedium *medium;

    if (!drive || !drive->writing) {
        return SIO_WRITE_OK;
    }
    medium = enter(drive);
    drive->writing = false;
    if (!medium) {
        return SIO_WRITE_HOST_ERROR;
    }

    /* The writes can have gone with a disk that a migration did not bring. */
    if (sio_floppy_write_protected(drive)) {
        sio_medium_rollback(medium);
        result = SIO_WRITE_REFUSED;
    } else if (sio_medium_pending(medium)) {
        result = sio_medium_commit(medium);
    }
    if (result == SIO_WRITE_OK && !sio_disk_settle(drive->busy)) {
        result = SIO_WRITE_HOST_ERROR;
    }
    /* Nobody knows how much of it the image got. */
    drive->busy->stale |= result == SIO_WRITE_HOST_ERROR;
    leave(drive);
    return result;
}

void sio_floppy_rollback(SioFloppy *drive)
{
    if (!drive || drive->busy) {
        return;
    }
    drive->writing = false;
    if (drive->disk && drive->disk->medium) {
        sio_medium_rollback(drive->disk->medium);
    }
}
