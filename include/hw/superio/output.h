/*
 * Buffered output to a character device, which never blocks.
 *
 * A plain stream, such as a file or a socket, gets the bytes in batches: within
 * about a millisecond of host time, and before QEMU stops or exits. Any other
 * backend gets each byte at once, and may answer from inside sio_output_put().
 *
 * A stalled peer loses nothing: the buffer fills, and the owner makes the guest
 * wait. With no peer the bytes are dropped, as on a line that leads nowhere.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_OUTPUT_H
#define HW_SUPERIO_OUTPUT_H

#include "hw/superio/compat.h"
#include "migration/vmstate.h"
#include "qemu/notify.h"
#include "qemu/timer.h"

#define SIO_OUTPUT_SIZE 4096

typedef struct SioOutput {
    CharBackend *chr;
    void (*drained)(void *opaque);
    void *opaque;

    Chardev *backend; /* the one that the buffered bytes are meant for */
    bool sending;     /* we are inside a write to it */
    QEMUTimer *timer;
    guint watch;            /* not 0 while the peer is stalled */
    bool exit_wait_expired; /* do not wait at exit a second time */
    VMChangeStateEntry *run_state;
    Notifier shutdown;
    Notifier exit;

    uint32_t used;
    uint8_t buffer[SIO_OUTPUT_SIZE];
} SioOutput;

/* What is still buffered goes out from the destination, once that runs. */
extern const VMStateDescription sio_output_vmstate;
#define VMSTATE_SIO_OUTPUT(_field, _state) \
    VMSTATE_STRUCT(_field, _state, 1, sio_output_vmstate, SioOutput)

/*
 * From realize. @chr stays the owner's, and may get its backend later or never.
 *
 * @drained, which may be NULL, says that there is room: it comes after each
 * batch, and so after every stall. It is never called from inside
 * another function of this header, and may itself add bytes.
 */
void sio_output_init(SioOutput *out, CharBackend *chr,
                     void (*drained)(void *opaque), void *opaque);

/* From unrealize. A reset needs no call: these bytes have left the chip. */
void sio_output_destroy(SioOutput *out);

/* Pass on every event of the character device, and a change of backend. */
void sio_output_event(SioOutput *out, QEMUChrEvent event);

/*
 * Sends now what the peer will take, as before an ioctl that must not overtake
 * the data. True if nothing is left.
 */
bool sio_output_flush(SioOutput *out);

/*
 * True while the machine's state is on its way to or from another QEMU. A byte
 * sent now would be sent twice, and one read now would be lost.
 */
bool sio_state_in_transit(void);

/* For sio_output_put() alone. */
void sio_output_schedule(SioOutput *out);

/* Bytes that fit now. It is 0 only while the peer is stalled. */
static inline uint32_t sio_output_room(const SioOutput *out)
{
    return SIO_OUTPUT_SIZE - out->used;
}

/* Adds a byte, or returns false if there is no room for it. */
static inline bool sio_output_put(SioOutput *out, uint8_t byte)
{
    if (unlikely(out->used == SIO_OUTPUT_SIZE)) {
        return false;
    }
    out->buffer[out->used++] = byte;
    if (unlikely(out->used == 1 || out->used == SIO_OUTPUT_SIZE)) {
        sio_output_schedule(out);
    }
    return true;
}

#endif
