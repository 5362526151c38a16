/*
 * Manual and automatic low power.
 *
 * No timer starts automatic low power. Only a port access can end an idle
 * period, so each access first works out whether low power has begun since the
 * last.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

/* Each maker has its own way to enable it, and a chip has only one. */
static bool auto_low_power_enabled(const SioFdc *s)
{
    return s->config.auto_power_down ||
           FIELD_EX8(s->mode[0], MODE0, AUTO_LOW_POWER) ||
           FIELD_EX8(s->powerdown_mode, POWERDOWN, AUTO_PD);
}

static bool idle(const SioFdc *s)
{
    if (s->family->idle_between_commands) {
        return s->phase == FDC_PHASE_IDLE && !sio_fdc_stepping_units(s);
    }
    return sio_fdc_msr(s) == R_MSR_RQM_MASK && !sio_fdc_interrupting(s) &&
           sio_fdc_now() >= s->unload_ns;
}

static bool auto_low_power_due(const SioFdc *s)
{
    int64_t from_ns = s->power_up_end_ns;

    if (!auto_low_power_enabled(s) || !sio_fdc_clocked(s) || !idle(s) ||
        s->poll_due_ns != FDC_NEVER) {
        return false;
    }
    if (FIELD_EX8(s->dor, DOR, MTR) && !s->family->auto_low_power_with_motors) {
        return false;
    }
    if (s->family->power_up_timer_after_unload) {
        from_ns = MAX(from_ns, s->unload_ns + sio_fdc_delays(s).power_up_ns);
    }
    return sio_fdc_now() >= from_ns;
}

bool sio_fdc_idle(SioFdc *s)
{
    return idle(s) && s->low_power != FDC_LOW_POWER_MANUAL;
}

bool sio_fdc_powered_down(SioFdc *s)
{
    return !s->config.powered || s->low_power != FDC_LOW_POWER_OFF ||
           auto_low_power_due(s);
}

/*
 * Enters automatic low power if it is due. Call it before changing anything
 * that auto_low_power_due() looks at.
 */
void sio_fdc_update_low_power(SioFdc *s)
{
    if (auto_low_power_due(s)) {
        s->low_power = FDC_LOW_POWER_AUTOMATIC;
        trace_superio_fdc_power(s->parent_obj.name, "automatic low power");
    }
}

/* Restarts the minimum power-up timer, which delays automatic low power. */
void sio_fdc_restart_power_up_timer(SioFdc *s)
{
    if (auto_low_power_enabled(s)) {
        s->power_up_end_ns = sio_fdc_now() + sio_fdc_delays(s).power_up_ns;
    }
}

/* Enters manual low power. Can do block I/O. */
void sio_fdc_enter_low_power(SioFdc *s)
{
    if (s->family->manual_low_power_resets) {
        sio_fdc_job_cancel(s, true);
        sio_fdc_reset_core(s);
    }
    s->low_power = FDC_LOW_POWER_MANUAL;
    trace_superio_fdc_power(s->parent_obj.name, "manual low power");
}

/* With real timing, the oscillator takes @wake_ns to start. */
void sio_fdc_start_clock(SioFdc *s, uint32_t wake_ns)
{
    if (sio_fdc_real_time(s)) {
        s->waking = wake_ns > 0;
        s->clock_ready_ns = sio_fdc_now() + wake_ns;
        /* A seek resumes once the clock runs. */
        for (unsigned i = 0; i < FDC_UNITS; i++) {
            s->units[i].due_ns = MAX(s->units[i].due_ns, s->clock_ready_ns);
        }
    }
    sio_fdc_restart_power_up_timer(s);
}

void sio_fdc_wake(SioFdc *s)
{
    if (s->low_power == FDC_LOW_POWER_OFF) {
        return;
    }
    if (s->low_power == FDC_LOW_POWER_MANUAL && s->family->wake_clears_seeks) {
        memset(s->units, 0, sizeof(s->units));
        s->status_irq = false;
    }
    s->low_power = FDC_LOW_POWER_OFF;
    trace_superio_fdc_power(s->parent_obj.name, "awake");
    sio_fdc_start_clock(s, MAX(s->variant->wake_ns, s->config.wake_ns));
}

/* For an access to the MSR or the data register. Returns whether it wakes. */
bool sio_fdc_power_access(SioFdc *s)
{
    if (!s->config.powered || (s->low_power == FDC_LOW_POWER_MANUAL &&
                               s->family->manual_low_power_resets)) {
        return false;
    }
    if (s->low_power != FDC_LOW_POWER_OFF) {
        sio_fdc_wake(s);
        return true;
    }
    if (s->variant->access_restarts_power_up_timer) {
        sio_fdc_restart_power_up_timer(s);
    }
    return false;
}

void sio_fdc_power_run(SioFdc *s)
{
    if (s->waking && sio_fdc_delay_over(s, s->clock_ready_ns)) {
        s->waking = false;
    }
}
