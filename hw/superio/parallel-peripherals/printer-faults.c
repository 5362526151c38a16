/*
 * The faults that the user can give the printer, and how they show.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "printer.h"

/* The longest that we expect between a host's status read and its strobe. */
#define FAULT_GRACE_NS (100 * SCALE_MS)

enum {
    FAULT_PAPER_OUT,
    FAULT_OFFLINE,
    FAULT_BUSY,
    FAULT_KINDS
};

const SioFaultKind sio_printer_fault_kinds[FAULT_KINDS + 1] = {
    [FAULT_PAPER_OUT] = { "paper-out" },
    [FAULT_OFFLINE] = { "offline" },
    [FAULT_BUSY] = { "busy" },
};

static bool printer_has_fault(const SioPrinter *p, unsigned kind)
{
    return sio_fault_armed(&p->faults, kind, SIO_FAULT_ANY, SIO_FAULT_ANY,
                           SIO_FAULT_ANY);
}

uint32_t sio_printer_busy_status(const SioPrinter *p)
{
    uint32_t pins = PRINTER_READY_STATUS;

    if (printer_has_fault(p, FAULT_PAPER_OUT)) {
        pins = (pins & ~SIO_PIN_NERROR) | SIO_PIN_PAPER_END;
    }
    if (printer_has_fault(p, FAULT_OFFLINE)) {
        pins &= ~(SIO_PIN_NERROR | SIO_PIN_SELECT);
    }
    return pins | SIO_PIN_BUSY;
}

void sio_printer_faults_seen(SioPrinter *p)
{
    for (unsigned kind = 0; kind < FAULT_KINDS; kind++) {
        sio_fault_strikes(&p->faults, kind, SIO_FAULT_ANY, SIO_FAULT_ANY,
                          SIO_FAULT_ANY);
    }
}

void sio_printer_start_fault_grace(SioPrinter *p)
{
    p->fault_grace_end_ns =
        qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + FAULT_GRACE_NS;
}

bool sio_printer_strobe_in_grace(const SioPrinter *p)
{
    return p->status_shown && !(p->status_shown & SIO_PIN_BUSY) &&
           qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) < p->fault_grace_end_ns;
}
