/*
 * The layout of the journal at the end of an image file
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../bytes.h"
#include "journal.h"

#define NUMBERS_SIZE 16
#define DIGEST_SIZE 16

uint32_t sio_journal_patch_start(const SioJournal *journal)
{
    return sio_round_up(MAX(journal->old_size, journal->new_size),
                        SIO_BLOCK_SIZE);
}

uint32_t sio_journal_footer_start(const SioJournal *journal)
{
    return sio_journal_patch_start(journal) +
           sio_round_up(journal->length, SIO_BLOCK_SIZE);
}

GByteArray *sio_journal_footer(const SioJournal *journal, const uint8_t *patch)
{
    g_autoptr(GChecksum) md5 = g_checksum_new(G_CHECKSUM_MD5);
    GByteArray *footer = g_byte_array_new();
    gsize digest_size = DIGEST_SIZE;
    uint8_t *digest;

    g_byte_array_append(footer, (const uint8_t *)SIO_JOURNAL_MAGIC,
                        SIO_JOURNAL_MAGIC_SIZE);
    sio_put(footer, journal->old_size, 4);
    sio_put(footer, journal->new_size, 4);
    sio_put(footer, journal->offset, 4);
    sio_put(footer, journal->length, 4);
    digest = sio_put_fill(footer, 0, SIO_BLOCK_SIZE - footer->len);
    if (patch) {
        g_checksum_update(md5, digest - NUMBERS_SIZE, NUMBERS_SIZE);
        g_checksum_update(md5, patch, journal->length);
        g_checksum_get_digest(md5, digest, &digest_size);
    }
    return footer;
}

bool sio_journal_find(const GByteArray *file, SioJournal *journal)
{
    const uint8_t *footer, *numbers;

    if (file->len < SIO_BLOCK_SIZE) {
        return false;
    }
    footer = file->data + file->len - SIO_BLOCK_SIZE;
    numbers = footer + SIO_JOURNAL_MAGIC_SIZE;
    *journal = (SioJournal){ sio_le32(numbers), sio_le32(numbers + 4),
                             sio_le32(numbers + 8), sio_le32(numbers + 12) };

    return !memcmp(footer, SIO_JOURNAL_MAGIC, SIO_JOURNAL_MAGIC_SIZE) &&
           journal->old_size < file->len && journal->new_size < file->len &&
           journal->offset <= sio_journal_patch_start(journal) &&
           journal->length <=
               sio_journal_patch_start(journal) - journal->offset &&
           sio_journal_footer_start(journal) == file->len - SIO_BLOCK_SIZE;
}

const uint8_t *sio_journal_patch(const GByteArray *file,
                                 const SioJournal *journal)
{
    const uint8_t *patch = file->data + sio_journal_patch_start(journal);
    const uint8_t *footer = file->data + sio_journal_footer_start(journal);
    g_autoptr(GByteArray) expected = sio_journal_footer(journal, patch);

    return memcmp(footer, expected->data, expected->len) ? NULL : patch;
}
