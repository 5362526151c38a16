/*
 * The parallel port's part of seabios-compat.
 *
 * INT 17h reports a timeout in bit 0 of its result. Other BIOSes mask that bit
 * of the status register and SeaBIOS does not, so on a port where it reads 1,
 * every call seems to fail and DOS cannot print.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "qemu/accel.h"
#include "port.h"

#define BIOS_SEGMENT_START 0xf0000
#define BIOS_SEGMENT_END 0x100000

/*
 * Only TCG can say where the CPU is: fetching another accelerator's registers
 * in the middle of an IN loses its result. Elsewhere we go by a habit of
 * SeaBIOS, which writes back the unused control bits as it read them.
 */
static bool bios_is_reading(const SioParallel *s)
{
    vaddr pc;

    if (!current_cpu) {
        return false;
    }
    if (strcmp(current_accel_name(), "tcg") != 0) {
        return s->control_written_back;
    }
    pc = current_cpu->cc->get_pc(current_cpu);
    return pc >= BIOS_SEGMENT_START && pc < BIOS_SEGMENT_END;
}

uint8_t sio_parallel_seabios_status(SioParallel *s, uint8_t status)
{
    if (!bios_is_reading(s)) {
        return status;
    }
    sio_report_notice(&s->parent_obj,
                      "status bit 0 reads 1, which INT 17h would report as a "
                      "timeout; seabios-compat shows the BIOS a 0");
    return status & ~R_LPT_STATUS_TIMEOUT_MASK;
}
