/*
 * Puts a chip's functions where its configuration says: ports, IRQs and DMA.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/dead-end.h"
#include "hw/superio/ide.h"
#include "hw/superio/select.h"
#include "internal.h"
#include "trace.h"

#define FDC_PORTS 8
#define FDC_UNDECODED_PORT 6

/*
 * An ISA line in QEMU has the level that was last set, by whatever device. So
 * we combine our own outputs, and touch a line only when the result changes.
 */
static void update_irq_lines(SioChip *s)
{
    uint16_t pins = s->res.input_irqs;
    uint16_t changed;

    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (s->function[slot] && s->function[slot]->irq_level) {
            pins |= BIT(s->res.route[slot].irq);
        }
    }
    pins &= ~BIT(SIO_IRQ_NONE);
    changed = pins ^ s->irq_lines;
    s->irq_lines = pins;
    for (; changed; changed &= changed - 1) {
        int irq = ctz32(changed);
        bool level = pins & BIT(irq);

        trace_superio_irq(s->name, irq, level);
        qemu_set_irq(isa_get_irq(&s->parent_obj, irq), level);
    }
}

static void report_lost_interrupt(SioFunction *fn)
{
    SioFunctionClass *fc = SIO_FUNCTION_GET_CLASS(fn);

    if (!fc->interrupt_expected || fc->interrupt_expected(fn)) {
        sio_dead_end(fn, SIO_NEED_IRQ,
                     "it asks for an interrupt; no IRQ line rises");
    }
}

static void function_irq(void *opaque, int slot, int level)
{
    SioChip *s = opaque;

    if (s->loading) {
        return;
    }
    trace_superio_function_irq(s->function[slot]->name, level);
    update_irq_lines(s);
    if (s->irq_observers[slot]) {
        qemu_set_irq(s->irq_observers[slot], level);
    }
    if (unlikely(s->res.route[slot].irq == SIO_IRQ_NONE) && level &&
        sio_misuse_wanted(s->function[slot]) && !s->applying) {
        report_lost_interrupt(s->function[slot]);
    }
}

/* The FDC's register at @port, or -1 if it has none there. */
static int fdc_offset(const SioChip *s, uint16_t port)
{
    const SioRoute *route = &s->res.route[SIO_SLOT_FDC];
    int offset = port - route->base;

    return route->decoded && offset >= 0 && offset < FDC_PORTS &&
                   offset != FDC_UNDECODED_PORT ?
               offset :
               -1;
}

static uint8_t shared_port_read(void *chip, uint16_t port)
{
    SioChip *s = chip;
    int offset = fdc_offset(s, port);

    return offset < 0 ?
               0xff :
               sio_fdc_read(SIO_FDC(s->function[SIO_SLOT_FDC]), offset);
}

static void shared_port_write(void *chip, uint16_t port, uint8_t value)
{
    SioChip *s = chip;
    int offset = fdc_offset(s, port);

    /* SRA and SRB are read-only, so a write there was not meant for the FDC. */
    if (offset > 1) {
        sio_fdc_write(SIO_FDC(s->function[SIO_SLOT_FDC]), offset, value);
    }
}

static char *describe_route(const SioRoute *route)
{
    GString *text;

    if (!route->enabled) {
        return g_strdup("off");
    }
    text = g_string_new(NULL);
    g_string_printf(text, "%Xh", route->base);
    if (route->irq != SIO_IRQ_NONE) {
        g_string_append_printf(text, " IRQ %u", route->irq);
    }
    if (route->has_dma) {
        g_string_append_printf(text, " DMA %u", route->dma);
    }
    return g_string_free(text, false);
}

static void update_route_text(SioChip *s, SioSlot slot)
{
    g_free(s->function[slot]->route);
    s->function[slot]->route = describe_route(&s->res.route[slot]);
}

static SioObstacle find_obstacle(SioFunction *fn, SioNeed need)
{
    SioChip *s = fn->chip;
    SioSlot slot = 0;

    while (s->function[slot] != fn) {
        slot++;
    }
    return SIO_CHIP_GET_CLASS(s)->find_obstacle(s, slot, need);
}

static void stray_write(SioFunction *fn, uint16_t port, uint8_t value)
{
    sio_chip_unclaimed_write(fn->chip, port, value);
}

void sio_chip_wire(SioChip *s, SioSlot slot)
{
    static const SioDiagnosisOps diagnosis = {
        .find_obstacle = find_obstacle,
        .stray_write = stray_write,
    };
    static const SioSharedPorts shared_ports = {
        .read = shared_port_read,
        .write = shared_port_write,
    };
    SioFunction *fn = s->function[slot];

    fn->chip = s;
    fn->fdc_ports = &shared_ports;
    fn->diagnosis = &diagnosis;
    fn->irq = qemu_allocate_irq(function_irq, s, slot);
    update_route_text(s, slot);
    memory_region_set_enabled(&fn->ports, false);
    memory_region_add_subregion_overlap(s->isa->address_space_io, 0, &fn->ports,
                                        SIO_PORT_PRIORITY(slot));
}

