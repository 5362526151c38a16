/*
 * lenient=on: does for the guest what QEMU's own controller lets it leave out.
 *
 * Software for real PCs makes some of the same requests on purpose, to probe a
 * disk or to check a copy protection, and has to get the chip's answer. So each
 * rule first looks for evidence that the guest has made a mistake.
 *
 * With lenient=off the rules change nothing, and warn if the guest is stuck.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/lenient.h"
#include "core.h"

/* A guest that has made no progress for this long is stuck. */
#define STUCK_NS (3 * NANOSECONDS_PER_SECOND)

/* A command that fails this often is being retried, and is not a probe. */
#define RETRIES 3

/* This many reads of the MSR in a row are a wait, and are not a test. */
#define WAITING_MSR_READS 16
#define STUCK_MSR_READS 1000

/* A driver that polls has looked at the MSR this long after an interrupt. */
#define POLLING_DRIVER_NS (100 * SCALE_MS)

/* Longer than drivers' timeouts, by which they recognize an empty drive. */
#define NO_DISK_NS (6 * NANOSECONDS_PER_SECOND)

/* Returns whether to make up for @mistake, and logs it if so. */
static bool tolerate(SioFdc *s, SioMistake mistake)
{
    if (sio_lenient(&s->parent_obj)) {
        sio_lenient_log_use(&s->parent_obj, mistake);
    }
    return sio_lenient(&s->parent_obj);
}

/*
 * As tolerate(), for a mistake that makes a disk command fail or hang. With
 * lenient=off, the user is warned once @needed commands have made it and none
 * has succeeded for STUCK_NS.
 */
static bool tolerate_or_count(SioFdc *s, SioMistake mistake, unsigned needed)
{
    FdcStuckGuest *stuck = &s->lenient.stuck;

    if (tolerate(s, mistake)) {
        return true;
    }
    if (!stuck->commands) {
        stuck->warn_ns = sio_fdc_now() + STUCK_NS;
    }
    if (!stuck->command_counted) {
        stuck->command_counted = true;
        stuck->commands++;
        stuck->needed = needed;
        stuck->mistake = mistake;
    }
    return false;
}

/* The DOR */

/*
 * The chip ignores the drive number in a command, so some drivers leave it 0
 * and choose the drive with the DOR alone.
 */
static bool dor_overrides_command(const SioFdc *s)
{
    unsigned selected = FIELD_EX8(s->dor, DOR, DRIVE_SEL);

    return s->params.unit == 0 && !s->lenient.selected_drive &&
           (FIELD_EX8(s->dor, DOR, MTR) & BIT(selected));
}

static bool tolerate_idle_drive(SioFdc *s, SioMistake mistake)
{
    SioFloppy *drive = sio_fdc_unit_drive(s, s->params.unit);

    if (s->command->action && sio_floppy_has_medium(drive) &&
        !sio_floppy_rotating(sio_fdc_selected_drive(s))) {
        return tolerate_or_count(s, mistake, 1);
    }
    return tolerate(s, mistake);
}

/* QEMU's controller uses the drive that a command names, and has no motors. */
static void select_drive(SioFdc *s)
{
    unsigned unit = s->params.unit;
    uint8_t motor = BIT(R_DOR_MTR_SHIFT + unit);

    if (dor_overrides_command(s) || !(s->variant->dor_bits & motor)) {
        return;
    }
    if (FIELD_EX8(s->dor, DOR, DRIVE_SEL) != unit &&
        tolerate_idle_drive(s, SIO_MISTAKE_FDC_OTHER_DRIVE)) {
        s->dor = FIELD_DP8(s->dor, DOR, DRIVE_SEL, unit);
        s->lenient.selected_drive = true;
        sio_fdc_update_motors(s);
    }
    if (!(s->dor & motor) &&
        tolerate_idle_drive(s, SIO_MISTAKE_FDC_MOTOR_OFF)) {
        s->dor |= motor;
        s->lenient.started_motors |= motor;
        sio_fdc_update_motors(s);
    }
}

