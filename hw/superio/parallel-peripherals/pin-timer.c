/*
 * Delays in the handshakes of the parallel connector.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/parallel-bus.h"

/* However late the host runs a timer, we make up for no more time than this. */
#define MAX_BACKLOG_NS (10 * SCALE_MS)

static void pin_timer_expired(void *opaque)
{
    SioPinTimer *t = opaque;
    int64_t now_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);

    t->bus->event_ns = MAX(t->due_ns, now_ns - MAX_BACKLOG_NS);
    t->due_ns = -1;
    t->expired(t->opaque);
    t->bus->event_ns = -1;
}

void sio_pin_timer_start(SioPinTimer *t, int64_t delay_ns)
{
    int64_t start_ns = t->bus->event_ns;

    if (start_ns < 0) {
        start_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
    }
    t->due_ns = start_ns + delay_ns;
    timer_mod(t->timer, t->due_ns);
}

bool sio_pin_timer_catch_up(SioPinTimer *t)
{
    if (!timer_expired(t->timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL))) {
        return false;
    }
    timer_del(t->timer);
    pin_timer_expired(t);
    return true;
}

bool sio_pin_timer_late(const SioPinTimer *t)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) > t->bus->event_ns;
}

void sio_pin_timer_init(SioPinTimer *t, SioParallelBus *bus,
                        void (*expired)(void *opaque), void *opaque)
{
    *t = (SioPinTimer){
        .bus = bus,
        .expired = expired,
        .opaque = opaque,
        .timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, pin_timer_expired, t),
        .due_ns = -1,
    };
}

void sio_pin_timer_destroy(SioPinTimer *t)
{
    g_clear_pointer(&t->timer, timer_free);
}

static int pin_timer_post_load(void *opaque, int version_id)
{
    SioPinTimer *t = opaque;

    timer_del(t->timer);
    if (sio_pin_timer_running(t)) {
        timer_mod(t->timer, t->due_ns);
    }
    return 0;
}

const VMStateDescription sio_pin_timer_vmstate = {
    .name = "superio-pin-timer",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = pin_timer_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_INT64(due_ns, SioPinTimer),
            VMSTATE_END_OF_LIST(),
        },
};
