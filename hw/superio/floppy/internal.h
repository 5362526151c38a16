/*
 * The inside of a floppy drive
 *
 * Each file calls only those that come before it in this header.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_FLOPPY_INTERNAL_H
#define HW_SUPERIO_FLOPPY_INTERNAL_H

#include "hw/block/block.h"
#include "hw/superio/block.h"
#include "hw/superio/fault.h"
#include "hw/superio/floppy.h"
#include "hw/superio/medium.h"
#include "qemu/notify.h"
#include "writer.h"

/* All that is needed to load a medium again as it was. */
typedef struct SioSavedMedium {
    GBytes *state;       /* from sio_medium_save_state(); NULL if none */
    GBytes *fingerprint; /* NULL in a state that version 0.1 saved */
} SioSavedMedium;

/*
 * The disk in a drive. The monitor can run during a block request and eject it,
 * and then it is freed only when the call that made the request returns.
 */
typedef struct SioDisk {
    SioHost host;
    SioWriter writer;
    SioFloppy *drive;
    bool ejected;
    GHashTable *warnings; /* those printed so far, so that none repeats */

    SioMedium *medium;    /* the cached image; NULL if it could not be loaded */
    SioSavedMedium saved; /* if set, @medium is out of date: reload it so */
    SioBlockStamp stamp;  /* of the image, when @medium last matched it */
    bool compare_due;     /* compare the image's content before the next use */
    bool restored;        /* not yet read since a saved state was loaded */
} SioDisk;

/* The drive in a migration stream. Nothing else sees it until it is checked. */
typedef struct SioFloppyStream {
    uint8_t type;
    uint8_t position;
    bool motor;
    bool disk_changed;
    bool writing; /* @state has uncommitted writes */
    int64_t rotation_ns;
    int64_t at_speed_ns;
    uint32_t state_size;
    uint8_t *state;

    bool change_unseen;
    uint32_t fingerprint_size;
    uint8_t *fingerprint;

    uint8_t announced_type; /* SIO_DRIVE_AUTO if it is the same as @type */
} SioFloppyStream;

struct SioFloppy {
    DeviceState parent_obj;

    /* Properties */
    uint32_t unit;
    BlockConf conf;
    int drive_type;
    int fallback;
    int image_format;
    char *geometry_text;
    SioFaults faults;

    SioGeometry geometry; /* of raw images; no cylinders if none is given */
    SioFloppyBus *bus;
    SioDisk *disk; /* NULL when empty */
    SioDisk *busy; /* the disk that is acquired, so block I/O may be going on */
    bool drained;
    QEMUBH *notify_bh;
    bool notify_pending; /* the controller has yet to hear of a disk change */
    VMChangeStateEntry *run_state_handler;
    Notifier exit;

    uint8_t type; /* SioDriveType */

    /* The type at the last reset; SIO_DRIVE_AUTO before the first. */
    uint8_t announced_type;

    uint8_t position;
    bool motor;
    bool disk_changed; /* the disk change line */

    /*
     * The disk changed at a moment when no driver looks at the line, so the
     * guest may still take it for the old one. Writes are refused until it
     * looks at the line or reads a sector.
     */
    bool change_unseen;

    int64_t at_speed_ns; /* when the disk reached, or will reach, full speed */
    int64_t rotation_ns; /* the rotation time at that moment */

    SioFloppyStream stream;
};

/* backend.c */

/* A disk on the drive's block backend, not yet loaded. */
SioDisk *sio_disk_new(SioFloppy *drive);
void sio_disk_free(SioDisk *disk);
void sio_saved_medium_clear(SioSavedMedium *saved);

void G_GNUC_PRINTF(2, 3) sio_disk_warn(SioDisk *disk, const char *format, ...);

/* Flushes the metadata that QEMU caches, which a kill would lose. */
bool sio_disk_flush_metadata(SioDisk *disk);

/* What the user calls the drive. */
char *sio_floppy_name(SioFloppy *drive);

/* permissions.c */

bool sio_floppy_take_permissions(SioFloppy *drive, Error **errp);
void sio_floppy_drop_permissions(SioFloppy *drive);
void sio_floppy_run_state_changed(void *opaque, bool running, RunState state);

/* mechanism.c */

/* Call it just before the disk starts or stops rotating. */
void sio_floppy_restart_rotation(SioFloppy *drive);

/* drive-type.c */

/* @type must not be SIO_DRIVE_AUTO. */
void sio_floppy_set_type(SioFloppy *drive, SioDriveType type);

/* What the drive is with no disk in it. */
SioDriveType sio_floppy_empty_type(const SioFloppy *drive);

/* Chooses the type that the guest will be told of after a reset. */
void sio_floppy_reset_type(SioFloppy *drive);

/* Chooses the type for @medium, which is new to the drive. */
void sio_floppy_adapt_type(SioFloppy *drive, SioMedium *medium);

/* Warns if the guest is unlikely to read @disk, which must be loaded. */
void sio_floppy_warn_of_type(SioFloppy *drive, SioDisk *disk);

/* disk.c */

bool sio_floppy_insert(SioFloppy *drive, Error **errp);
void sio_floppy_remove(SioFloppy *drive);

/* Makes @medium, which it takes, that of a disk which is new to the drive. */
void sio_floppy_set_medium(SioFloppy *drive, SioDisk *disk, SioMedium *medium);

/* Tells the controller of a disk change, if there is one and no block I/O. */
void sio_floppy_notify(void *opaque);

bool sio_floppy_has_uncommitted_writes(const SioFloppy *drive);
unsigned sio_floppy_unsaved_tracks(const SioFloppy *drive);
void sio_floppy_warn_of_unsaved_tracks(SioFloppy *drive);

/* New references to what would bring back the drive's disk as it is now. */
SioSavedMedium sio_floppy_save_disk(const SioFloppy *drive);

/* Takes @saved, which has no state if the drive was empty when it was saved. */
void sio_floppy_restore_disk(SioFloppy *drive, SioSavedMedium saved);

/* cache.c */

/* How far sio_floppy_acquire() goes to notice that the image has changed. */
typedef enum SioCacheCheck {
    SIO_CHECK_IF_DUE,  /* only if a motor start, a reset or a load asked */
    SIO_CHECK_STAMP,   /* also if the image's stamp has changed */
    SIO_CHECK_WRITING, /* also if the image is one that no stamp covers */
} SioCacheCheck;

/*
 * The medium, which an eject cannot free until sio_floppy_release(). NULL, and
 * then there is nothing to release, if the drive has no readable disk or the
 * disk turns out to have changed. Block I/O.
 */
SioMedium *sio_floppy_acquire(SioFloppy *drive, SioCacheCheck check);
void sio_floppy_release(SioFloppy *drive);

/* vmstate.c */

extern const VMStateDescription sio_floppy_vmstate;

#endif
