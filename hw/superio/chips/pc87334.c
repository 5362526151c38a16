/*
 * National Semiconductor PC87334 Super I/O
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "pc87334.h"

/* clang-format off */
#define F SIO_FIELD
static const SioRegister pc87334_registers[SIO_CONFIG_REGISTERS] = {
    [R_FER] = { "FER", "2.5.1", .writable = 0xff, .fields = SIO_FIELDS(
        F(FER, PARALLEL), F(FER, UART1), F(FER, UART2), F(FER, FDC),
        F(FER, FOUR_DRIVES), F(FER, FDC_SECONDARY), F(FER, IDE),
        F(FER, IDE_SECONDARY)) },
    [R_FAR] = { "FAR", "2.5.2", .writable = 0xff, .fields = SIO_FIELDS(
        F(FAR, PARALLEL), F(FAR, UART1), F(FAR, UART2), F(FAR, COM34)) },
    [R_PTR] = { "PTR", "2.5.3", .writable = 0xff, .fields = SIO_FIELDS(
        F(PTR, POWER_DOWN), F(PTR, STOP_CRYSTAL), F(PTR, LPTB_IRQ7),
        F(PTR, UART1_TEST), F(PTR, UART2_TEST), F(PTR, LOCK),
        F(PTR, EXTENDED)) },
    [R_FCR] = { "FCR", "2.5.4", .writable = 0xff, .fields = SIO_FIELDS(
        F(FCR, DRATE_PINS), F(FCR, IDE_DMA), F(FCR, PPM), F(FCR, PPM_FLOAT),
        F(FCR, EXCHANGE), F(FCR, ZWS), F(FCR, PWDN_PIN), F(FCR, MFM_PIN)) },
    [R_PCR] = { "PCR", "2.5.5", .writable = 0xff, .fields = SIO_FIELDS(
        F(PCR, EPP), F(PCR, EPP_1_9), F(PCR, ECP), F(PCR, ECP_CLOCK),
        F(PCR, IRQ_INVERT), F(PCR, IRQ_OPEN_DRAIN)) },
    [R_PMC] = { "PMC", "2.5.6", .writable = 0xff, .fields = SIO_FIELDS(
        F(PMC, IDE_FLOAT), F(PMC, FDC_FLOAT), F(PMC, UART_FLOAT),
        F(PMC, ECP_DMA), F(PMC, PD_IDLE_PINS), F(PMC, SELECTIVE_LOCK),
        F(PMC, PPM_FLOAT)) },
    [R_TUP] = { "TUP", "2.5.7", .writable = 0x9f, .fields = SIO_FIELDS(
        F(TUP, CLK48), F(TUP, FDC_2MBPS), F(TUP, EPP_TIMEOUT_IRQ),
        F(TUP, UART1_MIDI), F(TUP, UART2_MIDI), F(TUP, PD), F(TUP, IDLE),
        F(TUP, HIDE_IDLE)) },
    [R_SID] = { "SID", "2.5.8", .power_up = 0x50, .fields = SIO_FIELDS(
        F(SID, REVISION), F(SID, ID)) },
    [R_ASC] = { "ASC", "2.5.9", .writable = 0xf7, .fields = SIO_FIELDS(
        F(ASC, ADRATE0_PIN), F(ASC, DR23_PIN), F(ASC, ENHANCED_TDR),
        F(ASC, PNF), F(ASC, CNFGA3), F(ASC, MODE)) },
    [R_IRC] = { "IRC", "2.5.10", .writable = 0xff, .fields = SIO_FIELDS(
        F(IRC, SIR), F(IRC, HALF_DUPLEX), F(IRC, PINS), F(IRC, PULSE_3_16)) },
};
#undef F

