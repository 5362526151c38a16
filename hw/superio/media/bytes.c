/*
 * Taking apart and putting together strings of little-endian bytes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include <string.h>
#include "bytes.h"
#include "hw/superio/medium.h"

GQuark sio_image_error_quark(void)
{
    return g_quark_from_static_string("superio-image-error");
}

bool sio_damaged(SioReader *reader, uint32_t offset, const char *format, ...)
{
    g_autofree char *what = NULL;
    va_list args;

    va_start(args, format);
    what = g_strdup_vprintf(format, args);
    va_end(args);
    g_set_error(reader->error, SIO_IMAGE_ERROR, SIO_IMAGE_ERROR_DAMAGED,
                "damaged %s at offset %u: %s; try another copy of the file",
                reader->name, offset, what);
    return false;
}

const uint8_t *sio_take(SioReader *reader, uint32_t length, const char *what)
{
    if (length > reader->size - reader->pos) {
        sio_damaged(reader, reader->pos, "the file ends inside %s", what);
        return NULL;
    }
    reader->pos += length;
    return reader->data + reader->pos - length;
}

const uint8_t *sio_take_at(SioReader *reader, uint32_t offset, uint32_t length,
                           const char *what)
{
    if (offset > reader->size) {
        sio_damaged(reader, offset, "the file ends before %s", what);
        return NULL;
    }
    reader->pos = offset;
    return sio_take(reader, length, what);
}

uint32_t sio_trim_zeros(const uint8_t *data, uint32_t size)
{
    while (size && !data[size - 1]) {
        size--;
    }
    return size;
}

uint16_t sio_crc16(uint16_t polynomial, uint16_t crc, const uint8_t *data,
                   uint32_t length)
{
    for (uint32_t i = 0; i < length; i++) {
        crc ^= data[i] << 8;
        for (unsigned bit = 0; bit < 8; bit++) {
            crc = crc << 1 ^ (crc >> 15) * polynomial;
        }
    }
    return crc;
}

void sio_put(GByteArray *out, uint32_t value, unsigned width)
{
    const uint8_t bytes[] = { value, value >> 8, value >> 16, value >> 24 };

    g_byte_array_append(out, bytes, width);
}

uint8_t *sio_put_fill(GByteArray *out, uint8_t fill, uint32_t length)
{
    uint32_t start = out->len;

    /* A spare byte, so that an empty array has an address. */
    g_byte_array_set_size(out, start + length + 1);
    g_byte_array_set_size(out, start + length);
    return memset(out->data + start, fill, length);
}
