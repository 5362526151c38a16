/*
 * The floppy controller's state, and what its parts ask of each other.
 *
 * Everything that takes time is a series of steps, which sio_fdc_run() takes
 * as far as they will go. A step that has to wait says so and is tried again
 * later. With fast timing no wait for time ever has to.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_CORE_H
#define HW_SUPERIO_FDC_CORE_H

#include "hw/superio/fdc.h"
#include "hw/superio/floppy.h"
#include "hw/superio/lenient.h"
#include "qemu/timer.h"
#include "regs.h"
#include "variant.h"

#define FDC_UNITS SIO_FLOPPY_UNITS
#define FDC_NO_UNIT FDC_UNITS
#define FDC_FIFO_SIZE 16
#define FDC_COMMAND_SIZE 17
#define FDC_RESULT_SIZE 16
#define FDC_DUMPREG_SIZE 10

/* Holds the longest sector, and more than any track that is formatted. */
#define FDC_BUFFER_SIZE (2 * SIO_MAX_SECTOR_SIZE)

/* A time that does not come, to which a delay can still be added. */
#define FDC_NEVER (INT64_MAX / 2)

/* The numbers of these enumerations are in saved states. */

typedef enum FdcPhase {
    FDC_PHASE_RESET,
    FDC_PHASE_IDLE,
    FDC_PHASE_COMMAND,
    FDC_PHASE_EXECUTION,
    FDC_PHASE_RESULT,
    FDC_PHASE_COUNT,
} FdcPhase;

typedef enum FdcSleep {
    FDC_AWAKE,
    FDC_SLEEP_MANUAL,
    FDC_SLEEP_AUTOMATIC,
    FDC_SLEEP_COUNT,
} FdcSleep;

typedef enum FdcSeekKind {
    FDC_SEEK_NONE,
    FDC_SEEK_ABSOLUTE,
    FDC_SEEK_RELATIVE,
    FDC_SEEK_RECALIBRATE,
    FDC_SEEK_IMPLIED,
    FDC_SEEK_COUNT,
} FdcSeekKind;

typedef enum FdcStep {
    FDC_STEP_START,
    FDC_STEP_IMPLIED_SEEK,
    FDC_STEP_LOAD,
    FDC_STEP_STUCK, /* going round for ever, as the chip would */
    FDC_STEP_DISK,  /* those that follow need the disk to be turning */
    FDC_STEP_INDEX,
    FDC_STEP_SEARCH,
    FDC_STEP_DATA_FIELD, /* those that follow go on without it */
    FDC_STEP_FORMAT_ID,
    FDC_STEP_FORMAT_DATA,
    FDC_STEP_FORMAT_END,
    FDC_STEP_END,
    FDC_STEP_COUNT,
} FdcStep;

/* What the controller knows of a logical drive. */
typedef struct FdcUnit {
    uint16_t pcn;   /* bits 15-12 only keep what Set Track wrote */
    uint8_t status; /* ST0 for Sense Interrupt, or 0 */

    uint8_t seek; /* FdcSeekKind */
    bool inward;
    uint16_t steps;
    int64_t due_ns;
} FdcUnit;

/* One field's bytes, on their way between the buffer and the host. */
typedef struct FdcStream {
    bool open;
    bool to_host;
    bool non_dma;
    bool strobed; /* the request drops after every byte */
    uint8_t depth;
    uint8_t burst;
    uint8_t slack; /* byte times that the host has to answer in */

    uint32_t base; /* in the buffer */
    uint32_t length;
    uint32_t pos;
    uint32_t limit; /* the request is up while pos is below this */

    int64_t start_ns; /* a spin, or FDC_NEVER until the field is found */
    bool in_burst;
    int64_t asked_ns; /* the spin at which the request rose */
    bool forgiven;    /* asked_ns allows for a busy host */
    bool overrun;
    bool terminal_count;
} FdcStream;

