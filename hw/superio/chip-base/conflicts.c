/*
 * Tells when a function shares a port, an IRQ or a DMA channel.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/chip.h"
#include "hw/superio/io-space.h"
#include "qapi/error.h"

/* Answers whether a function of @s clashes with one of @other. */
typedef bool Clash(const SioChip *s, SioSlot slot, const SioChip *other,
                   SioSlot other_slot, uint16_t *port);

/* These two pass the controller's accesses on, if they have its ports. */
static bool passes_on(SioSlot upper, SioSlot lower, uint16_t port,
                      const SioChip *s)
{
    return lower == SIO_SLOT_FDC &&
           (upper == SIO_SLOT_IDE_CONTROL ||
            (upper == SIO_SLOT_CONFIG && port == s->res.route[lower].base));
}

static bool ports_clash(const SioChip *s, SioSlot slot, const SioChip *other,
                        SioSlot other_slot, uint16_t *port)
{
    /* That select is there to pick out some other device's ports. */
    if (slot == SIO_SLOT_ADDRESS_DECODER ||
        other_slot == SIO_SLOT_ADDRESS_DECODER) {
        return false;
    }
    return sio_ports_overlap(&s->function[slot]->ports,
                             &other->function[other_slot]->ports, port) &&
           !(s == other &&
             passes_on(MIN(slot, other_slot), MAX(slot, other_slot), *port, s));
}

static bool irqs_clash(const SioChip *s, SioSlot slot, const SioChip *other,
                       SioSlot other_slot, uint16_t *port)
{
    const SioRoute *a = &s->res.route[slot];
    const SioRoute *b = &other->res.route[other_slot];

    return b->enabled && a->irq == b->irq &&
           !(s == other && a->shares_irq && b->shares_irq);
}

static bool dmas_clash(const SioChip *s, SioSlot slot, const SioChip *other,
                       SioSlot other_slot, uint16_t *port)
{
    const SioRoute *b = &other->res.route[other_slot];

    return b->enabled && b->has_dma && s->res.route[slot].dma == b->dma;
}

static const char *rival_in(const SioChip *s, SioSlot slot,
                            const SioChip *other, Clash *clash, uint16_t *port)
{
    for (SioSlot i = 0; i < SIO_SLOTS; i++) {
        if (other->function[i] && (other != s || i != slot) &&
            clash(s, slot, other, i, port)) {
            return other->function[i]->name;
        }
    }
    return NULL;
}

/* The name of a function, of this chip or another, that clashes with @slot. */
static const char *rival(const SioChip *s, SioSlot slot, Clash *clash,
                         uint16_t *port)
{
    const char *name = rival_in(s, slot, s, clash, port);
    const SioChip *other = NULL;

    while (!name && (other = sio_chip_next_other(s, other))) {
        name = rival_in(s, slot, other, clash, port);
    }
    return name;
}

char *sio_chip_port_conflict(const SioChip *s, SioSlot slot)
{
    const char *user = NULL;
    uint16_t port;

    if (slot != SIO_SLOT_ADDRESS_DECODER) {
        user = sio_io_space_user(s->isa, &s->function[slot]->ports, &port);
    }
    if (user) {
        return g_strdup_printf("port %Xh is also that of the board's %s; "
                               "the board's device answers",
                               port, user);
    }
    user = rival(s, slot, ports_clash, &port);
    return user ? g_strdup_printf("port %Xh is also that of %s; only one of "
                                  "them answers",
                                  port, user) :
                  NULL;
}

static char *irq_conflict(const SioChip *s, SioSlot slot)
{
    const SioRoute *route = &s->res.route[slot];
    const char *user;

    if (!route->enabled || route->irq == SIO_IRQ_NONE) {
        return NULL;
    }
    user = rival(s, slot, irqs_clash, NULL) ?:
               sio_board_irq_user(s->isa, route->irq);
    return user ? g_strdup_printf("IRQ %u is also that of %s; both drive it, "
                                  "and interrupts can be lost",
                                  route->irq, user) :
                  NULL;
}

static char *dma_conflict(const SioChip *s, SioSlot slot)
{
    const SioRoute *route = &s->res.route[slot];
    const char *user;

    if (!route->enabled || !route->has_dma) {
        return NULL;
    }
    user = rival(s, slot, dmas_clash, NULL) ?:
               sio_board_dma_user(s->isa, route->dma);
    return user ? g_strdup_printf("DMA channel %u is also that of %s; either "
                                  "can take the other's cycles",
                                  route->dma, user) :
                  NULL;
}

static void report(SioChip *s, SioSlot slot, SioCause cause, const char *kind,
                   char *conflict)
{
    g_autofree char *text = conflict;
    SioFunction *fn = s->function[slot];

    if (text && cause == SIO_CAUSE_GUEST) {
        g_autofree char *line = g_strconcat("as configured, ", text, NULL);

        sio_report_misuse_of_kind(fn, kind,
                                  SIO_CHIP_GET_CLASS(s)->routing_section, line);
    } else if (text) {
        sio_report_notice(fn, "after reset, %s", text);
    }
}

void sio_chip_report_conflicts(SioChip *s, SioSlot slot, SioCause cause)
{
    if (sio_misuse_wanted(s->function[slot])) {
        report(s, slot, cause, "port", sio_chip_port_conflict(s, slot));
        report(s, slot, cause, "IRQ", irq_conflict(s, slot));
        report(s, slot, cause, "DMA", dma_conflict(s, slot));
    }
}

bool sio_chip_check_neighbours(const SioChip *s, Error **errp)
{
    for (SioChip *other = NULL; (other = sio_chip_next_other(s, other));) {
        for (SioSlot slot = 0; slot < SIO_SLOTS; slot++) {
            uint16_t port;
            const char *user =
                s->function[slot] ?
                    rival_in(s, slot, other, ports_clash, &port) :
                    NULL;

            if (user) {
                error_setg(errp, "port 0x%x of %s is in use by %s", port,
                           s->function[slot]->name, user);
                error_append_hint(
                    errp, "Give a second chip replace-board=off and ports of "
                          "its own, with iobase, or with config-port and "
                          "preconfigured=off.\n");
                return false;
            }
        }
    }
    return true;
}