/* The guest is about to write @value to the DOR. */
void sio_fdc_lenient_write_dor(SioFdc *s, uint8_t value)
{
    s->lenient.msr_reads = 0;
    if ((value ^ s->dor) & R_DOR_DRIVE_SEL_MASK) {
        s->lenient.selected_drive = false;
    }
    /* A drive checks its image at a motor start, and would miss this one. */
    if (value & s->lenient.started_motors) {
        sio_floppy_bus_invalidate(&s->bus);
    }
    s->lenient.started_motors = 0;
}

static bool held_in_reset(const SioFdc *s)
{
    return !FIELD_EX8(s->dor, DOR, NRESET) && s->phase == FDC_PHASE_RESET &&
           sio_fdc_clocked(s);
}

/*
 * The guest is about to write to the data register. QEMU's controller starts
 * with 0Ch in the DOR, and with no interrupt pending.
 */
void sio_fdc_lenient_write_data(SioFdc *s)
{
    s->lenient.msr_reads = 0;
    if (!held_in_reset(s)) {
        return;
    }
    if (tolerate(s, SIO_MISTAKE_FDC_IN_RESET)) {
        s->dor |= R_DOR_NRESET_MASK | R_DOR_DMAEN_MASK;
        s->phase = FDC_PHASE_IDLE;
    } else {
        sio_lenient_warn_stuck(&s->parent_obj, SIO_MISTAKE_FDC_IN_RESET);
    }
}

/* Status and interrupts */

/* The guest has waited for seconds, for something that will never happen. */
static void warn_of_wait(SioFdc *s, SioMistake mistake)
{
    sio_lenient_warn_stuck(&s->parent_obj, mistake);
    if (mistake == SIO_MISTAKE_FDC_IN_RESET) {
        sio_dead_end(&s->parent_obj, SIO_NEED_DOR,
                     "the guest waits for RQM in the MSR; it stays clear, "
                     "because DOR bit 2 holds the controller in reset");
    } else if (mistake == SIO_MISTAKE_FDC_DMAEN) {
        sio_dead_end(&s->parent_obj, SIO_NEED_DOR,
                     "an interrupt has been pending for seconds; the IRQ pin "
                     "is not driven, because DMAEN is clear in the DOR");
    }
}

/* Counts a read of an MSR that cannot change until the guest does something. */
static bool tolerate_msr_wait(SioFdc *s, SioMistake mistake)
{
    FdcLenient *lenient = &s->lenient;

    if (lenient->msr_reads == 0) {
        lenient->stuck.first_msr_read_ns = sio_fdc_now();
    }
    lenient->msr_reads = MIN(lenient->msr_reads + 1, STUCK_MSR_READS);
    if (lenient->msr_reads >= WAITING_MSR_READS && tolerate(s, mistake)) {
        return true;
    }
    if (lenient->msr_reads == STUCK_MSR_READS &&
        sio_fdc_now() - lenient->stuck.first_msr_read_ns >= STUCK_NS) {
        warn_of_wait(s, mistake);
    }
    return false;
}

/*
 * Returns what the guest reads for @msr. QEMU's controller shows RQM even in
 * reset, and never shows a drive as busy.
 */
uint8_t sio_fdc_lenient_read_msr(SioFdc *s, uint8_t msr)
{
    if (s->lenient.blocked_irq_due_ns) {
        s->lenient.blocked_irq_due_ns = FDC_NEVER; /* the driver polls */
    }
    if (held_in_reset(s) && tolerate_msr_wait(s, SIO_MISTAKE_FDC_IN_RESET)) {
        return R_MSR_RQM_MASK;
    }
    if (FIELD_EX8(msr, MSR, SEEKING) && s->phase == FDC_PHASE_IDLE &&
        !sio_fdc_stepping_units(s) &&
        tolerate_msr_wait(s, SIO_MISTAKE_FDC_DRIVE_BUSY)) {
        return msr & ~R_MSR_SEEKING_MASK;
    }
    return msr;
}

