/*
 * The inside of a floppy drive
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_FLOPPY_INTERNAL_H
#define HW_SUPERIO_FLOPPY_INTERNAL_H

#include "hw/block/block.h"
#include "hw/superio/fault.h"
#include "hw/superio/floppy.h"
#include "hw/superio/medium.h"
#include "qemu/notify.h"

/*
 * The disk in a drive. The monitor can run inside a block request, so this
 * may outlive its time in the drive by the rest of one call.
 */
typedef struct SioDisk {
    SioHost host;
    SioFloppy *drive;
    bool ejected;
    GHashTable *warnings; /* the lines that the user has had */

    BlockDriverState *node; /* only to notice that it is another */
    SioMedium *medium;      /* NULL if the image could not be loaded */
    bool stale;             /* load it again before its next use */
} SioDisk;

/* The drive in a migration stream. Nothing else sees it until it is checked. */
typedef struct SioFloppyStream {
    uint8_t type;
    uint8_t position;
    bool motor;
    bool disk_changed;
    bool writing;
    int64_t spin_ns;
    int64_t spin_time_ns;
    uint32_t state_size;
    uint8_t *state;
} SioFloppyStream;

struct SioFloppy {
    DeviceState parent_obj;

    /* Properties */
    uint32_t unit;
    BlockConf conf;
    int drive_type;
    int image_format;
    SioFaults faults;

    SioFloppyBus *bus;
    SioDisk *disk; /* NULL when empty */
    SioDisk *busy; /* the one in a call that may do block I/O */
    QEMUBH *announce_change;
    bool change_unannounced;
    bool drained;
    bool was_reset;
    Notifier exit;

    uint8_t type; /* SioDriveType */
    uint8_t position;
    bool motor;
    bool disk_changed;
    bool writing;         /* there are writes to commit */
    int64_t spin_ns;      /* at @spin_time_ns */
    int64_t spin_time_ns; /* when the disk is, or was, up to speed */

    /* What a stale disk goes back to; see sio_medium_save_state(). */
    GBytes *state;

    SioFloppyStream stream;
};

/* backend.c */

/* A disk on the drive's block backend, not yet loaded. */
SioDisk *sio_disk_new(SioFloppy *drive);
void sio_disk_free(SioDisk *disk);

/* What the user calls the drive. */
char *sio_floppy_name(SioFloppy *drive);

/* Around a migration it is another QEMU's, and may be changing. */
bool sio_floppy_image_is_ours(SioFloppy *drive);

bool sio_floppy_take_permissions(SioFloppy *drive, Error **errp);

/* Gets finished writes out of QEMU's caches, which a kill would lose. */
bool sio_disk_settle(SioDisk *disk);

/* disk.c */

bool sio_floppy_insert(SioFloppy *drive, Error **errp);
void sio_floppy_remove(SioFloppy *drive);
void sio_floppy_announce_change(void *opaque);
void sio_floppy_warn_of_held_tracks(SioFloppy *drive);
unsigned sio_floppy_held_tracks(const SioFloppy *drive);

/* Puts the disk's state in drive->state, and makes the disk stale. */
void sio_floppy_put_disk_aside(SioFloppy *drive);

/* Takes @state, which is NULL if the drive was empty when it was saved. */
void sio_floppy_restore_disk(SioFloppy *drive, GBytes *state);

/* mechanism.c */

/* Call it just before the disk starts or stops turning. */
void sio_floppy_restart_spin(SioFloppy *drive);

void sio_floppy_set_type(SioFloppy *drive, SioDriveType type);

/* vmstate.c */

extern const VMStateDescription sio_floppy_vmstate;

#endif
