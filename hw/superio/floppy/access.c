/*
 * Reading, writing and formatting the track under a floppy drive's head
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"

const SioTrack *sio_floppy_track(SioFloppy *drive, unsigned head)
{
    SioMedium *medium = sio_floppy_acquire(drive, SIO_CHECK_IF_DUE);
    const SioTrack *track;

    if (!medium) {
        return NULL;
    }
    track = sio_medium_track(medium, drive->position, head);
    sio_floppy_release(drive);

    /* The read channel has its limit, whatever the controller is set to. */
    return track && sio_floppy_track_kbps(drive, track) <=
                        sio_drive_specs[drive->type].max_kbps ?
               track :
               NULL;
}

/* The refusal outlasts a reset, which is all that DOS does before a retry. */
static SioWriteResult refuse_for_change(SioFloppy *drive)
{
    sio_disk_warn(drive->disk,
                  "refused a write: the image's content has changed, and the "
                  "guest has not seen the disk change yet");
    drive->disk_changed = true;
    return SIO_WRITE_REFUSED;
}

static SioWriteResult check_writable(SioFloppy *drive)
{
    if (sio_floppy_write_protected(drive)) {
        return SIO_WRITE_REFUSED;
    }
    return drive->change_unseen ? refuse_for_change(drive) : SIO_WRITE_OK;
}

SioWriteResult sio_floppy_write(SioFloppy *drive, unsigned head,
                                const SioFieldWrite *write)
{
    SioMedium *medium = sio_floppy_acquire(drive, SIO_CHECK_IF_DUE);
    SioWriteResult result;

    if (!medium) {
        return SIO_WRITE_HOST_ERROR;
    }
    result = check_writable(drive);
    if (result == SIO_WRITE_OK) {
        result = sio_medium_write_field(medium, drive->position, head, write);
    }
    sio_floppy_release(drive);
    return result;
}

SioWriteResult sio_floppy_format(SioFloppy *drive, unsigned head,
                                 const SioFormatWrite *format)
{
    SioMedium *medium = sio_floppy_acquire(drive, SIO_CHECK_IF_DUE);
    SioWriteResult result;

    if (!medium) {
        return SIO_WRITE_HOST_ERROR;
    }
    result = check_writable(drive);
    if (result == SIO_WRITE_OK) {
        result = sio_medium_format_track(medium, drive->position, head, format);
    }
    sio_floppy_release(drive);
    return result;
}

static SioWriteResult commit_medium(SioFloppy *drive, SioMedium *medium)
{
    SioDisk *disk = drive->busy;
    SioWriteResult result;

    /* The destination of a migration can have the image read-only. */
    if (sio_floppy_write_protected(drive)) {
        sio_medium_rollback(medium);
        return SIO_WRITE_REFUSED;
    }
    result = sio_medium_commit(medium);
    if (result == SIO_WRITE_OK && !sio_disk_flush_metadata(disk)) {
        result = SIO_WRITE_HOST_ERROR;
    }
    if (result == SIO_WRITE_HOST_ERROR) {
        /* The image may have part of the write, or be another by now. */
        disk->saved = sio_floppy_save_disk(drive);
    } else {
        disk->stamp = sio_block_stamp(drive->conf.blk);
    }
    return result;
}

SioWriteResult sio_floppy_commit(SioFloppy *drive)
{
    SioWriteResult result = SIO_WRITE_HOST_ERROR;
    SioMedium *medium;

    if (!sio_floppy_has_uncommitted_writes(drive)) {
        return SIO_WRITE_OK;
    }
    medium = sio_floppy_acquire(drive, SIO_CHECK_WRITING);
    if (medium) {
        result = commit_medium(drive, medium);
        sio_floppy_release(drive);
    }
    if (result != SIO_WRITE_HOST_ERROR) {
        return result;
    }

    sio_floppy_rollback(drive);
    if (sio_floppy_acquire(drive, SIO_CHECK_IF_DUE)) {
        sio_floppy_release(drive);
    }
    return drive->disk && drive->change_unseen ? refuse_for_change(drive) :
                                                 result;
}

void sio_floppy_rollback(SioFloppy *drive)
{
    if (!sio_floppy_has_uncommitted_writes(drive) || drive->busy) {
        return;
    }
    if (drive->disk->saved.state) {
        g_autoptr(GBytes) old = drive->disk->saved.state;

        drive->disk->saved.state = sio_medium_rollback_state(old);
    } else {
        sio_medium_rollback(drive->disk->medium);
    }
}
