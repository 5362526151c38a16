/*
 * The base class of floppy controllers that are chips of their own. The board
 * decodes and wires them, and pins set the mode.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/io-space.h"
#include "qapi/error.h"
#include "hw/superio/standalone.h"
#include "internal.h"

bool sio_standalone_prepare(SioChip *chip, const SioFdcVariant *variant,
                            Error **errp)
{
    SioStandalone *s = SIO_STANDALONE(chip);

    if (s->iobase < 0x100 || s->iobase % 8) {
        error_setg(errp,
                   "iobase 0x%x is not a multiple of 8 from 0x100 on; the "
                   "usual ones are 0x3f0 and 0x370",
                   s->iobase);
        return false;
    }
    if (s->irq < 1 || s->irq >= ISA_NUM_IRQS) {
        error_setg(errp, "irq %u is not an ISA line; use 1 to 15", s->irq);
        return false;
    }
    if (s->dma > 3) {
        error_setg(errp, "dma %u is not an 8-bit channel; use 0 to 3", s->dma);
        return false;
    }
    sio_fdc_set_variant(SIO_FDC(chip->function[SIO_SLOT_FDC]), variant);
    return true;
}

static void standalone_decode(const SioChip *chip, SioResources *res)
{
    const SioStandalone *s = SIO_STANDALONE(chip);

    res->route[SIO_SLOT_FDC] = (SioRoute){
        .decoded = true,
        .enabled = true,
        .base = s->iobase,
        .irq = s->irq,
        .has_dma = true,
        .dma = s->dma,
    };
    res->fdc = (SioFdcConfig){
        .mode = s->mode,
        .powered = true,
        .reachable = MAKE_64BIT_MASK(0, s->units),
    };
}

static SioObstacle standalone_find_obstacle(const SioChip *chip, SioSlot slot,
                                            SioNeed need)
{
    if (need != SIO_NEED_PORTS) {
        return (SioObstacle){ 0 };
    }
    return (SioObstacle){
        .cause = g_strdup_printf("the property iobase puts it at %Xh",
                                 SIO_STANDALONE(chip)->iobase),
    };
}

static void refuse_state_of_superio(SioChip *chip)
{
    g_autofree char *reason = g_strdup_printf(
        "the state was saved with a Super I/O chip, but this machine has %s; "
        "give it the chip that it had",
        object_get_typename(OBJECT(chip)));

    sio_board_refuse_section(TYPE_SIO_CONFIG, 0, reason);
}

static bool standalone_finish(SioChip *chip, Error **errp)
{
    SioFunction *fdc = chip->function[SIO_SLOT_FDC];
    uint16_t port;
    const char *user = sio_io_space_user(chip->isa, &fdc->ports, &port);

    /* No guest can move this chip out of another device's way. */
    if (user) {
        error_setg(errp,
                   "port 0x%x is in use by the board's %s; choose another "
                   "iobase, such as 0x370",
                   port, user);
        return false;
    }
    refuse_state_of_superio(chip);
    return sio_chip_check_units(chip, SIO_STANDALONE(chip)->units, errp);
}

static SioProperty standalone_properties[] = {
    DEFINE_PROP_UINT16("iobase", SioStandalone, iobase, SIO_PC_FDC_BASE),
    DEFINE_PROP_UINT8("irq", SioStandalone, irq, SIO_PC_FDC_IRQ),
    DEFINE_PROP_UINT8("dma", SioStandalone, dma, SIO_PC_FDC_DMA),
    DEFINE_PROP_SIO_FDC_MODE(SioStandalone, mode), SIO_PROP_END
};

/* clang-format off */
static const char *const standalone_descriptions[] = {
    "iobase", "The first of its eight ports, usually 0x3f0 or 0x370",
    "irq", "The ISA interrupt line, 1 to 15",
    "dma", "The DMA channel, 0 to 3",
    NULL
};
/* clang-format on */

static void standalone_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioChipClass *sc = SIO_CHIP_CLASS(oc);

    sc->decode = standalone_decode;
    sc->find_obstacle = standalone_find_obstacle;
    sc->finish = standalone_finish;
    set_bit(DEVICE_CATEGORY_STORAGE, dc->categories);
    device_class_set_props(dc, standalone_properties);
    sio_describe_properties(oc, standalone_descriptions);
}

static const TypeInfo standalone_types[] = {
    {
        .name = TYPE_SIO_STANDALONE,
        .parent = TYPE_SIO_CHIP,
        .abstract = true,
        .instance_size = sizeof(SioStandalone),
        .class_init = standalone_class_init,
    },
};

DEFINE_TYPES(standalone_types)
