/*
 * The inside of a medium, and what an image format has to supply
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIA_IMAGE_H
#define HW_SUPERIO_MEDIA_IMAGE_H

#include "bytes.h"
#include "geometry/geometry.h"
#include "hw/superio/medium.h"
#include "journal/store.h"
#include "tracks/cells.h"

/* The features of a track that an image format may be unable to hold. */
typedef enum SioLoss {
    SIO_LOSS_LOCATION,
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
    SIO_LOSS_OVERLAP,
    SIO_LOSS_GAP_DATA,
    SIO_LOSS_ENCODINGS,
    SIO_LOSS_HOLES,
    SIO_LOSS__MAX,
} SioLoss;

#define SIO_LOSS(name) (1u << SIO_LOSS_##name)

/* Each completes "this image cannot hold". */
extern const char *const sio_loss_names[SIO_LOSS__MAX];

/*
 * One side of the disk at one cylinder. It can have three versions of its
 * track, and the head reads the last of these that exists.
 */
typedef struct SioSlot {
    SioTrack *in_file; /* what the image has */
    SioTrack
        *unsaved;     /* formatted by the guest, but the image cannot hold it */
    SioTrack *staged; /* changed by the command in progress */

    bool formatted;      /* @staged comes from a format, not from a write */
    bool layout_differs; /* parsing the file would lay out @in_file otherwise */

    /* @in_file is at @offset, byte for byte as the format's encode() has it. */
    bool in_place;
    uint32_t offset;
} SioSlot;

/*
 * Physical cylinders are those of an 80-cylinder drive. A 5.25" disk of 40
 * cylinders has its tracks on the even ones.
 */
typedef struct SioLocation {
    uint8_t phys_cyl, head;
} SioLocation;

#define SIO_SLOT(medium, place) \
    (&(medium)->slots[(place).phys_cyl][(place).head])

typedef struct SioImageOps SioImageOps;
typedef struct SioAssembly SioAssembly;

struct SioMedium {
    const SioImageOps *ops;
    SioStore store;
    SioMediumInfo info;
    bool half_stepped;    /* the file has 40 cylinders, on its even 80 */
    bool duplicate_track; /* the file has a track twice, and one is left out */
    bool format_probed;   /* the user did not name the format */
    bool was_raw;         /* the file has been in the drive as a raw image */

    SioSlot slots[SIO_MAX_CYLINDERS][2]; /* by physical cylinder and head */
    unsigned stride;   /* physical cylinders to one of the image's: 1 or 2 */
    unsigned staged;   /* how many slots have a staged track */
    uint32_t expanded; /* bytes of sectors that the parser has made */

    /* What a format keeps of the file, besides its tracks. */
    SioGeometry geometry; /* if the format has_geometry */
    GBytes *header;
    GBytes *trailer;
    char *comment;
    bool extended; /* the file uses the format's extensions, as EDSK does */
};

/* All that may decide what kind of file this is. Zeros pad a short file. */
#define SIO_PROBE_SIZE 4096
#define SIO_PROBE_TAIL_SIZE 32
typedef struct SioFileEnds {
    uint8_t head[SIO_PROBE_SIZE];
    uint8_t tail[SIO_PROBE_TAIL_SIZE];
    uint32_t size;
} SioFileEnds;

/* An image format. Only the names and parse() are required. */
struct SioImageOps {
    const char *name;          /* as the user gives it: "imd" */
    const char *description;   /* for messages: "an IMD image" */
    const char *extensions[3]; /* that choose it for a new file; NULL ends */

    bool has_geometry;  /* the file is only data; SioGeometry gives the rest */
    bool journalled;    /* save() may call sio_store_replace() */
    bool holds_comment; /* a new file can have one */

    bool holds_cells; /* it is a bit-level format */

    /* For a bit-level format that can be written */
    bool doubles_tracks; /* a 40-cylinder disk has each of its tracks twice */
    bool one_length;     /* the two tracks of a cylinder are equally long */
    uint8_t fm_width;    /* how many of its cells a new FM cell takes */

    /* Reading */

    /*
     * Whether a file of @size bytes has the format's signature. @file is only
     * its first SIO_PROBE_SIZE bytes. NULL if there is no signature.
     */
    bool (*probe)(const uint8_t *file, uint32_t size);

    /* Fills the slots by sio_medium_add_track(), and sets info.variant. */
    bool (*parse)(SioMedium *medium, SioReader *reader);

    /*
     * For a format that parses with pieces missing: gives CRC errors to the
     * sectors in the blocks of the file that the host could not read. Returns
     * false if too much is missing.
     */
    bool (*mark_unreadable)(SioMedium *medium, const bool *bad_blocks);

