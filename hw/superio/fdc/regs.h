/*
 * The floppy controller's registers, status bytes and command parameters.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_REGS_H
#define HW_SUPERIO_FDC_REGS_H

#include "hw/superio/compat.h"

/* clang-format off */

/* Status Registers A and B have one layout in PS/2 mode and one in Model 30 */
REG8(SRA, 0)
    FIELD(SRA, DIR, 0, 1)
    FIELD(SRA, WP, 1, 1)
    FIELD(SRA, INDEX, 2, 1)
    FIELD(SRA, HDSEL, 3, 1)
    FIELD(SRA, TRK0, 4, 1)
    FIELD(SRA, STEP, 5, 1)
    FIELD(SRA, NDRV2, 6, 1)         /* PS/2 */
    FIELD(SRA, DRQ, 6, 1)           /* Model 30 */
    FIELD(SRA, IRQ, 7, 1)
REG8(SRB, 1)
    FIELD(SRB, WGATE, 2, 1)
    FIELD(SRB, RDATA, 3, 1)
    FIELD(SRB, WDATA, 4, 1)
    FIELD(SRB, MTR, 0, 2)           /* PS/2 */
    FIELD(SRB, SEL0, 5, 1)
    FIELD(SRB, ONES, 6, 2)
    FIELD(SRB, NDS23, 0, 2)         /* Model 30 */
    FIELD(SRB, NDS01, 5, 2)
    FIELD(SRB, NDRV2, 7, 1)
    FIELD(SRB, IDLE, 0, 1)          /* AT mode, with enhanced registers */
    FIELD(SRB, PD, 1, 1)
    FIELD(SRB, IDLEMSK, 2, 1)
REG8(DOR, 2)                        /* Digital Output Register */
    FIELD(DOR, DRIVE_SEL, 0, 2)
    FIELD(DOR, NRESET, 2, 1)        /* 0 holds the controller in reset */
    FIELD(DOR, DMAEN, 3, 1)
    FIELD(DOR, MTR, 4, 4)
REG8(TDR, 3)                        /* Tape Drive Register */
    FIELD(TDR, TAPE_SEL, 0, 2)
    FIELD(TDR, EXCHANGE, 2, 2)      /* also called BOOTSEL, and boot drive */
    FIELD(TDR, DRIVE_ID, 4, 2)
    FIELD(TDR, NVALID, 5, 1)
    FIELD(TDR, MEDIUM, 6, 2)
REG8(MSR, 4)                        /* Main Status Register */
    FIELD(MSR, SEEKING, 0, 4)
    FIELD(MSR, BUSY, 4, 1)
    FIELD(MSR, NON_DMA, 5, 1)
    FIELD(MSR, DIO, 6, 1)
    FIELD(MSR, RQM, 7, 1)
REG8(DSR, 4)                        /* Data Rate Select Register */
    FIELD(DSR, DRATE, 0, 2)
    FIELD(DSR, PRECOMP, 2, 3)
    FIELD(DSR, PDOSC, 5, 1)
    FIELD(DSR, LOW_POWER, 6, 1)
    FIELD(DSR, RESET, 7, 1)
REG8(FIFO, 5)
REG8(DIR, 7)                        /* Digital Input Register */
    FIELD(DIR, LOW_DENSITY, 0, 1)   /* PS/2 */
    FIELD(DIR, PS2_DRATE, 1, 2)
    FIELD(DIR, ONES, 3, 4)
    FIELD(DIR, DRATE, 0, 2)         /* Model 30 */
    FIELD(DIR, NOPRE, 2, 1)
    FIELD(DIR, DMAEN, 3, 1)
    FIELD(DIR, IDLEMSK, 4, 1)       /* either, with PS2 STAT */
    FIELD(DIR, PD, 5, 1)
    FIELD(DIR, IDLE, 6, 1)
    FIELD(DIR, DSKCHG, 7, 1)
REG8(CCR, 7)                        /* Configuration Control Register */
    FIELD(CCR, DRATE, 0, 2)
    FIELD(CCR, NOPRE, 2, 1)
    FIELD(CCR, IDLEMSK, 4, 1)

/* The second byte of most commands, and the low bits of ST0 and ST3 */
FIELD(SELECT, UNIT, 0, 2)
FIELD(SELECT, HEAD, 2, 1)
FIELD(SELECT, IPS, 7, 1)            /* implied seek */
FIELD(SELECT, EC, 7, 1)             /* in Verify: count sectors */

