/*
 * A function's side of an 8-bit ISA DMA channel.
 *
 * The function moves runs of bytes whenever it has them, and asks to be called
 * back when the channel will not take them yet.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_DMA_H
#define HW_SUPERIO_DMA_H

#include "hw/dma/i8257.h"
#include "qemu/timer.h"

#define SIO_DMA_NONE (-1)

/* What a DMA cycle on the channel would do now. */
typedef enum SioDmaState {
    SIO_DMA_UNCONNECTED, /* the chip routes the request nowhere */
    SIO_DMA_MASKED,      /* or disabled, or cascading: there are no cycles */
    SIO_DMA_VERIFY,
    SIO_DMA_TO_MEMORY,
    SIO_DMA_FROM_MEMORY,
} SioDmaState;

typedef struct SioDma {
    const char *name;     /* of the function, for traces */
    const char *own_type; /* devices of this QOM type ignore our DMA cycles */
    void (*ready)(void *opaque);
    void *opaque;

    I8257State *controller; /* NULL while unconnected */
    int channel;
    bool requested; /* the only field that migrates */

    /* While DREQ is asserted our handler replaces the channel's, saved here. */
    IsaDmaTransferHandler saved_handler;
    void *saved_opaque;

    QEMUTimer *recheck; /* looks whether the request can be served */
} SioDma;

SioDmaState sio_dma_state(const SioDma *dma);

/* Cycles left up to terminal count, or 0 if the channel gives none. */
uint32_t sio_dma_remaining(const SioDma *dma);

/*
 * Runs up to @len cycles, and returns how many ran: none while the channel is
 * masked or the machine is stopped, and none after terminal count. @tc tells
 * whether the last one had terminal count.
 *
 * Cycles also run if the 8237 verifies or points the other way. Then nothing
 * reaches memory, and a byte that nobody drives is FFh.
 */
size_t sio_dma_to_memory(SioDma *dma, const uint8_t *buf, size_t len, bool *tc);
size_t sio_dma_from_memory(SioDma *dma, uint8_t *buf, size_t len, bool *tc);

/*
 * Raises or drops DREQ. Raise it after a transfer that fell short: the ready
 * callback runs once, as soon as the channel gives cycles, with the request
 * dropped. It never runs from inside this call. A request outlasts rerouting,
 * a pause and migration.
 */
void sio_dma_request(SioDma *dma, bool level);

/* For lenient=on: rewrites the transfer type in the channel's mode register. */
void sio_dma_set_direction(SioDma *dma, bool to_memory);

/* For the function's base class and the chip. */
void sio_dma_init(SioDma *dma, const char *own_type,
                  void (*ready)(void *opaque), void *opaque);
void sio_dma_destroy(SioDma *dma);
void sio_dma_connect(SioDma *dma, ISABus *bus, int channel);
void sio_dma_post_load(SioDma *dma);

/* The channel's bit in the status register, which the 8237 does not migrate. */
bool sio_dma_shows_terminal_count(const SioDma *dma);
void sio_dma_restore_terminal_count(SioDma *dma);

/* For the board: unregisters the handler of a device that is gone. */
void sio_dma_unregister_channel(ISABus *bus, unsigned channel);

#endif
