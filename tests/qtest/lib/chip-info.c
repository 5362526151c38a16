/*
 * The table of the chips, from their datasheets.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chip-info.h"

static const SioChipInfo chips[] = {
    {
        .name = "pc87334",
        .device = "pc87334",
        .chip = SIO_PC87334,
        .features = SIO_HAS_CONFIG | SIO_HAS_IDE | SIO_HAS_FOUR_DRIVES |
                    SIO_HAS_SCAN | SIO_HAS_PS2_MODES,
        .config_port = 0x398,
        .data_writes = 2,
    },
    {
        .name = "fdc37c669",
        .device = "fdc37c669",
        .chip = SIO_FDC37C669,
        .features = SIO_HAS_CONFIG | SIO_HAS_IDE | SIO_HAS_FOUR_DRIVES |
                    SIO_HAS_PS2_MODES,
        .config_port = 0x3f0,
        .key_writes = 2,
        .data_writes = 1,
    },
    {
        .name = "lpc47n227",
        .device = "lpc47n227",
        .chip = SIO_LPC47N227,
        .features = SIO_HAS_CONFIG | SIO_HAS_PS2_MODES,
        .config_port = 0x2e,
        .key_writes = 1,
        .data_writes = 1,
    },
    {
        .name = "pc8477b",
        .device = "pc8477b",
        .chip = SIO_PC8477B,
        .features = SIO_HAS_IOBASE | SIO_HAS_FOUR_DRIVES | SIO_HAS_SCAN |
                    SIO_HAS_PS2_MODES,
    },
    {
        .name = "i82078-64",
        .device = "i82078,package=64",
        .chip = SIO_I82078_64,
        .features = SIO_HAS_IOBASE | SIO_HAS_FOUR_DRIVES | SIO_HAS_SCAN |
                    SIO_HAS_PS2_MODES,
    },
    {
        .name = "i82078-44",
        .device = "i82078,package=44",
        .chip = SIO_I82078_44,
        .features = SIO_HAS_IOBASE | SIO_HAS_SCAN,
    },
};

const SioChipInfo *sio_chip_info(SioChip chip)
{
    for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
        if (chips[i].chip == chip) {
            return &chips[i];
        }
    }
    g_assert_not_reached();
}

bool sio_chip_has(SioChip chip, unsigned features)
{
    return (sio_chip_info(chip)->features & features) == features;
}

unsigned sio_chips_with(unsigned features)
{
    unsigned found = 0;

    for (size_t i = 0; i < ARRAY_SIZE(chips); i++) {
        if (sio_chip_has(chips[i].chip, features)) {
            found |= chips[i].chip;
        }
    }
    return found;
}
