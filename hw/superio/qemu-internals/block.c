/*
 * What a floppy drive needs to know about the nodes under its block backend.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "block/block_int.h"
#include "block/dirty-bitmap.h"
#include "block/snapshot.h"
#include "hw/superio/block.h"
#include "qemu/job.h"
#include "qemu/timer.h"

/* How the private state of block/file-posix.c starts. */
typedef struct FileDriverState {
    int fd;
} FileDriverState;

static bool has_driver(BlockDriverState *node, const char *name)
{
    return !g_strcmp0(bdrv_get_format_name(node), name);
}

/* Describes the file that @node has open, if it is a regular local one. */
static bool stat_node(BlockDriverState *node, struct stat *st)
{
    const FileDriverState *state = node->opaque;

    return has_driver(node, "file") && fstat(state->fd, st) == 0 &&
           S_ISREG(st->st_mode);
}

/* The child that has the same bytes as @node, or NULL. */
static BlockDriverState *plain_child(BlockDriverState *node)
{
    bool plain = node->drv && (node->drv->is_filter || has_driver(node, "raw"));

    return plain ? bdrv_primary_bs(node) : NULL;
}

/* The lowest node that has the same bytes as @node. */
static BlockDriverState *plain_bottom(BlockDriverState *node)
{
    while (plain_child(node)) {
        node = plain_child(node);
    }
    return node;
}

/* Calls @visit for @root, which may be NULL, and for every node below it. */
static void walk(BlockDriverState *root,
                 void (*visit)(BlockDriverState *node, void *opaque),
                 void *opaque)
{
    BdrvChild *child;

    if (!root) {
        return;
    }
    visit(root, opaque);
    QLIST_FOREACH(child, &root->children, next) {
        walk(child->bs, visit, opaque);
    }
}

static uint64_t timespec_ns(struct timespec time)
{
    return (uint64_t)time.tv_sec * NANOSECONDS_PER_SECOND + time.tv_nsec;
}

static void add_to_stamp(BlockDriverState *node, void *opaque)
{
    SioBlockStamp *stamp = opaque;
    struct stat st;

    stamp->writes += qatomic_read(&node->write_gen);
    if (stat_node(node, &st)) {
        stamp->sizes += st.st_size;
        stamp->times += timespec_ns(st.st_mtim) + timespec_ns(st.st_ctim);
    } else if (QLIST_EMPTY(&node->children)) {
        stamp->incomplete = true;
    }
}

SioBlockStamp sio_block_stamp(BlockBackend *blk)
{
    SioBlockStamp stamp = { .root = blk_bs(blk) };

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    walk(blk_bs(blk), add_to_stamp, &stamp);
    return stamp;
}

bool sio_block_stamps_equal(const SioBlockStamp *a, const SioBlockStamp *b)
{
    return a->root == b->root && a->writes == b->writes &&
           a->sizes == b->sizes && a->times == b->times;
}

/* Has each node from the file up to @node ask for its length again. */
static int refresh_lengths(BlockDriverState *node)
{
    int ret;

    /* A bitmap has the old length, and a job may be iterating over it. */
    if (bdrv_dirty_bitmap_first(node)) {
        return -EBUSY;
    }
    ret = plain_child(node) ? refresh_lengths(plain_child(node)) : 0;
    return ret < 0 ? ret :
                     bdrv_refresh_total_sectors(node, node->total_sectors);
}

/* QEMU asks for a file's length when it opens it, and not again. */
static int follow_file_length(BlockDriverState *root)
{
    BlockDriverState *file = plain_bottom(root);
    struct stat st;

    if (stat_node(file, &st) &&
        DIV_ROUND_UP(st.st_size, BDRV_SECTOR_SIZE) != file->total_sectors) {
        return refresh_lengths(root);
    }
    return 0;
}

/*
 * The block layer pads a file to whole sectors, which would hide that it ends
 * inside a record. For a plain local file, also under overlays that have not
 * changed its end, the host knows better.
 */
