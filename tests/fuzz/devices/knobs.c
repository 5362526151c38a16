/*
 * What a user does with qom-set and qom-get: faults, pins and looking in.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "harness.h"
#include "qapi/error.h"
#include "qom/qom-qobject.h"

typedef struct Knob {
    const char *type;
    const char *property;
    const char *values[8]; /* the first is the default */
} Knob;

/* clang-format off */
static const Knob knobs[] = {
    { "superio-floppy", "faults",
      { "", "id-crc@*/*/2", "data-crc@*/0/1:once", "missing@*/*/1",
        "overrun@*/*/*:once", "no-track0", "id-crc:once+data-crc+overrun" } },
    { "superio-uart", "faults",
      { "", "parity", "framing:once", "overrun", "break:once",
        "parity:once+framing+overrun:once+break" } },
    { "superio-uart", "modem-lines", { "auto", "none", "cts+dsr", "ri+dcd" } },
    { "superio-printer", "faults",
      { "", "paper-out", "offline", "busy", "busy:once+paper-out:once" } },
    { "superio-game-port", "axis0", { "-1", "0", "100000" } },
    { "superio-game-port", "button1", { "off", "on" } },
    { "pc87334", "pnf", { "on", "off" } },
    { "pc87334", "pwdn", { "on", "off" } },
    { "fdc37c669", "pwrgd", { "on", "off" } },
    { "fdc37c669", "irqin", { "off", "on" } },
    { "lpc47n227", "gp10", { "off", "on" } },
    { "lpc47n227", "gp13", { "off", "on" } },
    { "lpc47n227", "gp23", { "off", "on" } },
    { "lpc47n227", "gp30", { "off", "on" } },
};
/* clang-format on */

static void knob_set(const Knob *knob, unsigned device_mask, const char *value)
{
    for (unsigned i = 0; i < fuzz_devices->len; i++) {
        Object *obj = object_dynamic_cast(fuzz_devices->pdata[i], knob->type);

        if (obj) {
            if (device_mask & 1) {
                object_property_parse(obj, knob->property, value, &error_abort);
            }
            device_mask >>= 1;
        }
    }
}

void knob_turn(const uint8_t *arg)
{
    const Knob *knob = &knobs[arg[0] % ARRAY_SIZE(knobs)];
    unsigned values = g_strv_length((char **)knob->values);

    knob_set(knob, arg[1], knob->values[arg[2] % values]);
}

/* A damaged state can have turned any of them. */
void knobs_restore(void)
{
    for (size_t i = 0; i < ARRAY_SIZE(knobs); i++) {
        knob_set(&knobs[i], UINT_MAX, knobs[i].values[0]);
    }
}

void knobs_inspect(unsigned device)
{
    Object *obj = fuzz_devices->pdata[device % fuzz_devices->len];
    ObjectPropertyIterator iter;
    ObjectProperty *property;

    object_property_iter_init(&iter, obj);
    while ((property = object_property_iter_next(&iter))) {
        QObject *value = object_property_get_qobject(obj, property->name, NULL);

        qobject_unref(value);
    }
}
