/*
 * The inside of a medium, and what an image format has to supply
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_IMAGE_H
#define HW_SUPERIO_MEDIA_IMAGE_H

#include "bytes.h"
#include "geometry.h"
#include "hw/superio/medium.h"
#include "store.h"
#include "track-internal.h"

/* What a format would lose of a track. */
typedef enum SioLoss {
    SIO_LOSS_PLACE,
    SIO_LOSS_RATE,
    SIO_LOSS_SECTORS,
    SIO_LOSS_LENGTH,
    SIO_LOSS_SIZE,
    SIO_LOSS_MIXED_SIZES,
    SIO_LOSS_DELETED,
    SIO_LOSS_DATA_CRC,
    SIO_LOSS_ID_CRC,
    SIO_LOSS_NO_DATA,
    SIO_LOSS_WEAK,
    SIO_LOSS_ORDER,
    SIO_LOSS_UNFORMATTED,
    SIO_LOSS__MAX,
} SioLoss;

#define SIO_LOSS(name) (1u << SIO_LOSS_##name)

/* Each completes "this image cannot hold". */
extern const char *const sio_loss_names[SIO_LOSS__MAX];

/* One side of the disk at one place. The newest of its tracks is seen. */
typedef struct SioSlot {
    SioTrack *stored; /* the image has it */
    SioTrack *held;   /* a format that the image cannot hold */
    SioTrack *staged; /* not yet committed */

    bool formatted; /* the staged one comes from a Format */
    bool reshaped;  /* the file would give the stored one another layout */

    /* The stored track is at @offset in the file, as encode() lays it out. */
    bool in_place;
    uint32_t offset;
} SioSlot;

typedef struct SioPlace {
    uint8_t ring, head;
} SioPlace;

typedef struct SioImageOps SioImageOps;
typedef struct SioAssembly SioAssembly;

/*
 * The slots lie in rings, at the pitch of the narrowest tracks. On a 5.25"
 * disk of 40 cylinders, only every second ring has a cylinder.
 */
struct SioMedium {
    const SioImageOps *ops;
    SioStore store;
    SioMediumInfo info;
    bool halves;  /* the file has a 40-cylinder disk on its even cylinders */
    bool repeats; /* the file has a track twice, and one is left out */
    bool guessed; /* the format was found from the content */

    SioSlot slots[SIO_MAX_CYLINDERS][2];
    unsigned stride;   /* rings to a cylinder of the image */
    unsigned staged;   /* slots that have a staged track */
    uint32_t expanded; /* bytes of sectors that the parser has made */

    /* What the format keeps. */
    SioGeometry geometry; /* raw */
    GBytes *header;
    GBytes *trailer;
    char *comment;
    bool extended; /* DSK is Extended DSK; IMD has size maps */
};

struct SioImageOps {
    SioImageFormat format;
    const char *name; /* with its article */

    bool (*probe)(const uint8_t *file, uint32_t size);

    /* Fills the slots by sio_medium_add_track(), and info.variant. */
    bool (*parse)(SioMedium *medium, SioReader *reader);

    /* The rest is NULL for a format that is read only. */

    /* SIO_LOSS() bits. */
    unsigned (*losses)(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track);

    /* Appends the track as the file holds it, or as near as it can. */
    void (*encode)(const SioMedium *medium, unsigned cylinder, unsigned head,
                   const SioTrack *track, GByteArray *out);

    /* Puts the staged tracks at @places, in ascending order, in the file. */
    SioWriteResult (*save)(SioMedium *medium, const SioPlace *places,
                           unsigned count);

    /* May be NULL. Changes the file so that it can take the held tracks. */
    SioWriteResult (*adopt)(SioMedium *medium);

    /* For sio_container_save(): makes the whole file. */
    void (*assemble)(SioAssembly *assembly);
};

extern const SioImageOps sio_raw_ops, sio_imd_ops, sio_dsk_ops, sio_td0_ops;

/* The format that @file's first bytes announce; raw if none. */
const SioImageOps *sio_image_probe(const uint8_t *file, uint32_t size);

/* For parsers. Counts @bytes more of sectors against the limit. */
bool sio_medium_expand(SioMedium *medium, uint32_t bytes, GError **error);

/* For parsers. Takes @track. Returns its slot, or NULL if it is a repeat. */
SioSlot *sio_medium_add_track(SioMedium *medium, unsigned cylinder,
                              unsigned head, SioTrack *track);

/* For parsers, last: settles the rates and the drive, and spaces the IDs. */
void sio_medium_survey(SioMedium *medium);

/* As sio_medium_open(), but a raw image has @geometry if that is not NULL. */
SioMedium *sio_medium_load(SioHost *host, SioImageFormat format,
                           SioDriveType drive, const SioGeometry *geometry,
                           GError **error);

/* Moves the image's cylinders to every @stride'th ring. */
void sio_medium_set_stride(SioMedium *medium, unsigned stride);

/* What the image would lose of @track at @place. */
unsigned sio_medium_losses(const SioMedium *medium, SioPlace place,
                           const SioTrack *track);

/* The losses of a format that has no room for a record's faults. */
unsigned sio_record_losses(const SioRecord *record);

static inline SioTrack *sio_slot_track(const SioSlot *slot)
{
    return slot->staged ? slot->staged : slot->held ? slot->held : slot->stored;
}

/* Whether a track is as a Format left it. */
bool sio_track_is_blank(const SioTrack *track);

/* Raw images */

/* Tells the user if @file is likely not meant as raw sectors. */
void sio_raw_warn_if_foreign(SioHost *host, const uint8_t *file, uint32_t size);

/* Puts a better cause in @error, if such a file is too large to be raw. */
void sio_raw_blame_foreign(const uint8_t *file, uint32_t size, GError **error);

/* Marks the sectors in the file's @bad_blocks as CRC errors. */
void sio_raw_mark_unreadable(SioMedium *medium, const bool *bad_blocks);

unsigned sio_raw_losses(const SioGeometry *geometry, unsigned cylinder,
                        unsigned head, const SioTrack *track);

/* Copies the sectors that @track has to their places in @file. */
void sio_raw_flatten(const SioGeometry *geometry, unsigned cylinder,
                     unsigned head, const SioTrack *track, uint8_t *file);

/* Makes @geometry the medium's. */
void sio_raw_set_geometry(SioMedium *medium, const SioGeometry *geometry);

SioWriteResult sio_raw_adopt(SioMedium *medium);

/* Containers: formats whose files are a header and a list of tracks */

struct SioAssembly {
    const SioMedium *medium;
    bool compact; /* the file need not be fit for writing in place */
    const SioTrack *tracks[SIO_MAX_CYLINDERS][2];
    unsigned cylinders, heads;

    GByteArray *file;
    uint32_t offsets[SIO_MAX_CYLINDERS][2];
};

SioWriteResult sio_container_save(SioMedium *medium, const SioPlace *places,
                                  unsigned count);

#endif
