/*
 * What the UART's files call in each other.
 *
 * The files are listed from the bottom up, and each calls only those before it,
 * and backend.c and lenient.c, which have headers of their own.
 *
 * A port access, and a call from the chip, the monitor or a backend, begins
 * with uart_catch_up() and ends with uart_update_outputs(). The code in between
 * only changes state and schedules events.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_INTERNAL_H
#define HW_SUPERIO_UART_INTERNAL_H

#include "lenient.h"
#include "state.h"

/* baud.c */

uint32_t sio_uart_tick_period(const SioUart *s);
unsigned sio_uart_nominal_baud(const SioUart *s);
bool sio_uart_divisor_is_zero(const SioUart *s);
int64_t sio_uart_ticks_ns(const SioUart *s, unsigned ticks);
int64_t sio_uart_character_ns(const SioUart *s);

/* In half duplex, the pause between sending and receiving. */
int64_t sio_uart_turnaround_ns(const SioUart *s);

/* Moves the scheduled events, after tick_period has changed. */
void sio_uart_rate_changed(SioUart *s, uint32_t old_period);

/* Stops the baud clock, or starts it after @wake_ns, as s->config asks. */
void sio_uart_clock_configure(SioUart *s, uint32_t wake_ns);
void sio_uart_start_clock(SioUart *s, int64_t when_ns);

/* misuse.c: each reports the rules of the datasheet that the guest breaks. */

void sio_uart_check_transmit(SioUart *s, uint8_t byte);
void sio_uart_check_receive(SioUart *s);
void sio_uart_check_fcr(SioUart *s, uint8_t value);
void sio_uart_check_lsr_write(SioUart *s, uint8_t value);
void sio_uart_check_unpowered_write(SioUart *s, hwaddr offset, uint8_t value);

/* After a change to the IER or MCR: schedules or cancels the check of OUT2. */
void sio_uart_watch_out2(SioUart *s);
void sio_uart_out2_event(SioUart *s);

/* pins.c */

#define UART_MODEM_POLL_NS (10 * SCALE_MS)
#define UART_MODEM_INPUTS 4

typedef struct UartModemInput {
    const char *name;        /* in the modem-lines property */
    uint8_t msr;             /* its bit in the MSR */
    uint8_t loopback_source; /* the MCR bit that it follows in loopback */
    int tiocm;               /* its CHR_TIOCM_* bit */
} UartModemInput;

extern const UartModemInput sio_uart_modem_inputs[UART_MODEM_INPUTS];

/* Gives the backends the present line settings, break, DTR and RTS. */
void sio_uart_update_backends(SioUart *s);

/* Reads CTS, DSR, RI and DCD into the MSR. */
void sio_uart_update_modem_inputs(SioUart *s);

/* receiver.c */

uint8_t sio_uart_rx_read(SioUart *s);
uint8_t sio_uart_rx_take_errors(SioUart *s);
void sio_uart_rx_write_lsr(SioUart *s, uint8_t lsr);
void sio_uart_rx_clear(SioUart *s);

/* After a change that may let the receiver go on. */
void sio_uart_rx_resume(SioUart *s);

/* From the main loop, when the backend may have input. */
void sio_uart_rx_input(SioUart *s);

/* Receives a character from our own transmitter. */
void sio_uart_rx_looped(SioUart *s, uint16_t character);

/* As @bits: a break that lasts for a whole character. */
#define UART_FULL_BREAK UINT_MAX
uint16_t sio_uart_break_character(const SioUart *s, unsigned bits);

bool sio_uart_may_overrun(SioUart *s, UartEvent retry);
void sio_uart_rx_event(SioUart *s, int64_t when_ns);
void sio_uart_timeout_event(SioUart *s);

/* transmitter.c */

void sio_uart_tx_write(SioUart *s, uint8_t byte);
void sio_uart_tx_clear(SioUart *s);

/* After a change that may let the transmitter go on. */
void sio_uart_tx_resume(SioUart *s);

void sio_uart_tx_update_break(SioUart *s);
void sio_uart_tx_event(SioUart *s, int64_t when_ns);
void sio_uart_thre_event(SioUart *s, int64_t when_ns);
void sio_uart_looped_break_event(SioUart *s);

/* settings.c */

/* Works out the derived fields of SioUart, and has no other effect. */
void sio_uart_decode_settings(SioUart *s);

/* After a change to the LCR, MCR, clock, configuration or a backend. */
void sio_uart_settings_changed(SioUart *s);

/* events.c */

void sio_uart_events_init(SioUart *s);
void sio_uart_run_events(SioUart *s);
void sio_uart_arm_timer(SioUart *s);

/* modem-lines.c, registers.c and vmstate.c, for uart.c */

void sio_uart_modem_lines_class_init(ObjectClass *klass);
void sio_uart_modem_lines_init(SioUart *s);
void sio_uart_modem_lines_destroy(SioUart *s);
extern const MemoryRegionOps sio_uart_ops;
extern const VMStateDescription sio_uart_vmstate;

static inline bool uart_irq_pin(SioUart *s)
{
    if (s->irq_driven) {
        return uart_interrupt(s) != UART_IIR_NONE;
    }
    return (s->ring_interrupts && (s->ier & R_IER_MODEM_MASK) &&
            (s->msr & UART_MSR_DELTA_OF(R_MSR_RI_MASK))) ||
           sio_uart_lenient_irq_pin(s);
}

/* Also called inside an access, where the line must fall before it rises. */
static inline void uart_update_irq(SioUart *s)
{
    sio_function_set_irq(&s->parent_obj, s->ier && uart_irq_pin(s));
}

/* Runs overdue events, so that a guest that polls need not wait for a timer. */
static inline void uart_catch_up(SioUart *s)
{
    if (unlikely(uart_real_time(s))) {
        sio_uart_run_events(s);
    }
}

/* Brings the interrupt pin and the timer into line with the state. */
static inline void uart_update_outputs(SioUart *s)
{
    uart_update_irq(s);
    if (unlikely(s->schedule_changed)) {
        sio_uart_arm_timer(s);
    }
}

#endif
