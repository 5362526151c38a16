/*
 * Which drive "drive-type=auto" is
 *
 * The guest learns the type from CMOS or ACPI when the machine starts or is
 * reset, and then chooses its data rates and steps by it. So the drive keeps
 * that type for every disk that it can read. For any other disk it becomes the
 * drive that the disk needs, which a guest that tries every rate can use.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"

/* As QEMU's own empty drive: it reads every 3.5" disk. */
#define EMPTY_DRIVE_TYPE SIO_DRIVE_288

void sio_floppy_set_type(SioFloppy *drive, SioDriveType type)
{
    drive->type = type;
    drive->position = MIN(drive->position, sio_drive_specs[type].positions - 1);
}

SioDriveType sio_floppy_empty_type(const SioFloppy *drive)
{
    if (drive->drive_type != SIO_DRIVE_AUTO) {
        return drive->drive_type;
    }
    if (drive->announced_type != SIO_DRIVE_AUTO) {
        return drive->announced_type;
    }
    return drive->fallback != SIO_DRIVE_AUTO ? drive->fallback :
                                               EMPTY_DRIVE_TYPE;
}

/* SeaBIOS never double-steps, so it needs a 360K drive for a 360K disk. */
static bool firmware_can_use(const SioFloppy *drive, SioDriveType type)
{
    return type != SIO_DRIVE_120 || drive->bus->options->option_rom_running;
}

void sio_floppy_adapt_type(SioFloppy *drive, SioMedium *medium)
{
    if (drive->drive_type == SIO_DRIVE_AUTO &&
        drive->announced_type != SIO_DRIVE_AUTO &&
        firmware_can_use(drive, drive->announced_type)) {
        sio_medium_move_to_drive(medium, drive->announced_type);
    }
    sio_floppy_set_type(drive, sio_medium_info(medium)->drive);
}

void sio_floppy_reset_type(SioFloppy *drive)
{
    SioDisk *disk = drive->disk;

    drive->announced_type = SIO_DRIVE_AUTO;
    if (!disk) {
        sio_floppy_set_type(drive, sio_floppy_empty_type(drive));
    } else if (drive->drive_type == SIO_DRIVE_AUTO && disk->medium &&
               !disk->saved.state) {
        sio_medium_move_to_drive(disk->medium,
                                 sio_medium_info(disk->medium)->best_drive);
        sio_floppy_set_type(drive, sio_medium_info(disk->medium)->drive);
    }
    drive->announced_type = drive->type;
}

void sio_floppy_warn_of_type(SioFloppy *drive, SioDisk *disk)
{
    const SioMediumInfo *info = sio_medium_info(disk->medium);
    const char *needed = sio_drive_type_names[info->best_drive];

    if (!info->fits) {
        sio_disk_warn(disk,
                      "the disk does not fit a drive of type %s; it needs "
                      "drive-type=%s, or auto",
                      sio_drive_type_names[info->drive], needed);
    } else if (drive->announced_type != SIO_DRIVE_AUTO &&
               !sio_medium_fits_drive(disk->medium, drive->announced_type)) {
        sio_disk_warn(disk,
                      "the guest knows the drive as type %s, and may be unable "
                      "to read this disk, which needs type %s; reset the "
                      "machine with the disk in, or start it with "
                      "drive-type=%s",
                      sio_drive_type_names[drive->announced_type], needed,
                      needed);
    }
}
