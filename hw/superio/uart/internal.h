/*
 * The UART's state, and what its parts ask of each other.
 *
 * Every way in (a port access, the timer, a backend, the chip) is bracketed by
 * sio_uart_enter() and sio_uart_leave(). In between, the parts only change
 * state; the interrupt line and the timer follow from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_INTERNAL_H
#define HW_SUPERIO_UART_INTERNAL_H

#include "hw/superio/busy-host.h"
#include "hw/superio/fault.h"
#include "hw/superio/uart.h"
#include "link.h"
#include "registers.h"

#define UART_FIFO_SIZE 16
#define UART_TICKS_PER_BIT 16
#define UART_NEVER INT64_MAX

/* Where a chip's datasheet states each rule that a guest can break. */
typedef struct UartSections {
    const char *out2;
    const char *transmitter_full;
    const char *fifo_control;
    const char *lsr_write;    /* NULL if it is allowed */
    const char *zero_divisor; /* NULL if it is allowed */
    const char *power;
    const char *infrared_rate; /* NULL if no limit is given */
} UartSections;

struct SioUartVariant {
    uint32_t zero_divisor; /* what a divisor of 0 divides by */
    unsigned start_ticks;  /* from a write to the start bit, when idle */
    bool delays_lone_thre; /* after a byte that was alone in the FIFO */
    bool irq_in_loopback;
    bool lsr_writable;

    /* What goes on working while the UART is powered down. */
    bool unpowered_registers;
    bool unpowered_irq;
    bool unpowered_modem_pins;
    bool unpowered_ring; /* RI and its interrupt, if nothing else */

    bool infrared_fixes_modem_inputs;
    bool transmitter_yields;  /* to the receiver, in half duplex */
    unsigned turnaround_bits; /* 0 if the chip configures a time */

    UartSections sections;
};

/* Characters, each with its errors. See UART_ERRORS(). */
typedef struct UartFifo {
    uint16_t slot[UART_FIFO_SIZE];
    uint8_t head;
    uint8_t count;
} UartFifo;

typedef enum UartEvent {
    /* These count ticks of the baud clock, and stand still with it. */
    UART_EVENT_TRANSMIT,
    UART_EVENT_THRE,
    UART_EVENT_TIMEOUT,
    UART_EVENT_LOOPED_BREAK,
    UART_CLOCKED_EVENTS,

    UART_EVENT_ARRIVAL = UART_CLOCKED_EVENTS,
    UART_EVENT_CLOCK_STARTS,
    UART_EVENT_MODEM_POLL,
    UART_EVENT_OUT2_CHECK,
    UART_EVENTS,
} UartEvent;

typedef enum UartTxPhase {
    UART_TX_IDLE,
    UART_TX_STARTING,
    UART_TX_SHIFTING, /* with no event due: waiting for a stalled peer */
} UartTxPhase;

typedef enum UartFault {
    UART_FAULT_PARITY,
    UART_FAULT_FRAMING,
    UART_FAULT_OVERRUN,
    UART_FAULT_BREAK,
} UartFault;

/* What lenient.c has seen the guest do. */
typedef struct UartLenient {
    uint8_t awaited_interrupts; /* IER bits that were set with OUT2 clear */
    unsigned polls;             /* IIR and RBR reads while some were awaited */
    QEMUTimer *unserved_timer;  /* runs while one of them is pending */
    bool has_transmitted;
    unsigned damaged_characters;
} UartLenient;

/* Not a possible set of MSR bits. */
#define UART_MODEM_LINES_AUTO 0x01

struct SioUart {
    SioFunction parent_obj;

    const SioUartVariant *variant;
    SioUartConfig config;
    SioFaults faults;
    MemoryRegion ports;
    qemu_irq ring;
    QEMUTimer *timer;
    QEMUBH *refill_bh;
    QEMUTimer *sleep_poll;
    Notifier suspend;
    UartLink wire;
    UartLink infrared;

    uint8_t rbr;
    uint8_t ier;
    uint8_t fcr;
    uint8_t lcr;
    uint8_t mcr;
    uint8_t lsr_errors;
    uint8_t msr;
    uint8_t scr;
    uint16_t divisor;
    bool lcr_written;

    UartFifo tx;
    uint8_t tx_phase;
    uint8_t tsr;
    bool tx_spoiled;  /* a break has covered part of this character */
    bool tx_held_two; /* since the FIFO was last empty */
    bool thre_pending;
    bool loop_spacing;

    UartFifo rx;
    bool rx_spoiled; /* the receiver missed part of this character */
    bool rx_was_read;
    bool rx_break_injected;
    bool timeout_pending;
    int64_t rx_end_ns;  /* when this character ends, on a punctual host */
    int64_t rx_last_ns; /* when the last one really entered the FIFO */

