/*
 * Faults that the user injects, through a device's "faults" property.
 *
 * The value is a list joined by "+". Each item is KIND[@C/H/R][:once], where
 * "*" stands for any number, and "" clears the list:
 *
 *     data-crc@5/0/3:once+no-track0
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_FAULT_H
#define HW_SUPERIO_FAULT_H

#include "migration/vmstate.h"
#include "qom/object.h"

#define SIO_MAX_FAULTS 32
#define SIO_FAULT_ANY (-1)

/* A row of a device's table of kinds. A NULL name ends the table. */
typedef struct SioFaultKind {
    const char *name;
    bool has_place; /* it can name sectors, as @CYLINDER/HEAD/SECTOR */
} SioFaultKind;

typedef struct SioFault {
    uint8_t kind;     /* an index into the table */
    bool once;        /* it is removed when it has taken effect */
    int16_t place[3]; /* cylinder, head and sector, or SIO_FAULT_ANY */
} SioFault;

typedef struct SioFaults {
    const SioFaultKind *kinds;
    void (*changed)(Object *owner);

    uint8_t count; /* test this first on a per-byte path */
    SioFault list[SIO_MAX_FAULTS];
} SioFaults;

extern const VMStateDescription sio_faults_vmstate;
#define VMSTATE_SIO_FAULTS(_field, _state) \
    VMSTATE_STRUCT(_field, _state, 1, sio_faults_vmstate, SioFaults)

/*
 * Adds the property, from instance_init. It can be set at any time; @changed,
 * which may be NULL, is then called if the device is realized.
 */
void sio_faults_init(SioFaults *faults, Object *owner,
                     const SioFaultKind *kinds, void (*changed)(Object *owner));

/* Is such a fault set? Pass SIO_FAULT_ANY for a kind without sectors. */
bool sio_fault_armed(const SioFaults *faults, unsigned kind, int cylinder,
                     int head, int sector);

/* The same, for a fault that takes effect now: one with ":once" is removed. */
bool sio_fault_strikes(SioFaults *faults, unsigned kind, int cylinder, int head,
                       int sector);

#endif
