/*
 * The base class of the five chips.
 *
 * A chip's own file only decodes its configuration into SioResources. The base
 * class maps ports, routes interrupts and DMA from that, and takes the place
 * of the board's devices.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CHIP_H
#define HW_SUPERIO_CHIP_H

#include "hw/isa/isa.h"
#include "hw/superio/board.h"
#include "qemu/notify.h"

#define TYPE_SIO_CHIP "superio-chip"
OBJECT_DECLARE_TYPE(SioChip, SioChipClass, SIO_CHIP)

typedef enum SioTiming {
    SIO_TIMING_FAST,
    SIO_TIMING_REAL,
    SIO_TIMING__MAX,
} SioTiming;

/* Our ports lie below the board's, and each slot below the one before. */
#define SIO_PORT_PRIORITY(slot) (-1 - (int)(slot))

struct SioChip {
    ISADevice parent_obj;

    int timing;
    bool replace_board;
    OnOffAuto seabios_compat;
    bool lenient;
    bool stop_on_misuse;

    ISABus *isa;
    BusState bus;
    SioFunction *function[SIO_SLOTS]; /* NULL for those that the chip lacks */
    qemu_irq irq_taps[SIO_SLOTS];     /* see an output before it is routed */
    SioResources res;
    uint16_t irq_lines; /* those that we hold high */
    bool loading;
    int32_t saved_timing;
    SioCmos cmos;

    unsigned number; /* among the machine's chips */
    Notifier machine_done;
    QTAILQ_ENTRY(SioChip) next;
};

struct SioChipClass {
    DeviceClass parent_class;

    /* Pure. @res starts as all zeros. */
    void (*decode)(const SioChip *s, SioResources *res);

    /* Checks the properties, and readies the functions for realize. */
    bool (*prepare)(SioChip *s, Error **errp);

    /* The rest are optional. */

    /* The machine is complete, and the drives are adopted. */
    bool (*finish)(SioChip *s, Error **errp);

    /* Loads the configuration of power-up, or of the RESET pin. */
    void (*reset)(SioChip *s, bool power_up);

    /* Where the datasheet tells how to place, and how to switch, functions. */
    const char *routing_section;
};

/* The first field of each chip's VMState, which has the chip's own name. */
extern const VMStateDescription sio_chip_vmstate;
#define VMSTATE_SIO_CHIP()                                          \
    {                                                               \
        .name = "chip", .version_id = 1, .vmsd = &sio_chip_vmstate, \
        .size = sizeof(SioChip), .flags = VMS_STRUCT,               \
    }

/* For a chip with no further state. Another chip's stream lacks this name. */
#define SIO_DEFINE_CHIP_VMSTATE(_var, _name) \
    static const VMStateDescription _var = { \
        .name = (_name),                     \
        .version_id = 1,                     \
        .minimum_version_id = 1,             \
        .fields =                            \
            (const VMStateField[]){          \
                VMSTATE_SIO_CHIP(),          \
                VMSTATE_END_OF_LIST(),       \
            },                               \
    }

/* The "mode" property of a chip whose pins choose the FDC's register set. */
extern const PropertyInfo sio_prop_fdc_mode;
#define DEFINE_PROP_SIO_FDC_MODE(_state, _field)                \
    DEFINE_PROP_SIGNED("mode", _state, _field, SIO_FDC_MODE_AT, \
                       sio_prop_fdc_mode, int)

/* A boolean whose default depends on others. It is stored as an OnOffAuto. */
extern const PropertyInfo sio_prop_switch;
#define DEFINE_PROP_SIO_SWITCH(_name, _state, _field) \
    DEFINE_PROP(_name, _state, _field, sio_prop_switch, OnOffAuto)

/* chip.c */

/* From instance_init: gives the chip a function, as a QOM child. */
void *sio_chip_add_function(SioChip *s, SioSlot slot, const char *type);
const char *sio_slot_name(SioSlot slot);
BusState *sio_chip_cable(const SioChip *s);

/* Refuses a drive on a unit from @units on. */
bool sio_chip_check_units(const SioChip *s, unsigned units, Error **errp);

/* Sets properties' descriptions from pairs of strings that end in NULL. */
void sio_describe_properties(ObjectClass *oc, const char *const *pairs);

/* The machine's other chips, one after another, starting from NULL. */
SioChip *sio_chip_next_other(const SioChip *s, const SioChip *previous);

/* routing.c */

void sio_chip_wire(SioChip *s, SioSlot slot);

/* Decodes the configuration, and makes it so. */
void sio_chip_apply(SioChip *s, SioCause cause);

/* conflicts.c */

/* What else has one of the function's ports, in words, or NULL. */
char *sio_chip_port_conflict(const SioChip *s, SioSlot slot);

/* Fails if another chip is on one of this chip's ports. */
bool sio_chip_check_neighbours(const SioChip *s, Error **errp);

/* Logs each port, IRQ and DMA channel that the function has to share. */
void sio_chip_report_conflicts(SioChip *s, SioSlot slot, SioCause cause);

/* inspect.c */

void sio_chip_add_inspection(ObjectClass *oc);

#endif
