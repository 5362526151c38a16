/*
 * The layout of the journal at the end of an image file
 *
 * The block layer cannot rename a file, so a change that moves bytes goes
 * through a journal:
 *
 *     | old or new content, whichever is longer | patch | footer |
 *
 * Each part starts a block. The file grows, with zeros, which every parser
 * ignores. The footer is written, then the patch; the patch is copied to its
 * place; the file is truncated. When the file is opened, a patch with the right
 * digest is applied again, and any other is dropped.
 *
 * The footer is the magic, then the four numbers of SioJournal in 32 bits each,
 * then the MD5 of those numbers and the patch.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_JOURNAL_H
#define HW_SUPERIO_MEDIA_JOURNAL_H

#include "fingerprint.h"

#define SIO_JOURNAL_MAGIC "superio journal\n"
#define SIO_JOURNAL_MAGIC_SIZE 16

typedef struct SioJournal {
    uint32_t old_size; /* of the file, if the patch is dropped */
    uint32_t new_size; /* and if it is applied */
    uint32_t offset;   /* where the patch is to be copied */
    uint32_t length;
} SioJournal;

uint32_t sio_journal_patch_start(const SioJournal *journal);
uint32_t sio_journal_footer_start(const SioJournal *journal);

/* The footer's block. With a NULL @patch its digest is never right. */
GByteArray *sio_journal_footer(const SioJournal *journal, const uint8_t *patch);

/* Whether @file ends in a journal. */
bool sio_journal_find(const GByteArray *file, SioJournal *journal);

/* The patch of the journal in @file, or NULL if its digest is wrong. */
const uint8_t *sio_journal_patch(const GByteArray *file,
                                 const SioJournal *journal);

#endif
