/*
 * A floppy drive in snapshots and migration
 *
 * The image is not read here: that waits for the disk's next use.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "hw/superio/vmstate-names.h"
#include "internal.h"
#include "migration/vmstate.h"

/* Far beyond any real run, and far from overflow. */
#define MAX_TIME_NS (INT64_MAX / 4)

static int floppy_clear_stream(void *opaque)
{
    SioFloppy *drive = opaque;

    g_free(drive->stream.state);
    g_free(drive->stream.fingerprint);
    drive->stream = (SioFloppyStream){ 0 };
    return drive->busy ? -EBUSY : 0;
}

/* Takes @bytes, which may be NULL. */
static uint8_t *bytes_to_buffer(GBytes *bytes, uint32_t *size)
{
    gsize length = 0;
    uint8_t *buffer = bytes ? g_bytes_unref_to_data(bytes, &length) : NULL;

    *size = length;
    return buffer;
}

static GBytes *buffer_to_bytes(uint8_t **buffer, uint32_t size)
{
    return size ? g_bytes_new_take(g_steal_pointer(buffer), size) : NULL;
}

static int floppy_pre_save(void *opaque)
{
    SioFloppy *drive = opaque;
    SioFloppyStream *out = &drive->stream;
    int ret = floppy_clear_stream(drive);
    SioSavedMedium saved;

    if (ret < 0) {
        return ret;
    }
    *out = (SioFloppyStream){
        .type = drive->type,
        .position = drive->position,
        .motor = drive->motor,
        .disk_changed = drive->disk_changed,
        .writing = sio_floppy_has_uncommitted_writes(drive),
        .rotation_ns = drive->rotation_ns,
        .at_speed_ns = drive->at_speed_ns,
        .change_unseen = drive->change_unseen,
        .announced_type = drive->announced_type == drive->type ?
                              SIO_DRIVE_AUTO :
                              drive->announced_type,
    };
    saved = sio_floppy_save_disk(drive);
    out->state = bytes_to_buffer(saved.state, &out->state_size);
    out->fingerprint =
        bytes_to_buffer(saved.fingerprint, &out->fingerprint_size);

    /* Whoever runs the saved machine may write the image, before we go on. */
    if (drive->disk) {
        drive->disk->stamp = (SioBlockStamp){ 0 };
    }
    return 0;
}

static bool floppy_mechanism_is_valid(void *opaque, int version_id)
{
    const SioFloppy *drive = opaque;
    const SioFloppyStream *in = &drive->stream;

    return in->type > SIO_DRIVE_AUTO && in->type < SIO_DRIVE__MAX &&
           (drive->drive_type == SIO_DRIVE_AUTO ||
            drive->drive_type == in->type) &&
           in->position < sio_drive_specs[in->type].positions &&
           in->rotation_ns >= 0 && in->rotation_ns < MAX_TIME_NS &&
           in->at_speed_ns >= 0 && in->at_speed_ns < MAX_TIME_NS &&
           in->state_size <= SIO_MEDIUM_STATE_MAX_SIZE;
}

static int floppy_post_load(void *opaque, int version_id)
{
    SioFloppy *drive = opaque;
    SioFloppyStream *in = &drive->stream;
    SioSavedMedium saved = {
        .state = buffer_to_bytes(&in->state, in->state_size),
        .fingerprint = buffer_to_bytes(&in->fingerprint, in->fingerprint_size),
    };
    SioStateSummary summary;

    if (saved.state ? !sio_medium_check_state(saved.state, &summary) :
                      saved.fingerprint != NULL) {
        sio_saved_medium_clear(&saved);
        return -EINVAL;
    }
    drive->type = in->type;
    drive->announced_type = in->announced_type ?: in->type;
    drive->position = in->position;
    drive->motor = in->motor;
    drive->disk_changed = in->disk_changed;
    drive->change_unseen = in->change_unseen;
    drive->rotation_ns = in->rotation_ns;
    drive->at_speed_ns = in->at_speed_ns;
    sio_floppy_restore_disk(drive, saved);
    if (!in->writing) {
        sio_floppy_rollback(drive);
    }
    return 0;
}

static bool floppy_fingerprint_needed(void *opaque)
{
    const SioFloppy *drive = opaque;

    return drive->stream.fingerprint_size || drive->stream.change_unseen;
}

static bool floppy_fingerprint_size_is_valid(void *opaque, int version_id)
{
    const SioFloppy *drive = opaque;

    return drive->stream.fingerprint_size <= SIO_FINGERPRINT_MAX_SIZE;
}

static const VMStateDescription floppy_fingerprint_vmstate = {
    .name = TYPE_SIO_FLOPPY "/fingerprint",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = floppy_fingerprint_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_BOOL(stream.change_unseen, SioFloppy),
            VMSTATE_UINT32(stream.fingerprint_size, SioFloppy),
            VMSTATE_VALIDATE("size", floppy_fingerprint_size_is_valid),
            VMSTATE_VBUFFER_ALLOC_UINT32(stream.fingerprint, SioFloppy, 0, NULL,
                                         stream.fingerprint_size),
            VMSTATE_END_OF_LIST(),
        },
};

static bool floppy_announced_type_needed(void *opaque)
{
    const SioFloppy *drive = opaque;

    return drive->stream.announced_type != SIO_DRIVE_AUTO;
}

static bool floppy_announced_type_is_valid(void *opaque, int version_id)
{
    const SioFloppy *drive = opaque;

    return drive->stream.announced_type < SIO_DRIVE__MAX;
}

static const VMStateDescription floppy_announced_type_vmstate = {
    .name = TYPE_SIO_FLOPPY "/announced-type",
    .version_id = 1,
    .minimum_version_id = 1,
    .needed = floppy_announced_type_needed,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(stream.announced_type, SioFloppy),
            VMSTATE_VALIDATE("type", floppy_announced_type_is_valid),
            VMSTATE_END_OF_LIST(),
        },
};

static const VMStateDescription *floppy_subsections[] = {
    &floppy_fingerprint_vmstate,
    &floppy_announced_type_vmstate,
    NULL,
};

const VMStateDescription sio_floppy_vmstate = {
    .name = TYPE_SIO_FLOPPY,
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = floppy_pre_save,
    .pre_load = floppy_clear_stream,
    .post_load = floppy_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(stream.type, SioFloppy),
            VMSTATE_UINT8(stream.position, SioFloppy),
            VMSTATE_BOOL(stream.motor, SioFloppy),
            VMSTATE_BOOL(stream.disk_changed, SioFloppy),
            VMSTATE_BOOL(stream.writing, SioFloppy),
            VMSTATE_SIO_INT64_AS("stream.spin_ns", stream.rotation_ns,
                                 SioFloppy),
            VMSTATE_SIO_INT64_AS("stream.spin_time_ns", stream.at_speed_ns,
                                 SioFloppy),
            VMSTATE_UINT32(stream.state_size, SioFloppy),
            VMSTATE_VALIDATE("mechanism", floppy_mechanism_is_valid),
            VMSTATE_VBUFFER_ALLOC_UINT32(stream.state, SioFloppy, 0, NULL,
                                         stream.state_size),
            VMSTATE_SIO_FAULTS(faults, SioFloppy),
            VMSTATE_END_OF_LIST(),
        },
    .subsections = floppy_subsections,
};
