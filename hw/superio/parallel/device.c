/*
 * The parallel port as a QOM device, and the calls that its chip makes.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "internal.h"
#include "trace.h"

/* SMSC gives no reset value, so every chip has the PC87334's (7.7). */
#define ECR_RESET (R_ECR_ERROR_MASK_MASK | R_ECR_SERVICE_MASK)

static const char *config_mode_name(const SioParallelConfig *config)
{
    switch (config->mode) {
    case SIO_PARALLEL_PRINTER:
        return "printer port";
    case SIO_PARALLEL_BIDIRECTIONAL:
        return "bidirectional port";
    case SIO_PARALLEL_EPP:
        return config->epp_1_9 ? "EPP 1.9" : "EPP 1.7";
    case SIO_PARALLEL_ECP:
        return "ECP";
    default:
        return config->epp_1_9 ? "ECP with EPP 1.9" : "ECP with EPP 1.7";
    }
}

static void check_enabling(SioParallel *s, const SioParallelConfig *config)
{
    if (s->has_ecr && ecr_mode(s) > ECR_PS2) {
        parallel_misuse(s, enabling,
                        "ECP disabled in ECR mode %s, not in 000 or 001; its "
                        "transfer is cut short",
                        sio_ecr_mode_name(ecr_mode(s)));
    }
    if (config->mode >= SIO_PARALLEL_EPP &&
        !FIELD_EX8(s->control, LPT_CONTROL, NINIT)) {
        parallel_misuse(s, enabling,
                        "%s enabled with control bit 2 clear; /INIT stays "
                        "asserted",
                        config_mode_name(config));
    }
}

static bool epp_lacks_ports(const SioParallelConfig *config)
{
    return config->mode == SIO_PARALLEL_EPP && config->epp_unaligned;
}

/* The guest is about to change the configuration to @config. */
static void check_config(SioParallel *s, const SioParallelConfig *config)
{
    if (epp_lacks_ports(config) && !epp_lacks_ports(&s->config)) {
        parallel_misuse(s, epp_1_7,
                        "EPP enabled at a base that is no multiple of 8; its "
                        "address and data ports do not answer");
    }
    if (config->mode != s->config.mode) {
        check_enabling(s, config);
    }
}

static void change_mode(SioParallel *s, const SioParallelConfig *config)
{
    if (config->mode == SIO_PARALLEL_EPP &&
        s->variant->epp_enable_clears_timeout) {
        s->epp_timed_out = false;
    }
    if (config->mode < SIO_PARALLEL_ECP) {
        sio_ecp_abort_cycle(s);
        sio_dma_request(&s->parent_obj.dma, false);
    } else if (s->variant->ecr_clears_direction && ecr_forward_only(s)) {
        s->control &= ~R_LPT_CONTROL_REVERSE_MASK;
    }
    s->ack_latched = false;
    s->irq_raised = false;
}

static void decode_config(SioParallel *s, const SioParallelConfig *config)
{
    ParallelUnpowered state =
        config->powered ? UNPOWERED_WORKS : s->variant->unpowered;
    bool has_epp = config->mode == SIO_PARALLEL_EPP ||
                   config->mode == SIO_PARALLEL_ECP_EPP;
    bool floppy = config->pins == SIO_PARALLEL_PINS_FLOPPY;

    s->config = *config;
    s->has_ecr = config->mode >= SIO_PARALLEL_ECP;
    s->registers_respond =
        state != UNPOWERED_DEAD || floppy; /* LPC47N227 Table 42 */
    s->enabled = state == UNPOWERED_WORKS &&
                 !(floppy && s->variant->floppy_mode_disables_port);
    s->on_connector = s->enabled && config->pins == SIO_PARALLEL_PINS_PORT;

    memory_region_set_enabled(&s->epp_ports, has_epp && !config->epp_unaligned);
    memory_region_set_enabled(&s->ecp_ports, s->has_ecr);
}

static void update_outputs(SioParallel *s)
{
    sio_parallel_inputs_changed(s);
    sio_parallel_irq_update(s);
    sio_parallel_update(s);
}

void sio_parallel_configure(SioParallel *s, const SioParallelConfig *config,
                            SioCause cause)
{
    if (strcmp(config_mode_name(config), config_mode_name(&s->config)) != 0) {
        trace_superio_parallel_mode(s->parent_obj.name,
                                    config_mode_name(config));
    }
    if (cause == SIO_CAUSE_GUEST && s->variant->sections.enabling) {
        check_config(s, config);
    }
    if (config->mode != s->config.mode) {
        change_mode(s, config);
    }
    decode_config(s, config);
    /* A saved state brings its own levels, and must see no edge. */
    if (cause != SIO_CAUSE_LOAD) {
        update_outputs(s);
    }
}

