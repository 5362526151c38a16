/*
 * SMSC LPC47N227 Super I/O
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/select.h"
#include "lpc47n227.h"

/* clang-format off */
static const SioField fcr_fields[] = {
    { "FIFO_ENABLE", 0x01 }, { "DMA_MODE", 0x08 }, { "TRIGGER", 0xc0 }, { NULL }
};

#define F SIO_FIELD
#define RESERVED(n) [0x##n] = { "CR" #n, "Table 55" }
#define PLAIN(n, table, power_up, mask, field) \
    [0x##n] = { "CR" #n, "Table " #table, power_up, mask, 0, \
                SMSC_FIELD(field, mask) }
static const SioRegister lpc47n227_registers[SIO_CONFIG_REGISTERS] = {
    /*       name    section     power-up, writable, restored by RESET */
    [0x00] = { "CR00", "Table 56", 0x28, 0x88, 0x00, SIO_FIELDS(
        F(CR00, FDC_POWER), F(CR00, VALID)) },
    [0x01] = { "CR01", "Table 57", 0x9c, 0x8c, 0x80, sio_smsc_cr01_fields },
    [0x02] = { "CR02", "Table 58", 0x08, 0x88, 0x80, sio_smsc_cr02_fields },
    [0x03] = { "CR03", "Table 59", 0x70, 0x72, 0x00, SIO_FIELDS(
        F(CR03, ENHANCED_TDR), F(CR03, DRVDEN1_HIGH), F(CR03, MFM),
        F(CR03, IDENT)) },
    [0x04] = { "CR04", "Table 60", 0x00, 0x7f, 0x00, SIO_FIELDS(
        F(CR04, PARALLEL_MODE), F(CR04, PARALLEL_FDC), F(CR04, UART1_MIDI),
        F(CR04, UART2_MIDI), F(CR04, EPP_1_7)) },
    [0x05] = { "CR05", "Table 61", 0x00, 0x3f, 0x00, SIO_FIELDS(
        F(CR05, PUSH_PULL), F(CR05, OUTPUTS_FLOAT), F(CR05, NON_BURST),
        F(CR05, DENSEL), F(CR05, SWAP)) },
    [0x06] = { "CR06", "Table 63", 0xff, 0xff, 0x00,
        sio_smsc_per_drive_fields },
    [0x07] = { "CR07", "Table 64", 0x00, 0xf3, 0xf0, sio_smsc_cr07_fields },
    RESERVED(08),
    [0x09] = { "CR09", "Table 65", 0x00, 0xff },
    [0x0a] = { "CR0A", "Table 66", 0x00, 0xcf, 0xc0, SIO_FIELDS(
        F(CR0A, ECP_THRESHOLD), F(CR0A, IR_MUX)) },
    [0x0b] = { "CR0B", "Table 67", 0x00, 0xff, 0x00,
        sio_smsc_per_drive_fields },
    [0x0c] = { "CR0C", "Table 69", 0x02, 0xff, 0xff, sio_smsc_cr0c_fields },
    [0x0d] = { "CR0D", "CR0D", 0x5a, 0x00, 0x00, SMSC_FIELD("ID", 0xff) },
    [0x0e] = { "CR0E", "CR0E", 0x00, 0x00, 0x00, SMSC_FIELD("REVISION", 0xff) },
    [0x0f] = { "CR0F", "Table 70", 0x00, 0xff },
    [0x10] = { "CR10", "Table 71", 0x00, 0xff },
    [0x11] = { "CR11", "Table 72", 0x80, 0xff },
    PLAIN(12, 73, 0x00, 0xfe, "A7_1"),
    [0x13] = { "CR13", "Table 74", 0x00, 0x07, 0x07,
        SMSC_FIELD("A10_8", 0x07) },
    [0x14] = { "CR14", "Table 75", .fields = SIO_FIELDS(
        { "DATA_RATE", 0x03 }, { "PRECOMP", 0x1c }, { "PWRDOWN", 0x40 }) },
    [0x15] = { "CR15", "Table 76", .fields = fcr_fields },
    [0x16] = { "CR16", "Table 76", .fields = fcr_fields },
    [0x17] = { "CR17", "Table 77", 0x00, 0x04, 0x00, SIO_FIELDS(
        F(CR17, FORCE_DSKCHG), F(CR17, FORCE_WRTPRT)) },
    RESERVED(18), RESERVED(19), RESERVED(1A), RESERVED(1B), RESERVED(1C),
    RESERVED(1D), RESERVED(1E),
    [0x1f] = { "CR1F", "Table 78", 0x00, 0xff, 0x00,
        sio_smsc_per_drive_fields },
    PLAIN(20, 80, 0x3c, 0xfc, "ADR"),
    [0x21] = { "CR21", "Table 81", 0x00, 0x07, 0x00, SIO_FIELDS(
        F(CR21, FDC_PP), F(CR21, TIMEOUT_SELECT)) },
    [0x22] = { "CR22", "Table 82", 0x00, 0x3f, 0x00, SIO_FIELDS(
        { "ECP_DMA_SELECT", 0x07 }, { "ECP_IRQ_SELECT", 0x38 }) },
    PLAIN(23, 83, 0x00, 0xff, "ADR"),
    PLAIN(24, 85, 0x00, 0xfe, "ADR"),
    PLAIN(25, 86, 0x00, 0xfe, "ADR"),
    [0x26] = { "CR26", "Table 87", 0x00, 0xff, 0x00, sio_smsc_cr26_fields },
    [0x27] = { "CR27", "Table 89", 0x00, 0xff, 0x00, sio_smsc_cr27_fields },
    [0x28] = { "CR28", "Table 91", 0x00, 0xff, 0x00, sio_smsc_cr28_fields },
    [0x29] = { "CR29", "Table 93", 0x80, 0x9f, 0x00, SIO_FIELDS(
        F(CR29, IRQIN1), F(CR29, HPMODE), F(CR29, SIRQ_CLKRUN_EN)) },
    PLAIN(2A, 94, 0x00, 0x0f, "IRQIN2"),
    PLAIN(2B, 95, 0x00, 0xff, "ADR"),
    PLAIN(2C, 96, 0x00, 0x0f, "SCE_DMA"),
    PLAIN(2D, 97, 0x03, 0xff, "IR_HALF_DUPLEX_TIMEOUT"),
    PLAIN(2E, 98, 0x00, 0xff, "SOFTWARE_SELECT_A"),
    PLAIN(2F, 99, 0x00, 0xff, "SOFTWARE_SELECT_B"),
    PLAIN(30, 100, 0x00, 0xff, "ADR"),
    PLAIN(31, 101, 0x00, 0xff, "DIRECTION"),
    PLAIN(32, 102, 0x00, 0xff, "POLARITY"),
    [0x33] = { "CR33", "Table 103", 0x00, 0xdf, 0x00, SIO_FIELDS(
        F(CR33, DIRECTION), F(CR33, GP23_FDC_PP), F(CR33, GP12_SMI)) },
    [0x34] = { "CR34", "Table 104", 0x00, 0xff, 0x00, SIO_FIELDS(
        F(CR34, POLARITY), F(CR34, PME_POLARITY), F(CR34, GP13_IRQIN1),
        F(CR34, GP14_IRQIN2)) },
    PLAIN(35, 105, 0x00, 0xff, "DIRECTION"),
    PLAIN(36, 106, 0x00, 0xff, "POLARITY"),
    PLAIN(37, 107, 0x00, 0xff, "DIRECTION"),
    /* Tables 108 and 109 exchange these two defaults of Table 55. */
    PLAIN(38, 108, 0x00, 0xff, "POLARITY"),
    [0x39] = { "CR39", "Table 109", 0x80, 0xff, 0x00, SIO_FIELDS(
        F(CR39, GP12_17_OPEN_DRAIN), F(CR39, GP20_OPEN_DRAIN),
        F(CR39, PME_OPEN_DRAIN)) },
};
#undef F

