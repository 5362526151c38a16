/*
 * A file's fingerprint: a checksum of each of its blocks
 *
 * It tells whether a file still has the content that we read or wrote, without
 * keeping a copy. Each checksum is four little-endian bytes, and is 0 for a
 * block whose content is unknown. Fingerprints are part of saved states, so
 * the checksum must never change.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_FINGERPRINT_H
#define HW_SUPERIO_MEDIA_FINGERPRINT_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* The unit to which a host may round a file's size, with zeros. */
#define SIO_BLOCK_SIZE 512

/*
 * Where a function takes a range of the file, @offset starts a block, and a
 * last block that is short counts as padded with zeros.
 */

/* The file now has @size bytes. Any new ones are zeros. */
void sio_fingerprint_resize(GByteArray *fingerprint, uint32_t size);

/* The file now has @data at @offset. */
void sio_fingerprint_update(GByteArray *fingerprint, uint32_t offset,
                            const uint8_t *data, uint32_t length);

/* The content of this range is no longer known. */
void sio_fingerprint_forget(GByteArray *fingerprint, uint32_t offset,
                            uint32_t length);

bool sio_fingerprint_is_complete(const GByteArray *fingerprint);

/* Whether @data agrees with the known blocks at @offset. */
bool sio_fingerprint_verify(const GByteArray *fingerprint, uint32_t offset,
                            const uint8_t *data, uint32_t length);

/* Whether the sizes agree, and every block that both fingerprints know. */
bool sio_fingerprints_agree(const GByteArray *fingerprint, GBytes *other);

#endif
