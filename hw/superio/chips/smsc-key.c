/*
 * How SMSC's chips enter and leave configuration mode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "smsc.h"

bool sio_smsc_key_continues(SioConfig *s, SioConfigPort port, uint8_t value)
{
    SioFunction *fn = &s->parent_obj;
    const char *section = s->variant->access_section;

    if (port == SIO_CONFIG_INDEX_PORT && value == SMSC_KEY_ENTER) {
        return true;
    }

    if (s->keys_seen) {
        sio_misuse(fn, section,
                   "the key was broken by %02Xh after one 55h, where two in "
                   "succession are needed; the registers stay closed",
                   value);
    } else if (port == SIO_CONFIG_DATA_PORT) {
        sio_misuse(fn, section,
                   "%02Xh written to the data port without the key; ignored",
                   value);
    } else if (value != SMSC_KEY_EXIT) {
        sio_misuse(fn, section,
                   "%02Xh written to the index port is not the key, 55h; the "
                   "registers stay closed",
                   value);
    }
    return false;
}

bool sio_smsc_key_exits(const SioConfig *s, SioConfigPort port, uint8_t value)
{
    return port == SIO_CONFIG_INDEX_PORT && value == SMSC_KEY_EXIT;
}
