/*
 * An Iomega ZIP 100 drive for the parallel port: a SCSI disk behind a bridge.
 * This file has the QOM device, and the EPP cycles that both bridges share.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/option.h"
#include "trace.h"
#include "zip.h"

#define DISK_TYPE "scsi-hd"
#define SCSI_ID 6

/* The status in EPP. Bit 7 is the inverse of /WAIT. */
#define STATUS_EPP_IDLE 0xc8
#define STATUS_EPP_ANSWER 0x48

/* The "protocol" property. */
enum {
    PROTOCOL_PPA,
    PROTOCOL_IMM,
};

static SioZip *zip_of(SioPeripheral *p)
{
    return container_of(p, SioZip, parent_obj);
}

static ZipHost zip_host(const SioZip *s, uint32_t changed_pins)
{
    uint32_t pins = sio_peripheral_inputs(&s->parent_obj);
    uint8_t control =
        extract32(pins ^ SIO_PINS_INVERTED, SIO_PINS_CONTROL_SHIFT, 4);
    uint8_t changed = extract32(changed_pins, SIO_PINS_CONTROL_SHIFT, 4);

    return (ZipHost){
        .data = pins & SIO_PINS_DATA,
        .control = control,
        .set = changed & control,
        .cleared = changed & ~control,
    };
}

/* In EPP, AUTOFD is the data strobe, and STROBE marks a write. */
static bool zip_in_epp(const SioZip *s, ZipHost host)
{
    return s->link == ZIP_CONNECTED_EPP && !(host.control & ZIP_SELECTIN);
}

static void zip_epp_host_changed(SioZip *s, ZipHost host)
{
    if (host.control & ZIP_STROBE) {
        if (host.set & ZIP_AUTOFD) {
            sio_scsi_target_write(&s->target, host.data);
        }
    } else if (host.cleared & ZIP_AUTOFD) {
        sio_scsi_target_acknowledge(&s->target);
    }
}

static ZipReply zip_epp_reply(const SioZip *s, ZipHost host)
{
    if (!(host.control & ZIP_AUTOFD)) {
        return (ZipReply){ ZIP_NO_DATA, STATUS_EPP_IDLE };
    }
    return (ZipReply){
        .data = host.control & ZIP_STROBE ? ZIP_NO_DATA :
                                            sio_scsi_target_peek(&s->target),
        .status = STATUS_EPP_ANSWER,
    };
}

static void zip_update_pins(void *opaque)
{
    SioZip *s = opaque;
    ZipHost host = zip_host(s, 0);
    ZipReply reply = zip_in_epp(s, host) ? zip_epp_reply(s, host) :
                                           s->bridge->reply(s, host);
    uint32_t status = reply.status << SIO_PINS_STATUS_SHIFT ^ SIO_PIN_BUSY;

    sio_peripheral_drive(&s->parent_obj, SIO_PINS_CONTROL | reply.data |
                                             (status & SIO_PINS_STATUS));
}

static void zip_port_changed(SioPeripheral *p, uint32_t changed)
{
    static const char *const link_names[] = {
        [ZIP_DISCONNECTED] = "disconnected",
        [ZIP_CONNECTED] = "connected",
        [ZIP_CONNECTED_EPP] = "connected for EPP",
    };
    SioZip *s = zip_of(p);
    ZipHost host = zip_host(s, changed);
    uint8_t old_link = s->link;

    if (zip_in_epp(s, host)) {
        zip_epp_host_changed(s, host);
    }
    s->bridge->host_changed(s, host);
    if (s->link != old_link) {
        trace_superio_zip_link(link_names[s->link]);
    }
    zip_update_pins(s);
}

static uint8_t *zip_epp_burst(SioPeripheral *p, bool write, unsigned count)
{
    SioZip *s = zip_of(p);

    if (s->link != ZIP_CONNECTED_EPP) {
        return NULL;
    }
    /* Leave both bridges' state as the strobes of single cycles would. */
    s->autofd_pulsed = true;
    s->preamble_seen = 0;
    return sio_scsi_target_claim(&s->target,
                                 write ? PHASE_DATA_OUT : PHASE_DATA_IN, count);
}

static void zip_reset(SioPeripheral *p)
{
    SioZip *s = zip_of(p);

    sio_scsi_target_abort(&s->target);
    s->link = ZIP_DISCONNECTED;
    s->key = 0;
    s->key_pulses = 0;
    s->autofd_pulsed = false;
    s->latch = 0;
    s->preamble_seen = 0;
    s->direction = ZIP_FORWARD;
    s->last_byte_in = 0;
    zip_update_pins(s);
}

