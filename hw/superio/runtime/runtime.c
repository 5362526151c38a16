/*
 * The runtime registers (LPC47N227 Tables 52 and 53) and the pins behind them.
 *
 * The block runs on standby power, so no machine reset touches it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/dead-end.h"
#include "hw/superio/runtime.h"
#include "qapi/visitor.h"

REG8(PME_STS, 0x00)        /* bit 0: an enabled wake event has happened */
REG8(PME_EN, 0x01)         /* bit 0: that asserts nIO_PME */
REG8(PME_STS1, 0x02)       /* events of GP10-17 */
REG8(PME_STS2, 0x03)       /* bits 1-0: the UARTs' ring inputs */
FIELD(PME_STS2, GP2, 2, 5) /* events of GP20-24 */
REG8(PME_STS3, 0x04)       /* events of GP30-37 */
REG8(PME_EN1, 0x05)        /* these three enable the bits of PME_STS1 to 3 */
REG8(PME_EN2, 0x06)
REG8(PME_EN3, 0x07)
REG8(SMI_STS1, 0x08)           /* events of GP10-17 */
REG8(SMI_STS2, 0x09)           /* bits 3-0: see SioSmiSource */
FIELD(SMI_STS2, GP23_24, 4, 2) /* events of those two pins */
REG8(SMI_EN1, 0x0a)            /* these two enable the bits of SMI_STS1 and 2 */
REG8(SMI_EN2, 0x0b)
FIELD(SMI_EN2, SERIAL, 6, 1) /* an SMI goes out on the serial IRQ line */
FIELD(SMI_EN2, PIN, 7, 1)    /* an SMI goes out on nIO_SMI */
REG8(GP1, 0x0c)              /* the data of GP10-17, and so on */
REG8(GP2, 0x0d)
REG8(GP3, 0x0e)
REG8(GP4, 0x0f)

#define REGISTERS SIO_RUNTIME_PORTS
#define PME_BANKS 3
#define RINGS 2
#define PINS 29
#define ALL_PINS 0xffff1fffU
#define SMI_PIN SIO_GP(1, 2)

/* The bits that a write stores. In the other registers, writing 1 clears. */
static const uint8_t stored_bits[REGISTERS] = {
    [R_PME_EN] = 0x01,  [R_PME_EN1] = 0xff, [R_PME_EN2] = 0x7f,
    [R_PME_EN3] = 0xff, [R_SMI_EN1] = 0xff, [R_SMI_EN2] = 0xff,
    [R_GP1] = 0xff,     [R_GP2] = 0x1f,     [R_GP3] = 0xff,
    [R_GP4] = 0xff,
};

/* The bits that an event sets. */
static const uint8_t latched_bits[REGISTERS] = {
    [R_PME_STS] = 0x01,  [R_PME_STS1] = 0xff, [R_PME_STS2] = 0x7f,
    [R_PME_STS3] = 0xff, [R_SMI_STS1] = 0xff, [R_SMI_STS2] = 0x30,
};

struct SioRuntime {
    SioFunction parent_obj;

    SioRuntimeConfig config;
    MemoryRegion io;
    qemu_irq pin_out[PINS + 1];
    qemu_irq smi;
    qemu_irq wake;
    qemu_irq changed;

    uint8_t regs[REGISTERS];
    uint32_t driven_high; /* the pins that are driven from outside */
    uint32_t driven_low;
    uint8_t sources; /* a bit for each active SioSmiSource */
    uint8_t rings;   /* a bit for each active ring input */

    /* As last seen, to find edges. */
    uint32_t levels;
    bool smi_asserted;
};

/* The pin of a GPIO line. Bank GP2 has only five, and so leaves a gap. */
static uint32_t pin_of_line(int line)
{
    return 1U << (line < 13 ? line : line + 3);
}

static uint8_t smi_status2(const SioRuntime *s)
{
    uint8_t sources = s->sources;

    /* Table 52, note 1: PINT follows nACK, and is 1 without power. */
    if (s->config.parallel_powered) {
        sources ^= BIT(SIO_SMI_PARALLEL_ACK);
    } else {
        sources |= BIT(SIO_SMI_PARALLEL_ACK);
    }
    return s->regs[R_SMI_STS2] | sources;
}

/* The datasheet's "group SMI": some enabled source is active. */
static bool group_smi(const SioRuntime *s)
{
    uint8_t status2 = smi_status2(s);

    if (s->config.parallel_is_floppy) {
        status2 &= ~BIT(SIO_SMI_PARALLEL_ACK);
    }
    return (s->regs[R_SMI_STS1] & s->regs[R_SMI_EN1]) ||
           (status2 & s->regs[R_SMI_EN2]);
}

static bool smi_on_pin(const SioRuntime *s)
{
    return s->config.smi_pin && (s->config.output & SMI_PIN) &&
           FIELD_EX8(s->regs[R_SMI_EN2], SMI_EN2, PIN) && group_smi(s);
}

