/*
 * Finds the setting that has left a function unusable, on both SMSC chips.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "smsc.h"

#define POWERS_DOWN "powers it down"

SioObstacle sio_smsc_blame_base(const SioChip *chip, SioSlot slot,
                                uint8_t index)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    const SioRoute *route = &chip->res.route[slot];

    return route->decoded ?
               sio_config_blame(c, index, NULL, "puts it at %Xh", route->base) :
               sio_config_blame(c, index, NULL,
                                "is a base below 100h, and so no address");
}

#define SELECTOR(reg, field) ((SmscSelector){ R_##reg, SIO_FIELD(reg, field) })

SmscSelector sio_smsc_selector(SioSlot slot, SioNeed need)
{
    switch (slot) {
    case SIO_SLOT_FDC:
        return need == SIO_NEED_DMA ? SELECTOR(CR26, FDC_DMA) :
                                      SELECTOR(CR27, FDC_IRQ);
    case SIO_SLOT_SERIAL0:
        return SELECTOR(CR28, UART1_IRQ);
    case SIO_SLOT_SERIAL1:
        return SELECTOR(CR28, UART2_IRQ);
    default:
        return need == SIO_NEED_DMA ? SELECTOR(CR26, PARALLEL_DMA) :
                                      SELECTOR(CR27, PARALLEL_IRQ);
    }
}

static SioObstacle blame_power(const SioConfig *c, SioSlot slot)
{
    switch (slot) {
    case SIO_SLOT_FDC:
        return SIO_BLAME(c, CR00, FDC_POWER, POWERS_DOWN);
    case SIO_SLOT_SERIAL0:
        return SIO_BLAME(c, CR02, UART1_POWER, POWERS_DOWN);
    case SIO_SLOT_SERIAL1:
        return SIO_BLAME(c, CR02, UART2_POWER, POWERS_DOWN);
    default:
        return SIO_BLAME(c, CR01, PARALLEL_POWER, POWERS_DOWN);
    }
}

static SioObstacle blame_mode(const SioConfig *c, const char *mode)
{
    return GET(c->regs, CR01, PRINTER_MODE) ?
               SIO_BLAME(c, CR01, PRINTER_MODE,
                         "selects a plain printer port") :
               SIO_BLAME(c, CR04, PARALLEL_MODE, "is a mode without %s", mode);
}

SioObstacle sio_smsc_find_obstacle(const SioChip *chip, SioSlot slot,
                                   SioNeed need)
{
    static const uint8_t base_registers[SIO_SLOTS] = {
        [SIO_SLOT_FDC] = R_CR20,
        [SIO_SLOT_SERIAL0] = R_CR24,
        [SIO_SLOT_SERIAL1] = R_CR25,
        [SIO_SLOT_PARALLEL] = R_CR23,
    };
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    SmscSelector selector = sio_smsc_selector(slot, need);

    if (need == SIO_NEED_PORTS || !chip->res.route[slot].decoded) {
        return sio_smsc_blame_base(chip, slot, base_registers[slot]);
    }
    switch (need) {
    case SIO_NEED_CLOCK:
        return blame_power(c, slot);
    case SIO_NEED_IRQ:
    case SIO_NEED_DMA:
        return sio_config_blame(c, selector.index, &selector.field,
                                "selects no %s",
                                need == SIO_NEED_DMA ? "channel" : "IRQ");
    case SIO_NEED_PINS:
        return slot == SIO_SLOT_PARALLEL ?
                   SIO_BLAME(c, CR04, PARALLEL_FDC,
                             "gives the connector to the floppy controller") :
                   (SioObstacle){ 0 };
    case SIO_NEED_DRIVE_ORDER:
        return SIO_BLAME(c, CR05, SWAP, "exchanges drives 0 and 1");
    case SIO_NEED_EPP:
        return blame_mode(c, "EPP");
    case SIO_NEED_ECP:
        return blame_mode(c, "ECP");
    default:
        return (SioObstacle){ 0 };
    }
}
