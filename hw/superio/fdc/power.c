/*
 * Manual and automatic low power.
 *
 * No timer puts the controller to sleep. Only a port access can end its
 * idleness, so each access first works out whether it has dozed off by now.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "core.h"
#include "trace.h"

/* A chip has one of these three ways to ask for it. */
static bool doze_enabled(const SioFdc *s)
{
    return s->config.auto_power_down ||
           FIELD_EX8(s->mode[0], MODE0, AUTO_SLEEP) ||
           FIELD_EX8(s->powerdown, POWERDOWN, AUTO_PD);
}

static bool idle(const SioFdc *s)
{
    if (s->family->idle_between_commands) {
        return s->phase == FDC_PHASE_IDLE && !sio_fdc_stepping_units(s);
    }
    return sio_fdc_status(s) == R_MSR_RQM_MASK && !sio_fdc_interrupting(s) &&
           sio_fdc_now() >= s->unload_ns;
}

static bool dozing(const SioFdc *s)
{
    int64_t from_ns = s->doze_ns;

    if (!doze_enabled(s) || !sio_fdc_clocked(s) || !idle(s) ||
        s->poll_ns != FDC_NEVER) {
        return false;
    }
    if (FIELD_EX8(s->dor, DOR, MTR) && !s->family->dozes_with_motors_on) {
        return false;
    }
    if (s->family->doze_after_unload) {
        from_ns = MAX(from_ns, s->unload_ns + sio_fdc_delays(s).doze_ns);
    }
    return sio_fdc_now() >= from_ns;
}

bool sio_fdc_idle(SioFdc *s)
{
    return idle(s) && s->sleep != FDC_SLEEP_MANUAL;
}

bool sio_fdc_powered_down(SioFdc *s)
{
    return !s->config.powered || s->sleep != FDC_AWAKE || dozing(s);
}

/* Call before anything that the conditions for dozing depend on changes. */
void sio_fdc_power_settle(SioFdc *s)
{
    if (dozing(s)) {
        s->sleep = FDC_SLEEP_AUTOMATIC;
        trace_superio_fdc_power(s->parent_obj.name, "automatic low power");
    }
}

/* Starts the least time awake again. */
void sio_fdc_defer_doze(SioFdc *s)
{
    if (doze_enabled(s)) {
        s->doze_ns = sio_fdc_now() + sio_fdc_delays(s).doze_ns;
    }
}

/* Can do block I/O. */
void sio_fdc_sleep(SioFdc *s)
{
    if (s->family->sleep_resets) {
        sio_fdc_job_cancel(s, true);
        sio_fdc_reset_core(s);
    }
    s->sleep = FDC_SLEEP_MANUAL;
    trace_superio_fdc_power(s->parent_obj.name, "manual low power");
}

void sio_fdc_start_clock(SioFdc *s, uint32_t wake_ns)
{
    if (sio_fdc_real_time(s)) {
        s->waking = wake_ns > 0;
        s->ready_ns = sio_fdc_now() + wake_ns;
        /* A seek goes on from where it stood. */
        for (unsigned i = 0; i < FDC_UNITS; i++) {
            s->units[i].due_ns = MAX(s->units[i].due_ns, s->ready_ns);
        }
    }
    sio_fdc_defer_doze(s);
}

void sio_fdc_wake(SioFdc *s)
{
    if (s->sleep == FDC_AWAKE) {
        return;
    }
    if (s->sleep == FDC_SLEEP_MANUAL && s->family->wake_clears_seeks) {
        memset(s->units, 0, sizeof(s->units));
        s->status_irq = false;
    }
    s->sleep = FDC_AWAKE;
    trace_superio_fdc_power(s->parent_obj.name, "awake");
    sio_fdc_start_clock(s, MAX(s->variant->wake_ns, s->config.wake_ns));
}

/* The host is about to read the MSR, or to use the data register. */
void sio_fdc_power_access(SioFdc *s)
{
    if (!s->config.powered ||
        (s->sleep == FDC_SLEEP_MANUAL && s->family->sleep_resets)) {
        return;
    }
    if (s->sleep != FDC_AWAKE) {
        sio_fdc_wake(s);
        sio_fdc_run(s);
    } else if (s->variant->access_defers_doze) {
        sio_fdc_defer_doze(s);
    }
}

void sio_fdc_power_run(SioFdc *s)
{
    if (s->waking && sio_fdc_time_reached(s, s->ready_ns)) {
        s->waking = false;
    }
}
