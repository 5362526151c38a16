/*
 * A driver for the configuration registers of the three Super I/Os.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "config.h"

#define SMSC_ENTER 0x55
#define SMSC_EXIT 0xaa

static void config_select(SioMachine *m, uint8_t index)
{
    g_assert_true(sio_chip_has(m->chip, SIO_HAS_CONFIG));
    for (int i = 0; i < sio_chip_info(m->chip)->key_writes; i++) {
        sio_outb(m, m->config_port, SMSC_ENTER);
    }
    sio_outb(m, m->config_port, index);
}

static void config_leave(SioMachine *m)
{
    if (sio_chip_info(m->chip)->key_writes) {
        sio_outb(m, m->config_port, SMSC_EXIT);
    }
}

uint8_t sio_config_get(SioMachine *m, uint8_t index)
{
    uint8_t value;

    config_select(m, index);
    value = sio_inb(m, m->config_port + 1);
    config_leave(m);
    return value;
}

void sio_config_set(SioMachine *m, uint8_t index, uint8_t value)
{
    config_select(m, index);
    for (int i = 0; i < sio_chip_info(m->chip)->data_writes; i++) {
        sio_outb(m, m->config_port + 1, value);
    }
    config_leave(m);
}

void sio_config_update(SioMachine *m, uint8_t index, uint8_t mask,
                       uint8_t value)
{
    sio_config_set(m, index,
                   (sio_config_get(m, index) & ~mask) | (value & mask));
}
