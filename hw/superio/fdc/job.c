/*
 * The execution phase of every command that uses the disk: how it gets to the
 * disk, what becomes of it if that goes away, and how it ends.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/* The pause before a result; polling the MSR gets through it in four reads. */
#define PAUSE_NS SCALE_MS
#define POLL_NS (PAUSE_NS / 4)

/* A busy host can keep the guest from the first of those reads. */
#define BUSY_HOST_PAUSE_NS (20 * SCALE_MS)

/*
 * With fast timing, Read ID still takes this long. It is the one command that
 * QEMU's own controller does not end at once, and Windows 98 is not ready for
 * the interrupt until after it has sent the last byte.
 */
#define FAST_READ_ID_NS SCALE_MS

/* Returns whether to go on, and not to wait. */
typedef bool StepFunction(SioFdc *s);

static SioFloppy *job_drive(const SioFdc *s)
{
    return sio_fdc_drive(s, s->job.drive);
}

bool sio_fdc_job_formats(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_FORMAT ||
           s->command->action == FDC_ACTION_FORMAT_AND_WRITE;
}

bool sio_fdc_job_writes(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_WRITE ||
           s->command->action == FDC_ACTION_WRITE_DELETED ||
           sio_fdc_job_formats(s);
}

bool sio_fdc_job_scans(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_SCAN_EQUAL ||
           s->command->action == FDC_ACTION_SCAN_LOW ||
           s->command->action == FDC_ACTION_SCAN_HIGH;
}

SioEncoding sio_fdc_job_encoding(const SioFdc *s)
{
    return s->args[ARG_OPCODE] & OPCODE_MFM ? SIO_ENCODING_MFM :
                                              SIO_ENCODING_FM;
}

/* Can the data separator work at this rate, in this encoding? */
bool sio_fdc_job_recordable(const SioFdc *s)
{
    if (s->config.double_clock && FIELD_EX8(s->dsr, DSR, DRATE) != 3) {
        return false;
    }
    return sio_fdc_job_encoding(s) == SIO_ENCODING_MFM ||
           (s->family->fm && sio_fdc_kbps(s) <= 500);
}

/* A wait for the disk to turn. With fast timing the wait turns it. */
bool sio_fdc_spin_reached(SioFdc *s, int64_t spin_ns)
{
    SioFloppy *drive = job_drive(s);

    if (s->job.cut || !sio_floppy_turning(drive)) {
        return true;
    }
    if (!sio_fdc_real_time(s)) {
        sio_floppy_spin_to(drive, spin_ns);
    } else if (sio_floppy_spin_ns(drive) < spin_ns) {
        sio_fdc_run_at(s, sio_floppy_spin_deadline(drive, spin_ns));
        return false;
    }
    return true;
}

static bool exact_time(const SioFdc *s)
{
    return sio_fdc_real_time(s) && !sio_clock_follows_host();
}

/*
 * An interrupt handler that has emptied the FIFO reads the MSR again. On a
 * board the CRC is still passing then. If Linux finds the result phase there,
 * it takes the result's own interrupt for a stray one, and resets.
 */
static int64_t result_due_ns(const SioFdc *s)
{
    bool began = s->job.sectors || s->job.step >= FDC_STEP_DATA_FIELD;

    if (!began || !sio_fdc_host_bytes(s) ||
        !FIELD_EX8(s->specify[1], SPECIFY1, NON_DMA) ||
        FIELD_EX8(s->configure, CONFIGURE, NO_FIFO) ||
        !sio_fdc_pins_enabled(s)) {
        return 0;
    }
    if (exact_time(s)) {
        return sio_fdc_now() + 2 * (int64_t)s->job.byte_ns;
    }
    return sio_fdc_now() +
           (sio_clock_follows_host() ? BUSY_HOST_PAUSE_NS : PAUSE_NS);
}

