/*
 * The printer's side of IEEE 1284: negotiation, nibble and byte modes, and ECP.
 *
 * Events are numbered as in the standard, whose "host" is the parallel port and
 * its driver. The printer answers each event at once.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "printer.h"
#include "trace.h"

/* The extensibility byte. With no mode bit it asks for nibble mode. */
enum {
    REQUEST_NIBBLE = 0x00,
    REQUEST_BYTE = 0x01,
    REQUEST_DEVICE_ID = 0x04,
    REQUEST_ECP = 0x10,
    REQUEST_RLE = 0x20,
};

/* The reverse channel carries the ID, or input from the character device. */
static size_t reverse_length(const SioPrinter *p)
{
    return p->request & REQUEST_DEVICE_ID ? p->id->len - p->id_sent :
                                            p->input_used;
}

static const uint8_t *reverse_data(const SioPrinter *p)
{
    return p->request & REQUEST_DEVICE_ID ? p->id->data + p->id_sent : p->input;
}

static void reverse_consume(SioPrinter *p, size_t count)
{
    count = MIN(count, reverse_length(p));
    if (p->request & REQUEST_DEVICE_ID) {
        p->id_sent += count;
    } else {
        p->input_used -= count;
        memmove(p->input, p->input + count, p->input_used);
        qemu_chr_fe_accept_input(&p->chr);
    }
}

/* ECP has no way to say "paper out", so a printer with a fault refuses it. */
static PrinterPhase answer_request(const SioPrinter *p)
{
    switch (p->request & ~REQUEST_DEVICE_ID) {
    case REQUEST_NIBBLE:
    case REQUEST_BYTE:
        return PRINTER_HOST_BUSY;
    case REQUEST_ECP:
    case REQUEST_ECP | REQUEST_RLE:
        return p->faults.count ? PRINTER_REFUSED : PRINTER_ECP_SETUP;
    default:
        return PRINTER_REFUSED;
    }
}

static PrinterPhase negotiation_step(SioPrinter *p, uint32_t port)
{
    PrinterPhase answer;

    switch (p->phase) {
    case PRINTER_READY: /* event 1 */
        if (p->ieee1284 && (port & SIO_PINS_CONTROL) ==
                               (SIO_PINS_CONTROL & ~SIO_PIN_NAUTOFD)) {
            return PRINTER_NEGOTIATING;
        }
        break;
    case PRINTER_NEGOTIATING: /* event 3 */
        if (!(port & SIO_PIN_NSTROBE)) {
            p->request = port & SIO_PINS_DATA;
            return PRINTER_REQUEST_LATCHED;
        }
        return port & SIO_PIN_NAUTOFD ? PRINTER_READY : PRINTER_NEGOTIATING;
    case PRINTER_REQUEST_LATCHED: /* event 4 */
        if ((port & SIO_PIN_NSTROBE) && (port & SIO_PIN_NAUTOFD)) {
            answer = answer_request(p);
            trace_superio_printer_negotiate(
                p->request, answer == PRINTER_REFUSED ? "refused" : "accepted");
            p->id_sent = 0;
            p->run_length = 0;
            p->high_nibble = false;
            p->reverse_byte = SIO_PINS_DATA;
            return answer;
        }
        break;
    default:
        break;
    }
    return p->phase;
}

/*
 * A host that has seen no data lowers /AUTOFD to go idle, not to read. Data
 * that has come since then must be announced, as in the idle phase.
 */
static bool host_saw_no_data(const SioPrinter *p)
{
    const uint32_t no_data = SIO_PIN_NACK | SIO_PIN_NERROR;

    return !p->high_nibble && (p->status_shown & no_data) == no_data;
}

static PrinterPhase nibble_or_byte_step(SioPrinter *p, uint32_t port)
{
    bool host_busy = port & SIO_PIN_NAUTOFD;

    switch (p->phase) {
    case PRINTER_HOST_BUSY: /* event 7 */
        if (host_busy) {
            return PRINTER_HOST_BUSY;
        }
        if (!reverse_length(p) || host_saw_no_data(p)) {
            return PRINTER_REVERSE_IDLE;
        }
        p->reverse_byte = *reverse_data(p);
        return PRINTER_DATA_VALID;
    case PRINTER_DATA_VALID: /* event 10 */
        if (!host_busy) {
            return PRINTER_DATA_VALID;
        }
        p->high_nibble = !p->high_nibble && !(p->request & REQUEST_BYTE);
        if (!p->high_nibble) {
            reverse_consume(p, 1);
        }
        return PRINTER_HOST_BUSY;
    case PRINTER_REVERSE_IDLE: /* event 18 */
        if (host_busy) {
            return PRINTER_HOST_BUSY;
        }
        return reverse_length(p) ? PRINTER_INTERRUPTING : PRINTER_REVERSE_IDLE;
    case PRINTER_INTERRUPTING: /* event 19 */
        return PRINTER_INTERRUPT_SENT;
    default: /* PRINTER_INTERRUPT_SENT, which waits for event 20 */
        return host_busy ? PRINTER_HOST_BUSY : PRINTER_INTERRUPT_SENT;
    }
}