/*
 * The time that the crystal would need to start, or 0 if it is running. It
 * stops only once the FDC has powered down, which the FDC can do by itself.
 */
static uint32_t crystal_wake_ns(const SioChip *s)
{
    SioFdc *fdc = SIO_FDC(s->function[SIO_SLOT_FDC]);

    return s->res.fdc.wake_ns && sio_fdc_powered_down(fdc) ?
               s->res.fdc.wake_ns :
               0;
}

static void configure_function(SioChip *s, SioSlot slot, uint32_t wake_ns,
                               SioCause cause)
{
    SioFunction *fn = s->function[slot];
    const SioResources *res = &s->res;

    switch (slot) {
    case SIO_SLOT_FDC:
        sio_fdc_configure(SIO_FDC(fn), &res->fdc);
        break;
    case SIO_SLOT_SERIAL0:
    case SIO_SLOT_SERIAL1:
        sio_uart_configure(SIO_UART(fn), &res->uart[slot - SIO_SLOT_SERIAL0],
                           wake_ns);
        break;
    case SIO_SLOT_PARALLEL:
        sio_parallel_configure(SIO_PARALLEL(fn), &res->parallel, cause);
        break;
    case SIO_SLOT_IDE_CONTROL:
        sio_ide_control_configure(SIO_IDE_CONTROL(fn), res->ide_drive_address);
        break;
    case SIO_SLOT_RUNTIME:
        sio_runtime_configure(SIO_RUNTIME(fn), &res->runtime);
        break;
    case SIO_SLOT_FAST_INFRARED:
    case SIO_SLOT_GAME_PORT:
    case SIO_SLOT_ADDRESS_DECODER:
        sio_select_configure(SIO_SELECT(fn), res->select_ports[slot]);
        break;
    default:
        break;
    }
}

static int route_dma(const SioRoute *route)
{
    return route->has_dma ? route->dma : SIO_DMA_NONE;
}

static bool same_route(const SioRoute *a, const SioRoute *b)
{
    return a->decoded == b->decoded && a->enabled == b->enabled &&
           a->base == b->base && a->irq == b->irq &&
           route_dma(a) == route_dma(b);
}

static void check_not_busy(SioChip *s, SioSlot slot, const SioRoute *old)
{
    SioFunction *fn = s->function[slot];
    SioFunctionClass *fc = SIO_FUNCTION_GET_CLASS(fn);
    const char *section = SIO_CHIP_GET_CLASS(s)->routing_section;

    if (!old->enabled || !fc->busy || !fc->busy(fn)) {
        return;
    }
    if (s->res.route[slot].enabled) {
        g_autofree char *from = describe_route(old);

        sio_misuse(fn, section,
                   "moved from %s to %s while it was busy; the change took "
                   "effect at once",
                   from, fn->route);
    } else {
        sio_misuse(fn, section,
                   "disabled while it was busy; the change took effect at "
                   "once");
    }
}

static void place_function(SioChip *s, SioSlot slot)
{
    SioFunction *fn = s->function[slot];
    const SioRoute *route = &s->res.route[slot];

    trace_superio_route(fn->name, route->enabled, route->base, route->irq,
                        route_dma(route));
    memory_region_set_address(&fn->ports, route->base);
    memory_region_set_enabled(&fn->ports, route->decoded);
    sio_dma_connect(&fn->dma, s->isa, route_dma(route));
    /* An observer has to see every edge, so none may be left out. */
    fn->irq_latch = sio_irq_latch_find(
        s->isa, s->irq_observers[slot] ? SIO_IRQ_NONE : route->irq);
}

void sio_chip_apply(SioChip *s, SioCause cause)
{
    const SioResources old = s->res;
    uint32_t wake_ns = crystal_wake_ns(s);
    bool moved[SIO_SLOTS];

    s->res = (SioResources){ 0 };
    SIO_CHIP_GET_CLASS(s)->decode(s, &s->res);

    s->applying = true;
    s->loading = cause == SIO_CAUSE_LOAD;
    memory_region_transaction_begin();
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        SioRoute *route = &s->res.route[slot];

        route->irq = sio_board_irq_line(route->irq);
        moved[slot] = s->function[slot] && !same_route(&old.route[slot], route);
        if (!moved[slot]) {
            continue;
        }
        update_route_text(s, slot);
        if (cause == SIO_CAUSE_GUEST) {
            check_not_busy(s, slot, &old.route[slot]);
        }
        place_function(s, slot);
    }
    memory_region_transaction_commit();

    /* Outside the transaction: a function that wakes up may go on with DMA. */
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (s->function[slot]) {
            sio_dead_end_forget(s->function[slot]);
            configure_function(s, slot, wake_ns, cause);
        }
    }
    if (!s->loading) {
        update_irq_lines(s);
    }
    s->loading = false;
    s->applying = false;

    for (int slot = 0; cause == SIO_CAUSE_GUEST && slot < SIO_SLOTS; slot++) {
        if (moved[slot]) {
            sio_chip_report_conflicts(s, slot, cause);
        }
    }
}