/* Table 2-1: FER, FAR and PTR for each setting of CFG4-0. */
static const uint8_t strap_values[32][3] = {
    { 0x4f, 0x10 }, { 0x4f, 0x11 }, { 0xcf, 0x11 }, { 0x4f, 0x39 },
    { 0x4f, 0x24 }, { 0xcf, 0x38 }, { 0x4b, 0x00 }, { 0x4b, 0x01 },
    { 0xcb, 0x01 }, { 0x4b, 0x09 }, { 0x4b, 0x08 }, { 0xcb, 0x08 },
    { 0x0f, 0x10 }, { 0x0f, 0x11 }, { 0x0f, 0x39 }, { 0x0f, 0x24 },
    { 0x49, 0x00 }, { 0x49, 0x01 }, { 0xc9, 0x01 }, { 0xc9, 0x00 },
    { 0x07, 0x10 }, { 0x07, 0x11 }, { 0x07, 0x39 }, { 0x07, 0x24 },
    { 0x47, 0x10 }, { 0x47, 0x11 }, { 0xc7, 0x11 }, { 0x47, 0x39 },
    { 0x47, 0x24 }, { 0xc7, 0x38 }, { 0x08, 0x10 }, { 0x00, 0x10, 0x02 },
};
/* clang-format on */

static uint8_t pc87334_locked(const uint8_t *regs, uint8_t index)
{
    /* 2.5.6: the bits that PMC bit 5 locks. */
    static const uint8_t selective[SIO_CONFIG_REGISTERS] = {
        [R_FER] = 0x10, [R_FAR] = 0xff, [R_PTR] = 0x0c,
        [R_FCR] = 0xc0, [R_PMC] = 0x20, [R_TUP] = 0x01,
    };

    if (GET(regs, PTR, LOCK)) {
        return 0xff;
    }
    return GET(regs, PMC, SELECTIVE_LOCK) && index < sizeof(selective) ?
               selective[index] :
               0;
}

static const SioReservedCodes pc87334_reserved[] = {
    SIO_RESERVED_CODES(FAR, PARALLEL, BIT(3)),
    SIO_RESERVED_CODES(ASC, MODE, BIT(2)),
    SIO_RESERVED_CODES(IRC, PINS, BIT(2)),
    { .codes = 0 },
};

static const SioConfigVariant pc87334_config = {
    .registers = pc87334_registers,
    .reserved = pc87334_reserved,
    .double_write = true,
    .id_byte = 0x88,
    .missing_index_bits = 0x70,
    .access_section = "2.2",
    .locked = pc87334_locked,
    .lock_section = "2.5.3 and 2.5.6",
};

static bool powered_down(const SioConfig *config)
{
    const uint8_t *regs = config->regs;
    bool has_pin = GET(regs, FCR, PWDN_PIN) && !GET(regs, PTR, NO_PWDN);

    return GET(regs, PTR, POWER_DOWN) ||
           (has_pin && !(config->pins & PIN_PWDN));
}

/*
 * The time that the crystal needs to start, or 0 if it never stops. Table 2-11:
 * with PTR bit 1 it stops in power-down, and when the FDC is powered down and
 * no other function needs it.
 */
static uint32_t wake_ns(const SioConfig *config)
{
    const uint8_t *regs = config->regs;
    bool others = GET(regs, FER, PARALLEL) || GET(regs, FER, UART1) ||
                  GET(regs, FER, UART2) || GET(regs, FER, IDE);
    bool ecp = GET(regs, PCR, ECP);
    bool needed =
        powered_down(config) ? ecp && GET(regs, PCR, ECP_CLOCK) : ecp || others;

    return GET(regs, PTR, STOP_CRYSTAL) && !needed ? CRYSTAL_START_NS : 0;
}

static bool floppy_on_connector(const SioConfig *config)
{
    return GET(config->regs, FCR, PPM) && !(config->pins & PIN_PNF);
}

/*
 * The printer connector floats with FCR bit 3, and with PMC bit 6 while the
 * port is powered down, even if a floppy drive is using it.
 */
static bool connector_floats(const SioConfig *config)
{
    const uint8_t *regs = config->regs;
    bool down = powered_down(config) || !GET(regs, FER, PARALLEL);

    return GET(regs, FCR, PPM_FLOAT) || (down && GET(regs, PMC, PPM_FLOAT));
}

