/*
 * A disk on QEMU's SCSI bus, as an initiator sees it on the wires of a real
 * one: a phase, and one byte at a time.
 *
 * The target buffers all the data of a command. So a request on QEMU's bus
 * never waits for the guest, and one that a migration interrupts is simply run
 * again. QEMU could not migrate it for us: scsi-hd saves the buffers of READ
 * and WRITE, but not those of commands such as INQUIRY and MODE SELECT.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PERIPHERALS_SCSI_TARGET_H
#define HW_SUPERIO_PERIPHERALS_SCSI_TARGET_H

#include "hw/superio/compat.h"
#include "hw/scsi/scsi.h"
#include "migration/vmstate.h"

/* Saved states hold these numbers. */
typedef enum ScsiPhase {
    PHASE_BUS_FREE,
    PHASE_COMMAND,
    PHASE_EXECUTING, /* BSY without REQ, while the host's disk works */
    PHASE_DATA_OUT,
    PHASE_DATA_IN,
    PHASE_STATUS,
    PHASE_MESSAGE_IN,
    SCSI_PHASES
} ScsiPhase;

/* The signals that a target drives. */
enum {
    SCSI_BSY = 1 << 0,
    SCSI_REQ = 1 << 1,
    SCSI_CD = 1 << 2, /* a command, status or message, and not data */
    SCSI_IO = 1 << 3, /* towards the initiator */
};

typedef struct SioScsiTarget {
    SCSIBus bus;
    SCSIDevice *disk;
    void (*changed)(void *opaque);
    void *opaque;
    VMChangeStateEntry *run_state;

    SCSIRequest *request;        /* only in PHASE_EXECUTING */
    SCSIRequest *loaded_request; /* from a saved state; to be cancelled */
    bool loading;                /* a load has begun, and has not succeeded */

    uint8_t phase; /* a ScsiPhase */
    uint8_t cdb[SCSI_CMD_BUF_SIZE];
    uint8_t cdb_used;
    uint8_t status;

    bool has_data_out; /* the buffer holds all that the command takes */
    uint32_t length;   /* of the data in the buffer, or that it awaits */
    uint32_t position;
    uint8_t *buffer;
} SioScsiTarget;

extern const VMStateDescription sio_scsi_target_vmstate;
#define VMSTATE_SIO_SCSI_TARGET(_field, _state) \
    VMSTATE_STRUCT(_field, _state, 1, sio_scsi_target_vmstate, SioScsiTarget)

/*
 * Gives @owner a SCSI bus, and realizes @disk as the only device on it.
 * @changed is called when a command has moved on to another phase, which can
 * be from inside sio_scsi_target_write().
 */
bool sio_scsi_target_init(SioScsiTarget *t, DeviceState *owner,
                          DeviceState *disk, void (*changed)(void *opaque),
                          void *opaque, Error **errp);
void sio_scsi_target_destroy(SioScsiTarget *t);

/* Drops any command. For a reset of the machine, which resets the disk too. */
void sio_scsi_target_abort(SioScsiTarget *t);

/* The RST signal. */
void sio_scsi_target_reset(SioScsiTarget *t);

/* A selection, with a bit for each ID. */
void sio_scsi_target_select(SioScsiTarget *t, uint8_t ids);

unsigned sio_scsi_target_signals(const SioScsiTarget *t);

/* The byte that the target offers, and the initiator's ACK of it. */
uint8_t sio_scsi_target_peek(const SioScsiTarget *t);
void sio_scsi_target_acknowledge(SioScsiTarget *t);

/* Gives the target a byte. It is ignored unless the phase asks for one. */
void sio_scsi_target_write(SioScsiTarget *t, uint8_t byte);

/*
 * Transfers @count bytes of the data @phase at once. Returns their place in the
 * buffer, for the caller to read or fill. Returns NULL if the target is in
 * another phase, or if the phase would end with these bytes.
 */
static inline uint8_t *sio_scsi_target_claim(SioScsiTarget *t, ScsiPhase phase,
                                             unsigned count)
{
    if (t->phase != phase || t->length - t->position <= count) {
        return NULL;
    }
    t->position += count;
    return t->buffer + t->position - count;
}

#endif
