/*
 * INT 17h, the printer services.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "bios-data.h"
#include "services.h"
#include "timeout.h"

enum {
    FUNCTION_PRINT,
    FUNCTION_INITIALIZE,
    FUNCTION_STATUS,
};

#define DATA 0
#define STATUS 1
#define STATUS_NERROR 0x08
#define STATUS_SELECT 0x10
#define STATUS_PAPER_END 0x20
#define STATUS_NACK 0x40
#define STATUS_NBUSY 0x80
#define STATUS_PINS 0xf8 /* the other bits differ from chip to chip */
#define CONTROL 2
#define CONTROL_STROBE 0x01
#define CONTROL_NINIT 0x04
#define CONTROL_SELECT_IN 0x08
#define CONTROL_IDLE (CONTROL_NINIT | CONTROL_SELECT_IN)

/* A bit of AH. */
#define RESULT_TIMEOUT 0x01

/* On the ISA bus a read takes about a microsecond, and /INIT needs 50. */
#define INIT_PULSE_READS 64

static uint8_t printer_status(uint16_t port)
{
    return (inb(port + STATUS) & STATUS_PINS) ^ (STATUS_NACK | STATUS_NERROR);
}

static bool needs_attention(uint8_t status)
{
    return (status & (STATUS_PAPER_END | STATUS_SELECT | STATUS_NERROR)) !=
           (STATUS_SELECT | STATUS_NERROR);
}

/*
 * A printer is mostly ready again within microseconds, so we poll until the
 * second tick, and only then halt between ticks. One that reports a fault is
 * given no longer than that.
 */
static bool wait_until_ready(uint16_t port, unsigned seconds)
{
    Timeout timeout = timeout_start(1);
    uint8_t status;

    while (!(inb(port + STATUS) & STATUS_NBUSY) && timeout_poll(&timeout)) {
    }
    timeout = timeout_start(seconds * TICKS_PER_SECOND);
    while (!((status = inb(port + STATUS)) & STATUS_NBUSY)) {
        if (needs_attention(status) || !timeout_halt(&timeout)) {
            return false;
        }
    }
    return true;
}

static uint8_t print(uint16_t port, uint8_t byte, unsigned seconds)
{
    outb(port + CONTROL, CONTROL_IDLE);
    if (!wait_until_ready(port, seconds)) {
        return printer_status(port) | RESULT_TIMEOUT;
    }
    outb(port + DATA, byte);
    outb(port + CONTROL, CONTROL_IDLE | CONTROL_STROBE);
    outb(port + CONTROL, CONTROL_IDLE);
    return printer_status(port);
}

static uint8_t initialize(uint16_t port)
{
    outb(port + CONTROL, CONTROL_SELECT_IN);
    for (unsigned i = 0; i < INIT_PULSE_READS; i++) {
        inb(port + CONTROL);
    }
    outb(port + CONTROL, CONTROL_IDLE);
    return printer_status(port);
}

bool int17_service(Registers *regs)
{
    unsigned number = regs->d.word;
    uint16_t port =
        number < ARRAY_SIZE(bda.printer_ports) ? bda.printer_ports[number] : 0;

    if (!port) {
        return false;
    }
    switch (regs->a.high) {
    case FUNCTION_PRINT:
        regs->a.high = print(port, regs->a.low, bda.printer_timeouts[number]);
        break;
    case FUNCTION_INITIALIZE:
        regs->a.high = initialize(port);
        break;
    case FUNCTION_STATUS:
        regs->a.high = printer_status(port);
        break;
    default:
        return false;
    }
    set_caller_carry(regs, false);
    return true;
}
