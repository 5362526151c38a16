/*
 * Describing a disk to a person
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef TOOLS_INFO_H
#define TOOLS_INFO_H

#include "hw/superio/medium.h"

/* @archive is the kind of archive that the image was in, or NULL. */
void info_print(const SioMedium *medium, const char *archive);

#endif
