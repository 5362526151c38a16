/*
 * Saving and loading the UART.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/vmstate-names.h"
#include "internal.h"

/* 73 years: sums of a few such times cannot overflow. */
#define MAX_TIME_NS (INT64_MAX / 4)

static bool time_valid(int64_t ns)
{
    return ns >= 0 && ns <= MAX_TIME_NS;
}

static bool fifo_valid(const SioUart *s, const UartFifo *fifo)
{
    return fifo->head < UART_FIFO_SIZE &&
           fifo->count <= (uart_fifo_mode(s) ? UART_FIFO_SIZE : 1);
}

static bool uart_times_valid(const SioUart *s)
{
    for (UartEvent e = 0; e < UART_EVENTS; e++) {
        if (uart_is_scheduled(s, e) && !time_valid(s->due_ns[e])) {
            return false;
        }
    }
    return (uart_clock_runs(s) || time_valid(s->clock_stopped_ns)) &&
           time_valid(s->rx_end_ns) && time_valid(s->rx_last_ns) &&
           time_valid(s->rx_allowed_ns) && time_valid(s->tx_allowed_ns);
}

static bool uart_registers_valid(const SioUart *s)
{
    return !(s->ier & ~UART_IER_BITS) && !(s->mcr & ~UART_MCR_BITS) &&
           !(s->fcr & ~(uart_fifo_mode(s) ? UART_FCR_BITS : 0)) &&
           !(s->lsr_errors & ~(UART_LSR_ERRORS | R_LSR_FIFO_ERROR_MASK)) &&
           (s->modem_lines == UART_MODEM_LINES_AUTO ||
            !(s->modem_lines & ~UART_MSR_LINES));
}

/* The monitor can resume a machine after a failed loadvm, so leave it sane. */
static void uart_discard_state(SioUart *s)
{
    s->tx = s->rx = (UartFifo){ 0 };
    s->modem_lines = UART_MODEM_LINES_AUTO;
    s->rx_end_ns = s->rx_last_ns = 0;
    if (!uart_clock_runs(s)) {
        s->clock_stopped_ns = 0;
    }
    sio_function_reset(&s->parent_obj);
}

static int uart_post_load(void *opaque, int version_id)
{
    SioUart *s = opaque;
    uint32_t waiting = s->wire.count;

    if (!uart_registers_valid(s) || !fifo_valid(s, &s->tx) ||
        !fifo_valid(s, &s->rx) || s->tx_phase > UART_TX_SHIFTING ||
        !uart_times_valid(s)) {
        uart_discard_state(s);
        return -EINVAL;
    }

    /*
     * Give our settings to this QEMU's backends. A mouse sends its ID when DTR
     * rises, which we discard: the guest had it before the state was saved.
     */
    sio_uart_decode_settings(s);
    s->wire.discard_input = true;
    s->wire.loading_state = s->infrared.loading_state = true;
    sio_uart_update_backends(s);
    s->wire.loading_state = s->infrared.loading_state = false;
    s->wire.count = waiting;

    sio_uart_decode_settings(s);
    sio_uart_arm_timer(s);
    return 0;
}

static const VMStateDescription uart_fifo_vmstate = {
    .name = "superio-uart-fifo",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_UINT16_ARRAY(slot, UartFifo, UART_FIFO_SIZE),
            VMSTATE_UINT8(head, UartFifo),
            VMSTATE_UINT8(count, UartFifo),
            VMSTATE_END_OF_LIST(),
        },
};

const VMStateDescription sio_uart_vmstate = {
    .name = TYPE_SIO_UART,
    .version_id = 1,
    .minimum_version_id = 1,
    .post_load = uart_post_load,
    .fields =
        (const VMStateField[]){
            /*
             * The parts that check themselves come first. If one fails, the
             * fields that only uart_post_load() checks are not loaded yet.
             */
            VMSTATE_SIO_FUNCTION(SioUart),
            VMSTATE_SIO_FAULTS(faults, SioUart),
            VMSTATE_STRUCT(wire, SioUart, 1, sio_uart_backend_vmstate,
                           UartBackend),
            VMSTATE_STRUCT(infrared, SioUart, 1, sio_uart_backend_vmstate,
                           UartBackend),

            VMSTATE_UINT8(rbr, SioUart),
            VMSTATE_UINT8(ier, SioUart),
            VMSTATE_UINT8(fcr, SioUart),
            VMSTATE_UINT8(lcr, SioUart),
            VMSTATE_UINT8(mcr, SioUart),
            VMSTATE_UINT8(lsr_errors, SioUart),
            VMSTATE_UINT8(msr, SioUart),
            VMSTATE_UINT8(scr, SioUart),
            VMSTATE_UINT16(divisor, SioUart),
            VMSTATE_BOOL(lcr_written, SioUart),

            VMSTATE_STRUCT(tx, SioUart, 1, uart_fifo_vmstate, UartFifo),
            VMSTATE_UINT8(tx_phase, SioUart),
            VMSTATE_UINT8(tsr, SioUart),
            VMSTATE_SIO_BOOL_AS("tx_spoiled", tx_corrupted, SioUart),
            VMSTATE_SIO_BOOL_AS("tx_held_two", tx_fifo_had_two, SioUart),
            VMSTATE_BOOL(thre_pending, SioUart),
            VMSTATE_SIO_BOOL_AS("loop_spacing", looped_break, SioUart),

            VMSTATE_STRUCT(rx, SioUart, 1, uart_fifo_vmstate, UartFifo),
            VMSTATE_SIO_BOOL_AS("rx_spoiled", rx_corrupted, SioUart),
            VMSTATE_SIO_BOOL_AS("rx_was_read", rx_read_at_trigger, SioUart),
            VMSTATE_BOOL(rx_break_injected, SioUart),
            VMSTATE_BOOL(timeout_pending, SioUart),
            VMSTATE_INT64(rx_end_ns, SioUart),
            VMSTATE_INT64(rx_last_ns, SioUart),
            VMSTATE_INT64(rx_allowed_ns, SioUart),
            VMSTATE_INT64(tx_allowed_ns, SioUart),

            VMSTATE_UINT8(modem_lines, SioUart),
            VMSTATE_BOOL(ringing, SioUart),
            VMSTATE_BOOL(out2_reported, SioUart),
            VMSTATE_INT64_ARRAY(due_ns, SioUart, UART_EVENTS),
            VMSTATE_SIO_INT64_AS("stopped_ns", clock_stopped_ns, SioUart),
            VMSTATE_END_OF_LIST(),
        },
};
