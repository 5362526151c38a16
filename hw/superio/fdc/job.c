/*
 * The job is the execution phase of a command that uses the disk. This file has
 * what all its stages need: what kind of job it is, how it waits for the disk,
 * and how it ends. execution.c runs the stages.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/busy-host.h"
#include "core.h"

/* The delay of a result phase. Each read of the MSR takes a quarter off it. */
#define RESULT_DELAY_NS SCALE_MS
#define MSR_READ_NS (RESULT_DELAY_NS / 4)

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

/* Can the data separator work at this rate, in this encoding? */
bool sio_fdc_job_rate_supported(const SioFdc *s)
{
    if (s->config.double_clock && FIELD_EX8(s->dsr, DSR, DRATE) != 3) {
        return false;
    }
    return s->params.encoding == SIO_ENCODING_MFM ||
           (s->family->fm && sio_fdc_kbps(s) <= 500);
}

/* PC87334 tables 4-6 and 4-7 */
uint8_t sio_fdc_job_gap2(const SioFdc *s)
{
    unsigned forced = FIELD_EX8(s->perpendicular, PERPENDICULAR, GAP_WGATE);
    bool perpendicular = FIELD_EX8(s->perpendicular, PERPENDICULAR, DRIVES) &
                         BIT(s->params.unit);

    if (s->params.encoding == SIO_ENCODING_FM) {
        return SIO_GAP2_FM;
    }
    if (forced ? forced == 3 : perpendicular && sio_fdc_kbps(s) >= 1000) {
        return SIO_GAP2_PERPENDICULAR;
    }
    return SIO_GAP2_MFM;
}

/* The track under the head, as the command's encoding finds it. Block I/O. */
const SioTrack *sio_fdc_job_track(SioFdc *s)
{
    return sio_track_in_encoding(
        sio_floppy_track(sio_fdc_job_drive(s), s->head), s->params.encoding);
}

/* How many bytes the guest sends or receives for each sector. */
uint32_t sio_fdc_bytes_per_sector(const SioFdc *s)
{
    if (sio_fdc_job_formats(s)) {
        return s->params.sector_count ? sizeof(s->job.ids[0]) : 0;
    }
    if (s->command->action == FDC_ACTION_VERIFY) {
        return 0;
    }
    if (s->params.n == 0 && !sio_fdc_job_scans(s)) {
        return MIN(s->params.data_length, sio_sector_size(s->params.n));
    }
    return sio_sector_size(s->params.n);
}

/*
 * Has the disk rotated to @rotation_ns? If not, asks to be run again then. Fast
 * timing rotates it there at once. A disk that has stopped is not waited for.
 */
bool sio_fdc_rotation_reached(SioFdc *s, int64_t rotation_ns)
{
    SioFloppy *drive = sio_fdc_job_drive(s);

    if (s->job.disk.lost_in_field || !sio_floppy_rotating(drive)) {
        return true;
    }
    if (!sio_fdc_real_time(s)) {
        sio_floppy_rotate_to(drive, rotation_ns);
    } else if (sio_floppy_rotation_ns(drive) < rotation_ns) {
        sio_fdc_run_at(s, sio_floppy_rotation_deadline(drive, rotation_ns));
        return false;
    }
    return true;
}

/* The bytes that have passed the head since @rotation_ns; negative if none. */
int64_t sio_fdc_job_bytes_since(SioFdc *s, int64_t rotation_ns)
{
    return (sio_floppy_rotation_ns(sio_fdc_job_drive(s)) - rotation_ns) /
           MAX(s->job.byte_ns, 1);
}

/* Is the guest held to the datasheet's times, with no allowance? */
static bool exact_timing(const SioFdc *s)
{
    return sio_fdc_real_time(s) &&
           !sio_busy_host_allowance_ns(SIO_DEADLINE_FDC_STATUS);
}

/*
 * When the result phase may begin, or 0 for at once.
 *
 * An interrupt handler that has emptied the FIFO reads the MSR again. On the
 * silicon the sector's CRC is still passing then. If Linux finds the result
 * phase there, it takes the result's own interrupt for a stray one, and resets
 * the controller.
 */
static int64_t result_due_ns(const SioFdc *s)
{
    bool began = s->job.sectors_done || sio_fdc_job_past_search(s);

    if (!began || !sio_fdc_bytes_per_sector(s) || !sio_fdc_non_dma(s) ||
        FIELD_EX8(s->configure, CONFIGURE, NO_FIFO) ||
        !sio_fdc_pins_enabled(s)) {
        return 0;
    }
    if (exact_timing(s)) {
        return sio_fdc_now() + 2 * (int64_t)s->job.byte_ns;
    }
    return sio_fdc_now() + RESULT_DELAY_NS +
           sio_busy_host_allowance_ns(SIO_DEADLINE_FDC_STATUS);
}

/* The guest is reading the MSR. Returns whether the controller has to run. */
bool sio_fdc_job_msr_read(SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION && s->job.stage == FDC_STAGE_END &&
        !exact_timing(s)) {
        int64_t due_ns = MIN(s->job.due_ns, sio_fdc_now() + RESULT_DELAY_NS);

        s->job.due_ns = MAX(due_ns - MSR_READ_NS, 0);
        return true;
    }
    return false;
}

/* Withdraws the request for the bytes of the present field. */
void sio_fdc_job_end_field(SioFdc *s)
{
    s->stream = (FdcStream){ .to_guest = s->stream.to_guest };
    sio_dma_request(&s->parent_obj.dma, false);
    sio_fdc_update_irq(s);
}

/*
 * Adds error bits, and has the command end once the disk has rotated to
 * job.rotation_ns. Returns true, so that a stage can return its value.
 */
bool sio_fdc_job_end(SioFdc *s, uint8_t st1, uint8_t st2)
{
    s->job.st1 |= st1;
    s->job.st2 |= st2;
    if (s->job.stage != FDC_STAGE_END) {
        s->job.due_ns = result_due_ns(s);
        s->job.stage = FDC_STAGE_END;
    }
    sio_fdc_job_end_field(s);
    return true;
}

/* Returns whether a write succeeded. If not, ends the command with an error. */
bool sio_fdc_job_check_write(SioFdc *s, SioWriteResult result)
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

/* Commits the job's writes, and undoes its extra steps. Can do block I/O. */
void sio_fdc_job_leave_drive(SioFdc *s)
{
    sio_dma_request(&s->parent_obj.dma, false);
    if (sio_fdc_job_writes(s) && sio_fdc_job_drive(s) &&
        !sio_fdc_job_check_write(s, sio_floppy_commit(sio_fdc_job_drive(s)))) {
        s->job.id = s->params.id; /* none of them was written */
    }
    sio_fdc_return_head(s);
}

/*
 * Drops the job without a result, for a reset. @keep_writes commits the sectors
 * that were written completely, and needs block I/O.
 */
void sio_fdc_job_cancel(SioFdc *s, bool keep_writes)
{
    if (s->phase != FDC_PHASE_EXECUTION) {
        return;
    }
    sio_fdc_job_end_field(s);
    if (keep_writes) {
        sio_fdc_job_leave_drive(s);
    } else {
        sio_floppy_rollback(sio_fdc_job_drive(s));
        sio_fdc_return_head(s);
    }
    s->buffer_used = 0;
}
