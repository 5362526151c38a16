/*
 * The inside of the parallel port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PARALLEL_PORT_H
#define HW_SUPERIO_PARALLEL_PORT_H

#include "hw/superio/parallel-bus.h"
#include "hw/superio/parallel.h"
#include "qemu/fifo8.h"

REG8(LPT_DATA, 0)
REG8(LPT_STATUS, 1)
FIELD(LPT_STATUS, TIMEOUT, 0, 1)
FIELD(LPT_STATUS, NIRQ, 2, 1)
REG8(LPT_CONTROL, 2)
FIELD(LPT_CONTROL, STROBE, 0, 1)
FIELD(LPT_CONTROL, AUTOFD, 1, 1)
FIELD(LPT_CONTROL, NINIT, 2, 1)
FIELD(LPT_CONTROL, SELECTIN, 3, 1)
FIELD(LPT_CONTROL, IRQ_ENABLE, 4, 1)
FIELD(LPT_CONTROL, REVERSE, 5, 1)
FIELD(LPT_CONTROL, UNUSED, 6, 2)
FIELD(LPT_CONTROL, PINS, 0, 4)
FIELD(LPT_CONTROL, STORED, 0, 6)
REG8(EPP_ADDRESS, 3)
REG8(EPP_DATA, 4)
REG8(ECP_FIFO, 0x400) /* and CNFGA */
REG8(CNFGB, 0x401)
FIELD(CNFGB, IRQ_LEVEL, 6, 1)
REG8(ECR, 0x402)
FIELD(ECR, EMPTY, 0, 1)
FIELD(ECR, FULL, 1, 1)
FIELD(ECR, SERVICE, 2, 1) /* 1 stops DMA and the service interrupts */
FIELD(ECR, DMA_ENABLE, 3, 1)
FIELD(ECR, ERROR_MASK, 4, 1)
FIELD(ECR, MODE, 5, 3)

#define EPP_PORTS 5
#define ECP_PORTS 3
#define ECP_FIFO_SIZE 16

typedef enum EcrMode {
    ECR_STANDARD,
    ECR_PS2,
    ECR_FIFO,
    ECR_ECP,
    ECR_EPP,
    ECR_RESERVED,
    ECR_TEST,
    ECR_CONFIG,
} EcrMode;

/* Where the hardware's handshake stands. These numbers migrate. */
typedef enum EcpCycle {
    CYCLE_IDLE,
    CYCLE_SETUP,
    CYCLE_STROBE,
    CYCLE_HOLD,
    CYCLE_REQUEST,
    CYCLE_ACCEPT,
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
    uint8_t status_ones;      /* bits 2-0, where they have nothing to report */
    uint8_t control_ones;     /* bits 7-6 */
    bool spp_hides_direction; /* control bit 5 reads 1 outside EPP and ECP */
    bool floppy_stops_port;   /* no IRQ or DMA; control reads as no cable */
    bool latches_ack;         /* status bit 2, and a level interrupt */
    bool releases_irq;        /* EPP and ECP pulse it, to allow sharing */
    bool epp_irq_at_ack_start;
    bool epp_checks_direction; /* the wrong way runs no cycle at all */
    bool epp_enable_clears_timeout;
    bool ecr_clears_direction;  /* in modes 000 and 010 */
    bool ecr_refuses_shortcuts; /* between two modes above 001 */
    bool error_irq_in_any_mode;
    uint8_t fixed_threshold; /* 0 if it is configurable */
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
    qemu_irq ack;

    /* Derived from the configuration. */
    bool has_ecr;
    bool alive;     /* the registers answer */
    bool active;    /* it may interrupt and ask for DMA */
    bool connected; /* its pins are on the connector */

    bool updating; /* inside sio_parallel_update() */

    uint8_t data;
    uint8_t control;
    uint32_t inputs; /* the peripheral's pins, as last seen */
    bool epp_timed_out;

    /* Unused. Saved states have room for them. */
    bool control_written_back;
    bool driver_strobed;

    /* What lenient.c has seen the guest print with the data pins released. */
    unsigned undriven_bytes;
    uint8_t last_undriven_byte;

    bool ack_latched; /* status bit 2 */
    bool irq_raised;  /* an event holds the interrupt up */
    bool irq_output;  /* after inversion, before an open drain */

    uint8_t ecr; /* without the FIFO's flags */
    Fifo8 fifo;
    uint16_t command_tags; /* bit 0 belongs to the head of the FIFO */
    uint8_t last_read;

    SioPinTimer timer;
    uint8_t cycle;
    bool cycle_is_command;
    uint8_t run_length; /* from a count, for the byte that comes next */
    uint8_t run_left;   /* copies of run_byte that await room in the FIFO */
    uint8_t run_byte;
    uint8_t channels_dropped; /* since the last data byte, or the last rest */
};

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

/* spp.c */
extern const MemoryRegionOps sio_parallel_spp_ops;

/* Is the direction bit set, in a mode that heeds it? */
bool sio_parallel_reversed(const SioParallel *s);

/* The levels that the registers and the ECP handshake ask for. */
uint32_t sio_parallel_outputs(const SioParallel *s);

/* Puts @pins on the connector, if the port is on it. */
void sio_parallel_drive(SioParallel *s, uint32_t pins);

/* The levels that a read of the pins in @mask finds. */
uint32_t sio_parallel_sense(SioParallel *s, uint32_t mask);

/* Brings the pins, the FIFO and DMA into line with the registers. */
void sio_parallel_update(SioParallel *s);

/* The bus's callback. */
void sio_parallel_inputs_changed(void *opaque);

/* seabios.c: what a read of @status gives, if the BIOS is making it. */
uint8_t sio_parallel_seabios_status(SioParallel *s, uint8_t status);

/* lenient.c: after a control write, with bit 5 set, that changed @changed. */
void sio_parallel_lenient_direction(SioParallel *s, uint8_t changed);

/* What a read of @status gives, where bit 0 has no function and reads 1. */
uint8_t sio_parallel_lenient_status(SioParallel *s, uint8_t status);

/* irq.c */
bool sio_parallel_latches_ack(const SioParallel *s);
void sio_parallel_irq_update(SioParallel *s);
void sio_parallel_irq_pulse(SioParallel *s);
void sio_parallel_irq_ack_changed(SioParallel *s);
void sio_parallel_irq_enable_changed(SioParallel *s);
void sio_parallel_irq_status_read(SioParallel *s);
void sio_parallel_irq_ecr_written(SioParallel *s);
void sio_parallel_irq_clear(SioParallel *s);

/* epp.c */
extern const MemoryRegionOps sio_parallel_epp_ops;

/* Call this when the direction bit has changed. */
void sio_epp_check_turn(SioParallel *s);

/* ecp.c */
extern const MemoryRegionOps sio_parallel_ecp_ops;

const char *sio_ecr_mode_name(EcrMode mode);
void sio_ecp_write_data(SioParallel *s, uint8_t byte);
uint8_t sio_ecp_filter_control(SioParallel *s, uint8_t control);
void sio_ecp_check_error(SioParallel *s);

/* transfer.c */
void sio_ecp_push(SioParallel *s, uint8_t byte, bool command);
uint8_t sio_ecp_pop(SioParallel *s);
void sio_ecp_abort_cycle(SioParallel *s);
void sio_ecp_clear_fifo(SioParallel *s);

/* Moves what can be moved between memory, the FIFO and the connector. */
void sio_ecp_run(SioParallel *s);

#endif
