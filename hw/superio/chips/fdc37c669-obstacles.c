/*
 * Finds the setting of an FDC37C669 that has left a function unusable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "fdc37c669.h"

/* The field selects a pin, which can be unwired or have another use. */
static SioObstacle blame_irq(const Fdc37c669 *s, SmscSelector selector)
{
    const SioConfig *c = s->parent_obj.config;
    unsigned pin = sio_field_value(&selector.field, c->regs[selector.index]);

    if (pin < IRQ_A || (pin > IRQ_F && pin != IRQ_H)) {
        return sio_config_blame(c, selector.index, &selector.field,
                                "selects no IRQ");
    }
    if (s->irq_pins[pin] == SIO_IRQ_NONE) {
        return sio_config_blame(c, selector.index, &selector.field,
                                "selects IRQ_%c, a pin that the board has not "
                                "wired (irq-%c=0)",
                                'A' + pin - IRQ_A, 'a' + pin - IRQ_A);
    }
    if (pin == IRQ_H) {
        return SIO_BLAME(c, CR00, IDE_PINS, "does not give IRQ_H its pin");
    }
    return GET(c->regs, CR03, ADRX_PIN) ?
               SIO_BLAME(c, CR03, IRQ_B_PIN, "does not give IRQ_B its pin") :
               SIO_BLAME(c, CR03, ADRX_PIN, "does not give IRQ_B its pin");
}

static SioObstacle blame_dma(const SioChip *chip, SioSlot slot)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    SmscSelector selector = sio_smsc_selector(slot, SIO_NEED_DMA);
    unsigned pin = sio_field_value(&selector.field, c->regs[selector.index]);

    if (pin < DMA_A || pin > DMA_C) {
        return sio_smsc_find_obstacle(chip, slot, SIO_NEED_DMA);
    }
    return sio_config_blame(c, selector.index, &selector.field,
                            "selects DRQ_%c, a pin that the board has not "
                            "wired (dma-%c=-1)",
                            'A' + pin - DMA_A, 'a' + pin - DMA_A);
}

static SioObstacle blame_ide(const SioChip *chip, SioSlot slot, SioNeed need)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;

    if (GET(c->regs, CR00, IDE_PINS) != PINS_IDE) {
        return SIO_BLAME(c, CR00, IDE_PINS, "does not give IDE its pins");
    }
    if (need == SIO_NEED_IRQ && chip->res.route[slot].decoded) {
        return blame_irq(FDC37C669(chip),
                         (SmscSelector){ R_CR29, SIO_FIELD(CR29, IRQIN_IRQ) });
    }
    return sio_smsc_blame_base(chip, slot,
                               slot == SIO_SLOT_IDE ? R_CR21 : R_CR22);
}

static SioObstacle blame_game_port(const SioChip *chip)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;

    if (!GET(c->regs, CR03, GAMECS_PIN)) {
        return SIO_BLAME(c, CR03, GAMECS_PIN, "does not give GAMECS its pin");
    }
    return GET(c->regs, CR1E, GAMECS_SIZE) ?
               sio_smsc_blame_base(chip, SIO_SLOT_GAME_PORT, R_CR1E) :
               SIO_BLAME(c, CR1E, GAMECS_SIZE, "disables it");
}

/* For the FDC, a UART or the parallel port, which has its ports. */
static SioObstacle blame_placed(const SioChip *chip, SioSlot slot, SioNeed need)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;
    bool uart = slot == SIO_SLOT_SERIAL0 || slot == SIO_SLOT_SERIAL1;

    if (need == SIO_NEED_CLOCK && chip->res.route[slot].enabled) {
        return GET(c->regs, CR10, PLL_STOP) ?
                   SIO_BLAME(c, CR10, PLL_STOP, "stops the PLLs") :
                   SIO_BLAME(c, CR10, ACE_STOP, "stops the UARTs' clocks");
    }
    if (need == SIO_NEED_IRQ) {
        /* Table 60: the second UART can use the first one's pin. */
        bool shared = uart && GET(c->regs, CR28, UART2_IRQ) == IRQ_SHARE;

        return blame_irq(
            FDC37C669(chip),
            sio_smsc_selector(shared ? SIO_SLOT_SERIAL0 : slot, need));
    }
    if (need == SIO_NEED_DMA) {
        return blame_dma(chip, slot);
    }
    if (need == SIO_NEED_PINS && slot == SIO_SLOT_FDC) {
        return SIO_BLAME(c, CR05, FOUR_DRIVES, "selects only drives 0 and 1");
    }
    if (need == SIO_NEED_PINS && uart) {
        return SIO_BLAME(c, CR00, IDE_PINS,
                         "does not give IRTX2, which CR04 selects, its pin");
    }
    return sio_smsc_find_obstacle(chip, slot, need);
}

SioObstacle sio_fdc37c669_find_obstacle(const SioChip *chip, SioSlot slot,
                                        SioNeed need)
{
    if (!chip->res.route[SIO_SLOT_CONFIG].decoded) {
        return (SioObstacle){
            .cause = g_strdup("the PWRGD pin is low (pwrgd=off), which cuts "
                              "the chip off the bus"),
            .section = "Description of Pin Functions",
        };
    }
    if (slot == SIO_SLOT_IDE || slot == SIO_SLOT_IDE_CONTROL) {
        return blame_ide(chip, slot, need);
    }
    if (slot == SIO_SLOT_GAME_PORT) {
        return blame_game_port(chip);
    }
    return chip->res.route[slot].decoded ?
               blame_placed(chip, slot, need) :
               sio_smsc_find_obstacle(chip, slot, need);
}
