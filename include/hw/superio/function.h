/*
 * The base class of a chip's functions: FDC, UART, parallel port and so on.
 *
 * A function knows its ports only by their offsets, and has one interrupt
 * output and one DMA request. Its chip decides where each of those goes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FUNCTION_H
#define HW_SUPERIO_FUNCTION_H

#include "hw/superio/compat.h"
#include "hw/superio/dma.h"
#include "hw/superio/guest-cpu.h"
#include "hw/superio/irq-latch.h"
#include "migration/vmstate.h"
#include "qemu/log.h"

#define TYPE_SIO_FUNCTION "superio-function"
OBJECT_DECLARE_TYPE(SioFunction, SioFunctionClass, SIO_FUNCTION)

/* The bus inside a chip, which carries its functions. */
#define TYPE_SIO_BUS "superio-bus"

/* What holds for the chip as a whole. */
typedef struct SioOptions {
    bool real_time; /* timing=real */
    bool option_rom_running;
    bool seabios_compat; /* false while the option ROM is running */
    bool lenient;
    bool stop_on_misuse;
} SioOptions;

/* Why the chip gives a function its configuration. */
typedef enum SioCause {
    SIO_CAUSE_BOARD, /* power-up, a reset, or a change of an input pin */
    SIO_CAUSE_GUEST, /* a register write, which can be a mistake */
    SIO_CAUSE_LOAD,  /* a saved state, whose effects have happened already */
} SioCause;

/* What a function needs in order to work. */
typedef enum SioNeed {
    SIO_NEED_PORTS, /* at the address where the guest expects them */
    SIO_NEED_CLOCK, /* and power */
    SIO_NEED_IRQ,
    SIO_NEED_DMA,
    SIO_NEED_PINS,        /* those that lead to its drive or its connector */
    SIO_NEED_DRIVE_ORDER, /* the floppy drives are not exchanged */
    SIO_NEED_DOR, /* the floppy controller is switched on in its own DOR */
    SIO_NEED_EPP, /* the parallel port has the ports of that mode */
    SIO_NEED_ECP,
} SioNeed;

/* The setting that denies a function one of its needs. */
typedef struct SioObstacle {
    char *cause;               /* completes "because ..." */
    const char *section;       /* of the datasheet, or NULL */
    const char *register_name; /* NULL if no register is at fault */
    SioInstruction written;    /* the last write to that register */
} SioObstacle;

/* The floppy controller's ports, for a function whose own ports hide them. */
typedef struct SioSharedPorts {
    uint8_t (*read)(void *chip, uint16_t port); /* FFh if none is there */
    void (*write)(void *chip, uint16_t port, uint8_t value);
} SioSharedPorts;

/* What a function asks of its chip, to explain a mistake of the guest's. */
typedef struct SioDiagnosisOps {
    /* Its cause is NULL if the configuration is not at fault. */
    SioObstacle (*find_obstacle)(SioFunction *fn, SioNeed need);

    /* The guest has written to a read-only port, perhaps for another device. */
    void (*stray_write)(SioFunction *fn, uint16_t port, uint8_t value);
} SioDiagnosisOps;

struct SioFunction {
    DeviceState parent_obj;

    /* Set by the chip before realize. */
    SioOptions options;
    char *name; /* such as "pc87334 serial0", for messages and traces */
    qemu_irq irq;
    void *chip; /* the QOM object that it belongs to */
    const SioSharedPorts *fdc_ports;
    const SioDiagnosisOps *diagnosis;
    bool names_chip; /* its saved state says which chip it belongs to */

    MemoryRegion ports;  /* the container of all its ports */
    GSList *port_groups; /* one for each sio_function_add_ports() */
    SioDma dma;
    bool irq_level;
    char *route;                 /* such as "3F0h IRQ 6 DMA 2" */
    SioIrqLatch irq_latch;       /* set by the chip, with the route */
    uint8_t saved_chip_type[32]; /* only for the VMState */
    GHashTable *misuse_counts;   /* lines logged, by kind */
    GHashTable *misuse_pauses; /* the kinds that have paused since the reset */
    SioInstruction origin;     /* see sio_misuse_remember_instruction() */

    /* Since the configuration last changed: see dead-end.h. */
    unsigned needs_reported; /* a bit for each SioNeed */
    unsigned futile_polls;
};

struct SioFunctionClass {
    DeviceClass parent_class;

    /*
     * The RESET pin, called once the chip has applied its reset
     * configuration, and perhaps just before that too. Realize is power-up,
     * and a reset always follows it.
     */
    void (*reset)(SioFunction *fn);

    /* Optional: would moving or disabling the function disturb its work? */
    bool (*busy)(SioFunction *fn);

    /*
     * Optional: does a rise of the interrupt output show that the guest waits
     * for an interrupt? Without this hook, it always does.
     */
    bool (*interrupt_expected)(SioFunction *fn);