/* QEMU's controller forgets the statuses of a reset at its next interrupt. */
static void drop_polling_statuses(SioFdc *s)
{
    unsigned left = 0;

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        left |= (s->units[i].status == (ST0_READY_CHANGED | i)) << i;
    }
    if ((!left && s->poll_due_ns == FDC_NEVER) ||
        !tolerate(s, SIO_MISTAKE_FDC_NO_SENSE_INTERRUPT)) {
        return;
    }
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        if (left & BIT(i)) {
            s->units[i].status = 0;
        }
    }
    s->poll_due_ns = FDC_NEVER;
    s->status_irq &= sio_fdc_unsensed_units(s) != 0;
    sio_fdc_update_irq(s);
}

/* Shows a driver that polls: in a transfer we do not see its MSR reads. */
static bool guest_moves_data(const SioFdc *s)
{
    return s->phase == FDC_PHASE_EXECUTION &&
           (s->stream.pos || s->job.sectors_done);
}

/*
 * QEMU's controller interrupts whatever DMAEN is. A driver that polls may have
 * cleared the bit on purpose, so we wait to see whether it reads the MSR.
 */
static void watch_blocked_irq(SioFdc *s)
{
    int64_t *due_ns = &s->lenient.blocked_irq_due_ns;
    bool lenient = sio_lenient(&s->parent_obj);
    /* Firmware that needs no drive can leave a reset's interrupt pending. */
    bool watched = lenient || s->phase != FDC_PHASE_IDLE ||
                   sio_fdc_unsensed_units(s) || FIELD_EX8(s->dor, DOR, MTR);

    if (!watched || !sio_fdc_interrupting(s)) {
        *due_ns = 0;
        return;
    }
    if (guest_moves_data(s)) {
        *due_ns = FDC_NEVER;
    } else if (!*due_ns) {
        *due_ns = sio_fdc_now() + (lenient ? POLLING_DRIVER_NS : STUCK_NS);
    }
    if (!sio_fdc_clock_reached(s, *due_ns)) {
        return;
    }
    if (tolerate(s, SIO_MISTAKE_FDC_DMAEN)) {
        s->dor |= R_DOR_DMAEN_MASK;
    } else {
        warn_of_wait(s, SIO_MISTAKE_FDC_DMAEN);
    }
}

/* DMA */

static void set_non_dma(SioFdc *s, bool non_dma)
{
    s->specify[1] = FIELD_DP8(s->specify[1], SPECIFY1, NON_DMA, non_dma);
}

/*
 * QEMU's controller has one bit for DMAEN and for Specify's ND, so the later
 * write decides. We go by whether the guest has set up the channel.
 */
static void choose_transfer_mode(SioFdc *s, SioDmaState wanted)
{
    const SioDma *dma = &s->parent_obj.dma;
    uint32_t count = sio_dma_remaining(dma);

    if (sio_fdc_non_dma(s)) {
        if (sio_fdc_pins_enabled(s) && sio_dma_state(dma) == wanted &&
            count >= sio_fdc_bytes_per_sector(s) &&
            count != s->lenient.dma_left &&
            tolerate_or_count(s, SIO_MISTAKE_FDC_NON_DMA_MODE, 1)) {
            set_non_dma(s, false);
        }
    } else if (!sio_fdc_pins_enabled(s)) {
        SioMistake mistake =
            count ? SIO_MISTAKE_FDC_DMAEN : SIO_MISTAKE_FDC_DMA_MODE;

        if (tolerate_or_count(s, mistake, 1)) {
            s->dor |= R_DOR_DMAEN_MASK;
            set_non_dma(s, count == 0);
        }
    }
}