    /* In half duplex, when each direction may next be used. */
    int64_t rx_allowed_ns;
    int64_t tx_allowed_ns;

    uint8_t modem_lines; /* MSR bits that the user has chosen */
    bool ringing;
    bool out2_reported;

    int64_t due_ns[UART_EVENTS];
    int64_t stopped_ns; /* UART_NEVER while the baud clock runs */

    /* Derived by sio_uart_derive(). */
    UartLink *link;       /* where the data pins lead, if anywhere */
    uint32_t tick_period; /* in twelfths of a nanosecond */
    uint8_t link_mask;    /* the bits of a byte that cross the link */
    bool answers;
    bool irq_driven;
    bool ring_interrupts; /* even while the pin is not driven */
    bool listening;       /* to the link */
    bool direct;          /* a written byte can go straight to the link */

    /* About this host, and so not migrated. */
    bool due_changed;
    uint64_t traced_line;
    int64_t tx_end_ns;    /* when the last character should have ended */
    int64_t thre_late_ns; /* how late the guest was told of the last THRE */
    SioAllowance overrun_allowance;
    UartLenient lenient;
};

/* clock.c */
void sio_uart_clock_init(SioUart *s);
void sio_uart_clock_configure(SioUart *s, uint32_t wake_ns);
void sio_uart_rate_changed(SioUart *s, uint32_t old_period);
void sio_uart_run_events(SioUart *s);
void sio_uart_arm_timer(SioUart *s);
uint32_t sio_uart_tick_period(const SioUart *s);
unsigned sio_uart_nominal_baud(const SioUart *s);
bool sio_uart_divisor_is_zero(const SioUart *s);
int64_t sio_uart_ticks_ns(const SioUart *s, unsigned ticks);
int64_t sio_uart_character_ns(const SioUart *s);
int64_t sio_uart_turnaround_ns(const SioUart *s);
bool sio_uart_may_overrun(SioUart *s, UartEvent retry);

/* vmstate.c */
extern const VMStateDescription sio_uart_vmstate;

/* uart.c */
void sio_uart_derive(SioUart *s);
void sio_uart_settings_changed(SioUart *s);

/* registers.c */
extern const MemoryRegionOps sio_uart_ops;

/* transmitter.c */
void sio_uart_tx_write(SioUart *s, uint8_t byte);
void sio_uart_tx_clear(SioUart *s);
void sio_uart_tx_resume(SioUart *s);
void sio_uart_tx_update_break(SioUart *s);
void sio_uart_tx_event(SioUart *s, int64_t when_ns);
void sio_uart_thre_event(SioUart *s, int64_t when_ns);
void sio_uart_looped_break_event(SioUart *s, int64_t when_ns);

/* receiver.c */
uint8_t sio_uart_rx_read(SioUart *s);
uint8_t sio_uart_rx_take_errors(SioUart *s);
void sio_uart_rx_force_status(SioUart *s, uint8_t lsr);
void sio_uart_rx_clear(SioUart *s);
void sio_uart_rx_resume(SioUart *s);
void sio_uart_rx_input(SioUart *s);
void sio_uart_rx_looped(SioUart *s, uint16_t character);
uint16_t sio_uart_spacing_character(const SioUart *s, unsigned bits);
void sio_uart_arrival_event(SioUart *s, int64_t when_ns);
void sio_uart_timeout_event(SioUart *s, int64_t when_ns);

/* pins.c */
void sio_uart_pins_class_init(ObjectClass *klass);
void sio_uart_pins_init(SioUart *s);
void sio_uart_pins_destroy(SioUart *s);
void sio_uart_drive_pins(SioUart *s);
void sio_uart_sense_pins(SioUart *s);
void sio_uart_modem_poll_event(SioUart *s, int64_t when_ns);

/* lenient.c: the pin's level while OUT2 or loopback disconnects it. */
bool sio_uart_lenient_irq_pin(SioUart *s);

/* misuse.c */
void sio_uart_check_transmit(SioUart *s, uint8_t byte);
void sio_uart_check_receive(SioUart *s);
void sio_uart_check_fcr(SioUart *s, uint8_t value);
void sio_uart_check_lsr_write(SioUart *s, uint8_t value);
void sio_uart_check_unpowered_write(SioUart *s, hwaddr offset, uint8_t value);
void sio_uart_watch_out2(SioUart *s);
void sio_uart_out2_event(SioUart *s, int64_t when_ns);

static inline void uart_fifo_push(UartFifo *fifo, uint16_t character)
{
    fifo->slot[(fifo->head + fifo->count++) % UART_FIFO_SIZE] = character;
}

static inline uint16_t *uart_fifo_at(UartFifo *fifo, unsigned index)
{
    return &fifo->slot[(fifo->head + index) % UART_FIFO_SIZE];
}

