/*
 * DMA cycles on QEMU's 8237.
 *
 * QEMU's model keeps the controller's registers and leaves the cycles to the
 * device. Its helpers do not reload in auto-initialise mode, mask a channel at
 * terminal count, wrap within a page or count down correctly, and it serves a
 * request from a slow idle bottom half. So we run the cycles on its registers
 * ourselves, and use its handler only to learn that a channel was unmasked.
 * Nothing else in the project touches I8257State.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/compat.h"
#include "hw/superio/dma.h"
#include "trace.h"

FIELD(I8237_MODE, TYPE, 2, 2)     /* verify, or the direction */
FIELD(I8237_MODE, AUTOINIT, 4, 1) /* reload at terminal count */
FIELD(I8237_MODE, DECREMENT, 5, 1)
FIELD(I8237_MODE, CYCLE, 6, 2) /* demand, single, block or cascade */
FIELD(I8237_COMMAND, DISABLE, 2, 1)

enum {
    TYPE_TO_MEMORY = 1,
    TYPE_FROM_MEMORY = 2,
    CYCLE_CASCADE = 3
};

/* I8257Regs keeps the start address, and the number of cycles run since. */
enum {
    ADDRESS,
    COUNT
};

#define PAGE_BYTES 0x10000

/* A master clear wipes QEMU's record of DREQ, so we set it again this often. */
#define REASSERT_NS (50 * SCALE_MS)

static I8257Regs *dma_regs(const SioDma *dma)
{
    return &dma->controller->regs[dma->channel];
}

SioDmaState sio_dma_state(const SioDma *dma)
{
    const I8257State *controller = dma->controller;
    uint8_t mode;

    if (!controller) {
        return SIO_DMA_UNCONNECTED;
    }
    mode = dma_regs(dma)->mode;
    if ((controller->mask & BIT(dma->channel)) ||
        FIELD_EX8(controller->command, I8237_COMMAND, DISABLE) ||
        FIELD_EX8(mode, I8237_MODE, CYCLE) == CYCLE_CASCADE) {
        return SIO_DMA_MASKED;
    }
    switch (FIELD_EX8(mode, I8237_MODE, TYPE)) {
    case TYPE_TO_MEMORY:
        return SIO_DMA_TO_MEMORY;
    case TYPE_FROM_MEMORY:
        return SIO_DMA_FROM_MEMORY;
    default:
        return SIO_DMA_VERIFY;
    }
}

uint32_t sio_dma_remaining(const SioDma *dma)
{
    SioDmaState state = sio_dma_state(dma);
    const I8257Regs *regs;

    if (state == SIO_DMA_UNCONNECTED || state == SIO_DMA_MASKED) {
        return 0;
    }
    regs = dma_regs(dma);
    return (uint16_t)(regs->base[COUNT] - (unsigned)regs->now[COUNT]) + 1;
}

void sio_dma_set_direction(SioDma *dma, bool to_memory)
{
    if (dma->controller) {
        I8257Regs *regs = dma_regs(dma);

        regs->mode = FIELD_DP8(regs->mode, I8237_MODE, TYPE,
                               to_memory ? TYPE_TO_MEMORY : TYPE_FROM_MEMORY);
    }
}

/* Set while a cycle accesses a device, whose handler could call us again. */
static bool in_device_access;

/*
 * Moves up to @len bytes of RAM, or one byte of anything else, and returns how
 * many. Our own ports do not answer, since AEN is high during a DMA cycle.
 */
