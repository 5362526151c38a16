/*
 * A medium's file, on QEMU's block layer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "block/block_int.h"
#include "internal.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/job.h"
#include "trace.h"

static SioDisk *disk_of(SioHost *host)
{
    return container_of(host, SioDisk, host);
}

/* Whether the guest's bytes are the host file's, with no metadata. */
static bool is_plain_file(BlockDriverState *node)
{
    const char *format = bdrv_get_format_name(node);

    return !g_strcmp0(format, "raw") || !g_strcmp0(format, "file");
}

/*
 * The block layer pads a file to whole sectors, which would hide that it ends
 * inside a record. For a plain local file, also under overlays that have not
 * changed its end, the host knows better.
 */
static int64_t unpadded_size(BlockDriverState *node, int64_t padded)
{
    BlockDriverState *below;
    struct stat st;
    int64_t length;

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    for (; (below = bdrv_backing_chain_next(node)); node = below) {
        if (bdrv_is_allocated(node, padded - BDRV_SECTOR_SIZE, BDRV_SECTOR_SIZE,
                              &length)) {
            return padded;
        }
    }
    if (is_plain_file(node) && stat(node->filename, &st) == 0 &&
        S_ISREG(st.st_mode) &&
        QEMU_ALIGN_UP(st.st_size, BDRV_SECTOR_SIZE) == padded) {
        return st.st_size;
    }
    return padded;
}

static int64_t host_size(SioHost *host)
{
    SioDisk *disk = disk_of(host);
    BlockBackend *blk = disk->drive->conf.blk;
    int64_t size = blk_getlength(blk);

    if (disk->ejected) {
        return -ENOMEDIUM;
    }
    if (size > 0) {
        BlockDriverState *node = blk_bs(blk);

        bdrv_ref(node);
        size = unpadded_size(node, size);
        bdrv_unref(node);
    }
    return size;
}

static uint32_t host_base_size(SioHost *host)
{
    SioDisk *disk = disk_of(host);
    BlockDriverState *top = blk_bs(disk->drive->conf.blk);
    int64_t size = 0;

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    for (BlockDriverState *node = disk->ejected ? NULL : top;
         (node = bdrv_backing_chain_next(node));) {
        size = MAX(size, node->total_sectors * (int64_t)BDRV_SECTOR_SIZE);
    }
    return size <= SIO_IMAGE_MAX_SIZE ? size : 0;
}

static int host_read(SioHost *host, uint32_t offset, uint32_t length, void *buf)
{
    SioDisk *disk = disk_of(host);
    int ret = disk->ejected ?
                  -ENOMEDIUM :
                  blk_pread(disk->drive->conf.blk, offset, length, buf, 0);

    trace_superio_floppy_host_read(disk->drive->unit, offset, length, ret);
    return ret;
}

static int host_write(SioHost *host, uint32_t offset, uint32_t length,
                      const void *buf)
{
    SioDisk *disk = disk_of(host);
    int ret = disk->ejected ?
                  -ENOMEDIUM :
                  blk_pwrite(disk->drive->conf.blk, offset, length, buf, 0);

    trace_superio_floppy_host_write(disk->drive->unit, offset, length, ret);
    return ret;
}

/* Block jobs and exports refuse an image whose user may resize it. */
static int truncate_image(SioDisk *disk, int64_t size)
{
    BlockBackend *blk = disk->drive->conf.blk;
    uint64_t perm, shared;
    int ret;

    if (disk->ejected) {
        return -ENOMEDIUM;
    }
    blk_get_perm(blk, &perm, &shared);
    if (!(perm & BLK_PERM_WRITE) ||
        blk_set_perm(blk, perm | BLK_PERM_RESIZE, shared, NULL) < 0) {
        return -ENOTSUP;
    }
    ret = blk_truncate(blk, size, true, PREALLOC_MODE_OFF, 0, NULL);
    if (!disk->ejected) {
        blk_set_perm(blk, perm, shared, &error_abort);
    }
    return ret;
}

