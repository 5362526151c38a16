/*
 * Buffered output to a character device, which never blocks.
 *
 * While bytes are buffered, either the timer or the watch is pending, unless
 * a migration is in progress.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "chardev/char-fd.h"
#include "hw/superio/chardev.h"
#include "hw/superio/output.h"

#define BATCH_MS 1
#define EXIT_WAIT_MS 2000
#define WRITABLE_OR_GONE (G_IO_OUT | G_IO_HUP | G_IO_ERR)

bool sio_state_in_transit(void)
{
    return runstate_check(RUN_STATE_FINISH_MIGRATE) ||
           runstate_check(RUN_STATE_POSTMIGRATE) ||
           runstate_check(RUN_STATE_INMIGRATE);
}

static void output_arm_timer(SioOutput *out)
{
    if (!timer_pending(out->timer)) {
        timer_mod(out->timer, qemu_clock_get_us(QEMU_CLOCK_REALTIME) +
                                  BATCH_MS * (SCALE_MS / SCALE_US));
    }
}

static void output_unwatch(SioOutput *out)
{
    g_clear_handle_id(&out->watch, g_source_remove);
}

/*
 * QEMU's own ports write each byte as the guest sends it, and many backends
 * depend on that: testdev exits inside the write, wctablet takes one command
 * from each, udp makes a packet of each, and the monitor can read ringbuf at
 * any moment. So we batch only for those that we know to be plain streams.
 */
static bool output_goes_to_stream(const SioOutput *out)
{
    static const char *const streams[] = {
        TYPE_CHARDEV_FD, /* file, pipe, serial and stdio */
        TYPE_CHARDEV_SOCKET, TYPE_CHARDEV_PTY, TYPE_CHARDEV_NULL, "chardev-vc",
    };

    for (size_t i = 0; i < ARRAY_SIZE(streams); i++) {
        if (sio_chardev_is(out->chr, streams[i])) {
            return true;
        }
    }
    return false;
}

/*
 * A replay expects each write at the same instruction, not at a host time. The
 * bytes of devices that share a multiplexer have to stay in order. With
 * timestamps it miscounts a write of which the peer refuses a part.
 */
static bool output_may_batch(const SioOutput *out)
{
    return output_goes_to_stream(out) && !sio_chardev_is_recorded(out->chr) &&
           !sio_chardev_is_shared(out->chr) &&
           !sio_chardev_has_timestamps(out->chr);
}

/* The watch of stdio or a pipe also reports that its input has ended. */
static bool only_input_ended(SioOutput *out, GIOCondition cond)
{
    return cond == G_IO_HUP && sio_chardev_is(out->chr, TYPE_CHARDEV_FD);
}

/*
 * A chardev's log file gets a copy of every write that the peer refuses. So
 * where there is one, we ask the peer first.
 */
static bool output_would_log_twice(SioOutput *out)
{
    GIOCondition ready;

    return sio_chardev_has_log(out->chr) &&
           !sio_chardev_is_recorded(out->chr) &&
           sio_chardev_poll(out->chr, WRITABLE_OR_GONE, &ready) &&
           (!ready || only_input_ended(out, ready));
}

static void output_consume(SioOutput *out, uint32_t count)
{
    out->used -= count;
    memmove(out->buffer, out->buffer + count, out->used);
}

/* Leaves in the buffer only what a stalled peer has refused. */
static void output_send(SioOutput *out)
{
    uint32_t limit = output_may_batch(out) ? SIO_OUTPUT_SIZE : 1;
    uint32_t done = 0;

    if (out->sending) {
        return;
    }
    out->sending = true;
    while (done < out->used && !output_would_log_twice(out)) {
        int n;

        errno = 0;
        n = qemu_chr_fe_write(out->chr, out->buffer + done,
                              (int)MIN(out->used - done, limit));
        if (n > 0) {
            done += n;
            out->exit_wait_expired = false;
        } else if (qemu_chr_fe_backend_connected(out->chr) &&
                   (n == 0 || errno == EAGAIN)) {
            break;
        } else {
            done = out->used;
        }
    }
    output_consume(out, done);
    out->sending = false;
}

static void output_notify_room(SioOutput *out)
{
    if (out->drained && sio_output_room(out)) {
        out->drained(out->opaque);
    }
}

static gboolean output_writable(void *unused, GIOCondition cond, void *opaque)
{
    SioOutput *out = opaque;

    out->watch = 0;
    if (sio_state_in_transit()) {
        return G_SOURCE_REMOVE;
    }
    if (only_input_ended(out, cond)) {
        /* Another watch would fire at once. */
        output_arm_timer(out);
        return G_SOURCE_REMOVE;
    }
    if ((cond & (G_IO_HUP | G_IO_ERR)) &&
        sio_chardev_is(out->chr, TYPE_CHARDEV_PTY)) {
        /* A pty that nobody holds open stays full, and would wake us again. */
        output_send(out);
        out->used = 0;
    }
    sio_output_flush(out);
    output_notify_room(out);
    return G_SOURCE_REMOVE;
}

