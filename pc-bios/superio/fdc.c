/*
 * A driver for the floppy controller at 3F0h, with IRQ 6 and DMA channel 2.
 *
 * It waits for no motor and no head to settle. The controller finds no sector
 * until the disk is up to speed, so the command itself takes that time.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "fdc.h"
#include "timeout.h"

#define DOR 0x3f2
#define DOR_NRESET 0x04
#define DOR_DMAEN 0x08
#define DOR_RUNNING (DOR_NRESET | DOR_DMAEN)
#define DOR_MOTOR_SHIFT 4
#define MSR 0x3f4
#define MSR_DIO 0x40
#define MSR_RQM 0x80
#define FIFO 0x3f5
#define DIR 0x3f7
#define DIR_DSKCHG 0x80
#define CCR 0x3f7

#define COMMAND_SPECIFY 0x03
#define COMMAND_RECALIBRATE 0x07
#define COMMAND_SENSE_INTERRUPT 0x08
#define COMMAND_SEEK 0x0f
#define COMMAND_PERPENDICULAR_MODE 0x12
#define COMMAND_WRITE_DATA 0x45 /* all of these with MFM */
#define COMMAND_READ_ID 0x4a
#define COMMAND_FORMAT_TRACK 0x4d
#define COMMAND_READ_DATA 0x66 /* and with SK, to skip deleted sectors */

#define PERPENDICULAR_1M 0x03

#define ST0_UNIT 0x03
#define ST0_SEEK_END 0x20
#define ST0_ABNORMAL 0x40
#define ST0_INVALID 0x80
#define ST0_CODE 0xc0

#define DMA_ADDRESS 0x04
#define DMA_COUNT 0x05
#define DMA_MASK 0x0a
#define DMA_MODE 0x0b
#define DMA_CLEAR_FLIP_FLOP 0x0c
#define DMA_PAGE 0x81
#define DMA_CHANNEL 2
#define DMA_MASK_SET 0x04

/* A bit of rom_options: DIR bit 7 is active low, as in Model 30 mode. */
#define OPTION_DSKCHG_INVERTED 0x01

#define TIME_LIMIT_TICKS (5 * TICKS_PER_SECOND)

/* After a reset, the controller has a status for each of four drives. */
#define POLLED_DRIVES 4

extern const uint8_t rom_options;

static uint8_t selected_unit;

/* Waits for RQM. Returns whether the FIFO then goes the way that @dio says. */
static bool fifo_ready(uint8_t dio)
{
    uint8_t msr = inb(MSR);

    if (!(msr & MSR_RQM)) {
        Timeout timeout = timeout_start(TICKS_PER_SECOND);

        while (!((msr = inb(MSR)) & MSR_RQM) && timeout_poll(&timeout)) {
        }
    }
    return (msr & (MSR_RQM | MSR_DIO)) == (MSR_RQM | dio);
}

static bool send_bytes(const uint8_t *bytes, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        if (!fifo_ready(0)) {
            return false;
        }
        outb(FIFO, bytes[i]);
    }
    return true;
}

#define SEND(...)                                \
    send_bytes((const uint8_t[]){ __VA_ARGS__ }, \
               sizeof((const uint8_t[]){ __VA_ARGS__ }))

/* Reads the bytes of the result from @first up to @end. */
static bool receive(unsigned first, unsigned end)
{
    for (unsigned i = first; i < end; i++) {
        if (!fifo_ready(MSR_DIO)) {
            return false;
        }
        bda.fdc_result[i] = inb(FIFO);
    }
    return true;
}

/*
 * The interrupt can be one that a program's own driver left behind, so the
 * caller must still ask the controller whether it has finished.
 */
static bool wait_for_interrupt(Timeout *timeout)
{
    take_pending_interrupts();
    while (!(bda.calibrated & IRQ_SEEN)) {
        if (!timeout_halt(timeout)) {
            return false;
        }
    }
    bda.calibrated &= ~IRQ_SEEN;
    return true;
}

