/*
 * The PC's interrupt and DMA controllers, as a test uses them.
 *
 * The 8259s latch edges. The I/O APIC, masked and level-triggered, follows
 * levels. Unlike qtest's own interception, both are part of a saved state.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "isa.h"

#define PIC_MASTER 0x20
#define PIC_SLAVE 0xa0
#define PIC_POLL 0x0c
#define PIC_POLL_PENDING 0x80
#define PIC_ICW4_AUTO_EOI 0x03

#define IOAPIC_SELECT 0xfec00000
#define IOAPIC_WINDOW 0xfec00010
#define IOAPIC_REDIRECTION(pin) (0x10 + 2 * (pin))
#define IOAPIC_MASKED_LEVEL 0x18000

#define DMA_STATUS 0x08
#define DMA_MASK 0x0a
#define DMA_MODE 0x0b
#define DMA_CLEAR_FLIP_FLOP 0x0c

static void pic_init(SioMachine *m, uint16_t port, uint8_t cascade)
{
    sio_outb(m, port, 0x11);
    sio_outb(m, port + 1, 0x20);
    sio_outb(m, port + 1, cascade);
    sio_outb(m, port + 1, PIC_ICW4_AUTO_EOI);
    sio_outb(m, port + 1, 0xff);
}

void sio_irq_init(SioMachine *m)
{
    pic_init(m, PIC_MASTER, 0x04);
    pic_init(m, PIC_SLAVE, 0x02);
    for (int pin = 1; pin < 16; pin++) {
        qtest_writel(m->qts, IOAPIC_SELECT, IOAPIC_REDIRECTION(pin));
        qtest_writel(m->qts, IOAPIC_WINDOW, IOAPIC_MASKED_LEVEL);
    }
}

bool sio_irq_level(SioMachine *m, unsigned irq)
{
    g_autofree char *state = qtest_hmp(m->qts, "info pic");
    g_autofree char *pattern = g_strdup_printf("\\n *IRR[ 0-9]* %u\\b", irq);

    g_assert_nonnull(strstr(state, " IRR "));
    return g_regex_match_simple(pattern, state, 0, 0);
}

bool sio_irq_take(SioMachine *m, unsigned irq)
{
    uint16_t port = irq < 8 ? PIC_MASTER : PIC_SLAVE;
    bool pending;

    sio_outb(m, port + 1, ~(1U << (irq % 8)));
    sio_outb(m, port, PIC_POLL);
    pending = sio_inb(m, port) & PIC_POLL_PENDING;
    sio_outb(m, port + 1, 0xff);
    return pending;
}

void sio_8237_mask(SioMachine *m, unsigned channel, bool masked)
{
    sio_outb(m, DMA_MASK, (masked ? 4 : 0) | channel);
}

void sio_8237_start(SioMachine *m, unsigned channel, uint8_t mode,
                    uint32_t address, uint32_t count)
{
    static const uint8_t page_ports[] = { 0x87, 0x83, 0x81, 0x82 };

    g_assert_cmpuint(channel, <, ARRAY_SIZE(page_ports));
    sio_8237_mask(m, channel, true);
    sio_outb(m, DMA_MODE, mode | channel);
    sio_outb(m, DMA_CLEAR_FLIP_FLOP, 0);
    sio_outb(m, 2 * channel, address);
    sio_outb(m, 2 * channel, address >> 8);
    sio_outb(m, page_ports[channel], address >> 16);
    sio_outb(m, 2 * channel + 1, count - 1);
    sio_outb(m, 2 * channel + 1, (count - 1) >> 8);
    sio_8237_mask(m, channel, false);
}

uint16_t sio_8237_residue(SioMachine *m, unsigned channel)
{
    uint16_t count;

    sio_outb(m, DMA_CLEAR_FLIP_FLOP, 0);
    count = sio_inb(m, 2 * channel + 1);
    count |= sio_inb(m, 2 * channel + 1) << 8;
    return count + 1;
}

uint8_t sio_8237_status(SioMachine *m)
{
    return sio_inb(m, DMA_STATUS);
}
