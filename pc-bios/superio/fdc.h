/*
 * A driver for the floppy controller at 3F0h, with IRQ 6 and DMA channel 2.
 *
 * It uses only commands that all five chips have.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef FDC_H
#define FDC_H

#include "bios-data.h"
#include "tables.h"

/* The bytes of bda.fdc_result. */
enum {
    RESULT_ST0,
    RESULT_ST1,
    RESULT_ST2,
    RESULT_C,
    RESULT_H,
    RESULT_R,
    RESULT_N,
};

#define ST2_WRONG_CYLINDER 0x10

typedef struct SectorId {
    uint8_t cylinder, head, sector;
} SectorId;

typedef enum Direction {
    DIRECTION_READ,
    DIRECTION_WRITE,
    DIRECTION_VERIFY, /* reads, and stores nothing */
} Direction;

Status fdc_reset(void);

/*
 * Selects @unit and starts its motor, after a reset if the controller is not
 * ready for a command. All the functions below act on that drive.
 */
Status fdc_select(unsigned unit, const ParameterTable *table);

bool fdc_disk_changed(void);
Status fdc_set_rate(Rate rate);

/* Moves the head to @position. It is recalibrated first if need be. */
Status fdc_seek(unsigned position);

/* Makes the next seek start with a Recalibrate. */
void fdc_distrust_position(void);

/* These three leave their result in bda.fdc_result. */
Status fdc_read_id(unsigned head);
Status fdc_transfer(Direction direction, SectorId first, unsigned count,
                    uint32_t address, const ParameterTable *table);
Status fdc_format(unsigned head, uint32_t address, const ParameterTable *table);

/* The 8237 cannot carry from one 64 KiB page into the next. */
static inline bool crosses_dma_page(uint32_t address, uint32_t length)
{
    return (address & 0xffff) + length > 0x10000;
}

static inline uint32_t sector_size(const ParameterTable *table)
{
    return 128u << table->size_code;
}

#endif
