/*
 * The chips, and what each of them can do.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SUPERIO_QTEST_CHIP_INFO_H
#define SUPERIO_QTEST_CHIP_INFO_H

typedef enum SioChip {
    SIO_PC87334 = 1 << 0,
    SIO_FDC37C669 = 1 << 1,
    SIO_LPC47N227 = 1 << 2,
    SIO_PC8477B = 1 << 3,
    SIO_I82078_64 = 1 << 4,
    SIO_I82078_44 = 1 << 5,
} SioChip;

/* The families, for what their datasheets describe differently. */
#define SIO_NATIONAL (SIO_PC87334 | SIO_PC8477B)
#define SIO_SMSC (SIO_FDC37C669 | SIO_LPC47N227)
#define SIO_INTEL (SIO_I82078_64 | SIO_I82078_44)
#define SIO_ALL_CHIPS (SIO_NATIONAL | SIO_SMSC | SIO_INTEL)

/* Those with SIO_HAS_CONFIG, as a constant. */
#define SIO_SUPERIOS (SIO_PC87334 | SIO_SMSC)

typedef enum SioFeature {
    SIO_HAS_CONFIG = 1 << 0,      /* also two UARTs and a parallel port */
    SIO_HAS_IOBASE = 1 << 1,      /* the properties iobase, irq and dma */
    SIO_HAS_IDE = 1 << 2,         /* chip selects for an IDE channel */
    SIO_HAS_FOUR_DRIVES = 1 << 3, /* it can select units 2 and 3 */
    SIO_HAS_SCAN = 1 << 4,        /* the three Scan commands */
    SIO_HAS_PS2_MODES = 1 << 5,   /* the PS/2 and Model 30 register sets */
} SioFeature;

typedef struct SioChipInfo {
    const char *name;   /* in the paths of tests */
    const char *device; /* the argument of -device */
    SioChip chip;
    unsigned features;

    /* With SIO_HAS_CONFIG: */
    uint16_t config_port; /* the index port, by default */
    uint8_t key_writes;   /* writes of 55h that enter configuration mode */
    uint8_t data_writes;  /* writes that it takes to change a register */
} SioChipInfo;

const SioChipInfo *sio_chip_info(SioChip chip);

/* Does @chip have all of @features? */
bool sio_chip_has(SioChip chip, unsigned features);

/* The chips that have all of @features, for sio_test_add(). */
unsigned sio_chips_with(unsigned features);

#endif
