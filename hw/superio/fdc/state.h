/*
 * The floppy controller's state.
 *
 * The datasheets call the PC's side of the controller the host. Here that is
 * the guest, and the host is the machine that QEMU runs on.
 *
 * A time in _ns is on the virtual clock, and one in _rotation_ns is a rotation
 * time of the drive, as floppy.h defines it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_STATE_H
#define HW_SUPERIO_FDC_STATE_H

#include "hw/superio/fdc.h"
#include "hw/superio/floppy.h"
#include "hw/superio/lenient.h"
#include "qemu/timer.h"
#include "variant.h"

#define FDC_UNITS SIO_FLOPPY_UNITS
#define FDC_NO_UNIT FDC_UNITS
#define FDC_FIFO_SIZE 16
#define FDC_COMMAND_SIZE 17
#define FDC_RESULT_SIZE 16
#define FDC_DUMPREG_SIZE 10

/* Holds the longest sector, and more than any track that is formatted. */
#define FDC_BUFFER_SIZE (2 * SIO_MAX_SECTOR_SIZE)

/* A time that is never reached. Adding a delay to it does not overflow. */
#define FDC_NEVER (INT64_MAX / 2)

/* The values of the next four enumerations are in saved states. */

typedef enum FdcPhase {
    FDC_PHASE_RESET,
    FDC_PHASE_IDLE,
    FDC_PHASE_COMMAND,
    FDC_PHASE_EXECUTION,
    FDC_PHASE_RESULT,
    FDC_PHASE_COUNT,
} FdcPhase;

/* National's "low power" is Intel's and SMSC's "powerdown". */
typedef enum FdcLowPower {
    FDC_LOW_POWER_OFF,
    FDC_LOW_POWER_MANUAL,    /* entered through the DSR, or by a command */
    FDC_LOW_POWER_AUTOMATIC, /* entered because the controller was idle */
    FDC_LOW_POWER_COUNT,
} FdcLowPower;

typedef enum FdcSeekKind {
    FDC_SEEK_NONE,
    FDC_SEEK_ABSOLUTE,
    FDC_SEEK_RELATIVE,
    FDC_SEEK_RECALIBRATE,
    FDC_SEEK_IMPLIED,
    FDC_SEEK_COUNT,
} FdcSeekKind;

/* How far the execution phase of a disk command has come. */
typedef enum FdcStage {
    FDC_STAGE_START,          /* waits for earlier seeks to end */
    FDC_STAGE_IMPLIED_SEEK,   /* waits for its own seek, if it has one */
    FDC_STAGE_HEAD_LOAD,      /* waits for the head to load and to settle */
    FDC_STAGE_ENDLESS_SCAN,   /* a scan that skips every sector, for ever */
    FDC_STAGE_WAIT_FOR_DISK,  /* until one rotates in the selected drive */
    FDC_STAGE_WAIT_FOR_INDEX, /* where a format or a Read Track begins */
    FDC_STAGE_SEARCH,         /* for an ID field */
    FDC_STAGE_DATA_FIELD,     /* transfers a sector */
    FDC_STAGE_FORMAT_ID,      /* takes a sector's ID from the guest */
    FDC_STAGE_FORMAT_DATA,    /* and its data, for Format and Write */
    FDC_STAGE_FORMAT_END,     /* waits for the index, and writes the track */
    FDC_STAGE_END,            /* commits writes, and enters the result phase */
    FDC_STAGE_COUNT,
} FdcStage;

/* The parameters of a command that sets registers, as they were sent. */
typedef union FdcSettings {
    uint8_t value; /* of a command that has only one */
    uint8_t specify[2];
    uint8_t mode[4];
    uint8_t restore[FDC_COMMAND_SIZE - 1];
    struct {
        uint8_t zero, flags, precomp_track;
    } configure;
    struct {
        uint8_t select, value;
    } set_track;
} FdcSettings;