static bool smi_on_serial_irq(const SioRuntime *s)
{
    return s->config.serial_irq &&
           FIELD_EX8(s->regs[R_SMI_EN2], SMI_EN2, SERIAL) && group_smi(s);
}

/* Left open, an input is low and a released open-drain output is high. */
static uint32_t pin_levels(const SioRuntime *s)
{
    const SioRuntimeConfig *config = &s->config;
    uint32_t data = ldl_le_p(&s->regs[R_GP1]);

    if (config->smi_pin) {
        data = smi_on_pin(s) ? data & ~SMI_PIN : data | SMI_PIN;
    }
    data ^= config->inverted;
    data &= ~(config->open_drain & s->driven_low);
    return ((data & config->output) | (s->driven_high & ~config->output)) &
           ALL_PINS;
}

static void latch_edges(SioRuntime *s, uint32_t changed)
{
    uint32_t events =
        changed & ((s->levels ^ s->config.inverted) | s->config.both_edges);
    uint8_t bank2 = events >> 8;

    s->regs[R_PME_STS1] |= events;
    s->regs[R_PME_STS2] |= bank2 << R_PME_STS2_GP2_SHIFT;
    s->regs[R_PME_STS3] |= events >> 16;
    s->regs[R_SMI_STS1] |= events;
    s->regs[R_SMI_STS2] |= (bank2 >> 3) << R_SMI_STS2_GP23_24_SHIFT;
}

/* An enabled source is active, but neither way out carries the SMI. */
static void report_lost_smi(SioRuntime *s)
{
    if (FIELD_EX8(s->regs[R_SMI_EN2], SMI_EN2, SERIAL)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_IRQ,
                     "an SMI is due on the serial IRQ line; none is sent");
    } else if (FIELD_EX8(s->regs[R_SMI_EN2], SMI_EN2, PIN)) {
        sio_dead_end(&s->parent_obj, SIO_NEED_PINS,
                     "an SMI is due on nIO_SMI; the pin does not move");
    }
}

static void runtime_update(SioRuntime *s)
{
    uint32_t changed;
    bool pme;
    bool smi;

    /*
     * An edge of nIO_SMI is an event of GP12, and so can move that pin again.
     * Events only set status bits, so the loop ends.
     */
    while ((changed = s->levels ^ pin_levels(s))) {
        s->levels ^= changed;
        latch_edges(s, changed);
    }
    for (int i = 0; i < PME_BANKS; i++) {
        if (s->regs[R_PME_STS1 + i] & s->regs[R_PME_EN1 + i]) {
            s->regs[R_PME_STS] = 1;
        }
    }
    pme = s->regs[R_PME_STS] & s->regs[R_PME_EN];

    for (int line = 0; line < PINS; line++) {
        qemu_set_irq(s->pin_out[line], !!(s->levels & pin_of_line(line)));
    }
    qemu_set_irq(s->pin_out[PINS], pme == s->config.pme_inverted);
    qemu_set_irq(s->wake, pme);

    smi = smi_on_pin(s) || smi_on_serial_irq(s);
    if (smi != s->smi_asserted) {
        s->smi_asserted = smi;
        qemu_set_irq(s->smi, smi);
    }
    if (!smi && group_smi(s)) {
        report_lost_smi(s);
    }
}

static uint64_t runtime_read(void *opaque, hwaddr offset, unsigned size)
{
    SioRuntime *s = opaque;

    if (offset >= R_GP1) {
        /* An output reads as it was written. */
        uint32_t inputs = (s->levels ^ s->config.inverted) & ~s->config.output;
        uint32_t outputs = ldl_le_p(&s->regs[R_GP1]) & s->config.output;

        return extract32((inputs | outputs) & ALL_PINS,
                         8 * (int)(offset - R_GP1), 8);
    }
    return offset == R_SMI_STS2 ? smi_status2(s) : s->regs[offset];
}

static void runtime_write(void *opaque, hwaddr offset, uint64_t value,
                          unsigned size)
{
    SioRuntime *s = opaque;
    uint8_t mask = stored_bits[offset];

    if (!mask) {
        s->regs[offset] &= ~value;
    } else {
        if (offset >= R_GP1) {
            mask &= s->config.output >> (8 * (offset - R_GP1));
        }
        s->regs[offset] = (s->regs[offset] & ~mask) | (value & mask);
    }
    runtime_update(s);
    if (offset == R_PME_EN2) {
        qemu_irq_pulse(s->changed);
    }
}

static const MemoryRegionOps runtime_ops = {
    .read = runtime_read,
    .write = runtime_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};

void sio_runtime_configure(SioRuntime *s, const SioRuntimeConfig *config)
{
    s->config = *config;
    runtime_update(s);
}