    /* Writing. A format that can be written needs losses() and save(). */

    /* What the image cannot hold of @track, as SIO_LOSS() bits. */
    unsigned (*losses)(const SioMedium *medium, unsigned cylinder,
                       unsigned head, const SioTrack *track);

    /* Appends the track as the file holds it, or as near as it can. */
    void (*encode)(const SioMedium *medium, unsigned cylinder, unsigned head,
                   const SioTrack *track, GByteArray *out);

    /* Puts the staged tracks at @places, in ascending order, in the file. */
    SioWriteResult (*save)(SioMedium *medium, const SioLocation *places,
                           unsigned count);

    /*
     * For a format with no signature: what the ends of the file would be after
     * that save().
     */
    void (*ends_after_save)(const SioMedium *medium, const SioLocation *places,
                            unsigned count, SioFileEnds *ends);

    /*
     * Called after each format. It may change the whole file so that it can
     * hold the unsaved tracks, and the hint tells the user when it does.
     */
    SioWriteResult (*reformat)(SioMedium *medium);
    const char *reformat_hint;

    /* Making a whole file needs the next two; see formats/container.h. */

    /* Sets up the empty @medium of a new file. @source, if any, is copied. */
    void (*prepare)(SioMedium *medium, const SioMedium *source);
    void (*assemble)(SioAssembly *assembly);

    /* Why other programs may not read this file, or NULL. */
    const char *(*caveat)(const SioMedium *medium);
};

/* medium.c */

/* A medium with no format, file or tracks yet. */
SioMedium *sio_medium_new(void);

/* For parsers. Counts @bytes more of sectors against the limit. */
bool sio_medium_count_expanded(SioMedium *medium, uint32_t bytes,
                               GError **error);

/* For parsers. Takes @track. Returns its slot, or NULL for a duplicate. */
SioSlot *sio_medium_add_track(SioMedium *medium, unsigned cylinder,
                              unsigned head, SioTrack *track);

/* Moves the image's cylinders to every @stride'th physical one. */
void sio_medium_set_stride(SioMedium *medium, unsigned stride);

/* What is under @head when the drive has made @position steps from track 0. */
SioLocation sio_medium_locate(const SioMedium *medium, unsigned position,
                              unsigned head);

/* What the image cannot hold of @track at @place, as SIO_LOSS() bits. */
unsigned sio_medium_losses(const SioMedium *medium, SioLocation place,
                           const SioTrack *track);

/* What a format that holds only good, ordinary sectors would lose of one. */
unsigned sio_record_losses(const SioRecord *record);

/* Whether a track is as a Format left it. */
bool sio_track_is_blank(const SioTrack *track);

static inline SioTrack *sio_slot_track(const SioSlot *slot)
{
    return slot->staged  ? slot->staged :
           slot->unsaved ? slot->unsaved :
                           slot->in_file;
}

/* infer.c */

/*
 * The last step of a parser whose format does not record where sectors lie. It
 * chooses the missing data rates and the best drive, and spaces the records.
 */
void sio_medium_infer_layout(SioMedium *medium);

/* cell-format.c */

/*
 * The track that @format leaves at @place of a bit-level image. NULL if a reset
 * cut the format short, and the image cannot hold the result.
 */
SioTrack *sio_medium_format_cells(const SioMedium *medium, SioLocation place,
                                  const SioFormatWrite *format);

/* cell-medium.c */

/* A capture of a 40-cylinder disk may go on for a few more. */
#define SIO_MOST_WIDE_CYLINDERS 50

/* For parsers. Takes @cells, and counts them against the limit. */
bool sio_medium_add_cells(SioMedium *medium, unsigned cylinder, unsigned head,
                          SioCells *cells, GError **error);

/* The last step of a bit-level format's parser. It chooses the best drive. */
void sio_medium_finish_cells(SioMedium *medium);

/* open.c */

/*
 * sio_medium_load() for a raw image that was in the drive already. Its guest
 * may have made it look like an archive, so it is not refused for that.
 */
SioMedium *sio_medium_reload_raw(SioHost *host, SioImageFormat format,
                                 SioDriveType drive,
                                 const SioGeometry *geometry, GError **error);

/* cell-losses.c */

/* The SIO_LOSS() bits for storing a bit-level @track as a list of sectors. */
unsigned sio_cell_losses(const SioTrack *track);

/* The SIO_LOSS() bits for storing a @track of sectors as cells. */
unsigned sio_track_rendering_losses(const SioTrack *track);

#endif
