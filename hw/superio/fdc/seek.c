/*
 * What goes on between commands: stepping, drive polling, and the status that
 * each leaves for Sense Interrupt.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

/*
 * National's Extended Track Range lets a Recalibrate take this many more steps
 * (PC87334 table 4-12).
 */
#define EXTENDED_RECALIBRATE_STEPS 3840

static bool extended_tracks(const SioFdc *s)
{
    return FIELD_EX8(s->mode[0], MODE0, ETR);
}

static int track_bits(const SioFdc *s)
{
    return extended_tracks(s) ? 12 : 8;
}

/* With ETR, bits 11-8 of a track number are the top half of another byte. */
static unsigned command_cylinder(const SioFdc *s)
{
    uint8_t low = s->params.cylinder, high = s->params.cylinder_high;

    return extended_tracks(s) ? low | (high & 0xf0) << 4 : low;
}

/* The first poll after a reset finds that every drive has become ready. */
static void poll_drives(SioFdc *s)
{
    if (s->poll_due_ns == FDC_NEVER) {
        return;
    }
    s->poll_due_ns = FDC_NEVER;
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        s->units[i].status = ST0_READY_CHANGED | i;
    }
    s->status_irq = true;
}

void sio_fdc_poll_run(SioFdc *s)
{
    if (FIELD_EX8(s->configure, CONFIGURE, NO_POLL)) {
        s->poll_due_ns = FDC_NEVER;
    }
    if (s->poll_due_ns != FDC_NEVER && s->phase == FDC_PHASE_IDLE) {
        /*
         * Polling waits for the head to unload, except where that timer is the
         * motor's.
         */
        int64_t due_ns =
            MAX(s->poll_due_ns, s->family->load_before_seek ? 0 : s->unload_ns);

        if (sio_fdc_now() >= due_ns) {
            poll_drives(s);
        } else {
            sio_fdc_run_at(s, due_ns);
        }
    }
}

/*
 * Reports a command that comes during a seek, or before Sense Interrupt has
 * cleared the last interrupt.
 */
void sio_fdc_check_seeks(SioFdc *s)
{
    uint8_t mask = 0xf;
    uint8_t stepping, unsensed;

    if (!s->command->action && !s->family->one_drive_at_a_time) {
        mask = BIT(s->params.unit);
    }
    stepping = sio_fdc_stepping_units(s) & mask;
    unsensed = sio_fdc_unsensed_units(s) & mask;

    if (stepping) {
        sio_fdc_misuse(
            s, FDC_RULE_SEEK, "%s while drive %d is still seeking; %s",
            s->command->name, ctz32(stepping),
            s->command->action ? "it waits for the seek" : "it went ahead");
    } else if (unsensed) {
        sio_fdc_misuse(s, FDC_RULE_SENSE_INTERRUPT,
                       "%s with no SENSE INTERRUPT after the seek of drive %d; "
                       "the drive stays busy in the MSR",
                       s->command->name, ctz32(unsensed));
    } else if (s->status_irq && !sio_fdc_unsensed_units(s)) {
        sio_fdc_misuse(s, FDC_RULE_SENSE_INTERRUPT,
                       "%s with no SENSE INTERRUPT after a reset; the polling "
                       "interrupt is still pending",
                       s->command->name);
    }
}

static void start_steps(SioFdc *s, FdcSeekKind kind, bool inward,
                        unsigned steps)
{
    FdcUnit *unit = &s->units[s->params.unit];

    if (kind != FDC_SEEK_IMPLIED) {
        sio_fdc_check_seeks(s);
        sio_fdc_check_selected(s);
        /* The polling loop issues the step pulses, so it polls first. */
        poll_drives(s);
        unit->status = 0;
        s->head = s->params.head;
    }
    unit->seek = kind;
    unit->inward = inward;
    unit->steps = steps;
    unit->due_ns =
        s->family->load_before_seek ? sio_fdc_load_head(s) : sio_fdc_now();
}

static void seek_to_cylinder(SioFdc *s, FdcSeekKind kind)
{
    int from = extract16(s->units[s->params.unit].pcn, 0, track_bits(s));
    int distance = (int)command_cylinder(s) - from;

    start_steps(s, kind, distance > 0, abs(distance));
}

/* With ETR, Seek has a third parameter. */
bool sio_fdc_seek_complete(SioFdc *s)
{
    return !extended_tracks(s) || s->arg_count > 3;
}

void sio_fdc_seek(SioFdc *s)
{
    seek_to_cylinder(s, FDC_SEEK_ABSOLUTE);
}

