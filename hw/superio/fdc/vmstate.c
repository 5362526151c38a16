/*
 * The controller's saved state, and the checks on one that is loaded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

#define MAX_TRACK 4095

static bool is_time(int64_t ns)
{
    return ns >= 0 && ns <= FDC_NEVER;
}

/* The drive is turned to these, and has to be able to go on from there. */
static bool is_spin(int64_t ns)
{
    return ns >= 0 && ns <= FDC_NEVER / 4;
}

static bool unit_valid(const FdcUnit *unit)
{
    return unit->steps <= MAX_TRACK && unit->seek < FDC_SEEK_COUNT &&
           is_time(unit->due_ns);
}

static bool phase_valid(const SioFdc *s)
{
    if (s->arg_count > FDC_COMMAND_SIZE || s->result_count > FDC_RESULT_SIZE) {
        return false;
    }
    switch (s->phase) {
    case FDC_PHASE_RESET:
    case FDC_PHASE_IDLE:
        return true;
    case FDC_PHASE_COMMAND:
        return s->arg_count > 0 &&
               s->arg_count <= s->command->parameters + !!s->command->complete;
    case FDC_PHASE_EXECUTION:
        return s->command->action != FDC_ACTION_NONE;
    case FDC_PHASE_RESULT:
        return s->result_pos < s->result_count;
    default:
        return false;
    }
}

static bool job_valid(const SioFdc *s)
{
    const FdcJob *job = &s->job;
    bool format_step =
        job->step >= FDC_STEP_FORMAT_ID && job->step <= FDC_STEP_FORMAT_END;
    bool sector_step =
        job->step == FDC_STEP_SEARCH || job->step == FDC_STEP_DATA_FIELD;

    if (job->step >= FDC_STEP_COUNT || job->drive > FDC_NO_UNIT ||
        !is_time(job->due_ns) || !is_spin(job->spin_ns) ||
        job->byte_ns > SCALE_MS) {
        return false;
    }
    if (s->phase != FDC_PHASE_EXECUTION) {
        return true;
    }
    if (sio_fdc_job_formats(s)) {
        return !sector_step && job->sectors <= s->args[ARG_FORMAT_SC];
    }
    return !format_step;
}

static bool stream_valid(const SioFdc *s)
{
    const FdcStream *stream = &s->stream;
    bool in_field = s->phase == FDC_PHASE_EXECUTION &&
                    s->job.step >= FDC_STEP_DATA_FIELD &&
                    s->job.step <= FDC_STEP_FORMAT_DATA;

    if (!stream->open) {
        return !in_field && !stream->base && !stream->length && !stream->pos &&
               !stream->limit;
    }
    if (s->phase != FDC_PHASE_EXECUTION ||
        in_field == (stream->start_ns == FDC_NEVER) ||
        (in_field && !s->job.byte_ns) || s->job.step > FDC_STEP_FORMAT_DATA) {
        return false;
    }
    return stream->pos <= stream->limit && stream->limit <= stream->length &&
           stream->length <= SIO_MAX_SECTOR_SIZE &&
           stream->base <= FDC_BUFFER_SIZE - stream->length &&
           stream->burst > 0 && stream->burst <= stream->depth &&
           stream->slack > 0 && stream->slack <= stream->depth &&
           stream->depth <= FDC_FIFO_SIZE &&
           (!in_field || is_spin(stream->start_ns)) &&
           is_spin(stream->asked_ns);
}

static bool buffer_fits(void *opaque, int version_id)
{
    SioFdc *s = opaque;

    if (s->buffer_used > FDC_BUFFER_SIZE) {
        s->buffer_used = 0;
        return false;
    }
    return true;
}

static bool state_valid(const SioFdc *s)
{
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        if (!unit_valid(&s->units[i])) {
            return false;
        }
    }
    return phase_valid(s) && job_valid(s) && stream_valid(s) &&
           s->sleep < FDC_SLEEP_COUNT && is_time(s->unload_ns) &&
           is_time(s->poll_ns) && is_time(s->ready_ns) && is_time(s->doze_ns) &&
           is_time(s->lenient.blocked_irq_due_ns);
}

static int fdc_pre_save(void *opaque)
{
    SioFdc *s = opaque;

    s->saved_phase = s->phase;
    return 0;
}

