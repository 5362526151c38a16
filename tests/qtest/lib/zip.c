/*
 * A driver for the ZIP drive.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "zip.h"

#define REQ 0x80
#define BSY 0x40
#define IMM_BSY 0x08

#define PATIENCE_US (120 * G_TIME_SPAN_SECOND)

static void put(SioZipHost zip, uint8_t byte)
{
    sio_lpt_out(zip.lpt, SIO_LPT_DATA, byte);
}

static uint8_t status(SioZipHost zip)
{
    return sio_lpt_in(zip.lpt, SIO_LPT_STATUS);
}

static void write_controls(SioZipHost zip, const uint8_t *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        sio_lpt_out(zip.lpt, SIO_LPT_CONTROL, values[i]);
    }
}

#define control(zip, ...)                                 \
    write_controls(zip, (const uint8_t[]){ __VA_ARGS__ }, \
                   sizeof((const uint8_t[]){ __VA_ARGS__ }))

static void ppa_key(SioZipHost zip, uint8_t last, bool connect)
{
    const uint8_t key[] = { 0x00, 0x3c, 0x20, last };

    for (size_t i = 0; i < sizeof(key); i++) {
        put(zip, key[i]);
        if (connect) {
            control(zip, 0x04, 0x06, 0x04, 0x0c);
        } else {
            control(zip, 0x0c, 0x0e, 0x0c, 0x04, 0x0c);
        }
    }
}

static void imm_packet(SioZipHost zip, uint8_t command)
{
    control(zip, 0x0c);
    put(zip, 0xaa);
    put(zip, 0x55);
    put(zip, 0x00);
    put(zip, 0xff);
    g_assert_cmphex(status(zip) & 0xb8, ==, 0xb8);
    put(zip, 0x87);
    g_assert_cmphex(status(zip) & 0xb8, ==, 0x18);
    put(zip, 0x78);
    g_assert_cmphex(status(zip) & 0x30, ==, 0x30);
    put(zip, command);
    control(zip, 0x0d, 0x0c);
    put(zip, 0xff);
}

void sio_zip_connect(SioZipHost zip)
{
    bool epp = zip.mode == SIO_ZIP_EPP;

    if (zip.protocol == SIO_ZIP_PPA) {
        ppa_key(zip, epp ? 0xcf : 0x8f, true);
    } else {
        imm_packet(zip, epp ? 0x28 : 0xe0);
    }
}

void sio_zip_disconnect(SioZipHost zip)
{
    if (zip.protocol == SIO_ZIP_PPA) {
        ppa_key(zip, 0x0f, false);
    } else {
        imm_packet(zip, 0x30);
    }
}

SioZipHost sio_zip_open(SioMachine *m, SioZipProtocol protocol, SioZipMode mode)
{
    static const SioLptMode port_modes[] = {
        [SIO_ZIP_NIBBLE] = SIO_LPT_PRINTER,
        [SIO_ZIP_BYTE] = SIO_LPT_BIDIRECTIONAL,
        [SIO_ZIP_EPP] = SIO_LPT_EPP_1_9,
    };
    SioZipHost zip = { sio_lpt_open(m, port_modes[mode]), protocol, mode };

    sio_zip_disconnect(zip);
    sio_zip_connect(zip);
    return zip;
}

void sio_zip_reset_bus(SioZipHost zip)
{
    put(zip, 0x40);
    control(zip, 0x0c, zip.protocol == SIO_ZIP_PPA ? 0x08 : 0x0d, 0x0c);
}

SioZipPhase sio_zip_phase(SioZipHost zip)
{
    uint8_t bits;

    control(zip, 0x0c);
    bits = status(zip);
    if (zip.protocol == SIO_ZIP_IMM) {
        bits = (bits & ~BSY) | (bits & IMM_BSY ? BSY : 0);
    }
    return bits & 0xf0;
}

SioZipPhase sio_zip_wait(SioZipHost zip)
{
    int64_t deadline = g_get_monotonic_time() + PATIENCE_US;
    SioZipPhase phase;

    while (!((phase = sio_zip_phase(zip)) & REQ)) {
        g_assert_cmphex(phase, ==, SIO_ZIP_WORKING);
        g_assert_cmpint(g_get_monotonic_time(), <, deadline);
    }
    return phase;
}

bool sio_zip_select(SioZipHost zip, unsigned id)
{
    if (zip.protocol == SIO_ZIP_PPA) {
        put(zip, 1 << id);
        control(zip, 0x0e, 0x0c);
        put(zip, 0x80);
        control(zip, 0x08);
    } else {
        control(zip, 0x04);
        put(zip, 0x80 | 1 << id);
        control(zip, 0x0c, 0x0d);
    }
    return sio_zip_phase(zip) & BSY;
}

static void epp_send(SioZipHost zip, const uint8_t *data, size_t size)
{
    size_t i = 0;

    control(zip, 0x04);
    for (; i + 4 <= size; i += 4) {
        qtest_outl(zip.lpt.m->qts, zip.lpt.base + SIO_LPT_EPP_DATA,
                   ldl_le_p(data + i));
    }
    for (; i < size; i++) {
        sio_lpt_out(zip.lpt, SIO_LPT_EPP_DATA, data[i]);
    }
    g_assert_false(status(zip) & SIO_LPT_TIMEOUT);
}

void sio_zip_send(SioZipHost zip, const void *data, size_t size)
{
    const uint8_t *bytes = data;

    if (zip.mode == SIO_ZIP_EPP) {
        epp_send(zip, bytes, size);
    } else if (zip.protocol == SIO_ZIP_PPA) {
        for (size_t i = 0; i < size; i++) {
            put(zip, bytes[i]);
            control(zip, 0x0e, 0x0c);
        }
    } else {
        control(zip, 0x04);
        for (size_t i = 0; i < ROUND_UP(size, 2); i++) {
            put(zip, i < size ? bytes[i] : 0);
            control(zip, i % 2 ? 0x00 : 0x05);
        }
        control(zip, 0x04);
    }
    control(zip, 0x0c);
}

static void epp_receive(SioZipHost zip, uint8_t *data, size_t size)
{
    size_t i = 0;

    control(zip, 0x24);
    for (; i + 4 <= size; i += 4) {
        stl_le_p(data + i,
                 qtest_inl(zip.lpt.m->qts, zip.lpt.base + SIO_LPT_EPP_DATA));
    }
    for (; i < size; i++) {
        data[i] = sio_lpt_in(zip.lpt, SIO_LPT_EPP_DATA);
    }
    g_assert_false(status(zip) & SIO_LPT_TIMEOUT);
}

static uint8_t nibble(SioZipHost zip, uint8_t value)
{
    control(zip, value);
    return status(zip) >> 4;
}

static uint8_t ppa_receive_byte(SioZipHost zip)
{
    uint8_t byte;

    if (zip.mode == SIO_ZIP_NIBBLE) {
        byte = nibble(zip, 0x04) << 4;
        return byte | nibble(zip, 0x06);
    }
    control(zip, 0x25);
    byte = sio_lpt_in(zip.lpt, SIO_LPT_DATA);
    control(zip, 0x27);
    return byte;
}

static uint8_t imm_receive_byte(SioZipHost zip)
{
    uint8_t byte;

    if (zip.mode == SIO_ZIP_NIBBLE) {
        control(zip, 0x04);
        byte = nibble(zip, 0x06);
        return byte | nibble(zip, 0x05) << 4;
    }
    control(zip, 0x26);
    byte = sio_lpt_in(zip.lpt, SIO_LPT_DATA);
    control(zip, 0x25);
    return byte;
}

void sio_zip_receive(SioZipHost zip, void *data, size_t size)
{
    bool imm = zip.protocol == SIO_ZIP_IMM;
    uint8_t *bytes = data;

    if (zip.mode == SIO_ZIP_EPP) {
        epp_receive(zip, bytes, size);
    } else {
        for (size_t i = 0; i < size; i++) {
            bytes[i] = imm ? imm_receive_byte(zip) : ppa_receive_byte(zip);
        }
    }
    control(zip, 0x0c);
}

/* imm turns round for each inward phase, and stays so while it polls. */
static void turn(SioZipHost zip, bool reverse)
{
    if (zip.protocol == SIO_ZIP_PPA || zip.mode == SIO_ZIP_EPP) {
        return;
    }
    if (reverse) {
        control(zip, 0x04);
        put(zip, zip.mode == SIO_ZIP_BYTE);
        control(zip, 0x06);
        g_assert_true(status(zip) & SIO_LPT_PAPER_END);
        control(zip, 0x07, 0x06);
    } else {
        control(zip, 0x04, 0x0c, 0x0e, 0x04);
    }
}

