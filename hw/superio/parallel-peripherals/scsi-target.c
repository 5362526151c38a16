/*
 * The phases of a SCSI command, on top of the requests of QEMU's SCSI bus.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/scsi-disk.h"
#include "qapi/error.h"
#include "qemu/units.h"
#include "scsi/constants.h"
#include "scsi-target.h"
#include "trace.h"

/*
 * Enough for the longest READ(10) or WRITE(10) of 512-byte sectors. The host
 * maps only the pages that are used.
 */
#define BUFFER_SIZE (32 * MiB)

#define MAX_ID 7
#define CDB_LUN_SHIFT 5      /* in its second byte (SCSI-2 7.2.2) */
#define VENDOR_CDB_LENGTH 10 /* where the standard gives none */
#define MESSAGE_COMMAND_COMPLETE 0x00

static SioScsiTarget *target_of(SCSIRequest *req)
{
    return container_of(req->bus, SioScsiTarget, bus);
}

/* Our callbacks ignore a request from here on. */
static void drop_request(SCSIRequest **slot)
{
    SCSIRequest *req = g_steal_pointer(slot);

    if (req) {
        if (req->enqueued) {
            scsi_req_cancel_async(req, NULL);
        }
        scsi_req_unref(req);
    }
}

static void fail_request(SCSIRequest *req, SCSISense sense)
{
    scsi_req_build_sense(req, sense);
    scsi_req_complete(req, CHECK_CONDITION);
}

static void request_transfer_data(SCSIRequest *req, uint32_t size)
{
    SioScsiTarget *t = target_of(req);

    if (req != t->request) {
        return;
    }
    /* A migration may be about to take the image away. */
    if (!runstate_is_running()) {
        drop_request(&t->request);
        return;
    }
    size = MIN(size, t->length - t->position);
    if (t->has_data_out) {
        memcpy(scsi_req_get_buf(req), t->buffer + t->position, size);
    } else {
        memcpy(t->buffer + t->position, scsi_req_get_buf(req), size);
    }
    t->position += size;
    scsi_req_continue(req);
}

static void request_complete(SCSIRequest *req, size_t residual)
{
    SioScsiTarget *t = target_of(req);

    if (req != t->request) {
        return;
    }
    trace_superio_scsi_status(t->cdb[0], req->status, t->position);
    t->status = req->status;
    t->length = t->status == GOOD && !t->has_data_out ? t->position : 0;
    t->position = 0;
    t->phase = t->length ? PHASE_DATA_IN : PHASE_STATUS;
    drop_request(&t->request);
    t->changed(t->opaque);
}

static void request_cancelled(SCSIRequest *req)
{
    SioScsiTarget *t = target_of(req);

    if (req == t->request) {
        sio_scsi_target_abort(t);
        t->changed(t->opaque);
    }
}

static void *request_loaded(QEMUFile *f, SCSIRequest *req)
{
    SioScsiTarget *t = target_of(req);

    drop_request(&t->loaded_request);
    t->loaded_request = scsi_req_ref(req);
    return NULL;
}

/* The disk wants to move @size bytes, which is negative for data out. */
static void start_transfer(SioScsiTarget *t, int64_t size)
{
    if (ABS(size) > BUFFER_SIZE || (t->has_data_out && -size != t->length)) {
        fail_request(t->request, SENSE_CODE(INVALID_FIELD));
    } else if (size < 0 && !t->has_data_out) {
        /* The command is acceptable. It runs again when its data is here. */
        drop_request(&t->request);
        t->length = -size;
        t->phase = PHASE_DATA_OUT;
        t->changed(t->opaque);
    } else {
        t->length = ABS(size);
        scsi_req_continue(t->request);
    }
}

/* Runs the command from its start, now or when the machine next runs. */
static void execute(SioScsiTarget *t)
{
    int32_t size;

    t->phase = PHASE_EXECUTING;
    t->position = 0;
    if (!runstate_is_running()) {
        return;
    }
    sio_scsi_disk_follow_medium(t->disk);
    t->request = scsi_req_new(t->disk, 0, t->cdb[1] >> CDB_LUN_SHIFT, t->cdb,
                              sizeof(t->cdb), NULL);
    size = scsi_req_enqueue(t->request);
    if (size && t->request) {
        start_transfer(t, size);
    }
}

void sio_scsi_target_abort(SioScsiTarget *t)
{
    drop_request(&t->request);
    t->phase = PHASE_BUS_FREE;
    t->cdb_used = 0;
    t->has_data_out = false;
    t->length = 0;
    t->position = 0;
}

void sio_scsi_target_reset(SioScsiTarget *t)
{
    trace_superio_scsi_reset();
    sio_scsi_target_abort(t);
    bus_cold_reset(BUS(&t->bus));
}

void sio_scsi_target_select(SioScsiTarget *t, uint8_t ids)
{
    if (t->phase == PHASE_BUS_FREE && extract32(ids, (int)t->disk->id, 1)) {
        memset(t->cdb, 0, sizeof(t->cdb));
        t->phase = PHASE_COMMAND;
    }
}

unsigned sio_scsi_target_signals(const SioScsiTarget *t)
{
    switch (t->phase) {
    case PHASE_COMMAND:
        return SCSI_BSY | SCSI_REQ | SCSI_CD;
    case PHASE_EXECUTING:
        return SCSI_BSY;
    case PHASE_DATA_OUT:
        return SCSI_BSY | SCSI_REQ;
    case PHASE_DATA_IN:
        return SCSI_BSY | SCSI_REQ | SCSI_IO;
    case PHASE_STATUS:
    case PHASE_MESSAGE_IN:
        return SCSI_BSY | SCSI_REQ | SCSI_CD | SCSI_IO;
    default:
        return 0;
    }
}