void sio_parallel_set_variant(SioParallel *s, const SioParallelVariant *variant)
{
    s->variant = variant;
}

bool sio_parallel_occupied(SioParallel *s)
{
    return s->bus.peripheral;
}

bool sio_parallel_attach(SioParallel *s, Chardev *chr, Error **errp)
{
    bool host = object_dynamic_cast(OBJECT(chr), TYPE_CHARDEV_PARALLEL);
    g_autoptr(Object) dev = OBJECT(sio_builtin_device_new(
        host ? TYPE_SIO_HOST_PARALLEL : TYPE_SIO_PRINTER));

    object_property_add_child(OBJECT(s), host ? "host-port" : "printer", dev);
    if (object_property_set_str(dev, "chardev", chr->label, errp) &&
        qdev_realize(DEVICE(dev), BUS(&s->bus), errp)) {
        return true;
    }
    object_unparent(dev);
    return false;
}

static void parallel_reset(SioFunction *fn)
{
    SioParallel *s = SIO_PARALLEL(fn);

    s->data = 0;
    s->control = 0;
    s->ecr = ECR_RESET;
    s->epp_timed_out = false;
    s->last_read = 0;
    s->print_step = SIO_PRINT_IDLE;
    sio_ecp_abort_cycle(s);
    sio_ecp_clear_fifo(s);
    sio_parallel_irq_clear(s);
    update_outputs(s);
}

static bool parallel_busy(SioFunction *fn)
{
    SioParallel *s = SIO_PARALLEL(fn);

    return s->has_ecr && (!fifo8_is_empty(&s->fifo) || fn->dma.requested);
}

static void parallel_dma_ready(SioFunction *fn)
{
    sio_parallel_update(parallel_of(fn));
}

static void parallel_timer_expired(void *opaque)
{
    sio_parallel_update(opaque);
}

static void parallel_realize(DeviceState *dev, Error **errp)
{
    SioParallel *s = SIO_PARALLEL(dev);
    SioFunction *fn = SIO_FUNCTION(dev);

    if (!s->variant) {
        error_setg(errp, "a parallel port exists only as part of a chip");
        return;
    }
    sio_function_add_ports(fn, &s->spp_ports, &sio_parallel_spp_ops, "parallel",
                           A_LPT_DATA, A_EPP_ADDRESS);
    sio_function_add_ports(fn, &s->epp_ports, &sio_parallel_epp_ops,
                           "parallel-epp", A_EPP_ADDRESS, EPP_PORTS);
    sio_function_add_ports(fn, &s->ecp_ports, &sio_parallel_ecp_ops,
                           "parallel-ecp", A_ECP_FIFO, ECP_PORTS);
    sio_parallel_bus_init(&s->bus, fn, sio_parallel_inputs_changed);
    sio_pin_timer_init(&s->timer, &s->bus, parallel_timer_expired, s);
    fifo8_create(&s->fifo, ECP_FIFO_SIZE);
    s->inputs = SIO_PINS_OPEN;
    decode_config(s,
                  &(SioParallelConfig){ .pins = SIO_PARALLEL_PINS_FLOATING });
}

static void parallel_unrealize(DeviceState *dev)
{
    SioParallel *s = SIO_PARALLEL(dev);

    sio_pin_timer_destroy(&s->timer);
    fifo8_destroy(&s->fifo);
}

static void parallel_init(Object *obj)
{
    qdev_init_gpio_out_named(DEVICE(obj), &SIO_PARALLEL(obj)->ack_output, "ack",
                             1);
}

static void parallel_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioFunctionClass *fc = SIO_FUNCTION_CLASS(oc);

    dc->desc = "Parallel port of a Super I/O";
    dc->realize = parallel_realize;
    dc->unrealize = parallel_unrealize;
    dc->vmsd = &sio_parallel_vmstate;
    fc->reset = parallel_reset;
    fc->busy = parallel_busy;
    fc->interrupt_expected = sio_parallel_interrupt_expected;
    fc->dma_ready = parallel_dma_ready;
}

static const TypeInfo parallel_types[] = {
    {
        .name = TYPE_SIO_PARALLEL,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioParallel),
        .instance_init = parallel_init,
        .class_init = parallel_class_init,
    },
};

DEFINE_TYPES(parallel_types)
