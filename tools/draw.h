/*
 * Drawing the surfaces of a disk as an SVG picture
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_DRAW_H
#define TOOLS_DRAW_H

#include "disk.h"

/* @title may be any bytes; it and the image's comment are shown as text. */
GByteArray *draw_disk(const Disk *disk, const char *title);

#endif
