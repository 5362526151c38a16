/*
 * Reads the state of QEMU's 8259 and I/O APIC. Nothing else in the project
 * looks inside them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/accel.h"
#include "hw/superio/irq-latch.h"

#define SIO_COMPAT_INTC
#include "hw/superio/compat.h"

#define PIC_INPUTS 8

static const PICCommonState *find_pic(ISABus *bus, bool master)
{
    BusChild *kid;

    QTAILQ_FOREACH(kid, &BUS(bus)->children, sibling) {
        const PICCommonState *pic = (PICCommonState *)object_dynamic_cast(
            OBJECT(kid->child), TYPE_PIC_COMMON);

        if (pic && !!pic->master == master) {
            return pic;
        }
    }
    return NULL;
}

SioIrqLatch sio_irq_latch_find(ISABus *bus, unsigned irq)
{
    bool ambiguous = false;
    Object *ioapic;

    /* A hypervisor has controllers of its own, and a test may count edges. */
    if (!irq || !g_str_equal(current_accel_name(), "tcg") || qtest_driver()) {
        return (SioIrqLatch){ 0 };
    }
    ioapic = object_resolve_path_type("", TYPE_IOAPIC_COMMON, &ambiguous);
    if (ambiguous) {
        return (SioIrqLatch){ 0 };
    }
    return (SioIrqLatch){
        .pic = find_pic(bus, irq < PIC_INPUTS),
        .pic_mask = BIT(irq % PIC_INPUTS),
        .redirection = ioapic ? &IOAPIC_COMMON(ioapic)->ioredtbl[irq] : NULL,
    };
}

/* The 8259 has the last edge latched, and the I/O APIC has the line masked. */
bool sio_irq_latch_ignores_edge(const SioIrqLatch *latch)
{
    const uint64_t mode = IOAPIC_LVT_MASKED | IOAPIC_LVT_TRIGGER_MODE;

    return latch->pic &&
           (latch->pic->irr & latch->pic->last_irr & latch->pic_mask) &&
           (!latch->redirection ||
            (*latch->redirection & mode) == IOAPIC_LVT_MASKED);
}
