/*
 * An image file, and changes to it that survive a kill at any moment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_STORE_H
#define HW_SUPERIO_MEDIA_STORE_H

#include "hw/superio/medium.h"

/* The unit to which a host may round a size. */
#define SIO_BLOCK_SIZE 512
#define SIO_JOURNAL_MAGIC_SIZE 16

typedef struct SioStore {
    SioHost *host;
    uint32_t size;
    bool journalled; /* a journal at its end would be believed */
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE]; /* how that block starts */

    /* The file still has a journal. */
    bool unfinished;
    GBytes *patch; /* what to copy down before cutting it off */
    uint32_t patch_offset;
} SioStore;

/*
 * The whole file. Blocks that the host fails to read come as zeros; then
 * @bad_blocks is set to a flag for each block, and @error to the cause.
 */
GByteArray *sio_store_load(SioStore *store, SioHost *host, bool **bad_blocks,
                           GError **error);

/*
 * Makes this a store with a journal. If @file ends in one, changes @file to
 * what the writer would have left.
 */
void sio_store_replay(SioStore *store, GByteArray *file);

/* Does to the file what sio_store_replay() did in memory. */
SioWriteResult sio_store_repair(SioStore *store);

/* Writes in place, within the file's size. */
SioWriteResult sio_store_write(SioStore *store, uint32_t offset,
                               const uint8_t *data, uint32_t length);

/* For a store with no journal. */
SioWriteResult sio_store_resize(SioStore *store, uint32_t size);

/* Changes the file to @content, all or nothing. */
SioWriteResult sio_store_replace(SioStore *store, const GByteArray *content);

#endif
