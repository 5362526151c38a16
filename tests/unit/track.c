/*
 * Tracks. The layouts are those under Format A Track in the LPC47N227's
 * datasheet, and the CRCs are from Python's binascii.crc_hqx().
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#include "support.h"

static SioTrack *numbered(SioTrackLayout layout, unsigned count)
{
    SioSectorId ids[SIO_TRACK_MAX_RECORDS];

    for (unsigned i = 0; i < count; i++) {
        ids[i] = (SioSectorId){ 0, 0, i + 1, layout.n };
    }
    return sio_track_format(&layout, ids, count, NULL);
}

/* Checks runs of (count, byte), up to a count of 0. */
static void assert_runs(const uint8_t *bytes, const unsigned *runs)
{
    for (; runs[0]; runs += 2) {
        for (unsigned i = 0; i < runs[0]; i++) {
            g_assert_cmphex(*bytes++, ==, runs[1]);
        }
    }
}

static void test_capacity(void)
{
    SioTrackLayout layout = mfm_layout(500, 2, 0);

    g_assert_cmpuint(sio_layout_capacity(&layout), ==, 12500);
    layout.rpm = 360;
    g_assert_cmpuint(sio_layout_capacity(&layout), ==, 10416);
    layout.encoding = SIO_ENCODING_FM;
    g_assert_cmpuint(sio_layout_capacity(&layout), ==, 5208);
}

static void test_positions(void)
{
    SioTrackLayout layout = mfm_layout(500, 2, 0x6c);
    g_autoptr(SioTrack) ibm = numbered(layout, 18);
    g_autoptr(SioTrack) perpendicular = NULL;

    g_assert_cmpuint(ibm->records[0].id_pos, ==, 80 + 12 + 4 + 50 + 12);
    g_assert_cmpuint(ibm->records[0].data_pos, ==, 158 + 10 + 22 + 12 + 4);
    g_assert_cmpuint(ibm->records[1].id_pos, ==, 206 + 512 + 2 + 0x6c + 12);

    layout.gap2 = SIO_GAP2_PERPENDICULAR;
    perpendicular = numbered(layout, 1);
    g_assert_cmpuint(perpendicular->records[0].data_pos, ==, 206 + 41 - 22);

    layout.iso = true;
    g_assert_cmpuint(sio_layout_id_pos(&layout, 0), ==, 32 + 12);
}

static void test_mfm_bytes_past_the_data(void)
{
    /* clang-format off */
    static const unsigned runs[] = {
        512, 0xf6,  1, 0x2b,  1, 0xf6,  0x6c, 0x4e,
        12, 0,  3, 0xa1,  1, 0xfe,  2, 0,  2, 2,  1, 0x9f,  1, 0x3c,
        22, 0x4e,  12, 0,  3, 0xa1,  1, 0xfb,  300, 0xf6,  0,
    };
    /* clang-format on */
    g_autoptr(SioTrack) track = numbered(mfm_layout(500, 2, 0x6c), 18);
    uint8_t buf[1024];

    g_assert_false(sio_track_read(track, 0, buf, sizeof(buf)));
    assert_runs(buf, runs);
}

static void test_fm_bytes_past_the_data(void)
{
    /* clang-format off */
    static const unsigned runs[] = {
        128, 0xe5,  1, 0x5d,  1, 0x30,  27, 0xff,
        6, 0,  1, 0xfe,  2, 0,  1, 2,  1, 0,  1, 0x87,  1, 0x90,
        11, 0xff,  6, 0,  1, 0xfb,  60, 0xe5,  0,
    };
    /* clang-format on */
    SioTrackLayout layout = { SIO_ENCODING_FM, 500, 360, false,
                              SIO_GAP2_FM,     27,  0,   0xe5 };
    g_autoptr(SioTrack) track = numbered(layout, 26);
    uint8_t buf[256];

    g_assert_cmpuint(track->records[0].id_pos, ==, 40 + 6 + 1 + 26 + 6);
    g_assert_false(sio_track_read(track, 0, buf, sizeof(buf)));
    assert_runs(buf, runs);
}

/* This is how superformat measures a drive. */
static void test_read_goes_round_the_index(void)
{
    static const unsigned runs[] = {
        12500 - 720 + 80, 0x4e, 12, 0, 3, 0xc2, 1, 0xfc, 50, 0x4e, 12, 0, 0,
    };
    SioTrackLayout layout = mfm_layout(500, 2, 1);
    g_autoptr(SioTrack) track =
        sio_track_format(&layout, &(SioSectorId){ 0, 0, 1, 8 }, 1, NULL);
    uint8_t buf[32768];

    g_assert_false(sio_track_read(track, 0, buf, sizeof(buf)));
    assert_runs(buf + 514, runs);
    g_assert_cmpmem(buf, 20000, buf + 12500, 20000);
}

