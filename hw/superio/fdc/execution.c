/*
 * Starts the job of a disk command, and takes it through its stages: to the
 * disk, through the search and the data, and into the result phase. The disk
 * can stop or change at any of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

/*
 * With fast timing, Read ID still takes this long. It is the one command that
 * QEMU's own controller does not end at once, and Windows 98 is not ready for
 * the interrupt until after it has sent the last byte.
 */
#define FAST_READ_ID_NS SCALE_MS

/* Returns true to go on with job.stage at once, and false to wait. */
typedef bool StageFunction(SioFdc *s);

static void enter_result_phase(SioFdc *s)
{
    const FdcJob *job = &s->job;
    uint8_t st0 = job->st0 | s->params.unit | s->head << R_SELECT_HEAD_SHIFT |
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
    if (!s->params.has_id) {
        return false; /* the command names no cylinder */
    }
    return FIELD_EX8(s->configure, CONFIGURE, EIS) ||
           (FIELD_EX8(s->mode[0], MODE0, IPS) && s->params.implied_seek);
}

/*
 * Drivers send commands during a seek, although the datasheets forbid it and
 * do not say what happens. We let the seek finish first.
 */
static bool stage_start(SioFdc *s)
{
    if (sio_fdc_stepping_units(s)) {
        return false;
    }
    if (wants_implied_seek(s)) {
        sio_fdc_implied_seek(s);
        s->job.implied_seek_stepped = s->units[s->params.unit].steps > 0;
        s->job.st0 |= s->family->implied_seek_end ? ST0_SEEK_END : 0;
        sio_fdc_seeks_run(s);
    }
    s->job.stage = FDC_STAGE_IMPLIED_SEEK;
    return true;
}

static bool is_fast_read_id(const SioFdc *s)
{
    return s->command->action == FDC_ACTION_READ_ID && !sio_fdc_real_time(s);
}

static bool stage_implied_seek(SioFdc *s)
{
    if (sio_fdc_stepping_units(s)) {
        return false;
    }
    s->inward &= !s->family->dir_inactive_in_transfer;
    s->job.due_ns = sio_fdc_load_head(s);
    if (s->job.implied_seek_stepped) {
        s->job.due_ns += sio_fdc_delays(s).settle_ns;
    }
    if (is_fast_read_id(s)) {
        s->job.due_ns = sio_fdc_now() + FAST_READ_ID_NS;
    }
    s->job.stage = FDC_STAGE_HEAD_LOAD;
    return true;
}

static bool stage_head_load(SioFdc *s)
{
    if (is_fast_read_id(s) ? !sio_fdc_clock_reached(s, s->job.due_ns) :
                             !sio_fdc_delay_over(s, s->job.due_ns)) {
        return false;
    }
    s->job.stage = FDC_STAGE_WAIT_FOR_DISK;
    return true;
}

static bool stage_endless_scan(SioFdc *s)
{
    return false;
}

/* A command times out by counting index pulses, so with no disk it hangs. */
static bool stage_wait_for_disk(SioFdc *s)
{
    FdcJob *job = &s->job;
    bool writes = sio_fdc_job_writes(s);
    bool from_index =
        sio_fdc_job_formats(s) || s->command->action == FDC_ACTION_READ_TRACK;

    job->rotation_ns = 0;
    if (writes && sio_fdc_write_protected(s)) {
        return sio_fdc_job_end(s, ST1_NOT_WRITABLE, 0);
    }
    if (!sio_floppy_rotating(sio_fdc_job_drive(s))) {
        return sio_fdc_seabios_ends_wait(s) &&
               sio_fdc_job_end(s, ST1_MISSING_MARK, 0);
    }
    if (job->disk.changed) {
        /* What began on one disk must not go on with another. */
        return sio_fdc_job_end(s, writes ? ST1_NOT_WRITABLE : ST1_NO_DATA, 0);
    }

    job->rotation_ns = sio_floppy_rotation_ns(sio_fdc_job_drive(s));
    job->stage = FDC_STAGE_SEARCH;
    if (from_index && job->sectors_done == 0) {
        job->rotation_ns =
            sio_floppy_next_index(sio_fdc_job_drive(s), job->rotation_ns);
        job->stage = FDC_STAGE_WAIT_FOR_INDEX;
    }
    return true;
}

static bool stage_wait_for_index(SioFdc *s)
{
    if (!sio_fdc_rotation_reached(s, s->job.rotation_ns)) {
        return false;
    }
    if (sio_fdc_job_formats(s)) {
        sio_fdc_format_begin(s);
    } else {
        s->job.stage = FDC_STAGE_SEARCH;
    }
    return true;
}

static bool stage_end(SioFdc *s)
{
    if (s->job.due_ns && !sio_fdc_clock_reached(s, s->job.due_ns)) {
        return false;
    }
    if (sio_fdc_rotation_reached(s, s->job.rotation_ns)) {
        if (s->job.disk.changed && sio_fdc_job_writes(s)) {
            /* Its uncommitted writes were lost with the old disk. */
            sio_fdc_job_check_write(s, SIO_WRITE_REFUSED);
        }
        sio_fdc_job_leave_drive(s);
        enter_result_phase(s);
    }
    return false;
}

/* The disk under the head has stopped, or was ejected or changed. */
static void lose_disk(SioFdc *s)
{
    if (sio_fdc_job_past_search(s)) {
        s->job.disk.lost_in_field = true;
    } else if (sio_fdc_job_searching(s)) {
        s->job.stage = FDC_STAGE_WAIT_FOR_DISK;
    }
}

