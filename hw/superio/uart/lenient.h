/*
 * The UART's hooks for lenient=on. Each leaves the UART as the datasheet has it
 * while the option is off.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_LENIENT_H
#define HW_SUPERIO_UART_LENIENT_H

#include "hw/superio/lenient.h"
#include "state.h"

void sio_uart_lenient_init(SioUart *s);
void sio_uart_lenient_destroy(SioUart *s);
void sio_uart_lenient_reset(SioUart *s);

/* After a write to the IER, which set the bits in @enabled, or to the MCR. */
void sio_uart_lenient_enables_changed(SioUart *s, uint8_t enabled);

/* The interrupt's level while OUT2, loopback or power-down cuts off its pin. */
bool sio_uart_lenient_irq_pin(SioUart *s);

/* Does the write to the LSR do nothing? */
bool sio_uart_lenient_ignores_lsr_write(SioUart *s);

/* The bits that take effect when @value, with bit 0 clear, goes to the FCR. */
uint8_t sio_uart_lenient_fifo_resets(SioUart *s, uint8_t value);

/* What a read of the RBR gives when no character is waiting. */
uint8_t sio_uart_lenient_empty_rbr(SioUart *s);

/* What a divisor of 0 divides by. */
uint32_t sio_uart_lenient_zero_divisor(const SioUart *s);

/* Is a character sent although the LCR asks for a break? */
bool sio_uart_lenient_sends_in_break(SioUart *s);

/* For the inline functions below alone. */
void sio_uart_lenient_note_poll(SioUart *s);
void sio_uart_lenient_note_received(SioUart *s, uint8_t byte);
bool sio_uart_lenient_note_written(SioUart *s, uint8_t byte);

/* The guest reads the IIR, or takes a character from the RBR. */
static inline void uart_lenient_polled(SioUart *s)
{
    if (unlikely(s->lenient.awaited_interrupts)) {
        sio_uart_lenient_note_poll(s);
    }
}

/* The guest reads the LSR, and so does not wait for a THRE interrupt. */
static inline void uart_lenient_lsr_read(SioUart *s)
{
    s->lenient.awaited_interrupts &= ~R_IER_THRE_MASK;
}

/* @byte comes from the backend. */
static inline void uart_lenient_received(SioUart *s, uint8_t byte)
{
    if (unlikely(sio_lenient(&s->parent_obj))) {
        sio_uart_lenient_note_received(s, byte);
    }
}

/*
 * The guest writes @byte to the THR. Returns true if the character in the shift
 * register must end now, to make room.
 */
static inline bool uart_lenient_written(SioUart *s, uint8_t byte)
{
    return unlikely(sio_lenient(&s->parent_obj) || !s->tx_immediate ||
                    (byte & ~s->data_mask)) &&
           sio_uart_lenient_note_written(s, byte);
}

#endif
