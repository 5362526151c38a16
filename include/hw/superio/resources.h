/*
 * What a chip's configuration comes to: where each function is, and its mode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_RESOURCES_H
#define HW_SUPERIO_RESOURCES_H

#include "hw/superio/fdc.h"
#include "hw/superio/parallel.h"
#include "hw/superio/runtime.h"
#include "hw/superio/uart.h"

/* The functions that a chip can have. Where ports clash, the first answers. */
typedef enum SioSlot {
    SIO_SLOT_CONFIG,
    SIO_SLOT_IDE_CONTROL,
    SIO_SLOT_FDC,
    SIO_SLOT_SERIAL0,
    SIO_SLOT_SERIAL1,
    SIO_SLOT_PARALLEL,
    SIO_SLOT_IDE,
    SIO_SLOT_RUNTIME,
    SIO_SLOT_FAST_INFRARED,
    SIO_SLOT_GAME_PORT,
    SIO_SLOT_ADDRESS_DECODER,
    SIO_SLOTS,
} SioSlot;

#define SIO_UARTS 2
#define SIO_IRQ_NONE 0

typedef struct SioRoute {
    bool decoded; /* it answers at its ports */
    bool enabled; /* and is switched on */
    uint16_t base;
    uint8_t irq;
    bool shares_irq; /* with another function that does so too */
    bool has_dma;
    uint8_t dma;
} SioRoute;

typedef struct SioResources {
    SioRoute route[SIO_SLOTS];
    uint16_t held_irqs; /* the lines that input pins hold high */

    SioFdcConfig fdc;
    SioUartConfig uart[SIO_UARTS];
    SioParallelConfig parallel;
    SioRuntimeConfig runtime;
    bool ide_drive_address;
    uint8_t select_ports[SIO_SLOTS]; /* for the slots that are selects */
} SioResources;

#endif
