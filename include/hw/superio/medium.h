/*
 * A floppy disk: the tracks of an image file, kept in step with that file
 *
 * Plain C and GLib.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_MEDIUM_H
#define HW_SUPERIO_MEDIUM_H

#include "hw/superio/medium-types.h"
#include "hw/superio/track.h"

/* The limit on an image file, and on the sectors that it expands to. */
#define SIO_IMAGE_MAX_MIB 16
#define SIO_IMAGE_MAX_SIZE (SIO_IMAGE_MAX_MIB << 20)
#define SIO_MAX_CYLINDERS 256

/* The values are in saved states, so a new format goes at the end. */
typedef enum SioImageFormat {
    SIO_IMAGE_AUTO,
    SIO_IMAGE_RAW,
    SIO_IMAGE_IMD,
    SIO_IMAGE_EDSK, /* plain DSK too */
    SIO_IMAGE_TD0,
    SIO_IMAGE_HFE,
    SIO_IMAGE_86F,
    SIO_IMAGE_COPYQM,
    SIO_IMAGE_SAVEDSKF,
    SIO_IMAGE_DISKDUPE,
    SIO_IMAGE_PSI,
    SIO_IMAGE_PRI,
    SIO_IMAGE_HXC_MFM,
    SIO_IMAGE_TRANSCOPY,
    SIO_IMAGE_FDI,
    SIO_IMAGE__MAX,
} SioImageFormat;

/* As the user gives it, such as "auto" or "imd". */
const char *sio_image_format_name(SioImageFormat format);

extern const char *const sio_drive_type_names[SIO_DRIVE__MAX];

typedef struct SioDriveSpec {
    uint16_t rpm;
    uint16_t max_kbps;
    uint8_t positions; /* how many cylinders the head can reach */
    bool five_inch;
    bool wide_tracks; /* 48 tracks per inch, not 96 or 135 */
} SioDriveSpec;

extern const SioDriveSpec sio_drive_specs[SIO_DRIVE__MAX];

/* How the sectors of a raw image lie on the disk. They are numbered from 1. */
typedef struct SioGeometry {
    const char *name; /* NULL if it has no usual one */
    uint8_t cylinders;
    uint8_t heads;
    uint8_t sectors;
    uint8_t n;     /* the size code: a sector has 128 << n bytes */
    unsigned kbps; /* the controller's setting; FM carries half of it */
    SioDriveType drive;
    uint8_t gap3; /* 0 spaces the sectors evenly */
    bool xdf;     /* IBM's XDF; @sectors and @n describe only the file */
    bool fm;
    bool given;   /* by the user, so no format by the guest changes it */
    bool guessed; /* neither the file's size nor a BPB bears it out */
} SioGeometry;

#define SIO_GEOMETRY_SYNTAX "CxHxSxBYTES[/fm][/KBPS]"

/*
 * Parses what the user gives: SIO_GEOMETRY_SYNTAX, "CxHxSx512/xdf", or a usual
 * name such as "720K".
 */
bool sio_geometry_parse(SioGeometry *geometry, const char *text,
                        GError **error);

#define SIO_IMAGE_ERROR (sio_image_error_quark())
GQuark sio_image_error_quark(void);

typedef enum SioImageError {
    SIO_IMAGE_ERROR_IO,
    SIO_IMAGE_ERROR_DAMAGED,
    SIO_IMAGE_ERROR_UNSUPPORTED,
    SIO_IMAGE_ERROR_TOO_LARGE,
    SIO_IMAGE_ERROR_OTHER_DISK,
} SioImageError;

/*
 * The file under a medium. Failures are negative errno values; ENOTSUP and
 * EPERM mean that it cannot be done, and others that the host failed. The
 * host may round sizes up to 512 bytes, and fill with zeros.
 */
typedef struct SioHost SioHost;
struct SioHost {
    int64_t (*size)(SioHost *host);
    int (*read)(SioHost *host, uint32_t offset, uint32_t length, void *buf);
    int (*write)(SioHost *host, uint32_t offset, uint32_t length,
                 const void *buf);
    int (*resize)(SioHost *host, uint32_t size);
    int (*flush)(SioHost *host);
    /* Warns the user. The same few lines can come again and again. */
    void (*warn)(SioHost *host, const char *line);

    /*
     * Optional: the size of the file that this one is an overlay on, or 0. To
     * commit an overlay never makes that file shorter.
     */
    uint32_t (*base_size)(SioHost *host);

    /* Optional: the file's path for a command that we suggest, or NULL. */
    const char *(*path)(SioHost *host);
};

typedef struct SioMedium SioMedium;

/*
 * Loads the image, for a drive of type @drive. It never writes. @host must
 * outlive the medium.
 */