/* A bit for each unit that has its select and motor pins. */
static uint8_t reachable_drives(const SioConfig *config)
{
    const uint8_t *regs = config->regs;
    bool has_drive1 = floppy_on_connector(config) ?
                          !connector_floats(config) :
                          !GET(regs, PMC, PD_IDLE_PINS);

    if (!has_drive1) {
        return 0x1;
    }
    return GET(regs, FER, FOUR_DRIVES) ? 0xf : 0x3;
}

/* 2.5.4, bit 2: PNF takes the pin of /DRV2, and is read in its place. */
static SioFdcDrv2 drv2_pin(const SioConfig *config)
{
    if (GET(config->regs, ASC, DR23_PIN)) {
        return SIO_FDC_DRV2_HIGH;
    }
    if (!GET(config->regs, FCR, PPM)) {
        return SIO_FDC_DRV2_CABLE;
    }
    return config->pins & PIN_PNF ? SIO_FDC_DRV2_HIGH : SIO_FDC_DRV2_LOW;
}

static void decode_fdc(const SioConfig *config, SioResources *res)
{
    static const SioFdcMode modes[] = { SIO_FDC_MODE_MODEL30, SIO_FDC_MODE_PS2,
                                        SIO_FDC_MODE_AT, SIO_FDC_MODE_AT };
    const uint8_t *regs = config->regs;
    bool enabled = GET(regs, FER, FDC);
    bool four = GET(regs, FER, FOUR_DRIVES);
    bool enhanced = GET(regs, ASC, ENHANCED_TDR);

    res->route[SIO_SLOT_FDC] = (SioRoute){
        .decoded = enabled,
        .enabled = enabled,
        .base = GET(regs, FER, FDC_SECONDARY) ? 0x370 : 0x3f0,
        .irq = SIO_PC_FDC_IRQ,
        .has_dma = true,
        .dma = SIO_PC_FDC_DMA,
    };
    res->fdc = (SioFdcConfig){
        .mode = modes[GET(regs, ASC, MODE)],
        .powered = enabled && !powered_down(config),
        .block_inputs = GET(regs, PMC, FDC_FLOAT),
        .wake_ns = wake_ns(config),
        .reachable = reachable_drives(config),
        .encoded = four,
        .swap = GET(regs, FCR, EXCHANGE) && !four && !enhanced,
        .drv2 = drv2_pin(config),
        .tdr = enhanced                   ? SIO_FDC_TDR_EXCHANGE :
               GET(regs, FCR, DRATE_PINS) ? SIO_FDC_TDR_PLAIN :
                                            SIO_FDC_TDR_MEDIA_SENSE,
        .double_clock = GET(regs, TUP, CLK48) && GET(regs, TUP, FDC_2MBPS),
    };
}

static void decode_uart(const SioConfig *config, int uart, SioResources *res)
{
    /* Tables 2-6 to 2-8: by FAR7-6, and then by COM number. */
    static const uint16_t bases[4][4] = {
        { 0x3f8, 0x2f8, 0x3e8, 0x2e8 },
        { 0x3f8, 0x2f8, 0x338, 0x238 },
        { 0x3f8, 0x2f8, 0x2e8, 0x2e0 },
        { 0x3f8, 0x2f8, 0x220, 0x228 },
    };
    const uint8_t *regs = config->regs;
    bool enabled = uart ? GET(regs, FER, UART2) : GET(regs, FER, UART1);
    unsigned com = uart ? GET(regs, FAR, UART2) : GET(regs, FAR, UART1);

    /* 2.5.1: a disabled UART keeps its interrupt pin. */
    res->route[SIO_SLOT_SERIAL0 + uart] = (SioRoute){
        .decoded = enabled,
        .enabled = enabled,
        .base = bases[GET(regs, FAR, COM34)][com],
        .irq = com % 2 ? 3 : 4,
        .shares_irq = true,
    };
    res->uart[uart] = (SioUartConfig){
        .powered = enabled && !powered_down(config),
        .clocked = true,
        .block_inputs = GET(regs, PMC, UART_FLOAT),
        .midi = uart ? GET(regs, TUP, UART2_MIDI) : GET(regs, TUP, UART1_MIDI),
    };
}

