/*
 * Diskette parameter tables: the ROM's own, and the one that INT 1Eh names.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef TABLES_H
#define TABLES_H

#include "x86.h"

/* The values are those of the controller's CCR. */
typedef enum Rate {
    RATE_500K,
    RATE_300K,
    RATE_250K,
    RATE_1M,
} Rate;

/* The values are those of CMOS. */
typedef enum DriveType {
    DRIVE_NONE,
    DRIVE_360,
    DRIVE_120,
    DRIVE_720,
    DRIVE_144,
    DRIVE_288,
} DriveType;

typedef struct ParameterTable {
    uint8_t specify[2];
    uint8_t motor_off_ticks;
    uint8_t size_code; /* N */
    uint8_t sectors;   /* EOT, and a format's SC */
    uint8_t gap;
    uint8_t data_length; /* DTL */
    uint8_t format_gap;
    uint8_t filler;
    uint8_t head_settle_ms;
    uint8_t motor_start_eighths; /* of a second */
} ParameterTable;

/* A table as the AT's later BIOSes have it, with two more bytes. */
typedef struct DiskFormat {
    ParameterTable table;
    uint8_t last_cylinder;
    uint8_t rate; /* in bits 7-6, for a drive that turns at 300 rpm */
} DiskFormat;

/* The largest standard disk of a drive. */
const DiskFormat *format_of_drive(DriveType type);

/* The format that has so many 512-byte sectors on a track, or NULL. */
const DiskFormat *format_with(unsigned sectors, bool forty_cylinders);

/*
 * Copies the table that INT 1Eh names, or a standard one if that has been
 * overwritten. Returns whether it is a table that a program has supplied.
 */
bool load_current_table(ParameterTable *table);

#endif
