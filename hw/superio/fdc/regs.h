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
    FIELD(SRA, DIR, 0, 1)           /* the step direction output */
    FIELD(SRA, WP, 1, 1)            /* the write protect input */
    FIELD(SRA, INDEX, 2, 1)         /* the index input */
    FIELD(SRA, HDSEL, 3, 1)         /* the head select output */
    FIELD(SRA, TRK0, 4, 1)          /* the track 0 input */
    FIELD(SRA, STEP, 5, 1)          /* the step output; latched in Model 30 */
    FIELD(SRA, NDRV2, 6, 1)         /* PS/2: 0 if there is a second drive */
    FIELD(SRA, DRQ, 6, 1)           /* Model 30: the DMA request */
    FIELD(SRA, IRQ, 7, 1)           /* an interrupt is pending */
REG8(SRB, 1)
    FIELD(SRB, WGATE, 2, 1)         /* the write gate output */
    FIELD(SRB, RDATA, 3, 1)         /* toggled or latched by read data */
    FIELD(SRB, WDATA, 4, 1)         /* likewise by write data */
    FIELD(SRB, MTR, 0, 2)           /* PS/2: motors 1 and 0 */
    FIELD(SRB, SEL0, 5, 1)          /* PS/2: bit 0 of the DOR */
    FIELD(SRB, ONES, 6, 2)          /* PS/2: always 1 */
    FIELD(SRB, NDS23, 0, 2)         /* Model 30: drive selects, active low */
    FIELD(SRB, NDS01, 5, 2)         /* likewise */
    FIELD(SRB, NDRV2, 7, 1)         /* Model 30: 0 if there is a second drive */
    FIELD(SRB, IDLE, 0, 1)          /* AT mode with EREG EN: it is idle */
    FIELD(SRB, PD, 1, 1)            /* likewise: it is in low power */
    FIELD(SRB, IDLEMSK, 2, 1)       /* likewise: masks the IDLE pin */
REG8(DOR, 2)                        /* Digital Output Register */
    FIELD(DOR, DRIVE_SEL, 0, 2)
    FIELD(DOR, NRESET, 2, 1)        /* 0 holds the controller in reset */
    FIELD(DOR, DMAEN, 3, 1)         /* enables the interrupt and DMA pins */
    FIELD(DOR, MTR, 4, 4)           /* a motor enable for each drive */
REG8(TDR, 3)                        /* Tape Drive Register */
    FIELD(TDR, TAPE_SEL, 0, 2)      /* the unit that is a tape drive */
    FIELD(TDR, EXCHANGE, 2, 2)      /* the unit exchanged with 0; BOOTSEL */
    FIELD(TDR, DRIVE_ID, 4, 2)      /* the selected drive's type */
    FIELD(TDR, NVALID, 5, 1)        /* 0 if MEDIUM is valid */
    FIELD(TDR, MEDIUM, 6, 2)        /* the media sense inputs */
REG8(MSR, 4)                        /* Main Status Register */
    FIELD(MSR, SEEKING, 0, 4)       /* a busy bit for each drive */
    FIELD(MSR, BUSY, 4, 1)          /* a command is in progress */
    FIELD(MSR, NON_DMA, 5, 1)       /* in a non-DMA execution phase */
    FIELD(MSR, DIO, 6, 1)           /* 1 if the next byte is to be read */
    FIELD(MSR, RQM, 7, 1)           /* the data register is ready */
REG8(DSR, 4)                        /* Data Rate Select Register */
    FIELD(DSR, DRATE, 0, 2)         /* 500, 300, 250 or 1000 kb/s */
    FIELD(DSR, PRECOMP, 2, 3)       /* the write precompensation delay */
    FIELD(DSR, PDOSC, 5, 1)         /* stops the oscillator */
    FIELD(DSR, LOW_POWER, 6, 1)     /* enters manual low power */
    FIELD(DSR, RESET, 7, 1)         /* a software reset that ends itself */
REG8(FIFO, 5)                       /* Data Register */
REG8(DIR, 7)                        /* Digital Input Register */
    FIELD(DIR, LOW_DENSITY, 0, 1)   /* PS/2: 250 or 300 kb/s */
    FIELD(DIR, PS2_DRATE, 1, 2)     /* PS/2: the DSR's DRATE */
    FIELD(DIR, ONES, 3, 4)          /* PS/2: always 1 */
    FIELD(DIR, DRATE, 0, 2)         /* Model 30: the DSR's DRATE */
    FIELD(DIR, NOPRE, 2, 1)         /* Model 30: the CCR's bit */
    FIELD(DIR, DMAEN, 3, 1)         /* Model 30: the DOR's bit */
    /* The next three need POWERDOWN.PS2_STAT, and PS/2 or Model 30 mode. */
    FIELD(DIR, IDLEMSK, 4, 1)       /* as in SRB */
    FIELD(DIR, PD, 5, 1)            /* likewise */
    FIELD(DIR, IDLE, 6, 1)          /* likewise */
    FIELD(DIR, DSKCHG, 7, 1)        /* the disk change input */
REG8(CCR, 7)                        /* Configuration Control Register */
    FIELD(CCR, DRATE, 0, 2)         /* the same bits as the DSR's */
    FIELD(CCR, NOPRE, 2, 1)         /* no precompensation; only stored */
    FIELD(CCR, IDLEMSK, 4, 1)       /* with PS2 STAT: masks the IDLE pin */