static inline uint16_t uart_fifo_pop(UartFifo *fifo)
{
    uint16_t character = *uart_fifo_at(fifo, 0);

    fifo->head = (fifo->head + 1) % UART_FIFO_SIZE;
    fifo->count--;
    return character;
}

static inline bool uart_fifo_mode(const SioUart *s)
{
    return s->fcr & R_FCR_ENABLE_MASK;
}

static inline bool uart_fifo_full(const SioUart *s, const UartFifo *fifo)
{
    return fifo->count >= (uart_fifo_mode(s) ? UART_FIFO_SIZE : 1);
}

static inline unsigned uart_trigger_level(const SioUart *s)
{
    static const uint8_t levels[] = { 1, 4, 8, 14 };

    return levels[FIELD_EX8(s->fcr, FCR, TRIGGER)];
}

static inline bool uart_at_trigger(const SioUart *s)
{
    return s->rx.count >= uart_trigger_level(s);
}

static inline unsigned uart_data_bits(const SioUart *s)
{
    return 5 + FIELD_EX8(s->lcr, LCR, WORD_LENGTH);
}

static inline uint8_t uart_word_mask(const SioUart *s)
{
    return MAKE_64BIT_MASK(0, uart_data_bits(s));
}

static inline bool uart_real_time(const SioUart *s)
{
    return s->parent_obj.options.real_time;
}

static inline bool uart_loopback(const SioUart *s)
{
    return s->mcr & R_MCR_LOOP_MASK;
}

static inline bool uart_infrared(const SioUart *s)
{
    return s->config.encoding != SIO_UART_WIRE;
}

static inline bool uart_infrared_loopback(const SioUart *s)
{
    return uart_infrared(s) && s->config.infrared_loopback;
}

static inline bool uart_half_duplex(const SioUart *s)
{
    return uart_infrared(s) && s->config.half_duplex && !uart_loopback(s);
}

static inline bool uart_clock_runs(const SioUart *s)
{
    return s->stopped_ns == UART_NEVER;
}

static inline int64_t uart_now(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

/* The time from which the clocked events count. */
static inline int64_t uart_clock_time(const SioUart *s)
{
    return uart_clock_runs(s) ? uart_now() : s->stopped_ns;
}

static inline bool uart_is_due(const SioUart *s, UartEvent event)
{
    return s->due_ns[event] != UART_NEVER;
}

static inline void uart_set_due(SioUart *s, UartEvent event, int64_t when_ns)
{
    s->due_changed |= s->due_ns[event] != when_ns;
    s->due_ns[event] = when_ns;
}

static inline bool uart_thre(const SioUart *s)
{
    return !s->tx.count && !uart_is_due(s, UART_EVENT_THRE);
}

/* IIR bits 3-0: the enabled source with the highest priority. */
static inline uint8_t uart_interrupt(const SioUart *s)
{
    if ((s->ier & R_IER_LINE_MASK) && (s->lsr_errors & UART_LSR_ERRORS)) {
        return UART_IIR_LINE;
    }
    if ((s->ier & R_IER_DATA_MASK) && s->timeout_pending) {
        return UART_IIR_TIMEOUT;
    }
    if ((s->ier & R_IER_DATA_MASK) && uart_at_trigger(s)) {
        return UART_IIR_DATA;
    }
    if ((s->ier & R_IER_THRE_MASK) && s->thre_pending) {
        return UART_IIR_THRE;
    }
    if ((s->ier & R_IER_MODEM_MASK) && (s->msr & UART_MSR_DELTAS)) {
        return UART_IIR_MODEM;
    }
    return UART_IIR_NONE;
}

static inline bool uart_irq_pin(SioUart *s)
{
    if (s->irq_driven) {
        return uart_interrupt(s) != UART_IIR_NONE;
    }
    return (s->ring_interrupts && (s->ier & R_IER_MODEM_MASK) &&
            (s->msr & UART_MSR_DELTA_OF(R_MSR_RI_MASK))) ||
           sio_uart_lenient_irq_pin(s);
}

/* Also called in mid-access, where the line must fall before it rises anew. */
static inline void uart_update_irq(SioUart *s)
{
    sio_function_set_irq(&s->parent_obj, s->ier && uart_irq_pin(s));
}

/* A guest that polls sees each event on time, however late the timer is. */
static inline void sio_uart_enter(SioUart *s)
{
    if (unlikely(uart_real_time(s))) {
        sio_uart_run_events(s);
    }
}

static inline void sio_uart_leave(SioUart *s)
{
    uart_update_irq(s);
    if (unlikely(s->due_changed)) {
        sio_uart_arm_timer(s);
    }
}

#endif
