/*
 * Enters the chip's floppy drives in the CMOS RAM.
 *
 * The machine looks only at its own controller when it does that. The bytes are
 * battery-backed, so whatever the guest has stored in them stays.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/board.h"
#include "hw/superio/floppy.h"

REG8(CMOS_FLOPPY, 0x10) /* the type of drive A in bits 7-4, and of B in 3-0 */
REG8(CMOS_EQUIPMENT, 0x14)
FIELD(CMOS_EQUIPMENT, FLOPPY, 0, 1)        /* there is a drive */
FIELD(CMOS_EQUIPMENT, MORE_FLOPPIES, 6, 2) /* the number of further drives */
REG8(CMOS_CHECKSUM, 0x2e) /* the sum of bytes 10h to 2Dh, high byte first */

#define CMOS_DRIVES 2

/* NULL if the machine has none. */
static Object *find_rtc(void)
{
    return object_resolve_path_type("", "mc146818rtc", NULL);
}

static uint8_t drive_types(BusState *cable)
{
    uint8_t types = 0;

    for (int unit = 0; unit < CMOS_DRIVES; unit++) {
        SioFloppy *drive = SIO_FLOPPY_BUS(cable)->drives[unit];

        types = types << 4 | (drive ? sio_floppy_type(drive) : 0);
    }
    return types;
}

static void count_drives(Object *rtc, uint8_t types)
{
    unsigned drives = !!(types & 0xf0) + !!(types & 0x0f);
    uint8_t equipment = sio_cmos_get(rtc, A_CMOS_EQUIPMENT);

    equipment = FIELD_DP8(equipment, CMOS_EQUIPMENT, FLOPPY, drives > 0);
    equipment = FIELD_DP8(equipment, CMOS_EQUIPMENT, MORE_FLOPPIES, drives > 1);
    sio_cmos_set(rtc, A_CMOS_EQUIPMENT, equipment);
}

/* QEMU stores no checksum, so a valid one is the guest's. */
static bool checksum_is_valid(Object *rtc)
{
    int sum = 0;

    for (int index = A_CMOS_FLOPPY; index < A_CMOS_CHECKSUM; index++) {
        sum += sio_cmos_get(rtc, index);
    }
    return sum == (sio_cmos_get(rtc, A_CMOS_CHECKSUM) << 8 |
                   sio_cmos_get(rtc, A_CMOS_CHECKSUM + 1));
}

static bool guest_owns_drive_types(const SioCmos *cmos, Object *rtc)
{
    return sio_cmos_get(rtc, A_CMOS_FLOPPY) != cmos->drive_types ||
           checksum_is_valid(rtc);
}

void sio_board_update_cmos(SioCmos *cmos, BusState *cable)
{
    Object *rtc = find_rtc();

    if (!rtc || (cmos->filled_in && guest_owns_drive_types(cmos, rtc))) {
        return;
    }
    cmos->drive_types = drive_types(cable);
    sio_cmos_set(rtc, A_CMOS_FLOPPY, cmos->drive_types);
    if (!cmos->filled_in) {
        count_drives(rtc, cmos->drive_types);
        cmos->filled_in = true;
    }
}
