/*
 * Gives a Super I/O's ports their character devices: those that the user
 * named, or else those of the board's devices that the chip replaces.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "internal.h"

typedef enum Port {
    COM1,
    COM2,
    LPT1,
    INFRARED,
    PORTS
} Port;

static bool attach(SioChip *chip, Port port, Chardev *chr, Error **errp)
{
    SioFunction **fn = chip->function;

    switch (port) {
    case LPT1:
        return sio_parallel_attach(SIO_PARALLEL(fn[SIO_SLOT_PARALLEL]), chr,
                                   errp);
    case INFRARED:
        return sio_uart_attach_infrared(SIO_UART(fn[SIO_SLOT_SERIAL1]), chr,
                                        errp);
    default:
        return sio_uart_attach(SIO_UART(fn[SIO_SLOT_SERIAL0 + port]), chr,
                               errp);
    }
}

static bool attach_named(SioChip *chip, Port port, const char *id, Error **errp)
{
    static const char *const properties[PORTS] = { "serial0", "serial1",
                                                   "parallel", "infrared" };
    ERRP_GUARD();
    Chardev *chr = qemu_chr_find(id);

    if (!chr) {
        error_setg(errp, "there is no chardev with that id; make it with "
                         "-chardev");
    } else if (attach(chip, port, chr, errp)) {
        return true;
    }
    error_prepend(errp, "%s=%s: ", properties[port], id);
    return false;
}

static bool attach_inherited(SioChip *chip, Port port,
                             SioReleasedChardev backend, Error **errp)
{
    int next_tag = sio_chardev_begin_reattach(backend);
    bool attached = attach(chip, port, backend.chr, errp);

    sio_chardev_end_reattach(backend, next_tag);
    return attached;
}

static void replace_board_ports(SioChip *chip, SioRemovedPort old[PORTS])
{
    const char *name = object_get_typename(OBJECT(chip));
    ISABus *isa = chip->isa;

    sio_board_refuse_state_of(isa, "isa-serial", name);
    sio_board_refuse_state_of(isa, "isa-parallel", name);
    old[COM1] = sio_board_remove_serial(isa, SIO_PC_COM1_BASE, SIO_PC_COM1_IRQ);
    old[COM2] = sio_board_remove_serial(isa, SIO_PC_COM2_BASE, SIO_PC_COM2_IRQ);
    old[LPT1] =
        sio_board_remove_parallel(isa, SIO_PC_LPT1_BASE, SIO_PC_LPT1_IRQ);
    for (Port port = COM1; port <= COM2; port++) {
        sio_uart_set_wakeup(SIO_UART(chip->function[SIO_SLOT_SERIAL0 + port]),
                            old[port].wakeup);
    }
}

/* A chardev that the user names goes there, and nowhere else. */
static void withhold_named(SioRemovedPort old[PORTS], const char *id)
{
    for (Port port = 0; id && port < PORTS; port++) {
        if (old[port].backend.chr == qemu_chr_find(id)) {
            old[port].backend.chr = NULL;
        }
    }
}

bool sio_superio_attach_backends(SioSuperio *s, Error **errp)
{
    SioChip *chip = &s->parent_obj;
    const char *named[PORTS] = { s->serial[0], s->serial[1], s->parallel,
                                 s->infrared };
    SioRemovedPort old[PORTS] = { 0 };

    if (chip->replace_board) {
        replace_board_ports(chip, old);
    }
    if (sio_parallel_occupied(
            SIO_PARALLEL(chip->function[SIO_SLOT_PARALLEL]))) {
        if (s->parallel) {
            error_setg(errp,
                       "parallel=%s would plug in a printer, but the "
                       "port has a peripheral; give only one of them",
                       s->parallel);
            return false;
        }
        old[LPT1].backend.chr = NULL;
    }
    for (Port port = 0; port < PORTS; port++) {
        withhold_named(old, named[port]);
    }

    /* Backwards, since a multiplexer gives its input to the last to attach. */
    for (int port = PORTS - 1; port >= 0; port--) {
        SioReleasedChardev backend = old[port].backend;

        if (named[port] ?
                !attach_named(chip, port, named[port], errp) :
                backend.chr && !attach_inherited(chip, port, backend, errp)) {
            return false;
        }
    }
    return true;
}
