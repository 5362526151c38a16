/*
 * An image file, and changes to it that survive a kill at any moment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_STORE_H
#define HW_SUPERIO_MEDIA_STORE_H

#include "hw/superio/medium.h"
#include "journal.h"

/* The fields describe the file as it is once any journal has been replayed. */
typedef struct SioStore {
    SioHost *host;
    uint32_t size;
    GByteArray *fingerprint;

    bool journalled; /* the file's format is one that is given a journal */
    uint32_t content_size; /* the rest of such a file is padding, of zeros */
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE]; /* how that block starts */

    uint32_t journal_end; /* the real size of a file with a journal, or 0 */
    GBytes *patch; /* what to copy before removing the journal, or NULL */
    uint32_t patch_offset;
} SioStore;

/* store-read.c */

/*
 * The whole file. Blocks that the host fails to read come as zeros; then
 * @bad_blocks is set to a flag for each block, and @error to the cause.
 */
GByteArray *sio_store_load(SioStore *store, SioHost *host, bool **bad_blocks,
                           GError **error);
void sio_store_clear(SioStore *store);

/*
 * Makes this a store with a journal. If @file ends in one, changes @file to
 * what the writer would have left.
 */
void sio_store_replay(SioStore *store, GByteArray *file);

/* Reads the file, and says if it is certainly as we last read or wrote it. */
bool sio_store_matches_file(const SioStore *store);

/*
 * store-write.c
 *
 * Where a write has to read the file first, and finds that another program has
 * changed it, the result is SIO_WRITE_HOST_ERROR and nothing is written.
 */

/* Does to the file what sio_store_replay() did in memory. */
SioWriteResult sio_store_repair(SioStore *store);

/* Reads bytes within the file's size, for a write that has to keep some. */
SioWriteResult sio_store_read(SioStore *store, uint32_t offset, uint8_t *data,
                              uint32_t length);

/* Writes in place, within the file's size. */
SioWriteResult sio_store_write(SioStore *store, uint32_t offset,
                               const uint8_t *data, uint32_t length);

/* For a store with no journal. */
SioWriteResult sio_store_resize(SioStore *store, uint32_t size);

/* Changes the file to @content, all or nothing. */
SioWriteResult sio_store_replace(SioStore *store, const GByteArray *content);

#endif
