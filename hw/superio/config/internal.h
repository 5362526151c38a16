/*
 * What the configuration function's files call in each other.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CONFIG_INTERNAL_H
#define HW_SUPERIO_CONFIG_INTERNAL_H

#include "hw/superio/config.h"

/* A guest that has done nothing for this long is not going to finish. */
#define SILENCE_NS NANOSECONDS_PER_SECOND

/* other-ports.c */
void sio_other_ports_init(SioConfig *s);
void sio_other_ports_reset(SioConfig *s);

#endif
