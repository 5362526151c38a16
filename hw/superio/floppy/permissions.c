/*
 * What a floppy drive may do to its image, and what it lets others do
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qapi/error.h"

/*
 * As with QEMU's own drive, block_resize is refused. But an image here changes
 * size as the guest writes, so loadvm, which stops the machine first, must be
 * able to give it the size that it had in a snapshot.
 */
static bool others_may_resize(SioFloppy *drive)
{
    return drive->conf.share_rw ||
           (!runstate_is_running() && sio_block_has_snapshots(drive->conf.blk));
}

bool sio_floppy_take_permissions(SioFloppy *drive, Error **errp)
{
    BlockBackend *blk = drive->conf.blk;
    bool writable = blk_bs(blk) && blk_supports_write_perm(blk);

    if (!blkconf_apply_backend_options(&drive->conf, !writable,
                                       others_may_resize(drive), errp)) {
        return false;
    }
    return !blk_bs(blk) || !sio_block_is_active(blk) ||
           sio_block_activate(blk, errp);
}

/* So that the next image can be a read-only one. */
void sio_floppy_drop_permissions(SioFloppy *drive)
{
    blk_set_perm(drive->conf.blk, 0, BLK_PERM_ALL, &error_abort);
    sio_block_forget_migration(drive->conf.blk);
}

void sio_floppy_run_state_changed(void *opaque, bool running, RunState state)
{
    SioFloppy *drive = opaque;
    uint64_t perm, shared;

    blk_get_perm(drive->conf.blk, &perm, &shared);
    if (drive->disk &&
        others_may_resize(drive) != !!(shared & BLK_PERM_RESIZE)) {
        /* It fails only if another user already has the right to resize. */
        blk_set_perm(drive->conf.blk, perm, shared ^ BLK_PERM_RESIZE, NULL);
    }
}
