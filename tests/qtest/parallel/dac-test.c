/*
 * The Covox, the Disney Sound Source and Stereo-on-1, as QEMU's wav backend
 * records them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qemu/bswap.h"
#include "bench.h"

#define SECOND (1000 * MS)
#define WAV_HEADER 44
#define WAV_RATE 44100

/* The tones are square waves, and a quarter of their swing counts as loud. */
#define HIGH 0xc0
#define LOW 0x40
#define LOUD 4096

#define DSS_ON 0x04
#define DSS_FULL SIO_LPT_NACK

enum {
    LEFT,
    RIGHT
};

static SioLpt start(SioMachine *m, const char *model)
{
    sio_machine_start(m, "",
                      "-audiodev wav,id=snd,path=%s -trace 'audio_timer_st*' "
                      "-device superio-dac,audiodev=snd,model=%s",
                      sio_machine_file(m, "sound.wav"), model);
    return (SioLpt){ m, SIO_LPT_BASE };
}

static void pass_time(SioMachine *m, int ms)
{
    for (int i = 0; i < ms; i += 10) {
        sio_clock_step(m, 10 * MS);
    }
}

/* Lets the sound die away, and ends QEMU. */
static void finish(SioMachine *m)
{
    pass_time(m, 400);
    sio_machine_stop(m);
}

static uint8_t square(int sample, int period)
{
    return sample % period < period / 2 ? HIGH : LOW;
}

/* Measures from the first falling edge of a channel to its last. */
static void assert_tone(SioMachine *m, int channel, int hz, int ms)
{
    g_autofree char *wav = NULL;
    int first = -1, last = -1, periods = -1;
    bool high = false;
    size_t size;

    g_assert_true(g_file_get_contents(sio_machine_file(m, "sound.wav"), &wav,
                                      &size, NULL));
    g_assert_cmpint(ldl_le_p(wav + 24), ==, WAV_RATE);
    for (size_t frame = 0; frame < (size - WAV_HEADER) / 4; frame++) {
        int sample = ldsw_le_p(wav + WAV_HEADER + 4 * frame + 2L * channel);

        if (sample > LOUD) {
            high = true;
        } else if (high && sample < 0) {
            high = false;
            last = (int)frame;
            first = first < 0 ? last : first;
            periods++;
        }
    }
    g_assert_cmpint(periods + 1, ==, hz * ms / 1000);
    g_assert_cmpfloat_with_epsilon((double)periods * WAV_RATE / (last - first),
                                   hz, hz / 1000.0);
}

/* 100 ms of 500 Hz, at 8000 samples a second. */
static void covox_play(SioLpt lpt)
{
    for (int i = 0; i < 800; i++) {
        sio_lpt_out(lpt, SIO_LPT_DATA, square(i, 16));
        sio_clock_step(lpt.m, SECOND / 8000);
    }
}

static void test_covox(SioMachine *m)
{
    SioLpt lpt = start(m, "covox");

    /* After a reset the pins are at 00h, so the amplifier has to settle. */
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x80);
    pass_time(m, 100);
    covox_play(lpt);
    covox_play(lpt);
    assert_status(lpt, 0xc8); /* nothing shows that it is there */
    finish(m);
    assert_tone(m, LEFT, 500, 200);
    assert_tone(m, RIGHT, 500, 200);
}

static void assert_timer_log(SioMachine *m, bool started, bool stopped)
{
    g_autofree char *log = sio_machine_log(m);

    g_assert_cmpint(!!strstr(log, "audio_timer_start"), ==, started);
    g_assert_cmpint(!!strstr(log, "audio_timer_stop"), ==, stopped);
}

static void test_no_timer_in_silence(SioMachine *m)
{
    SioLpt lpt = start(m, "covox");

    pass_time(m, 100);
    assert_timer_log(m, false, false);
    for (int level = 1; level <= 2; level++) {
        sio_lpt_out(lpt, SIO_LPT_DATA, level);
        pass_time(m, 100);
        assert_timer_log(m, true, false);
        pass_time(m, 300);
        assert_timer_log(m, false, true);

        sio_lpt_out(lpt, SIO_LPT_DATA, level);
        assert_timer_log(m, false, false);
    }
}

