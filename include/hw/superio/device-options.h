/*
 * What the user's command line said about a device.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_DEVICE_OPTIONS_H
#define HW_SUPERIO_DEVICE_OPTIONS_H

/* Did @dev come from -device? */
bool sio_device_user_created(DeviceState *dev);

/*
 * The string that -device or else -global gave to the property @name of @dev,
 * or NULL. The property itself may have been changed by realize.
 */
const char *sio_device_option(DeviceState *dev, const char *name);

#endif
