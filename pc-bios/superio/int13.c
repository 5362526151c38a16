/*
 * INT 13h, for the diskette drives.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "drive-map.h"
#include "sectors.h"
#include "services.h"

enum {
    FUNCTION_RESET = 0x00,
    FUNCTION_LAST_STATUS = 0x01,
    FUNCTION_READ = 0x02,
    FUNCTION_WRITE = 0x03,
    FUNCTION_VERIFY = 0x04,
    FUNCTION_FORMAT = 0x05,
    FUNCTION_GET_PARAMETERS = 0x08,
    FUNCTION_GET_TYPE = 0x15,
    FUNCTION_CHANGE_LINE = 0x16,
    FUNCTION_SET_DISK_TYPE = 0x17,
    FUNCTION_SET_MEDIA_TYPE = 0x18,
    FUNCTION_CD_EMULATION = 0x4b,
};

#define END_CD_EMULATION 0x00
#define TYPE_WITH_CHANGE_LINE 0x02

/* Keeps the timer from stopping the motor during a call. */
#define MOTOR_TICKS_IN_CALL 0xff

static void return_table(Registers *regs, const DiskFormat *format)
{
    FarPointer table = in_rom(format);

    regs->es = table.segment;
    regs->di.word = table.offset;
}

static Status get_parameters(const Call *call)
{
    const DiskFormat *format = format_of_drive(call->drive->type);
    Registers *regs = call->regs;

    regs->a.low = 0;
    regs->b.word = call->drive->type;
    regs->c.high = format->last_cylinder;
    regs->c.low = format->table.sectors;
    regs->d.low = drive_map_count(regs->d.low);
    regs->d.high = 1;
    return_table(regs, format);
    return STATUS_OK;
}

static Status choose_format(const Call *call, const DiskFormat *format)
{
    Status status = drive_start(call);

    if (status == STATUS_OK) {
        drive_choose_format(call->drive, format);
    }
    return status;
}

/* AL is 1 or 2 for a 360K disk, 3 for 1.2M, and 4 for 720K. */
static Status set_disk_type(const Call *call)
{
    static const uint8_t disks[] = { DRIVE_360, DRIVE_360, DRIVE_120,
                                     DRIVE_720 };
    unsigned index = call->regs->a.low - 1u;

    return index < ARRAY_SIZE(disks) ?
               choose_format(call, format_of_drive(disks[index])) :
               STATUS_BAD_CALL;
}

/* A drive can record any disk whose tracks hold no more than it is made for. */
static bool drive_can_format(DriveType type, const DiskFormat *format)
{
    static const uint8_t most_sectors[] = {
        [DRIVE_360] = 10, [DRIVE_120] = 15, [DRIVE_720] = 10,
        [DRIVE_144] = 21, [DRIVE_288] = 36,
    };

    return type < ARRAY_SIZE(most_sectors) &&
           format->table.sectors <= most_sectors[type] &&
           format->last_cylinder <= format_of_drive(type)->last_cylinder;
}

/* CH is the last cylinder, and CL the number of sectors. */
static Status set_media_type(const Call *call)
{
    /* Formatters use up to three cylinders past the last standard one. */
    const unsigned spare_cylinders = 3;
    Registers *regs = call->regs;
    const DiskFormat *format = format_with(regs->c.low, regs->c.high < 79);
    Status status;

    if (!format || !drive_can_format(call->drive->type, format) ||
        (uint8_t)(regs->c.high - format->last_cylinder) > spare_cylinders) {
        return STATUS_UNSUPPORTED_MEDIA;
    }
    status = choose_format(call, format);
    if (status == STATUS_OK) {
        return_table(regs, format);
    }
    return status;
}

/* The functions that use the controller. */
static Status run_on_controller(Call *call)
{
    switch (call->regs->a.high) {
    case FUNCTION_RESET:
        return fdc_reset();
    case FUNCTION_READ:
        return transfer_sectors(call, DIRECTION_READ);
    case FUNCTION_WRITE:
        return transfer_sectors(call, DIRECTION_WRITE);
    case FUNCTION_VERIFY:
        return transfer_sectors(call, DIRECTION_VERIFY);
    case FUNCTION_FORMAT:
        return format_track(call);
    case FUNCTION_CHANGE_LINE:
        return drive_report_change(call);
    case FUNCTION_SET_DISK_TYPE:
        return set_disk_type(call);
    case FUNCTION_SET_MEDIA_TYPE:
        return set_media_type(call);
    default:
        return STATUS_BAD_CALL;
    }
}

static Status run_function(Call *call)
{
    Status status;

    switch (call->regs->a.high) {
    case FUNCTION_LAST_STATUS:
        return bda.diskette_status;
    case FUNCTION_GET_PARAMETERS:
        return get_parameters(call);
    case FUNCTION_GET_TYPE:
        return STATUS_OK;
    default:
        call->table_from_program = load_current_table(&call->table);
        bda.motor_ticks = MOTOR_TICKS_IN_CALL;
        status = run_on_controller(call);
        bda.motor_ticks = call->table.motor_off_ticks;
        return status;
    }
}

bool int13_service(Registers *regs)
{
    uint8_t function = regs->a.high;
    Call call = { .regs = regs };
    Status status;

    if (function == FUNCTION_CD_EMULATION) {
        if (regs->a.low == END_CD_EMULATION) {
            drive_map_forget();
        }
        return false;
    }
    call.drive = drive_map_find(regs->d.low);
    if (!call.drive) {
        return false;
    }

    status = run_function(&call);
    bda.diskette_status = status;
    regs->a.high =
        function == FUNCTION_GET_TYPE ? TYPE_WITH_CHANGE_LINE : status;
    set_caller_carry(regs, status != STATUS_OK);
    return true;
}
