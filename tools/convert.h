/*
 * The convert command: copying a disk, and saying what the copy lacks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_CONVERT_H
#define TOOLS_CONVERT_H

#include "input.h"

/* @format must be one that can be written. Returns the exit status. */
int convert_image(const char *from, const InputOptions *options, const char *to,
                  SioImageFormat format, bool force);

#endif