/* Tables 88 and 90: the codes are the numbers themselves. */
static const SmscWiring lpc_wiring = {
    .irq = { 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15 },
    .dma = { SIO_DMA_NONE, 1, 2, 3, [4 ... 15] = SIO_DMA_NONE },
};
/* clang-format on */

static uint8_t lpc47n227_locked(const uint8_t *regs, uint8_t index)
{
    return GET(regs, CR01, UNLOCKED) ? 0 : 0xff;
}

/* Table 88 also reserves code 0, but that is the default. */
#define NO_DMA_CHANNEL MAKE_64BIT_MASK(4, 11)

static const SioReservedCodes lpc47n227_reserved[] = {
    SIO_RESERVED_CODES(CR03, IDENT_MFM, BIT(2)),
    SIO_RESERVED_CODES(CR04, PARALLEL_FDC, BIT(3)),
    SIO_RESERVED_CODES(CR05, DENSEL, BIT(1)),
    SIO_RESERVED_CODES(CR0C, UART2_MODE, MAKE_64BIT_MASK(3, 5)),
    SIO_RESERVED_CODES(CR0A, IR_MUX, BIT(2)),
    SIO_RESERVED_CODES(CR21, FDC_PP, BIT(3)),
    SIO_RESERVED_CODES(CR26, PARALLEL_DMA, NO_DMA_CHANNEL),
    SIO_RESERVED_CODES(CR26, FDC_DMA, NO_DMA_CHANNEL),
    SIO_RESERVED_CODES(CR2C, SCE_DMA, NO_DMA_CHANNEL),
    { .codes = 0 },
};

