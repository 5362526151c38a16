/*
 * A UART's backend: a character device, with a buffer in each direction.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/chardev.h"
#include "backend.h"

/* We cannot refuse a break, so the ring buffer keeps some room for them. */
#define STREAM_CAPACITY (UART_BACKEND_RING_SIZE - 16)

/* A mouse merges the motion that we leave unread, so read little ahead. */
#define MOUSE_CAPACITY 4

#define OUTPUTS_UNKNOWN (-1)

static void backend_push(UartBackend *backend, uint16_t item)
{
    if (backend->count < UART_BACKEND_RING_SIZE) {
        backend->ring[(backend->head + backend->count++) %
                      UART_BACKEND_RING_SIZE] = item;
    }
}

/*
 * Some chardevs deliver input from inside our calls, and none expects to be
 * called from inside its own delivery.
 */
static void backend_announce_input(UartBackend *backend)
{
    if (!backend->in_chardev_call) {
        backend->in_chardev_call = true;
        backend->ops->input(backend->opaque);
        backend->in_chardev_call = false;
    }
}

void sio_uart_backend_want_input(UartBackend *backend)
{
    if (!backend->in_chardev_call) {
        backend->in_chardev_call = true;
        qemu_chr_fe_accept_input(&backend->chr);
        backend->in_chardev_call = false;
    }
}

static int backend_can_read(void *opaque)
{
    UartBackend *backend = opaque;

    if (backend->discard_input) {
        return STREAM_CAPACITY;
    }
    /* What we read now would not be part of the migrated state. */
    if (sio_state_in_transit()) {
        return 0;
    }
    /* Wait until it is half empty: topping up byte by byte would be slow. */
    return backend->count > backend->read_ahead / 2 ?
               0 :
               backend->read_ahead - backend->count;
}

static void backend_read(void *opaque, const uint8_t *data, int size)
{
    UartBackend *backend = opaque;

    if (backend->wakeup) {
        qemu_system_wakeup_request(QEMU_WAKEUP_REASON_OTHER, NULL);
    }
    if (!backend->discard_input) {
        for (int i = 0; i < size; i++) {
            backend_push(backend, data[i]);
        }
        backend_announce_input(backend);
    }
}

void sio_uart_backend_add_break(UartBackend *backend)
{
    if (!backend->discard_input) {
        backend_push(backend, UART_BACKEND_BREAK);
        backend_announce_input(backend);
    }
}

static void backend_event(void *opaque, QEMUChrEvent event)
{
    UartBackend *backend = opaque;

    sio_output_event(&backend->out, event);
    if (event == CHR_EVENT_BREAK) {
        sio_uart_backend_add_break(backend);
    }
}

static void backend_ioctl(UartBackend *backend, int request, void *arg)
{
    if (!backend->loading_state) {
        sio_output_flush(&backend->out);
    }
    qemu_chr_fe_ioctl(&backend->chr, request, arg);
}

void sio_uart_backend_set_params(UartBackend *backend,
                                 QEMUSerialSetParams *params)
{
    /* QEMU's tablet discards its unsent output when the speed changes. */
    if (backend->params.speed != params->speed && !backend->loading_state &&
        sio_chardev_is(&backend->chr, "chardev-wctablet")) {
        backend->count = 0;
    }
    if (memcmp(&backend->params, params, sizeof(*params))) {
        backend->params = *params;
        backend_ioctl(backend, CHR_IOCTL_SERIAL_SET_PARAMS, params);
    }
}

void sio_uart_backend_set_break(UartBackend *backend, bool break_on)
{
    int enable = break_on;

    if (backend->break_on != break_on) {
        backend->break_on = break_on;
        backend_ioctl(backend, CHR_IOCTL_SERIAL_SET_BREAK, &enable);
    }
}

