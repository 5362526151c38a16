/*
 * The IDE chip selects, in front of QEMU's IDE core.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/ide-bus.h"
#include "hw/superio/ide.h"

#define COMMAND_PORTS 8

/* The drive address register of ATA-1. Its bits are active low. */
FIELD(DRIVE_ADDRESS, DRIVES, 0, 2) /* a bit for each; the selected one */
FIELD(DRIVE_ADDRESS, HEAD, 2, 4)   /* the selected head */

struct SioIde {
    SioFunction parent_obj;

    MemoryRegion io;
    BusState *bus;
};

struct SioIdeControl {
    SioFunction parent_obj;

    MemoryRegion control_io;
    MemoryRegion address_io;
    SioIde *ide;
};

void sio_ide_use_board_bus(SioIde *s, BusState *channel)
{
    s->bus = channel;
}

bool sio_ide_uses_board_bus(const SioIde *s)
{
    return s->bus->parent != &s->parent_obj.parent_obj;
}

bool sio_ide_has_drive(const SioIde *s)
{
    return sio_ide_bus_has_drive(s->bus);
}

/* Without a drive, nothing drives the data bus. */
static uint64_t command_read(void *opaque, hwaddr offset, unsigned size)
{
    SioIde *s = opaque;

    return sio_ide_has_drive(s) ? sio_ide_bus_read(s->bus, offset, size) :
                                  MAKE_64BIT_MASK(0, 8 * size);
}

static void command_write(void *opaque, hwaddr offset, uint64_t value,
                          unsigned size)
{
    SioIde *s = opaque;

    if (sio_ide_has_drive(s)) {
        sio_ide_bus_write(s->bus, offset, value, size);
    }
}

static const MemoryRegionOps command_ops = {
    .read = command_read,
    .write = command_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
};

static void drive_irq(void *opaque, int n, int level)
{
    sio_function_set_irq(opaque, level);
}

static void ide_realize(DeviceState *dev, Error **errp)
{
    static unsigned buses;
    SioIde *s = SIO_IDE(dev);
    qemu_irq irq;

    qdev_init_gpio_in(dev, drive_irq, 1);
    irq = qdev_get_gpio_in(dev, 0);
    sio_function_add_ports(&s->parent_obj, &s->io, &command_ops, "ide", 0,
                           COMMAND_PORTS);
    if (s->bus) {
        sio_ide_bus_redirect_irq(s->bus, irq);
    } else {
        g_autofree char *name = g_strdup_printf("superio-ide-bus.%u", buses++);

        s->bus = sio_ide_bus_new(dev, name, irq);
    }
}

static void ide_function_reset(SioFunction *fn)
{
    SioIde *s = SIO_IDE(fn);

    /* The board resets and migrates a channel of its own. */
    if (!sio_ide_uses_board_bus(s)) {
        sio_ide_bus_reset(s->bus);
    }
    sio_function_set_irq(fn, false);
}

static bool ide_function_busy(SioFunction *fn)
{
    return sio_ide_bus_busy(SIO_IDE(fn)->bus);
}

static bool has_own_bus(void *opaque, int version_id)
{
    return !sio_ide_uses_board_bus(opaque);
}

static const VMStateDescription ide_vmstate = {
    .name = TYPE_SIO_IDE,
    .version_id = 1,
    .minimum_version_id = 1,
    .fields =
        (const VMStateField[]){
            VMSTATE_SIO_FUNCTION(SioIde),
            VMSTATE_STRUCT_POINTER_TEST(bus, SioIde, has_own_bus,
                                        sio_ide_bus_vmstate, BusState),
            VMSTATE_END_OF_LIST(),
        },
};

static void ide_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);
    SioFunctionClass *fc = SIO_FUNCTION_CLASS(oc);

    dc->desc = "Super I/O IDE command block select";
    dc->realize = ide_realize;
    dc->vmsd = &ide_vmstate;
    fc->reset = ide_function_reset;
    fc->busy = ide_function_busy;
}

static uint64_t control_read(void *opaque, hwaddr offset, unsigned size)
{
    SioIde *ide = ((SioIdeControl *)opaque)->ide;

    return sio_ide_has_drive(ide) ? sio_ide_bus_read_status(ide->bus) : 0xff;
}

static void control_write(void *opaque, hwaddr offset, uint64_t value,
                          unsigned size)
{
    SioIde *ide = ((SioIdeControl *)opaque)->ide;

    if (sio_ide_has_drive(ide)) {
        sio_ide_bus_write_control(ide->bus, value);
    }
}

static const MemoryRegionOps control_ops = {
    .read = control_read,
    .write = control_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};

/*
 * PC87334 8.2: bits 6-0 are the drive's and bit 7 is the floppy controller's.
 * QEMU's drives lack the register. Their write gate is never seen open.
 */
static uint64_t address_read(void *opaque, hwaddr offset, unsigned size)
{
    SioIdeControl *s = opaque;
    SioFunction *fn = &s->parent_obj;
    BusState *bus = s->ide->bus;
    uint8_t active = 0;

    if (sio_ide_has_drive(s->ide)) {
        active = FIELD_DP8(active, DRIVE_ADDRESS, DRIVES,
                           BIT(sio_ide_bus_selected_unit(bus)));
        active = FIELD_DP8(active, DRIVE_ADDRESS, HEAD,
                           sio_ide_bus_selected_head(bus));
    }
    return fn->fdc_ports->read(fn->chip, fn->ports.addr + 1) & ~active;
}

static void address_write(void *opaque, hwaddr offset, uint64_t value,
                          unsigned size)
{
    SioFunction *fn = opaque;

    fn->fdc_ports->write(fn->chip, fn->ports.addr + 1, value);
}

static const MemoryRegionOps address_ops = {
    .read = address_read,
    .write = address_write,
    .endianness = DEVICE_LITTLE_ENDIAN,
    .impl.max_access_size = 1,
};

void sio_ide_control_set_channel(SioIdeControl *s, SioIde *ide)
{
    s->ide = ide;
}

void sio_ide_control_configure(SioIdeControl *s, bool drive_address)
{
    memory_region_set_enabled(&s->address_io, drive_address);
}

static void control_realize(DeviceState *dev, Error **errp)
{
    SioIdeControl *s = SIO_IDE_CONTROL(dev);

    sio_function_add_ports(&s->parent_obj, &s->control_io, &control_ops,
                           "ide-control", 0, 1);
    sio_function_add_ports(&s->parent_obj, &s->address_io, &address_ops,
                           "ide-drive-address", 1, 1);
}

/* It has no state of its own to migrate. */
static void control_class_init(ObjectClass *oc, SioClassData *data)
{
    DeviceClass *dc = DEVICE_CLASS(oc);

    dc->desc = "Super I/O IDE control block select";
    dc->realize = control_realize;
}

static const TypeInfo ide_types[] = {
    {
        .name = TYPE_SIO_IDE,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioIde),
        .class_init = ide_class_init,
    },
    {
        .name = TYPE_SIO_IDE_CONTROL,
        .parent = TYPE_SIO_FUNCTION,
        .instance_size = sizeof(SioIdeControl),
        .class_init = control_class_init,
    },
};

DEFINE_TYPES(ide_types)
