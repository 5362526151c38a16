/*
 * What the three Super I/Os have in common.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/floppy.h"
#include "hw/superio/ide.h"
#include "hw/superio/parallel-bus.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/error-report.h"
#include "internal.h"

static bool is_preconfigured(const SioSuperio *s)
{
    return s->preconfigured == ON_OFF_AUTO_ON;
}

bool sio_superio_wants_ide(const SioSuperio *s)
{
    SioIde *ide = SIO_IDE(s->parent_obj.function[SIO_SLOT_IDE]);

    return sio_ide_uses_board_bus(ide) || sio_ide_has_drive(ide);
}

bool sio_superio_wants_four_drives(const SioSuperio *s)
{
    SioFloppyBus *cable = SIO_FLOPPY_BUS(sio_chip_cable(&s->parent_obj));

    return cable->drives[2] || cable->drives[3];
}

static uint8_t config_read(void *chip, uint8_t index)
{
    SioSuperio *s = chip;
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);

    return s->config->regs[index] |
           (sc->status_bits ? sc->status_bits(s, index) : 0);
}

static void config_state_changed(void *chip)
{
    sio_chip_apply(chip, SIO_CAUSE_GUEST);
}

static void config_written(void *chip, uint8_t index, uint8_t value)
{
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(chip);

    if (sc->written) {
        sc->written(chip, index, value);
    }
    sio_chip_apply(chip, SIO_CAUSE_GUEST);
}

static void config_loaded(void *chip)
{
    sio_chip_apply(chip, SIO_CAUSE_LOAD);
}

static const SioConfigOps config_ops = {
    .read = config_read,
    .written = config_written,
    .state_changed = config_state_changed,
    .loaded = config_loaded,
};

/* As if the guest had then written every register, from the first on. */
static void load_init_settings(SioSuperio *s)
{
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);

    sio_config_load_settings(s->config, &s->init_settings);
    for (int i = 0; sc->written && i < SIO_CONFIG_REGISTERS; i++) {
        sc->written(s, i, s->config->regs[i]);
    }
}

static void superio_reset(SioChip *chip, bool power_up)
{
    SioSuperio *s = SIO_SUPERIO(chip);
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);

    power_up |= is_preconfigured(s) || sc->reset_is_power_up;
    sio_config_load_defaults(s->config, power_up);
    if (sc->load_straps) {
        sc->load_straps(s, power_up);
    }
    if (is_preconfigured(s)) {
        sc->preconfigure(s);
    }
    if (s->init) {
        load_init_settings(s);
    }
}

static bool check_config_port(SioSuperio *s, Error **errp)
{
    const uint16_t *ports = SIO_SUPERIO_GET_CLASS(s)->config_ports;
    g_autoptr(GString) choices = g_string_new(NULL);

    for (; *ports; ports++) {
        if (*ports == s->config_port) {
            return true;
        }
        g_string_append_printf(choices, "%s0x%x",
                               !choices->len ? "" :
                               ports[1]      ? ", " :
                                               " or ",
                               *ports);
    }
    error_setg(errp,
               "config-port 0x%x is not one that the chip can be "
               "strapped to; use %s",
               s->config_port, choices->str);
    return false;
}

static bool parse_init(SioSuperio *s, Error **errp)
{
    ERRP_GUARD();

    if (!is_preconfigured(s)) {
        error_setg(errp, "init replaces preconfigured values, but this chip "
                         "starts as at power-on; give preconfigured=on, or "
                         "leave init out");
        return false;
    }
    if (!sio_settings_parse(SIO_SUPERIO_GET_CLASS(s)->config, s->init,
                            &s->init_settings, errp)) {
        error_prepend(errp, "init: ");
        return false;
    }
    return true;
}

static void prepare_ide(SioChip *chip)
{
    SioIde *ide = SIO_IDE(chip->function[SIO_SLOT_IDE]);
    BusState *channel =
        chip->replace_board ? sio_board_take_ide(chip->isa) : NULL;

    sio_ide_control_set_channel(
        SIO_IDE_CONTROL(chip->function[SIO_SLOT_IDE_CONTROL]), ide);
    if (channel) {
        sio_ide_use_board_bus(ide, channel);
    }
}

