/*
 * Taking apart and putting together strings of little-endian bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_BYTES_H
#define HW_SUPERIO_MEDIA_BYTES_H

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

/* A cursor on untrusted bytes. */
typedef struct SioReader {
    const uint8_t *data;
    uint32_t size;
    uint32_t pos;
    const char *name; /* of what is read, for errors */
    GError **error;
} SioReader;

/*
 * The next @length bytes. If there are fewer, returns NULL with an error that
 * says that the file ends inside @what.
 */
const uint8_t *sio_take(SioReader *reader, uint32_t length, const char *what);

/* The same, from @offset, which may lie past the end. */
const uint8_t *sio_take_at(SioReader *reader, uint32_t offset, uint32_t length,
                           const char *what);

/* Sets the error for a fault at @offset. Returns false. */
bool G_GNUC_PRINTF(3, 4)
    sio_damaged(SioReader *reader, uint32_t offset, const char *format, ...);

/* The length of @data without the zeros at its end. */
uint32_t sio_trim_zeros(const uint8_t *data, uint32_t size);

/* A CRC that takes the top bit first. */
uint16_t sio_crc16(uint16_t polynomial, uint16_t crc, const uint8_t *data,
                   uint32_t length);

static inline uint32_t sio_le16(const uint8_t *bytes)
{
    return bytes[0] | bytes[1] << 8;
}

static inline uint32_t sio_le32(const uint8_t *bytes)
{
    return sio_le16(bytes) | sio_le16(bytes + 2) << 16;
}

static inline uint32_t sio_be16(const uint8_t *bytes)
{
    return bytes[0] << 8 | bytes[1];
}

static inline uint32_t sio_be32(const uint8_t *bytes)
{
    return sio_be16(bytes) << 16 | sio_be16(bytes + 2);
}

/* Appends the low @width bytes of @value. */
void sio_put(GByteArray *out, uint32_t value, unsigned width);

/* Appends @length bytes of @fill, and returns them. */
uint8_t *sio_put_fill(GByteArray *out, uint8_t fill, uint32_t length);

static inline uint32_t sio_round_up(uint32_t value, uint32_t unit)
{
    return (value + unit - 1) / unit * unit;
}

#endif
