/*
 * Synchronous writes to a block backend, all in one coroutine
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_FLOPPY_WRITER_H
#define HW_SUPERIO_FLOPPY_WRITER_H

#include "hw/superio/compat.h"

/* Starts as zeros. */
typedef struct SioWriter {
    Coroutine *coroutine; /* NULL until the first write */

    /* The request in progress. There is none while @blk is NULL. */
    BlockBackend *blk;
    int64_t offset, length;
    const void *buf;
    int ret;
} SioWriter;

/* As blk_pwrite(). @blk must be in the main AioContext. */
int sio_writer_pwrite(SioWriter *writer, BlockBackend *blk, int64_t offset,
                      int64_t length, const void *buf);

void sio_writer_destroy(SioWriter *writer);

#endif
