/*
 * A floppy drive's motor, stepper and sensors
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qemu/timer.h"
#include "trace.h"

/* No controller's datasheet gives these; they are usual for a drive. */
#define SPIN_UP_NS (300 * SCALE_MS)
#define INDEX_PULSE_NS (2 * SCALE_MS)

static const SioDriveSpec *spec_of(const SioFloppy *drive)
{
    return &sio_drive_specs[drive->type];
}

SioDriveType sio_floppy_type(const SioFloppy *drive)
{
    return drive->type;
}

void sio_floppy_set_motor(SioFloppy *drive, bool on)
{
    if (!drive || drive->motor == on) {
        return;
    }
    trace_superio_floppy_motor(drive->unit, on);
    sio_floppy_restart_rotation(drive);
    drive->motor = on;
    if (on && drive->disk) {
        drive->disk->compare_due = true;
    }
}

/* A driver recalibrates before a retry, so the host gets another try too. */
static void retry_read_errors(SioDisk *disk)
{
    if (disk && disk->medium && sio_medium_info(disk->medium)->unreadable) {
        disk->compare_due = true;
    }
}

void sio_floppy_step(SioFloppy *drive, bool inward)
{
    if (!drive) {
        return;
    }
    if (inward && drive->position + 1 < spec_of(drive)->positions) {
        drive->position++;
    } else if (!inward && drive->position > 0 && --drive->position == 0) {
        retry_read_errors(drive->disk);
    }
    if (drive->disk) {
        drive->disk_changed = false;
    }
    trace_superio_floppy_step(drive->unit, drive->position);
}

unsigned sio_floppy_position(const SioFloppy *drive)
{
    return drive ? drive->position : 0;
}

bool sio_floppy_track0(const SioFloppy *drive)
{
    return drive && drive->position == 0 &&
           !sio_fault_armed(&drive->faults, SIO_FLOPPY_FAULT_NO_TRACK0,
                            SIO_FAULT_ANY, SIO_FAULT_ANY, SIO_FAULT_ANY);
}

bool sio_floppy_has_medium(const SioFloppy *drive)
{
    return drive && drive->disk;
}

static const SioMediumInfo *info_of(const SioFloppy *drive)
{
    return sio_floppy_has_medium(drive) && drive->disk->medium ?
               sio_medium_info(drive->disk->medium) :
               NULL;
}

bool sio_floppy_write_protected(const SioFloppy *drive)
{
    const SioMediumInfo *info = info_of(drive);

    return sio_floppy_has_medium(drive) &&
           (!blk_is_writable(drive->conf.blk) || (info && info->read_only));
}

SioMediaSense sio_floppy_media_sense(const SioFloppy *drive)
{
    const SioMediumInfo *info = info_of(drive);

    if (drive && spec_of(drive)->five_inch) {
        return SIO_MEDIA_SENSE_525;
    }
    if (!info || info->kbps == 250) {
        return SIO_MEDIA_SENSE_720;
    }
    return info->kbps == 1000 ? SIO_MEDIA_SENSE_288 : SIO_MEDIA_SENSE_144;
}

bool sio_floppy_rotating(const SioFloppy *drive)
{
    return sio_floppy_has_medium(drive) && drive->motor;
}

unsigned sio_floppy_rpm(const SioFloppy *drive)
{
    return spec_of(drive)->rpm;
}

unsigned sio_floppy_track_kbps(const SioFloppy *drive, const SioTrack *track)
{
    return track->layout.rate_kbps * sio_floppy_rpm(drive) / track->layout.rpm;
}

int64_t sio_floppy_revolution_ns(const SioFloppy *drive)
{
    return 60 * NANOSECONDS_PER_SECOND / sio_floppy_rpm(drive);
}

/* Negative while the motor spins up. */
static int64_t time_at_speed_ns(const SioFloppy *drive)
{
    if (!drive->bus->options->real_time || !sio_floppy_rotating(drive)) {
        return 0;
    }
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - drive->at_speed_ns;
}

int64_t sio_floppy_rotation_ns(const SioFloppy *drive)
{
    return drive->rotation_ns + MAX(time_at_speed_ns(drive), 0);
}

void sio_floppy_restart_rotation(SioFloppy *drive)
{
    drive->rotation_ns = sio_floppy_rotation_ns(drive);
    drive->at_speed_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + SPIN_UP_NS;
}

bool sio_floppy_index(const SioFloppy *drive)
{
    return sio_floppy_rotating(drive) && time_at_speed_ns(drive) >= 0 &&
           sio_floppy_rotation_ns(drive) % sio_floppy_revolution_ns(drive) <
               INDEX_PULSE_NS;
}

int64_t sio_floppy_next_index(const SioFloppy *drive, int64_t after_ns)
{
    int64_t revolution_ns = sio_floppy_revolution_ns(drive);

    return after_ns - after_ns % revolution_ns + revolution_ns;
}

int64_t sio_floppy_bytes_ns(const SioFloppy *drive, const SioTrack *track,
                            uint32_t bytes)
{
    return bytes * sio_floppy_revolution_ns(drive) / track->length;
}

int64_t sio_floppy_next_byte(const SioFloppy *drive, const SioTrack *track,
                             uint32_t pos, int64_t from_ns)
{
    int64_t revolution_ns = sio_floppy_revolution_ns(drive);
    int64_t rotation_ns =
        from_ns - from_ns % revolution_ns +
        sio_floppy_bytes_ns(drive, track, pos % track->length);

    return rotation_ns < from_ns ? rotation_ns + revolution_ns : rotation_ns;
}

void sio_floppy_rotate_to(SioFloppy *drive, int64_t rotation_ns)
{
    drive->rotation_ns = MAX(drive->rotation_ns, rotation_ns);
}

int64_t sio_floppy_rotation_deadline(const SioFloppy *drive,
                                     int64_t rotation_ns)
{
    return drive->at_speed_ns + (rotation_ns - drive->rotation_ns);
}

bool sio_floppy_fault(SioFloppy *drive, SioFloppyFault fault,
                      const SioSectorId *id)
{
    return drive && drive->faults.count &&
           sio_fault_strikes(&drive->faults, fault, id ? id->c : SIO_FAULT_ANY,
                             id ? id->h : SIO_FAULT_ANY,
                             id ? id->r : SIO_FAULT_ANY);
}

bool sio_floppy_id_has_fault(const SioFloppy *drive, const SioSectorId *id)
{
    return sio_fault_armed(&drive->faults, SIO_FLOPPY_FAULT_ID_CRC, id->c,
                           id->h, id->r) ||
           sio_fault_armed(&drive->faults, SIO_FLOPPY_FAULT_MISSING, id->c,
                           id->h, id->r);
}