/* The host has read the MSR. */
void sio_fdc_job_polled(SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION && s->job.step == FDC_STEP_END &&
        !exact_time(s)) {
        int64_t due_ns = MIN(s->job.due_ns, sio_fdc_now() + PAUSE_NS);

        s->job.due_ns = MAX(due_ns - POLL_NS, 0);
        sio_fdc_run(s);
    }
}

/*
 * Ends the command once the disk has turned to job.spin_ns. Returns true, for
 * a step to return in turn.
 */
bool sio_fdc_job_end(SioFdc *s, uint8_t st1, uint8_t st2)
{
    s->job.st1 |= st1;
    s->job.st2 |= st2;
    if (s->job.step != FDC_STEP_END) {
        s->job.due_ns = result_due_ns(s);
        s->job.step = FDC_STEP_END;
    }
    sio_fdc_stream_close(s);
    return true;
}

/* Ends the command unless the medium took a write. Returns whether it did. */
bool sio_fdc_job_wrote(SioFdc *s, SioWriteResult result)
{
    if (result == SIO_WRITE_OK) {
        return true;
    }
    /* Drivers that have no terminal count take End of Track for success. */
    s->job.st1 &= ~ST1_END_OF_TRACK;
    if (result == SIO_WRITE_REFUSED) {
        sio_fdc_job_end(s, ST1_NOT_WRITABLE, 0);
    } else {
        sio_fdc_job_end(s, ST1_CRC, ST2_DATA_CRC);
    }
    return false;
}

static SioSectorId first_sector(const SioFdc *s)
{
    if (s->command->parameters < ARG_DTL) {
        return (SioSectorId){ 0 };
    }
    return (SioSectorId){ s->args[ARG_C], s->args[ARG_H], s->args[ARG_R],
                          s->args[ARG_N] };
}

static void leave_drive(SioFdc *s)
{
    sio_dma_request(&s->parent_obj.dma, false);
    if (sio_fdc_job_writes(s) && job_drive(s) &&
        !sio_fdc_job_wrote(s, sio_floppy_commit(job_drive(s)))) {
        s->job.id = first_sector(s); /* none of them was written */
    }
    sio_fdc_return_head(s);
}

static void enter_result_phase(SioFdc *s)
{
    const FdcJob *job = &s->job;
    uint8_t st0 = job->st0 | sio_fdc_command_unit(s) |
                  s->head << R_SELECT_HEAD_SHIFT |
                  (job->st1 ? ST0_ABNORMAL : 0);
    uint8_t bytes[] = { st0,       job->st1,  job->st2, job->id.c,
                        job->id.h, job->id.r, job->id.n };

    s->buffer_used = 0;
    sio_fdc_release_head(s);
    sio_fdc_set_result(s, bytes, sizeof(bytes));
    sio_fdc_lenient_result(s);
}

static bool wants_implied_seek(const SioFdc *s)
{
    if (s->command->parameters < ARG_DTL) {
        return false; /* it names no cylinder */
    }
    return FIELD_EX8(s->configure, CONFIGURE, EIS) ||
           (FIELD_EX8(s->mode[0], MODE0, IPS) &&
            FIELD_EX8(s->args[ARG_SELECT], SELECT, IPS) &&
            s->command->action != FDC_ACTION_VERIFY);
}

/*
 * Drivers send commands during a seek, although the datasheets forbid it and
 * do not say what happens. We let the seek finish first.
 */
static bool step_start(SioFdc *s)
{
    if (sio_fdc_stepping_units(s)) {
        return false;
    }
    if (wants_implied_seek(s)) {
        sio_fdc_implied_seek(s);
        s->job.moved = s->units[sio_fdc_command_unit(s)].steps > 0;
        s->job.st0 |= s->family->implied_seek_end ? ST0_SEEK_END : 0;
        sio_fdc_seeks_run(s);
    }
    s->job.step = FDC_STEP_IMPLIED_SEEK;
    return true;
}

static bool is_fast_read_id(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_READ_ID && !sio_fdc_real_time(s);
}

