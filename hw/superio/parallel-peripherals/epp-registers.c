/*
 * An EPP peripheral with 256 bytes of registers behind an address register.
 *
 * It is in EPP mode from the start, with no IEEE 1284 negotiation.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/parallel-bus.h"

#define TYPE_SIO_EPP_REGISTERS "superio-epp-registers"
OBJECT_DECLARE_SIMPLE_TYPE(SioEppRegisters, SIO_EPP_REGISTERS)

#define STROBES (SIO_PIN_NADDRSTB | SIO_PIN_NDATASTB)
#define IDLE_PINS (SIO_PINS_OPEN | SIO_PIN_SELECT)

struct SioEppRegisters {
    SioPeripheral parent_obj;

    bool auto_increment;

    uint8_t address;
    uint8_t registers[UINT8_MAX + 1];
};

/* Runs one address or data cycle, and returns what to put on the data pins. */
static uint8_t epp_registers_cycle(SioEppRegisters *s, uint32_t port,
                                   bool address)
{
    uint8_t *target = address ? &s->address : &s->registers[s->address];

    if (!address && s->auto_increment) {
        s->address++;
    }
    if (port & SIO_PIN_NWRITE) {
        return *target;
    }
    *target = port & SIO_PINS_DATA;
    return SIO_PINS_DATA;
}

static void epp_registers_port_changed(SioPeripheral *p, uint32_t changed)
{
    SioEppRegisters *s = container_of(p, SioEppRegisters, parent_obj);
    uint32_t port = sio_peripheral_inputs(p);
    uint32_t fell = changed & ~port;

    if (fell & SIO_PIN_NINIT) {
        s->address = 0;
    }
    if (fell & STROBES) {
        uint8_t byte = epp_registers_cycle(s, port, fell & SIO_PIN_NADDRSTB);

        sio_peripheral_drive(p, (IDLE_PINS & ~SIO_PINS_DATA) | byte |
                                    SIO_PIN_NWAIT);
    } else if ((port & STROBES) == STROBES) {
        sio_peripheral_drive(p, IDLE_PINS);
    }
}

static void epp_registers_reset(SioPeripheral *p)
{
    SIO_EPP_REGISTERS(p)->address = 0;
    sio_peripheral_drive(p, IDLE_PINS);
}

static const VMStateDescription epp_registers_vmstate = {
    .name = TYPE_SIO_EPP_REGISTERS,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_PERIPHERAL(SioEppRegisters),
            VMSTATE_UINT8(address, SioEppRegisters),
            VMSTATE_BUFFER(registers, SioEppRegisters),
            VMSTATE_END_OF_LIST(),
        },
};

static SioProperty epp_registers_properties[] = {
    DEFINE_PROP_BOOL("auto-increment", SioEppRegisters, auto_increment, true),
    SIO_PROP_END
};

static void epp_registers_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioPeripheralClass *pc = SIO_PERIPHERAL_CLASS(oc);

    dc->desc = "EPP register file for a Super I/O's parallel port";
    dc->vmsd = &epp_registers_vmstate;
    device_class_set_props(dc, epp_registers_properties);
    object_class_property_set_description(
        oc, "auto-increment", "Step the address after each data cycle");
    pc->reset = epp_registers_reset;
    pc->port_changed = epp_registers_port_changed;
}

static const TypeInfo epp_registers_types[] = {
    {
        .name = TYPE_SIO_EPP_REGISTERS,
        .parent = TYPE_SIO_PERIPHERAL,
        .instance_size = sizeof(SioEppRegisters),
        .class_init = epp_registers_class_init,
    },
};

DEFINE_TYPES(epp_registers_types)