static const SioConfigKey lpc47n227_key = {
    .length = 1,
    .byte = SMSC_KEY_ENTER,
    .continues = sio_smsc_key_continues,
    .exits = sio_smsc_key_exits,
};

static const SioConfigVariant lpc47n227_config = {
    .registers = lpc47n227_registers,
    .reserved = lpc47n227_reserved,
    .key = &lpc47n227_key,
    .access_section = "Configuration State",
    .locked = lpc47n227_locked,
    .lock_blocks_reads = true,
    .lock_section = "Table 57",
};

static SioRuntime *runtime_of(const SioSuperio *s)
{
    return SIO_RUNTIME(s->parent_obj.function[SIO_SLOT_RUNTIME]);
}

static SioFdc *fdc_of(const SioSuperio *s)
{
    return SIO_FDC(s->parent_obj.function[SIO_SLOT_FDC]);
}

/*
 * CR31 to CR38 have a direction and a polarity register for each bank in turn.
 * This gathers every other one, from @first on, into a set of pins.
 */
static uint32_t pin_set(const uint8_t *regs, unsigned first)
{
    return regs[first] | (regs[first + 2] & R_CR33_DIRECTION_MASK) << 8 |
           regs[first + 4] << 16 | (uint32_t)regs[first + 6] << 24;
}

static void decode_runtime(const uint8_t *regs, SioResources *res)
{
    res->route[SIO_SLOT_RUNTIME] = sio_smsc_route(regs[R_CR30] * 16, true);
    res->runtime = (SioRuntimeConfig){
        .output = pin_set(regs, R_CR31),
        .inverted = pin_set(regs, R_CR32),
        .open_drain = (regs[R_CR39] & ~R_CR39_PME_OPEN_DRAIN_MASK) << 2,
        .both_edges = GET(regs, CR33, GP23_FDC_PP) ? GP_FDC_PP : 0,
        .smi_pin = GET(regs, CR33, GP12_SMI),
        .serial_irq = GET(regs, CR29, SIRQ_CLKRUN_EN),
        .pme_inverted = GET(regs, CR34, PME_POLARITY),
        .parallel_powered = res->parallel.powered,
        .parallel_is_floppy = res->parallel.pins == SIO_PARALLEL_PINS_FLOPPY,
    };
}

/* Is @gp an input, and at @active once its polarity is applied? */
static bool input_is(const SioConfig *config, uint32_t gp, uint8_t pin,
                     bool active)
{
    bool inverted = pin_set(config->regs, R_CR32) & gp;

    return !(pin_set(config->regs, R_CR31) & gp) &&
           (!!(config->pins & pin) ^ inverted) == active;
}

