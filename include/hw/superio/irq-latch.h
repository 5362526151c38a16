/*
 * Whether the interrupt controllers would notice a new edge on an ISA line.
 *
 * A floppy controller without DMA makes an edge for every byte, and to pass one
 * through QEMU's controllers costs more than the port accesses for that byte.
 * If the guest polls, the first edge stays latched in the 8259's request
 * register, and the later ones change nothing.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_IRQ_LATCH_H
#define HW_SUPERIO_IRQ_LATCH_H

#include "hw/isa/isa.h"

/* One line's state in the controllers. All zeros if every edge is needed. */
typedef struct SioIrqLatch {
    const struct PICCommonState *pic;
    uint8_t pic_mask;
    const uint64_t *redirection; /* NULL if there is no I/O APIC */
} SioIrqLatch;

SioIrqLatch sio_irq_latch_find(ISABus *bus, unsigned irq);

/* True if the line could fall and rise again with no effect at all. */
bool sio_irq_latch_ignores_edge(const SioIrqLatch *latch);

#endif
