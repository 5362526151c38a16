/*
 * The layout of HxC's HFE images
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_HFE_H
#define HW_SUPERIO_MEDIA_HFE_H

#include "container.h"

#define HFE_SIGNATURE "HXCPICFE"
#define HFE_V3_SIGNATURE "HXCHFEV3"
#define HFE_SIGNATURE_SIZE 8

/* A block has a piece of head 0's track, and then one of head 1's. */
#define HFE_PIECE 256
#define HFE_BLOCK (2 * HFE_PIECE)

/* An entry of the table is a block's number and both heads' length in bytes. */
#define HFE_ENTRY_SIZE 4

/* Offsets in the header */
enum {
    HFE_REVISION = 0x08,
    HFE_CYLINDERS,
    HFE_HEADS,
    HFE_ENCODING,
    HFE_KBPS,
    HFE_RPM = 0x0e,
    HFE_INTERFACE = 0x10,
    HFE_TABLE = 0x12,
    HFE_WRITABLE = 0x14,
};

/* How far byte @index of a track is from its first. */
static inline uint32_t sio_hfe_place(uint32_t index)
{
    return index / HFE_PIECE * HFE_BLOCK + index % HFE_PIECE;
}

/* hfe-write.c */

unsigned sio_hfe_losses(const SioMedium *medium, unsigned cylinder,
                        unsigned head, const SioTrack *track);
SioWriteResult sio_hfe_save(SioMedium *medium, const SioLocation *places,
                            unsigned count);
SioWriteResult sio_hfe_reformat(SioMedium *medium);
void sio_hfe_prepare(SioMedium *medium, const SioMedium *source);
void sio_hfe_assemble(SioAssembly *assembly);

#endif
