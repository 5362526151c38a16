/*
 * Looking in on the controller: decoded traces and read-only properties.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/qapi-builtin-visit.h"
#include "qapi/visitor.h"
#include "core.h"
#include "trace.h"

/* Appends " NAME=XX" for each byte, and " XX" once the names run out. */
static void append_bytes(GString *text, const char *names, const uint8_t *bytes,
                         unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        int length = (int)strcspn(names, " ");

        g_string_append_printf(text, " %.*s%s%02X", length, names,
                               length ? "=" : "", bytes[i]);
        names += length + (names[length] == ' ');
    }
}

/* Appends the name of each bit that is set. @names starts with bit 7. */
static void append_flags(GString *text, const char *const names[8],
                         uint8_t value)
{
    for (unsigned i = 0; i < 8; i++) {
        if (names[i] && (value & 0x80 >> i)) {
            g_string_append_printf(text, " %s", names[i]);
        }
    }
}

void sio_fdc_trace_command(const SioFdc *s)
{
    static const char *const flags[8] = { "MT", "MFM", "SK" };
    g_autoptr(GString) text = NULL;

    if (!trace_event_get_state_backends(TRACE_SUPERIO_FDC_COMMAND)) {
        return;
    }
    text = g_string_new(NULL);
    if (s->command->action) {
        append_flags(text, flags, s->args[ARG_OPCODE]);
    }
    append_bytes(text, s->command->parameter_names, &s->args[1],
                 s->arg_count - 1);
    trace_superio_fdc_command(s->parent_obj.name, s->command->name,
                              s->args[ARG_OPCODE], text->str);
}

void sio_fdc_trace_result(const SioFdc *s)
{
    static const char *const st1[8] = {
        "end-of-track", NULL,      "crc-error",    "overrun",
        NULL,           "no-data", "not-writable", "missing-address-mark",
    };
    static const char *const st2[8] = {
        NULL,       "control-mark", "data-crc-error", "wrong-cylinder",
        "scan-hit", "scan-not-met", "bad-cylinder",   "missing-data-mark",
    };
    g_autoptr(GString) text = NULL;
    const char *names = "";

    if (!trace_event_get_state_backends(TRACE_SUPERIO_FDC_RESULT)) {
        return;
    }
    if (s->command->action) {
        names = "ST0 ST1 ST2 C H R N";
    } else if (s->command->start == sio_fdc_sense_interrupt) {
        names = "ST0 PCN MSN";
    }
    text = g_string_new(NULL);
    append_bytes(text, names, s->result, s->result_count);
    if (s->command->action) {
        append_flags(text, st1, s->result[1]);
        append_flags(text, st2, s->result[2]);
    }
    trace_superio_fdc_result(s->parent_obj.name, s->command->name, text->str);
}

static char *get_phase(Object *obj, Error **errp)
{
    static const char *const names[FDC_PHASE_COUNT] = {
        [FDC_PHASE_RESET] = "reset",     [FDC_PHASE_IDLE] = "idle",
        [FDC_PHASE_COMMAND] = "command", [FDC_PHASE_EXECUTION] = "execution",
        [FDC_PHASE_RESULT] = "result",
    };
    SioFdc *s = SIO_FDC(obj);

    if (s->variant && sio_fdc_powered_down(s)) {
        return g_strdup("power-down");
    }
    return g_strdup(names[s->phase]);
}

static char *get_command(Object *obj, Error **errp)
{
    SioFdc *s = SIO_FDC(obj);

    return g_strdup(s->phase > FDC_PHASE_IDLE ? s->command->name : "");
}

static void visit_units(Visitor *v, const char *name, const int *values,
                        Error **errp)
{
    intList nodes[FDC_UNITS];
    intList *list = nodes;

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        nodes[i].value = values[i];
        nodes[i].next = i + 1 < FDC_UNITS ? &nodes[i + 1] : NULL;
    }
    visit_type_intList(v, name, &list, errp);
}

static void get_present_cylinders(Object *obj, Visitor *v, const char *name,
                                  void *opaque, Error **errp)
{
    int values[FDC_UNITS];

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        values[i] = SIO_FDC(obj)->units[i].pcn;
    }
    visit_units(v, name, values, errp);
}

static void get_head_positions(Object *obj, Visitor *v, const char *name,
                               void *opaque, Error **errp)
{
    int values[FDC_UNITS];

    for (unsigned i = 0; i < FDC_UNITS; i++) {
        const SioFloppy *drive = sio_fdc_drive(SIO_FDC(obj), i);

        values[i] = drive ? (int)sio_floppy_position(drive) : -1;
    }
    visit_units(v, name, values, errp);
}

void sio_fdc_add_state_properties(ObjectClass *oc)
{
    object_class_property_add_str(oc, "phase", get_phase, NULL);
    object_class_property_set_description(
        oc, "phase", "reset, idle, command, execution, result or power-down");

    object_class_property_add_str(oc, "command", get_command, NULL);
    object_class_property_set_description(
        oc, "command", "Name of the command in progress, if there is one");

    object_class_property_add(oc, "present-cylinders", "intList",
                              get_present_cylinders, NULL, NULL, NULL);
    object_class_property_set_description(
        oc, "present-cylinders",
        "Where the controller believes the head of each drive to be");

    object_class_property_add(oc, "head-positions", "intList",
                              get_head_positions, NULL, NULL, NULL);
    object_class_property_set_description(
        oc, "head-positions",
        "Where the head of each drive really is, or -1 for no drive");
}
