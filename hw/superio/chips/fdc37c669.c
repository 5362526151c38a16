/*
 * SMSC FDC37C669 Super I/O
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/select.h"
#include "qapi/error.h"
#include "fdc37c669.h"

/* clang-format off */
#define F SIO_FIELD
#define RESERVED(n) [0x##n] = { "CR" #n, "CR12-CR1D" }
static const SioRegister fdc37c669_registers[SIO_CONFIG_REGISTERS] = {
    /*       name    section     power-up, writable, restored by RESET */
    [0x00] = { "CR00", "Table 47", 0x28, 0x8b, 0x00, SIO_FIELDS(
        F(CR00, IDE_PINS), F(CR00, FDC_POWER), F(CR00, VALID)) },
    [0x01] = { "CR01", "Table 48", 0x9c, 0x8c, 0x80, sio_smsc_cr01_fields },
    [0x02] = { "CR02", "Table 49", 0x88, 0x88, 0x00, sio_smsc_cr02_fields },
    [0x03] = { "CR03", "Table 50", 0x78, 0xf7, 0x00, SIO_FIELDS(
        F(CR03, GAMECS_PIN), F(CR03, ENHANCED_TDR), F(CR03, IRQ_B_PIN),
        F(CR03, DRVDEN1_HIGH), F(CR03, MFM), F(CR03, IDENT),
        F(CR03, ADRX_PIN)) },
    [0x04] = { "CR04", "Table 51", 0x00, 0xff, 0x00, SIO_FIELDS(
        F(CR04, PARALLEL_MODE), F(CR04, PARALLEL_FDC), F(CR04, UART1_MIDI),
        F(CR04, UART2_MIDI), F(CR04, EPP_1_7), F(CR04, ALT_IR_PINS)) },
    [0x05] = { "CR05", "Table 52", 0x00, 0x7c, 0x00, SIO_FIELDS(
        F(CR05, NON_BURST), F(CR05, DENSEL), F(CR05, SWAP),
        F(CR05, FOUR_DRIVES)) },
    [0x06] = { "CR06", "CR06", 0xff, 0xff, 0x00, sio_smsc_per_drive_fields },
    [0x07] = { "CR07", "Table 53", 0x00, 0xf3, 0xf0, sio_smsc_cr07_fields },
    [0x08] = { "CR08", "CR08", 0x00, 0xf0, 0x00, SMSC_FIELD("ADRX_LOW", 0xf0) },
    [0x09] = { "CR09", "CR09", 0x00, 0xc7, 0x00, SIO_FIELDS(
        F(CR09, ADRX_HIGH), F(CR09, ADRX_SIZE)) },
    [0x0a] = { "CR0A", "Table 54", 0x00, 0x0f, 0x00, SIO_FIELDS(
        F(CR0A, ECP_THRESHOLD)) },
    [0x0b] = { "CR0B", "Table 55", 0x00, 0xff, 0x00,
        sio_smsc_per_drive_fields },
    [0x0c] = { "CR0C", "Table 56", 0x00, 0xff, 0xff, sio_smsc_cr0c_fields },
    [0x0d] = { "CR0D", "CR0D", 0x03, 0x00, 0x00, SMSC_FIELD("ID", 0xff) },
    [0x0e] = { "CR0E", "CR0E", 0x02, 0x00, 0x00, SMSC_FIELD("REVISION", 0xff) },
    [0x0f] = { "CR0F", "Table 57", 0x00, 0xff },
    [0x10] = { "CR10", "Table 58", 0x00, 0xf8, 0x00, SIO_FIELDS(
        F(CR10, PLL_GAIN), F(CR10, PLL_STOP), F(CR10, ACE_STOP),
        F(CR10, PLL_24MHZ), F(CR10, IR_TEST)) },
    [0x11] = { "CR11", "Table 59", 0x00, 0x03, 0x00, SIO_FIELDS(
        F(CR11, IR_LOOPBACK), F(CR11, TEST_10MS)) },
    RESERVED(12), RESERVED(13), RESERVED(14), RESERVED(15), RESERVED(16),
    RESERVED(17), RESERVED(18), RESERVED(19), RESERVED(1A), RESERVED(1B),
    RESERVED(1C), RESERVED(1D),
    [0x1e] = { "CR1E", "CR1E", 0x80, 0xff, 0x00, SIO_FIELDS(
        F(CR1E, GAMECS_SIZE), F(CR1E, ADR)) },
    [0x1f] = { "CR1F", "CR1F", 0x00, 0xff, 0x00, sio_smsc_per_drive_fields },
    [0x20] = { "CR20", "CR20", 0x3c, 0xfc, 0x00, SMSC_FIELD("ADR", 0xfc) },
    [0x21] = { "CR21", "CR21", 0x3c, 0xfc, 0x00, SMSC_FIELD("ADR", 0xfc) },
    [0x22] = { "CR22", "CR22", 0x3d, 0xfc, 0x00, SMSC_FIELD("ADR", 0xfc) },
    [0x23] = { "CR23", "CR23", 0x00, 0xff, 0x00, SMSC_FIELD("ADR", 0xff) },
    [0x24] = { "CR24", "CR24", 0x00, 0xfe, 0x00, SMSC_FIELD("ADR", 0xfe) },
    [0x25] = { "CR25", "CR25", 0x00, 0xfe, 0x00, SMSC_FIELD("ADR", 0xfe) },
    [0x26] = { "CR26", "CR26", 0x00, 0xff, 0x00, sio_smsc_cr26_fields },
    [0x27] = { "CR27", "CR27", 0x00, 0xff, 0x00, sio_smsc_cr27_fields },
    [0x28] = { "CR28", "CR28", 0x00, 0xff, 0x00, sio_smsc_cr28_fields },
    [0x29] = { "CR29", "CR29", 0x00, 0x0f, 0x00, SIO_FIELDS(
        F(CR29, IRQIN_IRQ)) },
};
#undef F
/* clang-format on */

