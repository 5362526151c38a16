/*
 * Changes to an image file that survive a kill at any moment
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <string.h>
#include "../bytes.h"
#include "store.h"

static uint32_t whole_blocks(uint32_t size)
{
    return sio_round_up(size, SIO_BLOCK_SIZE);
}

/* Brings @last_block up to date with a write to a file of @size bytes. */
static void follow_last_block(uint8_t *last_block, uint32_t size,
                              uint32_t offset, const uint8_t *data,
                              uint32_t length)
{
    uint32_t start = whole_blocks(size) - SIO_BLOCK_SIZE;

    for (uint32_t i = 0; size && i < SIO_JOURNAL_MAGIC_SIZE; i++) {
        if (start + i >= offset && start + i - offset < length) {
            last_block[i] = data[start + i - offset];
        }
    }
}

static SioWriteResult refuse(SioStore *store, const char *line)
{
    store->host->warn(store->host, line);
    return SIO_WRITE_REFUSED;
}

static SioWriteResult outcome(SioStore *store, int ret)
{
    g_autofree char *line = NULL;

    if (ret >= 0) {
        return SIO_WRITE_OK;
    }
    line = g_strdup_printf("cannot write to the image: %s", g_strerror(-ret));
    store->host->warn(store->host, line);
    return SIO_WRITE_HOST_ERROR;
}

/* Whether a host's error means that it never does such a thing. */
static bool unsupported(int ret)
{
    return ret == -ENOTSUP || ret == -EPERM;
}

static void set_size(SioStore *store, uint32_t size)
{
    store->size = size;
    sio_fingerprint_resize(store->fingerprint, size);
}

static int write_and_flush(SioHost *host, uint32_t offset, uint32_t length,
                           const void *data)
{
    int ret = length ? host->write(host, offset, length, data) : 0;

    return ret < 0 ? ret : host->flush(host);
}

/*
 * Turns the journal into padding, for a file that cannot shrink. Until the last
 * write, a footer with no patch tells a reader where the content ends.
 */
static int erase_journal(SioStore *store, uint32_t file_size)
{
    uint32_t footer_start = file_size - SIO_BLOCK_SIZE;
    const SioJournal empty = { store->size, footer_start, 0, 0 };
    g_autoptr(GByteArray) footer = sio_journal_footer(&empty, NULL);
    g_autofree uint8_t *zeros = g_malloc0(file_size - store->size);
    SioHost *host = store->host;
    int ret = write_and_flush(host, footer_start, footer->len, footer->data);

    if (ret >= 0) {
        ret = write_and_flush(host, store->size, footer_start - store->size,
                              zeros);
    }
    if (ret >= 0) {
        ret = write_and_flush(host, footer_start, SIO_BLOCK_SIZE, zeros);
    }
    if (ret >= 0) {
        set_size(store, file_size);
        memset(store->last_block, 0, sizeof(store->last_block));
    }
    return ret;
}

/* It has to be flushed: a journal that came back would undo later writes. */
static int remove_journal(SioStore *store)
{
    int ret = store->host->resize(store->host, store->size);

    if (unsupported(ret)) {
        return erase_journal(store, store->journal_end);
    }
    return ret < 0 ? ret : store->host->flush(store->host);
}

SioWriteResult sio_store_repair(SioStore *store)
{
    const void *patch = NULL;
    gsize length = 0;
    int ret;

    if (!store->journal_end) {
        return SIO_WRITE_OK;
    }
    if (store->patch) {
        patch = g_bytes_get_data(store->patch, &length);
    }
    ret = write_and_flush(store->host, store->patch_offset, length, patch);
    if (ret >= 0) {
        ret = remove_journal(store);
    }
    if (ret >= 0) {
        store->journal_end = 0;
        g_clear_pointer(&store->patch, g_bytes_unref);
    }
    return outcome(store, ret);
}

/*
 * Reads the whole blocks from @offset to @end into @buf, which is zeros, and
 * checks that they are as we left them.
 */
