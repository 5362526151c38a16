/*
 * Reports when a function shares a port, an IRQ or a DMA channel.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/io-space.h"
#include "qapi/error.h"
#include "internal.h"

/* Tests a function of @s against one of @other. Only ports set @port. */
typedef bool ConflictTest(const SioChip *s, SioSlot slot, const SioChip *other,
                          SioSlot other_slot, uint16_t *port);

/* The IDE and configuration ports are meant to overlap the FDC's. */
static bool forwards_to(SioSlot upper, SioSlot lower, uint16_t port,
                        const SioChip *s)
{
    return lower == SIO_SLOT_FDC &&
           (upper == SIO_SLOT_IDE_CONTROL ||
            (upper == SIO_SLOT_CONFIG && port == s->res.route[lower].base));
}

static bool ports_conflict_with(const SioChip *s, SioSlot slot,
                                const SioChip *other, SioSlot other_slot,
                                uint16_t *port)
{
    /* The address decoder is meant to cover some other device's ports. */
    if (slot == SIO_SLOT_ADDRESS_DECODER ||
        other_slot == SIO_SLOT_ADDRESS_DECODER) {
        return false;
    }
    return sio_ports_overlap(&s->function[slot]->ports,
                             &other->function[other_slot]->ports, port) &&
           !(s == other && forwards_to(MIN(slot, other_slot),
                                       MAX(slot, other_slot), *port, s));
}

static bool irqs_conflict_with(const SioChip *s, SioSlot slot,
                               const SioChip *other, SioSlot other_slot,
                               uint16_t *port)
{
    const SioRoute *a = &s->res.route[slot];
    const SioRoute *b = &other->res.route[other_slot];

    return b->enabled && a->irq == b->irq &&
           !(s == other && a->shares_irq && b->shares_irq);
}

static bool dmas_conflict_with(const SioChip *s, SioSlot slot,
                               const SioChip *other, SioSlot other_slot,
                               uint16_t *port)
{
    const SioRoute *b = &other->res.route[other_slot];

    return b->enabled && b->has_dma && s->res.route[slot].dma == b->dma;
}

static const char *conflict_in_chip(const SioChip *s, SioSlot slot,
                                    const SioChip *other, ConflictTest *test,
                                    uint16_t *port)
{
    for (SioSlot i = 0; i < SIO_SLOTS; i++) {
        if (other->function[i] && (other != s || i != slot) &&
            test(s, slot, other, i, port)) {
            return other->function[i]->name;
        }
    }
    return NULL;
}

/* The name of a function, of this chip or another, in conflict with @slot. */
static const char *conflicting_function(const SioChip *s, SioSlot slot,
                                        ConflictTest *test, uint16_t *port)
{
    const char *name = conflict_in_chip(s, slot, s, test, port);
    const SioChip *other = NULL;

    while (!name && (other = sio_chip_next_other(s, other))) {
        name = conflict_in_chip(s, slot, other, test, port);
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
    user = conflicting_function(s, slot, ports_conflict_with, &port);
    return user ? g_strdup_printf("port %Xh is also that of %s; only one of "
                                  "them answers",
                                  port, user) :
                  NULL;
}

unsigned sio_chip_hidden_slots(const SioChip *s)
{
    unsigned hidden = 0;

    for (SioSlot slot = 0; slot < SIO_SLOTS; slot++) {
        uint16_t port;

        if (s->function[slot] &&
            sio_io_space_user(s->isa, &s->function[slot]->ports, &port)) {
            hidden |= BIT(slot);
        }
    }
    return hidden;
}

static char *irq_conflict(const SioChip *s, SioSlot slot)
{
    const SioRoute *route = &s->res.route[slot];
    const char *user;

    if (!route->enabled || route->irq == SIO_IRQ_NONE) {
        return NULL;
    }
    user = conflicting_function(s, slot, irqs_conflict_with, NULL) ?:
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
    user = conflicting_function(s, slot, dmas_conflict_with, NULL) ?:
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
        g_autofree char *line = g_strconcat("after reset, ", text, NULL);

        /* Every reset would bring the same conflict back. */
        sio_log_once(fn, line);
    }
}

/*
 * If the board's IDE controller hides our command block, that is reported
 * already, and the control block needs no message of its own.
 */
static bool reported_with_ide(const SioChip *s, SioSlot slot)
{
    return slot == SIO_SLOT_IDE_CONTROL &&
           (sio_chip_hidden_slots(s) & BIT(SIO_SLOT_IDE));
}

void sio_chip_report_conflicts(SioChip *s, SioSlot slot, SioCause cause)
{
    if (sio_misuse_wanted(s->function[slot]) && !reported_with_ide(s, slot)) {
        report(s, slot, cause, "port", sio_chip_port_conflict(s, slot));
        report(s, slot, cause, "IRQ", irq_conflict(s, slot));
        report(s, slot, cause, "DMA", dma_conflict(s, slot));
    }
}

bool sio_chip_check_other_chips(const SioChip *s, Error **errp)
{
    for (SioChip *other = NULL; (other = sio_chip_next_other(s, other));) {
        for (SioSlot slot = 0; slot < SIO_SLOTS; slot++) {
            uint16_t port;
            const char *user =
                s->function[slot] ?
                    conflict_in_chip(s, slot, other, ports_conflict_with,
                                     &port) :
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