/* With nothing to report, the result is the one byte ST0_INVALID. */
static bool sense_interrupt(void)
{
    return SEND(COMMAND_SENSE_INTERRUPT) && receive(0, 1) &&
           (bda.fdc_result[RESULT_ST0] == ST0_INVALID || receive(1, 2));
}

/* Waits for the end of a seek, or for the first poll after a reset. */
static Status wait_for_status(void)
{
    Timeout timeout = timeout_start(TIME_LIMIT_TICKS);

    do {
        if (!wait_for_interrupt(&timeout)) {
            return STATUS_TIMEOUT;
        }
        if (!sense_interrupt()) {
            return STATUS_CONTROLLER_FAILED;
        }
    } while (bda.fdc_result[RESULT_ST0] == ST0_INVALID);
    return STATUS_OK;
}

/* IBM's order of precedence among the bits of ST1. */
static Status status_of_result(void)
{
    static const struct {
        uint8_t st1, status;
    } errors[] = {
        { 0x80, STATUS_SECTOR_NOT_FOUND }, { 0x20, STATUS_CRC_ERROR },
        { 0x10, STATUS_OVERRUN },          { 0x04, STATUS_SECTOR_NOT_FOUND },
        { 0x02, STATUS_WRITE_PROTECTED },  { 0x01, STATUS_NO_ADDRESS_MARK },
    };
    uint8_t code = bda.fdc_result[RESULT_ST0] & ST0_CODE;

    for (unsigned i = 0; code == ST0_ABNORMAL && i < ARRAY_SIZE(errors); i++) {
        if (bda.fdc_result[RESULT_ST1] & errors[i].st1) {
            return errors[i].status;
        }
    }
    return code ? STATUS_CONTROLLER_FAILED : STATUS_OK;
}

/* Completes a command that uses the disk, if it was @sent. */
static Status wait_for_result(bool sent)
{
    Timeout timeout = timeout_start(TIME_LIMIT_TICKS);

    if (!sent) {
        return STATUS_CONTROLLER_FAILED;
    }
    do {
        if (!wait_for_interrupt(&timeout)) {
            /* The command must not go on, with whatever disk comes next. */
            fdc_reset();
            return STATUS_TIMEOUT;
        }
    } while (!(inb(MSR) & MSR_RQM));

    return receive(0, sizeof(bda.fdc_result)) ? status_of_result() :
                                                STATUS_CONTROLLER_FAILED;
}

Status fdc_reset(void)
{
    uint8_t dor = inb(DOR) | DOR_RUNNING;

    outb(DOR, dor & ~DOR_NRESET);
    take_pending_interrupts();
    bda.calibrated = 0;
    outb(DOR, dor);
    if (wait_for_status() != STATUS_OK) {
        return STATUS_CONTROLLER_FAILED;
    }
    for (unsigned i = 1; i < POLLED_DRIVES; i++) {
        if (!sense_interrupt()) {
            return STATUS_CONTROLLER_FAILED;
        }
    }
    return STATUS_OK;
}

Status fdc_select(unsigned unit, const ParameterTable *table)
{
    unsigned motor = 1u << unit;

    if (((inb(DOR) & DOR_RUNNING) != DOR_RUNNING || inb(MSR) != MSR_RQM) &&
        fdc_reset() != STATUS_OK) {
        return STATUS_CONTROLLER_FAILED;
    }
    selected_unit = unit;
    bda.motor_status = unit << MOTOR_STATUS_UNIT_SHIFT | motor;
    outb(DOR, motor << DOR_MOTOR_SHIFT | DOR_RUNNING | unit);
    return SEND(COMMAND_SPECIFY, table->specify[0], table->specify[1]) ?
               STATUS_OK :
               STATUS_CONTROLLER_FAILED;
}

bool fdc_disk_changed(void)
{
    bool inverted = *far_byte(in_rom(&rom_options), 0) & OPTION_DSKCHG_INVERTED;

    return !!(inb(DIR) & DIR_DSKCHG) != inverted;
}

Status fdc_set_rate(Rate rate)
{
    bda.last_rate = rate << MEDIA_RATE_SHIFT | (bda.last_rate & 0x3f);
    outb(CCR, rate);
    return SEND(COMMAND_PERPENDICULAR_MODE,
                rate == RATE_1M ? PERPENDICULAR_1M : 0) ?
               STATUS_OK :
               STATUS_CONTROLLER_FAILED;
}