/*
 * A load can fail at any field, and the machine can still be resumed after it.
 * In reset nothing is used as an index, so we stay there until all is checked.
 */
static int fdc_pre_load(void *opaque)
{
    SioFdc *s = opaque;

    s->phase = FDC_PHASE_RESET;
    /* Without the subsection, nothing speaks against the guest. */
    s->lenient = (FdcLenient){ .rate_set = true, .seek_sent = true };
    return 0;
}

static int fdc_post_load(void *opaque, int version_id)
{
    SioFdc *s = opaque;

    s->command = sio_fdc_find_command(s, s->args[ARG_OPCODE]);
    s->phase = s->saved_phase;
    if (!state_valid(s)) {
        s->phase = FDC_PHASE_RESET;
        return -EINVAL;
    }
    return 0;
}

static const VMStateDescription unit_vmstate = {
    .name = TYPE_SIO_FDC "/unit",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT16(pcn, FdcUnit),
            VMSTATE_UINT8(status, FdcUnit),
            VMSTATE_UINT8(seek, FdcUnit),
            VMSTATE_BOOL(inward, FdcUnit),
            VMSTATE_UINT16(steps, FdcUnit),
            VMSTATE_INT64(due_ns, FdcUnit),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription stream_vmstate = {
    .name = TYPE_SIO_FDC "/stream",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(open, FdcStream),
            VMSTATE_BOOL(to_host, FdcStream),
            VMSTATE_BOOL(non_dma, FdcStream),
            VMSTATE_BOOL(strobed, FdcStream),
            VMSTATE_UINT8(depth, FdcStream),
            VMSTATE_UINT8(burst, FdcStream),
            VMSTATE_UINT8(slack, FdcStream),
            VMSTATE_UINT32(base, FdcStream),
            VMSTATE_UINT32(length, FdcStream),
            VMSTATE_UINT32(pos, FdcStream),
            VMSTATE_UINT32(limit, FdcStream),
            VMSTATE_INT64(start_ns, FdcStream),
            VMSTATE_BOOL(in_burst, FdcStream),
            VMSTATE_INT64(asked_ns, FdcStream),
            VMSTATE_BOOL(forgiven, FdcStream),
            VMSTATE_BOOL(overrun, FdcStream),
            VMSTATE_BOOL(terminal_count, FdcStream),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription job_vmstate = {
    .name = TYPE_SIO_FDC "/job",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(step, FdcJob),
            VMSTATE_UINT8(drive, FdcJob),
            VMSTATE_UINT8(id.c, FdcJob),
            VMSTATE_UINT8(id.h, FdcJob),
            VMSTATE_UINT8(id.r, FdcJob),
            VMSTATE_UINT8(id.n, FdcJob),
            VMSTATE_UINT8(st0, FdcJob),
            VMSTATE_UINT8(st1, FdcJob),
            VMSTATE_UINT8(st2, FdcJob),
            VMSTATE_INT64(due_ns, FdcJob),
            VMSTATE_INT64(spin_ns, FdcJob),
            VMSTATE_UINT32(byte_ns, FdcJob),
            VMSTATE_UINT8(record, FdcJob),
            VMSTATE_UINT16(sectors, FdcJob),
            VMSTATE_UINT16(skipped, FdcJob),
            VMSTATE_BOOL(moved, FdcJob),
            VMSTATE_BOOL(had_disk, FdcJob),
            VMSTATE_BOOL(disk_changed, FdcJob),
            VMSTATE_BOOL(cut, FdcJob),
            VMSTATE_BOOL(last_sector, FdcJob),
            VMSTATE_BOOL(bad_crc, FdcJob),
            VMSTATE_BOOL(hidden, FdcJob),
            VMSTATE_BOOL(injected, FdcJob),
            VMSTATE_BOOL(dma_checked, FdcJob),
            VMSTATE_BOOL(bios_count, FdcJob),
            VMSTATE_INT8(extra_steps, FdcJob),
            VMSTATE_UINT8_2DARRAY(ids, FdcJob, SIO_TRACK_MAX_RECORDS, 4),
            VMSTATE_END_OF_LIST(),
        },
};

static bool lenient_needed(void *opaque)
{
    return sio_lenient(opaque);
}

static const VMStateDescription lenient_vmstate = {
    .name = TYPE_SIO_FDC "/lenient",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = lenient_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(lenient.rate_set, SioFdc),
            VMSTATE_BOOL(lenient.seek_sent, SioFdc),
            VMSTATE_BOOL(lenient.seek_unused, SioFdc),
            VMSTATE_BOOL(lenient.selected_drive, SioFdc),
            VMSTATE_UINT16(lenient.msr_reads, SioFdc),
            VMSTATE_UINT32(lenient.dma_left, SioFdc),
            VMSTATE_INT64(lenient.blocked_irq_due_ns, SioFdc),
            VMSTATE_END_OF_LIST(),
        },
};

