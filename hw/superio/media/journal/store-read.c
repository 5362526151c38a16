/*
 * Reading an image file, and finding out whether it has changed since
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../bytes.h"
#include "store.h"

/* A check reads this much at a time, so that it needs little memory. */
#define CHECK_CHUNK_SIZE (256 * 1024)

/* Reads what it can, halving a range that fails. Returns the last error. */
static int read_around_errors(SioHost *host, GByteArray *file, bool *bad_blocks)
{
    uint32_t offset = 0, step = sio_round_up(file->len, SIO_BLOCK_SIZE);
    int error = 0;

    while (offset < file->len) {
        uint32_t length = MIN(step, file->len - offset);
        int ret = host->read(host, offset, length, file->data + offset);

        if (ret < 0 && length > SIO_BLOCK_SIZE) {
            step = sio_round_up(length / 2, SIO_BLOCK_SIZE);
            continue;
        }
        if (ret < 0) {
            memset(file->data + offset, 0, length);
            bad_blocks[offset / SIO_BLOCK_SIZE] = true;
            error = ret;
        }
        offset += length;
        step = ret < 0 ? SIO_BLOCK_SIZE : 2 * step;
    }
    return error;
}

static void take_fingerprint(SioStore *store, const GByteArray *file,
                             const bool *bad_blocks)
{
    sio_fingerprint_resize(store->fingerprint, file->len);
    sio_fingerprint_update(store->fingerprint, 0, file->data, file->len);
    for (uint32_t at = 0; bad_blocks && at < file->len; at += SIO_BLOCK_SIZE) {
        if (bad_blocks[at / SIO_BLOCK_SIZE]) {
            sio_fingerprint_forget(store->fingerprint, at, SIO_BLOCK_SIZE);
        }
    }
}

GByteArray *sio_store_load(SioStore *store, SioHost *host, bool **bad_blocks,
                           GError **error)
{
    int64_t size = host->size(host);
    g_autofree bool *bad = NULL;
    GByteArray *file;
    int ret;

    if (size < 0) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_IO,
                    "cannot find the image's size: %s", g_strerror((int)-size));
        return NULL;
    }
    if (size > SIO_IMAGE_MAX_SIZE) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_TOO_LARGE,
                    "the file has %" G_GINT64_FORMAT " bytes, and the limit "
                    "for a floppy image is %d MiB; is it a hard disk's?",
                    (gint64)size, SIO_IMAGE_MAX_MIB);
        return NULL;
    }

    *store = (SioStore){ .host = host,
                         .size = size,
                         .fingerprint = g_byte_array_new() };
    file = g_byte_array_sized_new(size + 1);
    g_byte_array_set_size(file, size);
    bad = g_new0(bool, size / SIO_BLOCK_SIZE + 1);
    ret = read_around_errors(host, file, bad);
    take_fingerprint(store, file, bad);
    if (ret < 0) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_IO,
                    "cannot read the image: %s", g_strerror(-ret));
        *bad_blocks = g_steal_pointer(&bad);
    }
    return file;
}

void sio_store_clear(SioStore *store)
{
    g_clear_pointer(&store->fingerprint, g_byte_array_unref);
    g_clear_pointer(&store->patch, g_bytes_unref);
}

void sio_store_replay(SioStore *store, GByteArray *file)
{
    SioJournal journal;

    if (sio_journal_find(file, &journal)) {
        const uint8_t *patch = sio_journal_patch(file, &journal);

        store->journal_end = file->len;
        store->size = patch ? journal.new_size : journal.old_size;
        if (patch) {
            store->patch = g_bytes_new(patch, journal.length);
            store->patch_offset = journal.offset;
            memcpy(file->data + journal.offset, patch, journal.length);
        }
        g_byte_array_set_size(file, store->size);
        take_fingerprint(store, file, NULL);
    }
    store->journalled = true;
    if (file->len) {
        uint32_t start = (file->len - 1) / SIO_BLOCK_SIZE * SIO_BLOCK_SIZE;

        memcpy(store->last_block, file->data + start,
               MIN(file->len - start, sizeof(store->last_block)));
    }
}

bool sio_store_matches_file(const SioStore *store)
{
    g_autofree uint8_t *chunk = g_malloc(CHECK_CHUNK_SIZE);
    SioHost *host = store->host;

    if (store->journal_end ||
        !sio_fingerprint_is_complete(store->fingerprint) ||
        host->size(host) != store->size) {
        return false;
    }
    for (uint32_t at = 0; at < store->size; at += CHECK_CHUNK_SIZE) {
        uint32_t length = MIN(store->size - at, CHECK_CHUNK_SIZE);

        if (host->read(host, at, length, chunk) < 0 ||
            !sio_fingerprint_verify(store->fingerprint, at, chunk, length)) {
            return false;
        }
    }
    return true;
}
