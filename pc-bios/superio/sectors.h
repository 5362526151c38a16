/*
 * The functions of INT 13h that read and write the disk.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SECTORS_H
#define SECTORS_H

#include "drive.h"

/* Functions 02h to 04h. */
Status transfer_sectors(const Call *call, Direction direction);

/* Function 05h. */
Status format_track(Call *call);

#endif
