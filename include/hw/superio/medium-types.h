/*
 * The kinds of floppy drive, and the ways in which a write to a disk ends
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIUM_TYPES_H
#define HW_SUPERIO_MEDIUM_TYPES_H

/* The values are the PC's CMOS drive types. */
typedef enum SioDriveType {
    SIO_DRIVE_AUTO = 0,
    SIO_DRIVE_360 = 1,
    SIO_DRIVE_120 = 2,
    SIO_DRIVE_720 = 3,
    SIO_DRIVE_144 = 4,
    SIO_DRIVE_288 = 5,
    SIO_DRIVE__MAX,
} SioDriveType;

typedef enum SioWriteResult {
    SIO_WRITE_OK,
    SIO_WRITE_REFUSED,    /* the image cannot hold it: end write-protected */
    SIO_WRITE_HOST_ERROR, /* the host failed, or the disk has gone */
} SioWriteResult;

#endif
