/*
 * Finds the setting of a PC87334 that has left a function unusable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "pc87334.h"

#define DISABLES "disables it"
#define PUTS_AT "puts it at %Xh"

static SioObstacle blame_power_down(const SioConfig *c)
{
    return GET(c->regs, PTR, POWER_DOWN) ?
               SIO_BLAME(c, PTR, POWER_DOWN, "powers the chip down") :
               SIO_BLAME(c, FCR, PWDN_PIN,
                         "lets the low /PWDN pin power the chip down");
}

static SioObstacle blame_disabled(const SioConfig *c, SioSlot slot)
{
    switch (slot) {
    case SIO_SLOT_FDC:
        return SIO_BLAME(c, FER, FDC, DISABLES);
    case SIO_SLOT_SERIAL0:
        return SIO_BLAME(c, FER, UART1, DISABLES);
    case SIO_SLOT_SERIAL1:
        return SIO_BLAME(c, FER, UART2, DISABLES);
    case SIO_SLOT_PARALLEL:
        return GET(c->regs, FER, PARALLEL) ?
                   SIO_BLAME(c, FAR, PARALLEL, "is reserved, and no address") :
                   SIO_BLAME(c, FER, PARALLEL, DISABLES);
    default:
        return GET(c->regs, FER, IDE) ?
                   SIO_BLAME(c, PMC, IDE_FLOAT,
                             "floats the IDE pins in power-down") :
                   SIO_BLAME(c, FER, IDE, DISABLES);
    }
}

static SioObstacle blame_base(const SioConfig *c, SioSlot slot, unsigned base)
{
    switch (slot) {
    case SIO_SLOT_FDC:
        return SIO_BLAME(c, FER, FDC_SECONDARY, PUTS_AT, base);
    case SIO_SLOT_SERIAL0:
        return SIO_BLAME(c, FAR, UART1, PUTS_AT, base);
    case SIO_SLOT_SERIAL1:
        return SIO_BLAME(c, FAR, UART2, PUTS_AT, base);
    case SIO_SLOT_PARALLEL:
        return SIO_BLAME(c, FAR, PARALLEL, PUTS_AT, base);
    default:
        return SIO_BLAME(c, FER, IDE_SECONDARY, PUTS_AT, base);
    }
}

static SioObstacle blame_floating_connector(const SioConfig *c)
{
    return GET(c->regs, FCR, PPM_FLOAT) ?
               SIO_BLAME(c, FCR, PPM_FLOAT, "floats the printer connector") :
               SIO_BLAME(c, PMC, PPM_FLOAT,
                         "floats the printer connector in power-down");
}

static SioObstacle blame_pins(const SioChip *chip, SioSlot slot)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    bool floppy = chip->res.parallel.pins == SIO_PARALLEL_PINS_FLOPPY;

    if (slot == SIO_SLOT_PARALLEL) {
        return floppy ? SIO_BLAME(c, FCR, PPM,
                                  "gives the connector to a floppy drive "
                                  "while the PNF pin is low") :
                        blame_floating_connector(c);
    }
    if (chip->res.fdc.reachable & BIT(1)) {
        return SIO_BLAME(c, FER, FOUR_DRIVES, "selects only drives 0 and 1");
    }
    return floppy ? blame_floating_connector(c) :
                    SIO_BLAME(c, PMC, PD_IDLE_PINS,
                              "gives the pins of drive 1 to PD and IDLE");
}

static SioObstacle blame_epp(const SioConfig *c)
{
    if (!GET(c->regs, PCR, EPP)) {
        return SIO_BLAME(c, PCR, EPP, "disables EPP");
    }
    return GET(c->regs, PCR, ECP) ?
               SIO_BLAME(c, PCR, ECP, "overrides EPP") :
               SIO_BLAME(c, FAR, PARALLEL, "leaves no room for EPP's ports");
}

SioObstacle sio_pc87334_find_obstacle(const SioChip *chip, SioSlot slot,
                                      SioNeed need)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    const SioRoute *route = &chip->res.route[slot];

    if (!route->decoded) {
        return blame_disabled(c, slot);
    }
    switch (need) {
    case SIO_NEED_PORTS:
        return blame_base(c, slot, route->base);
    case SIO_NEED_CLOCK:
        return blame_power_down(c);
    case SIO_NEED_DMA: /* only the ECP can lack it */
        return SIO_BLAME(c, PMC, ECP_DMA, "disables the ECP's DMA pins");
    case SIO_NEED_PINS:
        return blame_pins(chip, slot);
    case SIO_NEED_DRIVE_ORDER:
        return chip->res.fdc.swap ?
                   SIO_BLAME(c, FCR, EXCHANGE, "exchanges drives 0 and 1") :
                   (SioObstacle){ 0 };
    case SIO_NEED_EPP:
        return blame_epp(c);
    case SIO_NEED_ECP:
        return SIO_BLAME(c, PCR, ECP, "disables the ECP");
    default:
        return (SioObstacle){ 0 };
    }
}
