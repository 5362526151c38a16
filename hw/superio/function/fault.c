/*
 * The "faults" property: its syntax, and the list behind it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/compat.h"
#include "hw/superio/fault.h"
#include "qapi/error.h"
#include "qapi/visitor.h"

#define ONCE_SUFFIX ":once"
#define PLACE_NUMBERS 3 /* cylinder, head and sector */

static bool fault_matches(const SioFault *fault, unsigned kind,
                          const int *place)
{
    for (int i = 0; i < PLACE_NUMBERS; i++) {
        if (fault->place[i] != SIO_FAULT_ANY && fault->place[i] != place[i]) {
            return false;
        }
    }
    return fault->kind == kind;
}

static int faults_find(const SioFaults *faults, unsigned kind, int cylinder,
                       int head, int sector)
{
    const int place[PLACE_NUMBERS] = { cylinder, head, sector };

    for (int i = 0; i < faults->count; i++) {
        if (fault_matches(&faults->list[i], kind, place)) {
            return i;
        }
    }
    return -1;
}

bool sio_fault_armed(const SioFaults *faults, unsigned kind, int cylinder,
                     int head, int sector)
{
    return faults_find(faults, kind, cylinder, head, sector) >= 0;
}

bool sio_fault_strikes(SioFaults *faults, unsigned kind, int cylinder, int head,
                       int sector)
{
    int i = faults_find(faults, kind, cylinder, head, sector);

    if (i >= 0 && faults->list[i].once) {
        faults->count--;
        memmove(&faults->list[i], &faults->list[i + 1],
                (faults->count - i) * sizeof(SioFault));
    }
    return i >= 0;
}

static char *describe_kinds(const SioFaultKind *kinds)
{
    GString *text = g_string_new(NULL);

    for (const SioFaultKind *kind = kinds; kind->name; kind++) {
        g_string_append_printf(text, "%s%s%s", text->len ? ", " : "",
                               kind->name, kind->has_place ? "[@C/H/R]" : "");
    }
    return g_string_free(text, false);
}

static bool parse_place(SioFault *fault, const char *text)
{
    g_auto(GStrv) numbers = g_strsplit(text, "/", PLACE_NUMBERS + 1);
    guint64 number;

    if (g_strv_length(numbers) != PLACE_NUMBERS) {
        return false;
    }
    for (int i = 0; i < PLACE_NUMBERS; i++) {
        if (g_ascii_string_to_unsigned(numbers[i], 10, 0, UINT8_MAX, &number,
                                       NULL)) {
            fault->place[i] = (int16_t)number;
        } else if (strcmp(numbers[i], "*") != 0) {
            return false;
        }
    }
    return true;
}

/* Parses one item of the list, and overwrites its separators. */
static bool parse_fault(SioFault *fault, const SioFaultKind *kinds, char *item,
                        Error **errp)
{
    char *place;

    *fault = (SioFault){
        .once = g_str_has_suffix(item, ONCE_SUFFIX),
        .place = { SIO_FAULT_ANY, SIO_FAULT_ANY, SIO_FAULT_ANY },
    };
    if (fault->once) {
        item[strlen(item) - strlen(ONCE_SUFFIX)] = '\0';
    }
    place = strchr(item, '@');
    if (place) {
        *place++ = '\0';
    }
    while (kinds[fault->kind].name &&
           strcmp(kinds[fault->kind].name, item) != 0) {
        fault->kind++;
    }

    if (!kinds[fault->kind].name) {
        g_autofree char *known = describe_kinds(kinds);

        error_setg(errp, "unknown fault '%s': use one of %s", item, known);
        return false;
    }
    if (place && !kinds[fault->kind].has_place) {
        error_setg(errp, "fault '%s' has no place: leave out '@%s'", item,
                   place);
        return false;
    }
    if (place && !parse_place(fault, place)) {
        error_setg(errp,
                   "bad place '%s' for fault '%s': write CYLINDER/HEAD/SECTOR, "
                   "each 0 to 255 or *",
                   place, item);
        return false;
    }
    return true;
}

