/*
 * Corrects what QEMU's SCSI disk does after a change of medium.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "hw/superio/scsi-disk.h"

/*
 * scsi-hd acts like a CD drive's tray, with a unit attention for the removal
 * and then one for the new medium. QEMU 7.2 loses the second if the guest reads
 * the first with REQUEST SENSE. So we take the first ourselves.
 */
static void skip_removal_attention(SCSIDevice *disk)
{
    SCSISense removal = SENSE_CODE(UNIT_ATTENTION_NO_MEDIUM);

    if (disk->unit_attention.key == removal.key &&
        disk->unit_attention.asc == removal.asc) {
        disk->unit_attention = SENSE_CODE(NO_SENSE);
        scsi_device_unit_attention_reported(disk);
    }
}

/*
 * By itself scsi-hd learns the size only at a reset or from READ CAPACITY,
 * which a driver that knows its disks need not send.
 */
static void update_capacity(SCSIDevice *disk)
{
    int64_t size = blk_getlength(disk->conf.blk);

    if (size >= disk->blocksize) {
        disk->max_lba = size / disk->blocksize - 1;
    }
}

void sio_scsi_disk_follow_medium(SCSIDevice *disk)
{
    skip_removal_attention(disk);
    update_capacity(disk);
}