/* Table 48 ends the lock at CR18, and then at CR0F. We take the latter. */
static uint8_t fdc37c669_locked(const uint8_t *regs, uint8_t index)
{
    return !GET(regs, CR01, UNLOCKED) && index < LOCKED_REGISTERS ? 0xff : 0;
}

#define NO_DMA_PIN MAKE_64BIT_MASK(DMA_C + 1, 12)
#define NO_IRQ_PIN (BIT(7) | MAKE_64BIT_MASK(IRQ_H + 1, 7))

static const SioReservedCodes fdc37c669_reserved[] = {
    SIO_RESERVED_CODES(CR03, IDENT_MFM, BIT(2)),
    SIO_RESERVED_CODES(CR04, PARALLEL_FDC, BIT(3)),
    SIO_RESERVED_CODES(CR05, DENSEL, BIT(1)),
    SIO_RESERVED_CODES(CR0C, UART2_MODE, MAKE_64BIT_MASK(3, 5)),
    SIO_RESERVED_CODES(CR00, IDE_PINS, BIT(1)),
    SIO_RESERVED_CODES(CR26, PARALLEL_DMA, NO_DMA_PIN),
    SIO_RESERVED_CODES(CR26, FDC_DMA, NO_DMA_PIN),
    SIO_RESERVED_CODES(CR27, PARALLEL_IRQ, NO_IRQ_PIN),
    SIO_RESERVED_CODES(CR27, FDC_IRQ, NO_IRQ_PIN),
    SIO_RESERVED_CODES(CR28, UART2_IRQ, NO_IRQ_PIN & ~BIT(IRQ_SHARE)),
    SIO_RESERVED_CODES(CR28, UART1_IRQ, NO_IRQ_PIN),
    SIO_RESERVED_CODES(CR29, IRQIN_IRQ, NO_IRQ_PIN),
    { .codes = 0 },
};

static const SioConfigKey fdc37c669_key = {
    .length = 2,
    .byte = SMSC_KEY_ENTER,
    .continues = sio_smsc_key_continues,
    .exits = sio_smsc_key_exits,
};

static const SioConfigVariant fdc37c669_config = {
    .registers = fdc37c669_registers,
    .reserved = fdc37c669_reserved,
    .key = &fdc37c669_key,
    .access_section = "Configuration Registers",
    .locked = fdc37c669_locked,
    .lock_blocks_reads = true,
    .lock_section = "Table 48",
};

/* IRQ_B and IRQ_H share their pins with other signals. */
static SmscWiring current_wiring(const Fdc37c669 *s, const uint8_t *regs)
{
    SmscWiring wiring = { 0 };

    for (unsigned code = 0; code < ARRAY_SIZE(wiring.dma); code++) {
        wiring.dma[code] =
            code >= DMA_A && code <= DMA_C ? s->dma_pins[code] : SIO_DMA_NONE;
    }
    memcpy(wiring.irq, s->irq_pins, sizeof(s->irq_pins));
    if (!GET(regs, CR03, ADRX_PIN) || !GET(regs, CR03, IRQ_B_PIN)) {
        wiring.irq[IRQ_B] = SIO_IRQ_NONE;
    }
    if (GET(regs, CR00, IDE_PINS) != PINS_IR_AND_IRQ_H) {
        wiring.irq[IRQ_H] = SIO_IRQ_NONE;
    }
    return wiring;
}

