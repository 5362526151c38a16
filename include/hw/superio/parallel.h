/*
 * The parallel port, as its chip sees it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_H
#define HW_SUPERIO_PARALLEL_H

#include "hw/superio/function.h"

/* Its named GPIO output "ack" is high while the /ACK input is low. */
#define TYPE_SIO_PARALLEL "superio-parallel"
OBJECT_DECLARE_SIMPLE_TYPE(SioParallel, SIO_PARALLEL)

/* What sets one chip's port apart from the others. */
typedef struct SioParallelVariant SioParallelVariant;

extern const SioParallelVariant sio_parallel_pc87334;
extern const SioParallelVariant sio_parallel_fdc37c669;
extern const SioParallelVariant sio_parallel_lpc47n227;

typedef enum SioParallelMode {
    SIO_PARALLEL_PRINTER, /* output only */
    SIO_PARALLEL_BIDIRECTIONAL,
    SIO_PARALLEL_EPP,
    SIO_PARALLEL_ECP,
    SIO_PARALLEL_ECP_EPP,
} SioParallelMode;

typedef enum SioParallelPins {
    SIO_PARALLEL_PINS_PORT,
    SIO_PARALLEL_PINS_FLOATING, /* outputs float and inputs are blocked */
    SIO_PARALLEL_PINS_FLOPPY,   /* the connector carries a drive cable */
} SioParallelPins;

/* What the chip's configuration registers ask of the port. */
typedef struct SioParallelConfig {
    SioParallelMode mode;
    SioParallelPins pins;
    bool powered;     /* the variant says what an unpowered port does */
    bool ecp_clocked; /* false: the ECP logic is frozen */

    bool epp_unaligned;        /* the base leaves no room for offsets 3 to 7 */
    bool epp_1_9;              /* else EPP 1.7 */
    bool epp_manual_direction; /* control bit 5 decides, not the access */
    bool epp_timeout_irq;      /* a cycle that gets no answer interrupts */
    bool epp_timeout_read_clears; /* else writing 1 to the bit does */

    bool irq_level; /* EPP and ECP latch /ACK as bidirectional mode does */
    bool irq_inverted;
    bool irq_open_drain;

    uint8_t fifo_threshold; /* the register's field, where the chip has one */
    uint8_t cnfga;          /* what ECP's two configuration registers read */
    uint8_t cnfgb;          /* without bit 6, the level of the IRQ */
} SioParallelConfig;

/* Before realize. */
void sio_parallel_set_variant(SioParallel *s,
                              const SioParallelVariant *variant);

/* After realize, at any time, and often with nothing changed. */
void sio_parallel_configure(SioParallel *s, const SioParallelConfig *config,
                            SioCause cause);

/* How far the guest has come in sending a byte to a printer. */
typedef enum SioPrintStep {
    SIO_PRINT_IDLE,
    SIO_PRINT_DATA_WRITTEN,
    SIO_PRINT_STROBE_SET,
} SioPrintStep;

/*
 * Follows the writes to a port that cannot print. Returns whether this one, at
 * @offset from the base, ends the strobe of a byte. Probes send no whole pulse.
 */
bool sio_parallel_follow_print(SioPrintStep *step, unsigned offset,
                               uint8_t value);

/* Has the user plugged a peripheral into the connector? */
bool sio_parallel_occupied(SioParallel *s);

/*
 * Plugs a peripheral for @chr into the empty connector: a cable to the host's
 * port if @chr is one, or else a printer. Call it between realize and the first
 * reset.
 */
bool sio_parallel_attach(SioParallel *s, Chardev *chr, Error **errp);

#endif
