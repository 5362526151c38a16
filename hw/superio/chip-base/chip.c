/*
 * The base class of every chip: its properties, realize, reset and migration.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/acpi/acpi_aml_interface.h"
#include "hw/superio/floppy.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "internal.h"

static void chip_machine_done(Notifier *notifier, void *data)
{
    SioChip *s = container_of(notifier, SioChip, machine_done);
    SioChipClass *sc = SIO_CHIP_GET_CLASS(s);
    Error *err = NULL;

    if (s->replace_board) {
        sio_board_refuse_state_of(s->isa, "isa-fdc",
                                  object_get_typename(OBJECT(s)));
    }
    if ((s->replace_board &&
         !sio_board_replace_fdc(s->isa, sio_chip_cable(s), OBJECT(s), &err)) ||
        (sc->finish && !sc->finish(s, &err)) || !sio_chip_offer_rom(s, &err)) {
        error_reportf_err(err, "%s: ", object_get_typename(OBJECT(s)));
        exit(1);
    }
}

static void realize_functions(SioChip *s)
{
    const SioOptions options = {
        .real_time = s->timing == SIO_TIMING_REAL,
        .seabios_compat = s->seabios_compat != ON_OFF_AUTO_OFF,
        .lenient = s->lenient,
        .stop_on_misuse = s->stop_on_misuse,
    };

    if (s->stop_on_misuse) {
        sio_guest_allow_exact_pause();
    }
    qbus_init(&s->bus, sizeof(s->bus), TYPE_SIO_BUS, DEVICE(s), "superio-bus");

    /* States load in the order of realize, and the configuration must lead. */
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        SioFunction *fn = s->function[slot];

        if (fn) {
            fn->options = options;
            /* The FDC is the one function that every chip has. */
            fn->names_chip = slot == SIO_SLOT_FDC;
            sio_function_set_name(fn, object_get_typename(OBJECT(s)),
                                  sio_slot_name(slot));
            sio_chip_wire(s, slot);
            qdev_realize(DEVICE(fn), &s->bus, &error_fatal);
        }
    }
}

static bool check_machine(SioChip *s, Error **errp)
{
    if (!s->isa->dma[0] ||
        !object_dynamic_cast(OBJECT(s->isa->dma[0]), TYPE_I8257)) {
        error_setg(errp, "this machine has no ISA DMA controller; "
                         "use the machine isapc, pc or q35");
        return false;
    }
    return true;
}

static bool check_sole_replacement(SioChip *s, Error **errp)
{
    for (SioChip *other = NULL; (other = sio_chip_next_other(s, other));) {
        if (s->replace_board && other->replace_board) {
            error_setg(errp,
                       "%s has replaced the board's devices already; add "
                       "replace-board=off to the second chip",
                       object_get_typename(OBJECT(other)));
            return false;
        }
    }
    return true;
}

static void chip_realize(DeviceState *dev, Error **errp)
{
    SioChip *s = SIO_CHIP(dev);
    SioChipClass *sc = SIO_CHIP_GET_CLASS(s);

    s->name = object_get_typename(OBJECT(s));
    s->isa = ISA_BUS(qdev_get_parent_bus(dev));
    if (!check_machine(s, errp) || !sc->prepare(s, errp)) {
        return;
    }
    realize_functions(s);
    if (sc->reset) {
        sc->reset(s, true);
    }
    sio_chip_apply(s, SIO_CAUSE_BOARD);

    /* Adopt the drives now: a later superio-floppy has to skip their units. */
    if (!sio_chip_check_other_chips(s, errp) ||
        !check_sole_replacement(s, errp) ||
        (s->replace_board &&
         !sio_board_adopt_drives(s->isa, sio_chip_cable(s), OBJECT(s), errp))) {
        return;
    }

    /* SeaBIOS finds a drive's place in the boot order by this address. */
    s->parent_obj.ioport_id =
        s->replace_board ? SIO_PC_FDC_BASE : s->res.route[SIO_SLOT_FDC].base;
    sio_chip_list_add(s);
    sio_chip_watch_unclaimed(s);
    sio_builtin_device_expect(TYPE_SIO_FLOPPY);
    s->machine_done.notify = chip_machine_done;
    qemu_add_machine_init_done_notifier(&s->machine_done);
}

/*
 * Resets the functions before the configuration is reset. That can give one its
 * clock or its pins back, and it must not then send data from before the reset.
 * An idle UART has no such data, and would only lose a byte of waiting input.
 */
static void stop_functions(SioChip *s)
{
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        SioFunction *fn = s->function[slot];
        bool uart = slot == SIO_SLOT_SERIAL0 || slot == SIO_SLOT_SERIAL1;

        if (fn && (!uart || SIO_FUNCTION_GET_CLASS(fn)->busy(fn))) {
            sio_function_reset(fn);
        }
    }
}

