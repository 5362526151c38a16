/*
 * Drives QEMU's IDE core, as the controllers in hw/ide do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#define SIO_COMPAT_IDE
#include "hw/superio/ide-bus.h"

#define DATA_REGISTER 0
#define UNITS 2
#define HEAD_MASK 0x0f

/* IDE_BUS() without its run-time check, which each data word would pay for. */
static IDEBus *ide_bus(BusState *bus)
{
    return container_of(bus, IDEBus, qbus);
}

BusState *sio_ide_bus_new(DeviceState *parent, const char *name, qemu_irq irq)
{
    /* ide_bus_init() would number it among the board's "ide.N". */
    BusState *bus = qbus_new(TYPE_IDE_BUS, parent, name);

    ide_bus(bus)->max_units = UNITS;
    ide_bus_init_output_irq(ide_bus(bus), irq);
    ide_bus_register_restart_cb(ide_bus(bus));
    return bus;
}

void sio_ide_bus_redirect_irq(BusState *bus, qemu_irq irq)
{
    ide_bus(bus)->irq = irq;
}

void sio_ide_bus_reset(BusState *bus)
{
    ide_bus_reset(ide_bus(bus));
}

bool sio_ide_bus_has_drive(BusState *bus)
{
    return ide_bus(bus)->master || ide_bus(bus)->slave;
}

bool sio_ide_bus_busy(BusState *bus)
{
    return ide_bus_active_if(ide_bus(bus))->status & (BUSY_STAT | DRQ_STAT);
}

unsigned sio_ide_bus_selected_unit(BusState *bus)
{
    return ide_bus(bus)->unit;
}

unsigned sio_ide_bus_selected_head(BusState *bus)
{
    return ide_bus_active_if(ide_bus(bus))->select & HEAD_MASK;
}

/* Only the data register is wider than a byte. */
uint32_t sio_ide_bus_read(BusState *bus, unsigned offset, unsigned size)
{
    uint32_t value = 0;

    if (offset == DATA_REGISTER && size > 1) {
        return size == 2 ? ide_data_readw(ide_bus(bus), 0) :
                           ide_data_readl(ide_bus(bus), 0);
    }
    for (unsigned i = 0; i < size; i++) {
        value |= (ide_ioport_read(ide_bus(bus), offset + i) & 0xff) << (8 * i);
    }
    return value;
}

void sio_ide_bus_write(BusState *bus, unsigned offset, uint32_t value,
                       unsigned size)
{
    if (offset == DATA_REGISTER && size == 2) {
        ide_data_writew(ide_bus(bus), 0, value);
    } else if (offset == DATA_REGISTER && size == 4) {
        ide_data_writel(ide_bus(bus), 0, value);
    } else {
        for (unsigned i = 0; i < size; i++) {
            ide_ioport_write(ide_bus(bus), offset + i,
                             (uint8_t)(value >> (8 * i)));
        }
    }
}

uint8_t sio_ide_bus_read_status(BusState *bus)
{
    return ide_status_read(ide_bus(bus), 0);
}

void sio_ide_bus_write_control(BusState *bus, uint8_t value)
{
    ide_ctrl_write(ide_bus(bus), 0, value);
}

const VMStateDescription sio_ide_bus_vmstate = {
    .name = "superio-ide-bus",
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            {
                .name = "own_bus",
                .version_id = 1,
                .vmsd = &vmstate_ide_bus,
                .size = sizeof(IDEBus),
                .flags = VMS_STRUCT,
            },
            {
                .name = "own_bus.ifs",
                .version_id = 1,
                .vmsd = &vmstate_ide_drive,
                .offset = offsetof(IDEBus, ifs),
                .size = sizeof(IDEState),
                .num = UNITS,
                .flags = VMS_STRUCT | VMS_ARRAY,
            },
            VMSTATE_END_OF_LIST(),
        },
};
