/*
 * The SioHost through which a medium reaches its file, on QEMU's block layer
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "internal.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "trace.h"

static SioDisk *disk_of(SioHost *host)
{
    return container_of(host, SioDisk, host);
}

static int64_t host_size(SioHost *host)
{
    SioDisk *disk = disk_of(host);

    return disk->ejected ? -ENOMEDIUM : sio_block_length(disk->drive->conf.blk);
}

static uint32_t host_base_size(SioHost *host)
{
    SioDisk *disk = disk_of(host);
    int64_t size =
        disk->ejected ? 0 : sio_block_backing_length(disk->drive->conf.blk);

    return size <= SIO_IMAGE_MAX_SIZE ? size : 0;
}

static const char *host_path(SioHost *host)
{
    SioDisk *disk = disk_of(host);

    return disk->ejected ? NULL : sio_block_path(disk->drive->conf.blk);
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
                  sio_writer_pwrite(&disk->writer, disk->drive->conf.blk,
                                    offset, length, buf);

    trace_superio_floppy_host_write(disk->drive->unit, offset, length, ret);
    return ret;
}

/*
 * Block jobs and exports refuse an image whose user may resize it, so the drive
 * has that permission only for the moment.
 */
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
    /* Formats keep whole sectors; LUKS would cut an encrypted one in two. */
    int ret = truncate_image(disk, sio_block_is_plain(disk->drive->conf.blk) ?
                                       size :
                                       QEMU_ALIGN_UP(size, BDRV_SECTOR_SIZE));

    trace_superio_floppy_host_resize(disk->drive->unit, size, ret);
    return ret == -EINVAL || ret == -EACCES ? -ENOTSUP : ret;
}

static int host_flush(SioHost *host)
{
    SioDisk *disk = disk_of(host);

    return disk->ejected ? -ENOMEDIUM : blk_flush(disk->drive->conf.blk);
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

void sio_disk_warn(SioDisk *disk, const char *format, ...)
{
    g_autofree char *line = NULL;
    va_list args;

    va_start(args, format);
    line = g_strdup_vprintf(format, args);
    va_end(args);
    host_warn(&disk->host, line);
}

SioDisk *sio_disk_new(SioFloppy *drive)
{
    SioDisk *disk = g_new(SioDisk, 1);

    *disk = (SioDisk){
        .host = { host_size, host_read, host_write, host_resize, host_flush,
                  host_warn, host_base_size, host_path },
        .drive = drive,
        .warnings =
            g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
    };
    return disk;
}

void sio_saved_medium_clear(SioSavedMedium *saved)
{
    g_clear_pointer(&saved->state, g_bytes_unref);
    g_clear_pointer(&saved->fingerprint, g_bytes_unref);
}

void sio_disk_free(SioDisk *disk)
{
    sio_saved_medium_clear(&disk->saved);
    sio_medium_free(disk->medium);
    sio_writer_destroy(&disk->writer);
    g_hash_table_unref(disk->warnings);
    g_free(disk);
}

bool sio_disk_flush_metadata(SioDisk *disk)
{
    int ret = 0;

    if (disk->ejected || !sio_block_is_plain(disk->drive->conf.blk)) {
        ret = host_flush(&disk->host);
    }
    if (ret < 0) {
        sio_disk_warn(disk, "cannot flush the image: %s", strerror(-ret));
    }
    return ret >= 0;
}