static SmscParallelFdc parallel_fdc(const SioConfig *config)
{
    const uint8_t *regs = config->regs;
    unsigned by_pin = GET(regs, CR21, FDC_PP);

    if ((by_pin == SMSC_PPFD_DRIVE1 || by_pin == SMSC_PPFD_BOTH) &&
        GET(regs, CR33, GP23_FDC_PP)) {
        return input_is(config, GP_FDC_PP, PIN_FDC_PP, false) ? by_pin :
                                                                SMSC_PPFD_OFF;
    }
    /* Table 42 has the FDC on for the reserved code too. */
    return MIN(GET(regs, CR04, PARALLEL_FDC), SMSC_PPFD_BOTH);
}

static void decode_fdc(const SioConfig *config, SioResources *res)
{
    static const uint8_t on_connector[] = { 0x0, 0x2, 0x3 };

    /* Table 61, note 1: drives on the printer connector still work. */
    if (GET(config->regs, CR05, OUTPUTS_FLOAT)) {
        res->fdc.reachable = on_connector[parallel_fdc(config)];
    }
    res->fdc.drv2 = SIO_FDC_DRV2_HIGH;
    res->fdc.write_protect = GET(config->regs, CR17, FORCE_WRTPRT);
}

static void decode_infrared(const uint8_t *regs, const SmscWiring *wiring,
                            SioResources *res)
{
    SioRoute *route = &res->route[SIO_SLOT_FAST_INFRARED];
    SioUartConfig *uart = &res->uart[1];
    unsigned mux = GET(regs, CR0A, IR_MUX);

    uart->pins = mux == IR_MUX_INFRARED ? SIO_UART_PINS_INFRARED :
                 mux == IR_MUX_FLOAT    ? SIO_UART_PINS_NONE :
                                          SIO_UART_PINS_COM;
    uart->turnaround_ns = regs[R_CR2D] * TURNAROUND_UNIT_NS;

    *route = sio_smsc_route(regs[R_CR2B] * 8, uart->powered);
    sio_smsc_route_dma(route, wiring, GET(regs, CR2C, SCE_DMA));
    res->select_ports[SIO_SLOT_FAST_INFRARED] = FAST_INFRARED_PORTS;
}

static void decode_parallel(const uint8_t *regs, SioResources *res)
{
    /* Tables 40B and 40C: how the ECP's cnfgB shows the IRQ. */
    static const uint8_t irq_codes[16] = {
        [7] = 1, [9] = 2, [10] = 3, [11] = 4, [14] = 5, [15] = 6, [5] = 7,
    };
    unsigned dma = GET(regs, CR26, PARALLEL_DMA);

    res->parallel.epp_unaligned = regs[R_CR23] & 1;
    res->parallel.epp_timeout_read_clears = !GET(regs, CR21, TIMEOUT_SELECT);
    res->parallel.cnfgb =
        irq_codes[GET(regs, CR27, PARALLEL_IRQ)] << 3 | (dma <= 3 ? dma : 0);
}

static void decode_irq_inputs(const SioConfig *config, const SmscWiring *wiring,
                              SioResources *res)
{
    const uint8_t *regs = config->regs;

    if (GET(regs, CR34, GP13_IRQIN1) &&
        input_is(config, GP_IRQIN1, PIN_IRQIN1, true)) {
        res->input_irqs |=
            BIT(sio_board_irq_line(wiring->irq[GET(regs, CR29, IRQIN1)]));
    }
    if (GET(regs, CR34, GP14_IRQIN2) &&
        input_is(config, GP_IRQIN2, PIN_IRQIN2, true)) {
        res->input_irqs |=
            BIT(sio_board_irq_line(wiring->irq[GET(regs, CR2A, IRQIN2)]));
    }
}

/* Table 110, note A: without a valid address, there is no IRQ or DMA either. */
static void disconnect_unmapped(SioResources *res)
{
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (!res->route[slot].decoded) {
            res->route[slot] = (SioRoute){ 0 };
        }
    }
}

