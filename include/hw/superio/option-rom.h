/*
 * The option ROM with the diskette and printer services of a period BIOS.
 *
 * Its source is in pc-bios/superio.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_OPTION_ROM_H
#define HW_SUPERIO_OPTION_ROM_H

/*
 * Offers the ROM to the firmware, through fw_cfg. Call it at most once, when
 * the machine is complete. @fetched is called each time that the firmware
 * loads the ROM, which SeaBIOS does during POST and other firmware never does.
 *
 * @dskchg_inverted says that DIR bit 7 is active low, as in Model 30 mode.
 *
 * The file is no RAM block, so it adds nothing to a migration stream.
 */
bool sio_option_rom_offer(bool dskchg_inverted, void (*fetched)(void *opaque),
                          void *opaque, Error **errp);

#endif