static int host_resize(SioHost *host, uint32_t size)
{
    SioDisk *disk = disk_of(host);
    int ret = truncate_image(disk, size);

    /* Formats such as qcow2 have whole sectors only. */
    if (ret == -EINVAL && size % BDRV_SECTOR_SIZE) {
        ret = truncate_image(disk, QEMU_ALIGN_UP(size, BDRV_SECTOR_SIZE));
    }
    trace_superio_floppy_host_resize(disk->drive->unit, size, ret);
    return ret == -EINVAL || ret == -EACCES ? -ENOTSUP : ret;
}

static int host_flush(SioHost *host)
{
    SioDisk *disk = disk_of(host);

    return disk->ejected ? -ENOMEDIUM : blk_flush(disk->drive->conf.blk);
}

/*
 * A snapshot job is a bottom half, so it would run inside our request: there
 * it cannot save the drive, and inside a timer it deadlocks. And QEMU 7.2
 * drains the block layer for good before it stops the CPUs at exit. A mirror
 * job keeps its image drained until the monitor, which we would block, ends it.
 */
bool sio_floppy_io_must_wait(const SioFloppyBus *bus)
{
    JOB_LOCK_GUARD();

    for (unsigned unit = 0; unit < SIO_FLOPPY_UNITS; unit++) {
        if (bus->drives[unit] && bus->drives[unit]->drained) {
            return true;
        }
    }
    for (Job *job = NULL; (job = job_next_locked(job));) {
        if (job->status == JOB_STATUS_RUNNING &&
            (job_type(job) == JOB_TYPE_SNAPSHOT_SAVE ||
             job_type(job) == JOB_TYPE_SNAPSHOT_LOAD)) {
            return true;
        }
    }
    return runstate_check(RUN_STATE_SHUTDOWN);
}

char *sio_floppy_name(SioFloppy *drive)
{
    const char *name = DEVICE(drive)->id ?: blk_name(drive->conf.blk);

    return *name ? g_strdup(name) :
                   g_strdup_printf("floppy unit %u", drive->unit);
}

static void host_warn(SioHost *host, const char *line)
{
    SioDisk *disk = disk_of(host);

    if (g_hash_table_add(disk->warnings, g_strdup(line))) {
        g_autofree char *name = sio_floppy_name(disk->drive);

        warn_report("%s: %s", name, line);
    }
}

SioDisk *sio_disk_new(SioFloppy *drive)
{
    SioDisk *disk = g_new(SioDisk, 1);

    *disk = (SioDisk){
        .host = { host_size, host_read, host_write, host_resize, host_flush,
                  host_warn, host_base_size },
        .drive = drive,
        .warnings =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    return disk;
}

void sio_disk_free(SioDisk *disk)
{
    sio_medium_free(disk->medium);
    g_hash_table_unref(disk->warnings);
    g_free(disk);
}

bool sio_disk_settle(SioDisk *disk)
{
    g_autofree char *line = NULL;
    int ret = 0;

    if (disk->ejected || !is_plain_file(blk_bs(disk->drive->conf.blk))) {
        ret = host_flush(&disk->host);
    }
    if (ret < 0) {
        line = g_strdup_printf("cannot flush the image: %s", strerror(-ret));
        host_warn(&disk->host, line);
    }
    return ret >= 0;
}

bool sio_floppy_image_is_ours(SioFloppy *drive)
{
    return !runstate_check(RUN_STATE_INMIGRATE) &&
           !(bdrv_get_flags(blk_bs(drive->conf.blk)) & BDRV_O_INACTIVE);
}

/*
 * A migration suspends a backend's permissions, and gives them back through
 * its image. One that was empty then would stay without them.
 */
static bool resume_permissions(SioFloppy *drive, Error **errp)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return bdrv_activate(blk_bs(drive->conf.blk), errp) == 0;
}

bool sio_floppy_take_permissions(SioFloppy *drive, Error **errp)
{
    BlockBackend *blk = drive->conf.blk;
    bool writable = blk_bs(blk) && blk_supports_write_perm(blk);

    /* Others may resize: loading a qcow2 snapshot does. */
    if (!blkconf_apply_backend_options(&drive->conf, !writable, true, errp)) {
        return false;
    }
    return !blk_bs(blk) || !sio_floppy_image_is_ours(drive) ||
           resume_permissions(drive, errp);
}
