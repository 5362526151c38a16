/*
 * Describes the chip's functions in the DSDT.
 *
 * QEMU builds the tables when the firmware first reads them after a reset, so
 * they show where the functions are at that moment.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/floppy.h"
#include "devices.h"

#define STA_WORKING 0x0f
#define ECP_OFFSET 0x400
#define FDE_NO_TAPE 2 /* in the last entry of _FDE */

typedef struct DriveLimits {
    uint8_t last_cylinder;
    uint8_t sectors;
} DriveLimits;

static const DriveLimits drive_limits[SIO_DRIVE__MAX] = {
    [SIO_DRIVE_360] = { 39, 9 },  [SIO_DRIVE_120] = { 79, 15 },
    [SIO_DRIVE_720] = { 79, 9 },  [SIO_DRIVE_144] = { 79, 18 },
    [SIO_DRIVE_288] = { 79, 36 },
};

static void add_ports(Aml *crs, uint16_t base, uint8_t count)
{
    aml_append(crs, aml_io(AML_DECODE16, base, base, 1, count));
}

/* Completes a device whose ports are in @crs already. */
static void describe(Aml *dev, const char *hid, unsigned uid, Aml *crs,
                     const SioRoute *route)
{
    if (route->irq != SIO_IRQ_NONE) {
        aml_append(crs, aml_irq_no_flags(sio_board_irq_line(route->irq)));
    }
    if (route->has_dma) {
        aml_append(crs, aml_dma(AML_COMPATIBILITY, AML_NOTBUSMASTER,
                                AML_TRANSFER8, route->dma));
    }
    aml_append(dev, aml_name_decl("_HID", aml_eisaid(hid)));
    aml_append(dev, aml_name_decl("_UID", aml_int(uid)));
    aml_append(dev, aml_name_decl("_STA", aml_int(STA_WORKING)));
    aml_append(dev, aml_name_decl("_CRS", crs));
}

/* ACPI's _FDI: the drive, and then the BIOS's diskette parameter table. */
static Aml *drive_aml(unsigned unit, SioDriveType type)
{
    const DriveLimits *limits = &drive_limits[type];
    const uint8_t info[] = {
        unit,
        type,
        limits->last_cylinder,
        limits->sectors,
        1,               /* the last head */
        0xaf,            /* Specify: step rate and head unload time */
        0x02,            /* Specify: head load time, and DMA */
        0x25,            /* timer ticks until the motor stops */
        0x02,            /* N: sectors of 512 bytes */
        limits->sectors, /* EOT */
        0x1b,            /* the gap length for reads and writes */
        0xff,            /* DTL */
        0x6c,            /* the gap length for formatting */
        0xf6,            /* the fill byte for formatting */
        0x0f,            /* head settle time, in ms */
        0x08,            /* motor start time, in eighths of a second */
    };
    Aml *dev = aml_device("FLP%c", 'A' + unit);
    Aml *package = aml_package(sizeof(info));

    for (size_t i = 0; i < sizeof(info); i++) {
        aml_append(package, aml_int(info[i]));
    }
    aml_append(dev, aml_name_decl("_ADR", aml_int(unit)));
    aml_append(dev, aml_name_decl("_FDI", package));
    return dev;
}

static void describe_fdc(Aml *dev, const SioRoute *route, BusState *cable,
                         unsigned uid)
{
    uint8_t present[SIO_FLOPPY_UNITS + 1][4] = {
        [SIO_FLOPPY_UNITS] = { FDE_NO_TAPE },
    };
    Aml *crs = aml_resource_template();

    add_ports(crs, route->base + 2, 4);
    add_ports(crs, route->base + 7, 1);
    describe(dev, "PNP0700", uid, crs, route);
    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        SioFloppy *drive = SIO_FLOPPY_BUS(cable)->drives[unit];

        if (drive) {
            present[unit][0] = 1;
            aml_append(dev, drive_aml(unit, sio_floppy_type(drive)));
        }
    }
    aml_append(dev,
               aml_name_decl("_FDE", aml_buffer(sizeof(present), present[0])));
}

static void describe_uart(Aml *dev, const SioRoute *route, unsigned uid)
{
    Aml *crs = aml_resource_template();

    add_ports(crs, route->base, 8);
    describe(dev, "PNP0501", uid, crs, route);
}

/* Drivers look for an ECP's registers only if a second range is listed. */
static void describe_parallel(Aml *dev, const SioRoute *route,
                              SioParallelMode mode, unsigned uid)
{
    bool ecp = mode == SIO_PARALLEL_ECP || mode == SIO_PARALLEL_ECP_EPP;
    Aml *crs = aml_resource_template();

    add_ports(crs, route->base, route->base % 8 ? 4 : 8);
    if (ecp) {
        add_ports(crs, route->base + ECP_OFFSET, 3);
    }
    describe(dev, ecp ? "PNP0401" : "PNP0400", uid, crs, route);
}

/*
 * The _UID of one of QEMU's own ports is its index plus 1. Ours have the same
 * if it is free, so that a guest sees no new device, and else their address.
 */
static unsigned choose_uid(ISABus *isa, SioSlot slot, const SioRoute *route,
                           bool primary)
{
    const char *type =
        slot == SIO_SLOT_PARALLEL ? "isa-parallel" : "isa-serial";
    unsigned index = slot == SIO_SLOT_SERIAL1;
    bool taken =
        slot != SIO_SLOT_FDC && sio_board_find_by(isa, type, "index", index);

    return primary && !taken ? index + 1 : route->base;
}

void sio_board_build_aml(ISABus *isa, Aml *scope, const SioResources *res,
                         BusState *cable, unsigned number, bool primary)
{
    static const char *const names[SIO_SLOTS] = {
        [SIO_SLOT_FDC] = "FD",
        [SIO_SLOT_SERIAL0] = "UA",
        [SIO_SLOT_SERIAL1] = "UB",
        [SIO_SLOT_PARALLEL] = "PP",
    };

    for (int slot = SIO_SLOT_FDC; slot <= SIO_SLOT_PARALLEL; slot++) {
        const SioRoute *route = &res->route[slot];
        unsigned uid = choose_uid(isa, slot, route, primary);
        Aml *dev;

        if (!route->enabled) {
            continue;
        }
        dev = aml_device("%s%02X", names[slot], number & 0xff);
        if (slot == SIO_SLOT_FDC) {
            describe_fdc(dev, route, cable, uid);
        } else if (slot == SIO_SLOT_PARALLEL) {
            describe_parallel(dev, route, res->parallel.mode, uid);
        } else {
            describe_uart(dev, route, uid);
        }
        aml_append(scope, dev);
    }
}
