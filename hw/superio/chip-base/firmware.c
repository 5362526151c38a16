/*
 * Who helps the guest to use the chip: the option ROM, or seabios-compat.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/option-rom.h"
#include "internal.h"
#include "qapi/error.h"

void sio_chip_set_rom_running(SioChip *s, bool running)
{
    s->rom_running = running;
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (s->function[slot]) {
            SioOptions *options = &s->function[slot]->options;

            options->option_rom_running = running;
            options->seabios_compat =
                s->seabios_compat != ON_OFF_AUTO_OFF && !running;
        }
    }
}

static void rom_fetched(void *opaque)
{
    sio_chip_set_rom_running(opaque, true);
}

/* The ROM, like SeaBIOS, drives only a controller that is in this place. */
static bool is_primary_controller(const SioRoute *route)
{
    return route->enabled && route->base == SIO_PC_FDC_BASE &&
           route->irq == SIO_PC_FDC_IRQ && route->has_dma &&
           route->dma == SIO_PC_FDC_DMA;
}

bool sio_chip_offer_rom(SioChip *s, Error **errp)
{
    bool in_place = is_primary_controller(&s->res.route[SIO_SLOT_FDC]);
    bool usable = s->replace_board && in_place && !s->needs_firmware;

    if (s->option_rom == ON_OFF_AUTO_OFF ||
        (s->option_rom == ON_OFF_AUTO_AUTO && !usable)) {
        return true;
    }
    if (!s->replace_board) {
        error_setg(errp, "the option ROM serves the chip that replaces the "
                         "board's floppy controller; give replace-board=on, "
                         "or leave option-rom out");
        return false;
    }
    if (!in_place && !s->needs_firmware) {
        error_setg(errp, "the option ROM needs the floppy controller at 3F0h, "
                         "with IRQ 6 and DMA channel 2; put it there, or "
                         "leave option-rom out");
        return false;
    }
    return sio_option_rom_offer(
        sio_fdc_dskchg_inverted(SIO_FDC(s->function[SIO_SLOT_FDC])),
        rom_fetched, s, errp);
}

static bool rom_state_needed(void *opaque)
{
    SioChip *s = opaque;

    return s->rom_running;
}

static int rom_state_post_load(void *opaque, int version_id)
{
    sio_chip_set_rom_running(opaque, true);
    return 0;
}

/* It has no fields: that it is there says that the guest has the ROM. */
const VMStateDescription sio_chip_rom_vmstate = {
    .name = TYPE_SIO_CHIP "/option-rom",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = rom_state_needed,
    .post_load = rom_state_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_END_OF_LIST(),
        },
};