/* QEMU's controller moves data the command's way, unless the 8237 verifies. */
static void prepare_transfer(SioFdc *s)
{
    SioDma *dma = &s->parent_obj.dma;
    bool to_memory = !sio_fdc_job_writes(s) && !sio_fdc_job_scans(s);
    SioDmaState wanted = to_memory ? SIO_DMA_TO_MEMORY : SIO_DMA_FROM_MEMORY;
    SioDmaState opposite = to_memory ? SIO_DMA_FROM_MEMORY : SIO_DMA_TO_MEMORY;

    choose_transfer_mode(s, wanted);
    if (sio_fdc_non_dma(s) || sio_dma_state(dma) != opposite) {
        return;
    }
    if (tolerate(s, SIO_MISTAKE_FDC_DMA_DIRECTION)) {
        sio_dma_set_direction(dma, to_memory);
    } else {
        sio_lenient_warn_stuck(&s->parent_obj, SIO_MISTAKE_FDC_DMA_DIRECTION);
    }
}

/* The search for a sector */

static const SioTrack *track_under(SioFdc *s, unsigned head)
{
    const SioTrack *track = sio_floppy_track(sio_fdc_job_drive(s), head);

    track = sio_track_in_encoding(track, s->params.encoding);
    return track && track->count ? track : NULL;
}

/* Does an ID on @track have this C, or this H? Pass -1 for the other. */
static bool has_id(const SioTrack *track, int c, int h)
{
    for (unsigned i = 0; track && i < track->count; i++) {
        if (track->records[i].id.c == c || track->records[i].id.h == h) {
            return true;
        }
    }
    return false;
}

/*
 * QEMU's controller starts at 500 kb/s, and the chip at 250. A guest that has
 * ever set a rate may be trying each in turn, and gets the one that it set.
 */
static bool supply_data_rate(SioFdc *s, const SioTrack *track)
{
    static const unsigned rates[] = { 500, 300, 250, 1000 };
    unsigned kbps;

    if (s->lenient.rate_set || !track) {
        return false;
    }
    kbps = sio_floppy_track_kbps(sio_fdc_job_drive(s), track);
    for (unsigned code = 0; code < ARRAY_SIZE(rates); code++) {
        if (rates[code] == kbps && code != FIELD_EX8(s->dsr, DSR, DRATE) &&
            tolerate_or_count(s, SIO_MISTAKE_FDC_DATA_RATE, 1)) {
            s->dsr = FIELD_DP8(s->dsr, DSR, DRATE, code);
            return true;
        }
    }
    return false;
}

/* The guest has set the data rate. */
void sio_fdc_lenient_set_rate(SioFdc *s)
{
    s->lenient.rate_set = true;
    if (s->lenient.stuck.mistake == SIO_MISTAKE_FDC_DATA_RATE) {
        s->lenient.stuck.commands = 0;
    }
}

/* QEMU's controller ignores the MFM bit. */
static bool supply_encoding(SioFdc *s, const SioTrack *track)
{
    if (track->layout.encoding != SIO_ENCODING_MFM ||
        track->records[0].id.n != s->job.id.n ||
        !tolerate_or_count(s, SIO_MISTAKE_FDC_ENCODING, RETRIES)) {
        return false;
    }
    s->args[ARG_OPCODE] |= OPCODE_MFM;
    sio_fdc_decode(s);
    return true;
}

/*
 * QEMU's controller takes the side from H. The opposite mistake is a probe,
 * since many formats have H = 0 on both sides.
 */
static bool supply_head(SioFdc *s)
{
    if (s->head || s->job.id.h != 1 || has_id(track_under(s, 0), -1, 1) ||
        !has_id(track_under(s, 1), -1, 1) ||
        !tolerate_or_count(s, SIO_MISTAKE_FDC_HEAD, RETRIES)) {
        return false;
    }
    s->head = true;
    return true;
}

/* A 40-cylinder disk in an 80-cylinder drive has it twice as far in. */
static bool find_cylinder(SioFdc *s, int cylinder)
{
    for (int steps = 1; steps <= 2; steps++) {
        if (sio_fdc_move_head(s, cylinder * steps) &&
            has_id(track_under(s, s->head), cylinder, -1)) {
            return true;
        }
    }
    sio_fdc_return_head(s);
    return false;
}

/*
 * QEMU's controller seeks to C in every transfer, and a reset takes its heads
 * to cylinder 0. A guest that has just sent a Seek, or that steps twice for
 * each cylinder, means the head to be where it is.
 */
