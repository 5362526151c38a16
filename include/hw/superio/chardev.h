/*
 * What we need to know about a chardev that its frontend API does not tell.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHARDEV_H
#define HW_SUPERIO_CHARDEV_H

#include "hw/superio/compat.h"

/* Is the backend of @fe, behind any multiplexer, of the QOM type @type? */
bool sio_chardev_is(const CharBackend *fe, const char *type);

/* Does record/replay log the writes of @fe? */
bool sio_chardev_is_recorded(const CharBackend *fe);

/* Does the backend, or a multiplexer in front of it, have a log file? */
bool sio_chardev_has_log(const CharBackend *fe);

/* Does a multiplexer in front of the backend stamp each line with the time? */
bool sio_chardev_has_timestamps(const CharBackend *fe);

/* Does a multiplexer join @fe with another frontend that is no monitor? */
bool sio_chardev_is_shared(const CharBackend *fe);

/*
 * Sets @ready to those of the conditions in @wanted that hold now. Returns
 * false if the backend cannot be polled.
 */
bool sio_chardev_poll(const CharBackend *fe, GIOCondition wanted,
                      GIOCondition *ready);

/* A chardev that has been taken from one device, to be given to another. */
typedef struct SioReleasedChardev {
    Chardev *chr; /* NULL if there is none */
    int mux_tag;  /* the device's place in the order of Ctrl-A c */
} SioReleasedChardev;

/* Disconnects the frontend behind the "chardev" property of @dev. */
SioReleasedChardev sio_chardev_release(DeviceState *dev);

/*
 * Before QEMU 9.2 a multiplexer never reuses the tag of a frontend that has
 * left, and Ctrl-A c would stop at it. Attach the new frontend between these
 * two calls, and it takes that tag. Give the second the result of the first.
 */
int sio_chardev_begin_reattach(SioReleasedChardev released);
void sio_chardev_end_reattach(SioReleasedChardev released, int next_tag);

#endif
