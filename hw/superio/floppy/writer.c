/*
 * Synchronous writes to a block backend, all in one coroutine
 *
 * blk_pwrite() takes a new coroutine for each call, and QEMU 7.2 maps a fresh
 * stack for each of the first 65 before it reuses any. That is a quarter of
 * the time that it takes to write a whole disk.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "qemu/osdep.h"
#include "qemu/coroutine.h"
#include "qemu/main-loop.h"
#include "writer.h"

/* Ends when it is entered with no request. */
static void coroutine_fn serve_requests(void *opaque)
{
    SioWriter *writer = opaque;

    while (writer->blk) {
        writer->ret = blk_co_pwrite(writer->blk, writer->offset, writer->length,
                                    writer->buf, 0);
        writer->blk = NULL;
        qemu_coroutine_yield();
    }
}

int sio_writer_pwrite(SioWriter *writer, BlockBackend *blk, int64_t offset,
                      int64_t length, const void *buf)
{
    /* A coroutine cannot poll for another, and blk_pwrite() needs no other. */
    if (qemu_in_coroutine()) {
        return blk_pwrite(blk, offset, length, buf, 0);
    }
    assert(!writer->blk);
    if (!writer->coroutine) {
        writer->coroutine = qemu_coroutine_create(serve_requests, writer);
    }
    writer->blk = blk;
    writer->offset = offset;
    writer->length = length;
    writer->buf = buf;

    qemu_coroutine_enter(writer->coroutine);
    while (writer->blk) {
        aio_poll(qemu_get_aio_context(), true);
    }
    return writer->ret;
}

void sio_writer_destroy(SioWriter *writer)
{
    if (writer->coroutine) {
        qemu_coroutine_enter(g_steal_pointer(&writer->coroutine));
    }
}
