/*
 * Flux captures of disks that are described in a few lines
 *
 * The encoder and the writers here follow the formats' descriptions, and share
 * no code with the decoder and the readers that they test.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef SUPERIO_UNIT_FLUX_SAMPLES_H
#define SUPERIO_UNIT_FLUX_SAMPLES_H

#include "../qtest/floppy/samples.h"

#define RECORDING_MAX_FIELDS 128
#define CAPTURE_MAX_TURNS 5

/* What a head has written on one track. */
typedef struct Recording {
    GByteArray *cells; /* a byte each; FM takes two for each of its own */
    bool fm;
    bool last_bit;
    uint16_t crc;
    /* Where each ID's bytes and each data field's start, in cells. */
    uint32_t ids[RECORDING_MAX_FIELDS], data[RECORDING_MAX_FIELDS];
    unsigned count;
} Recording;

/* Starts with the gap after the index. */
Recording *recording_new(bool fm);
void recording_free(Recording *r);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Recording, recording_free)

void record_gap(Recording *r, unsigned bytes);

/* An ID, gap 2, and a data field of @size bytes unless the sector has none. */
void record_sector(Recording *r, const SampleSector *sector, uint32_t size);

/* An ID and a data field of @size bytes, in which the sector @inner lies. */
void record_nested(Recording *r, SioSectorId id, uint32_t size,
                   const SampleSector *inner);

/* Fills the rest of a turn of @cells cells with gap. */
void recording_finish(Recording *r, uint32_t cells);

/* A whole track of evenly spaced sectors. */
Recording *record_track(const SampleTrack *track);

/* Puts random intervals in place of @bytes bytes' cells. */
void record_noise(GByteArray *cells, uint32_t from, unsigned bytes,
                  GRand *rand);

typedef struct CaptureSpec CaptureSpec;
struct CaptureSpec {
    unsigned turns;
    double slow;      /* 0.05 makes a turn 5% longer than 200 ms */
    double wobble;    /* likewise, but up and down in the course of a turn */
    double jitter_ns; /* the standard deviation of a reversal's time */
    double index_jitter_ns;
    uint32_t index_cell; /* the cell of the recording that the index is at */
    uint32_t seed;
    /* Optional: changes @cells, a copy of @r's, for one turn. */
    void (*damage)(GByteArray *cells, const Recording *r, unsigned track,
                   unsigned turn, GRand *rand);
};

/* The flux of one track, from its first index pulse to its last. */
typedef struct SampleFlux {
    unsigned track;    /* twice the cylinder, plus the head */
    GArray *reversals; /* double: their times, in ns */
    double indexes[CAPTURE_MAX_TURNS + 1];
    unsigned turns;
} SampleFlux;

/* SampleFluxes, in the order of their tracks. */
typedef GArray SampleCapture;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SampleCapture, g_array_unref)

#define sample_flux(capture, index) (&g_array_index(capture, SampleFlux, index))

SampleCapture *capture_empty(void);
void capture_track(SampleCapture *capture, unsigned track, const Recording *r,
                   const CaptureSpec *spec);
SampleCapture *capture_disk(const SampleDisk *disk, const CaptureSpec *spec);

/* A 360K disk with some damage and several kinds of copy protection. */
SampleCapture *capture_protected_disk(void);

/* flux-files.c */

GByteArray *sample_scp(const SampleCapture *capture);
GByteArray *sample_kryoflux(const SampleFlux *flux);
GByteArray *sample_kryoflux_zip(const SampleCapture *capture);

/* The words of the first turn, and an MFI of one track that has them. */
GByteArray *sample_mfi_words(const SampleFlux *flux);
GByteArray *sample_mfi(const uint8_t *words, size_t size);

/* @names ends with NULL, and there is one of @files for each name. */
GByteArray *sample_zip(const char *const *names, GByteArray *const *files);
GByteArray *sample_gzip(const GByteArray *file);

#endif