    /* The 8237 now serves the request made with sio_dma_request(). */
    void (*dma_ready)(SioFunction *fn);
};

/*
 * The first field of each function's VMState. The chip restores a function's
 * configuration before the function's own state is loaded, and the interrupt
 * controllers keep their own inputs, so post_load has only to check.
 */
extern const VMStateDescription sio_function_vmstate;
#define VMSTATE_SIO_FUNCTION(_state) \
    VMSTATE_STRUCT(parent_obj, _state, 1, sio_function_vmstate, SioFunction)

/*
 * Decodes @size ports from @offset, with @fn as the callbacks' opaque. Call it
 * from realize. Ports that exist only in some modes are switched with
 * memory_region_set_enabled().
 *
 * The callbacks get an access wider than a byte only if it lies within these
 * ports and @ops->impl.max_access_size is not 1. The rest of @ops is unused.
 */
void sio_function_add_ports(SioFunction *fn, MemoryRegion *region,
                            const MemoryRegionOps *ops, const char *name,
                            hwaddr offset, uint64_t size);

/* Sets the interrupt pin, after the function's gating. Floating is false. */
static inline void sio_function_set_irq(SioFunction *fn, bool level)
{
    if (fn->irq_level != level) {
        fn->irq_level = level;
        qemu_set_irq(fn->irq, level);
    }
}

/* Gives the pin a rising edge, even if it is high already. */
static inline void sio_function_renew_irq(SioFunction *fn)
{
    if (!fn->irq_level || !sio_irq_latch_ignores_edge(&fn->irq_latch)) {
        sio_function_set_irq(fn, false);
        sio_function_set_irq(fn, true);
    }
}

/* Would misuse be logged, or pause? Test it before a costly check. */
static inline bool sio_misuse_wanted(const SioFunction *fn)
{
#ifdef SIO_NO_DIAGNOSTICS /* the benchmark's baseline */
    return false;
#else
    return unlikely(qemu_loglevel_mask(LOG_GUEST_ERROR) ||
                    fn->options.stop_on_misuse);
#endif
}

/*
 * Reports that the guest broke a rule, in one line with no newline:
 *
 *     pc87334 fdc: WHAT THE GUEST DID; WHAT THE CHIP DID (datasheet SECTION)
 *
 * The address of the guest's instruction follows, if a CPU made the access.
 * Repeats of one format string are limited. stop-on-misuse pauses the machine.
 */
#define sio_misuse(fn, section, ...)                     \
    do {                                                 \
        if (sio_misuse_wanted(fn)) {                     \
            sio_report_misuse(fn, section, __VA_ARGS__); \
        }                                                \
    } while (0)

void sio_report_misuse(SioFunction *fn, const char *section, const char *fmt,
                       ...) G_GNUC_PRINTF(3, 4);

/*
 * The same for a @text that the caller has formatted. Repeats are counted by
 * the address of @kind, which must be a string constant.
 */
void sio_report_misuse_of_kind(SioFunction *fn, const char *kind,
                               const char *section, const char *text);

/*
 * The same for a mistake that shows only now. @earlier is the instruction that
 * made it, and @role completes "ROLE at ADDRESS" to say what that one did.
 * @section may be NULL.
 */
void sio_report_earlier_misuse(SioFunction *fn, const char *kind,
                               const char *section, const char *text,
                               const char *role, SioInstruction earlier);

/*
 * Call this from a port access that starts work which goes on after it. If a
 * timer later reports misuse in that work, the message gives the address of
 * this access's instruction.
 */
static inline void sio_misuse_remember_instruction(SioFunction *fn)
{
    if (sio_misuse_wanted(fn)) {
        fn->origin = sio_guest_instruction();
    }
}

/* A line in -d guest_errors, limited in the same way, that never pauses. */
void sio_report_notice(SioFunction *fn, const char *fmt, ...)
    G_GNUC_PRINTF(2, 3);

/* Logs @text to -d guest_errors, unless its @kind has reached that limit. */
void sio_log_limited(SioFunction *fn, const char *kind, const char *text);

/* Logs @text to -d guest_errors, unless this function has logged it before. */
void sio_log_once(SioFunction *fn, const char *text);

/* For the chip, before all else: names the function and its ports. */
void sio_function_set_name(SioFunction *fn, const char *chip, const char *role);

/* For the chip: pulses the function's RESET input. */
void sio_function_reset(SioFunction *fn);

/*
 * qdev_new() for a device that is part of the machine from the start, even if
 * it is made by a machine-init-done notifier.
 */
DeviceState *sio_builtin_device_new(const char *type);

/*
 * Call it from realize if such a device may be made later. QEMU would otherwise
 * warn that a -global for @type is unused.
 */
void sio_builtin_device_expect(const char *type);

#endif