SioMedium *sio_medium_open(SioHost *host, SioImageFormat format,
                           SioDriveType drive, GError **error);

/*
 * The same, but a raw image has @geometry, unless that is NULL or has no
 * cylinders. Any other image keeps its own.
 */
SioMedium *sio_medium_load(SioHost *host, SioImageFormat format,
                           SioDriveType drive, const SioGeometry *geometry,
                           GError **error);
void sio_medium_free(SioMedium *medium);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SioMedium, sio_medium_free)

/*
 * Finishes in the file what a killed writer left half done. The first commit
 * would too; until then other programs cannot read the file.
 */
void sio_medium_repair(SioMedium *medium);

/*
 * Reads the whole file, and says if it is certainly as the medium last read or
 * wrote it. If not, sio_medium_resume() finds out whether it is another disk.
 */
bool sio_medium_matches_file(const SioMedium *medium);

typedef struct SioMediumInfo {
    SioImageFormat format;
    const char *variant;  /* the format, for people */
    const char *geometry; /* a raw image's usual name, or NULL */
    const char *comment;  /* as in the file, so unsafe to print; or NULL */
    SioDriveType best_drive;
    SioDriveType drive; /* the one that it is in */
    bool fits;          /* that drive can read it */
    bool read_only;     /* even if the host could write the file */
    bool unreadable;    /* the host failed to read some sectors */
    unsigned cylinders, heads;
    unsigned kbps; /* the highest rate, in its best drive */
} SioMediumInfo;

const SioMediumInfo *sio_medium_info(const SioMedium *medium);

/* Whether a drive of @type can read every track. */
bool sio_medium_fits_drive(const SioMedium *medium, SioDriveType type);

/*
 * Makes @type the drive that the medium is in, if the medium fits it and its
 * tracks would lie as far apart there as they do now.
 */
void sio_medium_move_to_drive(SioMedium *medium, SioDriveType type);

/* The image's own track, or NULL if it is unformatted. */
const SioTrack *sio_medium_image_track(const SioMedium *medium,
                                       unsigned cylinder, unsigned head);

/* The track under a head of the drive, or NULL if it is unformatted. */
const SioTrack *sio_medium_track(const SioMedium *medium, unsigned position,
                                 unsigned head);

/* These are as sio_floppy_write() and sio_floppy_format(). */
SioWriteResult sio_medium_write_field(SioMedium *medium, unsigned position,
                                      unsigned head,
                                      const SioFieldWrite *write);
SioWriteResult sio_medium_format_track(SioMedium *medium, unsigned position,
                                       unsigned head,
                                       const SioFormatWrite *format);

/* Short forms of those, for a whole write in the track's main encoding. */
SioWriteResult sio_medium_write(SioMedium *medium, unsigned position,
                                unsigned head, unsigned index,
                                const uint8_t *buf, uint32_t length,
                                bool deleted);
SioWriteResult sio_medium_format(SioMedium *medium, unsigned position,
                                 unsigned head, const SioTrackLayout *layout,
                                 const SioSectorId *ids, unsigned count,
                                 const uint8_t *data);

/* After a host error the file may hold part of the write: open it again. */
SioWriteResult sio_medium_commit(SioMedium *medium);
void sio_medium_rollback(SioMedium *medium);

/* Are there writes to commit? */
bool sio_medium_pending(const SioMedium *medium);

/* How many tracks the guest has formatted that the image cannot hold. */
unsigned sio_medium_unsaved_tracks(const SioMedium *medium);

/* What a medium knows that its file does not, as a string of bytes. */
#define SIO_MEDIUM_STATE_MAX_SIZE (64 << 20)
GBytes *sio_medium_save_state(const SioMedium *medium);

/* The checksums by which the medium's file can be told from any other. */
#define SIO_FINGERPRINT_MAX_SIZE (SIO_IMAGE_MAX_SIZE / 128)
GBytes *sio_medium_fingerprint(const SioMedium *medium);

/* What the functions of these names would say of the medium that was saved. */
typedef struct SioStateSummary {
    bool pending;
    unsigned unsaved_tracks;
} SioStateSummary;

/* Whether @state is well formed. */
bool sio_medium_check_state(GBytes *state, SioStateSummary *summary);

/* A copy of a well-formed @state, without its uncommitted writes. */
GBytes *sio_medium_rollback_state(GBytes *state);

/*
 * sio_medium_open(), and then back to @state. Fails with
 * SIO_IMAGE_ERROR_OTHER_DISK if that was saved from another disk. Without a
 * @fingerprint, only the format, size or a track in mid-write can show that.
 */
SioMedium *sio_medium_resume(SioHost *host, SioImageFormat format,
                             SioDriveType drive, GBytes *state,
                             GBytes *fingerprint, GError **error);

#endif