static size_t dma_access(const SioDma *dma, hwaddr address, uint8_t *buf,
                         hwaddr len, bool to_memory)
{
    const MemTxAttrs attrs = MEMTXATTRS_UNSPECIFIED;
    MemoryRegion *region;
    hwaddr offset;

    RCU_READ_LOCK_GUARD();
    region = address_space_translate(&address_space_memory, address, &offset,
                                     &len, to_memory, attrs);
    if (memory_region_is_ram(region)) {
        address_space_rw(&address_space_memory, address, attrs, buf, len,
                         to_memory);
        return len;
    }
    if (!object_dynamic_cast(memory_region_owner(region), dma->own_type)) {
        in_device_access = true;
        address_space_rw(&address_space_memory, address, attrs, buf, 1,
                         to_memory);
        in_device_access = false;
    } else if (!to_memory) {
        *buf = 0xff;
    }
    return 1;
}

/* The address counter has 16 bits and never carries into the page register. */
static void dma_access_memory(const SioDma *dma, uint8_t *buf, size_t len,
                              bool to_memory)
{
    const I8257Regs *regs = dma_regs(dma);
    hwaddr page = (hwaddr)(regs->pageh & 0x7f) << 24 | (hwaddr)regs->page << 16;
    bool down = FIELD_EX8(regs->mode, I8237_MODE, DECREMENT);
    unsigned start = regs->now[ADDRESS];
    unsigned cycles = regs->now[COUNT];

    while (len) {
        uint16_t offset = down ? start - cycles : start + cycles;
        size_t run = down ? 1 : MIN(len, (size_t)(PAGE_BYTES - offset));

        run = dma_access(dma, page | offset, buf, run, to_memory);
        buf += run;
        len -= run;
        cycles += run;
    }
}

/* If the channel is open, DREQ rises and falls within one call. */
static void dma_trace_cycles(const SioDma *dma, size_t count, bool tc)
{
    if (!dma->requested) {
        trace_superio_drq(dma->name, dma->channel, 1);
    }
    trace_superio_dma_cycles(dma->name, dma->channel, count, tc);
    if (!dma->requested) {
        trace_superio_drq(dma->name, dma->channel, 0);
    }
}

/* Runs cycles in which the device drives @out or latches @in. */
static size_t dma_run(SioDma *dma, const uint8_t *out, uint8_t *in, size_t len,
                      bool *tc)
{
    size_t remaining = runstate_is_running() ? sio_dma_remaining(dma) : 0;
    SioDmaState state = sio_dma_state(dma);
    I8257Regs *regs;

    len = MIN(len, remaining);
    *tc = len && len == remaining;
    if (!len) {
        return 0;
    }

    dma_trace_cycles(dma, len, *tc);
    regs = dma_regs(dma);
    if (out && state == SIO_DMA_TO_MEMORY) {
        dma_access_memory(dma, (uint8_t *)out, len, true);
    } else if (in && state == SIO_DMA_FROM_MEMORY) {
        dma_access_memory(dma, in, len, false);
    } else if (in) {
        memset(in, 0xff, len);
    }

    regs->now[COUNT] = (uint16_t)(regs->now[COUNT] + len);
    if (*tc) {
        dma->controller->status |= BIT(dma->channel);
        if (FIELD_EX8(regs->mode, I8237_MODE, AUTOINIT)) {
            regs->now[COUNT] = 0;
        } else {
            dma->controller->mask |= BIT(dma->channel);
        }
    }
    return len;
}

size_t sio_dma_to_memory(SioDma *dma, const uint8_t *buf, size_t len, bool *tc)
{
    return dma_run(dma, buf, NULL, len, tc);
}

size_t sio_dma_from_memory(SioDma *dma, uint8_t *buf, size_t len, bool *tc)
{
    return dma_run(dma, NULL, buf, len, tc);
}

static bool dma_serve(SioDma *dma)
{
    if (!dma->requested || in_device_access || !runstate_is_running() ||
        !sio_dma_remaining(dma)) {
        return false;
    }
    sio_dma_request(dma, false);
    dma->ready(dma->opaque);
    return true;
}

static int dma_channel_handler(void *opaque, int channel, int pos, int size)
{
    SioDma *dma = opaque;

    return dma_serve(dma) ? dma_regs(dma)->now[COUNT] : pos;
}