static void test_short_read_checks_the_real_crc(void)
{
    g_autoptr(SioTrack) track = numbered(mfm_layout(500, 3, 0x74), 8);
    uint8_t buf[1024];

    g_assert_false(sio_track_read(track, 0, buf, 512));

    memset(buf, 0xf6, sizeof(buf));
    buf[512] = 0x2b;
    sio_track_write(track, 0, buf, 1024, false);
    g_assert_true(sio_track_read(track, 0, buf, 512));

    /* The mark is under the CRC too. */
    sio_track_write(track, 0, buf, 1024, true);
    g_assert_false(sio_track_read(track, 0, buf, 512));
}

static void test_format_over_the_index(void)
{
    g_autoptr(SioTrack) just = numbered(mfm_layout(500, 2, 0x13), 21);
    g_autoptr(SioTrack) over = numbered(mfm_layout(500, 2, 0x6c), 20);
    g_autoptr(SioTrack) gone = numbered(mfm_layout(250, 7, 1), 255);

    g_assert_cmpuint(just->count, ==, 21);

    /* It ends at 146 + 20 * 682, which is 1286 bytes past the index. */
    g_assert_cmpuint(over->count, ==, 18);
    g_assert_cmpuint(over->records[0].id.r, ==, 20);
    g_assert_cmpuint(over->records[0].id_pos, ==, 158 + 19 * 682 - 12500);
    g_assert_cmpuint(over->records[1].id.r, ==, 3);

    g_assert_cmpuint(gone->count, ==, 0);
}

static void test_format_with_data(void)
{
    const SioSectorId ids[] = { { 0, 0, 1, 0 }, { 0, 0, 2, 0 } };
    SioTrackLayout layout = mfm_layout(500, 0, 20);
    g_autoptr(SioTrack) track = NULL;
    uint8_t data[256], buf[128];

    sample_fill(data, sizeof(data), 1000);
    track = sio_track_format(&layout, ids, 2, data);
    g_assert_true(sio_track_read(track, 1, buf, 128));
    g_assert_cmpmem(buf, 128, data + 128, 128);
}

static void test_long_write_destroys_ids(void)
{
    g_autoptr(SioTrack) track = numbered(mfm_layout(500, 0, 122), 39);
    uint8_t data[1024], buf[1024];

    /* The IDs are 312 bytes apart, so it covers three. */
    sample_fill(data, sizeof(data), 1000);
    sio_track_write(track, 0, data, sizeof(data), false);
    g_assert_cmpuint(track->count, ==, 36);
    g_assert_cmpuint(track->records[1].id.r, ==, 5);
    g_assert_true(sio_track_read(track, 0, buf, sizeof(buf)));
    g_assert_cmpmem(buf, sizeof(buf), data, sizeof(data));

    /* From the last ID, at 12014, it runs over the index and the first. */
    sio_track_write(track, 35, data, sizeof(data), false);
    g_assert_cmpuint(track->count, ==, 35);
    g_assert_cmpuint(track->records[0].id.r, ==, 5);
}

/* 256 bytes and their CRC, where 128 were: the last byte meets the next ID. */
static void test_crc_of_a_write_destroys_an_id(void)
{
    const unsigned gap3 = (256 + 2 - 1) - (128 + 2 + 12);
    g_autoptr(SioTrack) track = numbered(mfm_layout(500, 0, gap3), 3);
    const uint8_t data[256] = { 0 };

    sio_track_write(track, 0, data, sizeof(data), false);
    g_assert_cmpuint(track->count, ==, 2);
    g_assert_cmpuint(track->records[1].id.r, ==, 3);
}

void add_track_tests(void)
{
    g_test_add_func("/track/capacity", test_capacity);
    g_test_add_func("/track/positions", test_positions);
    g_test_add_func("/track/mfm-past-the-data", test_mfm_bytes_past_the_data);
    g_test_add_func("/track/fm-past-the-data", test_fm_bytes_past_the_data);
    g_test_add_func("/track/round-the-index", test_read_goes_round_the_index);
    g_test_add_func("/track/short-read", test_short_read_checks_the_real_crc);
    g_test_add_func("/track/format-over-index", test_format_over_the_index);
    g_test_add_func("/track/format-with-data", test_format_with_data);
    g_test_add_func("/track/long-write", test_long_write_destroys_ids);
    g_test_add_func("/track/crc-over-id", test_crc_of_a_write_destroys_an_id);
}
