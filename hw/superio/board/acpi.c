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
#define CONFIG_PORTS 2
#define FDC_STATUS_PORTS 2 /* SRA and SRB */

/* The largest standard format of a drive. */
typedef struct DriveFormat {
    uint8_t last_cylinder;
    uint8_t sectors;
    uint8_t gap;        /* GPL for reads and writes */
    uint8_t format_gap; /* GPL for formatting, which is gap 3 */
} DriveFormat;

static const DriveFormat drive_formats[SIO_DRIVE__MAX] = {
    [SIO_DRIVE_360] = { 39, 9, 0x2a, 0x50 },
    [SIO_DRIVE_120] = { 79, 15, 0x1b, 0x54 },
    [SIO_DRIVE_720] = { 79, 9, 0x2a, 0x50 },
    [SIO_DRIVE_144] = { 79, 18, 0x1b, 0x6c },
    [SIO_DRIVE_288] = { 79, 36, 0x1b, 0x53 },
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
    const DriveFormat *format = &drive_formats[type];
    const uint8_t info[] = {
        unit,
        type,
        format->last_cylinder,
        format->sectors,
        1,               /* the last head */
        0xaf,            /* Specify: step rate and head unload time */
        0x02,            /* Specify: head load time, and DMA */
        0x25,            /* timer ticks until the motor stops */
        0x02,            /* N: sectors of 512 bytes */
        format->sectors, /* EOT */
        format->gap,
        0xff, /* DTL */
        format->format_gap,
        0xf6, /* the fill byte for formatting */
        0x0f, /* head settle time, in ms */
        0x08, /* motor start time, in eighths of a second */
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

static Aml *new_device(const char *name, const SioAcpiChip *chip)
{
    return aml_device("%s%02X", name, chip->number & 0xff);
}

/* Adds the ports of a function to @crs. Returns whether it has any. */
static bool add_function_ports(Aml *crs, const SioAcpiChip *chip, SioSlot slot,
                               uint8_t count)
{
    const SioRoute *route = &chip->res->route[slot];

    if (!route->decoded || (chip->hidden & BIT(slot))) {
        return false;
    }
    add_ports(crs, route->base, count);
    return true;
}

static void describe_ide(Aml *scope, const SioAcpiChip *chip)
{
    const SioRoute *route = &chip->res->route[SIO_SLOT_IDE];
    Aml *crs = aml_resource_template();

    if (add_function_ports(crs, chip, SIO_SLOT_IDE, 8)) {
        Aml *dev = new_device("HD", chip);

        add_function_ports(crs, chip, SIO_SLOT_IDE_CONTROL, 1);
        describe(dev, "PNP0600", route->base, crs, route);
        aml_append(scope, dev);
    }
}

static void describe_game_port(Aml *scope, const SioAcpiChip *chip)
{
    const SioRoute *route = &chip->res->route[SIO_SLOT_GAME_PORT];
    Aml *crs = aml_resource_template();

    if (add_function_ports(crs, chip, SIO_SLOT_GAME_PORT,
                           chip->res->select_ports[SIO_SLOT_GAME_PORT])) {
        Aml *dev = new_device("GM", chip);

        describe(dev, "PNPB02F", route->base, crs, route);
        aml_append(scope, dev);
    }
}

/*
 * Reserves the chip's other ports as motherboard resources. The guest has no
 * driver for them, but must not assign them to another device.
 */
static void describe_reserved_ports(Aml *scope, const SioAcpiChip *chip)
{
    const SioResources *res = chip->res;
    uint16_t config = res->route[SIO_SLOT_CONFIG].base;
    uint16_t fdc = res->route[SIO_SLOT_FDC].base;
    Aml *crs = aml_resource_template();
    bool any = add_function_ports(crs, chip, SIO_SLOT_CONFIG, CONFIG_PORTS);

    /*
     * Guests expect the floppy controller's _CRS to start at the DOR, so SRA
     * and SRB are reserved here.
     */
    if (res->fdc.mode != SIO_FDC_MODE_AT && fdc != config) {
        any |= add_function_ports(crs, chip, SIO_SLOT_FDC, FDC_STATUS_PORTS);
    }
    any |= add_function_ports(crs, chip, SIO_SLOT_RUNTIME, SIO_RUNTIME_PORTS);
    any |= add_function_ports(crs, chip, SIO_SLOT_FAST_INFRARED,
                              res->select_ports[SIO_SLOT_FAST_INFRARED]);
    if (any) {
        Aml *dev = new_device("MB", chip);

        describe(dev, "PNP0C02", config ?: fdc, crs, &(SioRoute){ 0 });
        aml_append(scope, dev);
    }
}

void sio_board_build_aml(ISABus *isa, Aml *scope, const SioAcpiChip *chip)
{
    static const char *const names[SIO_SLOTS] = {
        [SIO_SLOT_FDC] = "FD",
        [SIO_SLOT_SERIAL0] = "UA",
        [SIO_SLOT_SERIAL1] = "UB",
        [SIO_SLOT_PARALLEL] = "PP",
    };

    for (int slot = SIO_SLOT_FDC; slot <= SIO_SLOT_PARALLEL; slot++) {
        const SioRoute *route = &chip->res->route[slot];
        unsigned uid = choose_uid(isa, slot, route, chip->primary);
        Aml *dev;

        if (!route->enabled) {
            continue;
        }
        dev = new_device(names[slot], chip);
        if (slot == SIO_SLOT_FDC) {
            describe_fdc(dev, route, chip->cable, uid);
        } else if (slot == SIO_SLOT_PARALLEL) {
            describe_parallel(dev, route, chip->res->parallel.mode, uid);
        } else {
            describe_uart(dev, route, uid);
        }
        aml_append(scope, dev);
    }
    describe_ide(scope, chip);
    describe_game_port(scope, chip);
    describe_reserved_ports(scope, chip);
}
