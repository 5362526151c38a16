/*
 * The runtime register block: general-purpose pins, SMI and PME.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_RUNTIME_H
#define HW_SUPERIO_RUNTIME_H

#include "hw/superio/function.h"

/*
 * Its unnamed GPIO inputs and outputs 0 to 28 are the pins GP10-17, GP20-24,
 * GP30-37 and GP40-47, and output 29 is nIO_PME. It has these named lines:
 *
 *  "source"  4 in:  the bits 3-0 of SMI_STS2, as SioSmiSource numbers them
 *  "ring"    2 in:  each UART's ring input is active
 *  "smi"     out:   an SMI is asserted, on its pin or the serial IRQ line
 *  "wake"    out:   a PME is asserted
 *  "changed" out:   pulses when the driven pins or enabled rings change
 */
#define TYPE_SIO_RUNTIME "superio-runtime"
OBJECT_DECLARE_SIMPLE_TYPE(SioRuntime, SIO_RUNTIME)

#define SIO_RUNTIME_PORTS 16

typedef enum SioSmiSource {
    SIO_SMI_PARALLEL_ACK, /* high while /ACK is low */
    SIO_SMI_UART2,
    SIO_SMI_UART1,
    SIO_SMI_FDC,
    SIO_SMI_SOURCES,
} SioSmiSource;

/* A set of pins has a byte for each of the data registers GP1 to GP4. */
#define SIO_GP(bank, bit) ((uint32_t)(1ULL << (8 * (bank) + (bit)) >> 8))

typedef struct SioRuntimeConfig {
    /* Sets of pins */
    uint32_t output;
    uint32_t inverted;
    uint32_t open_drain;
    uint32_t both_edges; /* either edge is an event */

    bool smi_pin;    /* GP12 is nIO_SMI */
    bool serial_irq; /* the serial IRQ line runs, and can carry an SMI */
    bool pme_inverted;
    bool parallel_powered;
    bool parallel_is_floppy; /* the FDC has the printer connector */
} SioRuntimeConfig;

void sio_runtime_configure(SioRuntime *s, const SioRuntimeConfig *config);

/* Drives a set of pins from outside the chip. */
void sio_runtime_drive(SioRuntime *s, uint32_t pins, bool level);

/* The pins that are driven high from outside. */
uint32_t sio_runtime_driven_high(const SioRuntime *s);

/* A bit for each UART whose ring input is enabled as a wake source. */
uint8_t sio_runtime_enabled_rings(const SioRuntime *s);

#endif