/* The present command, decoded. A field that it lacks is not meaningful. */
typedef struct FdcParameters {
    uint8_t opcode; /* with its flag bits */
    uint8_t unit;   /* DS1-DS0: the logical drive */
    bool head;      /* HDS */

    /* Seeks, also implied ones */
    uint8_t cylinder;      /* NCN or C; for Relative Seek, the distance */
    uint8_t cylinder_high; /* with ETR, its top half has bits 11-8 */

    /* Disk commands */
    SioEncoding encoding;     /* MFM */
    bool multi_track;         /* MT: go on from side 0 to side 1 */
    bool skip;                /* SK: skip sectors with the other data mark */
    bool implied_seek;        /* IPS */
    bool enable_count;        /* EC: Verify ends after sector_count sectors */
    bool has_id;              /* false for Read ID and the formats */
    SioSectorId id;           /* C, H, R and N of the first sector, or zeros */
    uint8_t n;                /* a data field has 128 << N bytes */
    uint8_t eot;              /* End of Track: the R of the last sector */
    uint8_t gap3;             /* GPL */
    uint8_t data_length;      /* DTL: the bytes to transfer if N is 0 */
    uint8_t sector_count;     /* SC, of a format or of Verify */
    uint8_t sector_increment; /* a scan's STP, and otherwise 1 */
    uint8_t filler;           /* D: what a format fills data fields with */

    FdcSettings settings;
} FdcParameters;

/* What the controller knows of a logical drive. */
typedef struct FdcUnit {
    /* Present Cylinder Number. Bits 15-12 only keep what Set Track wrote. */
    uint16_t pcn;
    uint8_t status; /* the ST0 that waits for Sense Interrupt, or 0 */

    /* The seek in progress */
    uint8_t seek; /* FdcSeekKind */
    bool inward;
    uint16_t steps; /* that are left */
    int64_t due_ns; /* of the next step pulse */
} FdcUnit;

/* One field's bytes, on their way between the buffer and the guest. */
typedef struct FdcStream {
    bool open;
    bool to_guest;
    bool non_dma;
    bool non_burst;        /* the request drops after every byte */
    uint8_t depth;         /* of the FIFO; 1 if it is off */
    uint8_t burst;         /* the bytes that one request is for */
    uint8_t service_bytes; /* byte times that the guest has to answer in */

    uint32_t base; /* the field's offset in the buffer */
    uint32_t length;
    uint32_t pos;   /* the bytes that the guest has moved */
    uint32_t limit; /* the request is active while pos is below this */

    /* When the field reaches the head, or FDC_NEVER until it is found. */
    int64_t start_rotation_ns;
    bool in_burst;
    int64_t request_rotation_ns; /* the service time counts from here */
    bool deadline_extended;      /* that was moved, as the host may be busy */
    bool overrun;
    bool terminal_count;
} FdcStream;

/* A job is the execution phase of a command that uses the disk. */
typedef struct FdcJob {
    uint8_t stage;  /* FdcStage */
    uint8_t drive;  /* the physical unit that is selected, or FDC_NO_UNIT */
    SioSectorId id; /* that the search is for, and that the result reports */
    uint8_t st0, st1, st2;

    int64_t due_ns;      /* of the head load's end, or of the result phase */
    int64_t rotation_ns; /* how far round the disk the job has come */
    uint32_t byte_ns;    /* how long a byte takes to pass the head */
    uint16_t sectors_done;
    uint16_t sectors_skipped; /* in a row */

    bool implied_seek_stepped; /* so the head has to settle */
    bool dma_checked;          /* a wrong set-up of the channel was logged */

    struct {
        bool was_present;   /* at some time in this job */
        bool changed;       /* since then */
        bool lost_in_field; /* it stopped or was ejected after the search */
    } disk;

    /* The sector under the head */
    struct {
        uint8_t record; /* its index in the SioTrack */
        bool is_last;   /* the command ends after it */
        bool bad_crc;   /* of its data field */
    } sector;

    /* What the drive's "faults" property does to that sector */
    struct {
        bool id_missing;
        bool overrun;
    } injected;

    /* For seabios-compat and lenient=on */
    struct {
        bool from_seabios;  /* see sio_fdc_seabios_command() */
        int8_t extra_steps; /* inward, that the guest did not ask for */
    } compat;

    uint8_t ids[SIO_TRACK_MAX_RECORDS][4]; /* that a format has been sent */
} FdcJob;