static void decode_fdc(const SioConfig *config, SioResources *res)
{
    const uint8_t *regs = config->regs;

    res->fdc.powered &= !GET(regs, CR10, PLL_STOP);
    res->fdc.encoded = GET(regs, CR05, FOUR_DRIVES);
    res->fdc.reachable = res->fdc.encoded ? 0xf : 0x3;
    res->fdc.drv2 =
        GET(regs, CR03, ADRX_PIN) ? SIO_FDC_DRV2_HIGH : SIO_FDC_DRV2_CABLE;
    /* SRA and SRB do not answer in configuration mode (Table 1, note 1). */
    res->fdc.hide_status = sio_config_mode_entered(config);
}

static void decode_uarts(const uint8_t *regs, SioResources *res)
{
    SioRoute *first = &res->route[SIO_SLOT_SERIAL0];
    SioRoute *second = &res->route[SIO_SLOT_SERIAL1];
    SioUartConfig *infrared = &res->uart[1];

    /* Table 60: both UARTs can drive one pin. */
    if (GET(regs, CR28, UART2_IRQ) == IRQ_SHARE) {
        second->irq = first->irq;
        first->shares_irq = second->shares_irq = true;
    }
    for (int i = 0; i < SIO_UARTS; i++) {
        res->uart[i].clocked =
            !GET(regs, CR10, ACE_STOP) && !GET(regs, CR10, PLL_STOP);
    }
    if (infrared->encoding != SIO_UART_WIRE && GET(regs, CR04, ALT_IR_PINS)) {
        infrared->pins = GET(regs, CR00, IDE_PINS) == PINS_IR_AND_IRQ_H ?
                             SIO_UART_PINS_INFRARED :
                             SIO_UART_PINS_NONE;
    }
    infrared->infrared_loopback = GET(regs, CR11, IR_LOOPBACK);
}

/* CR23: with EPP the port has eight registers, and its base is aligned. */
static void decode_parallel(SioResources *res)
{
    if (res->parallel.mode == SIO_PARALLEL_EPP ||
        res->parallel.mode == SIO_PARALLEL_ECP_EPP) {
        res->route[SIO_SLOT_PARALLEL].base &= ~7;
    }
}

static void decode_ide(const Fdc37c669 *s, uint8_t irqin, SioResources *res)
{
    const uint8_t *regs = s->parent_obj.config->regs;
    SioRoute *route = &res->route[SIO_SLOT_IDE];

    if (GET(regs, CR00, IDE_PINS) != PINS_IDE) {
        return;
    }
    *route = sio_smsc_route(regs[R_CR21] * 4, true);
    if (route->enabled) {
        route->irq = s->ide_on_irqin ? irqin : sio_ide_irq(route->base);
    }
    res->route[SIO_SLOT_IDE_CONTROL] =
        sio_smsc_route((regs[R_CR22] & 0xfc) * 4 + 6, true);
}

static void decode_selects(const uint8_t *regs, SioResources *res)
{
    static const uint8_t sizes[] = { 0, 1, 8, 16 };
    uint8_t game_ports = sizes[GET(regs, CR1E, GAMECS_SIZE)];
    uint8_t adrx_ports = sizes[GET(regs, CR09, ADRX_SIZE)];

    if (GET(regs, CR03, GAMECS_PIN) && game_ports) {
        res->route[SIO_SLOT_GAME_PORT] =
            sio_smsc_route(GET(regs, CR1E, ADR) * 16 + (game_ports == 1), true);
        res->select_ports[SIO_SLOT_GAME_PORT] = game_ports;
    }
    if (GET(regs, CR03, ADRX_PIN) && !GET(regs, CR03, IRQ_B_PIN) &&
        adrx_ports) {
        res->route[SIO_SLOT_ADDRESS_DECODER] = (SioRoute){
            .decoded = true,
            .enabled = true,
            .base = GET(regs, CR09, ADRX_HIGH) << 8 | regs[R_CR08],
        };
        res->select_ports[SIO_SLOT_ADDRESS_DECODER] = adrx_ports;
    }
}

/* PWRGD low cuts the chip off the bus and its cables. Its registers stay. */
static void disconnect_pins(SioResources *res)
{
    memset(res->route, 0, sizeof(res->route));
    res->input_irqs = 0;
    res->fdc.powered = false;
    res->parallel.powered = false;
    for (int i = 0; i < SIO_UARTS; i++) {
        res->uart[i].powered = false;
    }
}