static bool supply_seek(SioFdc *s)
{
    int cylinder = s->job.id.c;
    int pcn = s->units[s->params.unit].pcn;
    int position = (int)sio_floppy_position(sio_fdc_job_drive(s));
    SioMistake mistake = pcn == cylinder ? SIO_MISTAKE_FDC_NO_RECALIBRATE :
                                           SIO_MISTAKE_FDC_NO_SEEK;
    bool on_purpose = pcn == cylinder ? position == pcn :
                                        pcn && (s->lenient.seek_unused ||
                                                pcn == 2 * cylinder);

    if (on_purpose || s->job.sectors_done ||
        has_id(track_under(s, s->head), cylinder, -1)) {
        return false;
    }
    if (!sio_lenient(&s->parent_obj)) {
        return track_under(s, s->head) &&
               tolerate_or_count(s, mistake,
                                 s->lenient.seek_sent ? RETRIES : 1);
    }
    return find_cylinder(s, cylinder) && tolerate(s, mistake);
}

/*
 * QEMU's controller goes on with the next track. If the guest only takes the
 * track for a longer one, as Linux does while it tries formats, that gives it
 * the wrong sectors. So EOT has to be more than any track holds at this rate,
 * or come from the DMA count in a guest that does not try rates either.
 */
static bool supply_next_track(SioFdc *s, const SioTrack *track)
{
    SioTrackLayout longest = { .rate_kbps = sio_fdc_kbps(s), .rpm = 300 };
    uint32_t size = sio_fdc_bytes_per_sector(s);
    uint32_t wanted = (s->params.eot - s->job.id.r + 1) * size;
    bool eot_is_count =
        !s->lenient.rate_set && sio_dma_remaining(&s->parent_obj.dma) == wanted;

    if (!s->params.multi_track || !size || sio_fdc_non_dma(s) ||
        sio_fdc_job_scans(s) || !sio_fdc_ran_off_track(s, track) ||
        (s->params.eot * size <= sio_layout_capacity(&longest) &&
         !eot_is_count) ||
        !tolerate_or_count(s, SIO_MISTAKE_FDC_PAST_TRACK, RETRIES)) {
        return false;
    }
    sio_fdc_go_to_next_track(s);
    return true;
}

/* A search is going to fail. Returns whether to begin it again. */
bool sio_fdc_lenient_search(SioFdc *s)
{
    const SioTrack *track = track_under(s, s->head);
    SioFloppy *drive = sio_fdc_job_drive(s);

    if (supply_data_rate(s, track)) {
        return true;
    }
    /* Software finds out what is on a disk with these two. */
    if (s->command->action == FDC_ACTION_READ_ID ||
        s->command->action == FDC_ACTION_READ_TRACK) {
        return false;
    }
    if (!track) {
        return supply_seek(s);
    }
    if (sio_floppy_track_kbps(drive, track) != sio_fdc_kbps(s)) {
        return false;
    }
    if (track->layout.encoding != s->params.encoding) {
        return supply_encoding(s, track);
    }
    if (s->job.compat.from_seabios && s->parent_obj.options.seabios_compat &&
        sio_fdc_ran_off_track(s, track)) {
        return false; /* seabios-compat sees to it */
    }
    return supply_next_track(s, track) || supply_head(s) || supply_seek(s);
}

/*
 * A transfer has reached its last sector with no terminal count. Returns
 * whether to act as if there had been one, as QEMU's controller does. A BIOS
 * that was asked for sectors past the cylinder's end has to get its error, or
 * its caller would use data that never came.
 */
bool sio_fdc_lenient_terminal_count(SioFdc *s)
{
    const SioTrack *track;
    bool wants_more;

    if (!sio_lenient(&s->parent_obj) || sio_fdc_job_scans(s) ||
        s->command->action == FDC_ACTION_VERIFY || s->job.sectors_skipped) {
        return false;
    }
    track = track_under(s, s->head);
    wants_more =
        s->params.multi_track && !sio_fdc_non_dma(s) &&
        sio_dma_remaining(&s->parent_obj.dma) >= sio_fdc_bytes_per_sector(s);
    if (wants_more && (!track || s->params.eot >= track->count)) {
        return false;
    }
    return tolerate(s, SIO_MISTAKE_FDC_NO_TERMINAL_COUNT);
}