static void lpc47n227_decode(const SioChip *chip, SioResources *res)
{
    const SioConfig *config = SIO_SUPERIO(chip)->config;
    const uint8_t *regs = config->regs;
    SmscWiring wiring = lpc_wiring;

    /* Every interrupt travels on the serial IRQ line. */
    if (!GET(regs, CR29, SIRQ_CLKRUN_EN)) {
        memset(wiring.irq, SIO_IRQ_NONE, sizeof(wiring.irq));
    }
    res->route[SIO_SLOT_CONFIG] = (SioRoute){
        .decoded = true,
        .enabled = true,
        .base = regs[R_CR13] << 8 | config->latch,
    };
    sio_smsc_decode(regs, &wiring, parallel_fdc(config), res);
    decode_fdc(config, res);
    decode_infrared(regs, &wiring, res);
    decode_parallel(regs, res);
    decode_runtime(regs, res);
    decode_irq_inputs(config, &wiring, res);
    disconnect_unmapped(res);
    for (int i = 0; i < SIO_UARTS; i++) {
        res->uart[i].wake_on_ring = config->pins & BIT(i);
    }
}

static uint8_t lpc47n227_status_bits(SioSuperio *s, uint8_t index)
{
    SioFunction **fn = s->parent_obj.function;

    switch (index) {
    case R_CR14:
        return sio_fdc_dsr(fdc_of(s)) & 0x5f;
    case R_CR15:
    case R_CR16:
        return sio_uart_fcr(SIO_UART(fn[SIO_SLOT_SERIAL0 + index - R_CR15]));
    case R_CR17:
        return sio_fdc_forced_changes(fdc_of(s)) & R_CR17_FORCE_DSKCHG_MASK;
    default:
        return 0;
    }
}

static void lpc47n227_written(SioSuperio *s, uint8_t index, uint8_t value)
{
    if (index == R_CR13) {
        /* Table 74: only now does CR12 take effect. */
        s->config->latch = s->config->regs[R_CR12];
    } else if (index == R_CR17) {
        sio_fdc_force_changes(fdc_of(s), FIELD_EX8(value, CR17, FORCE_DSKCHG));
    }
}

static void lpc47n227_load_straps(SioSuperio *s, bool power_up)
{
    bool sysopt = sio_runtime_driven_high(runtime_of(s)) & GP_SYSOPT;

    s->config->latch = sysopt ? SYSOPT_HIGH_PORT : SYSOPT_LOW_PORT;
    s->config->regs[R_CR12] = s->config->latch;
    if (power_up) {
        sio_fdc_force_changes(fdc_of(s), R_CR17_FORCE_DSKCHG_MASK);
    }
}

static void lpc47n227_preconfigure(SioSuperio *s)
{
    sio_smsc_preconfigure(s, &lpc_wiring);
}

static void runtime_changed(void *opaque, int n, int level)
{
    uint32_t high = sio_runtime_driven_high(runtime_of(opaque));

    sio_superio_set_pins(opaque, 0xff,
                         sio_runtime_enabled_rings(runtime_of(opaque)) |
                             (high & GP_IRQIN1 ? PIN_IRQIN1 : 0) |
                             (high & GP_IRQIN2 ? PIN_IRQIN2 : 0) |
                             (high & GP_FDC_PP ? PIN_FDC_PP : 0));
}

/* A reset raises no SMI, since a chipset starts with those inputs disabled. */
static void smi_changed(void *opaque, int n, int level)
{
    if (level && !SIO_CHIP(opaque)->loading && !device_is_in_reset(opaque)) {
        sio_board_raise_smi();
    }
}

static void pme_changed(void *opaque, int n, int level)
{
    if (level && !SIO_CHIP(opaque)->loading) {
        sio_board_wake();
    }
}

static void connect_output(DeviceState *runtime, const char *name,
                           qemu_irq_handler handler, SioSuperio *s)
{
    qdev_connect_gpio_out_named(runtime, name, 0,
                                qemu_allocate_irq(handler, s, 0));
}

