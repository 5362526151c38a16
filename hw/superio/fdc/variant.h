/*
 * The tables that tell one chip's floppy controller from another's.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_VARIANT_H
#define HW_SUPERIO_FDC_VARIANT_H

#include "hw/superio/fdc.h"

/* What a command does with the disk. */
typedef enum FdcAction {
    FDC_ACTION_NONE,
    FDC_ACTION_READ_ID,
    FDC_ACTION_READ,
    FDC_ACTION_READ_DELETED,
    FDC_ACTION_READ_TRACK,
    FDC_ACTION_VERIFY,
    FDC_ACTION_SCAN_EQUAL,
    FDC_ACTION_SCAN_LOW,
    FDC_ACTION_SCAN_HIGH,
    FDC_ACTION_WRITE,
    FDC_ACTION_WRITE_DELETED,
    FDC_ACTION_FORMAT,
    FDC_ACTION_FORMAT_AND_WRITE,
} FdcAction;

/* What a command does with the drive that it names. */
typedef enum FdcDriveUse {
    FDC_DRIVE_UNUSED,
    FDC_DRIVE_SENSE,
    FDC_DRIVE_RECALIBRATE,
    FDC_DRIVE_SEEK,
    FDC_DRIVE_DISK,
} FdcDriveUse;

/* A row of a command set. A NULL name ends the set. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): as rows read */
typedef struct FdcCommand {
    const char *name;
    uint8_t opcode;
    uint8_t flags; /* bits of the first byte that may be either */
    uint8_t parameters;
    const char *parameter_names; /* for traces */
    void (*start)(SioFdc *s);
    FdcDriveUse drive_use;
    FdcAction action; /* for FDC_DRIVE_DISK */

    /* Optional: is the last of the parameters really the last? */
    bool (*complete)(SioFdc *s);
    /* Optional: called when the host reads the first result byte. */
    void (*acknowledged)(SioFdc *s);
} FdcCommand;

extern const FdcCommand sio_fdc_common_commands[];
extern const FdcCommand sio_fdc_scan_commands[];

/* The rules that a guest can break. Each chip has its own section for them. */
typedef enum FdcRule {
    FDC_RULE_HANDSHAKE,
    FDC_RULE_DRIVE_SELECT,
    FDC_RULE_DATA_RATE,
    FDC_RULE_READ,
    FDC_RULE_DMA,
    FDC_RULE_SERVICE_TIME,
    FDC_RULE_SEEK,
    FDC_RULE_RELATIVE_SEEK,
    FDC_RULE_SENSE_INTERRUPT,
    FDC_RULE_COUNT,
} FdcRule;

/* The delays that Specify and its relatives set, at the present data rate. */
typedef struct FdcDelays {
    int64_t load_ns;   /* before the disk is used, if the head is unloaded */
    int64_t unload_ns; /* after it was used */
    int64_t settle_ns; /* after an implied seek */
    int64_t doze_ns;   /* awake before automatic power-down */
} FdcDelays;

/* What the members of one maker's family share. */
typedef struct FdcFamily {
    void (*delays)(const SioFdc *s, FdcDelays *delays);

    /* Reset */
    uint8_t mode[4];     /* Mode's defaults; all there is, without Mode */
    uint32_t poll_ns;    /* from a reset to the polling interrupt */
    bool poll_scales;    /* that is for 500 kb/s */
    bool lock_on_result; /* Lock acts when its result is read */

    /* Seeks */
    uint8_t recalibrate_steps;
    uint32_t step_pulse_ns;
    bool load_before_seek;    /* the load delay is the motor's */
    bool direction_rests;     /* DIR is inactive in a disk command */
    bool track0_is_error;     /* for a Relative Seek that meets it */
    bool implied_seek_end;    /* an implied seek shows in ST0 */
    bool one_drive_at_a_time; /* a seek forbids all but Sense Interrupt */

    /* The FIFO */
    uint8_t threshold_bias;   /* the threshold, less Configure's field */
    bool deep_dma_outside_at; /* with the FIFO off, DMA still has 16 bytes */
    bool early_write_request; /* before the first sector is found */
    bool underrun_repeats;    /* fills with the last byte, and not with 0 */
    bool overrun_waits;       /* for the host to empty the FIFO */
    bool overrun_offers_rest; /* of the sector, if the FIFO is on */
    /* Taken off the service time: a fixed part, and one in clock periods. */
    uint32_t service_ns;
    uint32_t service_clocks;

    /* Sectors */
    bool fm;
    bool write_aborts_search; /* a write to the data register */
    bool bad_is_not_wrong;    /* cylinder FFh sets only Bad Cylinder */
    bool head_byte_is_set;    /* MT sets H to the side, and does not flip it */
    bool read_track_from_one; /* whatever R the command has */
    bool empty_scan_hits;     /* if every sector was skipped */
    bool verify_needs_eot;    /* even if its count ends it before that sector */

    /* Registers */
    bool model30_inverts_change;
    bool two_megabit_is_low_density; /* and reads as rate 3, in the DIR */
    bool has_pdosc;
    bool srb_shows_dor; /* and not the pins, when drives are exchanged */

    /* Power */
    bool idle_between_commands; /* whatever the timers and the interrupt */
    bool sleep_clears_rqm;
    bool sleep_resets; /* manual: only a reset ends it */
    bool sleep_blocks_inputs;
    bool wake_clears_seeks; /* from manual sleep: PCNs and their status */
    bool dozes_with_motors_on;
    bool doze_after_unload; /* doze_ns counts from the head's unloading */
    bool unpowered_drives_irq;
} FdcFamily;

struct SioFdcVariant {
    const FdcFamily *family;
    const FdcCommand *command_sets[5]; /* searched in order; NULL ends them */
    const char *const *sections;       /* by FdcRule */

    uint8_t id_byte;
    uint8_t drives;        /* a bit for each that the MSR shows */
    uint8_t dumped_drives; /* and for each that Dumpreg shows */
    uint8_t dor_bits;
    uint8_t floating;       /* what unused bits of the TDR and the DIR read */
    uint16_t rate1_kbps[4]; /* rate 1 in each rate table; 0 for 300 */
    uint32_t wake_ns;

    uint8_t powerdown_bits; /* of Powerdown Mode's parameter */
    uint8_t bootsel_bits;   /* of the TDR, with enhanced registers */
    bool has_clk48;
    bool has_media_id; /* in the TDR, with enhanced registers */
    const char *pdosc_section;

    bool verify_needs_byte_mode; /* the 8237's verify cycles */
    bool result_names_side;      /* with MT, in H, also before EOT */
    bool access_defers_doze;     /* any, to the MSR or the data register */
    bool unpowered_floats;
};

#endif