/* The execution phase of a command that uses the disk. */
typedef struct FdcJob {
    uint8_t step;  /* FdcStep */
    uint8_t drive; /* physical, or FDC_NO_UNIT */
    SioSectorId id;
    uint8_t st0, st1, st2;

    int64_t due_ns;  /* for the head to load, or for the result */
    int64_t spin_ns; /* how far round the disk the job has come */
    uint32_t byte_ns;
    uint8_t record;   /* on the track; the one under the head */
    uint16_t sectors; /* done so far */
    uint16_t skipped; /* in a row */

    bool moved; /* by an implied seek */
    bool had_disk;
    bool disk_changed;
    bool cut; /* the disk stopped or went in the middle of a field */
    bool last_sector;
    bool bad_crc;
    bool hidden;   /* by an injected fault */
    bool injected; /* the overrun is one */
    bool dma_checked;

    bool bios_count;    /* seabios-compat applies, if it is on */
    int8_t extra_steps; /* inward, that the guest did not ask for */

    uint8_t ids[SIO_TRACK_MAX_RECORDS][4]; /* a format's */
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
    uint16_t msr_reads;  /* in a row, while the MSR cannot change */
    uint32_t dma_left;   /* the channel's count after the last command */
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
    MemoryRegion low_ports;
    MemoryRegion high_port;
    SioFloppyBus bus;
    QEMUTimer *timer;

    /* Valid only inside sio_fdc_run() */
    bool running;
    int64_t next_ns;

    /* Registers */
    uint8_t dor, tdr, dsr;
    bool no_precomp;
    bool idle_mask;
    uint8_t forced_changes;

    /* What commands have set */
    uint8_t specify[2];
    uint8_t configure;
    uint8_t precomp_track;
    uint8_t perpendicular;
    uint8_t last_eot;
    bool lock;
    uint8_t mode[4];
    uint8_t powerdown;
    uint8_t drive_specs[FDC_UNITS];
    bool iso;
    bool clk48;

    /* The cable, and what SRA and SRB remember of it */
    bool head;
    bool inward;
    bool step_latch;
    uint8_t data_latches;
    uint8_t data_toggles;
    int64_t latches_cleared_ns;
    int64_t step_end_ns;
    int64_t unload_ns;

    /* Phases */
    uint8_t phase;             /* FdcPhase */
    uint8_t saved_phase;       /* on its way to or from a saved state */
    const FdcCommand *command; /* follows from args[0] */
    uint8_t args[FDC_COMMAND_SIZE];
    uint8_t arg_count;
    uint8_t result[FDC_RESULT_SIZE];
    uint8_t result_count;
    uint8_t result_pos;
    bool status_irq; /* for Sense Interrupt to clear */
    int64_t poll_ns;

    /* Power */
    uint8_t sleep; /* FdcSleep */
    bool waking;
    int64_t ready_ns;
    int64_t doze_ns; /* no automatic power-down before this */

    FdcUnit units[FDC_UNITS];
    FdcJob job;
    FdcStream stream;
    FdcLenient lenient;
    uint8_t *buffer;
    uint32_t buffer_used;
};

#define sio_fdc_misuse(s, rule, ...) \
    sio_misuse(&(s)->parent_obj, (s)->variant->sections[rule], __VA_ARGS__)

static inline bool sio_fdc_real_time(const SioFdc *s)
{
    return s->parent_obj.options.real_time;
}