static bool lpc47n227_prepare(SioSuperio *s, Error **errp)
{
    SioChip *chip = &s->parent_obj;
    DeviceState *runtime = DEVICE(runtime_of(s));

    connect_output(runtime, "smi", smi_changed, s);
    connect_output(runtime, "wake", pme_changed, s);
    connect_output(runtime, "changed", runtime_changed, s);
    for (int i = 0; i < SIO_UARTS; i++) {
        qdev_connect_gpio_out_named(
            DEVICE(chip->function[SIO_SLOT_SERIAL0 + i]), "ring", 0,
            qdev_get_gpio_in_named(runtime, "ring", i));
        chip->irq_observers[SIO_SLOT_SERIAL0 + i] =
            qdev_get_gpio_in_named(runtime, "source", SIO_SMI_UART1 - i);
    }
    chip->irq_observers[SIO_SLOT_FDC] =
        qdev_get_gpio_in_named(runtime, "source", SIO_SMI_FDC);
    qdev_connect_gpio_out_named(
        DEVICE(chip->function[SIO_SLOT_PARALLEL]), "ack", 0,
        qdev_get_gpio_in_named(runtime, "source", SIO_SMI_PARALLEL_ACK));

    if (s->config_port == SYSOPT_HIGH_PORT) {
        sio_runtime_drive(runtime_of(s), GP_SYSOPT, true);
    }
    runtime_changed(s, 0, 0);
    return true;
}

static void lpc47n227_init(Object *obj)
{
    SioChip *chip = SIO_CHIP(obj);
    Object *runtime =
        sio_chip_add_function(chip, SIO_SLOT_RUNTIME, TYPE_SIO_RUNTIME);
    ObjectPropertyIterator iter;
    ObjectProperty *property;

    sio_chip_add_function(chip, SIO_SLOT_FAST_INFRARED, TYPE_SIO_FAST_INFRARED);

    /* Make the pins properties of the chip, so that -device can set them. */
    object_property_iter_init(&iter, runtime);
    while ((property = object_property_iter_next(&iter))) {
        if (g_str_has_prefix(property->name, "gp")) {
            object_property_add_alias(obj, property->name, runtime,
                                      property->name);
        }
    }
}

static SioProperty lpc47n227_properties[] = {
    DEFINE_PROP_SIO_CONFIG_PORT(SYSOPT_LOW_PORT), SIO_PROP_END
};

SIO_DEFINE_CHIP_VMSTATE(lpc47n227_vmstate, TYPE_LPC47N227);

static void lpc47n227_class_init(ObjectClass *oc, SioClassData *data)
{
    static const uint16_t config_ports[] = { SYSOPT_LOW_PORT, SYSOPT_HIGH_PORT,
                                             0 };
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioChipClass *cc = SIO_CHIP_CLASS(oc);
    SioSuperioClass *sc = SIO_SUPERIO_CLASS(oc);

    dc->desc = "SMSC LPC47N227 Super I/O";
    dc->vmsd = &lpc47n227_vmstate;
    device_class_set_props(dc, lpc47n227_properties);
    object_class_property_set_description(
        oc, "config-port", "The index port after a reset: 0x2e or 0x4e");

    cc->decode = lpc47n227_decode;
    cc->find_obstacle = sio_lpc47n227_find_obstacle;
    cc->routing_section = "Tables 92 and 110";
    sc->config = &lpc47n227_config;
    sc->fdc = &sio_fdc_lpc47n227;
    sc->uart = &sio_uart_lpc47n227;
    sc->parallel = &sio_parallel_lpc47n227;
    sc->config_ports = config_ports;
    sc->units = 2;
    sc->preconfigure = lpc47n227_preconfigure;
    sc->prepare = lpc47n227_prepare;
    sc->load_straps = lpc47n227_load_straps;
    sc->status_bits = lpc47n227_status_bits;
    sc->written = lpc47n227_written;
}

static const TypeInfo lpc47n227_types[] = {
    {
        .name = TYPE_LPC47N227,
        .parent = TYPE_SIO_SUPERIO,
        .instance_init = lpc47n227_init,
        .class_init = lpc47n227_class_init,
    },
};

DEFINE_TYPES(lpc47n227_types)
