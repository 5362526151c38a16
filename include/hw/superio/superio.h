/*
 * The base class of the Super I/Os: chips with configuration registers, two
 * UARTs and a parallel port beside the floppy controller.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_SUPERIO_H
#define HW_SUPERIO_SUPERIO_H

#include "hw/superio/chip.h"
#include "hw/superio/config.h"

#define TYPE_SIO_SUPERIO "superio-configurable-chip"
OBJECT_DECLARE_TYPE(SioSuperio, SioSuperioClass, SIO_SUPERIO)

/* The "parallel-mode" property. */
typedef enum SioPortMode {
    SIO_PORT_SPP,
    SIO_PORT_EPP,
    SIO_PORT_ECP,
    SIO_PORT_ECP_EPP,
    SIO_PORT__MAX,
} SioPortMode;

struct SioSuperio {
    SioChip parent_obj;

    uint16_t config_port;
    OnOffAuto preconfigured; /* on or off from realize on */
    int parallel_mode;
    char *serial[SIO_UARTS];
    char *infrared;
    char *parallel;
    char *init;

    SioConfig *config;
    SioSettings init_settings; /* what "init" says */
};

/* An input pin of the chip, which the user drives through a property. */
typedef struct SioPin {
    const char *name;
    uint8_t mask; /* in SioConfig.pins */
    bool default_level;
    const char *description;
} SioPin;

struct SioSuperioClass {
    SioChipClass parent_class;

    const SioConfigVariant *config;
    const SioFdcVariant *fdc;
    const SioUartVariant *uart;
    const SioParallelVariant *parallel;
    const uint16_t *config_ports; /* the choices, ended by 0 */
    const SioPin *pins;           /* NULL, or ended by a NULL name */
    unsigned units;               /* how many drives it can select */
    bool has_ide;
    bool reset_is_power_up; /* RESET restores every register */

    /* Sets the registers as a BIOS would leave them. */
    void (*preconfigure)(SioSuperio *s);

    /* The rest are optional. */

    /* Checks the chip's own properties, and wires its own functions. */
    bool (*prepare)(SioSuperio *s, Error **errp);

    /* Loads what the table of registers cannot say, such as straps. */
    void (*load_straps)(SioSuperio *s, bool power_up);

    /* The read-only bits of a register that show a function or a pin. */
    uint8_t (*status_bits)(SioSuperio *s, uint8_t index);

    /* What a write does, beyond storing bits. */
    void (*written)(SioSuperio *s, uint8_t index, uint8_t value);
};

#define DEFINE_PROP_SIO_CONFIG_PORT(_default) \
    DEFINE_PROP_UINT16("config-port", SioSuperio, config_port, _default)

/* A field of a configuration register, for a chip's decode. */
#define GET(regs, reg, field) FIELD_EX8((regs)[R_##reg], reg, field)

/* For a chip's preconfigure: would a BIOS turn these on? */
bool sio_superio_wants_ide(const SioSuperio *s);
bool sio_superio_wants_four_drives(const SioSuperio *s);

/* Sets the levels of the input pins in @mask. */
void sio_superio_set_pins(SioSuperio *s, uint8_t mask, uint8_t levels);

/* The board wires an IDE channel's interrupt by its address. */
static inline uint8_t sio_ide_irq(uint16_t base)
{
    return base == SIO_PC_IDE2_BASE ? SIO_PC_IDE2_IRQ : SIO_PC_IDE_IRQ;
}

#endif