static SioWriteResult read_back(SioStore *store, uint32_t offset, uint32_t end,
                                uint8_t *buf)
{
    uint32_t length = MIN(end, store->size) - offset;
    int ret = store->host->read(store->host, offset, length, buf);

    if (ret >= 0 &&
        !sio_fingerprint_verify(store->fingerprint, offset, buf, length)) {
        return SIO_WRITE_HOST_ERROR;
    }
    return outcome(store, ret);
}

SioWriteResult sio_store_read(SioStore *store, uint32_t offset, uint8_t *data,
                              uint32_t length)
{
    uint32_t start = offset - offset % SIO_BLOCK_SIZE;
    uint32_t end = whole_blocks(offset + length);
    g_autofree uint8_t *blocks = g_malloc0(end - start);
    SioWriteResult result = sio_store_repair(store);

    if (result == SIO_WRITE_OK) {
        result = read_back(store, start, end, blocks);
    }
    memcpy(data, blocks + (offset - start), length);
    return result;
}

/* Sector data must not pass for a footer when the file is next opened. */
static SioWriteResult check_last_block(SioStore *store,
                                       const uint8_t *last_block)
{
    if (store->journalled &&
        !memcmp(last_block, SIO_JOURNAL_MAGIC, SIO_JOURNAL_MAGIC_SIZE)) {
        return refuse(store, "refused a write that would pass for the image's "
                             "journal; a raw image can hold it");
    }
    return SIO_WRITE_OK;
}

/* @blocks is what the whole blocks that the write touches are to hold. */
static SioWriteResult write_in_place(SioStore *store, uint32_t offset,
                                     uint32_t length, const uint8_t *blocks)
{
    uint32_t skip = offset % SIO_BLOCK_SIZE;
    uint32_t span = whole_blocks(skip + length);
    SioHost *host = store->host;
    int ret = host->write(host, offset, length, blocks + skip);

    if (ret == -EPERM) {
        return refuse(store, "the host refused a write to the image; if QEMU "
                             "guessed the file's format, give format=raw");
    }
    if (ret < 0) {
        sio_fingerprint_forget(store->fingerprint, offset - skip, span);
        return outcome(store, ret);
    }
    sio_fingerprint_update(store->fingerprint, offset - skip, blocks, span);
    follow_last_block(store->last_block, store->size, offset, blocks + skip,
                      length);
    if (whole_blocks(offset + length) > store->size) {
        /* A host that writes whole blocks has just padded the file. */
        host->resize(host, store->size);
    }
    return SIO_WRITE_OK;
}

SioWriteResult sio_store_write(SioStore *store, uint32_t offset,
                               const uint8_t *data, uint32_t length)
{
    uint32_t start = offset - offset % SIO_BLOCK_SIZE;
    uint32_t end = whole_blocks(offset + length);
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE];
    g_autofree uint8_t *blocks = NULL;
    SioWriteResult result;

    if (!store->journalled && end - start == length) {
        return write_in_place(store, offset, length, data);
    }

    /* In a file that has structure, a write to a stale offset would ruin it. */
    memcpy(last_block, store->last_block, sizeof(last_block));
    follow_last_block(last_block, store->size, offset, data, length);
    blocks = g_malloc0(end - start);
    result = check_last_block(store, last_block);
    if (result == SIO_WRITE_OK) {
        result = sio_store_repair(store);
    }
    if (result == SIO_WRITE_OK) {
        result = read_back(store, start, end, blocks);
    }
    if (result != SIO_WRITE_OK) {
        return result;
    }
    memcpy(blocks + (offset - start), data, length);
    return write_in_place(store, offset, length, blocks);
}

static SioWriteResult resize(SioStore *store, uint32_t size)
{
    int ret = size == store->size ? 0 : store->host->resize(store->host, size);

    if (unsupported(ret)) {
        return refuse(store, "the image would have to change size, and its "
                             "backend cannot; a full-size raw image need not");
    }
    return outcome(store, ret);
}

static uint32_t base_size(const SioStore *store)
{
    return store->host->base_size ? store->host->base_size(store->host) : 0;
}