const VMStateDescription sio_fdc_vmstate = {
    .name = TYPE_SIO_FDC,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = fdc_pre_save,
    .pre_load = fdc_pre_load,
    .post_load = fdc_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_FUNCTION(SioFdc),
            VMSTATE_TIMER_PTR(timer, SioFdc),
            VMSTATE_UINT32(buffer_used, SioFdc),
            VMSTATE_VALIDATE("the buffer fits", buffer_fits),
            VMSTATE_VBUFFER_UINT32(buffer, SioFdc, 1, NULL, buffer_used),

            VMSTATE_UINT8(dor, SioFdc),
            VMSTATE_UINT8(tdr, SioFdc),
            VMSTATE_UINT8(dsr, SioFdc),
            VMSTATE_BOOL(no_precomp, SioFdc),
            VMSTATE_BOOL(idle_mask, SioFdc),
            VMSTATE_UINT8(forced_changes, SioFdc),

            VMSTATE_UINT8_ARRAY(specify, SioFdc, 2),
            VMSTATE_UINT8(configure, SioFdc),
            VMSTATE_UINT8(precomp_track, SioFdc),
            VMSTATE_UINT8(perpendicular, SioFdc),
            VMSTATE_UINT8(last_eot, SioFdc),
            VMSTATE_BOOL(lock, SioFdc),
            VMSTATE_UINT8_ARRAY(mode, SioFdc, 4),
            VMSTATE_UINT8(powerdown, SioFdc),
            VMSTATE_UINT8_ARRAY(drive_specs, SioFdc, FDC_UNITS),
            VMSTATE_BOOL(iso, SioFdc),
            VMSTATE_BOOL(clk48, SioFdc),

            VMSTATE_BOOL(head, SioFdc),
            VMSTATE_BOOL(inward, SioFdc),
            VMSTATE_BOOL(step_latch, SioFdc),
            VMSTATE_UINT8(data_latches, SioFdc),
            VMSTATE_UINT8(data_toggles, SioFdc),
            VMSTATE_INT64(latches_cleared_ns, SioFdc),
            VMSTATE_INT64(step_end_ns, SioFdc),
            VMSTATE_INT64(unload_ns, SioFdc),

            VMSTATE_UINT8(saved_phase, SioFdc),
            VMSTATE_UINT8_ARRAY(args, SioFdc, FDC_COMMAND_SIZE),
            VMSTATE_UINT8(arg_count, SioFdc),
            VMSTATE_UINT8_ARRAY(result, SioFdc, FDC_RESULT_SIZE),
            VMSTATE_UINT8(result_count, SioFdc),
            VMSTATE_UINT8(result_pos, SioFdc),
            VMSTATE_BOOL(status_irq, SioFdc),
            VMSTATE_INT64(poll_ns, SioFdc),

            VMSTATE_UINT8(sleep, SioFdc),
            VMSTATE_BOOL(waking, SioFdc),
            VMSTATE_INT64(ready_ns, SioFdc),
            VMSTATE_INT64(doze_ns, SioFdc),

            VMSTATE_STRUCT_ARRAY(units, SioFdc, FDC_UNITS, 1, unit_vmstate,
                                 FdcUnit),
            VMSTATE_STRUCT(job, SioFdc, 1, job_vmstate, FdcJob),
            VMSTATE_STRUCT(stream, SioFdc, 1, stream_vmstate, FdcStream),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = (const VMStateDescription *[]){ &lenient_vmstate, NULL },
};
