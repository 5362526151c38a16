/*
 * A chip select with nothing modelled behind it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_SELECT_H
#define HW_SUPERIO_SELECT_H

#include "hw/superio/function.h"

/* Its ports read FFh, and each access pulses its GPIO output. */
#define TYPE_SIO_SELECT "superio-select"
OBJECT_DECLARE_TYPE(SioSelect, SioSelectClass, SIO_SELECT)

/* The chip select of an infrared engine that no datasheet describes. */
#define TYPE_SIO_FAST_INFRARED "superio-fast-infrared"

/* A chip select with a joystick port behind it. */
#define TYPE_SIO_GAME_PORT "superio-game-port"

struct SioSelect {
    SioFunction parent_obj;

    MemoryRegion io;
    qemu_irq selected;
};

/* What the data bus does on an access. Either may be NULL. */
struct SioSelectClass {
    SioFunctionClass parent_class;

    uint8_t (*read)(SioSelect *s, unsigned offset);
    void (*write)(SioSelect *s, unsigned offset, uint8_t value);
};

/* For a TYPE_SIO_GAME_PORT: has the user plugged in a joystick? */
bool sio_game_port_has_joystick(SioSelect *select);

/* Sets the number of ports that the chip select covers. */
void sio_select_configure(SioSelect *s, unsigned ports);

#endif