SioWriteResult sio_store_resize(SioStore *store, uint32_t size)
{
    SioWriteResult result = resize(store, size);

    if (result != SIO_WRITE_OK) {
        return result;
    }
    set_size(store, size);
    if (whole_blocks(size) < base_size(store)) {
        g_autofree char *line = g_strdup_printf(
            "the disk is now smaller than the file under its overlay; after a "
            "commit, cut that file to %u bytes",
            size);

        store->host->warn(store->host, line);
    }
    return result;
}

/*
 * Plans the journal that changes the file from @old to @new. The patch is the
 * range in which they differ.
 */
static SioJournal plan_journal(const SioStore *store, const uint8_t *old,
                               const GByteArray *new, uint32_t new_size)
{
    uint32_t common = MIN(store->size, new->len);
    uint32_t start = 0, end = new->len, journal_size;
    uint32_t old_size =
        MAX(store->content_size, MIN(base_size(store), store->size));

    while (start < common && old[start] == new->data[start]) {
        start++;
    }
    while (end <= common && end > start && old[end - 1] == new->data[end - 1]) {
        end--;
    }
    /* The journal goes into any padding, as long as it ends the file. */
    journal_size = whole_blocks(end - start) + SIO_BLOCK_SIZE;
    if (old_size + journal_size < whole_blocks(store->size)) {
        old_size = whole_blocks(store->size) - journal_size;
    }
    return (SioJournal){ old_size, new_size, start, end - start };
}

static SioWriteResult write_journal(SioStore *store, const SioJournal *journal,
                                    const uint8_t *patch)
{
    g_autoptr(GByteArray) footer = sio_journal_footer(journal, patch);
    uint32_t size = sio_journal_footer_start(journal) + footer->len;
    SioHost *host = store->host;
    SioWriteResult result;
    int ret;

    if (size > SIO_IMAGE_MAX_SIZE) {
        return refuse(store, "refused a write that would take the image past "
                             "the size limit; a raw image can hold less");
    }
    result = resize(store, size);
    if (result != SIO_WRITE_OK) {
        return result;
    }
    ret = write_and_flush(host, size - footer->len, footer->len, footer->data);
    if (ret >= 0) {
        ret = write_and_flush(host, sio_journal_patch_start(journal),
                              journal->length, patch);
    }
    if (ret < 0) {
        host->resize(host, store->size);
        /* If that failed too, the next reader may find a whole journal. */
        sio_fingerprint_forget(store->fingerprint, 0, store->size);
        return outcome(store, ret);
    }
    store->journal_end = size;
    store->patch = g_bytes_new(patch, journal->length);
    store->patch_offset = journal->offset;
    return SIO_WRITE_OK;
}

SioWriteResult sio_store_replace(SioStore *store, const GByteArray *content)
{
    g_autoptr(GByteArray) new = g_byte_array_new();
    g_autofree uint8_t *old = NULL;
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE] = { 0 };
    /* Zeros cover the rest of a base, or a commit would leave its old tail. */
    uint32_t size = MAX(content->len, base_size(store));
    SioWriteResult result;

    /* A host that rounds the size must not keep old bytes there. */
    memcpy(sio_put_fill(new, 0, whole_blocks(size)), content->data,
           content->len);
    follow_last_block(last_block, new->len, 0, new->data, new->len);

    result = check_last_block(store, last_block);
    if (result == SIO_WRITE_OK) {
        result = sio_store_repair(store);
    }
    if (result == SIO_WRITE_OK) {
        old = g_malloc0(store->size + 1);
        result = read_back(store, 0, store->size, old);
    }
    if (result == SIO_WRITE_OK) {
        SioJournal journal = plan_journal(store, old, new, size);

        result = write_journal(store, &journal, new->data + journal.offset);
    }
    if (result != SIO_WRITE_OK) {
        return result;
    }

    set_size(store, size);
    store->content_size = content->len;
    sio_fingerprint_update(store->fingerprint, 0, new->data, new->len);
    memcpy(store->last_block, last_block, sizeof(last_block));
    return sio_store_repair(store);
}