static void faults_set(Object *owner, Visitor *v, const char *name,
                       void *opaque, Error **errp)
{
    SioFaults *faults = opaque;
    SioFaults parsed = *faults;
    g_autofree char *text = NULL;
    g_auto(GStrv) items = NULL;

    if (!visit_type_str(v, name, &text, errp)) {
        return;
    }
    items = g_strsplit(text, "+", SIO_MAX_FAULTS + 1);
    if (g_strv_length(items) > SIO_MAX_FAULTS) {
        error_setg(errp, "too many faults: at most %d can be set at once",
                   SIO_MAX_FAULTS);
        return;
    }
    for (parsed.count = 0; items[parsed.count]; parsed.count++) {
        if (!parse_fault(&parsed.list[parsed.count], faults->kinds,
                         items[parsed.count], errp)) {
            return;
        }
    }
    *faults = parsed;
    if (faults->changed && DEVICE(owner)->realized) {
        faults->changed(owner);
    }
}

static void print_fault(GString *text, const SioFault *fault,
                        const SioFaultKind *kind)
{
    g_string_append_printf(text, "%s%s", text->len ? "+" : "", kind->name);
    for (int i = 0; kind->has_place && i < PLACE_NUMBERS; i++) {
        g_string_append_c(text, i ? '/' : '@');
        if (fault->place[i] == SIO_FAULT_ANY) {
            g_string_append_c(text, '*');
        } else {
            g_string_append_printf(text, "%d", fault->place[i]);
        }
    }
    if (fault->once) {
        g_string_append(text, ONCE_SUFFIX);
    }
}

static void faults_get(Object *owner, Visitor *v, const char *name,
                       void *opaque, Error **errp)
{
    const SioFaults *faults = opaque;
    g_autoptr(GString) text = g_string_new(NULL);

    for (int i = 0; i < faults->count; i++) {
        print_fault(text, &faults->list[i],
                    &faults->kinds[faults->list[i].kind]);
    }
    visit_type_str(v, name, &text->str, errp);
}

void sio_faults_init(SioFaults *faults, Object *owner,
                     const SioFaultKind *kinds, void (*changed)(Object *owner))
{
    g_autofree char *known = describe_kinds(kinds);
    g_autofree char *help = g_strdup_printf(
        "Faults to inject, joined by +, each permanent unless it has :once: %s",
        known);

    *faults = (SioFaults){ .kinds = kinds, .changed = changed };
    object_property_add(owner, "faults", "str", faults_get, faults_set, NULL,
                        faults);
    object_property_set_description(owner, "faults", help);
}

static int faults_post_load(void *opaque, int version_id)
{
    SioFaults *faults = opaque;
    bool valid = faults->count <= SIO_MAX_FAULTS;
    unsigned kinds = 0;

    while (faults->kinds[kinds].name) {
        kinds++;
    }
    for (int i = 0; valid && i < faults->count; i++) {
        valid = faults->list[i].kind < kinds;
    }
    if (!valid) {
        faults->count = 0;
        return -EINVAL;
    }
    return 0;
}

static const VMStateDescription fault_vmstate = {
    .name = "superio-fault",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(kind, SioFault),
            VMSTATE_BOOL(once, SioFault),
            VMSTATE_INT16_ARRAY(place, SioFault, PLACE_NUMBERS),
            VMSTATE_END_OF_LIST(),
        },
};

const VMStateDescription sio_faults_vmstate = {
    .name = "superio-faults",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = faults_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(count, SioFaults),
            VMSTATE_STRUCT_ARRAY(list, SioFaults, SIO_MAX_FAULTS, 1,
                                 fault_vmstate, SioFault),
            VMSTATE_END_OF_LIST(),
        },
};