/* The DOR picks the drive, and can change at any time. */
static void follow_selection(SioFdc *s)
{
    unsigned selected = sio_fdc_selected(s);

    if (selected != s->job.drive) {
        sio_fdc_job_leave_drive(s);
        lose_disk(s);
        s->job.drive = selected;
    }
    if (!sio_floppy_rotating(sio_fdc_job_drive(s))) {
        lose_disk(s);
    }
    s->job.disk.was_present |= sio_floppy_has_medium(sio_fdc_job_drive(s));
}

/* Runs the stages until one has to wait. Can do block I/O. */
void sio_fdc_execution_run(SioFdc *s)
{
    static StageFunction *const stages[FDC_STAGE_COUNT] = {
        [FDC_STAGE_START] = stage_start,
        [FDC_STAGE_IMPLIED_SEEK] = stage_implied_seek,
        [FDC_STAGE_HEAD_LOAD] = stage_head_load,
        [FDC_STAGE_ENDLESS_SCAN] = stage_endless_scan,
        [FDC_STAGE_WAIT_FOR_DISK] = stage_wait_for_disk,
        [FDC_STAGE_WAIT_FOR_INDEX] = stage_wait_for_index,
        [FDC_STAGE_SEARCH] = sio_fdc_search,
        [FDC_STAGE_DATA_FIELD] = sio_fdc_data_field,
        [FDC_STAGE_FORMAT_ID] = sio_fdc_format_id,
        [FDC_STAGE_FORMAT_DATA] = sio_fdc_format_data,
        [FDC_STAGE_FORMAT_END] = sio_fdc_format_end,
        [FDC_STAGE_END] = stage_end,
    };
    bool more = true;

    if (s->phase != FDC_PHASE_EXECUTION) {
        return;
    }
    follow_selection(s);
    if (s->stream.open && s->stream.start_rotation_ns == FDC_NEVER) {
        sio_fdc_stream_run(s);
    }
    while (more) {
        more = stages[s->job.stage](s);
    }
}

/* The start function of every disk command. */
void sio_fdc_execution_start(SioFdc *s)
{
    FdcJob *job = &s->job;
    bool from_guest = sio_fdc_job_writes(s) || sio_fdc_job_scans(s);

    sio_floppy_begin_command(sio_fdc_selected_drive(s),
                             !sio_fdc_job_writes(s) &&
                                 s->command->action != FDC_ACTION_READ_ID);
    sio_fdc_check_seeks(s);
    sio_fdc_check_selected(s);

    memset(job, 0, sizeof(*job));
    job->drive = sio_fdc_selected(s);
    job->id = s->params.id;
    job->compat.from_seabios = sio_fdc_seabios_command(s);
    if (s->command->action == FDC_ACTION_READ_TRACK &&
        s->family->read_track_from_one) {
        job->id.r = 1;
    }
    if (sio_fdc_job_formats(s)) {
        s->last_eot = s->params.sector_count;
    } else if (s->command->action != FDC_ACTION_READ_ID) {
        s->last_eot = s->params.eot;
    }

    s->head = s->params.head;
    s->phase = FDC_PHASE_EXECUTION;
    s->stream = (FdcStream){ 0 };
    sio_fdc_update_irq(s);
    if (from_guest && s->family->early_write_request &&
        !(sio_fdc_job_writes(s) && sio_fdc_write_protected(s))) {
        sio_fdc_stream_open(s, false, 0, sio_fdc_bytes_per_sector(s),
                            FDC_NEVER);
    }
}

/*
 * The guest has written to the data register in the execution phase, which
 * aborts a search on some chips (PC87334 4.1.9). Returns whether it did.
 */
bool sio_fdc_execution_abort(SioFdc *s)
{
    if (!s->family->write_aborts_search || sio_fdc_job_past_search(s)) {
        return false;
    }
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        if (s->units[i].seek == FDC_SEEK_IMPLIED) {
            s->units[i].seek = FDC_SEEK_NONE;
        }
    }
    s->job.st0 |= ST0_ABNORMAL;
    s->job.rotation_ns = 0;
    return sio_fdc_job_end(s, 0, 0);
}

/*
 * The guest is resetting the controller. If a write or a format is in progress,
 * it is torn: only the part that has passed the head reaches the disk. This may
 * do block I/O.
 */
void sio_fdc_execution_tear(SioFdc *s)
{
    if (s->phase != FDC_PHASE_EXECUTION || !sio_fdc_job_writes(s) ||
        !sio_fdc_job_past_search(s) || s->job.stage == FDC_STAGE_END ||
        s->job.disk.lost_in_field || s->job.disk.changed ||
        !sio_floppy_has_medium(sio_fdc_job_drive(s)) ||
        sio_floppy_io_must_wait(&s->bus) || sio_fdc_write_protected(s)) {
        return;
    }
    sio_fdc_stream_catch_up(s);

    /* Block I/O can run the 8237, which must move no more bytes. */
    sio_dma_request(&s->parent_obj.dma, false);
    if (sio_fdc_job_formats(s)) {
        sio_fdc_format_tear(s);
    } else {
        sio_fdc_sector_tear(s);
    }
}

/*
 * A search starts again from where the disk now is, since the IDs that have
 * passed could not be read at the old rate.
 */
void sio_fdc_execution_rate_changed(SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION && s->job.stage == FDC_STAGE_SEARCH) {
        s->job.stage = FDC_STAGE_WAIT_FOR_DISK;
    }
}

/* Called by the floppy bus when a disk is ejected, inserted or changed. */
void sio_fdc_execution_disk_changed(void *opaque, unsigned physical)
{
    SioFdc *s = opaque;

    if (s->phase == FDC_PHASE_EXECUTION && physical == s->job.drive) {
        s->job.disk.changed |= s->job.disk.was_present;
        lose_disk(s);
        sio_fdc_run_soon(s);
    }
}
