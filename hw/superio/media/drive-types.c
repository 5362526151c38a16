/*
 * The kinds of floppy drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "hw/superio/medium.h"

const char *const sio_drive_type_names[SIO_DRIVE__MAX] = {
    [SIO_DRIVE_AUTO] = "auto", [SIO_DRIVE_360] = "360", [SIO_DRIVE_120] = "120",
    [SIO_DRIVE_720] = "720",   [SIO_DRIVE_144] = "144", [SIO_DRIVE_288] = "288",
};

const SioDriveSpec sio_drive_specs[SIO_DRIVE__MAX] = {
    /* rpm, highest kb/s, head positions, 5.25", 48 tracks per inch */
    [SIO_DRIVE_360] = { 300, 300, 43, true, true },
    [SIO_DRIVE_120] = { 360, 500, 84, true, false },
    [SIO_DRIVE_720] = { 300, 300, 84, false, false },
    [SIO_DRIVE_144] = { 300, 500, 84, false, false },
    [SIO_DRIVE_288] = { 300, 2000, 84, false, false },
};
