/*
 * Which of our drives a drive number of INT 13h stands for.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef DRIVE_MAP_H
#define DRIVE_MAP_H

#include "drive.h"

/* NULL if there is no such drive, or if SeaBIOS emulates it. */
Drive *drive_map_find(unsigned number);

/* Call it when SeaBIOS may have numbered the drives anew. */
void drive_map_forget(void);

/* The number of diskette drives, emulated ones included. */
unsigned drive_map_count(unsigned any_number);

#endif
