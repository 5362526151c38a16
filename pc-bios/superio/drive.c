/*
 * A drive and its disk: the change line, the data rate and double-stepping.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "drive.h"

/* Two steps in, a disk of 40 wide tracks shows cylinder 1. */
#define SENSING_POSITION 2

Drive drives[UNITS];

static Rate rate_of(const Drive *drive)
{
    return bda.media_state[drive->unit] >> MEDIA_RATE_SHIFT;
}

/* A step resets the line, but only if there is a disk. */
static Status reset_change_line(Drive *drive)
{
    Status status;

    bda.media_state[drive->unit] &= ~MEDIA_ESTABLISHED;
    drive->format_chosen = false;
    drive->change_pending |= drive->change_line_used && !drive->change_reported;
    drive->change_reported = false;

    fdc_distrust_position();
    status = fdc_seek(SENSING_POSITION);
    return status == STATUS_OK && fdc_disk_changed() ? STATUS_TIMEOUT : status;
}

Status drive_start(const Call *call)
{
    Status status = fdc_select(call->drive->unit, &call->table);

    return status == STATUS_OK && fdc_disk_changed() ?
               reset_change_line(call->drive) :
               status;
}

Status drive_report_change(const Call *call)
{
    Drive *drive = call->drive;
    Status status = fdc_select(drive->unit, &call->table);
    bool pending = drive->change_pending || drive->reformatted;

    if (status != STATUS_OK) {
        return status;
    }
    drive->change_line_used = true;
    drive->reformatted = false;
    drive->change_pending = false;
    drive->change_reported = fdc_disk_changed();
    return pending || drive->change_reported ? STATUS_DISK_CHANGED : STATUS_OK;
}

/*
 * A period BIOS fails any first access after a change, but programs that grew
 * up on SeaBIOS never try again. One that uses function 16h knows the error,
 * and relies on it not to write one disk's FAT to another.
 */
Status drive_allow_write(Drive *drive)
{
    bool pending = drive->change_pending;

    drive->change_pending = false;
    return pending ? STATUS_DISK_CHANGED : STATUS_OK;
}

static void establish(const Drive *drive, Rate rate, bool double_step)
{
    uint8_t kind = MEDIA_OTHER;

    if (drive->type == DRIVE_360 && rate == RATE_250K) {
        kind = MEDIA_360_IN_360;
    } else if (drive->type == DRIVE_120 && rate == RATE_500K) {
        kind = MEDIA_120_IN_120;
    } else if (drive->type == DRIVE_120 && double_step) {
        kind = MEDIA_360_IN_120;
    }
    bda.media_state[drive->unit] = rate << MEDIA_RATE_SHIFT |
                                   (double_step ? MEDIA_DOUBLE_STEP : 0) |
                                   MEDIA_ESTABLISHED | kind;
}

/*
 * Tries every rate, the likeliest first. The drive's type is only a hint, since
 * with drive-type=auto the drive changes to suit its disk.
 */
static Status find_rate(const Drive *drive, Rate *rate)
{
    static const uint8_t orders[][4] = {
        { RATE_500K, RATE_250K, RATE_1M, RATE_300K },
        { RATE_500K, RATE_300K, RATE_250K, RATE_1M },
        { RATE_250K, RATE_500K, RATE_1M, RATE_300K },
    };
    bool low_density = drive->type == DRIVE_360 || drive->type == DRIVE_720;
    const uint8_t *order = orders[low_density ? 2 : drive->type == DRIVE_120];
    Status status = STATUS_NO_ADDRESS_MARK;

    for (unsigned i = 0; i < 4 && status == STATUS_NO_ADDRESS_MARK; i++) {
        *rate = order[i];
        status = fdc_set_rate(*rate);
        if (status == STATUS_OK) {
            status = fdc_read_id(0);
        }
    }
    return status;
}

static Status sense_at(const Drive *drive, unsigned position)
{
    Status status = fdc_seek(position);
    Rate rate = RATE_500K;

    if (status == STATUS_OK) {
        status = find_rate(drive, &rate);
    }
    if (status == STATUS_OK) {
        bool low_density = rate == RATE_250K || rate == RATE_300K;
        bool wide = position ? bda.fdc_result[RESULT_C] == position / 2 :
                               rate == RATE_300K;

        establish(drive, rate, low_density && wide);
    }
    return status;
}

Status drive_sense_media(Drive *drive)
{
    Status status = sense_at(drive, SENSING_POSITION);

    /* Some disks have little more than a boot track. */
    if (status == STATUS_NO_ADDRESS_MARK || status == STATUS_SECTOR_NOT_FOUND) {
        status = sense_at(drive, 0);
    }
    return status;
}

/*
 * A 1.2M drive turns at 360 rpm, so it records a low-density disk at 300 kb/s.
 * A disk that reads at one of the two low rates shows what the drive really is.
 */
void drive_choose_format(Drive *drive, const DiskFormat *format)
{
    Rate rate = format->rate >> MEDIA_RATE_SHIFT;
    bool at_360_rpm = drive->type == DRIVE_120;

    if (rate == RATE_250K && (drive_media_established(drive) ||
                              drive_sense_media(drive) == STATUS_OK)) {
        at_360_rpm = rate_of(drive) == RATE_300K ||
                     (at_360_rpm && rate_of(drive) != RATE_250K);
    }
    if (rate == RATE_250K && at_360_rpm) {
        establish(drive, RATE_300K, format->last_cylinder < 40);
    } else {
        establish(drive, rate, false);
    }
    drive->format_chosen = true;
}

Status drive_seek(const Drive *drive, unsigned cylinder)
{
    bool double_step = bda.media_state[drive->unit] & MEDIA_DOUBLE_STEP;
    unsigned position = double_step ? 2 * cylinder : cylinder;
    Status status = fdc_set_rate(rate_of(drive));

    if (position > UINT8_MAX) {
        return STATUS_SEEK_FAILED;
    }
    return status == STATUS_OK ? fdc_seek(position) : status;
}