FIELD(SPECIFY0, HUT, 0, 4)          /* National's motor-off time */
FIELD(SPECIFY0, SRT, 4, 4)
FIELD(SPECIFY1, NON_DMA, 0, 1)
FIELD(SPECIFY1, HLT, 1, 7)          /* National's motor-on time */

FIELD(CONFIGURE, THRESH, 0, 4)
FIELD(CONFIGURE, NO_POLL, 4, 1)
FIELD(CONFIGURE, NO_FIFO, 5, 1)
FIELD(CONFIGURE, EIS, 6, 1)

FIELD(PERPENDICULAR, GAP_WGATE, 0, 2)
FIELD(PERPENDICULAR, DRIVES, 2, 4)
FIELD(PERPENDICULAR, OW, 7, 1)
FIELD(PERPENDICULAR, LOCK, 7, 1)    /* in Dumpreg's copy */

/* National's Mode command */
FIELD(MODE0, ETR, 0, 1)
FIELD(MODE0, AUTO_SLEEP, 2, 1)
FIELD(MODE0, SLEEP_NOW, 3, 1)
FIELD(MODE0, IPS, 5, 1)
FIELD(MODE0, IAF, 6, 1)
FIELD(MODE0, TMR, 7, 1)
FIELD(MODE1, R255, 4, 1)
FIELD(MODE1, BST, 5, 1)
FIELD(MODE1, FRD, 6, 1)
FIELD(MODE1, FWR, 7, 1)
FIELD(MODE2, SETTLE, 0, 4)
FIELD(MODE2, WLD, 4, 1)

/* Intel's Powerdown Mode and Drive Specification commands */
FIELD(POWERDOWN, AUTO_PD, 0, 1)
FIELD(POWERDOWN, MIN_DLY, 1, 1)
FIELD(POWERDOWN, PS2_STAT, 3, 1)
FIELD(POWERDOWN, STATUS_PINS, 4, 1) /* 44PD EN */
FIELD(POWERDOWN, EREG_EN, 5, 1)
FIELD(DRIVE_SPEC, VALUE, 0, 5)
FIELD(DRIVE_SPEC, DRT, 2, 2)
FIELD(DRIVE_SPEC, DRIVE, 5, 2)
FIELD(DRIVE_SPEC, NRP, 6, 1)        /* in the last byte */
FIELD(DRIVE_SPEC, DN, 7, 1)

/* clang-format on */

/* Flags in an opcode */
enum {
    OPCODE_SK = 0x20,
    OPCODE_MFM = 0x40,
    OPCODE_MT = 0x80,
    OPCODE_INWARD = 0x40, /* Relative Seek */
    OPCODE_WRITE = 0x40,  /* Set Track */
    OPCODE_LOCK = 0x80,
    OPCODE_CLK48 = 0x80, /* Configure */
};

/* Where the parameters of a read, a write and a format are */
enum {
    ARG_OPCODE,
    ARG_SELECT,
    ARG_C,
    ARG_H,
    ARG_R,
    ARG_N,
    ARG_EOT,
    ARG_GPL,
    ARG_DTL, /* or Verify's count, or a scan's step */

    ARG_FORMAT_N = 2,
    ARG_FORMAT_SC,
    ARG_FORMAT_GPL,
    ARG_FORMAT_FILLER,
};

enum {
    ST0_EQUIPMENT_CHECK = 0x10,
    ST0_SEEK_END = 0x20,
    ST0_ABNORMAL = 0x40,
    ST0_INVALID = 0x80,
    ST0_READY_CHANGED = 0xc0,

    ST1_MISSING_MARK = 0x01,
    ST1_NOT_WRITABLE = 0x02,
    ST1_NO_DATA = 0x04,
    ST1_OVERRUN = 0x10,
    ST1_CRC = 0x20,
    ST1_END_OF_TRACK = 0x80,

    ST2_MISSING_DATA_MARK = 0x01,
    ST2_BAD_CYLINDER = 0x02,
    ST2_SCAN_NOT_MET = 0x04,
    ST2_SCAN_HIT = 0x08,
    ST2_WRONG_CYLINDER = 0x10,
    ST2_DATA_CRC = 0x20,
    ST2_CONTROL_MARK = 0x40,

    ST3_ONES = 0x28,
    ST3_TRACK0 = 0x10,
    ST3_WRITE_PROTECT = 0x40,
};

#endif
