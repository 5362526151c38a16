/*
 * An input of the device fuzzer: a list of steps, all of one size.
 *
 * Any bytes are a valid input. The kept findings depend on this encoding, so
 * a new operation goes at the end.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_FUZZ_STEP_H
#define SUPERIO_FUZZ_STEP_H

/* After each operation, its arguments. A "slot" is a function of the chip. */
typedef enum Op {
    OP_OUT,        /* slot offset width repeats pause count byte... */
    OP_IN,         /* slot offset width repeats pause */
    OP_CONFIG,     /* index keep flip: becomes (old & keep) ^ flip */
    OP_FDC_SEND,   /* count byte... */
    OP_FDC_RESEND, /* count first victim flip: bytes of the last result */
    OP_FDC_MOVE,   /* low high pause: so many data or result bytes */
    OP_FDC_WAIT,   /* timers: until the controller has nothing to do */
    OP_DMA,        /* channel mode page low high count-low count-high */
    OP_IDS,        /* C H R N dC dH dR dN: fills the buffer */
    OP_CLOCK,      /* mantissa exponent late */
    OP_TIMERS,     /* count */
    OP_HOST_TIME,  /* lets a millisecond of real time pass */
    OP_BUSY_HOST,  /* on: the models take the clock for the host's */
    OP_DISK,       /* unit image read-only */
    OP_PEER_SEND,  /* peer repeats count byte... */
    OP_PEER_STATE, /* peer room event lines */
    OP_PROPERTY,   /* knob device value... */
    OP_INSPECT,    /* device */
    OP_RESET,      /* of the machine */
    OP_MIGRATE,    /* saves, and loads at once */
    OP_SNAPSHOT,   /* restore: takes one, or goes back to it */
    OP_DAMAGE,     /* device field element how value[3] go-on */
    OP_HANDSHAKE,  /* repeats count is-data[2] byte...: to the parallel port */
    OP_ZIP_DISK,   /* insert failing */
    OP_COUNT,
} Op;

/* What OP_DAMAGE does to a field of the saved state. */
typedef enum Damage {
    DAMAGE_SET,  /* to a small number */
    DAMAGE_ADD,  /* a signed byte */
    DAMAGE_FLIP, /* one bit */
    DAMAGE_EDGE, /* to a power of two, give or take, or minus that */
    DAMAGE_COUNT,
} Damage;

#define STEP_ARGS 15
#define MAX_STEPS 128

/* In an offset: 400h further on, where the ECP registers are. */
#define OFFSET_HIGH 0x80

/* The 64 KiB pages that DMA is aimed at. */
#define PAGE_BUFFER 0x02
#define PAGE_VIDEO 0x0a
#define PAGE_PORTS 0x0d /* the fuzzer maps the I/O space there */

#define DISK_UNITS 2
#define PEERS 4

typedef struct Step {
    uint8_t op;
    uint8_t arg[STEP_ARGS];
} Step;

/* Of OP_HANDSHAKE. Each goes to the data or the control register. */
#define HANDSHAKE_BYTES 11

/* The parallel peripherals that need a driver of their own. */
typedef enum Peripheral {
    PERIPHERAL_OTHER,
    PERIPHERAL_ZIP_PPA,
    PERIPHERAL_ZIP_IMM,
    PERIPHERAL_DAC,
} Peripheral;

/* What a generated input may hold. */
typedef struct Menu {
    bool superio; /* more than a floppy controller */
    bool damage;
    Peripheral peripheral;
} Menu;

/* Appends the steps of one thing that a driver or a user might do. */
void generate_phrase(GArray *steps, GRand *rand, const Menu *menu);

/* Appends a whole input. */
void generate_input(GArray *steps, GRand *rand, const Menu *menu);

#endif
