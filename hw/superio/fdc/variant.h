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
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): in row order */
typedef struct FdcCommand {
    const char *name;
    uint8_t opcode;
    uint8_t flags;      /* the bits of the first byte that can be 0 or 1 */
    uint8_t parameters; /* how many bytes follow the first */
    const char *parameter_names; /* for traces, separated by spaces */
    /* Executes the command. It finds the parameters in s->params. */
    void (*start)(SioFdc *s);
    FdcDriveUse drive_use;
    FdcAction action; /* for FDC_DRIVE_DISK */

    /*
     * Optional, for a command whose length varies. It is called for each byte
     * from the last of @parameters on, and returns whether the command is
     * complete.
     */
    bool (*complete)(SioFdc *s);
    /* Optional: called when the guest reads the first result byte. */
    void (*result_read)(SioFdc *s);
    const char *result_names; /* optional, for traces */
} FdcCommand;

/* The row of a command that has an execution phase. */
#define FDC_DISK_COMMAND(name, opcode, flags, parameters, names, action) \
    {                                                                    \
        name, opcode, flags, parameters, names, sio_fdc_execution_start, \
            FDC_DRIVE_DISK, FDC_ACTION_##action,                         \
            .result_names = "ST0 ST1 ST2 C H R N"                        \
    }

extern const FdcCommand sio_fdc_common_commands[];
extern const FdcCommand sio_fdc_scan_commands[];

/* The rules that a guest can break. A report cites the datasheet's section. */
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
    int64_t load_ns;     /* before the disk is used, if the head is unloaded */
    int64_t unload_ns;   /* after it was used */
    int64_t settle_ns;   /* after an implied seek */
    int64_t power_up_ns; /* the least time before automatic low power */
} FdcDelays;

/* The behaviour that the chips of one maker share. */
typedef struct FdcFamily {
    void (*delays)(const SioFdc *s, FdcDelays *delays);

    /* Reset */
    uint8_t mode[4];     /* Mode's defaults, which a chip without it keeps */
    uint32_t poll_ns;    /* from a reset to the drive polling interrupt */
    bool poll_scales;    /* poll_ns is for 500 kb/s, and follows the rate */
    bool lock_on_result; /* Lock takes effect when its result is read */

    /* Seeks */
    uint8_t recalibrate_steps; /* after which it gives up */
    uint32_t step_pulse_ns;
    /* Specify's head timers are motor timers, so seeks wait for them too. */
    bool load_before_seek;
    bool dir_inactive_in_transfer; /* the DIR pin, during a disk command */
    bool track0_is_error;          /* for a Relative Seek that reaches it */
    bool implied_seek_end;         /* an implied seek sets Seek End in ST0 */
    bool one_drive_at_a_time;      /* a seek allows only Sense Interrupt */

    /* The FIFO */
    uint8_t threshold_bias; /* add it to Configure's THRESH for the threshold */
    /* In the PS/2 modes, DMA uses all 16 bytes even with the FIFO off. */
    bool dma_fifo_outside_at_mode;
    bool early_write_request; /* asks for data before it finds the sector */
    bool underrun_repeats;    /* pads with the last byte, and not with 0 */
    bool overrun_waits;       /* for the guest to empty the FIFO */
    bool overrun_offers_rest; /* of the sector, if the FIFO is on */
    /* The service time is shorter by a fixed time, and by some clocks. */
    uint32_t service_ns;
    uint32_t service_clocks;

    /* Sectors */
    bool fm;                  /* it has FM as well as MFM */
    bool write_aborts_search; /* a write to the data register does */
    bool bad_cylinder_alone;  /* a C of FFh does not set Wrong Cylinder too */
    bool mt_sets_h_to_side;   /* at EOT, where others invert bit 0 of H */
    bool read_track_from_one; /* Read Track ignores R, and counts from 1 */
    bool empty_scan_hits;     /* a scan that skips every sector sets Scan Hit */
    bool verify_needs_eot;    /* on the track, even if the count ends earlier */

    /* Registers */
    bool model30_inverts_change;     /* the DIR's DSKCHG is active low there */
    bool two_megabit_is_low_density; /* in the DIR, which gives it as rate 3 */
    bool has_pdosc;                  /* the DSR bit that stops the oscillator */
    bool srb_shows_dor; /* and not the pins, when drives are exchanged */

    /* Power */
    bool idle_between_commands;   /* even with an interrupt or a loaded head */
    bool low_power_clears_rqm;    /* in the MSR */
    bool manual_low_power_resets; /* the controller, and only a reset ends it */
    bool low_power_blocks_inputs; /* from the drives */
    bool wake_clears_seeks; /* manual low power loses the PCNs and statuses */
    bool auto_low_power_with_motors;  /* it can begin while a motor is on */
    bool power_up_timer_after_unload; /* it starts when the head unloads */
    bool unpowered_drives_irq;        /* the pin does not float */
} FdcFamily;

/* What is particular to one chip. */
struct SioFdcVariant {
    const FdcFamily *family;
    const FdcCommand *command_sets[5]; /* searched in order; NULL ends them */
    const char *const *sections;       /* of its datasheet, by FdcRule */

    uint8_t id_byte;        /* the result of NSC or Part ID */
    uint8_t drives;         /* a bit for each that the MSR shows */
    uint8_t dumped_drives;  /* and for each that Dumpreg shows */
    uint8_t dor_bits;       /* those that exist */
    uint8_t floating;       /* what unused bits of the TDR and the DIR read */
    uint16_t rate1_kbps[4]; /* rate 1 in each rate table; 0 for 300 */
    uint32_t wake_ns;       /* the oscillator's start-up time */

    uint8_t powerdown_bits; /* those of Powerdown Mode's parameter that exist */
    uint8_t bootsel_bits;   /* likewise of the TDR's BOOTSEL, with EREG EN */
    bool has_clk48;         /* the flag in Configure's opcode */
    bool has_media_id;      /* in the TDR, with EREG EN */
    const char *pdosc_section; /* of its datasheet */

    bool verify_needs_byte_mode; /* 8237 verify cycles overrun the FIFO */
    bool result_h_is_side;       /* with MT, also for a result before EOT */
    bool access_restarts_power_up_timer; /* to the MSR or the data register */
    bool unpowered_floats;               /* all its ports read FFh */
};

#endif
