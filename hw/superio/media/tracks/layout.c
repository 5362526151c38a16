/*
 * The lengths and positions of the fields that a Format command writes
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "internal.h"

const SioFields *sio_layout_fields(const SioTrackLayout *layout)
{
    static const SioFields fields[] = {
        [SIO_ENCODING_MFM] = { 0x4e, 80, 50, 32, 12, 4 },
        [SIO_ENCODING_FM] = { 0xff, 40, 26, 16, 6, 1 },
    };

    return &fields[layout->encoding];
}

/*
 * CRC-CCITT, with the polynomial 1021h. Every sector of a bit-level image goes
 * through it, so it takes a byte at a time.
 */
static uint16_t crc_byte(uint16_t crc, uint8_t byte)
{
    uint8_t top = crc >> 8 ^ byte;

    top ^= top >> 4;
    return crc << 8 ^ top << 12 ^ top << 5 ^ top;
}

uint16_t sio_field_crc(const SioTrackLayout *layout, uint8_t mark,
                       const uint8_t *bytes, uint32_t length)
{
    uint16_t crc = UINT16_MAX;

    for (unsigned i = 1; i < sio_layout_fields(layout)->mark; i++) {
        crc = crc_byte(crc, SIO_MARK_PREFIX);
    }
    crc = crc_byte(crc, mark);
    for (uint32_t i = 0; i < length; i++) {
        crc = crc_byte(crc, bytes[i]);
    }
    return crc;
}

uint32_t sio_layout_lead_in(const SioTrackLayout *layout)
{
    return sio_layout_fields(layout)->sync + sio_layout_fields(layout)->mark;
}

uint32_t sio_layout_capacity(const SioTrackLayout *layout)
{
    uint32_t bytes = layout->rate_kbps * (1000 / 8 * 60) / layout->rpm;

    return layout->encoding == SIO_ENCODING_FM ? bytes / 2 : bytes;
}

uint32_t sio_layout_preamble(const SioTrackLayout *layout)
{
    const SioFields *f = sio_layout_fields(layout);

    return layout->iso ? f->iso_gap1 : f->gap4a + f->sync + f->mark + f->gap1;
}

uint32_t sio_layout_overhead(const SioTrackLayout *layout)
{
    const SioFields *f = sio_layout_fields(layout);

    return 2 * (f->sync + f->mark + SIO_CRC_BYTES) + SIO_ID_BYTES +
           layout->gap2;
}

uint32_t sio_layout_end(const SioTrackLayout *layout, unsigned count)
{
    uint32_t pitch =
        sio_layout_overhead(layout) + sio_sector_size(layout->n) + layout->gap3;

    return sio_layout_preamble(layout) + count * pitch;
}

uint32_t sio_layout_id_pos(const SioTrackLayout *layout, unsigned index)
{
    return sio_layout_end(layout, index) + sio_layout_fields(layout)->sync;
}

unsigned sio_layout_density(const SioTrackLayout *layout)
{
    if (layout->rate_kbps == 500 || layout->rate_kbps == 1000) {
        return layout->rate_kbps;
    }
    return layout->rate_kbps * 300 == 250 * layout->rpm ? 250 : 0;
}

SioTrackLayout sio_layout_standard(SioEncoding encoding, unsigned rate_kbps)
{
    SioTrackLayout layout = {
        .encoding = encoding,
        .rate_kbps = rate_kbps,
        .rpm = rate_kbps == 300 ? 360 : 300,
        .gap2 = rate_kbps >= 1000 ? SIO_GAP2_PERPENDICULAR : SIO_GAP2_MFM,
        .n = 2,
        .filler = 0xf6,
    };

    if (encoding == SIO_ENCODING_FM) {
        layout.gap2 = SIO_GAP2_FM;
    }
    return layout;
}
