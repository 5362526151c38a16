/*
 * What QEMU's SCSI disk does not offer its adapter.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_SCSI_DISK_H
#define HW_SUPERIO_SCSI_DISK_H

#include "hw/superio/compat.h"
#include "hw/scsi/scsi.h"

/*
 * Call this before each command. It makes a removable scsi-hd meet a change of
 * medium as a SCSI-2 drive does: with one unit attention, "medium may have
 * changed", after which every sector of the new medium is in range.
 */
void sio_scsi_disk_follow_medium(SCSIDevice *disk);

#endif
