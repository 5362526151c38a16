/*
 * A drive and its disk: the change line, the data rate and double-stepping.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef DRIVE_H
#define DRIVE_H

#include "fdc.h"

/* What the BIOS data area has no room for. */
typedef struct Drive {
    uint8_t unit;
    uint8_t type; /* DriveType */

    bool change_line_used; /* a program has asked with function 16h */
    bool change_reported;  /* it was told, and the line is still active */
    bool change_pending;   /* we reset the line, and it has not been told */
    bool reformatted;      /* a format has made it another disk since then */
    bool format_chosen;    /* function 17h or 18h has set the media state */
} Drive;

extern Drive drives[UNITS];

/* One call of INT 13h on a drive of ours. */
typedef struct Call {
    Registers *regs;
    Drive *drive;
    ParameterTable table;
    bool table_from_program;
} Call;

/* Selects the drive. Fails with a time-out if it has no disk. */
Status drive_start(const Call *call);

/* Function 16h. */
Status drive_report_change(const Call *call);

/* Fails once with STATUS_DISK_CHANGED if a write might go to the wrong disk. */
Status drive_allow_write(Drive *drive);

/* Finds the disk's data rate and track pitch. A failure changes nothing. */
Status drive_sense_media(Drive *drive);

/* Sets the media state for a disk that is about to be formatted. */
void drive_choose_format(Drive *drive, const DiskFormat *format);

/* Sets the data rate of the media state, and moves the head to @cylinder. */
Status drive_seek(const Drive *drive, unsigned cylinder);

static inline bool drive_media_established(const Drive *drive)
{
    return bda.media_state[drive->unit] & MEDIA_ESTABLISHED;
}

#endif
