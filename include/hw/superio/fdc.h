/*
 * The floppy disk controller, as its chip sees it.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FDC_H
#define HW_SUPERIO_FDC_H

#include "hw/superio/function.h"

#define TYPE_SIO_FDC "superio-fdc"
OBJECT_DECLARE_SIMPLE_TYPE(SioFdc, SIO_FDC)

/* What sets one chip's controller apart from the others. */
typedef struct SioFdcVariant SioFdcVariant;

extern const SioFdcVariant sio_fdc_pc87334;
extern const SioFdcVariant sio_fdc_pc8477b;
extern const SioFdcVariant sio_fdc_fdc37c669;
extern const SioFdcVariant sio_fdc_lpc47n227;
extern const SioFdcVariant sio_fdc_i82078_44;
extern const SioFdcVariant sio_fdc_i82078_64;

/* The register set: which of SRA, SRB and the DIR's low bits exist, and how. */
typedef enum SioFdcMode {
    SIO_FDC_MODE_AT,
    SIO_FDC_MODE_PS2,
    SIO_FDC_MODE_MODEL30,
} SioFdcMode;

/* The level of the /DRV2 input. */
typedef enum SioFdcDrv2 {
    SIO_FDC_DRV2_CABLE, /* low if there is a drive 1 */
    SIO_FDC_DRV2_HIGH,
    SIO_FDC_DRV2_LOW,
} SioFdcDrv2;

/* What bits 7-2 of the Tape Drive Register hold. */
typedef enum SioFdcTdr {
    SIO_FDC_TDR_PLAIN,       /* the variant's own bits, if any */
    SIO_FDC_TDR_MEDIA_SENSE, /* the medium's type, and whether that is valid */
    SIO_FDC_TDR_EXCHANGE,    /* the medium's type, drive ID, drive exchange */
    SIO_FDC_TDR_DRIVE_TYPE,  /* drive_types and boot_drive, below */
} SioFdcTdr;

/* What the chip's configuration registers and pins ask of the controller. */
typedef struct SioFdcConfig {
    SioFdcMode mode;

    bool powered;         /* false: the clock is stopped from outside */
    bool auto_power_down; /* enter low power when idle */
    bool block_inputs;    /* in low power, all but disk change */
    /* How long the clock takes to restart, if it stops with these settings. */
    uint32_t wake_ns;

    uint8_t reachable;  /* a bit for each unit that has select pins */
    bool encoded;       /* four drives through an external decoder */
    bool swap;          /* exchange drives 0 and 1 */
    bool write_protect; /* forced, for every drive */

    SioFdcDrv2 drv2;
    SioFdcTdr tdr;
    uint8_t drive_types; /* two bits a drive, drive 0 lowest */
    uint8_t boot_drive;

    uint8_t rate_tables; /* two bits a drive, drive 0 lowest */
    bool double_clock;   /* rate 3 is 2 Mb/s, and no other works */
    bool non_burst;      /* drop the request after each byte */
    bool hide_status;    /* SRA and SRB float */
} SioFdcConfig;

/* Call it before realize. */
void sio_fdc_set_variant(SioFdc *s, const SioFdcVariant *variant);

/* Call it after realize, at any time. Nothing need have changed. */
void sio_fdc_configure(SioFdc *s, const SioFdcConfig *config);

/* Is the disk-change bit of the DIR active low, in the present mode? */
bool sio_fdc_dskchg_inverted(const SioFdc *s);

/* The drive cable, once realized. */
BusState *sio_fdc_bus(SioFdc *s);

/* For a port that another function shares. Bits that float read 1. */
uint8_t sio_fdc_read(SioFdc *s, unsigned offset);
void sio_fdc_write(SioFdc *s, unsigned offset, uint8_t value);

/*
 * For reports of misuse. The first says whether writing @dor starts a motor.
 * The second says whether the write is more than a probe: it starts a motor, or
 * it ends the reset, with the interrupt enabled, while a drive has a disk.
 */
bool sio_fdc_dor_starts_motor(uint8_t dor);
bool sio_fdc_dor_shows_use(const SioFdc *s, uint8_t dor);

/* State that configuration registers show. None of these has side effects. */
bool sio_fdc_powered_down(SioFdc *s);
bool sio_fdc_idle(SioFdc *s);
uint8_t sio_fdc_dsr(SioFdc *s);

/*
 * A bit for each drive, which keeps its disk change line active until a step
 * pulse. Setting adds bits, and no reset clears them.
 */
uint8_t sio_fdc_forced_changes(SioFdc *s);
void sio_fdc_force_changes(SioFdc *s, uint8_t drives);

#endif