/* With lenient=off: the evidence for the warning. It is not migrated. */
typedef struct FdcStuckGuest {
    SioMistake mistake;   /* the latest */
    unsigned commands;    /* that made a mistake, since one last succeeded */
    unsigned needed;      /* how many of them the warning takes */
    bool command_counted; /* the present command is one of them */
    int64_t warn_ns;
    int64_t first_msr_read_ns; /* of those that msr_reads counts */
} FdcStuckGuest;

/* What lenient.c has seen the guest do since the last hardware reset. */
typedef struct FdcLenient {
    bool rate_set;
    bool seek_sent;
    bool seek_unused;    /* no transfer has succeeded since the last Seek */
    bool selected_drive; /* we set the DOR's drive select, and not the guest */
    uint8_t started_motors; /* likewise, these motor bits of the DOR */
    uint16_t msr_reads;     /* in a row, while the MSR cannot change */
    uint32_t dma_left;      /* the channel's count after the last command */
    /* When to act on an interrupt that DMAEN blocks, or 0 if there is none. */
    int64_t blocked_irq_due_ns;
    FdcStuckGuest stuck;
} FdcLenient;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): by subject */
struct SioFdc {
    SioFunction parent_obj;

    const SioFdcVariant *variant;
    const FdcFamily *family;
    SioFdcConfig config;
    MemoryRegion low_ports; /* offsets 0 to 5 */
    MemoryRegion high_port; /* offset 7 */
    SioFloppyBus bus;
    QEMUTimer *timer;

    /* Valid only inside sio_fdc_run() */
    bool running;
    int64_t next_ns; /* what the timer will be set to */

    /* Registers */
    uint8_t dor, tdr, dsr;
    bool no_precomp;        /* the CCR's NOPRE */
    bool idle_mask;         /* IDLEMSK, of SRB or the CCR */
    uint8_t forced_changes; /* see sio_fdc_force_changes() */

    /* What commands have set. regs.h has the fields of each byte. */
    uint8_t specify[2];
    uint8_t configure;
    uint8_t precomp_track; /* Configure's PRETRK */
    uint8_t perpendicular;
    uint8_t last_eot; /* the last disk command's EOT or SC, for Dumpreg */
    bool lock;        /* a software reset keeps the FIFO's settings */
    uint8_t mode[4];
    uint8_t powerdown_mode;
    uint8_t drive_specs[FDC_UNITS];
    bool iso;   /* Option: format with no index address mark */
    bool clk48; /* Configure: the oscillator is one of 48 MHz */

    /* The outputs to the drives, and the flip-flops that SRA and SRB show */
    bool head;
    bool inward;
    bool step_latch;            /* Model 30: there was a step pulse */
    uint8_t data_latches;       /* Model 30: SRB's WGATE, RDATA and WDATA */
    uint8_t data_toggles;       /* PS/2: SRB's RDATA and WDATA */
    int64_t latches_cleared_ns; /* by a read of the DIR, or by a reset */
    int64_t step_end_ns;        /* of the latest step pulse */
    int64_t unload_ns;          /* the head is loaded until then */

    /* Phases */
    uint8_t phase;       /* FdcPhase */
    uint8_t saved_phase; /* the same, while a state is saved or loaded */
    uint8_t args[FDC_COMMAND_SIZE]; /* the command's bytes, opcode first */
    uint8_t arg_count;
    const FdcCommand *command; /* derived from args */
    FdcParameters params;      /* likewise, once they are complete */
    uint8_t result[FDC_RESULT_SIZE];
    uint8_t result_count;
    uint8_t result_pos;
    bool status_irq;     /* the interrupt that Sense Interrupt clears */
    int64_t poll_due_ns; /* of the drive poll after a reset, or FDC_NEVER */

    /* Power */
    uint8_t low_power; /* FdcLowPower */
    bool waking;       /* the oscillator is starting, until clock_ready_ns */
    int64_t clock_ready_ns;
    int64_t power_up_end_ns; /* automatic low power cannot begin before this */

    FdcUnit units[FDC_UNITS];
    FdcJob job;
    FdcStream stream;
    FdcLenient lenient;
    uint8_t *buffer;      /* the data of the present sector or format */
    uint32_t buffer_used; /* how much of it has to migrate */
};

#endif