static bool superio_prepare(SioChip *chip, Error **errp)
{
    SioSuperio *s = SIO_SUPERIO(chip);
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);
    SioFunction **fn = chip->function;

    if (!check_config_port(s, errp) || (sc->prepare && !sc->prepare(s, errp))) {
        return false;
    }
    if (s->preconfigured == ON_OFF_AUTO_AUTO) {
        s->preconfigured = ON_OFF_AUTO_ON;
    }
    chip->needs_firmware = !is_preconfigured(s);
    if (chip->seabios_compat == ON_OFF_AUTO_AUTO) {
        chip->seabios_compat = s->preconfigured;
    }
    if (!is_preconfigured(s) && s->parallel_mode != SIO_PORT_SPP) {
        error_setg(errp, "parallel-mode has no effect on a chip that starts "
                         "as at power-on; add preconfigured=on, or leave it "
                         "out");
        return false;
    }
    if (s->init && !parse_init(s, errp)) {
        return false;
    }

    s->config->variant = sc->config;
    s->config->ops = &config_ops;
    sio_fdc_set_variant(SIO_FDC(fn[SIO_SLOT_FDC]), sc->fdc);
    sio_uart_set_variant(SIO_UART(fn[SIO_SLOT_SERIAL0]), sc->uart);
    sio_uart_set_variant(SIO_UART(fn[SIO_SLOT_SERIAL1]), sc->uart);
    sio_parallel_set_variant(SIO_PARALLEL(fn[SIO_SLOT_PARALLEL]), sc->parallel);
    sio_builtin_device_expect(TYPE_SIO_PRINTER);
    if (sc->has_ide) {
        prepare_ide(chip);
    }
    return true;
}

/* The preconfigured layout is the user's choice, so these are warnings. */
static void warn_of_hidden_functions(SioChip *chip)
{
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        g_autofree char *conflict =
            chip->function[slot] && slot != SIO_SLOT_IDE_CONTROL ?
                sio_chip_port_conflict(chip, slot) :
                NULL;

        if (conflict) {
            warn_report("%s: %s", chip->function[slot]->name, conflict);
        }
    }
}

static bool superio_finish(SioChip *chip, Error **errp)
{
    SioSuperio *s = SIO_SUPERIO(chip);
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);

    if (!sio_chip_check_units(chip, sc->units, errp) ||
        !sio_superio_attach_backends(s, errp)) {
        return false;
    }
    if (sc->has_ide &&
        sio_ide_uses_board_bus(SIO_IDE(chip->function[SIO_SLOT_IDE]))) {
        sio_board_lower_unused_ide(chip->isa, SIO_PORT_PRIORITY(SIO_SLOTS));
    }

    /* What a BIOS would turn on depends on the drives, which now exist. */
    superio_reset(chip, true);
    sio_chip_apply(chip, SIO_CAUSE_BOARD);
    if (is_preconfigured(s)) {
        warn_of_hidden_functions(chip);
    }
    return true;
}

void sio_superio_set_pins(SioSuperio *s, uint8_t mask, uint8_t levels)
{
    s->config->pins = (s->config->pins & ~mask) | (levels & mask);
    if (DEVICE(s)->realized) {
        sio_chip_apply(&s->parent_obj, SIO_CAUSE_BOARD);
    }
}

static void pin_get(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    const SioPin *pin = opaque;
    bool level = SIO_SUPERIO(obj)->config->pins & pin->mask;

    visit_type_bool(v, name, &level, errp);
}

static void pin_set(Object *obj, Visitor *v, const char *name, void *opaque,
                    Error **errp)
{
    const SioPin *pin = opaque;
    bool level;

    if (visit_type_bool(v, name, &level, errp)) {
        sio_superio_set_pins(SIO_SUPERIO(obj), pin->mask, level ? 0xff : 0);
    }
}