uint8_t sio_scsi_target_peek(const SioScsiTarget *t)
{
    switch (t->phase) {
    case PHASE_DATA_IN:
        return t->buffer[t->position];
    case PHASE_STATUS:
        return t->status;
    case PHASE_MESSAGE_IN:
        return MESSAGE_COMMAND_COMPLETE;
    default:
        return 0;
    }
}

void sio_scsi_target_acknowledge(SioScsiTarget *t)
{
    switch (t->phase) {
    case PHASE_DATA_IN:
        if (++t->position == t->length) {
            t->phase = PHASE_STATUS;
        }
        break;
    case PHASE_STATUS:
        t->phase = PHASE_MESSAGE_IN;
        break;
    case PHASE_MESSAGE_IN:
        sio_scsi_target_abort(t);
        break;
    default:
        break;
    }
}

static bool cdb_complete(SioScsiTarget *t)
{
    int length = scsi_cdb_length(t->cdb);

    return t->cdb_used >= (length < 0 ? VENDOR_CDB_LENGTH : length);
}

void sio_scsi_target_write(SioScsiTarget *t, uint8_t byte)
{
    if (t->phase == PHASE_COMMAND) {
        t->cdb[t->cdb_used++] = byte;
        if (cdb_complete(t)) {
            execute(t);
        }
    } else if (t->phase == PHASE_DATA_OUT) {
        t->buffer[t->position++] = byte;
        if (t->position == t->length) {
            t->has_data_out = true;
            execute(t);
        }
    }
}

/*
 * The monitor can resume or save a machine after a failed loadvm. Half a saved
 * command must not reach the disk then.
 */
static void abort_if_half_loaded(SioScsiTarget *t)
{
    if (t->loading) {
        t->loading = false;
        sio_scsi_target_abort(t);
    }
}

static void run_state_changed(void *opaque, bool running, RunState state)
{
    SioScsiTarget *t = opaque;

    if (!running) {
        return;
    }
    drop_request(&t->loaded_request);
    abort_if_half_loaded(t);
    if (t->phase == PHASE_EXECUTING && !t->request) {
        execute(t);
    }
}

bool sio_scsi_target_init(SioScsiTarget *t, DeviceState *owner,
                          DeviceState *disk, void (*changed)(void *opaque),
                          void *opaque, Error **errp)
{
    static const SCSIBusInfo bus_info = {
        .max_target = MAX_ID,
        .transfer_data = request_transfer_data,
        .complete = request_complete,
        .cancel = request_cancelled,
        .load_request = request_loaded,
    };

    /* It must take neither the name scsi.0 nor the disks of a real adapter. */
    scsi_bus_init_named(&t->bus, sizeof(t->bus), owner, &bus_info,
                        "superio-scsi");
    if (!qdev_realize(disk, BUS(&t->bus), errp)) {
        return false;
    }
    qbus_mark_full(BUS(&t->bus));
    qbus_set_hotplug_handler(BUS(&t->bus), NULL);

    t->disk = SCSI_DEVICE(disk);
    t->changed = changed;
    t->opaque = opaque;
    t->buffer = g_malloc0(BUFFER_SIZE);
    t->run_state = qemu_add_vm_change_state_handler(run_state_changed, t);
    return true;
}

void sio_scsi_target_destroy(SioScsiTarget *t)
{
    drop_request(&t->request);
    drop_request(&t->loaded_request);
    qemu_del_vm_change_state_handler(t->run_state);
    g_free(t->buffer);
}

static int target_pre_save(void *opaque)
{
    abort_if_half_loaded(opaque);
    return 0;
}

static int target_pre_load(void *opaque)
{
    SioScsiTarget *t = opaque;

    sio_scsi_target_abort(t);
    t->loading = true;
    return 0;
}

static bool target_validate(void *opaque, int version_id)
{
    const SioScsiTarget *t = opaque;
    bool in_data = t->phase == PHASE_DATA_IN || t->phase == PHASE_DATA_OUT;
    bool in_command = t->phase <= PHASE_COMMAND;

    return t->phase < SCSI_PHASES && t->length <= BUFFER_SIZE &&
           (!in_data || t->position < t->length) &&
           (!in_command || t->cdb_used < sizeof(t->cdb));
}

static int target_post_load(void *opaque, int version_id)
{
    SioScsiTarget *t = opaque;

    t->loading = false;
    return 0;
}

const VMStateDescription sio_scsi_target_vmstate = {
    .name = "superio-scsi-target",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_save = target_pre_save,
    .pre_load = target_pre_load,
    .post_load = target_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT8(phase, SioScsiTarget),
            VMSTATE_BUFFER(cdb, SioScsiTarget),
            VMSTATE_UINT8(cdb_used, SioScsiTarget),
            VMSTATE_UINT8(status, SioScsiTarget),
            VMSTATE_BOOL(has_data_out, SioScsiTarget),
            VMSTATE_UINT32(length, SioScsiTarget),
            VMSTATE_UINT32(position, SioScsiTarget),
            VMSTATE_VALIDATE("phase and position", target_validate),
            VMSTATE_VBUFFER_UINT32(buffer, SioScsiTarget, 1, NULL, length),
            VMSTATE_END_OF_LIST(),
        },
};
