/*
 * The floppy drive as a device: its properties and its life cycle
 *
 * A drive has no reset line. Its head and its disk-change latch outlast the
 * machine's reset, and the controller stops the motor.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qapi/error.h"
#include "qapi/visitor.h"
#include "qemu/main-loop.h"

#define FIRST_FREE_UNIT UINT32_MAX

static void floppy_change_media(void *opaque, bool load, Error **errp)
{
    SioFloppy *drive = opaque;

    sio_floppy_remove(drive);
    if (!load || !sio_floppy_take_permissions(drive, errp) ||
        !sio_floppy_insert(drive, errp)) {
        sio_floppy_drop_permissions(drive);
    }
    drive->notify_pending = true;
    sio_floppy_notify(drive);
}

static void floppy_drained_begin(void *opaque)
{
    SIO_FLOPPY(opaque)->drained = true;
}

static void floppy_drained_end(void *opaque)
{
    SIO_FLOPPY(opaque)->drained = false;
}

static const BlockDevOps floppy_block_ops = {
    .change_media_cb = floppy_change_media,
    .drained_begin = floppy_drained_begin,
    .drained_end = floppy_drained_end,
};

static void floppy_reset_hold(SIO_RESET_ARGS(obj))
{
    SioFloppy *drive = SIO_FLOPPY(obj);

    if (drive->disk) {
        drive->disk->compare_due = true;
    }
    sio_floppy_reset_type(drive);
}

static void floppy_exit(Notifier *notifier, void *data)
{
    /* After a migration the destination has the unsaved tracks. */
    if (!runstate_check(RUN_STATE_POSTMIGRATE)) {
        sio_floppy_warn_of_unsaved_tracks(
            container_of(notifier, SioFloppy, exit));
    }
}

static bool choose_unit(SioFloppy *drive, Error **errp)
{
    SioFloppy **drives = drive->bus->drives;

    for (unsigned i = 0; i < SIO_FLOPPY_UNITS; i++) {
        if (drive->unit == FIRST_FREE_UNIT && !drives[i]) {
            drive->unit = i;
        }
    }
    if (drive->unit >= SIO_FLOPPY_UNITS) {
        error_setg(errp, "a floppy controller has only units 0 to %d",
                   SIO_FLOPPY_UNITS - 1);
        return false;
    }
    if (drives[drive->unit]) {
        error_setg(errp, "floppy unit %u is in use; give another unit",
                   drive->unit);
        return false;
    }
    return true;
}

static void add_empty_backend(SioFloppy *drive)
{
    BlockBackend *blk = blk_new(qemu_get_aio_context(), 0, BLK_PERM_ALL);

    sio_block_default_to_writable(blk);
    blk_set_enable_write_cache(blk, true);
    blk_attach_dev(blk, DEVICE(drive));
    blk_unref(blk);
    drive->conf.blk = blk;
}

static bool check_error_actions(BlockBackend *blk, Error **errp)
{
    BlockdevOnError on_write = blk_get_on_error(blk, false);

    /* "enospc" is the default of -drive. */
    if (blk_get_on_error(blk, true) != BLOCKDEV_ON_ERROR_REPORT ||
        (on_write != BLOCKDEV_ON_ERROR_REPORT &&
         on_write != BLOCKDEV_ON_ERROR_ENOSPC)) {
        error_setg(errp, "a floppy drive reports every host error to the "
                         "guest; leave out rerror and werror");
        return false;
    }
    return true;
}

static bool parse_geometry(SioFloppy *drive, Error **errp)
{
    g_autoptr(GError) error = NULL;

    if (!drive->geometry_text) {
        return true;
    }
    if (drive->image_format != SIO_IMAGE_AUTO &&
        drive->image_format != SIO_IMAGE_RAW) {
        error_setg(errp,
                   "geometry describes a raw image; leave it out with "
                   "image-format=%s",
                   sio_image_format_name(drive->image_format));
        return false;
    }
    if (!sio_geometry_parse(&drive->geometry, drive->geometry_text, &error)) {
        error_setg(errp, "%s", error->message);
        return false;
    }
    return true;
}

