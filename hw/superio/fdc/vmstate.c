/*
 * The controller's saved state, and the checks on one that is loaded.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/vmstate-names.h"
#include "core.h"

#define MAX_TRACK 4095

static bool is_time(int64_t ns)
{
    return ns >= 0 && ns <= FDC_NEVER;
}

/* The drive is rotated to such a time, and must not overflow afterwards. */
static bool is_rotation_time(int64_t ns)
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
    bool format_stage = job->stage == FDC_STAGE_FORMAT_ID ||
                        job->stage == FDC_STAGE_FORMAT_DATA ||
                        job->stage == FDC_STAGE_FORMAT_END;
    bool sector_stage =
        job->stage == FDC_STAGE_SEARCH || job->stage == FDC_STAGE_DATA_FIELD;

    if (job->stage >= FDC_STAGE_COUNT || job->drive > FDC_NO_UNIT ||
        !is_time(job->due_ns) || !is_rotation_time(job->rotation_ns) ||
        job->byte_ns > SCALE_MS) {
        return false;
    }
    if (s->phase != FDC_PHASE_EXECUTION) {
        return true;
    }
    if (sio_fdc_job_formats(s)) {
        return !sector_stage && job->sectors_done <= s->params.sector_count;
    }
    return !format_stage;
}

static bool stream_valid(const SioFdc *s)
{
    const FdcStream *stream = &s->stream;
    bool in_field = s->phase == FDC_PHASE_EXECUTION && sio_fdc_job_in_field(s);

    if (!stream->open) {
        return !in_field && !stream->base && !stream->length && !stream->pos &&
               !stream->limit;
    }
    if (s->phase != FDC_PHASE_EXECUTION ||
        in_field == (stream->start_rotation_ns == FDC_NEVER) ||
        (in_field && !s->job.byte_ns) ||
        (sio_fdc_job_past_search(s) && !in_field)) {
        return false;
    }
    return stream->pos <= stream->limit && stream->limit <= stream->length &&
           stream->length <= SIO_MAX_SECTOR_SIZE &&
           stream->base <= FDC_BUFFER_SIZE - stream->length &&
           stream->burst > 0 && stream->burst <= stream->depth &&
           stream->service_bytes > 0 &&
           stream->service_bytes <= stream->depth &&
           stream->depth <= FDC_FIFO_SIZE &&
           (!in_field || is_rotation_time(stream->start_rotation_ns)) &&
           is_rotation_time(stream->request_rotation_ns);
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
           s->low_power < FDC_LOW_POWER_COUNT && is_time(s->unload_ns) &&
           is_time(s->poll_due_ns) && is_time(s->clock_ready_ns) &&
           is_time(s->power_up_end_ns) &&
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
 * The reset phase uses no field as an index, so we stay in it until all are
 * checked.
 */
static int fdc_pre_load(void *opaque)
{
    SioFdc *s = opaque;

    s->phase = FDC_PHASE_RESET;
    /* Without the subsection, assume a guest that needs no help. */
    s->lenient = (FdcLenient){ .rate_set = true, .seek_sent = true };
    return 0;
}

static int fdc_post_load(void *opaque, int version_id)
{
    SioFdc *s = opaque;

    s->command = sio_fdc_find_command(s, s->args[ARG_OPCODE]);
    sio_fdc_decode(s);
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
            VMSTATE_SIO_BOOL_AS("to_host", to_guest, FdcStream),
            VMSTATE_BOOL(non_dma, FdcStream),
            VMSTATE_SIO_BOOL_AS("strobed", non_burst, FdcStream),
            VMSTATE_UINT8(depth, FdcStream),
            VMSTATE_UINT8(burst, FdcStream),
            VMSTATE_SIO_UINT8_AS("slack", service_bytes, FdcStream),
            VMSTATE_UINT32(base, FdcStream),
            VMSTATE_UINT32(length, FdcStream),
            VMSTATE_UINT32(pos, FdcStream),
            VMSTATE_UINT32(limit, FdcStream),
            VMSTATE_SIO_INT64_AS("start_ns", start_rotation_ns, FdcStream),
            VMSTATE_BOOL(in_burst, FdcStream),
            VMSTATE_SIO_INT64_AS("asked_ns", request_rotation_ns, FdcStream),
            VMSTATE_SIO_BOOL_AS("forgiven", deadline_extended, FdcStream),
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
            VMSTATE_SIO_UINT8_AS("step", stage, FdcJob),
            VMSTATE_UINT8(drive, FdcJob),
            VMSTATE_UINT8(id.c, FdcJob),
            VMSTATE_UINT8(id.h, FdcJob),
            VMSTATE_UINT8(id.r, FdcJob),
            VMSTATE_UINT8(id.n, FdcJob),
            VMSTATE_UINT8(st0, FdcJob),
            VMSTATE_UINT8(st1, FdcJob),
            VMSTATE_UINT8(st2, FdcJob),
            VMSTATE_INT64(due_ns, FdcJob),
            VMSTATE_SIO_INT64_AS("spin_ns", rotation_ns, FdcJob),
            VMSTATE_UINT32(byte_ns, FdcJob),
            VMSTATE_SIO_UINT8_AS("record", sector.record, FdcJob),
            VMSTATE_SIO_SINGLE_AS("sectors", sectors_done, FdcJob,
                                  vmstate_info_uint16, uint16_t),
            VMSTATE_SIO_SINGLE_AS("skipped", sectors_skipped, FdcJob,
                                  vmstate_info_uint16, uint16_t),
            VMSTATE_SIO_BOOL_AS("moved", implied_seek_stepped, FdcJob),
            VMSTATE_SIO_BOOL_AS("had_disk", disk.was_present, FdcJob),
            VMSTATE_SIO_BOOL_AS("disk_changed", disk.changed, FdcJob),
            VMSTATE_SIO_BOOL_AS("cut", disk.lost_in_field, FdcJob),
            VMSTATE_SIO_BOOL_AS("last_sector", sector.is_last, FdcJob),
            VMSTATE_SIO_BOOL_AS("bad_crc", sector.bad_crc, FdcJob),
            VMSTATE_SIO_BOOL_AS("hidden", injected.id_missing, FdcJob),
            VMSTATE_SIO_BOOL_AS("injected", injected.overrun, FdcJob),
            VMSTATE_BOOL(dma_checked, FdcJob),
            VMSTATE_SIO_BOOL_AS("bios_count", compat.from_seabios, FdcJob),
            VMSTATE_SIO_SINGLE_AS("extra_steps", compat.extra_steps, FdcJob,
                                  vmstate_info_int8, int8_t),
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
            VMSTATE_UINT8(lenient.started_motors, SioFdc),
            VMSTATE_UINT16(lenient.msr_reads, SioFdc),
            VMSTATE_UINT32(lenient.dma_left, SioFdc),
            VMSTATE_INT64(lenient.blocked_irq_due_ns, SioFdc),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *fdc_subsections[] = {
    &lenient_vmstate,
    NULL,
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
            VMSTATE_SIO_UINT8_AS("powerdown", powerdown_mode, SioFdc),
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
            VMSTATE_SIO_INT64_AS("poll_ns", poll_due_ns, SioFdc),

            VMSTATE_SIO_UINT8_AS("sleep", low_power, SioFdc),
            VMSTATE_BOOL(waking, SioFdc),
            VMSTATE_SIO_INT64_AS("ready_ns", clock_ready_ns, SioFdc),
            VMSTATE_SIO_INT64_AS("doze_ns", power_up_end_ns, SioFdc),

            VMSTATE_STRUCT_ARRAY(units, SioFdc, FDC_UNITS, 1, unit_vmstate,
                                 FdcUnit),
            VMSTATE_STRUCT(job, SioFdc, 1, job_vmstate, FdcJob),
            VMSTATE_STRUCT(stream, SioFdc, 1, stream_vmstate, FdcStream),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = fdc_subsections,
};
