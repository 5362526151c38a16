/*
 * A floppy drive in snapshots and migration
 *
 * The image is not read here: that waits for the disk's next use.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "migration/vmstate.h"

/* Far beyond any real run, and far from overflow. */
#define MAX_TIME_NS (INT64_MAX / 4)

static int floppy_clear_stream(void *opaque)
{
    SioFloppy *drive = opaque;

    g_free(drive->stream.state);
    drive->stream = (SioFloppyStream){ 0 };
    return drive->busy ? -EBUSY : 0;
}

static int floppy_pre_save(void *opaque)
{
    SioFloppy *drive = opaque;
    int ret = floppy_clear_stream(drive);
    gsize size;

    if (ret < 0) {
        return ret;
    }
    drive->stream = (SioFloppyStream){
        .type = drive->type,
        .position = drive->position,
        .motor = drive->motor,
        .disk_changed = drive->disk_changed,
        .writing = drive->writing,
        .spin_ns = drive->spin_ns,
        .spin_time_ns = drive->spin_time_ns,
    };

    /* Whoever runs the saved machine may write the image, so ours is stale. */
    sio_floppy_put_disk_aside(drive);
    if (drive->state) {
        drive->stream.state =
            g_bytes_unref_to_data(g_bytes_ref(drive->state), &size);
        drive->stream.state_size = size;
    }
    return 0;
}

static bool floppy_mechanism_is_sound(void *opaque, int version_id)
{
    const SioFloppy *drive = opaque;
    const SioFloppyStream *in = &drive->stream;

    return in->type > SIO_DRIVE_AUTO && in->type < SIO_DRIVE__MAX &&
           (drive->drive_type == SIO_DRIVE_AUTO ||
            drive->drive_type == in->type) &&
           in->position < sio_drive_specs[in->type].positions &&
           in->spin_ns >= 0 && in->spin_ns < MAX_TIME_NS &&
           in->spin_time_ns >= 0 && in->spin_time_ns < MAX_TIME_NS &&
           in->state_size <= SIO_MEDIUM_STATE_MAX_SIZE;
}

static int floppy_post_load(void *opaque, int version_id)
{
    SioFloppy *drive = opaque;
    SioFloppyStream *in = &drive->stream;
    g_autoptr(GBytes) state = NULL;
    unsigned held;

    if (in->state_size) {
        state = g_bytes_new_take(g_steal_pointer(&in->state), in->state_size);
        if (!sio_medium_check_state(state, &held)) {
            return -EINVAL;
        }
    }
    drive->type = in->type;
    drive->position = in->position;
    drive->motor = in->motor;
    drive->disk_changed = in->disk_changed;
    drive->writing = in->writing;
    drive->spin_ns = in->spin_ns;
    drive->spin_time_ns = in->spin_time_ns;
    sio_floppy_restore_disk(drive, g_steal_pointer(&state));
    return 0;
}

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
            VMSTATE_INT64(stream.spin_ns, SioFloppy),
            VMSTATE_INT64(stream.spin_time_ns, SioFloppy),
            VMSTATE_UINT32(stream.state_size, SioFloppy),
            VMSTATE_VALIDATE("mechanism", floppy_mechanism_is_sound),
            VMSTATE_VBUFFER_ALLOC_UINT32(stream.state, SioFloppy, 0, NULL,
                                         stream.state_size),
            VMSTATE_SIO_FAULTS(faults, SioFloppy),
            VMSTATE_END_OF_LIST(),
        },
};
