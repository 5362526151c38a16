/*
 * What a UART's pins lead to: a character device, with a buffer each way.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "link.h"

/* A break cannot be refused, so some of the ring is kept free for them. */
#define STREAM_CAPACITY (UART_LINK_RING_SIZE - 16)

/* A mouse drops stale motion by itself, if we leave it there. */
#define ACCESSORY_CAPACITY 4

#define OUTPUTS_UNKNOWN (-1)

static void link_push(UartLink *link, uint16_t item)
{
    if (link->count < UART_LINK_RING_SIZE) {
        link->ring[(link->head + link->count++) % UART_LINK_RING_SIZE] = item;
    }
}

/*
 * Some backends deliver input from inside our calls, and none expects to be
 * called from inside its own delivery.
 */
static void link_announce_input(UartLink *link)
{
    if (!link->busy) {
        link->busy = true;
        link->ops->input(link->opaque);
        link->busy = false;
    }
}

void sio_uart_link_want_input(UartLink *link)
{
    if (!link->busy) {
        link->busy = true;
        qemu_chr_fe_accept_input(&link->chr);
        link->busy = false;
    }
}

static int link_can_read(void *opaque)
{
    UartLink *link = opaque;

    if (link->discard) {
        return STREAM_CAPACITY;
    }
    /* What we read now would not be part of the migrated state. */
    if (sio_backends_held()) {
        return 0;
    }
    /* To top up a full ring byte by byte would keep the main loop spinning. */
    return link->count > link->capacity / 2 ? 0 : link->capacity - link->count;
}

static void link_read(void *opaque, const uint8_t *data, int size)
{
    UartLink *link = opaque;

    if (link->wakeup) {
        qemu_system_wakeup_request(QEMU_WAKEUP_REASON_OTHER, NULL);
    }
    if (!link->discard) {
        for (int i = 0; i < size; i++) {
            link_push(link, data[i]);
        }
        link_announce_input(link);
    }
}

void sio_uart_link_add_break(UartLink *link)
{
    if (!link->discard) {
        link_push(link, UART_LINK_BREAK);
        link_announce_input(link);
    }
}

static void link_event(void *opaque, QEMUChrEvent event)
{
    UartLink *link = opaque;

    sio_output_event(&link->out, event);
    if (event == CHR_EVENT_BREAK) {
        sio_uart_link_add_break(link);
    }
}

static void link_ioctl(UartLink *link, int request, void *arg)
{
    if (!link->restoring) {
        sio_output_flush(&link->out);
    }
    qemu_chr_fe_ioctl(&link->chr, request, arg);
}

void sio_uart_link_set_params(UartLink *link, QEMUSerialSetParams *params)
{
    if (memcmp(&link->params, params, sizeof(*params))) {
        link->params = *params;
        link_ioctl(link, CHR_IOCTL_SERIAL_SET_PARAMS, params);
    }
}

void sio_uart_link_set_break(UartLink *link, bool spacing)
{
    int enable = spacing;

    if (link->spacing != spacing) {
        link->spacing = spacing;
        link_ioctl(link, CHR_IOCTL_SERIAL_SET_BREAK, &enable);
    }
}

void sio_uart_link_set_outputs(UartLink *link, int lines)
{
    if (link->outputs == lines) {
        return;
    }
    link->outputs = lines;
    if (link->kind == UART_LINK_ACCESSORY && !lines) {
        /* Without power it never gets to send what we had read ahead. */
        link->count = 0;
    }
    if (link->kind >= UART_LINK_HOST_PORT) {
        link_ioctl(link, CHR_IOCTL_SERIAL_SET_TIOCM, &lines);
    }
}

int sio_uart_link_inputs(UartLink *link)
{
    int lines = 0;

    if (link->kind == UART_LINK_STREAM) {
        return CHR_TIOCM_CTS | CHR_TIOCM_DSR | CHR_TIOCM_CAR;
    }
    qemu_chr_fe_ioctl(&link->chr, CHR_IOCTL_SERIAL_GET_TIOCM, &lines);
    return lines;
}

static UartLinkKind link_probe(UartLink *link)
{
    int lines;

    if (!qemu_chr_fe_backend_connected(&link->chr)) {
        return UART_LINK_NOTHING;
    }
    if (qemu_chr_fe_ioctl(&link->chr, CHR_IOCTL_SERIAL_GET_TIOCM, &lines)) {
        return UART_LINK_STREAM;
    }
    if (object_dynamic_cast(OBJECT(link->chr.chr), TYPE_CHARDEV_SERIAL)) {
        return UART_LINK_HOST_PORT;
    }
    return UART_LINK_ACCESSORY;
}

/* Also the hook for chardev-change. */
static int link_connect(void *opaque)
{
    UartLink *link = opaque;

    link->kind = link_probe(link);
    link->capacity = link->kind == UART_LINK_ACCESSORY ? ACCESSORY_CAPACITY :
                                                         STREAM_CAPACITY;
    link->params = (QEMUSerialSetParams){};
    link->outputs = OUTPUTS_UNKNOWN;
    link->spacing = false;

    sio_output_event(&link->out, CHR_EVENT_CLOSED);
    qemu_chr_fe_set_handlers(&link->chr, link_can_read, link_read, link_event,
                             link_connect, link, NULL, true);
    link->ops->changed(link->opaque);
    return 0;
}

bool sio_uart_link_attach(UartLink *link, Chardev *chr, Error **errp)
{
    if (!qemu_chr_fe_init(&link->chr, chr, errp)) {
        return false;
    }
    link_connect(link);
    return true;
}

static void link_run_state_changed(void *opaque, bool running, RunState state)
{
    UartLink *link = opaque;

    if (running) {
        sio_uart_link_want_input(link);
        link_announce_input(link);
    }
}

void sio_uart_link_init(UartLink *link, const UartLinkOps *ops, void *opaque)
{
    link->ops = ops;
    link->opaque = opaque;
    link->capacity = STREAM_CAPACITY;
    link->run_state =
        qemu_add_vm_change_state_handler(link_run_state_changed, link);
    sio_output_init(&link->out, &link->chr, ops->drained, opaque);
}

void sio_uart_link_destroy(UartLink *link)
{
    qemu_del_vm_change_state_handler(link->run_state);
    sio_output_destroy(&link->out);
    qemu_chr_fe_deinit(&link->chr, false);
}

static int link_post_load(void *opaque, int version_id)
{
    UartLink *link = opaque;

    if (link->head >= UART_LINK_RING_SIZE ||
        link->count > UART_LINK_RING_SIZE) {
        link->head = 0;
        link->count = 0;
        return -EINVAL;
    }
    return 0;
}

const VMStateDescription sio_uart_link_vmstate = {
    .name = "superio-uart-link",
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = link_post_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_OUTPUT(out, UartLink),
            VMSTATE_UINT16_ARRAY(ring, UartLink, UART_LINK_RING_SIZE),
            VMSTATE_UINT32(head, UartLink),
            VMSTATE_UINT32(count, UartLink),
            VMSTATE_END_OF_LIST(),
        },
};