static void chip_reset_hold(SIO_RESET_ARGS(obj))
{
    SioChip *s = SIO_CHIP(obj);
    SioChipClass *sc = SIO_CHIP_GET_CLASS(s);

    sio_chip_set_rom_running(s, false);
    s->unclaimed = (SioUnclaimed){ 0 };
    if (sc->reset) {
        stop_functions(s);
        sc->reset(s, false);
    }
    sio_chip_apply(s, SIO_CAUSE_BOARD);
    for (int slot = 0; slot < SIO_SLOTS; slot++) {
        if (s->function[slot]) {
            sio_function_reset(s->function[slot]);
            sio_chip_report_conflicts(s, slot, SIO_CAUSE_BOARD);
        }
    }
    if (s->replace_board) {
        sio_board_update_cmos(&s->cmos, sio_chip_cable(s));
    }
}

static void chip_build_aml(AcpiDevAmlIf *adev, Aml *scope)
{
    SioChip *s = SIO_CHIP(adev);
    const SioAcpiChip description = {
        .res = &s->res,
        .cable = sio_chip_cable(s),
        .number = s->number,
        .primary = s->replace_board,
        .hidden = sio_chip_hidden_slots(s),
    };

    sio_board_build_aml(s->isa, scope, &description);
}

static const char *const timing_names[] = { "fast", "real" };

static int chip_pre_save(void *opaque)
{
    SioChip *s = opaque;

    s->saved_timing = s->timing;
    return 0;
}

/* VMSTATE_INT32_EQUAL() cannot name the cause since QEMU 11.0. */
static int chip_post_load(void *opaque, int version_id)
{
    SioChip *s = opaque;

    if (s->saved_timing != s->timing) {
        error_report("the state was not saved with timing=%s; give the chip "
                     "the timing that it had",
                     timing_names[s->timing]);
        return -EINVAL;
    }
    return 0;
}

static bool cmos_needed(void *opaque)
{
    SioChip *s = opaque;

    return s->cmos.filled_in;
}

static const VMStateDescription cmos_vmstate = {
    .name = TYPE_SIO_CHIP "/cmos",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = cmos_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(cmos.drive_types, SioChip),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *chip_subsections[] = {
    &cmos_vmstate,
    &sio_chip_rom_vmstate,
    NULL,
};

const VMStateDescription sio_chip_vmstate = {
    .name = TYPE_SIO_CHIP,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = chip_pre_save,
    .post_load = chip_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_INT32(saved_timing, SioChip),
            VMSTATE_UINT16(irq_lines, SioChip),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = chip_subsections,
};

static const QEnumLookup timing_lookup = {
    .array = timing_names,
    .size = SIO_TIMING__MAX,
};

static SIO_ENUM_PROPERTY_INFO(prop_timing, "SuperioTiming", "fast/real",
                              &timing_lookup);

static SioProperty chip_properties[] = {
    DEFINE_PROP_SIGNED("timing", SioChip, timing, SIO_TIMING_FAST, prop_timing,
                       int),
    DEFINE_PROP_BOOL("replace-board", SioChip, replace_board, true),
    DEFINE_PROP_SIO_AUTO_BOOL("seabios-compat", SioChip, seabios_compat),
    DEFINE_PROP_ON_OFF_AUTO("option-rom", SioChip, option_rom,
                            ON_OFF_AUTO_AUTO),
    DEFINE_PROP_BOOL("lenient", SioChip, lenient, false),
    DEFINE_PROP_BOOL("stop-on-misuse", SioChip, stop_on_misuse, false),
    SIO_PROP_END
};

/* clang-format off */
static const char *const chip_descriptions[] = {
    "timing", "fast drops waiting; real takes the hardware's time",
    "replace-board",
    "on takes the place of the board's devices and adopts their backends",
    "seabios-compat",
    "on tolerates SeaBIOS's habits; on by default unless preconfigured=off",
    "option-rom",
    "A ROM with a period BIOS's diskette services; auto if preconfigured",
    "lenient", "on forgives the mistakes that QEMU's own devices forgive",
    "stop-on-misuse", "on pauses the machine when the guest breaks a rule",
    NULL
};
/* clang-format on */

static void chip_init(Object *obj)
{
    sio_chip_add_function(SIO_CHIP(obj), SIO_SLOT_FDC, TYPE_SIO_FDC);
}

static void chip_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->realize = chip_realize;
    dc->fw_name = "fdc";
    dc->hotpluggable = false;
    RESETTABLE_CLASS(oc)->phases.hold = chip_reset_hold;
    ACPI_DEV_AML_IF_CLASS(oc)->build_dev_aml = chip_build_aml;
    device_class_set_props(dc, chip_properties);
    sio_describe_properties(oc, chip_descriptions);
    sio_chip_add_inspection(oc);
}

static const TypeInfo chip_types[] = {
    {
        .name = TYPE_SIO_CHIP,
        .parent = TYPE_ISA_DEVICE,
        .abstract = true,
        .instance_size = sizeof(SioChip),
        .instance_init = chip_init,
        .class_size = sizeof(SioChipClass),
        .class_init = chip_class_init,
        .interfaces = (InterfaceInfo[]){ { TYPE_ACPI_DEV_AML_IF }, {} },
    },
};

DEFINE_TYPES(chip_types)