/*
 * A format has its IDs, and is about to write the track. They can hold any C,
 * so we take that for the cylinder only if the guest has never sent a Seek.
 */
void sio_fdc_lenient_format(SioFdc *s)
{
    int cylinder = s->job.id.c;

    if (!sio_lenient(&s->parent_obj)) {
        return;
    }
    if (!s->lenient.seek_sent && cylinder &&
        s->units[s->params.unit].pcn == 0) {
        if (find_cylinder(s, cylinder) || sio_fdc_move_head(s, cylinder)) {
            tolerate(s, SIO_MISTAKE_FDC_NO_SEEK);
        } else {
            sio_fdc_return_head(s);
        }
    }
    supply_data_rate(s, track_under(s, s->head));
}

/* Commands */

/* The last byte of a command has come, and the command is about to start. */
void sio_fdc_lenient_command(SioFdc *s)
{
    FdcAction action = s->command->action;
    FdcDriveUse use = s->command->drive_use;

    s->lenient.stuck.command_counted = false;
    if (use == FDC_DRIVE_UNUSED) {
        return;
    }
    select_drive(s);
    if (use != FDC_DRIVE_SENSE) {
        drop_polling_statuses(s);
    }
    if (use == FDC_DRIVE_SEEK) {
        s->lenient.seek_sent = s->lenient.seek_unused = true;
    }
    if (action && action != FDC_ACTION_READ_ID && sio_fdc_bytes_per_sector(s)) {
        prepare_transfer(s);
    }
    s->lenient.dma_left = sio_dma_remaining(&s->parent_obj.dma);
}

/* A disk command has entered its result phase. */
void sio_fdc_lenient_result(SioFdc *s)
{
    s->lenient.dma_left = sio_dma_remaining(&s->parent_obj.dma);
    if (s->job.st1 & ~ST1_END_OF_TRACK) {
        return;
    }
    s->lenient.stuck.commands = 0;
    if (s->command->action != FDC_ACTION_READ_ID) {
        s->lenient.seek_unused = false;
    }
}

/*
 * QEMU's controller ends a command on an empty drive at once. To wait for a
 * disk is no mistake, so with lenient=off there is no warning.
 */
static void watch_wait_for_disk(SioFdc *s)
{
    SioFloppy *drive = sio_fdc_unit_drive(s, s->params.unit);
    uint8_t dor = s->dor;

    if (sio_floppy_has_medium(drive)) {
        select_drive(s); /* the BIOS's timer may have stopped the motor */
    }
    if (s->dor != dor) {
        sio_fdc_run_at(s, sio_fdc_now());
    } else if (sio_fdc_clock_reached(s, s->job.due_ns + NO_DISK_NS) &&
               tolerate(s, SIO_MISTAKE_FDC_NO_DISK)) {
        sio_fdc_job_end(s, ST1_MISSING_MARK, 0);
        sio_fdc_run_at(s, sio_fdc_now());
    }
}

/* The controller has gone as far as it can. Applies the rules that wait. */
void sio_fdc_lenient_run(SioFdc *s)
{
    FdcStuckGuest *stuck = &s->lenient.stuck;

    if (sio_fdc_pins_enabled(s)) {
        s->lenient.blocked_irq_due_ns = 0;
    } else {
        watch_blocked_irq(s);
    }
    if (sio_lenient(&s->parent_obj) && s->phase == FDC_PHASE_EXECUTION &&
        s->job.stage == FDC_STAGE_WAIT_FOR_DISK) {
        watch_wait_for_disk(s);
    }
    if (stuck->commands && stuck->commands >= stuck->needed &&
        sio_fdc_clock_reached(s, stuck->warn_ns)) {
        stuck->commands = 0;
        sio_lenient_warn_stuck(&s->parent_obj, stuck->mistake);
    }
}