static void decode_infrared(const uint8_t *regs, SioUartConfig *uart)
{
    uart->lose_dtr_dsr = GET(regs, IRC, PINS) == SIR_UART_PINS;
    if (GET(regs, IRC, PINS) != SIR_NO_PINS && GET(regs, IRC, SIR)) {
        uart->encoding = SIO_UART_IRDA;
        uart->pins = SIO_UART_PINS_INFRARED;
        uart->half_duplex = GET(regs, IRC, HALF_DUPLEX);
    }
}

static SioParallelMode parallel_mode(const uint8_t *regs)
{
    if (GET(regs, PCR, ECP)) {
        return SIO_PARALLEL_ECP;
    }
    if (GET(regs, PCR, EPP)) {
        return SIO_PARALLEL_EPP;
    }
    return GET(regs, PTR, EXTENDED) ? SIO_PARALLEL_BIDIRECTIONAL :
                                      SIO_PARALLEL_PRINTER;
}

static SioParallelPins parallel_pins(const SioConfig *config)
{
    if (floppy_on_connector(config)) {
        return SIO_PARALLEL_PINS_FLOPPY;
    }
    return connector_floats(config) ? SIO_PARALLEL_PINS_FLOATING :
                                      SIO_PARALLEL_PINS_PORT;
}

static void decode_parallel(const Pc87334 *s, SioResources *res)
{
    /* Table 2-5. The fourth code is reserved, and we decode nothing for it. */
    static const uint16_t bases[] = { 0x378, 0x3bc, 0x278, 0 };
    const SioConfig *config = s->parent_obj.config;
    const uint8_t *regs = config->regs;
    unsigned lpt = GET(regs, FAR, PARALLEL);
    bool enabled = GET(regs, FER, PARALLEL) && bases[lpt];
    bool irq7 = GET(regs, ASC, ADRATE0_PIN) || lpt == LPTA ||
                (lpt == LPTB && GET(regs, PTR, LPTB_IRQ7));

    res->route[SIO_SLOT_PARALLEL] = (SioRoute){
        .decoded = enabled,
        .enabled = enabled,
        .base = bases[lpt],
        .irq = !bases[lpt] ? SIO_IRQ_NONE :
               irq7        ? 7 :
                             5,
        .has_dma = GET(regs, PCR, ECP) && GET(regs, PMC, ECP_DMA),
        .dma = s->ecp_dma,
    };
    res->parallel = (SioParallelConfig){
        .mode = parallel_mode(regs),
        .pins = parallel_pins(config),
        .powered = enabled,
        .ecp_clocked =
            (enabled && !powered_down(config)) || GET(regs, PCR, ECP_CLOCK),
        .epp_unaligned = lpt == LPTA,
        .epp_1_9 = GET(regs, PCR, EPP_1_9),
        .epp_manual_direction = GET(regs, PTR, EXTENDED),
        .epp_timeout_irq = GET(regs, TUP, EPP_TIMEOUT_IRQ),
        .epp_timeout_read_clears = true,
        .irq_level = GET(regs, PCR, IRQ_LEVEL),
        .irq_inverted = GET(regs, PCR, IRQ_INVERT),
        .irq_open_drain = GET(regs, PCR, IRQ_OPEN_DRAIN),
        .cnfga = GET(regs, ASC, CNFGA3) ? 0x18 : 0x10,
        .cnfgb = irq7 ? 0x08 : 0x38,
    };
}

