/*
 * The command, execution and result phases, the interrupt, the software reset,
 * and the loop that moves everything on.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

#define IO_RETRY_NS (100 * SCALE_US)

/* Asks, from inside sio_fdc_run(), to be run again no later than @ns. */
void sio_fdc_run_at(SioFdc *s, int64_t ns)
{
    s->next_ns = MIN(s->next_ns, ns);
}

/* Has the virtual clock reached @ns? If not, asks to be run again then. */
bool sio_fdc_clock_reached(SioFdc *s, int64_t ns)
{
    if (sio_fdc_now() >= ns) {
        return true;
    }
    sio_fdc_run_at(s, ns);
    return false;
}

/* The same, for a wait that fast timing drops. */
bool sio_fdc_time_reached(SioFdc *s, int64_t ns)
{
    return !sio_fdc_real_time(s) || sio_fdc_clock_reached(s, ns);
}

/* Can do block I/O. */
void sio_fdc_run(SioFdc *s)
{
    if (s->running) {
        return; /* the 8237's bottom half, during our own block I/O */
    }
    s->running = true;
    s->next_ns = FDC_NEVER;

    sio_fdc_power_run(s);
    if (sio_fdc_clocked(s)) {
        sio_fdc_seeks_run(s);
        if (s->phase == FDC_PHASE_EXECUTION &&
            sio_floppy_io_must_wait(&s->bus)) {
            sio_fdc_run_at(s, sio_fdc_now() + IO_RETRY_NS);
        } else {
            sio_fdc_job_run(s);
        }
        sio_fdc_poll_run(s);
        sio_fdc_lenient_run(s);
    }

    if (s->next_ns < FDC_NEVER) {
        timer_mod(s->timer, s->next_ns);
    } else if (timer_pending(s->timer)) {
        timer_del(s->timer);
    }
    sio_dma_request(&s->parent_obj.dma, sio_fdc_drq(s));
    sio_fdc_update_irq(s);
    s->running = false;
}

/* For callers that must not do block I/O. */
void sio_fdc_run_soon(SioFdc *s)
{
    timer_mod(s->timer, 0);
}

/*
 * A guest that polls must not depend on how promptly the host runs timers,
 * which are also how we learn that the 8237 was cleared or enabled.
 */
void sio_fdc_catch_up(SioFdc *s)
{
    if ((timer_pending(s->timer) && timer_expired(s->timer, sio_fdc_now())) ||
        (sio_fdc_drq(s) && sio_dma_remaining(&s->parent_obj.dma))) {
        sio_fdc_run(s);
    }
}

/*
 * The interrupt of a seek or of polling stands back while a disk command has
 * the line, so that the command's own interrupts are edges.
 */
bool sio_fdc_interrupting(const SioFdc *s)
{
    if (s->phase == FDC_PHASE_EXECUTION) {
        return s->stream.non_dma && sio_fdc_requesting(s);
    }
    if (s->phase == FDC_PHASE_RESULT && s->command->action) {
        return s->result_pos == 0;
    }
    return s->status_irq;
}

static bool irq_driven(const SioFdc *s)
{
    return sio_fdc_pins_enabled(s) &&
           (s->config.powered || s->family->unpowered_drives_irq);
}

void sio_fdc_update_irq(SioFdc *s)
{
    sio_function_set_irq(&s->parent_obj,
                         irq_driven(s) && sio_fdc_interrupting(s));
}

static uint8_t execution_status(const SioFdc *s)
{
    uint8_t msr = R_MSR_BUSY_MASK;

    if (FIELD_EX8(s->specify[1], SPECIFY1, NON_DMA)) {
        msr |= R_MSR_NON_DMA_MASK;
        if (sio_fdc_requesting(s)) {
            msr |= R_MSR_RQM_MASK;
        }
    }
    return s->stream.to_host ? msr | R_MSR_DIO_MASK : msr;
}

/* The MSR of a controller that is awake. */
/* A driver without DMA asks before each byte, and there is seldom any. */
static uint8_t busy_units(const SioFdc *s)
{
    const FdcUnit *u = s->units;

    if (likely(!(u[0].seek | u[1].seek | u[2].seek | u[3].seek | u[0].status |
                 u[1].status | u[2].status | u[3].status))) {
        return 0;
    }
    return sio_fdc_stepping_units(s) | sio_fdc_unsensed_units(s);
}

uint8_t sio_fdc_status(const SioFdc *s)
{
    uint8_t msr = busy_units(s) & s->variant->drives;

    switch (s->phase) {
    case FDC_PHASE_IDLE:
        return msr | R_MSR_RQM_MASK;
    case FDC_PHASE_COMMAND:
        return msr | R_MSR_RQM_MASK | R_MSR_BUSY_MASK;
    case FDC_PHASE_EXECUTION:
        return msr | execution_status(s);
    case FDC_PHASE_RESULT:
        return msr | R_MSR_RQM_MASK | R_MSR_DIO_MASK | R_MSR_BUSY_MASK;
    default:
        return 0;
    }
}

static void invalid_command(SioFdc *s)
{
    sio_fdc_set_result_byte(s, ST0_INVALID);
}

const FdcCommand *sio_fdc_find_command(const SioFdc *s, uint8_t opcode)
{
    static const FdcCommand invalid = {
        .name = "INVALID",
        .parameter_names = "",
        .start = invalid_command,
    };

    for (const FdcCommand *const *set = s->variant->command_sets; *set; set++) {
        for (const FdcCommand *command = *set; command->name; command++) {
            if ((opcode & ~command->flags) == command->opcode) {
                return command;
            }
        }
    }
    return &invalid;
}

