/*
 * A Super I/O's configuration registers, behind an index and a data port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CONFIG_H
#define HW_SUPERIO_CONFIG_H

#include "hw/superio/function.h"
#include "qemu/timer.h"

#define TYPE_SIO_CONFIG "superio-config"
OBJECT_DECLARE_SIMPLE_TYPE(SioConfig, SIO_CONFIG)

#define SIO_CONFIG_REGISTERS 0x40

typedef struct SioField {
    const char *name;
    uint8_t mask;
} SioField;

/* A register's list of fields, made of SIO_FIELD()s that FIELD() declared. */
#define SIO_FIELDS(...) ((const SioField[]){ __VA_ARGS__, { NULL, 0 } })
#define SIO_FIELD(reg, field)                            \
    {                                                    \
        .name = #field, .mask = R_##reg##_##field##_MASK \
    }

typedef struct SioRegister {
    const char *name; /* NULL: there is no such register */
    const char *section;
    uint8_t power_up;
    uint8_t writable;
    uint8_t reset;          /* the bits that RESET returns to power_up */
    const SioField *fields; /* bits outside them are reserved */
} SioRegister;

/* The values of a field that the datasheet reserves. */
typedef struct SioReservedCodes {
    SioField field;
    uint16_t codes; /* a bit for each */
    uint8_t index;
} SioReservedCodes;

#define SIO_RESERVED_CODES(reg, field, codes) \
    {                                         \
        SIO_FIELD(reg, field), codes, R_##reg \
    }

typedef struct SioConfigVariant {
    const SioRegister *registers;     /* SIO_CONFIG_REGISTERS of them */
    const SioReservedCodes *reserved; /* ends with no codes */

    unsigned key_length;   /* writes of 55h that open the ports; 0: no key */
    bool double_write;     /* data is stored by the second of two writes */
    uint8_t id_byte;       /* what the index port reads first after a reset */
    uint8_t index_ignored; /* the bits that the index register lacks */
    const char *access_section;

    /* The bits of register @index that a lock now protects. */
    uint8_t (*locked)(const uint8_t *regs, uint8_t index);
    bool lock_hides; /* a locked register cannot be read either */
    const char *lock_section;
} SioConfigVariant;

/* The chip's side. Each gets the function's chip. */
typedef struct SioConfigOps {
    /* The register as the guest sees it, with its status bits. */
    uint8_t (*read)(void *chip, uint8_t index);
    /* The guest has written @value, and the writable bits are stored. */
    void (*written)(void *chip, uint8_t index, uint8_t value);
    /* The guest has entered or left the configuration state. */
    void (*state_changed)(void *chip);
    /* The registers have come from a saved state. */
    void (*loaded)(void *chip);
} SioConfigOps;

struct SioConfig {
    SioFunction parent_obj;

    const SioConfigVariant *variant;
    const SioConfigOps *ops;
    MemoryRegion io;

    /* All that the chip's decode depends on, so that it is loaded first. */
    uint8_t regs[SIO_CONFIG_REGISTERS];
    uint8_t pins;  /* input pins, in bits of the chip's choosing */
    uint8_t latch; /* a value that the chip holds behind a register */

    uint8_t index;
    bool id_unread;
    uint8_t keys_seen;
    bool write_pending;
    uint8_t pending_value;

    QEMUTimer patience; /* for the second write, if anyone is listening */
    bool pending_reported;
};

/* Is the key complete? A chip without a key is always open. */
bool sio_config_open(const SioConfig *s);

/* Loads the values of power-up, or only the bits that RESET restores. */
void sio_config_load_defaults(SioConfig *s, bool power_up);

/* The value of @field in @value. */
static inline unsigned sio_field_value(const SioField *field, uint8_t value)
{
    return (value & field->mask) / (field->mask & -field->mask);
}

#endif