static void dma_assert_dreq(SioDma *dma)
{
    I8257Regs *regs = dma_regs(dma);

    if (regs->transfer_handler != dma_channel_handler) {
        dma->saved_handler = regs->transfer_handler;
        dma->saved_opaque = regs->opaque;
    } else {
        /* Ourselves, or another function that was put on the same channel. */
        const SioDma *previous = regs->opaque;

        dma->saved_handler = previous->saved_handler;
        dma->saved_opaque = previous->saved_opaque;
    }
    regs->transfer_handler = dma_channel_handler;
    regs->opaque = dma;
    dma->controller->status |= BIT(dma->channel + 4);
}

static void dma_drop_dreq(SioDma *dma)
{
    if (dma->controller && dma_regs(dma)->opaque == dma) {
        dma_regs(dma)->transfer_handler = dma->saved_handler;
        dma_regs(dma)->opaque = dma->saved_opaque;
        dma->controller->status &= ~BIT(dma->channel + 4);
    }
}

/* No virtual timer runs in a stopped machine, so this waits until it runs. */
static void dma_recheck_soon(SioDma *dma)
{
    timer_mod(dma->recheck, 0);
}

static void dma_sync(SioDma *dma)
{
    if (!dma->requested || !dma->controller) {
        dma_drop_dreq(dma);
        timer_del(dma->recheck);
    } else if (sio_dma_remaining(dma)) {
        dma_drop_dreq(dma);
        dma_recheck_soon(dma);
    } else {
        dma_assert_dreq(dma);
        timer_mod(dma->recheck,
                  qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + REASSERT_NS);
    }
}

static void dma_recheck(void *opaque)
{
    if (!dma_serve(opaque)) {
        dma_sync(opaque);
    }
}

void sio_dma_request(SioDma *dma, bool level)
{
    if (dma->requested != level) {
        trace_superio_drq(dma->name, dma->channel, level);
        dma->requested = level;
        dma_sync(dma);
    }
}

void sio_dma_connect(SioDma *dma, ISABus *bus, int channel)
{
    I8257State *controller = NULL;

    if (channel != SIO_DMA_NONE && bus->dma[0]) {
        controller = I8257(bus->dma[0]);
    }
    if (controller != dma->controller || channel != dma->channel) {
        dma_drop_dreq(dma);
        dma->controller = controller;
        dma->channel = channel;
        dma_sync(dma);
    }
}

/* The 8237's own state may not be loaded yet. */
void sio_dma_post_load(SioDma *dma)
{
    dma_drop_dreq(dma);
    if (dma->requested) {
        dma_recheck_soon(dma);
    }
}

bool sio_dma_shows_terminal_count(const SioDma *dma)
{
    return dma->controller && (dma->controller->status & BIT(dma->channel));
}

void sio_dma_restore_terminal_count(SioDma *dma)
{
    if (dma->controller) {
        dma->controller->status |= BIT(dma->channel);
    }
}

static int dma_null_handler(void *opaque, int channel, int pos, int size)
{
    return pos;
}

void sio_dma_unregister_channel(ISABus *bus, unsigned channel)
{
    IsaDma *controller = channel < 8 ? bus->dma[channel / 4] : NULL;

    if (controller) {
        ISADMA_GET_CLASS(controller)
            ->register_channel(controller, (int)channel, dma_null_handler,
                               NULL);
    }
}

void sio_dma_init(SioDma *dma, const char *own_type,
                  void (*ready)(void *opaque), void *opaque)
{
    *dma = (SioDma){
        .own_type = own_type,
        .ready = ready,
        .opaque = opaque,
        .channel = SIO_DMA_NONE,
        .recheck = timer_new_ns(QEMU_CLOCK_VIRTUAL, dma_recheck, dma),
    };
}

void sio_dma_destroy(SioDma *dma)
{
    dma_drop_dreq(dma);
    timer_free(dma->recheck);
}