uint32_t sio_runtime_driven_high(const SioRuntime *s)
{
    return s->driven_high;
}

uint8_t sio_runtime_enabled_rings(const SioRuntime *s)
{
    return extract8(s->regs[R_PME_EN2], 0, RINGS);
}

void sio_runtime_drive(SioRuntime *s, uint32_t pins, bool level)
{
    s->driven_high = level ? s->driven_high | pins : s->driven_high & ~pins;
    s->driven_low = level ? s->driven_low & ~pins : s->driven_low | pins;
    if (DEVICE(s)->realized) {
        runtime_update(s);
    } else {
        /* A level that is there at power-up is no edge. */
        s->levels = s->driven_high;
    }
    qemu_irq_pulse(s->changed);
}

static void pin_input(void *opaque, int line, int level)
{
    sio_runtime_drive(opaque, pin_of_line(line), level);
}

static void source_input(void *opaque, int source, int level)
{
    SioRuntime *s = opaque;

    s->sources = deposit32(s->sources, source, 1, level != 0);
    if (s->regs[R_SMI_EN2] & BIT(source)) {
        runtime_update(s);
    }
}

static void ring_input(void *opaque, int uart, int level)
{
    SioRuntime *s = opaque;

    if (level && !(s->rings & BIT(uart))) {
        s->regs[R_PME_STS2] |= BIT(uart);
        runtime_update(s);
    }
    s->rings = deposit32(s->rings, uart, 1, level != 0);
}

static void pin_get(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    bool level = SIO_RUNTIME(obj)->levels & GPOINTER_TO_UINT(opaque);

    visit_type_bool(v, name, &level, errp);
}

static void pin_set(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    bool level;

    if (visit_type_bool(v, name, &level, errp)) {
        sio_runtime_drive(SIO_RUNTIME(obj), GPOINTER_TO_UINT(opaque), level);
    }
}

static void runtime_init(Object *obj)
{
    SioRuntime *s = SIO_RUNTIME(obj);
    DeviceState *dev = DEVICE(obj);

    qdev_init_gpio_in(dev, pin_input, PINS);
    qdev_init_gpio_in_named(dev, source_input, "source", SIO_SMI_SOURCES);
    qdev_init_gpio_in_named(dev, ring_input, "ring", RINGS);
    qdev_init_gpio_out_named(dev, &s->smi, "smi", 1);
    qdev_init_gpio_out_named(dev, &s->wake, "wake", 1);
    qdev_init_gpio_out_named(dev, &s->changed, "changed", 1);
    qdev_init_gpio_out(dev, s->pin_out, PINS + 1);
}

static void runtime_realize(DeviceState *dev, Error **errp)
{
    SioRuntime *s = SIO_RUNTIME(dev);

    sio_function_add_ports(&s->parent_obj, &s->io, &runtime_ops, "runtime", 0,
                           REGISTERS);
}

static int runtime_post_load(void *opaque, int version_id)
{
    SioRuntime *s = opaque;

    for (int i = 0; i < REGISTERS; i++) {
        if (s->regs[i] & ~(stored_bits[i] | latched_bits[i])) {
            return -EINVAL;
        }
    }
    return s->levels & ~ALL_PINS || s->sources >= BIT(SIO_SMI_SOURCES) ?
               -EINVAL :
               0;
}

static const VMStateDescription runtime_vmstate = {
    .name = TYPE_SIO_RUNTIME,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = runtime_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8_ARRAY(regs, SioRuntime, REGISTERS),
            VMSTATE_UINT32(driven_high, SioRuntime),
            VMSTATE_UINT32(driven_low, SioRuntime),
            VMSTATE_UINT8(sources, SioRuntime),
            VMSTATE_UINT8(rings, SioRuntime),
            VMSTATE_UINT32(levels, SioRuntime),
            VMSTATE_BOOL(smi_asserted, SioRuntime),
            VMSTATE_END_OF_LIST(),
        },
};

static void runtime_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Super I/O runtime registers: GPIO, SMI and PME";
    dc->realize = runtime_realize;
    dc->vmsd = &runtime_vmstate;

    for (int line = 0; line < PINS; line++) {
        uint32_t pin = pin_of_line(line);
        g_autofree char *name =
            g_strdup_printf("gp%d%d", ctz32(pin) / 8 + 1, ctz32(pin) % 8);

        object_class_property_add(oc, name, "bool", pin_get, pin_set, NULL,
                                  GUINT_TO_POINTER(pin));
        object_class_property_set_description(
            oc, name, "The pin's level. Setting it drives it from outside");
    }
}

static const TypeInfo runtime_types[] = {
    {
        .name = TYPE_SIO_RUNTIME,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioRuntime),
        .instance_init = runtime_init,
        .class_init = runtime_class_init,
    },
};

DEFINE_TYPES(runtime_types)
