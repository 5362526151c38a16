/*
 * The registers of the parallel port (PC87334 7.2 to 7.7).
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_REGISTERS_H
#define HW_SUPERIO_PARALLEL_REGISTERS_H

#include "hw/superio/compat.h"

/* clang-format off */
REG8(LPT_DATA, 0)
REG8(LPT_STATUS, 1)                     /* bits 7-3 are the status pins */
    FIELD(LPT_STATUS, TIMEOUT, 0, 1)    /* an EPP cycle got no answer */
    FIELD(LPT_STATUS, NIRQ, 2, 1)       /* 0: a pulse of /ACK is latched */
REG8(LPT_CONTROL, 2)
    FIELD(LPT_CONTROL, STROBE, 0, 1)    /* 1 pulls /STROBE low */
    FIELD(LPT_CONTROL, AUTOFD, 1, 1)    /* 1 pulls /AUTOFD low */
    FIELD(LPT_CONTROL, NINIT, 2, 1)     /* 0 pulls /INIT low */
    FIELD(LPT_CONTROL, SELECTIN, 3, 1)  /* 1 pulls /SELECTIN low */
    FIELD(LPT_CONTROL, IRQ_ENABLE, 4, 1) /* for /ACK */
    FIELD(LPT_CONTROL, REVERSE, 5, 1)   /* the direction bit: 1 is input */
    FIELD(LPT_CONTROL, PINS, 0, 4)      /* the four pins' bits together */
    FIELD(LPT_CONTROL, STORED, 0, 6)    /* all but the reserved bits */
REG8(EPP_ADDRESS, 3)
REG8(EPP_DATA, 4)                       /* and the three ports after it */
REG8(ECP_FIFO, 0x400)                   /* CNFGA in ECR mode 111 */
REG8(CNFGB, 0x401)                      /* Configuration Register B */
    FIELD(CNFGB, IRQ_LEVEL, 6, 1)       /* the level of the interrupt pin */
REG8(ECR, 0x402)                        /* Extended Control Register */
    FIELD(ECR, EMPTY, 0, 1)             /* the FIFO is; read-only */
    FIELD(ECR, FULL, 1, 1)
    FIELD(ECR, SERVICE, 2, 1)           /* 1 stops DMA and FIFO interrupts */
    FIELD(ECR, DMA_ENABLE, 3, 1)
    FIELD(ECR, ERROR_MASK, 4, 1)        /* 1 masks the interrupt from /ERROR */
    FIELD(ECR, MODE, 5, 3)              /* an EcrMode */
/* clang-format on */

#define EPP_PORTS 5
#define ECP_PORTS 3

typedef enum EcrMode {
    ECR_STANDARD, /* 000: output only */
    ECR_PS2,      /* 001: bidirectional */
    ECR_FIFO,     /* 010: the port strobes the FIFO out, as to any printer */
    ECR_ECP,      /* 011: the port runs the ECP handshake */
    ECR_EPP,      /* 100: only on a port that has both ECP and EPP */
    ECR_RESERVED,
    ECR_TEST,   /* 110: the FIFO is cut off from the pins */
    ECR_CONFIG, /* 111: CNFGA and CNFGB can be read */
} EcrMode;

#endif
