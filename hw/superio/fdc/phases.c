/*
 * The data register, which takes the controller through the command, execution
 * and result phases, and the software reset, which takes it out of them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"

static void invalid_command(SioFdc *s)
{
    sio_fdc_set_result_byte(s, ST0_INVALID);
}

/* Never returns NULL: an unknown opcode gives a command that answers 80h. */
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

static void command_done(SioFdc *s)
{
    if (s->family->power_up_timer_after_unload) {
        sio_fdc_restart_power_up_timer(s);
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

    sio_fdc_decode(s);
    sio_fdc_trace_command(s);
    sio_misuse_remember_instruction(&s->parent_obj);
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
        if (s->command->result_read) {
            s->command->result_read(s);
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

/* Reports an access to the data register that RQM and DIO did not ask for. */
static void report_handshake(SioFdc *s, const char *access, const char *outcome)
{
    uint8_t msr = sio_fdc_msr(s);

    if (!s->config.powered) {
        sio_dead_end(&s->parent_obj, SIO_NEED_CLOCK,
                     "%s the FIFO while the controller has no clock; %s",
                     access, outcome);
    } else if (!sio_fdc_clocked(s)) {
        sio_fdc_misuse(s, FDC_RULE_HANDSHAKE,
                       "%s the FIFO while the controller has no clock; %s%s",
                       access, outcome,
                       s->low_power == FDC_LOW_POWER_MANUAL ?
                           ", because DSR bit 6 has powered it down" :
                           "");
    } else {
        sio_fdc_misuse(s, FDC_RULE_HANDSHAKE,
                       "%s the FIFO while the MSR has RQM=%u DIO=%u; %s%s",
                       access, FIELD_EX8(msr, MSR, RQM),
                       FIELD_EX8(msr, MSR, DIO), outcome,
                       FIELD_EX8(s->dor, DOR, NRESET) ?
                           "" :
                           ", because DOR bit 2 holds the controller in reset");
    }
}

static bool guest_may_transfer(const SioFdc *s, bool to_guest)
{
    return sio_fdc_requesting(s) && s->stream.non_dma &&
           s->stream.to_guest == to_guest;
}

uint8_t sio_fdc_read_data(SioFdc *s)
{
    if (likely(sio_fdc_clocked(s))) {
        if (likely(guest_may_transfer(s, true))) {
            uint8_t value = s->buffer[s->stream.base + s->stream.pos++];

            if (sio_fdc_stream_served(s)) {
                sio_fdc_run(s);
            }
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
        if (likely(guest_may_transfer(s, false))) {
            s->buffer[s->stream.base + s->stream.pos++] = value;
            if (sio_fdc_stream_served(s)) {
                sio_fdc_run(s);
            }
            return;
        }
        if (s->phase == FDC_PHASE_IDLE || s->phase == FDC_PHASE_COMMAND) {
            take_command_byte(s, value);
            return;
        }
        if (s->phase == FDC_PHASE_EXECUTION && sio_fdc_execution_abort(s)) {
            sio_fdc_run(s);
            return;
        }
    }
    report_handshake(s, "write to", "the byte was ignored");
}

/*
 * The first drive poll interrupts a little later. Drivers send Configure before
 * then to prevent that, so fast timing keeps this delay.
 */
void sio_fdc_leave_reset(SioFdc *s)
{
    int64_t delay_ns = s->family->poll_ns;

    if (s->family->poll_scales) {
        delay_ns = sio_fdc_scale_ns(s, delay_ns);
    }
    s->phase = FDC_PHASE_IDLE;
    s->poll_due_ns = (s->waking ? s->clock_ready_ns : sio_fdc_now()) + delay_ns;
    sio_fdc_restart_power_up_timer(s);
}

/* Can do block I/O. */
void sio_fdc_software_reset(SioFdc *s)
{
    sio_fdc_job_cancel(s, true);
    sio_floppy_bus_invalidate(&s->bus);
    sio_fdc_wake(s);
    sio_fdc_reset_core(s);
}
