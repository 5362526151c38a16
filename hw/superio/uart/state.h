/*
 * The UART's state, and what can be read straight from it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_UART_STATE_H
#define HW_SUPERIO_UART_STATE_H

#include "hw/superio/busy-host.h"
#include "hw/superio/fault.h"
#include "hw/superio/uart.h"
#include "backend.h"
#include "registers.h"

#define UART_FIFO_SIZE 16

/* A tick is one cycle of the baud clock. */
#define UART_TICKS_PER_BIT 16

/* The time of an event that is not scheduled. */
#define UART_NEVER INT64_MAX

/* Where a chip's datasheet states each rule that a guest can break. */
typedef struct UartSections {
    const char *out2;
    const char *transmitter_full;
    const char *fifo_control;
    const char *lsr_write;     /* NULL if it is allowed */
    const char *zero_divisor;  /* NULL if it is allowed */
    const char *infrared_rate; /* NULL if no limit is given */
} UartSections;

struct SioUartVariant {
    uint32_t zero_divisor; /* what a divisor of 0 divides by */
    unsigned start_ticks;  /* from a write to the start bit, when idle */
    bool irq_in_loopback;  /* the interrupt pin stays connected */
    bool lsr_writable;

    /* After a byte that was alone in the FIFO, THRE waits for its stop bit. */
    bool delays_single_byte_thre;

    /* What goes on working while the UART is powered down. */
    bool unpowered_registers;
    bool unpowered_irq;
    bool unpowered_modem_pins;
    bool unpowered_ring; /* RI and its interrupt, if nothing else */

    /* In infrared mode, the MSR shows CTS and DSR whatever the pins say. */
    bool infrared_fixes_modem_inputs;

    /* Half-duplex infrared */
    bool tx_waits_for_rx;
    unsigned turnaround_bits; /* 0 if the chip configures a time */

    UartSections sections;
};

/* Characters, each with its errors. See UART_ERRORS(). */
typedef struct UartFifo {
    uint16_t slot[UART_FIFO_SIZE];
    uint8_t head;
    uint8_t count;
} UartFifo;

/* What the timer waits for. Saved states fix their number and order. */
typedef enum UartEvent {
    /* These count ticks of the baud clock, and stand still with it. */
    UART_EVENT_TRANSMIT,     /* a character starts or ends */
    UART_EVENT_THRE,         /* see delays_single_byte_thre */
    UART_EVENT_TIMEOUT,      /* the receive FIFO's character time-out */
    UART_EVENT_LOOPED_BREAK, /* our own break has lasted a character time */
    UART_CLOCKED_EVENTS,

    UART_EVENT_RECEIVE = UART_CLOCKED_EVENTS, /* a character has arrived */
    UART_EVENT_CLOCK_STARTS,                  /* the crystal has started up */
    UART_EVENT_MODEM_POLL, /* time to read a host port's modem lines */
    UART_EVENT_OUT2_CHECK, /* time to report that OUT2 is still clear */
    UART_EVENTS,
} UartEvent;

typedef enum UartTxPhase {
    UART_TX_IDLE,
    UART_TX_STARTING, /* a byte is written, and its start bit is yet to come */
    UART_TX_SHIFTING, /* or, with no event scheduled, the backend is stalled */
} UartTxPhase;

/* What the user can inject through the "faults" property. */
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

/* modem-lines=auto. No set of modem inputs has this value. */
#define UART_MODEM_LINES_AUTO 0x01

struct SioUart {
    SioFunction parent_obj;

    const SioUartVariant *variant;
    SioUartConfig config;
    SioFaults faults;
    MemoryRegion ports;
    qemu_irq ring_output; /* tells the chip the level of RI */
    QEMUTimer *timer;
    QEMUBH *refill_bh; /* moves input to the FIFO, from the main loop */
    QEMUTimer *suspend_poll_timer;
    Notifier suspend;
    UartBackend wire;     /* behind the serial connector */
    UartBackend infrared; /* behind the infrared transceiver */

    /* Registers */
    uint8_t rbr; /* the character that was read last */
    uint8_t ier;
    uint8_t fcr;
    uint8_t lcr;
    uint8_t mcr;
    uint8_t lsr_errors; /* the LSR's other bits are derived */
    uint8_t msr;
    uint8_t scr;
    uint16_t divisor;
    bool lcr_written; /* since the reset */

    /* Transmitter. Without FIFO mode, each FIFO holds one character. */
    UartFifo tx;
    uint8_t tx_phase;     /* a UartTxPhase */
    uint8_t tsr;          /* the Transmitter Shift Register */
    bool tx_corrupted;    /* a break has covered part of this character */
    bool tx_fifo_had_two; /* characters at once, since it was last empty */
    bool thre_pending;    /* the THRE interrupt */
    bool looped_break;    /* we send a break, and our own receiver sees it */

    /* Receiver */
    UartFifo rx;
    bool rx_corrupted;       /* the receiver missed part of this character */
    bool rx_read_at_trigger; /* the last read left the FIFO at that level */
    bool rx_break_injected;  /* ahead of the backend's next character */
    bool timeout_pending;    /* the character time-out interrupt */
    int64_t rx_end_ns;       /* when this character ends, if no timer is late */
    int64_t rx_last_ns;      /* when the last one really entered the FIFO */

    /* In half duplex, when each direction may next be used. */
    int64_t rx_allowed_ns;
    int64_t tx_allowed_ns;

    uint8_t modem_lines; /* the property of that name, as MSR bits */
    bool ringing;        /* RI is active at the connector */
    bool out2_reported;  /* as misuse, since OUT2 began to block interrupts */

    int64_t due_ns[UART_EVENTS];
    int64_t clock_stopped_ns; /* UART_NEVER while the baud clock runs */

    /* Derived by sio_uart_decode_settings(), for the per-byte paths. */
    UartBackend *backend; /* the one that the data pins lead to, or NULL */
    uint32_t tick_period; /* in twelfths of a nanosecond */
    uint8_t data_mask;    /* the bits of a byte that are sent and received */
    bool registers_respond;
    bool irq_driven;      /* the interrupt pin is connected */
    bool ring_interrupts; /* even while power-down disconnects the others */
    bool rx_enabled;      /* the receiver takes the backend's input */
    bool tx_immediate;    /* a written byte can go straight to the backend */

    /* The rest describes this host or this run, and is not migrated. */
    bool schedule_changed; /* due_ns[] has, since the timer was set */
    uint64_t traced_line_settings;
    int64_t tx_end_ns;    /* when the last character should have ended */
    int64_t thre_late_ns; /* how late the guest was told of the last THRE */
    SioAllowance overrun_allowance;
    UartLenient lenient;
};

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
    return s->clock_stopped_ns == UART_NEVER;
}

static inline int64_t uart_now(void)
{
    return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
}

/* The baud clock's idea of the time, which stands still while it is stopped. */
static inline int64_t uart_clock_time(const SioUart *s)
{
    return uart_clock_runs(s) ? uart_now() : s->clock_stopped_ns;
}

static inline bool uart_is_scheduled(const SioUart *s, UartEvent event)
{
    return s->due_ns[event] != UART_NEVER;
}

/* UART_NEVER cancels the event. */
static inline void uart_schedule(SioUart *s, UartEvent event, int64_t when_ns)
{
    s->schedule_changed |= s->due_ns[event] != when_ns;
    s->due_ns[event] = when_ns;
}

static inline bool uart_thre(const SioUart *s)
{
    return !s->tx.count && !uart_is_scheduled(s, UART_EVENT_THRE);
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

#endif