static bool step_implied_seek(SioFdc *s)
{
    if (sio_fdc_stepping_units(s)) {
        return false;
    }
    s->inward &= !s->family->direction_rests;
    s->job.due_ns = sio_fdc_load_head(s);
    if (s->job.moved) {
        s->job.due_ns += sio_fdc_delays(s).settle_ns;
    }
    if (is_fast_read_id(s)) {
        s->job.due_ns = sio_fdc_now() + FAST_READ_ID_NS;
    }
    s->job.step = FDC_STEP_LOAD;
    return true;
}

static bool step_load(SioFdc *s)
{
    if (is_fast_read_id(s) ? !sio_fdc_clock_reached(s, s->job.due_ns) :
                             !sio_fdc_time_reached(s, s->job.due_ns)) {
        return false;
    }
    s->job.step = FDC_STEP_DISK;
    return true;
}

static bool step_stuck(SioFdc *s)
{
    return false;
}

/* Without index pulses nothing ends a command. */
static bool step_disk(SioFdc *s)
{
    FdcJob *job = &s->job;
    bool writes = sio_fdc_job_writes(s);
    bool from_index =
        sio_fdc_job_formats(s) || s->command->action == FDC_ACTION_READ_TRACK;

    job->spin_ns = 0;
    if (writes && sio_fdc_write_protected(s)) {
        return sio_fdc_job_end(s, ST1_NOT_WRITABLE, 0);
    }
    if (!sio_floppy_turning(job_drive(s))) {
        return sio_fdc_seabios_ends_wait(s) &&
               sio_fdc_job_end(s, ST1_MISSING_MARK, 0);
    }
    if (job->disk_changed) {
        /* What began on one disk must not go on with another. */
        return sio_fdc_job_end(s, writes ? ST1_NOT_WRITABLE : ST1_NO_DATA, 0);
    }

    job->spin_ns = sio_floppy_spin_ns(job_drive(s));
    job->step = FDC_STEP_SEARCH;
    if (from_index && job->sectors == 0) {
        job->spin_ns = sio_floppy_next_index(job_drive(s), job->spin_ns);
        job->step = FDC_STEP_INDEX;
    }
    return true;
}

static bool step_index(SioFdc *s)
{
    if (!sio_fdc_spin_reached(s, s->job.spin_ns)) {
        return false;
    }
    if (sio_fdc_job_formats(s)) {
        sio_fdc_format_begin(s);
    } else {
        s->job.step = FDC_STEP_SEARCH;
    }
    return true;
}

static bool step_end(SioFdc *s)
{
    if (s->job.due_ns && !sio_fdc_clock_reached(s, s->job.due_ns)) {
        return false;
    }
    if (sio_fdc_spin_reached(s, s->job.spin_ns)) {
        if (s->job.disk_changed && sio_fdc_job_writes(s)) {
            /* Its writes went with the disk. */
            sio_fdc_job_wrote(s, SIO_WRITE_REFUSED);
        }
        leave_drive(s);
        enter_result_phase(s);
    }
    return false;
}

/* The disk under the head has stopped, gone, or become another. */
static void lose_disk(SioFdc *s)
{
    if (s->job.step >= FDC_STEP_DATA_FIELD) {
        s->job.cut = true;
    } else if (s->job.step > FDC_STEP_DISK) {
        s->job.step = FDC_STEP_DISK;
    }
}

/* The DOR picks the drive, and can change at any time. */
static void follow_selection(SioFdc *s)
{
    unsigned selected = sio_fdc_selected(s);

    if (selected != s->job.drive) {
        leave_drive(s);
        lose_disk(s);
        s->job.drive = selected;
    }
    if (!sio_floppy_turning(job_drive(s))) {
        lose_disk(s);
    }
    s->job.had_disk |= sio_floppy_has_medium(job_drive(s));
}