/* Completes a Seek or a Recalibrate, if it was @sent. */
static Status wait_for_seek(bool sent, unsigned position)
{
    Status status = sent ? wait_for_status() : STATUS_CONTROLLER_FAILED;
    uint8_t st0 = bda.fdc_result[RESULT_ST0];

    if (status == STATUS_OK && (st0 & (ST0_CODE | ST0_SEEK_END | ST0_UNIT)) !=
                                   (ST0_SEEK_END | selected_unit)) {
        status = STATUS_SEEK_FAILED;
    }
    if (status == STATUS_OK) {
        bda.calibrated |= 1u << selected_unit;
        bda.head_position[selected_unit] = position;
    } else {
        fdc_distrust_position();
    }
    return status;
}

static Status recalibrate(void)
{
    return wait_for_seek(SEND(COMMAND_RECALIBRATE, selected_unit), 0);
}

Status fdc_seek(unsigned position)
{
    if (!(bda.calibrated & 1u << selected_unit)) {
        Status status = recalibrate();

        /* The command gives up after 79 steps, and a drive can need more. */
        if (status == STATUS_SEEK_FAILED) {
            status = recalibrate();
        }
        if (status != STATUS_OK) {
            return status;
        }
    }
    /* Even if the head seems to be there: another driver may have moved it. */
    return wait_for_seek(SEND(COMMAND_SEEK, selected_unit, position), position);
}

void fdc_distrust_position(void)
{
    bda.calibrated &= ~(1u << selected_unit);
}

/* The second byte of a command. */
static uint8_t head_and_unit(unsigned head)
{
    return (head & 1) << 2 | selected_unit;
}

Status fdc_read_id(unsigned head)
{
    return wait_for_result(SEND(COMMAND_READ_ID, head_and_unit(head)));
}

static void start_dma(Direction direction, uint32_t address, uint32_t length)
{
    /* Single transfers, with the address going up. */
    static const uint8_t modes[] = {
        [DIRECTION_READ] = 0x44,
        [DIRECTION_WRITE] = 0x48,
        [DIRECTION_VERIFY] = 0x40,
    };

    outb(DMA_MASK, DMA_MASK_SET | DMA_CHANNEL);
    outb(DMA_MODE, modes[direction] | DMA_CHANNEL);
    outb(DMA_CLEAR_FLIP_FLOP, 0);
    outb(DMA_ADDRESS, address);
    outb(DMA_ADDRESS, address >> 8);
    outb(DMA_PAGE, address >> 16);
    outb(DMA_COUNT, length - 1);
    outb(DMA_COUNT, (length - 1) >> 8);
    outb(DMA_MASK, DMA_CHANNEL);
    if (direction == DIRECTION_WRITE) {
        bda.motor_status |= MOTOR_STATUS_WRITING;
    }
}

/*
 * The DMA count ends the command. EOT is only a limit, and it is raised so that
 * a table with too few sectors does no harm.
 */
Status fdc_transfer(Direction direction, SectorId first, unsigned count,
                    uint32_t address, const ParameterTable *table)
{
    unsigned last = first.sector + count - 1;
    uint8_t eot = last > 0xff           ? 0xff :
                  last > table->sectors ? last :
                                          table->sectors;

    start_dma(direction, address, count * sector_size(table));
    return wait_for_result(SEND(
        direction == DIRECTION_WRITE ? COMMAND_WRITE_DATA : COMMAND_READ_DATA,
        head_and_unit(first.head), first.cylinder, first.head, first.sector,
        table->size_code, eot, table->gap, table->data_length));
}

Status fdc_format(unsigned head, uint32_t address, const ParameterTable *table)
{
    start_dma(DIRECTION_WRITE, address, table->sectors * 4u);
    return wait_for_result(SEND(COMMAND_FORMAT_TRACK, head_and_unit(head),
                                table->size_code, table->sectors,
                                table->format_gap, table->filler));
}