bool sio_output_flush(SioOutput *out)
{
    if (out->used && !out->watch && !out->sending && !sio_state_in_transit()) {
        output_send(out);
        if (out->used) {
            out->watch = qemu_chr_fe_add_watch(out->chr, WRITABLE_OR_GONE,
                                               output_writable, out);
            if (!out->watch) {
                output_arm_timer(out);
            }
        }
    }
    return !out->used;
}

static void output_batch_ends(void *opaque)
{
    SioOutput *out = opaque;

    if (!sio_state_in_transit()) {
        sio_output_flush(out);
        output_notify_room(out);
    }
}

void sio_output_schedule(SioOutput *out)
{
    out->backend = out->chr->chr;
    if (!qemu_chr_fe_backend_connected(out->chr)) {
        out->used = 0;
    } else if (out->used == SIO_OUTPUT_SIZE || !output_may_batch(out)) {
        sio_output_flush(out);
    } else if (!out->watch) {
        output_arm_timer(out);
    }
}

/*
 * chardev-change keeps the old backend until its frontend has been told. What
 * the guest sent before the change goes there, unless that peer is stalled.
 */
static void output_follow_backend(SioOutput *out)
{
    Chardev *old = out->backend;

    out->backend = out->chr->chr;
    if (old && old != out->backend && out->used && !out->watch &&
        !sio_state_in_transit()) {
        int n = qemu_chr_write(old, out->buffer, (int)out->used, false);

        output_consume(out, MAX(n, 0));
    }
}

void sio_output_event(SioOutput *out, QEMUChrEvent event)
{
    output_follow_backend(out);

    /* A socket reports its end from inside a write, so only arm the timer. */
    if ((event == CHR_EVENT_OPENED || event == CHR_EVENT_CLOSED) &&
        out->watch) {
        output_unwatch(out);
        output_arm_timer(out);
    }
}

/* QEMU is about to end, so this is the only time that we wait for a peer. */
static void output_finish(SioOutput *out)
{
    int64_t end_ms = qemu_clock_get_ms(QEMU_CLOCK_REALTIME) + EXIT_WAIT_MS;

    /* A backend that exits inside our write still holds its lock. */
    if (sio_state_in_transit() || out->sending) {
        return;
    }
    while (out->used) {
        output_send(out);
        output_notify_room(out);
        if (out->exit_wait_expired ||
            qemu_clock_get_ms(QEMU_CLOCK_REALTIME) > end_ms) {
            out->exit_wait_expired = true;
            return;
        }
        if (out->used) {
            g_usleep(BATCH_MS * (SCALE_MS / SCALE_US));
        }
    }
}

static void output_shutdown(Notifier *notifier, void *data)
{
    output_finish(container_of(notifier, SioOutput, shutdown));
}

/* For exit() from a device, such as isa-debug-exit. */
static void output_exit(Notifier *notifier, void *data)
{
    SioOutput *out = container_of(notifier, SioOutput, exit);

    /* Timers and interrupt lines may be gone by now. */
    out->drained = NULL;
    output_finish(out);
}

static void output_run_state_changed(void *opaque, bool running, RunState state)
{
    SioOutput *out = opaque;

    if (running) {
        if (out->used) {
            output_arm_timer(out);
        }
    } else if (state == RUN_STATE_SHUTDOWN) {
        output_finish(out);
    } else if (out->used) {
        /* What a stalled peer refuses waits here, or migrates. */
        output_send(out);
        output_notify_room(out);
    }
}

void sio_output_init(SioOutput *out, CharBackend *chr,
                     void (*drained)(void *opaque), void *opaque)
{
    out->chr = chr;
    out->drained = drained;
    out->opaque = opaque;

    /* The guest cannot see this delay, and its clock may be standing still. */
    out->timer = timer_new_us(QEMU_CLOCK_REALTIME, output_batch_ends, out);
    out->run_state =
        qemu_add_vm_change_state_handler(output_run_state_changed, out);
    out->shutdown.notify = output_shutdown;
    qemu_register_shutdown_notifier(&out->shutdown);
    out->exit.notify = output_exit;
    qemu_add_exit_notifier(&out->exit);
}

void sio_output_destroy(SioOutput *out)
{
    if (!out->timer) {
        return;
    }
    sio_output_flush(out);
    output_unwatch(out);
    g_clear_pointer(&out->timer, timer_free);
    qemu_del_vm_change_state_handler(out->run_state);
    notifier_remove(&out->shutdown);
    qemu_remove_exit_notifier(&out->exit);
}

static int output_post_load(void *opaque, int version_id)
{
    SioOutput *out = opaque;

    if (out->used > SIO_OUTPUT_SIZE) {
        out->used = 0;
        return -EINVAL;
    }
    return 0;
}

const VMStateDescription sio_output_vmstate = {
    .name = "superio-output",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = output_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_BUFFER(buffer, SioOutput),
            VMSTATE_UINT32(used, SioOutput),
            VMSTATE_END_OF_LIST(),
        },
};
