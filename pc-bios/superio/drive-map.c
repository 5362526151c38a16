/*
 * Which of our drives a drive number of INT 13h stands for.
 *
 * SeaBIOS numbers the drives after the ROMs have run, in the boot order. A RAM
 * disk from fw_cfg takes a number among them, and an El Torito image takes
 * number 0 for as long as it is emulated. No call reports the outcome. So we
 * have SeaBIOS seek on the drive once, and see which unit it moves.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "drive-map.h"

#define INT13_VERIFY_ONE_SECTOR 0x0401
#define INT13_GET_PARAMETERS 0x0800
#define CYLINDER_0_SECTOR_1 0x0001

/* Our two, a RAM disk and a CD's image. */
#define MAX_NUMBERS 4

static struct {
    bool known;
    Drive *drive;
} map[MAX_NUMBERS];

/* Returns DX. */
static uint16_t call_seabios(uint16_t ax, uint16_t cx, uint16_t dx)
{
    __asm__ volatile("pushw %%es\n"
                     "pushfw\n"
                     "lcallw *%%cs:next_int13\n"
                     "popw %%es"
                     : "+a"(ax), "+c"(cx), "+d"(dx)
                     :
                     : "ebx", "edi", "cc", "memory");
    return dx;
}

/*
 * SeaBIOS's Verify only seeks, if the data area says that the disk is known,
 * and then notes the new position there. On other drives it does nothing.
 */
static Drive *probe(unsigned number)
{
    uint8_t media_states[UNITS];
    Drive *found = NULL;

    bda.calibrated = (1u << UNITS) - 1;
    for (unsigned unit = 0; unit < UNITS; unit++) {
        media_states[unit] = bda.media_state[unit];
        bda.media_state[unit] = MEDIA_ESTABLISHED;
        bda.head_position[unit] = 1;
    }
    call_seabios(INT13_VERIFY_ONE_SECTOR, CYLINDER_0_SECTOR_1, number);

    bda.calibrated = 0;
    for (unsigned unit = 0; unit < UNITS; unit++) {
        bda.media_state[unit] = media_states[unit];
        if (bda.head_position[unit] == 0) {
            found = &drives[unit];
        }
        bda.head_position[unit] = 0;
    }
    if (found) {
        /* If the seek had to step, it has reset the change line. */
        bda.media_state[found->unit] = 0;
    }
    return found;
}

Drive *drive_map_find(unsigned number)
{
    if (number >= MAX_NUMBERS) {
        return NULL;
    }
    if (!map[number].known) {
        map[number].drive = probe(number);
        map[number].known = true;
    }
    return map[number].drive;
}

/* What runs next is another program, which may not know the change line. */
void drive_map_forget(void)
{
    for (unsigned number = 0; number < MAX_NUMBERS; number++) {
        map[number].known = false;
    }
    for (unsigned unit = 0; unit < UNITS; unit++) {
        drives[unit] = (Drive){ .unit = unit, .type = drives[unit].type };
    }
}

unsigned drive_map_count(unsigned any_number)
{
    return call_seabios(INT13_GET_PARAMETERS, 0, any_number) & 0xff;
}
