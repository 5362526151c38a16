/*
 * Configuration registers as text, in the form NAME:VALUE+NAME:VALUE.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/config.h"
#include "qapi/error.h"
#include "qemu/cutils.h"

static int find_writable(const SioRegister *registers, const char *name)
{
    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        if (registers[i].writable &&
            g_ascii_strcasecmp(registers[i].name, name) == 0) {
            return i;
        }
    }
    return -1;
}

static char *list_writable(const SioRegister *registers)
{
    GString *names = g_string_new(NULL);

    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        if (registers[i].writable) {
            g_string_append_printf(names, "%s%s", names->len ? ", " : "",
                                   registers[i].name);
        }
    }
    return g_string_free(names, false);
}

/*
 * The bits that a value of @reg may have. Read-only bits count too, so that
 * "init" accepts whatever the "configuration" property gives.
 */
static uint8_t existing_bits(const SioRegister *reg)
{
    uint8_t bits = reg->writable | reg->power_up;

    for (const SioField *field = reg->fields; field && field->name; field++) {
        bits |= field->mask;
    }
    return bits;
}

static bool parse_value(const SioRegister *reg, const char *text,
                        uint8_t *value, Error **errp)
{
    g_autoptr(GString) fields = NULL;
    uint64_t number;

    if (g_ascii_isdigit(*text) && qemu_strtou64(text, NULL, 0, &number) == 0 &&
        !(number & ~(uint64_t)existing_bits(reg))) {
        *value = number;
        return true;
    }
    fields = g_string_new(NULL);
    for (const SioField *field = reg->fields; field && field->name; field++) {
        g_string_append_printf(fields, "%s%s (0x%02x)",
                               fields->len ? ", " : "; its fields are ",
                               field->name, field->mask);
    }
    error_setg(errp,
               "'%s' is not a value of %s; give a number such as 0x%02x, with "
               "no bits outside 0x%02x%s",
               text, reg->name, reg->power_up, existing_bits(reg), fields->str);
    return false;
}

static bool parse_setting(const SioRegister *registers, const char *text,
                          SioSettings *settings, Error **errp)
{
    g_auto(GStrv) parts = g_strsplit(text, ":", 2);
    int index;

    if (g_strv_length(parts) != 2) {
        error_setg(errp,
                   "'%s' is not NAME:VALUE; write a list such as "
                   "%s:0x%02x+%s:0x%02x",
                   text, registers[0].name, registers[0].power_up,
                   registers[1].name, registers[1].power_up);
        return false;
    }
    index = find_writable(registers, g_strstrip(parts[0]));
    if (index < 0) {
        g_autofree char *names = list_writable(registers);

        error_setg(errp,
                   "'%s' is not a register that can be written; use one of %s",
                   parts[0], names);
        return false;
    }
    if (settings->given[index]) {
        error_setg(errp, "%s is given twice; keep one of its values",
                   registers[index].name);
        return false;
    }
    settings->given[index] = true;
    return parse_value(&registers[index], g_strstrip(parts[1]),
                       &settings->values[index], errp);
}

bool sio_settings_parse(const SioConfigVariant *variant, const char *text,
                        SioSettings *settings, Error **errp)
{
    g_auto(GStrv) items = g_strsplit(text, "+", -1);

    *settings = (SioSettings){ 0 };
    for (char **item = items; *item; item++) {
        if (!parse_setting(variant->registers, *item, settings, errp)) {
            return false;
        }
    }
    return true;
}

void sio_config_load_settings(SioConfig *s, const SioSettings *settings)
{
    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        uint8_t mask =
            settings->given[i] ? s->variant->registers[i].writable : 0;

        s->regs[i] = (s->regs[i] & ~mask) | (settings->values[i] & mask);
    }
}

char *sio_config_format_settings(const SioConfig *s)
{
    GString *text = g_string_new(NULL);

    for (int i = 0; i < SIO_CONFIG_REGISTERS; i++) {
        const SioRegister *reg = &s->variant->registers[i];

        if (reg->writable) {
            g_string_append_printf(text, "%s%s:0x%02x", text->len ? "+" : "",
                                   reg->name, s->regs[i]);
        }
    }
    return g_string_free(text, false);
}