/* Channel addresses are ignored: every channel is printed. */
static void ecp_receive(SioPrinter *p, uint32_t port)
{
    uint8_t byte = port & SIO_PINS_DATA;

    if (port & SIO_PIN_NAUTOFD) {
        printer_print(p, byte, MAX(p->run_length, 1));
        p->run_length = 0;
    } else if (byte & SIO_ECP_CHANNEL) {
        trace_superio_printer_channel(byte & ~SIO_ECP_CHANNEL);
    } else {
        p->run_length = byte + 1;
    }
}

static void ecp_choose_reverse_byte(SioPrinter *p)
{
    const uint8_t *data = reverse_data(p);
    size_t limit = MIN(reverse_length(p), SIO_ECP_MAX_RUN);
    size_t run = 1;

    if ((p->request & REQUEST_RLE) && !p->run_length) {
        while (run < limit && data[run] == data[0]) {
            run++;
        }
    }
    /* A count for two bytes would save nothing. */
    p->reverse_byte_is_count = run > 2;
    p->reverse_byte = p->reverse_byte_is_count ? run - 1 : data[0];
}

static void ecp_reverse_byte_taken(SioPrinter *p)
{
    if (p->reverse_byte_is_count) {
        p->run_length = MIN(p->reverse_byte + 1, SIO_ECP_MAX_RUN);
    } else {
        reverse_consume(p, MAX(p->run_length, 1));
        p->run_length = 0;
    }
}

static bool ecp_can_receive(const SioPrinter *p)
{
    return !(printer_idle_status(p) & SIO_PIN_BUSY);
}

/*
 * /INIT has fallen. In the middle of a byte, or between a run-length count and
 * its byte, that is host transfer recovery (event 72). The host will send the
 * byte again, so it is dropped even if it was answered, and the count is kept.
 */
static PrinterPhase ecp_reverse_request(SioPrinter *p, uint32_t port)
{
    bool reading = !(port & SIO_PIN_NAUTOFD);

    p->ecp_byte_answered = false;
    if (!(port & SIO_PIN_NSTROBE) || (p->run_length && !reading)) {
        return PRINTER_ECP_FORWARD;
    }
    p->run_length = 0; /* event 39 */
    p->reverse_byte = SIO_PINS_DATA;
    p->reverse_byte_is_count = false;
    return PRINTER_ECP_REVERSE;
}

/*
 * BUSY only answers a strobe (event 36), and then always follows it down again
 * (event 32). A host takes any other BUSY for that answer, so a printer that
 * cannot take a byte says so by not answering.
 */
static PrinterPhase ecp_forward_step(SioPrinter *p, uint32_t port)
{
    if (!(port & SIO_PIN_NINIT)) {
        return ecp_reverse_request(p, port);
    }
    if (port & SIO_PIN_NSTROBE) { /* event 37 */
        if (p->phase == PRINTER_ECP_STROBED && p->ecp_byte_answered) {
            ecp_receive(p, port);
        }
        p->ecp_byte_answered = false;
        return PRINTER_ECP_FORWARD;
    }
    if (p->phase == PRINTER_ECP_FORWARD && ecp_can_receive(p)) { /* event 35 */
        p->ecp_byte_answered = true;
        return PRINTER_ECP_STROBED;
    }
    return p->phase;
}

static PrinterPhase ecp_reverse_step(SioPrinter *p, uint32_t port)
{
    if (port & SIO_PIN_NINIT) { /* event 47 */
        p->run_length = 0;
        return PRINTER_ECP_FORWARD;
    }
    if (port & SIO_PIN_NAUTOFD) { /* event 44 */
        if (p->phase == PRINTER_ECP_DATA_VALID) {
            ecp_reverse_byte_taken(p);
        }
        return PRINTER_ECP_REVERSE;
    }
    if (p->phase == PRINTER_ECP_REVERSE && reverse_length(p)) { /* event 42 */
        ecp_choose_reverse_byte(p);
        return PRINTER_ECP_DATA_VALID;
    }
    return p->phase;
}

/* /SELECTIN low (event 22) starts termination, and /AUTOFD low (25) ends it. */
static PrinterPhase termination_step(const SioPrinter *p, uint32_t port)
{
    if (p->phase != PRINTER_NEGOTIATING && !(port & SIO_PIN_NSELECTIN) &&
        (port & SIO_PIN_NAUTOFD)) {
        return PRINTER_TERMINATING;
    }
    trace_superio_printer_terminate();
    return PRINTER_READY;
}

