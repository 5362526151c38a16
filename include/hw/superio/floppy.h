/*
 * The floppy drive cable: what a controller and the board see of a drive
 *
 * Unless it says otherwise, a function here takes NULL for a drive that is
 * not there, and then behaves as an empty cable does.
 *
 * Those marked "block I/O" must not be called from a reset, from post_load
 * or from a stop handler. They can run bottom halves, the DMA controller's
 * among them.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */

#ifndef HW_SUPERIO_FLOPPY_H
#define HW_SUPERIO_FLOPPY_H

#include "hw/superio/compat.h"
#include "hw/superio/function.h"
#include "hw/superio/medium-types.h"
#include "hw/superio/track.h"
#include "qom/object.h"

#define TYPE_SIO_FLOPPY "superio-floppy"
OBJECT_DECLARE_SIMPLE_TYPE(SioFloppy, SIO_FLOPPY)

#define TYPE_SIO_FLOPPY_BUS "superio-floppy-bus"
OBJECT_DECLARE_SIMPLE_TYPE(SioFloppyBus, SIO_FLOPPY_BUS)

#define SIO_FLOPPY_UNITS 4

/*
 * The disk in @unit was ejected, inserted or changed. Its uncommitted writes
 * are gone, and so is every SioTrack of it. Of this header's functions, only
 * sio_floppy_begin_command() can call it.
 */
typedef void SioFloppyChanged(void *opaque, unsigned unit);

struct SioFloppyBus {
    BusState parent_obj;

    SioFloppy *drives[SIO_FLOPPY_UNITS]; /* NULL where there is none */
    const SioOptions *options;           /* the controller's */
    SioFloppyChanged *changed;
    void *opaque;
};

/* @parent is the controller, an SioFunction. */
void sio_floppy_bus_init(SioFloppyBus *bus, DeviceState *parent,
                         const char *name, SioFloppyChanged *changed,
                         void *opaque);

/* What the drive is now: never SIO_DRIVE_AUTO. @drive must not be NULL. */
SioDriveType sio_floppy_type(const SioFloppy *drive);

/* Lines to the drive */

void sio_floppy_set_motor(SioFloppy *drive, bool on);
void sio_floppy_step(SioFloppy *drive, bool inward);

/* Lines from the drive; true is active */

bool sio_floppy_track0(const SioFloppy *drive);
bool sio_floppy_write_protected(const SioFloppy *drive);
bool sio_floppy_index(const SioFloppy *drive);

/* For the guest's own look at the line, which the drive notes. Block I/O. */
bool sio_floppy_disk_changed(SioFloppy *drive);

/* The media sense pins; the values are those of the pins. */
typedef enum SioMediaSense {
    SIO_MEDIA_SENSE_525 = 0,
    SIO_MEDIA_SENSE_288 = 1,
    SIO_MEDIA_SENSE_144 = 2,
    SIO_MEDIA_SENSE_720 = 3, /* also an empty 3.5" drive, and no drive */
} SioMediaSense;

SioMediaSense sio_floppy_media_sense(const SioFloppy *drive);

/* Not on the cable: for diagnostics, and to know that no index will come. */
bool sio_floppy_has_medium(const SioFloppy *drive);
unsigned sio_floppy_position(const SioFloppy *drive);

/*
 * Rotation
 *
 * A drive's rotation time is the time for which its disk has turned at full
 * speed, in nanoseconds. It never goes back, and the index passes at each
 * multiple of one revolution. With real timing it follows the virtual clock
 * once the motor has spun up. Otherwise it moves only when the controller says.
 *
 * Of these functions, only the first takes a NULL drive.
 */

/* The motor is on and a disk is in. It may still be spinning up. */
bool sio_floppy_rotating(const SioFloppy *drive);
unsigned sio_floppy_rpm(const SioFloppy *drive);
int64_t sio_floppy_revolution_ns(const SioFloppy *drive);
int64_t sio_floppy_rotation_ns(const SioFloppy *drive);

/* The first rotation time after @after_ns at which the index passes. */
int64_t sio_floppy_next_index(const SioFloppy *drive, int64_t after_ns);