static void superio_init(Object *obj)
{
    SioSuperio *s = SIO_SUPERIO(obj);
    SioSuperioClass *sc = SIO_SUPERIO_GET_CLASS(s);
    SioChip *chip = &s->parent_obj;

    s->config = sio_chip_add_function(chip, SIO_SLOT_CONFIG, TYPE_SIO_CONFIG);
    for (int i = 0; i < SIO_UARTS; i++) {
        g_autofree char *alias = g_strdup_printf("serial%d-faults", i);

        object_property_add_alias(
            obj, alias,
            sio_chip_add_function(chip, SIO_SLOT_SERIAL0 + i, TYPE_SIO_UART),
            "faults");
    }
    sio_chip_add_function(chip, SIO_SLOT_PARALLEL, TYPE_SIO_PARALLEL);
    if (sc->has_ide) {
        sio_chip_add_function(chip, SIO_SLOT_IDE, TYPE_SIO_IDE);
        sio_chip_add_function(chip, SIO_SLOT_IDE_CONTROL, TYPE_SIO_IDE_CONTROL);
    }
    for (const SioPin *pin = sc->pins; pin && pin->name; pin++) {
        object_property_add(obj, pin->name, "bool", pin_get, pin_set, NULL,
                            (void *)pin);
        object_property_set_description(obj, pin->name, pin->description);
        sio_superio_set_pins(s, pin->mask, pin->default_level ? 0xff : 0);
    }
}

static const char *const port_mode_names[] = { "spp", "epp", "ecp", "ecp+epp" };

static const QEnumLookup port_mode_lookup = {
    .array = port_mode_names,
    .size = SIO_PORT__MAX,
};

static SIO_ENUM_PROPERTY_INFO(
    prop_port_mode, "SuperioParallelMode",
    "The mode that the parallel port is preconfigured in: spp, epp, ecp, or "
    "on SMSC's chips ecp+epp",
    &port_mode_lookup);

static SioProperty superio_properties[] = {
    DEFINE_PROP_SIO_AUTO_BOOL("preconfigured", SioSuperio, preconfigured),
    DEFINE_PROP_SIGNED("parallel-mode", SioSuperio, parallel_mode, SIO_PORT_SPP,
                       prop_port_mode, int),
    DEFINE_PROP_STRING("init", SioSuperio, init),
    DEFINE_PROP_STRING("serial0", SioSuperio, serial[0]),
    DEFINE_PROP_STRING("serial1", SioSuperio, serial[1]),
    DEFINE_PROP_STRING("infrared", SioSuperio, infrared),
    DEFINE_PROP_STRING("parallel", SioSuperio, parallel),
    SIO_PROP_END
};

/* clang-format off */
static const char *const superio_descriptions[] = {
    "preconfigured",
    "on (the default) starts as a BIOS leaves the chip, off as at power-on",
    "init", "Registers that differ from the preconfigured ones: NAME:VALUE+...",
    "serial0", "The first UART's chardev, in place of COM1's",
    "serial1", "The second UART's chardev, in place of COM2's",
    "infrared", "The infrared link's chardev; without it, serial1's serves",
    "parallel", "The printer's chardev, in place of LPT1's",
    NULL
};
/* clang-format on */

static void superio_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioChipClass *sc = SIO_CHIP_CLASS(oc);

    sc->prepare = superio_prepare;
    sc->finish = superio_finish;
    sc->reset = superio_reset;
    set_bit(DEVICE_CATEGORY_BRIDGE, dc->categories);
    device_class_set_props(dc, superio_properties);
    sio_describe_properties(oc, superio_descriptions);
    sio_superio_add_inspection(oc);
}

static const TypeInfo superio_types[] = {
    {
        .name = TYPE_SIO_SUPERIO,
        .parent = TYPE_SIO_CHIP,
        .abstract = true,
        .instance_size = sizeof(SioSuperio),
        .instance_init = superio_init,
        .class_size = sizeof(SioSuperioClass),
        .class_init = superio_class_init,
    },
};

DEFINE_TYPES(superio_types)