static void decode_ide(const SioConfig *config, SioResources *res)
{
    const uint8_t *regs = config->regs;
    /* 2.5.6, bit 0: no drive answers while the chip selects float. */
    bool enabled = GET(regs, FER, IDE) &&
                   !(GET(regs, PMC, IDE_FLOAT) && powered_down(config));
    uint16_t base =
        GET(regs, FER, IDE_SECONDARY) ? SIO_PC_IDE2_BASE : SIO_PC_IDE_BASE;

    res->route[SIO_SLOT_IDE] = (SioRoute){
        .decoded = enabled,
        .enabled = enabled,
        .base = base,
        .irq = GET(regs, FER, IDE) ? sio_ide_irq(base) : SIO_IRQ_NONE,
    };
    res->route[SIO_SLOT_IDE_CONTROL] = (SioRoute){
        .decoded = enabled,
        .enabled = enabled,
        .base = base + (SIO_PC_IDE_CONTROL - SIO_PC_IDE_BASE),
    };
    /* 9.0: with infrared on the IDE's pins, port 3F7h is the FDC's alone. */
    res->ide_drive_address = GET(regs, IRC, PINS) <= SIR_UART_PINS;
}

static void pc87334_decode(const SioChip *chip, SioResources *res)
{
    const Pc87334 *s = PC87334(chip);
    const SioConfig *config = s->parent_obj.config;

    res->route[SIO_SLOT_CONFIG] = (SioRoute){
        .decoded = true,
        .enabled = true,
        .base = s->parent_obj.config_port,
    };
    decode_fdc(config, res);
    decode_uart(config, 0, res);
    decode_uart(config, 1, res);
    decode_infrared(config->regs, &res->uart[1]);
    decode_parallel(s, res);
    decode_ide(config, res);
}

static uint8_t pc87334_status_bits(SioSuperio *s, uint8_t index)
{
    SioFdc *fdc = SIO_FDC(s->parent_obj.function[SIO_SLOT_FDC]);
    bool down = sio_fdc_powered_down(fdc);

    switch (index) {
    case R_TUP:
        return (down ? R_TUP_PD_MASK : 0) |
               (down || sio_fdc_idle(fdc) ? R_TUP_IDLE_MASK : 0);
    case R_ASC:
        return down || (s->config->pins & PIN_PNF) ? R_ASC_PNF_MASK : 0;
    default:
        return 0;
    }
}

static void pc87334_load_straps(SioSuperio *superio, bool power_up)
{
    static const uint8_t asc_modes[] = {
        [SIO_FDC_MODE_AT] = ASC_AT,
        [SIO_FDC_MODE_PS2] = ASC_PS2,
        [SIO_FDC_MODE_MODEL30] = ASC_MODEL30,
    };
    Pc87334 *s = PC87334(superio);
    uint8_t *regs = superio->config->regs;

    /* 1.0: strap pins that are left open are pulled low. */
    memcpy(&regs[R_FER], strap_values[MAX(s->straps, 0)],
           sizeof(strap_values[0]));
    regs[R_ASC] = asc_modes[s->mode] << R_ASC_MODE_SHIFT;
}

static void pc87334_preconfigure(SioSuperio *s)
{
    uint8_t *regs = s->config->regs;

    regs[R_FER] =
        R_FER_PARALLEL_MASK | R_FER_UART1_MASK | R_FER_UART2_MASK |
        R_FER_FDC_MASK |
        (sio_superio_wants_four_drives(s) ? R_FER_FOUR_DRIVES_MASK : 0) |
        (sio_superio_wants_ide(s) ? R_FER_IDE_MASK : 0);
    regs[R_FAR] = 1 << R_FAR_UART2_SHIFT;
    regs[R_PTR] = R_PTR_LPTB_IRQ7_MASK;
    if (s->parallel_mode == SIO_PORT_EPP) {
        regs[R_PCR] = R_PCR_EPP_MASK | R_PCR_EPP_1_9_MASK;
    } else if (s->parallel_mode == SIO_PORT_ECP) {
        regs[R_PCR] = R_PCR_ECP_MASK;
        regs[R_PMC] = R_PMC_ECP_DMA_MASK;
    }
}