static inline int64_t sio_fdc_now(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

/* Does the microcode run? */
static inline bool sio_fdc_clocked(const SioFdc *s)
{
    return s->config.powered && s->sleep == FDC_AWAKE && !s->waking;
}

/* DMAEN gates the interrupt and DMA pins, except in PS/2 mode. */
static inline bool sio_fdc_pins_enabled(const SioFdc *s)
{
    return s->config.mode == SIO_FDC_MODE_PS2 || FIELD_EX8(s->dor, DOR, DMAEN);
}

static inline bool sio_fdc_requesting(const SioFdc *s)
{
    return s->phase == FDC_PHASE_EXECUTION && s->stream.pos < s->stream.limit;
}

/* The logical drive that the command names. */
static inline unsigned sio_fdc_command_unit(const SioFdc *s)
{
    return FIELD_EX8(s->args[ARG_SELECT], SELECT, UNIT);
}

static inline SioFloppy *sio_fdc_drive(const SioFdc *s, unsigned physical)
{
    return physical < FDC_UNITS ? s->bus.drives[physical] : NULL;
}

/* cable.c */
unsigned sio_fdc_selected(const SioFdc *s);
SioFloppy *sio_fdc_selected_drive(const SioFdc *s);
SioFloppy *sio_fdc_unit_drive(const SioFdc *s, unsigned logical);
SioFloppy *sio_fdc_inputs(const SioFdc *s);
bool sio_fdc_write_protected(const SioFdc *s);
bool sio_fdc_disk_changed(const SioFdc *s);
uint8_t sio_fdc_shown_motors(const SioFdc *s);
uint8_t sio_fdc_shown_selects(const SioFdc *s);
void sio_fdc_update_motors(SioFdc *s);
void sio_fdc_step_pulse(SioFdc *s, bool inward);
void sio_fdc_check_selected(SioFdc *s);
unsigned sio_fdc_kbps(const SioFdc *s);
int64_t sio_fdc_scale_ns(const SioFdc *s, int64_t ns_at_500k);
FdcDelays sio_fdc_delays(const SioFdc *s);
void sio_fdc_head_delays(const SioFdc *s, FdcDelays *delays);
int64_t sio_fdc_load_head(SioFdc *s);
void sio_fdc_release_head(SioFdc *s);

/* commands.c */
void sio_fdc_configure_command(SioFdc *s);
void sio_fdc_identify(SioFdc *s);
void sio_fdc_dump_registers(const SioFdc *s, uint8_t *bytes);

/* extra-steps.c */
bool sio_fdc_move_head(SioFdc *s, int position);
void sio_fdc_return_head(SioFdc *s);
bool sio_fdc_ran_off_track(const SioFdc *s, const SioTrack *track);
void sio_fdc_go_to_next_track(SioFdc *s);

/* format.c */
void sio_fdc_format_begin(SioFdc *s);
bool sio_fdc_format_id(SioFdc *s);
bool sio_fdc_format_data(SioFdc *s);
bool sio_fdc_format_end(SioFdc *s);

/* inspect.c */
void sio_fdc_trace_command(const SioFdc *s);
void sio_fdc_trace_result(const SioFdc *s);
void sio_fdc_add_state_properties(ObjectClass *oc);

/* job.c */
void sio_fdc_job_start(SioFdc *s);
void sio_fdc_job_run(SioFdc *s);
bool sio_fdc_job_abort(SioFdc *s);
void sio_fdc_job_cancel(SioFdc *s, bool keep_writes);
void sio_fdc_job_polled(SioFdc *s);
void sio_fdc_job_rate_changed(SioFdc *s);
void sio_fdc_job_disk_changed(void *opaque, unsigned physical);
bool sio_fdc_job_end(SioFdc *s, uint8_t st1, uint8_t st2);
bool sio_fdc_job_wrote(SioFdc *s, SioWriteResult result);
bool sio_fdc_job_writes(const SioFdc *s);
bool sio_fdc_job_scans(const SioFdc *s);
bool sio_fdc_job_formats(const SioFdc *s);
bool sio_fdc_job_recordable(const SioFdc *s);
SioEncoding sio_fdc_job_encoding(const SioFdc *s);
bool sio_fdc_spin_reached(SioFdc *s, int64_t spin_ns);

/* lenient.c */
void sio_fdc_lenient_write_dor(SioFdc *s, uint8_t value);
void sio_fdc_lenient_write_data(SioFdc *s);
uint8_t sio_fdc_lenient_read_msr(SioFdc *s, uint8_t msr);
void sio_fdc_lenient_set_rate(SioFdc *s);
void sio_fdc_lenient_command(SioFdc *s);
bool sio_fdc_lenient_search(SioFdc *s);
bool sio_fdc_lenient_terminal_count(SioFdc *s);
void sio_fdc_lenient_format(SioFdc *s);
void sio_fdc_lenient_result(SioFdc *s);
void sio_fdc_lenient_run(SioFdc *s);

/* phases.c */
const FdcCommand *sio_fdc_find_command(const SioFdc *s, uint8_t opcode);
void sio_fdc_run(SioFdc *s);
void sio_fdc_run_soon(SioFdc *s);
void sio_fdc_catch_up(SioFdc *s);
void sio_fdc_run_at(SioFdc *s, int64_t ns);
bool sio_fdc_clock_reached(SioFdc *s, int64_t ns);
bool sio_fdc_time_reached(SioFdc *s, int64_t ns);
bool sio_fdc_interrupting(const SioFdc *s);
void sio_fdc_update_irq(SioFdc *s);
uint8_t sio_fdc_status(const SioFdc *s);
uint8_t sio_fdc_read_data(SioFdc *s);
void sio_fdc_write_data(SioFdc *s, uint8_t value);
void sio_fdc_set_result(SioFdc *s, const uint8_t *bytes, unsigned count);
void sio_fdc_set_result_byte(SioFdc *s, uint8_t value);
void sio_fdc_reset_core(SioFdc *s);
void sio_fdc_leave_reset(SioFdc *s);

/* ports.c */
extern const MemoryRegionOps sio_fdc_low_ops, sio_fdc_high_ops;

/* power.c */
void sio_fdc_power_settle(SioFdc *s);
void sio_fdc_power_access(SioFdc *s);
void sio_fdc_power_run(SioFdc *s);
void sio_fdc_sleep(SioFdc *s);
void sio_fdc_wake(SioFdc *s);
void sio_fdc_start_clock(SioFdc *s, uint32_t wake_ns);
void sio_fdc_defer_doze(SioFdc *s);

/* seabios.c */
bool sio_fdc_seabios_command(const SioFdc *s);
bool sio_fdc_seabios_ends_wait(SioFdc *s);
bool sio_fdc_seabios_continues(SioFdc *s, const SioTrack *track);

/* search.c */
bool sio_fdc_search(SioFdc *s);

/* sector.c */
uint32_t sio_fdc_host_bytes(const SioFdc *s);
bool sio_fdc_sector_begin(SioFdc *s, const SioTrack *track);
bool sio_fdc_data_field(SioFdc *s);

/* seek.c */
void sio_fdc_seek(SioFdc *s);
bool sio_fdc_seek_complete(SioFdc *s);
void sio_fdc_relative_seek(SioFdc *s);
void sio_fdc_recalibrate(SioFdc *s);
void sio_fdc_implied_seek(SioFdc *s);
void sio_fdc_sense_interrupt(SioFdc *s);
void sio_fdc_interrupt_sensed(SioFdc *s);
void sio_fdc_check_seeks(SioFdc *s);
uint8_t sio_fdc_stepping_units(const SioFdc *s);
uint8_t sio_fdc_unsensed_units(const SioFdc *s);
void sio_fdc_seeks_run(SioFdc *s);
void sio_fdc_poll_run(SioFdc *s);

/* stream.c */
void sio_fdc_stream_open(SioFdc *s, bool to_host, uint32_t base,
                         uint32_t length, int64_t start_ns);
bool sio_fdc_stream_run(SioFdc *s);
void sio_fdc_stream_served(SioFdc *s);
void sio_fdc_stream_pad(SioFdc *s, uint32_t size);
void sio_fdc_stream_close(SioFdc *s);
bool sio_fdc_drq(const SioFdc *s);

/* vmstate.c */
extern const VMStateDescription sio_fdc_vmstate;

#endif
