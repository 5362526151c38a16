/*
 * The chip's connections to the PC's chipset: interrupts, SMI and wake-up.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/superio/board.h"
#include "qapi/error.h"

/* CPU_INTERRUPT_SMI, a name that only the x86 target's own code may use. */
#define X86_INTERRUPT_SMI 0x0040

/* The AT took line 2 for its second 8259, and wired the IRQ 2 pin to 9. */
unsigned sio_board_irq_line(unsigned irq)
{
    return irq == 2 ? 9 : irq;
}

void sio_board_raise_smi(void)
{
    Object *machine = qdev_get_machine();
    g_autofree char *smm = NULL;

    /* Only the x86 machines have this property. */
    if (!object_property_find(machine, "smm")) {
        return;
    }
    smm = object_property_get_str(machine, "smm", &error_abort);
    if (strcmp(smm, "off") != 0) {
        cpu_interrupt(qemu_get_cpu(0), X86_INTERRUPT_SMI);
    }
}

void sio_board_wake(void)
{
    if (runstate_check(RUN_STATE_SUSPENDED)) {
        qemu_system_wakeup_request(QEMU_WAKEUP_REASON_OTHER, NULL);
    }
}