static bool pc87334_prepare(SioSuperio *superio, Error **errp)
{
    Pc87334 *s = PC87334(superio);

    if (superio->parallel_mode == SIO_PORT_ECP_EPP) {
        error_setg(errp, "the PC87334 cannot be in ECP and EPP mode at once; "
                         "use parallel-mode=ecp or parallel-mode=epp");
        return false;
    }
    if (s->straps < STRAPS_OPEN || s->straps >= (int)ARRAY_SIZE(strap_values)) {
        error_setg(errp,
                   "straps %d does not fit the five pins CFG0-4; use "
                   "0 to 31",
                   s->straps);
        return false;
    }
    if (s->ecp_dma > 3 || s->ecp_dma == SIO_PC_FDC_DMA) {
        error_setg(errp,
                   "ecp-dma %u is not a free 8-bit channel; use 0, 1 or "
                   "3 (the floppy controller has 2)",
                   s->ecp_dma);
        return false;
    }
    if (s->straps != STRAPS_OPEN &&
        superio->preconfigured == ON_OFF_AUTO_AUTO) {
        superio->preconfigured = ON_OFF_AUTO_OFF;
    }
    return true;
}

static const SioPin pc87334_pins[] = {
    { "pnf", PIN_PNF, true,
      "The PNF pin: on (the default) for a printer, off for a floppy drive" },
    { "pwdn", PIN_PWDN, true,
      "The /PWDN pin: on (the default) is high, off asks for power-down" },
    { NULL },
};

static SioProperty pc87334_properties[] = {
    DEFINE_PROP_SIO_CONFIG_PORT(0x398),
    DEFINE_PROP_INT32("straps", Pc87334, straps, STRAPS_OPEN),
    DEFINE_PROP_UINT8("ecp-dma", Pc87334, ecp_dma, SIO_PC_ECP_DMA),
    DEFINE_PROP_SIO_FDC_MODE(Pc87334, mode), SIO_PROP_END
};

/* clang-format off */
static const char *const pc87334_descriptions[] = {
    "config-port", "The index port: 0x398, 0x26e, 0x15c or 0x2e",
    "straps", "The pins CFG0-4, 0 to 31; implies preconfigured=off",
    "ecp-dma", "The DMA channel that the ECP is wired to: 0, 1 or 3",
    NULL
};
/* clang-format on */

SIO_DEFINE_CHIP_VMSTATE(pc87334_vmstate, TYPE_PC87334);

static void pc87334_class_init(ObjectClass *oc, SioClassData *data)
{
    static const uint16_t config_ports[] = { 0x398, 0x26e, 0x15c, 0x2e, 0 };
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioChipClass *cc = SIO_CHIP_CLASS(oc);
    SioSuperioClass *sc = SIO_SUPERIO_CLASS(oc);

    dc->desc = "National PC87334 Super I/O";
    dc->vmsd = &pc87334_vmstate;
    device_class_set_props(dc, pc87334_properties);
    sio_describe_properties(oc, pc87334_descriptions);

    cc->decode = pc87334_decode;
    cc->find_obstacle = sio_pc87334_find_obstacle;
    cc->routing_section = "2.5.1 and 2.5.2";
    sc->config = &pc87334_config;
    sc->fdc = &sio_fdc_pc87334;
    sc->uart = &sio_uart_pc87334;
    sc->parallel = &sio_parallel_pc87334;
    sc->config_ports = config_ports;
    sc->pins = pc87334_pins;
    sc->units = 4;
    sc->has_ide = true;
    sc->reset_is_power_up = true;
    sc->preconfigure = pc87334_preconfigure;
    sc->prepare = pc87334_prepare;
    sc->load_straps = pc87334_load_straps;
    sc->status_bits = pc87334_status_bits;
}

static const TypeInfo pc87334_types[] = {
    {
        .name = TYPE_PC87334,
        .parent = TYPE_SIO_SUPERIO,
        .instance_size = sizeof(Pc87334),
        .class_init = pc87334_class_init,
    },
};

DEFINE_TYPES(pc87334_types)
