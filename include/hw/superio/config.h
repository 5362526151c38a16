/*
 * A Super I/O's configuration registers, behind an index and a data port.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_CONFIG_H
#define HW_SUPERIO_CONFIG_H

#include "hw/superio/function.h"
#include "hw/superio/write-watch.h"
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
    const char *name;       /* NULL: there is no such register */
    const char *section;    /* of the datasheet, for messages */
    uint8_t power_up;       /* its value at power-up */
    uint8_t writable;       /* the bits that a write stores */
    uint8_t reset;          /* the bits that RESET returns to power_up */
    const SioField *fields; /* bits outside them are reserved */
} SioRegister;

/* The values of a field that the datasheet reserves. */
typedef struct SioReservedCodes {
    SioField field;
    uint16_t codes; /* bit N is set if the value N is reserved */
    uint8_t index;  /* of the register */
} SioReservedCodes;

#define SIO_RESERVED_CODES(reg, field, codes) \
    {                                         \
        SIO_FIELD(reg, field), codes, R_##reg \
    }

typedef enum SioConfigPort {
    SIO_CONFIG_INDEX_PORT,
    SIO_CONFIG_DATA_PORT,
} SioConfigPort;

/* How the guest enters and leaves a chip's configuration mode. */
typedef struct SioConfigKey {
    /* The number of writes that enter it, with none to any port between. */
    unsigned length;
    uint8_t byte; /* what each of them writes to the index port */

    /*
     * Called for each write to the two ports outside configuration mode, when
     * s->keys_seen writes have matched. True if this one matches too; false
     * starts the key again. It reports a wrong key as misuse.
     */
    bool (*continues)(SioConfig *s, SioConfigPort port, uint8_t value);

    /* Called for each write in configuration mode. True if it leaves that. */
    bool (*exits)(const SioConfig *s, SioConfigPort port, uint8_t value);
} SioConfigKey;

/* What a chip's configuration registers are, and how they are reached. */
typedef struct SioConfigVariant {
    const SioRegister *registers;     /* SIO_CONFIG_REGISTERS of them */
    const SioReservedCodes *reserved; /* ends with a row of no codes */

    const SioConfigKey *key; /* NULL: always in configuration mode */
    bool double_write;       /* data is stored by the second of two writes */
    uint8_t id_byte;         /* what the index port reads first after a reset */
    uint8_t missing_index_bits; /* the bits that the index register lacks */
    const char *access_section; /* the datasheet's section on all this */

    /* The bits of register @index that a lock now protects. */
    uint8_t (*locked)(const uint8_t *regs, uint8_t index);
    bool lock_blocks_reads;   /* a locked register cannot be read either */
    const char *lock_section; /* the datasheet's section on locks */
} SioConfigVariant;

/* The calls from this function to its chip. */
typedef struct SioConfigOps {
    /* The register as the guest sees it, with its status bits. */
    uint8_t (*read)(void *chip, uint8_t index);
    /* The guest has written @value, and the writable bits are stored. */
    void (*written)(void *chip, uint8_t index, uint8_t value);
    /* The guest has entered or left configuration mode. */
    void (*state_changed)(void *chip);
    /* The registers have come from a saved state. */
    void (*loaded)(void *chip);
} SioConfigOps;

/* What the guest has written to ports that the chip could be strapped to. */
typedef struct SioOtherPorts {
    uint16_t base;
    unsigned keys_seen;
    bool foreign_key; /* the guest is sending another maker's key */
    bool write_pending;
    uint8_t pending_value;
    SioInstruction key_sent;
    QEMUTimer timer;
} SioOtherPorts;

struct SioConfig {
    SioFunction parent_obj;

    const SioConfigVariant *variant;
    const SioConfigOps *ops;
    MemoryRegion io;
    SioWriteWatch key_watch; /* armed between the writes of a key */

    /* All that the chip's decode depends on, so that it is loaded first. */
    uint8_t regs[SIO_CONFIG_REGISTERS];
    uint8_t pins;  /* input pins, in bits of the chip's choosing */
    uint8_t latch; /* for the chip: a value that no register shows */

    uint8_t index;
    bool id_unread; /* the index port has yet to give the variant's id_byte */
    uint8_t keys_seen;  /* the writes of the key that have matched so far */
    bool write_pending; /* the first of two writes has come */
    uint8_t pending_value;

    /* The rest only serves to report misuse, and does not migrate. */
    QEMUTimer silence_timer; /* the guest has not finished what it began */
    bool pending_reported;
    SioInstruction entered;                       /* wrote the key */
    SioInstruction written[SIO_CONFIG_REGISTERS]; /* each one's last write */
    uint64_t unwritten; /* a bit for each register not yet written */
    uint16_t found_at;  /* the base at which the guest has reached the chip */
    SioOtherPorts other;
};

/* Do the two ports reach the registers now? */
bool sio_config_mode_entered(const SioConfig *s);

/* Loads the values of power-up, or only the bits that RESET restores. */
void sio_config_load_defaults(SioConfig *s, bool power_up);

/*
 * Names a field of register @index as the cause of a dead end, or the whole
 * register if @field is NULL. @fmt completes "FIELD of REGISTER is N, which".
 */
SioObstacle sio_config_blame(const SioConfig *s, uint8_t index,
                             const SioField *field, const char *fmt, ...)
    G_GNUC_PRINTF(4, 5);

/* sio_config_blame() for a field that FIELD() declared. */
#define SIO_BLAME(s, reg, field, ...) \
    sio_config_blame(s, R_##reg, &(SioField)SIO_FIELD(reg, field), __VA_ARGS__)

/* The guest has written to @port of a pair at @base, where the chip is not. */
void sio_config_other_port_written(SioConfig *s, uint16_t base,
                                   SioConfigPort port, uint8_t value);

/* Values for some of the registers, by index. */
typedef struct SioSettings {
    bool given[SIO_CONFIG_REGISTERS];
    uint8_t values[SIO_CONFIG_REGISTERS];
} SioSettings;

/* Reads a list such as "FER:0x0f+FAR:0x12". */
bool sio_settings_parse(const SioConfigVariant *variant, const char *text,
                        SioSettings *settings, Error **errp);

/* Stores the writable bits of those values, whatever is locked. */
void sio_config_load_settings(SioConfig *s, const SioSettings *settings);

/* Every register that can be written, as such a list. */
char *sio_config_format_settings(const SioConfig *s);

/* The value of @field in @value. */
static inline unsigned sio_field_value(const SioField *field, uint8_t value)
{
    return (value & field->mask) / (field->mask & -field->mask);
}

#endif
