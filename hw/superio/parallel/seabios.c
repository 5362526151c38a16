/*
 * The parallel port's part of seabios-compat.
 *
 * INT 17h reports a timeout in bit 0 of its result. A PC's BIOS masks that bit
 * of the status register and SeaBIOS does not, so on a port where it reads 1,
 * every call seems to fail and DOS cannot print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/guest-cpu.h"
#include "internal.h"

uint8_t sio_parallel_seabios_status(SioParallel *s, uint8_t status)
{
    if (sio_guest_caller() != SIO_CALLER_SEABIOS) {
        return status;
    }
    sio_report_notice(&s->parent_obj,
                      "status bit 0 reads 1, which INT 17h would report as a "
                      "timeout; seabios-compat shows the BIOS a 0");
    return status & ~R_LPT_STATUS_TIMEOUT_MASK;
}