/* The second byte of most commands, and the low bits of ST0 and ST3 */
FIELD(SELECT, UNIT, 0, 2)
FIELD(SELECT, HEAD, 2, 1)
FIELD(SELECT, IPS, 7, 1)            /* National's implied seek */
FIELD(SELECT, EC, 7, 1)             /* in Verify: enables the sector count */

FIELD(SPECIFY0, HUT, 0, 4)          /* head unload time, or motor off time */
FIELD(SPECIFY0, SRT, 4, 4)          /* step time: 16 - SRT ms at 500 kb/s */
FIELD(SPECIFY1, NON_DMA, 0, 1)
FIELD(SPECIFY1, HLT, 1, 7)          /* head load time, or motor on time */

FIELD(CONFIGURE, THRESH, 0, 4)      /* the FIFO's threshold */
FIELD(CONFIGURE, NO_POLL, 4, 1)     /* disables drive polling */
FIELD(CONFIGURE, NO_FIFO, 5, 1)
FIELD(CONFIGURE, EIS, 6, 1)         /* enables implied seeks */

FIELD(PERPENDICULAR, GAP_WGATE, 0, 2) /* if not 0, the mode of all drives */
FIELD(PERPENDICULAR, DRIVES, 2, 4)  /* otherwise, a bit for each drive */
FIELD(PERPENDICULAR, OW, 7, 1)      /* overwrite: take DRIVES from this byte */
FIELD(PERPENDICULAR, LOCK, 7, 1)    /* in Dumpreg's copy */

/* National's Mode command */
FIELD(MODE0, ETR, 0, 1)             /* extended track range: 12-bit numbers */
FIELD(MODE0, AUTO_LOW_POWER, 2, 1)  /* LOW PWR = 01 */
FIELD(MODE0, MANUAL_LOW_POWER, 3, 1) /* LOW PWR = 10 */
FIELD(MODE0, IPS, 5, 1)             /* enables the commands' IPS bit */
FIELD(MODE0, IAF, 6, 1)             /* format with no index address field */
FIELD(MODE0, TMR, 7, 1)             /* selects the slower motor timers */
FIELD(MODE1, R255, 4, 1)            /* Recalibrate gives up after 255 steps */
FIELD(MODE1, BST, 5, 1)             /* disables burst mode */
FIELD(MODE1, FRD, 6, 1)             /* disables the FIFO for reads */
FIELD(MODE1, FWR, 7, 1)             /* disables the FIFO for writes */
FIELD(MODE2, SETTLE, 0, 4)          /* head settle time after an implied seek */
FIELD(MODE2, WLD, 4, 1)             /* disables FFh as a wildcard in scans */

/* Intel's Powerdown Mode and Drive Specification commands */
FIELD(POWERDOWN, AUTO_PD, 0, 1)     /* enables automatic low power */
FIELD(POWERDOWN, MIN_DLY, 1, 1)     /* the power-up timer is 500 ms, not 10 */
FIELD(POWERDOWN, PS2_STAT, 3, 1)    /* the DIR shows the power state */
FIELD(POWERDOWN, STATUS_PINS, 4, 1) /* 44PD EN: so do drive 1's pins */
FIELD(POWERDOWN, EREG_EN, 5, 1)     /* enables more bits in SRB and the TDR */
FIELD(DRIVE_SPEC, VALUE, 0, 5)      /* all that is stored for the drive */
FIELD(DRIVE_SPEC, DRT, 2, 2)        /* its data rate table */
FIELD(DRIVE_SPEC, DRIVE, 5, 2)
FIELD(DRIVE_SPEC, NRP, 6, 1)        /* in the last byte: no result phase */
FIELD(DRIVE_SPEC, DN, 7, 1)         /* done: this is the last byte */

/* clang-format on */

/* The bits of Configure's second parameter that are stored */
#define CONFIGURE_BITS 0x7f

/* The place of the opcode among a command's bytes */
#define ARG_OPCODE 0

/* Flags in an opcode */
enum {
    OPCODE_SK = 0x20, /* skip sectors with the other data mark */
    OPCODE_MFM = 0x40,
    OPCODE_MT = 0x80,     /* multi-track: go on from side 0 to side 1 */
    OPCODE_INWARD = 0x40, /* Relative Seek */
    OPCODE_WRITE = 0x40,  /* Set Track */
    OPCODE_LOCK = 0x80,
    OPCODE_CLK48 = 0x80, /* Configure */
};

/* The status bytes of a result */
enum {
    ST0_EQUIPMENT_CHECK = 0x10, /* a seek missed, or ran into, track 0 */
    ST0_SEEK_END = 0x20,
    ST0_ABNORMAL = 0x40,
    ST0_INVALID = 0x80,
    ST0_READY_CHANGED = 0xc0, /* from drive polling */

    ST1_MISSING_MARK = 0x01,
    ST1_NOT_WRITABLE = 0x02,
    ST1_NO_DATA = 0x04, /* no ID matched */
    ST1_OVERRUN = 0x10,
    ST1_CRC = 0x20,
    ST1_END_OF_TRACK = 0x80, /* EOT came before terminal count */

    ST2_MISSING_DATA_MARK = 0x01,
    ST2_BAD_CYLINDER = 0x02, /* an ID has a C of FFh */
    ST2_SCAN_NOT_MET = 0x04,
    ST2_SCAN_HIT = 0x08,
    ST2_WRONG_CYLINDER = 0x10,
    ST2_DATA_CRC = 0x20,
    ST2_CONTROL_MARK = 0x40, /* a sector has the other data mark */

    ST3_ONES = 0x28,
    ST3_TRACK0 = 0x10,
    ST3_WRITE_PROTECT = 0x40,
};

#endif