void sio_fdc_job_run(SioFdc *s)
{
    static StepFunction *const steps[FDC_STEP_COUNT] = {
        [FDC_STEP_START] = step_start,
        [FDC_STEP_IMPLIED_SEEK] = step_implied_seek,
        [FDC_STEP_LOAD] = step_load,
        [FDC_STEP_STUCK] = step_stuck,
        [FDC_STEP_DISK] = step_disk,
        [FDC_STEP_INDEX] = step_index,
        [FDC_STEP_SEARCH] = sio_fdc_search,
        [FDC_STEP_DATA_FIELD] = sio_fdc_data_field,
        [FDC_STEP_FORMAT_ID] = sio_fdc_format_id,
        [FDC_STEP_FORMAT_DATA] = sio_fdc_format_data,
        [FDC_STEP_FORMAT_END] = sio_fdc_format_end,
        [FDC_STEP_END] = step_end,
    };
    bool more = true;

    if (s->phase != FDC_PHASE_EXECUTION) {
        return;
    }
    follow_selection(s);
    if (s->stream.open && s->stream.start_ns == FDC_NEVER) {
        sio_fdc_stream_run(s);
    }
    while (more) {
        more = steps[s->job.step](s);
    }
}

void sio_fdc_job_start(SioFdc *s)
{
    FdcJob *job = &s->job;
    bool from_host = sio_fdc_job_writes(s) || sio_fdc_job_scans(s);

    sio_floppy_begin_command(sio_fdc_selected_drive(s), sio_fdc_job_writes(s));
    sio_fdc_check_seeks(s);
    sio_fdc_check_selected(s);

    memset(job, 0, sizeof(*job));
    job->drive = sio_fdc_selected(s);
    job->id = first_sector(s);
    job->bios_count = sio_fdc_seabios_command(s);
    if (s->command->action == FDC_ACTION_READ_TRACK &&
        s->family->read_track_from_one) {
        job->id.r = 1;
    }
    if (sio_fdc_job_formats(s)) {
        s->last_eot = s->args[ARG_FORMAT_SC];
    } else if (s->command->action != FDC_ACTION_READ_ID) {
        s->last_eot = s->args[ARG_EOT];
    }

    s->head = FIELD_EX8(s->args[ARG_SELECT], SELECT, HEAD);
    s->phase = FDC_PHASE_EXECUTION;
    s->stream = (FdcStream){ 0 };
    sio_fdc_update_irq(s);
    if (from_host && s->family->early_write_request &&
        !(sio_fdc_job_writes(s) && sio_fdc_write_protected(s))) {
        sio_fdc_stream_open(s, false, 0, sio_fdc_host_bytes(s), FDC_NEVER);
    }
}

/* The host has written to the data register out of turn (PC87334 4.1.9). */
bool sio_fdc_job_abort(SioFdc *s)
{
    if (!s->family->write_aborts_search || s->job.step >= FDC_STEP_DATA_FIELD) {
        return false;
    }
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        if (s->units[i].seek == FDC_SEEK_IMPLIED) {
            s->units[i].seek = FDC_SEEK_NONE;
        }
    }
    s->job.st0 |= ST0_ABNORMAL;
    s->job.spin_ns = 0;
    return sio_fdc_job_end(s, 0, 0);
}

/* For a reset. Keeping the sectors that were written whole is block I/O. */
void sio_fdc_job_cancel(SioFdc *s, bool keep_writes)
{
    if (s->phase != FDC_PHASE_EXECUTION) {
        return;
    }
    sio_fdc_stream_close(s);
    if (keep_writes) {
        leave_drive(s);
    } else {
        sio_floppy_rollback(job_drive(s));
        sio_fdc_return_head(s);
    }
    s->buffer_used = 0;
}

/* A search goes on from here, since what it has passed was unreadable. */
void sio_fdc_job_rate_changed(SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION && s->job.step == FDC_STEP_SEARCH) {
        s->job.step = FDC_STEP_DISK;
    }
}

void sio_fdc_job_disk_changed(void *opaque, unsigned physical)
{
    SioFdc *s = opaque;

    if (s->phase == FDC_PHASE_EXECUTION && physical == s->job.drive) {
        s->job.disk_changed |= s->job.had_disk;
        lose_disk(s);
        sio_fdc_run_soon(s);
    }
}
