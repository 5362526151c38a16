/*
 * Resamples a DAC's levels, and feeds them to an audio backend.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#include "qemu/osdep.h"
#include "qapi/error.h"
#include "qemu/timer.h"
#include "speaker.h"

#define FRAME_RATE 44100
#define FRAME_BYTES (SPEAKER_CHANNELS * sizeof(int16_t))
#define FRAME_TICKS 256

/* A backend that falls further behind than this loses the oldest frames. */
#define BUFFER_FRAMES (FRAME_RATE / 2)

/* Silence ahead of each sound, so that a late timer leaves no hole in it. */
#define LEAD_FRAMES (FRAME_RATE / 50)

/*
 * The amplifier blocks DC, with a time constant of so many frames (23 ms). A
 * level that stands still has therefore faded to nothing when the voice stops.
 */
#define BIAS_FRAMES 1024
#define FADE_FRAMES (12 * BIAS_FRAMES)

static uint64_t ticks_at(int64_t time_ns)
{
    return muldiv64(time_ns, FRAME_RATE * FRAME_TICKS, NANOSECONDS_PER_SECOND);
}

static void drop_bytes(SioSpeaker *s, size_t count)
{
    while (count--) {
        fifo8_pop(&s->frames);
    }
}

static void push_frame(SioSpeaker *s, const int16_t *frame)
{
    if (fifo8_is_full(&s->frames)) {
        drop_bytes(s, FRAME_BYTES);
    }
    fifo8_push_all(&s->frames, (const uint8_t *)frame, FRAME_BYTES);
}

/*
 * A frame is the mean level over its ticks, less the DC bias. It is halved so
 * that it fits in 16 bits, whatever the bias is.
 */
static void finish_frame(SioSpeaker *s)
{
    int16_t frame[SPEAKER_CHANNELS];

    for (int i = 0; i < SPEAKER_CHANNELS; i++) {
        int32_t signal = (int32_t)s->sum[i] - s->bias[i] / BIAS_FRAMES;

        s->bias[i] += signal;
        s->sum[i] = 0;
        frame[i] = (int16_t)(signal / 2);
    }
    push_frame(s, frame);
}

/* Holds the present levels until @end_ticks, or until they have faded. */
static void render(SioSpeaker *s, uint64_t end_ticks)
{
    end_ticks = MIN(end_ticks, s->silent_ticks);
    while (s->rendered_ticks < end_ticks) {
        uint32_t ticks = MIN(end_ticks - s->rendered_ticks,
                             FRAME_TICKS - s->rendered_ticks % FRAME_TICKS);

        for (int i = 0; i < SPEAKER_CHANNELS; i++) {
            s->sum[i] += s->level[i] * ticks;
        }
        s->rendered_ticks += ticks;
        if (s->rendered_ticks % FRAME_TICKS == 0) {
            finish_frame(s);
        }
    }
}

/* Begins a sound in the frame that holds @ticks. */
static void start(SioSpeaker *s, uint64_t ticks)
{
    static const int16_t silence[SPEAKER_CHANNELS];

    s->rendered_ticks = ROUND_DOWN(ticks, FRAME_TICKS);
    s->silent_ticks = ticks;
    for (int i = 0; i < SPEAKER_CHANNELS; i++) {
        s->sum[i] = 0;
        s->bias[i] = s->level[i] * FRAME_TICKS * BIAS_FRAMES;
    }
    for (int i = 0; i < LEAD_FRAMES; i++) {
        push_frame(s, silence);
    }
    s->playing = true;
    sio_audio_set_active(&s->card, s->voice, true);
}

static void stop(SioSpeaker *s)
{
    fifo8_reset(&s->frames);
    s->playing = false;
    sio_audio_set_active(&s->card, s->voice, false);
}

void sio_speaker_set(SioSpeaker *s, int64_t time_ns, uint8_t left,
                     uint8_t right)
{
    uint64_t ticks = ticks_at(time_ns);

    if (left == s->level[SPEAKER_LEFT] && right == s->level[SPEAKER_RIGHT]) {
        return;
    }
    if (!s->playing || ticks > s->silent_ticks) {
        start(s, ticks);
    }
    render(s, ticks);
    s->level[SPEAKER_LEFT] = left;
    s->level[SPEAKER_RIGHT] = right;
    s->silent_ticks = s->rendered_ticks + (uint64_t)FADE_FRAMES * FRAME_TICKS;
}

static void backend_has_room(void *opaque, int room)
{
    SioSpeaker *s = opaque;
    Fifo8 *frames = &s->frames;
    size_t taken;

    render(s, ticks_at(qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL)));
    do {
        size_t size = MIN(frames->num, frames->capacity - frames->head);

        size = MIN(size, ROUND_DOWN(room, FRAME_BYTES));
        taken = size ? sio_audio_write(&s->card, s->voice,
                                       frames->data + frames->head, size) :
                       0;
        drop_bytes(s, taken);
        room -= (int)taken;
    } while (taken);

    if (fifo8_is_empty(frames) && s->rendered_ticks >= s->silent_ticks) {
        stop(s);
    }
}

void sio_speaker_reset(SioSpeaker *s, uint8_t level)
{
    stop(s);
    memset(s->level, level, sizeof(s->level));
}

bool sio_speaker_init(SioSpeaker *s, const char *name, Error **errp)
{
    if (!sio_audio_has_backend(&s->card)) {
        error_setg(errp,
                   "%s needs an audio backend; add one, as in -audiodev "
                   "wav,id=snd,path=out.wav -device %s,audiodev=snd",
                   name, name);
        error_append_hint(errp, "-audiodev help lists the other backends.\n");
        return false;
    }
    s->voice = sio_audio_open(&s->card, name, FRAME_RATE, SPEAKER_CHANNELS,
                              backend_has_room, s);
    if (!s->voice) {
        error_setg(errp, "the audio backend cannot play 16-bit stereo at "
                         "44.1 kHz; check its options, or use another");
        sio_audio_close(&s->card, NULL);
        return false;
    }
    fifo8_create(&s->frames, BUFFER_FRAMES * FRAME_BYTES);
    return true;
}

void sio_speaker_destroy(SioSpeaker *s)
{
    sio_audio_close(&s->card, s->voice);
    fifo8_destroy(&s->frames);
}

/* The virtual clock is about to jump. */
static int speaker_pre_load(void *opaque)
{
    stop(opaque);
    return 0;
}

const VMStateDescription sio_speaker_vmstate = {
    .name = "superio-speaker",
    .version_id = 1,
    .minimum_version_id = 1,
    .pre_load = speaker_pre_load,
    .fields =
        (const VMStateField[]){
            VMSTATE_BUFFER(level, SioSpeaker),
            VMSTATE_END_OF_LIST(),
        },
};