static void fdc37c669_decode(const SioChip *chip, SioResources *res)
{
    const Fdc37c669 *s = FDC37C669(chip);
    const SioConfig *config = s->parent_obj.config;
    const uint8_t *regs = config->regs;
    const SmscWiring wiring = current_wiring(s, regs);
    uint8_t irqin = wiring.irq[GET(regs, CR29, IRQIN_IRQ)];

    res->route[SIO_SLOT_CONFIG] =
        sio_smsc_route(s->parent_obj.config_port, true);
    sio_smsc_decode(regs, &wiring, GET(regs, CR04, PARALLEL_FDC), res);
    decode_fdc(config, res);
    decode_uarts(regs, res);
    decode_parallel(res);
    decode_ide(s, irqin, res);
    decode_selects(regs, res);
    if (config->pins & PIN_IRQIN) {
        res->input_irqs = BIT(sio_board_irq_line(irqin));
    }

    if (!GET(regs, CR03, GAMECS_PIN) && !(config->pins & PIN_PWRGD)) {
        disconnect_pins(res);
    }
}

static void fdc37c669_preconfigure(SioSuperio *superio)
{
    const Fdc37c669 *s = FDC37C669(superio);
    uint8_t *regs = superio->config->regs;
    const SmscWiring wiring = current_wiring(s, regs);

    sio_smsc_preconfigure(superio, &wiring);
    if (sio_superio_wants_four_drives(superio)) {
        regs[R_CR05] |= R_CR05_FOUR_DRIVES_MASK;
    }
    if (sio_superio_wants_ide(superio)) {
        regs[R_CR00] |= PINS_IDE;
        regs[R_CR21] = SIO_PC_IDE_BASE / 4;
        regs[R_CR22] = SIO_PC_IDE_CONTROL / 4;
        if (s->ide_on_irqin) {
            regs[R_CR29] = sio_smsc_irq_code(&wiring, SIO_PC_IDE_IRQ);
        }
    }
}

/* A BIOS could not put a function on a line that no pin reaches. */
static bool check_pc_wiring(const Fdc37c669 *s, Error **errp)
{
    static const uint8_t irqs[] = { SIO_PC_COM2_IRQ, SIO_PC_COM1_IRQ,
                                    SIO_PC_FDC_IRQ, SIO_PC_LPT1_IRQ };
    static const uint8_t power_up[SIO_CONFIG_REGISTERS];
    const SmscWiring wiring = current_wiring(s, power_up);

    for (size_t i = 0; i < sizeof(irqs); i++) {
        if (!sio_smsc_irq_code(&wiring, irqs[i])) {
            error_setg(errp,
                       "none of irq-a and irq-c to irq-f is wired to "
                       "IRQ %u; wire one, or add preconfigured=off",
                       irqs[i]);
            return false;
        }
    }
    if (!sio_smsc_dma_code(&wiring, SIO_PC_FDC_DMA)) {
        error_setg(errp, "none of dma-a to dma-c is wired to channel 2; wire "
                         "one, or add preconfigured=off");
        return false;
    }
    return true;
}

static bool fdc37c669_prepare(SioSuperio *superio, Error **errp)
{
    const Fdc37c669 *s = FDC37C669(superio);

    for (int pin = IRQ_A; pin <= IRQ_H; pin++) {
        if (s->irq_pins[pin] >= ISA_NUM_IRQS) {
            error_setg(errp,
                       "irq-%c %u is not an ISA line; use 1 to 15, or 0 "
                       "to leave the pin open",
                       'a' + pin - IRQ_A, s->irq_pins[pin]);
            return false;
        }
    }
    for (int pin = DMA_A; pin <= DMA_C; pin++) {
        if (s->dma_pins[pin] < SIO_DMA_NONE || s->dma_pins[pin] > 3) {
            error_setg(errp,
                       "dma-%c %d is not an 8-bit channel; use 0 to 3, "
                       "or -1 to leave the pin open",
                       'a' + pin - DMA_A, s->dma_pins[pin]);
            return false;
        }
    }
    return superio->preconfigured == ON_OFF_AUTO_OFF || superio->init ||
           check_pc_wiring(s, errp);
}

static void fdc37c669_init(Object *obj)
{
    SioChip *chip = SIO_CHIP(obj);

    sio_chip_add_function(chip, SIO_SLOT_GAME_PORT, TYPE_SIO_GAME_PORT);
    sio_chip_add_function(chip, SIO_SLOT_ADDRESS_DECODER, TYPE_SIO_SELECT);
}

