/*
 * Read-only QOM properties that show the controller's state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/qapi-builtin-visit.h"
#include "qapi/visitor.h"
#include "core.h"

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

    return g_strdup(sio_fdc_in_command(s) ? s->command->name : "");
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
