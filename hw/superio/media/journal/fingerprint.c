/*
 * A file's fingerprint: a checksum of each of its blocks
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "../bytes.h"
#include "fingerprint.h"

#define CHECKSUM_SIZE 4
#define UNKNOWN 0
#define LANES 4

static uint64_t mix(uint64_t state, uint64_t word)
{
    /* 2^64 divided by the golden ratio. It is odd, so no bit is lost. */
    state = (state ^ word) * 0x9e3779b97f4a7c15;
    return state ^ state >> 29;
}

/*
 * Every sector that the guest writes passes through here, and GLib's quickest
 * checksum would add half to the time of a write. The lanes are independent,
 * so that the CPU can overlap their multiplications.
 */
static uint32_t checksum(const uint8_t *data, uint32_t length)
{
    uint64_t words[SIO_BLOCK_SIZE / sizeof(uint64_t)];
    uint64_t lanes[LANES] = { 1, 2, 3, 4 };
    uint64_t sum = 0;

    if (length >= sizeof(words)) {
        memcpy(words, data, sizeof(words));
    } else {
        memcpy(memset(words, 0, sizeof(words)), data, length);
    }
    for (unsigned i = 0; i < G_N_ELEMENTS(words); i += LANES) {
        lanes[0] = mix(lanes[0], GUINT64_FROM_LE(words[i]));
        lanes[1] = mix(lanes[1], GUINT64_FROM_LE(words[i + 1]));
        lanes[2] = mix(lanes[2], GUINT64_FROM_LE(words[i + 2]));
        lanes[3] = mix(lanes[3], GUINT64_FROM_LE(words[i + 3]));
    }
    for (unsigned i = 0; i < LANES; i++) {
        sum = mix(sum, lanes[i]);
    }
    return MAX(sum >> 32, UNKNOWN + 1);
}

/* The checksum of the block that has the file's byte @offset. */
static uint8_t *entry(const GByteArray *fingerprint, uint32_t offset)
{
    return fingerprint->data + (size_t)offset / SIO_BLOCK_SIZE * CHECKSUM_SIZE;
}

static bool checksums_agree(uint32_t a, uint32_t b)
{
    return a == b || a == UNKNOWN || b == UNKNOWN;
}

void sio_fingerprint_resize(GByteArray *fingerprint, uint32_t size)
{
    uint32_t length =
        sio_round_up(size, SIO_BLOCK_SIZE) / SIO_BLOCK_SIZE * CHECKSUM_SIZE;
    uint32_t zeros = checksum((const uint8_t[]){ 0 }, 1);

    while (fingerprint->len < length) {
        sio_put(fingerprint, zeros, CHECKSUM_SIZE);
    }
    g_byte_array_set_size(fingerprint, length);
}

void sio_fingerprint_update(GByteArray *fingerprint, uint32_t offset,
                            const uint8_t *data, uint32_t length)
{
    for (uint32_t at = 0; at < length; at += SIO_BLOCK_SIZE) {
        uint32_t sum = GUINT32_TO_LE(checksum(data + at, length - at));

        memcpy(entry(fingerprint, offset + at), &sum, CHECKSUM_SIZE);
    }
}

void sio_fingerprint_forget(GByteArray *fingerprint, uint32_t offset,
                            uint32_t length)
{
    for (uint32_t at = 0; at < length; at += SIO_BLOCK_SIZE) {
        memset(entry(fingerprint, offset + at), UNKNOWN, CHECKSUM_SIZE);
    }
}

bool sio_fingerprint_is_complete(const GByteArray *fingerprint)
{
    for (uint32_t at = 0; at < fingerprint->len; at += CHECKSUM_SIZE) {
        if (sio_le32(fingerprint->data + at) == UNKNOWN) {
            return false;
        }
    }
    return true;
}

bool sio_fingerprint_verify(const GByteArray *fingerprint, uint32_t offset,
                            const uint8_t *data, uint32_t length)
{
    for (uint32_t at = 0; at < length; at += SIO_BLOCK_SIZE) {
        if (!checksums_agree(sio_le32(entry(fingerprint, offset + at)),
                             checksum(data + at, length - at))) {
            return false;
        }
    }
    return true;
}

bool sio_fingerprints_agree(const GByteArray *fingerprint, GBytes *other)
{
    const uint8_t *theirs = g_bytes_get_data(other, NULL);

    if (g_bytes_get_size(other) != fingerprint->len) {
        return false;
    }
    for (uint32_t at = 0; at < fingerprint->len; at += CHECKSUM_SIZE) {
        if (!checksums_agree(sio_le32(fingerprint->data + at),
                             sio_le32(theirs + at))) {
            return false;
        }
    }
    return true;
}