static const SioPin fdc37c669_pins[] = {
    { "pwrgd", PIN_PWRGD, true,
      "The PWRGD pin: on by default; off disconnects the chip" },
    { "irqin", PIN_IRQIN, false, "The IRQIN pin: off by default" },
    { NULL },
};

static SioProperty fdc37c669_properties[] = {
    DEFINE_PROP_SIO_CONFIG_PORT(0x3f0),
    DEFINE_PROP_UINT8("irq-a", Fdc37c669, irq_pins[IRQ_A], 5),
    DEFINE_PROP_UINT8("irq-b", Fdc37c669, irq_pins[IRQ_B], 9),
    DEFINE_PROP_UINT8("irq-c", Fdc37c669, irq_pins[IRQ_C], 3),
    DEFINE_PROP_UINT8("irq-d", Fdc37c669, irq_pins[IRQ_D], 4),
    DEFINE_PROP_UINT8("irq-e", Fdc37c669, irq_pins[IRQ_E], 7),
    DEFINE_PROP_UINT8("irq-f", Fdc37c669, irq_pins[IRQ_F], 6),
    DEFINE_PROP_UINT8("irq-h", Fdc37c669, irq_pins[IRQ_H], 10),
    DEFINE_PROP_INT32("dma-a", Fdc37c669, dma_pins[DMA_A], 1),
    DEFINE_PROP_INT32("dma-b", Fdc37c669, dma_pins[DMA_B], 2),
    DEFINE_PROP_INT32("dma-c", Fdc37c669, dma_pins[DMA_C], 3),
    DEFINE_PROP_BOOL("ide-on-irqin", Fdc37c669, ide_on_irqin, false),
    SIO_PROP_END
};

/* clang-format off */
static const char *const fdc37c669_descriptions[] = {
    "config-port", "The index port: 0x3f0 or 0x370",
    "irq-a", "The ISA line of pin IRQ_A; 0 for none",
    "irq-b", "The ISA line of pin IRQ_B; 0 for none",
    "irq-c", "The ISA line of pin IRQ_C; 0 for none",
    "irq-d", "The ISA line of pin IRQ_D; 0 for none",
    "irq-e", "The ISA line of pin IRQ_E; 0 for none",
    "irq-f", "The ISA line of pin IRQ_F; 0 for none",
    "irq-h", "The ISA line of pin IRQ_H; 0 for none",
    "dma-a", "The DMA channel of pins DRQ_A and DACK_A; -1 for none",
    "dma-b", "The DMA channel of pins DRQ_B and DACK_B; -1 for none",
    "dma-c", "The DMA channel of pins DRQ_C and DACK_C; -1 for none",
    "ide-on-irqin", "on wires the IDE interrupt to IRQIN, not to IRQ 14 or 15",
    NULL
};
/* clang-format on */

SIO_DEFINE_CHIP_VMSTATE(fdc37c669_vmstate, TYPE_FDC37C669);

static void fdc37c669_class_init(ObjectClass *oc, SioClassData *data)
{
    static const uint16_t config_ports[] = { 0x3f0, 0x370, 0 };
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioChipClass *cc = SIO_CHIP_CLASS(oc);
    SioSuperioClass *sc = SIO_SUPERIO_CLASS(oc);

    dc->desc = "SMSC FDC37C669 Super I/O";
    dc->vmsd = &fdc37c669_vmstate;
    device_class_set_props(dc, fdc37c669_properties);
    sio_describe_properties(oc, fdc37c669_descriptions);

    cc->decode = fdc37c669_decode;
    cc->find_obstacle = sio_fdc37c669_find_obstacle;
    cc->routing_section = "CR20 to CR29";
    sc->config = &fdc37c669_config;
    sc->fdc = &sio_fdc_fdc37c669;
    sc->uart = &sio_uart_fdc37c669;
    sc->parallel = &sio_parallel_fdc37c669;
    sc->config_ports = config_ports;
    sc->pins = fdc37c669_pins;
    sc->units = 4;
    sc->has_ide = true;
    sc->preconfigure = fdc37c669_preconfigure;
    sc->prepare = fdc37c669_prepare;
}

static const TypeInfo fdc37c669_types[] = {
    {
        .name = TYPE_FDC37C669,
        .parent = TYPE_SIO_SUPERIO,
        .instance_size = sizeof(Fdc37c669),
        .instance_init = fdc37c669_init,
        .class_init = fdc37c669_class_init,
    },
};

DEFINE_TYPES(fdc37c669_types)
