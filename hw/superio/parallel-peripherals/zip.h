/*
 * The ZIP drive's state, and the interface of its two bridges.
 *
 * Iomega has published neither protocol. What the bridges do is inferred from
 * the drivers for them in Linux and FreeBSD, and is told in their terms: as
 * bits of the port's control and status registers, and not as pin levels.
 * "Host" means the parallel port and its driver.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PERIPHERALS_ZIP_H
#define HW_SUPERIO_PERIPHERALS_ZIP_H

#include "hw/superio/parallel-bus.h"
#include "scsi-target.h"

#define TYPE_SIO_ZIP "superio-zip"
OBJECT_DECLARE_SIMPLE_TYPE(SioZip, SIO_ZIP)

/* The port's control register. */
enum {
    ZIP_STROBE = 1 << 0,
    ZIP_AUTOFD = 1 << 1,
    ZIP_NINIT = 1 << 2,
    ZIP_SELECTIN = 1 << 3,
};

/* What the host drives, and how that has just changed. */
typedef struct ZipHost {
    uint8_t data;
    uint8_t control;
    uint8_t set;     /* control bits that have become 1 */
    uint8_t cleared; /* and those that have become 0 */
} ZipHost;

/* What the host would read from its data and status registers. */
typedef struct ZipReply {
    uint8_t data;
    uint8_t status;
} ZipReply;

#define ZIP_NO_DATA 0xff

/* A disconnected drive shows its empty printer socket. */
#define ZIP_STATUS_PASS_THROUGH 0xc8

/* Saved states hold the numbers of these two types. */
typedef enum ZipLink {
    ZIP_DISCONNECTED,
    ZIP_CONNECTED, /* for nibble and byte modes */
    ZIP_CONNECTED_EPP,
} ZipLink;

typedef enum ZipDirection {
    ZIP_FORWARD,
    ZIP_REVERSE_NIBBLE,
    ZIP_REVERSE_BYTE,
} ZipDirection;

/* A bridge does all but the EPP cycles, which are the same in both. */
typedef struct ZipBridge {
    const char *revision; /* of the firmware of a drive that has this bridge */
    void (*host_changed)(SioZip *s, ZipHost host);
    ZipReply (*reply)(const SioZip *s, ZipHost host);
} ZipBridge;

extern const ZipBridge sio_zip_ppa;
extern const ZipBridge sio_zip_imm;

struct SioZip {
    SioPeripheral parent_obj;

    /* Properties */
    char *drive;
    int protocol;

    const ZipBridge *bridge;
    SioScsiTarget target;
    uint8_t link; /* a ZipLink */

    /* ppa */
    uint32_t key;       /* the last four key bytes, the latest lowest */
    uint8_t key_pulses; /* a bit for each: did AUTOFD pulse before it? */
    bool autofd_pulsed; /* since SELECTIN was last set */
    uint8_t latch;      /* the data at the last pulse of AUTOFD */

    /* imm */
    uint8_t preamble_seen; /* bytes of a packet's preamble so far */
    uint8_t direction;     /* a ZipDirection */
    uint8_t last_byte_in;  /* the host reads its high half after the ACK */
};

/* Was SELECTIN set before the change? */
static inline bool zip_selectin_was_set(ZipHost host)
{
    return (host.control ^ host.set ^ host.cleared) & ZIP_SELECTIN;
}

/* Both bridges show the phase in status bits 7, 5 and 4, and BSY in @bsy. */
static inline uint8_t zip_phase_status(const SioZip *s, uint8_t bsy)
{
    unsigned signals = sio_scsi_target_signals(&s->target);

    return (signals & SCSI_REQ ? 0x80 : 0) | (signals & SCSI_CD ? 0x20 : 0) |
           (signals & SCSI_IO ? 0x10 : 0) | (signals & SCSI_BSY ? bsy : 0);
}

#endif
