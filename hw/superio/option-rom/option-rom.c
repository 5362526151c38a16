/*
 * Gives the option ROM to the firmware.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/nvram/fw_cfg.h"
#include "hw/superio/compat.h"
#include "hw/superio/option-rom.h"
#include "qapi/error.h"

/* SeaBIOS runs every file in this directory. */
#define FILE_NAME "genroms/superio.bin"

/* The bytes of the header that pc-bios/superio/entry.S leaves to us. */
#define CHECKSUM_OFFSET 6
#define OPTIONS_OFFSET 7
#define OPTION_DSKCHG_INVERTED 0x01

static uint8_t image[] = {
#include "image.inc"
};

static void fill_in_header(bool dskchg_inverted)
{
    uint8_t sum = 0;

    image[OPTIONS_OFFSET] = dskchg_inverted ? OPTION_DSKCHG_INVERTED : 0;
    for (size_t i = 0; i < sizeof(image); i++) {
        sum += image[i];
    }
    image[CHECKSUM_OFFSET] -= sum;
}

bool sio_option_rom_offer(bool dskchg_inverted, void (*fetched)(void *opaque),
                          void *opaque, Error **errp)
{
    FWCfgState *fw_cfg = fw_cfg_find();

    if (!fw_cfg) {
        error_setg(errp, "this machine has no fw_cfg device to give the "
                         "option ROM to the firmware; use option-rom=off");
        return false;
    }
    fill_in_header(dskchg_inverted);
    sio_fw_cfg_begin_device_files(fw_cfg);
    fw_cfg_add_file_callback(fw_cfg, FILE_NAME, fetched, NULL, opaque, image,
                             sizeof(image), true);
    sio_fw_cfg_end_device_files(fw_cfg);
    return true;
}
