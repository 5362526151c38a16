/*
 * Finds the setting of an LPC47N227 that has left a function unusable.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "lpc47n227.h"

static SioObstacle blame_smi_pin(const SioConfig *c)
{
    return GET(c->regs, CR33, GP12_SMI) ?
               sio_config_blame(c, R_CR31, NULL, "makes GP12 an input") :
               SIO_BLAME(c, CR33, GP12_SMI, "does not give nIO_SMI its pin");
}

static SioObstacle blame_pins(const SioChip *chip, SioSlot slot)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;

    switch (slot) {
    case SIO_SLOT_FDC:
        return SIO_BLAME(c, CR05, OUTPUTS_FLOAT, "floats the drive outputs");
    case SIO_SLOT_SERIAL1:
        return SIO_BLAME(c, CR0A, IR_MUX, "floats the UART's outputs");
    case SIO_SLOT_RUNTIME:
        return blame_smi_pin(c);
    default:
        return GET(c->regs, CR04, PARALLEL_FDC) ?
                   sio_smsc_find_obstacle(chip, slot, SIO_NEED_PINS) :
                   SIO_BLAME(c, CR21, FDC_PP,
                             "lets the FDC_PP pin give the connector to the "
                             "floppy controller");
    }
}

SioObstacle sio_lpc47n227_find_obstacle(const SioChip *chip, SioSlot slot,
                                        SioNeed need)
{
    const SioConfig *c = SIO_SUPERIO(chip)->config;

    if (need == SIO_NEED_IRQ && !GET(c->regs, CR29, SIRQ_CLKRUN_EN)) {
        return SIO_BLAME(c, CR29, SIRQ_CLKRUN_EN,
                         "disables the serial IRQ line");
    }
    if (need == SIO_NEED_PINS) {
        return blame_pins(chip, slot);
    }
    if (need == SIO_NEED_EPP && chip->res.parallel.epp_unaligned) {
        return sio_config_blame(
            c, R_CR23, NULL, "is a base that leaves no room for EPP's ports");
    }
    return sio_smsc_find_obstacle(chip, slot, need);
}
