/*
 * Telling the user which sectors a flux capture did not yield
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_UNRECOVERED_H
#define TOOLS_UNRECOVERED_H

#include "disk.h"

/*
 * Appends a line for each track with sectors that are bad in every turn, or
 * missing from the set that most tracks have; and then one with the totals.
 */
void report_unrecovered(const Disk *disk, GString *report);

#endif
