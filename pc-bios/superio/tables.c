/*
 * Diskette parameter tables: the ROM's own, and the one that INT 1Eh names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bios-data.h"
#include "tables.h"

#define SPECIFY_NON_DMA 0x01
#define USUAL_HEAD_LOAD_BITS 0x3e
#define MAX_SIZE_CODE 7
#define MOTOR_OFF_TICKS 37
#define FIRST_ROM_SEGMENT 0xc000

#define FORMAT(step_rate, sectors, gap, format_gap, cylinders, rate) \
    {                                                                \
        { { step_rate << 4 | 0x0f, 0x02 },                           \
          MOTOR_OFF_TICKS,                                           \
          2,                                                         \
          sectors,                                                   \
          gap,                                                       \
          0xff,                                                      \
          format_gap,                                                \
          0xf6,                                                      \
          15,                                                        \
          8 },                                                       \
            cylinders - 1, rate << MEDIA_RATE_SHIFT                  \
    }

/* The standard ones have the numbers of the drives that they belong to. */
/* clang-format off */
static const DiskFormat formats[] = {
    /*                        SRT  EOT  GPL   gap 3 */
    [DRIVE_360 - 1] = FORMAT(0xd,  9, 0x2a, 0x50, 40, RATE_250K),
    [DRIVE_120 - 1] = FORMAT(0xd, 15, 0x1b, 0x54, 80, RATE_500K),
    [DRIVE_720 - 1] = FORMAT(0xd,  9, 0x2a, 0x50, 80, RATE_250K),
    [DRIVE_144 - 1] = FORMAT(0xd, 18, 0x1b, 0x6c, 80, RATE_500K),
    [DRIVE_288 - 1] = FORMAT(0xa, 36, 0x1b, 0x53, 80, RATE_1M),
                      FORMAT(0xd,  8, 0x2a, 0x50, 40, RATE_250K), /* 320K */
                      FORMAT(0xd, 10, 0x0c, 0x2e, 40, RATE_250K), /* 400K */
                      FORMAT(0xd,  8, 0x2a, 0x50, 80, RATE_250K), /* 640K */
                      FORMAT(0xd, 10, 0x0c, 0x2e, 80, RATE_250K), /* 800K */
                      FORMAT(0xd, 20, 0x1b, 0x2a, 80, RATE_500K), /* 1.6M */
                      FORMAT(0xd, 21, 0x08, 0x08, 80, RATE_500K), /* DMF */
};
/* clang-format on */

const DiskFormat *format_of_drive(DriveType type)
{
    return &formats[(type >= DRIVE_360 && type <= DRIVE_288 ? type :
                                                              DRIVE_144) -
                    1];
}

const DiskFormat *format_with(unsigned sectors, bool forty_cylinders)
{
    for (unsigned i = 0; i < ARRAY_SIZE(formats); i++) {
        if (formats[i].table.sectors == sectors &&
            (formats[i].last_cylinder < 40) == forty_cylinders) {
            return &formats[i];
        }
    }
    return NULL;
}

/*
 * SeaBIOS ignores the table, so programs get away with loading their code over
 * it. An unusual sector size is believed only if the rest looks deliberate.
 */
static bool makes_sense(const ParameterTable *table)
{
    if (table->size_code > MAX_SIZE_CODE || table->sectors == 0) {
        return false;
    }
    if (table->size_code == 2) {
        return true;
    }
    return table->specify[0] != 0 && table->specify[1] != 0 &&
           (table->specify[1] & ~USUAL_HEAD_LOAD_BITS) == 0 &&
           (table->data_length == 0xff || table->data_length == 0x80);
}

bool load_current_table(ParameterTable *table)
{
    FarPointer source = ivt[VECTOR_DISKETTE_TABLE];

    for (unsigned i = 0; i < sizeof(*table); i++) {
        ((uint8_t *)table)[i] = *far_byte(source, i);
    }
    if (!makes_sense(table)) {
        *table = format_of_drive(DRIVE_144)->table;
        return false;
    }
    table->specify[1] &= ~SPECIFY_NON_DMA;
    if (table->motor_off_ticks == 0) {
        table->motor_off_ticks = MOTOR_OFF_TICKS;
    }
    return source.segment < FIRST_ROM_SEGMENT;
}