static int64_t unpadded_length(BlockDriverState *node, int64_t padded)
{
    BlockDriverState *backing;
    struct stat st;
    int64_t length;

    for (; (backing = bdrv_backing_chain_next(node)); node = backing) {
        if (bdrv_is_allocated(node, padded - BDRV_SECTOR_SIZE, BDRV_SECTOR_SIZE,
                              &length)) {
            return padded;
        }
    }
    if (stat_node(plain_bottom(node), &st) &&
        QEMU_ALIGN_UP(st.st_size, BDRV_SECTOR_SIZE) == padded) {
        return st.st_size;
    }
    return padded;
}

static int64_t node_length(BlockDriverState *root)
{
    int64_t length;

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    length = follow_file_length(root);
    if (length == 0) {
        length = bdrv_getlength(root);
    }
    return length > 0 ? unpadded_length(root, length) : length;
}

int64_t sio_block_length(BlockBackend *blk)
{
    BlockDriverState *root = blk_bs(blk);
    int64_t length;

    if (!root) {
        return -ENOMEDIUM;
    }
    /* The monitor can eject the image while we wait for an answer. */
    bdrv_ref(root);
    length = node_length(root);
    bdrv_unref(root);
    return length;
}

int64_t sio_block_backing_length(BlockBackend *blk)
{
    BlockDriverState *node = blk_bs(blk);
    int64_t sectors = 0;

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    while ((node = bdrv_backing_chain_next(node))) {
        sectors = MAX(sectors, node->total_sectors);
    }
    return sectors * (int64_t)BDRV_SECTOR_SIZE;
}

const char *sio_block_path(BlockBackend *blk)
{
    BlockDriverState *node = blk_bs(blk);

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    if (!node) {
        return NULL;
    }
    while (bdrv_backing_chain_next(node)) {
        node = bdrv_backing_chain_next(node);
    }
    node = plain_bottom(node);
    return has_driver(node, "file") ? node->filename : NULL;
}

bool sio_block_is_plain(BlockBackend *blk)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return blk_bs(blk) && QLIST_EMPTY(&plain_bottom(blk_bs(blk))->children);
}

static void check_replaced(BlockDriverState *node, void *opaque)
{
    bool *replaced = opaque;
    struct stat opened, named;

    if (stat_node(node, &opened) && stat(node->filename, &named) == 0) {
        *replaced |=
            opened.st_dev != named.st_dev || opened.st_ino != named.st_ino;
    }
}

bool sio_block_file_replaced(BlockBackend *blk)
{
    bool replaced = false;

    GRAPH_RDLOCK_GUARD_MAINLOOP();

    walk(blk_bs(blk), check_replaced, &replaced);
    return replaced;
}

bool sio_block_has_snapshots(BlockBackend *blk)
{
    g_autofree QEMUSnapshotInfo *snapshots = NULL;

    return blk_bs(blk) && bdrv_snapshot_list(blk_bs(blk), &snapshots) > 0;
}

bool sio_block_is_active(BlockBackend *blk)
{
    return !runstate_check(RUN_STATE_INMIGRATE) &&
           !(bdrv_get_flags(blk_bs(blk)) & BDRV_O_INACTIVE);
}

bool sio_block_activate(BlockBackend *blk, Error **errp)
{
    GRAPH_RDLOCK_GUARD_MAINLOOP();

    return bdrv_activate(blk_bs(blk), errp) == 0;
}

void sio_block_default_to_writable(BlockBackend *blk)
{
    blk_get_root_state(blk)->open_flags = BDRV_O_RDWR;
}

void sio_block_forget_migration(BlockBackend *blk)
{
    blk_get_root_state(blk)->open_flags &= ~BDRV_O_INACTIVE;
}

bool sio_block_snapshot_job_running(void)
{
    JOB_LOCK_GUARD();

    for (Job *job = NULL; (job = job_next_locked(job));) {
        if (job->status == JOB_STATUS_RUNNING &&
            (job_type(job) == JOB_TYPE_SNAPSHOT_SAVE ||
             job_type(job) == JOB_TYPE_SNAPSHOT_LOAD)) {
            return true;
        }
    }
    return false;
}
