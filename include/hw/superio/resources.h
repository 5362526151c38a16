/*
 * A chip's decoded configuration: where each function is, and its mode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_RESOURCES_H
#define HW_SUPERIO_RESOURCES_H

#include "hw/superio/fdc.h"
#include "hw/superio/parallel.h"
#include "hw/superio/runtime.h"
#include "hw/superio/uart.h"

/*
 * A chip has a slot for each function that it could have. Where two functions
 * decode one port, the one that comes first here answers.
 */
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

/* Where a function's ports, interrupt and DMA request are connected. */
typedef struct SioRoute {
    bool decoded; /* it answers at its ports */
    bool enabled; /* it is decoded, and has power */
    uint16_t base;
    uint8_t irq;
    bool shares_irq; /* by design, with another that has this set */
    bool has_dma;
    uint8_t dma;
} SioRoute;

typedef struct SioResources {
    SioRoute route[SIO_SLOTS];
    uint16_t input_irqs; /* the ISA lines that input pins assert */

    SioFdcConfig fdc;
    SioUartConfig uart[SIO_UARTS];
    SioParallelConfig parallel;
    SioRuntimeConfig runtime;
    bool ide_drive_address; /* the IDE select covers that register too */
    uint8_t select_ports[SIO_SLOTS]; /* how many each chip select covers */
} SioResources;

#endif
