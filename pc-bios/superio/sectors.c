/*
 * The functions of INT 13h that read and write the disk.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "sectors.h"

/* A format's list has C, H, R and N for each sector. */
#define ID_SIZE 4
#define ID_C 0
#define ID_R 2
#define ID_N 3

static FarPointer buffer_of(const Registers *regs)
{
    return (FarPointer){ regs->b.word, regs->es };
}

static Status seek_and_transfer(const Call *call, Direction direction,
                                SectorId first, unsigned count,
                                uint32_t address)
{
    Status status = drive_seek(call->drive, first.cylinder);

    return status == STATUS_OK ?
               fdc_transfer(direction, first, count, address, &call->table) :
               status;
}

static bool on_wrong_cylinder(Status status)
{
    return status == STATUS_SECTOR_NOT_FOUND &&
           (bda.fdc_result[RESULT_ST2] & ST2_WRONG_CYLINDER);
}

/*
 * A program with a driver of its own can have reset the controller, or the
 * change line for a disk of another density. Both get a second try.
 */
static Status transfer_on_track(const Call *call, Direction direction,
                                SectorId first, unsigned count,
                                uint32_t address)
{
    Drive *drive = call->drive;
    Status status = seek_and_transfer(call, direction, first, count, address);

    if (on_wrong_cylinder(status)) {
        fdc_distrust_position();
    } else if (status == STATUS_NO_ADDRESS_MARK && !drive->format_chosen &&
               !bda.fdc_result[RESULT_ST2]) {
        drive_sense_media(drive);
    } else {
        return status;
    }
    status = seek_and_transfer(call, direction, first, count, address);
    if (on_wrong_cylinder(status) || status == STATUS_NO_ADDRESS_MARK) {
        /* The head may have met its stop, while the controller counted on. */
        fdc_distrust_position();
    }
    return status;
}

static bool sector_exists(const Call *call, SectorId id)
{
    Status status = fdc_transfer(DIRECTION_VERIFY, id, 1, 0, &call->table);

    return status != STATUS_SECTOR_NOT_FOUND &&
           status != STATUS_NO_ADDRESS_MARK;
}

/*
 * Is @missing just past the end of its track, or a sector that is damaged? If
 * the table does not say so, the rest of the cylinder has to.
 */
static bool is_past_track(const Call *call, SectorId missing)
{
    SectorId next = missing, opposite = missing;

    next.sector++;
    opposite.head ^= 1;
    return missing.sector == call->table.sectors + 1 ||
           (!sector_exists(call, next) && !sector_exists(call, opposite));
}

static SectorId next_track(SectorId id)
{
    if (!(id.head & 1) && fdc_read_id(1) != STATUS_NO_ADDRESS_MARK) {
        return (SectorId){ id.cylinder, id.head | 1, 1 };
    }
    return (SectorId){ id.cylinder + 1, id.head & ~1, 1 };
}

/* How many sectors from @first a command moved before it failed. */
static unsigned sectors_before_error(Status status, SectorId first,
                                     unsigned count)
{
    uint8_t moved = bda.fdc_result[RESULT_R] - first.sector;
    bool has_result = status < STATUS_CONTROLLER_FAILED;

    return has_result && moved < count ? moved : 0;
}

/*
 * A period BIOS stops at the end of the cylinder. Boot sectors that were tried
 * only with SeaBIOS load a whole kernel with one call, so we go on. AL counts
 * the sectors that have been moved.
 */
static Status transfer_across_tracks(const Call *call, Direction direction,
                                     unsigned count, uint32_t address)
{
    Registers *regs = call->regs;
    SectorId id = { regs->c.high, regs->d.high, regs->c.low };

    for (;;) {
        Status status = transfer_on_track(call, direction, id, count, address);
        unsigned moved = status == STATUS_OK ?
                             count :
                             sectors_before_error(status, id, count);

        regs->a.low += moved;
        id.sector += moved;
        if (status != STATUS_SECTOR_NOT_FOUND || !moved ||
            !is_past_track(call, id)) {
            return status;
        }
        count -= moved;
        address += moved * sector_size(&call->table);
        id = next_track(id);
    }
}

static Status prepare_drive(const Call *call, bool writes)
{
    Status status = drive_start(call);

    return status == STATUS_OK && writes ? drive_allow_write(call->drive) :
                                           status;
}

Status transfer_sectors(const Call *call, Direction direction)
{
    Registers *regs = call->regs;
    unsigned count = regs->a.low;
    /* Verify uses no buffer, and callers pass any. */
    uint32_t address =
        direction == DIRECTION_VERIFY ? 0 : linear_address(buffer_of(regs));
    Status status;

    regs->a.low = 0;
    if (count == 0) {
        return STATUS_BAD_CALL;
    }
    if (crosses_dma_page(address, count * sector_size(&call->table))) {
        return STATUS_DMA_BOUNDARY;
    }
    status = prepare_drive(call, direction == DIRECTION_WRITE);
    if (status == STATUS_OK && !drive_media_established(call->drive)) {
        status = drive_sense_media(call->drive);
    }
    return status == STATUS_OK ?
               transfer_across_tracks(call, direction, count, address) :
               status;
}

/* How many IDs at the start of @list look like those of one ordinary track. */
static unsigned count_ids(FarPointer list)
{
    uint8_t cylinder = *far_byte(list, ID_C);
    unsigned count = 0;

    while (count < UINT8_MAX &&
           *far_byte(list, count * ID_SIZE + ID_C) == cylinder &&
           *far_byte(list, count * ID_SIZE + ID_R) != 0 &&
           *far_byte(list, count * ID_SIZE + ID_N) == 2) {
        count++;
    }
    return count;
}

/*
 * The table gives the number of sectors, and AL is ignored. But SeaBIOS goes by
 * AL, so that counts if the program has set no table and its list agrees.
 */
static void take_count_from_al(Call *call)
{
    unsigned count = call->regs->a.low;

    if (!call->table_from_program && count != call->table.sectors && count &&
        count == count_ids(buffer_of(call->regs))) {
        const DiskFormat *format = format_with(count, false);

        if (format) {
            call->table = format->table;
        }
        call->table.sectors = count;
    }
}

Status format_track(Call *call)
{
    Drive *drive = call->drive;
    uint32_t address = linear_address(buffer_of(call->regs));
    unsigned cylinder = call->regs->c.high;
    Status status;

    take_count_from_al(call);
    if (crosses_dma_page(address, call->table.sectors * ID_SIZE)) {
        return STATUS_DMA_BOUNDARY;
    }
    status = prepare_drive(call, true);
    if (status != STATUS_OK) {
        return status;
    }
    if (!drive_media_established(drive) &&
        drive_sense_media(drive) != STATUS_OK) {
        drive_choose_format(drive, format_of_drive(drive->type));
    }
    if (cylinder == 0) {
        /* A format checks no ID, so be sure of the head before a new disk. */
        fdc_distrust_position();
        /* Or FreeDOS would keep the old geometry, and its FORMAT would fail. */
        drive->reformatted = true;
    }
    status = drive_seek(drive, cylinder);
    return status == STATUS_OK ?
               fdc_format(call->regs->d.high, address, &call->table) :
               status;
}