/* Does what "-drive if=none,id=zip0" does, so that the monitor has a name. */
static bool zip_add_empty_drive(SioZip *s, Error **errp)
{
    g_autofree char *options = NULL;

    for (unsigned i = 0; !s->drive || blk_by_name(s->drive); i++) {
        g_free(s->drive);
        s->drive = g_strdup_printf("zip%u", i);
    }
    options = g_strconcat("id=", s->drive, NULL);
    return drive_new(drive_add(IF_NONE, -1, NULL, options), IF_NONE, errp);
}

static bool zip_plug(SioPeripheral *p, Error **errp)
{
    SioZip *s = zip_of(p);
    g_autoptr(Object) disk = NULL;

    if (!module_object_class_by_name(DISK_TYPE)) {
        error_setg(errp, "this QEMU has no " DISK_TYPE " to put in the drive; "
                         "use a QEMU that was built with SCSI");
        return false;
    }
    if (!s->drive && !zip_add_empty_drive(s, errp)) {
        return false;
    }
    s->bridge = s->protocol == PROTOCOL_IMM ? &sio_zip_imm : &sio_zip_ppa;

    disk = OBJECT(qdev_new(DISK_TYPE));
    object_property_add_child(OBJECT(s), "disk", disk);
    object_set_props(disk, &error_abort, "scsi-id", stringify(SCSI_ID),
                     "removable", "on", "scsi_version", "2", "vendor", "IOMEGA",
                     "product", "ZIP 100", "ver", s->bridge->revision, NULL);
    if (object_property_set_str(disk, "drive", s->drive, errp) &&
        sio_scsi_target_init(&s->target, DEVICE(s), DEVICE(disk),
                             zip_update_pins, s, errp)) {
        return true;
    }
    object_unparent(disk);
    return false;
}

static void zip_unplug(SioPeripheral *p)
{
    sio_scsi_target_destroy(&zip_of(p)->target);
}

/* No value of these fields can do harm, so there is nothing to check. */
static const VMStateDescription zip_vmstate = {
    .name = TYPE_SIO_ZIP,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioZip),
            VMSTATE_UINT8(link, SioZip),
            VMSTATE_UINT32(key, SioZip),
            VMSTATE_UINT8(key_pulses, SioZip),
            VMSTATE_BOOL(autofd_pulsed, SioZip),
            VMSTATE_UINT8(latch, SioZip),
            VMSTATE_UINT8(preamble_seen, SioZip),
            VMSTATE_UINT8(direction, SioZip),
            VMSTATE_UINT8(last_byte_in, SioZip),
            VMSTATE_SIO_SCSI_TARGET(target, SioZip),
            VMSTATE_END_OF_LIST(),
        },
};

static const char *const protocol_names[] = {
    [PROTOCOL_PPA] = "ppa",
    [PROTOCOL_IMM] = "imm",
};

static const QEnumLookup protocol_lookup = {
    .array = protocol_names,
    .size = ARRAY_SIZE(protocol_names),
};

static SIO_ENUM_PROPERTY_INFO(
    prop_protocol, "SuperioZipProtocol",
    "The bridge, by the name of its Linux driver: ppa (older) or imm (newer)",
    &protocol_lookup);

static SioProperty zip_properties[] = {
    DEFINE_PROP_STRING("drive", SioZip, drive),
    DEFINE_PROP_SIGNED("protocol", SioZip, protocol, PROTOCOL_PPA,
                       prop_protocol, int),
    SIO_PROP_END
};

static void zip_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "Iomega ZIP 100 drive for a Super I/O's parallel port";
    dc->vmsd = &zip_vmstate;
    clear_bit(DEVICE_CATEGORY_MISC, dc->categories);
    set_bit(DEVICE_CATEGORY_STORAGE, dc->categories);
    device_class_set_props(dc, zip_properties);
    object_class_property_set_description(
        oc, "drive",
        "The ID or node name of the disk; without it, an empty drive zip0");
    pc->plug = zip_plug;
    pc->unplug = zip_unplug;
    pc->reset = zip_reset;
    pc->port_changed = zip_port_changed;
    pc->epp_burst = zip_epp_burst;
}

static const TypeInfo zip_types[] = {
    {
        .name = TYPE_SIO_ZIP,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioZip),
        .class_init = zip_class_init,
    },
};

DEFINE_TYPES(zip_types)
