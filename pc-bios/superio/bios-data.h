/*
 * The interrupt vectors and the BIOS data area, as IBM documents them.
 *
 * DOS and disk utilities read and write the diskette bytes too.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef BIOS_DATA_H
#define BIOS_DATA_H

#include <stddef.h>
#include "x86.h"

/* The data area, like CMOS, has room for two drives. */
#define UNITS 2

typedef struct __attribute__((packed)) BiosData {
    uint16_t serial_ports[4];
    uint16_t printer_ports[3];
    uint8_t unused_0e[0x30];
    uint8_t calibrated; /* a bit for each unit, and IRQ_SEEN */
    uint8_t motor_status;
    uint8_t motor_ticks; /* until the motors stop */
    uint8_t diskette_status;
    uint8_t fdc_result[7];
    uint8_t unused_49[0x23];
    uint16_t ticks; /* the low half of the time of day */
    uint8_t unused_6e[0x0a];
    uint8_t printer_timeouts[3]; /* in seconds */
    uint8_t unused_7b[0x10];
    uint8_t last_rate; /* in bits 7-6 */
    uint8_t unused_8c[4];
    uint8_t media_state[UNITS];
    uint8_t unused_92[2];
    uint8_t head_position[UNITS]; /* in steps from track 0 */
} BiosData;

_Static_assert(offsetof(BiosData, calibrated) == 0x3e &&
                   offsetof(BiosData, ticks) == 0x6c &&
                   offsetof(BiosData, head_position) == 0x94,
               "the fields are where IBM has them");

/* calibrated */
#define IRQ_SEEN 0x80

/* motor_status has a bit for each motor, below these. */
#define MOTOR_STATUS_UNIT_SHIFT 4
#define MOTOR_STATUS_WRITING 0x80

/* media_state */
#define MEDIA_RATE_SHIFT 6
#define MEDIA_DOUBLE_STEP 0x20
#define MEDIA_ESTABLISHED 0x10
#define MEDIA_360_IN_360 0x03
#define MEDIA_360_IN_120 0x04
#define MEDIA_120_IN_120 0x05
#define MEDIA_OTHER 0x07

/* diskette_status, and AH after INT 13h */
typedef enum Status {
    STATUS_OK = 0x00,
    STATUS_BAD_CALL = 0x01,
    STATUS_NO_ADDRESS_MARK = 0x02,
    STATUS_WRITE_PROTECTED = 0x03,
    STATUS_SECTOR_NOT_FOUND = 0x04,
    STATUS_DISK_CHANGED = 0x06,
    STATUS_OVERRUN = 0x08,
    STATUS_DMA_BOUNDARY = 0x09,
    STATUS_UNSUPPORTED_MEDIA = 0x0c,
    STATUS_CRC_ERROR = 0x10,
    STATUS_CONTROLLER_FAILED = 0x20,
    STATUS_SEEK_FAILED = 0x40,
    STATUS_TIMEOUT = 0x80,
} Status;

/* This vector points at data: the diskette parameter table. */
#define VECTOR_DISKETTE_TABLE 0x1e

extern volatile __seg_gs FarPointer ivt[256];
extern volatile __seg_gs BiosData bda;

#endif