/* The first rotation time from @from_ns on when byte @pos of @track passes. */
int64_t sio_floppy_next_byte(const SioFloppy *drive, const SioTrack *track,
                             uint32_t pos, int64_t from_ns);

/* How long @bytes of @track take to pass. */
int64_t sio_floppy_bytes_ns(const SioFloppy *drive, const SioTrack *track,
                            uint32_t bytes);

/* Fast timing: turns the disk on to @rotation_ns, if it is not there yet. */
void sio_floppy_rotate_to(SioFloppy *drive, int64_t rotation_ns);

/* Real timing: the virtual time at which a rotating disk gets there. */
int64_t sio_floppy_rotation_deadline(const SioFloppy *drive,
                                     int64_t rotation_ns);

/*
 * Noticing that another program has changed an image
 *
 * That raises the disk change line, as a change of medium does.
 */

/* The controller is reset: each image is read again before its next use. */
void sio_floppy_bus_invalidate(SioFloppyBus *bus);

/*
 * Makes now the checks that a reset or a motor start has asked for, rather
 * than at the disk's next use. Block I/O.
 */
void sio_floppy_bus_revalidate(SioFloppyBus *bus);

/*
 * Call it just before the execution phase of a disk command. @reads_data is
 * false for a write, a format and Read ID. Block I/O.
 */
void sio_floppy_begin_command(SioFloppy *drive, bool reads_data);

/* The disk */

/*
 * The track under @head, or NULL if the drive gets nothing from it. It is
 * good until the next function marked "block I/O", rollback or change of
 * medium, so keep a record's index, and check it against the count at each
 * use. sio_track_in_encoding() gives its records in the other encoding, if it
 * has any. Block I/O, if the image is due to be read again.
 */
const SioTrack *sio_floppy_track(SioFloppy *drive, unsigned head);

/*
 * The rate at which @track passes in this drive: 300 for a 250 kb/s disk at
 * 360 rpm. A controller finds address marks only if it is set to this rate
 * and to track->layout.encoding.
 */
unsigned sio_floppy_track_kbps(const SioFloppy *drive, const SioTrack *track);

/*
 * Writes a data field on the track under @head. The change is only in memory
 * until the commit. A write that fails changes nothing, and earlier ones still
 * stand. A write that a reset cut short succeeds, but changes nothing if the
 * image cannot hold the damage. Block I/O.
 */
SioWriteResult sio_floppy_write(SioFloppy *drive, unsigned head,
                                const SioFieldWrite *write);

/* Likewise formats the track. The drive supplies the layout's rpm. */
SioWriteResult sio_floppy_format(SioFloppy *drive, unsigned head,
                                 const SioFormatWrite *format);

/*
 * Hands a command's writes to the host; call it before the result phase,
 * however the command ends. If it fails they are undone. Uncommitted writes
 * migrate with the drive. Block I/O, if there is something to write.
 */
SioWriteResult sio_floppy_commit(SioFloppy *drive);

/*
 * True for the moments when block I/O is unsafe, or the controller is about to
 * be told of a disk change. Try again from a timer.
 */
bool sio_floppy_io_must_wait(const SioFloppyBus *bus);

/* Forgets the uncommitted writes. Safe in a reset. */
void sio_floppy_rollback(SioFloppy *drive);

/* Injected faults */

typedef enum SioFloppyFault {
    SIO_FLOPPY_FAULT_ID_CRC,
    SIO_FLOPPY_FAULT_DATA_CRC,
    SIO_FLOPPY_FAULT_MISSING,
    SIO_FLOPPY_FAULT_OVERRUN,
    SIO_FLOPPY_FAULT_NO_TRACK0,
} SioFloppyFault;

/*
 * Whether @fault strikes the sector @id now. That uses up a fault that was
 * injected once, so ask once for each sector that a command wants.
 *
 * sio_floppy_track0() itself honours NO_TRACK0. Ask for it, with a NULL @id,
 * when a Recalibrate gives up.
 */
bool sio_floppy_fault(SioFloppy *drive, SioFloppyFault fault,
                      const SioSectorId *id);

/* Does an injected fault hide @id, or break its CRC? It uses none up. */
bool sio_floppy_id_has_fault(const SioFloppy *drive, const SioSectorId *id);

#endif
