/*
 * The chip's connections to the PC's chipset: CMOS, interrupts and wake-up.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/core/cpu.h"
#include "hw/superio/board.h"
#include "hw/superio/floppy.h"
#include "qapi/error.h"

REG8(CMOS_FLOPPY, 0x10)
REG8(CMOS_EQUIPMENT, 0x14)
FIELD(CMOS_EQUIPMENT, FLOPPY, 0, 1)
FIELD(CMOS_EQUIPMENT, MORE_FLOPPIES, 6, 2)

#define CMOS_DRIVES 2

/* CPU_INTERRUPT_SMI, a name that only the x86 target's own code may use. */
#define X86_INTERRUPT_SMI 0x0040

/* The machine looks only at its own controller when it fills in these bytes. */
void sio_board_set_cmos(BusState *cable)
{
    Object *rtc = object_resolve_path_type("", "mc146818rtc", NULL);
    unsigned drives = 0;
    uint8_t types = 0;
    uint8_t equipment;

    if (!rtc) {
        return;
    }
    for (int unit = 0; unit < CMOS_DRIVES; unit++) {
        SioFloppy *drive = SIO_FLOPPY_BUS(cable)->drives[unit];

        types = types << 4 | (drive ? sio_floppy_type(drive) : 0);
        drives += drive != NULL;
    }
    equipment = sio_cmos_get(rtc, A_CMOS_EQUIPMENT);
    equipment = FIELD_DP8(equipment, CMOS_EQUIPMENT, FLOPPY, drives > 0);
    equipment = FIELD_DP8(equipment, CMOS_EQUIPMENT, MORE_FLOPPIES, drives > 1);
    sio_cmos_set(rtc, A_CMOS_FLOPPY, types);
    sio_cmos_set(rtc, A_CMOS_EQUIPMENT, equipment);
}

/* The AT took line 2 for its second 8259, and wired the slots' pin to 9. */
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