void sio_fdc_implied_seek(SioFdc *s)
{
    seek_to_cylinder(s, FDC_SEEK_IMPLIED);
}

void sio_fdc_relative_seek(SioFdc *s)
{
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        if (s->units[i].seek == FDC_SEEK_RELATIVE) {
            sio_fdc_misuse(s, FDC_RULE_RELATIVE_SEEK,
                           "RELATIVE SEEK while drive %u is in another; it "
                           "went ahead",
                           i);
        }
    }
    start_steps(s, FDC_SEEK_RELATIVE, s->params.opcode & OPCODE_INWARD,
                s->params.cylinder);
}

void sio_fdc_recalibrate(SioFdc *s)
{
    unsigned steps =
        FIELD_EX8(s->mode[1], MODE1, R255) ? 255 : s->family->recalibrate_steps;

    if (extended_tracks(s)) {
        steps += EXTENDED_RECALIBRATE_STEPS;
    }
    s->units[s->params.unit].pcn = 0;
    start_steps(s, FDC_SEEK_RECALIBRATE, false, steps);
}

static void end_seek(SioFdc *s, unsigned i, bool failed)
{
    FdcUnit *unit = &s->units[i];
    bool implied = unit->seek == FDC_SEEK_IMPLIED;

    unit->seek = FDC_SEEK_NONE;
    trace_superio_fdc_seek_end(s->parent_obj.name, i, unit->pcn, failed);
    if (implied) {
        return;
    }
    unit->status = ST0_SEEK_END | i;
    if (failed) {
        unit->status |= ST0_ABNORMAL | ST0_EQUIPMENT_CHECK;
    }
    s->status_irq = true;
    if (s->family->load_before_seek && !sio_fdc_stepping_units(s)) {
        sio_fdc_release_head(s);
    }
}

static void step(SioFdc *s, FdcUnit *unit)
{
    int64_t period = 16 - FIELD_EX8(s->specify[0], SPECIFY0, SRT);

    sio_fdc_step_pulse(s, unit->inward);
    if (unit->seek != FDC_SEEK_RECALIBRATE) {
        unit->pcn = deposit32(unit->pcn, 0, track_bits(s),
                              unit->pcn + (unit->inward ? 1 : -1));
    }
    unit->steps--;
    if (sio_fdc_real_time(s)) {
        s->step_end_ns = unit->due_ns + s->family->step_pulse_ns;
        unit->due_ns += sio_fdc_scale_ns(s, period * SCALE_MS);
    }
}

/*
 * Runs once in each step time, so a seek ends that long after its last pulse.
 */
static void step_or_end(SioFdc *s, unsigned i)
{
    FdcUnit *unit = &s->units[i];
    SioFloppy *drive = sio_fdc_input_drive(s);
    bool recalibrating = unit->seek == FDC_SEEK_RECALIBRATE;

    if (recalibrating && sio_floppy_track0(drive)) {
        end_seek(s, i, false);
    } else if (unit->steps == 0) {
        if (recalibrating) {
            sio_floppy_fault(drive, SIO_FLOPPY_FAULT_NO_TRACK0, NULL);
        }
        end_seek(s, i, recalibrating);
    } else if (unit->seek == FDC_SEEK_RELATIVE && !unit->inward &&
               sio_floppy_track0(drive)) {
        end_seek(s, i, s->family->track0_is_error);
    } else {
        step(s, unit);
    }
}

void sio_fdc_seeks_run(SioFdc *s)
{
    for (unsigned i = 0; i < FDC_UNITS; i++) {
        while (s->units[i].seek != FDC_SEEK_NONE &&
               sio_fdc_delay_over(s, s->units[i].due_ns)) {
            step_or_end(s, i);
        }
    }
}

void sio_fdc_sense_interrupt(SioFdc *s)
{
    poll_drives(s); /* for a guest that is quicker than the first poll */

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        const FdcUnit *unit = &s->units[i];
        uint8_t bytes[] = { unit->status, unit->pcn, (unit->pcn >> 4) & 0xf0 };

        if (unit->status) {
            sio_fdc_set_result(s, bytes, extended_tracks(s) ? 3 : 2);
            return;
        }
    }
    sio_fdc_set_result_byte(s, ST0_INVALID);
}

void sio_fdc_interrupt_sensed(SioFdc *s)
{
    if (s->result[0] != ST0_INVALID) {
        s->units[FIELD_EX8(s->result[0], SELECT, UNIT)].status = 0;
        s->status_irq = false;
    }
}
