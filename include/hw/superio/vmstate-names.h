/*
 * VMState fields whose name in a saved state differs from their name in C.
 *
 * A saved state describes its fields by name, and tools such as QEMU's
 * vmstate-static-checker.py compare them, so those names must not change.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_VMSTATE_NAMES_H
#define HW_SUPERIO_VMSTATE_NAMES_H

#include "migration/vmstate.h"

#define VMSTATE_SIO_SINGLE_AS(_name, _field, _state, _info, _type) \
    {                                                              \
        .name = (_name), .size = sizeof(_type), .info = &(_info),  \
        .flags = VMS_SINGLE,                                       \
        .offset = vmstate_offset_value(_state, _field, _type),     \
    }

#define VMSTATE_SIO_BOOL_AS(_name, _field, _state) \
    VMSTATE_SIO_SINGLE_AS(_name, _field, _state, vmstate_info_bool, bool)
#define VMSTATE_SIO_UINT8_AS(_name, _field, _state) \
    VMSTATE_SIO_SINGLE_AS(_name, _field, _state, vmstate_info_uint8, uint8_t)
#define VMSTATE_SIO_INT64_AS(_name, _field, _state) \
    VMSTATE_SIO_SINGLE_AS(_name, _field, _state, vmstate_info_int64, int64_t)

#endif