static PrinterPhase next_phase(SioPrinter *p, uint32_t port)
{
    if (p->phase == PRINTER_TERMINATING ||
        (p->phase != PRINTER_READY && !(port & SIO_PIN_NSELECTIN))) {
        return termination_step(p, port);
    }
    switch (p->phase) {
    case PRINTER_HOST_BUSY:
    case PRINTER_DATA_VALID:
    case PRINTER_REVERSE_IDLE:
    case PRINTER_INTERRUPTING:
    case PRINTER_INTERRUPT_SENT:
        return nibble_or_byte_step(p, port);
    case PRINTER_ECP_SETUP: /* event 30 */
        return port & SIO_PIN_NAUTOFD ? PRINTER_ECP_SETUP : PRINTER_ECP_FORWARD;
    case PRINTER_ECP_FORWARD:
    case PRINTER_ECP_STROBED:
        return ecp_forward_step(p, port);
    case PRINTER_ECP_REVERSE:
    case PRINTER_ECP_DATA_VALID:
        return ecp_reverse_step(p, port);
    default:
        return negotiation_step(p, port);
    }
}

bool sio_printer_1284_step(SioPrinter *p)
{
    PrinterPhase old = p->phase;

    p->phase = next_phase(p, sio_peripheral_inputs(&p->parent_obj));
    return p->phase != old;
}

static uint32_t level(bool high, uint32_t pins)
{
    return high ? pins : 0;
}

static uint32_t nibble_pins(uint8_t nibble)
{
    return level(nibble & 1, SIO_PIN_NERROR) |
           level(nibble & 2, SIO_PIN_SELECT) |
           level(nibble & 4, SIO_PIN_PAPER_END) |
           level(nibble & 8, SIO_PIN_BUSY);
}

static uint32_t status_pins(const SioPrinter *p)
{
    uint32_t idle = printer_idle_status(p);
    uint32_t busy = idle & SIO_PIN_BUSY;
    uint32_t xflag = level(p->request != REQUEST_NIBBLE, SIO_PIN_SELECT);
    uint32_t no_data =
        level(!reverse_length(p), SIO_PIN_NERROR | SIO_PIN_PAPER_END);
    uint32_t nfault = idle & no_data & SIO_PIN_NERROR;

    switch (p->phase) {
    case PRINTER_NEGOTIATING:
    case PRINTER_REQUEST_LATCHED:
        return busy | SIO_PIN_PAPER_END | SIO_PIN_SELECT | SIO_PIN_NERROR;
    case PRINTER_REFUSED:
        return busy | SIO_PIN_NACK | SIO_PIN_NERROR;
    case PRINTER_TERMINATING:
        return busy | (xflag ^ SIO_PIN_SELECT) | SIO_PIN_NERROR;
    case PRINTER_DATA_VALID:
        if (p->request & REQUEST_BYTE) {
            return busy | xflag;
        }
        return nibble_pins(p->high_nibble ? p->reverse_byte >> 4 :
                                            p->reverse_byte);
    case PRINTER_INTERRUPTING:
        return busy | xflag | SIO_PIN_PAPER_END;
    case PRINTER_INTERRUPT_SENT:
        return busy | xflag | SIO_PIN_PAPER_END | SIO_PIN_NACK;
    case PRINTER_ECP_SETUP:
        return xflag | nfault | SIO_PIN_NACK;
    case PRINTER_ECP_FORWARD:
    case PRINTER_ECP_STROBED:
        /* PError follows /INIT in host transfer recovery: events 73 and 75. */
        return level(p->phase == PRINTER_ECP_STROBED, SIO_PIN_BUSY) |
               level(sio_peripheral_inputs(&p->parent_obj) & SIO_PIN_NINIT,
                     SIO_PIN_PAPER_END) |
               xflag | nfault | SIO_PIN_NACK;
    case PRINTER_ECP_REVERSE:
    case PRINTER_ECP_DATA_VALID:
        return level(!p->reverse_byte_is_count, SIO_PIN_BUSY) | xflag | nfault |
               level(p->phase == PRINTER_ECP_REVERSE, SIO_PIN_NACK);
    default:
        return busy | xflag | no_data | SIO_PIN_NACK;
    }
}

uint32_t sio_printer_1284_pins(const SioPrinter *p)
{
    bool byte_mode =
        (p->request & REQUEST_BYTE) &&
        (p->phase == PRINTER_HOST_BUSY || p->phase == PRINTER_DATA_VALID);
    bool drives_data = byte_mode || p->phase >= PRINTER_ECP_REVERSE;

    return status_pins(p) | SIO_PINS_CONTROL |
           (drives_data ? p->reverse_byte : SIO_PINS_DATA);
}