void sio_zip_start(SioZipHost zip, const char *command)
{
    g_auto(GStrv) words = g_strsplit(command, " ", -1);
    size_t size = g_strv_length(words);
    g_autofree uint8_t *cdb = g_malloc(size);

    for (size_t i = 0; i < size; i++) {
        cdb[i] = g_ascii_strtoull(words[i], NULL, 16);
    }
    g_assert_true(sio_zip_select(zip, SIO_ZIP_ID));
    g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_COMMAND);
    sio_zip_send(zip, cdb, size);
}

uint8_t sio_zip_finish(SioZipHost zip)
{
    uint8_t bytes[2];

    turn(zip, false);
    g_assert_cmphex(sio_zip_wait(zip), ==, SIO_ZIP_STATUS);
    turn(zip, true);
    for (size_t i = 0; i < sizeof(bytes); i++) {
        g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_STATUS);
        sio_zip_receive(zip, &bytes[i], 1);
    }
    turn(zip, false);
    g_assert_cmphex(bytes[1], ==, 0x00); /* COMMAND COMPLETE */
    g_assert_cmphex(sio_zip_phase(zip), ==, SIO_ZIP_BUS_FREE);
    return bytes[0];
}

SioZipPhase sio_zip_begin_data(SioZipHost zip)
{
    SioZipPhase phase = sio_zip_wait(zip);

    if (phase == SIO_ZIP_DATA_IN) {
        turn(zip, true);
    }
    return phase;
}

uint8_t sio_zip_run(SioZipHost zip, const char *command, void *data,
                    size_t size)
{
    SioZipPhase phase;

    sio_zip_start(zip, command);
    phase = sio_zip_begin_data(zip);
    if (phase == SIO_ZIP_DATA_IN) {
        sio_zip_receive(zip, data, size);
    } else if (phase == SIO_ZIP_DATA_OUT) {
        sio_zip_send(zip, data, size);
    }
    return sio_zip_finish(zip);
}

uint32_t sio_zip_sense(SioZipHost zip)
{
    uint8_t sense[18] = { 0 };

    g_assert_cmphex(sio_zip_run(zip, "03 00 00 00 12 00", sense, sizeof(sense)),
                    ==, 0);
    return (sense[2] & 0x0f) << 16 | sense[12] << 8 | sense[13];
}
