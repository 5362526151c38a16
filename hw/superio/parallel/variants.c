/*
 * What sets each chip's parallel port apart.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "state.h"

const SioParallelVariant sio_parallel_pc87334 = {
    .unpowered = UNPOWERED_WORKS,      /* 2.5.6 */
    .status_reserved_bits = 0x07,               /* 7.3 */
    .control_reserved_bits = 0xc0,              /* 7.4 */
    .spp_direction_reads_1 = true,       /* 7.4 */
    .latches_ack = true,               /* 7.3 */
    .epp_irq_at_ack_start = true,      /* 7.4 */
    .epp_checks_direction = true,      /* 7.5 */
    .epp_enable_clears_timeout = true, /* 7.3 */
    .ecr_clears_direction = true,      /* 7.7 */
    .error_irq_in_any_mode = true,     /* 7.12 */
    .fixed_threshold = 8,              /* 7.12 */
    .sections = {
        .enabling = "7.4 and 7.6.2",
        .epp_1_7 = "7.5",
        .epp_1_9 = "7.5",
        .ecp_registers = "7.6.1",
        .ecp_switching = "7.6.2",
        .ecp_entry = "7.6.2",
        .ecp_fifo = "7.6.1",
        .ecp_dma = "7.9",
    },
};

/*
 * SMSC's datasheets have headings for section numbers. They do not say what a
 * forbidden change of ECR mode does: we keep the old mode.
 */
#define SMSC_SECTIONS(register_table)                                   \
    {                                                                   \
        .epp_1_7 = "EPP 1.7 Operation", .epp_1_9 = "EPP 1.9 Operation", \
        .ecp_registers = (register_table),                              \
        .ecp_switching = "Mode Switching/Software Control",             \
        .ecp_entry = "ECP Operation",                                   \
        .ecp_fifo = "Programmed I/O Mode or Non-DMA Mode",              \
        .ecp_dma = "DMA Transfers",                                     \
    }

/*
 * Neither datasheet says what an unpowered port's registers do, only that their
 * addresses are still decoded.
 */
const SioParallelVariant sio_parallel_fdc37c669 = {
    .unpowered = UNPOWERED_ISOLATED,
    .floppy_mode_disables_port =
        true,           /* Parallel Port Floppy Disk Controller */
    .shares_irq = true, /* Interrupts */
    .ecr_blocks_direct_change = true,
    .ecr_has_epp_mode = true,
    .sections = SMSC_SECTIONS("Table 39"),
};

const SioParallelVariant sio_parallel_lpc47n227 = {
    .unpowered = UNPOWERED_DEAD,
    .floppy_mode_disables_port =
        true, /* Parallel Port Floppy Disk Controller */
    .shares_irq = true,
    .ecr_blocks_direct_change = true,
    .ecr_has_epp_mode = true,
    .sections = SMSC_SECTIONS("Table 38"),
};
