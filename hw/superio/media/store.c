/*
 * An image file, and changes to it that survive a kill at any moment
 *
 * The host cannot rename, so a change that moves bytes goes through a journal
 * at the end of the file:
 *
 *     | old or new content, whichever is longer | patch | footer |
 *
 * Each part starts a block. The file grows, with zeros, which every parser
 * ignores. The footer is written, then the patch; the patch is copied down;
 * the file is cut. On opening, a patch with the right digest is applied
 * again, and any other is dropped.
 *
 * The footer is the magic, then as 32-bit numbers the old size, the new size,
 * and the patch's offset and length, then the MD5 of those and the patch.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <errno.h>
#include <string.h>
#include "bytes.h"
#include "store.h"

#define MAGIC "superio journal\n"
#define NUMBERS_SIZE 16
#define DIGEST_SIZE 16

typedef struct Journal {
    uint32_t old_size, new_size, offset, length;
} Journal;

static uint32_t whole_blocks(uint32_t size)
{
    return sio_round_up(size, SIO_BLOCK_SIZE);
}

static uint32_t patch_start(const Journal *journal)
{
    return whole_blocks(MAX(journal->old_size, journal->new_size));
}

static uint32_t footer_start(const Journal *journal)
{
    return patch_start(journal) + whole_blocks(journal->length);
}

static GByteArray *make_footer(const Journal *journal, const uint8_t *patch)
{
    g_autoptr(GChecksum) digest = g_checksum_new(G_CHECKSUM_MD5);
    GByteArray *footer = g_byte_array_new();
    gsize digest_size = DIGEST_SIZE;

    g_byte_array_append(footer, (const uint8_t *)MAGIC, SIO_JOURNAL_MAGIC_SIZE);
    sio_put(footer, journal->old_size, 4);
    sio_put(footer, journal->new_size, 4);
    sio_put(footer, journal->offset, 4);
    sio_put(footer, journal->length, 4);
    g_checksum_update(digest, footer->data + SIO_JOURNAL_MAGIC_SIZE,
                      NUMBERS_SIZE);
    g_checksum_update(digest, patch, journal->length);
    g_checksum_get_digest(digest,
                          sio_put_fill(footer, 0, SIO_BLOCK_SIZE - footer->len),
                          &digest_size);
    return footer;
}

static bool find_journal(const GByteArray *file, Journal *journal)
{
    const uint8_t *footer, *numbers;

    if (file->len < SIO_BLOCK_SIZE) {
        return false;
    }
    footer = file->data + file->len - SIO_BLOCK_SIZE;
    numbers = footer + SIO_JOURNAL_MAGIC_SIZE;
    *journal = (Journal){ sio_le32(numbers), sio_le32(numbers + 4),
                          sio_le32(numbers + 8), sio_le32(numbers + 12) };

    return !memcmp(footer, MAGIC, SIO_JOURNAL_MAGIC_SIZE) &&
           journal->old_size < file->len && journal->new_size < file->len &&
           journal->offset <= patch_start(journal) &&
           journal->length <= patch_start(journal) - journal->offset &&
           footer_start(journal) == file->len - SIO_BLOCK_SIZE;
}

/* Reads what it can, halving a range that fails. Returns the last error. */
static int salvage(SioHost *host, GByteArray *file, bool *bad_blocks)
{
    uint32_t offset = 0, step = whole_blocks(file->len);
    int error = 0;

    while (offset < file->len) {
        uint32_t length = MIN(step, file->len - offset);
        int ret = host->read(host, offset, length, file->data + offset);

        if (ret < 0 && length > SIO_BLOCK_SIZE) {
            step = whole_blocks(length / 2);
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

    *store = (SioStore){ .host = host, .size = size };
    file = g_byte_array_sized_new(size + 1);
    g_byte_array_set_size(file, size);
    bad = g_new0(bool, size / SIO_BLOCK_SIZE + 1);
    ret = salvage(host, file, bad);
    if (ret < 0) {
        g_set_error(error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_IO,
                    "cannot read the image: %s", g_strerror(-ret));
        *bad_blocks = g_steal_pointer(&bad);
    }
    return file;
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

void sio_store_replay(SioStore *store, GByteArray *file)
{
    Journal journal;

    if (find_journal(file, &journal)) {
        const uint8_t *patch = file->data + patch_start(&journal);
        g_autoptr(GByteArray) footer = make_footer(&journal, patch);

        store->unfinished = true;
        store->size = journal.old_size;
        if (!memcmp(footer->data, file->data + footer_start(&journal),
                    footer->len)) {
            store->patch = g_bytes_new(patch, journal.length);
            store->patch_offset = journal.offset;
            store->size = journal.new_size;
            memcpy(file->data + journal.offset, patch, journal.length);
        }
        g_byte_array_set_size(file, store->size);
    }
    store->journalled = true;
    follow_last_block(store->last_block, store->size, 0, file->data, file->len);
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

SioWriteResult sio_store_repair(SioStore *store)
{
    SioHost *host = store->host;
    int ret = 0;

    if (!store->unfinished) {
        return SIO_WRITE_OK;
    }
    if (store->patch && g_bytes_get_size(store->patch)) {
        ret = host->write(host, store->patch_offset,
                          g_bytes_get_size(store->patch),
                          g_bytes_get_data(store->patch, NULL));
    }
    ret = ret < 0 ? ret : host->flush(host);
    ret = ret < 0 ? ret : host->resize(host, store->size);
    /* If the journal came back, it would undo later writes. */
    ret = ret < 0 ? ret : host->flush(host);
    if (ret >= 0) {
        store->unfinished = false;
        g_clear_pointer(&store->patch, g_bytes_unref);
    }
    return outcome(store, ret);
}

/* Sector data must not pass for a footer when the file is next opened. */
static SioWriteResult check_last_block(SioStore *store,
                                       const uint8_t *last_block)
{
    if (store->journalled &&
        !memcmp(last_block, MAGIC, SIO_JOURNAL_MAGIC_SIZE)) {
        return refuse(store, "refused a write that would pass for the image's "
                             "journal; a raw image can hold it");
    }
    return SIO_WRITE_OK;
}

SioWriteResult sio_store_write(SioStore *store, uint32_t offset,
                               const uint8_t *data, uint32_t length)
{
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE];
    SioHost *host = store->host;
    SioWriteResult result;
    int ret;

    memcpy(last_block, store->last_block, sizeof(last_block));
    follow_last_block(last_block, store->size, offset, data, length);
    result = check_last_block(store, last_block);
    if (result == SIO_WRITE_OK) {
        result = sio_store_repair(store);
    }
    if (result != SIO_WRITE_OK) {
        return result;
    }

    ret = host->write(host, offset, length, data);
    if (ret == -EPERM) {
        return refuse(store, "the host refused a write to the image; if QEMU "
                             "guessed the file's format, give format=raw");
    }
    if (ret >= 0) {
        memcpy(store->last_block, last_block, sizeof(last_block));
        if (whole_blocks(offset + length) > store->size) {
            /* A host that writes whole blocks has just padded the file. */
            host->resize(host, store->size);
        }
    }
    return outcome(store, ret);
}

static SioWriteResult resize(SioStore *store, uint32_t size)
{
    int ret = store->host->resize(store->host, size);

    if (ret == -ENOTSUP || ret == -EPERM) {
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
    store->size = size;
    if (whole_blocks(size) < base_size(store)) {
        g_autofree char *line = g_strdup_printf(
            "the disk is now smaller than the file under its overlay; after a "
            "commit, cut that file to %u bytes",
            size);

        store->host->warn(store->host, line);
    }
    return result;
}

/* Narrows the journal's patch to the bytes of @padded that the file lacks. */
static int find_patch(SioStore *store, const GByteArray *padded,
                      Journal *journal)
{
    uint32_t common = MIN(store->size, padded->len);
    g_autofree uint8_t *old = g_malloc(common + 1);
    uint32_t start = 0, end = padded->len;
    int ret = store->host->read(store->host, 0, common, old);

    if (ret < 0) {
        return ret;
    }
    while (start < common && old[start] == padded->data[start]) {
        start++;
    }
    while (end <= common && end > start &&
           old[end - 1] == padded->data[end - 1]) {
        end--;
    }
    journal->offset = start;
    journal->length = end - start;
    return 0;
}

static SioWriteResult write_journal(SioStore *store, const Journal *journal,
                                    const uint8_t *patch)
{
    g_autoptr(GByteArray) footer = make_footer(journal, patch);
    uint32_t size = footer_start(journal) + footer->len;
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
    ret = host->write(host, footer_start(journal), footer->len, footer->data);
    ret = ret < 0 ? ret : host->flush(host);
    if (ret >= 0 && journal->length) {
        ret = host->write(host, patch_start(journal), journal->length, patch);
    }
    ret = ret < 0 ? ret : host->flush(host);
    if (ret < 0) {
        host->resize(host, store->size);
    }
    return outcome(store, ret);
}

SioWriteResult sio_store_replace(SioStore *store, const GByteArray *content)
{
    g_autoptr(GByteArray) padded = g_byte_array_new();
    uint8_t last_block[SIO_JOURNAL_MAGIC_SIZE] = { 0 };
    /* Zeros cover the rest of a base, or a commit would leave its old tail. */
    uint32_t size = MAX(content->len, base_size(store));
    Journal journal = { .old_size = store->size, .new_size = size };
    SioWriteResult result;

    /* A host that rounds the size must not keep old bytes there. */
    memcpy(sio_put_fill(padded, 0, whole_blocks(size)), content->data,
           content->len);
    follow_last_block(last_block, padded->len, 0, padded->data, padded->len);

    result = check_last_block(store, last_block);
    if (result == SIO_WRITE_OK) {
        result = sio_store_repair(store);
    }
    if (result == SIO_WRITE_OK) {
        result = outcome(store, find_patch(store, padded, &journal));
    }
    if (result == SIO_WRITE_OK) {
        result = write_journal(store, &journal, padded->data + journal.offset);
    }
    if (result != SIO_WRITE_OK) {
        return result;
    }

    store->unfinished = true;
    store->patch = g_bytes_new(padded->data + journal.offset, journal.length);
    store->patch_offset = journal.offset;
    store->size = size;
    memcpy(store->last_block, last_block, sizeof(last_block));
    return sio_store_repair(store);
}