static void floppy_realize(DeviceState *dev, Error **errp)
{
    SioFloppy *drive = SIO_FLOPPY(dev);

    drive->bus = SIO_FLOPPY_BUS(dev->parent_bus);
    if (!choose_unit(drive, errp) || !parse_geometry(drive, errp)) {
        return;
    }
    if (!drive->conf.blk) {
        add_empty_backend(drive);
    }
    drive->conf.rerror = BLOCKDEV_ON_ERROR_AUTO;
    drive->conf.werror = BLOCKDEV_ON_ERROR_AUTO;
    drive->disk_changed = true;
    sio_floppy_set_type(drive, sio_floppy_empty_type(drive));
    if (!check_error_actions(drive->conf.blk, errp) ||
        !sio_floppy_take_permissions(drive, errp) ||
        (blk_bs(drive->conf.blk) && !sio_floppy_insert(drive, errp))) {
        return;
    }

    blk_set_dev_ops(drive->conf.blk, &floppy_block_ops, drive);
    drive->notify_bh = qemu_bh_new(sio_floppy_notify, drive);
    drive->run_state_handler =
        qemu_add_vm_change_state_handler(sio_floppy_run_state_changed, drive);
    drive->exit.notify = floppy_exit;
    qemu_add_exit_notifier(&drive->exit);
    drive->bus->drives[drive->unit] = drive;
}

static void floppy_unrealize(DeviceState *dev)
{
    SioFloppy *drive = SIO_FLOPPY(dev);

    drive->bus->drives[drive->unit] = NULL;
    qemu_remove_exit_notifier(&drive->exit);
    qemu_del_vm_change_state_handler(drive->run_state_handler);
    qemu_bh_delete(drive->notify_bh);
    blk_set_dev_ops(drive->conf.blk, NULL, NULL);
    sio_floppy_remove(drive);
    g_clear_pointer(&drive->stream.state, g_free);
    g_clear_pointer(&drive->stream.fingerprint, g_free);
}

static void describe_medium(const SioFloppy *drive, QDict *status)
{
    const SioMediumInfo *info = sio_medium_info(drive->disk->medium);
    QDict *medium = qdict_new();

    qdict_put_str(medium, "format", sio_image_format_name(info->format));
    if (info->geometry) {
        qdict_put_str(medium, "geometry", info->geometry);
    }
    qdict_put_int(medium, "cylinders", info->cylinders);
    qdict_put_int(medium, "heads", info->heads);
    qdict_put_int(medium, "held-tracks", sio_floppy_unsaved_tracks(drive));
    qdict_put(status, "medium", medium);
}

static void floppy_get_status(Object *obj, Visitor *v, const char *name,
                              void *opaque, Error **errp)
{
    SioFloppy *drive = SIO_FLOPPY(obj);
    QDict *status = qdict_new();
    QObject *value = QOBJECT(status);

    qdict_put_str(status, "drive-type", sio_drive_type_names[drive->type]);
    qdict_put_int(status, "position", drive->position);
    qdict_put_bool(status, "motor", drive->motor);
    qdict_put_bool(status, "disk-changed", drive->disk_changed);
    qdict_put_bool(status, "write-protected",
                   sio_floppy_write_protected(drive));
    if (drive->disk && drive->disk->medium) {
        describe_medium(drive, status);
    }
    visit_type_any(v, name, &value, errp);
    qobject_unref(value);
}

static const SioFaultKind floppy_fault_kinds[] = {
    [SIO_FLOPPY_FAULT_ID_CRC] = { "id-crc", true },
    [SIO_FLOPPY_FAULT_DATA_CRC] = { "data-crc", true },
    [SIO_FLOPPY_FAULT_MISSING] = { "missing", true },
    [SIO_FLOPPY_FAULT_OVERRUN] = { "overrun", true },
    [SIO_FLOPPY_FAULT_NO_TRACK0] = { "no-track0", false },
    { NULL, false },
};

static void floppy_init(Object *obj)
{
    SioFloppy *drive = SIO_FLOPPY(obj);

    sio_floppy_set_type(drive, sio_floppy_empty_type(drive));
    sio_faults_init(&drive->faults, obj, floppy_fault_kinds, NULL);
    device_add_bootindex_property(obj, &drive->conf.bootindex, "bootindex",
                                  NULL, DEVICE(obj));
    object_property_set_description(obj, "bootindex",
                                    "The drive's place in the boot order");
}

