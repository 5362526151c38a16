/*
 * Gives a Super I/O's ports their character devices: those that the user
 * named, or else those of the board's devices that the chip replaces.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "hw/superio/superio.h"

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

/* In the old device's slot, or Ctrl-A c would gain a stop that is dead. */
static bool attach_freed(SioChip *chip, Port port, SioFreedChardev freed,
                         Error **errp)
{
    int slots = sio_mux_rewind(freed.chr, freed.mux_slot);
    bool attached = attach(chip, port, freed.chr, errp);

    sio_mux_restore(freed.chr, slots);
    return attached;
}

bool sio_superio_attach_backends(SioSuperio *s, Error **errp)
{
    SioChip *chip = &s->parent_obj;
    const char *named[PORTS] = { s->serial[0], s->serial[1], s->parallel,
                                 s->infrared };
    SioFreedChardev freed[PORTS] = { 0 };

    if (chip->replace_board) {
        freed[COM1] = sio_board_remove_serial(chip->isa, SIO_PC_COM1_BASE,
                                              SIO_PC_COM1_IRQ);
        freed[COM2] = sio_board_remove_serial(chip->isa, SIO_PC_COM2_BASE,
                                              SIO_PC_COM2_IRQ);
        freed[LPT1] = sio_board_remove_parallel(chip->isa, SIO_PC_LPT1_BASE,
                                                SIO_PC_LPT1_IRQ);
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
        freed[LPT1].chr = NULL;
    }

    /* A chardev that the user names goes there, and nowhere else. */
    for (Port port = 0; port < PORTS; port++) {
        for (Port old = 0; named[port] && old < PORTS; old++) {
            if (freed[old].chr == qemu_chr_find(named[port])) {
                freed[old].chr = NULL;
            }
        }
    }

    /* Backwards, since a multiplexer gives its input to the last comer. */
    for (int port = PORTS - 1; port >= 0; port--) {
        if (named[port] ? !attach_named(chip, port, named[port], errp) :
                          freed[port].chr &&
                              !attach_freed(chip, port, freed[port], errp)) {
            return false;
        }
    }
    return true;
}