void sio_uart_backend_set_outputs(UartBackend *backend, int lines)
{
    if (backend->modem_outputs == lines) {
        return;
    }
    backend->modem_outputs = lines;
    if (backend->kind == UART_BACKEND_MOUSE && !lines) {
        /* A mouse that loses power would not have sent what we read ahead. */
        backend->count = 0;
    }
    if (backend->kind == UART_BACKEND_HOST_PORT ||
        backend->kind == UART_BACKEND_MOUSE) {
        backend_ioctl(backend, CHR_IOCTL_SERIAL_SET_TIOCM, &lines);
    }
}

int sio_uart_backend_inputs(UartBackend *backend)
{
    int lines = 0;

    if (backend->kind == UART_BACKEND_STREAM) {
        return CHR_TIOCM_CTS | CHR_TIOCM_DSR | CHR_TIOCM_CAR;
    }
    qemu_chr_fe_ioctl(&backend->chr, CHR_IOCTL_SERIAL_GET_TIOCM, &lines);
    return lines;
}

static UartBackendKind backend_probe(UartBackend *backend)
{
    int lines;

    if (!qemu_chr_fe_backend_connected(&backend->chr)) {
        return UART_BACKEND_NONE;
    }
    if (qemu_chr_fe_ioctl(&backend->chr, CHR_IOCTL_SERIAL_GET_TIOCM, &lines)) {
        return UART_BACKEND_STREAM;
    }
    if (sio_chardev_is(&backend->chr, TYPE_CHARDEV_SERIAL)) {
        return UART_BACKEND_HOST_PORT;
    }
    return UART_BACKEND_MOUSE;
}

/* Also the hook for chardev-change. */
static int backend_connect(void *opaque)
{
    UartBackend *backend = opaque;

    backend->kind = backend_probe(backend);
    backend->read_ahead =
        backend->kind == UART_BACKEND_MOUSE ? MOUSE_CAPACITY : STREAM_CAPACITY;
    backend->params = (QEMUSerialSetParams){};
    backend->modem_outputs = OUTPUTS_UNKNOWN;
    backend->break_on = false;

    sio_output_event(&backend->out, CHR_EVENT_CLOSED);
    qemu_chr_fe_set_handlers(&backend->chr, backend_can_read, backend_read,
                             backend_event, backend_connect, backend, NULL,
                             true);
    backend->ops->changed(backend->opaque);
    return 0;
}

bool sio_uart_backend_attach(UartBackend *backend, Chardev *chr, Error **errp)
{
    if (!qemu_chr_fe_init(&backend->chr, chr, errp)) {
        return false;
    }
    backend_connect(backend);
    return true;
}

static void backend_run_state_changed(void *opaque, bool running,
                                      RunState state)
{
    UartBackend *backend = opaque;

    if (running) {
        sio_uart_backend_want_input(backend);
        backend_announce_input(backend);
    }
}

void sio_uart_backend_init(UartBackend *backend, const UartBackendOps *ops,
                           void *opaque)
{
    backend->ops = ops;
    backend->opaque = opaque;
    backend->read_ahead = STREAM_CAPACITY;
    backend->run_state =
        qemu_add_vm_change_state_handler(backend_run_state_changed, backend);
    sio_output_init(&backend->out, &backend->chr, ops->drained, opaque);
}

void sio_uart_backend_destroy(UartBackend *backend)
{
    qemu_del_vm_change_state_handler(backend->run_state);
    sio_output_destroy(&backend->out);
    qemu_chr_fe_deinit(&backend->chr, false);
}

static int backend_post_load(void *opaque, int version_id)
{
    UartBackend *backend = opaque;

    if (backend->head >= UART_BACKEND_RING_SIZE ||
        backend->count > UART_BACKEND_RING_SIZE) {
        backend->head = 0;
        backend->count = 0;
        return -EINVAL;
    }
    return 0;
}

const VMStateDescription sio_uart_backend_vmstate = {
    .name = "superio-uart-link",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = backend_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_OUTPUT(out, UartBackend),
            VMSTATE_UINT16_ARRAY(ring, UartBackend, UART_BACKEND_RING_SIZE),
            VMSTATE_UINT32(head, UartBackend),
            VMSTATE_UINT32(count, UartBackend),
            VMSTATE_END_OF_LIST(),
        },
};
