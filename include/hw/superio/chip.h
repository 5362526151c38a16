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

/* What the guest has written to the ports of functions that are not there. */
typedef struct SioUnclaimed {
    bool dlab[SIO_UARTS];
    SioPrintStep print_step;
} SioUnclaimed;

struct SioChip {
    ISADevice parent_obj;

    int timing;
    bool replace_board;
    OnOffAuto seabios_compat;
    OnOffAuto option_rom;
    bool lenient;
    bool stop_on_misuse;

    const char *name; /* its type, for traces */
    ISABus *isa;
    BusState bus;
    SioFunction *function[SIO_SLOTS];  /* NULL for those that the chip lacks */
    qemu_irq irq_observers[SIO_SLOTS]; /* get a function's interrupt too */
    SioResources res;
    uint16_t irq_lines;   /* a bit for each ISA line that we assert */
    bool applying;        /* a configuration is being applied */
    bool loading;         /* a saved configuration is being applied */
    int32_t saved_timing; /* only for the VMState */
    bool needs_firmware;  /* it starts as at power-on, not preconfigured */
    bool rom_running;     /* the firmware has loaded our option ROM */
    SioCmos cmos;
    SioUnclaimed unclaimed; /* only to report misuse; it does not migrate */

    unsigned number; /* counts the machine's chips, from 0 */
    Notifier machine_done;
    QTAILQ_ENTRY(SioChip) next;
};

struct SioChipClass {
    DeviceClass parent_class;

    /* Fills in @res, which starts as all zeros, and changes nothing else. */
    void (*decode)(const SioChip *s, SioResources *res);

    /* Checks the properties, and readies the functions for realize. */
    bool (*prepare)(SioChip *s, Error **errp);

    /*
     * The guest has used the function in @slot, and @need is not met. Returns
     * the setting that is at fault, or all zeros if there is none.
     */
    SioObstacle (*find_obstacle)(const SioChip *s, SioSlot slot, SioNeed need);

    /* The rest are optional. */

    /* Called once the machine is complete, and the chip has all its drives. */
    bool (*finish)(SioChip *s, Error **errp);

    /* Loads the configuration of power-up, or of the RESET pin. */
    void (*reset)(SioChip *s, bool power_up);

    /* The datasheet's section on moving and disabling functions, to cite. */
    const char *routing_section;
};

/* The first field of each chip's VMState, which has the chip's own name. */
extern const VMStateDescription sio_chip_vmstate;
#define VMSTATE_SIO_CHIP()                                          \
    {                                                               \
        .name = "chip", .version_id = 1, .vmsd = &sio_chip_vmstate, \
        .size = sizeof(SioChip), .flags = VMS_STRUCT,               \
    }

/* The whole VMState of a chip that has no state of its own. */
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

/*
 * A boolean property whose default depends on other properties. It is stored as
 * an OnOffAuto, which stays AUTO unless the user sets it.
 */
extern const PropertyInfo sio_prop_auto_bool;
#define DEFINE_PROP_SIO_AUTO_BOOL(_name, _state, _field) \
    DEFINE_PROP(_name, _state, _field, sio_prop_auto_bool, OnOffAuto)

/* Sets properties' descriptions from pairs of strings that end in NULL. */
void sio_describe_properties(ObjectClass *oc, const char *const *pairs);

/* From instance_init: gives the chip a function, as a QOM child. */
void *sio_chip_add_function(SioChip *s, SioSlot slot, const char *type);

/* The bus of the chip's floppy drives. */
BusState *sio_chip_cable(const SioChip *s);

#endif
