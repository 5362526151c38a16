/*
 * An amplifier and its speakers, behind one of QEMU's audio backends.
 *
 * A DAC on the parallel port has no sample rate: its level changes whenever the
 * guest says. The speaker takes each level with its virtual time, and
 * resamples. While the level stands still its voice is off, and no timer runs.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef HW_SUPERIO_PERIPHERALS_SPEAKER_H
#define HW_SUPERIO_PERIPHERALS_SPEAKER_H

#define SIO_COMPAT_AUDIO
#include "hw/superio/compat.h"
#include "migration/vmstate.h"
#include "qemu/fifo8.h"

enum {
    SPEAKER_LEFT,
    SPEAKER_RIGHT,
    SPEAKER_CHANNELS
};

/* Times are counted in ticks, which are small fractions of a frame. */
typedef struct SioSpeaker {
    SioAudioCard card; /* the owner's "audiodev" property */
    SWVoiceOut *voice;
    uint8_t level[SPEAKER_CHANNELS];

    bool playing;
    uint64_t rendered_ticks;        /* how far the levels have become frames */
    uint64_t silent_ticks;          /* when to stop, if no level changes */
    uint32_t sum[SPEAKER_CHANNELS]; /* of the unfinished frame's ticks */
    int32_t bias[SPEAKER_CHANNELS]; /* the DC part of such sums */
    Fifo8 frames;                   /* that the backend has yet to take */
} SioSpeaker;

/* Only the levels are saved. What had not been heard yet is lost. */
extern const VMStateDescription sio_speaker_vmstate;
#define VMSTATE_SIO_SPEAKER(_field, _state) \
    VMSTATE_STRUCT(_field, _state, 1, sio_speaker_vmstate, SioSpeaker)

bool sio_speaker_init(SioSpeaker *s, const char *name, Error **errp);
void sio_speaker_destroy(SioSpeaker *s);

/* Falls silent at once, and takes @level as the one that it rests at. */
void sio_speaker_reset(SioSpeaker *s, uint8_t level);

/* These are the levels from @time_ns on, which may be a little way ahead. */
void sio_speaker_set(SioSpeaker *s, int64_t time_ns, uint8_t left,
                     uint8_t right);

#endif
