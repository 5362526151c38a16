/*
 * Explains why a saved state of a machine with other devices cannot be loaded.
 *
 * QEMU refuses a section that no device claims, with a message that gives only
 * its name. So we claim the sections of the devices that the chip displaces,
 * never save them, and refuse them in words.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/board.h"
#include "qemu/error-report.h"

typedef struct RefusedSection {
    VMStateDescription vmsd;
    char *reason;
} RefusedSection;

static bool never_saved(void *opaque)
{
    return false;
}

static int refuse(void *opaque)
{
    const RefusedSection *section = opaque;

    error_report("%s", section->reason);
    return -EINVAL;
}

void sio_board_refuse_section(const char *name, unsigned instance,
                              const char *reason)
{
    static const VMStateField no_fields[] = { VMSTATE_END_OF_LIST() };
    RefusedSection *section = g_new(RefusedSection, 1);

    section->vmsd = (VMStateDescription){
        .name = name,
        .version_id = INT_MAX,
        .needed = never_saved,
        .pre_load = refuse,
        .fields = (VMStateField *)no_fields,
    };
    section->reason = g_strdup(reason);

    /*
     * QEMU forbids two sections with one instance number, but allows it as an
     * alias. It loads into the first that matches, which is the real device's.
     */
    vmstate_register_with_alias_id(NULL, VMSTATE_INSTANCE_ID_ANY,
                                   &section->vmsd, section, (int)instance, 0,
                                   NULL);
}

void sio_board_refuse_state_of(ISABus *isa, const char *type, const char *chip)
{
    g_autofree char *reason = g_strdup_printf(
        "the state was saved with QEMU's own %s, which %s replaces in this "
        "machine; leave out -device %s to load it",
        type, chip, chip);
    unsigned instance = 0;
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(isa)->children, sibling) {
        if (object_dynamic_cast(OBJECT(kid->child), type)) {
            sio_board_refuse_section(qdev_get_vmsd(kid->child)->name,
                                     instance++, reason);
        }
    }
}
