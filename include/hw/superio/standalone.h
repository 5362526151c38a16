/*
 * The base class of floppy controllers that are chips of their own.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_STANDALONE_H
#define HW_SUPERIO_STANDALONE_H

#include "hw/superio/chip.h"

#define TYPE_SIO_STANDALONE "superio-standalone-chip"
OBJECT_DECLARE_SIMPLE_TYPE(SioStandalone, SIO_STANDALONE)

struct SioStandalone {
    SioChip parent_obj;

    uint16_t iobase;
    uint8_t irq;
    uint8_t dma;
    int mode;
    uint8_t units; /* how many drives it can select; set by prepare */
};

/* The end of a subclass's prepare. */
bool sio_standalone_prepare(SioChip *chip, const SioFdcVariant *variant,
                            Error **errp);

#endif