static const QEnumLookup drive_type_lookup = {
    .array = sio_drive_type_names,
    .size = SIO_DRIVE__MAX,
};
static SIO_ENUM_PROPERTY_INFO(drive_type_info, "SuperioDriveType",
                              "auto/360/720/120/144/288; auto becomes the "
                              "drive that each disk needs",
                              &drive_type_lookup);

static const char *image_format_names[SIO_IMAGE__MAX + 1];
static const QEnumLookup image_format_lookup = {
    .array = image_format_names,
    .size = SIO_IMAGE__MAX,
};
static SIO_ENUM_PROPERTY_INFO(image_format_info, "SuperioImageFormat", NULL,
                              &image_format_lookup);

/* Fills in the names from the table of formats. Returns the property's help. */
static char *name_image_formats(void)
{
    g_autofree char *names = NULL;

    for (SioImageFormat format = 0; format < SIO_IMAGE__MAX; format++) {
        image_format_names[format] = sio_image_format_name(format);
    }
    names = g_strjoinv("/", (char **)image_format_names);
    return g_strdup_printf("%s; auto goes by the image's content", names);
}

static SioProperty floppy_properties[] = {
    DEFINE_PROP_UINT32("unit", SioFloppy, unit, FIRST_FREE_UNIT),
    DEFINE_PROP_DRIVE("drive", SioFloppy, conf.blk),
    DEFINE_PROP_SIGNED("drive-type", SioFloppy, drive_type, SIO_DRIVE_AUTO,
                       drive_type_info, int),
    DEFINE_PROP_SIGNED("fallback", SioFloppy, fallback, SIO_DRIVE_AUTO,
                       drive_type_info, int),
    DEFINE_PROP_SIGNED("image-format", SioFloppy, image_format, SIO_IMAGE_AUTO,
                       image_format_info, int),
    DEFINE_PROP_STRING("geometry", SioFloppy, geometry_text),
    DEFINE_PROP_ON_OFF_AUTO("write-cache", SioFloppy, conf.wce,
                            ON_OFF_AUTO_AUTO),
    DEFINE_PROP_BOOL("share-rw", SioFloppy, conf.share_rw, false),
    SIO_PROP_END
};

static void floppy_class_init(ObjectClass *oc, SioClassData *data)
{
    g_autofree char *format_help = name_image_formats();
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Floppy drive of a Super I/O chip or floppy controller";
    dc->bus_type = TYPE_SIO_FLOPPY_BUS;
    dc->realize = floppy_realize;
    dc->unrealize = floppy_unrealize;
    dc->vmsd = &sio_floppy_vmstate;
    RESETTABLE_CLASS(oc)->phases.hold = floppy_reset_hold;
    set_bit(DEVICE_CATEGORY_STORAGE, dc->categories);
    device_class_set_props(dc, floppy_properties);

    object_class_property_set_description(oc, "image-format", format_help);
    object_class_property_set_description(
        oc, "fallback",
        "What drive-type=auto is when the machine starts with the drive empty; "
        "auto means 288");
    object_class_property_set_description(
        oc, "geometry",
        SIO_GEOMETRY_SYNTAX ", for a raw image whose size and boot sector do "
                            "not tell it; such as 77x1x26x128/fm/500");
    object_class_property_set_description(
        oc, "unit", "0 to 3; the first free one if not given");
    object_class_property_set_description(
        oc, "write-cache",
        "on/off/auto; off waits until each write is on the host's disk");
    object_class_property_set_description(
        oc, "share-rw", "Let other programs write the image too");
    object_class_property_add(oc, "status", "any", floppy_get_status, NULL,
                              NULL, NULL);
    object_class_property_set_description(
        oc, "status", "The drive's type, head, motor, lines and disk");
}

static const TypeInfo floppy_types[] = { {
    .name = TYPE_SIO_FLOPPY,
    .parent = TYPE_DEVICE,
    .instance_size = sizeof(SioFloppy),
    .instance_init = floppy_init,
    .class_init = floppy_class_init,
} };

DEFINE_TYPES(floppy_types)
