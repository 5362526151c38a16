/*
 * What a floppy drive needs to know about the nodes under its block backend.
 *
 * QEMU's block layer tells a device little but the length of its disk, so the
 * answers come from the layer's private structures.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_BLOCK_H
#define HW_SUPERIO_BLOCK_H

#include "hw/superio/compat.h"

/*
 * A summary of an image's metadata, which takes no block I/O to get. If two
 * stamps differ, the content may have changed. If they are equal it most
 * likely has not, but time stamps can be coarse, and miss writes through mmap.
 */
typedef struct SioBlockStamp {
    const void *root; /* the top node; only for comparing */
    uint64_t writes;  /* by anything in this QEMU */
    uint64_t sizes;   /* of the host's files, added up */
    uint64_t times;   /* their time stamps, added up */
    bool incomplete;  /* a part is no local file, and can change unseen */
} SioBlockStamp;

SioBlockStamp sio_block_stamp(BlockBackend *blk);
bool sio_block_stamps_equal(const SioBlockStamp *a, const SioBlockStamp *b);

/*
 * The image's length now, or a negative errno value. For a plain local file it
 * follows changes by other programs, and is not padded to whole sectors.
 */
int64_t sio_block_length(BlockBackend *blk);

/* The length of the longest backing file, or 0 if there is none. */
int64_t sio_block_backing_length(BlockBackend *blk);

/* The path of the plain local file that is under any overlays, or NULL. */
const char *sio_block_path(BlockBackend *blk);

/* Whether the guest's bytes are stored as they are, with no metadata. */
bool sio_block_is_plain(BlockBackend *blk);

/* Whether the name of one of the image's files now leads to another file. */
bool sio_block_file_replaced(BlockBackend *blk);

bool sio_block_has_snapshots(BlockBackend *blk);

/* Around a migration the image belongs to the other QEMU, which may write. */
bool sio_block_is_active(BlockBackend *blk);

/*
 * A migration suspends a backend's permissions, and gives them back through
 * its image. This gives them back to a backend that was empty at the time.
 */
bool sio_block_activate(BlockBackend *blk, Error **errp);

/* Makes the next image that is put in the empty @blk writable by default. */
void sio_block_default_to_writable(BlockBackend *blk);

/* Keeps the next image from inheriting the last one's inactive flag. */
void sio_block_forget_migration(BlockBackend *blk);

/* Whether a snapshot-save or snapshot-load job is about to run, or running. */
bool sio_block_snapshot_job_running(void);

#endif
