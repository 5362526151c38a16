/*
 * The parallel port's state, and what can be read straight from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_STATE_H
#define HW_SUPERIO_PARALLEL_STATE_H

#include "hw/superio/parallel-bus.h"
#include "hw/superio/parallel.h"
#include "qemu/fifo8.h"
#include "registers.h"

#define ECP_FIFO_SIZE 16

/* The step of the port's own handshake. Saved states hold these numbers. */
typedef enum EcpCycle {
    CYCLE_IDLE,

    /* Sending, in ECR mode 010 or 011 */
    CYCLE_SETUP,  /* the byte is on the data pins */
    CYCLE_STROBE, /* /STROBE is low */
    CYCLE_HOLD,   /* /STROBE is high again, and the byte is still there */

    /* Receiving, in ECR mode 011 */
    CYCLE_REQUEST, /* /AUTOFD is low, until /ACK falls */
    CYCLE_ACCEPT,  /* /AUTOFD is high, until /ACK rises */

    CYCLE_STATES
} EcpCycle;

/* What a port does while its power bit is clear. */
typedef enum ParallelUnpowered {
    UNPOWERED_WORKS,    /* it needs no clock */
    UNPOWERED_ISOLATED, /* registers work; pins, IRQ and DMA do not */
    UNPOWERED_DEAD,     /* reads give FFh, and writes are lost */
} ParallelUnpowered;

/* Where the datasheet states each rule that a guest can break. */
typedef struct ParallelSections {
    const char *enabling; /* NULL if it has no rules for that */
    const char *epp_1_7;
    const char *epp_1_9;
    const char *ecp_registers;
    const char *ecp_switching;
    const char *ecp_entry;
    const char *ecp_fifo;
    const char *ecp_dma;
} ParallelSections;

struct SioParallelVariant {
    ParallelUnpowered unpowered;
    uint8_t status_reserved_bits;  /* what bits 2-0 read, where not in use */
    uint8_t control_reserved_bits; /* what bits 7-6 read */
    bool spp_direction_reads_1;    /* control bit 5, outside EPP and ECP */

    /*
     * While the connector carries a floppy cable, the port has no IRQ or DMA,
     * and its control register reads as if nothing were plugged in.
     */
    bool floppy_mode_disables_port;

    bool latches_ack;          /* in status bit 2, and as a level interrupt */
    bool shares_irq;           /* EPP and ECP only pulse the interrupt line */
    bool epp_irq_at_ack_start; /* not at the end of the pulse */
    bool epp_checks_direction; /* an access against the bit runs no cycle */
    bool epp_enable_clears_timeout;
    bool ecr_clears_direction;     /* in modes 000 and 010 */
    bool ecr_blocks_direct_change; /* between two modes above 001 */
    bool ecr_has_epp_mode;         /* mode 100 is not reserved */
    bool error_irq_in_any_mode;    /* /ERROR interrupts outside mode 011 too */
    uint8_t fixed_threshold;       /* of the FIFO; 0 if it is configurable */
    ParallelSections sections;
};

struct SioParallel {
    SioFunction parent_obj;

    const SioParallelVariant *variant;
    SioParallelConfig config;
    SioParallelBus bus;
    MemoryRegion spp_ports;
    MemoryRegion epp_ports;
    MemoryRegion ecp_ports;
    qemu_irq ack_output; /* tells the chip the level of /ACK */
    uint32_t inputs;     /* the peripheral's pins, as last seen */

    /* Derived from the configuration, for the per-byte paths. */
    bool has_ecr;
    bool registers_respond;
    bool enabled;      /* it may interrupt and ask for DMA */
    bool on_connector; /* the connector has the port's pins */

    SioPrintStep print_step; /* off the connector, to report misuse */

    bool updating; /* inside sio_parallel_update(), or an EPP cycle */

    uint8_t data;
    uint8_t control;
    bool epp_timed_out;

    /* Not used, but saved states have these fields. */
    bool control_written_back;
    bool driver_strobed;

    /* The interrupt */
    bool ack_latched; /* status bit 2 reads 0 */
    bool irq_raised;  /* an event has happened, and is not yet cleared */
    bool irq_output;  /* the pin, after inversion and before an open drain */

    /* ECP */
    uint8_t ecr; /* without EMPTY and FULL */
    Fifo8 fifo;
    SioPinTimer timer;
    uint16_t command_tags; /* which bytes are commands; bit 0 is the oldest */
    uint8_t last_read;     /* the byte that left the FIFO last */
    uint8_t cycle;         /* an EcpCycle */
    bool cycle_is_command; /* the byte that is being sent is not data */

    /* Run-length decoding of what is received */
    uint8_t run_length; /* from a count, for the byte that comes next */
    uint8_t run_left;   /* copies of run_byte that await room in the FIFO */
    uint8_t run_byte;
    uint8_t channels_dropped; /* addresses since the last data byte or pause */

    /* What lenient.c has seen the guest print with the data pins as inputs. */
    uint8_t undriven_bytes;
    uint8_t last_undriven_byte;
};

/* Reports a broken @rule, which is a field of ParallelSections. */
#define parallel_misuse(s, rule, ...) \
    sio_misuse(&(s)->parent_obj, (s)->variant->sections.rule, __VA_ARGS__)

/* A QOM cast would cost time on every access. */
static inline SioParallel *parallel_of(void *function)
{
    return container_of((SioFunction *)function, SioParallel, parent_obj);
}

static inline EcrMode ecr_mode(const SioParallel *s)
{
    return FIELD_EX8(s->ecr, ECR, MODE);
}

static inline bool ecr_forward_only(const SioParallel *s)
{
    return ecr_mode(s) == ECR_STANDARD || ecr_mode(s) == ECR_FIFO;
}

static inline bool parallel_in_epp(const SioParallel *s)
{
    return s->config.mode == SIO_PARALLEL_EPP ||
           (s->config.mode == SIO_PARALLEL_ECP_EPP && ecr_mode(s) == ECR_EPP);
}

#endif