static void dss_send(SioLpt lpt, uint8_t sample)
{
    sio_lpt_out(lpt, SIO_LPT_DATA, sample);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, DSS_ON | SIO_LPT_SELECTIN);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, DSS_ON);
}

static bool dss_full(SioLpt lpt)
{
    return sio_lpt_in(lpt, SIO_LPT_STATUS) & DSS_FULL;
}

/* What games do: switch it on, wait, and see 32 samples fill the FIFO. */
static void test_dss_detection(SioMachine *m)
{
    SioLpt lpt = start(m, "dss");

    sio_lpt_out(lpt, SIO_LPT_CONTROL, DSS_ON);
    sio_clock_step(m, 30 * MS);
    for (int i = 0; i < 32; i++) {
        g_assert_cmpint(dss_full(lpt), ==, i >= 16);
        dss_send(lpt, 0x80);
    }
    g_assert_true(dss_full(lpt));

    /* One sample leaves in each 143 us. */
    sio_clock_step(m, 143 * US);
    g_assert_false(dss_full(lpt));
    dss_send(lpt, 0x80);
    g_assert_true(dss_full(lpt));
}

/* Fills the FIFO every 2 ms, and offers one more sample than it can take. */
static void dss_play(SioLpt lpt, int samples, int period)
{
    for (int i = 0; i < samples;) {
        while (i < samples && !dss_full(lpt)) {
            dss_send(lpt, square(i++, period));
        }
        if (i < samples) {
            dss_send(lpt, 0xff);
        }
        sio_lpt_out(lpt, SIO_LPT_DATA, 0xff); /* never strobed */
        sio_clock_step(lpt.m, 2 * MS);
    }
}

static void test_dss(SioMachine *m)
{
    dss_play(start(m, "dss"), 1400, 10);
    finish(m);
    assert_tone(m, LEFT, 700, 200);
}

static void stereo_send(SioLpt lpt, uint8_t strobe, uint8_t sample)
{
    sio_lpt_out(lpt, SIO_LPT_DATA, sample);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, strobe);
    sio_lpt_out(lpt, SIO_LPT_CONTROL, 0);
}

static void test_stereo(SioMachine *m)
{
    SioLpt lpt = start(m, "stereo");

    sio_lpt_out(lpt, SIO_LPT_DATA, 0x80);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, 0);
    sio_lpt_out(lpt, SIO_LPT_DATA, 0x7f);
    assert_bits(lpt, SIO_LPT_STATUS, SIO_LPT_NBUSY, SIO_LPT_NBUSY);

    for (int i = 0; i < 800; i++) {
        stereo_send(lpt, SIO_LPT_STROBE, square(i, 16));
        stereo_send(lpt, SIO_LPT_AUTOFD, square(i, 10));
        sio_clock_step(m, SECOND / 8000);
    }
    finish(m);
    assert_tone(m, LEFT, 500, 100);
    assert_tone(m, RIGHT, 800, 100);
}

/* The new QEMU starts the file again, so it holds only the second tone. */
static void test_migration(SioMachine *m)
{
    SioLpt lpt = start(m, "dss");

    for (int i = 0; i < 16; i++) {
        dss_send(lpt, square(i, 4));
    }
    sio_machine_migrate(m);
    g_assert_true(dss_full(lpt));
    dss_play(lpt, 700, 14);
    finish(m);
    assert_tone(m, RIGHT, 500, 100);
}

static void test_refusals(SioMachine *m)
{
    assert_refused(m, "-device superio-dac",
                   "-audiodev wav,id=snd,path=out.wav "
                   "-device superio-dac,audiodev=snd");
    assert_refused(m, "-device superio-dac,audiodev=nope", "nope");
    assert_refused(m, "-device superio-dac,model=adlib", "model");
}

void add_dac_tests(void)
{
    sio_test_add("dac/covox", SIO_SUPERIOS, test_covox);
    sio_test_add("dac/silence", SIO_PC87334, test_no_timer_in_silence);
    sio_test_add("dac/dss-detection", SIO_SUPERIOS, test_dss_detection);
    sio_test_add("dac/dss", SIO_PC87334, test_dss);
    sio_test_add("dac/stereo", SIO_PC87334, test_stereo);
    sio_test_add("dac/refusals", SIO_PC87334, test_refusals);
    sio_test_add("migration/dac", SIO_PC87334, test_migration);
}
