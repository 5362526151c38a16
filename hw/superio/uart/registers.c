/*
 * The UART's eight ports.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "internal.h"
#include "trace.h"

static bool uart_dlab(const SioUart *s)
{
    return unlikely(s->lcr & R_LCR_DLAB_MASK);
}

static uint8_t uart_read_iir(SioUart *s)
{
    uint8_t source = uart_interrupt(s);

    uart_lenient_polled(s);
    if (source == UART_IIR_THRE) {
        s->thre_pending = false;
    }
    return source | (uart_fifo_mode(s) ? R_IIR_FIFOS_MASK : 0);
}

static uint8_t uart_read_lsr(SioUart *s)
{
    uint8_t lsr = s->rx.count ? R_LSR_DR_MASK : 0;

    uart_lenient_lsr_read(s);
    if (uart_thre(s)) {
        lsr |= R_LSR_THRE_MASK;
        lsr |= s->tx_phase == UART_TX_IDLE ? R_LSR_TEMT_MASK : 0;
    }
    if (unlikely(s->lsr_errors)) {
        lsr |= sio_uart_rx_take_errors(s);
    }
    return lsr;
}

static uint8_t uart_read_msr(SioUart *s)
{
    uint8_t msr;

    /* Only a host port's lines can change without our being told. */
    if (s->wire.kind == UART_BACKEND_HOST_PORT) {
        sio_uart_update_modem_inputs(s);
    }
    msr = s->msr;
    s->msr &= UART_MSR_LINES;
    return msr;
}

static uint8_t uart_read_register(SioUart *s, hwaddr offset)
{
    switch (offset) {
    case A_DATA:
        return uart_dlab(s) ? extract16(s->divisor, 0, 8) : sio_uart_rx_read(s);
    case A_IER:
        return uart_dlab(s) ? extract16(s->divisor, 8, 8) : s->ier;
    case A_IIR:
        return uart_read_iir(s);
    case A_LCR:
        return s->lcr;
    case A_MCR:
        return s->mcr;
    case A_LSR:
        return uart_read_lsr(s);
    case A_MSR:
        return uart_read_msr(s);
    default:
        return s->scr;
    }
}

static void uart_write_divisor(SioUart *s, hwaddr offset, uint8_t value)
{
    uint32_t old_period = s->tick_period;

    s->divisor = deposit32(s->divisor, offset * 8, 8, value);
    sio_uart_decode_settings(s);
    sio_uart_rate_changed(s, old_period);
}

static void uart_write_ier(SioUart *s, uint8_t value)
{
    uint8_t changed = (s->ier ^ value) & UART_IER_BITS;

    s->ier ^= changed;
    /* Windows restarts its transmitter by clearing and setting this bit. */
    if (changed & value & R_IER_THRE_MASK) {
        s->thre_pending = uart_thre(s);
    }
    if (changed & value & R_IER_DATA_MASK) {
        sio_uart_rx_resume(s);
    }
    if (changed & R_IER_MODEM_MASK) {
        sio_uart_update_modem_inputs(s);
    }
    sio_uart_watch_out2(s);
    sio_uart_lenient_enables_changed(s, changed & value);
}

static void uart_write_fcr(SioUart *s, uint8_t value)
{
    bool mode_changes = (s->fcr ^ value) & R_FCR_ENABLE_MASK;
    uint8_t old = s->fcr;

    if (!(value & R_FCR_ENABLE_MASK)) {
        uint8_t effective = sio_uart_lenient_fifo_resets(s, value);

        sio_uart_check_fcr(s, value & ~effective);
        value = effective;
    }
    s->fcr = value & UART_FCR_BITS;
    if (s->fcr != old) {
        trace_superio_uart_fifo(s->parent_obj.name, uart_fifo_mode(s),
                                uart_trigger_level(s));
    }

    if (mode_changes || (value & R_FCR_RX_RESET_MASK)) {
        sio_uart_rx_clear(s);
    }
    if (mode_changes || (value & R_FCR_TX_RESET_MASK)) {
        sio_uart_tx_clear(s);
    }
    /* FDC37C669, FIFO Interrupt Mode Operation: THRE interrupts at once. */
    s->thre_pending |= mode_changes;
    sio_uart_rx_resume(s);
}

static void uart_write_lsr(SioUart *s, uint8_t value)
{
    if (sio_uart_lenient_ignores_lsr_write(s)) {
        return;
    }
    sio_uart_check_lsr_write(s, value);
    if (s->variant->lsr_writable) {
        sio_uart_rx_write_lsr(s, value);
    }
}

static void uart_write_register(SioUart *s, hwaddr offset, uint8_t value)
{
    if (offset <= A_IER && uart_dlab(s)) {
        uart_write_divisor(s, offset, value);
        return;
    }

    switch (offset) {
    case A_DATA:
        sio_uart_tx_write(s, value);
        break;
    case A_IER:
        uart_write_ier(s, value);
        break;
    case A_FCR:
        uart_write_fcr(s, value);
        break;
    case A_LCR:
        s->lcr = value;
        s->lcr_written = true;
        sio_uart_settings_changed(s);
        break;
    case A_MCR:
        s->mcr = value & UART_MCR_BITS;
        sio_uart_settings_changed(s);
        sio_uart_lenient_enables_changed(s, 0);
        break;
    case A_LSR:
        uart_write_lsr(s, value);
        break;
    case A_SCR:
        s->scr = value;
        break;
    default:
        break;
    }
}

static uint64_t uart_read(void *opaque, hwaddr offset, unsigned size)
{
    SioUart *s = opaque;
    uint8_t value = 0xff;

    if (likely(s->registers_respond)) {
        uart_catch_up(s);
        value = uart_read_register(s, offset);
        uart_update_outputs(s);
    }
    trace_superio_uart_read(s->parent_obj.name, offset, value);
    return value;
}

static void uart_write(void *opaque, hwaddr offset, uint64_t value,
                       unsigned size)
{
    SioUart *s = opaque;

    trace_superio_uart_write(s->parent_obj.name, offset, value);
    if (likely(s->registers_respond)) {
        uart_catch_up(s);
        uart_write_register(s, offset, value);
        uart_update_outputs(s);
    } else {
        sio_uart_check_unpowered_write(s, offset, value);
    }
}

const MemoryRegionOps sio_uart_ops = {
    .read = uart_read,
    .write = uart_write,
    .impl.min_access_size = 1,
    .impl.max_access_size = 1,
    .endianness = DEVICE_LITTLE_ENDIAN,
};