void sio_fdc_set_result(SioFdc *s, const uint8_t *bytes, unsigned count)
{
    assert(count <= sizeof(s->result));
    memcpy(s->result, bytes, count);
    s->result_count = count;
    s->result_pos = 0;
    s->phase = FDC_PHASE_RESULT;
    sio_fdc_trace_result(s);
}

void sio_fdc_set_result_byte(SioFdc *s, uint8_t value)
{
    sio_fdc_set_result(s, &value, 1);
}

static void command_done(SioFdc *s)
{
    if (s->family->doze_after_unload) {
        sio_fdc_defer_doze(s);
    }
}

static void take_command_byte(SioFdc *s, uint8_t value)
{
    if (s->phase == FDC_PHASE_IDLE) {
        s->phase = FDC_PHASE_COMMAND;
        s->command = sio_fdc_find_command(s, value);
        s->arg_count = 0;
    }
    s->args[s->arg_count++] = value;
    if (s->arg_count <= s->command->parameters ||
        (s->command->complete && !s->command->complete(s))) {
        return;
    }

    sio_fdc_trace_command(s);
    s->phase = FDC_PHASE_IDLE;
    sio_fdc_lenient_command(s);
    s->command->start(s);
    if (s->phase == FDC_PHASE_IDLE) {
        command_done(s);
    }
    sio_fdc_run(s);
}

static uint8_t give_result_byte(SioFdc *s)
{
    uint8_t value = s->result[s->result_pos++];

    if (s->result_pos == 1) {
        if (s->command->acknowledged) {
            s->command->acknowledged(s);
        }
        sio_fdc_update_irq(s);
    }
    if (s->result_pos == s->result_count) {
        s->phase = FDC_PHASE_IDLE;
        /* Each of several seeks that have ended gets its own interrupt. */
        s->status_irq |= sio_fdc_unsensed_units(s) != 0;
        command_done(s);
        sio_fdc_run(s);
    }
    return value;
}

static void report_handshake(SioFdc *s, const char *access, const char *outcome)
{
    uint8_t msr = sio_fdc_status(s);

    if (!sio_fdc_clocked(s)) {
        sio_fdc_misuse(s, FDC_RULE_HANDSHAKE,
                       "%s the FIFO while the controller has no clock; %s",
                       access, outcome);
        return;
    }

    sio_fdc_misuse(s, FDC_RULE_HANDSHAKE,
                   "%s the FIFO while the MSR has RQM=%u DIO=%u; %s", access,
                   FIELD_EX8(msr, MSR, RQM), FIELD_EX8(msr, MSR, DIO), outcome);
}

static bool host_may_transfer(const SioFdc *s, bool to_host)
{
    return sio_fdc_requesting(s) && s->stream.non_dma &&
           s->stream.to_host == to_host;
}

uint8_t sio_fdc_read_data(SioFdc *s)
{
    if (likely(sio_fdc_clocked(s))) {
        if (likely(host_may_transfer(s, true))) {
            uint8_t value = s->buffer[s->stream.base + s->stream.pos++];

            sio_fdc_stream_served(s);
            return value;
        }
        if (s->phase == FDC_PHASE_RESULT) {
            return give_result_byte(s);
        }
    }
    report_handshake(s, "read of", "it gave 00h");
    return 0;
}

void sio_fdc_write_data(SioFdc *s, uint8_t value)
{
    if (likely(sio_fdc_clocked(s))) {
        if (likely(host_may_transfer(s, false))) {
            s->buffer[s->stream.base + s->stream.pos++] = value;
            sio_fdc_stream_served(s);
            return;
        }
        if (s->phase == FDC_PHASE_IDLE || s->phase == FDC_PHASE_COMMAND) {
            take_command_byte(s, value);
            return;
        }
        if (s->phase == FDC_PHASE_EXECUTION && sio_fdc_job_abort(s)) {
            sio_fdc_run(s);
            return;
        }
    }
    report_handshake(s, "write to", "the byte was ignored");
}

/* What every kind of reset does, once the caller has cancelled any job. */
void sio_fdc_reset_core(SioFdc *s)
{
    uint8_t locked_mode = 0;

    trace_superio_fdc_reset(s->parent_obj.name);
    if (s->lock) {
        s->configure &= R_CONFIGURE_NO_FIFO_MASK | R_CONFIGURE_THRESH_MASK;
        locked_mode = s->mode[1] &
                      (R_MODE1_FWR_MASK | R_MODE1_FRD_MASK | R_MODE1_BST_MASK);
    } else {
        s->configure = R_CONFIGURE_NO_FIFO_MASK;
        s->precomp_track = 0;
    }
    memcpy(s->mode, s->family->mode, sizeof(s->mode));
    s->mode[1] |= locked_mode;
    s->perpendicular &= R_PERPENDICULAR_DRIVES_MASK;

    memset(s->units, 0, sizeof(s->units));
    s->stream = (FdcStream){ 0 };
    s->phase = FDC_PHASE_RESET;
    s->status_irq = false;
    s->poll_ns = FDC_NEVER;

    s->head = false;
    s->inward = false;
    s->step_latch = false;
    s->data_latches = 0;
    s->data_toggles = 0;
    s->latches_cleared_ns = sio_fdc_now();
    s->step_end_ns = 0;
    s->unload_ns = 0;
    sio_fdc_update_irq(s);
}

/*
 * Drivers send Configure before the first poll to keep it from interrupting,
 * so fast timing has this delay too.
 */
void sio_fdc_leave_reset(SioFdc *s)
{
    int64_t delay_ns = s->family->poll_ns;

    if (s->family->poll_scales) {
        delay_ns = sio_fdc_scale_ns(s, delay_ns);
    }
    s->phase = FDC_PHASE_IDLE;
    s->poll_ns = (s->waking ? s->ready_ns : sio_fdc_now()) + delay_ns;
    sio_fdc_defer_doze(s);
}
