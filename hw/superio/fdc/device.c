/*
 * The floppy controller as a QOM device, and as a function of its chip.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/module.h"
#include "core.h"

#define DSR_RESET_VALUE 0x02 /* 250 kb/s */

void sio_fdc_set_variant(SioFdc *s, const SioFdcVariant *variant)
{
    s->variant = variant;
    s->family = variant->family;
}

/* Also called in a reset and while a state is loaded: no block I/O. */
void sio_fdc_configure(SioFdc *s, const SioFdcConfig *config)
{
    SioFdcConfig old = s->config;

    sio_fdc_update_low_power(s);
    s->config = *config;

    if (config->powered && !old.powered && s->phase != FDC_PHASE_RESET) {
        sio_fdc_start_clock(s, old.wake_ns);
    }
    if (config->auto_power_down != old.auto_power_down) {
        if (s->low_power == FDC_LOW_POWER_AUTOMATIC) {
            sio_fdc_wake(s);
        }
        sio_fdc_restart_power_up_timer(s);
    }
    sio_fdc_update_motors(s);
    sio_fdc_update_irq(s);
    if (s->phase == FDC_PHASE_EXECUTION || s->waking ||
        s->poll_due_ns != FDC_NEVER || sio_fdc_stepping_units(s)) {
        sio_fdc_run_soon(s);
    }
}

bool sio_fdc_dskchg_inverted(const SioFdc *s)
{
    return s->config.mode == SIO_FDC_MODE_MODEL30 &&
           s->family->model30_inverts_change;
}

BusState *sio_fdc_bus(SioFdc *s)
{
    return BUS(&s->bus);
}

uint8_t sio_fdc_dsr(SioFdc *s)
{
    return FIELD_DP8(s->dsr, DSR, LOW_POWER,
                     s->low_power == FDC_LOW_POWER_MANUAL);
}

uint8_t sio_fdc_forced_changes(SioFdc *s)
{
    return s->forced_changes;
}

void sio_fdc_force_changes(SioFdc *s, uint8_t drives)
{
    s->forced_changes |= drives & MAKE_64BIT_MASK(0, FDC_UNITS);
}

/* The RESET pin clears everything except what Specify has set. */
static void fdc_reset(SioFunction *fn)
{
    SioFdc *s = SIO_FDC(fn);

    sio_fdc_job_cancel(s, false);
    timer_del(s->timer);

    s->dor = 0;
    s->tdr = 0;
    s->dsr = DSR_RESET_VALUE;
    s->no_precomp = false;
    s->idle_mask = false;
    s->perpendicular = 0;
    s->last_eot = 0;
    s->lock = false;
    s->powerdown_mode = 0;
    memset(s->drive_specs, 0, sizeof(s->drive_specs));
    s->iso = false;
    s->clk48 = false;
    s->low_power = FDC_LOW_POWER_OFF;
    s->waking = false;
    s->lenient = (FdcLenient){ 0 };

    sio_fdc_reset_core(s);
    sio_fdc_update_motors(s);
}

static bool fdc_busy(SioFunction *fn)
{
    SioFdc *s = SIO_FDC(fn);

    return sio_fdc_in_command(s) || sio_fdc_stepping_units(s);
}

static void fdc_dma_ready(SioFunction *fn)
{
    sio_fdc_run(SIO_FDC(fn));
}

static void fdc_timer(void *opaque)
{
    sio_fdc_run(opaque);
}

static void fdc_realize(DeviceState *dev, Error **errp)
{
    SioFdc *s = SIO_FDC(dev);
    SioFunction *fn = SIO_FUNCTION(dev);

    if (!s->variant) {
        error_setg(errp, "a floppy controller has to be part of a chip");
        return;
    }
    s->buffer = g_malloc0(FDC_BUFFER_SIZE);
    s->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, fdc_timer, s);
    s->command = sio_fdc_find_command(s, 0);
    s->poll_due_ns = FDC_NEVER;

    sio_function_add_ports(fn, &s->low_ports, &sio_fdc_low_ops, "fdc", A_SRA,
                           A_FIFO + 1);
    sio_function_add_ports(fn, &s->high_port, &sio_fdc_high_ops, "fdc-dir",
                           A_DIR, 1);
    sio_floppy_bus_init(&s->bus, dev, NULL, sio_fdc_execution_disk_changed, s);
}

static void fdc_finalize(Object *obj)
{
    SioFdc *s = SIO_FDC(obj);

    timer_free(s->timer);
    g_free(s->buffer);
}

static void fdc_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioFunctionClass *fc = SIO_FUNCTION_CLASS(oc);

    dc->desc = "Floppy disk controller of a Super I/O";
    dc->realize = fdc_realize;
    dc->vmsd = &sio_fdc_vmstate;
    fc->reset = fdc_reset;
    fc->busy = fdc_busy;
    fc->dma_ready = fdc_dma_ready;
    sio_fdc_add_state_properties(oc);
}

static const TypeInfo fdc_types[] = {
    {
        .name = TYPE_SIO_FDC,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioFdc),
        .instance_finalize = fdc_finalize,
        .class_init = fdc_class_init,
    },
};

DEFINE_TYPES(fdc_types)
